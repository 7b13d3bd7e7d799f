"""The thesis's model 4.2 as printed, made linear, as a peer for the planner."""

import math
from collections import Counter, defaultdict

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

from amf_xl.domain.orders import PlannedLot
from amf_xl.domain.progress import Deadline
from amf_xl.evaluation.cost import regular_hours, reserve_hours
from amf_xl.planning.data import PlanningData
from amf_xl.planning.exact import highs

_SPARE_WEEKS = 6


def as_printed(data: PlanningData, seconds: float) -> list[PlannedLot] | None:
    """Return the best lots that HiGHS finds in the time; None if it finds none.

    An order's stock and backlog follow from when its pairs are made, so they are priced there.
    A mould's time is limited item by item, and a pair takes its own article's time.
    """
    deadline, factory, settings = Deadline.after(seconds), data.factory, data.settings
    lines = [line for line in data.lines.values() for _ in line.parts]
    lots = [part for line in data.lines.values() for part in line.parts]
    items = [(line.row.ref, lot.size) for line, lot in zip(lines, lots, strict=True)]
    hours = [factory.lap_seconds(ref) / 3600 for ref, _ in items]
    busy = sum(lot.pairs * each for lot, each in zip(lots, hours, strict=True)) / settings.positions
    last = max(
        settings.first_week + math.ceil(busy / factory.calendar.usual_hours),
        *(line.costs.due for line in lines),
    )
    weeks = range(settings.first_week, last + _SPARE_WEEKS)
    moulds = {mould: number for number, mould in enumerate(factory.copies)}

    m = ConcreteModel()
    keys = [(n, t) for n, lot in enumerate(lots) for t in weeks if t >= lot.ready]
    m.x = Var(keys, domain=NonNegativeReals)
    m.y = Var(range(len(moulds)), weeks, domain=Binary)
    m.e, m.ms = Var(weeks, domain=Binary), Var(weeks, domain=Binary)
    m.rows = ConstraintList()
    of_lot, of_item, of_week = defaultdict(list), defaultdict(list), defaultdict(list)
    for n, t in keys:
        of_lot[n].append(m.x[n, t])
        of_item[items[n], t].append(hours[n] * m.x[n, t])
        of_week[t].append(hours[n] / settings.positions * m.x[n, t])
    for n, made in of_lot.items():
        m.rows.add(quicksum(made) == lots[n].pairs)
    for (item, t), used in of_item.items():
        ours = factory.moulds_for(*item)
        mounted = quicksum(factory.copies[mould] * m.y[moulds[mould], t] for mould in ours)
        allowed = regular_hours(factory, t) + reserve_hours(factory, t) * m.e[t]
        m.rows.add(quicksum(used) <= factory.hours(t) * mounted)
        m.rows.add(quicksum(used) <= sum(factory.copies[mould] for mould in ours) * allowed)
    for t, used in of_week.items():
        set_ups = settings.mould_change_minutes / 60 * quicksum(m.y[k, t] for k in moulds.values())
        allowed = regular_hours(factory, t) + reserve_hours(factory, t) * m.e[t]
        m.rows.add(quicksum(used) + set_ups <= allowed)
        m.rows.add(quicksum(used) <= factory.hours(t) * m.ms[t])
    m.cost = Objective(
        expr=quicksum(lines[n].costs.in_week(t) * m.x[n, t] for n, t in keys)
        + quicksum(settings.reserve_cost * m.e[t] for t in weeks)
        + quicksum(settings.week_cost * (t - weeks[0] + 1) * m.ms[t] for t in weeks)
    )

    if not highs.solve(m, deadline, 10**9, options={}).found:
        return None
    found: Counter[tuple[int, int, int]] = Counter()
    for n, made in of_lot.items():
        whole = np.diff(np.cumsum([x.value for x in made]).round(), prepend=0)
        for t, pairs in zip(weeks[-len(made) :], whole, strict=True):
            found[t, lines[n].index, lots[n].size] += int(pairs)
    return [PlannedLot(*key, pairs) for key, pairs in sorted((+found).items())]
