"""Bounds by the model: each size is an item, and what ends after its last week has no limits."""

import math
from collections.abc import Collection, Mapping

from pyomo.core import Constraint, quicksum

from amf_xl.domain.progress import Deadline
from amf_xl.planning.data import PlanningData
from amf_xl.planning.exact import highs
from amf_xl.planning.exact.model import RULES, SET_UPS, SPLITS, Item, LotSizing, Scope


def fewest_late(
    data: PlanningData,
    last_weeks: Mapping[int, int],
    pins: Mapping[int, int],
    deadline: Deadline,
    nodes: int,
) -> int:
    """Return a number of orders that must be late, among the rows in `last_weeks`."""
    model = LotSizing(data, Scope(_items(data, last_weeks, pins)), (*SET_UPS, *RULES))
    model.pyomo.cost.expr = quicksum(model.late.values())
    bound = highs.solve(model.pyomo, deadline, nodes).bound
    return math.ceil(max(0.0, bound) - 1e-4)


def least_cost(
    data: PlanningData,
    last_weeks: Mapping[int, int],
    pins: Mapping[int, int],
    late_anyway: Collection[str],
    fewest_late: int,
    deadline: Deadline,
    nodes: int,
) -> float:
    """Return what the rows in `last_weeks` must cost, if so many orders are late in all; or -inf.

    That the orders in `late_anyway` are late is not counted, nor are splits with no `nodes`.
    """
    scope = Scope(_items(data, last_weeks, pins), late_anyway=late_anyway)
    model = LotSizing(data, scope, (*SET_UPS, *RULES, *(SPLITS if nodes else ())))
    if (more := fewest_late - len(late_anyway)) > 0:
        model.pyomo.fewest_late = Constraint(expr=quicksum(model.late.values()) >= more)
    return highs.solve(model.pyomo, deadline, nodes).bound


def _items(
    data: PlanningData, last_weeks: Mapping[int, int], pins: Mapping[int, int]
) -> list[Item]:
    found = []
    for row, last in last_weeks.items():
        line, pin = data.lines[row], pins.get(row)
        for part in line.parts:
            weeks = range(part.ready, max(part.ready, last + 1) + 1)
            if pin is not None:
                weeks = range(pin, pin + 1)
            found.append(Item(line, {part.size: part.pairs}, weeks, pin is None or pin > last))
    return found
