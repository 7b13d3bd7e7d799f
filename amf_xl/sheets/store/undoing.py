"""The cells that a click changed on the planner's sheets, and the edits that put them back."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from msgspec import Struct, convert, to_builtins

from amf_xl.language import tr
from amf_xl.sheets.grid import Cell, Grid, Value, address
from amf_xl.sheets.inputs.writing.editing import Blocked, Cells, applied, blocks
from amf_xl.sheets.page import Edit, Update
from amf_xl.sheets.problems import Kind, Problem
from amf_xl.sheets.store.hand_edits import canonical

_TYPES: dict[str, Any] = {
    kind.__name__: kind for kind in (bool, int, float, str, datetime, date, time, timedelta)
}


class RowChange(Struct, frozen=True, array_like=True):
    sheet: str
    row: int
    before: dict[int, tuple[str, Any] | None]  # by column: the type and value of each cell changed
    after: dict[int, str]  # by column: those and the row's other cells, by which it is found again


def row_changes(grids: Sequence[Grid], updates: Iterable[Update]) -> tuple[RowChange, ...]:
    """Return what the updates change. A sheet that they add counts as having been there, empty."""
    before, after, rows = {grid.name: grid for grid in grids}, list(grids), set[tuple[str, int]]()
    for update in updates:
        before |= {page.name: Grid(page.name, page.rows) for page in update.pages}
        after = applied(after, update)
        rows |= {(e.sheet, e.row + n) for e in update.edits for n in range(len(e.values))}
    found, written = [], {grid.name: grid for grid in after}
    for sheet, row in sorted(rows):
        old, new = before[sheet], written[sheet]
        columns = range(1, len(new.rows[row - 1]) + 1)
        cells = {
            c: _kept(old.cell(row, c)) for c in columns if old.cell(row, c) != new.cell(row, c)
        }
        shown = {c: canonical(new.cell(row, c)) for c in columns if (row, c) not in new.formulas}
        if cells:
            known = {c: text for c, text in shown.items() if text or c in cells}
            found.append(RowChange(sheet, row, cells, known))
    return tuple(found)


def undoing(grids: Sequence[Grid], changes: Sequence[RowChange]) -> Update:
    """Return the edits that put the cells back, wherever their rows now stand. Raises `Blocked`."""
    sheets, edits = {grid.name: grid for grid in grids}, list[Edit]()
    for name in dict.fromkeys(change.sheet for change in changes):
        grid, taken = sheets.get(name, Grid(name, [])), set[int]()
        cells: Cells = {}
        for change in (change for change in changes if change.sheet == name):
            taken.add(row := _row_of(grid, change, taken))
            cells |= {(row, column): _value(old) for column, old in change.before.items()}
        edits += blocks(name, _with_headers_in_use(grid, cells))
    return Update(edits=tuple(edits))


def _row_of(grid: Grid, change: RowChange, taken: set[int]) -> int:
    def differing(row: int) -> list[int]:
        cells = change.after.items()
        typed = [c for c in change.before if (row, c) in grid.formulas]
        return [c for c, text in cells if canonical(grid.cell(row, c)) != text] + typed

    # A row that was cleared needs an empty one, which must not lie above its table.
    top = 1 if any(change.after.values()) else min(change.row, len(grid.rows) + 1)
    rows = range(top, max(len(grid.rows), change.row) + len(taken) + 2) if grid.rows else ()
    for row in sorted(rows, key=lambda row: abs(row - change.row)):
        if row not in taken and not differing(row):
            return row
    text = tr("This row has been edited since, so nothing was undone.")
    mend = tr("Put it back as it was and click Undo again, or correct the sheets by hand.")
    cell = address(change.row, next(iter(differing(change.row)), 1))
    raise Blocked([Problem(grid.name, cell, text, mend, kind=Kind.EDITED_BY_HAND)])


def _with_headers_in_use(grid: Grid, cells: Cells) -> Cells:
    """Return the cells to put back, less a new header under which the planner has since typed."""
    kept = dict(cells)
    for column in {column for _, column in cells}:
        filled = [r for r in range(1, len(grid.rows) + 1) if grid.cell(r, column) is not None]
        is_new = filled and cells.get((filled[0], column), "") is None
        if is_new and any((row, column) not in cells for row in filled):
            del kept[filled[0], column]
    return kept


def _kept(cell: Cell) -> tuple[str, Any] | None:
    name = next((name for name, kind in _TYPES.items() if isinstance(cell, kind)), None)
    return (name, to_builtins(str(cell) if name == "str" else cell)) if name else None


def _value(kept: tuple[str, Any] | None) -> Value:
    return convert(kept[1], _TYPES[kept[0]]) if kept else None
