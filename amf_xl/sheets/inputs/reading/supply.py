"""What is said of an export of uppers that may hold more than can be used, or sooner."""

from contextlib import suppress
from datetime import date

from amf_xl.language import tr
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms import dates
from amf_xl.sheets.inputs.forms.cells import BadCell, is_blank, shown
from amf_xl.sheets.inputs.forms.header_words import NO_PAIRS, ON_HAND, STORE
from amf_xl.sheets.inputs.forms.names import some
from amf_xl.sheets.inputs.forms.state_words import Means, Subject, phrase, says
from amf_xl.sheets.inputs.reading.headers import VAGUE
from amf_xl.sheets.inputs.reading.rows import Sheet
from amf_xl.sheets.problems import Kind, Level

_CHECKED = (tables.UPPER_STOCK, tables.PURCHASES, tables.MADE)


def check_supply(sheet: Sheet) -> None:
    """Name the stores that count, and ask about an unknown column that could be of held pairs."""
    header = sheet.header
    if sheet.table not in _CHECKED:
        return
    rows = [row.at for row in sheet.rows if row.at not in sheet.excused]
    for at in (*header.unread, *header.noted) if sheet.table is tables.UPPER_STOCK else ():
        _check_counted_twice(sheet, at, rows)
    for at in header.unread:
        title = phrase(header.cells[at])
        if STORE.search(title) and sheet.table is tables.UPPER_STOCK:
            _name_stores(sheet, at, rows)
        elif title and not NO_PAIRS.search(title):
            _check_part(sheet, at, rows)


def _name_stores(sheet: Sheet, at: int, rows: list[int]) -> None:
    cells = (sheet.grid.cell(row, at) for row in rows)
    if stores := dict.fromkeys(shown(cell) for cell in cells if not is_blank(cell)):
        text = tr("The uppers in these stores count: {stores}.", stores=some(stores, 20))
        mend = tr('To leave one out, say "does not count" of it on Meanings.')
        sheet.say(sheet.header.row, at, text, mend, Level.NOTE, Kind.READ_AS)


def _check_part(sheet: Sheet, at: int, rows: list[int]) -> None:
    """Ask about a column that is never above the row's pairs, as reserved ones would be."""
    counts = [(sheet.count(row, at), sheet.count(row, *sheet.counted)) for row in rows]
    part, whole = sum(it[0] for it in counts), sum(it[1] for it in counts)
    if 0 < part < whole and all(count <= total for count, total in counts):
        text = tr(
            "{header} is not read, so all {whole:,} pairs count. Less that column, {rest:,} would.",
            header=sheet.header.called(at),
            whole=whole,
            rest=whole - part,
        )
        mend = tr('Say on Meanings what it means, such as "does not count" or "not read".')
        sheet.ask(sheet.header.row, at, None, text, mend, may_wait=True)


def _check_counted_twice(sheet: Sheet, at: int, rows: list[int]) -> None:
    """Ask about rows of what is on hand beside rows of what is available, which they may hold."""
    said = {row: sheet.grid.cell(row, at) for row in rows}
    words = {cell for cell in said.values() if isinstance(cell, str)}
    if any(says(phrase(word), Subject.ON_HAND) is Means.LEFT for word in words):
        wholes = {it for it in words if ON_HAND.fits(it) and not sheet.header.answer(at, it)}
        for row in (row for row in rows if said[row] in wholes):
            text = tr("{word} may include the uppers that are available.", word=shown(said[row]))
            mend = tr('Say on Meanings what it means, such as "counts" or "does not count".')
            sheet.ask(row, at, said[row], text, mend)


def check_arrivals(sheet: Sheet) -> None:
    """Ask where another column may be the day of arrival, or this one the day of ordering."""
    header, counting = sheet.header, sheet.weeks
    if sheet.table is not tables.PURCHASES or "Week" not in header.named or not counting:
        return
    at, next_week = header.named["Week"][0], counting.start_of(counting.first + 1)
    is_vague = header.rank(at, sheet.columns["Week"]) == VAGUE
    others = [it for it in header.unknown_dates if header.rank(it, sheet.columns["Week"]) is None]
    rows = (row for row in sheet.rows if row.at not in sheet.excused and (is_vague or others))
    days = {row.at: row.day("Week") for row in rows}
    if is_vague and days and all(day and day < next_week for day in days.values()):
        text = tr("{header} may be the day of ordering, not of arrival.", header=header.called(at))
        mend = tr('Add the day of arrival. If this is it, say "Week" of it on Meanings.')
        sheet.ask(min(days), at, None, text, mend)
    for other in () if is_vague or header.answer(at) else others:
        later = (row for row, day in days.items() if day and _day_in(sheet, row, other) > day)
        if row := next(later, None):
            text = tr("{header} is later than the day of arrival.", header=header.called(other))
            mend = tr('Say of it on Meanings: "Week" if they come only then, or "not read".')
            sheet.ask(row, other, None, text, mend)


def _day_in(sheet: Sheet, row: int, at: int) -> date:
    """Return the date in a cell; the earliest of all if it holds none."""
    with suppress(BadCell):
        return dates.day(sheet.grid.cell(row, at), lambda: sheet.is_day_first) or date.min
    return date.min
