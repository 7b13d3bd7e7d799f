"""From the planner's sheets to the domain, with every fault at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from amf_xl.domain.factory import Article
from amf_xl.domain.orders import Batch, BySize, Inputs
from amf_xl.language import tr
from amf_xl.sheets.grid import Grid, address
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.names import ColourNames, Names
from amf_xl.sheets.inputs.reading.answers import read_meanings
from amf_xl.sheets.inputs.reading.body import open_sheet
from amf_xl.sheets.inputs.reading.factory import FactoryReader
from amf_xl.sheets.inputs.reading.headers import is_titled
from amf_xl.sheets.inputs.reading.history import read_history, with_learned
from amf_xl.sheets.inputs.reading.locate import locate, locate_meanings, report_absent
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.made import Line, LineKey, still_to_make
from amf_xl.sheets.inputs.reading.meanings import Meanings
from amf_xl.sheets.inputs.reading.orders import OrderReader
from amf_xl.sheets.inputs.reading.rows import Row, Sheet
from amf_xl.sheets.inputs.reading.settings import NEWER, SettingsRead, read_settings
from amf_xl.sheets.inputs.reading.stock import Bought, Counted, StockReader
from amf_xl.sheets.inputs.reading.supply import check_arrivals
from amf_xl.sheets.inputs.reading.times import with_times
from amf_xl.sheets.problems import Kind, Level, Problem
from amf_xl.sheets.stamp import FORMAT_VERSION, find_stamp

Needs = Literal["orders", "picked", "either", "nothing"]

_FOR_PLANNING = {
    table.name for table in (tables.LOT_SIZING, tables.EXPECTED, tables.UPPERS, tables.PRODUCED)
}
POOL = {tables.UPPER_STOCK.name, tables.PURCHASES.name}
_UNNEEDED: Mapping[Needs, set[str]] = {
    "orders": {tables.SCHEDULING.name, tables.FORECAST.name},
    "picked": {*_FOR_PLANNING, *POOL, tables.FORECAST.name},
    "either": set(),
    "nothing": {*_FOR_PLANNING, *POOL, tables.SCHEDULING.name, tables.FORECAST.name},
}


@dataclass(frozen=True)
class Found:
    """Where everything stands, for those who write to the planner's sheets."""

    grids: Sequence[Grid]
    sheets: Mapping[str, Sheet]  # by the table's own name
    log: Log
    given: SettingsRead
    refs: Names
    articles: Mapping[str, Article]
    lines: Sequence[Line]  # of Lot-Sizing, those with no pairs too
    rows_of: Mapping[LineKey, Sequence[Row]]  # several, where each size has a row
    forecast: Mapping[str, tuple[BySize, Row]]
    stock: Mapping[str, Sequence[Counted]]  # by upper
    purchases: Sequence[Bought]  # as in `Inputs.purchases`
    midsoles: Mapping[str, str]  # each colour, as the planner spells it
    produced: Sequence[Batch]
    meanings: Meanings


@dataclass(frozen=True)
class Reading:
    inputs: Inputs | None  # None when there are faults
    problems: tuple[Problem, ...]
    sizes: tuple[int, ...]  # the size columns, in order
    sheets: Mapping[str, str]  # each table that was found, and the sheet that holds it
    numbered: Mapping[str, int]  # the orders that the planner keeps as numbers
    found: Found = field(repr=False, compare=False)
    _rows: Sequence[Row] = field(repr=False, compare=False)
    again: Callable[[Sequence[Grid]], "Reading"] = field(repr=False, compare=False)  # same needs

    def place(self, row_index: int, column_name: str) -> tuple[str, str]:
        """The sheet and cell of `inputs.orders[row_index]`, under a column of Lot-Sizing."""
        return self._rows[row_index].where(column_name)


def read_inputs(
    grids: Sequence[Grid], needs: Needs = "either", *, fills: bool | None = None
) -> Reading:
    """Return the inputs and every problem. A faulty sheet that is not needed is only left out.

    `needs` names the orders that the job works on; `fills`, if given, whether it needs Forecast.
    """
    log, colours = Log(), ColourNames()
    unneeded, forecast_sheet = _UNNEEDED[needs], {tables.FORECAST.name}
    if fills is not None:
        unneeded = unneeded - forecast_sheet if fills else unneeded | forecast_sheet
    own = _planners_sheets(grids, log)
    sheets, meanings = _open_sheets(own, log)
    _check_present(own, sheets, meanings, needs, log)
    given = read_settings(sheets.get(tables.SETTINGS.name), colours)
    for sheet in sheets.values():
        sheet.weeks = given.weeks
        check_arrivals(sheet)
    plant = FactoryReader(sheets, given, colours, log)
    factory = with_times(plant.read(), plant)

    reader = OrderReader(plant.refs if tables.ARTICLES.name in sheets else None)
    lines = reader.lot_sizing(sheets.get(tables.LOT_SIZING.name))
    expected = reader.expected(sheets.get(tables.EXPECTED.name))
    picked = reader.scheduling(sheets.get(tables.SCHEDULING.name))
    uppers = reader.batches(sheets.get(tables.UPPERS.name), picked)
    produced = reader.batches(sheets.get(tables.PRODUCED.name), picked)
    rejects = reader.rejects(sheets.get(tables.REJECTS.name))
    rejects = () if tables.REJECTS.name in log.broken else rejects
    history = read_history(sheets.get(tables.HISTORY.name))
    factory = with_learned(factory, history, rejects)
    forecast = reader.forecast(sheets.get(tables.FORECAST.name))

    plant.check_ordered(factory, reader.used)
    if tables.REJECTS.name in sheets and not _has_our_layout(sheets[tables.REJECTS.name]):
        unneeded = unneeded | {tables.REJECTS.name}  # a list that the planner has long kept

    pool = StockReader(factory.articles)
    stock = pool.stock(sheets.get(tables.UPPER_STOCK.name))
    bought = pool.purchases(sheets.get(tables.PURCHASES.name))
    if not log.broken & {*POOL, tables.ARTICLES.name}:
        pool.check(plant.article_rows, [*lines, *expected], uppers)
    if not plant.uppers:
        unneeded = unneeded | POOL

    can_plan = not log.broken & _FOR_PLANNING
    ordered = [
        line
        for line in still_to_make([*lines, *expected], produced)
        if line.order.pairs and can_plan
    ]
    inputs = Inputs(
        factory,
        tuple(line.order for line in ordered),
        () if tables.SCHEDULING.name in log.broken else tuple(picked),
        () if tables.UPPERS.name in log.broken else uppers,
        () if tables.PRODUCED.name in log.broken else produced,
        {
            ref: pairs
            for ref, (pairs, _) in forecast.items()
            if tables.FORECAST.name not in log.broken
        },
        {} if log.broken & POOL else stock,
        () if log.broken & POOL else tuple(row.purchase for row in bought),
        history,
        rejects,
    )
    return Reading(
        None if log.broken - unneeded else inputs,
        log.problems(unneeded),
        _sizes(sheets, inputs),
        {name: sheet.grid.name for name, sheet in sheets.items()},
        reader.numbered,
        Found(
            grids,
            sheets,
            log,
            given,
            plant.refs,
            factory.articles,
            lines,
            reader.rows_of,
            forecast,
            pool.stock_rows,
            bought,
            plant.midsoles,
            produced,
            meanings,
        ),
        [line.row for line in ordered],
        partial(read_inputs, needs=needs, fills=fills),
    )


def now_warnings(reading: Reading) -> list[Problem]:
    """Return a warning if the first week has pairs on Produced, and yet all its hours."""
    inputs = reading.inputs
    if not inputs or not inputs.produced_this_week or inputs.factory.settings.now:
        return []
    sheet, first = reading.found.sheets[tables.PRODUCED.name], inputs.factory.settings.first_week
    row = next(row for row in sheet.rows if row.week("Week", 0) == first and row.pairs())
    text = tr("Pairs are booked in the first week, but Now is blank, so it keeps all its hours.")
    mend = tr("Set Now on Settings, or book pairs with Update Progress.")
    return [Problem(*row.where("Week"), text, mend, Level.WARNING, Kind.MISSING)]


def _planners_sheets(grids: Sequence[Grid], log: Log) -> list[Grid]:
    own = []
    for grid in grids:
        if not (stamped := find_stamp(grid)):
            own.append(grid)
        elif stamped[0].version > FORMAT_VERSION:
            text = tr("This sheet was written by a newer amf-xl.")
            log.add("", Problem(grid.name, address(*stamped[1]), text, tr(NEWER), kind=Kind.FILE))
    return own


def _open_sheets(own: Sequence[Grid], log: Log) -> tuple[dict[str, Sheet], Meanings]:
    said = locate_meanings(own)
    sheets = {tables.MEANINGS.name: open_sheet(said, log)} if said else {}
    meanings = read_meanings(sheets.get(tables.MEANINGS.name))
    headers = locate([grid for grid in own if not said or grid is not said.grid], meanings, log)
    return {name: open_sheet(header, log) for name, header in headers.items()} | sheets, meanings


def _has_our_layout(sheet: Sheet) -> bool:
    """Return whether a sheet has just the columns that we lay out."""
    header = sheet.header
    titles = ((header.cells[header.named[it.name][0]], it) for it in header.filled)
    return not header.unread and all(is_titled(str(cell), column) for cell, column in titles)


def _check_present(
    own: Sequence[Grid], sheets: Mapping[str, Sheet], meanings: Meanings, needs: Needs, log: Log
) -> None:
    wanted = [tables.ARTICLES, tables.MOULDS]
    could_pick = tables.SCHEDULING.name in {*sheets, *log.broken}
    if needs == "picked":
        wanted.insert(0, tables.SCHEDULING)
    elif needs == "orders" or (needs == "either" and not could_pick):
        wanted.insert(0, tables.LOT_SIZING)
    for table in wanted:
        if table.name not in {*sheets, *log.broken}:
            report_absent(table, [grid for grid in own if grid.name not in sheets], meanings, log)


def _sizes(sheets: Mapping[str, Sheet], inputs: Inputs) -> tuple[int, ...]:
    """Return the size columns: those of Scheduling first, so that Plan can be pasted there."""
    used = {size for row in (*inputs.orders, *inputs.picked) for size in row.pairs}
    headed = [
        list(sheets[table.name].header.sizes)
        for table in (tables.SCHEDULING, tables.LOT_SIZING, tables.EXPECTED)
        if table.name in sheets
    ]
    first = next(filter(None, headed), [])
    return (*first, *sorted(used.union(*headed) - set(first)))
