"""What no plan can beat, among those that keep the same pins: cost, late orders and hours."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from amf_xl.domain.demand import sequencer_lots
from amf_xl.domain.progress import Deadline
from amf_xl.planning.data import OrderDue, OrderLine, PlanningData
from amf_xl.planning.parameters import Parameters
from amf_xl.planning.reasons import WeekLoads, due_day_of, whole_rows
from amf_xl.sequencing.bound import lower_bound


class PlanBounds(NamedTuple):
    cost: float  # of all rows, firm or expected
    late_orders: int  # firm ones
    hours: float


def plan_bounds(loads: WeekLoads, deadline: Deadline | None, parameters: Parameters) -> PlanBounds:
    """Return the bounds for the book of `loads`; with no deadline, those that need no model."""
    data, costs = loads.data, loads.schedule.costs
    if not data.lines:
        return PlanBounds(0, 0, 0)
    hours, relaxed = _fewest_hours(data), _Relaxations(loads)
    cost, late = relaxed.cost_alone(data.lines.values()), len(relaxed.sure_firm)
    if deadline and costs.total - costs.hours > cost + 1e-6:
        model_cost, model_late = relaxed.by_model(deadline, parameters)
        cost, late = max(cost, model_cost), max(late, model_late)
    cost += (data.settings.hour_worth or 0) * hours
    return PlanBounds(round(cost, 4), late, hours)


def _fewest_hours(data: PlanningData) -> float:
    """Return the hours of the book as one run, without the positions that are out all along."""
    calendar, first = data.factory.calendar, data.settings.first_week
    out = {it.position for it in calendar.outages(first) if not it.starts}
    for_good = (it for it in data.factory.downtime if it.is_open_ended and it.position in out)
    begun = (it for it in for_good if not calendar.seconds_before(first, it.period.starts))
    # Each week may end on a part of a cart, so whole carts say nothing of the sum.
    factory = data.factory.with_settings(laps_per_cart=1)
    factory = replace(factory, downtime=tuple(begun), kept=frozenset())
    return lower_bound(factory, sequencer_lots(data.inputs, whole_rows(data, data.lines))).hours


class _Relaxations:
    """`sure` holds the orders that are late even alone; `sure_firm`, those by a firm row."""

    def __init__(self, loads: WeekLoads) -> None:
        self.loads, self.data, self.settings = loads, loads.data, loads.data.settings
        self.pins = {
            row: line.row.plan_week
            for row, line in self.data.lines.items()
            if line.row.plan_week is not None and row not in loads.broken_pins
        }
        self.deliveries: defaultdict[OrderDue, list[OrderLine]] = defaultdict(list)
        for line in sorted(self.data.lines.values(), key=lambda line: line.costs.due):
            self.deliveries[line.delivery].append(line)
        late = [self.data.lines[row] for row in loads.late]  # no other row can be late for sure
        self.sure = {line.row.order for line in late if self._is_late_alone(line, firm=False)}
        firm = [line for line in late if line.row.firm]
        self.sure_firm = {line.row.order for line in firm if self._is_late_alone(line, firm=True)}
        self.late_firm = {line.row.order for line in firm}

    def cost_alone(self, lines: Collection[OrderLine]) -> float:
        """Return what these rows and the orders late for sure cost with the machine to each."""
        pairs = sum(
            part.pairs
            * line.costs.in_week(self.pins.get(line.index, max(part.ready, line.costs.free_from)))
            for line in lines
            for part in line.parts
        )
        return pairs + self._sure_split_cost(lines) + self.settings.late_order_cost * len(self.sure)

    def by_model(self, deadline: Deadline, parameters: Parameters) -> tuple[float, int]:
        """Return the least cost and the fewest firm late orders that HiGHS proves."""
        data, late = self.data, len(self.sure_firm)
        last_weeks, places = self._scope(parameters)
        if not places:
            return 0, 0
        if places > parameters.places_a_second * deadline.left():
            deadline.mark_cut_short()
            return 0, 0
        from amf_xl.planning.exact.relaxed import fewest_late, least_cost  # Pyomo is slow to import

        lines, is_small = [data.lines[row] for row in last_weeks], places <= parameters.whole_places
        if len(self.late_firm) > late:
            firm = (it for it in lines if it.row.firm and it.row.order not in self.sure_firm)
            on_time = {line.index: min(line.costs.due, last_weeks[line.index]) for line in firm}
            late += fewest_late(data, on_time, self.pins, deadline.part(0.4), parameters.nodes)
        cost = self.cost_alone(set(data.lines.values()) - set(lines))
        cost += 0 if is_small else self._sure_split_cost(lines)
        nodes = parameters.nodes * is_small
        cost += least_cost(data, last_weeks, self.pins, self.sure, late, deadline, nodes)
        return cost, late

    def _scope(self, parameters: Parameters) -> tuple[dict[int, int], int]:
        """Return, by row to model, the last week whose limits count for it; and the model's places.

        A small book is modelled whole. Else it is the rows due by the plan's last late week.
        """
        loads, lines = self.loads, self.data.lines

        def places(line: OrderLine, last: int) -> int:
            return sum(max(1, last + 2 - part.ready) for part in line.parts)

        last = max(loads.ends.values())
        if (total := sum(places(line, last) for line in lines.values())) <= parameters.whole_places:
            return dict.fromkeys(lines, last), total
        found, total = dict[int, int](), 0
        last = max((loads.ends[row] for row in loads.late), default=self.settings.first_week)
        for (_, due), rows in self.deliveries.items():
            # No row is likely to end much later in a better plan.
            until = min(last, max(due, *(loads.ends[line.index] for line in rows)) + 1)
            more = sum(places(line, until) for line in rows)
            if due > last or total + more > parameters.most_places:
                break
            found |= {line.index: until for line in rows}
            total += more
        return found, total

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

    def _sure_split_cost(self, lines: Iterable[OrderLine]) -> float:
        """Return the cost of splitting those deliveries that no week can hold."""
        factory, splits = self.data.factory, 0
        unusual = range(self.settings.first_week, factory.calendar.last_unusual_week + 2)
        longest = max(map(factory.hours, unusual))
        for delivery in {line.delivery for line in lines}:
            rows = [line.index for line in self.deliveries[delivery]]
            weeks = math.ceil(self.data.turning_hours(whole_rows(self.data, rows)) / longest - 1e-6)
            splits += max(1, weeks, len({self.pins[row] for row in rows if row in self.pins})) - 1
        return self.settings.split_cost * splits
