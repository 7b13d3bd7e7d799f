"""Lot sizing in Pyomo: the thesis's three models as one, with laps as a variable.

    make[i,t]     pairs of item i in week t; q[i] are ordered
    laps[l,t]     laps at level l: in one campaign, at this pace or slower
    visits[d,t]   1 if delivery d has pairs in week t
    whole[d,t]    1 if it has all its pairs there; a bound's quicker way to the same
    on[g,t]       1 if moulds or campaign g are on at the start of week t
    put on[g,t]   1 if they are put on in week t
    stays[g,t]    1 if g is on for all of week t, where there is room for only one
    reserve[t]    1 if the reserve is used
    late[o]       1 if order o ends late

The policies differ only in their data: holding costs, reserve hours and free windows.
"""

from collections import Counter, defaultdict
from collections.abc import (
    Callable,
    Collection,
    Generator,
    Hashable,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
)
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pyomo.core import (
    Binary,
    ConcreteModel,
    ConstraintList,
    NonNegativeIntegers,
    NonNegativeReals,
    Objective,
    Var,
    quicksum,
)

from amf_xl.domain.calendar import Absence
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import PlannedLot
from amf_xl.evaluation.cost import reserve_hours
from amf_xl.evaluation.uppers import bought_from, supply_limits
from amf_xl.planning.data import Delivery, OrderLine, PlanningData
from amf_xl.planning.exact.highs import Variable

Key = TypeVar("Key", bound=Hashable)


class Item(NamedTuple):
    """Pairs of one order row and size, and the weeks in which they may be made."""

    line: OrderLine
    size: int
    pairs: int
    weeks: range
    open_ended: bool = False  # for a bound: its last week stands for all later ones, with no limits

    @property
    def limited_weeks(self) -> range:
        return self.weeks[:-1] if self.open_ended else self.weeks


@dataclass(frozen=True)
class Subproblem:
    """Items to place in some weeks."""

    items: Sequence[Item]
    weeks: range
    fixed: Sequence[PlannedLot] = ()  # the rest of the plan
    hours_offset: Mapping[int, float] | None = None  # by week: real set-ups, in place of the rules'
    whole_pairs: bool = False
    late_anyway: Collection[str] = ()  # orders that cost nothing more by being late
    expected_weight: float = 1  # of the costs of a row that is not firm
    whole_in: Mapping[Delivery, range] = field(default_factory=dict)  # the weeks of `whole`
    sure_splits: Mapping[Delivery, int] = field(default_factory=dict)  # not charged here


class SetUps(NamedTuple):
    """The variables of one kind of set-up, by what is set up and week."""

    needs: Mapping[Item, Any]
    on: Mapping[tuple[Any, int], Variable]
    put_on: Mapping[tuple[Any, int], Variable]


class LotSizing:
    """The variables that the rules share, and the terms of the cost as the rules add them."""

    def __init__(self, data: PlanningData, problem: Subproblem, rules: Iterable["Rule"]) -> None:
        self.data, self.settings, self.problem = data, data.settings, problem
        self.pyomo = ConcreteModel("lot sizing")
        domain = NonNegativeIntegers if problem.whole_pairs else NonNegativeReals
        places = ((item, week) for item in problem.items for week in item.weeks)
        self.make = self.variables("make", places, domain)
        self.whole = self.variables(
            "whole", ((it, t) for it, weeks in problem.whole_in.items() for t in weeks)
        )
        for item, t in self.make:  # as a sum, it needs no row to tie it to `whole`
            if (whole := self.whole.get((item.line.delivery, t))) is not None:
                self.make[item, t] = self.make[item, t] + item.pairs * whole
        self.hours: defaultdict[int, list[Any]] = defaultdict(list)
        self.late: dict[str, Variable] = {}
        self.set_ups: list[SetUps] = []
        self.costs: list[Any] = []
        for rule in rules:
            self.pyomo.add_component(rule.__name__, rows := ConstraintList())
            for row in rule(self):
                rows.add(row)
        self.pyomo.cost = Objective(expr=quicksum(self.costs))

    def variables(
        self, name: str, keys: Iterable[Key], domain: Any = NonNegativeReals
    ) -> dict[Key, Variable]:
        keys = list(dict.fromkeys(keys))
        self.pyomo.add_component(name, found := Var(range(len(keys)), domain=domain))
        return dict(zip(keys, found.values(), strict=True))

    def make_by(self, key: Callable[[Item, int], Key | None]) -> dict[Key, list[Variable]]:
        found: dict[Key, list[Variable]] = {}
        for (item, week), make in self.make.items():
            if (name := key(item, week)) is not None:
                found.setdefault(name, []).append(make)
        return found

    def weight(self, line: OrderLine) -> float:
        return 1 if line.row.firm else self.problem.expected_weight


Rule = Callable[[LotSizing], Iterable[Any]]


def every_pair_is_made(m: LotSizing) -> Iterator[Any]:
    """Σt make[i,t] = q[i], over the weeks that its uppers and its pin allow.

    Each pair costs holding × weeks before its window + backlog × weeks after it.
    """
    for item, makes in m.make_by(lambda item, _: item).items():
        yield quicksum(makes) == item.pairs
    for (item, week), make in m.make.items():
        costs = item.line.costs
        cheapest = week if week in item.limited_weeks else max(week, costs.free_from)
        m.costs.append(m.weight(item.line) * costs.in_week(cheapest) * make)


def moulds_and_positions_set_the_laps(m: LotSizing) -> Iterator[Any]:
    """Σi make[i,t] ≤ width[g] × laps[l,t], over the items that limit g of level l holds.

    A limit is the machine, as wide as its positions, or moulds that refs share through their
    model or Fits, as wide as their copies. Each level adds its step in pace to the hours.
    """
    capacity, weeks = m.data.capacity, m.problem.weeks
    by_kind = m.make_by(
        lambda item, t: (t, item.line.kinds[item.size]) if t in item.limited_weeks else None
    )
    pairs = m.variables("pairs", by_kind)
    fixed: defaultdict[int, np.ndarray] = defaultdict(capacity.nothing)
    for lot in (lot for lot in m.problem.fixed if lot.week in weeks):
        fixed[lot.week] += lot.pairs * capacity.one_pair[m.data.lines[lot.row].kinds[lot.size]]
    loads = defaultdict(list)
    for (t, kind), makes in by_kind.items():
        yield quicksum(makes) == pairs[t, kind]
        for g in np.flatnonzero(share := capacity.one_pair[kind]).tolist():
            loads[t, g].append(float(share[g]) * pairs[t, kind])
    laps = m.variables("laps", ((level, t) for t in weeks for level in range(len(capacity.spans))))
    for (level, t), turns in laps.items():
        span = capacity.spans[level]
        turns.setlb(float(fixed[t][span].max()))
        m.hours[t].append(float(capacity.step_hours[level]) * turns)
        for g in range(span.start, span.stop):
            if (t, g) in loads:
                yield quicksum(loads[t, g]) + float(fixed[t][g]) <= turns


def moulds_that_are_away_make_nothing(m: LotSizing) -> Iterator[Any]:
    """Σi pace[i] × make[i,t] ≤ copies[g] × hours[t] − away[g,t], over the items on moulds g."""
    factory, lines = m.data.factory, m.data.lines
    away = {t: absences for t in m.problem.weeks if (absences := factory.calendar.absences(t))}
    loads = defaultdict(list)
    for (item, t), make in m.make.items():
        if t in away and t in item.limited_weeks:
            loads[t].append((item.line.kinds[item.size], make))
    for t, load in loads.items():
        fixed = [(lines[it.row].kinds[it.size], it.pairs) for it in m.problem.fixed if it.week == t]
        for moulds in dict.fromkeys(frozenset(kind.moulds) for kind, _ in load):
            lost = _seconds_away(factory.copies, moulds, away[t])
            there = 3600 * factory.hours(t) * sum(factory.copies[mould] for mould in moulds)
            there -= lost
            there -= sum(
                kind.pace * pairs for kind, pairs in fixed if moulds.issuperset(kind.moulds)
            )
            if lost:
                used = (kind.pace * make for kind, make in load if moulds.issuperset(kind.moulds))
                yield quicksum(used) <= max(0, there)


def moulds_take_time_to_change(m: LotSizing) -> Iterator[Any]:
    """Σ(s ≤ due) make[i,s] ≤ q[i] × (on[g,r] + Σ(r ≤ s ≤ due) put on[g,s]), r being i's first week.

    Moulds g are those that serve item i or stand in for one that does. At most as many are on at a
    week's start as there are positions; each that is put on takes a change and its part of a stop.
    """
    machine, groups = m.data.factory.machine, dict[Mould, frozenset[Mould]]()
    for kind in m.data.capacity.one_pair:
        group = frozenset(kind.moulds).union(*(groups.get(mould, ()) for mould in kind.moulds))
        groups.update(dict.fromkeys(group, group))
    needs = {item: groups[min(item.line.kinds[item.size].moulds)] for item in m.problem.items}
    mounted = {groups.get(mould) for mould in machine.mounted.values()} or None
    seconds = machine.mould_change_seconds + machine.stop_seconds / machine.positions
    domain = Binary if m.problem.whole_pairs else NonNegativeReals
    yield from _set_ups(m, "mould", needs, mounted, machine.positions, seconds, domain)


def colours_take_time_to_switch(m: LotSizing) -> Iterator[Any]:
    """As for moulds, with campaigns for g: one is in the machine, and each other takes a switch."""
    factory, machine = m.data.factory, m.data.factory.machine
    needs = {item: item.line.kinds[item.size].campaign for item in m.problem.items}
    loaded = {factory.colour_campaign(machine.midsole)} if machine.midsole else None
    yield from _set_ups(m, "colour", needs, loaded, 1, machine.colour_switch_seconds, Binary)


def weeks_keep_their_hours(m: LotSizing) -> Iterator[Any]:
    """turning + set-ups + offset[t] ≤ hours[t] − kept free[t] × (1 − reserve[t]).

    The offset is the sequencer's answer: real hours less those counted here. Each week that
    uses its reserve costs Reserve cost.
    """
    factory = m.data.factory
    for t, reserve in m.variables("reserve", m.problem.weeks, Binary).items():
        used = quicksum(m.hours[t]) + (m.problem.hours_offset or {}).get(t, 0)
        yield used + reserve_hours(factory, t) * (1 - reserve) <= factory.hours(t)
        m.costs.append(m.settings.reserve_cost * reserve)


def uppers_come_from_the_pool(m: LotSizing) -> Iterator[Any]:
    """Σi Σ(s ≤ t) make[i,s] ≤ stock[u] + purchases[u] that are in by week t, for upper and size u.

    It needs a row only for the last week before each arrival, and none once more can be bought.
    """
    pooled: defaultdict[Any, list[tuple[int, Variable]]] = defaultdict(list)
    for (item, week), make in m.make.items():
        if item.line.uppers and week in item.limited_weeks:
            pooled[frozenset(item.line.uppers), item.size].append((week, make))
    taken: defaultdict[Any, Counter[int]] = defaultdict(Counter)
    for lot in m.problem.fixed:
        taken[frozenset(m.data.lines[lot.row].uppers), lot.size][lot.week] += lot.pairs
    supply, unlimited = supply_limits(m.data.inputs, m.data.demand), bought_from(m.settings)
    for pool, makes in pooled.items():
        for t in sorted(
            {min(a.week, unlimited) - 1 for a in supply[pool].arrivals} | {unlimited - 1}
        ):
            if used := [make for week, make in makes if week <= t]:
                gone = sum(pairs for week, pairs in taken[pool].items() if week <= t)
                yield quicksum(used) <= max(0, supply[pool].by(t) - gone)


def few_orders_are_late(m: LotSizing) -> Iterator[Any]:
    """Σ(t after its window) make[i,t] ≤ q[i] × late[o]; each late order costs Late order cost."""
    charged = {item for item in m.problem.items if item.line.row.order not in m.problem.late_anyway}
    overdue = m.make_by(
        lambda item, t: item if t > item.line.costs.due and item in charged else None
    )
    weights = {item.line.row.order: m.weight(item.line) for item in overdue}
    m.late = m.variables("late", weights, Binary)
    for item, makes in overdue.items():
        yield quicksum(makes) <= item.pairs * m.late[item.line.row.order]
    m.costs += [
        m.settings.late_order_cost * weights[order] * late for order, late in m.late.items()
    ]


def orders_are_made_together(m: LotSizing) -> Iterator[Any]:
    """make[i,t] ≤ q[i] × visits[d,t]; a delivery costs Split cost × (Σt visits[d,t] − 1)."""
    visits = yield from _visits(m, m.make)
    paid = {(m.data.lines[lot.row].delivery, lot.week) for lot in m.problem.fixed}
    further = quicksum(visit for key, visit in visits.items() if key not in paid)
    m.costs.append(m.settings.split_cost * (further - len({delivery for delivery, _ in visits})))


def orders_are_whole_or_split(m: LotSizing) -> Iterator[Any]:
    """whole[d,t] ≤ on[g,t] + put on[g,t], for all moulds and campaigns g that delivery d needs.

    It costs Split cost × (1 − Σt whole[d,t]). Where it cannot be whole, make[i,t] / q[i] needs g.
    """
    whole_in = m.problem.whole_in
    m.costs.append(m.settings.split_cost * (len(whole_in) - quicksum(m.whole.values())))
    for needs, on, put_on in m.set_ups:
        shares: dict[tuple[Item | Delivery, Any, int], tuple[Variable, int]] = {}
        for item, g in needs.items():
            for t in item.limited_weeks:
                if item.line.delivery not in whole_in:
                    shares[item, g, t] = m.make[item, t], item.pairs
                elif (item.line.delivery, t) in m.whole:
                    shares[item.line.delivery, g, t] = m.whole[item.line.delivery, t], 1
        for (_, g, t), (made, of) in shares.items():
            yield made <= of * (on[g, t] + put_on[g, t])


def large_orders_pay_for_further_splits(m: LotSizing) -> Iterator[Any]:
    """make[i,t] ≤ q[i] × visits[d,t], for a delivery that no week can hold.

    It costs Split cost × (Σt visits[d,t] − 1 − the splits that are sure), if that is positive.
    """
    sure = m.problem.sure_splits
    visits = yield from _visits(m, [(it, t) for it, t in m.make if it.line.delivery in sure])
    for delivery, further in m.variables("further_splits", sure).items():
        weeks = quicksum(visit for (it, _), visit in visits.items() if it == delivery)
        yield weeks - 1 - sure[delivery] <= further
        m.costs.append(m.settings.split_cost * further)


RULES = (
    every_pair_is_made,
    moulds_and_positions_set_the_laps,
    moulds_that_are_away_make_nothing,
    moulds_take_time_to_change,
    colours_take_time_to_switch,
    weeks_keep_their_hours,
    uppers_come_from_the_pool,
    few_orders_are_late,
    orders_are_made_together,
)


def _visits(
    m: LotSizing, places: Collection[tuple[Item, int]]
) -> Generator[Any, None, dict[tuple[Delivery, int], Variable]]:
    """Yield make[i,t] ≤ q[i] × visits[d,t] for these items and weeks, and return the visits."""
    visits = m.variables("visits", ((item.line.delivery, t) for item, t in places), Binary)
    for item, t in places:
        yield m.make[item, t] <= item.pairs * visits[item.line.delivery, t]
    return visits


def _set_ups(
    m: LotSizing,
    name: str,
    needs: Mapping[Item, Key],
    at_first: Collection[Key | None] | None,
    room: int,
    seconds: float,
    domain: Any,
) -> Iterator[Any]:
    """Yield the rows of one kind of set-up. With no `at_first`, the first ones on are free."""
    weeks, tools = m.problem.weeks, list(dict.fromkeys(needs.values()))
    if not seconds or m.problem.hours_offset is not None:
        return
    on = m.variables(f"{name}_on", ((g, t) for g in tools for t in weeks))
    put_on = m.variables(f"{name}_put_on", on, domain)
    m.set_ups.append(SetUps(needs, on, put_on))
    stays = on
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
    for item, g in needs.items():
        limited = item.limited_weeks
        if span := [t for t in limited if t <= item.line.costs.due] or limited:
            there = on[g, span[0]] + quicksum(put_on[g, t] for t in span)
            yield quicksum(m.make[item, t] for t in span) <= item.pairs * there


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
