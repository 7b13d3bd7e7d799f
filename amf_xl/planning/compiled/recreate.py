"""Putting a portion's loose pairs back: whole into the best week, or split over weeks with room."""

import math

from amf_xl.planning.compiled.arrays import NONE, TINY, Call, Instance, State
from amf_xl.planning.compiled.estimate import (
    add_pairs,
    estimate_campaign,
    estimate_period,
    room,
    unfilled_tiebreak,
    week_price,
)
from amf_xl.planning.compiled.lots import (
    buying_tiebreak,
    change,
    draft,
    load_lot,
    lot_price,
    next_period,
    pair_cost,
    undo,
    uppers_for,
)
from amf_xl.sequencing.compiled.jit import chance, compiled, helper, random_below
from amf_xl.sequencing.compiled.reference import row

AFTER_THE_DAY = 0  # as a choice: the due week, but after the due day
_PATIENCE = 8  # weeks tried in vain, after which only those with plenty of room are


@compiled
def insert(
    instance: Instance, state: State, call: Call, number: int, choices: int, most: float, vary: bool
) -> bool:
    """Place the loose pairs in the first `choices` weeks or in late ones, and return whether that
    was possible at a total cost of at most `most`. With `vary`, chance decides how they are split.
    """
    totals = state.totals[0]
    changes, before = totals.changes, totals.cost + call.tiebreak_cost * totals.tiebreak
    whole, price, cost = _best_whole(instance, state, call, number, choices, most, vary)
    lot = state.lots[
        _draft_rest(instance, state, number, _choice(instance, state, number, choices, 0))
    ]
    least = lot.pairs * pair_cost(instance, number, lot.week)
    least += instance.split_cost * (state.first_lot[instance.portions[number].delivery] == NONE)
    if least + TINY < min(cost, most - totals.cost):
        most = min(most, totals.cost + cost + call.tiebreak_cost)
        placed = _split(instance, state, call, number, choices, most, whole, cost, vary)
        if placed and totals.cost + call.tiebreak_cost * totals.tiebreak - before < price:
            return True
        undo(instance, state, call, changes)
    return _add_rest(instance, state, call, number, whole)


@compiled
def _add_rest(instance: Instance, state: State, call: Call, number: int, choice: int) -> bool:
    if choice == NONE or state.totals[0].free_lots < 2:
        return False
    _draft_rest(instance, state, number, choice)
    change(instance, state, call, draft(state))
    return True


@helper
def _choice(instance: Instance, state: State, number: int, choices: int, turn: int) -> int:
    """Return the week to try at this turn: the choices, and then every later week."""
    if turn < choices:
        return state.choices[turn]
    portion = instance.portions[number]
    return max(portion.release, portion.due + 1) + turn - choices


@compiled
def _draft_rest(instance: Instance, state: State, number: int, choice: int) -> int:
    """Make the draft a lot of all the portion's loose pairs, and return it."""
    lot, portion = state.lots[draft(state)], instance.portions[number]
    ours, loose = row(state.pairs, draft(state)), row(state.loose, portion.first_size)
    pairs = 0
    for column in range(portion.end_size - portion.first_size):
        ours[column] = loose[column]
        pairs += loose[column]
    lot.portion, lot.pairs = number, pairs
    lot.work = pairs * instance.sizes[portion.first_size].work
    lot.misses_day = choice == AFTER_THE_DAY
    lot.week = portion.due if lot.misses_day else choice
    return draft(state)


@compiled
def _best_whole(
    instance: Instance, state: State, call: Call, number: int, choices: int, most: float, vary: bool
) -> tuple[int, float, float]:
    """Return the best choice for all the loose pairs or NONE, its price, and the cost in that."""
    best, least, its_cost, tried = NONE, math.inf, math.inf, 0
    portion, most = instance.portions[number], most - state.totals[0].cost
    ours = _draft_rest(instance, state, number, portion.release)
    lot = state.lots[ours]
    for turn in range(choices + instance.weeks):
        choice = _choice(instance, state, number, choices, turn)
        if choice >= instance.weeks or (best != NONE and tried > 2):
            break
        lot.misses_day = choice == AFTER_THE_DAY
        lot.week = week = portion.due if lot.misses_day else choice
        load, given = state.loads[week], instance.periods[week]
        unlikely = load.idle * (tried > _PATIENCE)
        if not given.open or lot.work + unlikely > room(instance, state, week, given.hours):
            continue
        cost, tiebreak = lot_price(instance, state, ours)
        if turn >= choices and cost - instance.split_cost - instance.delay_cost > most:
            break
        if load.needed <= given.regular < given.hours:
            fits = lot.work <= room(instance, state, week, given.regular)
            if not fits and cost + given.reserve_cost > most:
                continue
        if cost > most or (vary and chance(state.rng, 3)):
            continue
        if not _has_uppers(instance, state, number, week):
            continue
        tried += turn >= choices
        unfilled = unfilled_tiebreak(instance, state, week)
        tiebreak += buying_tiebreak(instance, state, ours) - unfilled
        load_lot(instance, state, ours, 1)
        if _fits(instance, state, given.hours):
            week_cost, week_tiebreak = week_price(instance, state, call, week)
            cost += week_cost - load.cost
            tiebreak += week_tiebreak - load.tiebreak + unfilled_tiebreak(instance, state, week)
            if cost + call.tiebreak_cost * tiebreak < least:
                best, least, its_cost = choice, cost + call.tiebreak_cost * tiebreak, cost
                most = min(most, cost + call.tiebreak_cost * (abs(tiebreak) + lot.work))
        _unload_draft(instance, state)
    return best, least, its_cost


@compiled
def _has_uppers(instance: Instance, state: State, number: int, week: int) -> bool:
    portion = instance.portions[number]
    for index in range(portion.first_size, portion.end_size if portion.end_rival else 0):
        if uppers_for(instance, state, index, week) < state.loose[index]:
            return False
    return True


@compiled
def _fits(instance: Instance, state: State, hours: float) -> bool:
    """Return whether the draft, which is loaded, keeps its week in `hours` and meets its days."""
    lot = state.lots[draft(state)]
    period = lot.week
    state.totals[0].tries += 1
    while period != NONE:
        estimate_campaign(instance, state, period, instance.portions[lot.portion].campaign)
        estimate_period(instance, state, period)
        if state.loads[period].needed > min(hours, instance.periods[period].hours) + TINY:
            return False
        period = next_period(instance, state, draft(state), period)
    return True


@compiled
def _unload_draft(instance: Instance, state: State) -> None:
    lot = state.lots[draft(state)]
    load_lot(instance, state, draft(state), -1)
    period = lot.week
    while period != NONE:
        campaign = state.campaign_loads[period, instance.portions[lot.portion].campaign]
        campaign.turning, campaign.mounts = campaign.kept_turning, campaign.kept_mounts
        estimate_period(instance, state, period)
        period = next_period(instance, state, draft(state), period)


@compiled
def _split(
    instance: Instance,
    state: State,
    call: Call,
    number: int,
    choices: int,
    most: float,
    whole: int,
    cost: float,
    vary: bool,
) -> bool:
    """Fill weeks in turn until the rest is best made whole, and return whether all is placed.

    At first the best choice for the whole is `whole`, at `cost`.
    """
    thrifty, use_reserve = vary and chance(state.rng, 50), not vary or chance(state.rng, 50)
    in_vain = 0
    for turn in range(choices + instance.weeks):
        choice = _choice(instance, state, number, choices, turn)
        if choice >= instance.weeks or state.totals[0].free_lots < 3:
            break
        load, given = state.loads[choice], instance.periods[choice]
        if not given.open or (in_vain > _PATIENCE and load.needed > 0.9 * given.hours):
            continue
        lot = state.lots[_draft_rest(instance, state, number, choice)]
        pairs, here = lot.pairs, pair_cost(instance, number, choice)
        if state.totals[0].cost + pairs * here > most:
            break
        saving = cost - lot_price(instance, state, draft(state))[0]
        if saving < instance.split_cost + TINY:
            if turn >= choices:
                break
            continue
        in_reserve = load.needed > given.regular + TINY
        _fill(instance, state, given.hours if use_reserve or in_reserve else given.regular, vary)
        if whole != NONE and (thrifty or turn >= choices):  # a few pairs save little
            later = pair_cost(instance, number, max(whole, choice)) - here
            saving = lot.pairs * later + (saving - pairs * later) * min(1, 3 * lot.pairs / pairs)
        if not lot.pairs or (lot.pairs < pairs and saving < instance.split_cost):
            in_vain += 1
            continue
        change(instance, state, call, draft(state))
        if lot.pairs == pairs:
            return True
        whole, _, cost = _best_whole(instance, state, call, number, choices, most, vary)
    return _add_rest(instance, state, call, number, whole)


@compiled
def _fill(instance: Instance, state: State, hours: float, vary: bool) -> None:
    """Cut the draft down to what fits in `hours`: a share of every size, then size by size."""
    ours = draft(state)
    lot = state.lots[ours]
    portion = instance.portions[lot.portion]
    sizes, fewest = portion.end_size - portion.first_size, 0.0
    for column in range(sizes):
        state.pairs[ours, column] = 0
    lot.pairs, lot.work = 0, 0.0
    most_pairs = int(
        room(instance, state, lot.week, hours) / instance.sizes[portion.first_size].work
    )
    if most_pairs < 1:
        return
    if vary and chance(state.rng, 60):  # so few pairs are not worth a mould change
        fewest = (
            random_below(state.rng, 6) * instance.change / instance.sizes[portion.first_size].work
        )
    has_room = state.loads[lot.week].needed < 0.97 * hours
    if sizes > 1 and has_room and (not vary or chance(state.rng, 50)):
        share, step = 0.0, 0.5
        for attempt in range(7):
            for column in range(sizes):
                most = _most(instance, state, column, fewest)
                _resize(instance, state, column, int(most * (share + step * (attempt < 6))))
            if attempt < 6 and _fits(instance, state, hours):
                share += step
            step /= 2
    first, direction = random_below(state.rng, sizes), 1 if chance(state.rng, 50) else sizes - 1
    for turn in range(sizes):
        column = (first + turn * direction) % sizes
        low, high = state.pairs[ours, column], _most(instance, state, column, fewest)
        high = min(high, low + most_pairs - lot.pairs)
        pairs, tries = low + 1, 0
        while low < high:  # one more, then all, then by halves
            _resize(instance, state, column, pairs)
            if _fits(instance, state, hours):
                low = pairs
            else:
                high = pairs - 1
            pairs, tries = (low + high + 1) // 2 if tries else high, tries + 1
        _resize(instance, state, column, low)
    _unload_draft(instance, state)


@compiled
def _most(instance: Instance, state: State, column: int, fewest: float) -> int:
    """Return the most pairs of a size that the draft may take; none if too few need a mould."""
    lot = state.lots[draft(state)]
    index = instance.portions[lot.portion].first_size + column
    pairs = uppers_for(instance, state, index, lot.week)
    return pairs if pairs >= fewest or state.tool_pairs[lot.week, instance.sizes[index].tool] else 0


@helper
def _resize(instance: Instance, state: State, column: int, pairs: int) -> None:
    """Set the pairs of one size of the draft, which is loaded."""
    ours = draft(state)
    lot, more = state.lots[ours], pairs - state.pairs[ours, column]
    portion, period = instance.portions[lot.portion], lot.week
    state.pairs[ours, column] = more  # for as long as it takes to load them
    lot.pairs += more
    lot.work += more * instance.sizes[portion.first_size + column].work
    while more and period != NONE:
        add_pairs(instance, state, period, ours, (column, column + 1), 1)
        period = next_period(instance, state, ours, period)
    state.pairs[ours, column] = pairs
