"""Format 2 kept whole results as JSON, under the names that their classes and fields then had."""

import json
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import accumulate
from typing import Any

from msgspec.structs import replace as changed

from amf_xl.domain.calendar import day_ended
from amf_xl.domain.demand import by_key
from amf_xl.domain.orders import Batch, Inputs, OrderRow
from amf_xl.domain.record import (
    Floor,
    FloorChange,
    FloorRun,
    KeyedRow,
    PlanLot,
    PlanRecord,
    PlanRow,
    Record,
    StockCount,
)
from amf_xl.evaluation.floor import tallies
from amf_xl.evaluation.lateness import due_day, is_late
from amf_xl.evaluation.stock import EVERY, typed_entries
from amf_xl.language import tr
from amf_xl.sheets.grid import Grid, address
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.reading.read import Reading
from amf_xl.sheets.inputs.reading.times import moment_in
from amf_xl.sheets.inputs.writing.editing import Editor
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Kind, Level, Problem
from amf_xl.sheets.stamp import Stamp
from amf_xl.sheets.store.hand_edits import Checksums
from amf_xl.sheets.store.result_store import Store, unpacked

Old = dict[str, Any]  # a record by its fields, of which those at their default are absent
Entries = dict[str, tuple[str, Old]]  # by class: a fingerprint and a record

_RENAMED = {"A Reclamar": "To Chase"}
_MOMENTS: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}
_ROW = ("order", "ref", "pairs", "due", "latest", "due_date", "customer", "firm")


def entries(grid: Grid) -> Entries:
    """Return what the store holds. Raises ValueError if it is damaged."""
    try:
        return {
            name: (mark, _plain(old)) for name, (mark, old) in json.loads(unpacked(grid)).items()
        }
    except (AttributeError, TypeError) as error:
        raise ValueError("This is no store.") from error


def restamped(stamps: dict[str, Stamp]) -> dict[str, Stamp]:
    return {tab: replace(s, result=_RENAMED.get(s.result, s.result)) for tab, s in stamps.items()}


def downtime_edits(old: Entries, reading: Reading, notes: list[Problem]) -> Update:
    """Return the edits that fill in a mould's blank To, which then meant that day only."""
    factories = (result["inputs"]["factory"] for _, result in old.values() if "inputs" in result)
    known = {it["period"][0] for f in factories for it in f.get("downtime", ()) if "mould" in it}
    sheet, editor = reading.found.sheets.get(tables.DOWNTIME.name), Editor(reading.found)
    for row in sheet.rows if sheet else ():
        if (
            row.cell("To") is None
            and row.text("Family")
            and (day := moment_in(row, "From")) in known
        ):
            table = editor.table(tables.DOWNTIME)
            table.put(row.at, column := table.column("To"), day and day.date())
            text = tr(
                "To was filled in, since a mould with no To is now away until further notice."
            )
            mend = tr("Clear it if the mould has not come back.")
            place = row.sheet.grid.name, address(row.at, column)
            notes.append(Problem(*place, text, mend, Level.NOTE, Kind.READ_AS))
    return Update() if editor.problems else editor.update()


def store(old: Entries, inputs: Inputs) -> Store:
    record = Record()
    if "PlannedWeeks" in old:
        lines = _lines(old["PlannedWeeks"][1], inputs)
        record = Record(plan=_plan(*old["PlannedWeeks"]), lines=lines)
    if "SequencedWeek" in old:
        floor = _floor(*old["SequencedWeek"])
        record = changed(record, floor=floor)
        if floor.week == inputs.factory.settings.first_week:
            record = _running(record, floor, old, inputs)
    checksums = {
        name.removeprefix("Checksums"): Checksums(
            sums["headers"], sums["rows"], sums["columns"], tuple(sorted(sums["texts"]))
        )
        for name, (_, sums) in old.items()
        if name.startswith("Checksums")
    }
    return Store(record, checksums)


def _plain(item: Any) -> Any:
    if not isinstance(item, list):
        return item
    name, *parts = item
    if name in _MOMENTS:
        return _MOMENTS[name].fromisoformat(*parts)
    if name == "dict":
        return {_plain(key): _plain(held) for key, held in parts}
    if len(parts) == 1 and isinstance(parts[0], dict):
        return {field: _plain(held) for field, held in parts[0].items()}
    return tuple(map(_plain, parts))


def _orders(inputs: Old) -> list[OrderRow]:
    return [OrderRow(**{f: row[f] for f in _ROW if f in row}) for row in inputs.get("orders", ())]


def _produced(inputs: Old) -> tuple[Batch, ...]:
    return tuple(
        Batch(b["week"], b["order"], b["ref"], b["pairs"]) for b in inputs.get("produced", ())
    )


def _plan(fingerprint: str, planned: Old) -> PlanRecord:
    plan, settings = planned["plan"], planned["inputs"]["factory"]["settings"]
    orders, produced = _orders(planned["inputs"]), _produced(planned["inputs"])
    lots: defaultdict[tuple[int, str, str], Counter[int]] = defaultdict(Counter)
    last_week, rows = {}, []
    for lot in sorted(plan["lots"], key=lambda lot: (lot["week"], lot["row"], lot["size"])):
        row, last_week[lot["row"]] = orders[lot["row"]], lot["week"]
        lots[lot["week"], row.order, row.ref][lot["size"]] += lot["pairs"]
    made_in = {(b.order, b.ref): b.week for b in sorted(produced, key=lambda batch: batch.week)}
    for index, row in enumerate(orders):
        week, ends = last_week.get(index), plan["finishes"].get(index)
        day = day_ended(ends) if ends and row.last_day else None
        late, made = week is not None and is_late(row, week, day), made_in.get((row.order, row.ref))
        finish = (made, None, False, made is not None) if week is None else (week, day, late, False)
        if row.due is not None:
            rows.append(
                PlanRow(row.order, row.ref, row.customer, dict(row.pairs), row.due, *finish)
            )
    return PlanRecord(
        fingerprint,
        tuple(PlanLot(*key, dict(pairs)) for key, pairs in lots.items()),
        tuple(rows),
        tallies(by_key(produced)),
        {week["week"]: week["hours"] for week in plan["weeks"]},
        sum(plan["costs"].values()),
        1.0,
        settings.get("time_limit", 60),
        settings.get("hour_worth"),
        plan["cut_short"],
    )


def _lines(planned: Old, inputs: Inputs) -> tuple[KeyedRow, ...]:
    """Return the order lines. One of a week since closed is taken to have ended as planned."""
    calendar, lines = inputs.factory.calendar, []
    closed = calendar.first_day(inputs.factory.settings.first_week) + timedelta(days=1)
    for index, row in enumerate(_orders(planned["inputs"])):
        if due := due_day(row, calendar):
            ends = planned["plan"]["finishes"].get(index)
            day = day_ended(ends) if ends and day_ended(ends) < closed else None
            terms = row.order, row.ref, row.customer, row.firm, sum(row.pairs.values())
            lines.append(KeyedRow(index + 1, *terms, due, due, day, False, True))
    return tuple(lines)


def _floor(fingerprint: str, week: Old) -> Floor:
    factory, sequence = week["inputs"]["factory"], week["result"]["sequence"]
    settings, first = factory["settings"], factory["settings"].get("first_week", 1)
    stops = {stop["after_lap"]: stop["seconds"] for stop in sequence["stops"]}
    laps = (stops.get(before, 0) + lap for before, lap in enumerate(sequence["lap_seconds"]))
    run = ("position", "first_lap", "last_lap", "order", "ref", "size", "mould")
    cart, at = week.get("progress", (None, None))
    return Floor(
        fingerprint=fingerprint,
        week=first,
        first_day=settings.get("first_week_starts") or factory["assumed_start"],
        starts=settings.get("now"),
        revision=1 + ("progress" in week),
        from_plan=week["source"] == ("PLAN",),
        efficiency=1.0,
        laps_per_cart=settings.get("laps_per_cart", 10),
        runs=tuple(FloorRun(*(it[field] for field in run)) for it in sequence["runs"]),
        changes=tuple(
            FloorChange(it["after_lap"], it["position"], it["mould"]) for it in sequence["changes"]
        ),
        rated=tuple(accumulate(laps)),
        produced=tallies(by_key(b for b in _produced(week["inputs"]) if b.week == first)),
        marked=(),
        follows=None if cart is None else (cart, at),
    )


def _running(record: Record, floor: Floor, old: Entries, inputs: Inputs) -> Record:
    """Return the record with the stock and Produced as they stood when the week was sequenced."""
    then = old["SequencedWeek"][1]["inputs"]
    begins = datetime.combine(floor.first_day, time())
    stock = {
        (u, size): n for u, by in then.get("upper_stock", {}).items() for size, n in by.items()
    }
    counts = tuple(
        StockCount(upper, size, pairs, None, pairs, floor.starts or begins, begins)
        for (upper, size), pairs in (stock | {EVERY: 0}).items()
    )
    earlier = tuple(batch for batch in inputs.produced if batch.week != floor.week)
    own = tuple(batch for batch in _produced(then) if batch.week == floor.week)
    if "ImportReport" in old:
        # An import put deliveries into the week before, though they may be of this sequence.
        before = by_key(b for b in _produced(then) if b.week == floor.week - 1)
        since = by_key(b for b in earlier if b.week == floor.week - 1) - before
        produced = by_key(own)
        produced.subtract(since)
        floor = changed(floor, produced=tallies(produced))
    ledger = typed_entries(replace(inputs, produced=earlier + own, rejects=()), ())
    return changed(record, floor=floor, counts=counts, ledger=tuple(ledger))
