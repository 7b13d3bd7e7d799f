"""Reading Meanings."""

from collections import defaultdict

from amf_xl.language import in_every_language, tr
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.cells import BadCell, shown, text
from amf_xl.sheets.inputs.forms.names import fold
from amf_xl.sheets.inputs.forms.state_words import Means, yes_or_no
from amf_xl.sheets.inputs.reading.headers import rank_of, size_of
from amf_xl.sheets.inputs.reading.meanings import Meanings, word_key
from amf_xl.sheets.inputs.reading.rows import Sheet
from amf_xl.sheets.problems import Kind

_OF_A_COLUMN = (Means.STATUS, Means.NOT_READ)


def read_meanings(sheet: Sheet | None) -> Meanings:
    """Return the answers. A row with no answer yet says nothing."""
    found: defaultdict[str, dict[tuple[str, str], str]] = defaultdict(dict)
    for row in sheet.rows if sheet else ():
        answer = row.read("Means", _answer)
        key = word_key(row.cell("Header")), word_key(row.cell("Word"))
        if not answer or not any(key):
            continue
        if key[1] and (not isinstance(answer, Means) or answer in _OF_A_COLUMN):
            said = tr("{cell} is said of a column, not of a word.", cell=shown(row.cell("Means")))
            choices = [tr(means) for means in (Means.COUNTS, Means.OUT, Means.DONE)]
            row.fault("Means", said, tr("Type {choices:or}.", choices=choices), Kind.CONFLICT)
        elif found[fold(row.text("Sheet") or "")].setdefault(key, answer) != answer:
            said = tr("A row above gives this another meaning.")
            row.fault("Means", said, tr("Keep one of the two rows."), Kind.CONFLICT)
    return Meanings(dict(found))


def _answer(cell: Cell, _: str) -> str:
    if (flag := yes_or_no(cell)) is not None:
        return Means.COUNTS if flag else Means.OUT
    said = text(cell)
    for means in Means:
        if fold(said) in map(fold, in_every_language(means)):
            return means
    columns = (column for table in (*tables.TABLES, tables.MADE) for column in table.named)
    if size_of(said) or any(rank_of(said, column) is not None for column in columns):
        return said
    why = tr("{cell} is no choice.", cell=shown(cell))
    raise BadCell(why, tr("Pick one from the list, or type the name of a column."))
