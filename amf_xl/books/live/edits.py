"""Edits as steps for the add-in's AmfDraw.bas, which makes any number of them in one call."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from amf_xl.books.file.dates import format_needed
from amf_xl.books.live.macro import MacroRecord
from amf_xl.books.live.steps import format_areas
from amf_xl.books.live.survey import Survey, cells_of
from amf_xl.books.live.values import field_of
from amf_xl.sheets.grid import Area, Cell, Grid
from amf_xl.sheets.page import Edit

Block = Sequence[Sequence[Cell]]


def blocks(edit: Edit) -> Iterator[tuple[Area, Block]]:
    """Yield the edit as rectangles: the cells after a short row are not its own."""
    row = edit.row
    for wide, run in groupby(edit.values, len):
        rows = list(run)
        if wide:
            yield Area(row, edit.column, row + len(rows) - 1, edit.column + wide - 1), rows
        row += len(rows)


def put_steps(edit: Edit, from_1904: bool) -> Iterator[MacroRecord]:
    yield "sheet", edit.sheet
    for area, rows in blocks(edit):
        yield "put", str(area), *(field_of(value, from_1904) for row in rows for value in row)


def undo_steps(edit: Edit, old: Grid, from_1904: bool) -> Iterator[MacroRecord]:
    yield "sheet", edit.sheet
    for area, _ in blocks(edit):
        yield "put", str(area), *(field_of(old.cell(*cell), from_1904) for cell in cells_of(area))


def format_steps(edits: Iterable[Edit], surveys: Iterable[Survey]) -> Iterator[MacroRecord]:
    """Yield a format for each cell that would show a date as a number, or a number as a date."""
    formats = {
        (survey.name.lower(), cell): number_format
        for survey in surveys
        for area, number_format in survey.formats
        for cell in cells_of(area)
    }
    for edit in edits:
        needed = [
            [
                format_needed(value, formats.get((edit.sheet.lower(), (row, column)), "General"))
                for column, value in enumerate(values, edit.column)
            ]
            for row, values in enumerate(edit.values, edit.row)
        ]
        for area, number_format in format_areas(needed, edit.row, edit.column):
            yield from (("sheet", edit.sheet), ("format", str(area), number_format))
