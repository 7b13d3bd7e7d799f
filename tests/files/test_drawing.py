from dataclasses import replace
from datetime import date, datetime, time, timedelta

import numpy
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from amf_xl.books.file import FileBook, write_new
from amf_xl.sheets.grid import Area, ErrorCell, Grid
from amf_xl.sheets.page import Help, Page, Style, Update
from amf_xl.sheets.problems import BookError
from tests.files.builders import SHEET, bare_book, grids, parts_of, weeks_page, written
from tests.files.soundness import assert_sound


@pytest.fixture
def draw(tmp_path):
    """The page's sheet, as openpyxl sees it."""

    def drawn(page):
        write_new(tmp_path / "new.xlsx", [page])
        assert_sound(tmp_path / "new.xlsx")
        return openpyxl.load_workbook(tmp_path / "new.xlsx")[page.name]

    return drawn


def plain_page(rows, **more):
    return Page("Plan", rows, Area(1, 1, 1, 1), **more)


def test_later_styles_lie_over_earlier_ones(draw):
    sheet = draw(weeks_page())
    header, pairs = sheet["B5"], sheet["B6"]
    assert (header.font.color.rgb, header.fill.fgColor.rgb) == ("FFFFFFFF", "FF1F3447")
    assert (header.alignment.horizontal, header.alignment.vertical) == ("right", "center")
    assert header.alignment.wrap_text and not pairs.alignment.wrap_text
    assert header.border.bottom.color.rgb == pairs.border.bottom.color.rgb == "FFDDE2E6"
    assert (pairs.value, pairs.number_format) == (100, '#,##0 "pairs"')
    assert (sheet["A1"].font.b, sheet["A1"].font.sz, pairs.font.b) == (True, 15, False)


def test_sizes_view_and_print_set_up(draw):
    sheet = draw(weeks_page(name="Ana's"))
    assert sheet.column_dimensions["B"].width == 12.71
    assert sheet.column_dimensions["C"].hidden
    assert sheet.row_dimensions[1].height == 26
    assert (sheet.freeze_panes, sheet.sheet_view.showGridLines) == ("B6", False)
    assert sheet.sheet_properties.tabColor.rgb == "FF4A7FA8"
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet.print_title_rows == "$5:$5"
    assert sheet.print_area.endswith("!$A$1:$D$8")


@pytest.mark.parametrize(
    ("freeze", "corner", "pane"), [((5, 0), "A6", "bottomLeft"), ((0, 2), "C1", "topRight")]
)
def test_rows_or_columns_alone_can_be_frozen(draw, freeze, corner, pane):
    sheet = draw(plain_page([], freeze=freeze))
    assert (sheet.freeze_panes, sheet.sheet_view.pane.activePane) == (corner, pane)


def test_merges_side_lines_and_page_breaks(draw):
    sides = ((Area(6, 1, 7, 2), Style(sides="112233")),)
    more = {"merges": (Area(2, 1, 2, 4),), "portrait": True, "breaks": (7, 8), "styles": sides}
    sheet = draw(replace(weeks_page(), **more))
    assert [str(area) for area in sheet.merged_cells.ranges] == ["A2:D2"]
    assert [after.id for after in sheet.row_breaks.brk] == [6, 7]
    assert sheet.page_setup.orientation == "portrait"
    border = sheet["B7"].border
    assert (border.left.color.rgb, border.right.style, border.bottom.style) == (
        "FF112233",
        "thin",
        None,
    )
    assert draw(replace(weeks_page(), pages_tall=2)).page_setup.fitToHeight == 2


def test_rules_links_and_drop_downs(draw):
    sheet = draw(weeks_page())
    rules = {str(block.sqref): block.rules[0] for block in sheet.conditional_formatting}
    first, second = rules["B6:B8"], rules["A6:D8"]
    assert (first.formula, second.formula) == (["$B6>$C6"], ['$A6<>""'])
    assert first.priority < second.priority and first.stopIfTrue
    assert (first.dxf.fill.bgColor.rgb, first.dxf.font.b) == ("FFF8DEDB", True)
    assert sheet["A1"].hyperlink.location == "'Ana''s'!B2"
    (tip,) = sheet.data_validations.dataValidation
    assert (str(tip.sqref), tip.formula1, tip.prompt) == ("A6:A8", '"1,2"', "Pick one")
    assert tip.showInputMessage and not tip.showErrorMessage


def test_help_is_cut_to_what_excel_takes(draw):
    helps = (
        Help(Area(1, 1, 1, 1), "👞" * 40, "a\nb" * 200, tuple(map(str, range(200)))),
        Help(Area(1, 2, 1, 2), choices=("1,5", "2")),
        Help(Area(1, 3, 9, 3), source="Articles!$A$5:$A$9"),
    )
    long, comma, ranged = draw(plain_page([], helps=helps)).data_validations.dataValidation
    assert (long.promptTitle, long.prompt) == ("👞" * 16, "a\nb" * 85)
    assert (long.type, comma.type, ranged.formula1) == (None, None, "Articles!$A$5:$A$9")


def test_a_chart_carries_its_values_and_shows_its_axes(draw):
    (chart,) = draw(weeks_page())._charts
    columns, lines = (plot.series[0] for plot in chart._charts)
    assert columns.val.numRef.f == "'Weeks'!$B$6:$B$8"
    assert [float(point.v) for point in columns.val.numRef.numCache.pt] == [100, 200, 300]
    assert [float(point.v) for point in columns.cat.numRef.numCache.pt] == [1, 2, 3]
    assert lines.tx.strRef.strCache.pt[0].v == "Goal"
    assert (chart.x_axis.delete, chart.y_axis.delete) == (False, False)
    assert chart.y_axis.scaling.max == 400
    assert (chart.anchor._from.row, chart.anchor._from.col) == (4, 5)


def test_our_chart_is_not_doubled_once_openpyxl_has_saved_it_and_the_planners_stays(draw, tmp_path):
    sheet, own = draw(weeks_page()), openpyxl.chart.LineChart()
    own.add_data("Weeks!B6:B8")
    sheet.add_chart(own)
    sheet.parent.save(tmp_path / "edited.xlsx")
    FileBook(tmp_path / "edited.xlsx", tmp_path / "out.xlsx").write(Update(pages=(weeks_page(),)))
    charts = openpyxl.load_workbook(tmp_path / "out.xlsx")["Weeks"]._charts
    assert [chart.tagname for chart in charts] == ["lineChart", "barChart"]


def test_a_chart_of_no_rows_is_left_out(draw):
    assert draw(replace(weeks_page(0), styles=(), rules=(), helps=()))._charts == []


def test_a_row_is_as_high_as_its_wrapped_text(draw):
    rows = [["00000"], ["00000 00000 00000"], ["a\nb"], ["0" * 25], [None, "not wrapped " * 9]]
    sheet = draw(plain_page(rows, widths=[10], styles=((Area(1, 1, 5, 1), Style(wrap=True)),)))
    assert [sheet.row_dimensions[row].height for row in range(1, 6)] == [None, 45, 30, 45, None]


def test_a_style_to_the_last_row_costs_no_cells(draw, tmp_path):
    whole = ((Area(3, 2, 1_048_576, 2), Style(number_format="@")),)
    sheet = draw(plain_page([["Title"]], styles=whole))
    assert sheet.column_dimensions["B"].number_format == "@"
    assert sheet["B2"].number_format == "General"
    assert len(parts_of(tmp_path / "new.xlsx")[SHEET]) < 2000


@pytest.mark.parametrize("text", ["=1+1", "+351", "-5", "@x", "007", "1/2", "#N/A", "'a"])
def test_text_stays_text_even_when_its_cell_is_edited(draw, text):
    cell = draw(plain_page([[text]]))["A1"]
    assert (cell.value, cell.data_type, cell.quotePrefix) == (text, "s", True)


def test_numbers_and_texts_that_a_file_cannot_hold_as_they_are(tmp_path):
    row = [numpy.int64(3), numpy.float64(0.5), float("nan"), "x" * 40_000, "", 1, True, 1e22]
    write_new(tmp_path / "new.xlsx", [plain_page([row])])
    (read,) = grids(tmp_path / "new.xlsx")["Plan"].rows
    assert read == [3, 0.5, ErrorCell("#NUM!"), "x" * 32_767, None, 1, True, 1e22]
    assert read[6] is True


@pytest.mark.parametrize("counted", ["", '<workbookPr date1904="1"/>'])
def test_dates_and_times_are_written_in_the_books_own_system(tmp_path, counted):
    row = [date(2027, 1, 18), datetime(2027, 1, 18, 6, 30), time(0, 0, 18), timedelta(hours=36)]
    out = written(bare_book(tmp_path, settings=counted), plain_page([row]))
    cells = openpyxl.load_workbook(out)["Plan"][1]
    assert [cell.value for cell in cells] == [datetime(2027, 1, 18), *row[1:]]


TEXTS = st.lists(
    st.one_of(st.characters(), st.sampled_from(["_x0041_", "_x0041", "\r", "\0", "</row>", " "])),
    min_size=1,
).map("".join)
VALUES = st.one_of(st.none(), TEXTS, st.floats(allow_nan=False, allow_infinity=False))


@settings(max_examples=60)
@given(st.lists(st.lists(VALUES, max_size=5), max_size=5))
def test_any_value_is_read_back_as_it_was_written(tmp_path, rows):
    write_new(tmp_path / "new.xlsx", [plain_page(rows)])
    read, meant = grids(tmp_path / "new.xlsx")["Plan"], Grid("Plan", rows)
    places = [(row, column) for row in range(1, 7) for column in range(1, 7)]
    assert [read.cell(*place) for place in places] == [meant.cell(*place) for place in places]


def test_the_same_pages_give_the_same_bytes(tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        write_new(tmp_path / name, [weeks_page(), weeks_page(name="More")])
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()
    assert_sound(tmp_path / "a.xlsx")


@pytest.mark.parametrize("name", ["", "a/b", "x" * 32, "'a"])
def test_a_name_that_excel_forbids_is_refused(tmp_path, name):
    with pytest.raises(BookError, match="cannot be called"):
        write_new(tmp_path / "new.xlsx", [weeks_page(name=name)])
