"""Taking pairs that are made or delivered off the orders once, and only once."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from amf_xl.domain.orders import Batch, BySize, Inputs, OrderRow
from amf_xl.language import tr
from amf_xl.sheets.inputs.reading.rows import Row
from amf_xl.sheets.inputs.tables import LOT_SIZING
from amf_xl.sheets.problems import Kind, Level, Problem

LineKey = tuple[str, str, int | None, date | None]  # order, ref, due week, due date
Totals = defaultdict[tuple[str, str], Counter[int]]  # pairs by order and ref, and by size


class Line(NamedTuple):
    """An order row, where it stands, and those of its pairs that the sheet marks as delivered."""

    order: OrderRow
    row: Row
    delivered: BySize
    mark: tuple[int, int]  # the cell that says so

    @property
    def name(self) -> tuple[str, str]:
        return self.order.order, self.order.ref

    @property
    def key(self) -> LineKey:
        return *self.name, self.order.due, self.order.due_date

    @property
    def undelivered(self) -> BySize:
        pairs = self.order.pairs
        return Counter(pairs) - Counter(self.delivered) if self.delivered else pairs


def line_of(order: OrderRow, row: Row) -> Line:
    """Return the line. Of a part delivery over several sizes, the sizes are not known."""
    column, count = row.sheet.delivered.get(row.at, (0, 0))
    if count is None:
        return Line(order, row, order.pairs, (row.at, column))
    is_known = count and len(order.pairs) == 1
    delivered = dict.fromkeys(order.pairs, count) if is_known else {}
    return Line(order, row, delivered, (row.at, column))


def totals(rows: Iterable[OrderRow | Batch]) -> Totals:
    found: Totals = defaultdict(Counter)
    for row in rows:
        found[row.order, row.ref].update(row.pairs)
    return found


def unbooked(lines: Sequence[Line], produced: Iterable[Batch]) -> list[BySize]:
    """Return each line's delivered pairs that Produced lacks, and warn where sizes are unknown."""
    made = totals(produced)
    found: list[BySize] = []
    for line in lines:
        found.append(Counter(line.delivered) - made[line.name] if line.delivered else {})
        made[line.name] -= Counter(line.delivered)
        sheet = line.row.sheet
        column, count = sheet.delivered.get(line.row.at, (0, 0))
        if count and not line.delivered and count > made[line.name].total():
            text = tr("Some of these pairs are delivered, but not of which sizes. All are made.")
            mend = tr("Put the delivered pairs on Produced, by size.")
            if sheet.table is not LOT_SIZING:
                mend = tr("Take the delivered pairs off the row.")
            sheet.say_once(line.row.at, column, text, mend, Level.WARNING)
    return found


def still_to_make(lines: Sequence[Line], produced: Sequence[Batch]) -> list[Line]:
    """Return the lines less their delivered pairs, but for those that Produced takes off."""
    if not any(line.row.sheet.delivered for line in lines[:1]):
        return list(lines)
    found, unfinished = [], {line.name for line in lines if line.undelivered}
    for line, pairs in zip(lines, unbooked(lines, produced), strict=True):
        left = dict(Counter(line.order.pairs) - Counter(pairs))
        found.append(line._replace(order=replace(line.order, pairs=left)))
        sheet = line.row.sheet
        if pairs and line.mark not in sheet.grid.struck:
            text = tr("This cell marks pairs as delivered or done, so they are not made.")
            mend = tr("If they are still to be made, clear it.")
            if line.name in unfinished and sheet.table is LOT_SIZING:
                mend = tr("Put them on Produced, or pairs made later will be taken for them.")
            sheet.say_once(*line.mark, text, mend, Level.WARNING, Kind.NOT_TO_BE_MADE)
    return found


def still_to_arrive(row: Row) -> BySize:
    """Return the pairs of a row of Purchases, less those that it marks as received."""
    line = line_of(OrderRow("", "", row.pairs()), row)
    if line.delivered and line.mark not in row.sheet.grid.struck:
        text = tr("This cell marks uppers as received, so they are not waited for.")
        mend = tr("Check that Upper Stock holds them.")
        row.sheet.say_once(*line.mark, text, mend, Level.WARNING, Kind.NOT_TO_BE_MADE)
    elif not line.delivered and row.at in row.sheet.delivered:
        text = tr("Some of these uppers are received, but not of which sizes. All are waited for.")
        row.sheet.say_once(
            *line.mark, text, tr("Take the delivered pairs off the row."), Level.WARNING
        )
    return dict(line.undelivered)


def check_made_before_uppers(lines: Sequence[Line], made: Sequence[tuple[Batch, Row]]) -> None:
    """Warn of pairs on Produced that no row had uppers for: their call-off may be deleted."""
    rows = defaultdict(list)
    for line in lines:
        rows[line.name].append(line.order)
    so_far = totals(())
    for batch, row in sorted(made, key=lambda booked: booked[0].week):
        name = batch.order, batch.ref
        so_far[name].update(batch.pairs)
        waiting = [r for r in rows[name] if r.gas_week and r.gas_week >= batch.week]
        possible = totals(r for r in rows[name] if r not in waiting)[name]
        if (so_far[name] - possible) & totals(waiting)[name]:
            text = tr("These pairs come off a row of Lot-Sizing whose Gas Week came after them.")
            mend = tr(
                "If their own row was deleted, delete this one too. If not, correct Gas Week."
            )
            row.warn_once("Order", text, mend, Kind.CONFLICT)


def shrunk_orders(lines: Sequence[Line], now: Inputs, earlier: Inputs) -> list[Problem]:
    """Return a warning for each order that has lost a row, or pairs, that Produced was filling.

    Its pairs on Produced then come off a second time. `earlier` is what the last plan was made of.
    """
    made, made_earlier, ordered = totals(now.produced), totals(earlier.produced), totals(now.orders)
    ordered_earlier, problems = totals(earlier.orders), []
    kept = {(row.order, row.ref, *sorted(row.pairs.items())) for row in now.orders}
    unplaced = totals(now.produced)
    first_rows = {line.name: line.row for line in reversed(lines) if line.order.pairs}
    for old in sorted(earlier.orders, key=lambda row: (row.due is None, row.due)):
        name = old.order, old.ref
        filled = unplaced[name] & Counter(old.pairs)
        unplaced[name] -= filled
        lost = ordered_earlier[name] - ordered[name]
        is_kept = (*name, *sorted(old.pairs.items())) in kept
        if is_kept or not (filled & lost) or made_earlier[name] - made[name]:
            continue
        if row := first_rows.pop(name, None):
            text = shrunk_order_text(
                ordered_earlier[name].total(), ordered[name].total(), made[name].total()
            )
            mend = tr("If those were shipped and taken off here, delete them on Produced too.")
            problems.append(Problem(*row.where("Orders"), text, mend, Level.WARNING))
    return problems


def shrunk_order_text(before: int, after: int, made: int) -> str:
    return tr(
        "This order and ref went from {before:,} to {after:,} pairs, and the {made:,} on Produced "
        "come off that.",
        before=before,
        after=after,
        made=made,
    )
