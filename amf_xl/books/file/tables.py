"""Keeping a sheet's Excel tables true to its cells.

Excel calls a file damaged if a table's column names differ from its header cells. A row or column
that a table does not take in would be left behind when the planner sorts it.
"""

from dataclasses import dataclass

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError

from amf_xl.books.file.markup import Element, M, coded, decoded, element
from amf_xl.books.file.references import area_of
from amf_xl.books.file.workbook import SheetPart, Workbook
from amf_xl.language import tr
from amf_xl.sheets.grid import Area, Cell, Grid, Value, address
from amf_xl.sheets.page import Edit, Page
from amf_xl.sheets.problems import BookError

_OUTDATED = [M + name for name in ("filterColumn", "sortState", "calculatedColumnFormula")]


@dataclass(frozen=True)
class Formula:
    """One of the planner's, as it reads in the cell `origin`."""

    text: str
    origin: str

    def at(self, cell: str) -> str:
        try:
            return Translator(f"={self.text}", self.origin).translate_formula(cell)[1:]
        except (TokenizerError, TranslatorError) as error:
            reason = tr(
                "The formula in {origin} cannot be carried to {cell}. Paste it as values.",
                origin=self.origin,
                cell=cell,
            )
            raise refusal(reason) from error


CellChanges = dict[int, dict[int, Value | Formula]]  # by row, then by column


def refusal(reason: str) -> BookError:
    return BookError(tr("{reason} Then try again: nothing was changed.", reason=reason))


def tables_on(book: Workbook, sheet: SheetPart) -> list[Element]:
    return [book.package.tree(link.part) for link in book.package.links(sheet.part, "table")]


def starts_with(table: Element, header: Cell) -> bool:
    first = table.find(f"{M}tableColumns/{M}tableColumn")
    return first is not None and decoded(first.get("name", "")) == header


def fit_to_page(book: Workbook, sheet: SheetPart, page: Page) -> list[Edit]:
    """A table that the planner made of a result follows it; any other on its sheet goes.

    Gives the edit that names the table's columns.
    """
    top, left, bottom, right = page.table
    header = [Grid(page.name, page.rows).cell(top, column) for column in range(left, right + 1)]
    edits: list[Edit] = []
    for link in book.package.links(sheet.part, "table"):
        table = book.package.tree(link.part)
        if edits or not starts_with(table, header[0]):
            book.package.unlink(sheet.part, [link])
            continue
        for node in [*table.iter(*_OUTDATED), *_columns(table)[len(header) :]]:
            node.getparent().remove(node)
        for name in ("headerRowCount", "totalsRowCount"):
            table.attrib.pop(name, None)
        _resize(table, Area(top, left, max(bottom, top + 1), right))
        edits.append(Edit(sheet.name, top, left, [page.rows[top - 1][left - 1 : right]]))
    return edits


def fit_to_changes(
    book: Workbook, sheet: SheetPart, before: Grid, changes: CellChanges
) -> list[Area]:
    """Adds to `changes` what the tables need, and gives the rows that they grow by."""
    tables = tables_on(book, sheet)
    grown = []
    for table in tables:
        area = old = area_of(table.get("ref", ""))
        others = [area_of(other.get("ref", "")) for other in tables if other is not table]
        if table.get("headerRowCount") != "0":
            # A query's table cannot take a column without the query's knowing.
            if table.get("tableType", "worksheet") == "worksheet":
                area = _widened(area, changes, others)
            _name_columns(table, area, changes)
        if not _has_totals(table):
            area = _lengthened(area, changes, others)
        elif _is_filled(changes, old.bottom, old):
            place = f"{sheet.name}!{address(old.bottom, old.left)}"
            raise refusal(
                tr(
                    "{place} is a table's total row. Turn off Table Design > Total Row.",
                    place=place,
                )
            )
        if area != old:
            _resize(table, area)
        if area.bottom > old.bottom:
            grown.append(area._replace(top=old.bottom + 1))
            _fill_down(table, grown[-1], before, changes)
    return grown


def _widened(area: Area, changes: CellChanges, others: list[Area]) -> Area:
    header = changes.get(area.top, {})
    while header.get(area.right + 1) is not None:
        if _meets(wider := area._replace(right=area.right + 1), others):
            break
        area = wider
    return area


def _lengthened(area: Area, changes: CellChanges, others: list[Area]) -> Area:
    while _is_filled(changes, area.bottom + 1, area):
        if _meets(longer := area._replace(bottom=area.bottom + 1), others):
            break
        area = longer
    return area


def _resize(table: Element, area: Area) -> None:
    table.set("ref", str(area))
    table.attrib.pop("insertRow", None)
    for node in table.findall(M + "autoFilter"):
        node.set("ref", str(area._replace(bottom=area.bottom - _has_totals(table))))


def _has_totals(table: Element) -> bool:
    return table.get("totalsRowCount", "0") != "0"


def _columns(table: Element) -> list[Element]:
    return table.findall(f"{M}tableColumns/{M}tableColumn")


def _is_filled(changes: CellChanges, row: int, table: Area) -> bool:
    cells = changes.get(row, {})
    return any(cells.get(column) is not None for column in range(table.left, table.right + 1))


def _meets(area: Area, others: list[Area]) -> bool:
    return any(
        max(area.top, other.top) <= min(area.bottom, other.bottom)
        and max(area.left, other.left) <= min(area.right, other.right)
        for other in others
    )


def _name_columns(table: Element, area: Area, changes: CellChanges) -> None:
    """A table's headers are text, and no two are the same."""
    columns, header = _columns(table), changes.get(area.top, {})
    while len(columns) <= area.right - area.left:
        number = 1 + max(int(node.get("id", 0)) for node in columns)
        columns[-1].addnext(element(f'<tableColumn id="{number}"/>'))
        columns = _columns(table)
    columns[0].getparent().set("count", str(len(columns)))
    named = dict(enumerate(columns, area.left))
    taken = {
        decoded(node.get("name", "")).lower() for at, node in named.items() if at not in header
    }
    for column in sorted(header.keys() & named.keys()):
        name = stem = tr("Column") if header[column] in (None, "") else str(header[column])
        number = 1
        while name.lower() in taken:
            name = f"{stem} ({(number := number + 1)})"
        taken.add(name.lower())
        header[column] = name
        named[column].set("name", coded(name).replace("\n", "_x000a_"))


def _fill_down(table: Element, rows: Area, before: Grid, changes: CellChanges) -> None:
    """New rows get the table's calculated columns, as they would in Excel."""
    first = area_of(table.get("ref")).top + int(table.get("headerRowCount", 1))
    for column, node in enumerate(_columns(table), rows.left):
        text = node.findtext(M + "calculatedColumnFormula")
        for row in range(rows.top, rows.bottom + 1):
            is_free = before.cell(row, column) is None and (row, column) not in before.formulas
            if is_free and changes[row].get(column) is None:
                changes[row][column] = Formula(text, address(first, column)) if text else None
