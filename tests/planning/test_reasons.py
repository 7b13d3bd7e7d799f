"""Each reason says what is so, and its cure works."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from amf_xl.domain.calendar import Downtime, Period
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Purchase
from amf_xl.planning.overtime import overtime_for
from amf_xl.planning.parameters import DEFAULT
from amf_xl.planning.result import Cause, Chase, Cure, Obstacle
from amf_xl.planning.solve import plan_weeks
from amf_xl.sheets.wording.cures import best_cures
from amf_xl.sheets.wording.reasons import why_late, why_pin_breaks
from tests.planning.books import odd, row, simple
from tests.planning.checks import delays, replanned
from tests.planning.cured import ALDER, away, brought_forward, cured, dated, pooled, with_factory

FIVE_DAYS = {"hours_per_day": 8, "days_per_week": 5}  # 80 pairs a day, from 06:00


def period(day, starts, ends):
    return Period(datetime(2027, 1, day, starts), datetime(2027, 1, day, ends))


CASES = {
    "overdue": (simple(row("1", 10, 0)), Cause(Obstacle.PAST, (0,)), None),
    "uppers": (
        simple(row("1", 10, 3, gas_week=3)),
        Cause(Obstacle.UPPERS_LATE, (3,)),
        Cure(3, uppers_by=2),
    ),
    "mould": (
        simple(row("1", 50, 1, "A2"), row("2", 100, 1, priority=9), positions=2),
        Cause(Obstacle.MOULD_FULL, (1,), ("2",), (Mould("Alder", 40),)),
        Cure(1, more_hours=5),
    ),
    "machine": (
        simple(row("1", 30, 2, "B"), row("2", 200, 2, priority=9)),
        Cause(Obstacle.MACHINE_FULL, (1, 2), ("2",)),
        Cure(2, more_hours=3),
    ),
    "not full": (
        simple(row("1", 50, 1, "B"), row("2", 60, 1, priority=9), split_cost=500),
        Cause(Obstacle.TOO_FEW_HOURS, (1,), ("2",)),
        Cure(1, more_hours=1),
    ),
    "closed": (
        simple(row("1", 30, 1), calendar={1: 0}),
        Cause(Obstacle.CLOSED, (1,)),
        Cure(1, more_hours=3),
    ),
    "too large": (
        simple(row("1", 140, 1)),
        Cause(Obstacle.TOO_LARGE, (), hours_needed=pytest.approx(14), hours_there=10),
        Cure(1, more_hours=4),
    ),
    "pinned": (
        simple(row("1", 10, 1, plan_week=3)),
        Cause(Obstacle.PINNED, (3,)),
        Cure(1, unpin=True),
    ),
    "Saturday": (
        dated(simple(row("1", 80, 1, "B"), row("2", 400, 1, priority=9), **FIVE_DAYS)),
        Cause(Obstacle.MACHINE_FULL, (1,), ("2",)),
        Cure(1, more_hours=8, overtime=(period(9, 6, 14),)),
    ),
    "a week on Calendar": (
        dated(simple(row("1", 30, 1), calendar={1: 0})),
        Cause(Obstacle.CLOSED, (1,)),
        Cure(1, more_hours=3),
    ),
    "due day": (
        dated(
            simple(
                row("1", 70, 1, due_date=date(2027, 1, 4)),
                row("2", 50, 1, "B", due_date=date(2027, 1, 5)),
                row("3", 60, 1, due_date=date(2027, 1, 5), priority=9),
                **FIVE_DAYS,
            )
        ),
        Cause(Obstacle.DAY_FULL, (1,), ("1", "3", "2"), hours_there=8),
        Cure(1, more_hours=2, overtime=(period(4, 14, 16),)),
    ),
    "mould away": (
        away(simple(row("1", 30, 2)), weeks=3),
        Cause(Obstacle.MOULD_AWAY, (1, 2), moulds=(ALDER,)),
        Cure(2, moulds_back=(ALDER,)),
    ),
    "purchase": (
        pooled(simple(row("1", 30, 3)), 10, Purchase("P7", "U", 5, {40: 50})),
        Cause(Obstacle.POOL_SHORT, (3,), upper="U", sizes=(40,), purchases=(0,)),
        Cure(3, purchases=(0,)),
    ),
    "not bought": (
        pooled(simple(row("1", 30, 3), row("2", 10, 1)), 10),
        Cause(Obstacle.POOL_SHORT, (3,), ("2",), upper="U", sizes=(40,), unbought=30),
        Cure(3, more_uppers=(Purchase("", "U", 2, {40: 30}),)),
    ),
    "dear reserve": (
        simple(row("1", 100, 1), firm_weeks=0, reserve_cost=5000),
        Cause(Obstacle.DEARER, (1,)),
        Cure(1, more_hours=3),
    ),
}


@pytest.mark.parametrize(("book", "cause", "cure"), CASES.values(), ids=CASES)
def test_the_cause_is_named_and_its_cure_brings_the_order_in(book, cause, cure):
    plan = plan_weeks(book)
    assert list(plan.why_late) == [0]
    assert (plan.why_late[0].causes[0], plan.why_late[0].cure) == (cause, cure)
    assert "Cure: " in why_late(book, plan, 0)
    mended = cured(book, 0, plan.why_late[0])
    for after in (replanned(mended, book, plan), plan_weeks(mended)):
        assert not after.costs.late_orders and not delays(mended, after)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("Saturday", "Cure: work Saturday 9 January, 06:00 to 14:00 (a row on Overtime); or agree"),
        ("due day", "; or agree Wednesday 6 January as its due date."),
        ("mould away", "Mould Alder 40 is away in weeks 1 and 2"),
        (
            "purchase",
            "Upper U is short in size 40 by week 3. It waits for purchase P7 (week 5). "
            "Cure: bring purchase P7 forward to week 2",
        ),
    ],
)
def test_a_cure_is_said_in_the_planners_terms(case, words):
    book = CASES[case][0]
    assert words in why_late(book, plan_weeks(book), 0)


def test_overtime_takes_free_days_then_evenings_and_never_a_holiday():
    holiday = Downtime(Period(datetime(2027, 1, 10), datetime(2027, 1, 11)))
    factory = with_factory(dated(simple(**FIVE_DAYS)), downtime=(holiday,)).factory
    assert overtime_for(factory, 1, 10) == (period(4, 14, 16), period(9, 6, 14))
    assert overtime_for(factory, 1, 11, by=date(2027, 1, 4))[0] == period(4, 0, 1)
    assert overtime_for(factory, 1, 17, by=date(2027, 1, 4)) == ()
    later = factory.with_settings(now=datetime(2027, 1, 9, 12))
    assert overtime_for(later, 1, 3) == (period(9, 12, 15),)
    longest = overtime_for(factory, 1, 104)
    assert replace(factory, overtime=longest).hours(1) == 6 * 24


def test_purchases_to_chase_come_most_harmful_first_and_bring_their_orders_earlier():
    rows = row("small", {41: 5}, 3), row("2", 20, 3), row("3", 20, 4), row("in time", {41: 5}, 9)
    purchases = (
        Purchase("P1", "U", 5, {41: 5}),
        Purchase("P2", "U", 6, {40: 40}),
        Purchase("harmless", "U", 7, {41: 5}),
    )
    book = pooled(simple(*rows), 0, *purchases)
    plan = plan_weeks(book)
    assert plan.to_chase == (Chase(1, 2, (1, 2)), Chase(0, 2, (0,)))
    assert best_cures(book, plan) == [
        "For order 2 and 1 more to be on time, bring purchase P2 forward to week 2.",
        "For order small to be on time, bring purchase P1 forward to week 2.",
    ]
    for chase in plan.to_chase:
        sooner = brought_forward(book, [chase.purchase], chase.needed_in)
        assert not delays(sooner, replanned(sooner, book, plan)).keys() & set(chase.rows)


def test_every_purchase_that_a_cure_names_is_to_be_chased():
    """Neither purchase brings the order in by itself."""
    purchases = Purchase("P1", "U", 5, {40: 10}), Purchase("P2", "U", 5, {41: 10})
    plan = plan_weeks(pooled(simple(row("1", {40: 10, 41: 10}, 3)), 0, *purchases))
    assert plan.why_late[0].cure.purchases == (0, 1)
    assert sorted(plan.to_chase, key=lambda it: it.purchase) == [Chase(n, 2, (0,)) for n in (0, 1)]


def test_a_reason_reads_as_sentences_and_names_a_few_weeks():
    book = simple(row("1", 30, 40, "B"), row("2", 4000, 40, priority=9))
    assert why_late(book, plan_weeks(book), 0) == (
        "The machine is full in weeks 37 to 40, with order 2. "
        "Cure: work 3 more hours in week 40 (13 on Calendar); or agree week 41 as its due week."
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_cures_of_an_odd_book_work(seed):
    book = odd(seed, 5)
    plan = plan_weeks(book)
    assert plan.why_late.keys() == delays(book, plan).keys()
    for index, why in plan.why_late.items():
        mended = cured(book, index, why)
        assert index not in delays(mended, replanned(mended, book, plan))


@pytest.mark.parametrize(
    ("book", "cause"),
    [
        (simple(row("1", 10, 5, plan_week=0)), Cause(Obstacle.PAST, (0,))),
        (simple(row("1", 10, 5, plan_week=2, gas_week=2)), Cause(Obstacle.UPPERS_LATE, (2,))),
        (simple(row("1", 10, 5, plan_week=2), calendar={2: 0}), Cause(Obstacle.CLOSED, (2,))),
        (simple(row("1", 101, 5, plan_week=2)), Cause(Obstacle.TOO_LARGE, (2,), hours_there=10)),
        (
            simple(row("1", 60, 5, plan_week=2), row("2", 60, 5, plan_week=2, priority=2)),
            Cause(Obstacle.TOO_FEW_HOURS, (2,), ("2",), hours_there=10),
        ),
    ],
)
def test_a_pin_that_cannot_hold_has_its_cause_and_a_mend(book, cause):
    plan = plan_weeks(book)
    assert plan.broken_pins == {0: cause}
    assert all(why_pin_breaks(book, plan, 0))


def test_a_cure_that_there_was_no_time_to_try_says_so():
    book, _, cure = CASES["purchase"]
    plan = plan_weeks(book, parameters=replace(DEFAULT, trial_weeks=0))
    assert plan.why_late[0].cure == replace(cure, tried=False)
    assert "Cure, not yet tried: bring purchase P7 forward" in why_late(book, plan, 0)


def test_a_cures_hours_allow_for_a_position_that_keep_holds_idle():
    """On the one free position 30 pairs take three hours, not the one and a half of two."""
    rows = row("1", {40: 15, 41: 15}, 1, "B"), row("2", {40: 50, 41: 50}, 1, priority=9)
    book = simple(*rows, positions=2)
    factory = book.factory.starting_from({1: Mould("Cedar", 40)}, None)
    book = replace(book, factory=replace(factory, kept=frozenset({1})))
    plan = plan_weeks(book, parameters=replace(DEFAULT, trial_weeks=0))
    assert plan.why_late[0].cure == Cure(1, more_hours=3, tried=False)


# The week is full, and five late orders of an hour each take any more hours before order 1 does.
RIVALS = simple(
    row("1", 10, 1),
    *(row(name, 10, 1, priority=2 + n) for n, name in enumerate("abcde")),
    row("full", 100, 1, priority=99),
)


def test_a_cure_outgrows_the_late_orders_that_take_its_hours_first():
    why_late = plan_weeks(RIVALS).why_late
    assert 6 <= why_late[0].cure.more_hours <= 7 and why_late[0].cure.tried
    assert why_late[5].cure == Cure(1, more_hours=1)


def test_a_cure_that_has_worked_is_not_given_up_for_an_untried_one():
    """The trial that brings order 1 in brings all in, whenever the trials then run out."""
    plans = (plan_weeks(RIVALS, parameters=replace(DEFAULT, trial_weeks=n)) for n in range(30))
    tried = [[it.cure.tried for it in plan.why_late.values()] for plan in plans]
    assert {all(each) for each in tried if each[0]} == {True}
