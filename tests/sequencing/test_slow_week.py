"""What is due ends early. A lap takes a minute, a week 300, and a switch four."""

import pytest

from amf_xl.sequencing.solve import resume_from, sequence
from tests.sequencing.days import MON, ends, lot, week
from tests.sequencing.shops import a, minutes
from tests.sequencing.test_resume import in_a_row, resumed

FACTORY = week(mounted={1: a(40), 2: a(41)}, midsole_in_machine="Black", colour_switch_minutes=2)


def ended(*lots):
    return ends(FACTORY, lots, sequence(FACTORY, lots).sequence)


@pytest.mark.parametrize("due", [0, 1], ids=["overdue", "due this week"])
def test_a_second_switch_is_paid_so_that_the_last_carts_can_wait(due):
    found = ended(lot("can wait", 200, due=9), lot("due", 70, ref="white", due=due))
    assert found == {"due": 4 + 70, "can wait": 74 + 4 + 200}


def test_a_second_switch_is_paid_though_it_is_over_three_per_cent_of_the_week():
    factory = FACTORY.with_settings(colour_switch_minutes=10)
    lots = [lot("can wait", 200, due=9), lot("due", 70, ref="white")]
    found = ends(factory, lots, sequence(factory, lots).sequence)
    assert found == {"due": 12 + 70, "can wait": 82 + 12 + 200}


def test_a_rush_order_that_the_loaded_carts_keep_from_its_day_still_follows_them():
    lots = [lot("due", 160), lot("rush", 20, MON)]
    runs, _ = resumed(in_a_row(lots[0]), 0, lots, 0)
    assert runs == [("due", 1, 100), ("rush", 101, 120), ("due", 121, 180)]


@pytest.mark.parametrize(
    ("dark", "due"), [(60, 1), (200, 5), (200, None)], ids=["early anyway", "far off", "undated"]
)
def test_no_minute_is_paid_for_an_order_that_is_safe(dark, due):
    found = ended(lot("dark", dark, due=9), lot("white", 70, ref="white", due=due))
    assert found == {"dark": dark, "white": dark + 4 + 70}


def test_the_week_is_not_overrun_to_end_an_order_early():
    found = ended(lot("can wait", 220, due=9), lot("due", 74, ref="white"))
    assert found == {"can wait": 220, "due": 298}


def test_what_is_due_now_goes_before_a_priority_and_then_what_is_due_soonest():
    lots = [
        lot("far", 70, due=6),
        lot("next", 70, due=2),
        lot("now", 70),
        lot("rush", 70, due=6, priority=2),
    ]
    found = ended(*lots)
    assert found["now"] == 70 and found["far"] == 280


def test_what_can_still_be_on_time_goes_before_what_is_late_in_any_case():
    lots = [lot("next", 70, due=2), lot("overdue", 70, due=0), lot("goes on", 50), lot("due", 80)]
    found = sequence(FACTORY, lots, next_week=[lot("goes on", 9)]).sequence
    assert ends(FACTORY, lots, found) == {"due": 80, "overdue": 150, "goes on": 200, "next": 270}


def test_orders_on_other_moulds_go_by_their_due_weeks_at_no_cost():
    sizes = {"3": (42, 43), "2": (44, 45), "1": (46, 47)}
    lots = [lot(it, 70, size=size, due=int(it)) for it in sizes for size in sizes[it]]
    found = sequence(FACTORY, lots).sequence
    assert (ends(FACTORY, lots, found), minutes(found)) == ({"1": 88, "2": 176, "3": 264}, 264)


def test_after_a_stop_a_due_order_that_would_end_last_follows_the_loaded_carts():
    lots = [lot("can wait", 200, due=3), lot("due", 40)]
    runs, left = resumed(in_a_row(*lots), 0, lots, 50)
    assert (runs, left) == ([("can wait", 1, 100), ("due", 101, 140), ("can wait", 141, 240)], {})


def test_a_new_order_of_another_colour_gets_the_room_for_a_second_switch():
    dark, white = lot("can wait", 300, due=9), lot("due", 30, ref="white")
    old = in_a_row(dark)
    found = resume_from(FACTORY, old.runs, old.changes, [dark, white])[0].sequence
    assert ends(FACTORY, found.runs, found) == {
        "due": 100 + 4 + 30,
        "can wait": pytest.approx(300, abs=3),
    }
