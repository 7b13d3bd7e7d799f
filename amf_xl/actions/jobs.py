"""What a button or a command does: read, solve, write."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from amf_xl.actions import booking, closing, exporting, importing, planning, sequencing, undo
from amf_xl.actions.click import Click
from amf_xl.actions.holidays import add_holidays
from amf_xl.actions.outcome import InputChanges, refusal, success
from amf_xl.actions.progress import catch_up, update_progress
from amf_xl.actions.request import Job, Options, Outcome, Refused
from amf_xl.actions.resuming import still_free
from amf_xl.actions.running import live_clock
from amf_xl.actions.upgrade import load_book
from amf_xl.books.book import Book
from amf_xl.domain.progress import STOP, Progress, Step, Stopped, silent
from amf_xl.language import current, reworded, tr, using
from amf_xl.planning.result import CannotPlan
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs.reading.read import Needs, Reading, now_warnings, read_inputs
from amf_xl.sheets.inputs.reading.settings import language_of
from amf_xl.sheets.inputs.writing.editing import Blocked
from amf_xl.sheets.inputs.writing.to_fill import with_rows_to_fill
from amf_xl.sheets.problems import Kind, Level, Problem, faults_among
from amf_xl.sheets.tabs import with_tabs
from amf_xl.sheets.wording.reasons import why_no_plan

_USUAL = Options()
_BOOKINGS = (Job.CLOSE, Job.PROGRESS, Job.PROPOSE)
_SEARCHES = set(Job) - {Job.CHECK, Job.IMPORT, Job.HOLIDAYS, Job.UNDO, *_BOOKINGS}
_SEQUENCES = (Job.SEQUENCE, Job.FILL, Job.DEMO)


def run(job: Job, book: Book, options: Options = _USUAL, progress: Progress = silent) -> Outcome:
    """Do the job and write its outcome. Raises `BookError`, or `Stopped` before writing."""
    grids = book.read()
    with using(options.language or language_of(grids)):
        outcome = solve(job, grids, options, progress, book.warnings)
        if outcome.question and options.asks:
            return outcome
        progress(Step.WRITING, None)
        book.write(outcome.update)
        if options.dates_file and not outcome.faults:
            said = exporting.export_dates(options.dates_file, outcome.dates)
            outcome = replace(outcome, summary=(*outcome.summary, said))
    return outcome


def solve(
    job: Job,
    grids: Sequence[Grid],
    options: Options = _USUAL,
    progress: Progress = silent,
    warnings: Sequence[Problem] = (),
) -> Outcome:
    """Return the job's outcome, and write nothing. `warnings` are the book's own, to be shown."""
    with using(options.language or language_of(grids)):
        progress(Step.READING, None)
        own = [replace(p, text=reworded(p.text), mend=reworded(p.mend)) for p in warnings]
        outcome = _solve(job, grids, options, progress, own)
        update = outcome.update
        if outcome.faults or job in (Job.CHECK, Job.IMPORT):
            update = with_rows_to_fill(update, grids, outcome.problems)
        update = with_tabs(update, grids, outcome.problems)
        outcome = replace(outcome, update=update, language=current())
        if not STOP.is_set():
            return outcome
        if job not in _SEARCHES or outcome.faults:
            raise Stopped
        said = tr("You stopped the search. This is the best that it had found.")
        return replace(outcome, summary=(*outcome.summary, said), stopped=True)


def _solve(
    job: Job, grids: Sequence[Grid], options: Options, progress: Progress, problems: list[Problem]
) -> Outcome:
    book, question = load_book(grids), None
    changes = InputChanges(book)
    try:
        problems += _upgrade_problems(job, book.problems)
        if job is Job.UNDO and not book.sheets.is_lost:
            changes.undo(*undo.take_back(changes.grids, book.sheets, options))
        elif merge := importing.import_files(changes.grids, options):
            changes.take(importing.with_its_facts(merge, job, changes.grids, book.sheets, options))
            problems += changes.problems
        reading = _read(job, changes.grids, options)
        if not reading.inputs and job not in _BOOKINGS:
            # A sound import or undoing stays, since the faults may be in its cells.
            return refusal(grids, [*problems, *reading.problems], changes)
        click = Click(changes.grids, reading, options, progress, book.sheets)
        click.problems[:0], click.imported = problems, changes.replaced
        problems = click.problems
        _do_job(job, click)
        dates = exporting.finish_dates(click) if options.dates_file else ()
        return replace(success(click, changes), dates=dates)
    except Refused as refused:
        problems, question = [*problems, *refused.problems], refused.question
    except Blocked as blocked:
        problems += blocked.problems
    except CannotPlan as reason:
        problems.append(Problem("", "", why_no_plan(reason.refusal), kind=Kind.CANNOT_BE_MET))
    return replace(refusal(grids, problems), question=question)


def _do_job(job: Job, click: Click) -> None:
    if click.sheets.is_lost:
        _start_anew(job, click)
    if job not in _BOOKINGS and not (click.floor and click.floor.delivered):
        click.problems += now_warnings(click.reading)
    click.problems += planning.shrunk_since_the_plan(click)
    if job in _SEARCHES:
        source = sequencing.source_of(click) if job in _SEQUENCES else None
        if catch_up(click, source, needed=job in (*_SEQUENCES, Job.PROMISE)):
            if job in (Job.SEQUENCE, Job.PLAN):
                return
            del click.summary[1:]
        click.settle()
    if job in _SEARCHES or job is Job.PROGRESS:
        planning.check_call_offs(click)
    if job in (Job.PLAN, Job.DATES) and not (click.floor and click.floor.runs):
        click.inputs = still_free(click)
        click.factory = click.inputs.factory
    _STEPS[job](click)


def _upgrade_problems(job: Job, problems: Sequence[Problem]) -> list[Problem]:
    if job in _BOOKINGS and faults_among(problems):
        raise Refused(*problems)
    return [replace(p, level=Level.WARNING) if p.level is Level.FAULT else p for p in problems]


def _start_anew(job: Job, click: Click) -> None:
    """Refuse a book that has lost its store, unless the job makes again all that was in it."""
    goes_on = job in _SEQUENCES or (job is Job.PLAN and "Runs" not in click.sheets.found)
    if (
        goes_on
        and "Runs" in click.sheets.found
        and (click.factory.settings.now or live_clock(click))
    ):
        text = tr("The sequence on the floor is lost. Are all the pairs that it made on Produced?")
        goes_on = click.ask("lost", text, _lost().mend, ("", ""))
    if not goes_on:
        raise Refused(_lost())
    click.problems.append(replace(_lost(), mend="", level=Level.WARNING))


def _lost() -> Problem:
    text = tr(
        "The hidden sheet amf-xl is missing or damaged. It held the plan, the sequence on the "
        "floor, and when orders were first due and finished."
    )
    mend = tr(
        "Go back to a saved copy of the workbook. Or type on Produced what is not yet booked, and "
        "click Sequence Next Week to start it anew."
    )
    return Problem("", "", text, mend, kind=Kind.FILE)


def _read(job: Job, grids: Sequence[Grid], options: Options) -> Reading:
    """Return the book as read for this job, which faults on sheets it does not use don't stop."""
    if job in (Job.HOLIDAYS, Job.CHECK, Job.UNDO):
        return read_inputs(grids, "either" if job is Job.CHECK else "nothing")
    needs: Needs = "picked" if options.source == "scheduling" else "orders"
    reading = read_inputs(grids, needs, fills=job is Job.FILL)
    may_pick = job in (Job.SEQUENCE, Job.FILL, Job.MOULDS, *_BOOKINGS) and not options.source
    if may_pick and not (reading.inputs and any(r.due is not None for r in reading.inputs.orders)):
        return read_inputs(grids, "either", fills=job is Job.FILL)
    return reading


def _demo(click: Click) -> None:
    planning.plan_weeks(click)
    planned, click.summary = click.summary, []
    sequencing.sequence(click)
    click.summary[:0], click.show = planned, "Weeks"


def _moulds(click: Click) -> None:
    from amf_xl.actions.moulds import mould_advice  # it imports both solvers

    mould_advice(click)


_STEPS: dict[Job, Callable[[Click], object]] = {
    Job.CHECK: planning.check,
    Job.IMPORT: planning.check,
    Job.PLAN: planning.plan_weeks,
    Job.DATES: planning.need_plan,
    Job.PROMISE: planning.promise,
    Job.COMPARE: planning.compare,
    Job.SEQUENCE: sequencing.sequence,
    Job.FILL: sequencing.fill,
    Job.PROPOSE: booking.propose,
    Job.CLOSE: closing.close_week,
    Job.PROGRESS: update_progress,
    Job.UNDO: undo.redraw,
    Job.HOLIDAYS: add_holidays,
    Job.MOULDS: _moulds,
    Job.DEMO: _demo,
}
