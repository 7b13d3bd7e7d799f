"""Changing some cells of a sheet, and leaving the rest of it alone."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence

from amf_xl.books.file.cells import CellWriter
from amf_xl.books.file.dates import format_needed
from amf_xl.books.file.limits import LAST_COLUMN, LAST_ROW
from amf_xl.books.file.long_part import LongPart, unparsed
from amf_xl.books.file.markup import Element, M, element, is_on
from amf_xl.books.file.references import area_of, column_number, holds, short
from amf_xl.books.file.tables import CellChanges, Formula, fit_to_changes, refusal
from amf_xl.books.file.workbook import SheetPart, Workbook
from amf_xl.language import tr
from amf_xl.sheets.grid import Area, Grid, address
from amf_xl.sheets.page import Edit


def edit_sheet(
    book: Workbook, sheet: SheetPart, before: Grid, edits: Sequence[Edit], writer: CellWriter
) -> None:
    changes: CellChanges = {}
    for edit in edits:
        for row, values in enumerate(edit.values, edit.row):
            if values:
                changes.setdefault(row, {}).update(enumerate(values, edit.column))
    if changes:
        _check_room(sheet, before, changes)
        grown = fit_to_changes(book, sheet, before, changes)
        editor = _Editor(book, sheet, changes, grown, writer)
        book.package.put(sheet.part, editor.blocks())


def _check_room(sheet: SheetPart, before: Grid, changes: CellChanges) -> None:
    if max(changes) > LAST_ROW or max(map(max, changes.values())) > LAST_COLUMN:
        raise refusal(
            tr(
                "{sheet} has no room left. Clear the rows that are no longer needed.",
                sheet=sheet.name,
            )
        )
    rows = sorted(changes)
    for area in before.merged:
        for row in rows[bisect(rows, area.top - 1) : bisect(rows, area.bottom)]:
            for column, value in changes[row].items():
                if value is not None and holds(area, row, column) and (row, column) != area[:2]:
                    place = f"{sheet.name}!{area}"
                    raise refusal(tr("{place} is merged. Unmerge those cells.", place=place))


class _Editor:
    """Goes down the sheet once. `grown` are the tables' new rows, which look like the row above."""

    def __init__(
        self,
        book: Workbook,
        sheet: SheetPart,
        changes: CellChanges,
        grown: list[Area],
        writer: CellWriter,
    ) -> None:
        self._book, self._sheet, self._writer = book, sheet, writer
        self._changes, self._grown = changes, grown
        self._waiting = sorted(changes, reverse=True)
        self._part = LongPart(book.package.blocks(sheet.part), "sheetData", "row")
        self._column_styles = [
            (int(node.attrib["min"]), int(node.attrib["max"]), int(node.get("style", 0)))
            for node in self._part.opened().getroottree().iterfind(f"{M}cols/{M}col")
        ]
        self._row = 0
        self._above: dict[int, Element] = {}
        self._lost_leads: dict[str, tuple[str, str]] = {}  # shared formulas: their text and cell

    def blocks(self) -> Iterator[bytes]:
        yield re.sub(rb'(?<=dimension ref=")[^"]+', self._dimension, self._part.head, count=1)
        for run in self._part.runs():
            if self._waiting or (self._lost_leads and b"shared" in run):
                rows = self._part.parsed(run)
                for node in rows.findall(M + "row"):
                    self._edit_row(node)
                run = unparsed(rows)
            yield run
        while self._waiting:
            rows = self._part.parsed(b"")
            rows.append(self._new_row())
            yield unparsed(rows)
        yield self._part.tail

    def _dimension(self, found: re.Match[bytes]) -> bytes:
        old = area_of(found[0].decode())
        rows = [old.top, old.bottom, *self._changes]
        columns = [old.left, old.right, *(c for cells in self._changes.values() for c in cells)]
        return short(Area(min(rows), min(columns), max(rows), max(columns))).encode()

    def _edit_row(self, node: Element) -> None:
        row = self._row = int(node.get("r") or self._row + 1)
        node.set("r", str(row))
        while self._waiting and self._waiting[-1] < row:
            node.addprevious(self._new_row())
        cells = _cells_of(node, row)
        for column, cell in cells.items():
            if (formula := cell.find(M + "f")) is not None:
                self._protect_dependents(formula, row, column)
        if self._waiting and self._waiting[-1] == row:
            self._change(node, self._waiting.pop(), cells)
        self._above = cells

    def _new_row(self) -> Element:
        row, cells = self._waiting.pop(), dict[int, Element]()
        node = element(f'<row r="{row}"/>')
        self._change(node, row, cells)
        self._above = cells
        return node

    def _protect_dependents(self, formula: Element, row: int, column: int) -> None:
        """Refuse to edit an array formula, and write out a shared one whose first cell goes."""
        kind, group, here = formula.get("t"), formula.get("si"), address(row, column)
        if kind in ("array", "dataTable") and ":" in formula.get("ref", ""):
            area = area_of(formula.get("ref"))
            if any(holds(area, at, c) for at, cells in self._changes.items() for c in cells):
                place = f"{self._sheet.name}!{area}"
                raise refusal(
                    tr("{place} is filled by one formula. Paste it as values.", place=place)
                )
        elif column in self._changes.get(row, ()):
            self._book.forget_formula_order()
            if kind == "shared" and formula.text and formula.get("ref"):
                self._lost_leads[group] = formula.text, here
        elif kind == "shared" and group in self._lost_leads:
            formula.text = Formula(*self._lost_leads[group]).at(here)
            del formula.attrib["t"], formula.attrib["si"]

    def _change(self, node: Element, row: int, cells: dict[int, Element]) -> None:
        for column, value in self._changes[row].items():
            if value is None and column not in cells and not self._is_grown(row, column):
                continue
            style, here = self._style(node, row, column, cells.get(column)), address(row, column)
            plain = None if isinstance(value, Formula) else value
            if code := format_needed(plain, self._writer.styles.number_format(style)):
                style = self._writer.styles.with_format(style, code)
            cells[column] = element(self._writer.xml(here, plain, style))
            if isinstance(value, Formula):
                cells[column].append(element("<f/>"))
                cells[column][0].text = value.at(here)
        others = [child for child in node if child.tag != M + "c"]
        node[:] = [cells[column] for column in sorted(cells)] + others
        node.attrib.pop("spans", None)

    def _style(self, node: Element, row: int, column: int, old: Element) -> int:
        if old is not None:
            return int(old.get("s", 0))
        if self._is_grown(row, column) and column in self._above:
            return int(self._above[column].get("s", 0))
        if is_on(node, "customFormat"):
            return int(node.get("s", 0))
        return next((s for first, last, s in self._column_styles if first <= column <= last), 0)

    def _is_grown(self, row: int, column: int) -> bool:
        return any(holds(area, row, column) for area in self._grown)


def _cells_of(node: Element, row: int) -> dict[int, Element]:
    cells, column = {}, 0
    for cell in node.iterchildren(M + "c"):
        if reference := cell.get("r"):
            column = column_number(reference.rstrip("0123456789"))
        else:
            column += 1
            cell.set("r", address(row, column))
        cells[column] = cell
    return cells
