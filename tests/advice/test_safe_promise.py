"""The tiny factory makes 120 pairs of one size in a week, on its Monday and Tuesday."""

from dataclasses import replace
from datetime import date

import pytest

from amf_xl.advice.quote import Promise
from amf_xl.advice.safe_promise import quotes
from amf_xl.advice.trials import Trials
from amf_xl.domain.history import Worked
from amf_xl.domain.orders import Purchase
from amf_xl.domain.progress import Deadline
from tests.memory_book import MemoryBook
from tests.results.results import pooled
from tests.tiny import MONDAY, factory, inputs, order

UNSTEADY = tuple(Worked(-n, 2, 2 * pace) for n, pace in enumerate([0.8, 1.1, 0.85, 1.15] * 2))


def asked(*rows, made_in=None, **more):
    """Return the book once Promise has been clicked, and the answers."""
    made_in = (made_in or factory()).with_settings(efficiency=1)
    book = MemoryBook.of(inputs(*rows, made_in=made_in, history=UNSTEADY, **more))
    book.click("promise")
    return book, book.table("Promise", "Order")


def chances(book):
    book.click("plan")
    return [row["Chance"] for row in book.table("Order Status", "Order") if row["Order"] == "new"]


@pytest.mark.parametrize("typed", ["Safe Week", "Safe Date"])
def test_an_order_that_only_just_fits_is_safe_a_week_later_and_stays_so_once_typed_in(typed):
    book, (told,) = asked(order("old", 1, 60), order("new", None, 55))
    assert (told["Earliest Week"], told["Safe Week"]) == (1, 2)
    assert 0.3 < told["Chance"] < 0.7 and told["Safe Date"] == date(2027, 1, 11)
    assert book.headline("Promise") == "new can be promised for week 2, by Monday 11 January"
    book.edit("Lot-Sizing", "Orders", "new", {"Weeks": told[typed]})
    assert chances(book)[0] >= 0.9


def test_nothing_is_added_where_the_earliest_is_safe():
    _, (told,) = asked(order("new", None, 20))
    assert (told["Safe Week"], told["Safe Date"]) == (1, MONDAY) == (1, told["Finish Date"])


def test_a_week_that_is_safe_only_by_delaying_another_order_is_passed_over():
    """Two weeks are full with the overdue order, which the enquiry would go before."""
    book = inputs(order("old", 0, 240), order("new", None, 20, priority=99))
    (quote,) = quotes(Trials(book, (), Deadline.after(600)), [Promise(1, 1)])
    assert quote.week == 3


def test_a_higher_service_level_allows_a_purchase_more_time():
    def safe_week(level):
        made_in, bought = pooled(factory(service_level=level)), (Purchase("P", "U", 2, {40: 20}),)
        return asked(order("new", None, 20), made_in=made_in, purchases=bought)[1][0]["Safe Week"]

    assert [safe_week(level) for level in (0.7, 0.85, 0.93)] == [3, 4, 5]


def test_each_part_delivery_has_its_own_date():
    _, told = asked(order("new", None, 40), order("new", None, 85))
    assert [row["Safe Week"] for row in told] == [1, 2]


def test_an_order_of_several_weeks_is_offered_in_parts():
    _, (told,) = asked(order("new", None, 300))
    parts = [int(line.split()[0]) for line in told["Part Deliveries"].splitlines()]
    assert len(parts) > 1 and sum(parts) == 300


def test_the_pairs_by_a_day_hold_when_the_row_is_split():
    wanted = {"wanted_week": 1, "wanted_date": MONDAY}
    book, (told,) = asked(order("new", None, {40: 150, 41: 75}, **wanted))
    some = told["Pairs By Then"]
    assert 55 <= some <= 75  # of the 60 + 30 that Monday's 60 laps make at the rated pace
    small, large = some // 3, some - some // 3
    assert told["Part Deliveries"].startswith(f"{some} pairs by then (40: {large}, 41: {small}).")
    first = replace(order("new", 1, {40: large, 41: small}), due_date=MONDAY)
    rest = order("new", told["Safe Week"], {40: 150 - large, 41: 75 - small})
    book.sheets["Lot-Sizing"] = MemoryBook.of(inputs(first, rest)).sheets["Lot-Sizing"]
    assert min(chances(book)) >= 0.9


def test_the_pairs_by_a_day_do_not_depend_on_how_many_more_are_wanted():
    _, (told,) = asked(order("new", None, 1200, wanted_week=1, wanted_date=MONDAY))
    assert 33 <= told["Pairs By Then"] <= 45  # of Monday's 60 at the rated pace


@pytest.mark.parametrize(("week", "pairs"), [(1, 10), (9, 30)])
def test_the_pairs_by_a_day_are_those_that_have_uppers(week, pairs):
    pool = {"upper_stock": {"U": {41: 10}}, "purchases": (Purchase("P", "U", 3, {40: 20}),)}
    row = order("new", None, {40: 20, 41: 10}, wanted_week=week)
    _, (told,) = asked(row, made_in=pooled(factory()), **pool)
    assert told["Pairs By Then"] == pairs


def test_an_enquiry_with_run_first_gets_its_own_date_and_a_warning():
    book = MemoryBook.of(inputs(order("old", 1, 110), order("new", None, 30, run_first=1)))
    problems = book.click("promise").problems
    (told,) = book.table("Promise", "Order")
    assert (told["Earliest Week"], told["Safe Date"]) == (1, MONDAY)
    said = "new is to run first, which makes these orders late, or later: old."
    assert said in [it.text for it in problems]
