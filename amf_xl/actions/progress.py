"""Update Progress: book the carts that are made, and plan and sequence the rest from now."""

from amf_xl.actions.booking import booking_given, sequence_to_book
from amf_xl.actions.click import Click
from amf_xl.actions.closing import enter_booking
from amf_xl.actions.planning import pairs
from amf_xl.actions.request import Refused
from amf_xl.actions.running import (
    clock_in_week,
    has_moved_on,
    how_far,
    live_clock,
    time_given,
)
from amf_xl.actions.sequencing import resume_week
from amf_xl.advice.close import Booking
from amf_xl.domain.orders import Source
from amf_xl.evaluation.floor import pairs_in
from amf_xl.language import tr
from amf_xl.sheets.problems import Kind, Problem


def update_progress(click: Click, source: Source | None = None) -> None:
    floor = sequence_to_book(click)
    source = source or (Source.PLAN if floor.from_plan else Source.PICKED)
    asked = None if click.options.cart is None else (click.options.cart, time_given(click))
    if asked and asked == floor.follows and not has_moved_on(click) and not click.options.made_file:
        return _booked_already(click, source)
    booking, held = booking_given(click, closes=False), click.plan_holds
    enter_booking(click, booking)
    click.settle()
    said_of_booking, click.summary = click.summary, []
    resume_week(
        click, source, steady=held and _went_as_sequenced(booking), follows=asked or (0, None)
    )
    made = pairs(booking.good.total())
    headline = tr("Booked on Produced: {pairs}. It is now {at:long}", pairs=made, at=booking.now)
    click.summary[:0] = [headline, *said_of_booking]


def catch_up(click: Click, source: Source | None = None, *, needed: bool = True) -> bool:
    """Book how far the floor has got, and return whether that was done. Raises `Refused` to ask.

    Unless it is `needed`, only an answer that is at hand is booked.
    """
    if not (floor := click.floor):
        return False
    if click.options.cart is not None:
        update_progress(click, source)
        return True
    if not (needed and has_moved_on(click)):
        return False
    week = click.factory.calendar.label(floor.week)
    clock = live_clock(click)
    if clock and not clock_in_week(click) and clock > (floor.starts or clock.min):
        text = tr("Week {week} is over, and what it made is not yet booked.", week=week)
        mend = tr("Click Close Week.")
        raise Refused(Problem(*click.laps_cell, text, mend, kind=Kind.OUT_OF_DATE))
    text = tr("Week {week} has begun. Which is the last cart that was made?", week=week)
    raise how_far(click, floor, text, tr("Click Update Progress."))


def _went_as_sequenced(booking: Booking) -> bool:
    first_carts = range(1, max(booking.carts, default=0) + 1)
    return booking.good == pairs_in(booking.floor, first_carts)


def _booked_already(click: Click, source: Source) -> None:
    text = tr("The same carts were booked by the last click, so none was booked now.")
    mend = tr("If as many more have been made since, give the time as well.")
    click.warn(*click.laps_cell, text, mend, Kind.DUPLICATE)
    if click.is_fresh("Runs"):
        return click.summary.append(tr("Nothing has changed since the last update"))
    click.settle()
    resume_week(click, source)
