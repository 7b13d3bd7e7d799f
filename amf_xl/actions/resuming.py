"""The rest of a week that has begun: the loaded carts stay, and the most urgent work follows."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from amf_xl.actions.click import Click
from amf_xl.actions.running import clock_in_week, has_begun, how_far
from amf_xl.advice.close import Booking
from amf_xl.advice.rest_of_week import still_possible
from amf_xl.domain.demand import by_key, picked_lots, sequencer_lots
from amf_xl.domain.orders import STOCK, Inputs, Lot, PlannedLot
from amf_xl.domain.record import Floor
from amf_xl.domain.sequence import Sequence
from amf_xl.domain.settings import Policy
from amf_xl.evaluation.absences import Away
from amf_xl.evaluation.floor import (
    batches_of,
    carts_of,
    changes_of,
    pairs_in,
    pairs_of,
    produced_in,
    runs_of,
)
from amf_xl.evaluation.purchasing import next_work, stock_taken
from amf_xl.evaluation.replay import replay
from amf_xl.language import tr
from amf_xl.sequencing.result import SequenceResult

_WORTH_FILLING = 0.05  # of the hours that are left


def as_it_runs(click: Click, floor: Floor) -> tuple[list[PlannedLot], Sequence]:
    """Return the floor's sequence and its open lots. Raises `Refused` if it cannot go on so."""
    factory, first = click.factory, floor.week
    with suppress(ValueError):
        sequence = replay(factory, runs_of(floor), changes_of(floor), Away.of(factory, first))
        fits = sequence.figures.total_hours <= factory.hours(first) + 1e-6
        if fits and factory.settings.now == floor.starts:
            rest = pairs_of(floor.runs) - click.made_since
            return still_possible(click.inputs, click.demand, rest), sequence
    text = tr("The week has begun, and cannot go on as sequenced. Which is the last cart made?")
    raise how_far(click, floor, text, tr("Click Update Progress."))


def rest_of_plan(
    click: Click, floor: Floor, *, steady: bool = False
) -> tuple[list[PlannedLot], SequenceResult]:
    """Return the lots and the sequence for the hours left. `steady`: no order has changed."""
    inputs, rest, week = click.inputs, pairs_of(floor.runs), floor.week
    stock = [Lot(*key, count) for key, count in rest.items() if key[0] == STOCK]
    lots, result = still_possible(inputs, click.demand, rest), None
    if steady:
        result = _resume(click, floor, sequencer_lots(inputs, lots) + stock)
    full = (1 - _WORTH_FILLING) * click.factory.hours(week)
    if not result or result.sequence.figures.total_hours < full:
        free = _planned_freely(click)
        more = still_possible(inputs, click.demand, rest, (it for it in free if it.week == week))
        if not (more or stock) and _may_go_on(click):
            ahead = by_key(next_work(inputs, click.demand, free))
            more = still_possible(inputs, click.demand, ahead)
        if not result or more != lots:
            result = _resume(click, floor, sequencer_lots(inputs, more) + stock)
    return still_possible(inputs, click.demand, pairs_of(result.sequence.runs)), result


def rest_of_picked(click: Click, floor: Floor) -> SequenceResult:
    """Scheduling may list its orders in full, or only what is left of them."""
    rest, made = pairs_of(floor.runs), produced_in(click.inputs, floor.week)
    lots = [Lot(*key, count) for key, count in rest.items() if key[0] == STOCK]
    for lot in picked_lots(click.inputs)[0]:
        key = lot.order, lot.ref, lot.size
        lots.append(replace(lot, pairs=max(min(lot.pairs, rest[key]), lot.pairs - made[key])))
    return _resume(click, floor, lots)


def still_free(click: Click) -> Inputs:
    """Return the inputs as they will be once the hours that are past or loaded have gone."""
    from amf_xl.sequencing.parameters import PARAMETERS

    inputs, factory, floor = click.inputs, click.factory, click.floor
    first, now = factory.settings.first_week, clock_in_week(click)
    if floor and has_begun(click):
        carts = frozenset(range(1, min(carts_of(floor), PARAMETERS.loaded_carts) + 1))
        loaded = Booking(
            factory, floor, carts, pairs_in(floor, carts), Counter(), None, False, False
        )
        made, now = batches_of(first, loaded.good), loaded.now
        stock = {upper: Counter(pairs) for upper, pairs in inputs.upper_stock.items()}
        for (upper, size), count in stock_taken(inputs, made).pairs.items():
            stock[upper] -= Counter({size: count})
        inputs = replace(inputs, produced=inputs.produced + made, upper_stock=stock)
    if not now:
        return inputs
    if first in factory.week_hours:
        left = factory.hours(first) - factory.calendar.seconds_before(first, now) / 3600
        factory = replace(factory, week_hours={**factory.week_hours, first: max(0, left)})
    return replace(inputs, factory=factory.with_settings(now=now))


def _may_go_on(click: Click) -> bool:
    """Return whether a machine that has made its week's work is to take on the next week's."""
    settings, calendar = click.factory.settings, click.factory.calendar
    has_time = calendar.hours(settings.first_week) > _WORTH_FILLING * calendar.usual_hours
    return has_time and settings.policy is Policy.FILL_EARLY


def _planned_freely(click: Click) -> list[PlannedLot]:
    from amf_xl.planning.solve import planning_deadline, trial_plan

    deadline = planning_deadline(click.inputs, click.progress)
    return list(trial_plan(click.inputs, click.plan, deadline).lots)


def _resume(click: Click, floor: Floor, lots: list[Lot]) -> SequenceResult:
    from amf_xl.sequencing.solve import resume_from

    runs, changes = runs_of(floor), changes_of(floor)
    return resume_from(click.factory, runs, changes, lots, progress=click.progress)[0]
