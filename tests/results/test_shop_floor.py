from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time
from itertools import groupby, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from amf_xl.domain.calendar import Downtime, Period, Shift
from amf_xl.domain.orders import Batch
from amf_xl.sheets.results.pages import pages_of
from amf_xl.sheets.results.printing import full_pages, page_breaks, pages_tall
from tests.results.results import beside, columns, page, pooled, sequenced
from tests.tiny import OAK_40, OAK_41, factory


def swap():
    """41 gives way to 42 after the first cart: a stop of 10 minutes."""
    mounted = factory(mounted={1: OAK_40, 2: OAK_41})
    runs = (1, 1, 14, "A", 40), (1, 15, 20, "B", 40), (2, 1, 10, "A", 41), (2, 11, 14, "B", 42)
    return sequenced(*runs, made_in=pooled(mounted))


def work(laps, *names):
    """The rows of Laps that are not boxes."""
    rows = columns(laps, "Starts", *names)
    return [row[1:] for row in rows if row[0] != "Short / Rej."]


def test_laps_names_the_work_in_each_cell_and_the_sole_where_it_changes():
    assert work(page(swap(), "Laps"), "Cart", "Laps", "P1", "P2")[:4] == [
        ("Start", None, "Keep\nOak 40", "Keep\nOak 41"),
        (1, 10, "boot\n40\nA\nBlack / Black", "boot\n41\nA\nBlack / Black"),
        ("Stop\n10 min", None, None, "Mount\nOak 42"),
        (2, 4, "boot\n40\nA", "boot\n42\nB"),
    ]


def test_each_cart_has_one_tick_and_each_position_at_work_a_box():
    rows = columns(page(swap(), "Laps"), "Starts", "Laps", "P1", "P2")
    assert [row[1:] for row in rows if row[0] == "Short / Rej."] == [
        ("☐", "/", "/"),
        ("↓", "/", "/"),
        ("☐", "/", None),
    ]


def test_every_page_of_the_floor_says_its_week_revision_and_start():
    made_in = factory(now=datetime(2027, 1, 5, 6, 30))
    week = replace(sequenced((1, 1, 20, "A", 40), made_in=made_in), revision=3)
    _, *floor = pages_of(week)
    assert len(floor) == 6
    for shown in floor:
        assert shown.title_rows == "$1:$5"
        assert shown.rows[0][0].startswith("Week 1: ")
        assert shown.rows[0][0].endswith("Revision 3, from Tuesday 5 January 06:30")


def test_a_position_that_is_out_shows_for_the_laps_that_it_misses():
    out = Downtime(Period(datetime(2027, 1, 4, 6, 3), datetime(2027, 1, 4, 6, 7)), position=2)
    week = sequenced((1, 1, 10, "A", 40), made_in=replace(factory(), downtime=(out,)))
    assert work(page(week, "Laps"), "Laps", "P2")[1:] == [
        (3, None),
        (4, "Out of service"),
        (3, None),
    ]


def test_a_machine_that_is_ahead_keeps_its_campaign_and_the_moulds_that_have_work():
    next_up = Batch(2, "W", "nurse", {40: 9}), Batch(2, "C", "boot", {41: 30, 42: 5})
    laps = page(replace(swap(), next_up=next_up), "Laps")
    assert work(laps, "Cart", "P1", "P2")[-2:] == [
        ("If ahead", "Mount\nOak 41", "Keep\nOak 42"),
        ("Go on with", *(f"boot\n{it} pairs\nBlack / Black" for it in ("41\nC\n30", "42\nC\n5"))),
    ]
    white = columns(page(replace(swap(), next_up=next_up[:1]), "Laps"), "Starts", "P1", "P2")
    assert white[-3] == ("Switch to\nWhite", "Keep\nOak 40", None)


def test_spares_go_with_the_first_cart_as_far_as_the_stock_has_them():
    """At 2 %, 14 and 20 pairs take 2 spares, and 4 pairs take 1."""
    week = swap()
    made_in = week.inputs.factory.with_settings(reject_rate=0.02)
    book = replace(week.inputs, factory=made_in, upper_stock={"U": {40: 99, 41: 11, 42: 5}})
    load = page(replace(week, inputs=book), "To Load")
    rows = columns(load, "Positions", "Cart", "Order", 40, 41, 42)
    assert [row[1:] for row in rows if row[0] == "Spares"] == [
        (1, "A", 2, 1, None),
        (2, "B", None, None, 1),
    ]
    assert "The stock lacks 1 spare." in load.rows[2][0]


def test_a_row_of_laps_ends_with_its_shift():
    shifts = Shift(0, time(6), time(6, 14)), Shift(0, time(22), time(2))
    laps = page(sequenced((1, 1, 20, "A", 40), made_in=replace(factory(), shifts=shifts)), "Laps")
    assert work(laps, "Cart", "Laps", "Starts")[2:] == [
        (2, 4, datetime(2027, 1, 4, 6, 10)),
        (2, 6, datetime(2027, 1, 4, 22)),
    ]


def test_each_page_of_laps_begins_with_work_and_says_its_soles_again():
    laps = page(sequenced((1, 1, 200, "A", 40)), "Laps")
    assert len(laps.breaks) > 1 and laps.pages_tall == 0
    assert {laps.rows[row - 1][3] for row in laps.breaks} == {"boot\n40\nA\nBlack / Black"}


def test_what_to_go_on_with_is_on_the_page_of_its_condition_and_moulds():
    openers = set()
    for laps in range(10, 200, 10):
        week = replace(sequenced((1, 1, laps, "A", 40)), next_up=(Batch(2, "C", "boot", {41: 9}),))
        shown = page(week, "Laps")
        openers |= {shown.rows[row - 1][0] for row in shown.breaks}
    assert {it for it in openers if isinstance(it, str)} == {"If ahead"}


def test_a_page_takes_all_that_fits_under_its_taller_first_row():
    assert full_pages([10] * 30, 100, dict.fromkeys(range(0, 30, 2), 25)) == [10, 18, 26]


def test_to_load_prints_a_day_to_a_page_and_a_night_shift_with_the_day_it_began():
    nights = tuple(Shift(day, time(22), time(2)) for day in range(3))
    week = sequenced((1, 1, 720, "A", 40), made_in=replace(factory(), shifts=nights))
    load = page(week, "To Load")
    starts = [load.rows[row - 1][1] for row in load.breaks]
    assert starts == [datetime(2027, 1, 5, 22), datetime(2027, 1, 6, 22)]


def test_the_warehouse_loads_cart_by_cart():
    names = "Cart", "Starts", "Order", "Upper", "Positions", "Pairs", 40, 41, 42
    assert columns(page(swap(), "To Load"), *names) == [
        (1, datetime(2027, 1, 4, 6), "A", "U", "P1-2", 20, 10, 10, None),
        (2, datetime(2027, 1, 4, 6, 20), "A", "U", "P1", 4, 4, None, None),
        (2, datetime(2027, 1, 4, 6, 20), "B", "U", "P1-2", 10, 6, None, 4),
    ]


def test_the_fitter_gets_only_the_moulds_that_change():
    mount = page(swap(), "To Mount")
    names = "Day", "Shift", "Before Cart", "Position", "Goes On", "Comes Off", "Warm", "Fitted"
    assert columns(mount, *names) == [
        (date(2027, 1, 4), "06:00–07:00", 2, 2, "Oak 42", "Oak 41", "☐", "☐")
    ]
    assert "1 mould to mount" in mount.rows[0][0]


def test_a_mould_that_moves_over_needs_no_warming():
    runs = (1, 1, 10, "A", 40), (1, 11, 12, "A", 42), (2, 1, 10, "A", 41), (2, 11, 12, "A", 40)
    rows = columns(page(sequenced(*runs), "To Mount"), "Position", "Goes On", "Warm")
    assert rows[2:] == [(1, "Oak 42", "☐"), (2, "Oak 40", "from P1")]


def test_the_picture_puts_each_order_and_mould_at_its_time():
    """Of 30 minutes: a cart, the stop, 4 laps and 6 laps."""
    picture = page(swap(), "Week by Position")
    _, *rows = beside(picture, 100)
    labels = [{at: text for at, text in enumerate(row) if text} for row in rows]
    assert labels == [
        {0: "A", 67: "A", 80: "B"},
        {0: "Oak 40"},
        {0: "A", 67: "B"},
        {0: "Oak 41", 33: "Oak 42"},
    ]
    keys = picture.rows[7][-100:]
    assert [(key, len(list(run))) for key, run in groupby(keys)] == [
        (1, 33),
        (-1, 34),
        (2, 13),
        (None, 20),
    ]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(1, 2), st.integers(1, 45), st.integers(0, 5)), min_size=1))
def test_laps_and_the_loading_list_hold_every_pair_in_its_cart(pieces):
    runs, last = [], Counter()
    for position, length, wait in pieces:
        first = last[position] + wait + 1
        last[position] = first + length - 1
        runs.append((position, first, last[position], f"O{length % 3}", 39 + position))
    week = sequenced(*runs, made_in=factory(mounted={1: OAK_40, 2: OAK_41}))
    made = Counter(
        ((lap + 9) // 10, name, size) for _, a, b, name, size in runs for lap in range(a, b + 1)
    )
    on_laps, to_load = Counter(), Counter()
    for cart, laps, *cells in work(page(week, "Laps"), "Cart", "Laps", "P1", "P2")[1:]:
        for size, name in (cell.split("\n")[1:3] for cell in cells if cell):
            on_laps[cart, name, int(size)] += laps
    sizes = sorted({run[-1] for run in runs})
    for cart, name, *pairs in columns(page(week, "To Load"), "Cart", "Order", *sizes):
        to_load.update({(cart, name, s): n for s, n in zip(sizes, pairs, strict=True) if n})
    assert on_laps == to_load == made


def test_a_short_last_day_joins_the_page_before_or_takes_rows_from_it():
    assert page_breaks([10] * 15, 100, {7: -1, 14: -1}) == [7]
    assert page_breaks([10] * 10, 100, {5: 2, 9: -1}) == [5]
    assert [pages_tall(height, 100) for height in (5, 120, 130)] == [1, 1, 2]


@given(st.lists(st.integers(1, 30), min_size=1, max_size=60), st.integers(1, 3))
def test_pages_break_only_where_they_may_and_none_overflows(heights, every):
    costs = dict.fromkeys(range(0, len(heights), every), 1)
    breaks = page_breaks(heights, 100, costs)
    assert set(breaks) <= set(costs)
    assert all(0 < sum(heights[a:b]) <= 100 for a, b in pairwise([0, *breaks, len(heights)]))
