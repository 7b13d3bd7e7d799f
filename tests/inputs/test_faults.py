"""What is never guessed, and what is past the limits."""

from datetime import datetime, time

import pytest

from amf_xl.sheets.grid import Area, ErrorCell, Unsaved
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.problems import Kind, Level
from amf_xl.sheets.stamp import FORMAT_VERSION, Stamp
from tests.inputs.books import Sheet, clean, faults, told, warnings


def only_fault(book, start, words):
    reading = book.read()
    assert reading.inputs is None
    (fault,) = faults(reading)
    assert fault.startswith(start), fault
    assert words in fault
    assert all(problem.mend for problem in reading.problems if problem.level is Level.FAULT)


@pytest.mark.parametrize(
    ("sheet", "column", "cell", "where", "words"),
    [
        ("Lot-Sizing", 40, -5, "D2", "-5 is negative"),
        ("Lot-Sizing", 40, 2.5, "D2", "not a whole number"),
        ("Lot-Sizing", 40, "2,5", "D2", "not a whole number"),
        ("Lot-Sizing", 40, "ten", "D2", "not a number"),
        ("Lot-Sizing", 40, "10 20", "D2", "not a number"),
        ("Lot-Sizing", 40, "10 cx", "D2", "not a number"),
        ("Lot-Sizing", 40, True, "D2", "TRUE"),
        ("Lot-Sizing", 40, float("nan"), "D2", "#NUM!"),
        ("Lot-Sizing", 40, datetime(1900, 1, 10), "D2", "Format the cell as General"),
        ("Lot-Sizing", 40, 10**9, "D2", "over the limit of 100,000"),
        ("Lot-Sizing", 40, ErrorCell("#N/A"), "D2", "#N/A"),
        ("Lot-Sizing", 40, Unsaved(), "D2", "no saved value"),
        ("Lot-Sizing", "Orders", None, "A2", "Orders is blank"),
        ("Lot-Sizing", "Orders", "#REF!", "A2", "#REF!"),
        ("Lot-Sizing", "Orders", "stock", "A2", "kept for the pairs that Fill adds"),
        ("Lot-Sizing", "Orders", datetime(2027, 1, 2), "A2", "into a date"),
        ("Lot-Sizing", "Orders", 1.2345678901234568e17, "A2", "15 digits"),
        ("Lot-Sizing", "Orders", "1,11E+11", "A2", "lost its last digits"),
        ("Lot-Sizing", "Items", None, "C2", "Items is blank"),
        ("Lot-Sizing", "Items", "6A51-90-S3", "C2", "Did you mean 6A51.90-S3?"),
        ("Lot-Sizing", "Weeks", 202703, "B2", "type 2027-W03"),
        ("Lot-Sizing", "Weeks", 9461, "B2", "over 260 weeks"),
        ("Lot-Sizing", "Weeks", -1, "B2", "not a week"),
        ("Lot-Sizing", "Weeks", 2.5, "B2", "not a week"),
        ("Lot-Sizing", "Weeks", "soon", "B2", "not a week"),
        ("Lot-Sizing", "Weeks", "15/03", "B2", "not a week"),
        ("Lot-Sizing", "Weeks", "March 2027", "B2", "not a week"),
        ("Lot-Sizing", "Weeks", "04/05/2027", "B2", "day or the month first"),
        ("Lot-Sizing", "Weeks", "31/02/2027", "B2", "no such day"),
        ("Lot-Sizing", "Weeks", "32/01/27", "B2", "no such day"),
        ("Lot-Sizing", "Weeks", "2027-15-03", "B2", "no such day"),
        ("Lot-Sizing", "Weeks", "2027-W53", "B2", "2027 has no week 53"),
        ("Lot-Sizing", "Weeks", datetime(1900, 1, 3), "B2", "format the cell as General"),
        ("Lot-Sizing", "Weeks", datetime(2072, 3, 1), "B2", "over 260 weeks"),
        ("Lot-Sizing", "Weeks", Unsaved(), "B2", "no saved value"),
        ("Lot-Sizing", "Priority", "high", "J2", "not a number"),
        ("Lot-Sizing", "Priority", "1,500", "J2", None),
        ("Articles", "Transition", 0, "E2", "too small"),
        ("Articles", "Transition", time(0, 18), "E2", "1,080 seconds"),
        ("Articles", "Model", None, "B2", "Model is blank"),
        ("Articles", "Midsole", "Blak", "C2", "Did you mean Black?"),
        ("Moulds", 41, 1.5, "D2", "not a whole number"),
        ("Mounted", "Position", 13, "A2", "only 12 positions"),
        ("Mounted", "Family", "Fuson", "B2", "Did you mean Fusion?"),
        ("Mounted", "Size", 39, "B2", "than the 0 that the factory owns"),
        ("Mounted", "Size", None, "C2", "Size is blank"),
        ("Mounted", "Position", 2, "A3", "is in row 2 too"),
        ("Calendar", "Hours", 200, "B2", "limit of 168"),
        ("Calendar", "Hours", None, "B2", "Hours is blank"),
        ("Calendar", "Week", 6, "A3", "is in row 2 too"),
        ("Produced", "Ref", "X", "C2", "not on Articles"),
        ("Uppers", "Week", None, "C2", "Week is blank"),
        ("Forecast", "Ref", "6c11.14", "A3", "is in row 2 too"),
    ],
)
def test_a_bad_cell(sheet, column, cell, where, words):
    book = clean()
    book[sheet].set(column, cell)
    only_fault(book, f"{sheet}!{where}: ", words or "could be 1.5 or 1500")


@pytest.mark.parametrize(
    ("name", "cell", "column", "words"),
    [
        ("Postions", 12, "A", "Did you mean Positions?"),
        ("Time limit (min)", 2, "A", "no setting"),
        ("horas por dia", 8, "A", "another value in row 3"),
        ("Positions", 10**6, "B", "limit of 60"),
        ("Days per week", 5.5, "B", "not a whole number"),
        ("Reserve", 1, "B", "1 % or 100 %"),
        ("Reserve", "100 %", "B", "no time to work"),
        ("Day starts", 6.3, "B", "not a time of day"),
        ("Stop minutes", "2:00", "B", "hours or minutes"),
        ("Late order cost", "1,000", "B", "could be 1 or 1000"),
        ("Policy", "Fastest", "B", "Fill early or Just in time"),
        ("Midsole in machine", "Azul", "B", "not on Colours"),
        ("First week starts", "01/03/2027", "B", "day or the month first"),
        ("First week starts", 4647, "B", "Format the cell as a date"),
        ("First week", "2027-W20", "B", "not the week that starts on 2027-03-01"),
        ("Format version", FORMAT_VERSION + 1, "B", "newer amf-xl"),
    ],
)
def test_a_bad_setting(name, cell, column, words):
    book = clean().setting(name, cell)
    only_fault(book, f"Settings!{column}{len(book['Settings'].rows)}: ", words)


def test_every_fault_is_told_at_once():
    book = clean().setting("Seeds", 2)
    book.orders.set(40, -1, 0.5)
    book.orders.set("Items", "X")
    book["Articles"].drop("Transition")
    del book["Moulds"]
    places = {(p.sheet, p.cell) for p in book.read().problems if p.level is Level.FAULT}
    assert places == {
        *(("Lot-Sizing", "C2"), ("Lot-Sizing", "D2"), ("Lot-Sizing", "D3")),
        *(("Articles", "A1"), ("Moulds", ""), ("Settings", "A7")),
    }


def test_a_missing_column_is_named_with_its_likely_stand_in():
    book = clean()
    book.orders.head(Weeks="Weks")
    only_fault(book, "Lot-Sizing!B1: The column Weeks is missing", '"Weks" (column B)')


def test_a_named_sheet_with_no_header():
    book = clean()
    del book["Calendar"].rows[0]
    only_fault(book, "Calendar!A1", "Head its columns Week and Hours")


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (("T40", 5), "Columns D and E are both size 40"),
        ((40.5, 5), "is not read as a size"),
        (("39/40", 5), "is not read as a size"),
        (("4O", 5), "is not read as a size"),
        (("4.0E+01", "1.0E+01"), "is not read as a size"),
        ((None, 5), "Column E holds numbers"),
        ((Unsaved(), 5), "no saved value"),
        (("Weeks", 5), "could each be Weeks"),
    ],
)
def test_a_doubtful_column(column, words):
    book = clean()
    book.orders.insert(4, *column)
    only_fault(book, "Lot-Sizing!E1", words)


@pytest.mark.parametrize("title", [None, "-", "ca. 40", "40*", "#N/A", "NaN"])
def test_a_size_at_the_edge_that_has_lost_its_header(title):
    book = clean()
    book.orders.rows[0][3] = title
    only_fault(book, "Lot-Sizing!D1", "is not read as a size")


def test_orders_on_another_sheet_that_lack_a_column():
    book = clean()
    book.orders.head(Weeks="Quando")
    book.rename("Lot-Sizing", "Dados")
    assert "the sheet Dados, that lacks only Weeks" in faults(book.read("orders"))[0]


@pytest.mark.parametrize("name", ["Plano de produção", "Not produced"])
def test_a_plan_of_the_planners_own_is_not_taken_off_the_orders(name):
    book = clean()
    book.rename("Produced", name)
    reading = book.read()
    assert reading.inputs.produced == ()
    assert "Uppers or Produced, name it so" in warnings(reading)[0]


def test_two_tables_that_could_both_be_the_orders():
    book = clean()
    book.rename("Lot-Sizing", "Março")
    book["Abril"] = Sheet(book["Março"].rows[:2])
    only_fault(book, "Março!A1", "Março and Abril could each be Lot-Sizing")


def test_a_second_table_below_the_first():
    book = clean()
    book.orders.rows += [[], ["Order", "Shipped", "Ref", 42, 41, 40]]
    only_fault(book, "Lot-Sizing!A8", "second table")


def test_rows_sorted_above_their_header():
    book = clean()
    book.orders.rows.insert(2, book.orders.rows.pop(0))
    only_fault(book, "Lot-Sizing!A1", "above the header. So too in A2")


def test_the_same_order_ref_and_due_week_twice():
    book = clean()
    book.orders.rows.append(["5002", "2027-W13", "6b49.55-s3", 1])
    only_fault(book, "Lot-Sizing!A7", "is in row 4 too")
    book.orders.rows[-1][1] = "2027-03-30"
    assert told(book.read()) == [(Kind.DUPLICATE, "A7")]
    book.orders.rows[-1][1] = 6
    assert len(book.read().inputs.orders) == 6


def test_pairs_with_no_order_are_not_taken_for_a_total():
    book = clean()
    book.orders.rows.append([None, None, None, 0, 90, 0])
    assert [fault[:13] for fault in faults(book.read())] == ["Lot-Sizing!A7", "Lot-Sizing!C7"]


def test_pairs_merged_over_two_sizes():
    book = clean()
    book.orders.rows[1][4] = None
    book.orders.merged = [Area(2, 4, 2, 5)]
    only_fault(book, "Lot-Sizing!E2", "D2:E2 are merged")


def test_dates_that_contradict_one_another_settle_nothing():
    book = clean()
    book.orders.set("Weeks", "19/03/2027", "03/19/2027", "02/04/2027")
    only_fault(book, "Lot-Sizing!B4", "day or the month first")


def test_dates_need_first_week_starts():
    book = clean().setting("First week starts", None)
    book.orders.set("Weeks", datetime(2027, 3, 19), "2027-W11")
    only_fault(book, "Lot-Sizing!B2", "need the setting First week starts. So too in B3")


def test_three_decimals_and_nothing_to_settle_them():
    book = clean()
    book["Scheduling"].rows[:] = [["Order", "Ref", 40], [1, "6C11.14", "10,000"]]
    only_fault(book, "Scheduling!C2", "could be 10 or 10000")


def test_a_result_of_a_newer_version():
    book = clean()
    book["Plan"] = Sheet([[], [], [], [str(Stamp("Plan", "x", FORMAT_VERSION + 1))]])
    only_fault(book, "Plan!A4", "newer amf-xl")


def test_a_sheet_that_the_job_does_not_need_is_left_out_whole():
    book = clean()
    book.orders.set(40, -1)
    assert book.read("orders").inputs is None
    reading = book.read("picked")
    assert (reading.inputs.orders, len(reading.inputs.picked)) == ((), 2)
    assert warnings(reading)[0].startswith("Lot-Sizing!D2")


@pytest.mark.parametrize(
    ("gone", "needs", "is_read"),
    [
        (["Lot-Sizing"], "orders", False),
        (["Lot-Sizing"], "either", True),
        (["Scheduling"], "picked", False),
        (["Scheduling"], "either", True),
        (["Lot-Sizing", "Scheduling"], "either", False),
        (["Lot-Sizing", "Scheduling"], "nothing", True),
    ],
)
def test_each_job_needs_its_order_sheet(gone, needs, is_read):
    book = clean()
    for name in gone:
        del book[name]
    assert (book.read(needs).inputs is not None) == is_read


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda b: b.orders.head(Gas_Week="Gas Wek"), "If it is Gas Week, head it so"),
        (lambda b: b.orders.head(Gas_Week="Quando chegam as gáspeas"), "one of Gas Week"),
        (lambda b: b.orders.insert(6, "Preço", 31.5), "is not read as a size"),
        (lambda b: b.rename("Produced", "Produção"), "read as Produced"),
        (lambda b: b.orders.insert(0, "Due date"), 'not from "Due date"'),
        (lambda b: b.orders.set("Weeks", None), "it is an enquiry"),
        (lambda b: b.orders.set("Weeks", 0), "read as overdue"),
        (lambda b: b.orders.set("Weeks", datetime(2027, 5, 4), "19/03/2027"), "may have swapped"),
        (lambda b: b["Produced"].set("Order", 4999), "count as surplus"),
        (lambda b: b["Produced"].set("Week", 9), "after First week"),
        (lambda b: b["Uppers"].set("Ref", "6C11.14"), "serve no order"),
        (lambda b: b["Articles"].set("Model", "Fusion", "Elite", "Sica"), "Did you mean Sika?"),
        (lambda b: b["Fits"].set("Family", "Michelim"), "Did you mean Michelin?"),
    ],
)
def test_what_is_read_with_a_warning(change, words):
    book = clean()
    change(book)
    reading = book.read()
    assert reading.inputs
    (warning,) = warnings(reading)
    assert words in warning


def test_a_timesheet_is_not_taken_for_the_calendar():
    book = clean()
    del book["Calendar"]
    book["Staff"] = Sheet([["Week", "Name", "Shift", "Hours"], [1, "A", "Early", 40]])
    reading = book.read()
    assert reading.inputs.factory.week_hours == {}
    assert "If it is Calendar, name it so" in warnings(reading)[0]


def test_too_many_pairs():
    book = clean()
    book.orders.rows += [[order, 9, "6C11.14", 100_000] for order in range(9000, 9060)]
    only_fault(book, "Lot-Sizing!A56", "more than 5,000,000 pairs")


def test_too_many_rows(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 6)
    book = clean()
    book.orders.rows += [[order, 9, "6C11.14", 1] for order in (1, 2)]
    only_fault(book, "Lot-Sizing!A8", "more than 6 rows")


def test_a_flood_of_faults_is_counted():
    book = clean()
    book.orders.rows += [[order, 9, f"R{order}", 1] for order in range(1, 601)]
    found = faults(book.read())
    assert len(found) == 501
    assert "100 more" in found[-1]


def test_an_unknown_column_of_weeks_is_told_every_column_that_it_could_be():
    book = clean()
    book.orders.insert(2, "Semana desejada", 3)
    (mend,) = [it.mend for it in book.read().problems if "Gas Week" in it.mend]
    assert "Wanted By" in mend
