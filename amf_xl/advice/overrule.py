"""What Run First and Keep cost a week's sequence, and where they cannot be obeyed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto
from itertools import chain
from typing import NamedTuple

from amf_xl.domain.calendar import day_ended
from amf_xl.domain.demand import OpenRow, open_demand, picked_lots, sequencer_lots, turn
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Inputs, LeftOut, Lot, PlannedLot
from amf_xl.domain.record import Floor
from amf_xl.domain.sequence import Sequence
from amf_xl.domain.settings import Method
from amf_xl.evaluation.cost import HOURS_TOLERANCE
from amf_xl.evaluation.floor import Pairs, changes_of, pairs_of, runs_of
from amf_xl.evaluation.uppers import supply_limits
from amf_xl.sequencing.data import SequencingData, Task, item_of
from amf_xl.sequencing.due_days import ends_of
from amf_xl.sequencing.parameters import BRIEF
from amf_xl.sequencing.solve import Effort, prove, prove_within, resume_from, sequence


class Hindrance(Enum):
    """What stands in the way of a row's Run First, or of a position's Keep."""

    DONE = auto()
    NO_DUE_WEEK = auto()
    LEFT_OUT = auto()
    NO_UPPERS = auto()
    PINNED = auto()  # to a later week
    NO_ROOM = auto()  # in this week
    WAITS_FOR_MOULD = auto()
    SAME_NUMBER = auto()  # as another order
    POSITION_OUT = auto()  # and its mould is needed
    ALL_KEPT = auto()  # so that other moulds would have no position
    KEPT_AWAY = auto()
    KEPT_IDLE = auto()
    HOLDS_UP = auto()  # Run First


@dataclass(frozen=True)
class Unheeded:
    why: Hindrance
    row: int | None = None  # into Inputs.orders, or Inputs.picked; None for a Keep
    position: int | None = None  # None for a Run First
    order: str = ""  # the row's, or the one that a Keep holds up
    pairs: int = 0  # that are not made in this week
    mould: Mould | None = None
    left_out: LeftOut | None = None


class Delay(NamedTuple):
    order: str
    ends: datetime
    would_end: datetime  # with no Run First and no Keep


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
    among = list(_among_first(inputs, data, found, picked))
    waiting = {(Hindrance.NO_ROOM, it.row) for it in among if it.mould}  # hours are no cure
    short = (it for it in week.unheeded if (it.why, it.row) not in waiting)
    unheeded = *short, *among, *_of_keep(data, found)
    if not (data.tasks and (data.kept or data.runs_first)):
        return Overruling(unheeded=unheeded)
    free = replace(factory.with_settings(method=Method.SEARCH), kept=frozenset())
    plain = [replace(lot, run_first=None) for lot in week.made]
    without = sequence(free, plain, parameters=BRIEF).sequence
    if replaced and not (data.runs_first and runs_of(replaced) == list(found.runs)):
        resumed, left = resume_from(free, runs_of(replaced), changes_of(replaced), plain)
        longer = resumed.sequence.figures.total_hours - without.figures.total_hours
        if not left and longer <= HOURS_TOLERANCE:  # a tie is no reason to blame either
            without = resumed.sequence
    first = _ends(replace(data, tasks=tuple(it for it in data.tasks if it.lot.run_first)), found)
    would_end, untold = _ends(data, without), week.unfinished.union(first)
    ends = (
        Delay(it, at, would_end[it]) for it, at in _ends(data, found).items() if it not in untold
    )
    delays = (it for it in ends if day_ended(it.ends) > day_ended(it.would_end))
    would_fit = _would_fit(free, data, week, before)
    late = _late(data, found) - _late(data, without) | would_fit & week.crowded_out.keys()
    return Overruling(
        tuple(sorted(first.items(), key=lambda it: it[1])),
        tuple(data.kept),
        max(0, found.figures.total_hours - without.figures.total_hours),
        tuple(sorted(late)),
        tuple(sorted(would_fit - late)),
        tuple(sorted(delays, key=lambda it: it.would_end - it.ends)),
        unheeded,
        frozenset(it.order for it in week.unheeded if it.pairs),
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
        short, why = sum(lot.pairs for lot in rest), _why_short(it, week, pool)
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
        was_there = before[item_of(task.lot)] > 0 if before else not task.lot.run_first
        return was_there or data.is_pressing(task)

    groups, found = [week.crowded_out], set[str]()
    as_it_is = [task.lot for task in data.tasks if task.lot.run_first or stays(task)]
    if week.put_off and not fits(data.factory, [*as_it_is, *chain(*week.put_off.values())]):
        groups.append(week.put_off)
    lots = [replace(task.lot, run_first=None) for task in data.tasks if stays(task)]
    for group in groups:
        for order, rest in sorted(group.items(), key=lambda it: sum(lot.pairs for lot in it[1])):
            lots += rest
            if not fits(free, lots):
                return found
            found.add(order)
    return found


def _why_short(it: OpenRow, week: int, pool: dict[tuple[frozenset[str], int], int]) -> Hindrance:
    if it.row.due is None:
        return Hindrance.NO_DUE_WEEK
    if (it.row.plan_week or week) > week:
        return Hindrance.PINNED
    have = (pool.get((frozenset(it.uppers), part.size), part.pairs) for part in it.parts)
    if any(part.ready > week or n < part.pairs for part, n in zip(it.parts, have, strict=True)):
        return Hindrance.NO_UPPERS
    return Hindrance.NO_ROOM


def _among_first(
    inputs: Inputs, data: SequencingData, found: Sequence, picked: bool
) -> Iterator[Unheeded]:
    """Yield the rows to run first that share their number, or wait for a mould."""
    factory, holders = data.factory, dict[int, str]()
    wanted = {(it.row.order, it.row.ref) for it in open_demand(inputs).rows if it.parts}
    ends = _last_seconds(data, found)
    for index, row in enumerate(inputs.picked if picked else inputs.orders):
        if not row.run_first or not (picked or (row.order, row.ref) in wanted):
            continue
        if holders.setdefault(row.run_first, row.order) != row.order:
            yield Unheeded(Hindrance.SAME_NUMBER, index, order=row.order)
        moulds = {mould for size in row.pairs for mould in factory.moulds_for(row.ref, size)[:1]}
        until = ends.get(row.order, data.week_seconds)
        absences = factory.calendar.absences(factory.settings.first_week)
        if away := [it.mould for it in absences if it.mould in moulds and it.starts < until]:
            yield Unheeded(Hindrance.WAITS_FOR_MOULD, index, order=row.order, mould=away[0])


def _of_keep(data: SequencingData, found: Sequence) -> Iterator[Unheeded]:
    factory, working = data.factory, {run.position for run in found.runs}
    away = {it.mould for it in factory.calendar.absences(factory.settings.first_week)}
    out, held_up = {it.position for it in data.away.positions}, _held_up(data)
    for position in sorted(factory.kept & factory.mounted.keys()):
        mould, why = factory.mounted[position], None
        if position not in data.kept:
            why = Hindrance.POSITION_OUT if position in out else Hindrance.ALL_KEPT
        elif mould in away:
            why = Hindrance.KEPT_AWAY
        elif held_up and mould not in held_up[1]:
            why = Hindrance.HOLDS_UP
        elif found.runs and position not in working | out:
            why = Hindrance.KEPT_IDLE
        if why:
            yield Unheeded(why, None, position, held_up[0] if held_up else "", mould=mould)


def _held_up(data: SequencingData) -> tuple[str, set[Mould]] | None:
    """Return the order that would run first a cart sooner with no Keep, and its moulds."""
    first = [task for task in data.in_turn if task.lot.run_first] if data.kept else []
    lots = [replace(task.lot, run_first=None, last_day=None) for task in first]
    if not lots:
        return None

    def laps(factory: Factory) -> int:
        return prove(factory, lots, Effort.QUICK).figures.laps

    if (
        laps(data.factory)
        <= laps(replace(data.factory, kept=frozenset())) + data.machine.laps_per_cart
    ):
        return None
    return first[0].lot.order, {mould for task in first for mould in task.kind.moulds}


def _last_seconds(data: SequencingData, found: Sequence) -> dict[str, float]:
    ends: dict[str, float] = {}
    for task, seconds in zip(data.tasks, ends_of(data, found), strict=True):
        ends[task.lot.order] = max(seconds, ends.get(task.lot.order, 0))
    return ends


def _ends(data: SequencingData, found: Sequence) -> dict[str, datetime]:
    week, calendar = data.factory.settings.first_week, data.factory.calendar
    seconds = _last_seconds(data, found).items()
    return {order: calendar.moment(week, it, ending=True) for order, it in seconds}


def _late(data: SequencingData, found: Sequence) -> set[str]:
    ends = zip(data.tasks, ends_of(data, found), strict=True)
    return {task.lot.order for task, seconds in ends if seconds > task.wanted_by + 1e-3}
