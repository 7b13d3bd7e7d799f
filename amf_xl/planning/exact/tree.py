"""Branch and bound for the bound alone, over linear programmes that HiGHS solves.

HiGHS's own search dives for solutions, which leaves the bound where it was. This one always takes
the node with the least bound, and leaves most rows out until a solution breaks them.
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
    values: np.ndarray  # of all variables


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
        while tree.nodes:
            node = heapq.heappop(tree.nodes)
            bound = max(bound, node.bound)
            if tree.add_broken(node) or tree.branch(node):
                continue
            if bound >= effort.enough or not tree.begin_adding(node):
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
        self._added = np.zeros(len(lazy), bool)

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
        elif status != _STATUS.kInfeasible:
            raise _Unsolved

    def branch(self, node: _Node) -> bool:
        """Put two nodes in the place of one with a fractional binary, and return if it has one."""
        values = node.values[self.binaries]
        fractions = np.minimum(values, 1 - values)
        scores = fractions * self.weights * (fractions > _WHOLE)
        if not scores.any():
            return False
        chosen = np.arange(len(values)) == scores.argmax()
        self.push(node.lower, node.upper * ~chosen)
        self.push(node.lower + chosen, node.upper)
        return True

    def begin_adding(self, node: _Node) -> bool:
        """Look at the lazy rows from now on, and return whether this node breaks any."""
        self._pool = self._pool or self.programme.rows(self._lazy)
        return self.add_broken(node)

    def add_broken(self, node: _Node) -> bool:
        """Solve a node again with the lazy rows that it breaks, and return if there are any."""
        if self._pool is None or not (broken := self._pool.excess(node.values) > _BROKEN).any():
            return False
        self._pool.only(broken & ~self._added).add_to(self.highs)
        self._added |= broken
        self.push(node.lower, node.upper)
        return True
