"""Each rule on a case solved by hand. A week is 100 laps: see `simple`."""

from dataclasses import replace

import pytest

from amf_xl.domain.factory import Fit
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Batch
from amf_xl.domain.settings import Policy
from amf_xl.planning.result import CannotPlan
from amf_xl.planning.solve import plan_weeks
from tests.planning.books import row, simple
from tests.planning.checks import by_week, check

JIT = Policy.JUST_IN_TIME


def planned(book):
    plan = plan_weeks(book)
    check(book, plan)
    return by_week(book, plan), plan


def test_fill_early_makes_it_now_and_just_in_time_when_it_is_due():
    assert planned(simple(row("1", 60, 4)))[0] == {"1": {1: 60}}
    assert planned(simple(row("1", 60, 4), policy=JIT))[0] == {"1": {4: 60}}


def test_just_in_time_holds_the_least_stock():
    weeks, plan = planned(simple(row("1", 90, 3), row("2", 40, 3), policy=JIT))
    assert weeks == {"1": {3: 90}, "2": {2: 40}}  # 40 beats 30 and a split
    assert plan.costs.holding == plan.bound == 40


def test_an_articles_own_holding_cost_decides_who_waits():
    book = simple(row("1", 100, 2, "A"), row("2", 100, 2, "B"), policy=JIT)
    for dear, weeks in (
        ("A", {"1": {2: 100}, "2": {1: 100}}),
        ("B", {"1": {1: 100}, "2": {2: 100}}),
    ):
        articles = {**book.factory.articles}
        articles[dear] = replace(articles[dear], holding_cost=5)
        assert planned(replace(book, factory=replace(book.factory, articles=articles)))[0] == weeks


def test_the_reserve_is_kept_unless_an_order_would_be_late():
    firm = row("1", 100, 1), row("2", 100, 2)
    weeks, plan = planned(simple(*firm, row("3", 50, 9), row("4", 50, 9)))
    assert (weeks["3"], weeks["4"], plan.costs.reserve) == ({3: 50}, {4: 50}, 0)
    weeks, plan = planned(simple(*firm, row("3", 50, 3), row("4", 50, 3)))
    assert (weeks["3"], weeks["4"], plan.costs.reserve) == ({3: 50}, {3: 50}, 500)
    assert [week.reserve_hours for week in plan.weeks] == [0, 0, 2]


def test_a_reserve_that_costs_more_than_lateness_is_kept():
    weeks, plan = planned(simple(row("1", 100, 1), firm_weeks=0, reserve_cost=2000))
    assert weeks == {"1": {1: 80, 2: 20}}
    assert plan.costs.total == 1000 + 2 * 20 + 50


def test_week_cost_never_pays_for_a_reserve_or_a_split():
    weeks, plan = planned(simple(row("1", 60, 9), row("2", 60, 9), week_cost=1e6))
    assert (weeks, plan.costs.total) == ({"1": {1: 60}, "2": {2: 60}}, 0)


@pytest.mark.parametrize("policy", Policy)
def test_a_window_is_free_with_holding_before_it(policy):
    def book(count):
        rows = (row(str(n), 100, 4, earliest=3, latest=5) for n in range(count))
        return simple(*rows, policy=policy, week_cost=0, reserve=0)

    weeks, plan = planned(book(3))
    assert (sorted(min(it) for it in weeks.values()), plan.costs.total) == ([3, 4, 5], 0)
    weeks, plan = planned(book(4))
    assert (sorted(min(it) for it in weeks.values()), plan.costs.holding) == ([2, 3, 4, 5], 100)


def test_uppers_are_injected_the_week_after_they_come():
    assert planned(simple(row("1", 50, 5, gas_week=3)))[0] == {"1": {4: 50}}
    uppers = Batch(0, "1", "A", {40: 70}), Batch(2, "1", "A", {40: 80})
    assert planned(simple(row("1", 150, 3), uppers=uppers))[0] == {"1": {1: 70, 3: 80}}


@pytest.mark.parametrize(("other", "late"), [("A2", 60), ("GUEST", 60), ("B", 0)])
def test_two_refs_on_one_mould_share_its_laps(other, late):
    rows = row("1", 80, 1, priority=2), row("2", 80, 1, other)
    weeks, _ = planned(simple(*rows, positions=2, fits=(Fit("Pine", "Alder"),), split_cost=0))
    assert (weeks["1"], weeks["2"][2]) == ({1: 80}, late)


def test_a_substitute_mould_doubles_a_size():
    book = simple(row("1", 200, 1), positions=2, fits=(Fit("Alder", "Birch", 1, 40),))
    weeks, plan = planned(book)
    assert weeks == {"1": {1: 200}}
    assert plan.weeks[0].mould_hours == pytest.approx(
        {Mould("Alder", 40): 10, Mould("Birch", 41): 10}
    )


def test_a_slow_article_slows_the_whole_lap():
    rows = row("slow", 20, 1, "SLOW", priority=9), row("fast", 100, 1)
    weeks, _ = planned(simple(*rows, positions=2))
    assert weeks == {"slow": {1: 20}, "fast": {1: 80, 2: 20}}  # 20 double laps, then 60


def test_campaigns_take_turns_and_a_switch_takes_time():
    rows = row("white", 30, 1, "W", priority=9), row("dark", 100, 1)
    weeks, plan = planned(simple(*rows, positions=2, colour_switch_minutes=60))
    assert weeks == {"white": {1: 30}, "dark": {1: 60, 2: 40}}
    assert (plan.weeks[0].hours, plan.weeks[0].colour_switches) == (pytest.approx(10), 1)


def test_a_mould_change_takes_time_but_one_that_stays_on_does_not():
    rows = row("1", 50, 1, priority=9), row("2", 50, 1, "B")
    assert planned(simple(*rows, mould_change_minutes=60))[0]["2"] == {1: 40, 2: 10}
    assert planned(simple(row("1", 200, 2), mould_change_minutes=60))[0]["1"] == {1: 100, 2: 100}


def test_the_calendar_closes_and_lengthens_weeks():
    weeks, plan = planned(simple(row("1", 150, 2), calendar={1: 0, 2: 15}))
    assert (weeks, [week.hours for week in plan.weeks]) == ({"1": {2: 150}}, [0, pytest.approx(15)])


def test_one_order_is_late_rather_than_all_a_little():
    rows = (row(str(n), {40: 20, 41: 20}, 1) for n in range(3))
    weeks, plan = planned(simple(*rows))
    assert sorted(it[2] for it in weeks.values()) == [
        0,
        0,
        40,
    ]  # 20 more pairs late cost less than a split
    assert plan.costs.total == plan.bound == 1000 + 2 * 40


def test_the_full_mould_does_not_hold_back_the_other_sizes():
    weeks, _ = planned(simple(row("1", {40: 130, 41: 90}, 1), positions=2))
    assert weeks == {"1": {1: 190, 2: 30}}


def test_an_order_of_two_rows_is_late_once():
    _, plan = planned(simple(row("1", 30, 0), row("1", 30, 0, "B")))
    assert (plan.costs.late_orders, plan.costs.backlog) == (1000, 120)


def test_too_many_orders_are_late_and_never_refused():
    weeks, plan = planned(simple(row("1", 5000, 1), reserve=0))
    assert (weeks["1"], plan.bound) == (dict.fromkeys(range(1, 51), 100), plan.costs.total)


def test_nothing_to_plan_is_one_empty_week():
    plan = plan_weeks(simple(row("no mould", {45: 10}, 1), row("enquiry", 10, None), first_week=7))
    assert (plan.lots, [(week.week, week.hours) for week in plan.weeks]) == ((), [(7, 0)])


def test_a_week_too_short_for_one_lap_is_refused():
    with pytest.raises(CannotPlan) as error:
        plan_weeks(simple(row("1", 5, 1), hours_per_day=0.05))
    assert error.value.refusal.row.order == "1"


def test_a_book_of_more_than_twenty_years_is_refused():
    with pytest.raises(CannotPlan) as error:
        plan_weeks(simple(row("1", 100_000, 1), row("2", 100_000, 1)))
    assert error.value.refusal.row is None
