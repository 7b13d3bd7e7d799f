"""Reading a date in its usual spellings."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from amf_xl.language import tr
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs.forms.cells import BadCell, shown, tidy
from amf_xl.sheets.inputs.forms.names import plain
from amf_xl.sheets.problems import Kind

DayFirst = Callable[[], bool | None]  # asked only when a date leaves it open

_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d\d?) ?[-/. ] ?(\d{4}|\d\d?)(?![\d:])")
_PACKED = re.compile(r"\d{8}")
_BLANKS = (datetime(2004, 1, 1), datetime(2008, 3, 2))  # for what a text leaves out

_NO_DATE = re.compile(
    r"([0 ]*[-/.][0 ]*[-/.][0 ]*|0{8}|9{8}|99.99.9999|9999.99.99|0001.01.01|01.01.0001)($|[ T])"
)
_SERIALS = range(36_526, 73_051)  # 2000 to 2099, as Excel counts days
_DAY_ZERO = date(1899, 12, 30)


def from_serial(cell: Cell) -> date | None:
    """Return the day that Excel means by a bare count of days, or None if it is no such count."""
    if isinstance(cell, str) and (found := re.fullmatch(r"(\d{5})([.,]\d+)?", tidy(cell))):
        cell = int(found[1])
    if isinstance(cell, int | float) and _SERIALS.start <= cell < _SERIALS.stop:
        return _DAY_ZERO + timedelta(days=int(cell))
    return None


def rebased(cell: Cell, is_1904: bool) -> Cell:
    """Return the cell, but a bare count of days from 1904 as the date that it means."""
    counted = from_serial(cell) if is_1904 else None
    return counted + timedelta(days=1462) if counted else cell


class DayOrMonth(BadCell):
    """A date such as 04/05/2027, where nothing shows which is the day."""

    def __init__(self) -> None:
        text = tr("the date could have the day or the month first.")
        mend = tr("Type it year first, like 2027-03-15, or as a real date.")
        super().__init__(text, mend, Kind.UNCLEAR, is_general=True)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and bool(_readings(cell)))


def is_placeholder(cell: Cell) -> bool:
    """Return whether this is what a database writes for no date, such as 1900-01-01."""
    if isinstance(cell, int) and cell >= 10**7:
        cell = str(cell)
    if isinstance(cell, str) and len(cell) > 2:
        if _NO_DATE.match(cell):
            return True
        cell = next(iter(_readings(cell)), None)
    if not isinstance(cell, date):
        return cell == time()  # day 0
    is_end = (cell.month, cell.day) in ((1, 1), (12, 30), (12, 31)) or cell.year == 2079
    return is_end and not 2000 < cell.year < 2049


def is_day_first(cells: Iterable[Cell]) -> bool | None:
    """What the dates that can be read only one way say, if they agree."""
    ways = set()
    for cell in cells:
        if isinstance(cell, str) and (found := _THREE_NUMBERS.search(cell)) and len(found[1]) < 3:
            first, second = int(found[1]), int(found[2])
            if min(first, second) <= 12 < max(first, second) and is_date(cell):
                ways.add(first > 12)
    return ways.pop() if len(ways) == 1 else None


def day(cell: Cell, day_first: DayFirst = lambda: None) -> date | None:
    """Return the day, or None for what is not written as a date. Raises `BadCell`."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    if counted := from_serial(cell):
        return counted
    if isinstance(cell, int | float):
        cell = f"{cell:.15g}"
    if not isinstance(cell, str):
        return None
    days = _readings(cell)
    if not days and _THREE_NUMBERS.match(cell.strip()):
        text = tr("there is no such day as {cell}.", cell=shown(cell))
        raise BadCell(text, tr("Correct the date."))
    if len(days) < 2:
        return days[0] if days else None
    if (is_first := day_first()) is None:
        raise DayOrMonth
    return days[0] if is_first else days[1]


@lru_cache(maxsize=8192)
def _readings(text: str) -> tuple[date, ...]:
    """Return the days that a text may mean: with the day first, and then with the month first."""
    said = plain(tidy(text)[:80])
    if not (_PACKED.search(said) or re.search(r"\d\D+\d", said)):
        return ()
    from amf_xl.sheets.inputs.forms.date_parser import parse  # most workbooks hold real dates

    orders = [not _PACKED.search(said)]
    if numbers := _THREE_NUMBERS.search(said):
        is_year_last = len(numbers[3]) > 1 and int(numbers[1]) <= 31
        orders = [False] if len(numbers[1]) == 4 else [True, False] * is_year_last
    days = [{parse(said, order, blank) for blank in _BLANKS} for order in orders]
    return tuple(dict.fromkeys(day for same in days if len(same) == 1 for day in same if day))
