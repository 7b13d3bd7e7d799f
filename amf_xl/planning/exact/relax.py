"""Bounds from the model: each of its rules is one that every plan keeps."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

from pyomo.core import ConcreteModel, Constraint, Var, quicksum

from amf_xl.domain.progress import Deadline
from amf_xl.planning.data import Delivery, OrderLine, PlanningData
from amf_xl.planning.exact import highs, tree
from amf_xl.planning.exact.model import (
    RULES,
    Item,
    LotSizing,
    Subproblem,
    large_orders_pay_for_further_splits,
    orders_are_made_together,
    orders_are_whole_or_split,
)

# Only the bound is wanted, so the search for solutions is left out.
_OPTIONS: dict[str, Any] = {"mip_heuristic_effort": 0.0, "mip_heuristic_run_rens": False}
_UNSPLIT = [rule for rule in RULES if rule is not orders_are_made_together]
_FINER = orders_are_whole_or_split, large_orders_pay_for_further_splits


def items_of(
    lines: Iterable[OrderLine], weeks: range, reach: Mapping[Delivery, int], pins: Mapping[int, int]
) -> list[Item]:
    """Return the rows' items. What is later than its `reach` in weeks, or after `weeks`, is free
    of all limits and costs what its first such week does."""
    found = []
    for line in lines:
        overdue = max(line.costs.due + 1, weeks.start)
        beyond = min(weeks.stop, overdue + reach.get(line.delivery, 0))
        for part in line.parts:
            if (pin := pins.get(line.index)) is not None:
                allowed, open_ended = range(pin, pin + 1), pin not in weeks
            else:
                allowed, open_ended = range(part.ready, max(part.ready, beyond) + 1), True
            found.append(Item(line, part.size, part.pairs, allowed, open_ended))
    return found


def whole_weeks(items: Iterable[Item], split: Container[Delivery]) -> dict[Delivery, range]:
    """Return the weeks in which each delivery could be made whole, but for those that are `split`.

    It is left out unless its items end alike, as a last week may stand for all later ones.
    """
    by_delivery = defaultdict(list)
    for item in (item for item in items if item.line.delivery not in split):
        by_delivery[item.line.delivery].append(item)
    return {
        delivery: range(max(it.weeks.start for it in ours), ours[0].weeks.stop)
        for delivery, ours in by_delivery.items()
        if len({(it.weeks.stop, it.open_ended) for it in ours}) == 1
    }


def fewest_late(
    data: PlanningData, items: Sequence[Item], weeks: range, deadline: Deadline, nodes: int
) -> int:
    """Return a number of these items' orders that must be late."""
    model = LotSizing(data, Subproblem(items, weeks), _UNSPLIT)
    model.pyomo.cost.expr = quicksum(model.late.values())
    if nodes:
        bound = highs.solve(model.pyomo, deadline, nodes, **_OPTIONS).bound
    else:
        bound = tree.least(model.pyomo, (), (), tree.Effort(deadline))
    return math.ceil(max(0.0, bound) - 1e-4)


def exact_cost(
    data: PlanningData, problem: Subproblem, fewest_late: int, deadline: Deadline, nodes: int
) -> float:
    """Return what the items must cost if so many orders are late, or -inf, by the whole model."""
    model = _with_late(LotSizing(data, problem, RULES), fewest_late)
    return highs.solve(model, deadline, nodes, mip_rel_gap=0, **_OPTIONS).bound


def least_cost(
    data: PlanningData, problem: Subproblem, fewest_late: int, effort: tree.Effort
) -> float:
    """Return the same by a quicker model, which knows splits only if the problem has `whole_in`."""
    finer = _FINER if problem.whole_in else ()
    model = _with_late(LotSizing(data, problem, (*_UNSPLIT, *finer)), fewest_late)
    binaries = [it for it in model.component_data_objects(Var) if it.is_binary()]
    lazy = [row for rule in finer for row in model.component(rule.__name__).values()]
    return tree.least(model, binaries, lazy, effort)


def _with_late(model: LotSizing, fewest: int) -> ConcreteModel:
    if fewest > 0:
        model.pyomo.fewest_late = Constraint(expr=quicksum(model.late.values()) >= fewest)
    return model.pyomo
