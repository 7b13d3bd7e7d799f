"""Reading one cell as text, a number or a time of day."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Literal

from amf_xl.language import tr, tr_later
from amf_xl.sheets.grid import Cell, ErrorCell, Unsaved
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.names import fold, plain, spellings
from amf_xl.sheets.problems import Kind

Unit = Literal["", "seconds", "minutes", "hours", "days", "weeks", "pairs", "euros"]

DIGITS_SHOWN = 11  # Excel shows a longer number as 1.2E+11
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
UNITS = spellings(
    {
        tr_later("seconds"): "s, sec, secs, second, seg, segs, segundo, segundos",
        tr_later("minutes"): "min, mins, minute, minuto, minutos",
        tr_later("hours"): "h, hr, hrs, hour, hora, horas",
        tr_later("days"): "d, day, dia, dias",
        tr_later("weeks"): "week, semana, semanas",
        tr_later("pairs"): "pair, par, pares, prs, pr, un",
        "euros": "eur, euro",
    }
)

_NOTHING = frozenset(["", "-", "--", "–", "—", "−", "null", "(null)", "\\n"])
_ERROR = re.compile(r"#(N/[AD]|(REF|VAL(UE|OR)|DIV/0|NUM|NÚM|NULL|NULO|SPILL)!|N[AO]ME\?|##+)")
_ONE_MARK = re.compile(r"[1-9]\d{0,2}([.,])(\d{3})")
_GROUPED = re.compile(r"([1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_DECIMAL = re.compile(r"(\d*)(?:([.,])(\d+))?(e[+-]?\d{1,2})?")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_HOURS_MINUTES = re.compile(r"(\d{1,3}) ?h ?([0-5]\d) ?(?:m|min)?")
_DAY_ZERO = datetime(1899, 12, 31)  # Excel shows a day or more as a date in January 1900
_AS_TEXT = tr_later("Format the cell as Text, and type it again.")


class BadCell(Exception):
    """A cell that cannot be read. It `is_general` where one mend cures every such cell."""

    def __init__(
        self, text: str, mend: str, kind: Kind = Kind.UNREADABLE, *, is_general: bool = False
    ) -> None:
        super().__init__(text)
        self.text, self.mend, self.kind, self.is_general = text, mend, kind, is_general


def tidy(text: str) -> str:
    """Return the text without stray spaces, or characters that cannot be seen."""
    if not (text.isascii() and text.isprintable()):
        seen = (c for c in text if c.isspace() or unicodedata.category(c)[0] != "C")
        text = unicodedata.normalize("NFC", "".join(seen))
    return " ".join(text.split())


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and tidy(cell).lower() in _NOTHING)


def shown(cell: Cell) -> object:
    """Return the cell for a message's placeholder, as the planner sees it."""
    if isinstance(cell, str):
        return f'"{tidy(cell)[:60]}"'
    if isinstance(cell, ErrorCell | Unsaved):
        return cell.code if isinstance(cell, ErrorCell) else '"=…"'
    if isinstance(cell, bool):
        return tr("TRUE") if cell else tr("FALSE")
    if isinstance(cell, timedelta):
        return "{}:{:02}".format(*divmod(cell // timedelta(minutes=1), 60))
    if isinstance(cell, float) and not math.isfinite(cell):
        return "#NUM!"
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else float(f"{cell:.15g}")
    return cell.date() if isinstance(cell, datetime) else cell


def check(cell: Cell) -> None:
    """Raise `BadCell` for what no column takes."""
    if isinstance(cell, Unsaved):
        mend = tr("Open the workbook in Excel, let it calculate, and save it.")
        raise BadCell(tr("the formula has no saved value."), mend, Kind.MISSING)
    if isinstance(cell, ErrorCell) or (isinstance(cell, str) and _ERROR.fullmatch(cell.strip())):
        error = cell.code if isinstance(cell, ErrorCell) else cell.strip()
        mend = tr("Mend its formula, or type the value.")
        raise BadCell(tr("the cell shows the error {cell}.", cell=error), mend)
    if isinstance(cell, bool) or (isinstance(cell, float) and not math.isfinite(cell)):
        raise BadCell(tr("{cell} means nothing here.", cell=shown(cell)), tr("Type the value."))


def text(cell: Cell, number_format: str = "") -> str:
    """Return a name. A number reads as shown, with the zeros that its format puts before it."""
    check(cell)
    if isinstance(cell, int | float):
        if abs(cell) >= 1e15:
            raise BadCell(tr("Excel keeps only 15 digits of a number."), tr(_AS_TEXT))
        padding = number_format.split(";")[0]
        return f"{cell:.15g}".zfill(len(padding) if set(padding) == {"0"} else 0)
    if not isinstance(cell, str):
        said = tr("Excel has turned this into a date or a time, {cell}.", cell=shown(cell))
        raise BadCell(said, tr(_AS_TEXT))
    name = tidy(cell)
    if re.fullmatch(r"\d([.,]\d+)?E\+\d\d", name):
        raise BadCell(tr("the number has lost its last digits."), tr(_AS_TEXT), is_general=True)
    if len(name) > limits.NAME_LENGTH:
        said = tr("the text is over {limit} characters long.", limit=limits.NAME_LENGTH)
        raise BadCell(said, tr("Shorten it."), Kind.OUT_OF_RANGE)
    return name


@dataclass(frozen=True)
class Marks:
    """What a table's other numbers, kept as text, tell of its points and commas."""

    decimal: frozenset[str] = frozenset()
    thousands: frozenset[str] = frozenset()
    bare: bool = False  # some have no mark, so the table has no fixed decimals

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Marks":
        decimal, thousands, bare = set(), set(), False
        for cell in cells:
            if not isinstance(cell, str):
                bare |= isinstance(cell, int | float)
            elif _ONE_MARK.fullmatch(digits := tidy(cell)):
                continue
            elif found := _GROUPED.fullmatch(digits):
                thousands.add(found[2])
                decimal.add(found[3] or "")
            elif digits and (found := _DECIMAL.fullmatch(digits)):
                decimal.add(found[2] or "")
                bare |= not found[2]
        return cls(frozenset(decimal - {""}), frozenset(thousands), bare)

    def is_decimal(self, mark: str) -> bool | None:
        other = "." if mark == "," else ","
        says_yes = mark in self.decimal or other in self.thousands
        says_no = mark in self.thousands or other in self.decimal
        return None if says_yes == says_no else says_yes


@dataclass(frozen=True)
class Span:
    """The numbers that a column or a setting takes."""

    low: float
    high: float
    whole: bool = False
    unit: Unit = ""

    def __str__(self) -> str:
        unit = tr(self.unit) if self.unit not in ("", "euros") else ""
        span = {"low": self.low, "high": self.high, "unit": unit}
        if self.whole and unit:
            return tr("a whole number of {unit} from {low:,} to {high:,}", **span)
        if self.whole:
            return tr("a whole number from {low:,} to {high:,}", **span)
        if unit:
            return tr("a number of {unit} from {low:,} to {high:,}", **span)
        return tr("a number from {low:,} to {high:,}", **span)


_ANY_COUNT = Span(0, limits.COST, whole=True, unit="pairs")
_ANY_BALANCE = Span(-limits.COST, limits.COST, whole=True, unit="pairs")


def number(cell: Cell, span: Span, marks: Callable[[], Marks] = Marks) -> float:
    """Return the number in the span's unit, as an int if it is whole. Raises `BadCell`."""
    check(cell)
    value = cell if isinstance(cell, int | float) else _amount(cell, span, marks)
    if value is not None:
        value = round(value, 9)  # a formula's 59.999999999999 is 60
        if span.low <= value <= span.high and (value == int(value) or not span.whole):
            return int(value) if value == int(value) else value
    said, mend = shown(cell), tr("Type {span}.", span=str(span))
    if isinstance(cell, date | time | timedelta):
        mend = tr("Format the cell as General, and type {span}.", span=str(span))
        if value is not None:
            said = tr("the time in this cell, {value:,g} {unit},", value=value, unit=tr(span.unit))
    if value is None:
        raise BadCell(tr("{cell} is not a number.", cell=said), mend)
    if value > span.high:
        why = tr("{cell} is over the limit of {limit:,}.", cell=said, limit=span.high)
    elif value < 0 <= span.low:
        why = tr("{cell} is negative.", cell=said)
    elif value < span.low:
        why = tr("{cell} is too small.", cell=said)
    else:
        why = tr("{cell} is not a whole number.", cell=said)
    raise BadCell(why, mend, Kind.OUT_OF_RANGE)


def count_in(cell: Cell, marks: Callable[[], Marks] = Marks, *, signed: bool = False) -> int:
    """Return the count in a cell that may be no data, or 0 if it is not plainly one."""
    try:
        return (
            0
            if is_blank(cell)
            else int(number(cell, _ANY_BALANCE if signed else _ANY_COUNT, marks))
        )
    except BadCell:
        return 0


def has_doubtful_mark(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ONE_MARK.fullmatch(cell.strip()))


def _amount(cell: Cell, span: Span, marks: Callable[[], Marks]) -> float | None:
    if span.unit in SECONDS and (seconds := _duration(cell, span.unit)) is not None:
        return seconds / SECONDS[span.unit]
    if not isinstance(cell, str):
        return None
    said = tidy(cell).lower().replace("−", "-").removeprefix("'")
    if span.unit == "euros":
        said = said.strip("€ ")
    if span.low < 0:  # as ledgers write it
        said = re.sub(r"^\((.+)\)$|^(.+?) ?-$", r"-\1\2", said)
    found = re.fullmatch(r"([+-]?) ?([\d.,].{0,40}?) ?([a-z]*)\.?", said)
    if not found:
        return None
    unit, scale = UNITS.get(found[3], found[3]) or span.unit, -1.0 if found[1] == "-" else 1.0
    if unit in SECONDS and span.unit in SECONDS:
        scale *= SECONDS[unit] / SECONDS[span.unit]
    elif unit != span.unit:
        return None
    value = _digits(found[2], span, marks)
    return None if value is None else value * scale


def _digits(said: str, span: Span, marks: Callable[[], Marks]) -> float | None:
    if found := _ONE_MARK.fullmatch(said):
        small, large = float(said.replace(",", ".")), int(said.replace(found[1], ""))
        is_decimal = marks().is_decimal(found[1])
        if is_decimal is None and span.whole and found[2] != "000":
            is_decimal = False
        elif is_decimal is None and large > span.high:
            is_decimal = True
        elif is_decimal is None and span.unit == "pairs" and marks().bare:
            is_decimal = False
        if is_decimal is None:
            why = tr('"{cell}" could be {small:g} or {large}.', cell=said, small=small, large=large)
            raise BadCell(why, tr("Type it as a number, with no thousands mark."), Kind.UNCLEAR)
        return small if is_decimal else large
    if found := _GROUPED.fullmatch(said):
        return float(f"{found[1].replace(found[2], '')}.{found[4] or 0}")
    return float(said.replace(",", ".")) if _DECIMAL.fullmatch(said) else None


def _duration(cell: Cell, unit: str) -> float | None:
    """In seconds, to the millisecond that Excel keeps."""
    if isinstance(cell, datetime) and cell.year < 1900:
        cell = cell.time()
    if isinstance(cell, time):
        cell = datetime.combine(_DAY_ZERO, cell.replace(tzinfo=None))
    if isinstance(cell, datetime) and cell.year <= 1900:
        cell = cell.replace(tzinfo=None) - _DAY_ZERO
    if isinstance(cell, timedelta):
        return round(cell.total_seconds(), 3)
    if not isinstance(cell, str):
        return None
    if found := _HOURS_MINUTES.fullmatch(tidy(cell).lower()):
        return 3600 * int(found[1]) + 60 * int(found[2])
    if not (found := _CLOCK.fullmatch(tidy(cell))):
        return None
    sixtieths = 60 * int(found[1]) + int(found[2])
    if found[3] or unit == "hours":
        return 60 * sixtieths + float((found[3] or "0").replace(",", "."))
    if unit == "minutes" and sixtieths:
        why = tr("{cell} could be hours or minutes.", cell=shown(cell))
        raise BadCell(why, tr("Type the number of minutes."), Kind.UNCLEAR)
    return sixtieths


def share(cell: Cell, number_format: str = "") -> float:
    """Return a fraction below 1: 20 %, 0.2 and 20 all give 0.2."""
    check(cell)
    mend = tr("Type a share below 100 %, such as 20 %.")
    said = tidy(cell) if isinstance(cell, str) else ""
    try:
        value = number(said.removesuffix("%") if said else cell, Span(0, 100))
    except BadCell:
        raise BadCell(tr("{cell} is not a share of the week.", cell=shown(cell)), mend) from None
    is_fraction = not said and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    if said.endswith("%") or (value > 1 and not is_fraction):
        value /= 100
    elif value == 1 and not is_fraction:
        raise BadCell(tr("1 could be 1 % or 100 %."), mend, Kind.UNCLEAR)
    if value >= 1:
        raise BadCell(
            tr("{share:.0%} leaves no time to work.", share=value), mend, Kind.OUT_OF_RANGE
        )
    return round(value, 11)


def time_of_day(cell: Cell) -> time:
    check(cell)
    seconds: float | None = None
    if isinstance(cell, datetime):
        cell = cell.time()
    if isinstance(cell, time | timedelta):
        seconds = _duration(cell, "hours")
    elif isinstance(cell, int | float):
        # 6.3 could be 06:18 or 06:30.
        seconds = 86400 * cell if cell < 1 else 3600 * cell if cell == int(cell) else None
    elif isinstance(cell, str):
        pattern = r"(\d\d?)(?: ?[:h.] ?([0-5]\d)(?::([0-5]\d))?)? ?h? ?([ap]\.?m\.?)?"
        if found := re.fullmatch(pattern, plain(tidy(cell))):
            hour = int(found[1])
            if found[4] and hour <= 12:
                hour = hour % 12 + 12 * (fold(found[4]) == "pm")
            seconds = 3600 * hour + 60 * int(found[2] or 0) + int(found[3] or 0)
    if seconds is None or not 0 <= seconds < 86399.5:
        why = tr("{cell} is not a time of day.", cell=shown(cell))
        raise BadCell(why, tr("Type it like 06:00."))
    return (datetime.min + timedelta(seconds=round(seconds))).time()
