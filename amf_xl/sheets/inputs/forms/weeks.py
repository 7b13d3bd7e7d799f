"""From a week as it is written to its number, counted on from First week."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from amf_xl.domain.calendar import calendar_week, coming_monday, is_calendar_week, nearest_start
from amf_xl.language import tr, tr_later
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs.forms import cells, dates, limits
from amf_xl.sheets.inputs.forms.cells import BadCell, Span, shown
from amf_xl.sheets.inputs.forms.names import plain
from amf_xl.sheets.problems import Kind

Written = int | date  # a bare number, or a day of the week that is meant

YEARS = range(1990, 2200)
_HALF_A_YEAR = 26
_A_QUARTER = 13
_A_MONTH = 4

_WORD = r"(?:s|w|wk|cw|kw|sem|semana|week)[.:]? ?-? ?"
_NUMBERED = re.compile(_WORD + r"(\d{1,4})")
_YEAR_FIRST = re.compile(r"(?P<year>\d{4}) ?[-/. ]? ?" + _WORD + r"(?P<week>\d\d?)(-[1-7])?")
_YEAR_LAST = re.compile(_WORD + r"(?P<week>\d\d?) ?(?:[-/., ]|de|of) ?(?P<year>\d{4}|\d\d)")
_MEND = tr_later("Type a week number, a date, or a week like 2027-W03.")


def written(cell: Cell, day_first: dates.DayFirst = lambda: None) -> Written:
    if type(cell) is int and 0 <= cell <= limits.FIRST_WEEK:
        return cell
    cells.check(cell)
    if (found := iso_week(cell) or dates.day(cell, day_first)) is not None:
        if found.year not in YEARS:
            mend = tr("Correct the year. For a week number, format the cell as General.")
            raise BadCell(tr("{cell} is too far off.", cell=found), mend, Kind.OUT_OF_RANGE)
        return found
    if isinstance(cell, str) and (numbered := _NUMBERED.fullmatch(plain(cells.tidy(cell)))):
        return int(numbered[1])
    try:
        return int(cells.number(cell, Span(0, 10**15, whole=True)))
    except BadCell:
        raise BadCell(tr("{cell} is not a week.", cell=shown(cell)), tr(_MEND)) from None


def iso_week(cell: Cell) -> date | None:
    """Return the Thursday of 2027-W03, which is in it whichever day weeks start on."""
    said = plain(cells.tidy(cell)) if isinstance(cell, str) else ""
    if not (found := _YEAR_FIRST.fullmatch(said) or _YEAR_LAST.fullmatch(said)):
        return None
    year, week = int(found["year"]), int(found["week"])
    year += 2000 * (year < 100)
    try:
        return date.fromisocalendar(year, week, 4)
    except ValueError:
        text = tr("{year} has no week {week}.", year=year, week=week)
        raise BadCell(text, tr("Correct the week."), Kind.OUT_OF_RANGE) from None


@dataclass(frozen=True)
class WeekCount:
    """How a book numbers its weeks: from First week, and the day on which that starts."""

    first: int = 1
    starts: date | None = None

    def number(self, week: Written, *, past: bool = False) -> int:
        """Return the week's number. A `past` week has been worked, and so is not next year's."""
        if isinstance(week, int):
            found = self.in_its_year(week, past)
        elif self.starts is None:
            text = tr("dates need the setting First week starts.")
            mend = tr("Set First week starts, on Settings, to the day that First week begins.")
            raise BadCell(text, mend, Kind.MISSING, is_general=True)
        else:
            found = self.first + (week - self.starts).days // 7
        ahead, behind = limits.WEEKS_AHEAD, limits.WEEKS_BEHIND
        if found - self.first > ahead:
            text = tr("{cell} is over {limit} weeks after First week.", cell=week, limit=ahead)
        elif self.first - found > behind:
            text = tr("{cell} is over {limit:,} weeks before First week.", cell=week, limit=behind)
        else:
            return found
        raise BadCell(text, _mend_for(week), Kind.OUT_OF_RANGE)

    def spell(self, week: int, *, past: bool = False) -> int | str:
        """What to put in a cell so that it reads as this week."""
        if week > 0 and self.in_its_year(week, past) == week:
            return week
        return self.label(week)

    def label(self, week: int) -> str:
        return "{}-W{:02}".format(*calendar_week(self.start_of(week)))

    def start_of(self, week: int) -> date:
        return (self.starts or self._likely_start) + timedelta(weeks=week - self.first)

    @cached_property
    def is_calendar(self) -> bool:
        return is_calendar_week(self.first, self.starts)

    @cached_property
    def _likely_start(self) -> date:
        """With no date given, only the length of the year hangs on this."""
        return nearest_start(self.first, coming_monday(date.today()))

    @cached_property
    def _new_years(self) -> tuple[int, ...]:
        """The weeks that have gone by as last year, this year and next year begin."""
        year = calendar_week(self.start_of(self.first))[0]
        thursdays = (date.fromisocalendar(year + later, 1, 4) for later in (-1, 0, 1))
        return tuple((day - self.start_of(1)).days // 7 for day in thursdays)

    def in_its_year(self, week: int, past: bool) -> int:
        if not (self.is_calendar and 1 <= week <= 53):
            return week
        last_year, this_year, next_year = (week + gone for gone in self._new_years)
        if past:
            if next_year <= self.first + _A_MONTH:
                return next_year
            return last_year if this_year > self.first + _HALF_A_YEAR else this_year
        if this_year < self.first - _HALF_A_YEAR:
            return next_year
        # First week has been counted on past New Year, and December's rows are still there.
        return last_year if last_year >= max(week, self.first - _A_QUARTER) else this_year

    def is_next_years(self, week: int) -> bool:
        return self.is_calendar and self.in_its_year(week, False) == week + self._new_years[2]

    def may_be_last_years(self, week: int) -> bool:
        return self.is_calendar and week <= 53 and week - self.first >= 53 - _A_QUARTER


def _mend_for(week: Written) -> str:
    if isinstance(week, date):
        return tr("Correct the year, or First week starts.")
    if week // 100 in YEARS and 1 <= week % 100 <= 53:
        return tr("For a calendar week, type {week}.", week=f"{week // 100}-W{week % 100:02}")
    return tr(_MEND)
