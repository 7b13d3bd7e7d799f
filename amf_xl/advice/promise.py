"""Promise: for each enquiry the earliest week and day, and those that are safe."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from amf_xl.advice.earliest import earliest_weeks, with_days
from amf_xl.advice.quote import Promise, Quote
from amf_xl.advice.safe_promise import quotes
from amf_xl.advice.trials import Trials
from amf_xl.domain.demand import open_demand
from amf_xl.domain.orders import Batch, Inputs
from amf_xl.domain.progress import Progress, silent
from amf_xl.planning.solve import planning_deadline


def promise(
    inputs: Inputs, *, previous: Sequence[Batch] = (), progress: Progress = silent
) -> tuple[tuple[Promise, ...], tuple[Quote, ...]]:
    """Return an answer for each order row with no due week, and a quote for each that gets one.

    Each counts on those above it, and is tried from `previous`, the plan in the book.
    """
    if not open_demand(inputs).enquiries:
        return (), ()
    trials = Trials(inputs, previous, planning_deadline(inputs, progress))
    weeks = list(earliest_weeks(trials, progress))
    with ThreadPoolExecutor(1) as pool:
        days = pool.submit(list, with_days(trials, weeks))
        safe = quotes(trials, weeks)
    promises = {it.row: replace(it, cut_short=trials.deadline.cut_short) for it in days.result()}

    def not_before_the_earliest(quote: Quote) -> Quote:
        last = inputs.factory.calendar.last_day(quote.week)
        return replace(quote, day=max(quote.day, min(last, promises[quote.row].day or quote.day)))

    return tuple(promises.values()), tuple(map(not_before_the_earliest, safe))
