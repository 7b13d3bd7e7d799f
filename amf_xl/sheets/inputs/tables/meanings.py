"""The table in which the planner says, once, what the ERP's headers and words mean."""

from amf_xl.language import tr_later
from amf_xl.sheets.inputs.forms.state_words import Means
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence

_USUAL_COLUMNS = ("Order", "Ref", "Week", "Size", "Pairs", "Upper", "Purchase")

MEANINGS = InputTable(
    tr_later("sheet|Meanings"),
    tr_later(
        "What the ERP's own headers and words mean. Answer under Means once, and import again."
    ),
    "ERP Meanings, Significados, Significados do ERP",
    (
        InputColumn(
            tr_later("column|Sheet"),
            tr_later("The sheet, or the one into which the file is imported. Blank: all."),
            presence=Presence.OPTIONAL,
            width=18,
        ),
        InputColumn(
            tr_later("column|Header"),
            tr_later("The ERP's header. Blank: the Word, under any header."),
            presence=Presence.HEADED,
            width=24,
        ),
        InputColumn(
            tr_later("column|Word"),
            tr_later("What a cell under it says. Blank: this row is about the whole column."),
            presence=Presence.HEADED,
            width=24,
        ),
        InputColumn(
            tr_later("column|Means"),
            tr_later("Pick one, or type any column of that sheet. Blank says nothing."),
            presence=Presence.HEADED,
            choices=(*Means, *(f"column|{name}" for name in _USUAL_COLUMNS)),
            width=18,
        ),
        InputColumn(
            tr_later("column|Example"),
            tr_later("Some of the cells under that header."),
            Content.ANY,
            Presence.OPTIONAL,
            width=40,
        ),
    ),
)
