"""Each stage of the planner with the others off, so that none can cover for it."""

from dataclasses import replace

import pytest

from amf_xl.domain.orders import Batch, PlannedLot
from amf_xl.domain.progress import Deadline, silent
from amf_xl.evaluation.lateness import batches
from amf_xl.planning import bounds
from amf_xl.planning.data import PlanningData
from amf_xl.planning.parameters import BY_DUE_WEEK, DEFAULT
from amf_xl.planning.portions import portions_of
from amf_xl.planning.rounds import Rounds
from amf_xl.planning.schedule import best_schedule
from amf_xl.planning.solve import plan_weeks
from amf_xl.planning.weeks import WeekSequencer
from benchmarks.generate import order_book
from tests.planning.books import row, simple, with_row
from tests.planning.checks import by_week, delays
from tests.planning.known import packing, searched, weeks_of


def only(stage, **others):
    return replace(BY_DUE_WEEK, **{stage: getattr(DEFAULT, stage)}, **others)


def numbered(*orders, **settings):
    return simple(*(row(str(n), *it) for n, it in enumerate(orders, 1)), **settings)


def rounds_of(book):
    data, deadline = PlanningData(book), Deadline.after(1e6)
    sequencer = WeekSequencer(data, None, deadline, DEFAULT)
    return Rounds(sequencer, portions_of(data.lines.values(), (), ()), deadline, DEFAULT, silent)


def booked(book, *weeks):
    rows = zip(book.orders, weeks, strict=False)
    return [Batch(week, it.order, it.ref, it.pairs) for it, week in rows]


@pytest.mark.parametrize(
    ("orders", "cost"),
    [
        ([(40, 3), (90, 1), (40, 1)], 1000 + 2 * 40),
        ([(110, 3), (20, 3), (110, 3)], 2 * 50),
        ([(100, 1), (70, 2), (100, 1)], 1000 + 2 * (30 + 2 * 70) + 50),
    ],
    ids=["cheapest", "earliest", "fewest late"],
)
def test_each_rule_of_placing_is_the_best_for_some_book(orders, cost):
    assert searched(numbered(*orders), BY_DUE_WEEK).costs.total == cost


@pytest.mark.parametrize("stage", ["cost_steps", "polish_rounds", "exact_rounds"])
def test_a_stage_alone_packs_what_placing_by_due_week_splits(stage):
    book = packing(0, 4)
    assert searched(book, only(stage)).costs.total == 0 < searched(book, BY_DUE_WEEK).costs.total


def test_annealing_for_hours_alone_brings_like_orders_together():
    book = numbered(*((22, 2, ref) for ref in "ABABABAB"), mould_change_minutes=30)
    together = ["1 3 5 7", "2 4 6 8"]
    assert sorted(weeks_of(book, searched(book, BY_DUE_WEEK))) != together
    assert sorted(weeks_of(book, searched(book, only("hours_steps")))) == together


def test_the_model_alone_mends_the_late_weeks_of_a_book_too_large_to_solve_whole():
    book, cost = numbered((40, 1), (30, 1), (10, 1), (40, 1), reserve=0), 1000 + 2 * 30
    assert searched(book, BY_DUE_WEEK).costs.total > cost
    assert searched(book, only("exact_rounds", exact_places=0)).costs.total == cost


def test_the_model_counts_the_set_ups_that_the_sequencer_found():
    """Without them it would put 10 pairs more into week 1, which a repair must then undo."""
    orders = (50, 2), (80, 1), (30, 1, "B"), (80, 1, "B")
    book = numbered(*orders, mould_change_minutes=60, reserve=0)
    assert searched(book, only("exact_rounds")).costs.total <= 2380


def estimate(book):
    """The hours of week 1 with all the pairs in it, before any proof."""
    search, rows = rounds_of(book).search, enumerate(book.orders)
    search.place([PlannedLot(1, n, *size) for n, it in rows for size in it.pairs.items()])
    search.score()
    return search.state.loads["needed"][1]


def test_the_estimate_lets_only_the_last_mould_of_a_position_end_within_a_cart():
    one = numbered((41, 1), (57, 1, "B"), laps_per_cart=10)
    assert estimate(one) == pytest.approx(0.1 * (60 + 41))
    two = numbered((33, 1), (12, 1, "B"), ({41: 15}, 1), laps_per_cart=10, positions=2)
    assert estimate(two) == pytest.approx(0.1 * 33)


# The colour switches only after a whole cart, so these take 101 laps. The estimate says 92.
TOO_LONG = numbered((41, 1), (51, 1, "W"), laps_per_cart=10)


def test_a_week_that_is_longer_than_estimated_sheds_no_more_than_it_must():
    plan = searched(TOO_LONG, BY_DUE_WEEK)
    assert max(week.hours for week in plan.weeks) <= 10
    assert plan.costs.total <= 1000 + 50 + 2 * 5


def test_a_week_that_no_repair_shortens_is_emptied_and_filled_again():
    plan = searched(TOO_LONG, replace(BY_DUE_WEEK, repair_steps=0))
    assert max(week.hours for week in plan.weeks) <= 10
    assert sum(lot.pairs for lot in plan.lots) == 92


def test_a_proof_corrects_the_estimate_of_its_week():
    rounds = rounds_of(TOO_LONG)
    rounds.search.place(lots := [PlannedLot(1, 0, 40, 41), PlannedLot(1, 1, 40, 51)])
    assert not rounds.search.score().over
    assert not rounds.prove(lots)
    assert rounds.search.score().over
    assert rounds.search.state.loads["needed"][1] == pytest.approx(10.1)


def test_the_estimate_of_a_week_of_mixed_paces_is_near_the_sequencers_hours():
    errors = []
    for seed in range(1, 9):
        book = order_book(10, 1, seed=seed)
        rows = enumerate(book.orders)
        lots = [PlannedLot(1, n, *size) for n, it in rows for size in it.pairs.items()]
        errors.append(abs(estimate(book) / rounds_of(book).sequencer.needed(1, lots, None) - 1))
    assert sum(errors) / len(errors) < 0.015


def test_a_repair_moves_the_order_that_can_wait():
    rounds = rounds_of(numbered((60, 1), (30, 9), (40, 1)))
    rounds.search.place([PlannedLot(1, n, 40, pairs) for n, pairs in enumerate((60, 30, 40))])
    rounds.repair()
    assert [(lot.week, lot.row) for lot in rounds.lots()] == [(1, 0), (1, 2), (2, 1)]


def test_a_worse_plan_never_takes_the_place_of_the_best():
    rounds = rounds_of(numbered((50, 2)))
    found = []
    for week in (4, 2, 3):
        rounds.search.place([PlannedLot(week, 0, 40, 50)])
        found.append((rounds.settle(), rounds.best[0].week))
    assert found == [(True, 4), (True, 2), (False, 2)]


@pytest.mark.parametrize(("few_weeks", "hours"), [(0, [8, 8, 4]), (45, [9.2, 9.2, 1.6])])
def test_with_no_time_a_week_keeps_eight_changes_free_or_twenty_in_a_long_plan(few_weeks, hours):
    data = PlanningData(numbered(*[(4, 9)] * 50, mould_change_minutes=6, reserve=0))
    hurried = replace(BY_DUE_WEEK, most_weeks_stopped=few_weeks)
    plan = best_schedule(data, deadline=Deadline.after(0), parameters=hurried)
    assert [week.hours for week in plan.weeks] == pytest.approx(hours, abs=0.41)
    assert plan.cut_short


def test_late_orders_are_first_placed_by_their_cost_for_each_hour():
    book = simple(row("dear", 100, 0, priority=3), row("small", 90, 0), split_cost=1000)
    assert weeks_of(book, searched(book, BY_DUE_WEEK)) == ["dear", "small"]
    book = simple(row("slow", 40, 0, "SLOW"), row("fast", 90, 0), split_cost=1000)
    assert weeks_of(book, searched(book, BY_DUE_WEEK)) == ["fast", "slow"]


def test_a_week_that_was_proven_with_time_keeps_its_hours_in_a_hurry(monkeypatch):
    sequencer, lots = rounds_of(TOO_LONG).sequencer, [PlannedLot(1, 0, 40, 41)]
    monkeypatch.setattr(sequencer.hours, "from_worst_start", lambda *_, hurried: 4.1 + hurried)
    assert sequencer.needed(1, lots, None) == 4.1
    sequencer.deadline = Deadline.after(0)
    assert (sequencer.needed(1, lots, None), sequencer.needed(2, lots, None)) == (4.1, 5.1)


@pytest.mark.parametrize("seed", range(4))
def test_a_replan_shuffles_full_weeks_rather_than_make_a_rush_order_late(seed):
    """Three orders fill each week, and the rush order takes the first week whole."""
    book = packing(seed, 3)
    before = searched(book)
    ends = {lot.row: lot.week for lot in before.lots}
    rows = (replace(it, due=ends[n] + 1) for n, it in enumerate(book.orders))
    book = with_row(replace(book, orders=tuple(rows)), row("rush", 100, 1))
    assert delays(book, searched(book, previous=batches(book, before.lots))) == {}


def test_a_replan_makes_any_number_of_moves_rather_than_one_order_late():
    """Twenty-five moves are priced at 2,500, and the late order at 1,200."""
    book = numbered(*[(4, 9)] * 25, (100, 1))
    assert delays(book, searched(book, previous=booked(book, *[1] * 25))) == {}


def test_a_replan_gives_up_one_booked_date_to_cure_three():
    book = numbered((100, 1), (30, 1), (30, 1), (40, 1))
    assert delays(book, searched(book, previous=booked(book, 1, 2, 2, 2))) == {0: 1}


def test_a_replan_moves_no_order_to_free_a_reserve_that_was_in_use():
    book = numbered((50, 9), (50, 9), (10, 9))
    found = by_week(book, searched(book, previous=booked(book, 3, 3)))
    assert found == {"1": {3: 50}, "2": {3: 50}, "3": {1: 10}}


def test_the_bound_of_a_large_book_counts_the_splits_that_cannot_be_helped(monkeypatch):
    monkeypatch.setattr(bounds, "_EXACT_PLACES", 0)
    plan = plan_weeks(numbered((250, 9)))
    assert plan.bound == plan.costs.total == 2 * 50
