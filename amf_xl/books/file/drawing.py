"""The layer over a sheet's cells. Our charts are known by name; all else there is the planner's."""

import re

from lxml import etree

from amf_xl.books.file.cells import CellWriter
from amf_xl.books.file.charts import ACROSS, ART, CHART, chart_xml
from amf_xl.books.file.markup import DECLARATION, LINK_ID, RELATED, Element, M, escaped
from amf_xl.books.file.package import OFFICE, Package
from amf_xl.books.file.workbook import SheetPart, Workbook
from amf_xl.sheets.page import Chart, Page

_OURS = "AMF chart"
_SHEET_ART = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_SPACES = f'xmlns:xdr="{_SHEET_ART}" xmlns:a="{ART}"'
_UNITS_A_POINT = 12_700


def draw_charts(
    book: Workbook, sheet: SheetPart, root: Element, page: Page, writer: CellWriter
) -> str | None:
    """Takes the layer off the sheet's `root`, and gives the link to what it now is, if any."""
    package = book.package
    root[:] = [node for node in root if node.tag != M + "drawing"]
    part = package.linked(sheet.part, "drawing")
    if part:
        _remove_ours(package, part)
    charts = [chart for chart in page.charts if chart.series and chart.last_row > chart.header_row]
    if not part or not (charts or len(package.tree(part))):
        package.unlink(sheet.part, package.links(sheet.part, "drawing"))
    package.sweep()
    if charts and not part:
        empty = DECLARATION + f"<xdr:wsDr {_SPACES}/>".encode()
        part = package.add("xl/drawings/drawing{}.xml", f"{OFFICE}.drawing+xml", empty)
        package.link(sheet.part, "drawing", part)
    for number, chart in enumerate(charts, 1):
        assert part
        xml = DECLARATION + chart_xml(chart, page, sheet.name, writer).encode()
        drawn = package.add("xl/charts/chart{}.xml", f"{OFFICE}.drawingml.chart+xml", xml)
        layer = package.tree(part)
        shape = 1 + max([1, *(int(node.get("id", 0)) for node in layer.iter("{*}cNvPr"))])
        link = package.link(part, "chart", drawn)
        layer.append(etree.fromstring(_anchor(chart, shape, f"{_OURS} {number}", link)))
    return next((link.id for link in package.links(sheet.part, "drawing")), None)


def _remove_ours(package: Package, part: str) -> None:
    layer = package.tree(part)
    for anchor in list(layer):
        label = anchor.find("{*}graphicFrame/{*}nvGraphicFramePr/{*}cNvPr")
        name = "" if label is None else label.get("name", "")
        used = {node.get(LINK_ID) for node in anchor.iter(f"{{{CHART}}}chart")}
        links = [link for link in package.links(part) if link.id in used]
        # openpyxl gives every chart such a name, but keeps the ids of its axes.
        renamed = (package.tree(it.part) for it in links if re.fullmatch(r"Chart \d+", name))
        axes = {axis.get("val") for chart in renamed for axis in chart.iter("{*}axId")}
        if name.startswith(_OURS) or str(ACROSS) in axes:
            package.unlink(part, links)
            layer.remove(anchor)


def _anchor(chart: Chart, shape: int, name: str, link: str) -> str:
    width, height = (round(points * _UNITS_A_POINT) for points in (chart.width, chart.height))
    return (
        f"<xdr:oneCellAnchor {_SPACES}><xdr:from>"
        f"<xdr:col>{chart.column - 1}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{chart.row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff>"
        f'</xdr:from><xdr:ext cx="{width}" cy="{height}"/>'
        '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>'
        f'<xdr:cNvPr id="{shape}" name="{name}" descr="{escaped(chart.title)}"/>'
        "<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>"
        '<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
        f'<a:graphic><a:graphicData uri="{CHART}">'
        f'<c:chart xmlns:c="{CHART}" xmlns:r="{RELATED}" r:id="{link}"/>'
        "</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:oneCellAnchor>"
    )
