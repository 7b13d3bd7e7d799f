"""Pairs and uppers are counted once, whatever is told first. A mould makes a pair a minute."""

from collections import Counter
from datetime import date

import pytest

from amf_xl.domain.orders import Batch
from amf_xl.sheets.problems import Kind
from tests.actions.clicks import as_planned, at, csv_file, in_shifts, now, pairs
from tests.tiny import MONDAY, order

A = ("A", "boot", 40)
ORDERS, STOCK = ["Order", "Ref", "Due Week", "Size", "Pairs", "Delivered"], ["Upper", 40]
BOUGHT = ["Purchase", "Upper", "Week", 40]


def week(ordered=200, stock=250, due=None):
    """With `due`, a purchase of 70 is due then."""
    book = in_shifts(order("A", 2, ordered), pooled=True, upper_stock={"U": {40: stock}})
    if due:
        book.sheets["Purchases"] = [BOUGHT, ["P1", "U", due, 70]]
    book.click("sequence")
    return book


def on_hand(book):
    return as_planned(book)[1]["U", 40]


def state(book):
    """Return the sheets' own stock and purchases."""
    return now(book).upper_stock.get("U", {}).get(40, 0), [it.name for it in now(book).purchases]


def asked(book, job, **options):
    before, outcome = now(book), book.try_click(job, **options)
    assert (len(outcome.faults), now(book)) == (1, before)
    return outcome.question.key


@pytest.mark.parametrize(("delivered", "carts", "made"), [(120, None, 360), (120, 5, 120)])
def test_delivered_pairs_are_part_of_those_made(tmp_path, delivered, carts, made):
    book = week(500, 600)
    book.click(
        "plan", orders_file=csv_file(tmp_path, "o", ORDERS, ["A", "boot", 2, 40, 500, delivered])
    )
    assert [(row["Week"], row[40]) for row in book.table("Plan", "Week")] == [(1, 240), (2, 140)]
    assert on_hand(book) == 600 - delivered
    book.click("close", cart=carts)
    assert (pairs(now(book).produced)[A], on_hand(book)) == (made, 600 - made)


def test_pairs_marked_delivered_before_the_sequence_are_not_taken_for_its_own():
    book = in_shifts(order("A", 2, 500))
    book.edit("Lot-Sizing", "Orders", "A", {"Delivered": 100})
    book.click("sequence")
    book.click("close")
    assert as_planned(book)[0] == {A: 40}


def test_a_count_at_the_close_holds_the_purchase_already(tmp_path):
    book = week(stock=0, due=date(2027, 1, 5))
    book.click("close", stock_file=csv_file(tmp_path, "s", STOCK, ["U", 70]))
    assert state(book) == (70, [])


def test_a_fresh_count_that_equals_the_old_figure_is_not_reduced(tmp_path):
    book = week()
    book.click("close", stock_file=csv_file(tmp_path, "s", STOCK, ["U", 250]))
    assert state(book) == (250, [])


@pytest.mark.parametrize(
    "steps", ["count close", "progress count close", "close count", "count progress close"]
)
def test_only_the_pairs_made_after_a_count_come_off_it(tmp_path, steps):
    book, file = week(), csv_file(tmp_path, "s", STOCK, ["U", 105])
    for step in steps.split():
        if step == "count":  # after 150 of the 200
            book.click("import", stock_file=file, at=at(1, 6, 30))
        else:
            book.click(step, cart=5 if step == "progress" else None)
    assert state(book) == (55, [])


def test_a_count_in_midweek_does_not_make_the_plan_buy_the_uppers_of_pairs_that_are_made(tmp_path):
    book = week(stock=200)
    book.click("plan", stock_file=csv_file(tmp_path, "s", STOCK, ["U", 80]), clock=at(0, 9))
    assert (book.table("To Buy", "Upper"), book.finishes()) == ([], {"A": 1})


@pytest.mark.parametrize("together", [True, False])
def test_a_purchase_that_the_erp_lists_as_open_stays_a_purchase(tmp_path, together):
    book, file = (
        week(due=date(2027, 1, 5)),
        csv_file(tmp_path, "p", BOUGHT, ["P1", "U", "2027-01-05", 70]),
    )
    book.click("close", purchases_file=file if together else None)
    outcome = book.click("plan", purchases_file=None if together else file)
    assert state(book) == (50, ["P1"])
    assert any((it.kind, it.sheet) == (Kind.OUT_OF_DATE, "Purchases") for it in outcome.problems)
    book.click("sequence")
    book.click("close")
    assert state(book) == (50, ["P1"])


def test_a_purchase_that_has_left_the_erps_list_has_come_unless_it_may_have_a_new_name(tmp_path):
    book, file = week(due=date(2027, 1, 5)), csv_file(tmp_path, "p", BOUGHT, ["P2", "U", 5, 70])
    assert asked(book, "close", purchases_file=file) == "came-P1"
    book.sheets["Purchases"].append(["P2", "U", 5, 70])
    book.click("close", purchases_file=file)
    assert state(book) == (120, ["P2"])


def test_a_count_too_small_to_hold_a_purchase_is_asked_of(tmp_path):
    book, file = week(due=1), csv_file(tmp_path, "s", STOCK, ["U", 50])
    assert asked(book, "close", stock_file=file) == "came-P1"
    book.click("close", stock_file=file, answers={"came-P1": False})
    assert state(book) == (50, ["P1"])


def test_an_older_count_does_not_replace_a_newer_unasked(tmp_path):
    book, file = week(), csv_file(tmp_path, "s", STOCK, ["U", 105])
    book.click("import", stock_file=file, at=at(1, 6, 30))
    assert asked(book, "import", stock_file=file, at=at(0, 7)) == "older"


def test_a_count_imported_after_an_early_close_is_true_by_the_clock(tmp_path):
    book = week(360, 400)
    book.click("close", clock=at(2, 7))
    book.click("import", stock_file=csv_file(tmp_path, "s", STOCK, ["U", 95]), clock=at(2, 7))
    assert state(book) == (35, [])


def test_a_count_of_next_year_is_a_fault():
    book = week()
    book.edit("Upper Stock", "Upper", "U", {"Counted": at(365, 9)})
    assert [(it.cell, it.kind) for it in book.try_click("check").faults] == [
        ("C2", Kind.OUT_OF_RANGE)
    ]


def test_a_file_of_pairs_is_booked_once_and_no_faster_than_their_mould_makes_them(tmp_path):
    book, header = week(), ["Order", "Ref", "Size", "Pairs"]
    outcome = book.try_click("close", made_file=csv_file(tmp_path, "m", header, [*A, 460]))
    assert [fault.kind for fault in outcome.faults] == [Kind.OUT_OF_RANGE]
    book.click("progress", made_file=(file := csv_file(tmp_path, "m", header, [*A, 50])))
    assert asked(book, "progress", made_file=file) == "again"


def test_more_pairs_delivered_than_the_carts_hold_are_asked_of(tmp_path):
    book = week()
    book.click("import", orders_file=csv_file(tmp_path, "o", ORDERS, ["A", "boot", 2, 40, 200, 90]))
    assert asked(book, "progress", cart=3) == "apart"


def test_an_order_that_got_another_number_in_midweek_is_not_made_twice():
    book = week()
    book.edit("Lot-Sizing", "Orders", "A", {"Orders": "A1"})
    assert asked(book, "close") == "same-A1"
    book.click("close", answers={"same-A1": True})
    assert as_planned(book)[0] == {}


def test_the_pairs_of_a_deleted_call_off_do_not_fill_the_next_unasked():
    book = in_shifts(order("A", 1, 360), order("A", 3, 300))
    book.click("sequence")
    book.click("close")
    del book.sheets["Lot-Sizing"][1]
    assert asked(book, "plan") == "left-A"
    book.delete("Produced", "Order", "A")
    book.click("plan")
    assert book.finishes() == {"A": 2}


@pytest.mark.parametrize(("is_in", "left"), [(True, 55), (False, 125)])
def test_a_purchase_that_may_be_in_a_count_is_asked_of(tmp_path, is_in, left):
    book = week(due=1)
    book.click("import", stock_file=csv_file(tmp_path, "s", STOCK, ["U", 105]), at=at(1, 6, 30))
    assert asked(book, "close") == "counted-P1"
    book.click("close", answers={"counted-P1": is_in})
    assert state(book) == (left, [])


def test_the_button_asks_which_purchases_came():
    book = week(due=1)
    assert asked(book, "close", asks=True) == "cart"
    assert asked(book, "close", asks=True, cart=20) == "came-P1"
    book.click("close", asks=True, cart=20, answers={"came-P1": False})
    assert state(book) == (50, ["P1"])


@pytest.mark.parametrize(("is_after", "left"), [(False, 70), (True, 270)])
def test_a_figure_typed_with_no_moment_is_asked_of(is_after, left):
    book = week()
    book.edit("Upper Stock", "Upper", "U", {40: 270})
    book.click("plan")
    assert asked(book, "close") == "counted"
    book.click("close", answers={"counted": is_after})
    assert state(book) == (left, [])


def test_a_figure_typed_with_its_moment_needs_no_question_unless_that_is_a_whole_day():
    book = week()
    book.edit("Upper Stock", "Upper", "U", {40: 135, "Counted": MONDAY})
    assert asked(book, "close") == "after-2027-01-04"
    book.edit("Upper Stock", "Upper", "U", {"Counted": at(0, 18)})
    book.click("close")
    assert state(book) == (55, [])


def test_rejects_typed_after_the_close_take_their_uppers_once():
    book = week()
    book.click("close")
    book.sheets["Rejects"] = [["Week", "Order", "Ref", 40], [1, "A", "boot", 8]]
    book.edit("Produced", "Order", "A", {40: 197})  # three of them were booked as good
    assert on_hand(book) == 45
    book.click("sequence")
    book.click("close")
    assert (state(book), pairs(now(book).produced)[A]) == ((42, []), 200)


def test_a_shipped_order_that_is_deleted_gives_no_uppers_back():
    book = week()
    book.click("close")
    book.delete("Produced", "Order", "A")
    book.delete("Lot-Sizing", "Orders", "A")
    assert on_hand(book) == 50


@pytest.mark.parametrize(("are_among", "made"), [(True, 200), (False, 290)])
def test_pairs_typed_on_produced_before_the_booking_are_asked_of(are_among, made):
    book = week(stock=300)
    book.sheets["Produced"] = [["Week", "Order", "Ref", 40], [1, "A", "boot", 90]]
    assert asked(book, "close") == "typed"
    book.click("close", answers={"typed": are_among})
    assert (pairs(now(book).produced)[A], on_hand(book)) == (made, 300 - made)


def test_a_file_of_pairs_made_replaces_the_carts(tmp_path):
    book = week()
    file = csv_file(tmp_path, "m", ["Order", "Ref", "Size", "Pairs", "Rejected"], [*A, 96, 7])
    book.click("progress", cart=10, at=at(0, 8), made_file=file)
    after, (worked,) = now(book), now(book).history
    assert (after.produced, after.rejects) == tuple(
        (Batch(1, "A", "boot", {40: n}),) for n in (96, 7)
    )
    assert (state(book)[0], book.measures()["Pairs"]) == (147, 104)
    assert (worked.hours, worked.rated_hours, worked.measured) == (2, 1.6, True)
    assert (worked.pairs, worked.rejected, worked.planned_pairs) == (96, 7, 120)


def test_a_file_of_pairs_for_an_unknown_order_is_refused(tmp_path):
    file = csv_file(tmp_path, "m", ["Order", "Ref", "Size", "Pairs"], ["B", "boot", 40, 5])
    assert [it.kind for it in week().try_click("close", made_file=file).faults] == [
        Kind.UNKNOWN_NAME
    ]


@pytest.mark.parametrize(
    ("options", "hours", "measured"),
    [({}, 200 / 60, False), ({"at": at(2, 7)}, 5, True), ({"cart": 12}, 6, True)],
)
def test_history_says_how_long_the_week_took(options, hours, measured):
    book = week()
    book.click("close", **options)
    (worked,) = now(book).history
    assert (worked.hours, worked.measured) == (pytest.approx(hours, abs=1e-4), measured)


def test_the_booking_sheet_takes_a_skipped_cart_pairs_short_and_rejects():
    book = week()
    book.click("propose", cart=5, at=at(0, 7))
    book.edit("Booking", "Cart", 2, {"Made": "no"})
    book.edit("Booking", "Cart", 6, {"Made": "yes"})
    book.edit("Booking", "Order", "A", {"Pairs Short": 51, "Pairs Rejected": 4})
    assert [it.cell for it in book.try_click("progress").faults] == ["J6"]
    book.edit("Booking", "Order", "A", {"Pairs Short": 3})
    assert book.click("progress").problems == ()
    assert (pairs(now(book).produced), pairs(now(book).rejects)) == ({A: 47}, {A: 4})
    assert (now(book).factory.settings.now, book.measures()["Pairs"]) == (at(0, 7), 153)
    book.click("close")
    assert (pairs(now(book).produced), state(book)[0]) == ({A: 200}, 46)


def test_an_order_a_few_pairs_short_can_be_closed_as_it_is():
    book = week(203)
    book.click("close", cart=20, at=at(1, 7, 20))
    book.edit("Lot-Sizing", "Orders", "A", {"Close Short": "yes"})
    book.click("plan")
    (row,) = book.table("Order Status", "Order")
    assert (row["Status"], row["Produced"], row["Finish Date"]) == ("Done", 200, date(2027, 1, 5))


def test_a_finished_order_keeps_its_day_and_its_first_due_date_after_its_row_is_gone():
    book = in_shifts(order("A", 1, 200, due_date=MONDAY), order("B", 3, 300))
    book.click("sequence")
    book.click("close")
    book.click("plan")
    done = book.table("Order Status", "Order")[-1]
    assert (done["Order"], done["Finish Date"], done["Days Late"]) == ("A", date(2027, 1, 5), 1)
    book.edit("Lot-Sizing", "Orders", "A", {"Weeks": 2})
    book.click("plan")
    book.delete("Lot-Sizing", "Orders", "A")
    book.click("plan")
    (closed,) = book.table("Review", "Week")
    assert (closed["Orders Due"], closed["On Time"]) == (1, 0)


def test_an_overdue_purchase_keeps_its_date_and_its_warning_when_imported(tmp_path):
    book = week()
    book.click(
        "check", purchases_file=csv_file(tmp_path, "p", BOUGHT, ["P1", "U", "2026-10-05", 70])
    )
    assert book.table("Purchases", "Purchase")[0]["Week"] == date(2026, 10, 5)
    assert "overdue" in book.click("plan").problems[0].text


def test_a_stock_with_a_row_for_each_size_is_counted_size_by_size():
    book = in_shifts(order("A", 1, {40: 200, 41: 200}), pooled=True)
    book.sheets["Upper Stock"] = [
        ["Upper", "Size", "Pairs", "Counted"],
        ["U", 40, 300],
        ["U", 41, 300],
    ]
    book.click("sequence")
    book.sheets["Upper Stock"][2][2:] = [170, at(0, 8)]
    book.click("close")
    assert as_planned(book)[1] == Counter({("U", 40): 100, ("U", 41): 90})


@pytest.mark.parametrize(
    ("answers", "made"), [({}, 200), ({"away": True}, 200), ({"away": False}, 120)]
)
def test_the_pairs_of_a_position_that_was_out_are_asked_about(answers, made):
    book = in_shifts(order("A", 2, 200))
    book.click("sequence")
    (position,) = {run["Position"] for run in book.table("Runs", "Position")}
    book.sheets["Downtime"] = [["From", "To", "Position"], [at(1, 6), at(1, 8), position]]
    assert asked(book, "close", asks=True, cart=20) == "away"
    warned = [it for it in book.click("close", answers=answers).problems if "--no away" in it.mend]
    assert (pairs(now(book).produced)[A], len(warned)) == (made, not answers)


def test_rejects_that_are_typed_after_the_booking_are_learned():
    book = week()
    book.click("close")
    assert now(book).factory.reject_rate == 0
    book.sheets["Rejects"] = [["Week", "Order", "Ref", 40], [1, "A", "boot", 10]]
    assert now(book).factory.reject_rate == round(10 / 210, 3)


def test_keep_is_cleared_when_its_mould_came_off_in_the_carts_booked():
    book = in_shifts(order("A", 2, {41: 100, 42: 100}))
    book.sheets["Mounted"] = [["Position", "Family", "Size", "Keep"], [1, "Oak", 40, None]]
    book.click("sequence")
    book.edit("Mounted", "Position", 1, {"Keep": "yes"})
    problems = book.click("progress", cart=2).problems
    assert now(book).factory.kept == frozenset()
    assert [it.cell for it in problems if "Keep is cleared" in it.text] == ["D2"]
