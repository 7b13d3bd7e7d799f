"""Writing to the planner's tables as they are kept, without touching anything else."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from itertools import count

from amf_xl.domain.orders import BySize
from amf_xl.domain.settings import Settings
from amf_xl.language import current, tr
from amf_xl.sheets.grid import Area, Cell, Grid, Value, address
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.cells import DIGITS_SHOWN, is_blank
from amf_xl.sheets.inputs.forms.names import fold, listed
from amf_xl.sheets.inputs.forms.weeks import WeekCount
from amf_xl.sheets.inputs.reading.body import open_sheet
from amf_xl.sheets.inputs.reading.headers import find_header, is_far
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.read import Found
from amf_xl.sheets.inputs.reading.rows import Row, Sheet
from amf_xl.sheets.inputs.tables import QUANTITY, SIZE
from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.inputs.writing.new_sheet import (
    HEADER_ROW,
    USUAL_SIZES,
    settings_page,
    table_page,
)
from amf_xl.sheets.page import Edit, Page, Update
from amf_xl.sheets.problems import BookError, Kind, Level, Problem, faults_among
from amf_xl.sheets.stamp import stamp_of

Cells = dict[tuple[int, int], Value]


class Blocked(BookError):
    """The edits cannot be made without harm to the planner's cells."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = tuple(problems)


class Editor:
    """Collects one job's edits. None may be made if `problems` holds a fault."""

    def __init__(self, found: Found) -> None:
        self.found = found
        self.problems: list[Problem] = []
        self._pages: list[Page] = []
        self.tables: dict[str, TableEditor] = {}

    def table(self, table: InputTable, sizes: Collection[int] = ()) -> "TableEditor":
        """Return the table's editor. A missing table gets a sheet, with these or usual sizes."""
        if table.name not in self.tables:
            sheet = self.found.sheets.get(table.name) or self._add(
                table, sorted(sizes or USUAL_SIZES)
            )
            self.tables[table.name] = TableEditor(self, sheet)
        return self.tables[table.name]

    def update(self) -> Update:
        edits = (
            edit for it in self.tables.values() for edit in blocks(it.sheet.grid.name, it.cells)
        )
        return Update(tuple(self._pages), tuple(edits))

    def checked_update(self, notes: list[Problem] | None, show: InputTable | None = None) -> Update:
        """Return the edits, and add their warnings to `notes`. Raises `Blocked`."""
        if faults := faults_among(self.problems):
            raise Blocked(faults)
        if notes is not None:
            notes += self.problems
        shown = self.tables.get(show.name) if show else None
        return replace(self.update(), show=shown.grid.name if shown else None)

    def _add(self, table: InputTable, sizes: Sequence[int]) -> Sheet:
        is_settings = table is tables.SETTINGS
        page = (
            settings_page(Settings(language=current()))
            if is_settings
            else table_page(table, sizes=sizes)
        )
        own = {fold(grid.name): grid for grid in self.found.grids}
        grid = own.get(fold(table.name)) or own.get(fold(table.title))
        if grid and not stamp_of(grid) and all(is_blank(c) for row in grid.rows for c in row):
            page = replace(page, name=grid.name)
        elif grid and table in tables.NEWCOMERS:
            page = replace(page, name=next(it for it in listed(table.also) if fold(it) not in own))
        elif grid:
            text = tr("This sheet's name is needed for the {table} table.", table=table.title)
            mend = tr("Rename the sheet.")
            self.problems.append(Problem(grid.name, "A1", text, mend, kind=Kind.CONFLICT))
        self._pages.append(page)
        header = find_header(Grid(page.name, page.rows), table, HEADER_ROW)
        assert header
        return open_sheet(header, Log())


class TableEditor:
    def __init__(self, editor: Editor, sheet: Sheet) -> None:
        self.editor, self.sheet, self.grid = editor, sheet, sheet.grid
        self.cells: Cells = {}
        named = ((name, columns[0]) for name, columns in sheet.header.named.items())
        self._columns: dict[str | int, int] = dict([*named, *sheet.header.sizes.items()])
        self._free_rows = filter(self._is_free, count(self._last_row + 1))
        self._holds_dates: dict[str, bool] = {}
        self.added: list[tuple[int, Mapping[str, Value]]] = []  # each new row, and its values

    def put(self, row: int, column: int, value: Value, *, all_merged: bool = False) -> None:
        """`all_merged`: the value is right for every row that the cell is merged over."""
        if (row, column) in self.grid.formulas:
            text = tr("This cell has to change, but holds a formula. Nothing was changed.")
            self._block(row, column, text, tr("Type its value in its place."))
        elif (row, column) in self.sheet.merged and not all_merged:
            text = tr("This cell has to change, but is merged. Nothing was changed.")
            self._block(row, column, text, tr("Unmerge it, and fill in each row."))
        self.cells[row, column] = value

    def column(self, name: str | int) -> int:
        """Return the column of a name or a size. A missing one is added at the far right."""
        if name not in self._columns:
            last = max(self._columns.values())
            # A gap keeps it apart from the planner's own columns.
            self._columns[name] = last + 1 if last >= self._width else self._width + 2
            is_odd = isinstance(name, int) and is_far(name, self.sheet.header.sizes)
            title = self.sheet.columns[name].title if isinstance(name, str) else name
            self.cells[self.sheet.header.row, self._columns[name]] = f"T{name}" if is_odd else title
        return self._columns[name]

    def append(self, values: Mapping[str, Value], pairs: BySize | None = None) -> None:
        if pairs and self.sheet.header.is_long:
            for size, pairs_of_size in sorted(pairs.items()):
                self.append({**values, SIZE.name: size, QUANTITY.name: pairs_of_size})
            return
        self.added.append((row := next(self._free_rows), values))
        self.cells |= {(row, column): None for column in self.sheet.read_columns}
        named: list[tuple[str | int, Value]] = [*values.items(), *sorted((pairs or {}).items())]
        for name, value in named:
            if value is not None:
                self.cells[row, self.column(name)] = value
        if pairs and (self._last_row, self._columns.get(QUANTITY.name)) not in self.grid.formulas:
            self._put_total(row, pairs)
        totals = self.sheet.total_rows
        if totals and self._last_row < totals[-1] < row:
            text = tr("New rows stand below this total, which leaves them out.")
            cell = address(totals[-1], self.sheet.read_columns[0])
            self._tell(Problem(self.grid.name, cell, text, tr("Move it down."), Level.WARNING))

    def clear(self, row: int) -> bool:
        """Empty a row if it holds only typed cells of the table, and return whether it did."""
        filled = [at for at, cell in enumerate(self.grid.rows[row - 1], 1) if cell is not None]
        own = {*self.sheet.read_columns, *self._columns.values()}
        special = (self.grid.formulas, self.sheet.merged)
        if any(at not in own or any((row, at) in cells for cells in special) for at in filled):
            return False
        self.cells |= {(row, at): None for at in filled}
        self._label_totals()
        return True

    def change_pairs(self, row: int, old: BySize, new: BySize) -> None:
        for size in sorted({*old, *new}):
            if old.get(size) != new.get(size):
                self.put(row, self.column(size), new.get(size, 0))
        self._put_total(row, new)
        self._label_totals()

    def change_rows(self, rows: Sequence[Row], old: BySize, new: BySize) -> BySize:
        """Where each size has a row. Return the pairs of the sizes that have none yet."""
        by_size = {r.size(SIZE.name): r for r in sorted(rows, key=lambda r: bool(r.pairs()))}
        for size, row in by_size.items():
            if size and old.get(size) != new.get(size):
                self.put(row.at, row.place(QUANTITY.name)[1], new.get(size, 0))
        self._label_totals()
        return {size: pairs for size, pairs in new.items() if size not in by_size}

    def _label_totals(self) -> None:
        # A typed total no longer adds up, and without a label it would read as a nameless order.
        for total in self.sheet.bare_totals:
            if not any((total, at) in self.grid.formulas for at in self.sheet.read_columns):
                self.put(total, self.column(self.sheet.table.columns[0].name), "Total")

    def week(self, name: str, week: int, counting: WeekCount) -> Value:
        """Return the week as a cell: a date among dates, where a number would show as 1900."""
        if name not in self._holds_dates:
            self._holds_dates[name] = any(isinstance(r.cell(name), date) for r in self.sheet.rows)
        if self._holds_dates[name]:
            return counting.start_of(week)
        return counting.spell(week, past=self.sheet.table in tables.OF_THE_PAST)

    def _put_total(self, row: int, pairs: BySize) -> None:
        if column := self._columns.get(QUANTITY.name):
            is_new = row > self._last_row and self.grid.cell(row, column) is None
            is_typed = isinstance(self.grid.cell(row, column), int | float)
            if (is_new or is_typed) and (row, column) not in self.grid.formulas:
                self.cells[row, column] = sum(pairs.values())

    @cached_property
    def _last_row(self) -> int:
        return self.sheet.rows[-1].at if self.sheet.rows else self.sheet.header.row

    @cached_property
    def _width(self) -> int:
        filled = (
            at for row in self.grid.rows for at, cell in enumerate(row, 1) if cell is not None
        )
        return max([*filled, *(area.right for area in self.grid.merged)], default=0)

    def _is_free(self, row: int) -> bool:
        if row in self.grid.hidden_rows and row <= len(self.grid.rows):
            return False
        if any(area.top <= row <= area.bottom for area in self._merged_below):
            return False
        return not any(
            self.grid.cell(row, column) is not None or (row, column) in self.grid.formulas
            for column in self.sheet.read_columns
        )

    @cached_property
    def _merged_below(self) -> list[Area]:
        return [
            area
            for area in self.grid.merged
            if area.bottom > self._last_row
            and any(area.left <= column <= area.right for column in self.sheet.read_columns)
        ]

    def _block(self, row: int, column: int, text: str, mend: str) -> None:
        self._tell(Problem(self.grid.name, address(row, column), text, mend, kind=Kind.CONFLICT))

    def _tell(self, problem: Problem) -> None:
        if problem not in self.editor.problems[-1:]:
            self.editor.problems.append(problem)


def order_cell(order: str) -> Value:
    """Return a number wherever Excel would show the same digits, as when the planner types it."""
    is_number = order.isascii() and order.isdecimal() and order[0] != "0"
    return int(order) if is_number and len(order) <= DIGITS_SHOWN else order


def applied(grids: Sequence[Grid], update: Update) -> list[Grid]:
    """Return the sheets as they will be once the update is written."""
    found = {grid.name: grid for grid in grids}
    found |= {page.name: Grid(page.name, page.rows) for page in update.pages}
    copies: dict[str, list[list[Cell]]] = {}
    for edit in update.edits:
        if edit.sheet not in copies:
            copies[edit.sheet] = [list(row) for row in found[edit.sheet].rows]
        rows = copies[edit.sheet]
        rows += [[] for _ in range(edit.row + len(edit.values) - 1 - len(rows))]
        for at, values in enumerate(edit.values, edit.row - 1):
            rows[at] += [None] * (edit.column - 1 - len(rows[at]))
            rows[at][edit.column - 1 : edit.column - 1 + len(values)] = values
    return [replace(g, rows=copies[name]) if name in copies else g for name, g in found.items()]


def blocks(sheet: str, cells: Cells) -> Iterator[Edit]:
    """Return as few rectangles as come easily, since each is a slow call into Excel."""
    runs: list[tuple[int, int, list[Value]]] = []
    for (row, column), value in sorted(cells.items()):
        if runs and runs[-1][0] == row and runs[-1][1] + len(runs[-1][2]) == column:
            runs[-1][2].append(value)
        else:
            runs.append((row, column, [value]))
    found: list[tuple[int, int, list[list[Value]]]] = []
    for row, column, values in sorted(runs, key=lambda run: (run[1], len(run[2]), run[0])):
        top, left, rows = found[-1] if found else (0, 0, [[]])
        if (top + len(rows), left, len(rows[0])) == (row, column, len(values)):
            rows.append(values)
        else:
            found.append((row, column, [values]))
    return (Edit(sheet, *block) for block in found)
