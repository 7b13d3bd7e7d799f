"""A Pyomo model solved by HiGHS, within counted work and a deadline.

Pyomo's own bridges capture the console, and fail under pythonw, which has none.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Var
from pyomo.repn import generate_standard_repn

from amf_xl.domain.progress import Deadline

Variable = Any  # Pyomo has no type hints

_OPTIONS = {
    "output_flag": False,
    "threads": 1,  # more would make results differ by PC, and can hang Windows at exit
}
# The planner's models are small and solved once, so HiGHS's dearer habits do not pay.
_TUNING = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 100,
}
_STATUS = highspy.HighsModelStatus
_ENDS = (_STATUS.kOptimal, _STATUS.kSolutionLimit, _STATUS.kTimeLimit, _STATUS.kInterrupt)


class Solved(NamedTuple):
    bound: float  # no solution costs less; -inf if nothing is proven
    found: bool  # whether the variables now hold a solution


@dataclass(frozen=True)
class Rows:
    """Linear constraints: the sides of each, and all their terms in the order of the rows."""

    lower: np.ndarray
    upper: np.ndarray
    row: np.ndarray  # by term
    column: np.ndarray
    factor: np.ndarray

    def excess(self, values: np.ndarray) -> np.ndarray:
        """Return by how much these values of the variables break each row."""
        sums = np.bincount(self.row, self.factor * values[self.column], len(self.lower))
        return np.maximum(self.lower - sums, sums - self.upper)

    def only(self, chosen: np.ndarray) -> "Rows":
        terms, numbers = chosen[self.row], np.cumsum(chosen) - 1
        row, column, factor = numbers[self.row[terms]], self.column[terms], self.factor[terms]
        return Rows(self.lower[chosen], self.upper[chosen], row, column, factor)

    def add_to(self, highs: highspy.Highs) -> None:
        starts = np.searchsorted(self.row, np.arange(len(self.lower))).astype(np.int32)
        terms = len(self.row), starts, self.column, self.factor
        highs.addRows(len(self.lower), self.lower, self.upper, *terms)


class Programme:
    """A model with its variables numbered, as the columns of a linear programme."""

    def __init__(self, model: ConcreteModel, without: Iterable[Any] = ()) -> None:
        self.model, self._without = model, set(map(id, without))
        self.variables = list(model.component_data_objects(Var))
        self._column = {id(variable): number for number, variable in enumerate(self.variables)}

    def columns(self, variables: Iterable[Variable]) -> np.ndarray:
        return np.array([self._column[id(variable)] for variable in variables], np.int32)

    def rows(self, constraints: Iterable[Any]) -> Rows:
        lower, upper, row, variables, factors = [], [], [], [], []
        for number, constraint in enumerate(constraints):
            least, body, most = constraint.to_bounded_expression(evaluate_bounds=True)
            terms = generate_standard_repn(body, quadratic=False)
            lower.append(_side(least, -math.inf) - terms.constant)
            upper.append(_side(most, math.inf) - terms.constant)
            row += [number] * len(terms.linear_vars)
            variables += terms.linear_vars
            factors += terms.linear_coefs
        terms = np.array(row, np.intp), self.columns(variables), np.array(factors, float)
        return Rows(np.array(lower), np.array(upper), *terms)

    def loaded(self, **options: Any) -> highspy.Highs:
        """Return HiGHS with these options, and the model with no variable whole."""
        highs = highspy.Highs()
        for name, value in (_OPTIONS | options).items():
            highs.setOptionValue(name, value)
        lower = np.array([_side(variable.lb, -math.inf) for variable in self.variables])
        upper = np.array([_side(variable.ub, math.inf) for variable in self.variables])
        highs.addVars(len(lower), lower, upper)
        goal = generate_standard_repn(next(self.model.component_data_objects(Objective)).expr)
        costs = np.array(goal.linear_coefs, float)
        highs.changeColsCost(len(costs), self.columns(goal.linear_vars), costs)
        highs.changeObjectiveOffset(goal.constant)
        constraints = self.model.component_data_objects(Constraint)
        self.rows(it for it in constraints if id(it) not in self._without).add_to(highs)
        return highs


def solve(
    model: ConcreteModel,
    deadline: Deadline,
    nodes: int,
    start: Iterable[tuple[Variable, float]] = (),
    *,
    tuned: bool = True,
    **options: Any,
) -> Solved:
    """Minimise by HiGHS's own branch and bound, with at most so many nodes.

    `start` gives some variables of a known solution. `options` are HiGHS's own.
    """
    if deadline.out():
        return Solved(-math.inf, False)
    programme = Programme(model)
    highs = programme.loaded(**(_TUNING if tuned else {}) | options, mip_max_nodes=nodes)
    whole = programme.columns(it for it in programme.variables if not it.is_continuous())
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    if known := list(start):
        variables, values = zip(*known, strict=True)
        highs.setSolution(len(known), programme.columns(variables), np.array(values, float))

    def heed(event: Any) -> None:
        if deadline.out():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(heed)
    highs.setOptionValue("time_limit", deadline.left())  # presolve makes no callback
    run(highs)
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _STATUS.kTimeLimit:
        deadline.part(0).out()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    solution = highs.getSolution().col_value if found else ()
    for variable, value in zip(programme.variables, solution, strict=False):
        variable.set_value(value, skip_validation=True)
    if status == _STATUS.kOptimal and not len(whole):
        return Solved(info.objective_function_value, found)
    proven = len(whole) and status in _ENDS and math.isfinite(info.mip_dual_bound)
    return Solved(info.mip_dual_bound if proven else -math.inf, found)


def run(highs: highspy.Highs) -> None:
    if highs.run() == highspy.HighsStatus.kError:
        # Other code in this process has started HiGHS with its own number of threads.
        highs.resetGlobalScheduler(True)
        highs.run()


def _side(bound: float | None, absent: float) -> float:
    return absent if bound is None else float(bound)
