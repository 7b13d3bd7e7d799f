"""Older formats, brought to the present one as a book is loaded. Nothing else knows of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.inputs.writing.editing import applied
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Problem
from amf_xl.sheets.stamp import find_stamp
from amf_xl.sheets.store.result_sheets import ResultSheets
from amf_xl.sheets.store.result_store import Store, load, store_grid


@dataclass(frozen=True)
class Loaded:
    grids: Sequence[Grid]  # as they are after `update`
    sheets: ResultSheets
    update: Update = Update()  # noqa: RUF009 (frozen); keeps the meaning of the planner's cells
    problems: tuple[Problem, ...] = ()  # a fault is why there is no sequence to book


def load_book(grids: Sequence[Grid]) -> Loaded:
    """Return the book in the present format. One whose factory has faults has to wait."""
    stamps = {grid.name: found[0] for grid in grids if (found := find_stamp(grid))}
    kept, versions = store_grid(grids), {stamp.version for stamp in stamps.values()}
    version = kept[1].version if kept else 1 if 1 in versions else None
    if version not in (1, 2):
        return Loaded(grids, ResultSheets(grids, load(grids)))
    from amf_xl.actions.upgrade import format_1, format_2

    reading, store, update = read_inputs(grids, "nothing"), Store(), Update()
    problems: list[Problem] = []
    if not reading.inputs:
        return Loaded(grids, ResultSheets(grids, None))
    if kept:
        try:
            old = format_2.entries(kept[0])
        except ValueError:
            return Loaded(grids, ResultSheets(grids, None))
        update = format_2.downtime_edits(old, reading, problems)
        if update.edits:
            reading = read_inputs(grids := applied(grids, update), "nothing")
        assert reading.inputs
        store, stamps = format_2.store(old, reading.inputs), format_2.restamped(stamps)
    if 1 in versions:
        assert reading.inputs
        problems += format_1.upgrade(store, stamps, grids, reading.inputs)
    return Loaded(grids, ResultSheets(grids, store, stamps), update, tuple(problems))
