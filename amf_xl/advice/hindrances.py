"""Where Run First or Keep cannot be obeyed, and why."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from amf_xl.domain.demand import OpenRow, open_demand
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Inputs, LeftOut
from amf_xl.domain.sequence import Sequence
from amf_xl.evaluation.absences import stranded
from amf_xl.sequencing.data import SequencingData
from amf_xl.sequencing.due_days import ends_of
from amf_xl.sequencing.solve import Effort, prove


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
    KEPT_STRANDED = auto()  # on a position that is out for a time, and it is needed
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


def why_short(it: OpenRow, week: int, pool: dict[tuple[frozenset[str], int], int]) -> Hindrance:
    if it.row.due is None:
        return Hindrance.NO_DUE_WEEK
    if (it.row.plan_week or week) > week:
        return Hindrance.PINNED
    have = (pool.get((frozenset(it.uppers), part.size), part.pairs) for part in it.parts)
    if any(part.ready > week or n < part.pairs for part, n in zip(it.parts, have, strict=True)):
        return Hindrance.NO_UPPERS
    return Hindrance.NO_ROOM


def among_first(
    inputs: Inputs, data: SequencingData, found: Sequence, picked: bool
) -> Iterator[Unheeded]:
    """Yield the rows to run first that share their number, or wait for a mould."""
    factory, holders = data.factory, dict[int, str]()
    wanted = {(it.row.order, it.row.ref) for it in open_demand(inputs).rows if it.parts}
    ends = last_seconds(data, found)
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


def of_keep(data: SequencingData, found: Sequence) -> Iterator[Unheeded]:
    factory, working = data.factory, {run.position for run in found.runs}
    first = factory.settings.first_week
    taken = Counter(data.kept.values())  # copies that are kept or away
    for it in factory.calendar.absences(first):
        taken[it.mould] += it.copies
    stuck = {position for position, it in stranded(factory, first) if it.mould in data.moulds}
    out, held_up = {it.position for it in data.away.positions}, _held_up(data)
    for position in sorted(factory.kept & factory.mounted.keys()):
        mould, why = factory.mounted[position], None
        if position not in data.kept:
            why = Hindrance.POSITION_OUT if position in out else Hindrance.ALL_KEPT
        elif taken[mould] > factory.copies[mould]:
            why = Hindrance.KEPT_AWAY
        elif position in stuck:
            why = Hindrance.KEPT_STRANDED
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


def last_seconds(data: SequencingData, found: Sequence) -> dict[str, float]:
    ends: dict[str, float] = {}
    for task, seconds in zip(data.tasks, ends_of(data, found), strict=True):
        ends[task.lot.order] = max(seconds, ends.get(task.lot.order, 0))
    return ends
