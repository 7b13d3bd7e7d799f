from dataclasses import replace
from itertools import islice, pairwise
from random import Random

import numpy as np
import pytest

from amf_xl.domain.history import Performance, Worked, weekly
from amf_xl.domain.orders import Batch
from amf_xl.evaluation.pace import draw, expected, learn, with_rejects
from tests.tiny import factory


def weeks(*paces):
    """Weeks of 80 hours. A negative pace is one that was at least kept, and not measured."""
    return [Worked(n, 80, 80 * abs(pace), measured=pace >= 0) for n, pace in enumerate(paces, 1)]


def learned(*paces):
    return learn(weeks(*paces), len(paces) + 1, 80)


def figures(*paces):
    """The efficiency after each week."""
    return [learned(*paces[:count]).efficiency for count in range(1, len(paces) + 1)]


def test_with_no_closed_week_plans_take_the_rated_pace_and_chances_doubt_it():
    assert learn([], 1, 80) == learn(weeks(0.6), 1, 80) == Performance()
    assert Performance().usual < 0.9 < Performance().efficiency == 1


@pytest.mark.parametrize("pace", [0.5, 0.7, 0.85, 1, 1.1])
def test_a_steady_pace_is_learned_from_few_weeks(pace):
    assert figures(*[pace] * 8)[1:] == pytest.approx([pace] * 7, abs=0.021)
    assert learned(*[pace] * 8).efficiency == pytest.approx(pace, abs=0.011)


def test_the_spread_is_learned_and_the_doubt_shrinks():
    steady, wild = learned(*[0.84, 0.86] * 6), learned(*[0.7, 1] * 6)
    assert steady.spread < 0.03 and 0.12 < wild.spread < 0.18
    assert steady.doubt < learned(0.84, 0.86).doubt < Performance().doubt


@pytest.mark.parametrize("freak", [0, 0.3, 1.4, 9])
def test_one_freak_week_moves_nothing(freak):
    before, *after = figures(0.9, 0.88, 0.91, 0.9, freak, 0.9)[3:]
    assert after == [before, before] == pytest.approx([0.9, 0.9], abs=0.011)


@pytest.mark.parametrize(("before", "after"), [(0.9, 0.7), (0.7, 0.9)])
def test_a_machine_that_changes_is_followed_within_three_weeks(before, after):
    assert learned(*[before] * 20, *[after] * 3).efficiency == pytest.approx(after, abs=0.02)


@pytest.mark.parametrize("freak", [0.1, 0.25, 0.33, 0.4])
def test_a_freak_first_week_is_only_half_believed(freak):
    first, second = figures(freak, 0.9)
    assert first >= freak + 0.1 and first == pytest.approx(learned(freak).usual, abs=0.07)
    assert second > 0.75


def test_a_machine_that_wears_is_followed():
    paces = [0.95 - 0.01 * week for week in range(20)]
    assert learned(*paces).efficiency == pytest.approx(paces[-1], abs=0.035)


def test_the_figure_does_not_twitch():
    random = Random(1)
    found = figures(*(random.gauss(0.8, 0.08) for _ in range(30)))[5:]
    assert sum(a != b for a, b in pairwise(found)) <= len(found) / 3
    assert found == pytest.approx([0.8] * len(found), abs=0.08)


def test_a_short_week_is_no_slow_week_and_a_few_hours_say_little():
    history = weeks(0.9, 0.8, 0.9, 0.8)
    usual = learn(history, 9, 80).efficiency
    for week in (Worked(5, 16, 16 * 0.85), Worked(5, 2, 2 * 0.65)):
        assert learn([*history, week], 9, 80).efficiency == usual


def test_a_week_that_was_not_measured_only_bounds_the_pace():
    assert figures(-0.3, -0.97, -0.5) == [1, 1, 1]
    assert figures(0.8, 0.8, -0.4, -0.4)[1:] == [learned(0.8, 0.8).efficiency] * 3
    *_, last = rising = figures(0.7, 0.7, -0.7, -0.72, -0.75, -0.8, -0.85)[1:]
    assert rising == sorted(rising) and 0.85 <= last <= 0.9


def test_the_bookings_of_a_week_are_one_week():
    apart = [Worked(1, 20, 10, pairs=5), Worked(1, 60, 54, pairs=7, rejected=1)]
    assert weekly(apart) == [Worked(1, 80, 64, pairs=12, rejected=1)]
    assert learn(apart, 2, 80).weeks == 1


@pytest.mark.parametrize(("rated", "pace"), [(10, 0.8), (40, 0.9)])
def test_a_booking_that_was_not_measured_cannot_slow_its_week(rated, pace):
    (week,) = weekly([Worked(1, 40, 32), Worked(1, 40, rated, measured=False)])
    assert (week.pace, week.measured) == (pytest.approx(pace), True)


def reject_rate(*of_a_thousand):
    history = [
        Worked(n, 80, 72, pairs=1000 - it, rejected=it) for n, it in enumerate(of_a_thousand)
    ]
    return learn(history, 99, 80).reject_rate


def test_the_reject_rate_is_of_the_pairs_injected_and_outlasts_a_freak():
    assert (reject_rate(20), reject_rate(*[20] * 8), learned(0.9).reject_rate) == (0.02, 0.02, 0)
    assert reject_rate(20, 300) == round((0.04 + 0.7 * 0.02) / 1.7, 3)
    assert reject_rate(300, 20) == round((0.02 + 0.7 * 0.04) / 1.7, 3)
    assert reject_rate(*[20] * 20, 500) == 0.026


@pytest.mark.parametrize(("before", "after"), [(10, 100), (0, 50), (80, 10)])
def test_a_reject_rate_that_changes_is_followed(before, after):
    expected = (after + 0.7**4 * (before - after)) / 1000
    assert reject_rate(*[before] * 30, *[after] * 4) == pytest.approx(expected, abs=0.0006)


def test_rejects_that_are_found_after_the_booking_count_once():
    history = [Worked(week, 80, 72, pairs=900, rejected=5) for week in (1, 2)]
    listed = [Batch(week, "1", "boot", {40: n}) for week, n in ((1, 5), (2, 5), (2, 30))]
    assert [week.rejected for week in with_rejects(history, listed)] == [5, 35]


def test_a_typed_efficiency_cannot_make_dates_surer_than_history():
    slow = learned(0.7, 0.7, 0.7)
    typed = (replace(factory(efficiency=it), learned=slow) for it in (0.6, 1))
    assert [expected(it)[0] for it in typed] == [0.6, slow.usual]
    assert expected(factory(efficiency=0.95))[0] == 0.95


def test_futures_repeat_with_the_seed_and_have_the_pace_in_runs():
    made_in = replace(factory(), learned=learned(*[0.7, 0.8] * 5))
    first, again, other = (
        np.array(list(islice(draw(made_in.with_settings(seed=seed), 2000), 6)))
        for seed in (1, 1, 2)
    )
    assert (first == again).all() and (first != other).any()
    assert np.median(first) == pytest.approx(0.75, abs=0.02)
    assert np.corrcoef(first[4], first[5])[0, 1] > 0.2
