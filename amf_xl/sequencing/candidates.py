"""The searches side by side within one deadline, and the choice between their sequences."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event, Thread
from typing import NamedTuple

import numpy as np

from amf_xl.domain.progress import STOP, Deadline, Progress, Step
from amf_xl.domain.sequence import Sequence
from amf_xl.sequencing import lpt
from amf_xl.sequencing.data import SequencingData
from amf_xl.sequencing.decode import decode
from amf_xl.sequencing.due_days import DueDays
from amf_xl.sequencing.handover import Handover
from amf_xl.sequencing.parameters import Effort
from amf_xl.sequencing.proof import from_free_opening, within_windows
from amf_xl.sequencing.search import FullSearch
from amf_xl.sequencing.tables import EPSILON
from amf_xl.sequencing.windows import WindowSearch

_ROUNDING = EPSILON / 3600  # hours


class Goal(NamedTuple):
    """In hours."""

    least: float  # that any sequence takes
    fit: float  # to keep within, unless that misses a due day
    most: float  # to keep within, even if it does


def best_sequence(
    data: SequencingData,
    goal: Goal,
    handover: Handover,
    known: list[Sequence],
    deadline: Deadline,
    progress: Progress,
) -> Sequence:
    """Return the best of the full search's sequence, the heuristic's and the known ones."""
    days, fit, most = DueDays(data), goal.fit + _ROUNDING, goal.most + _ROUNDING

    def standing(found: Sequence) -> tuple[bool, tuple[int, ...], bool, float]:
        hours, purges = found.figures.total_hours, found.figures.purges
        cost = 3600 * hours + data.factory.settings.purge_weight * purges + handover.seconds(found)
        return hours > most, days.misses(found), hours > fit, round(cost, 4)

    # The proof is part of what the plan promised, so only Stop cuts it, not the time limit.
    with (
        halting(deadline) as halt,
        halting(Deadline(float("inf"))) as stop,
        ThreadPoolExecutor(os.cpu_count()) as pool,
        ThreadPoolExecutor(1) as beside,
    ):
        heuristic = beside.submit(lpt.longest_first, data, deadline)
        windows = WindowSearch(data, stop)
        if data.has_windows:
            effort = (
                Effort.THOROUGH if windows.missed_within_reach(Effort.NORMAL) else Effort.NORMAL
            )
            proven = windows.best(effort)
            kept_days, start = proven.model.data, proven.layout
            search = FullSearch(kept_days, pool, goal.least, fit, halt, start, handover)
            known = [*known, within_windows(windows, effort)]
        else:
            search = FullSearch(data, pool, goal.least, fit, halt, handover=handover)
        for _ in search.steps():
            progress(Step.SEQUENCING, search.best.seconds / 3600)
        best = min([decode(search.model, search.best), heuristic.result(), *known], key=standing)
        if goal.least <= fit < best.figures.total_hours:
            last = (
                within_windows(windows, Effort.THOROUGH)
                if search.proven
                else from_free_opening(data)
            )
            best = min(best, last, key=standing)
        kept = days.by_importance
        while kept and goal.least <= most < best.figures.total_hours and not STOP.is_set():
            kept = kept[: len(kept) // 2]
            shorter = WindowSearch(days.keeping(kept), stop).best(Effort.NORMAL).sequence
            best = min(best, shorter, key=standing)
    return best


@contextmanager
def halting(deadline: Deadline) -> Iterator[np.ndarray]:
    """Yield the flag that ends compiled runs. It is set at the deadline, and on leaving."""
    halt, left = np.array([deadline.out()], np.int64), Event()

    def watch() -> None:
        while not left.wait(0.05) and not deadline.out():
            pass
        halt.fill(1)

    Thread(target=watch, daemon=True).start()
    try:
        yield halt
    finally:
        left.set()
