"""The sheets that leave the planner's desk: for sales, purchasing and the manager."""

from dataclasses import replace
from datetime import date

from amf_xl.domain.history import Worked
from amf_xl.domain.orders import Batch, DueLine
from amf_xl.evaluation.chances import Outlook
from amf_xl.language import using
from amf_xl.sheets.inputs.erp.finish_dates import FinishDate, dates_csv
from amf_xl.sheets.results.review import review_page
from amf_xl.sheets.results.to_tell import to_tell_page
from tests.results.results import columns, page, planned, pooled
from tests.tiny import factory, inputs, order


def january(day):
    return date(2027, 1, day)


def test_sales_is_told_of_firm_orders_that_are_more_likely_late_than_not_by_customer():
    rows = (
        order("late", 1, 5, customer="Zed"),
        order("doubtful", 2, 5, customer="ana"),
        order("doubtful", 2, 7, "slow", customer="ana"),
        order("even", 2, 5, customer="Bo"),
        order("expected", 1, 5, firm=False),
        order("no mould", 2, {40: 5, 47: 1}),
    )
    plan = planned(inputs(*rows), *((2, n, row.pairs[40]) for n, row in enumerate(rows)))
    told = (0, 12), (0.4, 19), (0.8, 18), (0.5, 18), (0, 12), (0, None)
    vars(plan)["outlooks"] = {
        n: Outlook(chance, day and january(day)) for n, (chance, day) in enumerate(told)
    }
    names = "Customer", "Order", "Pairs", "Due Date", "Safe Date", "Days After Due", "Status"
    assert columns(to_tell_page(plan), *names) == [
        ("ana", "doubtful", 12, january(17), january(19), 2, "Likely late"),
        ("Zed", "late", 5, january(10), january(12), 2, "Late"),
        (None, "no mould", 6, january(17), None, None, "Some pairs have no date"),
    ]


def test_to_buy_says_which_pairs_are_spares_and_who_runs_without():
    made_in = pooled(factory(reject_rate=0.02))
    book = inputs(order("A", 1, 100), made_in=made_in, upper_stock={"U": {40: 102}})
    plan = planned(book, (1, 0, 100))
    buy = page(plan, "To Buy")
    assert columns(buy, "Order By", "Pairs", 40, "For Rejects") == [(1, 4, 4, 4)]
    assert "these orders short: A." in buy.rows[2][0]
    assert columns(page(plan, "Upper Use"), "Used", "For Rejects", "Spare") == [(100, 2, 0)]
    assert ("Spare uppers", 6) in columns(page(plan, "Needs"), "Need", "Total")


def reviewed():
    """Weeks 1 and 2 are closed, and week 3 has begun."""
    lines = (
        ("kept", 10, 10, 5),
        ("half", 10, 10, 4),
        ("half", 10, 10, 11),
        ("moved", 10, 17, 12),
        ("call-offs", 4, 4, 5),
        ("call-offs", 17, 17, 11),
        ("open", 17, 24, None),
    )
    return inputs(
        made_in=factory(first_week=3, first_week_starts=january(18)),
        history=(
            Worked(1, 1, 0.5, pairs=60, rejected=3, planned_pairs=120),
            Worked(1, 1, 1, pairs=37, rejected=0, planned_pairs=40),
            Worked(2, 2, 1, measured=False),
            Worked(3, 1, 1, pairs=9),
        ),
        produced=(Batch(2, "moved", "boot", {40: 45}),),
        rejects=(Batch(2, "moved", "boot", {40: 5}),),
        due_lines=tuple(
            DueLine(name, "boot", "", january(first), january(due), done and january(done))
            for name, first, due, done in lines
        ),
    )


def test_review_has_a_row_for_each_closed_week():
    names = "Week", "Planned Pairs", "Pairs", "Rejected", "Reject Rate", "Efficiency", "Measured"
    assert columns(review_page(reviewed()), *names) == [
        (1, 160, 97, 3, 0.03, 0.75, "yes"),
        (2, None, 45, 5, 0.1, 0.5, "no"),
    ]


def test_review_gives_no_reject_rate_for_a_week_whose_rejects_nobody_counted():
    review = review_page(replace(reviewed(), rejects=()))
    assert columns(review, "Rejected", "Reject Rate") == [(3, 0.03), (None, None)]
    assert "3.0 % rejected" in review.rows[1]


def test_review_counts_whole_orders_against_their_first_date_and_their_latest():
    review = review_page(reviewed())
    names = "Orders Due", "On Time", "Due by Latest Date", "On Time by Latest Date"
    assert columns(review, *names) == [(3, 1, 2, 1), (2, 0, 2, 1)]
    assert "1 of 5 on time" in review.rows[1]
    assert (len(review.charts), review.pages_tall) == (4, 1)


def test_review_is_empty_until_a_week_is_closed():
    review = review_page(replace(reviewed(), history=()))
    assert (columns(review, "Week"), review.charts) == ([], ())


def test_the_exported_dates_end_with_customer_chance_and_safe_date():
    row = FinishDate("A", "boot", 5, 2, 1, january(4), "On time", "=Ana", 0.9, january(11))
    assert dates_csv([row]).decode("utf-8-sig").splitlines() == [
        "Order,Ref,Pairs,Due Week,Finish Week,Finish Date,Status,Customer,Chance,Safe Date",
        "A,boot,5,2,1,2027-01-04,On time,'=Ana,0.90,2027-01-11",
    ]
    with using("pt"):
        assert ";0,90;" in dates_csv([row]).decode()
