"""The templates' first sheet: what to do, and which sheets are needed."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from textwrap import wrap

from amf_xl.language import tr, tr_later
from amf_xl.sheets import palette
from amf_xl.sheets.grid import Area
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.inputs.writing.new_sheet import HEADER_ROW, framed
from amf_xl.sheets.page import Link, Page, Style

Steps = Sequence[tuple[str, InputTable, str]]  # when, where and what to do, for `tr`

NEEDED = (tables.LOT_SIZING, tables.ARTICLES, tables.MOULDS, tables.SETTINGS)
OPTIONAL = {
    tr_later("Working time"): (tables.SHIFTS, tables.DOWNTIME, tables.OVERTIME, tables.CALENDAR),
    tr_later("group|Uppers"): (tables.UPPER_STOCK, tables.PURCHASES, tables.UPPERS),
    tr_later("group|Soles"): (tables.FITS, tables.COLOURS),
    tr_later("Other work"): (tables.SCHEDULING, tables.FORECAST),
    tr_later("Kept for you"): (tables.MOUNTED, tables.PRODUCED, tables.REJECTS, tables.HISTORY),
    tr_later("The ERP"): (tables.MEANINGS,),
}
FIRST_STEPS: Steps = (
    (
        tr_later("1. Machine"),
        tables.SETTINGS,
        tr_later("Check Positions, and First week starts: the first day to be planned."),
    ),
    (
        tr_later("2. Hours"),
        tables.SHIFTS,
        tr_later("Two shifts, Monday to Friday, are filled in. Change them if yours differ."),
    ),
    (
        tr_later("3. Import"),
        tables.LOT_SIZING,
        tr_later(
            "Click Import Orders, Import Stock and Import Purchases, and pick the ERP's CSV files. "
            "Or type the orders here, and click Check. If you are asked what a column or a word "
            "means, answer on Meanings and import again."
        ),
    ),
    (
        tr_later("4. Articles"),
        tables.ARTICLES,
        tr_later(
            "Each new ref now has a row. Fill in its model, colours and transition, and its Upper "
            "if that comes from stock. Like refs stand together, to be copied down. Then click "
            "Check."
        ),
    ),
    (
        tr_later("5. Moulds"),
        tables.MOULDS,
        tr_later("Each model now has a row. Type the copies that the factory owns of each size."),
    ),
    (
        tr_later("6. Plan"),
        tables.DOWNTIME,
        tr_later("Click Add Holidays, which lists them here, and then Plan Weeks."),
    ),
    (
        tr_later("Each week"),
        tables.LOT_SIZING,
        tr_later(
            "Type or import the orders, and click Plan Weeks. Then click Sequence Next Week, and "
            "print Laps for the machine."
        ),
    ),
    (
        tr_later("In the week"),
        tables.DOWNTIME,
        tr_later(
            "After a breakdown, note it here, click Update Progress, and say how far the week got."
        ),
    ),
    (
        tr_later("At its end"),
        tables.PRODUCED,
        tr_later(
            "Click Close Week. If carts were skipped or pairs rejected, click Correct Booking "
            "first. Undo takes back the last booking or import."
        ),
    ),
    (
        tr_later("An enquiry"),
        tables.LOT_SIZING,
        tr_later("Add a row with no due week, and click Promise."),
    ),
)
TOUR: Steps = (
    (
        tr_later("1. Plan"),
        tables.LOT_SIZING,
        tr_later(
            "Here are the orders; those before 1111501 are made already. Click Plan Weeks on the "
            "ribbon. One order, 1111502, is late, and Order Status says why: it waits for the "
            "uppers of purchase 7001. To Tell has the date for its customer."
        ),
    ),
    (
        tr_later("2. Cure"),
        tables.PURCHASES,
        tr_later(
            "The supplier can deliver sooner: change the Week of 7001 from 10 to 9, and click Plan "
            "Weeks. What If shows the order on time. To Buy lists the uppers still to order."
        ),
    ),
    (
        tr_later("3. Chance"),
        tables.SETTINGS,
        tr_later(
            "On time is not certain. On Order Status, 1111502 has a Chance of about 80 %, since "
            "its uppers may still come late. Its Safe Date is the day that it makes at the Service "
            "level, which is 90 % on this sheet."
        ),
    ),
    (
        tr_later("4. Promise"),
        tables.LOT_SIZING,
        tr_later(
            "The last row has no due week, so it is an enquiry. Click Promise for its safe date, "
            "and the earliest."
        ),
    ),
    (
        tr_later("5. Sequence"),
        tables.DOWNTIME,
        tr_later(
            "Wednesday is a holiday, and on Thursday a mould is at the repair shop. Click Sequence "
            "Next Week: Laps, the sheet for the machine, works round both."
        ),
    ),
    (
        tr_later("6. Book"),
        tables.PRODUCED,
        tr_later(
            "Click Update Progress, and say that 10 carts are made. Their pairs appear here, and "
            "the rest of the week is planned again. Close Week books all of it, and moves on."
        ),
    ),
    (
        tr_later("7. Review"),
        tables.HISTORY,
        tr_later(
            "Eight weeks are closed already, and the machine's real pace is learned from them. The "
            "Review tab shows them to the manager: pairs, efficiency, rejects and orders on time. "
            "Close Week adds a row."
        ),
    ),
)

_TO_SHOW = tr_later(
    "Sheets that are not in use, and detailed results, are hidden. To show one, pick it under "
    "Sheets on the AMF ribbon. With no add-in, right-click any tab and choose Unhide."
)
_WIDTHS = (17, 19, 100)


def start_page(steps: Steps, shown: Collection[InputTable], note: str = "") -> Page:
    """Return the steps, and under them the optional sheets. Only those `shown` are linked to."""
    help = tr("Only the four green sheets are needed. Select a header for its help.")
    listed = [
        ("" if at else group, table, table.help)
        for group, members in OPTIONAL.items()
        for at, table in enumerate(members)
    ]
    rows: list[Sequence[str | None]] = [
        [tr("start|When"), tr("start|Where"), tr("start|What to do")],
        *_rows(steps),
        [],
        [tr("start|Optional"), tr("start|Sheet"), tr("start|What it holds")],
        [tr("start|Hidden tabs"), None, tr(_TO_SHOW)],
        *_rows(listed),
    ]
    page = framed(tr("Planning the rotary injection machine"), help, note, rows, _WIDTHS)
    body, second = page.table._replace(top=HEADER_ROW + 1), HEADER_ROW + len(steps) + 2
    named = [*enumerate(steps, body.top), *enumerate(listed, second + 2)]
    links = tuple(Link(row, 2, step[1].title, "A1") for row, step in named if step[1] in shown)
    texts = ((at, row[2] or "") for at, row in enumerate(rows, HEADER_ROW) if row)
    heights = {at: 4 + 15 * len(wrap(text, _WIDTHS[2])) for at, text in texts}
    linked = Style(colour=palette.BLUE, bold=True)
    return replace(
        page,
        name=tr("sheet|Start"),
        styles=(
            *page.styles[:-1],
            (body, Style(line=palette.LINE, wrap=True, valign="center")),
            (body._replace(right=1), Style(bold=True)),
            *((Area(link.row, 2, link.row, 2), linked) for link in links),
            (Area(second + 1, 3, second + 1, 3), Style(bold=True)),
            (Area(second, 1, second, 3), replace(palette.HEADER, fill=palette.SLATE)),
        ),
        heights=heights | {1: 26, HEADER_ROW: 20, second: 20},
        freeze=(0, 0),
        links=links,
        tab_colour=palette.INK,
        pages_tall=1,
    )


def _rows(steps: Steps) -> list[list[str | None]]:
    return [[tr(when) if when else None, table.title, tr(what)] for when, table, what in steps]
