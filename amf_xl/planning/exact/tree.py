"""Branch and bound for the bound alone, over linear programmes that HiGHS solves.

HiGHS's own search dives for solutions, which leaves the bound where it was. This one always takes
the node with the least bound, leaves a much dearer node half solved until its turn, and leaves most
rows out until a solution breaks them.
"""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

import highspy
import numpy as np
from pyomo.core import ConcreteModel

from amf_xl.domain.progress import Deadline
from amf_xl.planning.exact.highs import Programme, Rows, Variable, run

_STATUS = highspy.HighsModelStatus
_ITERATIONS = 500  # of the simplex method, between two looks at the deadline
_DEARER = 0.03  # than the bound, as a share of it: a node that costs so much can wait
_WHOLE, _BROKEN = 1e-5, 1e-2  # a binary is whole within the one; a row is broken by the other


class Effort(NamedTuple):
    """When the search ends, if it has not found the optimum."""

    deadline: Deadline
    work: float = math.inf  # simplex iterations times rows, which the time follows closely
    enough: float = math.inf  # a bound that is not worth the lazy rows


class _Node(NamedTuple):
    bound: float
    number: int
    lower: np.ndarray  # of the binaries
    upper: np.ndarray
    values: np.ndarray | None  # of all variables; None while it is half solved


class _Unsolved(Exception):
    """The work or the time is spent, or HiGHS has failed."""


def least(
    model: ConcreteModel, binaries: Sequence[Variable], lazy: Sequence[Any], effort: Effort
) -> float:
    """Return a cost that no solution with whole `binaries` beats; -inf if nothing is proven.

    The `lazy` constraints are looked at once a solution is whole without them.
    """
    tree, bound = _Tree(model, binaries, lazy, effort), -math.inf
    with suppress(_Unsolved):
        tree.push(np.zeros(len(binaries)), np.ones(len(binaries)))
        tree.work = min(tree.work, effort.work / 2)  # only the first node is worth all of it
        while tree.nodes:
            node = heapq.heappop(tree.nodes)
            bound = max(bound, node.bound)
            tree.stop_above(bound)
            if node.values is None or tree.add_broken(node.values):
                tree.push(node.lower, node.upper)
            elif (chosen := tree.to_branch_on(node.values)) is not None:
                tree.push(node.lower, node.upper * ~chosen)
                tree.push(node.lower + chosen, node.upper)
            elif bound < effort.enough and tree.begin_adding(node.values):
                tree.push(node.lower, node.upper)
            else:
                break
    return bound


class _Tree:
    def __init__(
        self,
        model: ConcreteModel,
        binaries: Sequence[Variable],
        lazy: Sequence[Any],
        effort: Effort,
    ) -> None:
        self.programme = Programme(model, without=lazy)
        self.highs = self.programme.loaded(presolve="off", simplex_iteration_limit=_ITERATIONS)
        self.binaries = self.programme.columns(binaries)
        costs = np.abs(self.highs.getLp().col_cost_)[self.binaries]
        self.weights = costs + costs.max(initial=1) / 10  # dear binaries move the bound most
        self.deadline, self.work, self.nodes = effort.deadline, effort.work, list[_Node]()
        self._lazy, self._numbers = lazy, count()
        self._pool: Rows | None = None
        self._added, self._limit = np.zeros(len(lazy), bool), math.inf

    def stop_above(self, bound: float) -> None:
        """From now on, solve a node only until it is known to cost much more than `bound`."""
        self._limit = bound + _DEARER * max(abs(bound), self.weights.max(initial=1))
        self.highs.setOptionValue("objective_bound", self._limit)

    def push(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """Solve the node with these bounds on the binaries, and keep it if it has a solution."""
        highs = self.highs
        highs.changeColsBounds(len(self.binaries), self.binaries, lower, upper)
        while True:
            if self.work <= 0 or self.deadline.out():
                raise _Unsolved
            run(highs)
            self.work -= (1 + highs.getInfo().simplex_iteration_count) * highs.getNumRow()
            if (status := highs.getModelStatus()) != _STATUS.kIterationLimit:
                break
        if status == _STATUS.kOptimal:
            bound, values = highs.getObjectiveValue(), np.array(highs.getSolution().col_value)
            heapq.heappush(self.nodes, _Node(bound, next(self._numbers), lower, upper, values))
        elif status == _STATUS.kObjectiveBound:
            heapq.heappush(self.nodes, _Node(self._limit, next(self._numbers), lower, upper, None))
        elif status != _STATUS.kInfeasible:
            raise _Unsolved

    def to_branch_on(self, values: np.ndarray) -> np.ndarray | None:
        """Return a mask of the best fractional binary in this solution, if it has one."""
        fractions = np.minimum(values[self.binaries], 1 - values[self.binaries])
        scores = fractions * self.weights * (fractions > _WHOLE)
        return np.arange(len(scores)) == scores.argmax() if scores.any() else None

    def begin_adding(self, values: np.ndarray) -> bool:
        """Look at the lazy rows from now on, and return whether this solution breaks any."""
        self._pool = self._pool or self.programme.rows(self._lazy)
        return self.add_broken(values)

    def add_broken(self, values: np.ndarray) -> bool:
        """Add the lazy rows that this solution breaks, and return whether there are any."""
        if self._pool is None or not (broken := self._pool.excess(values) > _BROKEN).any():
            return False
        self._pool.only(broken & ~self._added).add_to(self.highs)
        self._added |= broken
        return True
