"""In the tiny factory a week has two hours, and `planned` takes a minute a pair."""

from dataclasses import replace
from datetime import date, datetime
from itertools import islice
from random import Random

import numpy as np
import pytest

from amf_xl.domain.history import Performance
from amf_xl.domain.orders import Batch, Purchase
from amf_xl.domain.settings import Policy
from amf_xl.evaluation import pace
from amf_xl.evaluation.chances import Danger, safe_delay
from tests.results.results import planned, pooled
from tests.tiny import MONDAY, factory, inputs, order

TUESDAY = date(2027, 1, 5)


def machine(usual=1, spread=0.1, **settings):
    return replace(factory(**settings), learned=Performance(1, 0, usual, spread / 3, spread, 9, 9))


def chances(result):
    return [outlook.chance for _, outlook in sorted(result.outlooks.items())]


def paces(made_in, weeks):
    return np.array(list(islice(pace.draw(made_in, 20_000), weeks)))


def test_a_row_of_the_sequenced_week_needs_the_pace_that_its_place_asks():
    made_in, ends = machine(), {0: datetime(2027, 1, 5, 6, 30), 1: datetime(2027, 1, 5, 6, 54)}
    book = inputs(order("A", 1, 90), order("B", 1, 24), made_in=made_in)
    (week,) = paces(made_in, 1)
    wanted = [np.mean(week >= 90 / 120), np.mean(week >= 114 / 120)]
    found = chances(
        replace(planned(book, (1, 0, 90), (1, 1, 24), finishes=ends), is_sequenced=True)
    )
    assert found == pytest.approx(wanted, abs=0.03)


def test_work_that_is_left_over_delays_what_is_less_urgent():
    made_in, lots = machine(usual=0.9), [(1, 0, 120), (2, 1, 90)]
    book = inputs(order("A", 2, 120), order("B", 2, 90), made_in=made_in)
    first, second = paces(made_in, 2)
    wanted = np.mean(first + second >= 1.75)
    assert chances(planned(book, *lots))[1] == pytest.approx(wanted, abs=0.03)


def test_run_first_goes_before_a_row_that_is_due_sooner():
    made_in, (week,) = machine(), paces(machine(), 1)
    book = inputs(order("A", 1, 54), order("rush", 9, 60, run_first=1), made_in=made_in)
    found = planned(book, (1, 0, 54), (1, 1, 60))
    assert chances(found)[0] == pytest.approx(np.mean(week >= 114 / 120), abs=0.03)
    assert found.outlooks[1].safe_day <= TUESDAY


@pytest.mark.parametrize("due", [1, 9])
def test_a_row_goes_before_left_over_work_that_is_overdue_or_can_wait(due):
    made_in, lots = machine(usual=0.9), [(1, 0, 120), (2, 1, 90)]
    book = inputs(order("A", due, 120), order("B", 2, 90), made_in=made_in)
    at_best = np.mean(paces(made_in, 2)[1] >= 0.75)
    behind = np.mean(paces(made_in, 2).sum(axis=0) >= 1.75)
    assert behind + 0.1 < chances(planned(book, *lots))[1] < at_best + 0.02


@pytest.mark.parametrize(
    ("terms", "policy", "may_start"),
    [
        ({}, Policy.FILL_EARLY, True),
        ({}, Policy.JUST_IN_TIME, False),
        ({"plan_week": 2}, Policy.FILL_EARLY, False),
        ({"earliest": 2}, Policy.FILL_EARLY, False),
    ],
)
def test_a_machine_that_is_ahead_goes_on_with_what_it_may(terms, policy, may_start):
    book = inputs(order("A", 1, 30), order("B", 2, 118, **terms), made_in=machine(policy=policy))
    assert (chances(planned(book, (1, 0, 30), (2, 1, 118)))[1] > 0.9) == may_start


def test_nothing_that_is_still_to_make_is_certain():
    assert chances(planned(inputs(order("A", 30, 5)), (1, 0, 5))) == [0.99]


def test_a_due_day_counts_only_the_hours_up_to_it():
    def outlook(**terms):
        book = inputs(order("A", 1, 58, **terms), made_in=machine())
        return planned(book, (1, 0, 58), finishes={0: datetime(2027, 1, 4, 6, 58)}).outlooks[0]

    assert 0.5 < outlook(due_date=MONDAY).chance < 0.7 < 0.97 < outlook().chance
    assert outlook(due_date=MONDAY).safe_day == TUESDAY


@pytest.mark.parametrize(("due", "chance"), [(3, 0.8), (4, 0.9), (5, 0.95)])
def test_one_purchase_in_five_is_late_and_half_of_those_by_a_further_week(due, chance):
    purchases = (Purchase("P1", "U", 2, {40: 5}),)
    bought = inputs(order("A", due, 5), made_in=pooled(machine()), purchases=purchases)
    for book in (bought, inputs(order("A", due, 5, gas_week=2), made_in=machine())):
        outlook = planned(book, (3, 0, 5)).outlooks[0]
        assert outlook.chance == pytest.approx(chance, abs=0.03)
        assert outlook.danger is Danger.LATE_UPPERS
    assert [safe_delay(level) for level in (0.5, 0.85, 0.9, 0.99)] == [0, 1, 2, 5]


def test_the_last_row_on_an_upper_is_short_if_the_rejects_outnumber_the_spares():
    made_in = pooled(machine(reject_rate=0.02, upper_lead_weeks=8))
    book = inputs(
        order("A", 4, 20), order("B", 5, 30), made_in=made_in, upper_stock={"U": {40: 50}}
    )
    first, last = planned(book, (1, 0, 20), (1, 1, 30)).outlooks.values()
    assert (first.chance, last.chance) == (0.99, pytest.approx(0.98**50, abs=0.011))
    assert (last.danger, made_in.calendar.week_of(last.safe_day)) == (Danger.FEW_SPARES, 10)
    assert (
        chances(planned(replace(book, upper_stock={"U": {40: 70}}), (1, 0, 20), (1, 1, 30)))[1]
        == 0.99
    )


def test_idle_hours_do_not_save_a_row_that_the_plan_makes_late():
    assert chances(
        planned(inputs(order("A", 1, 40), made_in=machine()), (1, 0, 30), (2, 0, 10))
    ) == [0]


def test_hours_gained_on_the_plan_may_save_a_late_row():
    made_in = replace(factory(), learned=Performance(0.7, 0, 0.7, 0.03, 0.1, 9, 9))
    book = inputs(order("A", 1, 120), order("B", 1, 12), made_in=made_in)
    wanted = np.mean(paces(made_in, 1) >= 0.7 * 132 / 120)
    assert chances(planned(book, (1, 0, 120), (2, 1, 12)))[1] == pytest.approx(wanted, abs=0.03)


def test_rows_that_are_done_or_cannot_be_completed():
    rows = order("done", 1, 5), order("no mould", 5, {40: 5, 50: 5})
    book = inputs(*rows, produced=(Batch(1, "done", "boot", {40: 5}),))
    done, incomplete = planned(book, (1, 1, 5)).outlooks.values()
    assert (done.chance, incomplete.chance, incomplete.safe_day) == (1, 0, None)


def test_a_row_made_over_two_weeks_can_be_sent_in_two_parts():
    result = planned(inputs(order("A", 9, 50), made_in=machine()), (2, 0, 20), (4, 0, 30))
    assert result.outlooks[0].deliveries == ((20, date(2027, 1, 11)), (30, date(2027, 1, 26)))


@pytest.mark.parametrize("seed", range(25))
def test_a_row_is_sure_enough_exactly_when_its_safe_date_is_on_time(seed):
    random = Random(seed)
    level, closed = random.choice((0.5, 0.8, 0.9, 0.99)), {random.randint(2, 6): 0}
    made_in = machine(random.uniform(0.6, 1.05), random.uniform(0.02, 0.2), service_level=level)
    made_in, rows, lots = replace(made_in, week_hours=closed), [], []
    for week in sorted({*range(1, 6)} - {*closed}) * 3:
        due, pairs = max(1, week + random.randint(-1, 3)), random.randint(5, 40)
        day = random.choice((None, made_in.calendar.first_day(due)))
        lots.append((week, len(rows), pairs))
        rows.append(order(len(rows), due, pairs, due_date=day, gas_week=random.randrange(week)))
    result = planned(inputs(*rows, made_in=made_in), *lots)
    assert result.outlooks == planned(inputs(*rows, made_in=made_in), *lots).outlooks
    for standing in result.standings:
        outlook = result.outlooks[standing.open_row.index]
        assert outlook.safe_day >= standing.finish_day
        assert (outlook.chance >= level) == (outlook.safe_day <= standing.due_day)
