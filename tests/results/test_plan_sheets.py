from dataclasses import replace
from datetime import date, datetime, time

import pytest

from amf_xl.advice.quote import Promise
from amf_xl.domain.calendar import Shift
from amf_xl.domain.history import Performance
from amf_xl.domain.orders import Purchase
from amf_xl.evaluation.compare import Finish, PlanSummary
from amf_xl.planning.result import Chase
from amf_xl.results import Comparison, Promises
from amf_xl.sheets.results.layout import summary
from amf_xl.sheets.results.pages import pages_of
from tests.results.results import beside, columns, page, planned, pooled
from tests.tiny import MONDAY, factory, inputs, order

TUESDAY = date(2027, 1, 5)
MORNING = Shift(0, time(6), time(14))
LEARNED = Performance(0.8, 0.021, 0.79, 0.03, 0.07, 6, 6)


def bought():
    """A has 30 from stock and 20 from P1. B waits for the other 20 of P1, and 15 are lacking."""
    book = inputs(
        order("A", 3, 50),
        order("B", 9, 35, firm=False),
        made_in=pooled(factory(upper_lead_weeks=4)),
        upper_stock={"U": {40: 30}},
        purchases=(Purchase("P1", "U", 3, {40: 40, 41: 5}, "Silva"),),
    )
    return planned(book, (1, 0, 30), (4, 0, 20), (8, 1, 35), to_chase=(Chase(0, 2, (0,)),))


def test_an_order_is_late_by_days_within_its_week():
    book = inputs(order("A", 1, 30), order("B", 1, 60, due_date=MONDAY))
    ends = {0: datetime(2027, 1, 4, 6, 30), 1: datetime(2027, 1, 5, 6, 30)}
    status = page(planned(book, (1, 0, 30), (1, 1, 60), finishes=ends), "Order Status")
    names = "Order", "Status", "Weeks Late", "Days Late", "Due Date", "Finish Date"
    assert columns(status, *names) == [
        ("B", "Late", 0, 1, MONDAY, TUESDAY),
        ("A", "On time", 0, 0, date(2027, 1, 10), MONDAY),
    ]


def test_expected_orders_are_counted_apart_and_raise_no_alarm():
    book = inputs(order("A", 1, 5), order("B", 1, 5, firm=False), order("C", 2, 5, firm=False))
    result = planned(book, (1, 0, 5), (2, 1, 5), (2, 2, 5))
    weeks = page(result, "Weeks")
    headline, load, _ = summary(weeks)
    assert headline == "0 of 1 firm order late, 1 of 2 expected orders late"
    assert (weeks.rows[1][0], load[:12]) == ("0 late, 0 at risk", "Next 2 weeks")
    assert weeks.tab_colour == page(result, "Plan").tab_colour
    assert columns(page(result, "Order Status"), "Order", "Firm")[:2] == [("B", "no"), ("A", "yes")]


def test_a_row_that_is_less_sure_than_the_service_level_is_at_risk_and_stands_first():
    book = inputs(
        order("early", 3, 5),
        order("last", 1, 100),
        order("uppers", 2, 5, gas_week=1),
        order("late", 1, 5, gas_week=1),
    )
    result = planned(book, (1, 0, 5), (1, 1, 100), (2, 2, 5), (2, 3, 5))
    status = page(result, "Order Status")
    assert columns(status, "Order", "At Risk") == [
        ("late", None),
        ("last", "A slow week"),
        ("uppers", "Late uppers"),
        ("early", None),
    ]
    (late, last, uppers, early) = columns(status, "Chance", "Due Date", "Safe Date")
    assert 0 == late[0] < last[0] < uppers[0] < 0.9 < early[0] < 1
    assert [safe <= due for _, due, safe in (late, last, uppers, early)] == [0, 0, 0, 1]
    assert "20 % of the deliveries of uppers" in summary(status)[2]
    said = summary(page(result, "Weeks"))[1]
    assert said == "1 late, 2 at risk. Late: late. Under 90 % sure: last, uppers."


@pytest.mark.parametrize(
    ("settings", "learned", "said"),
    [
        (
            {},
            Performance(),
            "Efficiency: 100 %. History has no closed week yet. With no week measured, "
            "chances rest on a cautious guess: 88 %, give or take 10.",
        ),
        (
            {},
            LEARNED,
            "Efficiency: 80 %. Learned from 6 weeks of History. "
            "Chances expect weeks of 79 %, give or take 7. Rejects: 2.1 %, learned.",
        ),
        (
            {"efficiency": 0.95, "reject_rate": 0.03},
            LEARNED,
            "Efficiency: 95 %. Typed on Settings; History shows 80 %. "
            "Chances expect weeks of 79 %, give or take 7. Rejects: 3.0 %, typed.",
        ),
    ],
)
def test_weeks_says_what_pace_it_assumed_and_from_what(settings, learned, said):
    book = inputs(order("A", 1, 5), made_in=replace(factory(**settings), learned=learned))
    assert said in summary(page(planned(book, (1, 0, 5)), "Weeks"))


@pytest.mark.parametrize(
    ("hours", "days", "shifts", "is_said"),
    [(14, 7, (), True), (16, 7, (), True), (16, 5, (), False), (14, 7, (MORNING,), False)],
)
def test_weeks_names_the_hours_that_nobody_gave(hours, days, shifts, is_said):
    made_in = replace(factory(hours_per_day=hours, days_per_week=days), shifts=shifts)
    weeks = page(planned(inputs(order("A", 1, 5), made_in=made_in), (1, 0, 5)), "Weeks")
    assert (
        f"{hours} hours on each of {days} days are assumed" in " ".join(summary(weeks))
    ) == is_said


def test_weeks_opens_on_the_load_the_hours_lost_and_what_to_buy():
    result = bought()
    weeks = page(replace(result, plan=replace(result.plan, fewest_hours=1.2)), "Weeks")
    assert summary(weeks)[2:5:2] == [
        "Next 4 weeks: 10 % full. "
        "85 pairs take 1.4 h, up to week 8. Set-ups lose 2.0 h, and idle positions 4.0 h. "
        "No plan takes less than 1.2 h.",
        "Buy uppers for 15 pairs. "
        "Order U by week 3: see To Buy. 1 purchase comes too late: see To Chase.",
    ]
    assert columns(weeks, "Set-up Hours", "Idle Hours")[0] == (0.25, 0.5)
    assert weeks.print_area.right == weeks.table.right


def test_purchasing_is_told_what_to_buy_and_chase_and_whom_it_serves():
    result = bought()
    names = "Upper", "Order By", "Week", "Pairs", 40, "Needed By", "Last Supplier", "For Orders"
    assert columns(page(result, "To Buy"), *names) == [
        ("U", 3, 7, 15, 15, date(2027, 2, 16), "Silva", "B")
    ]
    names = "Purchase", "Upper", "Week", "Needed In Week", "Orders", "Supplier"
    assert columns(page(result, "To Chase"), *names) == [("P1", "U", 3, 2, "A", "Silva")]
    assert columns(page(result, "Upper Use"), "Purchase", "Used", "Spare", "Orders") == [
        ("P1", 40, 5, "A (20), B (20)"),
        ("Stock", 30, 0, "A (30)"),
    ]


def test_a_book_with_no_pool_has_no_sheets_for_purchasing():
    names = {found.name for found in pages_of(planned(inputs(order("A", 1, 5)), (1, 0, 5)))}
    assert "Plan" in names and not names & {"To Buy", "To Chase", "Upper Use"}


def marks(timeline, count):
    return ["".join(mark or " " for mark in row) for row in beside(timeline, count)[1:]]


def test_the_timeline_shows_work_and_due_dates_by_week():
    assert marks(page(bought(), "Order Timeline"), 9) == ["■ ◆!     ", "       ■◆"]


def test_a_short_plan_is_shown_by_day():
    book = inputs(order("A", 1, 60, due_date=MONDAY), order("B", 1, 5, due_date=date(2027, 1, 8)))
    timeline = page(planned(book, (1, 0, 60), (1, 1, 5)), "Order Timeline")
    assert marks(timeline, 7) == ["◇!     ", "■■··◆  "]


def test_in_january_weeks_keep_their_numbers_and_gain_labels():
    made_in = factory(first_week=52, first_week_starts=date(2026, 12, 21))
    result = planned(inputs(order("A", 55, 5), made_in=made_in), (55, 0, 5))
    weeks = page(result, "Weeks")
    assert columns(weeks, "Week", "Week (Calendar)")[1:] == [
        (53, "53"),
        (54, "2027-W01"),
        (55, "2027-W02"),
    ]
    assert [row[weeks.charts[0].categories - 1] for row in weeks.rows[5:9]] == [52, 53, 1, 2]
    status = page(result, "Order Status")
    assert columns(status, "Finish Week", "Finish Week (Calendar)") == [(55, "2027-W02")]
    promised = Promises(result.inputs, (Promise(0, 55, day=date(2027, 1, 12)),))
    for found in (*pages_of(result), *pages_of(promised)):
        assert not any("55" in cell for row in found.rows for cell in row if isinstance(cell, str))


def test_what_if_shows_an_order_that_moved_within_its_week():
    was = Finish("A", "boot", 1, 1, late=False, day=MONDAY)
    before, after = (
        PlanSummary((it,), {}, 0) for it in (was, replace(was, late=True, day=TUESDAY))
    )
    what_if = page(Comparison(factory(), before, after), "What If")
    assert columns(what_if, "Change", "Lateness", "Finish Date After") == [
        ("1 day later", "Now late", TUESDAY)
    ]
