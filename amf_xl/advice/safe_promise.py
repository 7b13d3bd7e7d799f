"""The week and day that hold for each enquiry at the Service level, and the pairs by a day.

A later due week makes a row less urgent, so the plan gives it a later place. Each answer is
therefore tried: it is typed in, the weeks are planned, and the row's chance is read off.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from amf_xl.advice.quote import Promise, Quote
from amf_xl.advice.trials import Trial, Trials, with_due
from amf_xl.domain.calendar import day_ended
from amf_xl.domain.orders import BySize, PlannedLot
from amf_xl.evaluation.chances import Danger, safe_delay

_MOST_WEEKS_TRIED = 5
_HALVINGS = 5  # so the pairs by a day are found to a 32nd of what its hours could hold


def quotes(trials: Trials, promises: Iterable[Promise]) -> list[Quote]:
    """Return a quote for each promise that has a week, each counting on the quotes above it."""
    quoting = _Quoting(trials)
    return [quoting.answer(it.row, it.week) for it in promises if it.week is not None]


class _Quoting:
    """`before` is the plan with the weeks quoted so far typed in."""

    def __init__(self, trials: Trials) -> None:
        self.tried, self.before = trials.of, trials.of(trials.book)
        factory = trials.book.factory
        self.calendar, self.settings = factory.calendar, factory.settings
        self.level = factory.settings.service_level

    def answer(self, row: int, earliest: int) -> Quote:
        soonest = self.tried(with_due(self.before.book, row, earliest))
        safe = self._safe_week(row, earliest, soonest)
        week, trial = safe or (earliest, soonest)
        outlook = trial.outlooks[row]
        assert outlook.safe_day
        day = max(outlook.safe_day, self._opens(week))
        quote = Quote(
            row,
            week if safe else max(week, self.calendar.week_of(day)),
            self._safe_day(row, week, day) if safe else day,
            soonest.outlooks[row].chance,
            outlook.deliveries,
            lacks_spares=soonest.outlooks[row].danger is Danger.FEW_SPARES,
            is_plannable=bool(safe),
        )
        if trial.book.orders[row].wanted_week is not None:
            quote = self._with_wanted_pairs(quote, trial)
        self.before = trial
        return quote

    def _safe_week(self, row: int, week: int, soonest: Trial) -> tuple[int, Trial] | None:
        """Return the first week from this one that is safe and delays no row, and its plan.

        It leaves no other row unsafe either, unless every week that is tried would.
        """
        trial, found = soonest, None
        for tries in range(1, _MOST_WEEKS_TRIED + 1):
            outlook = trial.outlooks[row]
            if outlook.chance >= self.level and not trial.delays(self.before, row):
                if not self._unsettles(trial, self.before):
                    return week, trial
                found = found or (week, trial)
            if tries < _MOST_WEEKS_TRIED:
                assert outlook.safe_day
                week = max(week + 1, self.calendar.week_of(outlook.safe_day))
                trial = self.tried(with_due(self.before.book, row, week))
        return found

    def _unsettles(self, trial: Trial, before: Trial) -> bool:
        """Return whether a firm row that was safe is now twice as likely to miss as is allowed."""
        return any(
            trial.outlooks[row].chance < 2 * self.level - 1 <= self.level <= outlook.chance
            for row, outlook in before.outlooks.items()
            if before.book.orders[row].firm
        )

    def _safe_day(self, row: int, week: int, day: date) -> date:
        """Return `day` if it is safe once typed in as a date, or else a later day of its week."""
        last = self.calendar.last_day(week)
        if day >= last:
            return day
        trial = self.tried(with_due(self.before.book, row, day))
        if trial.delays(self.before, row):
            return last
        return min(last, max(day, trial.outlooks[row].safe_day or last))

    def _with_wanted_pairs(self, quote: Quote, whole: Trial) -> Quote:
        """Return the quote with the most pairs that hold by then, in the row's mix of sizes."""
        row = whole.book.orders[quote.row]
        assert row.wanted_week is not None
        wanted = row.wanted_date or row.wanted_week
        if (row.wanted_week, row.wanted_date or date.max) >= (quote.week, quote.day):
            return replace(quote, wanted_pairs=row.pairs)
        there = self._with_uppers_by(row.wanted_week, quote.row, whole)
        found = dict[int, int]()
        holds, fails = 0.0, self._most_share(whole, quote.row, there)
        most_share = fails
        for halving in range(_HALVINGS + 1):
            share = (holds + fails) / 2 if halving else most_share
            pairs = {size: n for size, most in there.items() if (n := int(share * most))}
            if not pairs:
                break
            if self._holds_in_part(whole, quote.row, pairs, wanted):
                holds, found = share, pairs
            else:
                fails = share
            if holds == most_share:
                break
        return replace(quote, wanted_pairs=found, deliveries=())

    def _most_share(self, trial: Trial, row: int, pairs: BySize) -> float:
        """Return the share of these pairs that the machine could make by Wanted By, alone."""
        week, day = trial.book.orders[row].wanted_week, trial.book.orders[row].wanted_date
        assert week is not None
        hours = sum(map(self.calendar.hours, range(self.settings.first_week, week + 1)))
        if day:
            hours -= self.calendar.hours(week) - self.calendar.seconds_through(week, day) / 3600
        lots = [PlannedLot(week, row, size, count) for size, count in pairs.items()]
        return min(1, max(0, hours) / trial.data.turning_hours(lots)) if lots else 0

    def _with_uppers_by(self, week: int, row: int, trial: Trial) -> BySize:
        """Return the row's pairs whose uppers can be counted on by this week."""
        settings, open_row = self.settings, trial.standings[row].open_row
        last = week - safe_delay(settings.service_level)
        own: Counter[int] = Counter()
        for part in open_row.parts:
            own[part.size] += part.pairs * (
                part.ready == settings.first_week <= week or part.ready <= last
            )
        if not open_row.uppers:
            return +own
        pooled: Counter[int] = Counter()
        for draw in trial.draws:
            if draw.row == row and not (draw.spare or draw.to_buy):
                comes = draw.purchase is None or trial.book.purchases[draw.purchase].week < last
                pooled[draw.size] += draw.pairs * comes
        return own & pooled

    def _holds_in_part(self, whole: Trial, row: int, pairs: BySize, wanted: int | date) -> bool:
        """Return whether these pairs of the row are safe as a row of their own, and harm none."""
        orders, part = list(whole.book.orders), len(whole.book.orders)
        orders.append(replace(orders[row], pairs=pairs, plan_week=None))
        orders[row] = replace(orders[row], pairs=Counter(orders[row].pairs) - Counter(pairs))
        trial = self.tried(with_due(replace(whole.book, orders=tuple(orders)), part, wanted))
        is_safe = all(trial.outlooks[it].chance >= self.level for it in (part, row))
        return is_safe and not (trial.delays(whole, part) or self._unsettles(trial, whole))

    def _opens(self, week: int) -> date:
        periods = self.calendar.periods(week)
        return day_ended(periods[0].ends) if periods else self.calendar.first_day(week)
