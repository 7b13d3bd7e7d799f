"""When the machine works: from weeks and working time to moments, and back.

Moments are by the clock on the wall, so the two nights on which it changes count as usual ones.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import count, pairwise
from typing import NamedTuple

from amf_xl.domain.machine import Mould
from amf_xl.domain.settings import Settings

_DAY = timedelta(days=1)
FURTHER_NOTICE = datetime.max  # the end of a downtime that has none yet


class Period(NamedTuple):
    starts: datetime
    ends: datetime

    @property
    def seconds(self) -> float:
        return (self.ends - self.starts).total_seconds()


class Shift(NamedTuple):
    day: int  # Monday is 0
    starts: time
    ends: time  # at or before `starts`: on the next day

    def on(self, day: date) -> Period:
        last = day + _DAY * (self.ends <= self.starts)
        return Period(datetime.combine(day, self.starts), datetime.combine(last, self.ends))


@dataclass(frozen=True)
class Downtime:
    """Copies of a mould are away, or a position is out. With neither, the machine stands."""

    period: Period
    mould: Mould | None = None
    copies: int = 1
    why: str = ""
    position: int | None = None

    @property
    def is_open_ended(self) -> bool:
        return self.period.ends == FURTHER_NOTICE


class Absence(NamedTuple):
    """Copies of a mould that are away, from and to so many working seconds into a week."""

    mould: Mould
    copies: int
    starts: float
    ends: float


class Outage(NamedTuple):
    """A position that makes nothing, from and to so many working seconds into a week."""

    position: int
    starts: float
    ends: float


def seconds_within(span: Absence | Outage, seconds: float) -> float:
    """Return how many of a week's first working `seconds` it takes."""
    return min(span.ends, seconds) - min(span.starts, seconds)


class Calendar:
    def __init__(
        self,
        settings: Settings,
        first_day: date,
        shifts: Sequence[Shift],
        downtime: Sequence[Downtime],
        overtime: Sequence[Period],
        week_hours: Mapping[int, float],
    ) -> None:
        self._settings, self._shifts, self._overtime = settings, shifts, overtime
        self._first_day, self._week_hours = first_day, week_hours
        self._partial = [row for row in downtime if row.mould or row.position]
        self._past = [Period(datetime.min, settings.now)] if settings.now else []
        self._stands = [it.period for it in downtime if not (it.mould or it.position)] + self._past
        self._periods: dict[int, tuple[Period, ...]] = {}
        self._hours = dict(self._week_hours)
        self.usual_hours = _seconds(_without(self._usual(settings.first_week), ())) / 3600
        ends = [period.ends for period in overtime]
        ends += (row.period.starts if row.is_open_ended else row.period.ends for row in downtime)
        unusual = [settings.first_week, *self._week_hours, *map(self.week_of, ends)]
        # Every later week has `usual_hours`, and lacks only what is out until further notice.
        self.last_unusual_week = max(unusual)

    def first_day(self, week: int) -> date:
        return self._first_day + timedelta(weeks=week - self._settings.first_week)

    def last_day(self, week: int) -> date:
        """Return the day on which the week's work ends, or its first day if it is closed."""
        periods = self.periods(week)
        return day_ended(periods[-1].ends) if periods else self.first_day(week)

    def week_of(self, day: date) -> int:
        return self._settings.first_week + (day.toordinal() - self._first_day.toordinal()) // 7

    def label(self, week: int) -> str:
        """Return the week's number, or 2027-W02 for a calendar week counted on past New Year."""
        first, starts = self._settings.first_week, self._settings.first_week_starts
        if not is_calendar_week(first, starts):
            return str(week)
        starts = starts or nearest_start(first, self._first_day)
        year, number = calendar_week(starts + timedelta(weeks=week - first))
        return str(week) if number == week else f"{year}-W{number:02}"

    def hours(self, week: int) -> float:
        """Return the week's working hours, from `Now` on."""
        if week not in self._hours:
            self._hours[week] = _seconds(self.periods(week)) / 3600
        return self._hours[week]

    def periods(self, week: int) -> tuple[Period, ...]:
        """Return the week's working time in order. A shift is of the week in which it begins."""
        if week not in self._periods:
            periods = self.by_the_clock(week)
            if week in self._week_hours:
                periods = self._fitted(week, periods)
            self._periods[week] = tuple(periods)
        return self._periods[week]

    def by_the_clock(self, week: int) -> list[Period]:
        """Return the working time that the week would have with no row on Calendar."""
        extra = [period for period in self._overtime if self.week_of(period.starts) == week]
        return _without([*self._usual(week), *extra], self._stands)

    def moment(self, week: int, seconds: float, *, ending: bool = False) -> datetime:
        """Return the moment after `seconds` of work in `week`; an overrun runs into later weeks.

        At a shift's last second, what is `ending` stays there and what starts moves to the next.
        """
        left = round(seconds, 3)
        edge = 1e-4 if ending and left else -1e-4
        for period in (period for later in count(week) for period in self.periods(later)):
            if left - edge < period.seconds:
                break
            left -= period.seconds
        return period.starts + timedelta(seconds=round(left))

    def seconds_before(self, week: int, moment: datetime) -> float:
        """Return the working seconds of `week` that lie before `moment`."""
        begun = (period for period in self.periods(week) if period.starts < moment)
        return _seconds(Period(period.starts, min(period.ends, moment)) for period in begun)

    def seconds_through(self, week: int, day: date) -> float:
        """Return the working seconds of `week` up to the end of `day`."""
        return self.seconds_before(week, datetime.combine(day + _DAY, time()))

    def absences(self, week: int) -> tuple[Absence, ...]:
        """Return the moulds that are away while the machine works in this week."""
        spans = self.spans(week, 1)
        return tuple(Absence(row.mould, row.copies, *span) for row, span in spans if row.mould)

    def outages(self, week: int) -> tuple[Outage, ...]:
        """Return the positions that are out while the machine works in this week; none overlap."""
        spans = self.spans(week, 1)
        return merged(Outage(row.position, *span) for row, span in spans if row.position)

    def spans(self, week: int, weeks: int) -> Iterator[tuple[Downtime, tuple[float, float]]]:
        """Yield each downtime of a mould or position in these weeks, with its working seconds.

        One that lies between two shifts takes the lap that straddles them.
        """
        ours = range(week, week + weeks)
        for row in self._partial:
            starts, ends = (
                sum(self.seconds_before(it, edge) for it in ours) for edge in row.period
            )
            if starts < ends or (starts and self.week_of(row.period.starts) in ours):
                yield row, (starts, max(ends, starts + 1))

    def _usual(self, week: int) -> list[Period]:
        if not self._shifts:
            return self._days(week, self._settings.days_per_week, self._settings.hours_per_day)
        days = (self.first_day(week) + _DAY * number for number in range(7))
        return [s.on(day) for day in days for s in self._shifts if s.day == day.weekday()]

    def _days(self, week: int, days: int, hours: float) -> list[Period]:
        opens = datetime.combine(self.first_day(week), self._settings.day_starts)
        starts = (opens + _DAY * number for number in range(days))
        return [Period(start, start + timedelta(hours=hours)) for start in starts]

    def _fitted(self, week: int, periods: list[Period]) -> list[Period]:
        """Cut to the hours on Calendar. Extra hours take free days, then lengthen the days."""
        hours = self._week_hours[week]
        if _seconds(periods) < 3600 * hours - 1e-3:
            a_day = max(self._settings.hours_per_day, hours / 7)
            periods = _without(self._days(week, 14, a_day), self._past)
        left, fitted = timedelta(hours=hours), []
        for period in periods:
            if left.total_seconds() > 1e-3:
                fitted.append(Period(period.starts, min(period.ends, period.starts + left)))
            left -= period.ends - period.starts
        return fitted


def merged(outages: Iterable[Outage]) -> tuple[Outage, ...]:
    """Return the outages in order, with those of one position that touch made one."""
    found: list[Outage] = []
    for it in sorted(outages):
        if found and found[-1].position == it.position and it.starts <= found[-1].ends:
            found[-1] = found[-1]._replace(ends=max(it.ends, found[-1].ends))
        else:
            found.append(it)
    return tuple(found)


def coming_monday(today: date) -> date:
    return today + timedelta(days=7 - today.weekday())


def calendar_week(starts: date) -> tuple[int, int]:
    """Return the ISO year and number of the week that starts on this day."""
    return (starts + timedelta(days=(3 - starts.weekday()) % 7)).isocalendar()[:2]


def is_calendar_week(week: int, starts: date | None) -> bool:
    """Return whether week 1 began a year. With no date, a number from 28 to 53 is taken so."""
    if starts is None:
        return 28 <= week <= 53
    return calendar_week(starts - timedelta(weeks=week - 1))[1] == 1


def nearest_start(week: int, monday: date) -> date:
    """Return the Monday nearest to this one that starts a calendar week of this number."""
    near = (monday + timedelta(weeks=n) for n in sorted(range(-320, 320), key=abs))
    return next((day for day in near if calendar_week(day)[1] == week), monday)


def day_ended(moment: datetime) -> date:
    """Return the day of work that ends at `moment`: midnight belongs to the day before."""
    return (moment - timedelta(microseconds=1)).date()


def _seconds(periods: Iterable[Period]) -> float:
    return sum(period.seconds for period in periods)


def _without(periods: Sequence[Period], stands: Sequence[Period]) -> list[Period]:
    """Return the time in any of `periods` and in none of `stands`, cut at every shift's edge."""
    near = [s for s in stands if any(s.starts < p.ends and p.starts < s.ends for p in periods)]
    edges = sorted({edge for period in (*periods, *near) for edge in period})
    return [
        Period(starts, ends)
        for starts, ends in pairwise(edges)
        if any(p.starts <= starts < p.ends for p in periods)
        if not any(s.starts <= starts < s.ends for s in near)
    ]
