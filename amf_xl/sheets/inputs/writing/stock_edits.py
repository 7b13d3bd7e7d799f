"""Writing counts to Upper Stock and Purchases, with a column or a row for each size."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, datetime

from amf_xl.domain.orders import BySize
from amf_xl.sheets.grid import Value
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.weeks import WeekCount
from amf_xl.sheets.inputs.reading.stock import Bought, Counted, count_column
from amf_xl.sheets.inputs.reading.times import moment_in
from amf_xl.sheets.inputs.writing.editing import Editor, TableEditor, order_cell


def set_stock(editor: Editor, stock: Mapping[str, BySize]) -> None:
    """Give each of these uppers just these counts. Other uppers stay as they are."""
    sizes = {size for pairs in stock.values() for size in pairs}
    for upper, pairs in stock.items():
        rows = editor.found.stock.get(upper, ())
        if rows or any(pairs.values()):
            _set_counts(editor.table(tables.UPPER_STOCK, sizes), rows, pairs, {"Upper": upper})


def replace_stock(editor: Editor, stock: Mapping[str, BySize]) -> None:
    """Make these counts the whole stock."""
    set_stock(editor, {upper: {} for upper in editor.found.stock} | dict(stock))


def set_counted(
    editor: Editor, uppers: Collection[str], at: datetime | None, *, blank_only: bool = False
) -> None:
    """Put this moment on the uppers' rows, new ones too, unless they have a later one.

    None clears it.
    """
    if not uppers or tables.UPPER_STOCK.name not in {*editor.found.sheets, *editor.tables}:
        return
    table = editor.table(tables.UPPER_STOCK)
    rows = [row for upper in uppers for row, _ in editor.found.stock.get(upper, ())]
    moments = {row.at: moment_in(row, "Counted") for row in rows}
    moments |= {row: None for row, values in table.added if values["Upper"] in uppers}
    for row, was in moments.items():
        if was != at and not (was and at and (blank_only or was > at)):
            written = table.cells.get((row, table.column("Counted")))
            if not (isinstance(written, datetime) and at and written > at):
                table.put(row, table.column("Counted"), at, all_merged=True)


def remove_purchases(editor: Editor, gone: Iterable[Bought]) -> None:
    """Clear their rows. One that the planner has added to keeps all but its pairs."""
    for bought in gone:
        table = editor.table(tables.PURCHASES)
        for row, pairs in bought.rows:
            if not table.clear(row.at):
                _set_counts(table, [(row, pairs)], {}, {})


def replace_purchases(editor: Editor, incoming: Sequence[Bought], counting: WeekCount) -> None:
    """Make these the only purchases. One that is listed already keeps its rows."""
    listed = defaultdict(list)
    for bought in editor.found.purchases:
        listed[bought.purchase.name, bought.purchase.upper].append(bought)
    sizes = {size for bought in incoming for size in bought.purchase.pairs}
    for bought in incoming:
        purchase, table = bought.purchase, editor.table(tables.PURCHASES, sizes)
        same = listed[purchase.name, purchase.upper]
        old = min(
            same, key=lambda old: (old.week, old.day) != (bought.week, bought.day), default=None
        )
        week = bought.day or table.week("Week", bought.week, counting)
        if isinstance(week, date) and not bought.day:
            week = counting.label(bought.week)  # its first day would be a day of arrival
        values = {"Purchase": order_cell(purchase.name), "Upper": purchase.upper, "Week": week}
        if old:
            same.remove(old)
            for row, _ in old.rows if (old.week, old.day) != (bought.week, bought.day) else ():
                table.put(row.at, row.place("Week")[1], week)
        values["Supplier"] = purchase.supplier or None
        _set_counts(table, old.rows if old else (), purchase.pairs, values)
    remove_purchases(editor, (bought for left in listed.values() for bought in left))


def _set_counts(
    table: TableEditor, rows: Sequence[Counted], wanted: BySize, new_row: Mapping[str, Value]
) -> None:
    """Change as few cells as will make `rows` add up to `wanted`, from the first row down."""
    change = Counter(wanted)
    for _, counts in rows:
        change.subtract(counts)
    for size in (size for size in change if not wanted.get(size) and change[size] > 0):
        change[size] = 0  # a count below 0 stays for the planner to see
    is_long = table.sheet.header.is_long
    for row, counts in rows:
        before = row.typed_pairs()  # with those that are reserved, or marked as received
        after = dict(before)
        for size in [row.size(tables.SIZE.name) or 0] if is_long else list(change):
            held = max(0, counts.get(size, 0))
            if step := max(change[size], -held):
                after[size] = before.get(size, 0) + step
                change[size] -= step
                if is_long:
                    table.put(row.at, count_column(row, size), after[size])
        if not is_long and after != before:
            table.change_pairs(row.at, before, after)
    if +change:
        table.append(new_row, +change)
