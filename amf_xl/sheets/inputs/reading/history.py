"""Reading History, and what is learned from it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from amf_xl.domain.factory import Factory
from amf_xl.domain.history import FASTEST, Worked
from amf_xl.domain.orders import Batch
from amf_xl.language import tr
from amf_xl.sheets.inputs.reading.rows import Row, Sheet
from amf_xl.sheets.inputs.reading.times import moment_in
from amf_xl.sheets.problems import Kind

_MOST_HOURS = 7 * 24 + 24  # a week's last shift may run into the next
_SLUGGISH, _BRISK = 0.25, 1.15  # paces beyond which a typed row is likely a slip
_SHORT = 8  # hours, in which a cart that was under way can make any pace


def read_history(sheet: Sheet | None) -> tuple[Worked, ...]:
    weeks: defaultdict[int, dict[Worked, Row]] = defaultdict(dict)
    for row in sheet.rows if sheet else ():
        week = row.week_before_0("Week") or row.week("Week", 0)
        hours, rated = row.number("Hours"), row.number("Rated Hours")
        starts, ends = moment_in(row, "From"), moment_in(row, "To")
        pairs, rejected, planned = map(row.whole, ("Pairs", "Rejected", "Planned Pairs"))
        measured = row.yes("Measured") is not False
        if row.is_sound and week is not None and hours is not None and rated is not None:
            booking = Worked(week, hours, rated, starts, ends, pairs, rejected, planned, measured)
            _check(booking, row, weeks[week])
            if row.is_sound:
                weeks[week][booking] = row
    return tuple(booking for bookings in weeks.values() for booking in bookings)


def with_learned(factory: Factory, history: Sequence[Worked], rejects: Sequence[Batch]) -> Factory:
    """Return the factory with the pace and the rejects that its closed weeks show."""
    if not history:
        return factory
    from amf_xl.evaluation.pace import learn, with_rejects  # numpy and scipy take a while to import

    weeks = with_rejects(history, rejects)
    learned = learn(weeks, factory.settings.first_week, factory.calendar.usual_hours)
    return replace(factory, learned=learned)


def _check(booking: Worked, row: Row, same_week: Mapping[Worked, Row]) -> None:
    """Report what cannot have happened. `same_week` holds the week's bookings above this one."""
    twin = next((above for other, above in same_week.items() if _is_same(booking, other)), None)
    if not booking.hours:
        mend = tr("Type the working hours that passed. If the factory was closed, clear the row.")
        row.fault("Hours", tr("This row has no hours."), mend, Kind.MISSING)
    elif twin:
        text = tr("These hours are in row {row} too.", row=twin.at)
        mend = tr("Delete one row. If they are two bookings, give each its own From and To.")
        row.fault("Week", text, mend, Kind.DUPLICATE)
    elif booking.starts and booking.ends and booking.ends < booking.starts:
        row.fault("To", tr("To is before From."), tr("Correct one of the two."), Kind.CONFLICT)
    elif booking.hours + sum(other.hours for other in same_week) > _MOST_HOURS:
        text = tr("This week's rows add up to more hours than a week has.")
        row.fault("Hours", text, tr("Give each week a row of its own."), Kind.OUT_OF_RANGE)
    elif row.sheet.weeks and booking.week > row.sheet.weeks.first:
        text = tr("This week is after First week, so nothing is learned from it.")
        mend = tr("For an earlier week, type a date in it, or count back: 0, -1, -2.")
        row.warn_once("Week", text, mend, Kind.OUT_OF_RANGE)
    elif not booking.starts:
        _check_typed(booking, row, same_week)
    elif booking.hours > _SHORT and booking.pace > FASTEST:
        _warn_of_pace(booking, row)


def _check_typed(booking: Worked, row: Row, same_week: Mapping[Worked, Row]) -> None:
    """Report the slips of typing: a booking, which has its From, may well be of a freak hour."""
    if booking.hours > _SHORT and 0 < booking.rated_hours <= FASTEST:
        text = tr("Rated Hours looks like a share, and not hours.")
        mend = tr(
            "Type Hours times that share: {hours:g}.",
            hours=round(booking.hours * booking.rated_hours, 2),
        )
        row.fault("Rated Hours", text, mend, Kind.OUT_OF_RANGE)
    elif booking.pairs and (booking.rejected or 0) > booking.pairs:
        text = tr("More pairs are rejected than are good.")
        row.fault("Rejected", text, tr("Check that the two are not swapped."), Kind.CONFLICT)
    elif booking.rejected and booking.pairs is None:
        text = tr("With no Pairs, these rejects give no reject rate.")
        row.warn_once("Pairs", text, tr("Type the good pairs too."), Kind.MISSING)
    elif booking.pace > _BRISK or (booking.measured and booking.pace < _SLUGGISH):
        _warn_of_pace(booking, row)
    elif above := next(
        (it for other, it in same_week.items() if other.hours == booking.hours), None
    ):
        text = tr("This week is in row {row} too, and the two are added up.", row=above.at)
        mend = tr("If one corrects the other, delete the wrong one.")
        row.warn("Week", text, mend, Kind.DUPLICATE)


def _warn_of_pace(booking: Worked, row: Row) -> None:
    text = tr("That is {pace:.0%} of the rated pace.", pace=booking.pace)
    if booking.pace > FASTEST:
        text = tr("That is {pace:.0%} of the rated pace, which is not believed.", pace=booking.pace)
    mend = tr("Correct Hours or Rated Hours. If both are right, check Transition on Articles.")
    row.warn("Rated Hours", text, mend, Kind.OUT_OF_RANGE)


def _is_same(one: Worked, other: Worked) -> bool:
    """Return whether two bookings of a week are of the same hours, by the clock or by figures."""
    if one.starts and one.ends and other.starts and other.ends:
        return (one.starts, one.ends, one.hours) == (other.starts, other.ends, other.hours)
    return (one.hours, one.rated_hours) == (other.hours, other.rated_hours) and (
        one.pairs == other.pairs or None in (one.pairs, other.pairs)
    )
