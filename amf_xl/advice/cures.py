"""The late orders that a purchase of moulds brings in on time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from time import monotonic

from amf_xl.advice.shortlist import MouldPurchase
from amf_xl.domain.orders import Batch, Inputs
from amf_xl.domain.progress import Deadline, Progress, Step, silent
from amf_xl.evaluation.lateness import batches
from amf_xl.planning.data import PlanningData
from amf_xl.planning.reasons import late_lots
from amf_xl.planning.solve import trial_plan


@dataclass(frozen=True)
class StillLate:
    late: frozenset[str]  # the orders that are late with this purchase
    cut_short: bool


def cures(
    inputs: Inputs,
    plan: Sequence[Batch],
    late: frozenset[str],
    purchases: Sequence[MouldPurchase],
    seconds: float,
    progress: Progress = silent,
) -> list[StillLate]:
    """Return what is late when planned again with each purchase; never more than with fewer."""
    deadline = monotonic() + seconds
    known: list[tuple[Counter, Sequence[Batch], frozenset[str]]] = [(Counter(), plan, late)]
    found = []
    for number, purchase in enumerate(purchases):
        bought, cut_short = Counter(purchase), False
        _, best, still = min((k for k in known if k[0] <= bought), key=lambda k: len(k[2]))
        if still:
            progress(Step.ADVISING, len(purchase))
            share = max(1, (deadline - monotonic()) / (len(purchases) - number))
            richer = replace(inputs, factory=inputs.factory.with_moulds(bought))
            new, data = trial_plan(richer, best, Deadline.after(share)), PlanningData(richer)
            cut_short = new.cut_short
            now = frozenset(richer.orders[row].order for row in late_lots(data, new))
            if len(now) < len(still):
                best, still = batches(richer, new.lots), now
        known.append((bought, best, still))
        found.append(StillLate(still, cut_short))
    return found
