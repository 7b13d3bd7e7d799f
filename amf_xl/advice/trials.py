"""Trials: something is typed into the book, and the weeks are planned just as Plan Weeks will."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from amf_xl.domain.orders import Batch, Inputs, OrderRow
from amf_xl.domain.progress import Deadline
from amf_xl.evaluation.chances import Outlook, outlooks
from amf_xl.evaluation.lateness import batches, standings
from amf_xl.evaluation.purchasing import Draw, deal
from amf_xl.planning.data import PlanningData
from amf_xl.planning.finish_dates import with_finish_dates
from amf_xl.planning.portions import finish_weeks
from amf_xl.planning.result import Moves
from amf_xl.planning.schedule import best_schedule
from amf_xl.planning.solve import trial_plan
from amf_xl.planning.weeks import Schedule

_KEPT = 32  # trials; the searches for the earliest and the safe date ask for many of the same


class Trial:
    """A book and its plan. `ends` holds weeks; like `standings` and `outlooks`, by order row."""

    def __init__(self, data: PlanningData, schedule: Schedule) -> None:
        self.book, self.data, self.schedule = data.inputs, data, schedule
        found = standings(data.demand, schedule.lots, data.factory.calendar, schedule.finishes)
        self.standings = {it.open_row.index: it for it in found}
        self.ends = finish_weeks(schedule.lots)

    @cached_property
    def draws(self) -> list[Draw]:
        return deal(self.book, self.data.demand, self.schedule.lots)

    @cached_property
    def outlooks(self) -> dict[int, Outlook]:
        plan, found = self.schedule, list(self.standings.values())
        hours = {week.week: week.hours for week in plan.weeks}
        return outlooks(self.book, found, plan.lots, hours, plan.finishes, self.draws)

    def delays(self, before: "Trial", enquiry: int) -> bool:
        """Return whether the enquiry makes a row late, or later, that does not give way to it.

        One that is due weeks after all is made is not what moves others.
        """
        last = max([self.ends.get(enquiry, 0), *before.ends.values()])
        if (self.book.orders[enquiry].due or 0) > last + 1:
            return False
        rows = before.protected_from(self.book.orders[enquiry])
        return not set(rows).isdisjoint(self.later_than(before))

    def later_than(self, before: "Trial") -> list[int]:
        """Return the rows that are late, and later than `before`."""
        ours, theirs = self.standings, before.standings
        return [row for row in before.ends if ours[row].days_late > theirs[row].days_late]

    def protected_from(self, enquiry: OrderRow) -> list[int]:
        """Return the planned rows, less the expected ones if the enquiry is firm.

        All give way to one with Run First, whatever its due week.
        """
        if enquiry.run_first:
            return []
        return [row for row in self.ends if self.book.orders[row].firm or not enquiry.firm]


class Trials:
    """Plans of one book with other order rows, each from `previous`, the plan in the book.

    With none, that is a fresh plan. The same rows get the same trial, on any thread.
    """

    def __init__(self, book: Inputs, previous: Sequence[Batch], deadline: Deadline) -> None:
        data, self.book, self.deadline = PlanningData(book), book, deadline
        schedule = best_schedule(data, deadline.part(0.5), previous=previous, moves=Moves.NONE)
        self._previous = previous or batches(book, schedule.lots)
        self._as_it_is = Trial(data, with_finish_dates(data, schedule, deadline))
        self._latest = deque[Trial](maxlen=_KEPT)

    def of(self, book: Inputs) -> Trial:
        """Return the plan of `book`. Raises CannotPlan if its weeks are too short."""
        for known in (self._as_it_is, *self._latest):
            if known.book.orders == book.orders:
                return known
        found = Trial(PlanningData(book), trial_plan(book, self._previous, self.deadline))
        self._latest.append(found)
        return found


def with_due(
    book: Inputs, row: int, due: int | date, latest: int | None = None, **cells: Any
) -> Inputs:
    """Return the book with a week or a date typed under the row's Weeks."""
    if isinstance(due, date):
        due, cells = book.factory.calendar.week_of(due), {**cells, "due_date": due}
    orders = list(book.orders)
    orders[row] = replace(orders[row], due=due, latest=latest, **cells)
    return replace(book, orders=tuple(orders))
