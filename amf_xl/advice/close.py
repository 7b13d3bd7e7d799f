"""What a booking says: when each pair was made, how fast, and what it leaves on the machine."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import accumulate, chain, groupby

from amf_xl.domain.demand import Key
from amf_xl.domain.factory import Factory
from amf_xl.domain.history import Worked
from amf_xl.domain.machine import Mould
from amf_xl.domain.record import Floor, UpperMove
from amf_xl.evaluation.absences import Away
from amf_xl.evaluation.floor import (
    Pairs,
    carts_of,
    changes_of,
    lap_ends,
    laps_by_key,
    laps_within,
    last_lap,
    present,
)

FASTEST = 1.25  # times the pace that was planned, or the rated one


@dataclass(frozen=True)
class Booking:
    """Carts of the floor's sequence, and the pairs that came of them."""

    factory: Factory  # `from_its_start`
    floor: Floor
    carts: frozenset[int]
    good: Pairs
    rejected: Pairs
    at: datetime | None  # when the last cart ended, if that is known or assumed
    measured: bool  # whether `at` is known
    closes: bool  # the week
    counted: bool = False  # whether the pairs were, so that no rejects means none

    @property
    def last_lap(self) -> int:
        return last_lap(self.floor, max(self.carts, default=0))

    @cached_property
    def laps(self) -> list[int]:
        every = range(1, len(self.floor.rated) + 1)
        return [lap for lap in every if -(-lap // self.floor.laps_per_cart) in self.carts]

    @property
    def is_short(self) -> bool:
        return self.closes and len(self.carts) < carts_of(self.floor)

    @cached_property
    def now(self) -> datetime:
        """When Update Progress goes on: by default, when the last cart was to end."""
        if self.at or not self.laps:
            return self.at or present(self.factory)
        return lap_ends(self.factory, self.floor, self.last_lap)

    @cached_property
    def seconds_there(self) -> float:
        """The most working time that the booking can have had."""
        calendar, week = self.factory.calendar, self.floor.week
        if self.closes and not self.at:
            return 3600 * calendar.hours(week)
        return calendar.seconds_before(week, self.now)

    @cached_property
    def seconds(self) -> float:
        """The working time that it took. A whole week with no end given went as planned."""
        if self.at or self.is_short or not self.laps:
            return self.seconds_there
        return min(self.seconds_there, self.floor.rated[self.last_lap - 1] / self.floor.efficiency)

    @cached_property
    def rated_seconds(self) -> float:
        """What the good pairs and their stops take. A lap's time is shared by its pairs."""
        every, ran = laps_by_key(self.floor), set(self.laps)
        sharing = Counter(lap for laps in every.values() for lap in laps)
        total = sum(self._rated(lap) for lap in ran if not sharing[lap])
        for key, pairs in self.good.items():
            laps = sorted(every[key], key=lambda lap: lap not in ran)[:pairs]
            total += sum(self._rated(lap) / sharing[lap] for lap in laps)
            lap_seconds = self.factory.lap_seconds(key[1]) * self.factory.efficiency
            total += (pairs - len(laps)) * lap_seconds / self.factory.machine.positions
        has_more = any(pairs > len(every[key]) for key, pairs in self.good.items())
        return max(total, self._busiest_moulds()) if has_more else total

    def _busiest_moulds(self) -> float:
        """Return the rated seconds that the good pairs take on the moulds that have most to do."""
        factory, loads = self.factory, defaultdict[tuple[Mould, ...], float](float)
        for (_, ref, size), pairs in self.good.items():
            moulds = tuple(
                mould for mould in factory.fitting(ref, size) if factory.copies.get(mould)
            )
            at_once = min(sum(factory.copies[mould] for mould in moulds), factory.machine.positions)
            loads[moulds] += pairs * factory.lap_seconds(ref) * factory.efficiency / max(1, at_once)
        return max(loads.values())

    @property
    def is_possible(self) -> bool:
        pace = FASTEST * max(1, self.floor.efficiency, self.factory.efficiency)
        return self.rated_seconds <= pace * self.seconds_there + 1e-6

    @cached_property
    def moments(self) -> tuple[datetime, ...]:
        """When each of `laps` ended, at an even pace; with no laps, when the booking did."""
        ends = list(accumulate(map(self._rated, self.laps))) or [1.0]
        calendar, scale = self.factory.calendar, self.seconds / ends[-1]
        return tuple(calendar.moment(self.floor.week, end * scale, ending=True) for end in ends)

    @cached_property
    def _places(self) -> dict[Key, list[int]]:
        """Into `moments`, for each good pair. Those beyond the carts' own come last."""
        place, laps = (
            {lap: n for n, lap in enumerate(self.laps)},
            laps_by_key(self.floor, self.carts),
        )
        found = {}
        for key in self.good + self.rejected:
            own = [place[lap] for lap in laps[key]] or [len(self.moments) - 1]
            found[key] = own[: self.good[key]] + own[-1:] * (self.good[key] - len(own))
        return found

    def made_at(self) -> dict[Key, list[datetime]]:
        """Return the moment of each good pair, earliest first."""
        return {key: [self.moments[n] for n in places] for key, places in self._places.items()}

    def moves(self) -> list[UpperMove]:
        """Return the uppers used, as yet with no codes. Rejects are spread over their order."""
        found = []
        for (order, ref, size), places in sorted(self._places.items()):
            by_lap = Counter(places)
            steps = ((place - n, by_lap[place], place) for n, place in enumerate(by_lap))
            for (_, a_lap), stretch in groupby(steps, lambda step: step[:2]):
                first, *_, last = [step[2] for step in stretch] * 2
                found.append(
                    UpperMove(order, ref, "", size, a_lap * (last - first + 1), first, last)
                )
            if rejected := self.rejected[order, ref, size]:
                first, last = (places[0], places[-1]) if places else (0, len(self.moments) - 1)
                found.append(UpperMove(order, ref, "", size, rejected, first, last))
        return found

    def worked(self) -> Worked | None:
        """Return the row for History; None if no time passed, or there was no work."""
        if not (self.seconds and self.floor.runs):
            return None
        calendar, week = self.factory.calendar, self.floor.week
        due = laps_within(self.floor, self.seconds)
        return Worked(
            week,
            self.seconds / 3600,
            self.rated_seconds / 3600,
            calendar.moment(week, 0),
            self.at or calendar.moment(week, self.seconds, ending=True),
            self.good.total(),
            self.rejected.total() if self.rejected or self.counted else None,
            sum(max(0, min(run.last_lap, due) - run.first_lap + 1) for run in self.floor.runs),
            self.measured or (self.is_short and not self.at),
        )

    def made_while_away(self) -> tuple[Pairs, list[str]]:
        """Return the carts' pairs whose position or mould was on Downtime as they ran, and those.

        What the sequence works round does not count, though the carts ran late or early.
        """
        if not (self.laps and (away := Away.of(self.factory, self.floor.week))):
            return Counter(), []
        rated, hit = self.floor.rated, defaultdict[str, list[Key]](list)
        as_printed = {n: it / self.floor.efficiency for n, it in enumerate(rated, 1)}
        as_run = {n: rated[n - 1] * self.seconds / rated[self.last_lap - 1] for n in self.laps}
        unforeseen = {name for name, _ in self._lacking(away, as_printed)}
        for name, key in self._lacking(away, as_run):
            if name in unforeseen:
                hit[name].append(key)
        return Counter(chain(*hit.values())), sorted(hit)

    def _lacking(self, away: Away, ends: Mapping[int, float]) -> Iterator[tuple[str, Key]]:
        """Yield what is away for each pair that lacks something, if these laps end at `ends`."""
        in_use: Counter[tuple[int, Mould]] = Counter()
        for run in self.floor.runs:
            mould, key = Mould(*run.mould), (run.order, run.ref, run.size)
            for lap in filter(ends.__contains__, run.laps):
                second = ends[lap] - 2, ends[lap] - 1
                in_use[lap, mould] += 1
                if away.outage(run.position, *second):
                    yield f"P{run.position}", key
                elif in_use[lap, mould] > away.copies_present(self.factory, mould, *second):
                    yield str(mould), key

    def mounted(self) -> dict[int, Mould]:
        """Return the moulds of the last cart that was made."""
        if not self.laps:
            return dict(self.factory.mounted)
        line_up = (it for it in changes_of(self.floor, self.last_lap - 1) if not it.after_lap)
        return {change.position: change.mould for change in line_up if change.mould}

    def midsole(self) -> str | None:
        """Return the colour of the last pair that was injected."""
        begun = [run for run in self.floor.runs if run.first_lap <= self.last_lap]
        if not begun:
            return self.factory.settings.midsole_in_machine
        last = max(begun, key=lambda run: (min(run.last_lap, self.last_lap), run.position))
        return self.factory.articles[last.ref].midsole

    def _rated(self, lap: int) -> float:
        return self.floor.rated[lap - 1] - (self.floor.rated[lap - 2] if lap > 1 else 0)
