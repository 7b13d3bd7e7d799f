"""The compiled search from Python: give it lots, let it run, read them back, and correct it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from amf_xl.domain.calendar import day_ended
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import PlannedLot
from amf_xl.evaluation.cost import HOURS_TOLERANCE
from amf_xl.evaluation.lateness import is_late
from amf_xl.planning.commitments import Commitments
from amf_xl.planning.compiled.arrays import LAP, MOST_RUINED, NONE, Call
from amf_xl.planning.data import OrderLine, PlanningData
from amf_xl.planning.encode import Encoding, ending
from amf_xl.planning.parameters import Parameters
from amf_xl.planning.portions import (
    MOST_WEEKS,
    as_lots,
    portions_of,
    with_call_offs_in_turn,
    without,
)
from amf_xl.planning.result import CannotPlan, Refusal
from amf_xl.planning.weeks import Schedule


class Score(NamedTuple):
    """Lower is better."""

    over: float  # hours by which weeks and due days overrun
    cost: float  # with the prices of departing from the commitments
    tiebreak: float


class Snapshot(NamedTuple):
    """A plan in the compiled search's arrays."""

    lots: np.ndarray
    pairs: np.ndarray


class LocalSearch:
    """A plan of some order lines, with an estimate of each week's hours that proofs correct.

    Pairs that are in no week are loose. At first, all are but the fixed ones.
    """

    def __init__(
        self,
        data: PlanningData,
        lines: Sequence[OrderLine],
        commitments: Commitments,
        parameters: Parameters,
    ) -> None:
        self.data, self.commitments, self.parameters = data, commitments, parameters
        self.lines = lines
        movable = without(commitments.booked, commitments.fixed)
        self.portions = portions_of(lines, commitments.fixed, movable)
        self.encoding = Encoding(data, self.portions, commitments, parameters)
        self.instance, self.week_0 = self.encoding.instance, self.encoding.week_0
        self.periods = self.instance.periods
        self.estimate_error = 0.0  # hours, on average over the weeks that were last proven anew
        self._rng = np.array([(data.settings.seed + 1) * 0x9E3779B97F4A7C15 % 2**64], np.uint64)
        self.place(())
        self.periods["pinned"] = self.loads["load_hash"]

    @property
    def loads(self) -> np.ndarray:
        """What each period holds, as of the last call of the compiled search."""
        return self.state.loads[:-1]

    def run(self, call: Call) -> None:
        """Call the compiled search. Raises CannotPlan if a portion finds no room."""
        from amf_xl.planning.compiled.entry import run  # numba takes a while to import

        tiebreak_cost = max(call.tiebreak_cost, self.encoding.least_cost)
        over_cost = call.over_cost or 1000 * self.encoding.top_cost
        call = call._replace(tiebreak_cost=tiebreak_cost, over_cost=over_cost)
        typed = Call._make((type(usual)(it) for usual, it in zip(Call(), call, strict=True)))
        if not run(self.instance, self.state, typed)[0]:
            raise CannotPlan(self.refusal())

    def score(self) -> Score:
        self.run(Call())
        totals = self.state.totals[0]
        over, cost, tiebreak = totals["over"], totals["cost"], totals["tiebreak"] + totals["fill"]
        return Score(round(float(over), 4), round(float(cost), 3), round(float(tiebreak), 7))

    def slipped_rows(self) -> int:
        """Return how many rows are late, and later than the commitments have them."""
        return len({self.portions[it].line for it in np.flatnonzero(self.state.slipped_lots)})

    def snapshot(self) -> Snapshot:
        used = np.ones(len(self.state.lots), bool)
        used[self.state.free[: self.state.totals["free_lots"][0]]] = False
        return Snapshot(self.state.lots[used], self.state.pairs[used])

    def restore(self, snapshot: Snapshot) -> None:
        count, self.state = len(snapshot.lots), self.encoding.empty_state(self._rng)
        self.state.lots[:count], self.state.pairs[:count] = snapshot
        self.run(Call(given=count))

    def branch(self, *, heeds_slack: bool) -> "LocalSearch":
        """Return a search of the same instance, on the same plan, with other random numbers."""
        other, table = copy(self), self.instance.portions.copy()
        table["slack_tiebreak"] *= heeds_slack
        other.instance = self.instance._replace(portions=table)
        self._rng += np.uint64(0xD1B54A32D192ED03)
        other._rng = self._rng.copy()
        other.restore(self.snapshot())
        return other

    def lots(self) -> list[PlannedLot]:
        (lots, pairs), found = self.snapshot(), Counter[tuple[int, int, int]]()
        for (number, week), counts in zip(
            lots[["portion", "week"]].tolist(), pairs.tolist(), strict=True
        ):
            portion = self.portions[number]
            for size, count in zip(portion.pairs, counts, strict=False):
                found[week + self.week_0, portion.line.index, size] += count
        return with_call_offs_in_turn(self.data, as_lots(+found), self.commitments.fixed)

    def place(self, lots: Iterable[PlannedLot]) -> None:
        """Start again from the fixed lots and these, as far as their weeks and uppers allow."""
        self.state = state = self.encoding.empty_state(self._rng)
        offered: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        is_open = self.periods["open"][: self.instance.weeks].tolist()
        for lot in without(lots, self.commitments.fixed):
            if 0 < (week := lot.week - self.week_0) < len(is_open) and is_open[week]:
                offered[lot.row, lot.size][week] += lot.pairs
        uppers = state.uppers_left[:, : self.instance.bought_from].copy()
        supplies, placed = self.instance.sizes["supply"].tolist(), dict[tuple[int, int], int]()
        table = self.instance.portions[["first_size", "release", "previous"]].tolist()
        for number, portion in enumerate(self.portions):
            first_size, release, previous = table[number]
            for column, (size, left) in enumerate(portion.pairs.items()):
                weeks = {previous: left} if portion.fixed else offered[portion.line.index, size]
                for week in sorted(weeks, key=lambda week: (week != previous, week)):
                    pairs = min(left, weeks[week]) * (week >= release)
                    if (supply := supplies[first_size + column]) != NONE:
                        if not portion.fixed:
                            pairs = max(0, int(uppers[supply, week:].min(initial=pairs)))
                        uppers[supply, week:] -= pairs
                    if pairs:
                        state.pairs[placed.setdefault((number, week), len(placed)), column] = pairs
                        weeks[week] -= pairs
                        left -= pairs
        ours = state.lots[: len(placed)]
        ours["portion"], ours["week"] = np.array([*placed], int).reshape(-1, 2).T
        ours["pairs"] = state.pairs[: len(placed)].sum(axis=1)
        theirs = self.instance.portions[ours["portion"]]
        ours["work"] = ours["pairs"] * self.instance.sizes["work"][theirs["first_size"]]
        is_given_up = (theirs["day"] != NONE) & (theirs["promised"] > ending(theirs["due"], False))
        ours["misses_day"] = is_given_up & (ours["week"] == theirs["due"])
        self.run(Call(given=len(placed)))

    def insert_loose(self) -> None:
        """Place the loose pairs by due week, each portion where it adds least."""
        queue = self._loose()
        self.state.queue[MOST_RUINED : MOST_RUINED + len(queue)] = queue
        self.run(Call(queued=len(queue)))

    def empty_overruns(self) -> None:
        """Make loose all pairs that may move out of the weeks that overrun."""
        weeks = self.periods["week"][self.loads["over"] > 0]
        lots, pairs = self.snapshot()
        stay = ~np.isin(lots["week"], weeks) | (
            self.instance.portions["fixed"][lots["portion"]] > 0
        )
        self.restore(Snapshot(lots[stay], pairs[stay]))

    def learn(self, proof: Schedule) -> None:
        """Correct the estimate by the proof of the present plan.

        A period becomes `suspect` if it overruns, or uses a reserve that the estimate kept.
        """
        narrowed = {week for week, moulds in proof.awaited.items() if self._narrow(week, moulds)}
        self.score()
        self.periods["suspect"], errors = 0, []
        for week, needed in proof.needed.items():
            load, period = self.loads[week - self.week_0], self.periods[week - self.week_0]
            if load["load_hash"] != period["proven"]:
                errors.append(min(abs(needed - load["needed"]), 0.05 * period["hours"]))
            is_regular = load["needed"] <= period["regular"] + HOURS_TOLERANCE
            limit = period["regular" if is_regular and period["reserve_cost"] else "hours"]
            period["suspect"] = period["open"] and needed > limit + HOURS_TOLERANCE
            if week not in narrowed:
                self._correct(week - self.week_0, needed)
        self.estimate_error = float(np.mean(errors)) if errors else self.estimate_error
        self.score()
        lots, calendar = self.snapshot().lots, self.data.factory.calendar
        for number in lots["portion"][self._missed_days(lots, proof) > lots["misses_day"]]:
            line, day = self.portions[number].line, self.instance.portions["day"][number]
            hours = calendar.seconds_before(line.costs.due, proof.finishes[line.index]) / 3600
            self._correct(day, max(hours, self.loads["needed"][day]))
            self.periods["suspect"][day] = self.periods["open"][day]
            self.score()

    def proven_score(self, proof: Schedule) -> Score:
        """Return the score of the present plan, which fits, with the due days that it does miss."""
        present = self.snapshot()
        if not self.encoding.days:
            return self.score()._replace(over=0)
        lots = present.lots.copy()
        lots["misses_day"] = self._missed_days(lots, proof)
        self.restore(Snapshot(lots, present.pairs))
        score = self.score()._replace(over=0)
        self.restore(present)
        return score

    def take_as_given(self, proof: Schedule) -> None:
        """Learn from the proof of the plan in the book, on which the search must be.

        A due day that it misses is then no slip, and in a replan a reserve that it uses is free.
        """
        table, lots = self.instance.portions, self.snapshot().lots
        for number in lots["portion"][self._missed_days(lots, proof) > 0]:
            if self.portions[number].line.index not in self.commitments.ends_by:
                table["promised"][number] = ending(table["due"][number], True)
        self.place(proof.lots)
        self.learn(proof)
        in_use = self.loads["needed"] > self.periods["regular"] + HOURS_TOLERANCE
        self.periods["reserve_cost"][in_use & bool(self.commitments.booked)] = 0

    def refusal(self) -> Refusal:
        """Return why pairs are left: the book is too large, or else a week too short for one."""
        hours = self.data.factory.calendar.usual_hours
        if self.state.totals["last_week"][0] >= self.instance.weeks - 2 >= MOST_WEEKS:
            return Refusal(hours)
        return Refusal(hours, self.portions[[*self._loose(), 0][0]].line.row)

    def _narrow(self, week: int, awaited: Mapping[Mould, float]) -> bool:
        """Make pairs on awaited moulds take these laps in `week`; return whether any took fewer."""
        lots = (it for it in self.commitments.fixed if it.week == week)
        fixed = {mould for it in lots for mould in self.data.lines[it.row].kinds[it.size].moulds}
        laps, found = self.instance.laps_a_pair[week - self.week_0], False
        for mould in awaited.keys() - fixed:
            for number, limit in enumerate(self.encoding.limits):
                if limit.moulds == {mould} and laps[number] < int(LAP * awaited[mould]):
                    laps[number], found = int(LAP * awaited[mould]), True
        if found:
            self.restore(self.snapshot())
        return found

    def _correct(self, number: int, needed: float) -> None:
        """Make the estimate of a period's load `needed`, and move that of other loads with it."""
        load, period = self.loads[number], self.periods[number]
        added = period["error"] if load["load_hash"] == period["proven"] else period["offset"]
        period["error"], period["proven"] = added + needed - load["needed"], load["load_hash"]
        # A load that must shrink to fit takes its error down with it.
        offset = period["error"] * min(1, period["hours"] / max(needed, HOURS_TOLERANCE))
        # With no position free an estimate is thousands of hours too high; the week is not empty.
        period["offset"] = max(offset, -period["hours"] / 2)

    def _missed_days(self, lots: np.ndarray, proof: Schedule) -> np.ndarray:
        """Return, by lot, whether it is in its due week and its row ends after its due day."""
        ours = self.instance.portions[lots["portion"]]
        missed = (lots["week"] == ours["due"]) & (ours["day"] != NONE)
        for number in np.flatnonzero(missed):
            line = self.portions[lots["portion"][number]].line
            day = day_ended(proof.finishes[line.index])
            missed[number] = is_late(line.row, line.costs.due, day)
        ends_later = np.isin(ours["order"], ours["order"][lots["week"] > ours["due"]])
        return np.where(ends_later, lots["misses_day"], missed)

    def _loose(self) -> list[int]:
        """Return the portions that have loose pairs, by due week."""
        pairs = np.add.reduceat(self.state.loose, self.instance.portions["first_size"])
        return np.flatnonzero(pairs).tolist()
