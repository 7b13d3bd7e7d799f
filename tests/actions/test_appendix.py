"""The thesis's own figures, on the demo workbook."""

from collections import Counter
from itertools import pairwise

import pytest
from pytest import approx

from amf_xl.domain.settings import Method
from amf_xl.sheets.inputs.templates.demo import appendix_inputs
from tests.memory_book import MemoryBook


@pytest.fixture
def book():
    return MemoryBook.of(appendix_inputs())


def test_the_heuristic_gives_table_5_4(book):
    book.click("sequence", source="scheduling", method=Method.LPT)
    said = book.measures()
    assert (said["Pairs"], said["Laps"], said["Mould Changes"]) == (7923, 865, 4)
    assert said["Total Hours"] <= 104.47


def test_fill_reaches_the_goal_of_90_per_cent_in_the_same_hours(book):
    book.click("sequence", source="scheduling")
    before = book.measures()
    book.click("fill", source="scheduling")
    after = book.measures()
    assert (round(before["Use"], 2), after["Total Hours"]) == (0.76, before["Total Hours"])
    assert after["Use"] >= 0.9


def test_advised_moulds_give_the_stated_hours(book):
    book.click("moulds", source="scheduling")
    offers = book.table("Mould Advice", "Moulds Added")
    assert all(more["Hours"] <= fewer["Hours"] for fewer, more in pairwise(offers))
    owned = {row["Family"]: row for row in book.table("Moulds", "Family")}
    for mould, copies in Counter(offers[2]["Buy"].split("; ")).items():
        family, size = mould.split()
        book.edit("Moulds", "Family", family, {int(size): (owned[family][int(size)] or 0) + copies})
    book.click("sequence", source="scheduling")
    assert book.measures()["Total Hours"] == approx(offers[2]["Hours"], rel=0.005)
    assert offers[2]["Hours Saved"] > 10


def test_the_rush_order_of_section_5_1_is_on_time_and_moves_no_more_than_afresh(book):
    due = [1] * 4 + [2] * 7 + [3] * 13 + [4] * 7
    for order, week in enumerate(due, 1111501):
        book.edit("Lot-Sizing", "Orders", order, {"Weeks": week})
    book.click("plan")
    before = book.finishes()

    sizes = {39: 100, 40: 200, 41: 300, 42: 350, 43: 300, 44: 150, 45: 100}
    rush = {"Weeks": 3, "Items": "6A51.90-S3", "Gas Week": 2, **sizes}
    book.edit("Lot-Sizing", "Orders", "Rush", rush)
    book.click("plan")
    after = book.finishes()
    assert (after["Rush"], book.late()) == (3, set())
    moved = {order for order, week in after.items() if before.get(order) != week}
    assert {row["Order"] for row in book.table("What If", "Order")} == moved

    book.click("plan", fresh=True)
    assert len(moved) <= sum(before.get(order) != week for order, week in book.finishes().items())


def test_orders_that_make_way_are_not_left_behind_an_empty_week(book):
    book.click("plan")
    book.edit("Lot-Sizing", "Orders", 1111523, {"Weeks": 1})
    book.click("plan")
    assert book.late() == set()
    assert {row["Week"] for row in book.table("Plan", "Week")} == {1, 2, 3, 4}
