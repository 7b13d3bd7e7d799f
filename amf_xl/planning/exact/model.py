"""Lot sizing in Pyomo: the thesis's three models as one, with laps as a variable.

    make[i,t]     the share of item i that is made in week t; it has q[i] pairs
    laps[l,t]     laps at level l: in one campaign, at this pace or slower
    visits[d,t]   1 if delivery d has pairs in week t
    on[g,t]       1 if moulds or campaign g are on at the start of week t
    put on[g,t]   1 if they are put on in week t
    stays[g,t]    1 if g is on for all of week t, where there is room for only one
    reserve[t]    1 if the reserve is used
    late[o]       1 if order o ends late

The policies differ only in their data: holding costs, reserve hours and free windows.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from pyomo.core import (
    Binary,
    ConcreteModel,
    ConstraintList,
    NonNegativeReals,
    Objective,
    Var,
    quicksum,
)

from amf_xl.domain.calendar import Absence
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import BySize, PlannedLot
from amf_xl.evaluation.bottleneck import PairKind
from amf_xl.evaluation.cost import reserve_hours
from amf_xl.evaluation.uppers import bought_from
from amf_xl.planning.data import OrderLine, PlanningData
from amf_xl.planning.exact.highs import Variable

Label = TypeVar("Label", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Item:
    """Pairs of one order row, and the weeks in which they may be made. Its sizes go together."""

    line: OrderLine
    pairs: BySize
    weeks: range
    open_ended: bool = True  # its last week stands for all later ones, and has no limits

    @property
    def limited_weeks(self) -> range:
        return self.weeks[:-1] if self.open_ended else self.weeks

    @property
    def kinds(self) -> list[tuple[PairKind, int]]:
        """Each size's kind and pairs."""
        return [(self.line.kinds[size], pairs) for size, pairs in self.pairs.items()]


@dataclass(frozen=True)
class Scope:
    """What one solve covers."""

    items: Sequence[Item]
    kept_free: Mapping[int, float] = field(default_factory=dict)  # by week: hours for set-ups
    late_anyway: Collection[str] = ()  # orders that cost nothing more by being late
    expected_weight: float = 1  # of the costs of a row that is not firm


class LotSizing:
    """The variables that the rules share, and the terms of the cost as the rules add them."""

    def __init__(self, data: PlanningData, scope: Scope, rules: Iterable["ModelRule"]) -> None:
        self.data, self.settings, self.scope = data, data.settings, scope
        self.pyomo, first = ConcreteModel("lot sizing"), data.settings.first_week
        self.make = self.variables("make", ((it, t) for it in scope.items for t in it.weeks))
        # Those that are limited by a week's hours, moulds and uppers.
        self.limited = [(it, t, self.make[it, t]) for it in scope.items for t in it.limited_weeks]
        self.weeks = range(first, max((t + 1 for _, t, _ in self.limited), default=first))
        self.hours: defaultdict[int, list[Any]] = defaultdict(list)
        self.late: dict[str, Variable] = {}
        self.costs: list[Any] = []
        for rule in rules:
            self.pyomo.add_component(rule.__name__, rows := ConstraintList())
            for row in rule(self):
                rows.add(row)
        self.pyomo.cost = Objective(expr=quicksum(self.costs))

    def variables(
        self, name: str, keys: Iterable[Label], domain: Any = NonNegativeReals
    ) -> dict[Label, Variable]:
        keys = list(dict.fromkeys(keys))
        self.pyomo.add_component(name, found := Var(range(len(keys)), domain=domain))
        return dict(zip(keys, found.values(), strict=True))

    def weight(self, line: OrderLine) -> float:
        return 1 if line.row.firm else self.scope.expected_weight


ModelRule = Callable[[LotSizing], Iterable[Any]]


def every_pair_is_made(m: LotSizing) -> Iterator[Any]:
    """Σt make[i,t] = 1, over the weeks that its uppers and its pin allow.

    Each pair costs holding × weeks before its window + backlog × weeks after it.
    """
    for item in m.scope.items:
        yield quicksum(m.make[item, t] for t in item.weeks) == 1
        costs, weight = item.line.costs, m.weight(item.line) * sum(item.pairs.values())
        for t in item.weeks:
            if cost := costs.in_week(t if t in item.limited_weeks else max(t, costs.free_from)):
                m.costs.append(weight * cost * m.make[item, t])


def moulds_and_positions_set_the_laps(m: LotSizing) -> Iterator[Any]:
    """Σi q[i] × make[i,t] ≤ width[g] × laps[l,t], over the pairs that limit g of level l holds.

    A limit is the machine, as wide as its positions, or moulds that refs share through their
    model or Fits, as wide as their copies. Each level adds its step in pace to the hours.
    """
    capacity, loads = m.data.capacity, defaultdict(list)
    for item in m.scope.items:
        whole = m.data.laps(PlannedLot(0, item.line.index, *size) for size in item.pairs.items())
        for g in np.flatnonzero(whole).tolist():
            for t in item.limited_weeks:
                loads[t, g].append(float(whole[g]) * m.make[item, t])
    levels = range(len(capacity.spans))
    for (level, t), laps in m.variables("laps", ((n, t) for t in m.weeks for n in levels)).items():
        m.hours[t].append(float(capacity.step_hours[level]) * laps)
        for g in range(capacity.spans[level].start, capacity.spans[level].stop):
            if (t, g) in loads:
                yield quicksum(loads[t, g]) <= laps


def what_is_out_of_service_makes_nothing(m: LotSizing) -> Iterator[Any]:
    """Σi pace[i] × q[i] × make[i,t] ≤ width[g] × hours[t] − out[g,t], over the pairs on g.

    g is the machine in a week with a position out, or moulds of which some are away.
    """
    factory, loads = m.data.factory, defaultdict[int, list[tuple[PairKind, Any]]](list)
    calendar = factory.calendar
    affected = {t for t in m.weeks if calendar.absences(t) or calendar.outages(t)}
    for item, t, make in m.limited:
        if t in affected:
            loads[t] += ((kind, kind.pace * pairs / 3600 * make) for kind, pairs in item.kinds)
    for t, load in loads.items():
        hours = factory.hours(t)
        yield quicksum(used for _, used in load) <= factory.usable_positions(t) * hours
        for moulds in dict.fromkeys(frozenset(kind.moulds) for kind, _ in load):
            if away := _seconds_away(factory.copies, moulds, calendar.absences(t)) / 3600:
                there = hours * sum(factory.copies[mould] for mould in moulds) - away
                on_them = (used for kind, used in load if moulds.issuperset(kind.moulds))
                yield quicksum(on_them) <= max(0, there)


def moulds_take_time_to_change(m: LotSizing) -> Iterator[Any]:
    """Σ(s ≤ due) make[i,s] ≤ on[g,r] + Σ(r ≤ s ≤ due) put on[g,s], r being i's first week.

    Moulds g are those that serve item i or stand in for one that does. At most as many are on at a
    week's start as there are positions; each that is put on takes a change and its part of a stop.
    """
    machine, groups = m.data.factory.machine, dict[Mould, frozenset[Mould]]()
    for kind in m.data.capacity.one_pair:
        group = frozenset(kind.moulds).union(*(groups.get(mould, ()) for mould in kind.moulds))
        groups.update(dict.fromkeys(group, group))
    needs = [(it, groups[kind.moulds[0]]) for it in m.scope.items for kind, _ in it.kinds]
    mounted = {groups.get(mould) for mould in machine.mounted.values()} or None
    seconds = machine.mould_change_seconds + machine.stop_seconds / machine.positions
    yield from _set_ups(m, "mould", needs, mounted, machine.positions, seconds)


def colours_take_time_to_switch(m: LotSizing) -> Iterator[Any]:
    """As for moulds, with campaigns for g: one is in the machine, and each other takes a switch."""
    factory, machine = m.data.factory, m.data.factory.machine
    needs = [(item, factory.campaign(item.line.row.ref)) for item in m.scope.items]
    loaded = {factory.colour_campaign(machine.midsole)} if machine.midsole else None
    yield from _set_ups(m, "colour", needs, loaded, 1, machine.colour_switch_seconds)


def weeks_keep_their_hours(m: LotSizing) -> Iterator[Any]:
    """turning + set-ups + kept free[t] ≤ hours[t] − reserve hours[t] × (1 − reserve[t]).

    Each week that uses its reserve costs Reserve cost.
    """
    factory = m.data.factory
    for t, reserve in m.variables("reserve", m.weeks, Binary).items():
        used = quicksum(m.hours[t]) + m.scope.kept_free.get(t, 0)
        yield used + reserve_hours(factory, t) * (1 - reserve) <= factory.hours(t)
        m.costs.append(m.settings.reserve_cost * reserve)


def uppers_come_from_the_pool(m: LotSizing) -> Iterator[Any]:
    """Σi Σ(s ≤ t) q[i] × make[i,s] ≤ stock[u] + purchases[u] in by week t, for upper and size u.

    It needs a row only for the last week before each arrival, and none once more can be bought.
    """
    pooled, unlimited = defaultdict(list), bought_from(m.settings)
    for item, t, make in m.limited:
        for size, pairs in item.pairs.items() if item.line.uppers and t < unlimited else ():
            pooled[frozenset(item.line.uppers), size].append((t, pairs * make))
    for pool, draws in pooled.items():
        supply = m.data.supply[pool]
        for t in sorted({min(it.week, unlimited) - 1 for it in supply.arrivals} | {unlimited - 1}):
            if used := [pairs for week, pairs in draws if week <= t]:
                yield quicksum(used) <= supply.by(t)


def few_orders_are_late(m: LotSizing) -> Iterator[Any]:
    """Σ(t after its window) make[i,t] ≤ late[o]; each late order costs Late order cost."""
    items = (it for it in m.scope.items if it.line.row.order not in m.scope.late_anyway)
    may_be_late = [item for item in items if item.weeks[-1] > item.line.costs.due]
    weights = {item.line.row.order: m.weight(item.line) for item in may_be_late}
    m.late = m.variables("late", weights, Binary)
    for item in may_be_late:
        overdue = (m.make[item, t] for t in item.weeks if t > item.line.costs.due)
        yield quicksum(overdue) <= m.late[item.line.row.order]
    m.costs += (m.settings.late_order_cost * weights[it] * late for it, late in m.late.items())


def orders_are_made_together(m: LotSizing) -> Iterator[Any]:
    """make[i,t] ≤ visits[d,t]; a delivery costs Split cost × (Σt visits[d,t] − 1)."""
    visits = m.variables("visits", ((item.line.delivery, t) for item, t in m.make), Binary)
    for (item, t), make in m.make.items():
        yield make <= visits[item.line.delivery, t]
    deliveries = {delivery for delivery, _ in visits}
    m.costs.append(m.settings.split_cost * (quicksum(visits.values()) - len(deliveries)))


# Every plan keeps each rule, so any choice of them gives a bound.
SET_UPS = moulds_take_time_to_change, colours_take_time_to_switch  # must come before the others
RULES = (
    every_pair_is_made,
    moulds_and_positions_set_the_laps,
    what_is_out_of_service_makes_nothing,
    weeks_keep_their_hours,
    uppers_come_from_the_pool,
    few_orders_are_late,
)
SPLITS = (orders_are_made_together,)  # says nothing unless its variables are whole


def _set_ups(
    m: LotSizing,
    name: str,
    needs: Sequence[tuple[Item, Label]],
    at_first: Collection[Label | None] | None,
    room: int,
    seconds: float,
) -> Iterator[Any]:
    """Yield the rows of one kind of set-up. With no `at_first`, the first ones on are free."""
    weeks, tools = m.weeks, list(dict.fromkeys(g for _, g in needs))
    if not seconds:
        return
    on = stays = m.variables(f"{name}_on", ((g, t) for g in tools for t in weeks))
    put_on = m.variables(f"{name}_put_on", on, Binary)
    if room == 1:  # to end the week with what began it, and have another between, takes two
        stays = m.variables(f"{name}_stays", on)
        for g, t in on:
            yield stays[g, t] <= on[g, t]
            yield quicksum(stays[other, t] for other in tools) + put_on[g, t] <= 1
    for t in weeks:
        yield quicksum(on[g, t] for g in tools) <= room
        m.hours[t].append(seconds / 3600 * quicksum(put_on[g, t] for g in tools))
    for g, t in on:
        if t > weeks.start:
            yield on[g, t] <= stays[g, t - 1] + put_on[g, t - 1]
        elif at_first is not None and g not in at_first:
            on[g, t].setub(0)
    for item, g in needs:
        limited = item.limited_weeks
        if span := [t for t in limited if t <= item.line.costs.due] or limited:
            there = on[g, span[0]] + quicksum(put_on[g, t] for t in span)
            yield quicksum(m.make[item, t] for t in span) <= there


def _seconds_away(
    copies: Mapping[Mould, int], moulds: frozenset[Mould], away: Sequence[Absence]
) -> float:
    """Return the working seconds for which copies of these moulds are away, summed over copies."""
    lost = 0.0
    for starts, ends in pairwise(sorted({edge for it in away for edge in (it.starts, it.ends)})):
        for mould in moulds:
            gone = sum(
                it.copies for it in away if it.mould == mould and it.starts <= starts < it.ends
            )
            lost += min(gone, copies[mould]) * (ends - starts)
    return lost
