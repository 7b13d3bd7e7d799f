"""A book as the search and the Pyomo model both read it: order lines, limits and unit costs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from amf_xl.domain.demand import OpenRow, Part, day_within_week, open_demand
from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import Inputs, OrderRow, PlannedLot
from amf_xl.evaluation.bottleneck import Capacity, PairKind, kind_of
from amf_xl.evaluation.cost import UnitCosts, unit_costs
from amf_xl.evaluation.uppers import supply_limits

OrderDue = tuple[str, int]  # names a delivery: rows that cost a split if they are made apart


@dataclass(frozen=True, eq=False)
class OrderLine:
    """An order row with pairs to make."""

    index: int  # into Inputs.orders
    row: OrderRow
    parts: tuple[Part, ...]  # pairs by size and release week
    costs: UnitCosts
    kinds: Mapping[int, PairKind]  # by size; `Capacity.one_pair` has the laps of each
    due_day: date | None  # None: the end of its week
    uppers: tuple[str, ...]  # the codes that it draws from the pool

    @property
    def delivery(self) -> OrderDue:
        return self.row.order, self.costs.due

    @property
    def pairs(self) -> int:
        return sum(part.pairs for part in self.parts)


class PlanningData:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.factory, self.settings = inputs, inputs.factory, inputs.factory.settings
        self.demand = open_demand(inputs)
        self.lines = {row.index: _line(self.factory, row) for row in self.demand.rows if row.parts}
        kinds = (kind for line in self.lines.values() for kind in line.kinds.values())
        self.capacity = Capacity(self.factory, kinds)
        self.supply = supply_limits(inputs, self.demand)
        refs = {(line.row.order, line.row.ref) for line in self.lines.values()}
        self.has_call_offs = len(refs) < len(self.lines)

    def can_wait(self, lot: PlannedLot) -> bool:
        """Return whether the lot is on time a week later, and has no Run First or Plan Week."""
        line = self.lines[lot.row]
        return lot.week < line.costs.due and not line.row.run_first and line.row.plan_week is None

    def turning_hours(self, lots: Iterable[PlannedLot], week: int | None = None) -> float:
        """Return the hours that the machine must turn for these lots, set-ups aside."""
        return self.capacity.hours(self.laps(lots, week))

    def laps(self, lots: Iterable[PlannedLot], week: int | None = None) -> np.ndarray:
        """Return the laps that these lots need of each of the capacity's limits.

        With a `week` it is an estimate, for the positions that are then in service on average.
        """
        laps, factory = self.capacity.nothing(), self.factory
        for lot in lots:
            laps += lot.pairs * self.capacity.one_pair[self.lines[lot.row].kinds[lot.size]]
        if week is not None and factory.downtime:
            in_service = max(1.0, factory.usable_positions(week))
            laps[self.capacity.starts] *= factory.machine.positions / in_service
        return laps


def _line(factory: Factory, open_row: OpenRow) -> OrderLine:
    row = open_row.row
    kinds = {part.size: kind_of(factory, row.ref, part.size) for part in open_row.parts}
    costs, day = unit_costs(factory, row), day_within_week(factory, row)
    return OrderLine(open_row.index, row, open_row.parts, costs, kinds, day, open_row.uppers)
