"""The machine's rules: check a sequence, and work out all that follows from it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from amf_xl.domain.factory import Article, Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.sequence import Change, Figures, Run, Sequence, Stop
from amf_xl.evaluation.absences import Away
from amf_xl.evaluation.timeline import Timeline


class _Stretch(NamedTuple):
    """Equal laps in a row, and their articles in position order."""

    after_lap: int
    laps: int
    articles: list[Article]


def campaign_in_machine(factory: Factory) -> str | None:
    midsole = factory.machine.midsole
    return None if midsole is None else factory.colour_campaign(midsole)


def replay(
    factory: Factory,
    runs: Iterable[Run],
    changes: Iterable[Change],
    away: Away | None = None,
) -> Sequence:
    """Return the sequence that `runs` and `changes` make. ValueError names a broken rule.

    `away` is of its week. Changes that alter nothing, or come after the last lap, are dropped.
    """
    runs = tuple(sorted(runs, key=lambda run: (run.position, run.first_lap)))
    _check_runs(factory, runs)
    laps = max((run.last_lap for run in runs), default=0)
    changes, swaps, line_up = _mount(factory, changes, laps)
    _check_moulds_are_on(runs, changes)

    stretches = list(_stretches(factory, runs))
    switches = _switches(factory, stretches)
    stops = tuple(
        _stop(factory, lap, swaps[lap], switches.get(lap)) for lap in sorted({*swaps, *switches})
    )
    lap_seconds = _lap_seconds(factory, stretches)
    purges, last_midsole = _purges(factory, stretches)
    figures = Figures(
        pairs=sum(run.pairs for run in runs),
        laps=laps,
        stops=len(stops),
        mould_changes=swaps.total(),
        colour_switches=len(switches),
        purges=purges,
        working_hours=sum(lap_seconds) / 3600,
        stopped_hours=sum(stop.seconds for stop in stops) / 3600,
        use=_use(factory, runs, 0, laps),
        tail_use=_use(factory, runs, laps * 9 // 10, laps),
    )
    sequence = Sequence(runs, changes, figures, stops, lap_seconds, line_up, last_midsole)
    if not away:
        return sequence
    timeline = Timeline(factory, sequence)
    _check_moulds_are_present(timeline, away)
    return replace(sequence, runs=tuple(_clear_of_outages(timeline, away)))


def _check_moulds_are_present(timeline: Timeline, away: Away) -> None:
    for mould in sorted({absence.mould for absence in away.moulds}):
        runs = (run for run in timeline.sequence.runs if run.mould == mould)
        running = Counter(lap for run in runs for lap in run.laps)
        for lap, copies in running.items():
            if copies > away.copies_present(timeline.factory, mould, *timeline.seconds(lap)):
                raise ValueError(f"{mould} is away in lap {lap}.")


def _clear_of_outages(timeline: Timeline, away: Away) -> Iterator[Run]:
    """Yield the runs, each cut in two where its position is out for a part of a stop."""
    for run in timeline.sequence.runs:
        first, until = run.first_lap, timeline.seconds(run.last_lap)[1]
        if away.outage(run.position, timeline.seconds(first)[0], until):
            for lap in range(first, run.last_lap + 1):
                if away.outage(run.position, *timeline.seconds(lap)):
                    raise ValueError(f"Position {run.position} is out of service in lap {lap}.")
                if away.outage(run.position, timeline.seconds(first)[0], timeline.seconds(lap)[1]):
                    yield replace(run, first_lap=first, last_lap=lap - 1)
                    first = lap
        yield run if first == run.first_lap else replace(run, first_lap=first)


def _check_runs(factory: Factory, runs: tuple[Run, ...]) -> None:
    for run in runs:
        if not 1 <= run.position <= factory.machine.positions:
            raise ValueError(f"The machine has no position {run.position}.")
        if not 1 <= run.first_lap <= run.last_lap:
            raise ValueError(f"A run cannot go from lap {run.first_lap} to lap {run.last_lap}.")
    for ref, size, mould in dict.fromkeys((run.ref, run.size, run.mould) for run in runs):
        if ref not in factory.articles:
            raise ValueError(f"There is no article {ref}.")
        if mould not in factory.fitting(ref, size) or not factory.copies.get(mould):
            raise ValueError(f"{ref} in size {size} cannot be made on {mould}.")
    for before, run in pairwise(runs):
        if before.position == run.position and before.last_lap >= run.first_lap:
            raise ValueError(f"Position {run.position} makes two pairs in lap {run.first_lap}.")


def _changes_by_lap(
    factory: Factory, changes: Iterable[Change]
) -> dict[int, dict[int, Mould | None]]:
    by_lap: dict[int, dict[int, Mould | None]] = defaultdict(dict)
    for change in sorted(changes, key=lambda change: (change.after_lap, change.position)):
        lap, position = change.after_lap, change.position
        if not 1 <= position <= factory.machine.positions:
            raise ValueError(f"The machine has no position {position}.")
        if lap < 0 or lap % factory.machine.laps_per_cart:
            raise ValueError(f"A mould is changed after lap {lap}, which does not end a cart.")
        if by_lap[lap].setdefault(position, change.mould) != change.mould:
            raise ValueError(f"Position {position} gets two moulds after lap {lap}.")
    return by_lap


def _mount(
    factory: Factory, changes: Iterable[Change], laps: int
) -> tuple[tuple[Change, ...], Counter[int], dict[int, Mould]]:
    """Return the changes in full, how many are paid for after each lap, and the last line-up."""
    line_up: dict[int, Mould | None] = dict(factory.machine.mounted)
    on_machine = Counter(line_up.values())
    listed = {(0, position): mould for position, mould in line_up.items()}
    swaps: Counter[int] = Counter()
    for lap, wanted in _changes_by_lap(factory, changes).items():
        if lap >= laps:
            break
        for position, mould in wanted.items():
            if line_up.get(position) != mould:
                on_machine[line_up.get(position)] -= 1
                on_machine[mould] += 1
                listed[lap, position] = line_up[position] = mould
                if lap or factory.machine.mounted:
                    swaps[lap] += 1
        for mould in wanted.values():
            if mould and on_machine[mould] > factory.copies.get(mould, 0):
                raise ValueError(f"Lap {lap + 1} has more of {mould} than the factory owns.")
    return (
        tuple(Change(*where, listed[where]) for where in sorted(listed)),
        swaps,
        {position: mould for position, mould in sorted(line_up.items()) if mould},
    )


def _check_moulds_are_on(runs: tuple[Run, ...], changes: tuple[Change, ...]) -> None:
    to_come: dict[int, list[Change]] = defaultdict(list)
    for change in reversed(changes):
        to_come[change.position].append(change)
    standing: dict[int, Change] = {}
    for run in runs:
        waiting = to_come[run.position]
        while waiting and waiting[-1].after_lap < run.last_lap:
            standing[run.position] = waiting.pop()
        last = standing.get(run.position)
        if last is None or last.mould != run.mould or last.after_lap >= run.first_lap:
            raise ValueError(
                f"{run.mould} is not on position {run.position} "
                f"from lap {run.first_lap} to lap {run.last_lap}."
            )


def _stretches(factory: Factory, runs: tuple[Run, ...]) -> Iterator[_Stretch]:
    events: dict[int, dict[int, Article | None]] = defaultdict(dict, {0: {}})
    for run in runs:
        events[run.first_lap - 1][run.position] = factory.articles[run.ref]
        events[run.last_lap][run.position] = None
    making: dict[int, Article | None] = dict.fromkeys(run.position for run in runs)
    for lap, until in pairwise(sorted(events)):
        making.update(events[lap])
        yield _Stretch(lap, until - lap, [article for article in making.values() if article])


def _switches(factory: Factory, stretches: list[_Stretch]) -> dict[int, str]:
    """Return the campaign that is switched to, by the lap after which it happens."""
    cart = factory.machine.laps_per_cart
    campaign, busy_until = campaign_in_machine(factory), 0
    switches = {}
    for after_lap, laps, articles in stretches:
        cart_starts = after_lap - after_lap % cart
        for midsole in {article.midsole for article in articles}:
            wanted = factory.colour_campaign(midsole)
            if campaign not in (None, wanted):
                if busy_until > cart_starts:
                    raise ValueError(f"The cart from lap {cart_starts + 1} mixes two campaigns.")
                switches[cart_starts] = wanted
            campaign, busy_until = wanted, after_lap + laps
    return switches


def _stop(factory: Factory, after_lap: int, swaps: int, campaign: str | None) -> Stop:
    seconds = factory.machine.stop_seconds + swaps * factory.machine.mould_change_seconds
    if campaign is not None:
        seconds += factory.machine.colour_switch_seconds
    return Stop(after_lap, swaps, campaign, seconds)


def _lap_seconds(factory: Factory, stretches: list[_Stretch]) -> tuple[float, ...]:
    pace = cache(factory.lap_seconds)
    paces = [[pace(article.ref) for article in stretch.articles] for stretch in stretches]
    fastest = min(map(min, filter(None, paces)), default=0)
    seconds: list[float] = []
    for stretch, found in zip(stretches, paces, strict=True):
        seconds += [max(found, default=fastest)] * stretch.laps
    return tuple(seconds)


def _purges(factory: Factory, stretches: list[_Stretch]) -> tuple[int, str | None]:
    """Return the purges of both injectors, and the midsole colour that is left in the machine."""
    midsole, outsole = factory.machine.midsole, None
    purges = 0
    for _, laps, articles in stretches:
        if midsoles := [article.midsole for article in articles]:
            if midsole and factory.colour_campaign(midsole) != factory.colour_campaign(midsoles[0]):
                midsole = None  # the switch has cleaned the injector
            purges += _colour_changes(midsole, midsoles, laps)
            midsole = midsoles[-1]
        if outsoles := [article.outsole for article in articles if article.outsole]:
            purges += _colour_changes(outsole, outsoles, laps)
            outsole = outsoles[-1]
    return purges, midsole


def _colour_changes(before: str | None, shots: list[str], laps: int) -> int:
    within_a_lap = sum(map(str.__ne__, shots, shots[1:]))
    between_laps = shots[-1] != shots[0]
    return (before not in (None, shots[0])) + within_a_lap * laps + between_laps * (laps - 1)


def _use(factory: Factory, runs: tuple[Run, ...], after_lap: int, laps: int) -> float:
    pairs = sum(
        run.last_lap - max(run.first_lap - 1, after_lap) for run in runs if run.last_lap > after_lap
    )
    return pairs / (factory.machine.positions * (laps - after_lap)) if pairs else 0.0
