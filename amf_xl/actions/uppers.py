"""The uppers on hand, from Upper Stock, Purchases and the record, by `evaluation.stock`'s rule."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import NamedTuple

from msgspec.structs import replace as changed

from amf_xl.actions.asking import Place, ask
from amf_xl.actions.request import Options, Refused
from amf_xl.advice.close import Booking
from amf_xl.domain.calendar import Period
from amf_xl.domain.orders import BySize, Inputs, Purchase
from amf_xl.domain.record import Floor, LedgerEntry, Record, Sighting, StockCount, UpperMove
from amf_xl.evaluation import stock
from amf_xl.evaluation.floor import (
    LIVE,
    Pairs,
    carts_of,
    from_its_start,
    pairs_of,
    present,
    produced_since,
    week_begins,
    week_ends,
)
from amf_xl.evaluation.stock import EVERY, LEDGER_WEEKS, Counts, Shelf, Shown, count_of, looked_up
from amf_xl.language import tr, tr_later
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.names import some
from amf_xl.sheets.inputs.reading.read import POOL, Found
from amf_xl.sheets.inputs.reading.stock import Bought, shown_stock
from amf_xl.sheets.problems import Kind, Problem

_DAY = timedelta(days=1)
_TYPE_IT = tr_later("Type under Counted when it was true, in a new column if there is none.")
_JUST = "just-counted"  # a booking asks it in its own way


class Awaited(NamedTuple):
    bought: Bought
    span: Period  # in which it comes, for all that is known
    expected: bool  # False: it is overdue, so only the planner can say that it came


class Uppers:
    """The stock and the purchases during one click, with the questions that they raise.

    `imported` says up to when a stock that was just imported holds pairs made, and purchases.
    """

    def __init__(
        self,
        inputs: Inputs,
        found: Found,
        record: Record,
        floor: Floor | None,
        options: Options,
        imported: tuple[datetime, datetime] | None = None,
    ) -> None:
        self.inputs, self.found, self.floor, self.options = inputs, found, floor, options
        self.calendar, self.first = inputs.factory.calendar, inputs.factory.settings.first_week
        self.is_read = not found.log.broken & POOL
        self.doubts: list[Refused] = []  # only a job that rests on the answer stops for one
        self._sightings = {(it.purchase, it.week): it for it in record.sightings}
        self._ledger = record.ledger
        self._known = {} if imported else {(it.upper, it.size): it for it in record.counts}
        start = present(inputs.factory), week_begins(self.calendar, self.first)
        if record.origin not in (None, self.calendar.first_day(1)):  # the weeks have new dates
            self._ledger = tuple(stock.typed_entries(inputs, ()))
            for shelf, count in self._known.items():
                self._known[shelf] = changed(count, made_by=start[0], come_by=start[1])
        shown = _shown(found)
        self._new: Counts = {}
        self.counts: Counts = {}
        self._dated: set[Shelf] = set()
        for shelf, at in stock.retyped(shown, self._known).items():
            self._check_not_ahead(shelf, at or (imported[1] if imported else start[0]))
            moments = (self._moment(shelf, at),) * 2 if at else imported or start
            if at or imported:
                self._dated.add(shelf)
            elif self._known:  # with no new moment, a figure is as true as the last was
                last = count_of(self._known, shelf)
                moments = max(start[0], last.made_by), max(start[1], last.come_by)
            pairs, cell = looked_up(shown, shelf)
            self._new[shelf] = StockCount(*shelf, pairs, cell, pairs, *moments)
        # While a sequence is on the floor, such a figure may also be a count from after its carts.
        self._waiting = self._new.keys() - self._dated if floor and self._known else set()
        if self._waiting and options.clock:
            self._date_by_the_clock(options.clock)
        self.latest = max((self._new[shelf].made_by for shelf in self._dated), default=None)
        ahead = produced_since(inputs, floor) & pairs_of(floor.runs) if floor else Counter()
        self._work_out(stock.typed_entries(inputs, self._ledger, ahead))
        self.count_doubts = [it for it in self.doubts if it.question and it.question.key != _JUST]
        self._is_news = bool(self._new.keys() - self._waiting)

    def accept(self) -> None:
        """Let `remembered` keep every new count, now that the click knows when each was true."""
        self._waiting, self._is_news = set(), True

    def remembered(self, record: Record) -> Record:
        """Return the record with the new counts, except those whose moment is still in doubt."""
        if not self.is_read:
            return record
        listed = {(it.purchase.name, it.week) for it in self.found.purchases}
        seen = tuple(it for key, it in self._sightings.items() if key in listed)
        if self.count_doubts or not self._is_news:
            return changed(record, sightings=seen)
        counts = self.counts | {shelf: count_of(self._as_known, shelf) for shelf in self._waiting}
        return changed(
            record,
            origin=self.calendar.first_day(1),
            counts=tuple(count for _, count in sorted(counts.items())),
            ledger=tuple(filter(self._is_recent, (*self._ledger, *self._typed))),
            sightings=seen,
        )

    def on_hand(self) -> Inputs:
        """Return the inputs with the stock by the rule, less the purchases that are in it."""
        if not self.is_read:
            return self.inputs
        purchases = [self._not_counted(arrival) for arrival in self.arrivals()]
        return replace(
            self.inputs,
            upper_stock=stock.by_upper(self.counts),
            purchases=tuple(purchase for purchase in purchases if purchase.pairs),
        )

    def for_open_pairs(self, inputs: Inputs, made: Pairs) -> Inputs:
        """Return the inputs with the stock from which their open pairs are to be made.

        Unbooked carts still count as open, so the uppers that a later count lacks for them are put
        back. Those of `made`, the pairs that no longer count as open, come off.
        """
        if not ((floor := self.floor) and self.is_read):
            return inputs
        factory, counts = from_its_start(inputs.factory, floor), self.counts
        steps = Counter[Shelf]()
        if any(count.made_by > present(factory) for count in counts.values()):
            carts, pairs = frozenset(range(1, carts_of(floor) + 1)), pairs_of(floor.runs)
            whole = Booking(factory, floor, carts, pairs, Counter(), None, False, closes=True)
            moves = stock.with_uppers(inputs, whole.moves())
            entry = LedgerEntry("booked", floor.week, whole.moments, moves)
            counts = stock.rolled(counts, [entry], self._in_count)
            for move in moves:
                steps[move.upper, move.size] += move.pairs
        gone = [UpperMove(order, ref, "", size, n, 0, 0) for (order, ref, size), n in made.items()]
        for move in stock.with_uppers(inputs, gone):
            steps[move.upper, move.size] -= move.pairs
        moved = ((count_of(counts, shelf), step) for shelf, step in steps.items() if shelf[0])
        counts = counts | {(c.upper, c.size): changed(c, pairs=c.pairs + n) for c, n in moved}
        return replace(inputs, upper_stock=stock.by_upper(counts))

    def arrivals(self, purchases: Iterable[Bought] | None = None) -> list[Awaited]:
        found, ends = [], week_ends(self.calendar, self.first)
        for bought in self.found.purchases if purchases is None else purchases:
            span = stock.due_span(self.calendar, bought.week, bought.day)
            seen = self._sightings.get((bought.purchase.name, bought.week))
            expected, starts = bought.week >= self.first, week_begins(self.calendar, self.first)
            if seen and seen.has_come:
                span, expected = Period(min(span.starts, seen.at), min(span.ends, seen.at)), True
            elif seen and span.starts < seen.at:
                # Still open on the week's last day of work, it has missed its week.
                later = datetime.combine(seen.at.date() + _DAY, time())
                expected &= seen.at < span.ends and stock.works_between(self.calendar, later, ends)
                span = Period(starts := seen.at, span.ends)
            found.append(Awaited(bought, span if expected else Period(starts, ends), expected))
        return found

    def is_counted(self, arrival: Awaited) -> bool:
        return not self._not_counted(arrival).pairs

    def may_be_counted(self, arrival: Awaited) -> bool:
        """Return whether its upper was counted on a later day than it was last known to be open."""
        purchase, since = arrival.bought.purchase, arrival.span.starts
        counted = max(count_of(self.counts, (purchase.upper, n)).come_by for n in purchase.pairs)
        is_same_day = since.date() == counted.date() and since.time() != time()
        return not is_same_day and stock.works_between(self.calendar, since, counted)

    def see(self, bought: Bought, at: datetime, *, has_come: bool) -> None:
        name = bought.purchase.name
        self._sightings[name, bought.week] = Sighting(name, bought.week, at, has_come)

    def receipt(self, arrival: Awaited, pairs: BySize, by: datetime) -> LedgerEntry:
        """Return the entry for these pairs of a purchase, which had come by then."""
        purchase, span = arrival.bought.purchase, arrival.span
        moves = tuple(
            UpperMove(purchase.name, "", purchase.upper, size, n, 0, 1) for size, n in pairs.items()
        )
        return LedgerEntry("came", self.first, (min(span.starts, by), min(span.ends, by)), moves)

    def enter(
        self, entries: Sequence[LedgerEntry], ends: datetime, after: Inputs | None = None
    ) -> None:
        """Take in what was used and came until `ends`. Raises `Refused` to ask of a count.

        `after` are the inputs with a booking's pairs on Produced and Rejects.
        """
        moved = {move.upper for entry in entries for move in entry.moves}
        unsure = sorted({upper for upper, _ in self._waiting} & moved)
        if unsure and self._was_counted_after(unsure):
            self._count_anew(unsure, ends)
        self._waiting = {shelf for shelf in self._waiting if shelf[0] not in unsure}
        self.doubts.clear()
        self._work_out(
            stock.typed_entries(after, (*self._ledger, *entries)) if after else self._typed
        )
        self.counts = stock.rolled(self.counts, entries, self._in_count)
        self._ledger, self._is_news = (*self._ledger, *entries), True
        if self.doubts:
            raise self.doubts[0]

    def figures(self) -> dict[str, BySize]:
        """Return all counts of each upper of which Upper Stock shows another."""
        on_hand = stock.by_upper(self.counts)
        other = {it.upper for it in self.counts.values() if max(0, it.pairs) != it.shown}
        return {upper: on_hand.get(upper, {}) for upper in sorted(other)}

    def as_written(self, found: Found) -> None:
        """Take note of Upper Stock as it stands once `figures` are on it."""
        shown, counts = _shown(found), {}
        for shelf in {*shown, *self.counts}:
            pairs, cell = looked_up(shown, shelf)
            counts[shelf] = changed(
                count_of(self.counts, shelf), shown=pairs, cell=cell, pairs=pairs
            )
        self.counts, self._is_news = counts, True

    def _work_out(self, typed: list[LedgerEntry]) -> None:
        self._typed = typed
        recent = filter(self._is_recent, typed if self._known else ())
        self._as_known = stock.rolled(self._known, recent, self._in_count)
        counts, entries = self._as_known | self._new, (*self._ledger, *typed)
        self.counts = stock.rolled(counts, entries, self._in_count, only=self._dated)

    def _is_recent(self, entry: LedgerEntry) -> bool:
        return entry.week >= self.first - LEDGER_WEEKS

    def _check_not_ahead(self, shelf: Shelf, at: datetime) -> None:
        """Refuse a count that is dated in the future: nothing would come off it until then."""
        begins, clock = week_begins(self.calendar, self.first), self.options.clock
        if at > max(begins + 14 * _DAY, min(clock or begins, begins + 365 * _DAY) + _DAY):
            text = tr("A count of {at} lies in the future.", at=at)
            mend = tr("Correct the year, or First week starts.")
            raise Refused(Problem(*self._place(shelf[0]), text, mend, kind=Kind.OUT_OF_RANGE))

    def _moment(self, shelf: Shelf, at: datetime) -> datetime:
        """Return when a count was true, asking about a bare day on which the upper is used."""
        if at.time() != time():
            return at
        laps = (
            moment
            for entry in self._ledger
            for move in entry.moves
            if entry.kind == "booked" and move.upper == shelf[0]
            for moment in entry.moments[move.first : move.last + 1]
        )
        begun, ends = present(self.inputs.factory), week_ends(self.calendar, self.first)
        is_due = stock.works_between(self.calendar, max(at, begun), min(at + _DAY, ends))
        is_due &= shelf[0] in self._on_floor()
        if not (is_due or any(at < moment <= at + _DAY for moment in laps)):
            return at
        text = tr("Were these uppers counted after the work of {day:long}?", day=at.date())
        mend = tr("Type the time of day under Counted too.")
        return at + _DAY * self._doubt(f"after-{at:%Y-%m-%d}", text, mend, self._place(shelf[0]))

    def _date_by_the_clock(self, clock: datetime) -> None:
        """Ask whether undated new figures were just counted, if the floor is using their uppers."""
        begun, ends = present(self.inputs.factory), week_ends(self.calendar, self.first)
        unsure = sorted({upper for upper, _ in self._waiting} & self._on_floor())
        is_live = begun < clock < week_begins(self.calendar, self.first) + LIVE
        if not (unsure and is_live and stock.works_between(self.calendar, begun, clock)):
            return
        text = tr(
            "The stock of {uppers} was changed with no new time under Counted. Has it just been "
            "counted?",
            uppers=some(unsure),
        )
        if self._doubt(_JUST, text, tr(_TYPE_IT), self._place(unsure[0])):
            self._dated |= self._count_anew(unsure, min(clock, ends))
        if _JUST in self.options.answers:
            self._waiting = {shelf for shelf in self._waiting if shelf[0] not in unsure}

    def _count_anew(self, uppers: Sequence[str], at: datetime) -> set[Shelf]:
        """Take all the figures of these uppers to be true at this moment, and return them."""
        shown = _shown(self.found)
        every = (*shown, *self._known, *((upper, 0) for upper in uppers))
        shelves = {shelf for shelf in every if shelf[0] in uppers}
        for upper, size in shelves:
            pairs, cell = looked_up(shown, (upper, size))
            self._new[upper, size] = StockCount(upper, size, pairs, cell, pairs, at, at)
        return shelves

    def _on_floor(self) -> set[str]:
        articles = self.inputs.factory.articles
        refs = {run.ref for run in self.floor.runs} & articles.keys() if self.floor else ()
        return {upper for ref in refs for upper in articles[ref].uppers}

    def _was_counted_after(self, uppers: list[str]) -> bool:
        text = tr(
            "The stock of {uppers} was changed with no new time under Counted. Is it a count from "
            "after the carts and purchases that are now being booked?",
            uppers=some(uppers),
        )
        return ask(self.options, "counted", text, tr(_TYPE_IT), self._place(uppers[0]))

    def _not_counted(self, arrival: Awaited) -> Purchase:
        """Return the purchase without the sizes whose count is later than its arrival."""
        purchase, left = arrival.bought.purchase, dict(arrival.bought.purchase.pairs)
        name, seen = purchase.name, self._sightings.get((purchase.name, arrival.bought.week))
        for size in purchase.pairs if arrival.expected or self.may_be_counted(arrival) else ():
            counted = count_of(self.counts, (purchase.upper, size)).come_by
            is_before = stock.came_before(self.calendar, arrival.span, counted)
            key = f"came-{name}"
            if is_before is None or (is_before and not arrival.expected):
                key, is_before = f"counted-{name}", self._is_said_to_be_in(name, counted)
            elif not is_before:
                continue
            elif not (seen and seen.has_come):
                can_hold = (
                    count_of(self.counts, (purchase.upper, size)).shown >= purchase.pairs[size]
                )
                mend, place = tr("Import the purchases too."), self._place(purchase.upper)
                is_before = self._doubt(key, has_it_come(name), mend, place, can_hold or None)
            if is_before:
                del left[size]
            if key in self.options.answers:
                self.see(arrival.bought, counted, has_come=is_before)
        return replace(purchase, pairs=left)

    def _in_count(self, name: str, came: Period, counted: datetime) -> bool:
        if (known := stock.came_before(self.calendar, came, counted)) is not None:
            return known
        return self._is_said_to_be_in(name, counted)

    def _is_said_to_be_in(self, name: str, counted: datetime) -> bool:
        text = tr("Is purchase {name} in the count of {at:long}?", name=name, at=counted)
        mend = tr("Import the stock and the purchases together, or give the purchase its day.")
        row = next((it.rows[0][0] for it in self.found.purchases if it.purchase.name == name), None)
        place = row.where("Week") if row else self._place("")
        return self._doubt(f"counted-{name}", text, mend, place)

    def _doubt(
        self, key: str, text: str, mend: str, place: Place, usual: bool | None = None
    ) -> bool:
        try:
            return ask(self.options, key, text, mend, place, usual)
        except Refused as doubt:
            self.doubts.append(doubt)
            return False

    def _place(self, upper: str) -> Place:
        for row, _ in self.found.stock.get(upper, ()):
            return row.where("Counted" if "Counted" in row.sheet.header.named else "Upper")
        sheet = self.found.sheets.get(tables.UPPER_STOCK.name)
        return sheet.grid.name if sheet else "", ""


def _shown(found: Found) -> dict[Shelf, Shown]:
    return {shelf: Shown(*it) for shelf, it in shown_stock(found.stock).items()} | {EVERY: Shown()}


def has_it_come(purchase: str) -> str:
    return tr("Has purchase {name} come?", name=purchase)
