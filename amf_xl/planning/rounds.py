"""Rounds of search and proof: anneal on the estimate, sequence the weeks, correct it, repair."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from amf_xl.domain.calendar import day_ended
from amf_xl.domain.orders import PlannedLot
from amf_xl.domain.progress import Deadline, Progress, Step
from amf_xl.evaluation.cost import HOURS_TOLERANCE
from amf_xl.evaluation.lateness import batches, is_late
from amf_xl.planning.annealing import Cooling, anneal, shares_done
from amf_xl.planning.compiled.arrays import Run
from amf_xl.planning.local_search import NO_SCORE, LocalSearch, Score
from amf_xl.planning.parameters import Parameters
from amf_xl.planning.pins import PinsOverrun
from amf_xl.planning.portions import Portion, finish_weeks, lots_of, without
from amf_xl.planning.result import CannotPlan
from amf_xl.planning.weeks import WeekSequencer

_FEWEST_RUNS, _STEPS_A_RUN = 20, 2000  # the temperature and the deadline are seen between runs
_DRAWS = 12
_WIDEST_MARGIN = 0.15  # of a week's hours, kept free of a repair in case it is estimated too low
_LEAST_SHARE, _LEAST_SECONDS = 0.4, 3  # the less is searched, however many weeks are to be proven
_OVERRUN_PRICES = 0.001, 0.1, 0.3, 1, 3, 10, 100  # for an hour, in late orders or the like


class Rounds:
    """A search, and the best of its plans whose weeks have all been proven."""

    def __init__(
        self,
        sequencer: WeekSequencer,
        portions: Sequence[Portion],
        deadline: Deadline,
        tuning: Parameters,
        progress: Progress,
    ) -> None:
        self.sequencer, self.data, self.deadline = sequencer, sequencer.data, deadline
        self.tuning, self.progress = tuning, progress
        self.search = search = LocalSearch(self.data, portions, tuning)
        self.periods = search.problem.periods
        self.best: list[PlannedLot] = []
        self.best_score = NO_SCORE
        self._best_state = search.snapshot()
        self._surprise = 0.0  # hours: the usual error of the estimate in the weeks last sequenced
        self._steps_a_run = int(_STEPS_A_RUN * min(1, tuning.most_portions / len(portions)))
        search.place(())
        self.periods["pinned"] = search.state.loads["digest"][:-1]
        self.periods["open"][np.isin(self.periods["week"] + search.week_0, [*sequencer.fixed])] = 0
        self._has_call_offs = len(
            {(it.row.order, it.row.ref) for it in self.data.lines.values()}
        ) < len(self.data.lines)

    def seconds_to_search(self) -> float:
        """Return the time left once enough is kept back to sequence the weeks."""
        left = self.deadline.left()
        least = min(_LEAST_SHARE * left, _LEAST_SECONDS)
        return max(least, left - self._weeks() * self.tuning.seconds_a_week)

    def has_time_for_proofs(self, times: int, other_seconds: float = 0) -> bool:
        """Return whether all weeks can be sequenced so often. If not, the search is cut short."""
        seconds = times * self._weeks() * self.tuning.seconds_a_week + other_seconds
        is_short = seconds > self.deadline.left()
        return not (is_short and self.deadline.part(0).out())

    def has_time_for_one_proof_only(self) -> bool:
        beyond = self._weeks() - self.tuning.most_weeks_stopped
        is_short = beyond * self.tuning.seconds_a_week > self.deadline.left()
        return is_short and self.deadline.part(0).out()

    def _weeks(self) -> int:
        """Return how many weeks have lots, or the weeks of work if that is more."""
        search, hours = self.search, self.data.factory.calendar.usual_hours
        of_work = search.problem.portions["work"].sum() / hours if hours else 0
        return int(max(of_work, np.count_nonzero(search.state.loads["lots"])))

    def anneal(
        self,
        steps: int,
        *,
        cost_heat: float,
        hours_heat: float,
        draws: int = _DRAWS,
        change_tie: float = 0,
        chains: int = 1,
    ) -> None:
        """Search from the present plan, and end on the best found. Each chain makes `steps`."""
        runs = max(min(_FEWEST_RUNS, steps // 20), math.ceil(steps / self._steps_a_run))
        each = Run(iterations=math.ceil(steps / max(1, runs)), change_tie=change_tie, draws=draws)
        cooling = Cooling(self.search, self.tuning, each, cost_heat, hours_heat)
        shares = shares_done(runs, 0.8 * self.seconds_to_search(), self.deadline)
        for best in anneal(cooling, shares, chains):
            self.progress(Step.PLANNING, best.cost)

    def settle(self) -> bool:
        """Sequence and repair until every week fits. Return whether that plan is the best so far.

        The search is left on the best plan. Raises CannotPlan if there is none and none is found.
        """
        search, margin, fitting, found = self.search, 0.0, 0, False
        for attempt in range(self.tuning.most_repairs):
            if self.best and self.deadline.out():
                break
            lots = self.lots()
            if self.prove(lots):
                fitting += 1
                if (score := self.proven_score(lots)) < self.best_score:
                    self.best, self.best_score, self._best_state = lots, score, search.snapshot()
                    found = True
                if fitting > 2 or not self.periods["suspect"].any() or self.deadline.out():
                    if self.best is lots:
                        return True
                    break
            margin += self._surprise * 0.4 * 1.5**attempt * (1 + self.deadline.out())
            kept_free = np.minimum(margin, _WIDEST_MARGIN * self.periods["hours"])
            self.periods["offset"] += kept_free
            self.repair()
            if search.score().over:
                search.empty_overruns()
                search.insert_loose()
            # A repair pays any price to make a week fit; much of that can be won back.
            steps = min(self._steps_a_run, self.tuning.polish_steps * len(search.portions))
            search.run(Run(iterations=steps, change_tie=10, draws=_DRAWS))
            self.periods["offset"] -= kept_free
        if not self.best:
            raise CannotPlan(search.refusal())
        search.restore(self._best_state)
        self.prove(self.best)
        return found

    def lots(self) -> list[PlannedLot]:
        """Return the search's lots, with call-offs dealt as they will be when they are made."""
        lots = self.search.lots()
        if not self._has_call_offs:
            return lots
        dealt = lots_of(self.data, batches(self.data.inputs, lots))
        moved = without(lots, dealt)
        is_whole = sum(lot.pairs for lot in dealt) == sum(lot.pairs for lot in lots)
        rows = {portion.line.index for portion in self.search.portions if not portion.fixed}
        keeps_fixed = all(lot.row in rows and lot.week not in self.sequencer.fixed for lot in moved)
        return (
            dealt
            if is_whole and keeps_fixed and {it.row for it in dealt} == {it.row for it in lots}
            else lots
        )

    def prove(self, lots: Sequence[PlannedLot]) -> bool:
        """Sequence the search's weeks, correct the estimate, and return whether they all fit."""
        search, periods, fits, surprises = self.search, self.periods, True, []
        search.score()
        periods["suspect"] = 0
        loads = search.state.loads[:-1]
        hopeless = periods["week"][loads["needed"] >= 2 * periods["hours"] + 24] + search.week_0
        for week, start, found in self.sequencer.needs(lots, {*hopeless}):
            load, period = loads[week - search.week_0], periods[week - search.week_0]
            is_new, likely = load["digest"] != period["proven"], float(load["needed"])
            needed = likely if found is None else found
            self._correct(week - search.week_0, needed)
            if is_new:
                surprises.append(min(abs(needed - likely), 0.05 * period["hours"]))
            period["suspect"] = (
                likely - HOURS_TOLERANCE <= period["regular"] < needed - HOURS_TOLERANCE
            )
            if needed > period["hours"] + HOURS_TOLERANCE:
                fits, period["suspect"] = False, 1
                if load["digest"] == period["pinned"]:
                    raise PinsOverrun(week, start)
        if surprises:
            self._surprise = float(np.sqrt(np.mean(np.square(surprises))))
        return fits

    def _correct(self, number: int, needed: float) -> None:
        """Make the estimate of a period's load `needed`, and move that of other loads with it."""
        load, period = self.search.state.loads[number], self.periods[number]
        added = period["error"] if load["digest"] == period["proven"] else period["offset"]
        period["error"], period["proven"] = added + needed - load["needed"], load["digest"]
        # A load that must shrink to fit takes its error down with it.
        period["offset"] = period["error"] * min(1, period["hours"] / max(needed, HOURS_TOLERANCE))

    def proven_score(self, lots: Sequence[PlannedLot]) -> Score:
        """Return the score of a plan whose weeks fit. A due day that is missed is a late order."""
        missed = self._missed_days(lots) if self.search.encoding.days else set()
        _, cost, tie = self.search.score()
        return Score(0, cost + self.search.price_of_missing(missed), tie)

    def _missed_days(self, lots: Sequence[PlannedLot]) -> set[int]:
        """Return the rows that miss a day which the estimate had them meet, and correct that."""
        search, calendar, missed = self.search, self.data.factory.calendar, set()
        given_up, ends = search.missing_days(), finish_weeks(lots)
        for row, moment in self.sequencer.schedule(lots).finishes.items():
            line, week = self.data.lines[row], ends[row]
            number = search.encoding.days.get(line.row.last_day or date.max)
            expected = number and week == line.costs.due and row not in given_up
            if number and expected and is_late(line.row, week, day_ended(moment)):
                search.score()
                hours = calendar.seconds_before(week, moment) / 3600
                self._correct(number, max(hours, search.state.loads["needed"][number]))
                self.periods["suspect"][number] = 1
                missed.add(row)
        return missed

    def repair(self) -> None:
        """Search round the suspect periods. Overruns grow dearer, so cheap repairs come first."""
        search, tuning = self.search, self.tuning
        search.score()
        troubled = np.count_nonzero(self.periods["suspect"] | (search.state.loads["over"][:-1] > 0))
        steps = int(troubled) * tuning.repair_steps
        if troubled and search.state.late_lots.any():  # a poor repair then makes one more late
            steps = max(steps, min(tuning.late_repair_steps, 40 * len(search.portions)))
        heat = tuning.repair_heat * search.usual_cost
        # Hours keep their price, or the weeks would lose what room they have.
        usual = Run(tie_cost=heat / tuning.cold_hours, change_tie=tuning.repair_change_tie)
        if self.deadline.out():  # a few steps do more for the cost alone
            steps, usual = min(steps, self._steps_a_run), Run(change_tie=10)
        usual = usual._replace(iterations=steps // len(_OVERRUN_PRICES), draws=0)
        for price in _OVERRUN_PRICES:
            over_cost = price * search.usual_cost
            search.run(usual._replace(temperature=heat * (price < 2), over_cost=over_cost))
        for _ in range(10 if self.deadline.left() else 2):
            if search.score().over:
                search.run(Run(iterations=steps // 4, change_tie=10, draws=0))
