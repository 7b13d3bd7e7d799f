"""When a plan's rows end.

A proof seeks few hours, whoever's the pairs are. Sequence Next Week also ends what is due or
overdue early, so the weeks in which that matters most are dated by a brief search of its kind.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime, timedelta

from amf_xl.domain.calendar import day_ended
from amf_xl.domain.demand import sequencer_lots
from amf_xl.domain.progress import Deadline
from amf_xl.domain.sequence import Sequence
from amf_xl.domain.settings import Method, Settings
from amf_xl.evaluation.cost import HOURS_TOLERANCE
from amf_xl.evaluation.lateness import is_late
from amf_xl.evaluation.timeline import Timeline
from amf_xl.planning.data import PlanningData
from amf_xl.planning.portions import by_week, finish_weeks
from amf_xl.planning.weeks import Schedule, Search, remembered
from amf_xl.sequencing.parameters import BRIEF, Effort
from amf_xl.sequencing.solve import prove, sequence

_FOR_DATES = replace(BRIEF, proof_steps=BRIEF.proof_steps[:1] * 3, starts=8)
_MOVES = 400_000  # from each start, shared by the lots: the sequencer multiplies by their number


def with_finish_dates(data: PlanningData, schedule: Schedule, deadline: Deadline) -> Schedule:
    """Return the schedule with new `finishes` for the weeks in which a late row ends.

    So for First week too, if a row is due in it. Lots, hours and who is late stay as they are.
    """
    lots, ends_in = by_week(schedule.lots), finish_weeks(schedule.lots)

    def is_pressing(row: int) -> bool:
        due = data.lines[row].costs.due
        return due < ends_in[row] or due == ends_in[row] == data.settings.first_week

    def late(week: int, finishes: dict[int, datetime]) -> set[int]:
        days = ((row, day_ended(ends)) for row, ends in finishes.items())
        return {row for row, day in days if is_late(data.lines[row].row, week, day)}

    def dated(week: int) -> dict[int, datetime]:
        """Return the finishes of the week's sequence that ends its pressing rows soonest."""
        proven = {row: schedule.finishes[row] for row, ends in ends_in.items() if ends == week}
        found = [proven]
        for timeline in _other_sequences(data, schedule, week) if not deadline.out() else ():
            ends = timeline.finishes(data.inputs, lots[week])
            found.append({row: ends[row] for row in proven})
        usable = (it for it in found if late(week, it) == late(week, proven))
        pressing = list(filter(is_pressing, proven))
        return min(usable, key=lambda it: sum((it[n] - proven[n] for n in pressing), timedelta()))

    weeks = {week for row, week in ends_in.items() if is_pressing(row)} & schedule.starts.keys()
    shared = [week for week in sorted(weeks) if len({lot.row for lot in lots[week]}) > 1]
    finishes = dict(schedule.finishes)
    with ThreadPoolExecutor(2) as pool:
        for new in pool.map(dated, shared):
            finishes |= new
    return replace(schedule, finishes=finishes, cut_short=deadline.cut_short)


def _other_sequences(data: PlanningData, schedule: Schedule, week: int) -> list[Timeline]:
    """Return those that Sequence Next Week could afford: its own in brief, and due work first."""
    plain = {"method": Method.SEARCH, "purge_weight": 0, "time_limit": Settings.time_limit}
    start = schedule.starts[week].with_settings(**plain)
    lots = sequencer_lots(data.inputs, (lot for lot in schedule.lots if lot.week == week))
    hours = start.hours(week)
    brief = replace(_FOR_DATES, start_moves=_MOVES // len(lots))

    def in_brief() -> Sequence:
        return sequence(start, lots, week=week, fit_hours=hours, parameters=brief).sequence

    def due_first() -> Sequence:
        rushed = [replace(it, run_first=1) if (it.due or 0) <= week else it for it in lots]
        return prove(start, rushed, Effort.QUICK, week)

    # Only books with the very same factory share its calendar.
    key = data.factory.calendar, week, *lots, start.machine.midsole, *sorted(start.mounted.items())
    searches = [in_brief] if any(lot.run_first for lot in lots) else [in_brief, due_first]
    found = [remembered(Search((it.__name__, key), it)) for it in searches]
    most = min(hours, (1 + BRIEF.due_allowance) * found[0].figures.total_hours) + HOURS_TOLERANCE
    return [Timeline(start, it, week) for it in found if it.figures.total_hours <= most]
