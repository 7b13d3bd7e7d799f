"""More pairs for idle positions, at no cost in time.

No lap, stop or order moves. A pair takes an idle lap on the mould that is there already, if it is
of the cart's campaign, no slower than the lap, and neither mould nor position is away.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby

from amf_xl.domain.demand import Key
from amf_xl.domain.factory import Article, Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Lot
from amf_xl.domain.progress import STOP
from amf_xl.domain.sequence import Change, Run, Sequence
from amf_xl.evaluation.absences import Away
from amf_xl.evaluation.floor import pairs_of
from amf_xl.evaluation.replay import replay
from amf_xl.evaluation.timeline import Timeline


@dataclass(frozen=True)
class _Gap:
    """Idle laps in a row on one position, alike in mould, campaign and pace."""

    position: int
    laps: range
    mould: Mould | None
    campaign: str
    seconds: float


class IdleLaps:
    """The idle laps after `after_lap`. `spare` limits the uppers of the pool, by upper and size."""

    def __init__(
        self,
        factory: Factory,
        sequence: Sequence,
        away: Away,
        spare: Mapping[tuple[str, int], int] | None = None,
        after_lap: int = 0,
    ) -> None:
        self.factory, self.before, self.away = factory, sequence, away
        self.spare = None if spare is None else Counter(spare)
        self.opening_is_free = not (factory.machine.mounted or after_lap)
        self.runs, self.changes = list(sequence.runs), list(sequence.changes)
        self.timeline = Timeline(factory, sequence)
        # Quick laps take the fewest articles, so they choose first.
        self.gaps = sorted(_gaps(factory, sequence, after_lap), key=lambda gap: gap.seconds)
        # A quicker article would speed up the empty laps, and so move later ones into an absence.
        busy = {lap for run in self.runs for lap in run.laps}
        self.least_seconds = 0.0
        if away and len(busy) < sequence.figures.laps:
            self.least_seconds = min(sequence.lap_seconds)
        self.wanted: Counter[Key] = Counter()
        self.items: defaultdict[Mould, list[Key]] = defaultdict(list)

    def fill(self, lots: Iterable[Lot]) -> None:
        """Add as many pairs of these lots as the laps that are still idle can take."""
        self.wanted, self.items = pairs_of(lots), defaultdict(list)
        for item in self.wanted:
            for mould in self.factory.moulds_for(*item[1:]):
                self.items[mould].append(item)
        self.gaps = [left for gap in self.gaps for left in self._take(gap)]
        for position in range(1, self.factory.machine.positions + 1):
            bare = not any(c.position == position and not c.after_lap for c in self.changes)
            if bare and self.opening_is_free:
                self._mount_free(position)

    def sequence(self) -> Sequence:
        return replay(self.factory, self.runs, self.changes, self.away)

    def _take(self, gap: _Gap) -> Iterator[_Gap]:
        """Put pairs into the gap, and yield what is left of it."""
        if gap.mould is None or STOP.is_set() or not (items := self._fitting(gap, gap.mould)):
            yield gap
            return
        beside = self._articles_in(gap.laps)
        items.sort(key=lambda item: self._rank(item, beside))
        for laps in self._not_away(gap.mould, gap):
            for item in items:
                if pairs := self._draw(item, len(laps)):
                    self.runs.append(Run(gap.position, laps[0], laps[pairs - 1], *item, gap.mould))
                    laps = laps[pairs:]
            if laps:
                yield replace(gap, laps=laps)

    def _not_away(self, mould: Mould, gap: _Gap) -> list[range]:
        """Return the stretches of the gap in which one more copy of the mould can run."""
        away, laps = self.away, gap.laps
        is_out = any(it.position == gap.position for it in away.positions)
        if not is_out and all(absence.mould != mould for absence in away.moulds):
            return [laps]
        runs = [run for run in self.runs if run.mould == mould]

        def is_free(lap: int) -> bool:
            seconds = self.timeline.seconds(lap)
            running = sum(run.first_lap <= lap <= run.last_lap for run in runs)
            has_copy = running < away.copies_present(self.factory, mould, *seconds)
            return has_copy and not away.outage(gap.position, *seconds)

        stretches = (list(stretch) for free, stretch in groupby(laps, is_free) if free)
        return [range(stretch[0], stretch[-1] + 1) for stretch in stretches]

    def _available(self, item: Key) -> int:
        _, ref, size = item
        if self.spare is None or not (uppers := self.factory.articles[ref].uppers):
            return self.wanted[item]
        return min(self.wanted[item], sum(self.spare[upper, size] for upper in set(uppers)))

    def _draw(self, item: Key, most: int) -> int:
        """Return the pairs that may be made, up to `most`, and book them and their uppers."""
        _, ref, size = item
        left = pairs = min(most, self._available(item))
        self.wanted[item] -= pairs
        for upper in self.factory.articles[ref].uppers:
            if self.spare is not None:
                taken = min(left, self.spare[upper, size])
                self.spare[upper, size] -= taken
                left -= taken
        return pairs

    def _mount_free(self, position: int) -> None:
        """Give a bare position a mould and its pairs: on an empty machine that costs nothing."""
        until = min((c.after_lap for c in self.changes if c.position == position), default=None)
        bare = [gap for gap in self.gaps if gap.position == position and gap.mould is None]
        bare = [gap for gap in bare if until is None or gap.laps.start <= until]

        def worth(mould: Mould) -> int:
            usable = (gap for gap in bare if self._not_away(mould, gap))
            return sum(map(self._available, {i for g in usable for i in self._fitting(g, mould)}))

        copies = self.factory.copies
        spare = (it for it in sorted(self.items) if self._most_mounted(it, until) < copies[it])
        if (mould := max(spare, key=worth, default=None)) and worth(mould):
            self.changes.append(Change(0, position, mould))
            self.gaps = [gap for gap in self.gaps if gap not in bare]
            self.gaps += [left for gap in bare for left in self._take(replace(gap, mould=mould))]

    def _most_mounted(self, mould: Mould, until: int | None) -> int:
        mounted: dict[int, Mould | None] = {}
        most = 0
        for change in sorted(self.changes, key=lambda c: (c.after_lap, c.mould == mould)):
            if until is None or change.after_lap <= until:
                mounted[change.position] = change.mould
                most = max(most, sum(there == mould for there in mounted.values()))
        return most

    def _fitting(self, gap: _Gap, mould: Mould) -> list[Key]:
        return [
            item
            for item in self.items[mould]
            if self.factory.campaign(item[1]) == gap.campaign
            and self.least_seconds <= self.factory.lap_seconds(item[1]) <= gap.seconds
        ]

    def _articles_in(self, laps: range) -> Counter[Article]:
        pairs: Counter[Article] = Counter()
        for run in self.before.runs:
            shared = min(run.last_lap + 1, laps.stop) - max(run.first_lap, laps.start)
            if shared > 0:
                pairs[self.factory.articles[run.ref]] += shared
        return pairs

    def _rank(self, item: Key, beside: Counter[Article]) -> tuple[int, int]:
        """Items with no other mould first; then those whose colours cause the fewest purges."""
        article = self.factory.articles[item[1]]
        clashes = 0
        for other, pairs in beside.items():
            outsoles = {article.outsole, other.outsole} - {None}
            clashes += pairs * ((article.midsole != other.midsole) + (len(outsoles) > 1))
        return len(self.factory.moulds_for(*item[1:])), clashes


def _gaps(factory: Factory, sequence: Sequence, after_lap: int) -> Iterator[_Gap]:
    laps, cart = sequence.figures.laps, factory.machine.laps_per_cart
    campaigns = _cart_campaigns(factory, sequence)
    for position in range(1, factory.machine.positions + 1):
        mounts = {c.after_lap + 1: c.mould for c in sequence.changes if c.position == position}
        runs = [run for run in sequence.runs if run.position == position]
        busy = {lap for run in runs for lap in run.laps}
        mould = factory.machine.mounted.get(position)
        kinds: list[tuple[Mould | None, str, float] | None] = []
        for lap, seconds in enumerate(sequence.lap_seconds, 1):
            mould = mounts.get(lap, mould)
            kinds.append(None if lap in busy else (mould, campaigns[(lap - 1) // cart], seconds))
        for kind, stretch in groupby(
            range(after_lap + 1, laps + 1), key=lambda lap: kinds[lap - 1]
        ):
            if kind:
                idle = list(stretch)
                yield _Gap(position, range(idle[0], idle[-1] + 1), *kind)


def _cart_campaigns(factory: Factory, sequence: Sequence) -> list[str]:
    """Return the campaign of each cart. One with no pair has none, and stays empty."""
    cart = factory.machine.laps_per_cart
    campaigns = [""] * -(-sequence.figures.laps // cart)
    for run in sequence.runs:
        for number in range((run.first_lap - 1) // cart, (run.last_lap - 1) // cart + 1):
            campaigns[number] = factory.campaign(run.ref)
    return campaigns
