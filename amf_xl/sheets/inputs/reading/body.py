"""Telling a table's rows from the totals, notes and repeated headers among them."""

import re
from collections import Counter
from datetime import date
from itertools import islice

from amf_xl.language import tr
from amf_xl.sheets.grid import Cell, Unsaved
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms import dates, limits
from amf_xl.sheets.inputs.forms.cells import count_in, is_blank, shown
from amf_xl.sheets.inputs.forms.names import some, words
from amf_xl.sheets.inputs.reading.boxes import check_boxes
from amf_xl.sheets.inputs.reading.headers import (
    NUMBERED,
    WORDED,
    Header,
    filled_rows,
    rank_of,
    size_of,
)
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.rows import Row, Sheet
from amf_xl.sheets.inputs.reading.states import read_states
from amf_xl.sheets.inputs.reading.supply import check_supply
from amf_xl.sheets.inputs.reading.unread import report_unread
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn
from amf_xl.sheets.problems import Kind, Level

_TOTAL = frozenset(words("total totals totais subtotal subtotals subtotais sum soma somatório"))
_WITH_TOTAL = frozenset(
    words(
        "grand sub geral global por per by all size sizes tamanho tamanhos pairs pares orders "
        "encomendas moulds moldes articles artigos hours horas week semana"
    )
)
_WITH_LONE_CELLS = (
    *(tables.SETTINGS, tables.MOULDS, tables.MOUNTED),
    *(tables.SHIFTS, tables.DOWNTIME, tables.OVERTIME, tables.MEANINGS),
)


def open_sheet(header: Header, log: Log, *, is_file: bool = False) -> Sheet:
    sheet = Sheet(header, log, is_file=is_file)
    if not _is_too_long(sheet):
        _RowClassifier(sheet).classify()
    read_states(sheet)
    check_boxes(sheet)
    check_supply(sheet)
    report_unread(header, [row.at for row in sheet.rows])
    for problem in header.problems:
        log.add(header.table.name, problem)
    first = sheet.read_columns[0]
    if hidden := [row.at for row in sheet.rows if row.at in sheet.grid.hidden_rows]:
        text = tr("Hidden rows are read like any other: {rows}.", rows=some(hidden))
        mend = tr("Delete those that should not count.")
        sheet.say(hidden[0], first, text, mend, Level.WARNING)
    if sheet.total_rows:
        text = tr("Rows of totals are not read: {rows}.", rows=some(sheet.total_rows))
        sheet.say(sheet.total_rows[0], first, text, "", Level.NOTE, Kind.NOT_READ)
    _check_above(sheet)
    _check_swapped_dates(sheet)
    return sheet


def _is_too_long(sheet: Sheet) -> bool:
    left, right, top = sheet.read_columns[0], sheet.read_columns[-1], sheet.header.row
    below = enumerate(sheet.grid.rows[top:], top + 1)
    filled = (at for at, values in below if any(values[left - 1 : right]))
    if past := next(islice(filled, limits.ROWS, None), None):
        text = tr("The table has more than {limit:,} rows.", limit=limits.ROWS)
        mend = tr("Move the old rows to another workbook.")
        sheet.say(past, left, text, mend, kind=Kind.OUT_OF_RANGE)
    return bool(past)


class _RowClassifier:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.header, self.grid = sheet, sheet.header, sheet.grid
        needed = self.header.filled or [sheet.table.columns[-2]]
        self.keys = [c for c in needed if c.content is Content.NAME] or needed[:1]
        if not sheet.table.sizes:
            self.keys = needed[:1]
        self.sums: Counter[int] = Counter()  # by column, of the rows up to `self.summed`
        self.sums_at_total: Counter[int] = Counter()
        self.summed = 0

    def classify(self) -> None:
        sheet = self.sheet
        for at in filled_rows(self.grid, self.header.row + 1):
            values = self.grid.rows[at - 1]
            held = {
                column: values[column - 1]
                for column in sheet.read_columns
                if column <= len(values) and not _is_nothing(values[column - 1])
            }
            row = Row(sheet, at)
            if not held or self._is_header(row, held):
                continue
            if self._is_total(row, held):
                sheet.total_rows.append(at)
            elif self._is_note(at, held):
                sheet.lone_rows.append(at)
                ((column, cell),) = held.items()
                text = tr("{cell} stands alone in its row, and is not read.", cell=shown(cell))
                mend = tr("If it is no note, fill in the row.")
                sheet.say(at, column, text, mend, Level.WARNING, Kind.NOT_READ)
            else:
                sheet.rows.append(row)
                self._check_merged(row)

    def _is_note(self, at: int, held: dict[int, Cell]) -> bool:
        if len(held) > 1 or self.sheet.table in _WITH_LONE_CELLS:
            return False
        ((column, cell),) = held.items()
        if self.sheet.table is tables.ARTICLES and column in self.header.named.get("Ref", ()):
            return False  # a ref that is still to be filled in
        others = (self.grid.cell(at, other) for other in self.sheet.read_columns if other != column)
        is_alone = all(map(is_blank, others))
        return is_alone and isinstance(cell, str) and not count_in(cell)

    def _is_header(self, row: Row, held: dict[int, Cell]) -> bool:
        """Return whether the row is a header, as a printed export repeats it, and report that."""
        if any(self._is_data(row.cell(key.name), key) for key in self.keys):
            return False
        if all(shown(cell) == shown(self.header.cells.get(at)) for at, cell in held.items()):
            text = tr("The header stands here again. The rows below it are read too.")
            mend = tr("If they are another table, move it to a sheet of its own.")
            self.sheet.say_once(row.at, min(held), text, mend, Level.WARNING)
        elif len(self.keys) > 1:
            text = tr("A second table starts here, with other columns.")
            self.sheet.say(row.at, min(held), text, tr("Move it to a sheet of its own."))
        else:
            return False
        return True

    def _is_data(self, cell: Cell, key: InputColumn) -> bool:
        own = (self.header.cells.get(at) for at in self.header.named.get(key.name, ()))
        return cell not in own and rank_of(cell, key) in (None, NUMBERED, WORDED)

    def _is_total(self, row: Row, held: dict[int, Cell]) -> bool:
        *others, last = (row.cell(key.name) for key in self.keys)
        if self.sheet.table in (tables.SETTINGS, tables.MEANINGS):
            return False
        if self.sheet.table is tables.UPPER_STOCK:  # the subtotal of an upper's shelves
            shelves = (self.grid.cell(row.at, at) for at in self.header.unread)
            is_repeated = self.sheet.rows and self.sheet.rows[-1].cell("Upper") == last
            if is_repeated and any(says_total(cell, strictly=True) for cell in shelves):
                return True
        if any(says_total(name, strictly=True) for name in others) and not row.cell("Weeks"):
            return True  # Subtotal of a ref, or Total with a count of the refs
        if not _is_nothing(last):
            # 6A11 Total under no order is a subtotal, but Total Grip may well be a family.
            return says_total(last, strictly=not others or not all(map(_is_nothing, others)))
        if not all(map(_is_nothing, others)):
            return any(map(says_total, others))
        if any(map(says_total, self.grid.rows[row.at - 1])):
            return True
        if not (set(held) <= set(self.sheet.counted) and self._adds_up(row.at, held)):
            return False
        self.sheet.bare_totals.append(row.at)
        return True

    def _adds_up(self, at: int, held: dict[int, Cell]) -> bool:
        """Whether a row with no label holds the sums of all rows above, or of the last group."""
        if all(isinstance(cell, Unsaved) for cell in held.values()):
            return True
        last_total = self.sheet.total_rows[-1] if self.sheet.total_rows else 0
        for row in self.sheet.rows[self.summed :]:
            for column in self.sheet.counted:
                count = count_in(self.grid.cell(row.at, column))
                self.sums[column] += count
                self.sums_at_total[column] += count * (row.at < last_total)
        self.summed = len(self.sheet.rows)
        said = Counter({column: count_in(cell) for column, cell in held.items()})
        # Under a single row, the same numbers could be an order that lacks its name.
        rows = self.sheet.rows
        is_group = len(rows) > 1 and rows[-2].at > last_total
        is_computed = all((at, column) in self.grid.formulas for column in held)
        sums = [self.sums] * (len(rows) > 1) + [self.sums - self.sums_at_total] * is_group
        if is_computed and rows and not any((rows[-1].at, c) in self.grid.formulas for c in held):
            sums.append(said)
        if said in sums:
            self.sums_at_total = self.sums.copy()
        return said in sums

    def _check_merged(self, row: Row) -> None:
        """Report a merge across columns that are read. A name may be merged down over its rows."""
        if not self.sheet.merged:
            return
        named = (at for at in self.sheet.read_columns if at not in self.sheet.counted)
        areas = Counter(self.sheet.merged.get((row.at, at)) for at in named)
        for area, count in areas.items():
            if area and count > 1 and not is_blank(self.grid.cell(area.top, area.left)):
                row.is_sound = False
                text = tr(
                    "The cells {area} are merged across columns that are read.", area=str(area)
                )
                self.sheet.say(area.top, area.left, text, tr("Unmerge them, and fill in each."))


def _is_nothing(cell: Cell) -> bool:
    """Return whether a cell is blank or 0, which a formula gives for an empty cell."""
    return cell is None or cell == 0 or cell == "0" or is_blank(cell)


def says_total(cell: Cell, *, strictly: bool = False) -> bool:
    if not isinstance(cell, str) or not re.search("(?i)tota|sum|soma", cell):
        return False
    said = set(words(cell))
    return bool(said & _TOTAL) and (not strictly or said <= _TOTAL | _WITH_TOTAL)


def _check_above(sheet: Sheet) -> None:
    """Report rows above the header, where sorting the table with its header leaves them."""
    header, grid = sheet.header, sheet.grid
    needed = header.filled_at
    if len(needed) < 2:
        return
    for at in range(1, header.row):
        names = [grid.cell(at, column) for column in needed]
        if any(is_blank(name) or says_total(name) for name in names):
            continue
        held = {size: grid.cell(at, column) for size, column in header.sizes.items()}
        if any(count_in(cell) and size_of(cell) != size for size, cell in held.items()):
            text = tr("This row looks like one of the table's, but stands above the header.")
            sheet.say_once(at, needed[0], text, tr("Move it below the header."), Level.FAULT)


def _check_swapped_dates(sheet: Sheet) -> None:
    """Warn of real dates among text ones: Excel for another country swaps those that it can."""
    for column in sheet.table.named:
        if column.content is not Content.WEEK or column.name not in sheet.header.named:
            continue
        held = [(row, row.cell(column.name)) for row in sheet.rows]
        real = [(row, cell) for row, cell in held if isinstance(cell, date)]
        if real and all(day.day <= 12 for _, day in real):
            texts = [cell for _, cell in held if isinstance(cell, str)]
            if dates.is_day_first(texts) is not None:
                text = tr(
                    "Some of these dates are text: Excel may have swapped day and month here."
                )
                real[0][0].warn(column.name, text, tr("Check the column against the orders."))
