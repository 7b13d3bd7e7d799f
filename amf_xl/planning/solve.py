"""The planner's entry: orders in; a proven weekly plan, its reasons and its bound out."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

from amf_xl.domain.orders import Batch, Inputs
from amf_xl.domain.progress import Deadline, Progress, Step, silent
from amf_xl.planning.bounds import plan_bounds
from amf_xl.planning.cures import CureSearch
from amf_xl.planning.data import PlanningData
from amf_xl.planning.reasons import WeekLoads
from amf_xl.planning.result import Plan, WhyLate
from amf_xl.planning.schedule import FixedWeek, best_schedule, warm_up

_SEARCH_SHARE = 0.8  # of the time; the rest is for the reasons and the bound
# Starting Python, reading and writing share the time limit with the search.
_OUTSIDE_SECONDS, _SECONDS_A_ROW, _LEAST_SHARE = 1.6, 0.0025, 0.25
_LOADING_SECONDS = 3.0  # a longer warm-up is the first run's compiling, which the limit excludes
_TRIAL_ROWS = 4000  # order rows that the cures may plan again, in all
_LATE_ROW = 8  # a late row takes as long to plan again as so many others
_MOST_TRIALS, _MIDWEEK_TRIALS, _MOST_CURES = 60, 4, 100


def plan_weeks(
    inputs: Inputs,
    *,
    previous: Sequence[Batch] = (),
    unchanged: bool = False,
    unfinished: bool = False,
    top_up: bool = False,
    first_week: FixedWeek | None = None,
    progress: Progress = silent,
) -> Plan:
    """Return a plan of the open orders that moves as little of `previous` as will do.

    The options are those of `best_schedule`. With a fixed `first_week` the call is quick: few
    cures are tried, and the bound is the plain one.
    Raises CannotPlan if the weeks are too short to make the orders in.
    """
    deadline, data = planning_deadline(inputs, progress), PlanningData(inputs)
    schedule = best_schedule(
        data,
        deadline=deadline.part(_SEARCH_SHARE),
        previous=previous,
        unchanged=unchanged,
        unfinished=unfinished,
        top_up=top_up,
        first_week=first_week,
        progress=progress,
    )
    progress(Step.EXPLAINING, None)
    loads = WeekLoads(data, schedule)
    work = 1 + len(data.lines) + _LATE_ROW * len(loads.late)
    trials = min(_TRIAL_ROWS // work, _MIDWEEK_TRIALS if first_week else _MOST_TRIALS)
    search = CureSearch(loads, deadline.part(0.5), trials)
    with ThreadPoolExecutor(1) as pool:
        cures = pool.submit(lambda: (search.to_chase(), _why_late(loads, search)))
        bounds = plan_bounds(loads, None if first_week else deadline)
        to_chase, why_late = cures.result()
    return Plan(
        lots=schedule.lots,
        weeks=schedule.weeks,
        costs=schedule.costs,
        bound=bounds.cost,
        cut_short=schedule.cut_short or deadline.cut_short,
        why_late=why_late,
        broken_pins={row: loads.why_pin_breaks(row) for row in sorted(schedule.broken_pins)},
        finishes=schedule.finishes,
        least_late=bounds.late_orders,
        fewest_hours=bounds.hours,
        to_chase=to_chase,
    )


def planning_deadline(inputs: Inputs, progress: Progress = silent) -> Deadline:
    """Load the compiled code, and return the end of what is then left of the time limit."""
    before, limit = monotonic(), inputs.factory.settings.time_limit
    warm_up(progress)
    outside = min(monotonic() - before, _LOADING_SECONDS) + _OUTSIDE_SECONDS
    outside += _SECONDS_A_ROW * len(inputs.orders)
    return Deadline.after(max(limit - outside, limit * _LEAST_SHARE))


def _why_late(loads: WeekLoads, search: CureSearch) -> dict[int, WhyLate]:
    """Return the reasons by late row. Cures are sought for firm orders first, by due week."""
    data, found = loads.data, {}
    deliveries = sorted(
        loads.late_deliveries.items(),
        key=lambda it: (not data.lines[it[1][0].row].row.firm, it[0][1]),
    )
    for number, ((order, due), lots) in enumerate(deliveries):
        causes = loads.causes(lots, due, hurried=number >= _MOST_CURES and search.deadline.out())
        cure = search.cure((order, due)) if number < _MOST_CURES else None
        for lot in sorted(lots, key=lambda lot: lot.week):
            found[lot.row] = WhyLate(causes, lot.week, cure)
    return dict(sorted(found.items()))
