"""Simulated annealing on estimates, then settling on exact figures."""

import math

from amf_xl.sequencing.compiled.colours import sample_colours, sampled_purges
from amf_xl.sequencing.compiled.estimate import changing, handing_over, working
from amf_xl.sequencing.compiled.finishing import finishing
from amf_xl.sequencing.compiled.jit import chance, compiled, helper, inlined, random_below
from amf_xl.sequencing.compiled.lanes import time_lane, undo
from amf_xl.sequencing.compiled.moves import propose
from amf_xl.sequencing.compiled.price import price
from amf_xl.sequencing.compiled.stints import CLASH, clashes_later, stops_within
from amf_xl.sequencing.compiled.window_moves import propose_for_window
from amf_xl.sequencing.compiled.windows import violations
from amf_xl.sequencing.tables import (
    EPSILON,
    NONE,
    Incumbent,
    RunLimits,
    Scratch,
    SearchState,
    ShopArrays,
)

_STAGES = 100
_OVERRUN = 1000  # what a second past the hours counts for
_PIECE = 0.05  # what a piece costs, as a share of the temperature: it keeps the pieces few
_WINDOW_MOVES = 12  # per cent, where there are absences or due days
_STRICTER, _LAXER = 1.3, 0.87  # the penalty after a stage that ends with violations, or without
_AWAY, _LATE = 1e9, 1e6  # seconds that such a pair counts for in picking what to price

Penalties = tuple[float, float]  # seconds for a pair whose mould is away, and for a late one
# Seconds, those of the handover and the finishing, purges, and pairs that are away or late.
RunFigures = tuple[float, float, float, int, int, int]


@inlined
def search(
    shop: ShopArrays, state: SearchState, scratch: Scratch, best: Incumbent, limits: RunLimits
) -> None:
    """Leave the best sequence that was seen in `best`: none if it starts with too few copies."""
    _restore(shop, state, best)
    for campaign in range(len(scratch.scores)):
        if stops_within(shop, state, scratch, campaign) == CLASH:
            return
    _keep_if_better(shop, state, scratch, best, limits)
    record, figures = math.inf, best.figures[0]
    penalties = limits.penalty, limits.penalty
    cooling = limits.last_temperature / limits.first_temperature
    for stage in range(_STAGES if limits.moves else 0):
        cost = figures.seconds + figures.handover + shop.purge * figures.purges
        cost += shop.hurries * figures.finishing
        if limits.halt[0] or (cost <= limits.floor + EPSILON and figures.away + figures.late == 0):
            break
        done = stage / (_STAGES - 1)
        smoothing = limits.smoothing * (limits.last_smoothing / limits.smoothing) ** done
        _score_all(shop, state, scratch, smoothing, stage == 0)
        heat = limits.first_temperature * cooling**done, smoothing
        record = _stage(shop, state, scratch, best, limits, heat, penalties, record)
        if len(shop.edges):
            _, _, _, _, away, late = _keep_if_better(shop, state, scratch, best, limits)
            penalties = (
                penalties[0] * (_STRICTER if away else _LAXER),
                penalties[1] * (_STRICTER if late else _LAXER),
            )
            penalties = max(penalties[0], limits.penalty), max(penalties[1], limits.penalty)
    _restore(shop, state, best)
    _settle(shop, state, scratch, best, limits)


@inlined
def _stage(
    shop: ShopArrays,
    state: SearchState,
    scratch: Scratch,
    best: Incumbent,
    limits: RunLimits,
    heat: tuple[float, float],
    penalties: Penalties,
    record: float,
) -> float:
    """Try moves at one temperature, cheapest test first. Return the lowest estimate so far."""
    temperature, smoothing = heat
    # While hot, the search may overrun the hours.
    strictness = (limits.first_temperature / temperature - 1) / 2
    changes, pieces = changing(shop, state)
    seconds, purges, handover = changes, 0.0, handing_over(shop, state, scratch)
    finish = finishing(shop, state, scratch) if shop.hurries else 0.0
    for campaign in range(len(scratch.scores)):
        score = scratch.scores[campaign]
        seconds += score.hard + score.stops
        purges += score.purges
    for _ in range(limits.moves // _STAGES):
        campaign = _propose(shop, state, scratch)
        if campaign == NONE:
            continue
        score = scratch.scores[campaign]
        soft, hard = working(shop, state, scratch, campaign, smoothing)
        new_changes, new_pieces = changing(shop, state)
        threshold = -math.log((1 + random_below(state.rng, 1 << 20)) / (1 << 20))
        room = temperature * (threshold - _PIECE * (new_pieces - pieces))
        new_handover = handing_over(shop, state, scratch)
        room -= soft - score.soft + new_changes - changes + new_handover - handover
        room += penalties[0] * score.away + penalties[1] * score.late  # should they all go
        luck = 1 + random_below(state.rng, 30)
        purge_gain = score.purges * 0.1 / luck  # at the most
        gains = purge_gain + min(finish, limits.reach) / luck
        if room + gains + shop.stop * (1 + (new_changes < changes)) < 0:
            continue
        stops = stops_within(shop, state, scratch, campaign)
        room -= stops * shop.stop - score.stops
        if stops == CLASH or room + gains < 0 or clashes_later(shop, state, scratch, campaign):
            continue
        longer = hard - score.hard + stops * shop.stop - score.stops + new_changes - changes
        overrun = max(0.0, seconds + longer - limits.most_seconds)
        room -= strictness * (overrun - max(0.0, seconds - limits.most_seconds))
        new_finish = (
            finishing(shop, state, scratch) if shop.hurries and room + gains >= 0 else finish
        )
        room -= new_finish - finish
        away = late = 0
        if len(shop.edges) and room + purge_gain >= 0:
            away, late = violations(shop, state, scratch, campaign, False)
            room -= penalties[0] * away + penalties[1] * late
        if room + purge_gain < 0:
            continue
        if shop.purge:
            for number in range(1, state.drafted[0] + 1):
                sample_colours(shop, state, scratch, state.drafted[number])
            more = shop.purge * sampled_purges(shop, state, scratch, campaign) - score.purges
            if more > room:
                continue
            score.purges += more
            purges += more
        state.drafted[0] = 0
        score.soft, score.hard, score.stops = soft, hard, stops * shop.stop
        score.away, score.late = away, late
        changes, pieces, seconds = new_changes, new_pieces, seconds + longer
        handover, finish = new_handover, new_finish
        estimate = seconds + handover + finish + purges + _OVERRUN * overrun
        if estimate + _violated(scratch) < record - EPSILON:
            _keep_if_better(shop, state, scratch, best, limits)
            record = min(record, estimate + _violated(scratch))
    undo(state)
    return record


@compiled
def _propose(shop: ShopArrays, state: SearchState, scratch: Scratch) -> int:
    """Undo the last draft and make another. Return its campaign, or NONE if it came to nothing."""
    undo(state)
    campaign = shop.kinds[random_below(state.rng, len(shop.kinds))].campaign
    if len(shop.edges) and chance(state.rng, _WINDOW_MOVES):
        return campaign if propose_for_window(shop, state, scratch, campaign) else NONE
    return campaign if propose(shop, state, campaign) else NONE


@compiled
def _violated(scratch: Scratch) -> float:
    seconds = 0.0
    for campaign in range(len(scratch.scores)):
        seconds += _AWAY * scratch.scores[campaign].away + _LATE * scratch.scores[campaign].late
    return seconds


@helper
def _score_all(
    shop: ShopArrays, state: SearchState, scratch: Scratch, smoothing: float, afresh: bool
) -> None:
    weight, step = 1.0, math.exp(-1 / smoothing)
    for laps in range(len(scratch.decay) - 1):
        scratch.decay[laps] = weight
        weight = weight * step if weight > 1e-9 else 0.0
    for campaign in range(len(scratch.scores)):
        score = scratch.scores[campaign]
        score.soft, score.hard = working(shop, state, scratch, campaign, smoothing)
        if afresh:
            score.stops = shop.stop * stops_within(shop, state, scratch, campaign)
        if afresh and shop.purge:
            for position in range(shop.positions):
                sample_colours(shop, state, scratch, campaign * shop.positions + position)
            score.purges = shop.purge * sampled_purges(shop, state, scratch, campaign)


@inlined
def _settle(
    shop: ShopArrays, state: SearchState, scratch: Scratch, best: Incumbent, limits: RunLimits
) -> None:
    """Take every move that costs less, or costs the same and finishes the orders no later."""
    figures = best.figures[0]
    figures.finishing = finishing(shop, state, scratch)
    _score_all(shop, state, scratch, limits.last_smoothing, False)
    changes = changing(shop, state)[0]
    for _ in range(limits.settling_moves):
        campaign = NONE if limits.halt[0] else _propose(shop, state, scratch)
        if campaign == NONE:
            continue
        hard = working(shop, state, scratch, campaign, limits.last_smoothing)[1]
        new_changes = changing(shop, state)[0]
        more = new_changes - changes + handing_over(shop, state, scratch) - figures.handover
        if hard + more > scratch.scores[campaign].hard + EPSILON:
            continue
        if stops_within(shop, state, scratch, campaign) == CLASH:
            continue
        if clashes_later(shop, state, scratch, campaign):
            continue
        found = _exact(shop, state, scratch)
        gain = _gain(shop, best, limits, found)
        if gain < -EPSILON:
            continue
        finish = found[2] if shop.hurries else finishing(shop, state, scratch)
        if gain > EPSILON or finish <= figures.finishing:
            state.drafted[0] = 0
            _keep(state, scratch, best, found)
            scratch.scores[campaign].hard, changes, figures.finishing = hard, new_changes, finish
    undo(state)


@compiled
def _exact(shop: ShopArrays, state: SearchState, scratch: Scratch) -> RunFigures:
    seconds, purges = price(shop, state, scratch)
    away = late = 0
    for campaign in range(len(scratch.scores) if len(shop.edges) else 0):
        score = scratch.scores[campaign]
        score.away, score.late = violations(shop, state, scratch, campaign, True)
        away, late = away + score.away, late + score.late
    finish = finishing(shop, state, scratch) if shop.hurries else 0.0
    return seconds, handing_over(shop, state, scratch), finish, purges, away, late


@compiled
def _gain(shop: ShopArrays, best: Incumbent, limits: RunLimits, found: RunFigures) -> float:
    """Return the seconds saved. Absences count first, then due days, then the hours to fit."""
    seconds, handover, finish, purges, away, late = found
    kept = best.figures[0]
    if away != kept.away or late != kept.late:
        return (
            math.inf if away < kept.away or (away == kept.away and late < kept.late) else -math.inf
        )
    fits, fitted = seconds <= limits.most_seconds, kept.seconds <= limits.most_seconds
    if fits != fitted:
        return math.inf if fits else -math.inf
    saved = kept.seconds + shop.purge * kept.purges - seconds - shop.purge * purges
    return saved + kept.handover - handover + (kept.finishing - finish if shop.hurries else 0.0)


@compiled
def _keep_if_better(
    shop: ShopArrays, state: SearchState, scratch: Scratch, best: Incumbent, limits: RunLimits
) -> RunFigures:
    found = _exact(shop, state, scratch)
    if _gain(shop, best, limits, found) > EPSILON:
        _keep(state, scratch, best, found)
    return found


@compiled
def _keep(state: SearchState, scratch: Scratch, best: Incumbent, found: RunFigures) -> None:
    kept = best.figures[0]
    kept.seconds, kept.handover, kept.finishing, kept.purges, kept.away, kept.late = found
    for position in range(len(best.opening)):
        best.opening[position] = scratch.opening[position]
    for lane in range(len(best.lanes)):
        row = state.rows[lane]
        best.lanes[lane] = state.lanes[row]
        for index in range(state.lanes[row].pieces):
            best.pieces[lane, index] = state.pieces[row, index]


@compiled
def _restore(shop: ShopArrays, state: SearchState, best: Incumbent) -> None:
    for lane in range(len(best.lanes)):
        row = state.rows[lane]
        state.lanes[row] = best.lanes[lane]
        for index in range(best.lanes[lane].pieces):
            state.pieces[row, index] = best.pieces[lane, index]
        time_lane(shop, state, row)
