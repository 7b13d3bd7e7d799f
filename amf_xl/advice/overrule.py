"""What Run First and Keep cost a week's sequence."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain
from typing import NamedTuple

from amf_xl.advice.hindrances import (
    Hindrance,
    Unheeded,
    among_first,
    last_seconds,
    of_keep,
    why_short,
)
from amf_xl.domain.calendar import day_ended
from amf_xl.domain.demand import open_demand, picked_lots, sequencer_lots, turn
from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import STOCK, Inputs, Lot, PlannedLot
from amf_xl.domain.record import Floor, FloorRun
from amf_xl.domain.sequence import Run, Sequence
from amf_xl.domain.settings import Method
from amf_xl.evaluation.floor import Pairs, changes_of, from_its_start, lap_ends, pairs_of, runs_of
from amf_xl.evaluation.uppers import supply_limits
from amf_xl.sequencing.data import SequencingData, Task, item_of
from amf_xl.sequencing.due_days import ends_of
from amf_xl.sequencing.parameters import BRIEF
from amf_xl.sequencing.solve import prove_within, resume_from, sequence

_MOST_TRIED = 12  # orders of a kind, as each takes a proof


class Delay(NamedTuple):
    order: str
    ends: datetime
    would_end: datetime  # in the last sequence or, if there is none, with no Run First and no Keep


@dataclass(frozen=True)
class Overruling:
    first: tuple[tuple[str, datetime], ...] = ()  # the orders that run first, and when they end
    kept: tuple[int, ...] = ()  # the positions
    hours: float = 0  # more than a brief search with neither takes
    late: tuple[str, ...] = ()  # orders that would be on time with neither
    put_off: tuple[str, ...] = ()  # to a later week, though still in time
    delays: tuple[Delay, ...] = ()  # to a later day of the week; the longest first
    unheeded: tuple[Unheeded, ...] = ()
    unfinished: frozenset[str] = frozenset()  # to run first, and only partly made in the week
    beside_last: bool = False  # the delays are from the last sequence, not from the brief search
    is_as_before: bool = False  # as that sequence, so that no delay shows


class _Week(NamedTuple):
    """What a sequence makes of the planner's rows."""

    made: list[Lot]
    unheeded: list[Unheeded]  # the rows to run first that it does not make whole
    unfinished: set[str]  # orders that go on in a later week
    crowded_out: dict[str, list[Lot]]  # by order: pairs due in it, for which only hours lack
    put_off: dict[str, list[Lot]]  # the same of pairs due later, which the last sequence made


def overruled(
    inputs: Inputs, found: Sequence, *, picked: bool, replaced: Floor | None = None
) -> Overruling:
    """Return what Run First and Keep did to First week's sequence, of the plan or of Scheduling.

    Where either is in force, this takes a brief search, and one more from the `replaced` sequence.
    """
    factory, rows = inputs.factory, inputs.picked if picked else inputs.orders
    if not (factory.kept or any(row.run_first for row in rows)):
        return Overruling()
    made, before = pairs_of(found.runs), pairs_of(replaced.runs if replaced else ())
    week = _picked(inputs, made) if picked else _planned(inputs, made, before)
    data = SequencingData.of(factory, week.made)
    among = list(among_first(inputs, data, found, picked))
    waiting = {(Hindrance.NO_ROOM, it.row) for it in among if it.mould}  # hours are no cure
    short = (it for it in week.unheeded if (it.why, it.row) not in waiting)
    unheeded = *short, *among, *of_keep(data, found)
    if not (data.tasks and (data.kept or data.runs_first)):
        return Overruling(unheeded=unheeded)
    free = replace(factory.with_settings(method=Method.SEARCH), kept=frozenset())
    plain = [replace(lot, run_first=None) for lot in week.made]
    without = sequence(free, plain, parameters=BRIEF).sequence
    hours = without.figures.total_hours
    if replaced:
        resumed, left = resume_from(free, runs_of(replaced), changes_of(replaced), plain)
        hours = hours if left else min(hours, resumed.sequence.figures.total_hours)
        would_end = _ends_on_floor(factory, replaced, pairs_of(week.made))
    else:
        would_end = _ends(data, without)
    first = _ends(replace(data, tasks=tuple(it for it in data.tasks if it.lot.run_first)), found)
    told = would_end.keys() - week.unfinished - first.keys()
    ends = (Delay(it, at, would_end[it]) for it, at in _ends(data, found).items() if it in told)
    delays = (it for it in ends if day_ended(it.ends) > day_ended(it.would_end))
    would_fit = _would_fit(free, data, week, before)
    late = _late(data, found) - _late(data, without) | would_fit & week.crowded_out.keys()
    return Overruling(
        tuple(sorted(first.items(), key=lambda it: it[1])),
        tuple(data.kept),
        max(0, found.figures.total_hours - hours),
        tuple(sorted(late)),
        tuple(sorted(would_fit - late)),
        tuple(sorted(delays, key=lambda it: it.would_end - it.ends)),
        unheeded,
        frozenset(it.order for it in week.unheeded if it.pairs),
        beside_last=bool(replaced),
        is_as_before=bool(replaced and _last_laps(replaced.runs) == _last_laps(found.runs)),
    )


def _picked(inputs: Inputs, made: Pairs) -> _Week:
    lots, left_out = picked_lots(inputs)
    lacking = {(part.order, part.ref): part for part in left_out}
    unheeded = [
        Unheeded(Hindrance.LEFT_OUT, index, order=row.order, pairs=part.pairs, left_out=part)
        for index, row in enumerate(inputs.picked)
        if row.run_first and (part := lacking.get((row.order, row.ref)))
    ]
    ours = [replace(lot, pairs=min(lot.pairs, made[item_of(lot)])) for lot in lots]
    return _Week(ours, unheeded, set(), {}, {})


def _planned(inputs: Inputs, left: Pairs, before: Pairs) -> _Week:
    demand, week = open_demand(inputs), inputs.factory.settings.first_week
    pool = {key: limit.by(week) for key, limit in supply_limits(inputs, demand).items()}
    found = _Week([], [], set(), {}, {})
    for it in sorted((*demand.rows, *demand.enquiries), key=lambda it: turn(it.row)):
        row, rest = it.row, []
        for part in it.parts:
            pairs = min(part.pairs, left[row.order, row.ref, part.size]) * (row.due is not None)
            left[row.order, row.ref, part.size] -= pairs
            lot = PlannedLot(week, it.index, part.size, pairs)
            found.made.extend(sequencer_lots(inputs, [lot]))
            rest += sequencer_lots(inputs, [replace(lot, pairs=part.pairs - pairs)])
        short, why = sum(lot.pairs for lot in rest), why_short(it, week, pool)
        if short and row.due is not None:
            found.unfinished.add(row.order)
        if row.run_first and it.left_out:
            pairs, why = sum(part.pairs for part in it.left_out), Hindrance.LEFT_OUT
            found.unheeded.append(
                Unheeded(why, it.index, None, row.order, pairs, None, it.left_out[0])
            )
        elif row.run_first and not it.parts:
            found.unheeded.append(Unheeded(Hindrance.DONE, it.index, order=row.order))
        elif row.run_first and short:
            found.unheeded.append(Unheeded(why, it.index, None, row.order, short))
        elif short and why is Hindrance.NO_ROOM:
            if row.firm and row.last_week == week:
                found.crowded_out.setdefault(row.order, []).extend(rest)
            elif all(before[row.order, row.ref, part.size] >= part.pairs for part in it.parts):
                found.put_off.setdefault(row.order, []).extend(rest)
    return found


def _would_fit(free: Factory, data: SequencingData, week: _Week, before: Pairs) -> set[str]:
    """Return the orders crowded out or put off for which the week would have had room.

    The smallest go in first. Work that can wait, and is new since `before`, has only taken their
    place, so it is left out. None counts as put off if all would fit as things are.
    """

    def fits(factory: Factory, lots: list[Lot]) -> bool:
        first = factory.settings.first_week
        return prove_within(factory, lots, first).figures.total_hours <= factory.hours(first)

    def stays(task: Task) -> bool:
        was_there = not before or before[item_of(task.lot)] > 0
        if task.lot.run_first:  # it might have had its hours in any case
            return was_there and data.is_pressing(task) and task.lot.order not in week.unfinished
        return was_there or data.is_pressing(task)

    groups, found = [week.crowded_out], set[str]()
    as_it_is = [task.lot for task in data.tasks if task.lot.run_first or stays(task)]
    if week.put_off and not fits(data.factory, [*as_it_is, *chain(*week.put_off.values())]):
        groups.append(week.put_off)
    lots = [replace(task.lot, run_first=None) for task in data.tasks if stays(task)]
    for group in groups:
        smallest = sorted(group.items(), key=lambda it: sum(lot.pairs for lot in it[1]))
        for order, rest in smallest[:_MOST_TRIED]:
            if fits(free, lots + rest):
                lots += rest
                found.add(order)
    return found


def _ends(data: SequencingData, found: Sequence) -> dict[str, datetime]:
    week, calendar = data.factory.settings.first_week, data.factory.calendar
    seconds = last_seconds(data, found).items()
    return {order: calendar.moment(week, it, ending=True) for order, it in seconds}


def _ends_on_floor(factory: Factory, floor: Floor, wanted: Pairs) -> dict[str, datetime]:
    """Return when the floor's sequence ends each order of which it makes all that is wanted."""
    short = {order for order, *_ in wanted - pairs_of(floor.runs)}
    start, laps = from_its_start(factory, floor), _last_laps(floor.runs)
    return {order: lap_ends(start, floor, lap) for order, lap in laps.items() if order not in short}


def _last_laps(runs: Iterable[Run | FloorRun]) -> dict[str, int]:
    ordered = (run for run in runs if run.order != STOCK)
    return {run.order: run.last_lap for run in sorted(ordered, key=lambda run: run.last_lap)}


def _late(data: SequencingData, found: Sequence) -> set[str]:
    ends = zip(data.tasks, ends_of(data, found), strict=True)
    return {task.lot.order for task, seconds in ends if seconds > task.wanted_by + 1e-3}
