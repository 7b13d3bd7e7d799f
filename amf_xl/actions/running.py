"""The sequence on the floor: whether it has begun, and whether the book knows how far it got."""

from datetime import datetime, time, timedelta

from amf_xl.actions.click import Click
from amf_xl.actions.request import HowFar, Question, Refused
from amf_xl.domain.record import Floor
from amf_xl.evaluation.floor import (
    LIVE,
    carts_of,
    from_its_start,
    laps_within,
    present,
    week_begins,
    week_ends,
)
from amf_xl.language import tr
from amf_xl.sheets.inputs.forms import moments
from amf_xl.sheets.inputs.forms.cells import BadCell
from amf_xl.sheets.problems import Kind, Problem

_YEAR = timedelta(weeks=52)  # for so long a sequence that was really run waits to be booked


def live_clock(click: Click) -> datetime | None:
    """Return the PC's time, unless First week is yet to come or is only being replayed."""
    begins = week_begins(click.factory.calendar, click.factory.settings.first_week)
    span = _YEAR if click.floor and not click.floor.is_replayed else LIVE
    return click.clock if begins <= click.clock < begins + span else None


def clock_in_week(click: Click) -> datetime | None:
    """Return the PC's time if it lies in what is left of First week."""
    ends = week_ends(click.factory.calendar, click.factory.settings.first_week)
    return click.clock if present(click.factory) <= click.clock <= ends else None


def has_moved_on(click: Click) -> bool:
    """Return whether the floor may have made carts of which the book does not know."""
    if not ((floor := click.floor) and floor.runs):
        return False
    calendar = from_its_start(click.factory, floor).calendar
    told = (moment for moment in (click.factory.settings.now, floor.ran_to) if moment)
    if click.made_since or any(calendar.seconds_before(floor.week, at) for at in told):
        return True
    seconds = calendar.seconds_before(floor.week, live_clock(click) or datetime.min)
    # What a booking has just said holds until the next cart is due.
    first_cart = min(floor.laps_per_cart, len(floor.rated))
    is_same_day = floor.follows and floor.starts and floor.starts.date() == click.clock.date()
    return laps_within(floor, seconds) >= first_cart if is_same_day else seconds > 0


def has_begun(click: Click) -> bool:
    floor, now = click.floor, click.factory.settings.now
    return bool(floor and floor.runs and now and now == floor.starts) or has_moved_on(click)


def how_far(click: Click, floor: Floor, text: str, mend: str, *, closing: bool = False) -> Refused:
    """Return the refusal that asks for the last cart made."""
    likely = last = carts_of(floor)
    typed = click.factory.settings.now
    at = None if closing else typed if typed and typed != floor.starts else clock_in_week(click)
    if not closing:
        seconds = from_its_start(click.factory, floor).calendar.seconds_before(
            floor.week, at or datetime.min
        )
        laps = laps_within(floor, seconds)
        likely = last if laps == len(floor.rated) else laps // floor.laps_per_cart
    problem = Problem(*click.laps_cell, text, mend, kind=Kind.UNCLEAR)
    return Refused(problem, question=Question("cart", text, HowFar(likely, last, at)))


def time_given(click: Click) -> datetime | None:
    """Return `Options.at` as a moment. Raises `Refused`."""
    if not isinstance(typed := click.options.at, str):
        return typed
    first_day = click.factory.calendar.first_day(click.factory.settings.first_week)
    try:
        if (clock := moments.clock_alone(typed)) is not None:
            return datetime.combine(click.clock.date(), time()) + clock
        return moments.moment(typed, near=first_day) if typed.strip() else None
    except BadCell:
        text = tr("{typed} is not a date and a time.", typed=typed)
        mend = tr("Type it as 2027-01-06 14:00.")
        raise Refused(Problem("", "", text, mend, kind=Kind.UNREADABLE)) from None
