"""Runs a job on a thread of its own, so that Stop can end a click whatever the job is doing.

Every call to Excel stays on the calling thread, to which Windows ties the link.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextvars import copy_context
from threading import Thread
from time import monotonic
from typing import Any, TypeVar

from amf_xl.books.book import Book
from amf_xl.domain.progress import STOP, Progress, Step, Stopped
from amf_xl.language import current, using
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Problem

GRACE_SECONDS = 1.7  # after Stop, for the job to hand in its best so far
_POLL_SECONDS = 0.05
_FIGURE_SECONDS = 0.5  # between two figures of one step: each is a call to Excel

Result = TypeVar("Result")


def run_stoppable(job: Callable[[Book, Progress], Result], book: Book, show: Progress) -> Result:
    """Return the job's result. Raises `Stopped` only while nothing has been written."""
    relay, result = _Relay(book.warnings), Future[Result]()
    shown, shown_at, stopped_at = relay.latest, monotonic(), None
    work = (_settle, result, lambda: job(relay, relay.note))
    Thread(target=copy_context().run, args=work, daemon=True).start()
    _settle(relay.grids, book.read)  # while the job imports its modules

    while not (result.done() or relay.update.done()):
        step, figure, language = latest = relay.latest
        if latest != shown and (step is not shown[0] or monotonic() > shown_at + _FIGURE_SECONDS):
            shown, shown_at = latest, monotonic()
            with using(language):
                show(step, figure)
        if STOP.is_set():
            stopped_at = stopped_at or monotonic()
            if monotonic() > stopped_at + GRACE_SECONDS:
                raise Stopped  # its thread still runs, but can no longer reach the workbook
        awaited: list[Future[Any]] = [result, relay.update]
        wait(awaited, _POLL_SECONDS, "FIRST_COMPLETED")

    if relay.update.done():
        with using(relay.latest[2]):
            show(Step.WRITING, None)
            _settle(relay.written, lambda: book.write(relay.update.result()))
    return result.result()


class _Relay:
    """The book as the job's thread sees it: as it was read, and to be written once."""

    def __init__(self, warnings: Sequence[Problem]) -> None:
        self.warnings = warnings
        self.grids, self.update = Future[list[Grid]](), Future[Update]()
        self.written = Future[None]()
        self.latest: tuple[Step, float | None, str] = Step.READING, None, current()

    def read(self) -> list[Grid]:
        return self.grids.result()

    def write(self, update: Update) -> None:
        self.update.set_result(update)
        self.written.result()

    def note(self, step: Step, figure: float | None) -> None:
        # The job's first note is in the book's language; a solver's threads know none.
        self.latest = step, figure, current() if step is Step.READING else self.latest[2]


def _settle(future: Future[Result], work: Callable[[], Result]) -> None:
    try:
        future.set_result(work())
    except BaseException as error:
        future.set_exception(error)
