"""Merging the ERP's orders into Lot-Sizing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from functools import cached_property

from amf_xl.domain.demand import Key, by_key, turn
from amf_xl.domain.orders import BySize
from amf_xl.language import tr, tr_later
from amf_xl.sheets.grid import Value
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.names import Names, some
from amf_xl.sheets.inputs.forms.weeks import WeekCount
from amf_xl.sheets.inputs.reading.made import Line, shrunk_order_text, totals, unbooked
from amf_xl.sheets.inputs.writing.editing import Editor, TableEditor, order_cell
from amf_xl.sheets.inputs.writing.new_sheet import USUAL_SIZES
from amf_xl.sheets.problems import Kind

_WEEKS = {
    "Weeks": "due",
    "Gas Week": "gas_week",
    "Earliest Week": "earliest",
    "Latest Week": "latest",
    "Plan Week": "plan_week",
}
# What the file may change in a row that is there already. All else is the planner's.
_FROM_THE_ERP = {"Weeks": "due", "Gas Week": "gas_week", "Firm": "firm", "Customer": "customer"}


Pairing = tuple[Line, Line | None]  # a line of the file, and its row of the book


class ChangeKind(StrEnum):
    ADDED = tr_later("Added")
    CHANGED = tr_later("Changed")
    REMOVED = tr_later("Removed")
    NOT_IN_FILE = tr_later("Not in the file")


@dataclass(frozen=True)
class OrderChange:
    """What an import did to a row. For uppers, `order` is the purchase and `ref` the upper."""

    order: str
    ref: str
    kind: ChangeKind
    detail: str
    delivered: BySize = field(default_factory=dict)  # that are to be added to Produced


class Merge:
    def __init__(self, editor: Editor, counting: WeekCount, incoming: Sequence[Line]) -> None:
        self.editor, self.counting = editor, counting
        self.incoming = _under_known_names(incoming, editor.found.lines)

    def run(self) -> list[OrderChange]:
        held, partners = _grouped(self.editor.found.lines), {}
        made = totals(self.editor.found.produced)
        settled: set[int] = set()  # rows of the book that the file speaks of
        for name, lines in _grouped(self.incoming).items():
            old = held.get(name, [])
            if len(lines) < len(old) and _pairs(lines) == _pairs(old):
                _warn_of_split(lines, old)
                settled |= {line.row.at for line in old}
                continue
            pairs = _paired(lines, old)
            for new, partner in _without_open_pairs(pairs, old, made[name]):
                partners[new.row.at] = new, partner
                settled |= {partner.row.at} if partner else set()
        merged = [partners[at] for at in sorted(partners)]
        merged = [(new, old) for new, old in merged if old or new.undelivered]
        changes = [self._change(old, new) if old else self._add(new) for new, old in merged]
        changes += self._delivered([new for new, _ in merged])
        for line in self.editor.found.lines:
            if line.row.at not in settled and line.undelivered and line.order.due is not None:
                detail = tr(
                    "Kept in row {row}. If it was cancelled or shipped, delete the row, and its "
                    "pairs on Produced.",
                    row=line.row.at,
                )
                changes.append(OrderChange(*line.name, ChangeKind.NOT_IN_FILE, detail))
        return [change for change in changes if change]

    def _delivered(self, lines: Sequence[Line]) -> list[OrderChange]:
        """Return the pairs that the file has as delivered and Produced lacks."""
        changes = []
        for line, pairs in zip(lines, unbooked(lines, self.editor.found.produced), strict=True):
            if pairs:
                detail = tr(
                    "Delivered pairs added to Produced: {pairs:,}.", pairs=sum(pairs.values())
                )
                changes.append(OrderChange(*line.name, ChangeKind.CHANGED, detail, pairs))
        return changes

    @cached_property
    def _sizes(self) -> list[int]:
        return sorted(
            {*USUAL_SIZES, *(size for line in self.incoming for size in line.order.pairs)}
        )

    @cached_property
    def _table(self) -> TableEditor:
        return self.editor.table(tables.LOT_SIZING, self._sizes)

    def _value(self, line: Line, name: str) -> Value:
        if name == "Customer":
            return line.order.customer or None
        if name == "Firm":
            return tr("yes") if line.order.firm else tr("no")
        if (week := getattr(line.order, _WEEKS[name])) is None:
            return None
        day = line.order.due_date if name == "Weeks" else line.row.day(name)
        if day and self.counting.number(day) == week:
            return day
        value = self._table.week(name, week, self.counting)
        # In a column of dates a week's first day would make the order due on that day.
        return self.counting.label(week) if isinstance(value, date) else value

    def _append(self, line: Line) -> None:
        order = line.order
        values = {"Orders": order_cell(order.order), "Items": order.ref}
        values |= {name: self._value(line, name) for name in _WEEKS}
        values["Priority"] = None if order.priority == 1 else order.priority
        values["Firm"] = None if order.firm else self._value(line, "Firm")
        values["Customer"] = order.customer or None
        self._table.append(values, order.pairs)

    def _add(self, new: Line) -> OrderChange:
        self._append(new)
        said = {"pairs": sum(new.order.pairs.values()), "due": new.order.due_date or new.order.due}
        if new.order.due_date:
            detail = tr("Pairs: {pairs:,}, due on {due}.", **said)
        elif new.order.due is not None:
            detail = tr("Pairs: {pairs:,}, due in week {due}.", **said)
        else:
            detail = tr("Pairs: {pairs:,}, with no due week: an enquiry.", **said)
        return OrderChange(*new.name, ChangeKind.ADDED, detail)

    def _change(self, old: Line, new: Line) -> OrderChange | None:
        details, merged = list[str](), old.order
        rows, sheet = self.editor.found.rows_of[old.key], old.row.sheet
        if not old.order.pairs and old.row.at in sheet.cancelled:
            return None
        for name, term in _FROM_THE_ERP.items():
            was, now = getattr(old.order, term), getattr(new.order, term)
            if name == "Weeks" and new.order.due_date and (was != now or _is_typed(old, name)):
                was, now = old.order.due_date or was, new.order.due_date
            says_firm = "Firm" in new.row.sheet.header.named or new.row.at in new.row.sheet.firm
            if name == "Firm" and says_firm:
                was, now = self._value(old, name), self._value(new, name)
            elif name == "Firm":
                continue
            if now not in (None, "", was):
                for row in rows if sheet.header.is_long else [old.row]:
                    column = self._table.column(name)
                    if row.cell(name) is not None:
                        column = row.place(name)[1]
                    self._table.put(row.at, column, self._value(new, name))
                merged = replace(merged, **{term: getattr(new.order, term)})
                if name == "Weeks":
                    merged = replace(merged, due_date=new.order.due_date)
                title = tr("Due") if name == "Weeks" else sheet.columns[name].title
                was = tr("blank") if was in (None, "") else was
                details.append(tr("{name} {before} → {after}.", name=title, before=was, after=now))
        if new.order.due is None and old.order.due is not None:
            text = tr("This row has no due date, so week {week} is kept.", week=old.order.due)
            new.row.warn(
                "Weeks", text, tr("Check the order's due week on Lot-Sizing."), Kind.MISSING
            )
        before, after = old.order.pairs, new.order.pairs
        if before != after:
            if not sheet.header.is_long:
                # Rows of delivered pairs may stand beside the open one.
                others = sum((Counter(r.pairs()) for r in rows if r is not old.row), Counter[int]())
                self._table.change_pairs(
                    old.row.at, Counter(before) - others, Counter(after) - others
                )
            elif more := self._table.change_rows(rows, before, after):
                self._append(new._replace(order=replace(merged, pairs=more)))
            details.append(pairs_changed(before, after))
        return OrderChange(*old.name, ChangeKind.CHANGED, " ".join(details)) if details else None


def pairs_changed(before: BySize, after: BySize) -> str:
    sizes = (size for size in sorted({*before, *after}) if before.get(size) != after.get(size))
    said = {"before": sum(before.values()), "after": sum(after.values()), "sizes": some(sizes, 20)}
    return tr("Pairs {before:,} → {after:,}, size {sizes}.", **said)


def _is_typed(line: Line, name: str) -> bool:
    place, sheet = line.row.place(name), line.row.sheet
    return place not in sheet.grid.formulas and place not in sheet.merged


def _under_known_names(incoming: Sequence[Line], held: Sequence[Line]) -> list[Line]:
    known = Names(line.order.order for line in held)
    in_file = Names(line.order.order for line in incoming)
    lines = []
    for line in incoming:
        order = line.order
        # 7 is the book's 007 only if the file has no 007 of its own.
        matches = [name for name in known.matches(order.order) if in_file.find(name) == order.order]
        if len(matches) > 1:
            text = tr("Order {order} could be {orders:or}.", order=order.order, orders=matches)
            line.row.fault("Orders", text, tr("Export the orders with their leading zeros."))
        lines.append(line._replace(order=replace(order, order=matches[0])) if matches else line)
    return lines


def _grouped(lines: Iterable[Line]) -> dict[tuple[str, str], list[Line]]:
    groups = defaultdict(list)
    for line in sorted(lines, key=lambda line: turn(line.order)):
        groups[line.name].append(line)
    return groups


def _pairs(lines: Iterable[Line]) -> Counter[Key]:
    return by_key(line.order for line in lines)


def _warn_of_split(lines: Sequence[Line], old: Sequence[Line]) -> None:
    if not {line.order.due for line in lines} <= {line.order.due for line in old}:
        rows = some(line.row.at for line in old)
        text = tr("Lot-Sizing has these pairs in rows {rows}, with other due weeks.", rows=rows)
        mend = tr("Those rows are kept. Check their due weeks.")
        lines[0].row.warn("Weeks", text, mend, Kind.CONFLICT)


def _without_open_pairs(
    pairs: Sequence[Pairing], old: Sequence[Line], made: Counter[int]
) -> Sequence[Pairing]:
    """Return the pairings, with the book's pairs kept where the file has only those still open."""
    left, open_pairs = Counter(made), {}
    for line in old:
        open_pairs[line.row] = Counter(line.order.pairs) - left
        left -= Counter(line.order.pairs)
    found = []
    for new, partner in pairs:
        before, after = Counter(partner.order.pairs if partner else {}), Counter(new.order.pairs)
        was_filled = before - open_pairs[partner.row] if partner else Counter() if old else made
        if partner and was_filled and after == open_pairs[partner.row] and not new.delivered:
            text = tr(
                "These are the pairs still open, so Lot-Sizing keeps the {pairs:,} ordered.",
                pairs=before.total(),
            )
            mend = tr("If the order was really cut, lower it on Lot-Sizing.")
            new.row.warn("Orders", text, mend, Kind.READ_AS)
            new = new._replace(order=replace(new.order, pairs=partner.order.pairs))
        elif after and was_filled & (before - after if partner else after):
            mend = tr("If the file has only the pairs still open, put back the pairs ordered.")
            shrunk = shrunk_order_text(before.total(), after.total(), made.total())
            new.row.warn("Orders", shrunk, mend)
        found.append((new, partner))
    return found


def _paired(lines: Sequence[Line], old: Sequence[Line]) -> list[Pairing]:
    """Return each line with its row of the book: by due date, week, pairs, and then in turn."""
    found: list[Pairing] = []
    likenesses: list[Callable[[Line], object]] = [
        lambda line: (line.order.due, line.order.due_date),
        lambda line: (line.order.due, *line.order.pairs.items()),
        lambda line: line.order.due,
        lambda line: tuple(line.order.pairs.items()),
    ]
    for likeness in likenesses:
        alike = defaultdict(list)
        for line in reversed(old):
            alike[likeness(line)].append(line)
        found += [(new, alike[likeness(new)].pop()) for new in lines if alike[likeness(new)]]
        done = {line.row for pair in found for line in pair if line}
        lines, old = ([line for line in side if line.row not in done] for side in (lines, old))
    if lines and len(old) > len(lines):
        text = tr("This could be row {rows:or} of Lot-Sizing.", rows=[line.row.at for line in old])
        lines[0].row.fault("Weeks", text, tr("Give the right row this due week, and import again."))
    elif old and not lines:
        rows = some(line.row.at for line in old)
        text = tr("Lot-Sizing has more call-offs of this order and ref: row {rows}.", rows=rows)
        mend = tr("They are kept. If the file's rows replace them, delete them.")
        found[0][0].row.warn("Orders", text, mend, Kind.CONFLICT)
    return found + [(new, old[turn] if turn < len(old) else None) for turn, new in enumerate(lines)]
