"""Putting rows ready for the planner to fill in: on Articles, Moulds and Meanings."""

from collections.abc import Iterable, Sequence

from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs.reading.blanks import Blank, blanks_of
from amf_xl.sheets.inputs.reading.meanings import word_key
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.inputs.writing.editing import Editor, applied
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Problem, faults_among


def with_rows_to_fill(update: Update, grids: Sequence[Grid], problems: Iterable[Problem]) -> Update:
    """Return a click's update, with the rows that its problems bring. They change no input."""
    blanks = [blank for problem in problems for blank in blanks_of(problem)]
    if not blanks:
        return update
    names = {grid.name for grid in grids} | {page.name for page in update.pages}
    edits = tuple(edit for edit in update.edits if edit.sheet in names)
    editor = Editor(read_inputs(applied(grids, Update(update.pages, edits)), "nothing").found)
    add_blanks(editor, blanks)
    if faults_among(editor.problems):
        return update  # they have no room, and the problems say all that they would
    return update.then(editor.update())


def add_blanks(editor: Editor, blanks: Iterable[Blank]) -> None:
    """Add each that is not there yet. They are sorted, so that like ones can be filled down."""
    listed: dict[tuple[str, ...], set[tuple[str, ...]]] = {}
    for table, cells in sorted(set(blanks), key=lambda blank: (blank.table.name, blank.cells)):
        known = {name: cell for name, cell in cells if name != "Example"}
        rows = editor.table(table).sheet.rows
        if (kind := (table.name, *known)) not in listed:
            listed[kind] = {tuple(word_key(row.cell(name)) for name in known) for row in rows}
        if (key := tuple(map(word_key, known.values()))) not in listed[kind]:
            listed[kind].add(key)
            editor.table(table).append({name: cell or None for name, cell in cells})
