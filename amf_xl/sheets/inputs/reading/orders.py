"""Reading the sheets that count pairs: orders, uppers, what is produced, and the forecast."""

from collections import Counter, defaultdict
from dataclasses import replace

from amf_xl.domain.demand import Key
from amf_xl.domain.orders import STOCK, Batch, BySize, OrderRow
from amf_xl.language import tr
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.cells import DIGITS_SHOWN, BadCell, check, shown
from amf_xl.sheets.inputs.forms.names import Names, code, some, suggest
from amf_xl.sheets.inputs.forms.state_words import EXPECTED, FIRM, phrase, yes_or_no
from amf_xl.sheets.inputs.reading.blanks import Blank
from amf_xl.sheets.inputs.reading.body import says_total
from amf_xl.sheets.inputs.reading.made import (
    Line,
    LineKey,
    check_made_before_uppers,
    line_of,
    still_to_make,
)
from amf_xl.sheets.inputs.reading.rows import Row, Sheet
from amf_xl.sheets.problems import Kind


class OrderReader:
    def __init__(self, refs: Names | None) -> None:
        self.refs = refs  # None: there is no Articles to check them against
        self.orders = Names()
        self.ordered: set[tuple[str, str]] = set()
        self.rows_of: dict[LineKey, list[Row]] = {}
        self.numbered: dict[str, int] = {}
        self.used: set[str] = set()  # the refs that rows name
        self._lines: list[Line] = []
        self._with_instalments: set[tuple[str, str]] = set()

    def lot_sizing(self, sheet: Sheet | None) -> list[Line]:
        """Return a line for each order, ref and due date; those with no pairs too, for imports."""
        self._lines = self._read_lines(sheet, self.rows_of)
        return self._lines

    def expected(self, sheet: Sheet | None) -> list[Line]:
        """Return the lines of a second sheet, all only expected, less those now firm."""
        firm = defaultdict(list)
        for line in self._lines if sheet else ():
            firm[line.name].append(line)
        found = []
        for line in self._read_lines(sheet, {}):
            twins = [it for it in firm[line.name] if it.order.pairs and line.order.pairs]
            if any(it.key == line.key or it.order.pairs == line.order.pairs for it in twins):
                text = tr("This row is among the orders too, and is made only once.")
                line.row.warn_once("Orders", text, tr("Check both in the ERP."), Kind.DUPLICATE)
                continue
            if twins:
                text = tr("This order and ref is among the orders too, and both rows are made.")
                line.row.warn_once("Orders", text, tr("Check both in the ERP."), Kind.DUPLICATE)
            found.append(line._replace(order=replace(line.order, firm=False)))
        self._lines = [*self._lines, *found]
        return found

    def _read_lines(self, sheet: Sheet | None, rows_of: dict[LineKey, list[Row]]) -> list[Line]:
        lines: dict[LineKey | int, Line] = {}
        for row in sheet.rows if sheet else ():
            if not (order := self._order_row(row)):
                continue
            line = line_of(order, row)
            self.ordered.add(line.name)
            rows_of.setdefault(line.key, []).append(row)
            first = lines.setdefault(line.key, line)
            if first is not line and order.due is None and not row.sheet.header.is_long:
                lines[row.at] = line  # a further part delivery of an enquiry
                if order == first.order:
                    text = tr(
                        "This enquiry is in row {row} too, and is read as a second delivery.",
                        row=first.row.at,
                    )
                    mend = tr("If it was entered twice, delete one row.")
                    row.warn("Orders", text, mend, Kind.DUPLICATE)
            elif first is not line:
                lines[line.key] = _joined(first, line)
        dated = {line.order.order for line in lines.values() if line.order.due is not None}
        for order, row, *_ in lines.values():
            twin = lines.get((order.order, order.ref, order.due, None))
            if order.due_date and twin and twin.undelivered and order.pairs:
                _warn_of_twin(row, "Orders", twin)
            if not order.pairs:
                _warn_of_no_pairs(row, "Orders")
            elif order.due is None and order.order in dated:
                text = tr("This row has no due week, so it is an enquiry; its order's others have.")
                row.warn_once("Weeks", text, tr("To have it planned, fill in its due week."))
        _check_total(list(lines.values()), limits.PAIRS_ON_A_SHEET)
        return list(lines.values())

    def _order_row(self, row: Row) -> OrderRow | None:
        name, due, ref = self._name(row, "Orders"), row.week("Weeks", 0), self._ref(row, "Items")
        order, pairs = name and self.orders.add(name), row.pairs()
        gas, earliest, latest, pin = (
            row.week(f"{kind} Week") for kind in ("Gas", "Earliest", "Latest", "Plan")
        )
        priority, customer = row.number("Priority") or 1, row.text("Customer") or ""
        firm, rank = row.read("Firm", _is_firm), row.rank("Run First")
        firm = row.sheet.firm.get(row.at, True) if firm is None else firm
        short = bool(row.yes("Close Short"))
        wanted = (row.week("Wanted By"), row.day("Wanted By")) if due is None else (None, None)
        if earliest is not None and latest is not None and earliest > latest:
            text = tr("Earliest Week is after Latest Week.")
            row.fault("Earliest Week", text, tr("Correct one."), Kind.CONFLICT)
        if not (row.is_sound and order and ref):
            return None
        if says_total(order, strictly=True):
            text, mend = tr("This row is read as an order."), tr("If it is a total, delete it.")
            row.warn("Orders", text, mend)
        if due == 0 and row.written("Weeks") == 0:
            text = tr("A due week of 0 is read as overdue.")
            row.warn_once("Weeks", text, tr("For an enquiry, leave the cell blank."))
        terms = gas, earliest, latest, priority, pin, customer
        return OrderRow(
            order, ref, pairs, due, *terms, row.day("Weeks"), firm, rank, short, *wanted
        )

    def scheduling(self, sheet: Sheet | None) -> list[OrderRow]:
        lines: dict[tuple[str, str], Line] = {}
        for row in sheet.rows if sheet else ():
            name, ref, pairs = self._name(row, "Order"), self._ref(row, "Ref"), row.pairs()
            priority, rank = row.number("Priority") or 1, row.rank("Run First")
            if not (row.is_sound and name and ref):
                continue
            if not pairs:
                if not row.sheet.header.is_long:
                    _warn_of_no_pairs(row, "Order")
                continue
            known = self.orders.find(name) or name
            order = self.orders.add(name if name.startswith("0") else known)
            line = line_of(OrderRow(order, ref, pairs, priority=priority, run_first=rank), row)
            (line,) = still_to_make([line], ())
            if not line.order.pairs:
                continue
            if first := lines.get(line.name):
                if not row.sheet.header.is_long or pairs.keys() & first.order.pairs.keys():
                    _warn_of_twin(row, "Order", first)
                pairs = _sum(first.order.pairs, line.order.pairs)
                priority = max(priority, first.order.priority)
                rank = min(filter(None, (rank, first.order.run_first)), default=None)
                joined = OrderRow(order, ref, pairs, priority=priority, run_first=rank)
                line = first._replace(order=joined)
            lines[line.name] = line
        _check_total(list(lines.values()), limits.PAIRS_PICKED)
        return [line.order for line in lines.values()]

    def batches(self, sheet: Sheet | None, picked: list[OrderRow]) -> tuple[Batch, ...]:
        """Return the rows of Uppers, or of Produced, which is read after it."""
        found: list[tuple[Batch, Row]] = []
        known = self.ordered | {(row.order, row.ref) for row in picked}
        planned = Names(order for order, _ in self.ordered)
        for row in sheet.rows if sheet else ():
            is_made = row.sheet.table is tables.PRODUCED
            counting = row.sheet.weeks
            # Uppers of week 0 are on hand, whatever First week is.
            week = row.week("Week", 0 if is_made or not counting else min(0, counting.first - 1))
            name = row.order("Order") if is_made else self._name(row, "Order")
            ref, pairs = self._ref(row, "Ref"), row.pairs()
            if not (row.is_sound and name and ref and pairs and counting and week is not None):
                continue
            order = self._known(row, name, planned)
            is_checked = self.ordered and tables.LOT_SIZING.name not in row.sheet.log.broken
            if is_checked and order != STOCK and (order, ref) not in known:
                _report_stray(row, order, ref, planned)
            if is_made and week > counting.first:
                text = tr("This week is after First week, yet its pairs count as made.")
                row.warn_once("Week", text, tr("Correct the week, or First week."), Kind.CONFLICT)
            found.append((Batch(week, order, ref, pairs), row))
        if sheet and sheet.table is tables.PRODUCED:
            lines = [line for line in self._lines if line.name not in self._with_instalments]
            check_made_before_uppers(lines, found)
        else:
            self._with_instalments |= {(batch.order, batch.ref) for batch, _ in found}
        return tuple(batch for batch, _ in found)

    def rejects(self, sheet: Sheet | None) -> tuple[Batch, ...]:
        found = []
        for row in sheet.rows if sheet else ():
            week, name, ref = row.week("Week", 0), row.order("Order"), self._ref(row, "Ref")
            if (pairs := row.pairs()) and row.is_sound and name and ref and week is not None:
                found.append(Batch(week, self.orders.find(name) or name, ref, pairs))
        return tuple(found)

    def made(self, sheet: Sheet) -> tuple[Counter[Key], Counter[Key]]:
        """Return the good and the rejected pairs in a file of pairs made."""
        good, rejected = Counter[Key](), Counter[Key]()
        for row in sheet.rows:
            name, ref, pairs = row.order("Order"), self._ref(row, "Ref"), row.pairs()
            sizes = [row.size("Size")] if sheet.header.is_long else list(pairs)
            if (spoilt := row.whole("Rejected")) and len(sizes) != 1:
                text = tr("The sizes of these rejected pairs are not known.")
                row.fault("Rejected", text, tr("Give each size a row, under Size and Pairs."))
            if not (row.is_sound and name and ref) or row.at in sheet.cancelled:
                continue
            order = self._known(row, name, self.orders)
            good.update({(order, ref, size): count for size, count in pairs.items()})
            if spoilt and sizes[0]:
                rejected[order, ref, sizes[0]] += spoilt
        return good, rejected

    def _known(self, row: Row, name: str, first: Names) -> str:
        """Return an order as the book spells it, looking among the `first` before the others."""
        matches = first.matches(name) or self.orders.matches(name) or [name]
        if len(matches) > 1:
            text = tr("Order {order} could be {orders:or}.", order=name, orders=matches)
            mend = tr("Format the cell as Text, and type the order with its zeros.")
            row.fault("Order", text, mend)
        return STOCK if code(name) == code(STOCK) else matches[0]

    def forecast(self, sheet: Sheet | None) -> dict[str, tuple[BySize, Row]]:
        found: dict[str, tuple[BySize, Row]] = {}
        for row in sheet.rows if sheet else ():
            ref, pairs = self._ref(row, "Ref"), row.pairs()
            if ref and pairs and (first := found.setdefault(ref, (pairs, row))[1]) is not row:
                text = tr("{name} is in row {row} too.", name=ref, row=first.at)
                mend = tr("Keep one row for a ref.")
                if row.sheet.header.unread:  # they may well be orders
                    text = tr("A forecast for stock has one row for a ref, and this ref has more.")
                    mend = tr("If these are expected orders, head two columns Orders and Weeks.")
                row.fault_once("Ref", text, mend, Kind.DUPLICATE)
        return found

    def _name(self, row: Row, column: str) -> str | None:
        name, cell = row.order(column), row.cell(column)
        is_number = isinstance(cell, int | float) and name == f"{cell:.0f}"
        if name and is_number and len(name) <= DIGITS_SHOWN and not self.orders.matches(name):
            self.numbered[name] = int(name)
        if name and code(name) == code(STOCK):
            text = tr("The name {name} is kept for the pairs that Fill adds.", name=STOCK)
            mend = tr("Give this order another name, such as Stock 1.")
            row.fault(column, text, mend, Kind.CONFLICT)
        return name

    def _ref(self, row: Row, column: str) -> str | None:
        name = row.text(column)
        if name is None or self.refs is None:
            return name
        matches = self.refs.matches(name)
        counts = row.at not in row.sheet.excused
        if len(matches) == 1:
            self.used.update(matches * counts)
            return matches[0]
        text = tr("The ref {cell} is not on Articles.", cell=shown(name))
        mend = suggest(self.refs.like(name), tr("Correct it, or add it to Articles."))
        if matches:
            text = tr("The ref {cell} could be {refs:or}.", cell=shown(name), refs=some(matches))
        blanks = []
        if not self.refs:  # once there are articles, an unknown ref may be a slip
            text = tr("Articles has no refs yet.")
            mend = tr("Fill in a row there for each. Check lists those that are ordered.")
            blanks = [Blank(tables.ARTICLES, (("Ref", name),))]
        row.fault_once(column, text, mend, Kind.UNCLEAR if matches else Kind.UNKNOWN_NAME, blanks)
        return None


def _is_firm(cell: Cell, _: str) -> bool:
    if (firm := yes_or_no(cell)) is not None:
        return firm
    check(cell)
    said = phrase(cell)
    if not (FIRM.fullmatch(said) or EXPECTED.fullmatch(said)):
        text = tr("{cell} is neither yes nor no.", cell=shown(cell))
        raise BadCell(text, tr("Type yes, or no for a row that is only expected."))
    return bool(FIRM.fullmatch(said))


def _sum(one: BySize, other: BySize) -> dict[int, int]:
    return dict(sorted((Counter(one) + Counter(other)).items()))


def _joined(first: Line, line: Line) -> Line:
    """Return two rows of one order, ref and due date as one; `first`, if both cannot stand."""
    order, row, base = line.order, line.row, first if first.undelivered else line
    if first.undelivered and line.undelivered:
        said = {"order": order.order, "ref": order.ref, "row": first.row.at}
        if not row.sheet.header.is_long or line.undelivered.keys() & first.undelivered.keys():
            text = tr("Order {order}, {ref}, with this due week, is in row {row} too.", **said)
            if row.sheet.header.is_long:
                text = tr(
                    "Order {order}, {ref}, has this size and due week in a row above.", **said
                )
            mend = tr("Delete one, add the two up in one row, or change a due week.")
            row.fault("Orders", text, mend, Kind.DUPLICATE)
            return first
        # Terms such as the customer may be given on an order's first row alone.
        blank = vars(OrderRow(order.order, order.ref, {}))
        terms = {k: v for k, v in vars(order).items() if k != "pairs" and v != blank[k]}
        is_firm_given = None not in (row.cell("Firm"), first.row.cell("Firm"))
        if (is_firm_given and order.firm != first.order.firm) or any(
            vars(first.order)[k] not in (v, blank[k]) for k, v in terms.items()
        ):
            text = tr("Order {order}, {ref}, has other terms in row {row}.", **said)
            mend = tr("Give all its sizes the same weeks, priority, Firm and customer.")
            row.fault("Orders", text, mend, Kind.CONFLICT)
            return first
        base = first._replace(order=replace(first.order, **terms))
    elif not order.pairs:
        return first
    return base._replace(
        order=replace(base.order, pairs=_sum(first.order.pairs, order.pairs)),
        delivered=_sum(first.delivered, line.delivered),
        mark=first.mark if first.delivered else line.mark,
    )


def _warn_of_twin(row: Row, column: str, twin: Line) -> None:
    said = {"order": twin.order.order, "ref": twin.order.ref, "row": twin.row.at}
    text = tr("Order {order}, {ref}, is in row {row} too: both are made.", **said)
    row.warn(column, text, tr("If it was entered twice, delete one row."), Kind.DUPLICATE)


def _warn_of_no_pairs(row: Row, column: str) -> None:
    text, mend = tr("This row has no pairs."), tr("Fill them in, or clear it.")
    row.warn_once(column, text, mend, Kind.MISSING)


def _report_stray(row: Row, order: str, ref: str, orders: Names) -> None:
    effect = tr("These pairs serve no order.")
    if row.sheet.table is tables.PRODUCED:
        effect = tr("These pairs count as surplus.")
    if orders.find(order):
        said = {"order": order, "ref": ref, "effect": effect}
        text = tr("Order {order} has no {ref} on Lot-Sizing. {effect}", **said)
        row.warn("Ref", text, tr("Correct the order or the ref."), Kind.UNKNOWN_NAME)
    else:
        text = tr("This order is not on Lot-Sizing. {effect}", effect=effect)
        mend = tr("Correct it. If the order is done with, delete the row.")
        row.warn_once("Order", text, mend, Kind.UNKNOWN_NAME)


def _check_total(lines: list[Line], most: int) -> None:
    total = 0
    for line in lines:
        total += sum(line.order.pairs.values())
        if total > most:
            text = tr("By this row the sheet holds more than {limit:,} pairs.", limit=most)
            mend = tr("Check the quantities, or move orders to another workbook.")
            line.row.fault("", text, mend, Kind.OUT_OF_RANGE)
            return
