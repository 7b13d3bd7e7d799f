"""Simulated annealing of a search: its temperatures, its chains, and its pace against the clock."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from time import monotonic

from amf_xl.domain.progress import Deadline
from amf_xl.planning.compiled.arrays import Run
from amf_xl.planning.local_search import LocalSearch, Score
from amf_xl.planning.parameters import Parameters

_DESCENT = 0.1  # of the steps, those at the end that accept nothing worse


@dataclass(frozen=True)
class Cooling:
    """The heats are shares of the hottest temperatures; with no cost heat, no step costs more."""

    search: LocalSearch
    tuning: Parameters
    each: Run  # what all runs have in common
    cost_heat: float
    hours_heat: float

    def run_at(self, done: float) -> Run:
        """Return the run for when this share of the annealing is done."""
        search, tuning, cooled = self.search, self.tuning, done / (1 - _DESCENT)
        if cooled >= 1:
            return self.each
        hours = _between(tuning.hot_hours * self.hours_heat, tuning.cold_hours, cooled)
        share = _between(tuning.hot_cost * self.cost_heat, tuning.cold_cost, cooled)
        cost = search.usual_cost * share
        tie_cost = cost / hours if cost and hours else search.least_tie_cost
        return self.each._replace(
            temperature=cost or tie_cost * hours,
            tie_cost=tie_cost,
            reserve_tie=tuning.reserve_tie * bool(cost),
        )


def anneal(cooling: Cooling, shares: Iterable[float], chains: int) -> Iterator[Score]:
    """Yield the best score after a run at each of `shares`, and leave the search on that plan.

    The `chains` run side by side, and at times all go on from the best of them.
    """
    search, meetings = cooling.search, list(cooling.tuning.meetings)
    best, state = search.score(), search.snapshot()
    searches = [search, *(search.branch(number) for number in range(1, chains))]
    with ThreadPoolExecutor(chains) as pool:
        for done in shares:
            run = cooling.run_at(done)
            others = [pool.submit(it.scored_after, run) for it in searches[1:]]
            scores = [search.scored_after(run), *(it.result() for it in others)]
            leader = searches[scores.index(min(scores))]
            if min(scores) <= best:
                best, state = min(scores), leader.snapshot()
            if meetings and done >= meetings[0]:
                del meetings[0]
                for other in (it for it in searches if it is not leader):
                    other.restore(leader.snapshot())
            yield best
    search.restore(state)


def shares_done(runs: int, seconds: float, deadline: Deadline) -> Iterator[float]:
    """Yield the share of an annealing that is done before each run.

    Runs are left out if the `seconds` go faster, so that it still cools.
    """
    started, done = monotonic(), 0.0
    while runs and done < 1 - 1e-9:
        late = (monotonic() - started) / seconds if seconds > 0 and deadline.left() else 1
        if (late - 0.1) / 0.9 > done:
            done = late
            deadline.part(0).out()
            if done >= 1:
                return
        yield done
        done += 1 / runs


def _between(hot: float, cold: float, cooled: float) -> float:
    return hot * (min(cold, hot) / hot) ** cooled if hot else 0.0
