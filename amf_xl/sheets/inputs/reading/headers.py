"""Finding a table's header row on a sheet, and which column is which."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import islice

from amf_xl.language import tr
from amf_xl.sheets.grid import Cell, Grid, address, column_letters
from amf_xl.sheets.inputs.forms import header_words, limits
from amf_xl.sheets.inputs.forms.cells import SECONDS, UNITS, is_blank, shown, tidy
from amf_xl.sheets.inputs.forms.dates import is_date, is_placeholder
from amf_xl.sheets.inputs.forms.names import fold, listed, plain, some, words
from amf_xl.sheets.inputs.forms.state_words import Means, Subject, header_says, phrase
from amf_xl.sheets.inputs.reading.blanks import Blank, with_blanks
from amf_xl.sheets.inputs.reading.meanings import (
    NONE_SAID,
    Meanings,
    SheetMeanings,
    as_word,
    word_key,
)
from amf_xl.sheets.inputs.tables import MEANINGS, MOULDS, QUANTITY, SIZE, UPPER_STOCK
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence
from amf_xl.sheets.problems import Kind, Level, Problem

# The ranks of a header, the best first. A column's listed names stand between PLAIN and NUMBERED.
ANSWERED, FIRMER, PLAIN, NUMBERED, WORDED, VAGUE = -2, -1, 0, 100, 101, 102
_SAMPLE = 200  # the rows that show what a column holds
_FAR = 16  # sizes
_SIZE = re.compile(
    r"(?:(?:t|tam|tamanho|size|sz|eur?|n|no|nr|qtd|qty|pairs|pares)[ ._:°#-]*)*"
    r"'?(\d{1,3})(?:[.,]0+)?(?: ?eur?)?"
)
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]][\s:*]*$")


@dataclass
class Header:
    table: InputTable
    grid: Grid
    row: int  # the lower one, where the header takes two
    cells: Mapping[int, Cell]  # by column; blank ones are absent
    named: dict[str, tuple[int, ...]] = field(default_factory=dict)  # the first filled one counts
    sizes: dict[int, int] = field(default_factory=dict)  # each size's column
    noted: set[int] = field(default_factory=set)  # columns of states, units or pairs delivered
    problems: list[Problem] = field(default_factory=list)
    answers: SheetMeanings = field(default_factory=dict)

    def answer(self, column: int, word: Cell = None) -> str | None:
        """Return what Meanings says of a column, or of this word in it."""
        if not self.answers:
            return None
        key = word_key(self.cells.get(column)), word_key(word)
        return self.answers.get(key) or self.answers.get(("", key[1]))

    def questions(self, columns: Iterable[int], word: Cell = None) -> list[Blank]:
        """Return the rows of Meanings that ask about these columns, or about this word in them."""
        found = []
        for at in columns:
            held = dict.fromkeys(map(as_word, self.sample(at) if word is None else ()))
            cells = {"Sheet": self.table.title, "Header": as_word(self.cells.get(at))}
            asked = (*cells.items(), ("Word", as_word(word)), ("Example", "; ".join([*held][:3])))
            found += [Blank(MEANINGS, asked)] if at in self.cells or word is not None else []
        return found[: limits.QUESTIONS]

    def sample(self, column: int) -> Iterator[Cell]:
        """Yield the filled cells of a column's first rows."""
        rows = islice(filled_rows(self.grid, self.row + 1), _SAMPLE)
        return (cell for row in rows if not is_blank(cell := self.grid.cell(row, column)))

    def holds_dates(self, column: int) -> bool:
        return any(is_date(cell) and not is_placeholder(cell) for cell in self.sample(column))

    @property
    def unknown_dates(self) -> list[int]:
        """The unread columns that hold dates, other than that of a count of the stock."""
        counted = UPPER_STOCK.column("Counted")
        return [at for at in self.unread if self.holds_dates(at) and self.rank(at, counted) is None]

    def rank(self, at: int, column: InputColumn) -> int | None:
        """Return how well the header in column `at` names this one; None if it does not."""
        if answer := self.answer(at):
            is_it = not isinstance(answer, Means) and rank_of(answer, column) is not None
            return ANSWERED if is_it else None
        return rank_of(self.cells[at], column)

    @property
    def is_long(self) -> bool:
        return bool(self.table.sizes) and SIZE.name in self.named

    @property
    def known(self) -> set[int]:
        """The columns that are read as a named one, a size or a state."""
        named = (at for columns in self.named.values() for at in columns)
        return {*named, *self.sizes.values(), *self.noted}

    @property
    def unread(self) -> list[int]:
        return sorted(self.cells.keys() - self.known)

    @property
    def missing(self) -> list[str]:
        needs = (Presence.FILLED, Presence.HEADED)
        names = [
            c.name for c in self.table.named if c.presence in needs and c.name not in self.named
        ]
        return names + ["sizes"] * bool(self.table.sizes and not (self.sizes or self.is_long))

    def names_under(self, *names: str) -> list[str]:
        """Return what stands in these columns, as text."""
        columns = [at for name in names for at in self.named.get(name, ())]
        rows = filled_rows(self.grid, self.row + 1)
        held = (self.grid.cell(row, at) for row in rows for at in columns)
        return [str(cell) for cell in held if not is_blank(cell)]

    @property
    def filled(self) -> list[InputColumn]:
        """The columns that every row has to fill."""
        return [
            c for c in self.table.columns if c.presence is Presence.FILLED and c.name in self.named
        ]

    @property
    def filled_at(self) -> list[int]:
        """Where those columns stand."""
        return [self.named[column.name][0] for column in self.filled]

    def say(
        self,
        column: int,
        text: str,
        mend: str = "",
        level: Level = Level.FAULT,
        kind: Kind = Kind.UNCLEAR,
        about: Iterable[int] = (),
    ) -> None:
        """Report a problem, and ask on Meanings `about` these columns."""
        cell = address(max(1, self.row), column)
        told = (p.cell for p in self.problems if p.level is not Level.NOTE)
        if level is not Level.WARNING or cell not in told:
            problem = Problem(self.grid.name, cell, text, mend, level, kind)
            self.problems.append(with_blanks(problem, self.questions(about)))

    def called(self, column: int) -> str:
        title, letters = shown(self.cells[column]), column_letters(column)
        return tr("{header} (column {letters})", header=title, letters=letters)


def size_of(cell: Cell) -> int | None:
    if isinstance(cell, str) and (found := _SIZE.fullmatch(plain(tidy(cell)))):
        cell = int(found[1])
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return None
    return int(cell) if 1 <= cell <= limits.SIZE and cell == int(cell) else None


@cache
def ranks(column: InputColumn) -> dict[str, int]:
    """Return the rank of each of the column's names, folded. A translation keeps a looser rank."""
    looser = {fold(name): rank for rank, name in enumerate(listed(column.or_else), 2)}
    return (
        dict.fromkeys(map(fold, listed(column.vague)), VAGUE)
        | dict.fromkeys(map(fold, column.titles), 1)
        | looser
        | dict.fromkeys(map(fold, listed(column.firmer)), FIRMER)
        | dict.fromkeys(map(fold, listed(column.also)), 1)
        | {fold(column.name): PLAIN}
    )


def is_titled(text: str, what: InputColumn | InputTable) -> bool:
    """Return whether this is the table's or column's own name, in any language."""
    # Excel lets nobody name a tab History, so the other name is as much its own.
    titles = [*what.titles, "Machine History"] if what.name == "History" else what.titles
    return fold(text) in map(fold, titles)


@lru_cache(maxsize=4096)
def folded_forms(cell: Cell, unit: str) -> tuple[str, ...]:
    """A name folded, then the same without a remark in brackets, unless that is another unit."""
    if not isinstance(cell, str) or len(cell) > 80:
        return ()
    remark = _BRACKETS.search(cell)
    if not remark or (unit in SECONDS and UNITS.get(fold(remark[1]), unit) != unit):
        return (fold(cell),)
    return fold(cell), fold(cell[: remark.start()])


def rank_of(cell: Cell, column: InputColumn) -> int | None:
    if not isinstance(cell, str):
        return None
    known, spellings = ranks(column), folded_forms(cell, column.span.unit)
    rank = next((known[key] for key in spellings if key in known), None)
    if rank is None and spellings and column.worded and column.worded.fits(_BRACKETS.sub("", cell)):
        is_firmer = column.firmer and re.search(header_words.CONFIRMED, plain(cell))
        is_numbered = column.content is Content.NAME and header_words.NUMBER.search(
            " ".join(words(cell))
        )
        return FIRMER if is_firmer else NUMBERED if is_numbered else WORDED
    return rank


def find_header(
    grid: Grid, table: InputTable, depth: int, meanings: Meanings = NONE_SAID
) -> Header | None:
    """The first whole header among `depth` filled rows, or else the nearest thing to one."""
    best, answers = None, meanings.on(table, grid.name)
    for row in islice(filled_rows(grid), depth):
        header = Header(table, grid, row, _filled(grid, row), answers=answers)
        if all(header.rank(at, column) is None for column in table.columns for at in header.cells):
            continue
        header = _with_columns(header, row, header.cells)
        if table.sizes:
            header = _in_two_rows(header) or header
        if not header.missing:
            return header
        if best is None or len(header.missing) < len(best.missing):
            best = header
    return best


def unknown_header(grid: Grid, table: InputTable, depth: int, meanings: Meanings) -> Header | None:
    """Return the first of the fullest rows as a header with no known name, to be asked about."""
    rows = {row: _filled(grid, row) for row in islice(filled_rows(grid), depth)}
    row = max(rows, key=lambda row: len(rows[row]), default=0)
    if not row or len(rows[row]) < 2 or any(map(is_date, rows[row].values())):
        return None
    return _with_columns(
        Header(table, grid, row, {}, answers=meanings.on(table, grid.name)), row, rows[row]
    )


def filled_rows(grid: Grid, start: int = 1) -> Iterator[int]:
    for row in range(start, len(grid.rows) + 1):
        cells = grid.rows[row - 1]
        if cells.count(None) < len(cells):
            yield row


def _filled(grid: Grid, row: int) -> dict[int, Cell]:
    cells = grid.rows[row - 1] if 1 <= row <= len(grid.rows) else ()
    return {column: cell for column, cell in enumerate(cells, 1) if not is_blank(cell)}


def _in_two_rows(header: Header) -> Header | None:
    """Return the header with the sizes in the row under or over its names; None if not there."""
    grid, row = header.grid, header.row
    names = [header.named[c.name][0] for c in header.table.columns if c.name in header.named]
    for other in (row + 1, row - 1):
        cells = _filled(grid, other)
        sizes = {column: cell for column, cell in cells.items() if size_of(cell)}
        # Numbers over or under the header's own sizes are totals.
        if len(sizes) <= max(1, len(header.sizes)) or sizes.keys() & {*header.sizes.values()}:
            continue
        if other > row and not cells.keys() & names:
            return _with_columns(header, other, {**header.cells, **cells})
        if other < row and not sizes.keys() & names and not header.is_long:
            return _with_columns(header, row, {**header.cells, **sizes})
    return None


def _with_columns(like: Header, row: int, cells: Mapping[int, Cell]) -> Header:
    """Return these cells as a header of the same table and sheet, with its columns found."""
    table = like.table
    header = Header(table, like.grid, row, dict(sorted(cells.items())), answers=like.answers)
    header.noted = {at for at in cells if isinstance(header.answer(at), Means)}
    for column in table.named:
        _take(header, column)
    if table.sizes:
        _take_sizes(header)
        _take(header, table.quantity or QUANTITY)
    if table.may_be_long and not header.sizes:
        if QUANTITY.name not in header.named and table.subject is not Subject.ORDERS:
            _take_what_is_left(header)
        if QUANTITY.name in header.named or table is MOULDS:
            _take(header, SIZE)
    return header


def _take_what_is_left(header: Header) -> None:
    """Take for Pairs the one column of what is available, or still to come."""
    subject = header.table.subject or Subject.OTHER
    left = [
        at for at in header.unread if header_says(phrase(header.cells[at]), subject) is Means.LEFT
    ]
    if len(left) == 1 and header.table is not MOULDS:
        header.named[QUANTITY.name] = (left[0],)


def _take_sizes(header: Header) -> None:
    titles = {at: header.answer(at) or cell for at, cell in header.cells.items()}
    found = {at: size for at, cell in titles.items() if (size := size_of(cell))}
    for at, size in found.items():
        if _is_side_note(header, at, found):
            continue
        if header.sizes.setdefault(size, at) != at:
            both = [column_letters(header.sizes[size]), column_letters(at)]
            text = tr("Columns {columns} are both size {size}.", columns=both, size=size)
            header.say(at, text, tr("Keep one column for a size."), kind=Kind.DUPLICATE)


def _is_side_note(header: Header, at: int, sizes: Mapping[int, int]) -> bool:
    """Return whether a number in the header's row is no size but a figure, as in Hours 80."""
    if at - 1 in sizes or at + 1 in sizes or isinstance(header.cells[at], str):
        return False
    others = [size for column, size in sizes.items() if column != at]
    return at - 1 in header.unread and is_far(sizes[at], others)


def is_far(size: int, others: Collection[int]) -> bool:
    return bool(others) and all(abs(size - other) > _FAR for other in others)


def _take(header: Header, column: InputColumn) -> None:
    ranked = ((header.rank(at, column), at) for at in header.cells)
    found = sorted((rank, at) for rank, at in ranked if rank is not None)
    firmer = [at for rank, at in found if rank == FIRMER]
    # Beside a confirmed date, a bare Date is the day of ordering.
    found = [(rank, at) for rank, at in found if rank != FIRMER and not (firmer and rank == VAGUE)]
    if found and found[0][0] == PLAIN:
        taken, rivals = [found[0][1]], []
    else:
        taken, rivals = firmer[:1] + [at for _, at in found[:1]], firmer[1:]
    if not taken:
        return
    header.named[column.name] = tuple(taken)
    rivals += [at for rank, at in found[1:] if rank == found[0][0]]
    best = found[0][0] if found else FIRMER
    if (column.name == QUANTITY.name and header.sizes) or (best == ANSWERED and not rivals):
        return
    if best == VAGUE:
        rivals += _other_dates(header)
    others = [
        at for at in (*firmer, *(at for rank, at in found if rank < VAGUE)) if at not in taken
    ]
    name = column.title
    if rivals:
        called = some(map(header.called, [taken[-1], *rivals]))
        text = tr("{columns} could each be {name}.", columns=called, name=name)
        mend: str = tr(
            "Say on Meanings which of them is {name}, or head only that one so.", name=name
        )
        header.say(rivals[0], text, mend, about=[taken[-1], *rivals])
    elif others or len(taken) > 1 or not is_titled(str(header.cells[taken[0]]), column):
        text = tr("{name} is read from {first}.", name=name, first=header.called(taken[0]))
        mend = ""
        if len(taken) > 1:
            second = header.called(taken[1])
            text = tr("{text} Where that is blank, it is from {second}.", text=text, second=second)
        if others:
            called = some(map(header.called, others))
            text = tr("{text} It is not from {others}.", text=text, others=called)
            mend = tr("To have another column read, say on Meanings that it is {name}.", name=name)
        level = Level.WARNING if others and column.content is not Content.NAME else Level.NOTE
        header.say(taken[0], text, mend, level, Kind.READ_AS)


def _other_dates(header: Header) -> list[int]:
    """Return the unknown columns of dates that could be the day of arrival."""
    dated = header.unknown_dates
    return [at for at in dated if not header_words.ORDERED_ON.fits(str(header.cells[at]))]
