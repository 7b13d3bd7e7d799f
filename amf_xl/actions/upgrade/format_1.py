"""Format 1 had no store: its results stand only in their cells."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime

from msgspec.structs import replace as changed

from amf_xl.actions.freshness import Fingerprints
from amf_xl.domain.calendar import coming_monday
from amf_xl.domain.demand import by_key, picked_lots
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import STOCK, Batch, Inputs
from amf_xl.domain.record import Floor, PlanLot, PlanRecord, PlanRow
from amf_xl.domain.sequence import Change, Run
from amf_xl.evaluation.floor import Pairs, floor_of, pairs_of, tallies
from amf_xl.evaluation.replay import replay
from amf_xl.sheets.grid import Area, Grid, address
from amf_xl.sheets.page import Page
from amf_xl.sheets.problems import Problem
from amf_xl.sheets.stamp import FORMAT_VERSION, Stamp, find_stamp
from amf_xl.sheets.store.cells import Edited, ResultRow, plan_batches, rows_under
from amf_xl.sheets.store.hand_edits import Checksums, checksums
from amf_xl.sheets.store.result_store import Store

# The last header of each sheet that has text under it.
_LAST_HEADERS = {"Amount", "Ref", "Item", "Mould", "Customer", "From", "Finishes", "What Binds"}
_LAST_HEADERS |= {"Value", "Starts", "Ends", "When", "Level", "Lateness", "Finish Date", "Detail"}
_LAST_HEADERS |= {"Late Orders Cured", "Saves Alone", "Buy"}


def upgrade(
    store: Store, stamps: dict[str, Stamp], grids: Sequence[Grid], inputs: Inputs
) -> list[Problem]:
    """Put what the sheets of format 1 say into the store, and give them new stamps, by tab.

    Returns the fault of a sequence whose cells do not agree.
    """
    old = {stamps[g.name].result: g for g in reversed(grids) if g.name in stamps}
    old = {result: grid for result, grid in old.items() if stamps[grid.name].version == 1}
    lots = store.record.plan.lots if store.record.plan else ()
    plan = tuple(Batch(it.week, it.order, it.ref, it.pairs) for it in lots)
    with suppress(KeyError, Edited):
        plan = plan_batches(old["Plan"], _header_row(old["Plan"]))
    # It knew no due days, and not what a blank First week starts stood for.
    orders = tuple(replace(row, due_date=None) for row in inputs.orders)
    then, fresh = Fingerprints(replace(inputs, orders=orders), plan), set()
    if not inputs.factory.settings.first_week_starts:
        dated = old.get("Sequence") or old.get("Weeks")
        start = (dated and _first_day(dated)) or coming_monday(date.today())
        inputs = replace(inputs, factory=replace(inputs.factory, assumed_start=start))
    now = Fingerprints(inputs, plan)
    for result, grid in old.items():
        store.checksums[result] = sums = _checksums(grid)
        stamp = replace(stamps[grid.name], version=FORMAT_VERSION, mark=sums.mark)
        if then.holds(stamp.inputs):
            fresh.add(result)
            stamp = replace(stamp, inputs=now.of(stamp.inputs.partition("_")[0]))
        stamps[grid.name] = stamp
    with suppress(KeyError, Edited):
        planned = _plan(stamps[old["Plan"].name].inputs, plan, old, inputs)
        store.record = changed(store.record, plan=planned)
    if {"Sequence", "Runs", "Changes"} <= old.keys():
        try:
            floor = _floor(old, inputs, plan if "Runs" in fresh else None)
        except Edited as edited:
            return [edited.problem]
        floor = changed(floor, fingerprint=stamps[old["Runs"].name].inputs)
        store.record = changed(store.record, floor=floor)
    return []


def _header_row(grid: Grid) -> int:
    stamped = find_stamp(grid)
    assert stamped
    return stamped[1][0] + 1


def _checksums(grid: Grid) -> Checksums:
    """Return a sheet's checksums, by which all text beside its table is the planner's own."""
    top = _header_row(grid)
    headers = dict(enumerate(grid.rows[top - 1], 1)) if top <= len(grid.rows) else {}
    last = max((column for column, name in headers.items() if name in _LAST_HEADERS), default=1)
    rows = [[c if isinstance(c, str | int | float | date) else None for c in r] for r in grid.rows]
    sums = checksums(Page(grid.name, rows, Area(top, 1, len(rows), last)))
    return changed(sums, texts=())


def _plan(
    fingerprint: str, plan: Sequence[Batch], old: dict[str, Grid], inputs: Inputs
) -> PlanRecord:
    """Return the plan. Order Status has no sizes, so a row as large as it was takes today's."""
    sizes = {(r.order, r.ref, sum(r.pairs.values())): dict(r.pairs) for r in inputs.orders}
    rows, headers = [], ("Order", "Ref", "Pairs", "Due Week", "Finish Week", "Weeks Late", "Status")
    for row in rows_under(old["Order Status"], *headers):
        name, done = (row.text("Order"), row.text("Ref")), row.text("Status") == "Done"
        pairs = sizes.get((*name, row.whole("Pairs")), {0: row.whole("Pairs")})
        week, late = row.whole("Finish Week") or None, bool(row.whole("Weeks Late")) and not done
        rows.append(PlanRow(*name, "", pairs, row.whole("Due Week"), week, None, late, done))
    hours = {r.whole("Week"): r.cell("Hours") for r in rows_under(old["Weeks"], "Week", "Hours")}
    settings = inputs.factory.settings
    return PlanRecord(
        fingerprint,
        tuple(PlanLot(it.week, it.order, it.ref, dict(it.pairs)) for it in plan),
        tuple(rows),
        tallies(by_key(inputs.produced)),
        {week: cell for week, cell in hours.items() if isinstance(cell, int | float)},
        None,
        1.0,
        settings.time_limit,
        settings.hour_worth,
        False,
    )


def _floor(old: dict[str, Grid], inputs: Inputs, plan: Sequence[Batch] | None) -> Floor:
    """Return the sequence, checked against `plan` if given. Raises `Edited` if cells disagree."""
    said = {
        r.text("Measure"): r.cell("Value") for r in rows_under(old["Sequence"], "Measure", "Value")
    }
    laps = ("Position", "First Lap", "Last Lap")
    rows = list(
        rows_under(old["Runs"], *laps, "Order", "Ref", "Size", "Mould Family", "Mould Size")
    )
    runs = [_run(row) for row in rows]
    changes = [
        Change(r.whole("After Lap"), r.whole("Position"), _mould(r) if _mould(r).family else None)
        for r in rows_under(old["Changes"], "After Lap", "Position", "Mould Family", "Mould Size")
    ]
    from_plan, lacking = said.get("Source") == "Plan", Pairs()
    if plan is not None:
        first = inputs.factory.settings.first_week
        lacking.update(by_key(batch for batch in plan if batch.week == first and from_plan))
        picked = () if from_plan else picked_lots(inputs)[0]
        lacking.update({(lot.order, lot.ref, lot.size): lot.pairs for lot in picked})
        lacking.subtract(pairs_of(run for run in runs if run.order != STOCK))
    with suppress(KeyError, ValueError):
        week = int(float(str(said["Week"])))
        factory = inputs.factory.with_settings(
            first_week=week, first_week_starts=_first_day(old["Sequence"]), efficiency=1, now=None
        )
        sequence = replay(factory, runs, changes)
        if sequence.figures.pairs == said["Pairs"] and not any(lacking.values()):
            produced = by_key(batch for batch in inputs.produced if batch.week == week)
            before = produced if said.get("Produced Before", 0) == produced.total() else Counter()
            floor = floor_of(factory, sequence, from_plan=from_plan)
            return changed(floor, produced=tallies(before))
    keys = [(run.order, run.ref, run.size) for run in runs]
    worst = min(range(len(runs)), key=lambda at: lacking[keys[at]], default=None)
    raise Edited(old["Runs"], "" if worst is None else address(rows[worst].row, 1))


def _run(row: ResultRow) -> Run:
    position, first, last = map(row.whole, ("Position", "First Lap", "Last Lap"))
    lot = row.text("Order"), row.text("Ref"), row.whole("Size")
    return Run(position, first, last, *lot, _mould(row))


def _mould(row: ResultRow) -> Mould:
    return Mould(row.text("Mould Family"), row.whole("Mould Size"))


def _first_day(grid: Grid) -> date | None:
    """Return the first date on Weeks or among the measures of Sequence: their week's start."""
    cell = next((c for row in grid.rows for c in row[:2] if isinstance(c, date)), None)
    return cell.date() if isinstance(cell, datetime) else cell
