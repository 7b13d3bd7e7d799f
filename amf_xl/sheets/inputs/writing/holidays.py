"""Portugal's holidays, as rows for Downtime that the planner can see and delete."""

from datetime import date, datetime, time, timedelta
from functools import partial
from typing import NamedTuple

from amf_xl.domain.factory import Factory
from amf_xl.language import current, tr
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.reading.options import FIRST_WEEK_STARTS
from amf_xl.sheets.inputs.reading.read import Reading
from amf_xl.sheets.inputs.reading.settings import needs_first_day
from amf_xl.sheets.inputs.writing.editing import Blocked, Editor
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Problem

_WEEKS_AHEAD = 53


class Holiday(NamedTuple):
    day: date
    name: str


def coming_holidays(reading: Reading) -> list[Holiday]:
    """Return those of the next year, or up to the last due week, that Downtime lacks.

    Raises `Blocked` if the book has no First week starts.
    """
    assert reading.inputs
    factory = reading.inputs.factory
    settings = factory.settings
    if settings.first_week_starts is None:
        raise Blocked([_no_first_day(reading)])
    due = (row.last_week or 0 for row in reading.inputs.orders)
    first = settings.now.date() if settings.now else settings.first_week_starts
    last = factory.calendar.first_day(max([settings.first_week + _WEEKS_AHEAD - 1, *due]) + 1)
    known = _holidays(range(first.year, last.year + 1), settings.town)
    return [
        Holiday(day, name)
        for day, name in sorted(known.items())
        if first <= day < last and not _is_listed(factory, day)
    ]


def holiday_edits(reading: Reading, notes: list[Problem] | None = None) -> Update:
    """Return the edits that add `coming_holidays` to Downtime and show it. Raises `Blocked`."""
    editor = Editor(reading.found)
    for day, name in coming_holidays(reading):
        editor.table(tables.DOWNTIME).append({"From": day, "To": day, "Why": name})
    return editor.checked_update(notes, show=tables.DOWNTIME)


def _holidays(years: range, town: str | None) -> dict[date, str]:
    """Return the public ones, the town's, and Carnival, on which most factories close."""
    from holidays.countries.portugal import Portugal

    named = (code for code in Portugal.supported_languages if code.startswith(current()))
    listed = partial(Portugal, years=years, language=next(named, "en_US"))
    # The package knows each district's capital. Guimarães has Braga's day.
    public = listed(subdiv="Braga" if town == "Guimarães" else town)
    optional = listed(categories="optional")
    return {day: name for day, name in optional.items() if day.month < 4} | dict(public)


def _is_listed(factory: Factory, day: date) -> bool:
    """Return whether Downtime has the day, even cut to its shifts."""
    noon = datetime.combine(day, time()) + timedelta(hours=12)
    stands = (row.period for row in factory.downtime if not (row.mould or row.position))
    return any(starts.date() == day or starts <= noon < ends for starts, ends in stands)


def _no_first_day(reading: Reading) -> Problem:
    rows, lack = reading.found.given.rows.get(FIRST_WEEK_STARTS.name), needs_first_day()
    sheet = reading.sheets.get(tables.SETTINGS.name, tables.SETTINGS.title)
    cell = rows[0].where("Value")[1] if rows else ""
    text = tr("Holidays are dates, which need the setting First week starts.")
    return Problem(sheet, cell, text, lack.mend, kind=lack.kind)
