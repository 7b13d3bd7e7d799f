"""Making an update in a workbook's package."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from amf_xl.books.file.cells import CellWriter
from amf_xl.books.file.edits import edit_sheet
from amf_xl.books.file.long_part import in_utf8
from amf_xl.books.file.page_sheet import draw_page
from amf_xl.books.file.renaming import rename_sheets
from amf_xl.books.file.styles import Styles
from amf_xl.books.file.tables import fit_to_page, refusal
from amf_xl.books.file.workbook import SheetPart, Workbook
from amf_xl.language import tr
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.page import Edit, Update

_SELECTED = re.compile(rb"""(<[\w.:-]*sheetView\b[^<>]*?)\stabSelected=["'](?:1|true)["']""")
_VIEW = re.compile(rb"(<[\w.:-]*sheetView)\b([^<>]*)")


def apply_update(book: Workbook, grids: Sequence[Grid], update: Update) -> None:
    """`grids` are the book's sheets as they were read."""
    writer = CellWriter(Styles(book), book.from_1904)
    rename_sheets(book, update.renames)
    before = dict(zip(book.sheets, grids, strict=True))
    drawn = [book.find(page.name) or book.add_sheet(page.name) for page in update.pages]
    if shown := book.find(update.show or ""):
        book.activate(shown)
    edits: defaultdict[SheetPart, list[Edit]] = defaultdict(list)
    for sheet, page in zip(drawn, update.pages, strict=True):
        edits[sheet] += fit_to_page(book, _with_cells(sheet), page)
        draw_page(book, sheet, page, writer)
        if page.hidden:
            book.set_state(sheet, "veryHidden")
        before[sheet] = Grid(sheet.name, page.rows)

    for edit in update.edits:
        if (edited := book.find(edit.sheet)) is None:
            raise refusal(tr("There is no sheet {sheet}. Add it.", sheet=edit.sheet))
        edits[_with_cells(edited)].append(edit)
    for sheet, its_edits in edits.items():
        edit_sheet(book, sheet, before[sheet], its_edits, writer)

    for sheet in filter(None, map(book.find, update.unhide)):
        book.set_state(sheet, "visible")
    for sheet in filter(None, map(book.find, update.hide)):
        if sheet.index != book.active:  # Excel would open on it all the same
            book.set_state(sheet, "hidden")

    for sheet in book.sheets if shown else ():
        if sheet not in drawn and sheet.part in book.package:
            _select(book, sheet, sheet == shown)


def _with_cells(sheet: SheetPart) -> SheetPart:
    if not sheet.has_cells:
        raise refusal(tr("A chart's sheet is called {sheet}. Rename it.", sheet=sheet.name))
    return sheet


def _select(book: Workbook, sheet: SheetPart, selected: bool) -> None:
    """Select the tab or not. With two selected, Excel would put what is typed on both."""

    def marked(view: re.Match[bytes]) -> bytes:
        return view[1] + b' tabSelected="1"' + re.sub(rb"\stabSelected=\S\w+\S", b"", view[2])

    blocks = in_utf8(book.package.blocks(sheet.part))
    first = next(blocks, b"")
    if selected != bool(_SELECTED.search(first)):
        first = _VIEW.sub(marked, first, count=1) if selected else _SELECTED.sub(rb"\1", first)
        book.package.put(sheet.part, chain([first], blocks))
