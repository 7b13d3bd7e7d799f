"""What binds a set of lots: the moulds or positions that need the most laps, in any sequence."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Lot

_MOST_GROUPS = 300  # chains of substitutes have very many; the proofs cover what is skipped


class PairKind(NamedTuple):
    """Pairs that are alike to the machine. The colours are blank where only hours count."""

    campaign: str
    pace: float  # seconds a lap
    moulds: tuple[Mould, ...]  # the model's own first
    midsole: str = ""
    outsole: str = ""

    def plain(self) -> "PairKind":
        return PairKind(self.campaign, self.pace, self.moulds)


class Limit(NamedTuple):
    """A campaign's pairs of this pace or slower that have only `moulds` to run on make at most
    `width` pairs in each lap of that pace or slower. No moulds stands for the whole machine."""

    campaign: str
    pace: float
    moulds: frozenset[Mould]
    width: int

    def holds(self, kind: PairKind) -> bool:
        is_as_slow = kind.campaign == self.campaign and kind.pace >= self.pace
        return is_as_slow and self.has_all(kind.moulds)

    def has_all(self, moulds: tuple[Mould, ...]) -> bool:
        return not self.moulds or self.moulds.issuperset(moulds)


class Bottleneck(NamedTuple):
    """So many pairs of a campaign can be made only so many at a time."""

    campaign: str
    moulds: tuple[Mould, ...]  # whose copies are that many; none: the positions are
    at_once: int
    pairs: int

    @property
    def laps(self) -> int:
        return -(-self.pairs // self.at_once)


def kind_of(factory: Factory, ref: str, size: int) -> PairKind:
    return PairKind(factory.campaign(ref), factory.lap_seconds(ref), factory.moulds_for(ref, size))


def bottlenecks(factory: Factory, lots: Iterable[Lot]) -> tuple[Bottleneck, ...]:
    """Return what binds each campaign of the lots, in the order of their names."""
    pairs: defaultdict[str, Counter[PairKind]] = defaultdict(Counter)
    for lot in lots:
        pairs[factory.campaign(lot.ref)][kind_of(factory, lot.ref, lot.size)] += lot.pairs
    return tuple(bottleneck(factory, pairs[campaign]) for campaign in sorted(pairs))


def bottleneck(factory: Factory, pairs: Mapping[PairKind, int], out: int = 0) -> Bottleneck:
    """Return what binds these pairs of one campaign, with so many positions `out` of service.

    Of equals, the positions come first.
    """
    found, by_moulds = [], Counter[tuple[Mould, ...]]()
    for kind, count in pairs.items():
        by_moulds[kind.moulds] += count
    # The limits are those of the fastest pace, so only its moulds can keep a pair out of one.
    for limit in _limits(factory, *min(pairs)[:2], pairs, out):
        held = sum(n for moulds, n in by_moulds.items() if limit.has_all(moulds))
        found.append(Bottleneck(limit.campaign, tuple(sorted(limit.moulds)), limit.width, held))
    return max(found, key=lambda it: it.laps)


class Capacity:
    """A load is a vector: for each limit, the laps that its pairs need with `out` positions out."""

    def __init__(self, factory: Factory, kinds: Iterable[PairKind], out: int = 0) -> None:
        known = set(kinds)
        self.levels = sorted({(kind.campaign, kind.pace) for kind in known})
        self.limits: list[Limit] = []
        self.spans: list[slice] = []  # of each level's limits
        for campaign, pace in self.levels:
            start = len(self.limits)
            self.limits += _limits(factory, campaign, pace, known, out)
            self.spans.append(slice(start, len(self.limits)))
        naming = defaultdict(list)  # by mould; None has the machine's limits
        for number, limit in enumerate(self.limits):
            for mould in limit.moulds or (None,):
                naming[mould].append((number, limit))
        self.one_pair = {kind: self.nothing() for kind in known}
        for kind, laps in self.one_pair.items():
            for number, limit in naming[None] + naming[kind.moulds[0]]:
                laps[number] = limit.holds(kind) / limit.width
        # A slow lap also serves faster pairs, so each level pays only its step up in pace.
        below = [("", 0.0), *self.levels]
        self.step_hours = np.array(
            [
                (pace - (faster if campaign == other else 0)) / 3600
                for (campaign, pace), (other, faster) in zip(self.levels, below, strict=False)
            ]
        )
        self._campaigns = np.array([limit.campaign for limit in self.limits])
        self.starts = np.array([span.start for span in self.spans], dtype=np.intp)

    def nothing(self) -> np.ndarray:
        return np.zeros(len(self.limits))

    def hours(self, laps: np.ndarray) -> float:
        """Return the hours that the machine must turn for, set-ups aside."""
        return float(np.maximum.reduceat(laps, self.starts) @ self.step_hours)

    def tightest(self, laps: np.ndarray, campaign: str) -> int:
        """Return which limit sets the number of laps of a campaign in this load."""
        ours = np.where(self._campaigns == campaign, laps.round(6), -1)
        return int(ours.argmax())


def _limits(
    factory: Factory, campaign: str, pace: float, kinds: Collection[PairKind], out: int
) -> list[Limit]:
    """Return the machine's limit, then those of the moulds that have fewer copies than that."""
    machine = Limit(campaign, pace, frozenset(), factory.machine.positions - out)
    groups = _groups({frozenset(kind.moulds) for kind in kinds if machine.holds(kind)})
    widths = ((group, sum(factory.copies.get(mould, 0) for mould in group)) for group in groups)
    return [machine, *(Limit(campaign, pace, g, w) for g, w in widths if w < machine.width)]


def _groups(choices: set[frozenset[Mould]]) -> list[frozenset[Mould]]:
    """Return each choice of moulds, and the unions of those that overlap and so share copies."""
    groups = sorted(choices, key=sorted)
    sharing = defaultdict(list)
    for choice in groups:
        for mould in choice:
            sharing[mould].append(choice)
    seen = set(groups)
    for group in groups:
        for union in (group | other for mould in sorted(group) for other in sharing[mould]):
            if union not in seen and len(groups) < len(choices) + _MOST_GROUPS:
                seen.add(union)
                groups.append(union)
    return groups
