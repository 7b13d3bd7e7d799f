"""What is to be sequenced: the lots, their kinds and due days, and what the machine lacks."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from amf_xl.domain.calendar import Calendar
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Machine, Mould
from amf_xl.domain.orders import Lot
from amf_xl.domain.sequence import Run
from amf_xl.evaluation.absences import Away, ends_keep, stranded
from amf_xl.evaluation.bottleneck import PairKind, kind_of
from amf_xl.sequencing.parameters import PARAMETERS, SequencingParameters


class Task(NamedTuple):
    """A lot as the sequencer takes it. Times are working seconds from the sequence's start."""

    lot: Lot
    kind: PairKind
    due: float = math.inf  # to be met before any hour is saved
    wanted_by: float = math.inf  # the end of its due day or week; at most 0 if it is overdue
    visit: int = 0  # from 1 where the campaigns' order is fixed, so that one may come twice


@dataclass(frozen=True)
class SequencingData:
    factory: Factory
    tasks: tuple[Task, ...]
    week_seconds: float  # that are left of the week in which it starts
    away: Away = field(default_factory=Away)  # only moulds that the tasks can use
    kept: Mapping[int, Mould] = field(default_factory=dict)  # by position: no change is made there
    parameters: SequencingParameters = PARAMETERS

    def __post_init__(self) -> None:
        if self.away.moulds:  # any part of the work keeps only the absences of its own moulds
            ours = tuple(absence for absence in self.away.moulds if absence.mould in self.moulds)
            object.__setattr__(self, "away", replace(self.away, moulds=ours))

    @classmethod
    def of(
        cls,
        factory: Factory,
        lots: Iterable[Lot],
        week: int | None = None,
        weeks: int = 1,
        parameters: SequencingParameters = PARAMETERS,
    ) -> "SequencingData":
        """Return the data of a sequence that starts in `week` and may last so many `weeks`.

        Raises ValueError for a lot that no mould can make.
        """
        first, calendar = factory.settings.first_week if week is None else week, factory.calendar
        seconds = 3600 * calendar.hours(first)

        @cache
        def times(due: int | None, day: date | None) -> tuple[float, float]:
            if day and (by_day := _due_seconds(calendar, first, weeks, day)) < math.inf:
                return by_day or math.inf, by_day  # a day that has passed is missed in any case
            later = math.inf if due is None else (due - first) * 3600 * calendar.usual_hours
            return math.inf, 0 if later < 0 else seconds + later

        kinds: dict[tuple[str, int], PairKind] = {}
        tasks = []
        for lot in _with_earlier_call_offs([lot for lot in lots if lot.pairs]):
            if lot.pairs < 0 or (lot.ref, lot.size) not in kinds:
                kinds[lot.ref, lot.size] = _kind(factory, lot)
            tasks.append(Task(lot, kinds[lot.ref, lot.size], *times(lot.due, lot.last_day)))
        away = Away.of(factory, first, weeks)
        keeps = bool(factory.kept) and first == factory.settings.first_week
        at_the_end = (it for it in away.positions if it.ends >= seconds)
        gone = [it for it in at_the_end if not keeps or ends_keep(it, seconds)]
        if weeks == 1 and len(gone) < factory.machine.positions:
            outages = (it._replace(ends=math.inf) if it in gone else it for it in away.positions)
            away = replace(away, positions=tuple(outages))
        data = cls(factory, tuple(tasks), seconds, away, parameters=parameters)
        if not keeps:
            return data
        kept = _can_be_kept(data, {it.position for it in gone})
        stuck = (absence for position, absence in stranded(factory, first) if position in kept)
        return replace(data, kept=kept, away=replace(away, moulds=(*away.moulds, *stuck)))

    def after(self, seconds: float) -> "SequencingData":
        """Return the data of a sequence that starts so much later."""
        tasks = tuple(
            task._replace(
                due=task.due - seconds if task.due > seconds else math.inf,
                wanted_by=task.wanted_by - seconds,
            )
            for task in self.tasks
        )
        left = max(0, self.week_seconds - seconds)
        return replace(self, tasks=tasks, week_seconds=left, away=self.away.after(seconds))

    @property
    def machine(self) -> Machine:
        return self.factory.machine

    @cached_property
    def closed(self) -> frozenset[int]:
        """The positions that are out of service from start to end."""
        return frozenset(it.position for it in self.away.positions if it[1:] == (0, math.inf))

    @cached_property
    def lanes(self) -> list[int]:
        """The positions that can make pairs. A lap is as long as `machine.positions` says."""
        return [it for it in range(1, self.machine.positions + 1) if it not in self.closed]

    @cached_property
    def has_due_days(self) -> bool:
        return any(task.due < math.inf for task in self.tasks)

    @cached_property
    def runs_first(self) -> bool:
        return any(task.lot.run_first for task in self.tasks)

    @property
    def has_windows(self) -> bool:
        """Whether some pairs cannot be made at just any time."""
        for_a_time = len(self.away.positions) > len(self.closed)
        return bool(self.away.moulds) or for_a_time or self.has_due_days

    @property
    def mixes_colours(self) -> bool:
        """Whether any purge can come about."""
        midsoles = {(task.kind.campaign, task.kind.midsole) for task in self.tasks}
        outsoles = {task.kind.outsole for task in self.tasks} - {""}
        return len(midsoles) > len(dict(midsoles)) or len(outsoles) > 1

    @cached_property
    def moulds(self) -> frozenset[Mould]:
        """Those that the tasks can use."""
        return frozenset(mould for task in self.tasks for mould in task.kind.moulds)

    @cached_property
    def plain(self) -> dict[PairKind, int]:
        """The pairs of each kind, whatever their colours."""
        totals: Counter[PairKind] = Counter()
        for task in self.tasks:
            totals[task.kind.plain()] += task.lot.pairs
        return dict(sorted(totals.items()))

    @cached_property
    def in_turn(self) -> list[Task]:
        """The tasks, order by order: by `rank`, then the smallest order first."""
        pairs: Counter[str] = Counter()
        for task in self.tasks:
            pairs[task.lot.order] += task.lot.pairs

        def turn(task: Task) -> tuple[object, ...]:
            lot = task.lot
            return self.rank(task), pairs[lot.order], lot.order, lot.ref, lot.size, lot.pairs

        return sorted(self.tasks, key=turn)

    def wait_for_moulds(self, pairs: Iterable[tuple[PairKind, int]]) -> float:
        """Return the seconds before which moulds that are away keep these pairs from ending."""
        away = {absence.mould for absence in self.away.moulds}
        ends = (
            self.away.earliest_end(self.factory, kind.moulds, count * kind.pace)
            for kind, count in pairs
            if not away.isdisjoint(kind.moulds)
        )
        return max(ends, default=0)

    def is_pressing(self, task: Task) -> bool:
        """Return whether the task is due in this week, or overdue."""
        return task.wanted_by <= self.week_seconds

    def is_held_up(self, task: Task) -> bool:
        """Return whether the task's due day, in this week, passes before the sequence starts."""
        return task.wanted_by < 0 and task.lot.due == self.factory.settings.first_week

    def is_overdue(self, task: Task) -> bool:
        """Return whether the task is late in any case, and no rush order that is only held up."""
        return task.wanted_by <= 0 and not self.is_held_up(task)

    def tier(self, task: Task) -> tuple[float, float, bool, bool]:
        """Return the key that sorts by Run First, due day, due in the week, and then overdue."""
        can_wait = not self.is_pressing(task)
        return task.lot.run_first or math.inf, task.due, can_wait, self.is_overdue(task)

    def rank(self, task: Task) -> tuple[object, ...]:
        """Return the key that sorts by `tier`, then firm first, by priority, and by due."""
        return self.tier(task), not task.lot.firm, -task.lot.priority, *call_off_turn(task.lot)


def _with_earlier_call_offs(lots: list[Lot]) -> list[Lot]:
    """Return the lots, with each Run First also on the call-offs that take its pairs before it."""
    for first in [lot for lot in lots if lot.run_first]:
        for place, lot in enumerate(lots):
            if item_of(lot) == item_of(first) and call_off_turn(lot) <= call_off_turn(first):
                numbers = filter(None, (lot.run_first, first.run_first))
                lots[place] = replace(lot, run_first=min(numbers))
    return lots


def _can_be_kept(data: SequencingData, leaving: set[int]) -> dict[int, Mould]:
    """Return the moulds with Keep, less those that would leave some pairs no way to be made."""
    mounted = data.machine.mounted
    asked = ((it, mounted[it]) for it in sorted(data.factory.kept) if it in mounted)
    kept = {it: mould for it, mould in asked if not (it in leaving and mould in data.moulds)}
    lasting = [it for it in data.lanes if it not in leaving]
    if lasting and kept.keys() >= set(lasting):
        on = {kept[it] for it in lasting}
        if any(on.isdisjoint(kind.moulds) for kind in data.plain):
            del kept[max(lasting, key=lambda it: (kept[it] not in data.moulds, it))]
    return kept


def item_of(made: Lot | Run) -> tuple[str, str, int]:
    return made.order, made.ref, made.size


def call_off_turn(lot: Lot) -> tuple[float, date]:
    """Return the key that sorts lots earliest due first."""
    return math.inf if lot.due is None else lot.due, lot.last_day or date.max


def _due_seconds(calendar: Calendar, week: int, weeks: int, day: date) -> float:
    """Return the working seconds up to the end of `day`: infinite if all the weeks end by then."""
    seconds = 0.0
    for later in range(week, week + weeks):
        if day < calendar.last_day(later):
            return seconds + calendar.seconds_through(later, day)
        seconds += 3600 * calendar.hours(later)
    return math.inf


def _kind(factory: Factory, lot: Lot) -> PairKind:
    article = factory.articles[lot.ref]
    campaign, pace, moulds, _, _ = kind_of(factory, lot.ref, lot.size)
    if not moulds:
        raise ValueError(f"Order {lot.order}: no mould fits {lot.ref} in size {lot.size}.")
    if lot.pairs < 0:
        raise ValueError(f"Order {lot.order}: pairs are counted from 1.")
    return PairKind(campaign, pace, moulds, article.midsole, article.outsole or "")


def whole_carts(laps: int, cart: int) -> int:
    """Return `laps`, rounded up to the end of a cart."""
    return laps + -laps % cart
