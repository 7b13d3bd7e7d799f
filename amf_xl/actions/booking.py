"""What the planner says was made: carts and a time, a file of pairs, or the Booking sheet."""

from collections import Counter
from dataclasses import replace
from datetime import datetime, time, timedelta

from msgspec.structs import replace as changed

from amf_xl.actions.click import Click
from amf_xl.actions.planning import pairs
from amf_xl.actions.request import Refused
from amf_xl.actions.running import clock_in_week, how_far, time_given
from amf_xl.advice.close import Booking
from amf_xl.domain.orders import STOCK
from amf_xl.domain.record import Floor
from amf_xl.evaluation.floor import (
    Pairs,
    carts_of,
    from_its_start,
    pairs_in,
    pairs_of,
    present,
    week_ends,
)
from amf_xl.language import tr
from amf_xl.sheets.inputs.erp.made_file import read_made
from amf_xl.sheets.problems import Kind, Problem, faults_among
from amf_xl.sheets.results.booking import BOOKING, Corrected, booking_page, corrected


def sequence_to_book(click: Click) -> Floor:
    """Return the sequence of First week. Raises `Refused` if the book has none."""
    if click.floor:
        return click.floor
    first, label = click.factory.settings.first_week, click.factory.calendar.label
    mend = tr("Click Sequence Next Week, run the week, then book it.")
    if not (other := click.record.floor):
        text = tr("Week {week} has no sequence to book.", week=label(first))
        raise Refused(Problem("", "", text, mend, kind=Kind.MISSING))
    text = tr(
        "This sequence is of week {week}, but First week is {first}.",
        week=label(other.week),
        first=label(first),
    )
    sheet = click.sheets.sheet_for("Sequence")
    raise Refused(Problem(sheet, "A1", text, mend, kind=Kind.OUT_OF_DATE))


def proposal_of(floor: Floor) -> str:
    """Return the fingerprint of a Booking sheet for this sequence."""
    return f"b{floor.first_day:%Y%m%d}r{floor.revision}"


def propose(click: Click) -> None:
    floor = sequence_to_book(click)
    carts, at = _carts(click, floor, closes=False), time_given(click)
    page = booking_page(from_its_start(click.factory, floor), floor, carts, at)
    click.draw(page, proposal_of(floor))
    click.lead_with(page)


def booking_given(click: Click, *, closes: bool) -> Booking:
    """Return the booking that the options and the book give. Raises `Refused`."""
    _follow_new_numbers(click)
    floor, options = sequence_to_book(click), click.options
    factory, at = from_its_start(click.factory, floor), time_given(click)
    if sheet := _from_the_sheet(click, floor):
        carts, good, rejected, at = sheet.carts, sheet.good, sheet.rejected, at or sheet.at
    elif options.made_file:
        good, rejected = _from_the_file(click, floor)
        is_told = options.cart is not None
        carts = _carts(click, floor, closes=closes) if is_told else _carts_for(floor, good.total())
    else:
        carts = _carts(click, floor, closes=closes)
        good, rejected = pairs_in(floor, carts), Counter()
    typed = click.factory.settings.now
    if not (at or closes) and typed != factory.settings.now:
        at = typed
    measured = at is not None
    if not (at or closes):
        at = clock_in_week(click)
    if at:
        _check_in_week(click, floor, at, closes=closes)
    counted = bool(sheet or options.made_file)
    booking = Booking(factory, floor, carts, good, rejected, at, measured, closes, counted)
    return booking if counted else _less_what_was_away(click, booking)


def _less_what_was_away(click: Click, booking: Booking) -> Booking:
    """Return the booking without the pairs that Downtime rules out, if the planner agrees."""
    doubted, names = booking.made_while_away()
    if not doubted:
        return booking
    text = tr(
        "Downtime has {names} away while these carts ran. Did the {pairs} due from there get made "
        "all the same?",
        names=names,
        pairs=pairs(doubted.total()),
    )
    place = click.tab("Downtime"), ""
    if not click.ask("away", text, "", place, usual=True):
        return replace(booking, good=booking.good - doubted)
    if "away" not in click.options.answers:
        mend = tr("They are booked. If they were not made, undo, and book with --no away.")
        click.warn(*place, text, mend, Kind.CONFLICT)
    return booking


def check_possible(click: Click, booking: Booking) -> None:
    if booking.is_possible:
        _check_not_early(click, booking)
        _check_not_twice(click, booking)
    else:
        text = tr(
            "These pairs take {needed:,.1f} h at the rated pace, but only {passed:,.1f} working "
            "hours have passed since {began:long}.",
            needed=booking.rated_seconds / 3600,
            passed=booking.seconds_there / 3600,
            began=present(booking.factory),
        )
        mend: str = tr("Check the cart and the time. Put any extra hours on Overtime.")
        if booking.floor.follows:
            mend = tr(
                "Carts count from 1 again after each booking. To correct the last booking, click "
                "Undo first. Put any extra hours on Overtime."
            )
        raise Refused(Problem(*click.laps_cell, text, mend, kind=Kind.OUT_OF_RANGE))


def _check_not_early(click: Click, booking: Booking) -> None:
    """Ask before a close whose carts cannot all have been made by tonight."""
    if not (booking.closes and (clock := clock_in_week(click))):
        return
    tonight = datetime.combine(clock.date() + timedelta(days=1), time())
    if not replace(booking, at=tonight).is_possible:
        text = tr("These carts cannot all have been made by today. Close the week all the same?")
        click.insist("early", text, tr("Click Update Progress."), click.laps_cell)


def _check_not_twice(click: Click, booking: Booking) -> None:
    booked = [it for it in click.record.ledger if it.kind == "booked"]
    if not (click.options.made_file and booked and booking.good) or booking.measured:
        return
    last: Pairs = Counter()
    for move in booked[-1].moves:
        last[move.name, move.ref, move.size] += move.pairs
    if last == booking.good + booking.rejected:
        text = tr("The last booking had just these pairs. Have as many more been made since?")
        mend = tr("Give a file of what was made since that booking.")
        click.insist("again", text, mend, click.laps_cell)


def _follow_new_numbers(click: Click) -> None:
    """Ask if a new order is a running one under another number, and if so rename its runs."""
    floor, plan, orders = click.floor, click.plan_record, click.inputs.orders
    if not (floor and floor.from_plan and plan):
        return
    listed, planned = ({(row.order, row.ref) for row in rows} for rows in (orders, plan.rows))
    running = {(run.order, run.ref) for run in floor.runs}
    new = {(r.ref, *r.pairs.items()): r.order for r in orders if (r.order, r.ref) not in planned}
    for row in (row for row in plan.rows if (row.order, row.ref) in running - listed):
        if not (name := new.pop((row.ref, *row.pairs.items()), None)):
            continue
        text = tr("Is order {new} the one that was sequenced as {old}?", new=name, old=row.order)
        mend = tr("Give it its old number until it is booked.")
        if click.ask(f"same-{name}", text, mend, (click.tab("Lot-Sizing"), "")):
            old = row.order, row.ref
            runs = (changed(r, order=name) if (r.order, r.ref) == old else r for r in floor.runs)
            click.remember(floor=(floor := changed(floor, runs=tuple(runs))))


def _carts(click: Click, floor: Floor, *, closes: bool) -> frozenset[int]:
    last, cart = carts_of(floor), click.options.cart
    mend = tr("Give the last cart that was made, from 0 to {last}.", last=last)
    if cart is None and last and (click.options.asks or not closes):
        text = tr(
            "Week {week} ends with cart {last}. Which is the last cart that was made?",
            week=click.factory.calendar.label(floor.week),
            last=last,
        )
        raise how_far(click, floor, text, mend, closing=closes)
    if cart not in (None, *range(last + 1)):
        text = tr(
            "There is no cart {cart}: this sequence ends with cart {last}.", cart=cart, last=last
        )
        raise Refused(Problem(*click.laps_cell, text, mend, kind=Kind.OUT_OF_RANGE))
    return frozenset(range(1, 1 + (last if cart is None else cart)))


def _carts_for(floor: Floor, left: int) -> frozenset[int]:
    """Return the first carts that hold so many pairs."""
    in_cart = Counter(-(-lap // floor.laps_per_cart) for run in floor.runs for lap in run.laps)
    last = 0
    while left > 0 and last < carts_of(floor):
        last += 1
        left -= in_cart[last]
    return frozenset(range(1, last + 1))


def _from_the_sheet(click: Click, floor: Floor) -> Corrected | None:
    sheet, options = click.sheets.found.get(BOOKING), click.options
    if not sheet or sheet.stamp.inputs != proposal_of(floor):
        return None
    text = tr("Is the week to be booked as the sheet {sheet} has it?", sheet=sheet.grid.name)
    mend = tr("Give no cart to book that sheet, or delete it.")
    usual = True if options.cart is None and not options.made_file else None
    if not click.ask("sheet", text, mend, (sheet.grid.name, "A1"), usual):
        return None
    found, faults = corrected(sheet.grid, sheet.header_row, floor)
    if faults:
        raise Refused(*faults)
    return found


def _from_the_file(click: Click, floor: Floor) -> tuple[Pairs, Pairs]:
    path, inputs = click.options.made_file, click.inputs
    assert path
    good, rejected, problems = read_made(path, click.reading.found)
    known = {(row.order, row.ref) for row in (*inputs.orders, *inputs.picked)}
    known |= {line.name for line in click.reading.found.lines}
    known |= {key[:2] for key in pairs_of(floor.runs)}
    for order, ref in sorted({key[:2] for key in good + rejected if key[0] != STOCK} - known):
        text = tr("The book has no order {order} for {ref}.", order=order, ref=ref)
        mend = tr("Correct the file, or add the order to Lot-Sizing.")
        problems += (Problem(path.name, "", text, mend, kind=Kind.UNKNOWN_NAME),)
    if faults_among(problems):
        raise Refused(*problems)
    click.problems += problems
    return +good, +rejected


def _check_in_week(click: Click, floor: Floor, at: datetime, *, closes: bool) -> None:
    """Refuse a time outside what is left of the week; a close has until the next one begins."""
    factory = from_its_start(click.factory, floor)
    began, ends = present(factory), week_ends(factory.calendar, floor.week)
    if closes:
        ends = max([ends, *(it.starts for it in factory.calendar.periods(floor.week + 1)[:1])])
    if not began <= at <= ends:
        text = tr(
            "{at} is outside what is left of the week, from {began} to {ends}.",
            at=at,
            began=began,
            ends=ends,
        )
        mend = tr("Give a time between those. If the week is over, click Close Week.")
        if closes:
            mend = tr("Give the time at which the last cart ended, or none.")
        raise Refused(Problem(click.tab("Settings"), "", text, mend, kind=Kind.OUT_OF_RANGE))
