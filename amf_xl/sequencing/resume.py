"""The rest of a week's sequence, after some carts are made and the week has changed."""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial
from itertools import groupby

from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import STOCK, Lot
from amf_xl.domain.progress import Deadline, Progress, silent
from amf_xl.domain.sequence import Change, Run, Sequence
from amf_xl.domain.settings import Method
from amf_xl.evaluation.floor import pairs_of
from amf_xl.evaluation.replay import campaign_in_machine
from amf_xl.evaluation.timeline import Timeline
from amf_xl.sequencing.bound import bound_of
from amf_xl.sequencing.data import SequencingData, Task, item_of, whole_carts
from amf_xl.sequencing.dispatch import dispatch
from amf_xl.sequencing.due_days import DueDays, ends_of, laps_within, last_laps
from amf_xl.sequencing.handover import Handover
from amf_xl.sequencing.idle_laps import IdleLaps
from amf_xl.sequencing.parameters import BRIEF, Effort, SequencingParameters
from amf_xl.sequencing.parts import following, joined, runs_in
from amf_xl.sequencing.proof import ShortSearch
from amf_xl.sequencing.result import SequenceResult
from amf_xl.sequencing.search import most_hours, searched
from amf_xl.sequencing.selection import most_urgent, urgency
from amf_xl.sequencing.tables import EPSILON
from amf_xl.sequencing.warm_up import warm_up


def resume_from(
    factory: Factory,
    runs: Collection[Run],
    changes: Collection[Change],
    lots: Iterable[Lot],
    *,
    progress: Progress = silent,
    parameters: SequencingParameters = BRIEF,
) -> tuple[SequenceResult, tuple[Lot, ...]]:
    """Return a sequence for the rest of First week, and the lots that are left over.

    `runs` and `changes` are what is left of the old sequence, from lap 1, and `lots` are still to
    make. If it makes them in good time it stays. Otherwise its loaded carts stay as far as they can
    run, unless they hold up Run First, and the hours after them go to the most urgent lots.
    """
    lots = sorted((lot for lot in lots if lot.pairs), key=partial(urgency, factory))
    makeable = (lot for lot in lots if factory.moulds_for(lot.ref, lot.size))
    data = SequencingData.of(factory, makeable, parameters=parameters)
    found = _within(data, dispatch(data, *_still_wanted(data, runs, changes), loaded=True))
    days, was = DueDays(data), _cells(runs)
    pressing = [task.lot for task in _pressing(data)]

    def standing(found: Sequence) -> tuple[object, ...]:
        hours, purges = found.figures.total_hours, found.figures.purges
        cost = 3600 * hours + factory.settings.purge_weight * purges
        lateness = _loss(factory, pressing, found), days.misses(found), _at_risk(data, found)
        return lateness, _loss(factory, lots, found), _cells(found.runs) != was, cost

    in_time = days.missed(found).isdisjoint(days.within_reach()) and not _at_risk(data, found)
    stays = in_time and _cells(found.runs) == was and not _left_over(lots, found)
    if data.runs_first or not stays:
        warm_up(progress)
    deadline = Deadline.after(factory.settings.time_limit)
    loaded = _first_laps(data, found, parameters.loaded_carts * data.machine.laps_per_cart)
    if data.runs_first and _holds_up_run_first(data, found):
        if _holds_up_run_first(data, _then_run_first(data, loaded)):
            loaded = _first_laps(data, found, 0)
        found = _afresh(data, loaded, deadline, progress)
    elif not stays:
        found = min(found, _afresh(data, loaded, deadline, progress), key=standing)
    ordered = (Lot(*item, n) for item, n in pairs_of(found.runs).items() if item[0] != STOCK)
    bound = bound_of(SequencingData.of(factory, ordered))
    return SequenceResult(found, bound, Method.SEARCH, deadline.cut_short), _left_over(lots, found)


def _still_wanted(
    data: SequencingData, old: Iterable[Run], old_changes: Collection[Change]
) -> tuple[list[Run], list[Change]]:
    """Return the runs as far as their pairs are wanted and can be made so, and their changes."""
    factory, wanted = data.factory, pairs_of(task.lot for task in data.tasks)
    runs, changes = [], set()
    for run in sorted(old, key=lambda run: run.first_lap):
        pairs = min(run.pairs, wanted[item_of(run)])
        is_there = run.position <= data.machine.positions
        if pairs and is_there and run.mould in factory.moulds_for(run.ref, run.size):
            wanted[item_of(run)] -= pairs
            runs.append(replace(run, last_lap=run.first_lap + pairs - 1))
            laps = (it.after_lap for it in old_changes if it.position == run.position)
            goes_on = max((lap for lap in laps if lap < run.first_lap), default=0)
            changes.add(Change(goes_on, run.position, run.mould))
    used = {(it.after_lap, it.position) for it in changes}
    cleared = (it for it in old_changes if not it.mould and it.position in data.closed)
    return runs, [*changes, *(it for it in cleared if (it.after_lap, it.position) not in used)]


def _cells(runs: Iterable[Run]) -> set[tuple[object, ...]]:
    """Return what is made on each position in each lap, however the runs are cut."""
    return {(run.position, lap, *item_of(run), run.mould) for run in runs for lap in run.laps}


def _pressing(data: SequencingData) -> list[Task]:
    """Return the tasks that are to run first, and the firm ones that cannot wait a week."""
    return [it for it in data.tasks if it.lot.run_first or (it.lot.firm and data.is_pressing(it))]


def _at_risk(data: SequencingData, sequence: Sequence) -> int:
    """Return how many firm orders, due in the week, end so late that a slow day loses them."""
    share, ends = data.parameters.risky_share, zip(data.tasks, ends_of(data, sequence), strict=True)
    due = ((it, end) for it, end in ends if it.lot.firm and 0 < it.wanted_by <= data.week_seconds)
    return len({task.lot.order for task, end in due if end > share * task.wanted_by})


def _after(data: SequencingData, loaded: Sequence) -> SequencingData:
    """Return the data of the ordered pairs that the loaded carts leave."""
    lots = [task.lot for task in data.tasks]
    ordered = (lot for lot in _left_over(lots, loaded) if lot.order != STOCK)
    return following(data, loaded, SequencingData.of(data.factory, ordered).tasks)


def _first_alone(data: SequencingData) -> Sequence:
    first = replace(data, tasks=tuple(task for task in data.tasks if task.lot.run_first))
    return ShortSearch(first).at(Effort.QUICK).sequence


def _then_run_first(data: SequencingData, loaded: Sequence) -> Sequence:
    return joined(data, loaded, _first_alone(_after(data, loaded)))


def _holds_up_run_first(data: SequencingData, sequence: Sequence) -> bool:
    """Return whether what is to run first would be made clearly sooner with no cart loaded."""
    first = replace(data, tasks=tuple(task for task in data.tasks if task.lot.run_first))
    alone = _within(data, _first_alone(data))
    slack = 1 + 2 * data.parameters.run_first_slack
    ends: dict[int | None, list[tuple[float, float]]] = {}
    laps = zip(first.tasks, last_laps(first, alone), last_laps(first, sequence), strict=True)
    for task, soonest, now in laps:
        ends.setdefault(task.lot.run_first, []).append((soonest or math.inf, now or math.inf))
    made = pairs_of(sequence.runs) & pairs_of(alone.runs)
    return slack * made.total() < alone.figures.pairs or any(
        max(now for _, now in it) > slack * max(it)[0] + data.machine.laps_per_cart
        for it in ends.values()
    )


def _afresh(
    data: SequencingData, loaded: Sequence, deadline: Deadline, progress: Progress
) -> Sequence:
    """Return the loaded carts, followed by the most urgent work that fits the week."""
    lots = [task.lot for task in data.tasks]
    rest, found = _after(data, loaded), loaded
    if rest.tasks and rest.week_seconds:
        proof = most_urgent(rest, rest.week_seconds - _room_to_switch(rest), deadline)
        most = most_hours(proof, rest.week_seconds / 3600)
        later = searched(proof, most, Handover(proof.days.data), deadline, progress)
        found = _within(data, joined(data, loaded, later))
    laps = whole_carts(loaded.figures.laps, data.machine.laps_per_cart)
    idle_laps = IdleLaps(data.factory, found, data.away, after_lap=laps)
    for _, equals in groupby(_left_over(lots, found), partial(urgency, data.factory)):
        idle_laps.fill(equals)
    return idle_laps.sequence()


def _room_to_switch(data: SequencingData) -> float:
    """Return the seconds to leave free, lest what is due in another campaign have to go last."""
    pressing, machine = replace(data, tasks=tuple(_pressing(data))), data.machine
    unsure = (it for it in pressing.tasks if it.due == math.inf and not it.lot.run_first)
    waiting = {task.kind.campaign for task in data.tasks if not data.is_pressing(task)}
    running = campaign_in_machine(data.factory)
    if running not in waiting or all(task.kind.campaign == running for task in unsure):
        return 0
    is_spare = 3600 * bound_of(pressing).hours < data.parameters.risky_share * data.week_seconds
    return is_spare * (machine.colour_switch_seconds + machine.stop_seconds)


def _within(data: SequencingData, sequence: Sequence) -> Sequence:
    """Return the laps of the sequence that end within the week."""
    seconds = data.week_seconds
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
    made, left = pairs_of(sequence.runs), []
    for lot in lots:
        taken = min(lot.pairs, made[item_of(lot)])
        made[item_of(lot)] -= taken
        if taken < lot.pairs:
            left.append(replace(lot, pairs=lot.pairs - taken))
    return tuple(left)


def _loss(factory: Factory, lots: list[Lot], sequence: Sequence) -> list[tuple[int, int]]:
    """Return, by urgency, how many orders have pairs left over, and how many pairs."""
    left: dict[object, Counter[str]] = {urgency(factory, lot): Counter() for lot in lots}
    for lot in _left_over(lots, sequence):
        left[urgency(factory, lot)][lot.order] += lot.pairs
    return [(len(pairs), pairs.total()) for pairs in left.values()]
