"""Known optima, machine hours, and what more time buys. A week is 100 laps."""

import os
from dataclasses import replace

import pytest

from amf_xl.evaluation.lateness import batches
from amf_xl.planning import weeks as proofs
from amf_xl.planning.parameters import DEFAULT
from amf_xl.planning.result import Moves
from amf_xl.planning.solve import plan_weeks
from benchmarks.generate import order_book
from tests.planning.books import row, simple, with_settings
from tests.planning.checks import delays
from tests.planning.known import (
    BY_DUE_WEEK,
    NO_MODEL,
    fewest_late,
    overload,
    packing,
    searched,
    weeks_of,
)

BRIEF = replace(NO_MODEL, afresh=(DEFAULT.afresh[0]._replace(steps=4),), chains=1)


def hours(plan):
    return sum(week.hours for week in plan.weeks)


@pytest.mark.parametrize("seed", range(3))
def test_orders_that_just_fill_their_weeks_are_packed_with_no_split(seed):
    book = packing(seed, 6)
    assert searched(book, BY_DUE_WEEK).costs.total > 0
    assert searched(book).costs.total == 0


@pytest.mark.parametrize("seed", range(3))
def test_an_overload_has_as_few_late_orders_as_can_be_and_the_bound_proves_it(seed):
    book = overload(seed, 16, 4)
    plan = plan_weeks(book)
    assert len(delays(book, plan)) == plan.least_late == fewest_late(book)
    assert plan.bound == pytest.approx(plan.costs.total, rel=0.002)


@pytest.mark.parametrize(
    ("other", "set_up"),
    [("B", {"mould_change_minutes": 30}), ("W", {"colour_switch_minutes": 30})],
    ids=["mould", "colour"],
)
def test_orders_that_share_a_set_up_go_into_one_week(other, set_up):
    rows = [row(name, 22, 2, "A" if name in "1357" else other) for name in "12345678"]
    book = simple(*rows, **set_up)
    plan = searched(book)
    assert sorted(weeks_of(book, plan)) == ["1 3 5 7", "2 4 6 8"]
    assert hours(plan) == pytest.approx(17.6 + 0.5)


def test_the_orders_for_the_mould_that_is_on_go_first():
    book = simple(row("1", 90, 2), row("2", 90, 2, "B"), mould_change_minutes=30)
    for ref, first in (("A", "1"), ("B", "2")):
        on = book.factory.starting_from({1: book.factory.moulds_for(ref, 40)[0]}, None)
        assert weeks_of(book, searched(replace(book, factory=on)))[0] == first


def test_an_order_gets_a_week_to_spare_though_it_takes_a_mould_change_more():
    rows = row("soon", 90, 2, "B"), row("now", 5, 1), row("later", 90, 9)
    book = simple(*rows, mould_change_minutes=6)
    assert weeks_of(book, searched(book)) == ["now soon", "later"]
    hours_alone = replace(NO_MODEL, slack_tiebreak=0)
    assert weeks_of(book, searched(book, hours_alone)) == ["later now", "soon"]


def test_slow_orders_share_their_laps_with_slow_ones():
    rows = row("1", 45, 2, "SLOW"), row("2", 45, 2), row("3", {41: 45}, 2, "SLOW")
    book = simple(*rows, row("4", {41: 45}, 2), positions=2, mould_change_minutes=1)
    plan = searched(book)
    assert sorted(weeks_of(book, plan)) == ["1 3", "2 4"]
    assert hours(plan) == pytest.approx(9 + 4.5 + 2 / 60)


@pytest.mark.parametrize(("worth", "weeks"), [(None, 2), (5, 2), (20, 1)])
def test_an_order_is_made_early_where_the_hours_saved_are_worth_its_stock(worth, weeks):
    """Side by side the two take five hours less, for 50 of holding cost."""
    rows = row("1", 50, 1), row("2", {41: 50}, 2)
    book = simple(*rows, positions=2, holding_cost=1, hour_worth=worth)
    plan = plan_weeks(book)
    assert (len(weeks_of(book, plan)), hours(plan)) == (weeks, pytest.approx(5 * weeks))
    assert plan.costs.total == pytest.approx(50 * (2 - weeks) + (worth or 0) * 5 * weeks)
    assert plan.bound == pytest.approx((worth or 0) * 5)


def test_a_higher_time_limit_buys_more_search():
    book, brief = packing(0, 6), BRIEF
    usual = searched(book, brief)
    assert searched(with_settings(book, time_limit=30), brief).lots == usual.lots
    assert (
        searched(with_settings(book, time_limit=6000), brief).costs.total == 0 < usual.costs.total
    )


def test_a_higher_time_limit_never_costs_more():
    brief, gains = BRIEF, []
    for book in (packing(seed, 8) for seed in range(8)):
        usual, longer = (searched(with_settings(book, time_limit=it), brief) for it in (60, 80))
        gains.append(usual.costs.total - longer.costs.total)
    assert min(gains) == 0 < max(gains)


def test_the_plan_does_not_depend_on_the_number_of_cores(monkeypatch):
    book = order_book(14, 2, pairs=400, hours_per_day=3)
    usual = searched(book)
    proofs.remembered.cache_clear()
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    assert usual.costs.total and searched(book) == usual


def test_an_unfinished_plan_is_searched_further_and_a_finished_one_stays():
    book = packing(0, 6)
    poor = searched(book, BY_DUE_WEEK)
    previous = batches(book, poor.lots)
    assert searched(book, previous=previous, moves=Moves.NONE).lots == poor.lots
    assert searched(book, previous=previous, moves=Moves.ANY).costs.total == 0 < poor.costs.total


def test_an_unfinished_plan_is_where_the_next_search_starts():
    book = packing(0, 6)
    best = batches(book, searched(book).lots)
    assert searched(book, BY_DUE_WEEK, previous=best, moves=Moves.ANY).costs.total == 0


def test_a_further_search_keeps_the_plan_that_it_cannot_beat():
    book = order_book(9, 2, pairs=500, hours_per_day=3)
    first = searched(with_settings(book, time_limit=80))
    for seed in range(2):
        again = {"previous": batches(book, first.lots), "moves": Moves.ANY}
        assert searched(with_settings(book, seed=seed), **again).costs.total <= first.costs.total


def test_an_order_waits_for_its_colour_if_the_week_cannot_be_filled_anyway():
    # Weeks 1 and 2 have black to make, so white before week 3 adds switches of an hour each.
    rows = (
        row("black 1", 10, 1),
        row("white", 10, 3, "W"),
        row("black 2", 10, 2, gas_week=1),
        row("white 2", 10, 3, "W", gas_week=2),
    )
    plan = searched(simple(*rows, colour_switch_minutes=60, reserve=0))
    assert {lot.week for lot in plan.lots if lot.row == 1} == {3}
    assert hours(plan) == pytest.approx(4 + 1)


def test_the_machine_does_not_stand_for_a_week_to_save_hours():
    # Together on two positions they would take 4 h and not 4.5.
    rows = row("now", 40, 2), row("later", 5, 2, "B", gas_week=1)
    plan = searched(simple(*rows, positions=2))
    assert [lot.week for lot in plan.lots] == [1, 2]


def test_weeks_are_kept_full_while_orders_wait():
    """The last two weeks share what is left, of which half may wait, and have set-ups."""
    for seed in range(3):
        book = order_book(14, 1, seed=seed, pairs=300, hours_per_day=3, reserve=0)
        book = replace(book, orders=tuple(replace(it, due=9) for it in book.orders))
        *full, last_but_one, last = (week.hours for week in searched(book).weeks)
        assert min(full) > 0.85 * 21 and last_but_one > 0.4 * (last_but_one + last)
