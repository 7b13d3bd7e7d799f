"""Run First, pins beside set-ups, the running week, and positions out. A week is 100 laps."""

from datetime import date, datetime

import pytest

from amf_xl.domain.calendar import Downtime, Period
from amf_xl.domain.orders import Lot, PlannedLot, Purchase
from amf_xl.evaluation.lateness import batches
from amf_xl.planning.result import Obstacle, RunningWeek
from amf_xl.planning.solve import plan_weeks
from amf_xl.sequencing.solve import prove_within
from amf_xl.sheets.wording.reasons import why_late
from benchmarks.generate import order_book
from tests.planning.books import edited, row, simple, with_row
from tests.planning.checks import by_week, check, replanned
from tests.planning.cured import ALDER, dated, pooled, position_out, with_factory
from tests.planning.known import searched


def test_run_first_rows_take_the_earliest_weeks_in_their_order_whatever_is_due():
    rows = row("due", 100, 1), row("second", 60, 9, run_first=2), row("first", 70, 9, run_first=1)
    found = by_week(book := simple(*rows), searched(book))
    assert (found["first"], found["second"]) == ({1: 70}, {1: 30, 2: 30})


def test_run_first_typed_into_a_planned_book_moves_its_row_forward():
    book = simple(row("1", 100, 2), row("2", 100, 9))
    rushed = edited(book, 1, run_first=1)
    found = by_week(rushed, replanned(rushed, book, plan_weeks(book)))
    assert found == {"2": {1: 100}, "1": {2: 100}}


def test_a_run_first_row_takes_its_uppers_as_they_come():
    rows = row("due", 30, 1), row("rush", 50, 9, run_first=1)
    book = pooled(simple(*rows), 30, Purchase("P", "U", 2, {40: 50}))
    assert by_week(book, searched(book)) == {"rush": {1: 30, 3: 20}, "due": {3: 30}}


def test_a_pin_gives_way_if_the_week_before_leaves_it_too_little_time():
    """Week 2 would just hold it, but not after a mould change."""
    rows = row("1", 50, 1, "B", plan_week=1), row("2", 100, 5, plan_week=2)
    plan = plan_weeks(book := simple(*rows, mould_change_minutes=60))
    check(book, plan)
    assert list(plan.broken_pins) == [1]


def test_the_running_week_stays_as_it_is_though_it_has_room():
    book = simple(row("1", 40, 9), row("2", 30, 1))
    sequence = prove_within(book.factory, [Lot("1", "A", 40, 20)], 1)
    plan = plan_weeks(book, running=RunningWeek((PlannedLot(1, 0, 40, 20),), sequence))
    assert by_week(book, plan) == {"1": {1: 20, 2: 20}, "2": {2: 30}}


def test_a_position_that_is_out_makes_an_order_late_and_the_bound_and_the_reason_know():
    book = position_out(simple(row("1", 80, 1, priority=9), row("2", 80, 1, "B"), positions=2))
    plan = plan_weeks(book)
    assert by_week(book, plan) == {"1": {1: 80}, "2": {2: 80}}
    assert (plan.least_late, plan.why_late[1].causes[0].obstacle) == (1, Obstacle.POSITION_OUT)
    assert "A position is out of service in week 1" in why_late(book, plan, 1)
    assert plan.why_late[1].cure.more_hours == 6


def test_a_position_that_is_out_until_further_notice_is_out_in_every_week():
    book = position_out(simple(row("1", {40: 200, 41: 200}, 9), positions=2, reserve=0))
    assert by_week(book, searched(book)) == {"1": dict.fromkeys((1, 2, 3, 4), 100)}


def test_a_mould_that_is_kept_takes_its_position_for_the_first_week_only():
    book = simple(row("1", {40: 150, 41: 150}, 2, "B"), positions=2)
    book = with_factory(book, mounted={1: ALDER}, kept=frozenset({1}))
    plan = searched(book)
    assert [sum(it.pairs for it in plan.lots if it.week == week) for week in (1, 2)] == [100, 200]
    assert [week.hours for week in plan.weeks] == pytest.approx([10, 10])


def test_a_kept_mould_makes_its_own_orders_beside_a_full_position():
    book = simple(row("1", {40: 50, 41: 50}, 1, "B"), row("2", 100, 2), positions=2)
    book = with_factory(book, mounted={1: ALDER}, kept=frozenset({1}))
    assert by_week(book, searched(book)) == {"1": {1: 100}, "2": {1: 100}}


def test_a_replan_leaves_a_week_empty_whose_every_position_is_out():
    book = dated(order_book(3, 2, pairs=150, positions=2, hours_per_day=8, days_per_week=5))
    previous, week = (
        batches(book, searched(book).lots),
        (datetime(2027, 1, 4), datetime(2027, 1, 11)),
    )
    out = tuple(Downtime(Period(*week), position=it) for it in (1, 2))
    plan = plan_weeks(with_factory(book, downtime=out), previous=previous)
    assert {lot.week for lot in plan.lots} == {2}


@pytest.mark.parametrize("terms", [{"run_first": 1}, {"plan_week": 1}])
def test_a_new_row_that_the_planner_puts_first_does_not_wait_for_a_late_one(terms):
    book = dated(simple(row("late", 130, 0), hours_per_day=8, days_per_week=5))
    previous, book = (
        batches(book, plan_weeks(book).lots),
        with_row(book, row("new", 250, 9, **terms)),
    )
    assert by_week(book, plan_weeks(book, previous=previous))["new"] == {1: 250}


def test_a_keep_that_makes_an_order_late_is_named_and_clearing_it_is_the_cure():
    book = simple(row("1", {40: 80, 41: 80}, 1, "B"), positions=2)
    book = with_factory(book, mounted={1: ALDER}, kept=frozenset({1}))
    assert why_late(book, plan_weeks(book), 0).startswith(
        "Keep holds mould Alder 40 on the machine in week 1, with little to make. "
        "Cure: clear Keep on position 1;"
    )


def test_the_fewest_hours_count_no_position_that_is_out_all_along():
    book = simple(row("1", {40: 40, 41: 40}, 9), positions=2)
    assert [plan_weeks(it).fewest_hours for it in (book, position_out(book))] == pytest.approx(
        [4, 8]
    )


def test_a_mould_that_is_kept_on_a_position_that_is_out_holds_back_only_its_own_pairs():
    """Position 1 is out for 8 of 10 hours, so its mould makes 20 pairs and the other one 100."""
    book = dated(simple(row("1", 50, 1), row("2", 100, 1, "B"), positions=2, split_cost=0))
    out = Downtime(Period(datetime(2027, 1, 4, 6), datetime(2027, 1, 4, 14)), position=1)
    book = with_factory(book, mounted={1: ALDER}, kept=frozenset({1}), downtime=(out,))
    plan = plan_weeks(book)
    assert by_week(book, plan) == {"1": {1: 20, 2: 30}, "2": {1: 100}}
    assert why_late(book, plan, 0).startswith(
        "Keep holds mould Alder 40 on a position that is out of service in week 1. "
    )


def test_a_week_that_would_wait_for_a_mould_gives_up_only_that_moulds_pairs():
    """The rush takes the three hours in which order 1 has its mould; the others fill the rest."""
    others = (row(name, 10, 1, "B") for name in "abcdefg")
    book = simple(row("rush", 30, 1, "W", run_first=1), row("1", 10, 1, priority=9), *others)
    gone = Downtime(Period(datetime(2027, 1, 4, 9), datetime(2027, 1, 5)), ALDER)
    assert list(plan_weeks(with_factory(dated(book), downtime=(gone,))).why_late) == [1]


@pytest.mark.parametrize(("back", "made"), [(16, {41: 50}), (14, {40: 10, 41: 50})])
def test_run_first_leaves_only_the_size_whose_mould_is_away_and_time_for_a_set_up(back, made):
    """The week ends at 16:00. A set-up of both positions takes an hour, and an hour makes 10."""
    rush = row("rush", {40: 50, 41: 50}, 9, run_first=1)
    book = dated(simple(rush, positions=2, mould_change_minutes=30))
    gone = Downtime(Period(datetime(2027, 1, 4), datetime(2027, 1, 4, back)), ALDER)
    lots = plan_weeks(with_factory(book, downtime=(gone,))).lots
    assert {it.size: it.pairs for it in lots if it.week == 1} == made


def test_a_due_day_that_run_first_takes_is_put_down_to_it():
    rows = row("1", 50, 1, due_date=date(2027, 1, 4)), row("rush", 50, 9, "B", run_first=1)
    plan = plan_weeks(dated(simple(*rows, hours_per_day=8, days_per_week=5)))
    assert "rush" in plan.why_late[0].causes[0].orders
