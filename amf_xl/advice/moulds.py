"""Which moulds to buy. An estimate only shortlists; every figure comes from a real sequence."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from amf_xl.advice.shortlist import MouldPurchase, Shortlist, one_more
from amf_xl.domain import sequence as result
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Lot
from amf_xl.domain.progress import STOP, Deadline, Progress, Step, Stopped, silent
from amf_xl.domain.settings import Method
from amf_xl.evaluation.absences import Away
from amf_xl.evaluation.timeline import Timeline
from amf_xl.sequencing.solve import Effort, prove, sequence, warm_up

MOST_MOULDS = 6

# The budget, in weeks sequenced: for single moulds, and for each larger purchase.
_SINGLES_BUDGET, _STEP_BUDGET = 240, 60


@dataclass(frozen=True)
class Offer:
    buy: MouldPurchase
    hours: float


@dataclass(frozen=True)
class MouldAdvice:
    hours: float  # with the moulds of today
    offers: tuple[Offer, ...]  # the best of 1, 2, 3 ... moulds
    singles: dict[Mould, float]  # the hours that each saves alone, most first
    cut_short: bool


def advise(
    factory: Factory,
    weeks: Mapping[int, Sequence[Lot]] | Sequence[Sequence[Lot]],
    *,
    barred: Collection[Mould] = (),
    progress: Progress = silent,
) -> MouldAdvice:
    """Return the best moulds to buy for the lots of these weeks, but none of `barred`.

    A plain list of weeks counts from First week. On STOP it returns the offers found so far, or
    raises Stopped if there is none.
    """
    if not isinstance(weeks, Mapping):
        weeks = dict(enumerate(weeks, factory.settings.first_week))
    weeks = {week: weeks[week] for week in sorted(weeks) if weeks[week]}
    if not weeks:
        return MouldAdvice(0, (), {}, False)
    warm_up(progress)
    trials, shortlist = _Trials(factory, weeks), Shortlist(factory, weeks)
    moulds = [mould for mould in shortlist.moulds if mould not in barred]
    progress(Step.ADVISING, None)
    trials.quick(())  # what single moulds are measured against
    today = trials.final(())
    singles = shortlist.best(one_more([()], moulds), max(6, _SINGLES_BUDGET // len(weeks)))
    tries = max(2, min(6, _STEP_BUDGET // len(weeks)))

    promising: list[MouldPurchase] = [()]
    offers, last = [], Offer((), today)
    try:
        for number in range(1, MOST_MOULDS + 1 if moulds else 0):
            progress(Step.ADVISING, number)
            promising = shortlist.grown([*promising, last.buy], moulds)
            grown = shortlist.best(one_more([last.buy], moulds), tries // 2)
            best = trials.best(singles if number == 1 else [*grown, *promising[:tries]])
            hours = trials.final(best)
            # The last offer's sequence still runs with one more mould on the shelf.
            last = Offer(best, hours) if hours < last.hours else Offer(grown[0], last.hours)
            offers.append(last)
    except Stopped:
        if not offers:
            raise
    cut_short = trials.deadline.cut_short or trials.search_cut_short or STOP.is_set()
    return MouldAdvice(today, tuple(offers), trials.worth(singles, today, offers), cut_short)


class _Trials:
    def __init__(self, factory: Factory, weeks: Mapping[int, Sequence[Lot]]) -> None:
        self.factory, self.weeks = factory.with_settings(method=Method.SEARCH), weeks
        self.deadline = Deadline.after(0.8 * factory.settings.time_limit)
        self.search_cut_short = False
        self._quick: dict[MouldPurchase, tuple[float, bool]] = {}

    def best(self, purchases: Sequence[MouldPurchase]) -> MouldPurchase:
        """Return the purchase with the shortest quick sequences; of equals, the first."""
        purchases = list(dict.fromkeys(purchases))
        self.quick(purchases[0])
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda p: self.deadline.out() or self.quick(p), purchases[1:]))
        return min((p for p in purchases if p in self._quick), key=self.quick)

    def quick(self, purchase: MouldPurchase) -> float:
        if purchase not in self._quick:
            sequences = list(self._chain(self.factory.with_moulds(Counter(purchase))))
            weeks = zip(sequences, self.weeks, strict=True)
            used = any(self._needs_more(*week, mould) for week in weeks for mould in purchase)
            self._quick[purchase] = sum(found.figures.total_hours for found in sequences), used
        return self._quick[purchase][0]

    def final(self, purchase: MouldPurchase) -> float:
        """Return the hours to show. A single week gets the full search, as after buying."""
        if len(self.weeks) > 1 or self.deadline.out():
            return self.quick(purchase)
        factory = self.factory.with_moulds(Counter(purchase))
        factory = factory.with_settings(time_limit=max(1, self.deadline.left()))
        ((week, lots),) = self.weeks.items()
        found = sequence(factory, lots, week=week, fit_hours=factory.hours(week))
        self.search_cut_short |= found.cut_short
        return found.sequence.figures.total_hours

    def worth(
        self, singles: Sequence[MouldPurchase], today: float, offers: Sequence[Offer]
    ) -> dict[Mould, float]:
        """Return the hours that each mould saves: none unless a sequence mounts the new copy."""
        if not offers:
            return {}
        most, base = today - offers[0].hours, min(today, self.quick(()))
        saved = {}
        for purchase in singles:
            if purchase in self._quick:
                hours, used = self._quick[purchase]
                saved[purchase[0]] = min(most, max(0, base - hours)) if used else 0
        saved[offers[0].buy[0]] = most
        return dict(sorted(saved.items(), key=lambda item: -item[1]))

    def _chain(self, factory: Factory) -> Iterator[result.Sequence]:
        effort = Effort.THOROUGH if len(self.weeks) == 1 else Effort.NORMAL
        for week, lots in self.weeks.items():
            if STOP.is_set():
                raise Stopped
            found = prove(factory, lots, effort, week)
            factory = factory.starting_from(found.last_line_up, found.last_midsole)
            yield found

    def _needs_more(self, found: result.Sequence, week: int, mould: Mould) -> bool:
        """Return whether more copies of the mould run at once than today's would allow."""
        away, timeline = Away.of(self.factory, week), Timeline(self.factory, found)
        runs = (run for run in found.runs if run.mould == mould)
        running = Counter(lap for run in runs for lap in run.laps)
        return any(
            copies > away.copies_present(self.factory, mould, *timeline.seconds(lap))
            for lap, copies in running.items()
        )
