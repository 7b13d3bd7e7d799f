"""Reading weekdays, clock times and moments as people write them."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cache

from amf_xl.language import in_every_language, tr, tr_later
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs.forms import cells, dates, weeks
from amf_xl.sheets.inputs.forms.cells import BadCell, shown, tidy
from amf_xl.sheets.inputs.forms.names import plain

DAY = timedelta(days=1)
WEEKDAYS = (
    tr_later("day|Monday"),
    tr_later("day|Tuesday"),
    tr_later("day|Wednesday"),
    tr_later("day|Thursday"),
    tr_later("day|Friday"),
    tr_later("day|Saturday"),
    tr_later("day|Sunday"),
)

_GROUPS = {
    r"week ?days?|work(ing)? ?days?|dias? (uteis|util|de semana)": "mon-fri",
    r"week-?ends?|fi(m|ns)[- ]de[- ]semana": "sat-sun",
    r"every ?day|all days|daily|todos os dias|todos|all": "mon-sun",
}
_THROUGH = ("-", "to", "through", "thru", "till", "until", "a", "ate")
_BETWEEN_DAYS = ("and", "e", "de", "da", "from")
_CLOCK = r"\d\d?(?:(?:[:.]\d\d){1,2} ?h?| ?h ?(?:\d\d)?|(?= ?[ap]\.?m))(?: ?[ap]\.?m\.?)?"
_WITH_CLOCK = re.compile(
    rf"(.*?)(?:[ ,]+(?:(?:at|from|as|das|-) )?|(?<=\d)t)({_CLOCK})(?:\.\d+)?(?:z|\+\d\d:\d\d)?"
)
_FROM_TO = re.compile(rf"(.*[ ,]{_CLOCK})(?: (?:to|until|ate as|ate|as|a) | ?- ?)(.+)")


def weekdays(cell: Cell) -> list[int]:
    """Return the days that `Monday`, `Mon-Fri` or `2ª a 6ª, sáb` name; Monday is 0."""
    cells.check(cell)
    said = plain(tidy(cell)) if isinstance(cell, str) else ""
    for pattern, days in _GROUPS.items():
        said = re.sub(rf"\b({pattern})\b", days, said)
    said = re.sub(r"([2-6])\.?[ao](\.? ?f\b)?", r"\1a", re.sub(r"[- ]*feiras?", "", said))
    found: list[int | None] = []
    is_range = False
    for word in re.findall(r"\w+|-", said):
        if word in _THROUGH:
            is_range = True
        elif word not in _BETWEEN_DAYS:
            day, start = _weekday(word), found[-1] if found else None
            if is_range and day is not None and start is not None:
                found += [(start + step) % 7 for step in range(1, (day - start) % 7)]
            found.append(day)
            is_range = False
    if not found or None in found or is_range:
        text = tr("{cell} is not a day of the week.", cell=shown(cell))
        raise BadCell(text, tr("Type it like Monday or Mon-Fri. A single date goes on Overtime."))
    return [day for day in dict.fromkeys(found) if day is not None]


def _weekday(word: str) -> int | None:
    if re.fullmatch("[2-6]a", word):
        return int(word[0]) - 2
    stem = word.removesuffix("s")
    days = {day for name, day in _day_names().items() if len(stem) > 1 and name.startswith(stem)}
    return days.pop() if len(days) == 1 else None


@cache
def _day_names() -> dict[str, int]:
    return {
        plain(name): day for day, label in enumerate(WEEKDAYS) for name in in_every_language(label)
    }


def clock(cell: Cell) -> timedelta:
    """Return the time since midnight, which is a whole day for 24:00."""
    is_text = isinstance(cell, str) and re.fullmatch(
        r"24( ?[:h.] ?00(:00)?)? ?h?", plain(tidy(cell))
    )
    if is_text or cell in (24, DAY, datetime(1900, 1, 1)):  # the last is how Excel holds 24:00
        return DAY
    return datetime.combine(date.min, cells.time_of_day(cell)) - datetime.min


def clock_alone(cell: Cell) -> timedelta | None:
    """Return the time since midnight, or None unless the cell holds a time with no date."""
    if not (isinstance(cell, date) and cell.year > 1900):
        with suppress(BadCell):
            return clock(cell)
    return None


def from_and_to(cell: Cell) -> tuple[str, str] | None:
    """Return the two halves of a text such as `Saturday 9 January, 06:00 to 14:00`."""
    found = _FROM_TO.fullmatch(plain(tidy(cell))[:120]) if isinstance(cell, str) else None
    return (found[1], found[2]) if found else None


def moment(cell: Cell, near: date, *, is_1904: bool = False) -> datetime:
    """Return the moment in a cell; a date alone gives its beginning, and 24:00 the next day's.

    A date with its weekday may lack its year: that is the one `near` in which the two agree.
    """
    day, since_midnight = day_and_clock(cell, near, lambda: None, is_1904)
    return datetime.combine(day, time()) + since_midnight


def day_and_clock(
    cell: Cell, near: date, day_first: dates.DayFirst, is_1904: bool
) -> tuple[date, timedelta]:
    """Return the two parts of `moment`."""
    cells.check(cell)
    mend = tr("Type a date and time in one cell, like 2027-01-09 06:00.")
    if clock_alone(cell) is not None:
        raise BadCell(tr("{cell} is a time with no date.", cell=shown(cell)), mend)
    written, seconds = dates.rebased(cell, is_1904), 0.0
    if isinstance(cell, datetime):
        seconds = (cell - cell.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()
    elif dates.from_serial(cell):
        seconds = 86_400 * (float(str(cell).replace(",", ".")) % 1)
    elif isinstance(cell, str) and (found := _WITH_CLOCK.fullmatch(plain(tidy(cell))[:80])):
        written, seconds = found[1], clock(found[2]).total_seconds()
    day = dates.day(written, day_first) or _by_its_weekday(written, near)
    if day is None or day.year not in weeks.YEARS:
        raise BadCell(tr("{cell} is not a date that can be used.", cell=shown(cell)), mend)
    return day, timedelta(seconds=round(seconds))


def _by_its_weekday(cell: Cell, near: date) -> date | None:
    said = plain(tidy(cell)) if isinstance(cell, str) else ""
    weekday = _weekday(re.split(r"\W", said)[0])
    for year in range(near.year - 1, near.year + 3) if weekday is not None else ():
        with suppress(BadCell):
            if (day := dates.day(f"{said} {year}")) and day.weekday() == weekday:
                return day
    return None
