"""The branch and bound for bounds, against listing every solution."""

import math
from itertools import product
from random import Random

import pytest
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, Var

from amf_xl.domain.progress import Deadline
from amf_xl.planning.exact import tree

NEVER = Deadline(math.inf)


def covering(seed):
    """A model of eight binaries, two plain rows and three lazy ones, and all rows' numbers."""
    random, model = Random(seed), ConcreteModel()
    model.x, model.plain, model.lazy = (
        Var(range(8), domain=Binary),
        *(ConstraintList() for _ in "12"),
    )
    costs, *rows = ([random.randint(1, 20) for _ in range(8)] for _ in range(6))
    model.cost = Objective(expr=7 + sum(cost * model.x[n] for n, cost in enumerate(costs)))
    for number, row in enumerate(rows):
        covered = sum(share * model.x[n] for n, share in enumerate(row)) >= sum(row) // 2
        (model.plain if number < 2 else model.lazy).add(covered)
    return model, costs, rows


def optimum(costs, rows):
    def total(row, chosen):
        return sum(map(math.prod, zip(row, chosen, strict=True)))

    return 7 + min(
        total(costs, chosen)
        for chosen in product((0, 1), repeat=8)
        if all(total(row, chosen) >= sum(row) // 2 for row in rows)
    )


def least(model, deadline=NEVER, **effort):
    binaries, lazy = [*model.x.values()], [*model.lazy.values()]
    return tree.least(model, binaries, lazy, tree.Effort(deadline, **effort))


@pytest.mark.parametrize("seed", range(10))
def test_more_work_raises_the_bound_up_to_the_optimum(seed):
    model, costs, rows = covering(seed)
    found = [least(model, work=work) for work in (0, 1, 30, 100, 300, math.inf)]
    assert found == sorted(found) and found[0] == -math.inf and found[1] > 7
    assert found[-1] == pytest.approx(optimum(costs, rows))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("constant", [-60, 0, 100])
def test_a_node_that_was_left_half_solved_is_taken_up_again(seed, constant, monkeypatch):
    monkeypatch.setattr(tree, "_DEARER", 0.001)
    model, costs, rows = covering(seed)
    model.cost.expr += constant
    assert least(model) == pytest.approx(optimum(costs, rows) + constant)


@pytest.mark.parametrize("seed", range(10))
def test_lazy_rows_are_left_out_of_a_bound_that_is_enough(seed):
    model, costs, rows = covering(seed)
    assert least(model, enough=0) == pytest.approx(optimum(costs, rows[:2]))


def test_a_deadline_that_has_passed_proves_nothing_and_says_so():
    deadline = Deadline.after(0)
    assert least(covering(0)[0], deadline) == -math.inf and deadline.cut_short


def test_part_of_no_deadline_is_none():
    assert NEVER.part(0.5).left() == NEVER.part(1).left() == math.inf
    assert NEVER.part(0).left() == 0
