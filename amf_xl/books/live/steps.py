"""A page's looks, as the steps that the add-in's AmfDraw.bas takes."""

from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

from amf_xl.books.file.dates import format_needed
from amf_xl.books.file.references import fixed, on_sheet
from amf_xl.books.live.macro import MacroRecord
from amf_xl.sheets.grid import Area, address, column_letters
from amf_xl.sheets.page import Chart, Page, Style
from amf_xl.sheets.palette import LINE

_ALIGN = {None: None, "left": -4131, "center": -4108, "right": -4152, "top": -4160, "bottom": -4107}
_PORTRAIT, _LANDSCAPE = 1, 2
_USUAL_WIDTH, _WIDEST = 8.43, 254
NEED_A_VIEW = "show", "rule", "view"  # the steps that Excel takes only on the sheet in view
_SPARE_ROWS = 200  # that an input sheet's looks reach; Excel carries them on as rows are typed


def page_steps(page: Page, old: Area) -> Iterator[MacroRecord]:
    """`old` is what the sheet held before. Links come early: Excel gives them a style."""
    yield from (("sheet", page.name), ("show",), ("clear",))
    for link in page.links:
        yield "link", address(link.row, link.column), on_sheet(link.sheet, link.cell)
    dates = [[format_needed(value, "General") for value in row] for row in page.rows]
    for area, number_format in format_areas(dates, 1, 1):
        yield "format", str(area), number_format
    for area, style in page.styles:
        styled = area._replace(bottom=min(area.bottom, len(page.rows) + _SPARE_ROWS))
        yield "style", str(styled), *_paint(style), *_layout(style), _colour(style.sides)
    for rule in page.rules:
        yield "rule", str(rule.area), *_paint(rule.style), f"={rule.formula}"
    for tip in page.helps:
        choices = f"={tip.source}" if tip.source else ",".join(tip.choices)
        yield "help", str(tip.area), tip.title[:32], tip.tip[:255], choices
    for area in page.merges:
        yield "merge", str(area)
    yield from _sizes(page, old)
    charts = (chart for chart in page.charts if chart.series and chart.last_row > chart.header_row)
    for number, chart in enumerate(charts, 1):
        yield from _chart_steps(page.name, number, chart)
    yield "view", *page.freeze
    yield "tab", _colour(page.tab_colour)
    printed = fixed(page.print_area) if page.print_area else ""
    orientation = _PORTRAIT if page.portrait else _LANDSCAPE
    yield "print", page.title_rows, printed, orientation, page.pages_tall
    yield "breaks", *page.breaks


def format_areas(
    formats: Sequence[Sequence[str | None]], top: int, left: int
) -> Iterator[tuple[Area, str]]:
    """Yield each run of one format down a column."""
    for column, cells in enumerate(zip_longest(*formats), left):
        row = top
        for number_format, run in groupby(cells):
            count = len(list(run))
            if number_format:
                yield Area(row, column, row + count - 1, column), number_format
            row += count


def _sizes(page: Page, old: Area) -> Iterator[MacroRecord]:
    column = 1
    spare = [_USUAL_WIDTH] * (old.right - len(page.widths))
    for width, run in groupby([*page.widths, *spare]):
        last = column + len(list(run)) - 1
        yield "width", f"{column_letters(column)}:{column_letters(last)}", min(width, _WIDEST)
        column = last + 1
    yield "fit", f"1:{max(len(page.rows), old.bottom, 1)}"
    for row, height in page.heights.items():
        yield "height", f"{row}:{row}", height


def _chart_steps(sheet: str, number: int, chart: Chart) -> Iterator[MacroRecord]:
    def cells(column: int, top: int = chart.header_row + 1, bottom: int = chart.last_row) -> str:
        return "=" + on_sheet(sheet, fixed(Area(top, column, bottom, column)))

    yield "chart", address(chart.row, chart.column), chart.width, chart.height, number
    for series in chart.series:
        name = cells(series.column, chart.header_row, chart.header_row)
        data = cells(series.column), cells(chart.categories)
        yield "series", *data, name, series.kind, _colour(series.colour)
    titles = chart.title, chart.x_title, chart.y_title
    yield "axes", *titles, chart.number_format, chart.y_max, _colour(LINE)


def _paint(style: Style) -> MacroRecord:
    return _colour(style.colour), _colour(style.fill), style.bold


def _layout(style: Style) -> MacroRecord:
    aligned = _ALIGN[style.align], _ALIGN[style.valign]
    return style.size, *aligned, style.wrap, _colour(style.line), style.number_format


def _colour(rrggbb: str | None) -> int | None:
    return None if rrggbb is None else int.from_bytes(bytes.fromhex(rrggbb), "little")
