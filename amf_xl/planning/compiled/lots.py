"""Adding and removing lots, what each costs, and undoing both."""

from amf_xl.planning.compiled.arrays import NONE, Call, Instance, State
from amf_xl.planning.compiled.estimate import add_pairs, estimate_campaign, update_period
from amf_xl.sequencing.compiled.jit import compiled, helper


@compiled
def next_period(instance: Instance, state: State, number: int, period: int) -> int:
    """Return the next period that a lot loads: after its week, each due day from its own on."""
    if period >= instance.weeks:
        return instance.periods[period].next
    lot = state.lots[number]
    portion = instance.portions[lot.portion]
    return portion.day if lot.week == portion.due and not lot.misses_day else NONE


@compiled
def pair_cost(instance: Instance, number: int, week: int) -> float:
    portion = instance.portions[number]
    early, late = max(0, portion.free_from - week), max(0, week - portion.due)
    return portion.holding * early + portion.backlog * late


@compiled
def lot_price(instance: Instance, state: State, number: int) -> tuple[float, float]:
    """Return the cost and the tiebreak that a lot would add, apart from its hours and uppers."""
    lot = state.lots[number]
    portion, week = instance.portions[lot.portion], lot.week
    cost = lot.pairs * pair_cost(instance, lot.portion, week)
    cost += portion.last_week_cost * (week >= portion.due)
    weeks_to_spare = max(0, portion.due - week)
    hours = lot.work * instance.hours_a_work_hour
    slack = portion.slack_tiebreak / (1 + weeks_to_spare) ** 2
    tiebreak = hours * (instance.early_tiebreak * week + slack)
    if state.weeks_used[portion.delivery] >= portion.paid_weeks:
        cost += instance.split_cost * _is_another_week(instance, state, number)
    if week + lot.misses_day > portion.due:
        cost += instance.late_cost * (not state.late_lots[portion.order])
        if not pair_cost(instance, lot.portion, week):  # or a hot stage would count it twice
            tiebreak += instance.pair_tiebreak * lot.pairs * (week + lot.misses_day - portion.due)
    if ending(week, lot.misses_day) > portion.promised and not state.slipped_lots[lot.portion]:
        cost += portion.slip_cost
    if portion.previous and week != portion.previous:
        is_put_off = week > portion.previous
        cost += instance.delay_cost * is_put_off
        tiebreak += instance.move_tiebreak + instance.pair_tiebreak * lot.pairs * is_put_off
    return cost, tiebreak


@compiled
def ending(week: int, misses_day: int) -> int:
    """Return a number that is higher the later a lot ends: by its week, and then by its day."""
    return 2 * week + misses_day


@compiled
def _is_another_week(instance: Instance, state: State, number: int) -> bool:
    """Return whether a lot that is not in the plan has a week that its delivery does not use."""
    lot = state.lots[number]
    other = state.first_lot[instance.portions[lot.portion].delivery]
    while other != NONE and state.lots[other].week != lot.week:
        other = state.lots[other].next_in_delivery
    return other == NONE


@compiled
def uppers_for(instance: Instance, state: State, index: int, week: int) -> int:
    """Return how many of a size's loose pairs have uppers in this week."""
    supply, pairs = instance.sizes[index].supply, state.loose[index]
    if supply != NONE:
        for later in range(week, instance.bought_from):
            pairs = min(pairs, state.uppers_left[supply, later])
    return pairs


@compiled
def buying_tiebreak(instance: Instance, state: State, number: int) -> float:
    """Return the tiebreak for uppers that a lot has bought, though a later week would have them."""
    lot, bought = state.lots[number], 0
    portion = instance.portions[lot.portion]
    for index in range(portion.first_size, portion.end_size if portion.end_rival else 0):
        supply, before, after = instance.sizes[index].supply, 0, 0
        if supply != NONE:
            pairs, last = (
                state.pairs[number, index - portion.first_size],
                instance.last_arrival[supply],
            )
            for week in range(instance.bought_from, last + 1):
                short = -state.uppers_left[supply, week]
                before = max(before, short)
                after = max(after, short + pairs * (week >= min(lot.week, last)))
        bought += after - before
    return instance.pair_tiebreak * bought


@helper
def load_lot(instance: Instance, state: State, number: int, sign: int) -> None:
    """Load the periods of a lot with its pairs, or with a `sign` of -1 unload them."""
    lot = state.lots[number]
    portion, period = instance.portions[lot.portion], lot.week
    while period != NONE:
        add_pairs(instance, state, period, number, (0, portion.end_size - portion.first_size), sign)
        period = next_period(instance, state, number, period)


@compiled
def _apply(instance: Instance, state: State, call: Call, entry: int) -> None:
    """Put a lot into the plan, or take it out. `entry` is as in the log."""
    number, sign = max(entry, -1 - entry), -1 if entry < 0 else 1
    lot, totals = state.lots[number], state.totals[0]
    portion, load = instance.portions[lot.portion], state.loads[lot.week]
    if sign < 0:
        _unlink(instance, state, number)
        _count(instance, state, number, sign)
    cost, tiebreak = lot_price(instance, state, number)
    totals.cost += sign * cost
    totals.tiebreak += sign * (tiebreak + buying_tiebreak(instance, state, number))
    if sign > 0:
        _count(instance, state, number, sign)
        lot.next_in_week, lot.next_in_delivery = load.first_lot, state.first_lot[portion.delivery]
        load.first_lot = state.first_lot[portion.delivery] = number
    load_lot(instance, state, number, sign)
    totals.last_week = max(totals.last_week, lot.week)
    period = lot.week
    while period != NONE:
        estimate_campaign(instance, state, period, portion.campaign)
        campaign = state.campaign_loads[period, portion.campaign]
        campaign.kept_turning, campaign.kept_mounts = campaign.turning, campaign.mounts
        update_period(instance, state, call, period)
        period = next_period(instance, state, number, period)
    for later in range(lot.week + 1, totals.last_week + 1):  # it starts from what this week leaves
        if state.loads[later].lots:
            period = later
            break
    while period != NONE:
        update_period(instance, state, call, period)
        period = instance.periods[period].next


@compiled
def _count(instance: Instance, state: State, number: int, sign: int) -> None:
    lot = state.lots[number]
    portion = instance.portions[lot.portion]
    state.loads[lot.week].lots += sign
    state.loads[max(lot.week, portion.wanted_from)].released -= sign * lot.work
    state.late_lots[portion.order] += sign * (lot.week + lot.misses_day > portion.due)
    state.slipped_lots[lot.portion] += sign * (ending(lot.week, lot.misses_day) > portion.promised)
    state.weeks_used[portion.delivery] += sign * _is_another_week(instance, state, number)
    for index in range(portion.first_size, portion.end_size):
        pairs = sign * state.pairs[number, index - portion.first_size]
        supply = instance.sizes[index].supply
        state.loose[index] -= pairs
        if supply != NONE:
            last = instance.last_arrival[supply]
            for week in range(min(lot.week, last), last + 1):
                state.uppers_left[supply, week] -= pairs


@compiled
def _unlink(instance: Instance, state: State, number: int) -> None:
    lot = state.lots[number]
    load, delivery = state.loads[lot.week], instance.portions[lot.portion].delivery
    other = load.first_lot
    if other == number:
        load.first_lot = lot.next_in_week
    else:
        while state.lots[other].next_in_week != number:
            other = state.lots[other].next_in_week
        state.lots[other].next_in_week = lot.next_in_week
    other = state.first_lot[delivery]
    if other == number:
        state.first_lot[delivery] = lot.next_in_delivery
    else:
        while state.lots[other].next_in_delivery != number:
            other = state.lots[other].next_in_delivery
        state.lots[other].next_in_delivery = lot.next_in_delivery


@compiled
def draft(state: State) -> int:
    """Return the lot that will be added next."""
    return state.free[state.totals[0].free_lots - 1]


@compiled
def change(instance: Instance, state: State, call: Call, entry: int) -> None:
    """Add the draft, given its number; or remove a lot, given -1 less its number."""
    totals = state.totals[0]
    totals.free_lots -= entry >= 0
    state.log[totals.changes] = entry
    totals.changes += 1
    _apply(instance, state, call, entry)


@compiled
def undo(instance: Instance, state: State, call: Call, changes: int) -> None:
    """Go back to when the log held so many changes."""
    totals = state.totals[0]
    while totals.changes > changes:
        totals.changes -= 1
        entry = state.log[totals.changes]
        _apply(instance, state, call, -1 - entry)
        if entry >= 0:
            _release(state, entry)


@compiled
def commit(state: State) -> None:
    for index in range(state.totals[0].changes):
        if state.log[index] < 0:
            _release(state, -1 - state.log[index])
    state.totals[0].changes = 0


@compiled
def _release(state: State, number: int) -> None:
    totals = state.totals[0]
    state.free[totals.free_lots] = number
    totals.free_lots += 1
