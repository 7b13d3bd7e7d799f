"""The estimate of a week's hours: a quick approximation of what `Prover` would find."""

import math

from amf_xl.planning.compiled.arrays import LAP, TINY, Call, Instance, State
from amf_xl.sequencing.compiled.jit import compiled, helper
from amf_xl.sequencing.compiled.reference import row

_STOPS_A_CHANGE = 0.4  # several moulds change in one stop
_KEPT_AT_A_SWITCH = 0.5  # of the moulds that two campaigns share
_LEAST_MADE = 0.5  # of the work on hand, in a week that all of it would not fill


@helper
def add_pairs(
    instance: Instance, state: State, period: int, number: int, columns: tuple[int, int], sign: int
) -> None:
    """Load a period with a lot's pairs in a span of its sizes; with a `sign` of -1, unload it."""
    portion, load = instance.portions[state.lots[number].portion], state.loads[period]
    laps, laps_a_pair = row(state.limit_laps, period), row(instance.laps_a_pair, period)
    tool_pairs, uses = row(state.tool_pairs, period), row(state.mould_uses, period)
    earlier, later = row(state.mould_uses, period - 1), row(state.mould_uses, period + 1)
    lot_pairs, limits = row(state.pairs, number), row(instance.size_limits, 0)
    last_carts, cart = row(state.last_carts, (period, portion.campaign)), instance.cart
    load_hash = tools = carts = moulds = with_earlier = with_later = 0
    work, per_cart = 0.0, 1 / cart  # dividing whole numbers is slow
    for column in range(columns[0], columns[1]):
        size, pairs = instance.sizes[portion.first_size + column], sign * lot_pairs[column]
        for entry in range(size.first_limit, size.end_limit):
            laps[limits[entry]] += pairs * laps_a_pair[limits[entry]]
        load_hash += pairs * size.load_hash
        work += pairs * size.work
        before = tool_pairs[size.tool]
        tool_pairs[size.tool] = before + pairs
        more_tools = int(before + pairs > 0) - int(before > 0)
        for count, step in ((before, -1), (before + pairs, 1)):
            filled = int((count + cart - 0.5) * per_cart)
            carts += step * filled
            last_carts[count - 1 - (filled - 1) * cart] += step * (count > 0)
        before = uses[size.mould]
        uses[size.mould] = before + more_tools
        more_moulds = int(before + more_tools > 0) - int(before > 0)
        tools, moulds = tools + more_tools, moulds + more_moulds
        with_earlier += more_moulds * (earlier[size.mould] > 0)
        with_later += more_moulds * (later[size.mould] > 0)
    load.load_hash += load_hash
    load.work += work
    load.moulds += moulds
    state.campaign_loads[period, portion.campaign].tools += tools
    state.campaign_loads[period, portion.campaign].carts += carts
    if period < instance.weeks:
        load.common += with_earlier
        state.loads[period + 1].common += with_later


@compiled
def estimate_campaign(instance: Instance, state: State, period: int, number: int) -> None:
    """Set a campaign's turning hours in a period, and how many moulds go on for it."""
    campaign, load = instance.campaigns[number], state.campaign_loads[period, number]
    hours, mounts, all_laps = 0.0, load.tools, 0.0
    for index in range(campaign.first_level, campaign.end_level):
        level, most = instance.levels[index], 0
        needed = row(state.limit_laps, (period, level.first_limit))
        if not needed[0]:
            break
        for limit in range(level.end_limit - level.first_limit):
            most = max(most, needed[limit])
        whole = (most + LAP - 1) // LAP
        laps, machine = float(whole), needed[0] / LAP
        if all_laps:
            hours += instance.pace_loss * level.step * machine * (1 - laps / all_laps)
        else:
            tool_pairs = row(state.tool_pairs, period)
            for tool in range(campaign.first_tool, campaign.end_doubled):
                if tool_pairs[tool] > whole:
                    mounts += (tool_pairs[tool] - 1) // whole
            if mounts > instance.positions:
                laps = max(laps, _laps_in_carts(instance, state, period, number))
            all_laps = laps
        hours += level.step * laps
    load.turning, load.mounts = hours, mounts


@compiled
def _laps_in_carts(instance: Instance, state: State, period: int, campaign: int) -> int:
    """Return the fewest laps if each tool takes whole carts, unless it is last on its position."""
    last_carts = row(state.last_carts, (period, campaign))
    rounds, in_last = divmod(state.campaign_loads[period, campaign].carts - 1, instance.positions)
    laps = 0
    while in_last >= 0 and laps < instance.cart:
        in_last -= last_carts[laps]
        laps += 1
    return rounds * instance.cart + laps


@compiled
def estimate_period(instance: Instance, state: State, period: int) -> None:
    """Set a period's hours from its campaigns' and from what the week before leaves."""
    load, given = state.loads[period], instance.periods[period]
    hours, turning, tools, mounts, campaigns = -instance.switch, 0.0, 0, 0, 0
    for number in range(len(instance.campaigns)):
        campaign = state.campaign_loads[period, number]
        if campaign.tools:
            stops = 1 + _STOPS_A_CHANGE * max(0, campaign.mounts - instance.positions)
            hours += campaign.mounts * instance.change + stops * instance.stop + instance.switch
            turning += campaign.turning
            tools += campaign.tools
            mounts += campaign.mounts
            campaigns |= 1 << min(number, 61)
    load.campaigns, load.mounts, load.idle = campaigns, mounts, max(0.0, turning - load.work)
    if not campaigns:
        load.likely = load.needed = 0.0
        return
    hours += turning - _KEPT_AT_A_SWITCH * instance.change * (tools - load.moulds)
    earlier = given.week - 1
    while earlier and not state.loads[earlier].campaigns:
        earlier -= 1
    before, opening = state.loads[earlier], min(instance.positions, mounts)
    kept = min(load.common, opening) if earlier or before.moulds else opening
    likely_kept = kept * instance.positions / max(before.mounts, instance.positions)
    if before.mounts > instance.positions or before.campaigns & (before.campaigns - 1):
        kept = 0
    start = -kept * instance.change - instance.stop * (kept == opening)
    if before.campaigns & ~campaigns:
        start = instance.switch - kept * instance.change
    hours += given.error if load.load_hash == given.proven else given.offset
    load.likely = hours + start - (likely_kept - kept) * instance.change
    load.needed = hours + start


@compiled
def room(instance: Instance, state: State, week: int, hours: float) -> float:
    """Return the most work that a week could still take within `hours`. It may take less."""
    load, given = state.loads[week], instance.periods[week]
    eased = (given.error - given.offset) * (load.load_hash == given.proven)
    return hours - load.needed + load.idle + max(0.0, eased) + TINY


@compiled
def week_price(instance: Instance, state: State, call: Call, week: int) -> tuple[float, float]:
    """Return the cost and the tiebreak of a week's hours as they were last estimated."""
    load, given = state.loads[week], instance.periods[week]
    cost = instance.hour_cost * load.likely
    tiebreak = load.likely + call.change_tiebreak * (load.load_hash != given.proven)
    if given.reserve_cost and given.regular < given.hours and load.needed > given.regular + TINY:
        cost += given.reserve_cost
        used = (load.needed - given.regular) / (given.hours - given.regular)
        tiebreak += call.reserve_tiebreak * (math.sqrt(used) - 1)
    return cost, tiebreak


@compiled
def unfilled_tiebreak(instance: Instance, state: State, week: int) -> float:
    """Return the tiebreak for a week that is not full, though there is work that it could make."""
    load = state.loads[week]
    full = instance.full_share * instance.periods[week].regular
    least = full if load.on_hand >= full else _LEAST_MADE * load.on_hand
    short = max(0.0, min(full - load.likely, load.waiting))
    far_short = max(0.0, min(least - load.likely, short))
    return instance.unfilled_tiebreak * far_short + instance.waiting_tiebreak * (short - far_short)


@compiled
def update_period(instance: Instance, state: State, call: Call, period: int) -> None:
    """Estimate a period again, and bring the totals up to date."""
    load, given, totals = state.loads[period], instance.periods[period], state.totals[0]
    estimate_period(instance, state, period)
    over = load.needed - given.hours
    over = (
        over + 0.1 if over > TINY and load.load_hash != given.pinned else 0.0
    )  # a minute counts too
    totals.over += over - load.over
    load.over = over
    if period < instance.weeks:
        cost, tiebreak = week_price(instance, state, call, period)
        totals.cost += cost - load.cost
        totals.tiebreak += tiebreak - load.tiebreak
        load.cost, load.tiebreak = cost, tiebreak


@compiled
def update_fill(instance: Instance, state: State) -> None:
    """Work out again what waits in each week, and the tiebreak for leaving weeks unfilled."""
    totals, waiting = state.totals[0], 0.0
    totals.fill = 0.0
    for week in range(1, totals.last_week + 1):
        waiting += state.loads[week].released * instance.hours_a_work_hour
        state.loads[week].waiting = waiting
        state.loads[week].on_hand = waiting + state.loads[week].likely
        totals.fill += unfilled_tiebreak(instance, state, week)
