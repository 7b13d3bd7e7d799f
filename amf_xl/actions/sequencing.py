"""Sequence Next Week, Sequence Picked Orders and Fill."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime

from msgspec.structs import replace as changed

from amf_xl.actions.click import Click
from amf_xl.actions.freshness import FORECAST, ORDERS, PICKED, PLAN
from amf_xl.actions.overrules import tell_of_overrules
from amf_xl.actions.planning import (
    by_the_floor,
    keep_plan,
    need_plan,
    pairs,
    put_plan,
    summary_if_any,
)
from amf_xl.actions.request import Refused
from amf_xl.actions.resuming import rest_of_picked, rest_of_plan
from amf_xl.actions.running import clock_in_week, has_begun
from amf_xl.domain.closing import Closing
from amf_xl.domain.demand import made_twice, picked_lots, sequencer_lots
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import STOCK, Batch, Lot, PlannedLot, Source
from amf_xl.domain.record import Floor
from amf_xl.evaluation.floor import at_its_pace, changes_of, floor_of, pairs_of, runs_of, week_ends
from amf_xl.evaluation.purchasing import next_work, stock_taken, unclaimed, unplanned
from amf_xl.evaluation.replay import replay
from amf_xl.language import tr
from amf_xl.planning.result import RunningWeek
from amf_xl.results import Comparison, PlannedWeeks, SequencedWeek
from amf_xl.sequencing.result import SequenceResult
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.writing.closing import close_edits
from amf_xl.sheets.problems import Kind, Problem
from amf_xl.sheets.results.layout import summary
from amf_xl.sheets.results.pages import pages_of

_LEAST_SHARE = 0.1  # of the time limit, if planning first has used it up
_NAMES = 5
BASIS = {Source.PLAN: ORDERS + PLAN, Source.PICKED: PICKED}


def source_of(click: Click) -> Source:
    if click.options.source:
        return Source.PLAN if click.options.source == "plan" else Source.PICKED
    return Source.PLAN if click.demand.rows or not click.inputs.picked else Source.PICKED


def by_week(planned: PlannedWeeks) -> defaultdict[int, list[PlannedLot]]:
    weeks = defaultdict(list)
    for lot in sorted(planned.plan.lots, key=lambda lot: (lot.week, lot.row, lot.size)):
        weeks[lot.week].append(lot)
    return weeks


def picked_work(click: Click) -> list[Lot]:
    lots, factory = list(picked_lots(click.inputs)[0]), click.factory
    sheet = click.tab(Source.PICKED)
    loads: Counter[tuple[Mould, ...]] = Counter()
    for lot in lots:
        loads[factory.moulds_for(lot.ref, lot.size)] += lot.pairs
    by_mould = (count / sum(factory.copies[m] for m in moulds) for moulds, count in loads.items())
    if max([loads.total() / factory.machine.positions, *by_mould]) > limits.LAPS_PICKED:
        text = tr("These orders need more than {laps:,} laps.", laps=limits.LAPS_PICKED)
        mend = tr("Check the quantities, or pick fewer orders.")
        raise Refused(Problem(sheet, "", text, mend, kind=Kind.OUT_OF_RANGE))
    if again := made_twice(click.inputs):
        text = tr(
            "Produced holds pairs of {orders} already, yet all on this sheet are made.",
            orders=again,
        )
        mend = tr("Take off what was made, unless it is wanted again.")
        click.warn(sheet, "", text, mend, Kind.DUPLICATE)
    first = factory.settings.first_week
    wanted = [Batch(first, lot.order, lot.ref, {lot.size: lot.pairs}) for lot in lots]
    if short := stock_taken(click.inputs, wanted).short:
        lacking = [f"{ref} {size} ({count:,})" for (ref, size), count in short.most_common(_NAMES)]
        text = tr(
            "Upper Stock does not cover {pairs} of these orders, such as {lacking}.",
            pairs=pairs(short.total()),
            lacking=lacking,
        )
        mend = tr("Take those pairs off this sheet, or bring Upper Stock up to date.")
        click.warn(sheet, "", text, mend, Kind.CANNOT_BE_MET)
    return lots


def sequence(click: Click) -> None:
    source = source_of(click)
    if has_begun(click):
        return resume_week(click, source)
    _start_now(click)
    put_sequence(click, SequencedWeek(click.inputs, source, _search(click, source)))


def resume_week(
    click: Click,
    source: Source,
    *,
    steady: bool = False,
    follows: tuple[int, datetime | None] | None = None,
) -> None:
    """Sequence the rest of a week that has begun, and plan the later weeks round it."""
    floor = click.floor
    assert floor
    if source is Source.PLAN:
        from amf_xl.planning.solve import plan_weeks

        before = summary_if_any(click)
        lots, result = rest_of_plan(click, floor, steady=steady or click.is_fresh("Runs"))
        fixed = RunningWeek(tuple(lots), result.sequence)
        plan = plan_weeks(click.inputs, previous=click.plan, running=fixed, progress=click.progress)
        put_plan(click, plan, before)
    else:
        result = rest_of_picked(click, floor)
    of_plan, click.summary = click.summary, []
    put_sequence(click, SequencedWeek(click.inputs, source, result), follows, of_plan)
    if later := (pairs_of(floor.runs) - pairs_of(result.sequence.runs)).total():
        click.summary.append(tr("No longer made in this week: {pairs}.", pairs=pairs(later)))
    click.summary += of_plan


def _start_now(click: Click) -> None:
    """A week whose first hours have passed with no sequence cannot use them."""
    factory, clock = click.factory, clock_in_week(click)
    first, calendar = factory.settings.first_week, factory.calendar
    if not clock or not (gone := calendar.seconds_before(first, clock) / 3600):
        return
    text = tr("The week has begun. Is the sequence to start now, at {at:long}?", at=clock)
    if click.ask("now", text, "", ("", ""), usual=False):
        left = round(factory.hours(first) - gone, 4) if first in factory.week_hours else None
        start = (
            factory.mounted,
            factory.settings.midsole_in_machine,
            first,
            calendar.first_day(first),
        )
        edits = close_edits(click.reading, Closing((), *start, clock, left), click.problems)
        click.take(click.edit(edits))
    elif not click.options.asks:
        text = tr(
            "This sequence starts at {at:long}, which has passed.", at=calendar.moment(first, 0)
        )
        mend = tr("If the machine has not been running it, set Now on Settings.")
        click.warn(click.tab("Settings"), "", text, mend, Kind.OUT_OF_DATE)


def fill(click: Click) -> None:
    from amf_xl.advice.fill import fill as add_stock

    if not any(click.inputs.forecast.values()):
        text = tr("There are no stock pairs to fill with.")
        mend = tr("List on Forecast, by ref and size, the most that may be made for stock.")
        raise Refused(Problem(click.tab("Forecast"), "", text, mend, kind=Kind.MISSING))
    source = source_of(click)
    if has_begun(click) and not _in_the_book(click, source):
        resume_week(click, source)
        click.summary.clear()
    result = _in_the_book(click, source) or _search(click, source)
    wanted = click.plan
    if source is Source.PICKED:
        first = click.factory.settings.first_week
        picked = (Batch(first, row.order, row.ref, row.pairs) for row in click.inputs.picked)
        wanted = (*picked, *unplanned(click.demand))
    uppers = unclaimed(click.inputs, wanted)
    filled = add_stock(click.factory, result.sequence, click.inputs.forecast, uppers)
    unfilled, result = result.sequence.figures, replace(result, sequence=filled)
    put_sequence(click, SequencedWeek(click.inputs, source, result, unfilled))


def put_sequence(
    click: Click,
    week: SequencedWeek,
    follows: tuple[int, datetime | None] | None = None,
    of_plan: list[str] | None = None,
) -> None:
    """Hand the sequence to the floor. `follows` is the booking that it goes on from, as given.

    `of_plan` holds what the click is to say of its plan, unless it had to plan first.
    """
    from_plan, old = week.source is Source.PLAN, click.floor
    planned = need_plan(click) if from_plan else None
    basis = BASIS[week.source] + (FORECAST if week.unfilled else "")
    floor = floor_of(click.factory, week.result.sequence, from_plan=from_plan)
    is_same = (
        old
        and old.fingerprint
        and (old.runs, old.rated, old.starts) == (floor.runs, floor.rated, floor.starts)
    )
    revision = old.revision + (not is_same) if old else 1
    if old and old.follows and not follows:
        follows = old.follows if is_same else (0, None)
    click.uppers.accept()
    click.remember(click.uppers.remembered(click.record))
    fingerprint = click.fingerprints.of(basis)
    floor = changed(floor, is_replayed=click.clock > week_ends(click.factory.calendar, floor.week))
    click.put_on_floor(changed(floor, fingerprint=fingerprint, revision=revision, follows=follows))
    week = replace(week, inputs=click.inputs, revision=revision)
    if planned:
        _date_the_plan(click, planned, of_plan or click.planned_first)
        week = replace(week, next_up=next_work(planned.inputs, planned.demand, planned.plan.lots))
    click.lead_with(click.put(basis, week))
    click.put_left_out()
    tell_of_overrules(click, week, old)
    if over := week.hours_over:
        text = tr("The sequence overruns its week by {hours:,.2f} h.", hours=over)
        mend = tr("Take orders off Scheduling, or give the week more hours.")
        if week.source is Source.PLAN:
            mend = tr("Set Method to Search, with which the plan was proven.")
        click.warn(click.sheets.sheet_for("Sequence"), "A1", text, mend, Kind.CANNOT_BE_MET)


def _search(click: Click, source: Source) -> SequenceResult:
    from amf_xl.sequencing import solve  # numba takes a while to import

    first, later = click.factory.settings.first_week, list[Lot]()
    if source is Source.PICKED:
        lots, hours = picked_work(click), click.factory.hours(first)
    else:
        planned = need_plan(click)
        weeks = by_week(planned)
        following = min((week for week in weeks if week > first), default=first + 1)
        lots, later = (sequencer_lots(planned.inputs, weeks[it]) for it in (first, following))
        hours = planned.summary.hours.get(first, 0)
    limit = click.factory.settings.time_limit
    left = max(limit - click.seconds_planned, _LEAST_SHARE * limit)
    factory = click.factory.with_settings(time_limit=left)
    return solve.sequence(factory, lots, fit_hours=hours, next_week=later, progress=click.progress)


def week_on_floor(click: Click, floor: Floor) -> SequencedWeek | None:
    """Return the floor's sequence with its figures; None if it no longer fits the factory."""
    from amf_xl.sequencing.bound import lower_bound

    if (week := click.sequenced) and click.fingerprints.holds(floor.fingerprint):
        return week
    factory = at_its_pace(click.factory, floor)
    try:
        sequence = replay(factory, runs_of(floor), changes_of(floor))
    except ValueError:
        return None
    lots = [Lot(*key, count) for key, count in pairs_of(floor.runs).items() if key[0] != STOCK]
    result = SequenceResult(sequence, lower_bound(factory, lots), factory.settings.method, False)
    source = Source.PLAN if floor.from_plan else Source.PICKED
    return SequencedWeek(
        replace(click.inputs, factory=factory), source, result, revision=floor.revision
    )


def _in_the_book(click: Click, source: Source) -> SequenceResult | None:
    """Return the sequence that may hang by the machine already, less its stock pairs."""
    floor, options = click.floor, click.options
    if not (floor and click.fingerprints.holds(floor.fingerprint)):
        return None
    if (options.seed is not None or options.method) and not has_begun(click):
        return None
    if not (week := week_on_floor(click, floor)) or week.source is not source:
        return None
    runs = (run for run in week.result.sequence.runs if run.order != STOCK)
    return replace(week.result, sequence=replay(click.factory, runs, week.result.sequence.changes))


def _date_the_plan(click: Click, planned: PlannedWeeks, said: list[str]) -> None:
    """The first week's orders end when the floor's sequence says: on every sheet, and in `said`."""
    dated, compared = by_the_floor(click, planned), click.result(Comparison)
    if dated == planned:
        return
    pages = pages_of(planned)
    _say_instead(said, summary(pages[0]), summary(keep_plan(click, dated, unless_in=pages)))
    if compared and "What If" in click.sheets.found:
        side = "before" if compared.with_other_book else "after"
        again = replace(compared, **{side: dated.summary})  # type: ignore[arg-type]
        was, now = pages_of(compared)[0], click.put(ORDERS + PLAN, again)
        _say_instead(said, summary(was)[:1], summary(now)[:1])


def _say_instead(said: list[str], was: list[str], now: list[str]) -> None:
    """Replace a sheet's headline, which may be quoted within a line, and the notes after it."""
    for at, line in enumerate(said):
        if was[0] in line:
            said[at : at + len(was)] = [line.replace(was[0], now[0]), *now[1:]]
            return
