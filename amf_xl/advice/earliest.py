"""The earliest week and day of each enquiry that hold once typed in, if all goes to plan."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import count

from amf_xl.advice.quote import Promise
from amf_xl.advice.trials import Trial, Trials, with_due
from amf_xl.domain.calendar import day_ended
from amf_xl.domain.demand import OpenRow, open_demand
from amf_xl.domain.orders import Inputs
from amf_xl.domain.progress import Progress, Step, silent
from amf_xl.evaluation.purchasing import Buy, to_buy
from amf_xl.planning.data import PlanningData
from amf_xl.planning.reasons import WeekLoads, whole_rows
from amf_xl.planning.result import CannotPlan, Cause, Obstacle

_HORIZON = 520  # weeks


def earliest_weeks(trials: Trials, progress: Progress = silent) -> Iterator[Promise]:
    """Yield an answer with no day for each enquiry, with the weeks above it typed in."""
    book = trials.book
    for number, enquiry in enumerate(open_demand(book).enquiries, 1):
        progress(Step.PROMISING, number)
        try:
            answer = _earliest_week(trials, book, enquiry)
        except CannotPlan as error:
            answer = Promise(enquiry.index, None, refusal=error.refusal)
        if answer.week is not None:
            book = _accepted(book, answer.row, answer.week)
        yield answer


def with_days(trials: Trials, promises: Iterable[Promise]) -> Iterator[Promise]:
    """Yield each promise with its day, if one holds with the days above it typed in."""
    book = trials.book
    for answer in promises:
        if (week := answer.week) is not None:
            row, latest = answer.row, book.orders[answer.row].latest
            if answer.without_latest is not None or (latest is not None and latest > week):
                day: date | None = book.factory.calendar.last_day(week)
                book = _accepted(book, row, week)
            else:
                day = _first_day(trials, book, row, week) or _first_day(trials, book, row, week + 1)
                book = with_due(book, row, day or week)
            answer = replace(answer, day=day)
        yield answer


def _accepted(book: Inputs, row: int, week: int) -> Inputs:
    """Return the book with the week typed in. A later Latest Week stays."""
    latest = book.orders[row].latest
    return with_due(book, row, week, latest if latest is not None and latest > week else None)


def _earliest_week(trials: Trials, book: Inputs, enquiry: OpenRow) -> Promise:
    row, first = enquiry.index, book.factory.settings.first_week
    if enquiry.left_out or not enquiry.parts:
        return Promise(row, None if enquiry.left_out else first, left_out=enquiry.left_out)
    before = trials.of(book)

    def holds(week: int) -> bool:
        return _holds(trials, before, with_due(book, row, week), row)

    week = _first_that_holds(_no_sooner_than(before, enquiry), first + _HORIZON, holds)
    if week is None:
        return Promise(row, None)
    after = trials.of(with_due(book, row, week))
    answer = Promise(row, week, _in_the_way(before, row, week), to_buy=_to_buy(row, before, after))
    if enquiry.row.run_first:
        orders = (book.orders[it].order for it in after.later_than(before))
        answer = replace(answer, makes_late=tuple(dict.fromkeys(orders)))
    if _holds(trials, before, _accepted(book, row, week), row):
        return answer
    # A row is on time until its Latest Week, so the plan may wait.
    return replace(answer, week=enquiry.row.latest, without_latest=week)


def _first_day(trials: Trials, book: Inputs, row: int, week: int) -> date | None:
    """Return the first working day of the week that holds as a date, if one does."""
    periods, before = book.factory.calendar.periods(week), trials.of(book)
    days = sorted({day for it in periods for day in (it.starts.date(), day_ended(it.ends))})

    def holds(day: date) -> bool:
        return _holds(trials, before, with_due(book, row, day), row)

    if days and not holds(days[0]):  # most often it does
        del days[: bisect_left(days, True, lo=1, key=holds)]
    return min(days, default=None)


def _holds(trials: Trials, before: Trial, book: Inputs, row: int) -> bool:
    """Return whether the plan of `book` keeps this promise and those above, and delays no row."""
    after = trials.of(book)
    promised = (it for it in after.ends if trials.book.orders[it].due is None)
    return not after.delays(before, row) and all(
        after.ends[it] <= (book.orders[it].due or 0) and not after.standings[it].days_late
        for it in promised
        if it == row or not before.standings[it].days_late
    )


def _no_sooner_than(before: Trial, enquiry: OpenRow) -> int:
    """Return the first week by which the machine could turn enough for it and all others."""
    found, first = max(part.ready for part in enquiry.parts), before.data.settings.first_week
    data = PlanningData(with_due(before.book, enquiry.index, found))
    allowed = {
        row: max(data.lines[row].costs.due, before.ends[row])
        for row in before.protected_from(enquiry.row)
        if row in data.lines
    }
    ours = whole_rows(data, [enquiry.index])
    alone, since = data.turning_hours(ours), min(lot.week for lot in ours)
    laps, hours, own_hours = data.laps(ours), 0.0, 0.0
    for week in range(first, first + _HORIZON):
        laps += data.laps(whole_rows(data, (row for row, end in allowed.items() if end == week)))
        hours += data.factory.hours(week)
        own_hours += data.factory.hours(week) * (week >= since)
        if data.capacity.hours(laps) > hours + 1e-6 or alone > own_hours + 1e-6:
            found = max(found, week + 1)
        elif week >= max(allowed.values(), default=week):
            break
    return found


def _in_the_way(before: Trial, row: int, week: int) -> tuple[Cause, ...]:
    """Return what keeps the row out of the weeks before `week`."""
    book = before.book
    if week == book.factory.settings.first_week:
        return ()
    if book.orders[row].plan_week == week:
        return (Cause(Obstacle.PINNED, (week,)),)
    data = PlanningData(with_due(book, row, week - 1, plan_week=None))
    causes = WeekLoads(data, before.schedule).causes(whole_rows(data, [row]), week - 1)
    ending = (other for other, end in before.ends.items() if end >= week - 1)
    orders = tuple({book.orders[it].order: 0 for it in ending if before.standings[it].days_late})
    return tuple(
        Cause(Obstacle.LATE_ORDERS, cause.weeks, orders)
        if orders and cause.obstacle is Obstacle.ROOM_UNUSED
        else cause
        for cause in causes
    )


def _to_buy(row: int, before: Trial, after: Trial) -> tuple[Buy, ...]:
    """Return what must be bought for the row, or for those whose uppers it takes."""
    if not (uppers := after.data.lines[row].uppers):
        return ()
    was, now = (to_buy(it.book, it.draws) for it in (before, after))
    ours = [buy for buy in now if buy.upper in uppers]
    pairs = [sum(sum(buy.pairs.values()) for buy in buys) for buys in (was, now)]
    return tuple([buy for buy in ours if row in buy.rows] or ours * (pairs[1] > pairs[0]))


def _first_that_holds(low: int, high: int, holds: Callable[[int], bool]) -> int | None:
    """Return the first week that holds, sought by ever longer steps and then by halves."""
    failed, step = low - 1, 1
    for tries in count():
        if failed >= high:
            return None
        if holds(week := min(failed + step, high)):
            break
        failed, step = week, step if tries < 2 else 2 * step
    return failed + 1 + bisect_left(range(failed + 1, week), True, key=holds)
