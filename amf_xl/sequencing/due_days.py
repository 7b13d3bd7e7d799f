"""Which due days a sequence meets, and which it cannot meet whatever its order."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from amf_xl.domain.sequence import Sequence
from amf_xl.evaluation.bottleneck import Capacity, PairKind
from amf_xl.evaluation.floor import pairs_of
from amf_xl.evaluation.replay import campaign_in_machine
from amf_xl.evaluation.timeline import Timeline
from amf_xl.sequencing.data import SequencingData, Task, call_off_turn, item_of
from amf_xl.sequencing.tables import EPSILON


class DueDay(NamedTuple):
    """An order's lots that are due at one time. They are met together or not at all."""

    importance: tuple[float, bool, float]  # lower first: Run First, firm, then by priority
    due: float  # working seconds
    order: str

    @property
    def runs_first(self) -> bool:
        return self.importance[0] < math.inf


def laps_within(timeline: Timeline, seconds: float) -> int:
    """Return how many laps end within so many working seconds."""
    laps = range(1, timeline.sequence.figures.laps + 1)
    return bisect_right(laps, seconds + EPSILON, key=lambda lap: timeline.seconds(lap)[1])


def last_laps(data: SequencingData, sequence: Sequence) -> list[int | None]:
    """Return the lap in which each task ends; None if it is not all made.

    Call-offs of one ref take its pairs earliest due first.
    """
    found: list[int | None] = [None] * len(data.tasks)
    laps: defaultdict[tuple[str, str, int], list[int]] = defaultdict(list)
    for run in sequence.runs:
        laps[item_of(run)] += run.laps
    for number, task in sorted(enumerate(data.tasks), key=lambda it: call_off_turn(it[1].lot)):
        (left := laps[item_of(task.lot)]).sort()
        if task.lot.pairs <= len(left):
            found[number] = left[task.lot.pairs - 1]
        del left[: task.lot.pairs]
    return found


def ends_of(data: SequencingData, sequence: Sequence) -> list[float]:
    """Return the working seconds at which each task ends; infinite if it is not all made."""
    timeline = Timeline(data.factory, sequence)
    return [timeline.seconds(lap)[1] if lap else math.inf for lap in last_laps(data, sequence)]


def due_when_made(data: SequencingData, sequence: Sequence) -> SequencingData:
    """Return the data with each Run First number due soon after it ends in this sequence."""
    ends: defaultdict[int | None, float] = defaultdict(float)
    for task, seconds in zip(data.tasks, ends_of(data, sequence), strict=True):
        ends[task.lot.run_first] = max(seconds, ends[task.lot.run_first])
    slack = 1 + data.parameters.run_first_slack

    def due(task: Task) -> float:
        if not task.lot.run_first:
            return task.due
        end = ends[task.lot.run_first]
        return max(end, min(task.due, slack * end + data.machine.mould_change_seconds))

    return replace(data, tasks=tuple(task._replace(due=due(task)) for task in data.tasks))


class DueDays:
    def __init__(self, data: SequencingData) -> None:
        self.data = data
        # Call-offs of one ref take its pairs earliest due first, so a day needs the earlier ones.
        self._needs: defaultdict[DueDay, set[int]] = defaultdict(set)
        earlier: defaultdict[tuple[str, str, int], list[int]] = defaultdict(list)
        for number, task in sorted(enumerate(data.tasks), key=lambda it: call_off_turn(it[1].lot)):
            earlier[item_of(task.lot)].append(number)
            if task.due < math.inf:
                importance = task.lot.run_first or math.inf, not task.lot.firm, -task.lot.priority
                day = DueDay(importance, task.due, task.lot.order)
                self._needs[day].update(earlier[item_of(task.lot)])
        # Among equals the small go first, so that as many as possible are met.
        self.by_importance = sorted(
            self._needs, key=lambda day: (day.importance, self._pairs(day).total(), day)
        )

    def keeping(
        self, days: Collection[DueDay], like: SequencingData | None = None
    ) -> SequencingData:
        """Return the data with only these due days, and with the visits of `like`."""
        if not self._needs:
            return like or self.data
        dues = {
            number: day.due
            for day in sorted(days, key=lambda day: -day.due)
            for number in self._needs[day]
        }
        tasks = enumerate((like or self.data).tasks)
        return replace(
            self.data, tasks=tuple(task._replace(due=dues.get(n, math.inf)) for n, task in tasks)
        )

    def missed(self, sequence: Sequence) -> set[DueDay]:
        if not self._needs:
            return set()
        ends = ends_of(self.data, sequence)
        late = (
            (day, max(ends[it] for it in needs) - day.due) for day, needs in self._needs.items()
        )
        return {day for day, seconds in late if seconds > EPSILON}

    def misses(self, sequence: Sequence) -> tuple[int, ...]:
        """Return how many days of each importance are missed, the highest first."""
        missed = Counter(day.importance for day in self.missed(sequence))
        return tuple(missed[it] for it in sorted({day.importance for day in self._needs}))

    def within_reach(self) -> list[DueDay]:
        """Return the days, by importance, that the bound allows beside the more important ones."""
        kept: list[DueDay] = []
        for day in self.by_importance:
            if self.may_meet([*kept, day]):
                kept.append(day)
        return kept

    def may_meet(self, days: list[DueDay]) -> bool:
        """Return False if no sequence can meet the last of these days as well as the others."""
        for due in {day.due for day in days if day.due >= days[-1].due}:
            numbers = {n for day in days if day.due <= due for n in self._needs[day]}
            if self._least_seconds([self.data.tasks[n] for n in numbers]) > due + EPSILON:
                return False
        return True

    @cached_property
    def capacity(self) -> Capacity:
        return Capacity(self.data.factory, self.data.plain, len(self.data.closed))

    def _pairs(self, day: DueDay) -> Counter[tuple[str, str, int]]:
        return pairs_of(self.data.tasks[number].lot for number in self._needs[day])

    def _least_seconds(self, tasks: list[Task]) -> float:
        data, capacity = self.data, self.capacity
        pairs: Counter[PairKind] = Counter()
        for task in tasks:
            pairs[task.kind.plain()] += task.lot.pairs
        laps = sum((n * capacity.one_pair[kind] for kind, n in pairs.items()), capacity.nothing())
        campaigns = {campaign_in_machine(data.factory), *(kind.campaign for kind in pairs)} - {None}
        switching = (len(campaigns) - 1) * data.machine.colour_switch_seconds
        return max(3600 * capacity.hours(laps) + switching, data.wait_for_moulds(pairs.items()))
