"""The domain as plain input sheets, each with its header in row 1."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields, replace
from datetime import date, time
from enum import StrEnum
from typing import Any

from amf_xl.domain.calendar import Downtime, Period, day_ended
from amf_xl.domain.factory import Article, Factory
from amf_xl.domain.history import Worked
from amf_xl.domain.orders import Batch, Inputs, OrderRow, Purchase
from amf_xl.domain.settings import Settings
from amf_xl.language import english, tr
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.moments import WEEKDAYS
from amf_xl.sheets.inputs.reading.options import LANGUAGE
from amf_xl.sheets.inputs.reading.settings import language_name
from amf_xl.sheets.inputs.tables.declare import InputTable

_ONLY_IF_USED = (
    "Firm",
    "Upper",
    "Run First",
    "Close Short",
    "Wanted By",
    "Keep",
    "Position",
    "Counted",
)


def grids_of(inputs: Inputs) -> list[Grid]:
    """Return a sheet for each table that has rows, and Settings."""
    factory = inputs.factory
    by_family: dict[str, dict[int, int]] = {}
    for mould, copies in factory.copies.items():
        by_family.setdefault(mould.family, {})[mould.size] = copies
    grids = [
        _grid(tables.LOT_SIZING, map(_order, inputs.orders)),
        _grid(tables.SCHEDULING, map(_picked, inputs.picked)),
        _grid(tables.ARTICLES, map(_article, factory.articles.values())),
        _grid(tables.MOULDS, by_family.items()),
        _grid(tables.FITS, map(astuple, factory.fits)),
        _grid(tables.COLOURS, factory.campaigns.items()),
        _grid(tables.MOUNTED, _mounted(factory)),
        _grid(tables.CALENDAR, factory.week_hours.items()),
        _grid(
            tables.SHIFTS, ([english(tr(WEEKDAYS[day])), *rest] for day, *rest in factory.shifts)
        ),
        _grid(tables.DOWNTIME, map(_downtime, factory.downtime)),
        _grid(tables.OVERTIME, map(_period, factory.overtime)),
        _grid(replace(tables.PRODUCED, label=tables.UPPERS.label), map(_batch, inputs.uppers)),
        _grid(tables.UPPER_STOCK, ([upper, None, by] for upper, by in inputs.upper_stock.items())),
        _grid(tables.PURCHASES, map(_purchase, inputs.purchases)),
        _grid(tables.PRODUCED, map(_batch, inputs.produced)),
        _grid(replace(tables.REJECTS, after=()), map(_batch, inputs.rejects)),
        _grid(tables.HISTORY, map(_worked, inputs.history)),
        _grid(tables.FORECAST, inputs.forecast.items()),
    ]
    settings = _grid(tables.SETTINGS, _changed(factory.settings))
    return [*(grid for grid in grids if len(grid.rows) > 1), settings]


def _grid(table: InputTable, rows: Iterable[Sequence[Any]]) -> Grid:
    """A row holds the table's named columns and then, if it has sizes, its pairs by size."""
    listed, names = list(rows), [column.name for column in table.named]
    sizes = sorted({size for row in listed for size in row[-1]}) if table.sizes else []
    kept = [
        at
        for at, name in enumerate(names)
        if name not in _ONLY_IF_USED or any(row[at] for row in listed)
    ]
    body = ([*(row[at] for at in kept), *(row[-1].get(size) for size in sizes)] for row in listed)
    return Grid(table.name, [[*(names[at] for at in kept), *sizes], *body])


def _order(row: OrderRow) -> list[Any]:
    terms = [row.gas_week, row.earliest, row.latest, row.priority, row.plan_week]
    due, firm = row.due_date or row.due, None if row.firm else "no"
    said = [firm, row.customer or None, row.run_first, "yes" if row.close_short else None]
    return [row.order, due, row.ref, *terms, *said, row.wanted_date or row.wanted_week, row.pairs]


def _picked(row: OrderRow) -> list[Any]:
    return [row.order, row.ref, row.priority, row.run_first, row.pairs]


def _mounted(factory: Factory) -> Iterable[list[Any]]:
    for position, mould in factory.mounted.items():
        yield [position, *mould, "yes" if position in factory.kept else None]


def _worked(row: Worked) -> list[Any]:
    *terms, measured = astuple(row)
    return [*terms, None if measured else "no"]


def _article(article: Article) -> list[Any]:
    *terms, uppers = astuple(article)
    return [*terms, "; ".join(uppers) or None]


def _period(period: Period) -> list[date]:
    """A date with no time is its whole day, in To as well."""
    edges = zip(period, (period.starts.date(), day_ended(period.ends)), strict=True)
    return [day if moment.time() == time() else moment for moment, day in edges]


def _downtime(row: Downtime) -> list[Any]:
    away = [*row.mould, row.copies] if row.mould else [None] * 3
    starts, ends = _period(row.period)
    return [starts, None if row.is_open_ended else ends, *away, row.position, row.why or None]


def _purchase(row: Purchase) -> list[Any]:
    return [row.name, row.upper, row.week, row.supplier or None, row.pairs]


def _batch(batch: Batch) -> list[Any]:
    return [batch.week, batch.order, batch.ref, batch.pairs]


def _changed(settings: Settings) -> Iterable[list[Any]]:
    for field in fields(settings):
        if (value := getattr(settings, field.name)) != field.default:
            name = field.name.replace("_", " ").capitalize()
            value = language_name(value) if name == LANGUAGE.name else value
            yield [name, str(value) if isinstance(value, StrEnum) else value]
