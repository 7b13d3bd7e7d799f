"""A week that overruns because it waits for a mould. Taking other work out would not mend it."""

from collections import Counter

from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.sequence import Sequence
from amf_xl.evaluation.absences import absences_in
from amf_xl.evaluation.timeline import Timeline
from amf_xl.sequencing.due_days import laps_within

_LEAST_MADE = 0.1  # pairs, so that not even one fits


def awaited_moulds(factory: Factory, week: int, found: Sequence) -> dict[Mould, float]:
    """Return the moulds that such a week waits for, each with its laps for a pair made in time."""
    away = {it.mould for it in absences_in(factory, week)}
    if not away or not (over := (timeline := Timeline(factory, found, week)).hours_over):
        return {}
    busy = {lap for run in found.runs if run.mould not in away for lap in run.laps}
    if sum(it for lap, it in enumerate(found.lap_seconds, 1) if lap not in busy) < 3600 * over:
        return {}
    last = laps_within(timeline, 3600 * factory.hours(week))
    made = Counter(run.mould for run in found.runs for lap in run.laps if lap <= last)
    late = {run.mould for run in found.runs if run.last_lap > last and run.last_lap not in busy}
    return {mould: last / max(made[mould], _LEAST_MADE) for mould in late}
