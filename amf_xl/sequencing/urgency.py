"""What it is worth that each order ends early, since a slow week loses its last carts.

Every order pays seconds for the lap in which it ends: steeply towards its due day or the week's
end, less if it is late in any case, less again for each week that it can wait, and far above all
else if it is to run first.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from amf_xl.sequencing.data import SequencingData, Task

_TIE_BREAK = 1e-3  # seconds a lap, for the first order of those that pay no more


class Terms(NamedTuple):
    """An order that ends after so many laps costs rate × laps + worth × risk(laps ÷ horizon)."""

    rate: float  # seconds a lap
    worth: float  # seconds
    horizon: float  # laps


def in_groups(data: SequencingData, tasks: Iterable[Task]) -> list[list[Task]]:
    """Return the tasks of each order, keeping apart its rows that differ in rank."""
    groups: dict[object, list[Task]] = {}
    for task in tasks:
        groups.setdefault((data.rank(task), task.lot.order), []).append(task)
    return list(groups.values())


def hurries(task: Task) -> bool:
    """Return whether any second is spent on ending the task sooner."""
    return bool(task.lot.run_first) or task.wanted_by < math.inf


def terms_of(data: SequencingData, orders: list[list[Task]]) -> list[Terms]:
    """Return the terms of these orders, which stand in their turn."""
    if not orders:
        return []
    given, pairs = data.parameters, sum(data.plain.values())
    lap = given.lap_with_stops * sum(kind.pace * n for kind, n in data.plain.items()) / pairs
    length = max(data.week_seconds, lap * pairs / len(data.lanes))
    a_week = max(3600 * data.factory.calendar.usual_hours, data.week_seconds, lap)
    ranks = _weights([data.rank(task) for task, *_ in orders], 1000)
    firsts = _weights([task.lot.run_first for task, *_ in orders if task.lot.run_first], 100)
    found = []
    for task, *_ in orders:
        rate, worth = _TIE_BREAK * ranks[data.rank(task)], 0.0
        horizon = task.wanted_by if 0 < task.wanted_by < length else length
        if task.lot.run_first:
            rate = given.run_first_rate * lap * firsts[task.lot.run_first] / min(firsts.values())
        elif hurries(task):
            waits = max(0, task.wanted_by - length) / a_week + (not task.lot.firm)
            worth = given.due_worth * a_week * task.lot.priority * given.waiting_share**waits
            worth *= given.overdue_share if data.is_overdue(task) else 1
            slope = 1 if data.is_held_up(task) else given.due_slope  # each day is one more late
            rate += given.finish_rate * lap + slope * worth * lap / length
        found.append(Terms(rate, worth, horizon / lap))
    return found


def _weights(ranks: Iterable[object], ratio: float) -> dict[object, float]:
    """Return weights from 1 down, by which a rank outweighs the next as far as floats allow."""
    distinct = list(dict.fromkeys(ranks))
    ratio = min(ratio, 1e9 ** (1 / max(1, len(distinct))))
    return {rank: ratio**-place for place, rank in enumerate(distinct)}
