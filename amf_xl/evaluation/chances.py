"""The chance that each order row ends on time, and the day that is safe for it.

The plan is played through many futures, each with its own weekly paces and late purchases. The
planner plans again every week, so work that is left over joins the next week's, and a row then
waits only for work that is more urgent. Hours that are to spare go to the next week's work.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

import numpy as np

from amf_xl.domain.calendar import day_ended
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Inputs, PlannedLot
from amf_xl.domain.settings import Policy
from amf_xl.evaluation import pace
from amf_xl.evaluation.lateness import Standing, Status
from amf_xl.evaluation.purchasing import Draw
from amf_xl.evaluation.shortfall import shortfalls
from amf_xl.evaluation.uppers import bought_from

LATE_DELIVERIES = 0.2  # the share of the deliveries of uppers that miss their week
WEEKS_LATE = 2  # by so many, on average
SUREST = 0.99  # nothing that is still to make is certain
_FUTURES, _FEWEST_FUTURES = 2000, 200
_WHOLE = 1 - 1e-9  # of a week: what ends with it is still of that week
_HORIZON = 520  # weeks after the plan's last
# Fitted to the sequencer's weeks.
_PROMPTNESS = 2  # half of the rows lose under a quarter of their slack
_DUE_LAG = 0.35  # of the work that can wait, the most that goes before a row that is due
_EFFORT = 10**7  # futures x parts x weeks


class Danger(Enum):
    SLOW_WEEK = auto()
    LATE_UPPERS = auto()
    FEW_SPARES = auto()


class Delivery(NamedTuple):
    pairs: int
    safe_day: date


class Outlook(NamedTuple):
    chance: float  # that the row ends on time, from 0 to 1
    safe_day: date | None  # that it makes at the Service level; None: it cannot be completed
    danger: Danger = Danger.SLOW_WEEK  # in most of the futures in which it is late
    deliveries: tuple[Delivery, ...] = ()  # each week's pairs, if they are safe on different days


class _Fate(NamedTuple):
    """What becomes of a part in each future."""

    week: int  # in the plan
    pairs: int
    ends: np.ndarray  # a week, plus the share of that week's hours
    waits: np.ndarray  # whether its uppers come after its week


@dataclass
class _Part:
    """What the plan makes of one row in one week. Hours are at the plan's efficiency."""

    standing: Standing
    week: int
    pairs: int = 0
    loads: dict[tuple[Mould, ...], float] = field(default_factory=dict)  # hours a copy
    hours: float = 0  # its share of the week's
    ends: float = 0  # hours into its week; no sooner, even with the machine half idle
    awaited: dict[object, int] = field(default_factory=dict)  # uppers, and their first week of use

    @property
    def urgency(self) -> tuple[float, date, bool, int, float]:
        """A row that the plan gives up on is no more urgent than the day that it is given."""
        standing, row = self.standing, self.standing.open_row.row
        assert standing.due_day and standing.finish_day
        day = standing.finish_day if standing.days_late else standing.due_day
        return row.run_first or math.inf, day, not row.firm, self.week, -row.priority


def outlooks(
    inputs: Inputs,
    standings: Sequence[Standing],
    lots: Iterable[PlannedLot],
    hours: Mapping[int, float],
    finishes: Mapping[int, datetime],
    draws: Sequence[Draw],
    is_sequenced: bool = False,
) -> dict[int, Outlook]:
    """Return the outlook of every standing, by order row.

    `hours` holds the plan's hours by week, and `finishes` the moment of each row's last pair.
    Once the first week `is_sequenced` it runs as those say; any other runs the most urgent first.
    """
    parts = _parts(inputs, standings, lots, draws)
    fixed_week = inputs.factory.settings.first_week if is_sequenced else None
    _time(inputs.factory, parts, hours, finishes, fixed_week)
    ready = _ready(inputs.factory, parts)
    played, fates = _play(inputs.factory, parts, ready, fixed_week), defaultdict(list)
    for part, ends, ready_in in zip(parts, played, ready, strict=True):
        fates[part.standing.open_row.index].append(
            _Fate(part.week, part.pairs, ends, ready_in > part.week)
        )
    short = shortfalls(inputs, draws)
    rows = ((it, it.open_row.index) for it in standings)
    return {row: _outlook(inputs.factory, it, fates[row], short.get(row, 0)) for it, row in rows}


def safe_delay(service_level: float) -> int:
    """Return the weeks to allow a delivery of uppers, for it to be surer than the level."""
    missed = (LATE_DELIVERIES * (1 - 1 / WEEKS_LATE) ** weeks for weeks in count())
    return next(weeks for weeks, share in enumerate(missed) if share + service_level < 0.999)


def is_at_risk(standing: Standing, outlook: Outlook, service_level: float) -> bool:
    """Return whether a row is on time by the plan, yet less sure than the Service level."""
    return standing.status is Status.ON_TIME and outlook.chance < service_level


def _parts(
    inputs: Inputs, standings: Sequence[Standing], lots: Iterable[PlannedLot], draws: Iterable[Draw]
) -> list[_Part]:
    """Return the plan's parts, the most urgent first, each with its work and its uppers."""
    factory, by_row = inputs.factory, {it.open_row.index: it for it in standings}
    parts: dict[tuple[int, int], _Part] = {}
    for lot in lots:
        if (lot.row, lot.week) not in parts:
            parts[lot.row, lot.week] = _Part(by_row[lot.row], lot.week)
        part, row = parts[lot.row, lot.week], inputs.orders[lot.row]
        moulds = factory.moulds_for(row.ref, lot.size)
        hours = lot.pairs * factory.lap_seconds(row.ref) / 3600
        copies = sum(factory.copies[mould] for mould in moulds)
        part.loads[moulds] = part.loads.get(moulds, 0) + hours / copies
        part.hours += hours
        part.pairs += lot.pairs
    for (_, week), part in parts.items():
        open_row = part.standing.open_row
        for ready in {it.ready for it in open_row.parts}:
            if factory.settings.first_week < ready <= week:
                part.awaited[open_row.row.order, ready] = ready
    for draw in (draw for draw in draws if not draw.spare):
        if draw.to_buy:
            parts[draw.row, draw.week].awaited[draw.upper, draw.week] = draw.week
        elif draw.purchase is not None:
            bought = inputs.purchases[draw.purchase]
            parts[draw.row, draw.week].awaited[bought.name, bought.week] = bought.week + 1
    return sorted(parts.values(), key=lambda it: (it.urgency, it.standing.open_row.index))


def _time(
    factory: Factory,
    parts: Sequence[_Part],
    hours: Mapping[int, float],
    finishes: Mapping[int, datetime],
    fixed_week: int | None,
) -> None:
    """Share each week's hours out among its parts, and say when each of them ends."""
    weeks = defaultdict(list)
    for part in parts:
        weeks[part.week].append(part)
    for week, listed in weeks.items():
        scale, busy = hours[week] / sum(part.hours for part in listed), Counter[tuple[Mould, ...]]()
        for part in listed:
            part.hours *= scale
            busy.update(part.loads)
            part.ends = min(hours[week], max(busy[moulds] for moulds in part.loads))
            finish = finishes.get(part.standing.open_row.index)
            if week == fixed_week or part.standing.days_late:
                part.ends = hours[week]
                if finish and week == part.standing.finish_week:
                    part.ends = factory.calendar.seconds_before(week, finish) / 3600


def _play(
    factory: Factory, parts: Sequence[_Part], ready: np.ndarray, fixed_week: int | None
) -> np.ndarray:
    """Return, by part and future, when it ends: a week, plus the share of that week's hours."""
    first, futures = factory.settings.first_week, ready.shape[1]
    random = np.random.default_rng([factory.settings.seed, 2])
    planned = np.array([part.week for part in parts])
    released = np.array([_released(factory, part) for part in parts])
    work, ends = np.array([it.hours for it in parts]), np.array([it.ends for it in parts])
    stretch = np.array([max(part.loads.values()) for part in parts]) / work
    due = np.array([-1 if it.standing.days_late else _due(factory, it.standing) for it in parts])
    last_weeks = np.array([it.standing.open_row.row.last_week for it in parts])
    is_rushed = np.array([bool(it.standing.open_row.row.run_first) for it in parts])
    weeks = range(first, int(planned.max(initial=first)) + _HORIZON)
    left = np.repeat(work[:, None], futures, axis=1)
    ended, is_open = np.full(left.shape, float(weeks.stop)), np.ones(len(parts), bool)
    for week, paces in zip(weeks, pace.draw(factory, futures), strict=False):
        if not is_open.any():
            break
        queue, hours = np.flatnonzero(is_open & (released <= week)), factory.hours(week)
        if not (queue.size and hours):
            continue
        # Run First, what can still be on time this week, what is overdue, and next week's last.
        turns = ends[queue] if week == fixed_week else due[queue] // 1 != week
        turns = np.where((planned[queue] > week) & (last_weeks[queue] == week), -1, turns)
        turns = np.where(is_rushed[queue] & (week != fixed_week), -2, turns)
        queue = queue[np.lexsort((turns, planned[queue] > week))]
        room = hours * paces / factory.efficiency
        wanted = left[queue] * (ready[queue] <= week)
        needed = wanted * np.where(planned == week, ends / work, stretch)[queue, None]
        possible = wanted * room / np.maximum(room, needed)
        reached = possible.cumsum(axis=0)
        is_ahead = planned[queue, None] > week
        if week == fixed_week:
            needed = np.where(is_ahead, np.maximum(needed, reached), needed)
        else:
            # To save set-ups a sequence ends a row after its turn: mostly by little, and in time.
            by_due = np.where(due[queue] > week, due[queue] - week, 1).clip(max=1)[:, None]
            latest = np.minimum((possible * ~is_ahead).sum(axis=0), hours * by_due)
            is_due = due[queue, None] // 1 == week
            can_wait = (latest - (possible * is_due).sum(axis=0)).clip(min=0)
            latest -= is_due * (1 - _DUE_LAG) * can_wait
            latest *= ~is_rushed[queue, None]
            needed = np.maximum(needed, reached)
            needed += (latest - needed).clip(min=0) * random.random(needed.shape) ** _PROMPTNESS
        # Only hours gained on the plan save a late row: it would have used the idle ones.
        idle = (hours - (possible * ~is_ahead).sum(axis=0)).clip(min=0)
        needed += idle * (is_ahead & (due[queue, None] < 0))
        ends_now = (wanted > 0) & (needed <= room)
        ended[queue] = np.where(ends_now, week + _WHOLE * needed / room, ended[queue])
        made = (room - reached + possible).clip(0, 0.999 * possible)  # some is left, or it ended
        left[queue] = np.where(ends_now, 0, left[queue] - made)
        is_open[queue] = (left[queue] > 0).mean(axis=1) > (1 - SUREST) / 10
    return ended


def _released(factory: Factory, part: _Part) -> int:
    """Return the first week for a part. A machine that is ahead goes on with the next week's, or
    with a late row in the last week that would save it."""
    row, moulds = part.standing.open_row.row, {mould for it in part.loads for mould in it}
    week = part.week - 1
    if part.standing.days_late:
        week = min(part.week, row.last_week or part.week)
    is_away = any(it.mould in moulds for it in factory.calendar.absences(week))
    is_held = is_away or row.plan_week or (row.earliest or 0) > week
    may_start = factory.settings.policy is Policy.FILL_EARLY and not is_held
    return week if may_start and week >= factory.settings.first_week else part.week


def _ready(factory: Factory, parts: Sequence[_Part]) -> np.ndarray:
    """Return, by part and future, the week from which its uppers are there."""
    effort = len(parts) * len({part.week for part in parts})
    futures = int(np.clip(_EFFORT // (effort or 1), _FEWEST_FUTURES, _FUTURES))
    random = np.random.default_rng([factory.settings.seed, 1])
    delays: dict[object, np.ndarray] = {}
    ready = np.zeros((len(parts), futures), np.int32)
    for number, part in enumerate(parts):
        for delivery, week in part.awaited.items():
            if delivery not in delays:
                misses = random.random(futures) < LATE_DELIVERIES
                delays[delivery] = misses * random.geometric(1 / WEEKS_LATE, futures)
            ready[number] = np.maximum(ready[number], week + delays[delivery])
    return ready


def _outlook(
    factory: Factory, standing: Standing, fates: Sequence[_Fate], shortfall: float
) -> Outlook:
    """`fates` holds the row's parts, earliest first. `shortfall` is one of `shortfalls`."""
    if standing.status is Status.INCOMPLETE:
        return Outlook(0, None)
    if not fates or standing.finish_day is None:
        return Outlook(0 if standing.ended_late else 1, standing.finish_day)
    ends = np.maximum.accumulate([fate.ends for fate in fates])
    is_short = np.arange(ends.shape[1]) < round(shortfall * ends.shape[1])
    ends[-1, is_short] = ends[-1, is_short].clip(min=bought_from(factory.settings))
    is_late = ends[-1] > _due(factory, standing)
    most = factory.settings.service_level - 0.01 if standing.days_late else SUREST
    chance = min(round(most, 2), math.floor(100 * np.mean(~is_late) + 1e-9) / 100)
    waits = np.any([fate.waits for fate in fates], axis=0)
    days = [
        _safe_day(factory, it.clip(min=fate.week)) for it, fate in zip(ends, fates, strict=True)
    ]
    days[-1] = max(days[-1], standing.finish_day)
    pairs: Counter[date] = Counter()
    for day, fate in zip(days, fates, strict=True):
        pairs[day] += fate.pairs
    deliveries = tuple(Delivery(n, day) for day, n in pairs.items()) if len(pairs) > 1 else ()
    causes = {Danger.FEW_SPARES: is_short, Danger.LATE_UPPERS: waits}
    dangers = (
        it for it, strikes in causes.items() if 2 * np.sum(strikes & is_late) > is_late.sum()
    )
    return Outlook(chance, days[-1], next(dangers, Danger.SLOW_WEEK), deliveries)


def _due(factory: Factory, standing: Standing) -> float:
    """Return the last moment that is on time: a week, plus the share of that week's hours."""
    row = standing.open_row.row
    assert row.last_week is not None
    seconds = 3600 * factory.hours(row.last_week)
    if not (row.last_day and seconds):
        return row.last_week + _WHOLE
    through = factory.calendar.seconds_through(row.last_week, row.last_day)
    return row.last_week + _WHOLE * through / seconds


def _safe_day(factory: Factory, ends: np.ndarray) -> date:
    """Return the day by which so many of these futures have ended as the Service level asks."""
    rank = math.ceil(factory.settings.service_level * len(ends) - 1e-9) - 1
    share, week = math.modf(np.partition(ends, rank)[rank])
    seconds = 3600 * share * factory.hours(int(week))
    return day_ended(factory.calendar.moment(int(week), seconds, ending=True))
