"""An input sheet as we lay it out: in the templates, and wherever one has to be added."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from amf_xl.domain.settings import Settings
from amf_xl.language import locales, tr, tr_later
from amf_xl.sheets import palette
from amf_xl.sheets.grid import Area, Value, column_letters
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.cells import Span
from amf_xl.sheets.inputs.reading.options import (
    CHOICE_LABELS,
    FORMAT_VERSION,
    OPTIONS,
    Form,
    Option,
)
from amf_xl.sheets.inputs.reading.settings import language_name
from amf_xl.sheets.inputs.tables import SETTINGS, SIZE, TABLES
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence
from amf_xl.sheets.page import Help, Page, Style
from amf_xl.sheets.stamp import FORMAT_VERSION as VERSION

HEADER_ROW = 4
USUAL_SIZES = tuple(range(35, 52))

_LAST_ROW = 1_048_576
_SIZE_WIDTH = 5.5
_ASSUMED = tr_later(
    "Colour switch minutes, Purge weight and the costs are assumptions, not measurements. "
    "Put in the factory's own."
)


def framed(
    name: str, help: str, note: str, rows: Sequence[Sequence[Value]], widths: Sequence[float]
) -> Page:
    """Return a page with a title, its help and a note, over `rows`: a header and a body."""
    area = Area(HEADER_ROW, 1, HEADER_ROW + len(rows) - 1, len(widths))
    missing = 0.9 * max(len(help), len(note)) - sum(widths)  # text past the last column is cut off
    return Page(
        name,
        [[name], [help], [note or None], *rows],
        area,
        (
            (Area(1, 1, 1, 1), palette.HEADLINE),
            (Area(2, 1, 2, 1), palette.NOTE),
            (Area(3, 1, 3, 1), Style(colour=palette.AMBER)),
            (area._replace(bottom=HEADER_ROW), palette.HEADER),
            (area._replace(top=HEADER_ROW + 1, bottom=_LAST_ROW), palette.BODY),
        ),
        widths=[*widths, round(missing)] if missing > 1 else widths,
        heights={1: 26, HEADER_ROW: 32},
        freeze=(HEADER_ROW, 0),
        tab_colour=palette.GREEN,
    )


def table_page(
    table: InputTable,
    filled: Sequence[Sequence[Any]] = ((),),
    sizes: Sequence[int] = USUAL_SIZES,
    *,
    note: str = "",
    drop_downs: bool = False,
) -> Page:
    """Return a table's sheet with the rows of `filled`, whose first row names its columns.

    Drop-downs point at other sheets, so they are for a book that is all laid out by us.
    """
    heads: list[InputColumn | int] = [*table.columns, *(sizes if table.sizes else ()), *table.after]
    names = [head if isinstance(head, int) else head.name for head in heads]
    titles = [head if isinstance(head, int) else head.title for head in heads]
    body = [[*map(dict(zip(filled[0], row, strict=True)).get, names)] for row in filled[1:]]
    widths = [_SIZE_WIDTH if isinstance(head, int) else head.width for head in heads]
    page = framed(table.title, tr(table.help), note, [titles, *body], widths)
    styles, helps = list(page.styles), []
    for at, head in enumerate(heads, 1):
        top = Area(HEADER_ROW, at, HEADER_ROW, at)
        below = Area(HEADER_ROW + 1, at, _LAST_ROW, at)
        content = Content.NUMBER if isinstance(head, int) else head.content
        align: Any = "left" if content is Content.NAME else "center"
        style = Style(number_format=_number_format(content), align=align)
        styles += [(top, style), (below, style)]
        if isinstance(head, int):
            tip = tr("{help} Add a column for any other size.", help=tr(table.sizes_help))
            helps.append(Help(top, SIZE.title, tip))
            continue
        helps.append(Help(top, head.title, tr(head.help)))
        if head.presence is Presence.OPTIONAL:
            styles.append((top, Style(fill=palette.SLATE)))
        if head.choices:
            helps.append(Help(below, choices=tuple(map(tr, head.choices))))
        if head.choose_from and drop_downs:
            helps.append(Help(below, source=_source(*head.choose_from)))
    freeze = (HEADER_ROW, len(table.columns) if table.sizes else 0)
    return replace(page, styles=tuple(styles), freeze=freeze, helps=tuple(helps))


def settings_page(settings: Settings) -> Page:
    values = asdict(settings) | {FORMAT_VERSION.field: VERSION}
    header = [*(column.title for column in SETTINGS.columns), tr("column|What it means")]
    rows: list[Sequence[Value]] = [header]
    styles, helps = [], []
    for at, option in enumerate(OPTIONS, HEADER_ROW + 1):
        value, cell, choices = values[option.field], Area(at, 2, at, 2), _choices(option)
        rows.append([option.title, choices.get(value, value), tr(option.help)])
        tip = tr(option.help)
        if isinstance(option.takes, Span):
            tip = tr("Type {span}.", span=str(option.takes))
        helps.append(Help(cell, option.title, tip, tuple(choices.values())))
        form = _number_format(option.takes)
        styles.append((cell, Style(fill=palette.MIST, align="center", number_format=form)))
    page = framed(SETTINGS.title, tr(SETTINGS.help), tr(_ASSUMED), rows, [29, 18, 100])
    styles.append((page.table._replace(top=HEADER_ROW + 1, left=3), palette.NOTE))
    styles.append((Area(HEADER_ROW, 2, HEADER_ROW, 2), Style(align="center")))
    return replace(page, styles=(*page.styles, *styles), helps=tuple(helps), pages_tall=1)


def _choices(option: Option) -> dict[Any, str]:
    """Return each value that is picked from a list, as it is written."""
    if option.takes is Form.LANGUAGE:
        return {code: language_name(code) for code in locales()}
    return {choice: tr(CHOICE_LABELS[choice]) for choice in option.choices}


def _number_format(content: Content | Form | Span) -> str | None:
    """Return the format. As Text, an order keeps its zeros, and a ref is not taken for a date."""
    day = tr("format|yyyy-mm-dd")
    formats: dict[object, str] = {Content.NAME: "@", Form.SHARE: "0%", Form.DAY: day}
    formats |= dict.fromkeys((Content.TIME, Form.TIME), "hh:mm")
    formats[Form.MOMENT] = f"{day} hh:mm"  # but not in a column, where a date is a whole day
    return formats.get(content)


def _source(table_name: str, column_name: str) -> str:
    table = next(table for table in TABLES if table.name == table_name)
    letters = column_letters(table.columns.index(table.column(column_name)) + 1)
    sheet = table.title if table.title.isalnum() else f"'{table.title}'"
    return f"{sheet}!${letters}${HEADER_ROW + 1}:${letters}${HEADER_ROW + limits.ROWS}"
