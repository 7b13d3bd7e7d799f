"""What a booking says. A lap takes a minute, and a day sixty."""

from collections import Counter

import pytest

from amf_xl.advice.close import Booking
from amf_xl.evaluation.floor import floor_of, pairs_in
from tests.sequencing.days import at, away, lot, out, week
from tests.sequencing.shops import a
from tests.sequencing.test_resume import ON, in_a_row


@pytest.mark.parametrize(
    ("downtime", "minute", "pairs", "names"),
    [
        (out(1, 25), 40, 15, ["P1"]),
        (out(1, 20, 30), 80, 5, ["P1"]),
        (away(a(40), 10, 20), 40, 10, ["A 40"]),
        (out(1, 40), 40, 0, []),
        (out(2, 30), 80, 0, []),
    ],
    ids=["position", "at half pace", "mould", "after the carts", "worked round"],
)
def test_pairs_of_a_position_or_mould_that_was_away_are_doubted(downtime, minute, pairs, names):
    sequence = in_a_row(lot("1", 100), lot("2", 30, size=41))
    floor, carts = floor_of(week(mounted=ON), sequence, from_plan=True), frozenset({1, 2, 3, 4})
    factory, made = week(downtime, mounted=ON), pairs_in(floor, carts)
    booking = Booking(factory, floor, carts, made, Counter(), at(minute), True, False)
    assert booking.made_while_away() == (Counter({("1", "black", 40): pairs}), names)


@pytest.mark.parametrize(("counted", "rejected"), [(False, None), (True, 0)])
def test_carts_booked_as_printed_do_not_say_that_nothing_was_rejected(counted, rejected):
    factory, carts = week(mounted=ON), frozenset({1})
    floor = floor_of(factory, in_a_row(lot("1", 10)), from_plan=True)
    made = pairs_in(floor, carts)
    booking = Booking(factory, floor, carts, made, Counter(), None, False, True, counted)
    assert booking.worked().rejected == rejected
