"""Close Week, and what Update Progress shares with it: putting a booking into the book."""

from collections import Counter
from dataclasses import replace
from datetime import datetime

from msgspec.structs import replace as changed

from amf_xl.actions.booking import booking_given, check_possible
from amf_xl.actions.click import Click
from amf_xl.actions.freshness import ORDERS
from amf_xl.actions.overrules import keep_cell
from amf_xl.actions.planning import pairs
from amf_xl.actions.request import Refused
from amf_xl.actions.uppers import Awaited, has_it_come
from amf_xl.advice.close import Booking
from amf_xl.domain.closing import Closing
from amf_xl.domain.demand import open_demand
from amf_xl.domain.orders import STOCK, Batch
from amf_xl.domain.record import Floor, FloorChange, FloorRun, LedgerEntry
from amf_xl.evaluation.floor import (
    Pairs,
    batches_of,
    changes_of,
    pairs_of,
    produced_since,
    runs_of,
    week_ends,
)
from amf_xl.evaluation.order_lines import Followed
from amf_xl.evaluation.stock import with_uppers
from amf_xl.language import tr, tr_later, tr_n
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.writing.closing import close_edits
from amf_xl.sheets.problems import Kind, Problem
from amf_xl.sheets.results.booking import BOOKING, booked_page
from amf_xl.sheets.results.review import review_page


def close_week(click: Click) -> None:
    first, label = click.factory.settings.first_week, click.factory.calendar.label
    if click.record.floor and click.record.floor.week < first:
        return _closed_already(click, click.record.floor)
    booking = booking_given(click, closes=True)
    enter_booking(click, booking)
    click.remember(lines=tuple(line for line in click.record.lines if line.listed or line.done))
    click.draw(review_page(click.inputs), click.fingerprints.of(ORDERS))
    click.summary[:0] = [
        tr(
            "Week {week} is closed: {pairs} booked on Produced",
            week=label(first),
            pairs=pairs(booking.good.total()),
        ),
        tr(
            "First week is now {week}, from {day}.",
            week=label(first + 1),
            day=click.factory.settings.first_week_starts,
        ),
    ]


def enter_booking(click: Click, booking: Booking) -> None:
    """Write the booking to the sheets and the record, and go on from there. Raises `Refused`."""
    inputs, floor, uppers = click.inputs, booking.floor, click.uppers
    _refuse_if_gone(click, booking)
    check_possible(click, booking)
    if uppers.count_doubts:
        raise uppers.count_doubts[0]
    produced = _rows_for_produced(click, booking)
    rejects = batches_of(floor.week, booking.rejected)
    after = replace(inputs, produced=inputs.produced + produced, rejects=inputs.rejects + rejects)
    ends = week_ends(booking.factory.calendar, floor.week) if booking.closes else booking.now
    later = [batch for batch in click.plan if batch.week > floor.week]
    used = LedgerEntry(
        "booked", floor.week, booking.moments, with_uppers(inputs, booking.moves(), later)
    )
    came = _purchases_come(click, ends, closes=booking.closes)
    receipts = [
        uppers.receipt(it, it.bought.purchase.pairs, _come_by(booking, it, ends)) for it in came
    ]
    uppers.enter([used, *receipts], ends, after)
    uppers.accept()
    followed = Followed(after, demand := open_demand(after), click.record.lines, adds=True)
    followed.book(booking.made_at())
    done = (it.row for it in demand.rows if it.row.run_first and not (it.parts or it.left_out))
    arrived = {id(arrival.bought) for arrival in came}
    closing = Closing(
        produced,
        booking.mounted(),
        booking.midsole(),
        first_week=floor.week + booking.closes,
        first_week_starts=booking.factory.calendar.first_day(floor.week + booking.closes),
        now=None if booking.closes else booking.now,
        hours_left=_hours_left(booking),
        upper_stock=uppers.figures(),
        arrived=tuple(n for n, it in enumerate(uppers.found.purchases) if id(it) in arrived),
        worked=booking.worked(),
        rejects=rejects,
        counted=ends,
        no_longer_first=tuple(done),
    )
    _summarise(click, booking, closing, came)
    reading = click.edit(close_edits(click.reading, closing, click.problems))
    uppers.as_written(reading.found)
    click.remember(uppers.remembered(click.record), lines=followed.lines)
    if not booking.closes:
        click.inputs, click.reading = after, reading
        click.put_on_floor(_rest_of(booking))
    click.take(reading)
    if BOOKING in click.sheets.found:
        click.draw(booked_page(), "0")
    click.undoable = tr_later("Close Week") if booking.closes else tr_later("Update Progress")


def _rows_for_produced(click: Click, booking: Booking) -> tuple[Batch, ...]:
    """Return the new rows for Produced. Delivered pairs are part of those made, never on top."""
    floor, good = booking.floor, booking.good
    since = produced_since(click.inputs, floor)
    delivered = since & pairs_of(floor.delivered)
    names = {key[:2] for key in good}
    typed = Counter({key: n for key, n in (since - delivered).items() if key[:2] in names})
    own = Counter({k: n for k, n in (good - delivered).items() if k[:2] in {t[:2] for t in typed}})
    if typed != own and not _ask_if_booked_too(click, typed):
        typed = Counter()
    if not booking.closes and delivered - good and floor.ran_to and floor.ran_to > booking.now:
        text = tr("By {at:long} the ERP had delivered more than these carts hold.", at=floor.ran_to)
        mend = tr("Book the carts that were made by then, or click Undo to take the import back.")
        raise Refused(Problem(click.tab("Produced"), "", text, mend, kind=Kind.CONFLICT))
    if not booking.closes and (more := (delivered - good).total()):
        text = tr(
            "The ERP has delivered {pairs} more than these carts hold. Were those made "
            "apart from this sequence?",
            pairs=pairs(more),
        )
        click.insist(
            "apart",
            text,
            tr("Give the last cart that was really made, or click Undo to take the import back."),
            (click.tab("Produced"), ""),
        )
    # What was delivered before the week was sequenced would else be taken for these pairs.
    earlier = pairs_of(floor.marked) & click.only_marked()
    earlier = Counter({key: n for key, n in earlier.items() if key in good})
    return batches_of(floor.week - 1, earlier) + batches_of(floor.week, good - delivered - typed)


def _ask_if_booked_too(click: Click, typed: Pairs) -> bool:
    orders = sorted({order for order, _, _ in typed})
    text = tr(
        "Since the week was sequenced, {pairs} of {orders} were typed on Produced. Are they among "
        "the pairs that are now being booked?",
        pairs=pairs(typed.total()),
        orders=orders,
    )
    mend = tr("Delete them there, and correct the booking instead.")
    rows = click.reading.found.sheets[tables.PRODUCED.name].rows
    row = next((row for row in reversed(rows) if row.order("Order") in orders), rows[-1])
    return click.ask("typed", text, mend, row.where("Order"))


def _purchases_come(click: Click, ends: datetime, *, closes: bool) -> list[Awaited]:
    """Return the purchases that have come. A command takes it that those due by a close did."""
    uppers, came, asked = click.uppers, [], []
    is_listed = tables.PURCHASES.name in click.imported
    for arrival in uppers.arrivals():
        if uppers.is_counted(arrival):
            came.append(arrival)
        elif arrival.span.starts < ends and arrival.bought.purchase.week <= uppers.first:
            asked += [] if is_listed else [arrival]
    names = list(dict.fromkeys(arrival.bought.purchase.name for arrival in asked))
    place, mend = (click.tab("Purchases"), ""), tr("Import the purchases too.")
    text: str = tr("Have all these purchases come: {names}?", names=names[:30])
    are_all = 1 < len(names) <= 30 and click.ask("came", text, mend, place, usual=False)
    for arrival in asked:
        name, is_unknown = arrival.bought.purchase.name, not arrival.expected
        is_doubted = any(it.question and it.question.key == f"came-{name}" for it in uppers.doubts)
        usual: bool | None = closes and not is_unknown
        if is_doubted or (is_unknown and uppers.may_be_counted(arrival)):
            usual = None
        text = has_it_come(name)
        if are_all or click.ask(f"came-{name}", text, mend, place, usual):
            came.append(arrival)
        elif f"came-{name}" in click.options.answers:
            uppers.see(arrival.bought, ends, has_come=False)
    return came


def _come_by(booking: Booking, arrival: Awaited, ends: datetime) -> datetime:
    """Return by when a purchase had come: the booking's time on the last day, or else `ends`."""
    last_day = booking.factory.calendar.last_day(booking.floor.week)
    at = booking.at
    return at if at and at.date() >= last_day and arrival.span.starts < at else ends


def _hours_left(booking: Booking) -> float | None:
    factory, week = booking.factory, booking.floor.week
    if booking.closes or week not in factory.week_hours:
        return None
    return round(max(0, factory.hours(week) - booking.seconds_there / 3600), 4)


def _rest_of(booking: Booking) -> Floor:
    """Return the carts after the last that was made, counted from 1 again."""
    floor, lap = booking.floor, booking.last_lap
    before = floor.rated[lap - 1] if lap else 0
    return changed(
        floor,
        fingerprint="",
        starts=booking.now,
        runs=tuple(
            FloorRun(r.position, r.first_lap, r.last_lap, r.order, r.ref, r.size, r.mould)
            for r in runs_of(floor, lap)
        ),
        changes=tuple(
            FloorChange(c.after_lap, c.position, c.mould) for c in changes_of(floor, lap)
        ),
        rated=tuple(seconds - before for seconds in floor.rated[lap:]),
        delivered=(),
        ran_to=None,
    )


def _summarise(click: Click, booking: Booking, closing: Closing, came: list[Awaited]) -> None:
    summary = click.summary
    if rejected := booking.rejected.total():
        summary.append(tr("Booked on Rejects: {pairs}.", pairs=pairs(rejected)))
    if stock := sum(count for key, count in booking.good.items() if key[0] == STOCK):
        summary.append(tr("For stock: {pairs}.", pairs=pairs(stock)))
    if names := list(dict.fromkeys(arrival.bought.purchase.name for arrival in came)):
        said = tr_n(
            "Purchase {names} was due, and is now on Upper Stock.",
            "Purchases {names} were due, and are now on Upper Stock.",
            len(names),
            names=names,
        )
        summary.append(said)
    if closing.produced and not booking.floor.from_plan:
        summary.append(tr("Scheduling is left as it is: take off the orders that were made."))
    _summarise_overrules(click, booking, closing)
    if short := -sum(min(0, count.pairs) for count in click.uppers.counts.values()):
        text = tr("The stock had no uppers for {pairs} that were made.", pairs=pairs(short))
        mend = tr("Paste the ERP's stock over this sheet.")
        click.warn(click.tab("Upper Stock"), "", text, mend, Kind.CONFLICT)


def _summarise_overrules(click: Click, booking: Booking, closing: Closing) -> None:
    if done := list(dict.fromkeys(row.order for row in closing.no_longer_first)):
        click.summary.append(tr("Run First is cleared for what is done: {orders}.", orders=done))
    if booking.closes and click.factory.kept:
        click.summary.append(tr("Keep is cleared on Mounted, since it holds for one week."))
    for position in () if booking.closes else sorted(click.factory.kept):
        if (was := click.factory.mounted[position]) != closing.mounted.get(position):
            text = tr(
                "{mould} came off position {position} in these carts, so its Keep is cleared.",
                mould=str(was),
                position=position,
            )
            mend = tr("To keep the mould that is there now, type yes again.")
            click.warn(*keep_cell(click, position), text, mend, Kind.CANNOT_BE_MET)
    rows = (*click.inputs.orders, *click.inputs.picked) if booking.closes else ()
    left = (row.order for row in rows if row.run_first and row not in closing.no_longer_first)
    if orders := list(dict.fromkeys(left)):
        click.summary.append(tr("Run First still holds for {orders}.", orders=orders))


def _closed_already(click: Click, floor: Floor) -> None:
    number, calendar = floor.week, click.factory.calendar
    closed, first = calendar.label(number), calendar.label(click.factory.settings.first_week)
    click.summary += [
        tr("Week {week} is closed already, and nothing was booked", week=closed),
        tr("Week {week} can be closed once it is sequenced.", week=first),
    ]
    weeks = {row.week for row in click.inputs.history} | {it.week for it in click.inputs.produced}
    if floor.runs and number not in weeks:
        text = tr("First week is past week {week}, yet Produced has no row of it.", week=closed)
        mend = tr("If it was run, set First week back to {number} and close.", number=number)
        click.warn("", "", text, mend, Kind.MISSING)


def _refuse_if_gone(click: Click, booking: Booking) -> None:
    """Refuse a booking whose articles, moulds or positions the book no longer has."""
    factory, mounted = click.factory, booking.mounted()
    refs = {run.ref for run in booking.floor.runs if run.first_lap <= booking.last_lap}
    on, refs = list(mounted.values()), refs | {ref for _, ref, _ in booking.good}
    gone: list[object] = [*sorted(refs - set(factory.articles))]
    gone += sorted({mould for mould in on if on.count(mould) > factory.copies.get(mould, 0)})
    gone += [f"P{position}" for position in mounted if position > factory.machine.positions]
    if gone:
        text = tr("The book no longer has {names}.", names=gone)
        mend = tr("Put it back until these carts are booked.")
        raise Refused(Problem(click.sheets.sheet_for("Runs"), "", text, mend, kind=Kind.MISSING))
