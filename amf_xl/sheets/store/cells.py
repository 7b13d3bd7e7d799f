"""Results read from their cells: a Plan that is handed over without the book's store."""

from collections.abc import Iterator
from dataclasses import dataclass

from amf_xl.domain.orders import Batch
from amf_xl.language import tr
from amf_xl.sheets.grid import Cell, Grid, address
from amf_xl.sheets.problems import Kind, Problem


class Edited(Exception):
    def __init__(self, grid: Grid, cell: str = "") -> None:
        text = tr("This result was edited by hand, and no longer says what was planned.")
        mend = tr("Undo the edit, or click again. Correct Produced to what was really made.")
        self.problem = Problem(grid.name, cell, text, mend, kind=Kind.EDITED_BY_HAND)


@dataclass(frozen=True)
class ResultRow:
    grid: Grid
    row: int
    columns: dict[str, int]

    def cell(self, name: str) -> Cell:
        return self.grid.cell(self.row, self.columns[name])

    def text(self, name: str) -> str:
        return _text(self.cell(name))

    def whole(self, name: str) -> int:
        """Return 0 for a blank cell."""
        text = self.text(name) or "0"
        if not text.removeprefix("-").isdecimal():
            raise Edited(self.grid, address(self.row, self.columns[name]))
        return int(text)


def plan_batches(plan: Grid, top: int) -> tuple[Batch, ...]:
    """Return the rows under header row `top`, whose first columns are the same in any language."""
    headers = [_text(cell) for cell in plan.rows[top - 1]] if top <= len(plan.rows) else []
    named = [header for header in headers if header and not header.isdecimal()]
    if len(named) < 4:
        raise Edited(plan)
    week, _, order, ref = ("Week", "", "Order", "Ref") if "Order" in named else named[:4]
    batches = []
    for row in rows_under(plan, week, order, ref):
        sizes = {int(header): row.whole(header) for header in headers if header.isdecimal()}
        pairs = {size: count for size, count in sorted(sizes.items()) if count > 0}
        batches.append(Batch(row.whole(week), row.text(order), row.text(ref), pairs))
    return tuple(batches)


def rows_under(grid: Grid, *headers: str) -> Iterator[ResultRow]:
    """Return the rows under these headers that have something in the first."""
    for top, cells in enumerate(grid.rows, 1):
        columns = {_text(cell): n for n, cell in reversed(list(enumerate(cells, 1)))}
        if all(header in columns for header in headers):
            rows = (ResultRow(grid, row, columns) for row in range(top + 1, len(grid.rows) + 1))
            return (row for row in rows if row.text(headers[0]))
    raise Edited(grid)


def _text(cell: Cell) -> str:
    """Return the cell as text, with 7 for the 7.0 that Excel hands over."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell)
