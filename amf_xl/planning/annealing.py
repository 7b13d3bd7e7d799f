"""The two ways in which the loop changes a plan: annealing it, and repairing its overruns."""

import math
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import numpy as np

from amf_xl.domain.progress import Deadline
from amf_xl.planning.compiled.arrays import Call
from amf_xl.planning.local_search import LocalSearch, Score, Snapshot
from amf_xl.planning.parameters import Stage

_STEPS_A_CALL = 500  # the temperature and the clock are looked at between calls
_DESCENT = 0.1  # of a stage's steps, those at the end that accept nothing worse


def anneal(search: LocalSearch, stage: Stage, deadline: Deadline) -> None:
    """Leave the search on the best plan that the stage finds, by the estimate."""
    is_replan = bool(search.commitments.booked)
    steps = stage.steps * _size(search, is_local=is_replan)
    chains = 1 if is_replan else search.parameters.chains
    searches = [search.branch(heeds_slack=stage.heeds_slack) for _ in range(chains)]
    with ThreadPoolExecutor(chains) as pool:
        found = list(pool.map(lambda chain: _cool(chain, stage, steps, deadline), searches))
    search.restore(min(found, key=lambda it: it[0])[1])


def _size(search: LocalSearch, *, is_local: bool) -> int:
    """Return the number of portions that steps are counted by."""
    parameters, count = search.parameters, len(search.portions)
    fewest, most = parameters.portions
    if is_local:
        return min(max(count, fewest), parameters.portions_near)
    # A step is quicker on portions of few sizes, so more are made.
    quicker = max(1, parameters.usual_sizes * count / len(search.instance.sizes))
    return min(max(round(quicker * count), fewest), most)


def _cool(
    search: LocalSearch, stage: Stage, steps: int, deadline: Deadline
) -> tuple[Score, Snapshot]:
    """Return the best plan of one chain. Where time is short it cools in fewer steps."""
    best = search.score(), search.snapshot()
    calls, started = max(10, math.ceil(steps / _STEPS_A_CALL)), monotonic()
    seconds, made = deadline.left(), 0
    while made < calls and not deadline.out():
        search.run(_call_at(search, stage, made / calls)._replace(iterations=steps // calls))
        if (score := search.score()) <= best[0]:
            best = score, search.snapshot()
        made += 1
        if (by_the_clock := int(calls * (monotonic() - started) / seconds)) > made:
            deadline.mark_cut_short()
            made = by_the_clock
    return best


def _call_at(search: LocalSearch, stage: Stage, done: float) -> Call:
    """Return the temperatures and prices for when this share of a stage is done."""
    parameters, cooled = search.parameters, done / (1 - _DESCENT)

    def between(hot: float, cold: float) -> float:
        return hot * min(1, cold / hot) ** cooled if hot and cooled < 1 else 0.0

    hours = between(stage.hours_heat, parameters.cold_hours)
    cost = between(stage.cost_heat, parameters.cold_cost) * search.encoding.usual_cost
    # Tiebreaks are priced so that one temperature serves both them and the cost.
    tiebreak_cost = cost / hours if cost and hours else search.encoding.least_cost
    return Call(
        temperature=cost or tiebreak_cost * hours,
        tiebreak_cost=tiebreak_cost,
        change_tiebreak=stage.change_tiebreak,
        reserve_tiebreak=parameters.reserve_tiebreak,
        draws=parameters.draws,
    )


def repair(search: LocalSearch, attempt: int = 0) -> None:
    """Search round the periods that overrun or are suspect, until by the estimate all fit.

    Overruns grow dearer, so cheap repairs come first. Each further `attempt` keeps more hours free
    for the estimate's errors, so that one of them fits when it is proven.
    """
    parameters, periods, usual_cost = search.parameters, search.periods, search.encoding.usual_cost
    search.score()
    troubled = int(np.count_nonzero(periods["suspect"] | (search.loads["over"] > 0)))
    if not troubled:
        return
    margin = parameters.repair_margin * search.estimate_error * 2**attempt
    kept_free = np.minimum(margin, parameters.widest_margin * periods["hours"])
    periods["offset"] += kept_free
    steps = troubled * parameters.repair_steps * _size(search, is_local=True)
    heat = parameters.cold_cost * usual_cost
    call = Call(
        iterations=steps // len(parameters.overrun_costs),
        tiebreak_cost=heat / parameters.cold_hours,  # or the weeks would lose what room they have
        draws=0,
    )
    for price in parameters.overrun_costs:
        search.run(call._replace(temperature=heat * (price <= 1), over_cost=price * usual_cost))
    if search.score().over:
        search.empty_overruns()
        search.insert_loose()
    # A repair pays any price to make a week fit; much of that can be won back. Only a lower cost is
    # worth changing a proven week for.
    search.run(Call(iterations=2 * call.iterations, change_tiebreak=10, draws=parameters.draws))
    periods["offset"] -= kept_free
