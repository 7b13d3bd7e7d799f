"""Checksums of a result sheet, by which the planner's edits to it are noticed.

Sorting its rows, formatting it and adding formulas are no edits.
"""

import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from msgspec import Struct

from amf_xl.sheets.grid import Cell, Grid, address
from amf_xl.sheets.page import Page


class Checksums(Struct, frozen=True):
    headers: tuple[str, ...]  # of the main table
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    texts: tuple[int, ...]  # of each text beside the main table, sorted

    @property
    def mark(self) -> str:
        return f"{_sum(map(str, self.rows)) % 0x10000:04x}"


def checksums(page: Page) -> Checksums:
    grid, (top, left, _, right) = Grid(page.name, page.rows), page.table
    columns = range(left, right + 1)
    rows = list(_body(grid, top, columns).values())
    return Checksums(
        tuple(canonical(grid.cell(top, column)) for column in columns),
        tuple(map(_sum, rows)),
        tuple(_sum(sorted(row[at] for row in rows)) for at in range(len(columns))),
        tuple(sorted({_sum([canonical(text)]) for _, text in texts_beside(grid, top, columns)})),
    )


def edited_cell(grid: Grid, top: int, written: Checksums) -> str | None:
    """Return the first edited cell under header row `top`; blank if cells are only gone."""
    columns = _columns(grid, top, written)
    if len(columns) < len(written.headers):
        return ""
    rows, unseen = _body(grid, top, columns), Counter(written.rows)
    for number, row in rows.items():
        unseen[_sum(row)] -= 1
        if unseen[_sum(row)] < 0:
            sums = (_sum(sorted(row[at] for row in rows.values())) for at in range(len(columns)))
            changed = zip(columns, sums, written.columns, strict=True)
            return address(number, next((c for c, now, was in changed if now != was), columns[0]))
    return "" if +unseen else None


def notes(grid: Grid, top: int, written: Checksums) -> list[tuple[str, str]]:
    """Return each cell and text that the planner has typed beside the main table."""
    found, ours = texts_beside(grid, top, _columns(grid, top, written)), set(written.texts)
    return [(cell, text) for cell, text in found if _sum([canonical(text)]) not in ours]


def texts_beside(grid: Grid, top: int, columns: Sequence[int]) -> Iterator[tuple[str, str]]:
    for row, cells in enumerate(grid.rows[top:], top + 1):
        for column, cell in enumerate(cells, 1):
            is_text = isinstance(cell, str) and cell.strip() and (row, column) not in grid.formulas
            if is_text and column not in columns:
                yield address(row, column), str(cell)


def _columns(grid: Grid, top: int, written: Checksums) -> list[int]:
    """Return where the main table's columns now stand, of those that are still there."""
    free = {n: canonical(grid.cell(top, n)) for n in range(1, max(map(len, grid.rows)) + 2)}
    found = []
    for header in written.headers:
        if column := next((n for n, text in free.items() if text == header), None):
            found.append(column)
            del free[column]
    return found


def _body(grid: Grid, top: int, columns: Sequence[int]) -> dict[int, list[str]]:
    rows = {
        row: ["" if (row, n) in grid.formulas else canonical(grid.cell(row, n)) for n in columns]
        for row in range(top + 1, len(grid.rows) + 1)
    }
    return {number: row for number, row in rows.items() if any(row)}


def canonical(cell: Cell) -> str:
    """Return the same text before and after any program has saved the cell."""
    if isinstance(cell, int | float):
        return f"{cell + 3e-8:.3f}"  # off the edge on which 15 digits would round another way
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return f"{moment + timedelta(seconds=0.5):%Y%m%d%H%M}"
    return "".join(filter(str.isalnum, cell[:200])) if isinstance(cell, str) else ""


def _sum(texts: Sequence[str] | Iterator[str]) -> int:
    return zlib.crc32("|".join(texts).encode("utf-8", "replace"))
