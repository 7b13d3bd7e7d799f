"""The `Book` that is open in Excel, reached through xlwings and the add-in's VBA."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from amf_xl.books.file.limits import MOST_SHEET_SPAN
from amf_xl.books.live.edits import Block, blocks, format_steps, put_steps, undo_steps
from amf_xl.books.live.macro import ExcelError, MacroRecord, ask, is_apple_event
from amf_xl.books.live.reserved import INSTEAD, RESERVED, without_reserved_name
from amf_xl.books.live.steps import NEED_A_VIEW, page_steps
from amf_xl.books.live.survey import HIDDEN, VERY_HIDDEN, VISIBLE, Survey, as_rows, surveys_of
from amf_xl.books.live.values import BLANK, raw_of
from amf_xl.language import tr
from amf_xl.sheets.grid import Area, Cell, Grid
from amf_xl.sheets.page import Edit, Page, Update
from amf_xl.sheets.problems import BookError, Problem

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Snapshot:
    """The workbook at one moment. Sheets are keyed in lower case, as Excel tells them apart."""

    locked: bool  # no sheet can be added
    from_1904: bool
    active: str  # the sheet in view
    charts: frozenset[str]  # sheets that are a chart
    surveys: dict[str, Survey]
    grids: dict[str, Grid]

    def survey(self, name: str) -> Survey:
        return self.surveys.get(name.lower()) or Survey(name, Area(1, 1, 0, 0))

    def grid(self, name: str) -> Grid:
        return self.grids.get(name.lower()) or Grid(name, [])


class LiveBook:
    """`book` is an `xlwings.Book`, in an Excel that has the add-in loaded."""

    warnings: Sequence[Problem] = ()  # Excel itself keeps everything

    def __init__(self, book: Any) -> None:
        self._book, self._app, self._name = book, book.app, book.name
        self._read: _Snapshot | None = None
        self.not_drawn: list[str] = []  # after `write`: the looks that Excel refused

    def read(self) -> list[Grid]:
        with _excel_errors(tr("The workbook could not be read.")):
            self._read = self._find(())
        return list(self._read.grids.values())

    def write(self, update: Update) -> None:
        """Values go in first, all or none. Looks follow, and none of them can undo a value."""
        update = self._as_excel_names(update)
        names = {*(page.name for page in update.pages), *(edit.sheet for edit in update.edits)}
        names |= {*update.hide, *update.unhide}
        quiet = {"screen_updating": False, "enable_events": False, "calculation": "manual"}
        with _excel_errors(tr("The results could not be written.")), self._app.properties(**quiet):
            with ExitStack() as undo:
                former = self._rename(update.renames, undo)
                found = self._find(sorted(names) or [update.show or ""])
                self._check(update, found, former)
                undo.callback(self._draw, [("activate", found.active)])
                for page in update.pages:
                    self._put_page(page, found, undo)
                if update.edits:
                    self._put_edits(update.edits, found, undo)
                undo.pop_all()
            self._format(update, found)

    def _as_excel_names(self, update: Update) -> Update:
        present = self._read.surveys if self._read else {}
        if RESERVED.lower() in present or all(page.name != RESERVED for page in update.pages):
            return update
        if INSTEAD.lower() in present:
            raise _refusal(tr("amf-xl needs the name {sheet}. Rename that sheet.", sheet=INSTEAD))
        return without_reserved_name(update)

    def _rename(self, renames: Iterable[tuple[str, str]], undo: ExitStack) -> dict[str, str]:
        """Return the former name of each sheet that Excel agreed to rename."""
        former: dict[str, str] = {}
        for old, new in renames:
            if not self._draw([("sheet", old), ("name", new)]):
                undo.callback(self._draw, [("sheet", new), ("name", old)])
                former[new] = former.get(old, old)
        return former

    def _find(self, names: Sequence[str]) -> _Snapshot:
        """Return the named sheets; with no names, all."""
        records = self._survey(names)
        surveys = {survey.name.lower(): survey for survey in surveys_of(records)}
        grids = {key: survey.grid(self._values(survey)) for key, survey in surveys.items()}
        charts = frozenset(record[1].lower() for record in records if record[0] == "chart")
        _, locked, from_1904, active = records[0]
        return _Snapshot(locked == "1", from_1904 == "1", active, charts, surveys, grids)

    def _values(self, survey: Survey) -> Block:
        if survey.is_empty:
            return []
        # The portable `value` rounds money, and fails on a large number formatted as a date.
        cells = self._cells(survey.name, survey.area).api
        return as_rows(cells.value2.get() if is_apple_event(cells) else cells.Value2)

    def _cells(self, sheet: str, area: Area) -> Any:
        return self._book.sheets[sheet].range(str(area))

    def _check(self, update: Update, found: _Snapshot, former: dict[str, str]) -> None:
        drawn = {page.name.lower() for page in update.pages}
        for page in update.pages:
            if page.name.lower() in found.charts:
                raise _refusal(tr("A chart's sheet is called {sheet}. Rename it.", sheet=page.name))
            if page.name.lower() not in found.surveys and found.locked:
                mend = tr(
                    "The sheet {sheet} cannot be added. Turn off Review > Protect Workbook.",
                    sheet=page.name,
                )
                raise _refusal(mend)
            if found.survey(page.name).protected:
                raise _protected(page.name)
        self._check_edits([e for e in update.edits if e.sheet.lower() not in drawn], found)
        # A Mac lets the planner work on while Python does.
        for grid in found.grids.values():
            name = former.get(grid.name, grid.name)
            if self._read and _typed(self._read.grid(name)) != _typed(grid):
                raise _refusal(tr("{sheet} was changed meanwhile. Finish your edit.", sheet=name))

    def _check_edits(self, edits: Sequence[Edit], found: _Snapshot) -> None:
        guarded: defaultdict[str, list[MacroRecord]] = defaultdict(list)
        for edit in edits:
            old, areas = found.survey(edit.sheet), [area for area, _ in blocks(edit)]
            # A filter shifts the values of a block, but does a single cell no harm.
            if old.filtered and any(area[:2] != area[2:] for area in areas):
                raise _refusal(tr("{sheet} is filtered. Use Data > Clear there.", sheet=edit.sheet))
            if old.protected:
                guarded[edit.sheet] += [("unlocked", str(area)) for area in areas]
        for sheet, steps in guarded.items():
            if self._draw([("sheet", sheet), *steps]):
                raise _protected(sheet)

    def _put_page(self, page: Page, found: _Snapshot, undo: ExitStack) -> None:
        old = found.survey(page.name)
        if page.name.lower() in found.surveys:
            # A number written into a cell formatted as text would become text.
            as_text = [str(area) for area, number_format in old.formats if number_format == "@"]
            general = [("format", area, "General") for area in as_text]
            self._draw_or_refuse(page.name, [("sheet", page.name), ("unfilter",), *general])
        else:
            self._draw_or_refuse(page.name, [("add", page.name)])
            undo.callback(self._draw, [("remove", page.name)])
        high = max(len(page.rows), old.area.bottom, 1)
        wide = max(1, old.area.right, *map(len, page.rows))
        cells = self._cells(page.name, Area(1, 1, high, wide))

        def fill(rows: Block) -> None:
            """One write covers the old and the new, so no stale cell stays."""
            padded = ([*row, *[None] * (wide - len(row))] for row in rows)
            raw = [[raw_of(value, found.from_1904) for value in row] for row in padded]
            cells.raw_value = raw + [[BLANK] * wide] * (high - len(raw))

        fill(page.rows)
        undo.callback(fill, found.grid(page.name).rows)

    def _put_edits(self, edits: Sequence[Edit], found: _Snapshot, undo: ExitStack) -> None:
        back = [s for e in edits for s in undo_steps(e, found.grid(e.sheet), found.from_1904)]
        undo.callback(self._draw, back)
        steps = [step for edit in edits for step in put_steps(edit, found.from_1904)]
        self._draw_or_refuse(", ".join(dict.fromkeys(edit.sheet for edit in edits)), steps)

    def _format(self, update: Update, found: _Snapshot) -> None:
        steps = [step for page in update.pages for step in _looks(page, found)]
        # Under Protect Workbook the tabs stay as the planner has them.
        for name, state in () if found.locked else _tabs(update, found).items():
            steps += [("sheet", name), ("hide", state)]
        show: list[MacroRecord] = [("sheet", update.show), ("show",)]
        steps += show if update.show else [("activate", found.active)]
        try:
            self.not_drawn = self._draw([*steps, *self._edit_formats(update.edits)])
        except Exception as error:
            log.exception("Drawing failed")
            self.not_drawn = [f"all: {error}"]

    def _edit_formats(self, edits: Sequence[Edit]) -> Iterator[MacroRecord]:
        """The sheets are surveyed anew: a survey knows no format below the last value."""
        figures = [e for e in edits if any(not isinstance(v, str) for r in e.values for v in r)]
        if names := sorted({edit.sheet for edit in figures}):
            yield from format_steps(figures, surveys_of(self._survey(names)))

    def _survey(self, names: Sequence[str]) -> list[list[str]]:
        return ask(self._app, ("survey", self._name, MOST_SHEET_SPAN), [(name,) for name in names])

    def _draw(self, steps: Iterable[MacroRecord]) -> list[str]:
        failed = ask(self._app, ("draw", self._name), steps)
        return list(dict.fromkeys(f"{step}: {why}" for _, step, why in failed))

    def _draw_or_refuse(self, sheets: str, steps: Sequence[MacroRecord]) -> None:
        if failed := self._draw(steps):
            mend = tr(
                "Excel will not change {sheets} ({why}). Mend that.", sheets=sheets, why=failed[0]
            )
            raise _refusal(mend)


def _looks(page: Page, found: _Snapshot) -> Iterator[MacroRecord]:
    if page.hidden:
        return
    if page.name.lower() not in found.surveys:
        yield from (("sheet", page.name), ("paper",))
    old = found.survey(page.name)
    out_of_reach = NEED_A_VIEW if found.locked and old.visible != VISIBLE else ()
    yield from (step for step in page_steps(page, old.area) if step[0] not in out_of_reach)


def _tabs(update: Update, found: _Snapshot) -> dict[str, int]:
    """Return how visible each tab is to be. To draw a page shows it, for the while."""
    states = {
        p.name: VERY_HIDDEN if p.hidden else found.survey(p.name).visible for p in update.pages
    }
    for names, state in (update.unhide, VISIBLE), (update.hide, HIDDEN):
        states |= {name: state for name in names if name in states or name.lower() in found.surveys}
    states.pop(update.show or found.active, None)
    return states


def _typed(grid: Grid) -> dict[tuple[int, int], Cell]:
    """Return the cells that change only when someone types."""
    return {
        (row, column): value
        for row, values in enumerate(grid.rows, 1)
        for column, value in enumerate(values, 1)
        if value is not None and (row, column) not in grid.formulas
    }


def _refusal(mend: str) -> BookError:
    return BookError(tr("{mend} Then click again. Nothing was changed.", mend=mend))


def _protected(sheet: str) -> BookError:
    return _refusal(tr("{sheet} is protected. Use Review > Unprotect Sheet there.", sheet=sheet))


@contextmanager
def _excel_errors(what: str) -> Iterator[None]:
    """Turn the errors of either platform into an `ExcelError`."""
    try:
        yield
    except BookError:
        raise
    except Exception as error:
        log.exception("Excel failed a call")
        said = tr("{what} Leave the cell or dialog that you are in, and click again.", what=what)
        raise ExcelError(said) from error
