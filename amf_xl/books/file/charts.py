"""A native chart's XML. It carries its values, so a viewer that works nothing out shows it too."""

import math
from numbers import Real
from typing import TypeGuard

from amf_xl.books.file.cells import CellWriter
from amf_xl.books.file.dates import Moment
from amf_xl.books.file.markup import escaped
from amf_xl.books.file.references import fixed, on_sheet
from amf_xl.sheets import palette
from amf_xl.sheets.grid import Area, Grid
from amf_xl.sheets.page import Chart, Page, Series

CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
ART = "http://schemas.openxmlformats.org/drawingml/2006/main"

ACROSS, _UP = 50010001, 50010002  # the axes' ids
_AXES = f'<c:axId val="{ACROSS}"/><c:axId val="{_UP}"/>'


def chart_xml(chart: Chart, page: Page, sheet: str, writer: CellWriter) -> str:
    grid = Grid(sheet, page.rows)
    drawn = {"column": "", "line": ""}
    for number, series in enumerate(chart.series):
        drawn[series.kind] += _series(number, series, chart, grid, writer)
    plots = ""
    if drawn["column"]:
        plots += (
            '<c:barChart><c:barDir val="col"/><c:grouping val="clustered"/><c:varyColors val="0"/>'
            f'{drawn["column"]}<c:gapWidth val="60"/>{_AXES}</c:barChart>'
        )
    if drawn["line"]:
        plots += (
            '<c:lineChart><c:grouping val="standard"/><c:varyColors val="0"/>'
            f'{drawn["line"]}<c:marker val="1"/>{_AXES}</c:lineChart>'
        )
    legend = f'<c:legend><c:legendPos val="b"/><c:overlay val="0"/>{_small_print()}</c:legend>'
    return (
        f'<c:chartSpace xmlns:c="{CHART}" xmlns:a="{ART}">'
        f'<c:date1904 val="{writer.from_1904:d}"/><c:roundedCorners val="0"/><c:chart>'
        f"{_title(chart.title, _font(11, palette.INK, bold=True))}"
        f'<c:autoTitleDeleted val="{not chart.title:d}"/>'
        f"<c:plotArea><c:layout/>{plots}{_axis_across(chart)}{_axis_up(chart)}</c:plotArea>"
        f"{legend if len(chart.series) > 1 else ''}"
        '<c:plotVisOnly val="0"/><c:dispBlanksAs val="gap"/></c:chart>'
        f"<c:spPr>{_fill(palette.WHITE)}{_line(palette.LINE)}</c:spPr></c:chartSpace>"
    )


def _series(number: int, series: Series, chart: Chart, grid: Grid, writer: CellWriter) -> str:
    def cells(column: int) -> Area:
        return Area(chart.header_row + 1, column, chart.last_row, column)

    header = Area(chart.header_row, series.column, chart.header_row, series.column)
    labels = cells(chart.categories)
    has_words = any(isinstance(value, str) for value in _values(grid, labels))
    if series.kind == "line":
        looks = f"<c:spPr>{_line(series.colour, 1.5)}</c:spPr>"
        looks += '<c:marker><c:symbol val="none"/></c:marker>'
    else:
        looks = f'<c:spPr>{_fill(series.colour)}</c:spPr><c:invertIfNegative val="0"/>'
    straight = '<c:smooth val="0"/>' if series.kind == "line" else ""
    return (
        f'<c:ser><c:idx val="{number}"/><c:order val="{number}"/>'
        f"<c:tx>{_words(grid, header)}</c:tx>{looks}"
        f"<c:cat>{_words(grid, labels) if has_words else _numbers(grid, labels, writer)}</c:cat>"
        f"<c:val>{_numbers(grid, cells(series.column), writer)}</c:val>{straight}</c:ser>"
    )


def _values(grid: Grid, area: Area) -> list[object]:
    return [grid.cell(row, area.left) for row in range(area.top, area.bottom + 1)]


def _words(grid: Grid, area: Area) -> str:
    texts = [None if value is None else escaped(str(value)) for value in _values(grid, area)]
    return f"<c:strRef>{_source(grid, area)}<c:strCache>{_points(texts)}</c:strCache></c:strRef>"


def _numbers(grid: Grid, area: Area, writer: CellWriter) -> str:
    texts = [writer.number(value) if _is_plotted(value) else None for value in _values(grid, area)]
    cache = f"<c:numCache><c:formatCode>General</c:formatCode>{_points(texts)}</c:numCache>"
    return f"<c:numRef>{_source(grid, area)}{cache}</c:numRef>"


def _is_plotted(value: object) -> TypeGuard[Moment | float]:
    return isinstance(value, Moment) or (isinstance(value, Real) and math.isfinite(value))


def _source(grid: Grid, area: Area) -> str:
    return f"<c:f>{escaped(on_sheet(grid.name, fixed(area)))}</c:f>"


def _points(texts: list[str | None]) -> str:
    points = (f'<c:pt idx="{at}"><c:v>{text}</c:v></c:pt>' for at, text in enumerate(texts) if text)
    return f'<c:ptCount val="{len(texts)}"/>{"".join(points)}'


def _axis_across(chart: Chart) -> str:
    return (
        f'<c:catAx><c:axId val="{ACROSS}"/><c:scaling><c:orientation val="minMax"/></c:scaling>'
        f'<c:delete val="0"/><c:axPos val="b"/>{_title(chart.x_title, _font(9, palette.SLATE))}'
        f'<c:numFmt formatCode="General" sourceLinked="1"/>{_ticks(_line(palette.FAINT), _UP)}'
        '<c:auto val="0"/><c:lblAlgn val="ctr"/><c:lblOffset val="100"/>'
        '<c:noMultiLvlLbl val="0"/></c:catAx>'
    )


def _axis_up(chart: Chart) -> str:
    top = "" if chart.y_max is None else f'<c:max val="{chart.y_max}"/>'
    return (
        f'<c:valAx><c:axId val="{_UP}"/>'
        f'<c:scaling><c:orientation val="minMax"/>{top}<c:min val="0"/></c:scaling>'
        '<c:delete val="0"/><c:axPos val="l"/>'
        f"<c:majorGridlines><c:spPr>{_line(palette.LINE)}</c:spPr></c:majorGridlines>"
        f"{_title(chart.y_title, _font(9, palette.SLATE), upright=True)}"
        f'<c:numFmt formatCode="{escaped(chart.number_format)}" sourceLinked="0"/>'
        f'{_ticks("<a:ln><a:noFill/></a:ln>", ACROSS)}<c:crossBetween val="between"/></c:valAx>'
    )


def _ticks(line: str, other_axis: int) -> str:
    return (
        '<c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>'
        f'<c:spPr>{line}</c:spPr>{_small_print()}<c:crossAx val="{other_axis}"/>'
        '<c:crosses val="autoZero"/>'
    )


def _title(text: str, font: str, upright: bool = False) -> str:
    body = '<a:bodyPr rot="-5400000" vert="horz"/>' if upright else "<a:bodyPr/>"
    return text and (
        f"<c:title><c:tx><c:rich>{body}<a:lstStyle/><a:p>{font}<a:r><a:t>{escaped(text)}</a:t>"
        '</a:r></a:p></c:rich></c:tx><c:overlay val="0"/></c:title>'
    )


def _small_print() -> str:
    return f"<c:txPr><a:bodyPr/><a:lstStyle/><a:p>{_font(9, palette.SLATE)}</a:p></c:txPr>"


def _font(points: int, colour: str, bold: bool = False) -> str:
    looks = f'{_fill(colour)}<a:latin typeface="Calibri"/>'
    return f'<a:pPr><a:defRPr sz="{100 * points}" b="{bold:d}">{looks}</a:defRPr></a:pPr>'


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'


def _line(colour: str, points: float = 0.75) -> str:
    return f'<a:ln w="{round(12_700 * points)}">{_fill(colour)}</a:ln>'
