"""The full search: rounds of annealing, first for hours, then for purges, then for the orders.

Each round is a fixed list of seeded runs, so the result does not depend on the number of cores.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import cycle, islice

import numpy as np

from amf_xl.sequencing.construct import due_day_layouts, first_layouts
from amf_xl.sequencing.data import SequencingData
from amf_xl.sequencing.decode import coloured
from amf_xl.sequencing.handover import Handover
from amf_xl.sequencing.layout import Layout, SearchModel, improve
from amf_xl.sequencing.parameters import COOL, HOT, WARM, Effort, Round, Temperature
from amf_xl.sequencing.proof import shortest
from amf_xl.sequencing.tables import EPSILON


class FullSearch:
    """`model` and `best` hold the result. Setting `halt[0]` ends the search at once.

    Where there are windows it goes on from `proven`, and meets the due days that `data` keeps.
    """

    def __init__(
        self,
        data: SequencingData,
        pool: Executor,
        least_hours: float,
        fit_hours: float,
        halt: np.ndarray,
        proven: Layout | None = None,
        handover: Handover | None = None,
    ) -> None:
        self.data, self.pool, self.halt, self.proven = data, pool, halt, proven
        self.floor, self.fit = 3600 * least_hours, 3600 * fit_hours
        self.model = SearchModel(data, colours=False, orders=True, handover=handover)
        self._found: list[Layout] = []
        self._runs = 0
        self._most_seconds = math.inf
        laps = sum(self.model.pairs) / self.model.shop.positions
        kinds = len({task.kind for task in data.tasks})
        self._scale = min(5, kinds / 40, max(1, laps / 2200) ** 2)
        if proven:
            self._scale *= data.parameters.window_moves

    @property
    def best(self) -> Layout:
        return self._found[0]

    def steps(self) -> Iterator[None]:
        """Do the search a round at a time, and yield before each."""
        parameters, starts = self.data.parameters, first_layouts(self.model)
        first = self.proven or next(starts)
        self._run([(first, HOT)], parameters.first_moves)
        if not self._done():
            yield
            self._run([(self.best, WARM)], 3 * parameters.first_moves)
        others = [*due_day_layouts(self.model), *starts]
        if others or not self._done():  # another start may suit the orders better
            yield
            fresh = islice(cycle([first, *others]), parameters.starts)
            self._run([(layout, HOT) for layout in fresh], self._scale * parameters.start_moves)
        handover = self.model.handover
        with_colours = SearchModel(self.data, colours=True, orders=True, handover=handover)
        weighs_purges = bool(with_colours.shop.purge) and with_colours.mixes_colours()
        if not weighs_purges or self.best.cost > self.floor * (1 + parameters.near_bound):
            yield from self._rounds(parameters.for_hours)
        self._keep_within_hours()
        if with_colours.shop.purge:
            parents = self._found[: parameters.for_purges[0].layouts]
            runs = [(coloured(layout, self.model, with_colours), COOL) for layout in parents]
            self.model, self._found = with_colours, []
            self._run(runs, 0)
        if weighs_purges:
            yield from self._rounds(parameters.for_purges)
        yield
        self._run([(self.best, COOL)] * 2, 0, self._scale * parameters.settling_moves)

    def _done(self) -> bool:
        return self.best.standing[:3] <= (0, 0, self.floor + 1e-3) or bool(self.halt[0])

    def _rounds(self, rounds: tuple[Round, ...]) -> Iterator[None]:
        for parents, temperatures, moves in rounds:
            if self._done():
                return
            yield
            before = self.best.cost
            runs = [
                (layout, temperature)
                for layout in self._found[:parents]
                for temperature in temperatures
            ]
            found = self._run(runs, self._scale * moves)
            if all(layout.cost == before for layout in found):
                return  # longer runs from several layouts all end where the best already was

    def _keep_within_hours(self) -> None:
        """From here on, a sequence that fits the hours is never given up for one that does not."""
        shortest_found = min(layout.seconds for layout in self._found)
        if self.floor <= self.fit + EPSILON < shortest_found and not self.proven:
            proof = shortest(SearchModel(self.data, colours=False), Effort.THOROUGH)
            self._run([(proof, COOL)], 0)
        as_good = (it for it in self._found if it.standing[:2] == self.best.standing[:2])
        if any(layout.seconds <= self.fit for layout in as_good):
            self._most_seconds = self.fit
            self._found = [layout for layout in self._found if layout.seconds <= self.fit]

    def _run(
        self, runs: list[tuple[Layout, Temperature]], moves: float, settling: float = 0
    ) -> list[Layout]:
        def run(number: int) -> Layout:
            layout, temperature = runs[number]
            allowed = self.model.limits(int(moves), temperature)._replace(
                floor=float(self.floor),
                most_seconds=float(self._most_seconds),
                settling_moves=int(settling),
                halt=self.halt,
            )
            seed = 1000 * self.data.factory.settings.seed + self._runs + number
            return improve(self.model, layout, allowed, seed)

        found = list((self.pool.map if len(runs) > 1 else map)(run, range(len(runs))))
        self._runs += len(runs)
        parents = [layout for layout, _ in runs]
        others = [it for it in self._found if not any(it is parent for parent in parents)]
        usable = [it for it in found if it.cost < math.inf]
        self._found = sorted([*usable, *others], key=lambda it: it.standing)
        return found
