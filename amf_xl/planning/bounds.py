"""What no plan can beat, among those that keep the same pins: cost, late orders and hours."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from amf_xl.domain.demand import sequencer_lots
from amf_xl.domain.progress import Deadline
from amf_xl.evaluation.cost import regular_hours
from amf_xl.planning.data import Delivery, OrderLine
from amf_xl.planning.parameters import DEFAULT
from amf_xl.planning.reasons import WeekLoads, due_day_of, whole_rows
from amf_xl.sequencing.bound import lower_bound

# A model's size is counted in places: an order row's size in a week.
_EXACT_PLACES, _EXACT_NODES = 300, 2000  # whole pairs, and every split
_SEARCHED_PLACES, _NODES = 5000, 40  # each week's set-ups, and most splits
_MOST_PLACES = 20_000  # the rows due last are left out to get here
_WORK, _CLOSE = 1.2e8, 0.1  # as `tree.Effort` counts it; a gap that needs no more rows
_PLACES_A_SECOND, _IMPORT_SECONDS = 10_000, 1.0  # building a model cannot be cut short


class PlanBounds(NamedTuple):
    cost: float  # of all rows, firm or expected
    late_orders: int  # firm ones
    hours: float


def plan_bounds(loads: WeekLoads, deadline: Deadline | None) -> PlanBounds:
    """Return the bounds for the book of `loads`; with no deadline, those that need no model."""
    data, costs = loads.data, loads.schedule.costs
    if not data.lines:
        return PlanBounds(0, 0, 0)
    # Each week may end on a part of a cart, so whole carts say nothing of the sum.
    factory = replace(data.factory.with_settings(laps_per_cart=1), downtime=())
    lots = sequencer_lots(data.inputs, whole_rows(data, data.lines))
    hours = lower_bound(factory, lots).hours
    relaxed = _Relaxations(loads)
    cost, late = relaxed.cost_alone(data.lines.values()), len(relaxed.sure_firm)
    if deadline and costs.total - costs.hours > cost + 1e-6:
        model_cost, model_late = relaxed.by_model(deadline)
        cost, late = max(cost, model_cost), max(late, model_late)
    cost += (data.settings.hour_worth or 0) * hours
    return PlanBounds(round(cost, 4), late, hours)


class _Relaxations:
    def __init__(self, loads: WeekLoads) -> None:
        self.loads, self.data, self.settings = loads, loads.data, loads.data.settings
        self.pins = {
            row: line.row.plan_week
            for row, line in self.data.lines.items()
            if line.row.plan_week is not None and row not in loads.schedule.broken_pins
        }
        self.deliveries: defaultdict[Delivery, list[OrderLine]] = defaultdict(list)
        for line in sorted(self.data.lines.values(), key=lambda line: line.costs.due):
            self.deliveries[line.delivery].append(line)
        late = [self.data.lines[row] for row in loads.late]  # no other row can be late for sure
        self.sure = {line.row.order for line in late if self._is_late_alone(line, firm=False)}
        firm = [line for line in late if line.row.firm]
        self.sure_firm = {line.row.order for line in firm if self._is_late_alone(line, firm=True)}
        self.late_firm = {line.row.order for line in firm}

    def cost_alone(self, lines: Iterable[OrderLine]) -> float:
        """Return what these rows and the orders late for sure cost with the machine to each."""
        lines = list(lines)
        pairs = sum(
            part.pairs
            * line.costs.in_week(self.pins.get(line.index, max(part.ready, line.costs.free_from)))
            for line in lines
            for part in line.parts
        )
        splits = self.settings.split_cost * self._sure_splits(lines).total()
        return pairs + splits + self.settings.late_order_cost * len(self.sure)

    def by_model(self, deadline: Deadline) -> tuple[float, int]:
        """Return the least cost and the fewest firm late orders by the model, as far as it gets."""
        weeks, reach, lines, places = self._scope()
        if not lines:
            return 0, 0
        if deadline.left() < _IMPORT_SECONDS + places / _PLACES_A_SECOND:
            deadline.part(0).out()
            return 0, 0
        from amf_xl.planning.exact import relax, tree
        from amf_xl.planning.exact.model import Subproblem

        data, late = self.data, len(self.sure_firm)
        firm = [line for line in lines if line.row.firm and line.row.order not in self.sure_firm]
        if len(self.late_firm) > late and firm:
            items = relax.items_of(firm, weeks, {}, self.pins)
            nodes = _nodes(sum(len(item.weeks) for item in items))
            late += relax.fewest_late(data, items, weeks, deadline.part(0.4), nodes)
        beside = self.cost_alone(set(self.data.lines.values()) - set(lines))
        reaches, more_late = dict.fromkeys(self.deliveries, reach), late - len(self.sure)
        if places <= _EXACT_PLACES:
            items = relax.items_of(lines, weeks, reaches, self.pins)
            problem = Subproblem(items, weeks, whole_pairs=True, late_anyway=self.sure)
            return beside + relax.exact_cost(data, problem, more_late, deadline, _EXACT_NODES), late
        # What the plan has on time is unlikely to be very late in a better one.
        reaches |= dict.fromkeys(reaches.keys() - self.loads.late_deliveries.keys(), 1)
        items, splits = relax.items_of(lines, weeks, reaches, self.pins), self._sure_splits(lines)
        is_searched = self.loads.late and places <= _SEARCHED_PLACES
        whole_in = relax.whole_weeks(items, splits) if is_searched else {}
        problem = Subproblem(
            items, weeks, late_anyway=self.sure, whole_in=whole_in, sure_splits=splits
        )
        beside += self.settings.split_cost * splits.total()
        costs, times = self.loads.schedule.costs, DEFAULT.effort(self.settings.time_limit)
        enough = (1 - _CLOSE / times) * (costs.total - costs.hours) - beside
        effort = tree.Effort(deadline, _WORK * times, enough)
        return beside + relax.least_cost(data, problem, more_late, effort), late

    def _scope(self) -> tuple[range, int, list[OrderLine], int]:
        """Return the weeks to model, how many a row may be late in them, the rows, and the places.

        The weeks are those up to the plan's last late one, and further while the model is small.
        """
        loads, first = self.loads, self.settings.first_week
        every, last = list(self.data.lines.values()), max(loads.ends.values())
        if (places := sum(len(line.parts) for line in every) * (last - first + 2)) <= _EXACT_PLACES:
            return range(first, last + 1), last - first + 1, every, places
        late = [(loads.ends[row], self.data.lines[row].costs.due) for row in loads.late]
        reach = max((ends - max(due, first - 1) for ends, due in late), default=0) + 1

        def up_to(week: int) -> tuple[list[OrderLine], int]:
            lines, places = list[OrderLine](), 0
            for (_, due), rows in self.deliveries.items():
                spans = (
                    min(week, due + reach) + 2 - part.ready for it in rows for part in it.parts
                )
                more = sum(max(1, span) for span in spans)
                if due > week or places + more > _MOST_PLACES:
                    break
                lines, places = lines + rows, places + more
            return lines, places

        week = max((ends for ends, _ in late), default=first)
        while week < self._last_dear_week() and up_to(week + 1)[1] <= _SEARCHED_PLACES:
            week += 1
        return range(first, week + 1), reach, *up_to(week)

    def _last_dear_week(self) -> int:
        """Return the last due week that the plan's reserve or holding costs may be owed to."""
        schedule, factory = self.loads.schedule, self.data.factory
        dear = any(week.hours > regular_hours(factory, week.week) for week in schedule.weeks)
        last_due = max(due for _, due in self.deliveries)
        return last_due if dear or schedule.costs.holding else 0

    def _is_late_alone(self, line: OrderLine, firm: bool) -> bool:
        """Return whether a row's delivery is late even with the machine to itself."""
        data, calendar, due = self.data, self.data.factory.calendar, line.costs.due
        rows = [
            it.index
            for it in self.deliveries[line.delivery]
            if (it.row.firm or not firm) and it.row.last_day == line.row.last_day
        ]
        lots = whole_rows(data, rows)
        if any(self.pins.get(lot.row, lot.week) > due for lot in lots):
            return True
        day = due_day_of(data, lots)

        def hours(week: int) -> float:
            return calendar.seconds_through(week, day) / 3600 if day else calendar.hours(week)

        return any(
            data.turning_hours(lot for lot in lots if lot.week >= ready)
            > sum(map(hours, range(ready, due + 1))) + 1e-6
            for ready in {lot.week for lot in lots}
        )

    def _sure_splits(self, lines: Iterable[OrderLine]) -> Counter[Delivery]:
        """Return the splits of those deliveries that no week can hold."""
        factory, splits = self.data.factory, Counter[Delivery]()
        unusual = range(self.settings.first_week, factory.calendar.last_unusual_week + 2)
        longest = max(map(factory.hours, unusual))
        for delivery in {line.delivery for line in lines}:
            rows = [line.index for line in self.deliveries[delivery]]
            weeks = math.ceil(self.data.turning_hours(whole_rows(self.data, rows)) / longest - 1e-6)
            pinned = {self.pins[row] for row in rows if row in self.pins}
            splits[delivery] = max(weeks, len(pinned)) - 1
        return +splits


def _nodes(places: int) -> int:
    return _EXACT_NODES if places <= _EXACT_PLACES else _NODES * (places <= _SEARCHED_PLACES)
