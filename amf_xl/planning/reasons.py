"""Why an order is late or a pin cannot hold, given the weeks as they are planned."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from amf_xl.domain.calendar import day_ended, seconds_within
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import OrderRow, PlannedLot
from amf_xl.evaluation.absences import stranded
from amf_xl.evaluation.cost import regular_hours
from amf_xl.evaluation.lateness import is_late
from amf_xl.planning.data import OrderDue, PlanningData
from amf_xl.planning.portions import finish_weeks
from amf_xl.planning.result import Cause, Obstacle
from amf_xl.planning.shortages import PoolUse
from amf_xl.planning.weeks import Schedule

_WEEKS_NAMED = 4  # the last ones that would be on time
_FULL_MOULD = 0.8  # of the week's hours; the rest goes to set-ups and other campaigns
_FULL_MACHINE = 0.97  # of the week's hours, the worst start included
_MOST_LOST = 0.5  # of further hours; a week that loses more is mostly set-up, which they share


def late_lots(data: PlanningData, schedule: Schedule) -> dict[int, list[PlannedLot]]:
    """Return, by late row, its lots that are made after its last week or last day."""
    found: dict[int, list[PlannedLot]] = {}
    for lot in schedule.lots:
        if is_late(data.lines[lot.row].row, lot.week):
            found.setdefault(lot.row, []).append(lot)
    missed = {
        row
        for row, ends in schedule.finishes.items()
        if row not in found
        and is_late(data.lines[row].row, data.lines[row].costs.due, day_ended(ends))
    }
    for lot in schedule.lots:
        if lot.row in missed and lot.week == data.lines[lot.row].costs.due:
            found.setdefault(lot.row, []).append(lot)
    return found


def due_day_of(data: PlanningData, lots: Iterable[PlannedLot]) -> date | None:
    """Return the earliest due day of these lots' rows; None if they are due at a week's end."""
    return min(filter(None, (data.lines[lot.row].row.last_day for lot in lots)), default=None)


def release_week(data: PlanningData, lots: Iterable[PlannedLot]) -> int:
    """Return the first week in which all uppers of these lots' rows and sizes are in."""
    return max(p.ready for lot in lots for p in data.lines[lot.row].parts if p.size == lot.size)


def whole_rows(data: PlanningData, rows: Iterable[int]) -> list[PlannedLot]:
    """Return all open pairs of these rows, each lot in its release week."""
    return [PlannedLot(p.ready, n, p.size, p.pairs) for n in rows for p in data.lines[n].parts]


class WeekLoads:
    """What each week of a schedule holds, and what more pairs would run into."""

    def __init__(self, data: PlanningData, schedule: Schedule) -> None:
        self.data, self.schedule = data, schedule
        self.lots: defaultdict[int, list[PlannedLot]] = defaultdict(list)
        for lot in schedule.lots:
            self.lots[lot.week].append(lot)
        self._laps_in = cache(lambda week: data.laps(self.lots[week], week))
        self._orders_in = cache(lambda week: self._pairs_by_order(self.lots[week]))
        self._kinds_in = cache(
            lambda week: {data.lines[it.row].kinds[it.size] for it in self.lots[week]}
        )
        self.ends = finish_weeks(schedule.lots)
        pins = ((lot, data.lines[lot.row].row.plan_week) for lot in schedule.lots)
        self.broken_pins = {lot.row for lot, pin in pins if pin not in (None, lot.week)}
        self.pool, self.late = PoolUse(data, schedule.lots), late_lots(data, schedule)
        self.late_deliveries: dict[OrderDue, list[PlannedLot]] = {}
        for row, lots in self.late.items():
            self.late_deliveries.setdefault(data.lines[row].delivery, []).extend(lots)

    def causes(self, late: Sequence[PlannedLot], due: int) -> tuple[Cause, ...]:
        """Return what keeps these lots from being made by week `due`."""
        data, first = self.data, self.data.settings.first_week
        ready = release_week(data, late)
        pins = (data.lines[lot.row].row.plan_week for lot in late if self._is_pinned(lot))
        if due < first:
            return Cause(Obstacle.PAST, (due,)), *self._pool_short(late, first)
        if (pin := max(filter(None, pins), default=due)) > due:
            return (Cause(Obstacle.PINNED, (pin,)),)
        if ready > due:
            return Cause(Obstacle.UPPERS_LATE, (ready - 1,)), *self._pool_short(late, ready)
        if short := self._pool_short(late, due):
            return short
        weeks = range(ready, due + 1)
        found = [Cause(Obstacle.UPPERS_COME, (ready - 1,))] if ready > first else []
        found += self._too_large(late, weeks)
        by_kind = defaultdict(list)
        named = weeks[-_WEEKS_NAMED:]
        if short := next(filter(None, (self._pool_short(late, w) for w in named[::-1])), ()):
            found += short
            named = range(short[0].weeks[0] + 1, due + 1)
        for week in named:
            cause, takers = self._obstacle(late, week)
            by_kind[cause].append((week, takers))
        for cause, alike in by_kind.items():
            orders = sum((takers for _, takers in alike), Counter[str]()).most_common()
            names = tuple(order for order, _ in orders)
            found.append(replace(cause, weeks=tuple(week for week, _ in alike), orders=names))
        return tuple(found)

    def why_pin_breaks(self, row: int) -> Cause:
        data, ours = self.data, whole_rows(self.data, [row])
        week = data.lines[row].row.plan_week
        assert week is not None
        hours, ready = data.factory.hours(week), release_week(data, ours)
        if week < data.settings.first_week:
            return Cause(Obstacle.PAST, (week,))
        if week < ready:
            return Cause(Obstacle.UPPERS_LATE, (ready - 1,))
        if not hours:
            return Cause(Obstacle.CLOSED, (week,))
        later = [lot for lot in self.schedule.lots if lot.row == row and lot.week > week]
        if found := (*self._pool_short(later, week), *self.moulds_away(later, week)):
            return found[0]
        others = {
            data.lines[lot.row].row.order: 0 for lot in self.lots[week] if self._is_pinned(lot)
        }
        if others and data.turning_hours(ours) < hours:
            return Cause(Obstacle.TOO_FEW_HOURS, (week,), tuple(others), hours_there=hours)
        return Cause(Obstacle.TOO_LARGE, (week,), hours_there=hours)

    def hours_with(self, more: Sequence[PlannedLot], week: int) -> float:
        """Return an estimate of the hours that `week` must have to make these lots as well.

        Stops and idle positions take the same share of their hours as of the week's.
        """
        data, machine, there = self.data, self.data.factory.machine, self.lots[week]
        laps, more = self._laps_in(week), self._not_in(more, week)
        turns = data.capacity.hours(laps)
        turning = data.capacity.hours(laps + data.laps(more, week)) - turns
        old, new = self._kinds_in(week), {data.lines[it.row].kinds[it.size] for it in more}
        mounts = {kind.moulds for kind in new} - {kind.moulds for kind in old}
        switches = {kind.campaign for kind in new} - {kind.campaign for kind in old}
        seconds = len(mounts) * (machine.mould_change_seconds + machine.stop_seconds)
        seconds += len(switches) * machine.colour_switch_seconds * bool(there)
        needed = self.schedule.needed.get(week, 0)
        length = max(needed, data.factory.hours(week))
        lost = (needed - turns) / length if there else 0
        return needed + (turning + seconds / 3600) / (1 - min(max(0, lost), _MOST_LOST))

    def hours_past_the_day(self, late: Sequence[PlannedLot], week: int) -> float:
        """Return the working hours by which these lots would miss a due day within `week`."""
        calendar, day = self.data.factory.calendar, due_day_of(self.data, late)
        if day is None or calendar.week_of(day) != week:
            return 0.0
        if (short := self._tightest_day(late, week, day)[0]) > 1e-6:
            return short
        ends = (self.schedule.finishes.get(it.row) for it in late if self.ends.get(it.row) == week)
        seconds = max((calendar.seconds_before(week, end) for end in ends if end), default=0)
        return max(0.0, seconds - calendar.seconds_through(week, day)) / 3600

    def _tightest_day(self, late: Sequence[PlannedLot], week: int, own: date) -> tuple[float, date]:
        """Return the most hours that a due day from `own` on lacks for its lots, and that day."""
        data, more = self.data, self._not_in(late, week)
        days = {due_day_of(data, [lot]) or own for lot in self._due_by(date.max, week)}

        def lacking(day: date) -> float:
            there = data.factory.calendar.seconds_through(week, day) / 3600
            return data.turning_hours([*self._due_by(day, week), *more], week) - there

        return max((lacking(day), day) for day in (own, *days) if day >= own)

    def moulds_away(self, late: Sequence[PlannedLot], week: int) -> list[Cause]:
        """Return a cause if moulds of these lots are away for too much of `week` to make them."""
        data, factory, day = self.data, self.data.factory, due_day_of(self.data, late)
        if not (absences := factory.calendar.absences(week)):
            return []
        seconds, lots = 3600 * factory.hours(week), self.lots[week]
        if day and factory.calendar.week_of(day) == week:
            seconds, lots = factory.calendar.seconds_through(week, day), self._due_by(day, week)
        kinds = [
            (data.lines[it.row].kinds[it.size], it) for it in (*lots, *self._not_in(late, week))
        ]
        found: set[Mould] = set()
        for moulds in {frozenset(data.lines[lot.row].kinds[lot.size].moulds) for lot in late}:
            away = [it for it in absences if it.mould in moulds and it.starts < seconds]
            there = seconds * sum(factory.copies[mould] for mould in moulds)
            there -= sum(it.copies * seconds_within(it, seconds) for it in away)
            needed = sum(k.pace * lot.pairs for k, lot in kinds if moulds.issuperset(k.moulds))
            found.update(it.mould for it in away if needed > _FULL_MOULD * there)
        return [Cause(Obstacle.MOULD_AWAY, (), moulds=tuple(sorted(found)))] if found else []

    def kept_in_vain(self, late: Sequence[PlannedLot], week: int) -> tuple[int, ...]:
        """Return the kept positions that stand idle in `week`, if it lacks positions.

        Or those that are out of service with a mould that these lots need.
        """
        data, factory = self.data, self.data.factory
        if week != data.settings.first_week or not factory.kept:
            return ()
        needed = {mould for lot in late for mould in data.lines[lot.row].kinds[lot.size].moulds}
        if stuck := {position for position, it in stranded(factory, week) if it.mould in needed}:
            return tuple(sorted(stuck))
        at_work, least = self.schedule.weeks[0].mould_hours, _FULL_MOULD * factory.hours(week)
        kinds = {data.lines[lot.row].kinds[lot.size] for lot in (*late, *self.lots[week])}
        wanted = {mould for kind in kinds for mould in kind.moulds}
        others = wanted - {factory.mounted.get(position) for position in factory.kept}
        if (
            sum(map(factory.copies.__getitem__, others)) + len(factory.kept)
            <= data.settings.positions
        ):
            return ()
        kept = sorted(factory.kept & factory.mounted.keys())
        return tuple(it for it in kept if at_work.get(factory.mounted[it], 0) < least)

    def _pool_short(self, late: Sequence[PlannedLot], week: int) -> tuple[Cause, ...]:
        by_upper = defaultdict(list)
        for short in self.pool.shortages(
            late, week, planned=all(it.row in self.ends for it in late)
        ):
            by_upper[short.upper].append(short)
        return tuple(
            Cause(
                Obstacle.POOL_SHORT,
                (week,),
                tuple({self.data.lines[row].row.order: 0 for it in found for row in it.takers}),
                upper=upper,
                sizes=tuple(sorted({short.size for short in found})),
                purchases=tuple({number: 0 for short in found for number in short.purchases}),
                unbought=sum(short.unbought for short in found),
            )
            for upper, found in by_upper.items()
        )

    def _due_by(self, day: date, week: int) -> list[PlannedLot]:
        """Return the lots of a week that run first, or are due on one of its days up to `day`."""

        def is_due(row: OrderRow) -> bool:
            return row.last_week == week and row.last_day is not None and row.last_day <= day

        rows = ((self.data.lines[lot.row].row, lot) for lot in self.lots[week])
        return [lot for row, lot in rows if row.run_first or is_due(row)]

    def _not_in(self, lots: Sequence[PlannedLot], week: int) -> list[PlannedLot]:
        return [lot for lot in lots if lot.week != week or lot.row not in self.ends]

    def _obstacle(self, late: Sequence[PlannedLot], week: int) -> tuple[Cause, Counter[str]]:
        """Return what a week lacks, and how much of that each order has taken."""
        data, hours = self.data, self.data.factory.hours(week)
        if not hours:
            return Cause(Obstacle.CLOSED, ()), Counter()
        if away := self.moulds_away(late, week):
            return away[0], Counter()
        if positions := self.kept_in_vain(late, week):
            moulds = {data.factory.mounted[position] for position in positions}
            is_out = set(positions) <= dict(stranded(data.factory, week)).keys()
            obstacle = Obstacle.KEPT_OUT if is_out else Obstacle.KEPT
            return Cause(obstacle, (), moulds=tuple(sorted(moulds))), Counter()
        day, calendar = due_day_of(data, late), data.factory.calendar
        if day and self.hours_past_the_day(late, week):
            cause = Cause(
                Obstacle.DAY_FULL, (), hours_there=calendar.seconds_through(week, day) / 3600
            )
            short, tightest = self._tightest_day(late, week, day)
            if cause.hours_there < hours - 1e-6:
                rivals = self._due_by(tightest if short > 1e-6 else day, week)
                return cause, self._pairs_by_order(rivals)
        needed = self.hours_with(late, week)
        if needed <= hours + 1e-6:
            line = data.lines[late[0].row]
            dearer = needed > regular_hours(data.factory, week) + 1e-6 or line.costs.in_week(week)
            return Cause(Obstacle.DEARER if dearer else Obstacle.ROOM_UNUSED, ()), Counter()
        there, ours = self._laps_in(week), data.laps(late, week)
        number = data.capacity.tightest(there + ours, self._campaign(late[0]))
        limit = data.capacity.limits[number]
        alike = np.array([other.campaign == limit.campaign for other in data.capacity.limits])
        busy = data.capacity.hours(there * alike) * there[number] / max(there[alike].max(), 1)
        if limit.moulds and ours[number] and busy >= _FULL_MOULD * hours:
            on_it = (it for it in self.lots[week] if limit.holds(data.lines[it.row].kinds[it.size]))
            cause = Cause(Obstacle.MOULD_FULL, (), moulds=tuple(sorted(limit.moulds)))
            return cause, self._pairs_by_order(on_it)
        if not limit.moulds and data.factory.calendar.outages(week):
            return Cause(Obstacle.POSITION_OUT, ()), self._orders_in(week)
        full = self.schedule.needed.get(week, 0) >= _FULL_MACHINE * hours
        cause = Cause(Obstacle.MACHINE_FULL if full else Obstacle.TOO_FEW_HOURS, ())
        return cause, self._orders_in(week)

    def _too_large(self, late: Sequence[PlannedLot], weeks: range) -> list[Cause]:
        data, rows = self.data, dict.fromkeys(lot.row for lot in late)
        own = [lot for lot in whole_rows(data, rows) if lot.week >= weeks[0]]
        needed, there = data.turning_hours(own), sum(map(data.factory.hours, weeks))
        if day := due_day_of(data, late):
            there = sum(data.factory.calendar.seconds_through(week, day) for week in weeks) / 3600
        if not there or needed <= there + 1e-6:
            return []
        campaign, *others = {self._campaign(lot) for lot in own}
        limit = data.capacity.limits[data.capacity.tightest(data.laps(own), campaign)]
        moulds = () if others else tuple(sorted(limit.moulds))
        return [Cause(Obstacle.TOO_LARGE, (), (), moulds, needed, there)]

    def _is_pinned(self, lot: PlannedLot) -> bool:
        pin = self.data.lines[lot.row].row.plan_week
        return pin is not None and lot.row not in self.broken_pins

    def _campaign(self, lot: PlannedLot) -> str:
        return self.data.lines[lot.row].kinds[lot.size].campaign

    def _pairs_by_order(self, lots: Iterable[PlannedLot]) -> Counter[str]:
        pairs: Counter[str] = Counter()
        for lot in lots:
            pairs[self.data.lines[lot.row].row.order] += lot.pairs
        return pairs
