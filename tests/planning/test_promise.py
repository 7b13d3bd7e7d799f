from dataclasses import replace
from datetime import date

import pytest

from amf_xl.advice.earliest import earliest_weeks, with_days
from amf_xl.advice.quote import Promise
from amf_xl.advice.trials import Trials
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import OrderRow, Purchase
from amf_xl.domain.progress import Deadline
from amf_xl.evaluation.lateness import batches
from amf_xl.planning.result import Cause, Obstacle
from amf_xl.planning.solve import plan_weeks
from amf_xl.sheets.wording.reasons import why_not_earlier
from benchmarks.generate import order_book
from tests.planning.books import edited, odd, row, simple, with_row
from tests.planning.checks import delays
from tests.planning.cured import dated, pooled, position_out, with_factory


def promise(book, previous=()):
    trials = Trials(book, previous, Deadline.after(600))
    return list(with_days(trials, earliest_weeks(trials)))


def promised(book):
    """The answers, after seeing each come true with no harm to any other order."""
    before = plan_weeks(book)
    previous, late = batches(book, before.lots), delays(book, before)
    answers = promise(book, previous=previous)
    for answer in (answer for answer in answers if answer.week is not None):
        book = edited(book, answer.row, due=answer.week)
        plan = plan_weeks(book, previous=previous)
        assert max(lot.week for lot in plan.lots if lot.row == answer.row) <= answer.week
        after = delays(book, plan)
        assert all(weeks <= late.get(index, 0) for index, weeks in after.items())
    return answers


def test_orders_that_can_wait_make_way():
    (answer,) = promised(simple(row("1", 100, 9), row("2", 100, 9), row("E", 100, None)))
    assert answer.week == 1


def test_the_reserve_is_allowed_and_each_enquiry_counts_on_those_above():
    rows = (
        row("1", 100, 1),
        row("2", 100, 2),
        row("3", 80, 3),
        row("E", 20, None),
        row("F", 20, None),
    )
    first, second = promised(simple(*rows))
    assert (first.week, second.week) == (3, 4)
    assert [(it.obstacle, it.weeks) for it in second.causes] == [(Obstacle.MACHINE_FULL, (1, 2, 3))]


def test_no_number_of_moves_is_a_reason_to_promise_later():
    rows = [row(str(n), 5, 9) for n in range(20)]
    (answer,) = promised(simple(*rows, row("E", 100, None), late_order_cost=10))
    assert answer.week == 1


def test_a_large_enquiry_gets_its_weeks_from_many_orders_that_can_wait():
    book = simple(*(row(str(n), 80, 20) for n in range(8)), row("E", 200, None))
    assert promised(book)[0].week == 2


def test_a_late_order_is_not_made_later():
    (answer,) = promised(simple(row("1", 200, 1), row("E", 10, None, priority=99)))
    assert answer.week == 3


def test_a_late_order_does_not_end_on_a_later_day_for_a_promised_day():
    """Both fit in week 1, but an order that is due in it goes before one that is overdue."""
    book = dated(simple(row("1", 130, 0), row("E", 250, None), hours_per_day=8, days_per_week=5))
    before = plan_weeks(book)
    (answer,) = promise(book, previous=(previous := batches(book, before.lots)))
    after = plan_weeks(edited(book, 1, due=answer.week, due_date=answer.day), previous=previous)
    assert (answer.week, after.finishes[0]) == (2, before.finishes[0])
    assert why_not_earlier(book, answer) == (
        "An earlier week would delay what is late already: order 1."
    )


@pytest.mark.parametrize(("overdue", "enquiry"), [(120, 160), (240, 100), (420, 200)])
def test_a_late_order_of_several_sizes_ends_no_later_beside_a_promise(overdue, enquiry):
    """The fewest hours would mix the two, on four positions."""
    late = OrderRow("1", "A", dict.fromkeys((40, 41, 42), overdue), 0)
    asked = OrderRow("E", "B", dict.fromkeys((40, 41, 42, 43), enquiry), None)
    book = dated(simple(late, asked, positions=4, hours_per_day=8, days_per_week=5))
    moulds = (Mould(family, size) for family in ("Alder", "Birch") for size in range(40, 44))
    book = with_factory(book, copies=dict.fromkeys(moulds, 1))
    before = plan_weeks(book)
    (answer,) = promise(book, previous=(previous := batches(book, before.lots)))
    after = plan_weeks(edited(book, 1, due=answer.week), previous=previous)
    assert after.finishes[0].date() <= before.finishes[0].date()


def test_a_position_that_is_out_puts_a_promise_later():
    book = simple(row("E", {40: 100, 41: 100}, None), positions=2)
    assert [promise(it)[0].week for it in (book, position_out(book))] == [1, 2]


def test_uppers_stand_in_the_way():
    (answer,) = promised(simple(row("E", 10, None, gas_week=4)))
    assert answer.week == 5 and answer.causes == (Cause(Obstacle.UPPERS_LATE, (4,)),)


@pytest.mark.parametrize(
    "terms",
    [
        {"latest": 6},
        {"earliest": 3, "latest": 6},
        {"earliest": 3},
        {"plan_week": 4},
        {"firm": False},
    ],
)
def test_a_promise_is_kept_whatever_else_its_row_says(terms):
    book = simple(row("1", 390, 5), row("E", 100, None, **terms), reserve=0)
    (answer,) = promised(book)
    assert (answer.without_latest or answer.week) <= 4


def test_the_promised_days_hold_when_typed_in_as_dates():
    rows = row("1", 150, 1, due_date=date(2027, 1, 5)), row("E", 60, None), row("F", 60, None)
    book = dated(simple(*rows, hours_per_day=8, days_per_week=5))
    previous = batches(book, plan_weeks(book).lots)
    answers = promise(book, previous=previous)
    assert [answer.day for answer in answers] == [date(2027, 1, 6), date(2027, 1, 7)]
    for answer in answers:
        book = edited(book, answer.row, due=answer.week, due_date=answer.day)
    assert not plan_weeks(book, previous=previous).costs.late_orders


def test_a_promise_waits_for_a_purchase_and_takes_no_upper_that_an_order_needs():
    book = pooled(simple(row("1", 10, 2), row("E", 10, None)), 10, Purchase("P", "U", 4, {40: 10}))
    (answer,) = promised(book)
    assert (answer.week, answer.to_buy, answer.causes[0].purchases) == (5, (), (0,))


@pytest.mark.parametrize(("due", "week"), [(2, 5), (9, 1)], ids=["its own", "another order's"])
def test_a_promise_says_when_it_counts_on_uppers_yet_to_be_bought(due, week):
    book = pooled(simple(row("1", 10, due), row("E", 10, None), upper_lead_weeks=3), 10)
    (answer,) = promised(book)
    assert (answer.week, [buy.pairs for buy in answer.to_buy]) == (week, [{40: 10}])
    assert "10 pairs of upper U yet to be bought" in why_not_earlier(book, answer)


def test_an_expected_order_gives_way_to_a_firm_enquiry():
    (answer,) = promise(simple(row("1", 100, 1, firm=False), row("E", 100, None)))
    assert answer.week == 1


def test_a_size_with_no_mould_gets_no_week():
    (answer,) = promise(simple(row("E", {40: 5, 45: 5}, None)))
    assert answer.week is None and [part.size for part in answer.left_out] == [45]


@pytest.mark.parametrize("seed", range(4))
def test_a_promise_comes_true_in_odd_books(seed):
    (answer,) = promised(with_row(odd(seed, 5), row("E", {41: 90}, None, "R2")))
    assert answer.week is not None


@pytest.mark.parametrize("seed", range(3))
def test_a_week_and_its_last_day_are_planned_alike(seed):
    book = dated(order_book(14, 3, seed))
    previous, last = batches(book, plan_weeks(book).lots), book.factory.calendar.last_day(2)
    as_week = with_row(book, replace(book.orders[0], order="E", due=2, gas_week=None))
    as_day = edited(as_week, len(book.orders), due_date=last)
    by_week, by_day = (plan_weeks(it, previous=previous) for it in (as_week, as_day))
    assert (by_day.lots, by_day.finishes) == (by_week.lots, by_week.finishes)


def test_a_day_that_falls_in_the_next_week_takes_no_day_from_the_enquiries_below():
    """The machine makes 80 pairs a day."""
    book = dated(simple(row("E", 440, None), row("F", 80, None), hours_per_day=8, days_per_week=5))
    answers = with_days(Trials(book, (), Deadline.after(600)), [Promise(0, 1), Promise(1, 2)])
    assert [it.day for it in answers] == [date(2027, 1, 11), date(2027, 1, 12)]
