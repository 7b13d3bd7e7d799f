"""What Run First and Keep cost. A lap takes a minute, and a day sixty."""

from dataclasses import replace

import pytest

from amf_xl.advice.hindrances import Hindrance
from amf_xl.advice.overrule import Overruling, overruled
from amf_xl.domain.demand import picked_lots
from amf_xl.domain.orders import Batch, Inputs, OrderRow
from amf_xl.evaluation.floor import floor_of
from amf_xl.sequencing.solve import prove
from amf_xl.sheets.wording.overrule import what_it_costs, why_unheeded
from tests.sequencing.days import MON, at, away, lot, out, week
from tests.sequencing.shops import a

READY = {"mounted": {1: a(40), 2: a(41)}, "midsole_in_machine": "Black"}


def row(order, pairs, ref="black", size=40, due=1, **terms):
    return OrderRow(order, ref, {size: pairs}, due, **terms)


def told(found):
    assert all(all(why_unheeded(it)) for it in found.unheeded)
    return [(it.why, it.position or it.order) for it in found.unheeded]


def test_run_first_says_its_hours_and_the_order_that_it_makes_late():
    rows = row("dated", 50, due_date=MON), row("rush", 30, "white", due=3, run_first=1)
    lots = [lot("dated", 50, MON), lot("rush", 30, ref="white", due=3, run_first=1)]
    factory = week(**READY)
    found = overruled(Inputs(factory, rows), prove(factory, lots), picked=False)
    assert (found.first, 60 * found.hours) == ((("rush", at(12 + 30)),), pytest.approx(12))
    assert found.delays == (("dated", at(42 + 12 + 50), at(50)),)
    assert what_it_costs(found)[1:3] == ["That costs about 0.2 h.", "Late because of it: dated."]


def test_an_order_that_run_first_crowds_out_of_its_week_is_late_for_it():
    rows = row("due", 280), row("rush", 50, due=3, run_first=1), row("too large", 400)
    lots = [lot("due", 250), lot("rush", 50, due=3, run_first=1)]
    factory = week(**READY)
    found = overruled(Inputs(factory, rows), prove(factory, lots), picked=False)
    assert (found.late, found.delays) == (("due",), ())


def test_an_order_that_is_late_in_any_case_hides_no_other():
    rows = row("no mould", 10, size=41), row("due", 280), row("rush", 50, due=3, run_first=1)
    factory = week(away(a(41), 0, 400), **READY)
    sequence = prove(factory, [lot("due", 250), lot("rush", 50, due=3, run_first=1)])
    assert overruled(Inputs(factory, rows), sequence, picked=False).late == ("due",)


def test_an_order_that_run_first_puts_off_to_a_later_week_is_named():
    rows = row("next", 280, due=2), row("rush", 50, due=3, run_first=1), row("later", 9, due=4)
    factory, lots = week(**READY), [lot("next", 250, due=2), lot("rush", 50, due=3, run_first=1)]
    before = floor_of(factory, prove(factory, [lot("next", 280)]), from_plan=True)
    found = overruled(Inputs(factory, rows), prove(factory, lots), picked=False, replaced=before)
    assert what_it_costs(found)[2:] == ["Put off to a later week for it: next."]


@pytest.mark.parametrize(("rushed", "put_off"), [(50, ("next",)), (10, ())])
def test_work_that_took_an_orders_place_hides_no_blame_and_brings_none(rushed, put_off):
    """The week holds 300 pairs: 280 have room beside a rush of 10, and gave way to the new row."""
    rush = {"due": 3, "run_first": 1}
    rows = row("next", 280, due=2), row("rush", rushed, **rush), row("new", 200, due=2)
    factory, lots = week(**READY), [lot("new", 200, due=2), lot("rush", rushed, **rush)]
    before = floor_of(factory, prove(factory, [lot("next", 280)]), from_plan=True)
    found = overruled(Inputs(factory, rows), prove(factory, lots), picked=False, replaced=before)
    assert found.put_off == put_off


def test_run_first_gives_no_end_for_an_order_that_goes_on_and_is_told_once_it_is_made():
    rows = row("large", 400, run_first=1), row("made", 5, run_first=2)
    factory, made = week(**READY), (Batch(0, "made", "black", {40: 5}),)
    sequence = prove(factory, [lot("large", 300, run_first=1)])
    found = overruled(Inputs(factory, rows, produced=made), sequence, picked=False)
    assert told(found) == [(Hindrance.NO_ROOM, "large"), (Hindrance.DONE, "made")]
    assert "this week's part of large" in what_it_costs(found)[0]


def test_keep_says_its_hours_and_that_its_position_is_idle():
    factory = replace(week(**READY), kept=frozenset({2}))
    inputs = Inputs(factory, picked=(row("1", 30), row("2", 30, size=42)))
    found = overruled(inputs, prove(factory, picked_lots(inputs)[0]), picked=True)
    assert (found.kept, 60 * found.hours) == ((2,), pytest.approx(30))
    assert told(found) == [(Hindrance.KEPT_IDLE, 2)]


def test_days_are_set_beside_the_last_sequence_and_an_order_that_came_in_is_not_later():
    """One mould makes 60 pairs a day."""
    factory, rush = week(**READY), {"due": 3, "run_first": 1}
    rows = row("old", 50), row("rush", 60, **rush), row("came", 60, due=2)
    before = floor_of(factory, prove(factory, [lot("old", 50)]), from_plan=True)
    lots = [lot("rush", 60, **rush), lot("old", 50), lot("came", 60, due=2)]
    found = overruled(Inputs(factory, rows), prove(factory, lots), picked=False, replaced=before)
    assert found.delays == (("old", at(110), at(50)),)
    assert what_it_costs(found)[-1].startswith("Ending later than in the last sequence: old (")


def test_a_sequence_that_stays_blames_no_keep_and_clears_none():
    """The search with no Keep would make order 1 first, in the same hours."""
    factory = replace(week(**READY), kept=frozenset({1}))
    rows = row("1", 100, due=2), row("2", 100, due=3)
    sequence = prove(factory, [lot("1", 100), lot("2", 100, run_first=1)])
    same = floor_of(factory, sequence, from_plan=True)
    found = overruled(Inputs(factory, rows), sequence, picked=False, replaced=same)
    assert what_it_costs(found)[1:] == ["That costs no hours."]


@pytest.mark.parametrize(("pairs", "late"), [(400, ("due",)), (300, ())])
def test_a_rush_that_is_due_is_blamed_if_it_is_late_in_any_case(pairs, late):
    factory, rows = week(**READY), (row("due", 50), row("rush", pairs, run_first=1))
    sequence = prove(factory, [lot("rush", 300, run_first=1)])
    assert overruled(Inputs(factory, rows), sequence, picked=False).late == late


@pytest.mark.parametrize(("copies", "why"), [(1, [(Hindrance.KEPT_AWAY, 1)]), (2, [])])
def test_a_kept_mould_waits_only_if_no_copy_is_left_for_it(copies, why):
    factory = week(away(a(40), 0, 30), **READY)
    factory = replace(factory, kept=frozenset({1}), copies={**factory.copies, a(40): copies})
    inputs = Inputs(factory, picked=(row("1", 30),))
    assert told(overruled(inputs, prove(factory, picked_lots(inputs)[0]), picked=True)) == why


def test_with_neither_there_is_nothing_to_say():
    found = overruled(Inputs(week(), (row("1", 5),)), prove(week(), [lot("1", 5)]), picked=False)
    assert (found, what_it_costs(found)) == (Overruling(), [])


@pytest.mark.parametrize(
    ("terms", "downtime", "made", "why"),
    [
        ({"gas_week": 2}, (), 0, Hindrance.NO_UPPERS),
        ({"plan_week": 2}, (), 0, Hindrance.PINNED),
        ({"due": None}, (), 0, Hindrance.NO_DUE_WEEK),
        ({}, (away(a(41), 0, None),), 0, Hindrance.LEFT_OUT),
        ({}, (away(a(41), 0, 30),), 20, Hindrance.WAITS_FOR_MOULD),
        ({}, (away(a(41), 0, 400),), 0, Hindrance.WAITS_FOR_MOULD),
        ({}, (), 15, Hindrance.NO_ROOM),
        ({"run_first": 2}, (), 20, Hindrance.SAME_NUMBER),
    ],
)
def test_a_run_first_that_cannot_be_obeyed_is_told_by_its_row(terms, downtime, made, why):
    factory = week(*downtime, **READY)
    rows = row("1", 10, run_first=2), row("2", 20, size=41, **{"run_first": 1} | terms)
    lots = [lot("1", 10), lot("2", made, size=41)]
    found = overruled(Inputs(factory, rows), prove(factory, lots), picked=False)
    assert (told(found), found.unheeded[0].row) == ([(why, "2")], 1)


@pytest.mark.parametrize(
    ("kept", "downtime", "sizes", "why"),
    [
        ({2}, (out(2, 0),), (40, 41), Hindrance.POSITION_OUT),
        ({1, 2}, (), (40, 42), Hindrance.ALL_KEPT),
        ({2}, (away(a(41), 0, 30),), (40,), Hindrance.KEPT_AWAY),
        ({2}, (out(2, 0, 30),), (40, 41), Hindrance.KEPT_STRANDED),
        ({2}, (), (40, 42), Hindrance.HOLDS_UP),
    ],
)
def test_a_keep_that_cannot_be_obeyed_is_told_by_its_position(kept, downtime, sizes, why):
    factory = replace(week(*downtime, **READY), kept=frozenset(kept))
    inputs = Inputs(
        factory, picked=(OrderRow("1", "black", dict.fromkeys(sizes, 30), run_first=1),)
    )
    found = overruled(inputs, prove(factory, picked_lots(inputs)[0]), picked=True)
    assert told(found) == [(why, 2)]
