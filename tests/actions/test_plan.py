from datetime import date

from amf_xl.domain.orders import STOCK, Batch
from tests.memory_book import MemoryBook
from tests.results.results import pooled
from tests.tiny import factory, inputs, order


def two_full_weeks():
    """Size 40 has one mould, and so makes 120 pairs a week at the most."""
    book = MemoryBook.of(inputs(order("A", 1, 110), order("B", 3, 110)))
    book.click("plan")
    assert book.finishes() == {"A": 1, "B": 2}
    return book


def test_the_headline_counts_late_and_incomplete_orders():
    book = MemoryBook.of(inputs(order("A", 1, 200), order("B", 9, {41: 5, 49: 3})))
    assert book.click("plan").summary[0] == "1 of 2 orders late, 1 incomplete"
    late, incomplete = book.table("Order Status", "Order")
    assert (late["Status"], late["Weeks Late"], incomplete["Status"]) == ("Late", 1, "Incomplete")
    assert late["Finish Date"] == date(2027, 1, 12)
    assert "Oak 40" in late["Why"]
    assert [(r["Order"], r["Size"], r["Pairs"]) for r in book.table("Left Out", "Order")] == [
        ("B", 49, 3)
    ]


def test_weeks_accounts_for_every_pair():
    made = (Batch(0, "A", "boot", {40: 10, 41: 4}), Batch(0, STOCK, "boot", {40: 6}))
    book = MemoryBook.of(inputs(order("A", 2, {40: 50, 49: 3}), order("Q", None, 7), produced=made))
    book.click("plan")
    counts = [row["Count"] for row in book.table("Weeks", "Every Pair")]
    assert counts == [53, 10, 40, 3, 7, 6, 4]
    weeks = book.table("Weeks", "Week")
    assert [(w["Demand"], w["Pairs"], w["Stock"]) for w in weeks] == [(0, 40, 40), (40, 0, 0)]


def test_needs_and_mould_load():
    book = MemoryBook.of(inputs(order("A", 1, 60), order("B", 1, {41: 30}, "nurse")))
    book.click("plan")
    assert {(r["Need"], r["Item"]): r["Week 1"] for r in book.table("Needs", "Need")} == {
        ("Midsole shots", "Black"): 60,
        ("Midsole shots", "White"): 30,
        ("Outsole shots", "Black"): 60,
        ("Placed outsoles", "Oak"): 30,
        ("Uppers", "boot"): 60,
        ("Uppers", "nurse"): 30,
    }
    loads = [(r["Mould"], round(r["Week 1"], 6)) for r in book.table("Mould Load", "Mould")]
    assert loads == [("Oak 40", 0.5), ("Oak 41", 0.25)]


def test_with_no_edit_nothing_moves():
    book = two_full_weeks()
    plan = book.sheets["Plan"]
    book.click("plan", seed=7)
    assert book.sheets["Plan"] == plan
    assert book.headline("What If") == "No order moved; none became late"


def test_what_if_lists_what_an_edit_moved():
    book = two_full_weeks()
    book.edit("Lot-Sizing", "Orders", "rush", {"Weeks": 2, "Items": "boot", 40: 110})
    book.click("plan")
    rows = book.table("What If", "Order")
    assert {r["Order"]: (r["Finish Week Before"], r["Finish Week After"]) for r in rows} == {
        "B": (2, 3),
        "rush": (None, 2),
    }


def test_a_result_older_than_its_inputs_is_marked_until_the_edit_is_undone():
    book = two_full_weeks()
    book.edit("Lot-Sizing", "Orders", "B", {40: 111})
    assert "Older than the inputs: Weeks, Order Status" in str(book.click("check").problems[0])
    assert "OUT OF DATE" in book.sheets["Plan"][0][0]
    book.edit("Lot-Sizing", "Orders", "B", {40: 110.0})
    assert book.click("check").problems == ()
    assert "OUT OF DATE" not in book.sheets["Plan"][0][0]


def test_a_fault_leaves_the_last_results_as_they_were():
    book = two_full_weeks()
    book.edit("Lot-Sizing", "Orders", "B", {"Items": "bot"})
    before = {name: rows for name, rows in book.sheets.items() if name != "Problems"}
    outcome = book.try_click("plan")
    assert [(p.sheet, p.cell) for p in outcome.faults] == [("Lot-Sizing", "C3")]
    assert [page.name for page in outcome.update.pages] == ["Problems"] == [outcome.update.show]
    assert {name: book.sheets[name] for name in before} == before


def test_the_planners_own_sheet_with_a_results_name_is_kept():
    book = MemoryBook.of(inputs(order("A", 1, 10)))
    book.sheets |= {"plan": [["mine"]], "Problems": [["mine too"]]}
    book.click("plan")
    book.click("sequence")
    assert (book.sheets["plan"], book.sheets["Problems"]) == ([["mine"]], [["mine too"]])
    assert [name for name in book.sheets if "AMF" in name] == ["Plan AMF", "Problems AMF"]
    assert book.measures()["Pairs"] == 10


def test_a_pin_that_cannot_hold_is_reported_at_its_cell():
    book = MemoryBook.of(inputs(order("A", 5, 10, gas_week=3, plan_week=2)))
    (problem,) = book.try_click("plan").problems
    headers = book.sheets["Lot-Sizing"][0]
    assert (problem.sheet, problem.cell) == (
        "Lot-Sizing",
        f"{'ABCDEFGHIJ'[headers.index('Plan Week')]}2",
    )


def test_a_promise_leaves_the_plan_and_holds_when_it_is_accepted():
    book = two_full_weeks()
    book.edit("Lot-Sizing", "Orders", "Q", {"Items": "boot", 40: 110})
    plan = book.sheets["Plan"]
    book.click("promise")
    (promise,) = book.table("Promise", "Order")
    assert (promise["Earliest Week"], book.sheets["Plan"]) == (2, plan)
    book.edit("Lot-Sizing", "Orders", "Q", {"Weeks": 2})
    book.click("plan")
    assert book.late() == set()


def test_compare_shows_the_other_workbook_as_after():
    book = two_full_weeks()
    closed = inputs(order("A", 1, 110), order("B", 3, 110), made_in=factory(calendar={2: 0}))
    book.click("compare", other=MemoryBook.of(closed).read())
    (moved,) = book.table("What If", "Order")
    assert (moved["Order"], moved["Finish Week Before"], moved["Finish Week After"]) == ("B", 2, 3)
    assert book.finishes() == {"A": 1, "B": 2}


def test_a_fault_in_the_other_workbook_says_so():
    other = MemoryBook.of(inputs(order("A", 1, 10, "unknown")))
    (fault,) = two_full_weeks().try_click("compare", other=other.read()).faults
    assert fault.sheet == "Other workbook: Lot-Sizing"


def test_mould_advice_names_the_late_order_that_it_cures_and_the_payback():
    made_in = factory(mould_price=600, hour_worth=100)
    book = MemoryBook.of(inputs(order("A", 1, 180), made_in=made_in))
    book.click("moulds")
    first = book.table("Mould Advice", "Moulds Added")[0]
    assert (first["Buy"], first["Late Orders"], first["Late Orders Cured"]) == ("Oak 40", 0, "A")
    # 180 minutes become 90, so two weeks of work save 150, and 600 takes eight weeks.
    assert round(first["Hours Saved"], 6) == 1.5
    assert round(first["Payback Weeks"], 6) == 8


def test_the_sheets_of_a_pool_that_is_given_up_are_emptied():
    book = MemoryBook.of(inputs(order("A", 9, 20), made_in=pooled(factory())))
    book.click("plan")
    assert book.headline("To Buy").startswith("Buy uppers for 20 pairs")
    book.sheets["Articles"] = MemoryBook.of(inputs()).sheets["Articles"]
    assert not book.click("plan").problems and book.headline("To Buy") == "Nothing to buy"
