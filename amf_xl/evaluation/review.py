"""How each closed week went: its pairs, its pace and the orders that were due in it."""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from amf_xl.domain.history import Worked
from amf_xl.domain.orders import DueLine, Inputs
from amf_xl.evaluation.pace import pairs_by_week, with_rejects


class Deliveries(NamedTuple):
    """Whole orders. One is due with its last row, and on time if every row kept its own date."""

    due: int = 0
    on_time: int = 0


class ClosedWeek(NamedTuple):
    week: int
    worked: Worked | None  # None: nothing was booked
    pairs: int | None  # good ones; None: not known
    rejected: int | None
    first_dates: Deliveries  # against the due dates that they had when first planned
    latest_dates: Deliveries

    @property
    def planned_pairs(self) -> int | None:
        return self.worked.planned_pairs if self.worked else None


def closed_weeks(inputs: Inputs) -> list[ClosedWeek]:
    """Return the weeks from the first on History to the last closed, but for empty ones.

    Pairs that History does not give are those on Produced and Rejects.
    """
    first = inputs.factory.settings.first_week
    history = {worked.week: worked for worked in with_rejects(inputs.history, inputs.rejects)}
    produced, rejects = pairs_by_week(inputs.produced), pairs_by_week(inputs.rejects)
    first_dates = _deliveries(inputs, lambda line: line.first_due)
    latest_dates = _deliveries(inputs, lambda line: line.due)
    found, begins = [], min(history, default=first)
    for week in sorted({*history, *produced, *first_dates, *latest_dates}):
        if begins <= week < first:
            worked = history.get(week)
            pairs, rejected = (worked.pairs, worked.rejected) if worked else (None, None)
            found.append(
                ClosedWeek(
                    week,
                    worked,
                    produced.get(week) if pairs is None else pairs,
                    rejects.get(week) if rejected is None else rejected,
                    first_dates.get(week, Deliveries()),
                    latest_dates.get(week, Deliveries()),
                )
            )
    return found


def _deliveries(inputs: Inputs, due_day: Callable[[DueLine], date]) -> dict[int, Deliveries]:
    orders = defaultdict(list)
    for line in inputs.due_lines:
        orders[line.order].append(line)
    due, on_time = Counter[int](), Counter[int]()
    for lines in orders.values():
        week = inputs.factory.calendar.week_of(max(map(due_day, lines)))
        due[week] += 1
        on_time[week] += all(line.finished and line.finished <= due_day(line) for line in lines)
    return {week: Deliveries(due[week], on_time[week]) for week in due}
