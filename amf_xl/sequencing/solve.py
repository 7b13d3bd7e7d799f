"""The sequencer: a full search for the shop floor, and a quick one for the planner."""

import math
from collections.abc import Iterable
from contextlib import suppress

from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import Lot
from amf_xl.domain.progress import Deadline, Progress, silent
from amf_xl.domain.sequence import Sequence
from amf_xl.domain.settings import Method
from amf_xl.evaluation.replay import replay
from amf_xl.sequencing import lpt
from amf_xl.sequencing.bound import bound_of
from amf_xl.sequencing.candidates import Goal, best_sequence
from amf_xl.sequencing.data import SequencingData, item_of, pairs_by_item
from amf_xl.sequencing.dispatch import dispatch
from amf_xl.sequencing.handover import Handover
from amf_xl.sequencing.parameters import PARAMETERS, Effort, SequencingParameters
from amf_xl.sequencing.proof import on_mounted, proof
from amf_xl.sequencing.result import ProvenHours, SequenceResult
from amf_xl.sequencing.resume import resume
from amf_xl.sequencing.warm_up import warm_up

__all__ = ["Effort", "laid_on", "prove", "prove_hours", "resume", "sequence", "warm_up"]


def prove(
    factory: Factory, lots: Iterable[Lot], effort: Effort = Effort.NORMAL, week: int | None = None
) -> Sequence:
    """Return a sequence that shows how few hours the lots need in `week` (None: First week).

    It works round the moulds that are away, and meets due days before it saves hours. It takes no
    heed of purges or the seed, nor of whose the pairs with no due day are.
    """
    return prove_hours(factory, lots, effort, week).sequence()


def prove_hours(
    factory: Factory, lots: Iterable[Lot], effort: Effort = Effort.NORMAL, week: int | None = None
) -> ProvenHours:
    """Return the hours and the opening line-up of `prove`, sooner than it does."""
    return proof(SequencingData.of(factory, lots, week), effort)


def laid_on(factory: Factory, free: Sequence, week: int) -> Sequence:
    """Return a sequence for an empty machine, run from Mounted. That may cost it a due day."""
    lots = (Lot(*item_of(run), run.pairs) for run in free.runs)
    return on_mounted(SequencingData.of(factory, lots, week), free)


def sequence(
    factory: Factory,
    lots: Iterable[Lot],
    *,
    week: int | None = None,
    fit_hours: float | None = None,
    known: Sequence | None = None,
    next_week: Iterable[Lot] = (),
    progress: Progress = silent,
    parameters: SequencingParameters = PARAMETERS,
) -> SequenceResult:
    """Return the best sequence that the settings' method finds for `week` (None: First week).

    Given `fit_hours`, it first keeps within those or the week's hours, whichever are more. Then
    come the due days, then `fit_hours`, then the fewest hours plus weighted purges, plus the
    set-ups that its end leaves to `next_week`. The search is never worse by that order than
    `prove`, nor than `known`, if that still makes these lots.
    """
    lots, settings = list(lots), factory.settings
    week_hours = factory.hours(settings.first_week if week is None else week)
    data = SequencingData.of(factory, lots, week, parameters.weeks_ahead, parameters)
    ahead, bound = data, bound_of(data)
    if bound.hours <= week_hours:
        data = SequencingData.of(factory, lots, week, 1, parameters)
    searches = settings.method == Method.SEARCH and bool(data.tasks)
    if searches:
        warm_up(progress)
    deadline = Deadline.after(settings.time_limit)
    if searches:
        fit = math.inf if fit_hours is None else fit_hours
        goal = Goal(bound.hours, fit, max(fit, week_hours))
        handover = Handover.to(data, next_week)
        found = best_sequence(data, goal, handover, _still_valid(data, known), deadline, progress)
    else:
        found = lpt.longest_first(data, deadline)
    if ahead.absences != data.absences:
        found = dispatch(ahead, found.runs, found.changes)
    return SequenceResult(found, bound, settings.method, deadline.cut_short)


def _still_valid(data: SequencingData, known: Sequence | None) -> list[Sequence]:
    if known and pairs_by_item(known.runs) == pairs_by_item(task.lot for task in data.tasks):
        with suppress(ValueError):
            return [replay(data.factory, known.runs, known.changes, data.absences)]
    return []
