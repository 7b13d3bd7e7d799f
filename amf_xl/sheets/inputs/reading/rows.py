"""The rows under a header: which of them hold data, and what their cells say."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, TypeVar

from amf_xl.language import tr
from amf_xl.sheets.grid import Area, Cell, Unsaved, address
from amf_xl.sheets.inputs.forms import cells, dates, limits, ordinals, weeks
from amf_xl.sheets.inputs.forms.cells import BadCell, Marks, Span, is_blank, shown
from amf_xl.sheets.inputs.forms.names import plain
from amf_xl.sheets.inputs.forms.state_words import Means, yes_or_no
from amf_xl.sheets.inputs.forms.weeks import WeekCount, Written
from amf_xl.sheets.inputs.reading.blanks import Blank
from amf_xl.sheets.inputs.reading.headers import Header, size_of
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.tables import OF_THE_PAST, PAIRS, QUANTITY, SIZE
from amf_xl.sheets.inputs.tables.declare import Content, Presence
from amf_xl.sheets.problems import Kind, Level, Problem

T = TypeVar("T")


class WeekCell(NamedTuple):
    """A week that is written as a bare number, which may come to mean another year's."""

    row: int
    column: int
    written: int
    week: int


class Delivered(NamedTuple):
    """How many of a row's pairs need not be made, and the column that says so."""

    column: int
    pairs: int | None = None  # None: all


class Sheet:
    """One table of the planner's, wherever and however it is kept."""

    def __init__(self, header: Header, log: Log, *, is_file: bool = False) -> None:
        self.header, self.log, self.is_file = header, log, is_file
        self.grid, self.table = header.grid, header.table
        self.columns = {column.name: column for column in (QUANTITY, SIZE, *self.table.named)}
        self.rows: list[Row] = []
        self.lone_rows: list[int] = []  # those with one text and no more, taken for notes
        self.total_rows: list[int] = []
        self.bare_totals: list[int] = []  # those known only by their sums
        self.week_cells: list[WeekCell] = []
        self.cancelled: set[int] = set()  # rows
        self.withheld: dict[int, tuple[int, int]] = {}  # by row: a size, and its pairs that are out
        self.delivered: dict[int, Delivered] = {}  # by row
        self.firm: dict[int, bool] = {}  # by row, where its state says so
        self.excused: set[int] = set()  # rows that are not to be made, so need not be sound
        self.has_doubtful_date = False
        self._asked: set[tuple[int, Cell]] = set()
        self.weeks: WeekCount | None = None  # None: its settings have faults
        named = {at for columns in header.named.values() for at in columns}
        if header.sizes:
            named -= set(header.named.get(QUANTITY.name, ()))
        self.read_columns = sorted({*named, *header.sizes.values()})
        self.counted = [*(header.sizes.values() or header.named.get(QUANTITY.name, ()))]
        self.merged: dict[tuple[int, int], Area] = {}
        for area in self.grid.merged:
            inside = [at for at in self.read_columns if area.left <= at <= area.right]
            for row in range(
                max(area.top, header.row + 1), min(area.bottom, len(self.grid.rows)) + 1
            ):
                self.merged |= {(row, at): area for at in inside}

    def say(
        self,
        row: int,
        column: int,
        text: str,
        mend: str = "",
        level: Level = Level.FAULT,
        kind: Kind = Kind.UNCLEAR,
    ) -> None:
        problem = Problem(self.grid.name, address(row, column), text, mend, level, kind)
        if row not in self.excused:
            self.log.add(self.table.name, problem)

    def say_once(
        self,
        row: int,
        column: int,
        text: str,
        mend: str,
        level: Level,
        kind: Kind = Kind.UNCLEAR,
        blanks: Iterable[Blank] = (),
    ) -> None:
        problem = Problem(self.grid.name, address(row, column), text, mend, level, kind)
        if row not in self.excused or kind is Kind.NOT_TO_BE_MADE:
            self.log.add_once(self.table.name, problem, blanks)

    def ask(
        self, row: int, column: int, word: Cell, text: str, mend: str, *, may_wait: bool = False
    ) -> None:
        """Ask on Meanings about a column, or this word in it. A file cannot wait for the answer."""
        level = Level.FAULT if self.is_file and not may_wait else Level.WARNING
        is_new = (column, word) not in self._asked and len(self._asked) < limits.QUESTIONS
        self._asked.add((column, word))
        blanks = self.header.questions([column] * is_new, word)
        self.say_once(row, column, text, mend, level, blanks=blanks)

    @cached_property
    def marks(self) -> Marks:
        named = self.header.named.items()
        numbers = [
            at[0]
            for name, at in named
            if self.columns[name].content in (Content.NUMBER, Content.ANY)
        ]
        return self._marks([*self.header.sizes.values(), *numbers])

    @cached_property
    def pair_marks(self) -> Marks:
        return self._marks([*self.header.sizes.values(), *self.header.named.get(QUANTITY.name, ())])

    def _marks(self, columns: list[int]) -> Marks:
        return Marks.of(self.grid.cell(row.at, at) for row in self.rows for at in columns)

    def count(self, row: int, *columns: int, signed: bool = False) -> int:
        """Return the sum of these cells' pairs. Nothing is reported."""
        held = (self.grid.cell(row, column) for column in columns)
        return sum(cells.count_in(cell, lambda: self.pair_marks, signed=signed) for cell in held)

    @cached_property
    def is_day_first(self) -> bool | None:
        """Columns that are not read count too: an export writes all its dates alike."""
        columns = [at for at in self.header.cells if at not in self.header.sizes.values()]
        held = (self.grid.cell(row.at, at) for row in self.rows for at in columns)
        said = {Means.DAY_FIRST, Means.MONTH_FIRST}.intersection(self.header.answers.values())
        if (shown_by_dates := dates.is_day_first(held)) is None and len(said) == 1:
            return Means.DAY_FIRST in said
        return shown_by_dates


class Row:
    """Each reader gives None for a blank cell, and for a bad one, which it reports."""

    def __init__(self, sheet: Sheet, at: int) -> None:
        self.sheet, self.at = sheet, at
        self.is_sound = True

    def place(self, name: str) -> tuple[int, int]:
        """The cell that holds this column's value, or that starts the row if there is none."""
        columns = self.sheet.header.named.get(name) or self.sheet.read_columns[:1]
        for column in columns if self.sheet.merged or len(columns) > 1 else ():
            area = self.sheet.merged.get((self.at, column))
            place = (area.top, area.left) if area else (self.at, column)
            cell = self.sheet.grid.cell(*place)
            is_passed_over = column != columns[-1] and cell in (0, "0")
            if not (is_blank(cell) or is_passed_over or self._is_no_date(name, cell)):
                return place
        return self.at, columns[0]

    def where(self, name: str) -> tuple[str, str]:
        """Return that cell's sheet and address, as a `Problem` takes them."""
        return self.sheet.grid.name, address(*self.place(name))

    def _is_no_date(self, name: str, cell: Cell) -> bool:
        column = self.sheet.columns.get(name)
        return column is not None and column.content is Content.WEEK and dates.is_placeholder(cell)

    def cell(self, name: str) -> Cell:
        cell = self.sheet.grid.cell(*self.place(name)) if name in self.sheet.header.named else None
        return None if is_blank(cell) or self._is_no_date(name, cell) else cell

    def fault(self, name: str, text: str, mend: str, kind: Kind = Kind.UNCLEAR) -> None:
        self.is_sound = False
        self.sheet.say(self.at, self.place(name)[1], text, mend, Level.FAULT, kind)

    def fault_once(
        self, name: str, text: str, mend: str, kind: Kind, blanks: Iterable[Blank] = ()
    ) -> None:
        """Report a fault in one line with all the others of which the same is said."""
        self.is_sound = False
        self.sheet.say_once(self.at, self.place(name)[1], text, mend, Level.FAULT, kind, blanks)

    def warn(self, name: str, text: str, mend: str, kind: Kind = Kind.UNCLEAR) -> None:
        self.sheet.say(self.at, self.place(name)[1], text, mend, Level.WARNING, kind)

    def warn_once(self, name: str, text: str, mend: str, kind: Kind = Kind.UNCLEAR) -> None:
        self.sheet.say_once(self.at, self.place(name)[1], text, mend, Level.WARNING, kind)

    def read(self, name: str, reader: Callable[[Cell, str], T], label: str = "") -> T | None:
        """`reader` takes the cell and its number format."""
        if name not in self.sheet.header.named:
            return None
        place, column = self.place(name), self.sheet.columns[name]
        cell = self.sheet.grid.cell(*place)
        if is_blank(cell) or (
            self._is_no_date(name, cell) and column.presence is not Presence.FILLED
        ):
            if column.presence is Presence.FILLED:
                text = tr("{name} is blank.", name=column.title)
                self.fault_once(name, text, tr("Fill it in, or clear the row."), Kind.MISSING)
            elif not is_blank(cell):
                text = tr("{cell} stands for no date, and is read as blank.", cell=shown(cell))
                mend = tr(
                    "Type the date, or clear the cell. A week number needs the format General."
                )
                self.warn_once(name, text, mend, Kind.READ_AS)
            return None
        try:
            return reader(cell, self.sheet.grid.formats.get(place, ""))
        except BadCell as bad:
            self._report(place, label or column.title, bad)
            return None

    def _report(self, place: tuple[int, int], name: str, bad: BadCell) -> None:
        self.is_sound = False
        sheet, text = self.sheet, tr("{name}: {why}", name=name, why=bad.text)
        if isinstance(bad, dates.DayOrMonth) and sheet.table.sizes and self.at not in sheet.excused:
            mend = tr('{mend} Or say "day first" or "month first" on Meanings.', mend=bad.mend)
            columns = [] if sheet.has_doubtful_date else [place[1]]
            blanks = sheet.header.questions(columns, sheet.grid.cell(*place))
            sheet.say_once(*place, text, mend, Level.FAULT, bad.kind, blanks)
            sheet.has_doubtful_date = True
        else:
            say = sheet.say_once if bad.is_general else sheet.say
            say(*place, text, bad.mend, Level.FAULT, bad.kind)

    def text(self, name: str) -> str | None:
        return self.read(name, cells.text)

    def number(self, name: str) -> float | None:
        span = self.sheet.columns[name].span
        return self.read(name, lambda cell, _: cells.number(cell, span, lambda: self.sheet.marks))

    def whole(self, name: str) -> int | None:
        number = self.number(name)
        return None if number is None else int(number)

    def order(self, name: str) -> str | None:
        """Return an order's or a purchase's name. An export's 2001.0 is 2001."""
        text = self.text(name)
        if text and text.lower() in ("nan", "n/a"):
            said = tr("{cell} means nothing here.", cell=shown(text))
            self.fault_once(name, said, tr("Type the value."), Kind.MISSING)
        return text and re.sub(r"^(\d+)([.,]00?)?$", lambda number: plain(number[1]), text)

    def rank(self, name: str) -> int | None:
        span = self.sheet.columns[name].span
        return self.read(name, lambda cell, _: ordinals.rank(cell, span))

    def positions(self, name: str) -> list[int]:
        """Return the positions that a cell such as `3`, `Posto 3`, `3, 4` or `3 to 5` names."""
        span = self.sheet.columns[name].span
        return self.read(name, lambda cell, _: ordinals.positions(cell, span)) or []

    def position(self, name: str) -> int | None:
        span = self.sheet.columns[name].span
        return self.read(name, lambda cell, _: ordinals.position(cell, span))

    def yes(self, name: str) -> bool | None:
        return self.read(name, lambda cell, _: yes_or_no_in(cell))

    def size(self, name: str) -> int | None:
        return size_of(self.cell(name)) or self.whole(name)

    def written(self, name: str) -> Written | None:
        def reader(cell: Cell, _: str) -> Written:
            cell = dates.rebased(cell, self.sheet.grid.is_1904)
            return weeks.written(cell, lambda: self.sheet.is_day_first)

        return self.read(name, reader)

    def day(self, name: str) -> date | None:
        """Return the date in a column of weeks; None for a week, even one like 2027-W03."""
        written = self.written(name)
        return (
            written if isinstance(written, date) and not weeks.iso_week(self.cell(name)) else None
        )

    def week(self, name: str, zero: int | None = None) -> int | None:
        """Return the week, counted on from First week. `zero` is what a 0 stands for."""
        written, counting = self.written(name), self.sheet.weeks
        if written == 0:
            return zero
        if written is None or counting is None:
            self.is_sound &= written is None
            return None
        past, title = self.sheet.table in OF_THE_PAST, self.sheet.columns[name].title
        week = self.read(name, lambda *_: counting.number(written, past=past))
        if week is not None and dates.from_serial(self.cell(name)):
            text = tr(
                "{name} is a bare number, and is read as the date that Excel counts so.", name=title
            )
            self.warn_once(name, text, tr("Format the cell as a date, to check it."), Kind.READ_AS)
        if week is None or isinstance(written, date):
            return week
        self.sheet.week_cells.append(WeekCell(*self.place(name), written, week))
        if not past and counting.is_next_years(written):
            text = tr("{name} is over 26 below First week, so it is next year's.", name=title)
        elif week == written and counting.may_be_last_years(week):
            text = tr("{name} is read as late this year, not late last year.", name=title)
        else:
            return week
        self.warn_once(name, text, tr("If not, type it with its year, like 2027-W03."))
        return week

    def week_before_0(self, name: str) -> int | None:
        """Return a week that is counted back past 0, such as -2; None for any other cell."""
        with suppress(BadCell):
            return int(cells.number(self.cell(name), Span(-limits.WEEKS_BEHIND, -1, whole=True)))
        return None

    def is_like(self, other: "Row") -> bool:
        """Return whether no column of the planner's own, such as a shelf, tells the two apart."""
        sheet = self.sheet
        own = sheet.header.cells.keys() - {*sheet.read_columns}
        return all(sheet.grid.cell(self.at, at) == sheet.grid.cell(other.at, at) for at in own)

    def pairs(self) -> dict[int, int]:
        """Return the pairs that count, by size: none if cancelled, and less those withheld."""
        if self.at in self.sheet.cancelled:
            return {}
        pairs = self.typed_pairs()
        if self.at in self.sheet.withheld:
            size, count = self.sheet.withheld[self.at]
            pairs[size] = pairs.get(size, 0) - count
        return {size: count for size, count in pairs.items() if count}

    def typed_pairs(self) -> dict[int, int]:
        """Return what the row's cells hold, by size, without the sizes that have none."""
        sheet, span = self.sheet, self.sheet.table.sizes
        assert span
        if sheet.header.is_long:
            size, at = self.size(SIZE.name), self.place(QUANTITY.name)[1]
            count = self._count(at, None, span) if sheet.counted else 1  # a row for each mould
            return {size: count} if size and count else {}
        found: dict[int, int] = {}
        values = sheet.grid.rows[self.at - 1]
        for size, at in sheet.header.sizes.items():
            cell = values[at - 1] if at <= len(values) else None
            if sheet.merged or not (cell is None or (type(cell) is int and 0 <= cell <= span.high)):
                cell = self._count(at, size, span)
            if cell:
                found[size] = cell
        if self.is_sound and QUANTITY.name in sheet.header.named:
            self._check_total(sum(found.values()))
        return dict(sorted(found.items()))

    def _count(self, at: int, size: int | None, span: Span) -> int:
        sheet = self.sheet
        area = sheet.merged.get((self.at, at))
        cell = sheet.grid.cell(area.top, area.left) if area else sheet.grid.cell(self.at, at)
        if is_blank(cell):
            return 0
        try:
            count = int(cells.number(cell, span, lambda: sheet.pair_marks))
            if area and count and (self.at, at) != area[:2]:
                text = tr("the cells {area} are merged, so could count twice.", area=str(area))
                raise BadCell(text, tr("Unmerge them, and give each its own number."), Kind.UNCLEAR)
        except BadCell as bad:
            name = tr("Size {size}", size=size) if size else QUANTITY.title
            self._report((self.at, at), name, bad)
            return 0
        if isinstance(cell, str) and cells.has_doubtful_mark(cell):
            if abs(count) >= 1000:
                text = tr("A point or comma before three digits is read as a thousands mark.")
            elif not sheet.pair_marks.is_decimal(cell.strip()[-4]):
                text = tr("A point or comma before three zeros is read as a decimal mark.")
            else:
                return count
            sheet.say_once(self.at, at, text, tr("If it is not, type the number."), Level.WARNING)
        return count

    def _check_total(self, pairs: int) -> None:
        cell = self.cell(QUANTITY.name)
        if cell is None or isinstance(cell, Unsaved):
            return
        try:
            total = cells.number(
                cell, replace(PAIRS, high=limits.COST), lambda: self.sheet.pair_marks
            )
        except BadCell:
            return
        if total != pairs:
            title = self.sheet.header.cells[self.place(QUANTITY.name)[1]]
            said = {"header": shown(title), "total": total, "pairs": pairs}
            text = tr("{header} says {total:,}, but the sizes add up to {pairs:,}.", **said)
            mend = tr("The sizes count. Correct them, or the total.")
            self.warn(QUANTITY.name, text, mend, Kind.CONFLICT)


def yes_or_no_in(cell: Cell) -> bool:
    """Raises `BadCell` for a cell that says neither."""
    if (answer := yes_or_no(cell)) is None:
        cells.check(cell)
        raise BadCell(tr("{cell} is neither yes nor no.", cell=shown(cell)), tr("Type yes or no."))
    return answer
