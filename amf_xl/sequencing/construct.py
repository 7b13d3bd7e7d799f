"""First layouts for the search: each mould copy's work in one stint, longest first."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, groupby, product
from typing import NamedTuple

from amf_xl.sequencing.data import whole_carts
from amf_xl.sequencing.layout import LaneLayout, Piece, SearchModel
from amf_xl.sequencing.tables import ANY, NONE


class _Stint(NamedTuple):
    """All that one copy of a mould makes in a campaign, slow work first."""

    mould: int
    pieces: list[Piece]
    pairs: int
    slowness: float  # its mean lap time
    turn: int


def first_layouts(model: SearchModel) -> Iterator[LaneLayout]:
    """Each promising order of the campaigns, with slow work first or last; the likeliest first."""
    kinds, only = _by_campaign(model), _open_lanes(model)
    lanes = [_lanes(model, ours, only) for ours in kinds]
    moulds = [{mould for kind in ours for mould in model.fits[kind]} for ours in kinds]
    layouts = []
    for flips, turns in product([(0, 0), (1, 0), (0, 1), (1, 1)], _orders(model)):
        line_up, placed = list(model.mounted), {}
        for turn, campaign in enumerate(turns):
            after = moulds[turns[turn + 1]] if turns[turn + 1 :] else model.wanted[campaign]
            ordered = _in_order(lanes[campaign], set(line_up), after, flips[turn % 2])
            placed[campaign] = _place(ordered, line_up, only)
        layout = LaneLayout(
            turns, [lane for campaign in sorted(placed) for lane in placed[campaign]]
        )
        if layout not in layouts:
            layouts.append(layout)
            yield layout


def urgent_layouts(model: SearchModel) -> Iterator[LaneLayout]:
    """Yield layouts that go most urgent first: tier by tier, and then strictly order by order."""
    data = model.data
    if not (data.has_due_days or model.hurries):
        return
    only = _open_lanes(model)
    for serial, turns in product((False, True)[: 1 + data.has_due_days], _orders(model)):
        line_up, lanes = list(model.mounted), {}
        for campaign in turns:
            levels: defaultdict[object, Counter[int]] = defaultdict(Counter)
            for task in data.in_turn:
                if model.campaign_of[kind := model.kind_of(task)] == campaign:
                    apart = serial and task.due < math.inf
                    levels[data.tier(task), apart and task.lot.order][kind] += task.lot.pairs
            lanes[campaign] = _level_by_level(model, levels.values(), line_up, only, serial)
        yield LaneLayout(turns, [lane for campaign in sorted(lanes) for lane in lanes[campaign]])


def _by_campaign(model: SearchModel) -> list[list[int]]:
    kinds: list[list[int]] = [[] for _ in model.campaigns]
    for number, campaign in enumerate(model.campaign_of):
        kinds[campaign].append(number)
    return kinds


def _open_lanes(model: SearchModel) -> list[int]:
    """Return `model.only`, closed also where a position is out for most of the work's time."""
    data, only = model.data, list(model.only)
    seconds = sum(kind.pace * pairs for kind, pairs in data.plain.items()) / len(data.lanes)
    for position, starts, ends in data.away.positions:
        is_long = min(ends, seconds) - starts > seconds / 2
        if is_long and only[position - 1] == ANY and only.count(ANY) > 1:
            only[position - 1] = NONE
    return only


def _may_take(model: SearchModel, only: list[int], mould: int) -> list[int]:
    """Return the lanes that keep the mould, and the free ones unless every copy is kept."""
    has_spare = model.copies[mould] > only.count(mould)
    return [lane for lane, it in enumerate(only) if it == mould or (it == ANY and has_spare)]


def _level_by_level(
    model: SearchModel,
    levels: Iterable[Mapping[int, int]],
    line_up: list[int],
    only: list[int],
    serial: bool,
) -> list[list[Piece]]:
    """Return one campaign's lanes, and bring `line_up` up to date.

    A stint stays on a position that has its mould, or else goes to the one that is free first.
    """
    lanes: list[list[Piece]] = [[] for _ in line_up]
    ends, cart = [0] * len(lanes), model.shop.cart
    comes_off: Counter[int] = Counter()  # by mould: the lap from which a copy is free again
    for pairs in levels:
        begins = max(ends) * serial
        laps, loads = _loads(model, pairs, only)
        stints = [stint for pieces in loads.values() for stint in _stints(model, pieces, laps)]
        stints.sort(key=lambda it: -it.pairs)
        unused, places = {lane: it for lane, it in enumerate(line_up) if only[lane] != NONE}, {}
        for number, stint in enumerate(stints):
            if holders := [lane for lane, mould in unused.items() if mould == stint.mould]:
                places[number] = min(holders, key=ends.__getitem__)
                del unused[places[number]]
        for number in sorted(range(len(stints)), key=lambda it: it not in places):
            mould, pieces, total, *_ = stints[number]
            lane = places.get(number, min(_may_take(model, only, mould), key=ends.__getitem__))
            start = max(begins, ends[lane])
            if line_up[lane] != mould:
                start = whole_carts(max(start, comes_off[mould]), cart)
                comes_off[line_up[lane]] = max(comes_off[line_up[lane]], start * bool(lanes[lane]))
            lanes[lane] += [pieces[0]._replace(not_before=start), *pieces[1:]]
            ends[lane], line_up[lane] = start + total, mould
    return lanes


def _in_order(
    lanes: list[list[_Stint]], before: set[int], after: set[int], flip: int
) -> list[list[Piece]]:
    """Slow work goes to one end of all lanes: the end at which it keeps more moulds on."""
    stints = [stint for lane in lanes for stint in lane]
    paces = [stint.slowness for stint in stints]
    middle = (min(paces) + max(paces)) / 2

    def keeps_on(stint: _Stint) -> int:
        return (stint.mould in before) - (stint.mould in after)

    slow_last = sum(keeps_on(stint) * (stint.slowness - middle) for stint in stints) < 0
    step = -1 if slow_last != flip else 1
    return [
        [
            piece
            for stint in sorted(lane, key=lambda it: (-step * it.slowness, -keeps_on(it), it.turn))
            for piece in stint.pieces[::step]
        ]
        for lane in lanes
    ]


def _orders(model: SearchModel) -> list[tuple[int, ...]]:
    """Orders of the campaigns that save a switch, and in which neighbours share moulds."""
    if model.data.tasks[0].visit or len(model.campaigns) == 1:
        return [tuple(range(len(model.campaigns)))]
    kinds = _by_campaign(model)
    moulds = [{mould for kind in ours for mould in model.fits[kind]} for ours in kinds]
    shop, most = model.shop, model.data.parameters.campaign_orders
    urgency = [min(model.turn[kind] for kind in ours) for ours in kinds]
    beam: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for _ in kinds:
        longer = []
        for (seconds, turns), campaign in product(beam, range(len(kinds))):
            if campaign not in turns:
                before = moulds[turns[-1]] if turns else set(model.mounted)
                saved = shop.change * min(shop.positions, len(before & moulds[campaign]))
                if not turns and campaign == shop.campaign:
                    saved += shop.switch + shop.stop
                if len(turns) + 1 == len(kinds):
                    saved -= shop.next_switch[campaign]
                longer.append((seconds - saved, (*turns, campaign)))
        longer.sort(key=lambda it: (it[0], [urgency[campaign] for campaign in it[1]]))
        beam = longer[: 10 * most]
    if model.data.away.moulds:  # they may rule out the order that saves most
        times = [_length_and_earliest_end(model, ours) for ours in kinds]

        def waiting(turns: tuple[int, ...]) -> float:
            ends = accumulate(times[it][0] for it in turns)
            return max(0, *(times[it][1] - end for it, end in zip(turns, ends, strict=True)))

        return [turns for _, turns in sorted(beam, key=lambda it: it[0] + waiting(it[1]))[:most]]
    tolerance = shop.change * shop.positions / 2 + shop.cart * shop.paces[0] / 2
    return [turns for seconds, turns in beam[:most] if seconds <= beam[0][0] + tolerance]


def _length_and_earliest_end(model: SearchModel, kinds: list[int]) -> tuple[float, float]:
    """Return about how many seconds a campaign takes, and when its moulds let it end."""
    ours = [(model.kinds[it], model.pairs[it]) for it in kinds]
    laps = _loads(model, {it: model.pairs[it] for it in kinds}, _open_lanes(model))[0]
    return laps * max(kind.pace for kind, _ in ours), model.data.wait_for_moulds(ours)


def _lanes(model: SearchModel, kinds: list[int], only: list[int]) -> list[list[_Stint]]:
    """Long stints choose their lane first, the slow ones before the others, to run side by side."""
    laps, loads = _loads(model, {kind: model.pairs[kind] for kind in kinds}, only)
    stints = [stint for pieces in loads.values() for stint in _stints(model, pieces, laps)]
    stints.sort(
        key=lambda it: (
            it.pairs * 3 < laps,
            -it.slowness * (it.pairs * 8 > laps),
            -it.pairs,
            it.turn,
        )
    )
    lanes: list[list[_Stint]] = [[] for _ in model.mounted]
    ends, free = [0] * len(lanes), [lane for lane, it in enumerate(only) if it == ANY]
    for stint in stints:
        keeping = [lane for lane, it in enumerate(only) if it == stint.mould]
        unused = [lane for lane in keeping if not lanes[lane]]
        lane = min(unused or free or keeping, key=ends.__getitem__)
        lanes[lane].append(stint)
        ends[lane] += whole_carts(stint.pairs, model.shop.cart)
    return lanes


def _stints(model: SearchModel, pieces: list[Piece], laps: int) -> Iterator[_Stint]:
    """One mould's pieces, on as few copies as can make them in so many laps."""

    def pace(piece: Piece) -> float:
        return model.kinds[piece.kind].pace

    mould, total = pieces[0].mould, sum(piece.pairs for piece in pieces)
    if len(pieces) == 1 and total <= laps:
        yield _Stint(mould, pieces, total, pace(pieces[0]), model.turn[pieces[0].kind])
        return
    copies: list[list[Piece]] = [[] for _ in range(math.ceil(total / laps))]
    for _, alike in groupby(sorted(pieces, key=pace, reverse=True), pace):
        _spread(list(alike), copies)
    for ours in filter(None, copies):
        pairs = sum(piece.pairs for piece in ours)
        slowness = round(sum(pace(piece) * piece.pairs for piece in ours) / pairs, 6)
        yield _Stint(mould, ours, pairs, slowness, min(model.turn[piece.kind] for piece in ours))


def _loads(
    model: SearchModel, kinds: Mapping[int, int], only: list[int]
) -> tuple[int, dict[int, list[Piece]]]:
    """Return about the fewest laps for these pairs of each kind, and each mould's share."""
    positions = len(only) - only.count(NONE)
    copies = [min(count, positions) for count in model.copies]
    own: dict[int, list[Piece]] = defaultdict(list)
    own_pairs = [0] * len(copies)
    for kind in kinds:
        if len(model.fits[kind]) == 1:
            own[mould := model.fits[kind][0]].append(Piece(kind, mould, kinds[kind]))
            own_pairs[mould] += kinds[kind]
    laps = math.ceil(sum(kinds.values()) / positions)
    laps = max([laps, *(math.ceil(own_pairs[mould] / copies[mould]) for mould in own)])
    others = sorted((it for it in kinds if model.fits[it][1:]), key=lambda it: len(model.fits[it]))
    while True:
        shared, taken, short = [], list(own_pairs), 0
        for kind in others:
            left, fits = kinds[kind], model.fits[kind]
            for mould in sorted(fits, key=lambda it: (not taken[it], it not in model.mounted)):
                if pairs := min(left, laps * copies[mould] - taken[mould]):
                    shared.append(Piece(kind, mould, pairs))
                    taken[mould] += pairs
                    left -= pairs
            short = max(short, math.ceil(left / sum(copies[mould] for mould in fits)))
        if not short:
            break
        laps += short
    for piece in shared:
        own[piece.mould].append(piece)
    return laps, own


def _spread(pieces: list[Piece], copies: list[list[Piece]]) -> None:
    """Give each copy of a mould an equal share of the pieces."""
    left = sum(piece.pairs for piece in pieces)
    for number, stint in enumerate(copies):
        share = left // (len(copies) - number)
        left -= share
        while share:
            kind, mould, pairs, *_ = pieces.pop()
            if pairs > share:
                pieces.append(Piece(kind, mould, pairs - share))
            stint.append(Piece(kind, mould, min(pairs, share)))
            share -= stint[-1].pairs


def _place(lanes: list[list[Piece]], line_up: list[int], only: list[int]) -> list[list[Piece]]:
    """Put lanes where their first mould is on already, and bring `line_up` up to date.

    Copies cannot run out: a position is left idle only if each lane has a single stint.
    """
    placed = [[] if it == ANY else lane for lane, it in zip(lanes, only, strict=True)]
    waiting = [lane for lane, it in zip(lanes, only, strict=True) if lane and it == ANY]
    free = [position for position, it in enumerate(only) if it == ANY]
    for position in list(free):
        if lane := next((it for it in waiting if it[0].mould == line_up[position]), None):
            placed[position] = lane
            waiting.remove(lane)
            free.remove(position)
    free.sort(key=lambda position: line_up[position] != NONE)
    for position, lane in zip(free, waiting, strict=False):
        placed[position] = lane
    for position, lane in enumerate(placed):
        if lane:
            line_up[position] = lane[-1].mould
    return placed
