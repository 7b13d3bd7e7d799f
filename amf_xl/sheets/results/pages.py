"""The sheets that show each kind of stored result. The first of them is its summary."""

from collections.abc import Collection

from amf_xl.results import Comparison, LeftOutPairs, PlannedWeeks, Promises, SequencedWeek
from amf_xl.sheets.page import Page
from amf_xl.sheets.results.by_position import by_position_page
from amf_xl.sheets.results.checklists import to_load_page, to_mount_page
from amf_xl.sheets.results.laps import laps_page
from amf_xl.sheets.results.order_timeline import order_timeline_page
from amf_xl.sheets.results.orders import left_out_page, order_status_page
from amf_xl.sheets.results.plan import mould_load_page, needs_page, plan_page
from amf_xl.sheets.results.promise import promise_page
from amf_xl.sheets.results.purchasing import to_buy_page, to_chase_page, upper_use_page
from amf_xl.sheets.results.review import review_page
from amf_xl.sheets.results.sequence import changes_page, runs_page, sequence_page
from amf_xl.sheets.results.to_tell import to_tell_page
from amf_xl.sheets.results.weeks import weeks_page
from amf_xl.sheets.results.what_if import what_if_page

_OF_PLAN = (
    weeks_page,
    order_status_page,
    order_timeline_page,
    to_tell_page,
    plan_page,
    needs_page,
    mould_load_page,
)
_OF_POOL = (to_buy_page, to_chase_page, upper_use_page)
_OF_SEQUENCE = (
    sequence_page,
    by_position_page,
    laps_page,
    to_load_page,
    to_mount_page,
    runs_page,
    changes_page,
)


def pages_of(result: object, in_book: Collection[str] = ()) -> list[Page]:
    """Return its pages. A book that has given up its pool still has those sheets `in_book`."""
    match result:
        case PlannedWeeks(inputs):
            pools = any(article.uppers for article in inputs.factory.articles.values())
            views = (*_OF_PLAN, *(_OF_POOL if pools or "To Buy" in in_book else ()))
            return [*(view(result) for view in views), review_page(inputs)]
        case SequencedWeek():
            return [view(result) for view in _OF_SEQUENCE]
        case LeftOutPairs(ordered, picked):
            return [left_out_page(ordered, picked)]
        case Promises():
            return [promise_page(result)]
        case Comparison():
            return [what_if_page(result)]
    from amf_xl.advice.result import AdvisedMoulds  # it imports both solvers
    from amf_xl.sheets.results.mould_advice import mould_advice_page

    assert isinstance(result, AdvisedMoulds)
    return [mould_advice_page(result)]
