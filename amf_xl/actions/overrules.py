"""What a new sequence says of Run First and Keep."""

from amf_xl.actions.asking import Place
from amf_xl.actions.click import Click
from amf_xl.domain.orders import Source
from amf_xl.domain.record import Floor
from amf_xl.results import SequencedWeek
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.problems import Kind, Level, Problem


def tell_of_overrules(click: Click, week: SequencedWeek, replaced: Floor | None) -> None:
    """The cost also goes on Problems, where it outlasts the message."""
    from amf_xl.advice.overrule import overruled  # it imports the sequencer
    from amf_xl.sheets.wording.overrule import what_it_costs, why_unheeded

    is_picked = week.source is Source.PICKED
    found = overruled(click.inputs, week.result.sequence, picked=is_picked, replaced=replaced)
    click.summary += (lines := what_it_costs(found))
    sheet = click.sheets.sheet_for("Sequence")
    click.problems += [Problem(sheet, "", line, "", Level.NOTE, Kind.READ_AS) for line in lines]
    for it in found.unheeded:
        if it.row is None:
            place = keep_cell(click, it.position)
        else:
            place = (
                _picked(click, it.row) if is_picked else click.reading.place(it.row, "Run First")
            )
        click.warn(*place, *why_unheeded(it), Kind.CANNOT_BE_MET)


def keep_cell(click: Click, position: int | None) -> Place:
    sheet = click.reading.found.sheets[tables.MOUNTED.name]
    return next(row.where("Keep") for row in sheet.rows if row.position("Position") == position)


def _picked(click: Click, index: int) -> Place:
    sheet, order = click.reading.found.sheets[tables.SCHEDULING.name], click.inputs.picked[index]
    rows = (
        row for row in sheet.rows if row.order("Order") == order.order and row.cell("Run First")
    )
    return next((row.where("Run First") for row in rows), (sheet.grid.name, ""))
