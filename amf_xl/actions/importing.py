"""An import, and what its files say has happened: deliveries, counts, and purchases come."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from msgspec.structs import replace as changed

from amf_xl.actions.booking import booking_given
from amf_xl.actions.click import Click
from amf_xl.actions.request import Job, Options, Refused
from amf_xl.actions.running import live_clock, time_given
from amf_xl.actions.uppers import Uppers
from amf_xl.domain.progress import silent
from amf_xl.domain.record import LedgerEntry
from amf_xl.evaluation.floor import (
    Pairs,
    batches_of,
    pairs_of,
    present,
    produced_since,
    tallies,
    week_ends,
)
from amf_xl.evaluation.stock import count_of
from amf_xl.language import tr
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.erp.importing import Imported, import_csv
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.inputs.reading.stock import Bought
from amf_xl.sheets.inputs.writing.closing import add_batches
from amf_xl.sheets.inputs.writing.editing import Editor, applied
from amf_xl.sheets.inputs.writing.stock_edits import set_counted, set_stock
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Kind, Level, Problem, faults_among
from amf_xl.sheets.store.result_sheets import ResultSheets

_Open = Counter[tuple[str, str, int]]  # pairs by purchase, upper and size


def import_files(grids: Sequence[Grid], options: Options) -> Imported | None:
    """Return the book with the options' files on its sheets, if it has any. Raises `Refused`."""
    files = (
        (options.orders_file, None),
        (options.stock_file, tables.UPPER_STOCK),
        (options.purchases_file, tables.PURCHASES),
    )
    done = Imported(Update(), grids, (), (), ())
    for path, table in files:
        if path:
            done = _joined(done, import_csv(done.grids, path, table))
    if faults_among(done.problems):
        raise Refused(*done.problems)
    return done if done.tables else None


def with_its_facts(
    merge: Imported, job: Job, before: Sequence[Grid], sheets: ResultSheets, options: Options
) -> Imported:
    """Return the import with what follows from it, which also goes into the record."""
    delivered: Pairs = Counter()
    for change in merge.changes:
        delivered.update({(change.order, change.ref, s): n for s, n in change.delivered.items()})
    is_stock, is_bought = (
        it.name in merge.replaced for it in (tables.UPPER_STOCK, tables.PURCHASES)
    )
    if not (delivered or is_stock or is_bought):
        return merge
    reading = read_inputs(merge.grids, "nothing")
    editor, counting = Editor(reading.found), reading.found.given.weeks
    assert counting
    counted = max((it.made_by for it in sheets.store.record.counts if it.cell), default=None)
    click = Click(merge.grids, reading, options, silent, sheets) if reading.inputs else None
    ahead = _delivered_from_sequence(click, delivered) if click and delivered else Counter()
    earlier = batches_of(counting.first - 1, delivered - ahead)
    made = (*earlier, *batches_of(counting.first, ahead))
    add_batches(editor, tables.PRODUCED, made, counting, reading.sizes)
    if not (click and click.uppers.is_read and (is_stock or is_bought)):
        return _joined(merge, _edited(merge, editor))

    at, uppers, is_counted = _when_true(click, job), click.uppers, is_stock
    if is_stock:
        # With no sequence on the floor, nothing has been made since the book's present.
        made_by = at if click.floor or time_given(click) else min(at, present(click.factory))
        if counted and at < counted and time_given(click):
            text = tr(
                "The book has a later count, of {at:long}. Is this one to replace it?", at=counted
            )
            click.insist("older", text, tr("Leave this file out."), (click.tab("Upper Stock"), ""))
        moments = made_by, at
        uppers = Uppers(
            uppers.inputs, reading.found, click.record, click.floor, click.options, moments
        )
        if uppers.count_doubts:
            raise uppers.count_doubts[0]
        click.note_ran_to(at)
    if is_bought:
        if came := _receipts(
            click, uppers, read_inputs(before, "nothing").found.purchases, at, editor.problems
        ):
            uppers.enter(came, at)
            is_counted = True
        for bought in reading.found.purchases:
            uppers.see(bought, at, has_come=False)
    if is_counted:
        set_stock(editor, figures := uppers.figures())
        if click.factory.settings.first_week_starts:
            set_counted(editor, reading.found.stock if is_stock else (), at, blank_only=True)
            set_counted(editor, figures if is_stock else (), present(click.factory))
    done = _edited(merge, editor)
    if is_counted:
        uppers.as_written(read_inputs(done.grids, "nothing").found)
    click.remember(uppers.remembered(click.record))
    return _joined(merge, done)


def _edited(merge: Imported, editor: Editor) -> Imported:
    notes: list[Problem] = []
    update = editor.checked_update(notes)
    return Imported(update, applied(merge.grids, update), (), tuple(notes), ())


def _joined(first: Imported, then: Imported) -> Imported:
    return replace(
        then,
        update=first.update.then(then.update),
        changes=first.changes + then.changes,
        problems=first.problems + then.problems,
        tables=first.tables + then.tables,
        replaced=first.replaced + then.replaced,
    )


def _when_true(click: Click, job: Job) -> datetime:
    """Return when the files were true: as given, or at the booking, or now."""
    closes, ends = job is Job.CLOSE, week_ends(click.factory.calendar, click.uppers.first)
    if click.floor and (closes or job is Job.PROGRESS or click.options.cart is not None):
        booking = booking_given(click, closes=closes)
        return booking.at or (ends if closes else booking.now)
    begun, ledger = present(click.factory), click.record.ledger
    is_booked_ahead = any(it.kind == "booked" and it.moments[-1] > click.clock for it in ledger)
    if is_booked_ahead and begun - timedelta(weeks=1) < click.clock < begun:
        return time_given(click) or click.clock  # the week was closed before its last carts
    return time_given(click) or min(max(live_clock(click) or begun, begun), ends)


def _delivered_from_sequence(click: Click, delivered: Pairs) -> Pairs:
    """Return the delivered pairs that the floor's sequence makes, and keep them for its booking."""
    floor, at = click.floor, time_given(click)
    if not floor or (at and at <= present(click.factory)):
        return Counter()
    ahead = delivered - pairs_of(floor.marked)
    ahead &= pairs_of(floor.runs) - produced_since(click.inputs, floor)
    click.remember(floor=changed(floor, delivered=tallies(pairs_of(floor.delivered) + ahead)))
    if ahead:
        click.note_ran_to(_when_true(click, Job.IMPORT))
    return ahead


def _receipts(
    click: Click, uppers: Uppers, before: Sequence[Bought], at: datetime, notes: list[Problem]
) -> list[LedgerEntry]:
    """Return the purchases that were due and are no longer open, and undo those that still are."""
    was, now = _open(before), _open(click.reading.found.purchases)
    gone, back, entries = was - now, now - was, []
    names = {name for name, _, _ in was}
    newly_bought = {upper for name, upper, _ in now if name not in names}
    for arrival in sorted(uppers.arrivals(before), key=lambda arrival: arrival.span):
        name, upper, pairs = arrival.bought.purchase.name, arrival.bought.purchase.upper, {}
        for size, count in arrival.bought.purchase.pairs.items():
            count = min(count, gone[name, upper, size])
            gone[name, upper, size] -= count
            # Exports of one day are taken to agree with each other.
            if count and count_of(uppers.counts, (upper, size)).come_by.date() != at.date():
                pairs[size] = count
        text = tr("The ERP no longer waits for all of purchase {name}. Has it come?", name=name)
        is_due = pairs and (arrival.span.starts < at or not arrival.expected)
        # A new purchase of the same upper may be this one, under the ERP's number.
        usual = None if arrival.expected and upper in newly_bought else arrival.expected
        mend, sheet = tr("Import the stock too."), click.tab("Purchases")
        if is_due and click.ask(f"came-{name}", text, mend, (sheet, ""), usual):
            entries.append(uppers.receipt(arrival, pairs, at))
            text = tr("Purchase {name} is no longer open, and is taken to have come.", name=name)
            mend = tr("If it was cancelled, import the stock too.")
            notes.append(Problem(sheet, "", text, mend, Level.NOTE, Kind.READ_AS))
    came = [entry for entry in click.record.ledger if entry.kind == "came"]
    taken_in: _Open = Counter()
    for move in (move for entry in came for move in entry.moves):
        taken_in[move.name, move.upper, move.size] += move.pairs
    back &= taken_in
    for entry in reversed(came):
        moves = []
        for move in entry.moves:
            if (count := min(move.pairs, back[move.name, move.upper, move.size])) > 0:
                back[move.name, move.upper, move.size] -= count
                moves.append(changed(move, pairs=-count))
        entries += [changed(entry, moves=tuple(moves))] if moves else []
    return entries


def _open(purchases: Sequence[Bought]) -> _Open:
    found: _Open = Counter()
    for it in (bought.purchase for bought in purchases):
        found.update({(it.name, it.upper, size): pairs for size, pairs in it.pairs.items()})
    return found
