"""A sequence by the clock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from amf_xl.domain.demand import turn
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Inputs, PlannedLot
from amf_xl.domain.sequence import Change, Sequence


class Timeline:
    """`week` is the one in which the sequence starts: First week, unless it is given."""

    def __init__(self, factory: Factory, sequence: Sequence, week: int | None = None) -> None:
        self.factory, self.sequence = factory, sequence
        self.week = factory.settings.first_week if week is None else week
        self.stops = {stop.after_lap: stop for stop in sequence.stops}
        self._ended = [0.0]
        for before, seconds in enumerate(sequence.lap_seconds):
            self._ended.append(self.seconds(before + 1)[0] + seconds)

    @property
    def hours_over(self) -> float:
        """Return by how much the sequence overruns its week."""
        over = self.sequence.figures.total_hours - self.factory.hours(self.week)
        return over if over > 1e-6 else 0

    def seconds(self, lap: int) -> tuple[float, float]:
        """Return the working seconds of the week at which the lap starts and ends."""
        stop = self.stops.get(lap - 1)
        starts = self._ended[lap - 1] + (stop.seconds if stop else 0)
        return starts, starts + self.sequence.lap_seconds[lap - 1]

    def starts(self, lap: int) -> datetime:
        return self.factory.calendar.moment(self.week, self.seconds(lap)[0])

    def ends(self, lap: int) -> datetime:
        return self.factory.calendar.moment(self.week, self._ended[lap], ending=True)

    def stop_starts(self, after_lap: int) -> datetime:
        return self.factory.calendar.moment(self.week, self._ended[after_lap])

    def changes(self) -> Iterator[tuple[Change, Mould | None]]:
        """Yield each change in turn, with the mould that was on its position."""
        mounted: dict[int, Mould | None] = dict(self.factory.machine.mounted)
        for change in sorted(self.sequence.changes, key=lambda c: (c.after_lap, c.position)):
            yield change, mounted.get(change.position)
            mounted[change.position] = change.mould

    def finishes(self, inputs: Inputs, lots: Iterable[PlannedLot]) -> dict[int, datetime]:
        """Return, by order row, when the last pair of these lots is made.

        The lots are those that were sequenced. Call-offs of one ref take pairs earliest due first.
        """
        laps: defaultdict[tuple[str, str, int], list[int]] = defaultdict(list)
        for run in self.sequence.runs:
            laps[run.order, run.ref, run.size] += run.laps
        last: defaultdict[int, int] = defaultdict(int)
        for lot in sorted(lots, key=lambda lot: turn(inputs.orders[lot.row])):
            row = inputs.orders[lot.row]
            left = sorted(laps[row.order, row.ref, lot.size])
            last[lot.row] = max(last[lot.row], left[lot.pairs - 1])
            laps[row.order, row.ref, lot.size] = left[lot.pairs :]
        return {row: self.ends(lap) for row, lap in last.items()}
