"""From the factory's words to the search's arrays, and one run of the compiled search."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from amf_xl.evaluation.bottleneck import Kind
from amf_xl.evaluation.replay import campaign_in_machine
from amf_xl.sequencing import tables
from amf_xl.sequencing.data import SequencingData, Task, rank
from amf_xl.sequencing.handover import Handover
from amf_xl.sequencing.parameters import HOT, Temperature
from amf_xl.sequencing.tables import (
    BLANK,
    DRAFTS,
    NEVER,
    NONE,
    PLANES,
    SAMPLES,
    RunLimits,
    ShopArrays,
)


class Piece(NamedTuple):
    kind: int
    mould: int
    pairs: int
    not_before: int = 0
    start: int = 0


@dataclass(frozen=True)
class Layout:
    """A sequence as the search sees it; `tables` explains the words."""

    turns: tuple[int, ...]
    lanes: Sequence[Sequence[Piece]]
    opening: Sequence[int] = ()
    seconds: float = math.inf
    purges: int = 0
    cost: float = math.inf
    finish_score: float = math.inf
    away: int = NEVER  # pairs on a mould that is away
    late: int = NEVER  # pairs

    @property
    def standing(self) -> tuple[int, int, float, float]:
        """The key that sorts the best layout first."""
        return self.away, self.late, self.cost, self.finish_score


class SearchModel:
    """The work with everything numbered.

    Without `colours` it is blind to purges, and without a `handover` to the week after.
    """

    def __init__(
        self,
        data: SequencingData,
        *,
        colours: bool,
        orders: bool = False,
        handover: Handover | None = None,
    ) -> None:
        self.data, self.colours, self.handover = data, colours, handover or Handover(data)
        self.visits = sorted({(task.visit, task.kind.campaign) for task in data.tasks})
        self.campaigns = [campaign for _, campaign in self.visits]
        totals: Counter[tuple[int, Kind]] = Counter()
        for task in data.tasks:
            totals[task.visit, task.kind if colours else task.kind.plain()] += task.lot.pairs
        keys = sorted(totals)
        self._numbers = {key: number for number, key in enumerate(keys)}
        self.kinds, self.pairs = [kind for _, kind in keys], [totals[key] for key in keys]
        self.campaign_of = [self.visits.index((visit, kind.campaign)) for visit, kind in keys]
        fitting = {mould for kind in self.kinds for mould in kind.moulds}
        self.moulds = sorted(fitting.union(data.machine.mounted.values()))
        number = {mould: index for index, mould in enumerate(self.moulds)}
        self.fits = [[number[mould] for mould in kind.moulds] for kind in self.kinds]
        self.copies = [data.factory.copies[mould] for mould in self.moulds]
        self.mounted = [NONE] * data.machine.positions
        for position, mould in data.machine.mounted.items():
            self.mounted[position - 1] = number[mould]
        self.wanted = [  # by the last campaign
            {number[it] for it in self.handover.wanted(name)} for name in self.campaigns
        ]
        self._claims, self._urgency = self._needs() if orders else ([], [])
        self.turn = [0] * len(totals)  # by kind: the first order that needs it
        for kind, _, order in reversed(self._claims):
            self.turn[kind] = order
        self.shop = self._shop()

    def mixes_colours(self) -> bool:
        midsoles = {(kind.campaign, kind.midsole) for kind in self.kinds}
        outsoles = {kind.outsole for kind in self.kinds if kind.outsole}
        return len(midsoles) > len(set(self.campaigns)) or len(outsoles) > 1

    def kind_of(self, task: Task) -> int:
        return self._numbers[task.visit, task.kind if self.colours else task.kind.plain()]

    def limits(self, moves: int, temperature: Temperature = HOT) -> RunLimits:
        """Return a run's limits, in proportion to the machine's costs and the work's size."""
        shop, parameters = self.shop, self.data.parameters
        laps = sum(self.pairs) / max(len(self.data.plain), shop.positions)
        loss = float(max(shop.change + shop.stop, shop.paces[0] / 2, shop.purge * min(laps, 400)))
        return RunLimits(
            moves=moves,
            first_temperature=loss * temperature.loss,
            last_temperature=loss * parameters.last_loss,
            smoothing=min(150.0, max(2.0, laps * temperature.smoothing)),
            last_smoothing=parameters.last_smoothing,
            penalty=float(shop.paces[0] * parameters.penalty),
            halt=np.zeros(1, np.int64),
        )

    def _shop(self) -> ShopArrays:
        factory, machine = self.data.factory, self.data.machine
        paces = sorted({kind.pace for kind in self.kinds})
        midsole = (self.colours and machine.midsole) or ""
        names = {midsole, *(name for kind in self.kinds for name in (kind.midsole, kind.outsole))}
        colour = {name: number for number, name in enumerate(sorted({"", *names}), BLANK)}
        colour_bits = _colour_bits(self.kinds)
        dues, absences = self._dues(), self.data.absences
        edges = sorted({*(due for _, due in dues), *(edge for it in absences for edge in it[2:])})
        counts = Counter(kind for kind, _ in dues)
        first_dues = [0, *accumulate(counts[number] for number in range(len(self.kinds)))]
        kinds = [
            (
                self.campaign_of[number],
                paces.index(kind.pace),
                colour[kind.midsole],
                colour[kind.outsole],
                len(kind.moulds),
                colour_bits[kind],
                first_dues[number],
                counts[number],
            )
            for number, kind in enumerate(self.kinds)
        ]
        away = [
            (self.moulds.index(mould), copies, edges.index(starts), edges.index(ends))
            for mould, copies, starts, ends in absences
        ]
        widest = max(map(len, self.fits))
        campaign = campaign_in_machine(factory)
        wanted = np.zeros((len(self.campaigns), len(self.moulds)), np.int64)
        for ours, moulds in zip(wanted, self.wanted, strict=True):
            ours[[*moulds]] = 1
        return ShopArrays(
            positions=int(machine.positions),
            cart=int(machine.laps_per_cart),
            stop=float(machine.stop_seconds),
            change=float(machine.mould_change_seconds),
            switch=float(machine.colour_switch_seconds),
            purge=float(factory.settings.purge_weight * self.colours),
            kept=float(self.handover.mould_seconds),
            most_kept=self.handover.most_kept(),
            free_opening=not machine.mounted,
            campaign=NONE if campaign is None else [*self.campaigns, campaign].index(campaign),
            midsole=colour[midsole],
            paces=np.array(paces, np.float64),
            kinds=np.array(kinds, tables.KIND),
            fits=np.array([fit + [NONE] * (widest - len(fit)) for fit in self.fits], np.int64),
            copies=np.array(self.copies, np.int64),
            mounted=np.array(self.mounted, np.int64),
            claims=np.array(self._claims, tables.CLAIM),
            urgency=np.array(self._urgency, np.float64),
            edges=np.array(edges, np.float64),
            dues=np.array([(k, n, edges.index(due)) for (k, due), n in dues.items()], tables.DUE),
            absences=np.array(away, tables.ABSENCE),
            goes_away=np.bincount([it[0] for it in away], minlength=len(self.moulds)).astype("i8"),
            wanted=wanted,
            next_switch=np.array([*map(self.handover.switch_seconds, self.campaigns)], np.float64),
        )

    def _dues(self) -> dict[tuple[int, float], int]:
        """Return the pairs of each kind that are due by each of its due days."""
        dues, taken = {}, [0] * len(self.kinds)
        dated = (task for task in self.data.tasks if task.due < math.inf)
        for kind, due, pairs in sorted((self.kind_of(it), it.due, it.lot.pairs) for it in dated):
            taken[kind] += pairs
            dues[kind, due] = taken[kind]
        return dues

    def _needs(self) -> tuple[list[tuple[int, int, int]], list[float]]:
        """Return each order's pairs of each kind, with those of earlier orders; and its weight."""
        taken = [0] * len(self.kinds)
        orders: dict[tuple[tuple[object, ...], str], int] = {}
        claims = {}
        for task in self.data.in_turn:
            kind, order = self.kind_of(task), (rank(task), task.lot.order)
            taken[kind] += task.lot.pairs
            claims[kind, orders.setdefault(order, len(orders))] = taken[kind]
        ranks = list(dict.fromkeys(standing for standing, _ in orders))
        ratio = min(1000, 1e9 ** (1 / len(ranks)))  # a rank outweighs the next, as floats allow
        urgency = [ratio ** -ranks.index(standing) for standing, _ in orders]
        return [(kind, pairs, order) for (kind, order), pairs in claims.items()], urgency


def _colour_bits(kinds: list[Kind]) -> dict[Kind, int]:
    """Each kind's two colours as PLANES bits each. Campaigns never meet, so they reuse numbers."""
    seen: dict[tuple[str, int], dict[str, int]] = defaultdict(dict)
    colour_bits = dict.fromkeys(kinds, 0)
    for kind in kinds:
        for injector, name in enumerate((kind.midsole, kind.outsole)):
            if name:
                numbers = seen[kind.campaign, injector]
                number = 1 + numbers.setdefault(name, len(numbers)) % (2**PLANES - 1)
                colour_bits[kind] |= number << injector * PLANES
    return colour_bits


def improve(model: SearchModel, layout: Layout, limits: RunLimits, seed: int) -> Layout:
    """Return the best layout that one run finds from `layout`, with its exact figures."""
    from amf_xl.sequencing.compiled.entry import run  # numba takes a while to import

    state, scratch, best = arrays(model, layout, seed)
    run(model.shop, state, scratch, best, limits)
    purges, away, late, seconds, handover, finish_score = best.figures.item()
    lanes = [
        list(map(Piece._make, pieces[:count].tolist()))
        for pieces, count in zip(best.pieces, best.lanes["pieces"].tolist(), strict=True)
    ]
    cost = round(seconds + handover + model.shop.purge * purges, 4)
    return Layout(
        layout.turns, lanes, best.opening.tolist(), seconds, purges, cost, finish_score, away, late
    )


def arrays(
    model: SearchModel, layout: Layout, seed: int
) -> tuple[tables.SearchState, tables.Scratch, tables.Incumbent]:
    shop, lanes = model.shop, len(layout.lanes)
    # A lane may grow to twice the longest, and a move may briefly put two such in one row.
    width = 2 * (2 * max(map(len, layout.lanes)) + 8 + DRAFTS)
    best = tables.Incumbent(
        lanes=np.zeros(lanes, tables.LANE),
        pieces=np.zeros((lanes, width), tables.PIECE),
        opening=np.zeros(shop.positions, np.int64),
        figures=np.array([(0, NEVER, NEVER, math.inf, 0, math.inf)], tables.FIGURES),
    )
    best.lanes["pieces"] = list(map(len, layout.lanes))
    ends = []
    for lane, pieces in enumerate(layout.lanes):
        best.pieces[lane, : len(pieces)] = np.array(pieces, np.int64).ravel().view(tables.PIECE)
        waits = max((piece.not_before for piece in pieces), default=0)
        ends.append(waits + sum(piece.pairs + shop.cart for piece in pieces))
    laps = np.array(ends, np.int64).reshape(-1, shop.positions).max(axis=1)
    if len(shop.edges) and (layout.away or layout.late or not model.colours):
        last_return = max((absence.ends for absence in model.data.absences), default=0)
        laps += laps // 2 + int(last_return / shop.paces[0])
    rows = lanes + DRAFTS
    state = tables.SearchState(
        turns=np.array(layout.turns, np.int64),
        rows=np.arange(rows, dtype=np.int64),
        drafted=np.zeros(1 + DRAFTS, np.int64),
        lanes=np.zeros(rows, tables.LANE),
        pieces=np.empty((rows + 1, width), tables.PIECE),
        spans=np.zeros((rows, len(shop.paces), 2), np.int64),
        rng=np.array([(seed + 1) * 0x9E3779B97F4A7C15 % 2**64], np.uint64),
        width=width,
    )
    scratch = tables.Scratch(
        scores=np.zeros(len(laps), tables.SCORE),
        horizons=laps + laps // 8 + shop.cart,
        decay=np.zeros(1024),
        stints=np.empty(lanes * width, tables.STINT),
        latest=np.full(max(len(model.moulds), len(model.kinds)), NONE, np.int64),
        stops=np.zeros(1 + 2**14, np.int32),
        colours=np.zeros((rows, SAMPLES // 64, 2 * PLANES), np.int64),
        cursors=np.zeros(shop.positions, np.int64),
        opening=np.zeros(shop.positions, np.int64),
        finishes=np.zeros(len(shop.urgency), np.int64),
        edges=np.zeros((len(laps), len(shop.edges)), tables.EDGE),
        made=np.zeros(len(shop.dues), np.int64),
    )
    return state, scratch, best
