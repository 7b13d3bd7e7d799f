"""Finding the sheet of each table: by its name or, failing that, by its headers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from amf_xl.language import tr
from amf_xl.sheets.grid import Grid, address
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.cells import is_blank
from amf_xl.sheets.inputs.forms.header_words import OF_OTHER_LISTS, OF_PURCHASES, OF_STOCK
from amf_xl.sheets.inputs.forms.names import Names, fold, some, spellings, words
from amf_xl.sheets.inputs.forms.state_words import EXPECTED, phrase
from amf_xl.sheets.inputs.reading.headers import (
    PLAIN,
    VAGUE,
    Header,
    filled_rows,
    find_header,
    is_titled,
    rank_of,
)
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.meanings import Meanings
from amf_xl.sheets.inputs.reading.options import option_named
from amf_xl.sheets.inputs.reading.unread import report_missing
from amf_xl.sheets.inputs.tables import TABLES
from amf_xl.sheets.inputs.tables.columns import MODEL
from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.problems import Kind, Level, Problem, faults_among

_DEPTH_IF_NAMED, _DEPTH = 1000, 40  # the filled rows among which a header is looked for
_NAMES = spellings({table.name: ",".join([table.also, *table.titles]) for table in TABLES})
# Where a sheet's headers suit several tables, the one that asks for most comes first.
_BY_HEADERS = (
    *(tables.LOT_SIZING, tables.SCHEDULING, tables.ARTICLES, tables.MOUNTED, tables.FITS),
    *(tables.MOULDS, tables.FORECAST, tables.COLOURS),
    *(tables.HISTORY, tables.CALENDAR, tables.SETTINGS),
)
_VAGUE = {fold("Produção"), fold("Programação")}  # these may well be plans of the planner's own
_BESIDE_A_NAME = words("pairs pares arrivals chegada chegadas deliveries entrega entregas")
_OF_RESULTS = frozenset(
    ["After Lap", "First Lap", "Finish Week", "Why", "Order By", "Needed In Week"]
)
_ALWAYS_THERE = (tables.LOT_SIZING, tables.ARTICLES, tables.MOULDS)
_OF_EXPECTED = re.compile(rf"((sales|vendas) )?{EXPECTED.pattern}( (sales|vendas))?")

Near = tuple[Grid, Header | None]  # a sheet that is named for a table, but lacks columns


def locate_meanings(grids: Sequence[Grid]) -> Header | None:
    """Return the header of Meanings, which is needed to find the others."""
    named = (grid for grid in grids if _named_for(grid) is tables.MEANINGS)
    headers = (find_header(grid, tables.MEANINGS, _DEPTH) for grid in named)
    return next((header for header in headers if header and not header.missing), None)


def locate(grids: Sequence[Grid], meanings: Meanings, log: Log) -> dict[str, Header]:
    """Return the header of each table that is among the planner's sheets, by the table's name."""
    named: defaultdict[InputTable, list[Header]] = defaultdict(list)
    alike: defaultdict[InputTable, list[Header]] = defaultdict(list)
    near: defaultdict[InputTable, list[Near]] = defaultdict(list)
    empty = set()
    unnamed = []
    for grid in grids:
        table = _named_for(grid)
        if _is_empty(grid):
            if table and is_titled(grid.name, table) and table not in _ALWAYS_THERE:
                empty.add(table)
            continue
        header = _of_expected_orders(grid, meanings) or _header(grid, table, meanings)
        if header and not header.missing:
            named[header.table].append(header)
        elif header and header.table is tables.EXPECTED:
            near[header.table].append((grid, header))
        elif table in tables.NEWCOMERS and not (header and _is_nearly_history(header)):
            _report_namesake(grid, table, log)
        elif table and _has_english_name(grid, table):
            near[table].append((grid, header))
        else:
            # Encomendas may well hold picked orders; Produzido holds nothing but Produced.
            is_meant = table and table is not tables.LOT_SIZING and is_titled(grid.name, table)
            unnamed.append((grid, table, header, None if is_meant else _by_headers(grid, meanings)))

    articles = named[tables.ARTICLES] or [
        found for *_, found in unnamed if found and found.table is tables.ARTICLES
    ]
    refs = Names(name for header in articles for name in header.names_under("Ref"))
    codes = (cell for header in articles for cell in header.names_under("Upper"))
    uppers = Names(code for cell in codes for code in cell.split(";") if code.strip())
    for grid, table, header, found in unnamed:
        pooled = _of_the_pool(grid, uppers, refs, meanings)
        if pooled and pooled.missing:
            near[pooled.table].append((grid, pooled))
        elif pooled:
            is_named = OF_OTHER_LISTS.search(fold(grid.name)) or _has_days_of_arrival(pooled)
            (named if is_named else alike)[pooled.table].append(pooled)
        elif found:
            alike[found.table].append(found)
        elif table:
            near[table].append((grid, header))
    headers = {}
    for table in (table for table in (*TABLES, tables.EXPECTED) if table not in empty):
        ours = [header for header in alike[table] if not _is_another_list(header, refs)]
        if ours or named[table] or table not in _ALWAYS_THERE:
            alike[table] = ours
        if chosen := _choose(table, named[table], alike[table], near[table], log):
            headers[table.name] = chosen
    return headers


def says_expected(name: str) -> bool:
    """Return whether a tab or a file is named for forecasts, as Previsões or Expected Orders is."""
    return bool(_OF_EXPECTED.fullmatch(phrase(name)))


def _named_for(grid: Grid) -> InputTable | None:
    return next((table for table in TABLES if table.name == _NAMES.get(fold(grid.name))), None)


def _of_expected_orders(grid: Grid, meanings: Meanings) -> Header | None:
    """Return the header of a forecast with order numbers and dates; None for any other sheet."""
    if says_expected(grid.name):
        header = find_header(grid, tables.EXPECTED, _DEPTH, meanings)
        is_dated = header and (
            "Weeks" in header.named or any(map(header.holds_dates, header.unread))
        )
        if header and is_dated and "Orders" in header.named:
            return header
    return None


def _is_nearly_history(header: Header) -> bool:
    return len(header.missing) == 1 and "Rated Hours" in header.named


def _report_namesake(grid: Grid, table: InputTable, log: Log) -> None:
    text = tr("This sheet has no header row of {table}, and is not read.", table=table.title)
    mend = tr("If it is that table, head its columns {names}.", names=table.needed_titles)
    log.add(table.name, Problem(grid.name, "A1", text, mend, Level.NOTE, Kind.NOT_READ))


def report_absent(table: InputTable, grids: Sequence[Grid], meanings: Meanings, log: Log) -> None:
    """Report a missing table, and the one of `grids` that lacks only one of its columns."""
    mend = tr("Add it, with the columns {columns}.", columns=table.needed_titles)
    for grid in grids:
        header = find_header(grid, table, _DEPTH, meanings)
        if header and len(header.missing) == 1 and len(header.named) > 1 and not _is_result(header):
            (name,) = header.missing
            title = tr("sizes") if name == "sizes" else table.column(name).title
            said = {"mend": mend, "sheet": grid.name, "name": title}
            mend = tr("{mend} If it is the sheet {sheet}, that lacks only {name}.", **said)
            break
    text = tr("There is no {table} table.", table=table.title)
    log.add(table.name, Problem(table.title, "", text, mend, kind=Kind.MISSING))


def _has_english_name(grid: Grid, table: InputTable) -> bool:
    """Only that name is sure to mean the table: a factory has its own Compras or Turnos."""
    return fold(grid.name) == fold(table.name)


def _of_the_pool(grid: Grid, uppers: Names, refs: Names, meanings: Meanings) -> Header | None:
    """Return the header of Upper Stock or Purchases, if the sheet lists uppers of Articles.

    Purchases have numbers and dates, so they never pass for stock, though a column be unknown.
    """
    name = fold(grid.name)
    is_stock, is_bought = OF_STOCK.search(name), OF_PURCHASES.search(name)
    if not uppers or (OF_OTHER_LISTS.search(name) and not (is_stock or is_bought)):
        return None
    header = None if is_stock else find_header(grid, tables.PURCHASES, _DEPTH, meanings)
    if not (is_bought and header) and not (header and _has_numbers_and_dates(header)):
        header = find_header(grid, tables.UPPER_STOCK, _DEPTH, meanings)
        header = None if header and header.missing else header
    if not header or _is_result(header) or "sizes" in header.missing:
        return None
    listed = header.names_under("Upper")
    return header if any(uppers.matches(it) and not refs.matches(it) for it in listed) else None


def _has_days_of_arrival(header: Header) -> bool:
    """Return whether a header says arrival: a bare Date could be of what was used or received."""
    columns = header.named.get("Week", ())
    return any(header.rank(at, header.table.column("Week")) not in (PLAIN, VAGUE) for at in columns)


def _has_numbers_and_dates(header: Header) -> bool:
    is_dated = "Week" in header.named or bool(header.unknown_dates)
    return is_dated and not header.named.keys().isdisjoint(("Purchase", "Supplier"))


def _is_another_list(header: Header, refs: Names) -> bool:
    """Return whether a sheet with a table's headers lists stock, shipments or other goods."""
    listed = header.names_under("Ref", "Items")
    is_foreign = bool(refs and listed) and not any(map(refs.matches, listed))
    return is_foreign or bool(listed and OF_OTHER_LISTS.search(fold(header.grid.name)))


def _is_empty(grid: Grid) -> bool:
    return all(is_blank(cell) for row in filled_rows(grid) for cell in grid.rows[row - 1])


def _header(grid: Grid, table: InputTable | None, meanings: Meanings) -> Header | None:
    header = find_header(grid, table, _DEPTH_IF_NAMED, meanings) if table else None
    if table is not tables.SETTINGS or (header and not header.missing):
        return header
    # Settings explain themselves, so they are often kept with no header.
    for row in islice(filled_rows(grid), _DEPTH):
        for at, cell in enumerate(grid.rows[row - 1], 1):
            if option_named(cell) and not header:
                return Header(table, grid, 0, {}, {"Setting": (at,), "Value": (at + 1,)})
    return header


def _by_headers(grid: Grid, meanings: Meanings) -> Header | None:
    for table in (*_tables_hinted_at(grid), *_BY_HEADERS):
        header = find_header(grid, table, _DEPTH, meanings)
        if header and not header.missing and not _needs_its_name(header):
            return None if _is_result(header) else header
    return None


def _needs_its_name(header: Header) -> bool:
    """Return whether a list of models, or with no counts, lacks the tab's name to be Moulds."""
    if header.table is not tables.MOULDS or re.search("mould|molde", fold(header.grid.name)):
        return False
    is_of_models = rank_of(header.cells[header.named["Family"][0]], MODEL) is not None
    return is_of_models or (header.is_long and tables.QUANTITY.name not in header.named)


def _is_result(header: Header) -> bool:
    """Return whether this heads a result with no stamp: pasted, or spilt by a function."""
    names = tuple(header.cells.values())
    if names[:4] == ("Week", "Pairs", "Order", "Ref") or not _OF_RESULTS.isdisjoint(names):
        return True
    is_spilt = (header.row, min(header.cells)) in header.grid.formulas
    return is_spilt and names[:3] == ("Family", "Size", "Copies")


def _tables_hinted_at(grid: Grid) -> list[InputTable]:
    """Return the tables that a word on the sheet points to, of those headed like Lot-Sizing."""
    top = [cell for row in islice(filled_rows(grid), 5) for cell in grid.rows[row - 1]]
    in_name = [w for w in words(grid.name) if not w.isdecimal() and w not in _BESIDE_A_NAME]
    said = {"".join(in_name), *(fold(cell) for cell in top[:1] if isinstance(cell, str))} - _VAGUE
    return [
        table
        for table in (tables.UPPERS, tables.PRODUCED, tables.SCHEDULING)
        if table.name in map(_NAMES.get, said)
        or any(rank_of(cell, c) == 1 for c in table.columns if c.name == "Week" for cell in top)
    ]


def _choose(
    table: InputTable,
    named: list[Header],
    alike: list[Header],
    near: list[Near],
    log: Log,
) -> Header | None:
    name = table.title
    best = [header for header in named if _has_english_name(header.grid, table)]
    meant = [(grid, header) for grid, header in near if _has_english_name(grid, table)]
    if not best and not meant:
        best = [header for header in named if is_titled(header.grid.name, table)] or named or alike
    if not best:
        for grid, header in meant or near:
            _report_no_table(table, grid, header, log)
        return _readable_part(meant[0][1]) if meant else None
    first = best[0]
    if len(best) > 1:
        sheets = some(header.grid.name for header in best)
        text = tr("The sheets {sheets} could each be {table}.", sheets=sheets, table=name)
        mend = tr("Name the right one {table}.", table=name)
        if table is tables.LOT_SIZING:
            mend = tr("{mend} Uppers and Produced need their own names too.", mend=mend)
        # A planner's own lists must not stop a job that can do without the table.
        is_fault = bool(named) or table in (*_ALWAYS_THERE, tables.SCHEDULING)
        _say(log, first, text, mend, Level.FAULT if is_fault else Level.WARNING, Kind.UNCLEAR)
        return None
    if not named and table not in _ALWAYS_THERE and len(first.unread) > 1:
        text = tr(
            "This sheet has the columns of {table} among others, and is not read.", table=name
        )
        mend = tr("If it is {table}, name it so.", table=name)
        _say(log, first, text, mend, Level.WARNING, Kind.NOT_READ)
        return None
    for other in (*named, *alike):
        if other is not first:
            said = {"table": name, "sheet": first.grid.name}
            text = tr("This sheet looks like {table} too, and is not read: {sheet} is.", **said)
            _say(log, other, text, _mend_for_twin(other), Level.WARNING, Kind.NOT_READ)
    if not is_titled(first.grid.name, table):
        text = tr("This sheet is read as {table}.", table=name)
        if (named and fold(first.grid.name) not in _VAGUE) or table in _ALWAYS_THERE:
            _say(log, first, text, "", Level.NOTE, Kind.READ_AS)
        else:
            mend = tr("If it is something else, add an empty sheet named {table}.", table=name)
            _say(log, first, text, mend, Level.WARNING, Kind.READ_AS)
    return first


def _readable_part(header: Header | None) -> Header | None:
    """Return a header that lacks a column if its rows can be read, to tell all faults at once."""
    if header and header.filled and (header.sizes or header.table is tables.ARTICLES):
        return header if header.sizes or "Ref" in header.named else None
    return None


def _mend_for_twin(header: Header) -> str:
    """Return the mend for a second sheet of a table: only its name, as it may be right as is."""
    likely = {
        tables.LOT_SIZING: [tables.EXPECTED, tables.UPPERS, tables.PRODUCED],
        tables.UPPER_STOCK: [tables.PURCHASES],
    }
    mend = tr("To have it read instead, give it the name {table}.", table=header.table.title)
    if others := [table.title for table in likely.get(header.table, ())]:
        return tr("If it is {tables:or}, name it so. {mend}", tables=others, mend=mend)
    return mend


def _report_no_table(table: InputTable, grid: Grid, header: Header | None, log: Log) -> None:
    """Report a sheet that is named for a table but is none; for a looser name, only warn."""
    is_meant = _has_english_name(grid, table) or (header is not None and len(header.missing) == 1)
    if header and is_meant:
        report_missing(header)
        for fault in faults_among(header.problems):
            log.add(table.name, fault)
        return
    text = tr("This sheet has no header row of {table}, and is not read.", table=table.title)
    mend = tr(
        "Head its columns {names}. If it is something else, rename it.", names=table.needed_titles
    )
    level = Level.FAULT if is_meant else Level.WARNING
    log.add(table.name, Problem(grid.name, "A1", text, mend, level, Kind.NOT_READ))


def _say(log: Log, header: Header, text: str, mend: str, level: Level, kind: Kind) -> None:
    cell = address(max(1, header.row), min(header.cells, default=1))
    log.add(header.table.name, Problem(header.grid.name, cell, text, mend, level, kind))
