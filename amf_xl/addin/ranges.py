"""A worksheet function's arguments, read as a button reads the workbook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import Any, TypeVar

from amf_xl.actions.click import Click
from amf_xl.actions.request import Options
from amf_xl.domain.progress import silent
from amf_xl.language import tr
from amf_xl.planning.result import CannotPlan
from amf_xl.sheets.grid import Cell, Grid
from amf_xl.sheets.inputs.reading.read import Needs, read_inputs
from amf_xl.sheets.problems import Problem, faults_among
from amf_xl.sheets.stamp import stamp_of
from amf_xl.sheets.wording.reasons import why_no_plan

MOST_SECONDS = 5  # of search; Excel waits meanwhile

_MOST_CACHED = 16
_FIRST_TABLES = {
    "orders": ("Lot-Sizing", "Articles", "Moulds"),
    "picked": ("Scheduling", "Articles", "Moulds"),
    "nothing": ("Articles", "Moulds"),
}

Answer = TypeVar("Answer")


class NoAnswer(Exception):
    """The message stands in the cell beside the error."""


@dataclass(frozen=True)
class RangeArgument:
    """One argument. A range keeps its place on its sheet, so that a fault can name its cell."""

    grid: Grid
    top: int = 1
    left: int = 1

    @property
    def cells(self) -> list[Cell]:
        """The cells down its one column, to the last value."""
        rows = range(self.top, len(self.grid.rows) + 1)
        if any(len(row) > self.left for row in self.grid.rows):
            raise NoAnswer(tr("Only a table may be wider than one column."))
        return [self.grid.cell(row, self.left) for row in rows] or [None]


@dataclass(frozen=True)
class _Keyed:
    """An argument that cannot be hashed, for `lru_cache` to know by its key."""

    key: str
    value: Any = field(compare=False)


def cached(search: Callable[[Click], Answer]) -> Callable[[Click], Answer]:
    """Keep a search's last answers, by the inputs and the plan that they were made from.

    A refusal is kept too: a column of formulas would otherwise wait for it in each row.
    """

    @lru_cache(_MOST_CACHED)
    def answer_to(click: _Keyed) -> Answer | CannotPlan:
        try:
            return search(click.value)
        except CannotPlan as refusal:
            return refusal

    def recall(click: Click) -> Answer:
        answer = answer_to(_Keyed(repr((click.inputs, click.plan, click.plan_holds)), click))
        if isinstance(answer, CannotPlan):
            raise NoAnswer(why_no_plan(answer.refusal))
        return answer

    return recall


def click_of(tables: Sequence[RangeArgument], needs: Needs) -> Click:
    """Return the tables as read: the first by their place, the rest as a workbook's sheets."""
    return _click(_Keyed(repr(tables), tables), needs, date.today())


@lru_cache(_MOST_CACHED)
def _click(given: _Keyed, needs: Needs, today: date) -> Click:
    """Return the click, which is cached for `today`, since a blank First week starts moves on."""
    first, grids, sheets = _FIRST_TABLES[needs], [], dict[str, str]()
    for at, table in enumerate(given.value):
        name = first[at] if at < len(first) else table.grid.name
        if not name or name in sheets:
            name = f"#{at + 1}"
        sheets[name] = table.grid.name
        grids.append(replace(table.grid, name=name))
    reading = read_inputs(grids, needs)
    if reading.inputs is None:
        raise NoAnswer(_first_fault(reading.problems, sheets))
    for at, grid in enumerate(grids[len(first) :], 1):
        if any(grid.rows) and grid.name not in reading.sheets.values() and not _is_plan(grid):
            said = tr(
                "Further table {number} is not known by its sheet's name or its headers, or is "
                "given twice. Give it with its header row; give Plan from its first row.",
                number=at,
            )
            raise NoAnswer(said)
    limit = min(reading.inputs.factory.settings.time_limit, MOST_SECONDS)
    return Click(grids, reading, Options("scheduling", time_limit=limit), silent)


def _is_plan(grid: Grid) -> bool:
    stamp = stamp_of(grid)
    return stamp is not None and stamp.result == "Plan"


def _first_fault(problems: Sequence[Problem], sheets: dict[str, str]) -> str:
    first, *more = faults_among(problems)
    fault = str(replace(first, sheet=sheets.get(first.sheet) or first.sheet))
    return tr("First of {n:,} faults: {fault}", n=len(more) + 1, fault=fault) if more else fault
