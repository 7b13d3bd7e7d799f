"""The sequence on the floor: its pairs, its carts, and when each lap ends."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime, time, timedelta

from amf_xl.domain.calendar import Calendar
from amf_xl.domain.demand import Key, by_key, turn
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Batch, Inputs, Lot, PlannedLot
from amf_xl.domain.record import Floor, FloorChange, FloorRun, PairsOf
from amf_xl.domain.sequence import Change, Run, Sequence
from amf_xl.evaluation.timeline import Timeline

Pairs = Counter[Key]

LIVE = timedelta(weeks=5)  # from a week's first day; after that, its book is only being replayed


def tallies(pairs: Mapping[Key, int]) -> tuple[PairsOf, ...]:
    return tuple(PairsOf(*key, count) for key, count in sorted(pairs.items()) if count)


def pairs_of(parts: Iterable[Lot | Run | FloorRun | PairsOf]) -> Pairs:
    pairs: Pairs = Counter()
    for part in parts:
        pairs[part.order, part.ref, part.size] += part.pairs
    return pairs


def batches_of(week: int, pairs: Pairs) -> tuple[Batch, ...]:
    by_name: defaultdict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for (order, ref, size), count in sorted(pairs.items()):
        by_name[order, ref][size] = count
    return tuple(Batch(week, *name, by_size) for name, by_size in by_name.items())


def produced_in(inputs: Inputs, week: int) -> Pairs:
    return by_key(batch for batch in inputs.produced if batch.week == week)


def produced_since(inputs: Inputs, floor: Floor) -> Pairs:
    """Return the pairs that have been put on Produced since the week was sequenced."""
    since = produced_in(inputs, floor.week)
    since.subtract(pairs_of(floor.produced))
    return +since


def floor_of(factory: Factory, sequence: Sequence, *, from_plan: bool) -> Floor:
    """Return a sequence of First week as it is kept, with no fingerprint or tallies yet."""
    timeline, week = Timeline(factory, sequence), factory.settings.first_week
    laps = range(1, sequence.figures.laps + 1)
    return Floor(
        fingerprint="",
        week=week,
        first_day=factory.calendar.first_day(week),
        starts=factory.settings.now,
        revision=1,
        from_plan=from_plan,
        efficiency=float(factory.efficiency),
        laps_per_cart=factory.machine.laps_per_cart,
        runs=tuple(
            FloorRun(r.position, r.first_lap, r.last_lap, r.order, r.ref, r.size, r.mould)
            for r in sequence.runs
        ),
        changes=tuple(FloorChange(c.after_lap, c.position, c.mould) for c in sequence.changes),
        rated=tuple(round(timeline.seconds(lap)[1] * factory.efficiency, 4) for lap in laps),
        produced=(),
        marked=(),
    )


def runs_of(floor: Floor, after_lap: int = 0) -> list[Run]:
    """Return the runs after this lap, counted from 1 again."""
    return [
        Run(r.position, first, r.last_lap - after_lap, r.order, r.ref, r.size, Mould(*r.mould))
        for r in floor.runs
        if (first := max(1, r.first_lap - after_lap)) <= r.last_lap - after_lap
    ]


def changes_of(floor: Floor, after_lap: int = 0) -> list[Change]:
    """Return the changes that go with `runs_of`; those of lap 0 are the line-up."""
    found = {
        (max(0, change.after_lap - after_lap), change.position): change.mould
        for change in sorted(floor.changes, key=lambda change: change.after_lap)
    }
    return [Change(*where, mould and Mould(*mould)) for where, mould in sorted(found.items())]


def carts_of(floor: Floor) -> int:
    return -(-len(floor.rated) // floor.laps_per_cart)


def last_lap(floor: Floor, cart: int) -> int:
    return min(cart * floor.laps_per_cart, len(floor.rated))


def laps_by_key(floor: Floor, carts: Collection[int] | None = None) -> defaultdict[Key, list[int]]:
    """Return the lap of each pair in these carts, or in all, earliest first."""
    laps: defaultdict[Key, list[int]] = defaultdict(list)
    for run in floor.runs:
        laps[run.order, run.ref, run.size] += (
            lap for lap in run.laps if carts is None or -(-lap // floor.laps_per_cart) in carts
        )
    return defaultdict(list, {key: sorted(found) for key, found in laps.items() if found})


def pairs_in(floor: Floor, carts: Collection[int]) -> Pairs:
    return Counter({key: len(laps) for key, laps in laps_by_key(floor, carts).items()})


def week_begins(calendar: Calendar, week: int) -> datetime:
    return datetime.combine(calendar.first_day(week), time())


def week_ends(calendar: Calendar, week: int) -> datetime:
    """Return the next week's beginning, or the end of a night shift that runs into it."""
    return max([week_begins(calendar, week + 1), *(it.ends for it in calendar.periods(week))])


def present(factory: Factory) -> datetime:
    """Return the moment up to which the book knows what was made."""
    return factory.settings.now or week_begins(factory.calendar, factory.settings.first_week)


def from_its_start(factory: Factory, floor: Floor) -> Factory:
    """Return the factory as it is now, with the working time that the sequence has."""
    is_in_week = floor.first_day == factory.calendar.first_day(floor.week)
    starts = floor.starts if is_in_week else None
    return factory if starts == factory.settings.now else factory.with_settings(now=starts)


def at_its_pace(factory: Factory, floor: Floor) -> Factory:
    """Return `from_its_start`, at the efficiency with which the sequence was made."""
    factory = from_its_start(factory, floor)
    if factory.efficiency == floor.efficiency:
        return factory
    return factory.with_settings(efficiency=floor.efficiency)


def lap_ends(factory: Factory, floor: Floor, lap: int) -> datetime:
    """Return when the lap is to end. `factory` is `from_its_start`."""
    seconds = floor.rated[lap - 1] / floor.efficiency
    return factory.calendar.moment(floor.week, seconds, ending=True)


def laps_within(floor: Floor, seconds: float) -> int:
    """Return how many laps are to end in so much working time."""
    return sum(rated / floor.efficiency <= seconds + 1 for rated in floor.rated)


def finishes(
    inputs: Inputs, floor: Floor, lots: Iterable[PlannedLot], made: Pairs
) -> dict[int, datetime]:
    """Return, by order row, when the floor makes the last pair of these lots.

    Its first pairs are those `made` already; then call-offs take theirs, earliest due first.
    """
    laps, taken, last = laps_by_key(floor), Counter(made), dict[int, int]()
    for lot in sorted(lots, key=lambda lot: turn(inputs.orders[lot.row])):
        key = inputs.orders[lot.row].order, inputs.orders[lot.row].ref, lot.size
        taken[key] += lot.pairs
        last[lot.row] = max(last.get(lot.row, 0), *laps[key][: taken[key]][-1:], 0)
    factory = from_its_start(inputs.factory, floor)
    return {row: lap_ends(factory, floor, lap) for row, lap in last.items() if lap}
