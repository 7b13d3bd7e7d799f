"""What is to be written, as plain data that both kinds of book can draw.

A page's styles, rules and charts do not grow in number with its rows, since each is a slow
call into Excel. A `str` is always written as text, never as a formula or a number.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from amf_xl.sheets.grid import Area, Value


@dataclass(frozen=True)
class Style:
    """Colours are RRGGBB. None leaves what an earlier style set."""

    colour: str | None = None
    fill: str | None = None
    bold: bool | None = None
    size: float | None = None
    number_format: str | None = None
    align: Literal["left", "center", "right"] | None = None
    valign: Literal["top", "center", "bottom"] | None = None
    wrap: bool | None = None
    line: str | None = None  # the colour of a thin line under each row
    sides: str | None = None  # the colour of thin lines left and right of each cell


@dataclass(frozen=True)
class Rule:
    """A conditional format; where two hold, the earlier one wins.

    The formula is written for the area's first cell, with no leading `=`. It has no function
    and no decimal point, since Excel reads it in the user's language.
    """

    area: Area
    formula: str
    style: Style  # only colour, fill and bold count


@dataclass(frozen=True)
class Series:
    column: int
    colour: str
    kind: Literal["column", "line"] = "column"


@dataclass(frozen=True)
class Chart:
    title: str
    header_row: int  # holds the series' names; the data runs from the next row
    last_row: int
    categories: int  # a column
    series: tuple[Series, ...]
    row: int  # of the top left corner
    column: int
    x_title: str
    y_title: str
    number_format: str = "#,##0"
    y_max: float | None = None
    width: float = 480  # points
    height: float = 240


@dataclass(frozen=True)
class Link:
    """The page's cell at (row, column) jumps to `cell` on `sheet`."""

    row: int
    column: int
    sheet: str
    cell: str


@dataclass(frozen=True)
class Help:
    """An input cell's tip and, with `choices` or `source`, its drop-down."""

    area: Area
    title: str = ""
    tip: str = ""
    choices: tuple[str, ...] = ()
    source: str = ""  # a range such as Articles!$A$5:$A$2000


@dataclass(frozen=True)
class Page:
    """A whole sheet, with no gridlines. It prints one page wide."""

    name: str
    rows: Sequence[Sequence[Value]]  # from A1; rows may differ in length
    table: Area  # the main table; its first row is the header, repeated on each printed page
    styles: tuple[tuple[Area, Style], ...] = ()  # later ones lie over earlier ones
    rules: tuple[Rule, ...] = ()
    widths: Sequence[float] = ()  # in characters, from column A; 0 hides a column
    heights: Mapping[int, float] = field(default_factory=dict)  # points; other rows fit their text
    freeze: tuple[int, int] = (0, 0)  # the rows and columns that stay in view
    charts: tuple[Chart, ...] = ()
    links: tuple[Link, ...] = ()
    helps: tuple[Help, ...] = ()
    print_area: Area | None = None
    tab_colour: str | None = None
    merges: tuple[Area, ...] = ()  # above the table, in rows that have a height
    portrait: bool = False
    breaks: tuple[int, ...] = ()  # the rows that start a new printed page
    pages_tall: int = 0  # shrinks the print to so many pages; 0, as with `breaks`: any number
    hidden: bool = False  # very hidden: not even in Excel's Unhide list
    repeats_title: bool = False  # the rows above the table repeat on each printed page too

    @property
    def title_rows(self) -> str:
        """The rows that repeat on each printed page, such as $5:$5."""
        return f"${1 if self.repeats_title else self.table.top}:${self.table.top}"


@dataclass(frozen=True)
class Edit:
    """A block of values for one of the planner's sheets. None clears a cell; styles stay."""

    sheet: str
    row: int
    column: int
    values: Sequence[Sequence[Value]]


@dataclass(frozen=True)
class Update:
    """A page replaces, in place, all that is on the sheet of its name, or is added at the end."""

    pages: tuple[Page, ...] = ()
    edits: tuple[Edit, ...] = ()  # made after the pages are drawn
    show: str | None = None  # the sheet to end on
    # Old tab name and new, done first. One whose old is missing or whose new is taken is skipped.
    renames: tuple[tuple[str, str], ...] = ()
    hide: tuple[str, ...] = ()  # tabs, done last; the planner can show them again
    unhide: tuple[str, ...] = ()

    def then(self, later: "Update") -> "Update":
        """Return this update with the pages and edits of a later one."""
        return replace(self, pages=(*self.pages, *later.pages), edits=(*self.edits, *later.edits))
