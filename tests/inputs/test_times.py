"""The sheets that say when the machine works."""

from datetime import date, datetime, time, timedelta

import pytest

from amf_xl.domain.calendar import FURTHER_NOTICE, Downtime, Period, Shift
from amf_xl.domain.machine import Mould
from amf_xl.sheets.clean import grids_of
from amf_xl.sheets.grid import ErrorCell, Grid
from amf_xl.sheets.inputs.reading.read import now_warnings, read_inputs
from amf_xl.sheets.inputs.reading.settings import language_of
from amf_xl.sheets.problems import Kind, Level
from tests.inputs.books import Sheet, clean

FAULT, WARNING = Level.FAULT, Level.WARNING
HEADERS = {
    "Shifts": ["Day", "From", "To"],
    "Downtime": ["From", "To", "Family", "Size", "Copies", "Why", "Position"],
    "Overtime": ["From", "To"],
    "Calendar": ["Week", "Hours"],
}


def march(day, hour=0, minute=0):
    """The first is a Monday."""
    return datetime(2027, 3, day, hour, minute)


def book_with(**tables):
    book = clean().setting("Days per week", 5)
    for name, rows in ({"Calendar": []} | tables).items():
        book[name] = Sheet([list(HEADERS[name]), *map(list, rows)])
    return book


def told(reading, notes=False):
    problems = (p for p in reading.problems if notes or p.level is not Level.NOTE)
    return [(p.level, p.kind, f"{p.sheet}!{p.cell}") for p in problems]


def factory(**tables):
    reading = book_with(**tables).read()
    assert told(reading) == []
    return reading.inputs.factory


def test_a_week_worked_out_by_hand():
    book = book_with(
        Shifts=[("Mon-Fri", "6h", "14.00"), ("2ª a 5ª", time(22), 6)],
        Downtime=[(date(2027, 3, 3),), (march(4, 8), march(5), "fusion", 41, 2, "Repair")],
        Overtime=[(march(6, 6), time(10))],
    ).setting("Now", "2027-03-01 10:00")
    inputs = book.read().inputs
    # 40 by day and 32 by night, less Wednesday's 6 + 8 + 2, less 4 before Now, and Saturday's 4.
    assert (inputs.factory.hours(1), inputs.factory.hours(2)) == (56, 72)
    away = Downtime(Period(march(4, 8), march(6)), Mould("Fusion", 41), 2, "Repair")
    assert inputs.factory.downtime == (Downtime(Period(march(3), march(4))), away)
    assert read_inputs(grids_of(inputs)).inputs == inputs


@pytest.mark.parametrize(
    ("days", "spellings"),
    [
        ([0], "Monday|MON|mo|Mondays|seg|seg.|Segunda-feira|2ª|2.ª feira|2a|2ªf"),
        ([3], "Thurs|qui|5ª"),
        ([5], "Sat|sáb|Sábados"),
        ([0, 1, 2, 3, 4], "Mon-Fri|Monday to Friday|mon – fri|2ª a 6ª|2ª-6ª|seg-sex|Weekdays"),
        ([0, 1, 2, 3, 4], "de segunda a sexta|segunda-feira até sexta-feira|dias úteis|seg à sex"),
        ([0, 2, 4], "Mon, Wed and Fri|seg/qua/sex|2ª, 4ª e 6ª"),
        ([5, 6], "Weekend|fim de semana|Sat & Sun|sáb e dom"),
        ([6, 0, 1, 4], "Sun-Tue; Fri"),
        ([0, 1, 2, 3, 4, 5, 6], "Every day|todos os dias"),
    ],
)
def test_days_as_people_write_them(days, spellings):
    for day in spellings.split("|"):
        assert [shift.day for shift in factory(Shifts=[(day, 6, 14)]).shifts] == days, day


@pytest.mark.parametrize("midnight", ["24:00", "24h", 24, timedelta(1), datetime(1900, 1, 1)])
def test_24_o_clock_ends_its_day(midnight):
    shifts = factory(Shifts=[("Fri", "16h30", midnight), ("Sun", midnight, 0.25)]).shifts
    assert shifts == (Shift(4, time(16, 30), time()), Shift(0, time(), time(6)))


@pytest.mark.parametrize(
    "row",
    [
        (march(6, 6), march(6, 14)),
        (march(6, 6) - timedelta(microseconds=300), "14h"),
        ("2027-03-06 06:00", "2027-03-06T14:00:00"),
        ("6 mar 2027 6h", "2 pm"),
        ("2027-03-06 06.00", 14),
        (46452.25, "46452,58333333"),
        ("Saturday 6 March, 06:00", "14:00"),
        ("Saturday 6 March, 06:00 to 14:00", None),
        ("sábado, 6 de março, das 06:00 às 14:00", None),
        ("sábado, 6 de março 06:00", "sábado, 6 de março 14:00"),
    ],
)
def test_moments_as_people_write_them(row):
    assert factory(Overtime=[row]).overtime == (Period(march(6, 6), march(6, 14)),)


@pytest.mark.parametrize(
    ("sheet", "row", "starts", "ends"),
    [
        ("Downtime", (march(3), None), march(3), march(4)),
        ("Downtime", ("2027-03-03",), march(3), march(4)),
        ("Downtime", (march(3), march(3)), march(3), march(4)),
        ("Downtime", (march(3), date(2027, 3, 5)), march(3), march(6)),
        ("Downtime", (march(3, 9), None), march(3, 9), march(4)),
        ("Downtime", (march(3, 9), "2027-03-03 24:00"), march(3, 9), march(4)),
        ("Downtime", (march(3, 9), time()), march(3, 9), march(4)),
        ("Overtime", (march(5, 22), time(6)), march(5, 22), march(6, 6)),
    ],
)
def test_where_a_period_ends(sheet, row, starts, ends):
    found = factory(**{sheet: [row]})
    assert [*found.overtime, *(row.period for row in found.downtime)] == [(starts, ends)]


@pytest.mark.parametrize(
    ("sheet", "rows", "level", "kind", "cell"),
    [
        ("Shifts", [("Mon-Fri", 6, 14), ("Wed", 13, 22)], FAULT, Kind.CONFLICT, "B3"),
        ("Shifts", [("Mon", 6, 14), ("Sun", 22, 7)], FAULT, Kind.CONFLICT, "B3"),
        ("Shifts", [("Sun", 22, 7), ("Mon", 6, 14)], FAULT, Kind.CONFLICT, "B3"),
        ("Shifts", [(2, 6, 14)], FAULT, Kind.UNREADABLE, "A2"),
        ("Shifts", [("qu", 6, 14)], FAULT, Kind.UNREADABLE, "A2"),
        ("Shifts", [("Mon-", 6, 14)], FAULT, Kind.UNREADABLE, "A2"),
        ("Shifts", [("weekdays except Wed", 6, 14)], FAULT, Kind.UNREADABLE, "A2"),
        ("Shifts", [(march(6), 6, 14)], FAULT, Kind.UNREADABLE, "A2"),
        ("Shifts", [("Mon", 6.3, 14)], FAULT, Kind.UNREADABLE, "B2"),
        ("Shifts", [("Mon", 6, "25:00")], FAULT, Kind.UNREADABLE, "C2"),
        ("Shifts", [("Mon", 6, None)], FAULT, Kind.MISSING, "C2"),
        ("Downtime", [(march(4), march(3))], FAULT, Kind.CONFLICT, "B2"),
        ("Downtime", [(march(4, 14), time(9))], FAULT, Kind.CONFLICT, "B2"),
        ("Downtime", [(time(9), time(14))], FAULT, Kind.UNREADABLE, "A2"),
        ("Downtime", [("3 March", "4 Mar 2027")], FAULT, Kind.UNREADABLE, "A2"),
        ("Downtime", [(march(3), ErrorCell("#REF!"))], FAULT, Kind.UNREADABLE, "B2"),
        ("Downtime", [(march(3), date(2072, 3, 3))], FAULT, Kind.OUT_OF_RANGE, "B2"),
        ("Downtime", [(march(3), None, "Fuson", 41)], FAULT, Kind.UNKNOWN_NAME, "C2"),
        ("Downtime", [(march(3), None, "Fusion", 39)], FAULT, Kind.UNKNOWN_NAME, "D2"),
        ("Downtime", [(march(3), None, "Fusion")], FAULT, Kind.MISSING, "D2"),
        ("Downtime", [(march(3), None, None, 41)], FAULT, Kind.MISSING, "C2"),
        ("Downtime", [(march(3), march(3), "Fusion", 41, 3)], WARNING, Kind.OUT_OF_RANGE, "E2"),
        ("Downtime", [(march(3, 18), march(4))], WARNING, Kind.READ_AS, "B2"),
        ("Overtime", [(march(6, 6), march(16, 14))], FAULT, Kind.OUT_OF_RANGE, "B2"),
        ("Overtime", [(march(6), None)], WARNING, Kind.READ_AS, "A2"),
        ("Overtime", [(march(3, 8), 12)], WARNING, Kind.CONFLICT, "A2"),
        ("Overtime", [(march(7, 22), 8)], WARNING, Kind.CONFLICT, "B2"),
        ("Overtime", [("Friday 6 March 06:00", 14)], WARNING, Kind.READ_AS, "A2"),
        ("Calendar", [(march(3), 0)], WARNING, Kind.UNCLEAR, "A2"),
        ("Calendar", [(march(1), 0)], WARNING, Kind.UNCLEAR, "A2"),
        ("Calendar", [("6 de março de 2027", 8)], WARNING, Kind.UNCLEAR, "A2"),
    ],
)
def test_a_bad_row_is_told_once_with_its_cell_and_mend(sheet, rows, level, kind, cell):
    reading = book_with(**{sheet: rows}).read()
    assert told(reading) == [(level, kind, f"{sheet}!{cell}")]
    assert reading.problems[0].mend
    assert (reading.inputs is None) == (level is FAULT)


@pytest.mark.parametrize(
    ("sheet", "row", "column", "cell"),
    [
        ("Calendar", (1, 0), ("Dia", "quarta"), "A2"),
        ("Shifts", ("Mon", 8, 17), ("Almoço", "12:00-13:00"), "D1"),
    ],
)
def test_an_unread_column_that_changes_the_hours_is_told(sheet, row, column, cell):
    book = book_with(**{sheet: [row]})
    assert told(book.read()) == []
    book[sheet].insert(len(row), *column)
    assert [(level, at) for level, _, at in told(book.read())] == [(WARNING, f"{sheet}!{cell}")]


def test_a_whole_week_on_calendar_may_be_a_date_or_have_its_year():
    assert factory(Calendar=[(march(1), 64), ("2027-W10", 0)]).week_hours == {1: 64, 2: 0}


@pytest.mark.parametrize(("hours", "is_told"), [(64, False), (70, True)])
def test_calendar_wins_over_the_clock_with_a_warning(hours, is_told):
    reading = book_with(Calendar=[(1, hours), (2, 40)], Downtime=[(march(3),)]).read()
    assert reading.inputs.factory.hours(1) == hours
    assert told(reading) == [(WARNING, Kind.CONFLICT, "Calendar!B2")] * is_told


@pytest.mark.parametrize(
    ("now", "is_inside"),
    [
        (march(1), True),
        (march(8, 6), True),  # the end of Sunday's night shift
        (march(8, 7), False),
        (datetime(2027, 2, 28, 23), False),
    ],
)
def test_now_lies_in_the_first_week(now, is_inside):
    reading = book_with(Shifts=[("Sun", 22, 6)]).setting("Now", now).read()
    assert told(reading) == ([] if is_inside else [(FAULT, Kind.OUT_OF_RANGE, "Settings!B8")])


def test_dates_need_first_week_starts():
    book = book_with(Downtime=[(march(3),), (march(4),)], Overtime=[(march(6, 6), 14)])
    book.setting("First week starts", None).setting("Now", march(2))
    cells = ["Settings!B8", "Overtime!A2", "Downtime!A2"]
    assert sorted(told(book.read())) == sorted((FAULT, Kind.MISSING, cell) for cell in cells)


def test_pairs_made_in_the_first_week_ask_for_now():
    book = clean()
    assert [(p.sheet, p.cell) for p in now_warnings(book.read())] == [("Produced", "A2")]
    assert now_warnings(book.setting("Now", march(2)).read()) == []
    assert now_warnings(clean().setting("First week", 2).read()) == []


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("Language", "Português", "pt"),
        ("idioma", "portugues (Portugal)", "pt"),
        ("Language", "pt-PT", "pt"),
        ("Idioma", "Inglês", "en"),
        ("Language", None, "en"),
    ],
)
def test_the_language_is_known_before_the_book_is_read(name, value, code):
    book = clean().setting(name, value)
    assert language_of(book.grids()) == book.read().inputs.factory.settings.language == code


def test_a_faulty_book_has_a_language_too():
    book = clean().setting("Language", "Klingon")
    assert (language_of(book.grids()), told(book.read())[0][2]) == ("en", "Settings!B7")
    odd = Grid("Folha1", [[], [ErrorCell("#N/A"), 3], [None, "Idioma", "Português"]])
    assert (language_of([]), language_of([odd])) == ("en", "pt")


def test_a_mould_with_no_to_is_away_until_further_notice():
    owned = factory().copies[Mould("Fusion", 41)]
    one = factory(Downtime=[(march(1, 10), None, "Fusion", 41, owned - 1)])
    assert one.downtime[0].period == Period(march(1, 10), FURTHER_NOTICE)
    assert [it[2:] for it in one.calendar.absences(30)] == [(0, 3600 * one.hours(30))]
    assert (one.gone, one.calendar.last_unusual_week) == (frozenset(), 1)

    every = book_with(Downtime=[(march(1, 10), None, "Fusion", 41, owned)]).read()
    assert told(every) == [(WARNING, Kind.READ_AS, "Downtime!B2")]
    assert every.inputs.factory.gone == {Mould("Fusion", 41)}


def test_a_position_that_is_out_takes_no_hour_from_the_machine():
    out = [(march(1, 13), march(2, 13), *[None] * 4, 3), (march(2), None, *[None] * 4, 3)]
    found = factory(Downtime=out)
    assert found.hours(1) == 80
    assert told(book_with(Downtime=out).read(), notes=True) == [
        (Level.NOTE, Kind.READ_AS, "Downtime!B3")
    ]
    several = factory(Downtime=[(march(1), march(5), *[None] * 4, "P3, P4")])
    assert several.usable_positions(1) == 10
    assert [found.usable_positions(week) for week in (1, 9)] == [pytest.approx(11 + 7 / 80), 11]
    assert found.usable_positions(1, 14 * 3600) == 11.5


@pytest.mark.parametrize(
    ("rows", "kind", "cell"),
    [
        ([(march(1), None, *[None] * 4, 13)], Kind.OUT_OF_RANGE, "G2"),
        ([(march(1), None, "Fusion", 41, None, None, 3)], Kind.CONFLICT, "G2"),
        ([(march(1), None, *[None] * 4, n + 1) for n in range(12)], Kind.CONFLICT, "B13"),
    ],
    ids=["no such position", "and a mould", "all for good"],
)
def test_a_position_that_cannot_be_out_is_refused(rows, kind, cell):
    assert told(book_with(Downtime=rows).read()) == [(FAULT, kind, f"Downtime!{cell}")]
