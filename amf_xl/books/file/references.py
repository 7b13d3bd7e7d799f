"""Cell references as a file spells them."""

from functools import cache

from openpyxl.utils import (
    absolute_coordinate,
    column_index_from_string,
    quote_sheetname,
    range_boundaries,
)

from amf_xl.books.file.limits import LAST_COLUMN, LAST_ROW
from amf_xl.sheets.grid import Area, address


@cache
def column_number(letters: str) -> int:
    if (number := column_index_from_string(letters)) > LAST_COLUMN:
        raise ValueError(f"there is no column {letters}")
    return number


def area_of(reference: str) -> Area:
    """Return the area of B2, B2:C9, B:C or 2:9. Raises ValueError."""
    left, top, right, bottom = range_boundaries(reference)
    top, bottom = sorted((1, LAST_ROW) if top is None else (top, bottom))
    left, right = sorted((1, LAST_COLUMN) if left is None else (left, right))
    if not reference or top < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
        raise ValueError(f"{reference} is no range on a sheet")
    return Area(top, left, bottom, right)


def holds(area: Area, row: int, column: int) -> bool:
    return area.top <= row <= area.bottom and area.left <= column <= area.right


def on_sheet(sheet: str, reference: str) -> str:
    return f"{quote_sheetname(sheet)}!{reference}"


def short(area: Area) -> str:
    return address(area.top, area.left) if area[:2] == area[2:] else str(area)


def fixed(area: Area) -> str:
    return absolute_coordinate(short(area))
