"""What is said of the columns that a table lacks, and of those that are not read."""

import re
from collections.abc import Sequence

from amf_xl.language import tr, tr_n
from amf_xl.sheets.grid import Cell, ErrorCell, Unsaved, column_letters
from amf_xl.sheets.inputs.forms.cells import count_in, shown
from amf_xl.sheets.inputs.forms.names import fold, listed, nearest, some
from amf_xl.sheets.inputs.reading.headers import Header, rank_of, size_of
from amf_xl.sheets.inputs.tables import HELPER_LISTS, LOT_SIZING, MOULDS, QUANTITY, SIZE
from amf_xl.sheets.inputs.tables.declare import InputColumn, Presence
from amf_xl.sheets.problems import Kind, Level

_LIKE_A_SIZE = re.compile(r"(t\W?)?\d[\do][\d½ .,/+-]{0,4}")  # 40.5, 39/40, 4O
_LIKE_A_TERM = re.compile("week|semana|gaspea|upper|priori")


def report_missing(header: Header) -> None:
    """Report the columns that the table lacks, and ask about those that could be them."""
    unguessed: list[str] = []
    for name in header.missing:
        column = None if name == "sizes" else header.table.column(name)
        if column and (like := _misspelt(header, column, 0.7)):
            said = {"column": header.called(like), "name": column.title}
            mend = tr("If {column} is it, head it {name}, or say so on Meanings.", **said)
            header.say(
                like, _are_missing([column.title]), mend, kind=Kind.MISSING, about=header.unread
            )
        else:
            unguessed += [column.title] if column else _for_sizes(header)
    if unguessed:
        mend = tr("Add what is missing.")
        if header.unread:
            mend = tr("Say on Meanings which column is which, or add what is missing.")
        if "sizes" in header.missing:
            mend = tr("{mend} A size may have its own column, headed 35, 36, 37 …", mend=mend)
        header.say(
            min(header.cells), _are_missing(unguessed), mend, kind=Kind.MISSING, about=header.unread
        )


def _are_missing(names: list[str]) -> str:
    return tr_n(
        "The column {names} is missing.",
        "The columns {names} are missing.",
        len(names),
        names=names,
    )


def _for_sizes(header: Header) -> list[str]:
    if not header.table.may_be_long:
        return [tr("column|sizes")]
    has_size = any(header.rank(at, SIZE) is not None for at in header.cells)
    has_pairs = QUANTITY.name in header.named or header.table is MOULDS
    return [*[SIZE.title] * (not has_size), *[QUANTITY.title] * (not has_pairs)]


def report_unread(header: Header, rows: Sequence[int]) -> None:
    """Report the unread columns: as faults or warnings where they may hide pairs or a rule."""
    helpers = set(map(fold, listed(HELPER_LISTS)))
    unread = [at for at in header.unread if fold(str(header.cells[at])) not in helpers]
    for at in unread:
        if isinstance(header.cells[at], ErrorCell | Unsaved):
            text = tr("This header is an error, or a formula with no saved value.")
            header.say(at, text, tr("Type the header."), kind=Kind.UNREADABLE)
    for column in header.table.named:
        if column.name in (*header.named, *header.missing):
            continue
        like = _misspelt(header, column, 0.8)
        if like or (column.presence is Presence.USUAL and unread):
            at = like or unread[0]
            said = {"column": header.called(at), "name": column.title}
            text = tr("{column} is not read, and there is no column {name}.", **said)
            mend = tr("If it is {name}, head it so.", **said)
            is_fault = like and column.presence is Presence.USUAL
            header.say(at, text, mend, Level.FAULT if is_fault else Level.WARNING, Kind.NOT_READ)
    if header.table is LOT_SIZING:
        _report_terms(header, unread)
    if header.sizes:
        _report_stray_pairs(header, rows)
    if unread:
        text = tr(
            "Not read: {columns}.", columns=some((shown(header.cells[at]) for at in unread), 12)
        )
        header.say(unread[0], text, "", Level.NOTE, Kind.NOT_READ)


def _report_terms(header: Header, unread: Sequence[int]) -> None:
    for at in unread:
        is_passed_over = any(
            rank_of(header.cells[at], column) is not None for column in header.table.named
        )
        if _LIKE_A_TERM.search(fold(str(header.cells[at]))) and not is_passed_over:
            terms = [column.title for column in header.table.after]
            text = tr("{column} is not read.", column=header.called(at))
            mend = tr("If it is one of {names}, head it so.", names=terms)
            header.say(at, text, mend, Level.WARNING, Kind.NOT_READ)


def _misspelt(header: Header, column: InputColumn, cutoff: float) -> int | None:
    unread = {fold(c): str(at) for at in header.unread if isinstance(c := header.cells[at], str)}
    for name in (column.name, *listed(column.also)):
        if found := nearest(fold(name), unread, cutoff):
            return int(found)
    return None


def _report_stray_pairs(header: Header, rows: Sequence[int]) -> None:
    first, last = min(header.sizes.values()), max(header.sizes.values())
    for at in sorted({*range(max(1, first - 1), last + 2), *header.unread} - header.known):
        title = header.cells.get(at)
        if size_of(title) in header.sizes or isinstance(title, ErrorCell | Unsaved):
            continue
        said = str(shown(title)).strip('"').lower()
        is_beside = bool({at - 1, at + 1} & {*header.sizes.values()})
        like_size = bool(_LIKE_A_SIZE.fullmatch(said))
        if not (like_size or is_beside or first < at < last):
            continue
        held = [row for row in rows if _is_count(header.grid.cell(row, at))]
        is_total = not like_size and sum(_is_sum(header, row, at) for row in held) > len(held) / 2
        if is_total or not held:
            continue
        is_fault = like_size and not size_of(title)
        if is_beside:
            is_fault |= title is None or bool(re.search(r"\d|^#|^(nan|n/a)$", said))
        letters = column_letters(at)
        called = tr("Column {letters}", letters=letters) if title is None else header.called(at)
        text = tr("{column} holds numbers, but is not read as a size.", column=called)
        mend = tr("If they are pairs, head it with a whole size, like T40; if not, with a name.")
        header.say(at, text, mend, Level.FAULT if is_fault else Level.WARNING, Kind.NOT_READ)


def _is_count(cell: Cell) -> bool:
    if isinstance(cell, str):
        is_digits = re.fullmatch(r"[\d., ]*", cell) and cell.strip("0., ")
        return bool(is_digits or count_in(cell))
    return isinstance(cell, int | float) and cell != 0


def _is_sum(header: Header, row: int, column: int) -> bool:
    pairs = sum(count_in(header.grid.cell(row, at)) for at in header.sizes.values())
    return count_in(header.grid.cell(row, column)) == pairs
