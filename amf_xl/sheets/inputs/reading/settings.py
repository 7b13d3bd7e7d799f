"""Reading the Settings sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cache, partial
from itertools import pairwise
from typing import Any

from amf_xl.domain.settings import Settings
from amf_xl.language import ENGLISH, in_every_language, locales, tr, tr_later
from amf_xl.sheets import stamp
from amf_xl.sheets.grid import Cell, Grid
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms import cells, dates, limits, moments, weeks
from amf_xl.sheets.inputs.forms.cells import BadCell, Span, shown
from amf_xl.sheets.inputs.forms.names import ColourNames, fold, listed, nearest, spellings, suggest
from amf_xl.sheets.inputs.forms.weeks import WeekCount
from amf_xl.sheets.inputs.reading import options
from amf_xl.sheets.inputs.reading.options import FIRST_WEEK, FIRST_WEEK_STARTS, NOW, Form, Option
from amf_xl.sheets.inputs.reading.rows import Row, Sheet
from amf_xl.sheets.problems import Kind, Level

NEWER = tr_later("Install the newest amf-xl.")
_LANGUAGES = spellings(
    {"en": "English, Inglês, en-GB, en-US", "pt": "Português, Portuguese, pt-PT, Portugal"}
)
_TIME_READ_AS = {
    "seconds": tr_later("{name} is a time, and is read as {value:g} seconds."),
    "minutes": tr_later("{name} is a time, and is read as {value:g} minutes."),
    "hours": tr_later("{name} is a time, and is read as {value:g} hours."),
}
_ANY_COLOUR = ("any", "none", "qualquer", "nenhuma", "nenhum")


@dataclass
class SettingsRead:
    """The settings, how they count weeks, and the rows that they came from."""

    settings: Settings = field(default_factory=Settings)
    weeks: WeekCount | None = field(default_factory=WeekCount)  # None: its settings have faults
    rows: dict[str, list[Row]] = field(default_factory=dict)  # by the setting's own name

    def is_sound(self, name: str) -> bool:
        return all(row.is_sound for row in self.rows.get(name, ()))


def read_settings(sheet: Sheet | None, colours: ColourNames) -> SettingsRead:
    given = SettingsRead()
    values: dict[str, Any] = {}
    for row in sheet.rows if sheet else ():
        if not (option := _option(row)):
            continue
        earlier = given.rows.setdefault(option.name, [])
        earlier.append(row)
        value = row.read("Value", partial(_value, option, row, colours), option.title)
        if isinstance(value, date) and dates.from_serial(row.cell("Value")):
            text = tr(
                "{name} is a bare number, and is read as {day}.", name=option.title, day=value
            )
            row.warn("Value", text, tr("Format the cell as a date, to check it."), Kind.READ_AS)
        if value is not None and values.setdefault(option.field, value) != value:
            text = tr(
                "{name} has another value in row {row}.", name=option.title, row=earlier[0].at
            )
            row.fault("Setting", text, tr("Keep one of the two rows."), Kind.CONFLICT)
    values.pop(options.FORMAT_VERSION.field, None)
    if isinstance(day := values.get(FIRST_WEEK.field), date):
        _first_week_by_date(values, day, given.rows[FIRST_WEEK.name][0])
    if NOW.field in values and FIRST_WEEK_STARTS.field not in values:
        del values[NOW.field]
        if given.is_sound(FIRST_WEEK_STARTS.name):
            lack = needs_first_day()
            given.rows[NOW.name][0].fault("Value", lack.text, lack.mend, lack.kind)
    given.settings = Settings(**values)
    given.weeks = None
    if given.is_sound(FIRST_WEEK.name) and given.is_sound(FIRST_WEEK_STARTS.name):
        given.weeks = WeekCount(given.settings.first_week, given.settings.first_week_starts)
    return given


def needs_first_day() -> BadCell:
    """Return what is said of a moment in a book that has no First week starts."""
    mend = tr("Set First week starts, on Settings, to the day that First week begins.")
    text = tr("Dates need the setting First week starts.")
    return BadCell(text, mend, Kind.MISSING, is_general=True)


def language_of(grids: Sequence[Grid]) -> str:
    """Return the code of the book's Language, or English. This reads nothing else."""
    names = {fold(name) for name in (tables.SETTINGS.name, *listed(tables.SETTINGS.also))}
    own = (grid for grid in grids if not stamp.stamp_of(grid))
    for grid in sorted(own, key=lambda grid: fold(grid.name) not in names):
        for row in grid.rows[: 3 * len(options.OPTIONS)]:
            filled = [cell for cell in row[:8] if isinstance(cell, str)]
            for name, value in pairwise(filled[:3]):
                if (code := _language(value)) and options.option_named(name) is options.LANGUAGE:
                    return code
    return ENGLISH


def language_name(code: str) -> str:
    """Return what a language calls itself."""
    from babel import Locale

    return "English" if code == ENGLISH else str(Locale(code).language_name).capitalize()


def _language(text: str) -> str | None:
    return _language_codes().get(fold(text.partition("(")[0][:40]))


@cache
def _language_codes() -> dict[str, str]:
    others = (code for code in locales() if code not in _LANGUAGES)
    return spellings({code: language_name(code) for code in others}) | _LANGUAGES


def _option(row: Row) -> Option | None:
    if option := options.option_named(row.cell("Setting")):
        return option
    # With no value the row is a heading. So is the first, where the sheet has no header of ours.
    is_header = not row.sheet.header.row and row is row.sheet.rows[0]
    if row.cell("Value") is None or (is_header and isinstance(row.cell("Value"), str)):
        return None
    if name := row.text("Setting"):
        text = tr("There is no setting {name}.", name=shown(name))
        like = options.option_named(nearest(fold(name), options.NAMES, 0.5))
        mend = suggest(like.title if like else None, tr("Correct it, or clear the row."))
        row.fault("Setting", text, mend, Kind.UNKNOWN_NAME)
    return None


def _value(option: Option, row: Row, colours: ColourNames, cell: Cell, number_format: str) -> Any:
    is_1904 = row.sheet.grid.is_1904
    match option.takes:
        case Span() as span:
            value = cells.number(cell, span, lambda: row.sheet.marks)
            if option is options.FORMAT_VERSION and value > stamp.FORMAT_VERSION:
                text = tr("this workbook was made for a newer amf-xl.")
                raise BadCell(text, tr(NEWER), Kind.OUT_OF_RANGE)
            if isinstance(cell, date | time | timedelta):
                text = tr(_TIME_READ_AS[span.unit], name=option.title, value=value)
                row.sheet.say(*row.place("Value"), text, "", Level.NOTE, Kind.READ_AS)
            return value
        case Form.SHARE if option.shares:
            return _share(cell, number_format, *option.shares)
        case Form.SHARE:
            return cells.share(cell, number_format)
        case Form.TIME:
            return cells.time_of_day(cell)
        case Form.DAY:
            return _day(dates.rebased(cell, is_1904))
        case Form.MOMENT:
            return moments.moment(cell, date.today(), is_1904=is_1904)
        case Form.WEEK:
            week = weeks.written(dates.rebased(cell, is_1904))
            return week if isinstance(week, date) else _first_week(week)
        case Form.COLOUR:
            name = cells.text(cell)
            return None if fold(name) in _ANY_COLOUR else colours.name(name)
        case Form.CHOICE:
            return _choice(option, cell)
        case Form.LANGUAGE:
            if code := _language(cells.text(cell)):
                return code
            raise _no_choice(cell, [language_name(code) for code in locales()])


def _share(cell: Cell, number_format: str, least: float, usual: float, most: float) -> float:
    """Return a fraction: 85 % and 0.85 give 0.85. A bare 85 is refused, as it is 8,500 %."""
    cells.check(cell)
    said = cells.tidy(cell) if isinstance(cell, str) else ""
    bounds = {"least": least, "most": most, "usual": usual}
    mend = tr("Type a share from {least:.0%} to {most:.0%}, such as {usual:.0%}.", **bounds)
    try:
        number = cells.number(said.removesuffix("%") if said else cell, Span(-(10**9), 10**9))
    except BadCell:
        raise BadCell(tr("{cell} is not a share.", cell=shown(cell)), mend) from None
    share = round(number / 100 if said.endswith("%") else number, 11)
    if least <= share <= most:
        return share
    if share > most and least <= share / 100 <= most and not said.endswith("%"):
        mend = tr("For {number:g} per cent, type {number:g}%, with its sign.", number=share)
    if said.endswith("%") or "%" in number_format or not share:
        text = tr("{percent:,g}% cannot be right.", percent=100 * share)
    else:
        text = tr("{cell} is {percent:,g}%.", cell=shown(cell), percent=100 * share)
    raise BadCell(text, mend, Kind.OUT_OF_RANGE)


def _choice(option: Option, cell: Cell) -> str:
    said, labels = fold(cells.text(cell)), options.CHOICE_LABELS
    if choice := spellings(option.choices).get(said):
        return choice
    for choice in option.choices:
        if said in map(fold, in_every_language(labels[choice])):
            return choice
    raise _no_choice(cell, [tr(labels[choice]) for choice in option.choices])


def _no_choice(cell: Cell, choices: list[str]) -> BadCell:
    text = tr("{cell} is no choice.", cell=shown(cell))
    return BadCell(text, tr("Type {choices:or}.", choices=choices))


def _first_week(week: int) -> float:
    return cells.number(week, Span(0, limits.FIRST_WEEK, whole=True))


def _day(cell: Cell) -> date:
    cells.check(cell)
    thursday = weeks.iso_week(cell)
    day = thursday - timedelta(days=3) if thursday else dates.day(cell)
    if day is None or day.year not in weeks.YEARS:
        mend = tr("Format the cell as a date, and type one such as 2027-03-15.")
        raise BadCell(tr("{cell} is not a date that can be used.", cell=shown(cell)), mend)
    return day


def _first_week_by_date(values: dict[str, Any], day: date, row: Row) -> None:
    starts = values.setdefault(FIRST_WEEK_STARTS.field, day - timedelta(days=day.weekday()))
    values[FIRST_WEEK.field] = weeks.calendar_week(starts)[1]
    if not 0 <= (day - starts).days < 7:
        text = tr("First week is not the week that starts on {day}.", day=starts)
        row.fault("Value", text, tr("Correct it, or First week starts."), Kind.CONFLICT)
