"""What would bring late orders in. While trials last, each is tried as replanning will."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time

from amf_xl.domain.calendar import Period
from amf_xl.domain.orders import Inputs, PlannedLot, Purchase
from amf_xl.domain.progress import Deadline
from amf_xl.evaluation.cost import regular_hours
from amf_xl.evaluation.lateness import batches
from amf_xl.planning.data import OrderDue, PlanningData
from amf_xl.planning.overtime import overtime_for
from amf_xl.planning.reasons import WeekLoads, due_day_of, release_week
from amf_xl.planning.result import Chase, Cure, RunningWeek, WhyLate
from amf_xl.planning.schedule import best_schedule

WEEK_HOURS = 168
_MOST_CURES = 100  # late deliveries; the others are offered only a new date
_WEEKS_TRIED = 2  # for one delivery
_RAISES = 4  # trials in one of those weeks
_WORTH_A_TRIAL = 0.8  # of the hours of a cure that is known to work, at the most


class CureSearch:
    """Trials end once they have proven `budget` weeks between them."""

    def __init__(
        self, loads: WeekLoads, running: RunningWeek | None, deadline: Deadline, budget: int
    ) -> None:
        self.loads, self.data, self.deadline, self.budget = loads, loads.data, deadline, budget
        self._previous, self._running = batches(self.data.inputs, loads.schedule.lots), running
        self._found: dict[OrderDue, Cure] = {}  # by a trial for a purchase or for another order
        self._unkept: set[tuple[int, ...]] = set()  # positions whose Keep a trial has cleared

    def cures_and_chases(self) -> tuple[dict[int, WhyLate], tuple[Chase, ...]]:
        """Return why each late row is late, with its cure; and the purchases to chase.

        Cures are sought for firm orders first, by due week. A purchase that one names is chased.
        """
        data, chases, why_late = self.data, {it.purchase: it for it in self._awaited()}, {}
        deliveries = sorted(
            self.loads.late_deliveries.items(),
            key=lambda it: (not data.lines[it[1][0].row].row.firm, it[0][1]),
        )
        for number, ((order, due), lots) in enumerate(deliveries):
            causes = self.loads.causes(lots, due)
            cure = self.cure((order, due)) if number < _MOST_CURES else None
            for lot in sorted(lots, key=lambda lot: lot.week):
                why_late[lot.row] = WhyLate(causes, lot.week, cure)
            if cure:
                for purchase in cure.purchases:
                    chase = chases.get(purchase, Chase(purchase, cure.week - 1, ()))
                    rows = tuple(sorted({*chase.rows, *(lot.row for lot in lots)}))
                    needed_in = min(chase.needed_in, cure.week - 1)
                    chases[purchase] = replace(chase, needed_in=needed_in, rows=rows)
        to_chase = sorted(chases.values(), key=self._harm, reverse=True)
        return dict(sorted(why_late.items())), tuple(to_chase)

    def _awaited(self) -> list[Chase]:
        """Return the purchases that late rows wait for last.

        While half of the budget is left each is tried, and keeps the rows that then end earlier.
        """
        data, loads, first = self.data, self.loads, self.data.settings.first_week
        waiting: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for row, late in loads.late.items():
            week = max(data.lines[row].costs.due, first + 1, release_week(data, late))
            short = loads.pool.shortages(late, week)
            arrives = {n: data.inputs.purchases[n].week for it in short for n in it.purchases}
            for purchase, arrival in arrives.items():
                if arrival == max(arrives.values()) and not any(it.unbought for it in short):
                    waiting[purchase][row] = week - 1
        chases = [Chase(n, min(rows.values()), tuple(rows)) for n, rows in waiting.items()]
        found, kept = [], self.budget // 2
        for chase in sorted(chases, key=self._harm, reverse=True):
            cure = Cure(chase.needed_in + 1, purchases=(chase.purchase,))
            if self.budget > kept and (after := self._trial(cure)):
                upper = data.inputs.purchases[chase.purchase].upper
                takers = (row for row in loads.late if upper in data.lines[row].uppers)
                sooner = (row for row in takers if after.ends[row] < loads.ends[row])
                chase = replace(chase, rows=tuple(sooner), tried=True)
            found.append(chase)
        return [chase for chase in found if chase.rows]

    def cure(self, delivery: OrderDue) -> Cure | None:
        """Return the edits that bring a late delivery in on time, as far as each is needed."""
        data, loads, due = self.data, self.loads, delivery[1]
        late, known = loads.late_deliveries[delivery], self._found.get(delivery)
        if known and (self.budget <= 0 or not known.more_hours):
            return known
        ready = release_week(data, late)
        unpin = any(data.lines[lot.row].row.plan_week is not None for lot in late)
        # New hours in a week that a broken pin names would go to that row first.
        broken = loads.broken_pins - {lot.row for lot in late}
        named = {data.lines[row].row.plan_week for row in broken}
        earliest = ready if ready <= due else max(data.settings.first_week, due - 1)
        weeks = [week for week in range(due, earliest - 1, -1) if week not in named][:8]
        weeks.sort(
            key=lambda week: (
                sum(short.pairs for short in loads.pool.shortages(late, week)),
                _hours_short(loads, late, week),
            )
        )
        first = data.settings.first_week
        positions = loads.kept_in_vain(late, first) if first in weeks else ()
        if positions and positions not in self._unkept:
            self._unkept.add(positions)
            after = self._trial(cure := Cure(first, unkeep=positions))
            if after and delivery not in after.late_deliveries:
                return self._with_orders(cure, after)
        for week in weeks[:_WEEKS_TRIED]:
            if found := self._with_enough(
                Cure(week, unpin, week - 1 if ready > week else None), delivery
            ):
                return found
        return self._found.get(delivery)

    def _with_enough(self, cure: Cure, delivery: OrderDue) -> Cure | None:
        """Return the cure with hours and uppers enough for the delivery; None if none are found.

        Other late orders may take them first, so both are raised from trial to trial.
        """
        loads, tried, known = self.loads, Cure(cure.week), self._found.get(delivery)
        for attempt in range(_RAISES):
            late = loads.late_deliveries[delivery]
            cure = _with_uppers(cure, loads, late)
            away = {mould for it in loads.moulds_away(late, cure.week) for mould in it.moulds}
            cure = replace(cure, moulds_back=tuple(sorted({*cure.moulds_back, *away})))
            more = _hours_short(loads, late, cure.week)
            if cure == tried:  # only hours can help
                more = max(more or _hours_short_of_reserve(loads, late, cure.week), 2**attempt)
            if known and cure.more_hours + more > _WORTH_A_TRIAL * known.more_hours:
                return known
            possible = self._with_hours(cure, cure.more_hours + more, late)
            if possible is None:
                break
            if (after := self._trial(possible, delivery)) is None:
                return known or replace(possible, tried=False)
            if delivery not in after.late_deliveries:
                return self._with_orders(possible, after)
            loads, cure, tried = after, possible, possible
        return None

    def _with_hours(self, cure: Cure, hours: float, late: Sequence[PlannedLot]) -> Cure | None:
        """Return the cure with these more hours; None if it could not be typed in."""
        factory, settings = self.data.factory, self.data.settings
        if (cure.purchases or cure.more_uppers) and cure.week == settings.first_week:
            return None  # nothing arrives before First week
        if factory.hours(cure.week) + hours > WEEK_HOURS:
            return None
        if not hours or settings.first_week_starts is None or cure.week in factory.week_hours:
            return replace(cure, more_hours=hours)
        overtime = overtime_for(factory, cure.week, hours, due_day_of(self.data, late))
        return replace(cure, more_hours=hours, overtime=overtime) if overtime else None

    def _trial(self, cure: Cure, delivery: OrderDue | None = None) -> WeekLoads | None:
        """Return the cure's plan, and note whom else it brings in; None once trials have ended."""
        if self.budget <= 0 or self.deadline.out():
            return None
        data = PlanningData(with_cure(self.data.inputs, cure, delivery))
        found = best_schedule(data, self.deadline, previous=self._previous, running=self._running)
        self.budget -= max(1, found.weeks_proven)
        if found.cut_short:
            return None
        after = WeekLoads(data, found)
        if not cure.unpin and cure.uppers_by is None:  # those are edits of one order's rows
            for other in self.loads.late_deliveries.keys() - after.late_deliveries.keys():
                self._found.setdefault(other, self._with_orders(cure, after))
        return after

    def _with_orders(self, cure: Cure, after: WeekLoads) -> Cure:
        still = {order for order, _ in after.late_deliveries}
        orders = (order for order, _ in self.loads.late_deliveries if order not in still)
        return replace(cure, orders=tuple(dict.fromkeys(orders)))

    def _harm(self, chase: Chase) -> tuple[float, float]:
        """Return what its rows' lateness costs: that of firm rows, and of all."""
        costs: Counter[bool] = Counter()
        for row in chase.rows:
            line = self.data.lines[row]
            backlog = sum(lot.pairs * line.costs.in_week(lot.week) for lot in self.loads.late[row])
            costs[line.row.firm] += round(backlog + self.data.settings.late_order_cost)
        return costs[True], costs.total()


def with_cure(inputs: Inputs, cure: Cure, delivery: OrderDue | None = None) -> Inputs:
    """Return the book with the cure for this delivery typed in."""
    orders, factory = list(inputs.orders), inputs.factory
    for index, row in enumerate(orders):
        if (row.order, row.last_week) == delivery:
            if cure.uppers_by is not None and row.gas_week is not None:
                row = replace(row, gas_week=min(row.gas_week, cure.uppers_by))
            orders[index] = replace(row, plan_week=None) if cure.unpin else row
    uppers = tuple(
        replace(batch, week=min(batch.week, cure.uppers_by))
        if delivery and cure.uppers_by is not None and batch.order == delivery[0]
        else batch
        for batch in inputs.uppers
    )
    purchases = tuple(
        replace(purchase, week=cure.week - 1) if number in cure.purchases else purchase
        for number, purchase in enumerate((*inputs.purchases, *cure.more_uppers))
    )
    back = datetime.combine(factory.calendar.first_day(cure.week), time())
    downtime = (
        replace(row, period=Period(row.period.starts, back))
        if row.mould in cure.moulds_back and _is_in(row.period, factory.calendar.periods(cure.week))
        else row
        for row in factory.downtime
    )
    factory = replace(
        factory,
        downtime=tuple(row for row in downtime if row.period.seconds > 0),
        overtime=(*factory.overtime, *cure.overtime),
        kept=factory.kept.difference(cure.unkeep),
    )
    if cure.more_hours and not cure.overtime:
        hours = factory.hours(cure.week) + cure.more_hours
        factory = replace(factory, week_hours={**factory.week_hours, cure.week: hours})
    return replace(
        inputs, factory=factory, orders=tuple(orders), uppers=uppers, purchases=purchases
    )


def _is_in(period: Period, others: Sequence[Period]) -> bool:
    return any(period.starts < other.ends and other.starts < period.ends for other in others)


def _with_uppers(cure: Cure, loads: WeekLoads, late: Sequence[PlannedLot]) -> Cure:
    """Return the cure with the purchases and the further uppers that `late` still lacks."""
    purchases = set(cure.purchases)
    more = defaultdict(Counter, {it.upper: Counter(it.pairs) for it in cure.more_uppers})
    for short in loads.pool.shortages(late, cure.week):
        purchases.update(short.purchases)
        more[short.upper][short.size] += short.unbought
    bought = (Purchase("", upper, cure.week - 1, dict(+pairs)) for upper, pairs in more.items())
    more_uppers = tuple(purchase for purchase in bought if purchase.pairs)
    return replace(cure, purchases=tuple(sorted(purchases)), more_uppers=more_uppers)


def _hours_short(loads: WeekLoads, late: Sequence[PlannedLot], week: int) -> int:
    needed = loads.hours_with(late, week)
    short = max(0, needed - loads.data.factory.hours(week), loads.hours_past_the_day(late, week))
    return math.ceil(short - 1e-6) if needed <= WEEK_HOURS else WEEK_HOURS + 1


def _hours_short_of_reserve(loads: WeekLoads, late: Sequence[PlannedLot], week: int) -> int:
    """Return the more hours with which `week` makes these lots too, and keeps its reserve."""
    hours, regular = loads.data.factory.hours(week), regular_hours(loads.data.factory, week)
    return math.ceil(loads.hours_with(late, week) * hours / regular - hours - 1e-6)
