"""The compiled search from Python: give it lots, let it run, and read them back."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from amf_xl.domain.orders import PlannedLot
from amf_xl.planning.compiled.arrays import MOST_RUINED, NONE, Run
from amf_xl.planning.data import PlanningData
from amf_xl.planning.encode import Encoding
from amf_xl.planning.parameters import Parameters
from amf_xl.planning.portions import MOST_WEEKS, Portion, as_lots
from amf_xl.planning.result import CannotPlan, Refusal


class Score(NamedTuple):
    """Lower is better. The cost holds the prices of moves and slips too."""

    over: float  # hours by which weeks and due days overrun
    cost: float
    tie: float


NO_SCORE = Score(math.inf, math.inf, math.inf)  # that any plan beats


class Rule(Enum):
    """How loose pairs are placed."""

    CHEAPEST = auto()  # by due week, each where it adds least
    EARLIEST = auto()  # by due week, filling each week in turn, reserve included
    FEWEST_LATE = auto()  # by Moore and Hodgson's rule


class Snapshot(NamedTuple):
    lots: np.ndarray
    pairs: np.ndarray


class LocalSearch:
    def __init__(self, data: PlanningData, portions: Sequence[Portion], tuning: Parameters) -> None:
        self.data, self.portions = data, portions
        self.encoding = Encoding(data, portions, tuning)
        self.problem, self.week_0 = self.encoding.problem, self.encoding.week_0
        self._rng = np.array([(data.settings.seed + 1) * 0x9E3779B97F4A7C15 % 2**64], np.uint64)
        self.state = self.encoding.empty_state(self._rng)
        table, settings = self.problem.portions, data.settings
        prices = [settings.late_order_cost, settings.reserve_cost, 2 * settings.split_cost]
        pairs = np.array([sum(portion.pairs.values()) for portion in portions])
        weekly = pairs * np.maximum(table["backlog"], table["holding"])
        self.usual_cost = float(max(prices) or weekly.mean() or 1)
        self.top_cost = 1000 * float(max(1, *prices, weekly.max(), settings.hour_worth or 0))
        small = [1, *prices, *table["backlog"], *table["holding"]]
        self.least_tie_cost = 1e-4 * float(min(price for price in small if price))

    def run(self, limits: Run) -> None:
        """Do one run of the compiled search. Raises CannotPlan if a portion finds no room."""
        from amf_xl.planning.compiled.entry import run  # numba takes a while to import

        tie_cost = max(limits.tie_cost, self.least_tie_cost)
        over_cost = limits.over_cost or 1000 * self.top_cost
        limits = limits._replace(tie_cost=tie_cost, over_cost=over_cost)
        typed = Run._make((type(usual)(it) for usual, it in zip(Run(), limits, strict=True)))
        if not run(self.problem, self.state, typed)[0]:
            raise CannotPlan(self.refusal())

    def branch(self, number: int) -> "LocalSearch":
        """Return a search of the same problem, on the same plan, with other random numbers."""
        other = copy(self)
        other._rng = self._rng ^ np.uint64(number * 0xD1B54A32D192ED03 % 2**64)
        other.restore(self.snapshot())
        return other

    def refusal(self) -> Refusal:
        """Return why pairs are left: the book is too large, or else a week too short for one."""
        hours, state = self.data.factory.calendar.usual_hours, self.state
        if state.totals["last_week"][0] >= self.problem.weeks - 2 >= MOST_WEEKS:
            return Refusal(hours)
        left = [it for it in self._in_turn(False) if self._loose(it)] or [0]
        return Refusal(hours, self.portions[left[0]].line.row)

    def score(self) -> Score:
        self.run(Run())
        totals = self.state.totals[0]
        tie = float(totals["tie"] + totals["fill"])
        return Score(
            round(float(totals["over"]), 4), round(float(totals["cost"]), 3), round(tie, 7)
        )

    def scored_after(self, limits: Run) -> Score:
        self.run(limits)
        return self.score()

    def snapshot(self) -> Snapshot:
        used = np.ones(len(self.state.lots), bool)
        used[self.state.free[: self.state.totals["free_lots"][0]]] = False
        return Snapshot(self.state.lots[used], self.state.pairs[used])

    def restore(self, snapshot: Snapshot) -> None:
        count, self.state = len(snapshot.lots), self.encoding.empty_state(self._rng)
        self.state.lots[:count], self.state.pairs[:count] = snapshot
        self.run(Run(given=count))

    def lots(self) -> list[PlannedLot]:
        (lots, pairs), found = self.snapshot(), Counter[tuple[int, int, int]]()
        for number, week, counts in zip(
            lots["portion"].tolist(), lots["week"].tolist(), pairs.tolist(), strict=True
        ):
            portion = self.portions[number]
            for size, count in zip(portion.pairs, counts, strict=False):
                if count:
                    found[week + self.week_0, portion.line.index, size] += count
        return as_lots(found)

    def place(self, lots: Iterable[PlannedLot], missing_days: Collection[int] = ()) -> None:
        """Start again from the fixed portions and these lots, as far as their uppers allow.

        The rows in `missing_days` are known not to meet their due day. Other pairs stay loose.
        """
        self.state = state = self.encoding.empty_state(self._rng)
        weeks: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        for lot in lots:
            weeks[lot.row, lot.size][lot.week] += lot.pairs
        left, uppers = state.loose.tolist(), state.uppers_left[:, : self.problem.bought_from].copy()
        firsts, supplies = (
            self.problem.portions["first_size"].tolist(),
            self.problem.sizes["supply"].tolist(),
        )
        is_open = set(
            (
                np.flatnonzero(self.problem.periods["open"][: self.problem.weeks]) + self.week_0
            ).tolist()
        )
        found: dict[tuple[int, int], int] = {}
        in_turn = sorted(  # with no lots, only the fixed portions have a week
            (it for it in enumerate(self.portions) if weeks or it[1].fixed),
            key=lambda it: (not it[1].fixed, not it[1].line.row.firm, it[1].release),
        )
        for at_previous in (True, False):
            for number, portion in in_turn:
                for column, size in enumerate(portion.pairs):
                    index, offered = firsts[number] + column, weeks[portion.line.index, size]
                    for week in [portion.previous or 0] if at_previous else sorted(offered):
                        pairs = left[index] if portion.fixed else min(left[index], offered[week])
                        if (
                            pairs <= 0
                            or week < portion.release
                            or not (portion.fixed or week in is_open)
                        ):
                            continue
                        if supplies[index] != NONE:
                            later = uppers[supplies[index], week - self.week_0 :]
                            pairs = (
                                pairs if portion.fixed else max(0, int(later.min(initial=pairs)))
                            )
                            later -= pairs
                        if pairs:
                            lot_number = found.setdefault((number, week), len(found))
                            state.pairs[lot_number, column] += pairs
                            offered[week] -= pairs
                            left[index] -= pairs
        table, placed = self.problem.portions, state.lots[: len(found)]
        placed["portion"] = [number for number, _ in found]
        placed["week"] = [week - self.week_0 for _, week in found]
        ours = table[placed["portion"]]
        placed["pairs"] = state.pairs[: len(found)].sum(axis=1)
        placed["work"] = placed["pairs"] * self.problem.sizes["work"][ours["first_size"]]
        missing = np.array([self.portions[it].line.index in missing_days for it, _ in found], bool)
        placed["misses_day"] = missing & (placed["week"] == ours["due"]) & (ours["day"] != NONE)
        self.run(Run(given=len(found)))

    def insert_loose(self, rule: Rule = Rule.CHEAPEST) -> None:
        """Place the loose pairs, order by order."""
        queue = [it for it in self._in_turn(rule is Rule.FEWEST_LATE) if self._loose(it)]
        self.state.queue[MOST_RUINED : MOST_RUINED + len(queue)] = queue
        if rule is not Rule.EARLIEST:
            return self.run(Run(queued=len(queue)))
        usual, table = self.problem, self.problem.portions.copy()
        overdue = table["day"] == NONE  # priced as if it were, a portion fills each week in turn
        table["due"][overdue], table["backlog"], table["holding"] = 0, 1, 0
        self.problem = usual._replace(
            portions=table, reserve_cost=0.0, late_cost=0.0, split_cost=float(usual.small_lot)
        )
        self.run(Run(queued=len(queue)))
        self.problem = usual
        self.restore(self.snapshot())

    def empty_overruns(self) -> None:
        """Make loose all pairs that may move out of the weeks that overrun."""
        self.score()
        weeks = self.problem.periods["week"][self.state.loads["over"][:-1] > 0]
        lots, pairs = self.snapshot()
        stay = ~np.isin(lots["week"], weeks) | (self.problem.portions["fixed"][lots["portion"]] > 0)
        self.restore(Snapshot(lots[stay], pairs[stay]))

    def _loose(self, number: int) -> bool:
        portion = self.problem.portions[number]
        return bool(self.state.loose[portion["first_size"] : portion["end_size"]].any())

    def _in_turn(self, fewest_late: bool) -> list[int]:
        """Return the portions by due week. With `fewest_late`, those that must be late go last."""

        def urgency(number: int) -> tuple[object, ...]:
            line = self.portions[number].line
            day = line.row.last_day
            return (
                not line.row.firm,
                line.costs.due,
                day is None,
                day,
                -line.row.priority,
                line.row.order,
            )

        numbers = sorted(range(len(self.portions)), key=urgency)
        if not fewest_late:
            return numbers
        table, periods = self.problem.portions, self.problem.periods[: self.problem.weeks]
        usable = np.cumsum(periods["hours"]) * (0.9 if self.problem.change else 1)
        late, taken, work = set(), list[tuple[float, int]](), 0.0
        for number in numbers:
            heapq.heappush(taken, (-table["work"][number], number))
            work += table["work"][number]
            if work > usable[np.clip(table["due"][number], 0, len(usable) - 1)] + 1e-6:
                less, largest = heapq.heappop(taken)
                late.add(largest)
                work += less

        def hours_for_cost(number: int) -> tuple[float, int]:
            """By Smith's rule, and then by campaign."""
            weekly = table["backlog"][number] * sum(self.portions[number].pairs.values())
            ratio = table["work"][number] / weekly if weekly else math.inf
            return round(float(ratio), 9), table["campaign"][number]

        on_time = [number for number in numbers if number not in late]
        return on_time + sorted((it for it in numbers if it in late), key=hours_for_cost)

    def missing_days(self) -> set[int]:
        """Return the rows that the search does not expect to meet their due day."""
        lots = self.snapshot().lots
        return {self.portions[it].line.index for it in lots["portion"][lots["misses_day"] > 0]}

    def price_of_missing(self, rows: Collection[int]) -> float:
        """Return what it would add to the cost if these rows missed their due day."""
        ours = self.problem.portions[[it.line.index in rows for it in self.portions]]
        orders = np.unique(ours["order"])
        newly_late = np.count_nonzero(self.state.late_lots[orders] == 0)
        slips = ours["slip_cost"] * (ours["promised"] <= ours["due"])
        return float(self.problem.late_cost * newly_late + slips.sum())

    def troubled(self) -> int:
        """Return how many portions are loose, cost something by the pair, or are in an overrun."""
        table, lots = self.problem.portions, self.snapshot().lots
        ours = table[lots["portion"]]
        early = (lots["week"] < ours["free_from"]) & (ours["holding"] > 0)
        dear = early | (lots["week"] > ours["due"]) | (self.state.loads["over"][lots["week"]] > 0)
        loose = np.add.reduceat(self.state.loose, table["first_size"])
        return int(np.count_nonzero(dear) + np.count_nonzero(loose))
