"""Noticing quantities that count boxes or dozens, not pairs."""

import re

from amf_xl.language import tr
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs.forms.cells import is_blank, shown
from amf_xl.sheets.inputs.forms.names import words
from amf_xl.sheets.inputs.reading.rows import Sheet
from amf_xl.sheets.inputs.tables import MOULDS, QUANTITY
from amf_xl.sheets.problems import Kind, Level

_BOX = (
    r"(?:cxs?|cxa|caixas?|box(es)?|bx|cartons?|ctns?|cases?|cs|packs?|cajas?|cj|boites?|colis"
    r"|kartons?|kisten?|scatol[ae]|carton[ei]|colli|volumes?|embalage[mn]s?|sortidos?|pal+et+e?s?"
    r"|dz|doz|dozens?|duzias?|docenas?|douzaines?|dutzend|dozzin[ae])"
)
_PAIR = r"(?:par(es)?|pairs?|prs?|paires?|pai[oa]|paare?|pa|un|und?s?|unid\w*|units?|ea|pcs?|stk?)"
_QUANTITY = r"(?:qt[dyea]*|quant\w*|cant\w*|menge|anzahl|no?|nr|num\w*|total)"
_UNIT = re.compile(
    r"(un|und|uni[dt]\w*|u ?m|uom|u o m|me|(mengen)?einheit)"
    r"( (medida|measure|mesure|di misura|venda))?"
)
_IN_BOXES = re.compile(rf"(^{_QUANTITY}|\b(em|in|en)) {_BOX}\b")
_PER_BOX = re.compile(rf"({_PAIR}|{_QUANTITY}) ((por|per|pro|par|je|x) )?{_BOX}|{_BOX} (size|qty)")
_BOXES = re.compile(rf"({_QUANTITY} )?((em|in|en) )?{_BOX}")
_FEWEST_IN_A_BOX = 4


def check_boxes(sheet: Sheet) -> None:
    """Report a unit of boxes as a fault, and pairs that do not fit their boxes as a warning."""
    header = sheet.header
    if not sheet.table.sizes or sheet.table is MOULDS:
        return
    above = [
        (r, c) for r in range(1, header.row) for c in range(1, len(sheet.grid.rows[r - 1]) + 1)
    ]
    named = [(header.row, at) for at in header.named.get(QUANTITY.name, ()) if header.is_long]
    for row, column in (*above, *named):
        said = _said(sheet.grid.cell(row, column))
        if _IN_BOXES.search(said) or (row == header.row and re.search(rf"\b{_BOX}$", said)):
            _refuse(sheet, row, column)
    for column in header.unread:
        title = _said(header.cells[column])
        is_unit = _UNIT.fullmatch(title)
        is_box_size = _PER_BOX.fullmatch(title) and not title.endswith("s")
        if not (is_unit or is_box_size or _BOXES.fullmatch(title)):
            continue
        header.noted.add(column)
        for at in (row.at for row in sheet.rows if row.at not in sheet.excused):
            cell, count = sheet.grid.cell(at, column), sheet.count(at, column)
            if not is_unit:
                pairs = sheet.count(at, *sheet.counted) if count > 1 else 0
                if pairs and (pairs % count if is_box_size else pairs < _FEWEST_IN_A_BOX * count):
                    _warn_unclear(sheet, at, column, header.cells[column])
            elif re.match(rf"{_BOX}(\b|\d)", _said(cell)):
                _refuse(sheet, at, column)
            elif not (is_blank(cell) or count or re.fullmatch(_PAIR, _said(cell))):
                _warn_unclear(sheet, at, column, cell)


def _said(cell: Cell) -> str:
    return " ".join(words(cell[:200])) if isinstance(cell, str) else ""


def _refuse(sheet: Sheet, at: int, column: int) -> None:
    text = tr(
        "{cell} says that the quantities are not pairs.", cell=shown(sheet.grid.cell(at, column))
    )
    mend = tr("Give the quantities in pairs, and change this cell.")
    sheet.say_once(at, column, text, mend, Level.FAULT, Kind.CONFLICT)


def _warn_unclear(sheet: Sheet, at: int, column: int, cause: Cell) -> None:
    text = tr("The quantities are read as pairs, though {cell} suggests boxes.", cell=shown(cause))
    mend = tr("Give the quantities in pairs. If they are, rename this column.")
    sheet.say_once(at, column, text, mend, Level.WARNING)
