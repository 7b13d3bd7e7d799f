"""Check, Plan Weeks, and the jobs that rest on the plan alone: Promise and Compare."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic

from amf_xl.actions.click import Click
from amf_xl.actions.freshness import ENQUIRIES, ORDERS, PLAN
from amf_xl.actions.request import Refused
from amf_xl.actions.resuming import as_it_runs, rest_of_plan, still_free
from amf_xl.actions.running import has_begun, has_moved_on
from amf_xl.domain.demand import by_key, picked_lots
from amf_xl.domain.orders import OrderRow
from amf_xl.domain.record import PlanLot, PlanRecord, PlanRow
from amf_xl.evaluation.compare import Finish, PlanSummary
from amf_xl.evaluation.floor import batches_of, finishes, pairs_of, tallies
from amf_xl.evaluation.lateness import batches
from amf_xl.language import tr, tr_n
from amf_xl.planning.result import Moves, Plan, PlanMethod, RunningWeek
from amf_xl.results import Comparison, PlannedWeeks, Promises
from amf_xl.sheets.grid import address
from amf_xl.sheets.inputs.reading.made import shrunk_orders
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.page import Page
from amf_xl.sheets.problems import Kind, Level, Problem
from amf_xl.sheets.wording.quotes import told
from amf_xl.sheets.wording.reasons import why_pin_breaks

_MOST_PROMISES = 10  # in the summary


def check(click: Click) -> None:
    """The book is read by now; this says what is in it."""
    dated, (picked, left_out) = click.demand.rows, picked_lots(click.inputs)
    to_plan = pairs(sum(row.pairs for row in dated))
    orders = len({row.row.order for row in dated if row.parts})
    click.summary.append(tr("No faults"))
    if dated or not picked:
        in_orders = tr_n("{n:,} order", "{n:,} orders", orders)
        said = tr("Lot-Sizing: {pairs} to plan, in {orders}.", pairs=to_plan, orders=in_orders)
        click.summary.append(said)
    if click.demand.enquiries:
        click.summary.append(tr("Enquiries: {count:,}.", count=len(click.demand.enquiries)))
    if picked:
        click.summary.append(tr("Scheduling: {pairs}.", pairs=pairs(sum(p.pairs for p in picked))))
    if lacking := sum(part.pairs for part in (*left_out, *click.demand.left_out)):
        click.summary.append(tr("Cannot be made: {pairs}. See Left Out.", pairs=pairs(lacking)))
        click.put_left_out(of_both=True)


def pairs(count: int) -> str:
    return tr_n("{n:,} pair", "{n:,} pairs", count)


def plan_of(click: Click) -> Plan:
    """Return the book's own plan while it holds and is finished, and else search on from it."""
    from amf_xl.planning.solve import plan_weeks as solve  # numba takes a while to import

    method = PlanMethod(click.options.plan_method)
    if click.options.fresh or method is PlanMethod.MODEL:
        return solve(click.inputs, running=_running(click), method=method, progress=click.progress)
    stored, unchanged, now = click.plan_record, click.plan_holds, click.factory.settings
    unfinished = stored is not None and (
        stored.cut_short
        or (unchanged and now.time_limit > stored.time_limit)
        or now.hour_worth != stored.hour_worth
    )
    if not unfinished and (planned := click.planned):
        return planned.plan
    moves = Moves.ANY if unfinished else Moves.NONE if unchanged else Moves.FEW
    running = _running(click)
    return solve(
        click.inputs, previous=click.plan, moves=moves, running=running, progress=click.progress
    )


def _running(click: Click) -> RunningWeek | None:
    """A week that has begun is planned as the floor runs it, or can go on with it."""
    if not ((floor := click.floor) and floor.from_plan and has_begun(click)):
        return None
    if has_moved_on(click) or click.fingerprints.holds(floor.fingerprint):
        if not click.plan_holds:
            said = tr("The week that has begun stays as it runs. Update Progress can change it.")
            click.summary.append(said)
        lots, sequence = as_it_runs(click, floor)
        return RunningWeek(tuple(lots), sequence)
    lots, result = rest_of_plan(click, floor)
    return RunningWeek(tuple(lots), result.sequence)


def plan_weeks(click: Click) -> PlannedWeeks:
    before, started = summary_if_any(click), monotonic()
    plan = plan_of(click)
    click.seconds_planned = monotonic() - started
    return put_plan(click, plan, before)


def put_plan(click: Click, plan: Plan, before: PlanSummary | None) -> PlannedWeeks:
    click.take_plan(batches(click.inputs, plan.lots))
    click.follow_lines(adds=True)
    planned = by_the_floor(click, PlannedWeeks(click.inputs, plan, tuple(click.reading.sizes)))
    click.lead_with(keep_plan(click, planned))
    click.put_left_out()
    for row in plan.broken_pins:
        text, mend = why_pin_breaks(click.inputs, plan, row)
        click.warn(*click.reading.place(row, "Plan Week"), text, mend, Kind.CANNOT_BE_MET)
    if before:
        page = click.put(ORDERS + PLAN, Comparison(click.factory, before, planned.summary))
        click.summary.append(tr("What If: {headline}.", headline=page.rows[0][0]))
    if enquiries := len(click.demand.enquiries):
        said = tr_n(
            "Not planned, for want of a due week: {n:,} row. Promise answers it.",
            "Not planned, for want of a due week: {n:,} rows. Promise answers those.",
            enquiries,
        )
        click.summary.append(said)
    return planned


def keep_plan(click: Click, planned: PlannedWeeks, unless_in: Sequence[Page] = ()) -> Page:
    """Put the plan into the record and on its sheets, and return the first of those."""
    summary, settings = planned.summary, click.factory.settings
    rows = (
        PlanRow(
            it.order,
            it.ref,
            it.customer,
            dict(row.row.pairs),
            it.due,
            it.week,
            it.day,
            it.late,
            it.done,
        )
        for it, row in zip(summary.finishes, planned.demand.rows, strict=True)
    )
    stored = PlanRecord(
        click.fingerprints.of(ORDERS + PLAN),
        tuple(PlanLot(it.week, it.order, it.ref, dict(it.pairs)) for it in planned.batches),
        tuple(rows),
        tallies(by_key(planned.inputs.produced)),
        dict(summary.hours),
        summary.cost,
        click.factory.efficiency,
        settings.time_limit,
        settings.hour_worth,
        planned.plan.cut_short,
    )
    click.remember(plan=stored)
    return click.put(ORDERS + PLAN, planned, unless_in)


def by_the_floor(click: Click, planned: PlannedWeeks) -> PlannedWeeks:
    """Return the plan with the floor's finishing times, if that makes its first week."""
    if not ((floor := click.floor) and floor.from_plan):
        return planned
    if not (click.fingerprints.holds(floor.fingerprint) or has_moved_on(click)):
        return planned
    later = {lot.row for lot in planned.plan.lots if lot.week > floor.week}
    lots = (lot for lot in planned.plan.lots if lot.week == floor.week)
    ends = finishes(planned.inputs, floor, lots, click.made_since)
    ends = {**planned.plan.finishes, **{row: at for row, at in ends.items() if row not in later}}
    return replace(planned, plan=replace(planned.plan, finishes=ends), is_sequenced=True)


def need_plan(click: Click) -> PlannedWeeks:
    """Return the plan of these very inputs: the book's, or one that is made first."""
    if planned := click.planned:
        return planned
    fresh = click.plan_holds
    said, click.summary, had_one = click.summary, [], "Plan" in click.sheets.found
    planned = plan_weeks(click)
    (headline, *notes), click.summary = click.summary, said
    if not fresh:
        why = tr("The plan was missing, so the weeks were planned first: {plan}.", plan=headline)
        if had_one:
            why = tr(
                "The plan was older than the inputs, so the weeks were planned first: {plan}.",
                plan=headline,
            )
        click.planned_first = [why, *notes]
    return planned


def promise(click: Click) -> None:
    from amf_xl.advice.promise import promise as answers

    if click.demand.enquiries and not click.plan_record:
        need_plan(click)  # a promise holds for the plan that it was made on
    inputs = still_free(click)
    promises, safe = answers(inputs, previous=click.plan, progress=click.progress)
    page = click.put(ORDERS + PLAN + ENQUIRIES, Promises(click.inputs, promises, safe))
    click.lead_with(page, notes=False)
    by_row = {quote.row: quote for quote in safe}
    click.summary += [told(inputs, it, by_row.get(it.row)) for it in promises[:_MOST_PROMISES]]
    del click.planned_first[1:]
    for it in (it for it in promises if it.makes_late):
        text = tr(
            "{order} is to run first, which makes these orders late, or later: {orders}.",
            order=inputs.orders[it.row].order,
            orders=list(it.makes_late),
        )
        mend = tr("Clear Run First for a date that delays none.")
        click.warn(*click.reading.place(it.row, "Run First"), text, mend, Kind.CANNOT_BE_MET)


def compare(click: Click) -> None:
    """Another workbook that has no plan starts from ours, so only what differs moves."""
    grids = click.options.other
    reading = read_inputs(grids, "orders")
    if reading.inputs is None:
        raise Refused(*(_elsewhere(p) for p in reading.problems if p.level is Level.FAULT))
    ours = need_plan(click)
    other = Click(grids, reading, click.options, click.progress)
    other.settle()
    if "Plan" not in other.sheets.found:
        other.sheets.found["Plan"] = click.sheets.found["Plan"]
        other.take_plan(click.plan)
    theirs = need_plan(other)
    click.problems += [_elsewhere(p) for p in other.problems if p.level is Level.WARNING]
    later = max(click.factory, other.factory, key=lambda factory: factory.settings.first_week)
    comparison = Comparison(later, ours.summary, theirs.summary, with_other_book=True)
    click.lead_with(click.put(ORDERS + PLAN, comparison))


def _elsewhere(problem: Problem) -> Problem:
    sheet = tr("Other workbook: {sheet}", sheet=problem.sheet)
    return replace(problem, sheet=sheet.rstrip(": "))


def summary_if_any(click: Click) -> PlanSummary | None:
    if not (plan := click.plan_record):
        return None
    rows = (
        Finish(r.order, r.ref, r.due, r.week, r.late, r.done, r.day, r.customer) for r in plan.rows
    )
    return PlanSummary(tuple(rows), plan.hours, plan.cost)


def shrunk_since_the_plan(click: Click) -> list[Problem]:
    """Return a warning for each order that has since lost pairs which Produced was filling."""
    if not (plan := click.plan_record):
        return []
    orders = tuple(OrderRow(row.order, row.ref, row.pairs, row.due) for row in plan.rows)
    earlier = replace(click.inputs, orders=orders, produced=batches_of(0, pairs_of(plan.produced)))
    return shrunk_orders(click.reading.found.lines, click.inputs, earlier)


def check_call_offs(click: Click) -> None:
    """A call-off that was shipped and deleted would fill the next. Raises `Refused`."""
    planned = Counter(
        (r.order, r.ref) for r in (click.plan_record.rows if click.plan_record else ())
    )
    fewer = planned - Counter((row.order, row.ref) for row in click.inputs.orders)
    lines = (line for line in click.reading.found.lines if line.name in fewer)
    cells = {address(*line.row.place("Orders")): line.name[0] for line in lines}
    for shrunk in shrunk_since_the_plan(click) if cells else ():
        if order := cells.get(shrunk.cell):
            text = tr(
                "A row of order {order} is gone. Do its pairs on Produced count for the rows "
                "that are left?",
                order=order,
            )
            click.insist(f"left-{order}", text, shrunk.mend, (shrunk.sheet, shrunk.cell))
