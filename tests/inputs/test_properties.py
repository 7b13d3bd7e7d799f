"""Whatever is in a cell, reading ends in a value or a message."""

from contextlib import suppress
from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from amf_xl.domain.demand import open_demand
from amf_xl.sheets.grid import Area, ErrorCell, Unsaved
from amf_xl.sheets.inputs.erp.importing import import_csv
from amf_xl.sheets.inputs.forms import cells, dates, weeks
from amf_xl.sheets.inputs.forms.cells import BadCell, Span
from amf_xl.sheets.inputs.forms.weeks import WeekCount
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.inputs.tables import PAIRS
from amf_xl.sheets.problems import BookError, Level
from tests.inputs.books import clean, faults
from tests.inputs.test_erp import LONG, WIDE

CELLS = st.one_of(
    st.sampled_from([None, Unsaved(), ErrorCell("#N/A"), True, "Total", "Ref", "Week", "-", 0, 41]),
    st.integers(),
    st.floats(),
    st.text(max_size=8),
    st.text("0123456789.,:/- %hSWe²٣", max_size=12),
    st.datetimes(),
    st.dates(),
    st.times(),
    st.timedeltas(),
)
DAYS = st.dates(date(2000, 1, 1), date(2099, 12, 31))


@settings(max_examples=300)
@given(CELLS)
def test_a_cell_gives_a_value_in_range_or_a_message(cell):
    for span in (PAIRS, Span(0.1, 600, unit="seconds"), Span(0, 1440, unit="minutes")):
        with suppress(BadCell):
            assert span.low <= cells.number(cell, span) <= span.high
    with suppress(BadCell):
        assert 0 <= cells.share(cell) < 1
    with suppress(BadCell):
        assert cells.text(cell).isprintable()
    with suppress(BadCell):
        assert not cells.time_of_day(cell).microsecond
    with suppress(BadCell):
        assert abs(WeekCount(50, date(2026, 12, 7)).number(weeks.written(cell)) - 50) <= 1040


@given(st.integers(0, 100_000), st.sampled_from(["", " ", ".", ","]), st.integers(0, 4))
def test_a_quantity_is_read_right_or_not_at_all(pairs, thousands, places):
    point = "." if thousands == "," else ","
    text = f"{pairs:,.{places}f}".translate(str.maketrans({",": thousands, ".": point}))
    try:
        assert cells.number(text, PAIRS) == pairs
    except BadCell as bad:
        assert "could be" in bad.text
        assert text[-4:] in (",000", ".000")


@given(DAYS, st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d-%m-%y", "%Y-%m-%d", "%d %b %Y"]))
def test_a_date_is_read_right_or_not_at_all(day, like):
    try:
        assert dates.day(day.strftime(like)) == day
    except BadCell:
        assert day.day <= 12
        assert dates.day(day.strftime(like), lambda: like.startswith("%d")) == day


@given(DAYS, st.integers(1, 200), st.booleans(), st.integers(-200, 200), st.booleans())
def test_a_week_that_we_write_reads_back(starts, first, is_calendar, ahead, past):
    counting = WeekCount(weeks.calendar_week(starts)[1] if is_calendar else first, starts)
    week = counting.first + ahead
    assert counting.number(weeks.written(counting.spell(week, past=past)), past=past) == week
    assert counting.number(starts + timedelta(days=7 * ahead + 6)) == week


@settings(max_examples=120)
@given(
    st.lists(
        st.tuples(st.integers(0, 11), st.integers(0, 5), st.integers(0, 11), CELLS), max_size=6
    ),
    st.booleans(),
)
def test_a_damaged_book_ends_in_a_result_or_in_faults_with_a_mend(damage, merge):
    book = clean()
    for sheet, row, column, cell in damage:
        sheet = list(book.values())[sheet]
        values = sheet.rows[row % len(sheet.rows)]
        values[column % len(values)] = cell
        if merge and not sheet.merged:
            sheet.merged = [Area(row + 1, column + 1, row + 2, column + 1 + row % 2)]
    reading = book.read()
    found = [problem for problem in reading.problems if problem.level is Level.FAULT]
    assert (reading.inputs is None) == bool(found)
    assert all(problem.sheet and problem.mend for problem in found)
    if reading.inputs:
        open_demand(reading.inputs)


@given(st.sampled_from([WIDE, LONG]), st.integers(0, 400), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_csv_is_merged_whole_or_not_at_all(tmp_path, text, at, cut, put):
    data, path = text.encode(), tmp_path / "orders.csv"
    path.write_bytes(data[:at] + put + data[at + cut :])
    with suppress(BookError):
        imported = import_csv(clean().grids(), path)
        assert all("to be filled in" in fault for fault in faults(read_inputs(imported.grids)))
        assert not (faults(imported) and imported.update.edits)
