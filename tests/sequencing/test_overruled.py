"""Positions out of service, Keep and Run First. With two positions a lap takes a minute."""

from dataclasses import replace
from random import Random

import pytest

from amf_xl.advice.fill import fill
from amf_xl.domain.demand import open_demand
from amf_xl.domain.factory import Fit
from amf_xl.domain.orders import STOCK, Inputs, OrderRow
from amf_xl.domain.settings import Method
from amf_xl.planning.solve import plan_weeks
from amf_xl.sequencing.parameters import BRIEF
from amf_xl.sequencing.solve import Effort, prove, resume_from, sequence
from amf_xl.sheets.wording.left_out import why_left_out
from tests.sequencing.days import MON, TUE, away, ends, lot, out, week
from tests.sequencing.shops import ARTICLES, a, minutes
from tests.sequencing.test_resume import pairs_of

READY = {"mounted": {1: a(40), 2: a(41)}, "midsole_in_machine": "Black"}
LPT = replace(BRIEF, lpt_tries=3)


@pytest.fixture(params=["proof", "search"])
def solve(request):
    return prove if request.param == "proof" else lambda *book: sequence(*book).sequence


def keeping(factory, *positions):
    return replace(factory, kept=frozenset(positions))


def test_a_lap_is_as_long_with_a_position_out_and_the_bound_knows_it():
    factory, lots = week(out(2, 0)), [lot("1", 30), lot("2", 30, size=41)]
    found = sequence(factory, lots)
    assert max(ends(factory, lots, found.sequence).values()) == 30 + 10 + 30
    assert 60 * found.bound.hours > 59


def test_a_mould_that_is_needed_comes_off_a_position_that_is_out(solve):
    factory, lots = week(out(1, 0), **READY), [lot("1", 30)]
    found = solve(factory, lots)
    assert (ends(factory, lots, found), found.last_line_up) == ({"1": 2 + 16 + 30}, {2: a(40)})


def test_a_position_works_before_and_after_a_short_outage(solve):
    factory, lots = week(out(2, 20, 30), **READY), [lot("1", 60), lot("2", 50, size=41)]
    assert ends(factory, lots, solve(factory, lots)) == {"1": 60, "2": 60}


def test_a_position_works_until_it_goes_out_for_good(solve):
    factory = week(out(2, 30), **READY)
    lots = [lot("1", 40), lot("2", 30, size=41), lot("3", 20, size=42)]
    assert ends(factory, lots, solve(factory, lots)) == {"1": 40, "2": 30, "3": 70}


def test_with_every_position_out_the_work_waits():
    factory, lots = week(out(1, 0, 60), out(2, 0, 60), **READY), [lot("1", 30)]
    found = sequence(factory, lots)
    assert ends(factory, lots, found.sequence) == {"1": 90}
    assert (found.bound.hours, found.bound.wait) == (pytest.approx(1.5), ((), 30))


def test_no_run_spans_an_outage_that_falls_within_a_stop():
    factory = week(out(1, 22, 25), **READY)
    lots = [lot("1", 40), lot("2", 20, size=41), lot("3", 20, size=42)]
    laps = [(it.first_lap, it.last_lap) for it in prove(factory, lots).runs if it.position == 1]
    assert laps == [(1, 20), (21, 40)]


def test_one_copy_of_two_that_never_returns_is_used_until_it_leaves(solve):
    factory = week(away(a(40), 20, None), copies={a(40): 2}, mounted={1: a(40), 2: a(40)})
    lots = [lot("1", 100)]
    assert ends(factory, lots, solve(factory, lots)) == {"1": 80}


def test_a_cracked_mould_with_no_return_stays_away_and_its_pairs_are_listed():
    factory = week(away(a(42), 10, None), **READY)
    book = Inputs(factory, (OrderRow("1", "black", {41: 20, 42: 20}, 1),))
    (part,) = open_demand(book).left_out
    assert (part.size, part.pairs, part.lacking) == (42, 20, ())
    assert why_left_out(part).startswith("Away until further notice: A 42.")
    assert [(it.week, it.size, it.pairs) for it in plan_weeks(book).lots] == [(1, 41, 20)]


def test_a_substitute_makes_all_that_a_mould_with_no_return_would_have(solve):
    factory = week(away(a(40), 10, None), fits=(Fit("A", "B"),), **READY)
    assert {run.mould.family for run in solve(factory, [lot("1", 90)]).runs} == {"B"}


def test_a_kept_mould_stays_though_its_position_stands_idle(solve):
    factory, lots = keeping(week(**READY), 2), [lot("1", 30), lot("2", 30, size=42)]
    found = solve(factory, lots)
    assert (minutes(found), found.last_line_up) == (30 + 10 + 30, {1: a(42), 2: a(41)})


def test_a_keep_holds_though_the_other_position_is_out_at_the_weeks_end(solve):
    factory, lots = (
        keeping(week(out(1, 280, 330), **READY), 2),
        [lot("1", 30), lot("2", 30, size=42)],
    )
    assert solve(factory, lots).last_line_up[2] == a(41)


def test_keep_holds_for_the_first_week_alone():
    factory, lots = keeping(week(**READY), 2), [lot("1", 30), lot("2", 30, size=42)]
    assert minutes(prove(factory, lots, week=2)) == 10 + 30


def test_where_every_position_is_kept_the_one_with_no_work_gives_way(solve):
    factory, lots = keeping(week(**READY), 1, 2), [lot("1", 30, size=41), lot("2", 30, size=42)]
    assert solve(factory, lots).last_line_up == {1: a(42), 2: a(41)}


@pytest.mark.parametrize("method", Method)
def test_run_first_is_worth_any_switch_and_goes_in_its_order(method):
    factory = week(method=method, **READY)
    lots = [lot("other", 40), lot("second", 10, run_first=2)]
    lots.append(lot("first", 50, ref="white", run_first=1))
    found = ends(factory, lots, sequence(factory, lots).sequence)
    assert found == {"first": 12 + 50, "second": 62 + 12 + 10, "other": 84 + 40}


def test_a_quick_proof_makes_the_other_colour_while_the_loaded_one_lacks_its_mould():
    """White ends at minute 112 after a switch, and black at 134 after another."""
    factory = week(away(a(40), 0, 100), mounted={1: a(40), 2: a(41)}, midsole_in_machine="Black")
    lots = [lot("black", 10), lot("white", 100, ref="white", size=41)]
    assert ends(factory, lots, prove(factory, lots, Effort.QUICK)) == {"white": 112, "black": 134}


def test_another_colour_runs_while_run_first_waits_for_its_mould(solve):
    factory = week(away(a(42), 0, 120), **READY)
    lots = [lot("first", 30, ref="white", size=42, run_first=1), lot("other", 60)]
    found = ends(factory, lots, solve(factory, lots))
    assert found["other"] < 120 and found["first"] <= 120 + 30 + 12


def test_run_first_takes_every_copy_and_goes_before_a_due_day(solve):
    factory = week(copies={a(40): 2}, **READY)
    lots = [lot("first", 80, run_first=1), lot("dated", 50, MON, size=41)]
    assert ends(factory, lots, solve(factory, lots))["first"] == 10 + 40


def test_run_first_on_a_later_call_off_takes_the_earlier_one_along():
    factory = week(**READY)
    lots = [lot("1", 20), lot("1", 20, due=2, run_first=1), lot("2", 10, TUE)]
    assert ends(factory, lots, prove(factory, lots)) == {"1": 40, "2": 50}


def overruled_book(seed):
    """A small factory with some of everything that a planner can say, and its lots."""
    random = Random(seed)
    positions, sizes = random.choice((2, 3, 4)), range(40, 45)
    copies = {a(size): random.choice((1, 1, 2)) for size in sizes}
    shelf = [mould for mould, count in copies.items() for _ in range(count)]
    mounted = dict(enumerate(random.sample(shelf, random.randint(0, positions)), 1))
    downtime = []
    for number in range(random.randrange(4)):
        starts = random.choice((0, random.randrange(150)))
        back = random.choice((starts + random.randint(3, 130), 300, None))
        if random.random() < 0.7:
            position = random.randint(1, positions)
            downtime.append(out(position, starts, back or (200 if position == 1 else None)))
        else:
            downtime.append(away(a(40 + number), starts, back))
    fits = (Fit("A", "B"),) * random.randrange(2)
    terms = {"midsole_in_machine": random.choice((None, "Black")), "efficiency": 0.87}
    factory = week(
        *downtime, positions=positions, copies=copies, mounted=mounted, fits=fits, **terms
    )
    lots = []
    for order in "1234"[: random.randint(1, 4)]:
        ref, day = random.choice([*ARTICLES]), random.choice((None, None, TUE))
        said = {"due": random.choice((1, 1, 2)), "run_first": random.choice((None,) * 5 + (1, 2))}
        for size in random.sample(sizes, random.randint(1, 3)):
            lots.append(lot(order, random.randint(1, 25), day, ref, size, **said))
    kept = (position for position in mounted if random.random() < 0.4)
    return keeping(factory, *kept), [it for it in lots if factory.moulds_for(it.ref, it.size)]


def check_keep(factory, found):
    """Keep may give way only on a position that is out, or on one of all that last."""
    outs = {row.position for row in factory.downtime if row.position}
    moved = {it.position for it in found.changes if factory.mounted.get(it.position) != it.mould}
    lasting = set(range(1, factory.machine.positions + 1)) - outs
    assert len(moved & factory.kept - outs) <= (lasting <= factory.kept)


@pytest.mark.parametrize("seed", range(25))
def test_every_way_to_a_sequence_keeps_the_rules_and_loses_no_pair(seed):
    factory, lots = overruled_book(seed)
    if not lots:
        return
    result = sequence(factory, lots, parameters=replace(BRIEF, starts=2))
    plain = [replace(it, run_first=None) for it in lots]
    heuristic = sequence(factory.with_settings(method=Method.LPT), plain, parameters=LPT).sequence
    for found in (result.sequence, heuristic):
        assert max(ends(factory, lots, found).values()) >= 60 * result.bound.hours - 1e-6
        check_keep(factory, found)

    filled = fill(factory, heuristic, {"black": dict.fromkeys(range(40, 45), 99)})
    stock = [lot(STOCK, run.pairs, size=run.size) for run in filled.runs if run.order == STOCK]
    assert ends(factory, lots + stock, filled).items() >= ends(factory, lots, heuristic).items()

    old = prove(replace(factory, downtime=(), kept=frozenset()), plain, Effort.QUICK)
    resumed, left = resume_from(factory, old.runs, old.changes, lots)
    new = resumed.sequence
    assert pairs_of(new.runs) + pairs_of(left) == pairs_of(lots)
    assert not new.runs or max(ends(factory, new.runs, new).values()) <= 300 + 1e-6
    check_keep(factory, new)
