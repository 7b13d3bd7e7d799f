"""The planner's entry: orders in; a proven weekly plan, its reasons and its bound out."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from amf_xl.domain.calendar import day_ended
from amf_xl.domain.orders import Batch, Inputs, PlannedLot
from amf_xl.domain.progress import Deadline, Progress, Step, silent
from amf_xl.domain.settings import Settings
from amf_xl.planning.bounds import plan_bounds
from amf_xl.planning.cures import CureSearch
from amf_xl.planning.data import PlanningData
from amf_xl.planning.finish_dates import with_finish_dates
from amf_xl.planning.parameters import DEFAULT, Parameters
from amf_xl.planning.portions import finish_weeks, lots_of
from amf_xl.planning.reasons import WeekLoads
from amf_xl.planning.result import Moves, Plan, PlanMethod, RunningWeek
from amf_xl.planning.schedule import best_schedule, warm_up
from amf_xl.planning.weeks import Prover, Schedule


def plan_weeks(
    inputs: Inputs,
    *,
    previous: Sequence[Batch] = (),
    moves: Moves = Moves.FEW,
    running: RunningWeek | None = None,
    method: PlanMethod = PlanMethod.SEARCH,
    parameters: Parameters = DEFAULT,
    progress: Progress = silent,
) -> Plan:
    """Return a plan of the open orders, with its bounds and the reasons for what is late.

    The options are those of `best_schedule`. While a week is `running` the machine waits for the
    answer, so the bounds are those that need no model.
    Raises CannotPlan if the weeks are too short to make the orders in.
    """
    deadline, data = planning_deadline(inputs, progress), PlanningData(inputs)
    schedule = best_schedule(
        data,
        deadline.part(0.8),  # the rest is for the reasons and the bounds
        previous=previous,
        moves=moves,
        running=running,
        method=method,
        parameters=parameters,
        progress=progress,
    )
    progress(Step.EXPLAINING, None)
    replanned_from = previous if moves is Moves.FEW and method is PlanMethod.SEARCH else ()
    schedule = _dated(data, schedule, replanned_from, deadline, running)
    loads = WeekLoads(data, schedule)
    budget = int(parameters.trial_weeks * max(1, data.settings.time_limit / Settings.time_limit))
    with ThreadPoolExecutor(1) as pool:
        cures = pool.submit(CureSearch(loads, running, deadline.part(0.5), budget).cures_and_chases)
        bounds = plan_bounds(loads, None if running else deadline, parameters)
        why_late, to_chase = cures.result()
    return Plan(
        lots=schedule.lots,
        weeks=schedule.weeks,
        costs=schedule.costs,
        bound=bounds.cost,
        cut_short=deadline.cut_short,
        why_late=why_late,
        broken_pins={row: loads.why_pin_breaks(row) for row in sorted(loads.broken_pins)},
        finishes=schedule.finishes,
        least_late=bounds.late_orders,
        fewest_hours=bounds.hours,
        to_chase=to_chase,
    )


def trial_plan(
    inputs: Inputs,
    previous: Sequence[Batch],
    deadline: Deadline,
    running: RunningWeek | None = None,
) -> Schedule:
    """Return the lots and weeks that `plan_weeks` would give, with no bounds, reasons or cures."""
    data = PlanningData(inputs)
    schedule = best_schedule(data, deadline, previous=previous, running=running)
    return _dated(data, schedule, previous, deadline, running)


def _dated(
    data: PlanningData,
    schedule: Schedule,
    previous: Sequence[Batch],
    deadline: Deadline,
    running: RunningWeek | None,
) -> Schedule:
    """Return the schedule with its finish dates, or one in which new rows wait for late ones.

    The search knows a late row's week but not its day, which only the dates show.
    """
    dated = with_finish_dates(data, schedule, deadline)
    in_the_way = _new_lots_in_the_way(data, dated, lots_of(data, previous), deadline)
    if not in_the_way:
        return dated
    orders = list(data.inputs.orders)
    for lot in in_the_way:  # as if its uppers came only in that week
        orders[lot.row] = replace(orders[lot.row], gas_week=lot.week)
    waiting = PlanningData(replace(data.inputs, orders=tuple(orders)))
    other = best_schedule(waiting, deadline, previous=previous, running=running)
    now, then = (it.costs.late_orders + it.costs.backlog for it in (other, dated))
    return with_finish_dates(data, other, deadline) if now <= then else dated


def _new_lots_in_the_way(
    data: PlanningData, dated: Schedule, booked: Sequence[PlannedLot], deadline: Deadline
) -> list[PlannedLot]:
    """Return the new rows' lots that could wait, in weeks where a late row now ends days later."""
    ends = finish_weeks(booked)
    new = [it for it in dated.lots if it.row not in ends and data.can_wait(it)]
    shared = {lot.week for lot in new}
    late = [row for row in ends if ends[row] in shared and ends[row] > data.lines[row].costs.due]
    if not late:
        return []
    before = with_finish_dates(data, Prover(data).prove(booked), deadline).finishes
    delayed = {ends[it] for it in late if day_ended(dated.finishes[it]) > day_ended(before[it])}
    return [lot for lot in new if lot.week in delayed]


def planning_deadline(inputs: Inputs, progress: Progress = silent) -> Deadline:
    """Load the compiled code, and return the end of what is then left of the time limit."""
    warm_up(progress)
    limit = inputs.factory.settings.time_limit
    outside = 2 + len(inputs.orders) / 400  # seconds to start Python, and read and write the book
    return Deadline.after(max(limit - outside, limit / 4))
