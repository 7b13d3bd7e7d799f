"""How every job ends: Problems is written, stale results are marked, and Undo is made ready."""

from collections.abc import Iterable, Sequence

from amf_xl.actions.booking import proposal_of
from amf_xl.actions.click import Click
from amf_xl.actions.request import Outcome
from amf_xl.actions.translating import translate_results
from amf_xl.actions.upgrade import Loaded
from amf_xl.language import tr, tr_later
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs.erp.importing import Imported
from amf_xl.sheets.inputs.writing.editing import applied
from amf_xl.sheets.page import Edit, Update
from amf_xl.sheets.problems import Kind, Problem
from amf_xl.sheets.results.booking import BOOKING
from amf_xl.sheets.results.problems import imported_page, problems_headline, problems_page
from amf_xl.sheets.stamp import STORE
from amf_xl.sheets.store.result_sheets import ResultSheets
from amf_xl.sheets.store.result_store import Undo
from amf_xl.sheets.store.undoing import row_changes

# These tell of one click, and so rest on no inputs.
_REPORTS, _NO_INPUTS = ("Problems", "Imported", BOOKING, STORE), "0"


class InputChanges:
    """What a click does to the planner's sheets before it reads them: an import, or an undoing."""

    def __init__(self, book: Loaded) -> None:
        self.book, self.grids, self.update = book, book.grids, Update()
        self.summary: list[str] = []
        self.problems: Sequence[Problem] = ()
        self.replaced: Sequence[str] = ()  # the tables that files have taken the place of
        self.is_import = False
        self._before = book.sheets.store.record, dict(book.sheets.store.answers)

    def take(self, merge: Imported) -> None:
        self.grids, self.update, self.is_import = merge.grids, merge.update, True
        self.problems, self.replaced = merge.problems, merge.replaced
        self.book.sheets.put(page := imported_page(merge.changes, merge.tables), _NO_INPUTS)
        self.summary.append(f"{page.rows[0][0]}.")

    def undo(self, update: Update, headline: str) -> None:
        self.grids, self.update = applied(self.grids, update), update
        self.summary.append(headline)

    def allow_undo(self, what: str = "", more: Sequence[Update] = ()) -> None:
        store = self.book.sheets.store
        rows = row_changes(self.book.grids, (self.update, *more)) if what or self.is_import else ()
        if rows:
            sequence = store.record.floor.fingerprint if store.record.floor else ""
            store.undo = Undo(what or tr_later("Import"), rows, *self._before, sequence)


def refusal(
    grids: Sequence[Grid], problems: Sequence[Problem], kept: InputChanges | None = None
) -> Outcome:
    """Return the outcome of a job with faults: it writes only Problems, and what is `kept`."""
    if kept and kept.summary:
        kept.allow_undo()
        sheets, summary, to_inputs = kept.book.sheets, kept.summary, [kept.book.update, kept.update]
    else:
        sheets, summary, to_inputs = ResultSheets(grids, None), [], []
    every = _put_problems(sheets, grids, problems)
    keeps = bool(summary) and not sheets.is_lost
    update = _update(sheets, to_inputs, sheets.marks({}) if keeps else (), "Problems", keeps)
    return Outcome((problems_headline(every), *summary), every, update)


def success(click: Click, changes: InputChanges) -> Outcome:
    sheets, to_inputs = click.sheets, [*click.edited, *filter(None, [click.to_inputs])]
    if not click.options.language:
        translate_results(click)
    results = [name for name in sheets.found if name not in _REPORTS]
    stale = {name: bool(click.to_inputs) or not click.is_fresh(name) for name in results}
    outdated = [sheets.sheet_for(name) for name in results if stale[name]]
    if outdated and not (click.to_inputs or (click.undoable and not click.floor)):
        text = tr("Older than the inputs: {sheets}.", sheets=outdated)
        mend = tr("Make them again before you rely on them.")
        click.warn(outdated[0], "", text, mend, Kind.OUT_OF_DATE)
    if proposal := sheets.found.get(BOOKING):
        current = click.floor and proposal_of(click.floor)
        stale[BOOKING] = proposal.stamp.inputs not in (_NO_INPUTS, current)
    changes.allow_undo(click.undoable, click.edited)
    summary = (*click.summary, *click.planned_first, *changes.summary)
    every = _put_problems(sheets, changes.grids, click.problems)
    show = click.show or ("Imported" if changes.is_import else "Problems" if every else None)
    if to_inputs and not click.show:
        show = None
    to_inputs[:0] = changes.book.update, changes.update
    update = _update(sheets, to_inputs, sheets.marks(stale), show, with_store=True)
    return Outcome(summary, every, update, planned_first=tuple(click.planned_first))


def _put_problems(
    sheets: ResultSheets, grids: Sequence[Grid], problems: Sequence[Problem]
) -> tuple[Problem, ...]:
    sheets.sheet_for("Problems")  # which may be a problem itself
    every = tuple(dict.fromkeys([*problems, *sheets.problems]))
    names = {grid.name for grid in grids} | {sheet.grid.name for sheet in sheets.found.values()}
    sheets.put(problems_page(every, names), _NO_INPUTS)
    return every


def _update(
    sheets: ResultSheets,
    to_inputs: Sequence[Update],
    marks: Iterable[Edit],
    show: str | None,
    with_store: bool,
) -> Update:
    return Update(
        (*(page for update in to_inputs for page in update.pages), *sheets.pages(with_store)),
        (*(edit for update in to_inputs for edit in update.edits), *marks),
        sheets.sheet_for(show) if show else next((u.show for u in to_inputs if u.show), None),
        tuple(sheets.renames),
    )
