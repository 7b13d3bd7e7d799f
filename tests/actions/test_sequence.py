from datetime import datetime

from pytest import approx, mark

from tests.actions.clicks import at, in_shifts
from tests.memory_book import MemoryBook
from tests.tiny import OAK_40, OAK_41, factory, inputs, order


def picked(*rows, **others):
    return MemoryBook.of(inputs(picked=rows, **others))


def test_laps_shows_stretches_within_carts_and_the_stop_between_them():
    """42 follows 41 after the first cart: a stop of 2 minutes and a change of 8."""
    mounted = factory(mounted={1: OAK_40, 2: OAK_41})
    book = picked(order("A", None, {40: 20, 41: 10, 42: 4}), made_in=mounted)
    book.click("sequence")
    rows = [r for r in book.table("Laps", "Cart") if r["Cart"] != "Made"]
    assert [(r["Cart"], r["Laps"], (r["P2"] or "").split("\n")[:2]) for r in rows] == [
        ("Start", None, ["Keep", "Oak 41"]),
        (1, 10, ["boot", "41"]),
        ("Stop\n10 min", None, ["Mount", "Oak 42"]),
        (2, 4, ["boot", "42"]),
        (2, 6, [""]),
    ]
    assert book.measures()["Total Hours"] == approx(0.5)
    assert book.table("Sequence", "Order")[0]["Finishes"] == datetime(2027, 1, 4, 6, 30)
    assert book.table("Changes", "After Lap")[-1]["Comes Off"] == "Oak 41"


@mark.parametrize("size", [40, 41, 42, 43])
def test_the_week_ends_on_a_mould_that_the_plan_needs_next(size):
    this_week = order("A", 1, dict.fromkeys(range(40, 44), 20))
    book = MemoryBook.of(inputs(this_week, order("B", 3, {size: 30}, gas_week=2)))
    book.click("sequence")
    assert f"Oak {size}" not in [it["Comes Off"] for it in book.table("Changes", "After Lap")]


def test_an_overrun_is_said():
    outcome = picked(order("A", None, 150)).click("sequence")
    assert outcome.summary[0].endswith("overruns the week's 2 h by 0.50 h")
    assert "overruns" in outcome.problems[0].text


def test_a_missing_or_old_plan_is_made_first():
    book = MemoryBook.of(inputs(order("A", 1, 30), picked=(order("B", None, 5),)))
    assert "was missing" in " ".join(book.click("sequence").summary)
    assert "planned first" not in " ".join(book.click("sequence").summary)
    book.edit("Lot-Sizing", "Orders", "A", {40: 40})
    assert "older than the inputs" in " ".join(book.click("sequence").summary)
    assert (book.measures()["Source"], book.measures()["Pairs"]) == ("Plan", 40)
    book.click("sequence", source="scheduling")
    assert (book.measures()["Source"], book.measures()["Pairs"]) == ("Scheduling", 5)


def test_a_plan_edited_by_hand_is_not_sequenced_as_it_stands():
    book = MemoryBook.of(inputs(order("A", 1, 30)))
    book.click("plan")
    book.edit("Plan", "Order", "A", {40: 29})
    book.click("sequence")
    assert book.measures()["Pairs"] == 30


def test_a_fault_on_scheduling_does_not_stop_the_plans_sequence():
    book = MemoryBook.of(inputs(order("A", 1, 30), picked=(order("B", None, 5, "unknown"),)))
    assert [problem.sheet for problem in book.click("sequence").problems] == ["Scheduling"]
    assert book.try_click("sequence", source="scheduling").faults
    assert book.try_click("check").faults


def test_fill_keeps_the_sequence_in_the_book_and_can_be_clicked_again():
    book = picked(order("A", None, {40: 10, 41: 4}), forecast={"boot": {41: 99}})
    book.click("sequence")
    runs = book.table("Runs", "Position")
    for _ in range(2):
        book.click("fill")
        said = book.measures()
        assert (said["Use Before Fill"], said["Use"], said["Stock Pairs"]) == (0.7, 1, 6)
        assert [run for run in book.table("Runs", "Position") if run["Order"] != "STOCK"] == runs


def test_fill_with_no_forecast_says_what_to_do():
    (fault,) = picked(order("A", None, 10)).try_click("fill").faults
    assert fault.sheet == "Forecast"


def test_the_sheet_says_what_binds():
    book = picked(order("A", None, {40: 30, 41: 5}))
    book.click("sequence")
    assert book.table("Sequence", "What Binds") == [
        {"What Binds": "Oak 40 has one mould and 30 pairs, so no sequence is shorter than 30 laps."}
    ]


def test_the_message_names_the_orders_at_risk_as_the_sheet_does_once_they_are_sequenced():
    book = in_shifts(order("1", 1, 150, run_first=1), order("2", 1, 150), order("3", 9, 60))
    for job, options in ("sequence", {}), ("progress", {"cart": 2, "at": at(0, 6, 30)}):
        said = book.click(job, **options).summary
        title, text = (row[0] for row in book.sheets["Weeks"][1:3])
        assert "Under 90 % sure: 2" in text
        assert f"{title}. {text}".replace("\n", " ") in said


def test_a_keep_with_no_work_is_told_with_its_cell_however_the_position_is_typed():
    book = picked(order("A", None, 20), made_in=factory(mounted={1: OAK_40, 2: OAK_41}))
    book.sheets["Mounted"] = [["Position", "Family", "Size", "Keep"], ["P2", "Oak", 41, "yes"]]
    told = [it for it in book.click("sequence").problems if it.sheet == "Mounted"]
    assert [it.cell for it in told] == ["D2"]


def test_a_keep_with_no_mould_is_told_with_its_cell():
    book = picked(order("A", None, 20))
    book.sheets["Mounted"] = [["Position", "Family", "Size", "Keep"], [2, None, None, "yes"]]
    assert [it.cell for it in book.click("check").problems if it.sheet == "Mounted"] == ["D2"]


def test_fill_still_says_what_cannot_run_first():
    rows = order("A", 1, 20), order("B", 3, 20, run_first=1, gas_week=2)
    book = MemoryBook.of(inputs(*rows, forecast={"boot": {41: 9}}))
    assert any("B is to run first" in it.text for it in book.click("fill").problems)


def test_a_machine_that_has_made_its_carts_early_is_given_next_weeks_work():
    """The 36 carts take 360 minutes, and are made in 300. A lap is a minute."""
    book = in_shifts(order("1", 1, 360), order("2", 2, 100))
    book.click("sequence")
    book.click("progress", cart=36, at=at(2, 7))
    assert [(it["Week"], it["Pairs"]) for it in book.table("Plan", "Week")] == [(1, 60), (2, 40)]
    assert book.measures()["Pairs"] == 60
