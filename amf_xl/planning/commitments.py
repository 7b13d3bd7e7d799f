"""What a plan must not move: the running week, pins, Run First rows, and dates that were given."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import PlannedLot
from amf_xl.evaluation.absences import Away, absences_in
from amf_xl.evaluation.cost import HOURS_TOLERANCE
from amf_xl.evaluation.uppers import bought_from
from amf_xl.planning.data import OrderLine
from amf_xl.planning.portions import MOST_WEEKS, as_lots, without
from amf_xl.planning.result import RunningWeek
from amf_xl.planning.weeks import Prover, Schedule, Start


class Ending(NamedTuple):
    week: int
    misses_day: bool  # in its due week, but after its due day


@dataclass(frozen=True)
class Commitments:
    """From the most binding to the least."""

    running: RunningWeek | None = None  # takes no other lots
    fixed: tuple[PlannedLot, ...] = ()  # see `fixed_lots`
    # By firm row, how it ends with no expected row beside it. Those may not make it (more) late.
    ends_by: Mapping[int, Ending] = field(default_factory=dict)
    # The plan in the book, and so every date that was promised. Its lots move only for a gain.
    booked: tuple[PlannedLot, ...] = ()

    def overruns(self, factory: Factory, proof: Schedule) -> dict[int, float]:
        """Return, by week that does not fit, the hours that it lacks.

        The running week is a fact. One with only fixed lots needs no margin for its start, and
        raises FixedLotsOverrun if it does not fit even so.
        """
        movable, found = {lot.week for lot in without(proof.lots, self.fixed)}, {}
        for week in proof.weeks[bool(self.running) :]:
            needed = proof.needed[week.week] if week.week in movable else week.hours
            if (over := needed - factory.hours(week.week)) > HOURS_TOLERANCE:
                if week.week not in movable:
                    raise FixedLotsOverrun(week.week, over)
                found[week.week] = over
        return found


class FixedLotsOverrun(Exception):
    """A week's fixed lots alone take so many `hours` too many, from the start that it gets."""

    def __init__(self, week: int, hours: float) -> None:
        self.week, self.hours = week, hours


def fixed_lots(prover: Prover, kept_free: Mapping[int, float]) -> tuple[PlannedLot, ...]:
    """Return the lots of the running week, of the pins that hold, and of the Run First rows.

    Pins are taken by priority and then by row. Run First rows then fill the earliest weeks, by
    rank. `kept_free` holds, by week, hours that none of them may use.
    """
    lines, weeks = prover.data.lines.values(), _FixedWeeks(prover, kept_free)
    for line in sorted(lines, key=lambda line: -line.row.priority):
        week = line.row.plan_week
        if week is not None and not weeks.has(line):
            ours = weeks.possible(line, week)
            if sum(lot.pairs for lot in ours) == line.pairs and weeks.fit(ours):
                weeks.lots += ours
    rushed = (it for it in lines if it.row.run_first is not None)
    for line in sorted(rushed, key=lambda line: line.row.run_first or 0):
        weeks.add_as_soon_as_possible(line)
    return tuple(as_lots(_pairs(weeks.lots)))


class _FixedWeeks:
    """The lots that are fixed so far, and what would still go with them."""

    def __init__(self, prover: Prover, kept_free: Mapping[int, float]) -> None:
        self.prover, self.data, self.kept_free = prover, prover.data, kept_free
        self.lots = list(prover.running.lots if prover.running else ())
        self.first = self.data.settings.first_week + bool(prover.running)

    def has(self, line: OrderLine) -> bool:
        return any(lot.row == line.index for lot in self.lots)

    def possible(self, line: OrderLine, week: int) -> list[PlannedLot]:
        """Return the row's pairs that are not fixed yet, and have their uppers in `week`."""
        pairs = Counter[int]()
        for part in line.parts:
            pairs[part.size] += part.pairs * (self.first <= week and part.ready <= week)
        for lot in self.lots:
            pairs[lot.size] -= lot.pairs * (lot.row == line.index)
        for size in pairs if line.uppers else ():
            pairs[size] = min(pairs[size], self._uppers_left(line, size, week))
        return as_lots({(week, line.index, size): count for size, count in (+pairs).items()})

    def fit(self, more: Sequence[PlannedLot]) -> bool:
        """Return whether these lots of one week fit in it beside its fixed ones."""
        if not more:
            return True
        week = more[0].week
        lots = as_lots(_pairs([*(lot for lot in self.lots if lot.week == week), *more]))
        hours = self.data.factory.hours(week) - self.kept_free.get(week, 0) + HOURS_TOLERANCE
        if self.data.turning_hours(lots) > hours:
            return False
        # A later week is taken to start well. If it does not, `kept_free` will say so next time.
        midsole = self.data.factory.articles[self.data.lines[lots[0].row].row.ref].midsole
        is_first = week == self.data.settings.first_week
        start = None if is_first else Start((), midsole, frozenset(), frozenset())
        return self.prover.week(week, lots, start).figures.hours <= hours

    def add_as_soon_as_possible(self, line: OrderLine) -> None:
        """Fix, week by week, the largest share of the row's sizes that fits."""
        for week in range(self.first, self.first + MOST_WEEKS):
            if sum(lot.pairs for lot in self.lots if lot.row == line.index) == line.pairs:
                return
            ours = self.possible(line, week)
            if not self.fit(ours):
                ours = [it for it in map(self._while_present, ours) if it.pairs]
            self.lots += ours if self.fit(ours) else self._most_that_fits(ours)

    def _while_present(self, lot: PlannedLot) -> PlannedLot:
        """Return the lot, cut down to what a mould that is away for a time can make in its week.

        That leaves time for a whole set-up, without which no other work could join the week.
        """
        factory, machine = self.data.factory, self.data.factory.machine
        kind = self.data.lines[lot.row].kinds[lot.size]
        away = Away(absences_in(factory, lot.week))
        if not any(it.mould in kind.moulds for it in away.moulds):
            return lot
        set_up = machine.colour_switch_seconds + machine.positions * machine.mould_change_seconds

        def is_too_many(pairs: int) -> bool:
            ends = away.earliest_end(factory, kind.moulds, set_up + pairs * kind.pace)
            return ends > 3600 * (factory.hours(lot.week) + HOURS_TOLERANCE)

        return replace(lot, pairs=bisect_left(range(1, lot.pairs + 1), True, key=is_too_many))

    def _most_that_fits(self, lots: Sequence[PlannedLot]) -> list[PlannedLot]:
        largest = max(lot.pairs for lot in lots)

        def share(pairs: int) -> list[PlannedLot]:
            return as_lots(+Counter({k: n * pairs // largest for k, n in _pairs(lots).items()}))

        return share(bisect_left(range(largest), True, key=lambda n: not self.fit(share(n))) - 1)

    def _uppers_left(self, line: OrderLine, size: int, week: int) -> int:
        """Return the uppers that a row can take in `week`, and leave enough for all fixed lots."""
        codes, lines = frozenset(line.uppers), self.data.lines
        drawn = [it for it in self.lots if it.size == size and {*lines[it.row].uppers} == codes]
        left = (
            self.data.supply[codes, size].by(by) - sum(it.pairs for it in drawn if it.week <= by)
            for by in range(week, bought_from(self.data.settings))
        )
        return min(left, default=line.pairs)


def _pairs(lots: Iterable[PlannedLot]) -> Counter[tuple[int, int, int]]:
    pairs = Counter[tuple[int, int, int]]()
    for lot in lots:
        pairs[lot.week, lot.row, lot.size] += lot.pairs
    return pairs
