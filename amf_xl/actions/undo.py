"""Undo: take back the last booking or import, with its results."""

from collections.abc import Sequence

from msgspec.structs import replace as changed

from amf_xl.actions.click import Click
from amf_xl.actions.freshness import ORDERS
from amf_xl.actions.planning import plan_of, put_plan
from amf_xl.actions.request import Options, Refused
from amf_xl.actions.running import has_moved_on
from amf_xl.actions.sequencing import week_on_floor
from amf_xl.domain.progress import silent
from amf_xl.language import tr
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Kind, Problem
from amf_xl.sheets.results.pages import pages_of
from amf_xl.sheets.results.review import review_page
from amf_xl.sheets.store.result_sheets import ResultSheets
from amf_xl.sheets.store.undoing import undoing


def take_back(grids: Sequence[Grid], sheets: ResultSheets, options: Options) -> tuple[Update, str]:
    """Put the record back, and return the edits and a headline. Raises `Refused` or `Blocked`."""
    if not (last := sheets.store.undo):
        text = tr("There is no booking or import to undo. Only the last one can be taken back.")
        raise Refused(Problem("", "", text, tr("Correct the sheets by hand."), kind=Kind.MISSING))
    reading = read_inputs(grids, "nothing")
    click = Click(grids, reading, options, silent, sheets) if reading.inputs else None
    if click and click.floor and click.floor.fingerprint != last.sequence and has_moved_on(click):
        text = tr("The sequence that has begun since would be forgotten too. Undo all the same?")
        mend = tr("Correct the sheets by hand.")
        click.insist("undo", text, mend, click.laps_cell)
    # Excel lets no tab be called History, so it may have been added under another name.
    history = reading.sheets.get(tables.HISTORY.name, "")
    moved = set(tables.HISTORY.titles) - {grid.name for grid in grids}
    rows = [changed(row, sheet=history) if row.sheet in moved else row for row in last.rows]
    update, store = undoing(grids, rows), sheets.store
    store.record, store.answers, store.undo = last.record, last.answers, None
    return update, tr("Taken back: {click}", click=tr(last.what))


def redraw(click: Click) -> None:
    """Draw the plan and the sequence of the record, where the sheets show later ones."""
    found, plan, floor = click.sheets.found, click.plan_record, click.floor
    if plan and found["Plan"].stamp.inputs != plan.fingerprint:
        click.settle()
        put_plan(click, plan_of(click), None)
        click.summary.clear()
    elif "Review" in found:
        click.draw(review_page(click.inputs), click.fingerprints.of(ORDERS))
    if floor and (week := week_on_floor(click, floor)):
        for page in pages_of(week):
            click.draw(page, floor.fingerprint)
    if "Left Out" in found:
        click.put_left_out()
    click.show = None
