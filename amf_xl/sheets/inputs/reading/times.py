"""Reading when the machine works: Shifts, Downtime, Overtime, Calendar and Now."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from amf_xl.domain.calendar import FURTHER_NOTICE, Calendar, Downtime, Period, Shift
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.language import tr
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms import dates, limits, moments
from amf_xl.sheets.inputs.forms.cells import BadCell, shown
from amf_xl.sheets.inputs.forms.moments import DAY
from amf_xl.sheets.inputs.forms.names import suggest, words
from amf_xl.sheets.inputs.forms.weeks import iso_week
from amf_xl.sheets.inputs.reading.factory import FactoryReader
from amf_xl.sheets.inputs.reading.options import NOW
from amf_xl.sheets.inputs.reading.rows import Row
from amf_xl.sheets.inputs.reading.settings import needs_first_day
from amf_xl.sheets.problems import Kind, Level

_WEEK = timedelta(weeks=1)
_A_MONDAY = date(2024, 1, 1)
_DAY_HEADERS = {"day", "date", "weekday", "dia", "data"}
_BREAK_HEADERS = {"break", "breaks", "lunch", "pausa", "pausas", "intervalo", "almoco", "refeicao"}


def with_times(factory: Factory, reader: FactoryReader) -> Factory:
    """Return the factory with its working time, and report what is wrong with that."""
    overtime = {row: period for row in reader.rows(tables.OVERTIME) if (period := _overtime(row))}
    rows = reader.rows(tables.DOWNTIME)
    downtime = [(row, found) for row in rows for found in _downtime(row, factory, reader)]
    week_hours, week_rows = _week_hours(reader)
    factory = replace(
        factory,
        week_hours=week_hours,
        shifts=_shifts(reader.rows(tables.SHIFTS)),
        downtime=tuple(found for _, found in downtime),
        overtime=tuple(overtime.values()),
    )
    _check_open_ended(downtime, factory)
    of_the_clock = (tables.SETTINGS, tables.SHIFTS, tables.DOWNTIME, tables.OVERTIME)
    if not reader.log.broken & {table.name for table in of_the_clock}:
        without_now = factory.with_settings(now=None)
        for row in reader.given.rows.get(NOW.name, ())[:1]:
            _check_now(row, factory.settings.now, without_now)
        _check_overtime(overtime, replace(without_now, overtime=()))
        _check_week_hours(week_rows, factory)
    return factory


def _shifts(rows: Sequence[Row]) -> tuple[Shift, ...]:
    found: list[tuple[Shift, Row]] = []
    for row in rows:
        days = row.read("Day", lambda cell, _: moments.weekdays(cell))
        if row.cell("From") is None and row.cell("To") is None:
            continue  # a day of rest
        starts, ends = (_shift_edge(row, name) for name in ("From", "To"))
        if not days or starts is None or ends is None:
            continue
        if starts == ends:
            text = tr("From and To are the same, so this shift lasts 24 hours.")
            mend = tr("For a day of rest, clear the row.")
            row.sheet.say_once(*row.place("To"), text, mend, Level.NOTE, Kind.READ_AS)
        for at in _filled_beside(row, _BREAK_HEADERS):
            text = tr("This column is not read, so its breaks count as working time.")
            mend = tr("If the machine stops, end the shift there and begin another row.")
            row.sheet.say_once(row.sheet.header.row, at, text, mend, Level.WARNING, Kind.NOT_READ)
        edges = [(datetime.min + edge).time() for edge in (starts, ends)]
        for shift in (Shift((day + starts.days) % 7, *edges) for day in days):
            if other := next((at for known, at in found if _overlap(known, shift)), None):
                day = tr(moments.WEEKDAYS[shift.day])
                text = tr(
                    "This shift ({day}) overlaps the one in row {row}.", day=day, row=other.at
                )
                mend = tr("Let one end when the other begins, or delete one.")
                row.fault("From", text, mend, Kind.CONFLICT)
                break
            found.append((shift, row))
    return tuple(shift for shift, _ in found)


def _shift_edge(row: Row, name: str) -> timedelta | None:
    if row.cell(name) is None and name in row.sheet.header.named:
        text = tr("A shift needs both From and To.")
        row.fault(name, text, tr("Fill it in, or clear the row."), Kind.MISSING)
    return row.read(name, lambda cell, _: moments.clock(cell))


def _overlap(one: Shift, other: Shift) -> bool:
    """Return whether two shifts overlap, as Sunday's night shift may next Monday's first."""
    first, second = (shift.on(_A_MONDAY + DAY * shift.day) for shift in (one, other))
    return any(
        first.starts < second.ends + later and second.starts + later < first.ends
        for later in (-_WEEK, timedelta(), _WEEK)
    )


def _period(row: Row, *, open_ended: bool = False) -> Period | None:
    """Return From and To. A bare date is its whole day, and a bare time is on From's day.

    With no To it ends at midnight or, if it may be `open_ended`, not until further notice.
    """
    halves = moments.from_and_to(row.cell("From")) if row.cell("To") is None else None
    begun = row.read("From", lambda cell, _: _moment(row, "From", halves[0] if halves else cell))
    if begun is None:
        return None
    starts = datetime.combine(begun[0], time()) + begun[1]
    if not halves and row.cell("To") is None:
        midnight = datetime.combine(starts.date() + DAY, time())
        return Period(starts, FURTHER_NOTICE if open_ended else midnight)
    name = "From" if halves else "To"
    ends = row.read(name, lambda cell, _: _end(row, name, halves[1] if halves else cell, starts))
    if ends is not None and ends <= starts:
        text = tr("To, {ends}, is not after From, {starts}.", ends=ends, starts=starts)
        row.fault(name, text, tr("Correct one, and give each its date."), Kind.CONFLICT)
    return Period(starts, ends) if ends and row.is_sound else None


def _end(row: Row, name: str, cell: Cell, starts: datetime) -> datetime:
    if (since_midnight := moments.clock_alone(cell)) is not None:
        ends = datetime.combine(starts.date(), time()) + (since_midnight or DAY)
        return ends + DAY * (ends < starts and row.sheet.table is tables.OVERTIME)
    day, since_midnight = _moment(row, name, cell)
    if not since_midnight and starts.time() != time() and day == starts.date() + DAY:
        text = tr("To has no time, so all of {day} is included.", day=day)
        mend = tr("To end at the midnight before, give To the date of From.")
        row.warn(name, text, mend, Kind.READ_AS)
    return datetime.combine(day, time()) + (since_midnight or DAY)


def moment_in(row: Row, name: str) -> datetime | None:
    """Return the moment in a column; a date alone is its beginning."""
    found = row.read(name, lambda cell, _: _moment(row, name, cell))
    return found and datetime.combine(found[0], time()) + found[1]


def _moment(row: Row, name: str, cell: Cell) -> tuple[date, timedelta]:
    counting = row.sheet.weeks
    first_day = counting.starts if counting else None
    day, since_midnight = moments.day_and_clock(
        cell, first_day or date.today(), lambda: row.sheet.is_day_first, row.sheet.grid.is_1904
    )
    if counting and not first_day:
        raise needs_first_day()
    if first_day and day > first_day + limits.WEEKS_AHEAD * _WEEK:
        text = tr("{day} is over {n} weeks after First week.", day=day, n=limits.WEEKS_AHEAD)
        raise BadCell(text, tr("Correct the year, or First week starts."), Kind.OUT_OF_RANGE)
    is_written_out = isinstance(cell, date) or f"{day:%y}" in str(cell)
    if dates.from_serial(cell) or not is_written_out:
        text = tr("{cell} is read as {day}.", cell=shown(cell), day=day)
        level = Level.WARNING if first_day and day < first_day else Level.NOTE
        mend = tr("If it is another day, type it like 2027-01-09 06:00.")
        row.sheet.say(*row.place(name), text, mend, level, Kind.READ_AS)
    return day, since_midnight


def _overtime(row: Row) -> Period | None:
    period = _period(row)
    if period and period.ends - period.starts > _WEEK:
        text = tr("This overtime lasts more than a week, day and night.")
        mend = tr("Correct the dates, or give each day a row.")
        row.fault("To", text, mend, Kind.OUT_OF_RANGE)
        return None
    if period and period.starts.time() == period.ends.time() == time():
        text = tr("A date with no time is its whole day: 24 hours of work.")
        row.warn_once("From", text, tr("Give From and To their times."), Kind.READ_AS)
    return period


def _downtime(row: Row, factory: Factory, reader: FactoryReader) -> list[Downtime]:
    name, size, copies = row.text("Family"), row.size("Size"), row.whole("Copies")
    positions, why, owned = row.positions("Position"), row.text("Why") or "", factory.copies
    period = _period(row, open_ended=bool(name or positions))
    if positions and (name or size or copies):
        text = tr("This row names both a mould and a position.")
        mend: str = tr("Keep the one that is out. If both are, give each a row.")
        row.fault("Position", text, mend, Kind.CONFLICT)
    elif max(positions, default=0) > factory.settings.positions and reader.given.is_sound(
        "Positions"
    ):
        text = tr("The machine has only {n} positions.", n=factory.settings.positions)
        row.fault(
            "Position", text, tr("Correct this, or Positions on Settings."), Kind.OUT_OF_RANGE
        )
    if not (period and row.is_sound):
        return []
    if not (name or size or copies):
        stands = Downtime(period, why=why)
        return [replace(stands, position=position) for position in positions] or [stands]
    for_machine = tr("If the whole machine stands, clear Family, Size and Copies.")
    if not (name and size):
        text = tr("A mould that is away needs both Family and Size, in a row for each size.")
        row.fault("Size" if name else "Family", text, for_machine, Kind.MISSING)
        return []
    family = reader.families.find(name)
    mould = Mould(family or name, size)
    if not owned.get(mould):
        if reader.is_sound(tables.MOULDS):
            text = tr("The mould {mould} is not on Moulds.", mould=str(mould))
            like = None if family else reader.families.like(name)
            mend = suggest(like, tr("Correct it, or add it to Moulds."))
            row.fault("Size" if family else "Family", text, mend, Kind.UNKNOWN_NAME)
        return []
    if copies and copies > owned[mould]:
        text = tr(
            "The factory owns only {n} of {mould}, so all are taken to be away.",
            n=owned[mould],
            mould=str(mould),
        )
        row.warn("Copies", text, tr("Correct this row, or Moulds."), Kind.OUT_OF_RANGE)
    return [Downtime(period, mould, min(copies or 1, owned[mould]), why)]


def _check_open_ended(downtime: list[tuple[Row, Downtime]], factory: Factory) -> None:
    """Refuse a machine with no position left, and say what has no end."""
    in_service, unsaid = set(range(1, factory.settings.positions + 1)), set(factory.gone)
    for row, it in ((row, it) for row, it in downtime if it.is_open_ended):
        if in_service == {it.position}:
            text = tr("Every position is out until further notice, so nothing can be planned.")
            row.fault("To", text, tr("Give To the day on which one is back."), Kind.CONFLICT)
        in_service -= {it.position}
        if it.mould in unsaid:
            unsaid.remove(it.mould)
            text = tr(
                "With no To, {mould} is away until further notice, and no pair is planned on it.",
                mould=str(it.mould),
            )
            mend = tr("To plan with it before and after, give To the day on which it may be back.")
            row.warn("To", text, mend, Kind.READ_AS)
        elif it.mould not in factory.gone:
            text = tr("With no To, this lasts until further notice.")
            mend = tr("Give To its end as soon as that is known.")
            row.sheet.say(*row.place("To"), text, mend, Level.NOTE, Kind.READ_AS)


def _week_hours(reader: FactoryReader) -> tuple[dict[int, float], dict[int, Row]]:
    hours_of: dict[int, float] = {}
    rows: dict[int, Row] = {}
    for row in reader.rows(tables.CALENDAR):
        week, hours = row.week("Week", zero=0), row.number("Hours")
        if week is None or hours is None:
            continue
        reader.put(hours_of, week, hours, row, "Week")
        is_date = isinstance(row.written("Week"), date) and not iso_week(row.cell("Week"))
        if hours <= 24 and (is_date or _filled_beside(row, _DAY_HEADERS)):
            text = tr(
                "This row names one day, but gives its whole week {hours:g} hours.", hours=hours
            )
            mend = tr("Move a single day to Downtime or Overtime. For the week, type its number.")
            row.warn("Week", text, mend, Kind.UNCLEAR)
        rows.setdefault(week, row)
    return hours_of, rows


def _filled_beside(row: Row, header_words: set[str]) -> list[int]:
    """Return the unread columns that this row fills, and whose header has one of these words."""
    header = row.sheet.header
    headed = (at for at in header.unread if header_words & {*words(str(header.cells[at]))})
    return [at for at in headed if row.sheet.grid.cell(row.at, at)]


def _check_now(row: Row, now: datetime | None, factory: Factory) -> None:
    calendar, week = factory.calendar, factory.settings.first_week
    starts = datetime.combine(calendar.first_day(week), time())
    ends = max([starts + _WEEK, *(period.ends for period in calendar.periods(week))])
    if now and not starts <= now <= ends:
        text = tr(
            "Now, {now}, is outside the first week, which runs from {first} to {last}.",
            now=now,
            first=starts.date(),
            last=starts.date() + 6 * DAY,
        )
        mend = tr("Correct it or clear it. If that week is over, click Close Week then.")
        row.fault("Value", text, mend, Kind.OUT_OF_RANGE)


def _check_overtime(overtime: Mapping[Row, Period], usual: Factory) -> None:
    for row, period in overtime.items():
        week = usual.calendar.week_of(period.starts)
        if week < usual.settings.first_week:
            continue
        with_it = replace(usual, overtime=(period,)).calendar
        if _hours(with_it, week) <= _hours(usual.calendar, week):
            text = tr("This overtime adds no hours: it lies within the shifts, or Downtime.")
            row.warn("From", text, tr("Correct it, or delete that Downtime."), Kind.CONFLICT)
        if any(later.starts < period.ends for later in usual.calendar.by_the_clock(week + 1)):
            text = tr("This overtime runs into next week's first shift, and counts in both weeks.")
            row.warn("To", text, tr("Let it end when that shift begins."), Kind.CONFLICT)


def _check_week_hours(rows: Mapping[int, Row], factory: Factory) -> None:
    calendar = factory.calendar
    for week, row in rows.items():
        given, by_clock = factory.week_hours[week], _hours(calendar, week)
        is_said = factory.shifts or abs(by_clock - calendar.usual_hours) > 1e-6
        if week >= factory.settings.first_week and is_said and abs(given - by_clock) > 0.01:
            text = tr(
                "Week {week} has the {hours:g} hours given here, though Shifts, Downtime, "
                "Overtime and Now give it {clock:g}.",
                week=calendar.label(week),
                hours=given,
                clock=round(by_clock, 2),
            )
            mend = tr("For true clock times, delete this row and use Downtime or Overtime.")
            row.warn("Hours", text, mend, Kind.CONFLICT)


def _hours(calendar: Calendar, week: int) -> float:
    return sum(period.seconds for period in calendar.by_the_clock(week)) / 3600
