"""Mould Advice."""

from collections import Counter
from time import monotonic

from amf_xl.actions.click import Click
from amf_xl.actions.freshness import ORDERS, PICKED, PLAN, PRICES
from amf_xl.actions.planning import need_plan
from amf_xl.actions.sequencing import by_week, picked_work, source_of
from amf_xl.advice.cures import cures
from amf_xl.advice.moulds import advise
from amf_xl.advice.result import AdvisedMoulds
from amf_xl.domain.demand import picked_lots, sequencer_lots
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Source


def mould_advice(click: Click) -> None:
    """Draw Mould Advice. It weighs every week of a plan, as a mould serves for more than one."""
    factory, settings = click.factory, click.factory.settings
    source, late = source_of(click), frozenset[str]()
    if source is Source.PLAN or click.demand.rows:
        planned = need_plan(click)
        late = frozenset(planned.summary.late_orders)
    if source is Source.PLAN:
        weeks = {
            week: sequencer_lots(planned.inputs, lots) for week, lots in by_week(planned).items()
        }
        left_out = click.demand.left_out
    else:
        weeks, left_out = {settings.first_week: picked_work(click)}, picked_lots(click.inputs)[1]

    deadline = monotonic() + settings.time_limit
    lacking = [part for part in left_out if not factory.moulds_for(part.ref, part.size)]
    # Such a mould adds pairs, so hours with and without it are not of the same work.
    barred = {m for part in lacking for m in factory.fitting(part.ref, part.size)}
    timed = factory.with_settings(time_limit=settings.time_limit / (2 if late else 1))
    advice = advise(timed, weeks, barred=barred, progress=click.progress)
    purchases = [offer.buy for offer in advice.offers]
    seconds = deadline - monotonic()
    cured = cures(click.inputs, click.plan, late, purchases, seconds, click.progress)

    missing: Counter[Mould] = Counter()
    for part in (part for part in lacking if part.lacking):  # not a mould that is only away
        missing[part.lacking[0]] += part.pairs
    span = len(weeks) if source is Source.PLAN else advice.hours / factory.calendar.usual_hours
    advised = AdvisedMoulds(settings, advice, tuple(cured), source, span, missing, late)
    click.lead_with(click.put(ORDERS + PLAN + PRICES + PICKED * (source is Source.PICKED), advised))
