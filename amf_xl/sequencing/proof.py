"""The short search that proves how few hours some work needs, from the machine as it stands.

It depends on nothing but the machine and the work. Run First comes before all else. Then it tries
for every due day that the bound allows; if it misses some, it takes the days on one by one, the
most important first, and gives up those that do not go with the ones before.
"""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from amf_xl.domain.sequence import Sequence
from amf_xl.evaluation.replay import replay
from amf_xl.sequencing.data import SequencingData
from amf_xl.sequencing.due_days import DueDay, DueDays, due_when_made
from amf_xl.sequencing.layout import SearchModel, improve
from amf_xl.sequencing.parameters import HOT, WARM, Effort, ProofStep, Temperature
from amf_xl.sequencing.starts import Solution, first_solutions
from amf_xl.sequencing.tables import EPSILON
from amf_xl.sequencing.visits import with_visits


@dataclass(frozen=True)
class Proof:
    days: DueDays  # all that were asked for; Run First is due when it can have ended
    sequence: Sequence
    solution: Solution | None  # from which a longer search can go on; None if there is no work

    @property
    def hours(self) -> float:
        return self.sequence.figures.total_hours

    def fits(self, hours: float) -> bool:
        return 3600 * self.hours <= 3600 * hours + EPSILON


class ShortSearch:
    """Setting `halt[0]` makes it return what it has."""

    def __init__(self, data: SequencingData, halt: np.ndarray | None = None) -> None:
        self.halt = np.zeros(1, np.int64) if halt is None else halt
        self.days, self._known = DueDays(data), list[Solution]()
        self.week_hours = data.week_seconds / 3600
        self._proofs: list[Proof] = []  # by effort
        if data.runs_first:
            self._known = [self._search([], [], data.parameters.run_first_step)]
            self.days = DueDays(due_when_made(data, self._known[0].sequence))
        self.data = self.days.data

    def at(self, effort: Effort) -> Proof:
        """Return the best of the proofs up to this effort: within the week, in time, and short."""
        if not self.data.tasks:
            return Proof(self.days, replay(self.data.factory, (), ()), None)
        steps = self.data.parameters.proof_steps[: list(Effort).index(effort) + 1]
        for step in steps[len(self._proofs) :]:
            found = [*self._proofs[-1:], self._step(step)]
            self._proofs.append(min(found, key=self._standing) if found[1:] else found[0])
        return self._proofs[len(steps) - 1]

    def within_week(self, effort: Effort) -> Proof:
        """Return `at(effort)`, or a proof that gives up due days if only that fits the week."""
        found, days = self.at(effort), self.days.by_importance
        least = sum(day.runs_first for day in days)
        if found.fits(self.week_hours) or least == len(days):
            return found
        if (undated := self._keeping(days[:least], effort)).fits(self.week_hours):
            halves = (days[: len(days) >> n] for n in range(1, len(days).bit_length()))
            fewer = (self._keeping(kept, effort) for kept in halves if len(kept) > least)
            return next((it for it in fewer if it.fits(self.week_hours)), undated)
        return found

    def missed_within_reach(self, found: Sequence) -> set[DueDay]:
        return self.days.missed(found).intersection(self._within_reach)

    @cached_property
    def _within_reach(self) -> list[DueDay]:
        return self.days.within_reach()

    def _standing(self, proof: Proof) -> tuple[bool, tuple[int, ...], float]:
        misses = self.days.misses(proof.sequence)
        return not proof.fits(self.week_hours), misses, round(proof.hours, 8)

    def _keeping(self, days: list[DueDay], effort: Effort) -> Proof:
        return replace(ShortSearch(self.days.keeping(days), self.halt).at(effort), days=self.days)

    def _step(self, step: ProofStep) -> Proof:
        known = [it.solution for it in self._proofs[-1:] if it.solution] or self._known
        found = self._search(self._within_reach, known, step)
        if found.layout.late and self.data.parameters.day_moves:
            kept, found = self._one_by_one(found, step.moves)
            found = self._search(kept, [found], step)
        return Proof(self.days, found.sequence, found)

    def _one_by_one(self, found: Solution, moves: int) -> tuple[list[DueDay], Solution]:
        kept: list[DueDay] = []
        missed = self.days.missed(found.sequence)
        step = ProofStep(1, min(moves, self.data.parameters.day_moves), 0)
        for day in self.days.by_importance:
            if day in missed and not self.halt[0] and self.days.may_meet([*kept, day]):
                trial = self._search([*kept, day], [found, *self._known * day.runs_first], step)
                if not trial.layout.late and not (
                    (now_missed := self.days.missed(trial.sequence)) & {*kept, day}
                ):
                    found, missed = trial, now_missed
            if day not in missed:
                kept.append(day)
        return kept, found

    def _search(self, days: list[DueDay], known: Iterable[Solution], step: ProofStep) -> Solution:
        """Return the best layout for these days: from first layouts, and from the known ones."""
        ways = with_visits(self.days.keeping(days), self.days, orders=False)
        fresh = first_solutions(SearchModel(data, colours=False) for data in ways)

        def anneal(start: Solution, heat: Temperature, seed: int, moves: int) -> Solution:
            limits = start.model.limits(moves, heat)._replace(halt=self.halt)
            return Solution(start.model, improve(start.model, start.layout, limits, seed))

        def starts() -> Iterator[tuple[Solution, Temperature]]:
            yield from ((start, HOT) for start in islice(fresh, step.starts))
            for start in known:
                model = SearchModel(self.days.keeping(days, start.model.data), colours=False)
                yield Solution(model, start.layout), WARM

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            runs = [pool.submit(anneal, *it, n, step.moves) for n, it in enumerate(starts())]
        found = [run.result() for run in runs]
        if all(it.layout.late or it.layout.away for it in found):
            for start in islice(fresh, self.days.data.parameters.more_starts):
                found.append(anneal(start, HOT, len(found), step.moves))
                if not (found[-1].layout.late or found[-1].layout.away):
                    break
        best = min(found, key=lambda it: it.layout.standing)
        return anneal(best, HOT, len(found), step.more_moves) if step.more_moves else best
