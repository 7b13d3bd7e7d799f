"""Why an order is late and what would cure it, why a pin breaks, and what a promise rests on."""

from collections.abc import Sequence

from amf_xl.advice.quote import Promise
from amf_xl.domain.calendar import day_ended
from amf_xl.domain.orders import Inputs, OrderRow
from amf_xl.evaluation.lateness import is_late
from amf_xl.language import tr, tr_later, tr_n
from amf_xl.planning.result import Cause, Obstacle, Plan, Refusal
from amf_xl.sheets.wording.cures import cure_steps
from amf_xl.sheets.wording.left_out import why_left_out

_ORDERS_NAMED = 4
_CAUSES = {
    Obstacle.PAST: tr_later(
        "It was overdue already: due in week {week}, before this plan's first week."
    ),
    Obstacle.PINNED: tr_later("It is pinned to week {week}."),
    Obstacle.UPPERS_LATE: tr_later("The uppers come too late, in week {week}."),
    Obstacle.UPPERS_COME: tr_later("Its uppers come in week {week}."),
    Obstacle.TOO_LARGE: tr_later("Alone it needs {needed:.1f} hours, and there are {there:g}."),
    Obstacle.CLOSED: tr_later("The factory is closed {weeks}."),
    Obstacle.MOULD_AWAY: tr_later("Mould {moulds} is away {weeks}: see Downtime."),
    Obstacle.POSITION_OUT: tr_later(
        "A position is out of service {weeks}, and the others are full with {orders}: see Downtime."
    ),
    Obstacle.KEPT: tr_later(
        "Keep holds mould {moulds} on the machine {weeks}, with little to make."
    ),
    Obstacle.KEPT_OUT: tr_later(
        "Keep holds mould {moulds} on a position that is out of service {weeks}."
    ),
    Obstacle.DAY_FULL: tr_later(
        "Up to its due day, week {week} has only {there:g} hours, for {orders}."
    ),
    Obstacle.MOULD_FULL: tr_later("Mould {moulds:or} is full {weeks}, with {orders}."),
    Obstacle.MACHINE_FULL: tr_later("The machine is full {weeks}, with {orders}."),
    Obstacle.TOO_FEW_HOURS: tr_later("Too few hours are left for it {weeks}."),
    Obstacle.DEARER: tr_later("The reserve or the stock costs more {weeks} than its lateness."),
    Obstacle.LATE_ORDERS: tr_later("An earlier week would delay what is late already: {orders}."),
    Obstacle.ROOM_UNUSED: tr_later("There may be room {weeks}: try Plan Afresh."),
}
_ON_A_MOULD = tr_later(
    "Alone it needs {needed:.1f} hours on mould {moulds:or}, and there are {there:g}."
)
_PINS = {
    Obstacle.PAST: (
        tr_later("Plan Week {pin} cannot hold: that week is past."),
        tr_later("Clear Plan Week, or pin the row to a later week."),
    ),
    Obstacle.UPPERS_LATE: (
        tr_later("Plan Week {pin} cannot hold: its uppers are not all in until week {week}."),
        tr_later("Pin it to week {after} or later."),
    ),
    Obstacle.CLOSED: (
        tr_later("Plan Week {pin} cannot hold: that week is closed."),
        tr_later("Give the week hours, or pin the row to another."),
    ),
    Obstacle.POOL_SHORT: (
        tr_later("Plan Week {pin} cannot hold: upper {upper} is short {sizes}."),
        tr_later("Pin the row to a later week, or have the uppers come sooner."),
    ),
    Obstacle.MOULD_AWAY: (
        tr_later("Plan Week {pin} cannot hold: mould {moulds} is away."),
        tr_later("Pin the row to another week, or have the mould back sooner."),
    ),
    Obstacle.TOO_FEW_HOURS: (
        tr_later(
            "Plan Week {pin} cannot hold: it does not fit in {there:g} hours beside {orders}."
        ),
        tr_later("Unpin one of them, or give the week more hours."),
    ),
    Obstacle.TOO_LARGE: (
        tr_later(
            "Plan Week {pin} cannot hold: with its set-ups it takes more than {there:g} hours."
        ),
        tr_later("Give the week more hours, or clear Plan Week."),
    ),
}


def why_late(inputs: Inputs, plan: Plan, row: int) -> str:
    """Return the causes and the cure; blank for a row that is on time."""
    if (why := plan.why_late.get(row)) is None:
        return _after_sequencing(inputs, plan, row)
    order, week = inputs.orders[row], inputs.factory.calendar.label(why.finish_week)
    if order.last_day and row in plan.finishes:
        agree = tr("agree {day:long} as its due date", day=day_ended(plan.finishes[row]))
    elif order.latest is None:
        agree = tr("agree week {week} as its due week", week=week)
    else:
        agree = tr("agree week {week} as its Latest Week", week=week)
    if why.cure and not why.cure.tried:
        steps = cure_steps(inputs, why.cure)
        cure = tr("Cure, not yet tried: {steps}; or {agree}.", steps=steps, agree=agree)
    elif why.cure:
        cure = tr("Cure: {steps}; or {agree}.", steps=cure_steps(inputs, why.cure), agree=agree)
    else:
        cure = tr("Cure: {agree}.", agree=agree)
    return " ".join([*(_cause(inputs, order, cause) for cause in why.causes), cure])


def how_good(inputs: Inputs, plan: Plan) -> str:
    """Return the fewest orders that must be late, beside the plan's; blank if none must."""
    days = {row: day_ended(ends) for row, ends in plan.finishes.items()}
    rows = ((inputs.orders[lot.row], lot) for lot in plan.lots)
    late = len({r.order for r, lot in rows if r.firm and is_late(r, lot.week, days.get(lot.row))})
    if not late or not plan.least_late:
        return ""
    if all(row.firm for row in inputs.orders):
        return tr_n(
            "At least {n} order must be late; this plan has {late}.",
            "At least {n} orders must be late; this plan has {late}.",
            plan.least_late,
            late=late,
        )
    return tr_n(
        "At least {n} firm order must be late; this plan has {late}.",
        "At least {n} firm orders must be late; this plan has {late}.",
        plan.least_late,
        late=late,
    )


def why_pin_breaks(inputs: Inputs, plan: Plan, row: int) -> tuple[str, str]:
    """Return why the row's Plan Week cannot hold, and the mend; blanks if it holds."""
    if (cause := plan.broken_pins.get(row)) is None:
        return "", ""
    order, label = inputs.orders[row], inputs.factory.calendar.label
    why, mend = _PINS[cause.obstacle]
    values = _values(inputs, order, cause)
    return tr(why, pin=label(order.plan_week or 0), **values), tr(
        mend, after=label(max(cause.weeks, default=0) + 1)
    )


def why_not_earlier(inputs: Inputs, promise: Promise) -> str:
    row, label = inputs.orders[promise.row], inputs.factory.calendar.label
    if promise.left_out:
        sizes = list(dict.fromkeys(str(part.size) for part in promise.left_out))
        text = tr_n(
            "Size {sizes} cannot be made.", "Sizes {sizes} cannot be made.", len(sizes), sizes=sizes
        )
        return f"{text} {why_left_out(promise.left_out[0])}"
    if promise.refusal:
        return why_no_plan(promise.refusal)
    found: list[str]
    if promise.week is None:
        found = [tr("No week was found that makes no other order late.")]
    elif promise.without_latest is not None:
        waits = tr_later(
            "Its Latest Week lets the plan wait. Clear it, and week {week} can be promised."
        )
        found = [tr(waits, week=label(promise.without_latest))]
    else:
        found = [_cause(inputs, row, cause) for cause in promise.causes]
    if promise.week and row.latest is not None and row.latest < promise.week:
        found.append(
            tr("Its Latest Week, {week}, cannot be met: clear it.", week=label(row.latest))
        )
    found += [
        tr_n(
            "It counts on {n:,} pair of upper {upper} yet to be bought: order by week {week}.",
            "It counts on {n:,} pairs of upper {upper} yet to be bought: order by week {week}.",
            sum(buy.pairs.values()),
            upper=buy.upper,
            week=label(buy.order_by),
        )
        for buy in promise.to_buy
    ]
    if promise.cut_short:
        found.append(tr("The time limit cut the search short, so an earlier week may be possible."))
    return " ".join(found) or tr("Nothing stands in its way.")


def why_no_plan(refusal: Refusal) -> str:
    if refusal.by_model_alone:
        return tr("The model alone cannot plan this book. Click Plan Afresh, which searches.")
    if refusal.row is None:
        return tr(
            "At {hours:g} hours a week, these orders take more than {years} years. "
            "Check Hours per day, Days per week and the quantities.",
            hours=refusal.usual_hours,
            years=refusal.years,
        )
    return tr(
        "A week of {hours:g} hours is too short to set the machine up and make one pair of {ref} "
        "for order {order}. Check Hours per day, Days per week, the change times on Settings and "
        "the article's Transition.",
        hours=refusal.usual_hours,
        ref=refusal.row.ref,
        order=refusal.row.order,
    )


def _after_sequencing(inputs: Inputs, plan: Plan, row: int) -> str:
    """The week's real sequence may end a row on a later day than the plan's own did."""
    due, ends = inputs.orders[row].last_day, plan.finishes.get(row)
    if due is None or ends is None or day_ended(ends) <= due:
        return ""
    return tr("The week's sequence ends it on {day:long}, after its due day.", day=day_ended(ends))


def _cause(inputs: Inputs, row: OrderRow, cause: Cause) -> str:
    if cause.obstacle is Obstacle.POOL_SHORT:
        return _pool_short(inputs, row, cause)
    on_a_mould = cause.obstacle is Obstacle.TOO_LARGE and cause.moulds
    return tr(_ON_A_MOULD if on_a_mould else _CAUSES[cause.obstacle], **_values(inputs, row, cause))


def _pool_short(inputs: Inputs, row: OrderRow, cause: Cause) -> str:
    values, label = _values(inputs, row, cause), inputs.factory.calendar.label
    if set(cause.orders) - {row.order}:
        short = tr("Upper {upper} is short {sizes} by week {week}, after {orders}.", **values)
    else:
        short = tr("Upper {upper} is short {sizes} by week {week}.", **values)
    purchases = sorted((inputs.purchases[n] for n in cause.purchases), key=lambda it: it.week)
    awaited = [
        tr("purchase {name} (week {week})", name=it.name, week=label(it.week)) for it in purchases
    ]
    if cause.unbought:
        awaited.append(
            tr_n("{n:,} pair yet to be bought", "{n:,} pairs yet to be bought", cause.unbought)
        )
    return " ".join([short, tr("It waits for {awaited}.", awaited=list(dict.fromkeys(awaited)))])


def _sizes(sizes: Sequence[int]) -> str:
    if len(sizes) > 2 and sizes[-1] - sizes[0] == len(sizes) - 1:
        return tr("in sizes {first} to {last}", first=sizes[0], last=sizes[-1])
    return tr_n("in size {sizes}", "in sizes {sizes}", len(sizes), sizes=list(sizes))


def _values(inputs: Inputs, row: OrderRow, cause: Cause) -> dict[str, object]:
    weeks = [inputs.factory.calendar.label(week) for week in cause.weeks]
    when = tr_n("in week {weeks}", "in weeks {weeks}", len(weeks), weeks=weeks)
    if len(weeks) > 2 and cause.weeks[-1] - cause.weeks[0] == len(weeks) - 1:
        when = tr("in weeks {first} to {last}", first=weeks[0], last=weeks[-1])
    others = [order for order in cause.orders if order != row.order]
    return {
        "weeks": when,
        "week": weeks[0] if weeks else "",
        "orders": _orders(others) if others else tr("this order's own pairs"),
        "moulds": [str(mould) for mould in cause.moulds],
        "upper": cause.upper,
        "sizes": _sizes(cause.sizes),
        "needed": cause.hours_needed,
        "there": round(cause.hours_there, 1),
    }


def _orders(orders: list[str]) -> str:
    names = orders[:_ORDERS_NAMED]
    if more := len(orders) - len(names):
        names.append(tr("{n} more", n=more))
    return tr_n("order {names}", "orders {names}", len(orders), names=names)
