"""Plan, sequence and close, week after week."""

from collections import Counter
from datetime import date

from amf_xl.domain.orders import Batch
from amf_xl.sheets.problems import Kind
from benchmarks.generate import order_book
from tests.actions.clicks import now, pairs
from tests.memory_book import MemoryBook
from tests.tiny import MONDAY, OAK_40, OAK_41, factory, inputs, order


def run_week(book):
    book.click("plan")
    assert book.late() == set()
    said = book.table("Weeks", "Week")[0]
    book.click("sequence")
    assert (
        book.measures()["Total Hours"] <= min(1.03 * said["Hours"], said["Hours Available"]) + 1e-6
    )
    book.click("close")


def run_to_the_end(book):
    for _ in range(12):
        if book.click("plan").summary[0] == "Nothing is left to make":
            return now(book)
        run_week(book)
    raise AssertionError("The orders never end.")


def three_weeks():
    return MemoryBook.of(inputs(order("A", 2, 100), order("B", 3, 100), order("C", 5, 100)))


def test_a_generated_book_is_made_exactly_once_and_on_time():
    start = order_book(14, 4, seed=2, pairs=250, hours_per_day=8, days_per_week=5)
    end = run_to_the_end(MemoryBook.of(start))
    assert pairs(end.produced) == pairs(start.orders)
    due = {row.order: row.due for row in start.orders}
    assert all(batch.week <= due[batch.order] for batch in end.produced)


def test_the_shortfall_of_a_short_week_is_planned_again():
    book = three_weeks()
    run_week(book)
    book.edit("Produced", "Order", "A", {40: 60})
    end = run_to_the_end(book)
    assert pairs(end.produced) == pairs(end.orders)
    assert [(b.week, b.pairs[40]) for b in end.produced if b.order == "A"] == [(1, 60), (2, 40)]


def test_a_cancelled_order_is_made_no_more():
    book = three_weeks()
    run_week(book)
    before = pairs(now(book).produced)
    book.delete("Lot-Sizing", "Orders", "A")
    book.delete("Lot-Sizing", "Orders", "C")
    assert pairs(run_to_the_end(book).produced) == {**before, ("B", "boot", 40): 100}
    of_no_order = sum(count for key, count in before.items() if key[0] != "B")
    assert book.table("Weeks", "Every Pair")[-1]["Count"] == of_no_order >= 100


def test_an_order_that_shrinks_below_what_was_made_is_done_with_a_surplus():
    book = three_weeks()
    run_week(book)
    book.edit("Lot-Sizing", "Orders", "A", {40: 70})
    assert pairs(run_to_the_end(book).produced).total() == 300
    assert [row["Count"] for row in book.table("Weeks", "Every Pair")] == [270, 270, 0, 0, 0, 0, 30]


def test_close_books_the_week_once():
    start = inputs(order("A", 1, {40: 10, 41: 4}), forecast={"boot": {41: 9}})
    book = MemoryBook.of(start)
    book.click("fill")
    book.click("close")
    closed = now(book)
    assert pairs(closed.produced) == pairs(start.orders) + Counter({("STOCK", "boot", 41): 6})
    assert closed.forecast == {"boot": {41: 3}}
    assert set(closed.factory.mounted.values()) == {OAK_40, OAK_41}
    settings = closed.factory.settings
    assert (settings.first_week, settings.first_week_starts) == (2, date(2027, 1, 11))
    assert settings.midsole_in_machine == "Black"
    assert "OUT OF DATE" in book.sheets["Laps"][0][0]
    assert "closed already" in book.click("close").summary[0]
    assert now(book) == closed


def test_an_empty_week_can_be_closed_and_leaves_the_machine_as_it_is():
    made_in = factory(mounted={2: OAK_41}, midsole_in_machine="White")
    book = MemoryBook.of(inputs(order("A", 3, 10, gas_week=1), made_in=made_in))
    assert book.click("sequence").summary[0] == "Week 1: nothing to make"
    book.click("close")
    closed = now(book).factory
    assert (closed.mounted, closed.settings.midsole_in_machine) == ({2: OAK_41}, "White")
    assert (closed.settings.first_week_starts - MONDAY).days == 7


def test_a_week_that_was_never_sequenced_cannot_be_closed():
    (fault,) = three_weeks().try_click("close").faults
    assert "Sequence Next Week" in fault.mend


def test_pairs_that_the_sequence_counted_on_do_not_keep_the_rest_from_being_booked():
    start = inputs(order("A", 1, 100), produced=(Batch(1, "A", "boot", {40: 30}),))
    book = MemoryBook.of(start)
    book.click("sequence")
    book.edit("Lot-Sizing", "Orders", "B", {"Weeks": 4, "Items": "boot", 40: 5})
    assert book.click("close").problems == ()
    assert pairs(now(book).produced) == {("A", "boot", 40): 100}


def test_picked_orders_that_were_booked_are_not_made_again_in_silence():
    book = MemoryBook.of(inputs(order("B", 3, 100), picked=(order("A", None, 20),)))
    book.edit("Scheduling", "Order", "B", {"Ref": "boot", 40: 50})
    assert book.click("sequence", source="scheduling").problems == ()
    assert "Scheduling is left as it is" in book.click("close").summary[-1]
    # The other half of B is still to make.
    (warning,) = book.click("sequence", source="scheduling").problems
    assert (warning.kind, warning.values["orders"]) == (Kind.DUPLICATE, ["A"])


def test_a_week_that_was_passed_by_hand_is_said_to_be_unbooked():
    book = three_weeks()
    book.click("sequence")
    book.edit("Settings", "Setting", "First week", {"Value": 2})
    assert book.click("close").problems[0].kind is Kind.MISSING
    assert now(book).produced == ()


def test_an_order_that_was_finished_late_shows_it_and_no_longer_counts_as_late():
    book = MemoryBook.of(inputs(order("A", 0, 10), order("B", 3, 10, gas_week=1)))
    book.click("sequence")
    book.click("close")
    assert book.click("plan").summary[0] == "0 of 1 order late"
    assert "No longer late" not in book.sheets["What If"][2][0]
    done = book.table("Order Status", "Order")[-1]
    assert (done["Status"], done["Finish Week"], done["Weeks Late"]) == ("Done", 1, 1)
    book.click("plan")
    assert book.sheets["What If"][1][0].startswith("Late orders unchanged at 0.")


def test_a_run_deleted_by_hand_is_said_and_the_stored_sequence_is_booked():
    book = three_weeks()
    book.click("sequence")
    book.sheets["Runs"].pop()
    (warning,) = book.click("close").problems
    assert (warning.kind, warning.sheet) == (Kind.EDITED_BY_HAND, "Runs")
    assert pairs(now(book).produced).total() == book.measures()["Pairs"]


def test_a_close_keeps_the_row_of_a_position_that_is_typed_in_words():
    book = MemoryBook.of(
        inputs(order("A", 1, {41: 50, 42: 50}), made_in=factory(mounted={1: OAK_40}))
    )
    book.sheets["Mounted"][1][0] = "Posto 1"
    book.click("sequence")
    book.click("close")
    mounted = book.table("Mounted", "Position")
    assert [row["Position"] for row in mounted] == ["Posto 1", 2]
    assert {row["Size"] for row in mounted} == {41, 42}


def test_a_fault_on_forecast_does_not_stop_the_close_of_picked_orders():
    book = MemoryBook.of(inputs(picked=(order("A", None, 50),), forecast={"boot": {40: 10}}))
    book.edit("Forecast", "Ref", "boot", {40: "abc"})
    book.click("sequence")
    book.click("close")
    assert [(row["Order"], row[40]) for row in book.table("Produced", "Week")] == [("A", 50)]
