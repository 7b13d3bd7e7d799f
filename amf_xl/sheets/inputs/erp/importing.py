"""Orders, stock and purchases from the ERP's CSV files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from amf_xl.language import tr
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.erp.csv_file import csv_header, open_csv
from amf_xl.sheets.inputs.erp.merge import Merge, OrderChange
from amf_xl.sheets.inputs.erp.pool_import import merge_purchases, merge_stock, upper_codes
from amf_xl.sheets.inputs.forms.header_words import OF_PURCHASES, OF_STOCK
from amf_xl.sheets.inputs.forms.names import Names, fold
from amf_xl.sheets.inputs.reading.blanks import Blank
from amf_xl.sheets.inputs.reading.locate import says_expected
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.orders import OrderReader
from amf_xl.sheets.inputs.reading.read import Found, read_inputs
from amf_xl.sheets.inputs.reading.rows import Sheet
from amf_xl.sheets.inputs.reading.supply import check_arrivals
from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.inputs.writing.editing import Editor, applied
from amf_xl.sheets.inputs.writing.to_fill import add_blanks
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Kind, Level, Problem, faults_among

_NEEDED = (tables.ARTICLES, tables.SETTINGS, tables.MEANINGS)


@dataclass(frozen=True)
class Imported:
    """What importing files does to the book. With a fault among the problems, that is nothing."""

    update: Update
    grids: Sequence[Grid]  # as they are after the merge
    changes: tuple[OrderChange, ...]
    problems: tuple[Problem, ...]
    tables: tuple[str, ...]  # those that the files hold
    replaced: tuple[str, ...] = ()  # those of them that had rows


def import_csv(grids: Sequence[Grid], path: Path, table: InputTable | None = None) -> Imported:
    """Merge orders into Lot-Sizing, or replace Upper Stock or Purchases. Raises `BookError`.

    With no `table`, the file itself says which of the three it holds.
    """
    found, log = read_inputs(grids, "nothing").found, Log()
    editor, table = Editor(found), table or _table_in(path, found)
    sheet = open_csv(path, table, found.meanings, log)
    needed = {"", table.name, *(it.name for it in _NEEDED)}
    if sheet and sheet.delivered and table is tables.LOT_SIZING:
        needed.add(tables.PRODUCED.name)
    # Rows can be matched only against sheets that are understood in full.
    in_the_way = faults_among(found.log.problems(found.log.broken - needed))
    editor.problems += [it for it in in_the_way if not _can_wait(it, found)]
    changes: list[OrderChange] = []
    if sheet and sheet.rows:
        sheet.weeks = found.given.weeks
        check_arrivals(sheet)
        merge = {tables.UPPER_STOCK: merge_stock, tables.PURCHASES: merge_purchases}
        changes = merge.get(table, _merge_orders)(editor, sheet)
    elif sheet and not log.broken:
        text, mend = tr("The file has no rows, so nothing is changed."), tr("Check the export.")
        sheet.say(sheet.header.row, 1, text, mend, Level.WARNING, Kind.MISSING)
    problems = (*editor.problems, *log.problems())
    if faults_among(problems):
        return Imported(Update(), grids, (), problems, (table.name,))
    update = editor.update()
    names = (table.name,), (table.name,) if sheet and sheet.rows else ()
    return Imported(update, applied(grids, update), tuple(changes), problems, *names)


def _can_wait(fault: Problem, found: Found) -> bool:
    """Return whether the fault is only an article still to be filled in, whose ref is known."""
    articles = found.sheets.get(tables.ARTICLES.name)
    return bool(articles and fault.sheet == articles.grid.name and fault.kind is Kind.MISSING)


def _table_in(path: Path, found: Found) -> InputTable:
    """Return the file's table: orders, unless its codes, headers or name say it counts uppers."""
    header, _ = csv_header(path, tables.PURCHASES, found.meanings)
    if not header or "Upper" not in header.named:
        return tables.LOT_SIZING
    orders, _ = csv_header(path, tables.LOT_SIZING, found.meanings)
    name = fold(path.stem)
    is_stock = bool(OF_STOCK.search(name))
    headed = {
        column.name
        for column in tables.PURCHASES.named
        for at in header.named.get(column.name, ())
        if column.name == "Supplier" or header.rank(at, column) in (0, 1)
    }
    says_purchases = "Purchase" in headed or bool(OF_PURCHASES.search(name))
    has_uppers = any(map(upper_codes(found).matches, header.names_under("Upper")))
    if orders and any(map(found.refs.matches, orders.names_under("Items"))):
        # An upper may have its article's code.
        is_bare = not {"Orders", "Weeks"} & orders.named.keys()
        is_bought = says_purchases or ("Supplier" in headed and "Customer" not in orders.named)
        is_pool = has_uppers and (is_bare or is_bought)
    else:
        is_pool = has_uppers or says_purchases or is_stock or "Upper" in headed
    if not is_pool:
        return tables.LOT_SIZING
    is_dated = "Week" in header.named or header.unknown_dates
    # Dated rows may be purchases, and must not pass for the whole stock.
    if says_purchases or (is_dated and not is_stock):
        return tables.PURCHASES
    return tables.UPPER_STOCK


def _merge_orders(editor: Editor, sheet: Sheet) -> list[OrderChange]:
    new_refs = _new_refs(editor.found, sheet)
    lines = OrderReader(Names([*editor.found.refs, *new_refs])).lot_sizing(sheet)
    if says_expected(Path(sheet.grid.name).stem):
        lines = [line._replace(order=replace(line.order, firm=False)) for line in lines]
    if not sheet.weeks or editor.problems or sheet.log.broken:
        return []
    add_blanks(editor, (Blank(tables.ARTICLES, (("Ref", ref),)) for ref in new_refs))
    return Merge(editor, sheet.weeks, lines).run()


def _new_refs(found: Found, sheet: Sheet) -> Names:
    """Return the file's refs that are to be listed on Articles.

    An order that is there already may only be spelling its ref anew, and would be made twice.
    """
    new, held, in_file = Names(), defaultdict(set), defaultdict(set)
    for line in found.lines:
        held[line.order.order].add(line.order.ref)
    orders = Names(held)
    rows = [(row, row.order("Orders"), row.text("Items")) for row in sheet.rows]
    for _, order, ref in rows:
        in_file[orders.find(order or "")].update(found.refs.matches(ref or ""))
    for row, order, ref in rows:
        known = orders.find(order or "")
        is_respelt = known and held[known] - in_file[known]
        if ref and not (found.refs.matches(ref) or is_respelt or row.at in sheet.excused):
            new.add(ref)
    return new
