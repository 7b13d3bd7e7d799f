"""What the planner has said on Meanings of the ERP's headers and words."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs.forms.cells import shown
from amf_xl.sheets.inputs.forms.names import code, fold
from amf_xl.sheets.inputs.tables.declare import InputTable

SheetMeanings = Mapping[tuple[str, str], str]  # by header and word: a `Means`, or a column's name


@dataclass(frozen=True)
class Meanings:
    by_sheet: Mapping[str, SheetMeanings] = field(default_factory=dict)  # folded; "" is every sheet

    def on(self, table: InputTable, tab: str) -> SheetMeanings:
        """Return the answers that hold for this table, kept on this tab or in this file."""
        sheets = ("", *table.titles, tab) if self.by_sheet else ()
        return {k: v for sheet in sheets for k, v in self.by_sheet.get(fold(sheet), {}).items()}


NONE_SAID = Meanings()


def as_word(cell: Cell) -> str:
    """Return a cell as it is written on Meanings."""
    return "" if cell is None else cell[:200] if isinstance(cell, str) else str(shown(cell))


def word_key(cell: Cell) -> str:
    return code(as_word(cell))
