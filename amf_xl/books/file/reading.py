"""From a workbook's sheets to grids.

A first pass drops the cells that are only formatted and counts the rest, with no parsing. So a
sheet formatted to its last row costs little, and a workbook past the limits is refused early.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from amf_xl.books.file.limits import LAST_ROW, MOST_SHEET_SPAN, Tally, too_far
from amf_xl.books.file.long_part import LongPart
from amf_xl.books.file.markup import Element, M, decoded, is_on
from amf_xl.books.file.references import area_of, column_number
from amf_xl.books.file.styles import number_formats
from amf_xl.books.file.values import CellReader
from amf_xl.books.file.workbook import SheetPart, Workbook
from amf_xl.sheets.grid import Area, Cell, Grid, Unsaved, address
from amf_xl.sheets.stamp import find_stamp

_ROW, _CELL, _VALUE, _FORMULA, _INLINE = (M + name for name in ("row", "c", "v", "f", "is"))
_TEXT, _RICH = M + "t", M + "r"
# Inside a text too, for INDIRECT. Plan:Runs!A1 names two sheets.
_SHEET_NAME = re.compile(r"'((?:[^']|''){1,130})'!|(?<![\w.:\]])([\w.:]{1,63})!")


def read_grids(book: Workbook) -> list[Grid]:
    parts = [sheet.part.lower() for sheet in book.sheets if sheet.has_cells]
    if not book.sheets or len(set(parts)) < len(parts):
        raise ValueError("a workbook has sheets, each in a part of its own")
    tally = Tally()
    readers = [_SheetReader(book, sheet, tally) for sheet in book.sheets]
    texts, struck_texts = _shared_texts(book, tally)
    cells = CellReader(texts, number_formats(book), book.from_1904)
    struck_styles = _struck_styles(book)
    for reader in readers:
        reader.read(cells, struck_styles, struck_texts)
    if _has_uncalculated_formulas(book, readers):
        for reader in readers:
            for row, column in reader.formulas:
                reader.put(row, column, Unsaved())
    grids = [reader.grid() for reader in readers]
    own = (reader for reader, grid in zip(readers, grids, strict=True) if not find_stamp(grid))
    named = {name for reader in own for name in reader.sheets_named}
    return [replace(grid, pointed_at=grid.name.lower() in named) for grid in grids]


def _has_uncalculated_formulas(book: Workbook, readers: Sequence["_SheetReader"]) -> bool:
    """Return whether each formula holds only the 0 that XlsxWriter, as in many exports, saves."""
    settings = book.calculation
    if (settings.get("calcId"), settings.get("fullCalcOnLoad")) != ("124519", "1"):
        return False
    return not any(reader.has_worked_formula for reader in readers)


def _shared_texts(book: Workbook, tally: Tally) -> tuple[list[str], set[str]]:
    """Return the texts that cells share, and the indices of those struck through in themselves."""
    name = book.package.linked(book.part, "sharedStrings")
    if name is None:
        return [], set()
    part, runs = LongPart(book.package.blocks(name), "sst", "si"), []
    for run in part.runs():
        # A text is two tags. Any more count as texts too, since they take as long.
        tally.add(texts=run.count(b"<") // 4, size=len(run))
        runs.append(run)
    texts: list[str] = []
    struck = set()
    for run in _drained(runs):
        has_strike = b"strike" in run
        for item in part.parsed(run).iterfind(M + "si"):
            if has_strike and _has_strike(item):
                struck.add(str(len(texts)))
            texts.append(decoded(_text(item)))
    return texts, struck


def _struck_styles(book: Workbook) -> set[str]:
    if (part := book.package.linked(book.part, "styles")) is None:
        return set()
    root = book.package.tree(part)
    fonts = {
        str(at) for at, font in enumerate(root.iterfind(M + "fonts/{*}*")) if _has_strike(font)
    }
    styles = enumerate(root.iterfind(M + "cellXfs/{*}*"))
    return {str(at) for at, style in styles if style.get("fontId") in fonts}


def _has_strike(node: Element) -> bool:
    """Return whether a font, or every run of a rich text, is struck through."""
    marks = [mark.get("val", "1") in ("1", "true") for mark in node.iter(M + "strike")]
    return sum(marks) >= max(1, len(node.findall(_RICH)))


def _drained(runs: list[bytes]) -> Iterator[bytes]:
    runs.reverse()
    while runs:
        yield runs.pop()


def _text(item: Element) -> str:
    """Plain or rich, without the phonetic guide."""
    pieces = [
        node.text if node.tag == _TEXT else node.findtext(_TEXT) if node.tag == _RICH else None
        for node in item
    ]
    return "".join(filter(None, pieces))


def _are_addressed(run: bytes, cell: bytes) -> bool:
    """A row or cell that does not say where it is counts on from the one before it."""
    return run.count(cell) == run.count(cell + b' r="')


def _filled_runs(part: LongPart, tally: Tally) -> Iterator[bytes]:
    row, cell, formula = (b"<" + part.prefix + name for name in (b"row", b"c", b"f"))
    blank = re.compile(rb'%b r="[^<>/]*(?:/>|></%bc>)' % (re.escape(cell), re.escape(part.prefix)))
    for run in part.runs():
        last = run[max(0, run.rfind(row)) :]
        if last.startswith(row + b' r="') and not any(s in run for s in (b"v>", formula, b"is>")):
            run = last
        if _are_addressed(run, cell):
            run = blank.sub(b"", run)
        tally.add(cells=max(run.count(cell), run.count(b"<") // 8), size=len(run))
        yield run


class _SheetReader:
    def __init__(self, book: Workbook, sheet: SheetPart, tally: Tally) -> None:
        self._sheet, self._tally = sheet, tally
        self._rows: dict[int, list[Cell]] = {}
        self._hidden: set[int] = set()
        self._formats: dict[tuple[int, int], str] = {}
        self._merged: tuple[Area, ...] = ()
        self._struck: set[tuple[int, int]] = set()
        self._is_1904 = book.from_1904
        self._bottom = self._right = 0
        self.formulas: set[tuple[int, int]] = set()
        self.has_worked_formula = False
        self.sheets_named: set[str] = set()  # by its formulas, in lower case
        self._part = None
        if sheet.has_cells:
            self._part = LongPart(book.package.blocks(sheet.part), "sheetData", "row")
            self._runs = list(_filled_runs(self._part, tally))
            frame = self._part.head + self._part.tail
            tally.add(cells=frame.count(b"<") // 2, size=len(frame))

    def read(self, cells: CellReader, struck_styles: set[str], struck_texts: set[str]) -> None:
        self._struck_styles, self._struck_texts = struck_styles, struck_texts
        if self._part is None:
            return
        row = 0
        for run in _drained(self._runs):
            for node in self._part.parsed(run).iterchildren(_ROW):
                row = int(node.get("r") or row + 1)
                if not 1 <= row <= LAST_ROW:
                    raise ValueError(f"there is no row {row}")
                if is_on(node, "hidden") or node.get("ht") == "0":
                    self._hidden.add(row)
                self._read_row(node, row, cells)
        merges = self._part.frame().iterfind(f"{M}mergeCells/{M}mergeCell")
        self._merged = tuple(sorted(area_of(node.get("ref", "")) for node in merges))
        self._part = None

    def grid(self) -> Grid:
        rows: list[Sequence[Cell]] = [[]] * self._bottom
        for row, cells in self._rows.items():
            rows[row - 1] = cells
        hidden = frozenset(row for row in self._hidden if row <= self._bottom)
        marks = self._merged, self._formats, frozenset(self.formulas), frozenset(self._struck)
        sheet = self._sheet
        return Grid(sheet.name, rows, hidden, *marks, self._is_1904, is_hidden=sheet.is_hidden)

    def put(self, row: int, column: int, value: Cell, code: str | None = None) -> None:
        if row > self._bottom or column > self._right:
            before = self._bottom * self._right
            self._bottom, self._right = max(row, self._bottom), max(column, self._right)
            if self._bottom * self._right > MOST_SHEET_SPAN:
                raise too_far(self._sheet.name, address(self._bottom, self._right))
            self._tally.add(span=self._bottom * self._right - before)
        cells = self._rows.setdefault(row, [])
        if column > len(cells):
            cells += [None] * (column - len(cells))
        cells[column - 1] = value
        if code:
            self._formats[row, column] = code

    def _read_row(self, node: Element, row: int, cells: CellReader) -> None:
        column = 0
        for cell in node.iterchildren(_CELL):
            reference, kind = cell.get("r"), cell.get("t")
            column = column_number(reference.rstrip("0123456789")) if reference else column + 1
            saved = formula = None
            is_struck = cell.get("s") in self._struck_styles
            for child in cell:
                if child.tag == _VALUE:
                    saved = child.text or ""
                elif child.tag == _INLINE:
                    saved, kind = _text(child), "str"
                    is_struck |= _has_strike(child)
                elif child.tag == _FORMULA:
                    formula = child
            value, code = cells.read(saved or "", kind, cell.get("s"))
            if formula is not None:
                if saved is None or (not saved and kind != "str"):
                    value = Unsaved()
                elif saved != "0" or kind:
                    self.has_worked_formula = True
                self._note_formula(formula, row, column, value)
            if value is not None:
                self.put(row, column, value, code)
                if is_struck or (kind == "s" and saved in self._struck_texts):
                    self._struck.add((row, column))

    def _note_formula(self, formula: Element, row: int, column: int, value: Cell) -> None:
        self.formulas.add((row, column))
        if "!" in (formula.text or ""):
            for quoted, bare in _SHEET_NAME.findall(formula.text.lower()):
                self.sheets_named.update((quoted.replace("''", "'") or bare).split(":"))
        if formula.get("t") == "array" and ":" in formula.get("ref", ""):
            # Only an array's first cell holds the formula.
            _, _, bottom, right = area_of(formula.get("ref"))
            self._tally.add(cells=max(0, bottom - row + 1) * max(0, right - column + 1))
            for down in range(row, bottom + 1):
                for across in range(column, right + 1):
                    self.formulas.add((down, across))
                    if isinstance(value, Unsaved):
                        self.put(down, across, value)
