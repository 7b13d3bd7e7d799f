"""The full search: rounds of annealing, first for hours, then for purges, then for the orders.

Each round is a fixed list of seeded runs, so the result does not depend on the number of cores.
"""

import math
import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle, islice
from threading import Event, Thread

import numpy as np

from amf_xl.domain.progress import Deadline, Progress, Step
from amf_xl.domain.sequence import Sequence
from amf_xl.sequencing.bound import bound_of
from amf_xl.sequencing.data import SequencingData
from amf_xl.sequencing.decode import coloured
from amf_xl.sequencing.handover import Handover
from amf_xl.sequencing.layout import SearchModel, improve
from amf_xl.sequencing.parameters import COOL, HOT, Round, Temperature
from amf_xl.sequencing.proof import Proof
from amf_xl.sequencing.starts import Solution, first_solutions
from amf_xl.sequencing.tables import EPSILON
from amf_xl.sequencing.visits import with_visits


def most_hours(proof: Proof, fit_hours: float) -> float:
    """Return the hours that `searched` is to keep within: a little more where orders press."""
    data = proof.days.data
    week_hours = data.week_seconds / 3600
    if any(map(data.is_pressing, data.tasks)):
        # In a short week the share alone would never pay for a second visit to a campaign.
        machine, switches = data.machine, len({kind.campaign for kind in data.plain}) > 1
        visit = machine.colour_switch_seconds + len(data.lanes) * machine.mould_change_seconds
        is_busy = proof.hours > data.parameters.early_share * week_hours
        spare = (switches and is_busy) * (machine.stop_seconds + visit) / 3600
        allowed = proof.hours + max(data.parameters.due_allowance * proof.hours, spare)
        return min(allowed, week_hours) if proof.fits(week_hours) else allowed
    return fit_hours if proof.fits(fit_hours) else max(fit_hours, week_hours)


def searched(
    proof: Proof, hours: float, handover: Handover, deadline: Deadline, progress: Progress
) -> Sequence:
    """Return the best sequence found from a proof's: in time as that is, and cheaper if possible.

    If any that is found takes at most these `hours`, this one does.
    """
    if not proof.solution:
        return proof.sequence
    with halting(deadline) as halt, ThreadPoolExecutor(os.cpu_count()) as pool:
        search = FullSearch(proof, hours, handover, pool, halt)
        for _ in search.steps():
            progress(Step.SEQUENCING, search.best.layout.seconds / 3600)

    def standing(found: Sequence) -> tuple[bool, tuple[int, ...], bool]:
        seconds = 3600 * found.figures.total_hours - EPSILON
        over_week = seconds > max(3600 * hours, proof.days.data.week_seconds)
        return over_week, proof.days.misses(found), seconds > 3600 * hours

    return min(search.best.sequence, proof.sequence, key=standing)


class FullSearch:
    """`best` holds the result. Setting `halt[0]` ends the search at once."""

    def __init__(
        self, proof: Proof, hours: float, handover: Handover, pool: Executor, halt: np.ndarray
    ) -> None:
        assert proof.solution
        self.days, self.handover, self.pool, self.halt = proof.days, handover, pool, halt
        self.data = data = handover.with_unfinished(proof.solution.model.data)
        self.floor, self.limit = 3600 * bound_of(data).hours, 3600 * hours + EPSILON
        self._found = [Solution(self._model(data, colours=False), proof.solution.layout)]
        self._runs, self._most_seconds = 0, math.inf
        laps = sum(data.plain.values()) / data.machine.positions
        self._scale = min(5, len({it.kind for it in data.tasks}) / 40, max(1, laps / 2200) ** 2)
        self._scale *= data.parameters.timed_moves ** (data.has_windows + self.best.model.hurries)

    @property
    def best(self) -> Solution:
        return self._found[0]

    def steps(self) -> Iterator[None]:
        """Do the search a round at a time, and yield before each."""
        parameters, proven = self.data.parameters, self.best
        self._keep_within_hours()
        self._run([(proven, COOL)], 0)
        yield
        ways = with_visits(self.data, self.days, orders=True)
        fresh = first_solutions(self._model(data, colours=False) for data in ways)
        starts = islice(cycle([self.best, *islice(fresh, parameters.starts)]), parameters.starts)
        self._run([(start, HOT) for start in starts], self._scale * parameters.start_moves)
        purge_weight = self.data.factory.settings.purge_weight
        weighs_purges = bool(purge_weight) and self.data.mixes_colours
        if not weighs_purges or self.best.layout.cost > self.floor * (1 + parameters.near_bound):
            yield from self._rounds(parameters.for_hours)
        self._keep_within_hours()
        if purge_weight:
            parents, self._found = self._found[: parameters.for_purges[0].layouts], []
            self._run([(self._in_colour(parent), COOL) for parent in parents], 0)
        if weighs_purges:
            yield from self._rounds(parameters.for_purges)
        yield
        self._run([(self.best, COOL)] * 2, 0, self._scale * parameters.settling_moves)

    def _model(self, data: SequencingData, *, colours: bool) -> SearchModel:
        return SearchModel(data, colours=colours, orders=True, handover=self.handover)

    def _in_colour(self, plain: Solution) -> Solution:
        model = self._model(plain.model.data, colours=True)
        return Solution(model, coloured(plain.layout, plain.model, model))

    def _rounds(self, rounds: tuple[Round, ...]) -> Iterator[None]:
        for parents, temperatures, moves in rounds:
            before = self.best.layout
            if before.standing[:3] <= (0, 0, self.floor + 1e-3) or self.halt[0]:
                return
            yield
            runs = [(it, heat) for it in self._found[:parents] for heat in temperatures]
            if all(it.layout.cost == before.cost for it in self._run(runs, self._scale * moves)):
                return  # longer runs from several layouts all end where the best already was

    def _keep_within_hours(self) -> None:
        """Once a sequence fits the hours, it is never given up for one that does not."""
        best = self.best.layout
        as_good = (it.layout for it in self._found if it.layout.standing[:2] == best.standing[:2])
        if any(layout.seconds <= self.limit for layout in as_good):
            self._most_seconds = self.limit
            self._found.sort(key=self._standing)

    def _standing(self, found: Solution) -> tuple[float, ...]:
        away, late, *costs = found.layout.standing
        return away, late, found.layout.seconds > self._most_seconds, *costs

    def _run(
        self, runs: list[tuple[Solution, Temperature]], moves: float, settling: float = 0
    ) -> list[Solution]:
        """Anneal each solution, and put what comes of it in its place among those found."""

        def run(number: int) -> Solution:
            start, temperature = runs[number]
            allowed = start.model.limits(int(moves), temperature)._replace(
                floor=float(self.floor),
                most_seconds=float(self._most_seconds),
                settling_moves=int(settling),
                halt=self.halt,
            )
            seed = 1000 * self.data.factory.settings.seed + self._runs + number
            return Solution(start.model, improve(start.model, start.layout, allowed, seed))

        found = list((self.pool.map if len(runs) > 1 else map)(run, range(len(runs))))
        self._runs += len(runs)
        others = [it for it in self._found if not any(it is parent for parent, _ in runs)]
        usable = [it for it in found if it.layout.cost < math.inf]
        self._found = sorted([*usable, *others], key=self._standing)
        return found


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
