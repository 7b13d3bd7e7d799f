"""Ruin and recreate: take a few related lots out, put them back, and accept as annealing does."""

import math

import numpy as np

from amf_xl.planning.compiled.arrays import (
    MOST_CHOICES,
    MOST_RUINED,
    NONE,
    TINY,
    Call,
    Instance,
    State,
)
from amf_xl.planning.compiled.estimate import update_fill, update_period
from amf_xl.planning.compiled.lots import change, commit, draft, pair_cost, undo
from amf_xl.planning.compiled.recreate import AFTER_THE_DAY, insert
from amf_xl.sequencing.compiled.jit import chance, compiled, inlined, random_below

_MOST_TIEBREAK_GAIN = 2  # hours
_MOST_TRIES = 100  # a step, on average: where most orders are split, fewer steps are made
_WIDE = 24  # weeks tried at either end of a portion's window, when all of it is


@inlined
def search(instance: Instance, state: State, call: Call) -> bool:
    """Do one call, and return whether all the queued portions found room."""
    for _ in range(call.given):
        change(instance, state, call, draft(state))
    for period in range(1, len(instance.periods)):
        update_period(instance, state, call, period)
    totals = state.totals[0]
    totals.tries = 0
    for turn in range(call.queued + call.iterations):
        if call.iterations and totals.tries > _MOST_TRIES * call.iterations:
            break
        commit(state)
        update_fill(instance, state)
        cost, tiebreak, fill, over = totals.cost, totals.tiebreak, totals.fill, totals.over
        changes, is_step, queued, allowed = totals.changes, turn >= call.queued, 1, math.inf
        totals.barred_family = totals.barred_portion = NONE
        if is_step:
            queued = _ruin(instance, state, call)
            allowed = -call.temperature * math.log(_uniform(state))
        else:
            state.queue[0] = state.queue[MOST_RUINED + turn]
        # Inserting only adds cost, so a step is given up once no tiebreak could make up for it.
        most = cost + allowed + call.tiebreak_cost * _MOST_TIEBREAK_GAIN + 10 * TINY
        most += call.over_cost * max(0, over - totals.over)
        rise = math.inf
        if _recreate(instance, state, call, queued, most, is_step):
            update_fill(instance, state)
            rise = _beyond_noise(totals.cost - cost)
            rise += call.over_cost * _beyond_noise(totals.over - over)
            rise += call.tiebreak_cost * (totals.tiebreak + totals.fill - tiebreak - fill)
        elif not is_step:
            return False
        if rise > allowed:
            undo(instance, state, call, changes)
            totals.cost, totals.tiebreak, totals.over = cost, tiebreak, over
    commit(state)
    update_fill(instance, state)
    return True


@compiled
def _beyond_noise(rise: float) -> float:
    return rise if abs(rise) > TINY else 0.0


@compiled
def _uniform(state: State) -> float:
    return (1 + random_below(state.rng, 2**30)) / 2**30


@compiled
def _ruin(instance: Instance, state: State, call: Call) -> int:
    """Remove a lot and others round it, in up to three weeks. Return how many portions wait."""
    seed = _seed(instance, state, call)
    if seed == NONE:
        return 0
    week, portion = state.lots[seed].week, instance.portions[state.lots[seed].portion]
    last = min(portion.due, state.totals[0].last_week + 1)
    state.ruined[0] = week
    state.ruined[1] = _near(
        instance,
        state,
        week,
        max(portion.release, min(last, portion.free_from) * (portion.holding > 0)),
        last,
    )
    state.ruined[2] = state.ruined[1]
    if chance(state.rng, 40):
        state.ruined[2] = _near(
            instance, state, state.ruined[1], week // 2 + 1, state.totals[0].last_week
        )
    queued = _take(instance, state, call, seed, state.totals[0].changes)
    style, split_share = random_below(state.rng, 100), _uniform(state) ** 2
    by_family = 3 <= style < 40
    if state.ruined[1] != week and chance(state.rng, 70 if by_family else 50):
        state.totals[0].barred_family = portion.family if by_family else NONE
        state.totals[0].barred_portion = state.lots[seed].portion
    for turn in range(3):
        load = state.loads[state.ruined[turn]]
        if turn and state.ruined[turn] == state.ruined[turn - 1]:
            continue
        share = (1 + random_below(state.rng, 3 if turn else 2) - 0.5) / max(1, load.lots)
        family = portion.family
        if turn and load.lots:
            family = instance.portions[
                state.lots[_any_lot(state, state.ruined[turn])].portion
            ].family
        number = load.first_lot
        while number != NONE:
            lot = state.lots[number]
            chosen = style < 3 or (by_family and instance.portions[lot.portion].family == family)
            if chosen or _uniform(state) < (
                split_share if _is_split(instance, state, number) else share
            ):
                queued = _take(instance, state, call, number, queued)
            number = lot.next_in_week  # a lot that was removed still leads to those after it
    if portion.first_rival < portion.end_rival and chance(state.rng, 50):
        for _ in range(1 + random_below(state.rng, 4)):
            rival = portion.first_rival + random_below(
                state.rng, portion.end_rival - portion.first_rival
            )
            number = state.first_lot[instance.portions[instance.rivals[rival]].delivery]
            if number != NONE:
                queued = _take(instance, state, call, number, queued)
    return queued


@compiled
def _seed(instance: Instance, state: State, call: Call) -> int:
    """Return a lot to start from, one that costs something if the draws find one; or NONE."""
    totals, number = state.totals[0], NONE
    if not call.draws or (totals.over > TINY and chance(state.rng, 60)):
        week, found = 0, 0
        for period in range(len(instance.periods)):
            given = instance.periods[period]
            if state.loads[period].over or (given.suspect and not call.draws):
                found += 1
                week = week if random_below(state.rng, found) else given.week
        return _any_lot(state, week)
    for _ in range(1 + random_below(state.rng, call.draws)):
        portion = instance.portions[random_below(state.rng, len(instance.portions))]
        number = state.first_lot[portion.delivery]
        while state.lots[number].next_in_delivery != NONE and chance(state.rng, 50):
            number = state.lots[number].next_in_delivery
        lot = state.lots[number]
        portion = instance.portions[lot.portion]
        dear = (
            lot.misses_day
            or lot.week + (portion.last_week_cost > 0) > portion.due
            or pair_cost(instance, lot.portion, lot.week) > 0
        )
        moved = 0 < portion.previous < lot.week
        if not portion.fixed and (dear or moved or _is_split(instance, state, number)):
            break
    return number


@compiled
def _any_lot(state: State, week: int) -> int:
    number = state.loads[week].first_lot
    for _ in range(random_below(state.rng, state.loads[week].lots)):
        number = state.lots[number].next_in_week
    return number


@compiled
def _near(instance: Instance, state: State, week: int, first: int, last: int) -> int:
    """Return a week, most often near `week`, and most often from `first` to `last`."""
    if first > last or chance(state.rng, 20):
        first, last = 1, instance.weeks - 2
    elif chance(state.rng, 30):
        return min(instance.weeks - 2, first + random_below(state.rng, last - first + 1))
    week = min(max(week, first), last, instance.weeks - 2)
    first, last = max(first, week - 3), min(last, week + 3, instance.weeks - 2)
    return first + random_below(state.rng, last - first + 1)


@compiled
def _is_split(instance: Instance, state: State, number: int) -> bool:
    other = state.first_lot[instance.portions[state.lots[number].portion].delivery]
    while other != NONE and state.lots[other].week == state.lots[number].week:
        other = state.lots[other].next_in_delivery
    return other != NONE


@compiled
def _take(instance: Instance, state: State, call: Call, number: int, queued: int) -> int:
    """Remove lots of this lot's delivery: all, or those in the ruined weeks and some others."""
    week, share = state.lots[number].week, 100 if chance(state.rng, 50) else 30
    other = state.first_lot[instance.portions[state.lots[number].portion].delivery]
    while other != NONE and queued < MOST_RUINED:
        lot = state.lots[other]
        ruined = lot.week in (week, state.ruined[1], state.ruined[2])
        if not instance.portions[lot.portion].fixed and (ruined or chance(state.rng, share)):
            change(instance, state, call, -1 - other)
            state.queue[queued] = lot.portion
            turn = 0
            while state.queue[turn] != lot.portion:
                turn += 1
            queued += turn == queued
        other = lot.next_in_delivery
    return queued


@compiled
def _recreate(
    instance: Instance, state: State, call: Call, queued: int, most: float, vary: bool
) -> bool:
    """Insert the queued portions, in one of several orders. Return whether all found room."""
    style, key, wide = random_below(state.rng, 6), 0.0, not vary or chance(state.rng, 10)
    for turn in range(queued):
        portion, work = instance.portions[state.queue[turn]], 0.0
        for index in range(portion.first_size, portion.end_size):
            work += state.loose[index] * instance.sizes[index].work
        if not turn or instance.portions[state.queue[turn - 1]].delivery != portion.delivery:
            key = _uniform(state)
            if style < 2:
                key += portion.due
            elif style < 4:
                key = work * (1 + key / 2) * (1 if style == 2 and chance(state.rng, 50) else -1)
            if state.late_lots[portion.order]:
                key += instance.weeks * 1000
            if style == 5 and not turn:
                key = -math.inf
        state.keys[turn] = key
    _sort(state.queue, state.keys, queued)
    for turn in range(queued):
        choices = _choose_weeks(instance, state, state.queue[turn], wide)
        if not insert(instance, state, call, state.queue[turn], choices, most, vary):
            return False
    return True


@compiled
def _choose_weeks(instance: Instance, state: State, number: int, wide: bool) -> int:
    """Fill `choices` with weeks in which a portion is on time, cheapest first. Return how many."""
    portion, count = instance.portions[number], 0
    last = min(portion.due, instance.weeks - 2)
    if portion.release > last:
        return 0
    if wide or last - portion.release < 6:
        week = max(portion.release, portion.wanted_from - _WIDE // 2)
        while week <= last:
            roomy = state.loads[week].needed < 0.9 * instance.periods[week].hours
            if week > last - _WIDE or (count < _WIDE and roomy):
                count = _add_choice(instance, state, number, week, count)
            week += 1
    else:
        for turn in range(3):
            count = _add_choice(instance, state, number, state.ruined[turn], count)
            week = _near(
                instance,
                state,
                state.ruined[turn],
                portion.release,
                min(last, state.totals[0].last_week + 1),
            )
            count = _add_choice(instance, state, number, week, count)
        count = _add_choice(instance, state, number, portion.wanted_from, count)
    count = _add_choice(instance, state, number, portion.previous, count)
    other = state.first_lot[portion.delivery]
    while other != NONE and count < MOST_CHOICES - 1:
        count = _add_choice(instance, state, number, state.lots[other].week, count)
        other = state.lots[other].next_in_delivery
    _sort(state.choices, state.keys, count)
    state.choices[count] = AFTER_THE_DAY
    return count + (portion.day != NONE)


@compiled
def _add_choice(instance: Instance, state: State, number: int, week: int, count: int) -> int:
    portion = instance.portions[number]
    if not (portion.release <= week <= portion.due and instance.periods[week].open):
        return count
    if week == state.ruined[0] and _is_barred(instance, state, number):
        return count
    for turn in range(count):
        if state.choices[turn] == week:
            return count
    given, needed = instance.periods[week], state.loads[week].needed
    room = (given.hours if needed > given.regular else given.regular) - needed
    state.choices[count] = week
    state.keys[count] = pair_cost(instance, number, week) - TINY * room * _uniform(state)
    return count + 1


@compiled
def _is_barred(instance: Instance, state: State, number: int) -> bool:
    """Return whether a portion must leave the first ruined week: most would go straight back."""
    totals, portion = state.totals[0], instance.portions[number]
    is_ours = number == totals.barred_portion or portion.family == totals.barred_family
    return is_ours and portion.release < portion.due


@compiled
def _sort(items: np.ndarray, keys: np.ndarray, count: int) -> None:
    """Sort the first `count` items by their keys; equals keep their order."""
    for turn in range(1, count):
        item, key, place = items[turn], keys[turn], turn
        while place and keys[place - 1] > key:
            items[place], keys[place] = items[place - 1], keys[place - 1]
            place -= 1
        items[place], keys[place] = item, key
