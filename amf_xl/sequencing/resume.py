"""The rest of a week's sequence, after some carts are made and the week has changed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import STOCK, Lot
from amf_xl.domain.progress import Deadline, Progress, silent
from amf_xl.domain.sequence import Change, Run, Sequence
from amf_xl.domain.settings import Method
from amf_xl.evaluation.timeline import Timeline
from amf_xl.sequencing.bound import bound_of
from amf_xl.sequencing.candidates import Goal, best_sequence
from amf_xl.sequencing.data import SequencingData, item_of, pairs_by_item, whole_carts
from amf_xl.sequencing.dispatch import dispatch
from amf_xl.sequencing.due_days import DueDays, laps_within
from amf_xl.sequencing.handover import Handover
from amf_xl.sequencing.idle_laps import IdleLaps
from amf_xl.sequencing.parameters import FOR_RESUMING, SequencingParameters
from amf_xl.sequencing.parts import following, joined, runs_in, seconds_taken
from amf_xl.sequencing.result import SequenceResult
from amf_xl.sequencing.selection import most_urgent, urgency
from amf_xl.sequencing.tables import EPSILON
from amf_xl.sequencing.warm_up import warm_up


def resume(
    factory: Factory,
    sequence: Sequence,
    carts_made: int,
    lots: Iterable[Lot],
    *,
    progress: Progress = silent,
    parameters: SequencingParameters = FOR_RESUMING,
) -> tuple[SequenceResult, tuple[Lot, ...]]:
    """Return a sequence for the rest of First week, from lap 1, and the lots that are left over.

    `factory` is as it is after `carts_made` carts of `sequence`, and `lots` are still to make. If
    the old sequence makes them in time it stays. Otherwise its next carts stay as far as they can
    run, and the hours after them go to the most urgent lots.
    """
    lots = sorted((lot for lot in lots if lot.pairs), key=urgency)
    makeable = (lot for lot in lots if factory.moulds_for(lot.ref, lot.size))
    data = SequencingData.of(factory, makeable, parameters=parameters)
    seconds = 3600 * factory.hours(factory.settings.first_week)
    made = carts_made * factory.machine.laps_per_cart
    runs, changes = _remainder(data, sequence, made)
    found = _within(data, dispatch(data, runs, changes, loaded=True), seconds)
    days, cut_short = DueDays(data), False

    def standing(found: Sequence) -> tuple[object, ...]:
        hours, purges = found.figures.total_hours, found.figures.purges
        cost = 3600 * hours + factory.settings.purge_weight * purges
        return _loss(lots, found), days.misses(found), found.runs != was, cost

    was = tuple(runs_in(sequence.runs, made, sequence.figures.laps))
    in_time = days.missed(found).isdisjoint(days.within_reach())
    if not (found.runs == was and in_time and not _left_over(lots, found)):
        warm_up(progress)
        deadline = Deadline.after(factory.settings.time_limit)
        found = min(found, _afresh(data, found, seconds, deadline, progress), key=standing)
        cut_short = deadline.cut_short
    ordered = (Lot(*item, n) for item, n in pairs_by_item(found.runs).items() if item[0] != STOCK)
    bound = bound_of(SequencingData.of(factory, ordered))
    return SequenceResult(found, bound, Method.SEARCH, cut_short), _left_over(lots, found)


def _remainder(
    data: SequencingData, sequence: Sequence, made: int
) -> tuple[list[Run], list[Change]]:
    """Return the runs after lap `made` as far as their pairs are wanted, and their changes."""
    factory, wanted = data.factory, pairs_by_item(task.lot for task in data.tasks)
    runs, changes = [], set()
    rest = runs_in(sequence.runs, made, sequence.figures.laps)
    for run in sorted(rest, key=lambda run: run.first_lap):
        pairs = min(run.pairs, wanted[item_of(run)])
        is_there = run.position <= data.machine.positions
        if pairs and is_there and run.mould in factory.moulds_for(run.ref, run.size):
            wanted[item_of(run)] -= pairs
            runs.append(replace(run, last_lap=run.first_lap + pairs - 1))
            laps = (it.after_lap - made for it in sequence.changes if it.position == run.position)
            goes_on = max(lap for lap in laps if lap < run.first_lap)
            changes.add(Change(max(0, goes_on), run.position, run.mould))
    return runs, list(changes)


def _afresh(
    data: SequencingData, old: Sequence, seconds: float, deadline: Deadline, progress: Progress
) -> Sequence:
    """Return the loaded carts of `old`, followed by the most urgent work that fits the seconds."""
    cart, lots = data.machine.laps_per_cart, sorted((it.lot for it in data.tasks), key=urgency)
    loaded = _first_laps(data, old, data.parameters.loaded_carts * cart)
    ordered = (lot for lot in _left_over(lots, loaded) if lot.order != STOCK)
    rest = following(data, loaded, SequencingData.of(data.factory, ordered).tasks)
    left, found = seconds - seconds_taken(data, loaded), loaded
    if rest.tasks and left > 0:
        rest, later = most_urgent(rest, left, deadline)
        if rest.tasks:
            goal = Goal(bound_of(rest).hours, left / 3600, left / 3600)
            later = best_sequence(rest, goal, Handover(rest), [later], deadline, progress)
        found = _within(data, joined(data, loaded, later), seconds)
    laps = whole_carts(loaded.figures.laps, cart)
    idle_laps = IdleLaps(data.factory, found, data.absences, after_lap=laps)
    for _, equals in groupby(_left_over(lots, found), urgency):
        idle_laps.fill(equals)
    return idle_laps.sequence()


def _within(data: SequencingData, sequence: Sequence, seconds: float) -> Sequence:
    """Return the laps of the sequence that end within the seconds."""
    while 3600 * sequence.figures.total_hours > seconds + EPSILON:
        laps = min(
            laps_within(Timeline(data.factory, sequence), seconds), sequence.figures.laps - 1
        )
        sequence = _first_laps(data, sequence, laps)
    return sequence


def _first_laps(data: SequencingData, sequence: Sequence, laps: int) -> Sequence:
    return dispatch(data, runs_in(sequence.runs, 0, laps), sequence.changes, loaded=True)


def _left_over(lots: list[Lot], sequence: Sequence) -> tuple[Lot, ...]:
    """Return the pairs that the sequence does not make. Its pairs go to the first lots."""
    made, left = pairs_by_item(sequence.runs), []
    for lot in lots:
        taken = min(lot.pairs, made[item_of(lot)])
        made[item_of(lot)] -= taken
        if taken < lot.pairs:
            left.append(replace(lot, pairs=lot.pairs - taken))
    return tuple(left)


def _loss(lots: list[Lot], sequence: Sequence) -> list[tuple[int, int]]:
    """Return, by urgency, how many orders have pairs left over, and how many pairs."""
    left: dict[object, Counter[str]] = {urgency(lot): Counter() for lot in lots}
    for lot in _left_over(lots, sequence):
        left[urgency(lot)][lot.order] += lot.pairs
    return [(len(pairs), pairs.total()) for pairs in left.values()]
