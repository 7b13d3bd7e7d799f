"""What the ribbon's buttons do. Each click starts a new Python, which calls `click`.

What is slow to import is imported only once the status bar says that the click has begun.
"""

import gc
import logging
import os
from contextlib import closing, suppress
from datetime import date
from pathlib import Path
from typing import Any, Literal

from amf_xl.addin import system
from amf_xl.addin.edition import edition
from amf_xl.addin.messages import MessageBox
from amf_xl.addin.onedrive import on_disk
from amf_xl.addin.process import import_xlwings, logged
from amf_xl.addin.progress_window import ProgressWindow
from amf_xl.addin.questions import Answers, Asking, Dialogs, Planner, Unattended
from amf_xl.books.live.macro import ExcelError, ask
from amf_xl.domain.progress import Progress, Step, Stopped
from amf_xl.language import current, locales, tr, using
from amf_xl.sheets.problems import BookError
from amf_xl.sheets.wording.progress import doing

log = logging.getLogger(__name__)

_LONGEST_MESSAGE = 900  # a message box cuts at about 1,000 letters


def click(button: str) -> None:
    """Do the button's work. The add-in shows the message once it has put Excel back as it was."""
    gc.set_threshold(100_000)  # as the commands do
    with logged() as log_file:
        xlwings = import_xlwings()
        # The caller is the add-in itself, which a Mac does not list among the workbooks.
        app = xlwings.apps.active if system.is_mac() else xlwings.Book.caller().app
        action, stopped = _Action(button, app, log_file), False
        try:
            message = action.run()
        except Exception as error:
            with using(action.language):
                message, stopped = _failure(error, log_file), isinstance(error, Stopped)
        try:
            ask(app, ("done", message.text[:_LONGEST_MESSAGE], message.bad))
        except Exception:
            log.exception("Excel did not answer")
    if stopped:
        end_python()


def end_python() -> None:
    """End at once. Excel waits for this process, and Python would wait for a solver's threads."""
    os._exit(0)


class _Action:
    def __init__(self, button: str, app: Any, log_file: str) -> None:
        self._button, self._app, self._log_file = button, app, log_file
        self.language = current()  # Excel's, and once it is read the workbook's

    def run(self) -> MessageBox:
        _, built_from, *asked = ask(self._app, ("click",))[0]
        if built_from != edition():
            self.language = system.language()
            with using(self.language):
                raise BookError(tr("amf-xl has been updated. {mend}", mend=system.how_to_install()))
        language, book, picked, test_cart = asked
        planner: Planner = Unattended(test_cart) if test_cart else Dialogs(self._app)
        self.language = language if language in locales() else self.language
        with using(self.language):
            if self._button == "help":
                from amf_xl.addin.help import show_help

                return MessageBox(show_help())
            if self._button == "new":
                return self._new_workbook()
            if self._button == "demo":
                book = self._open_copy("demo")
            file = on_disk(picked, may_be_new=self._button == "dates")
            if (question := self._to_confirm(file, picked)) and not planner.agrees(question):
                return MessageBox()
            return self._run_job(book, file, planner)

    def _new_workbook(self) -> MessageBox:
        from amf_xl.books.live.live_book import LiveBook
        from amf_xl.templates import set_first_day

        set_first_day(LiveBook(self._app.books[self._open_copy("empty")]), date.today())
        return MessageBox()

    def _open_copy(self, kind: Literal["empty", "demo"]) -> str:
        from amf_xl.templates import template_path

        return ask(self._app, ("copy", str(template_path(kind, self.language))))[0][1]

    def _to_confirm(self, file: Path, picked: str) -> str:
        if self._button == "undo":
            return tr("Take back the last booking or import, with its results?")
        # Only a Mac's dialog asks before a file is replaced, and only for a path on its disk.
        was_asked = system.is_mac() and "://" not in picked
        if self._button == "dates" and file.exists() and not was_asked:
            return tr("Replace {file}?", file=file)
        return ""

    def _run_job(self, name: str, file: Path, planner: Planner) -> MessageBox:
        self._say(doing(Step.READING, None))
        from amf_xl.addin.copies import CopiedBook

        live, answers = CopiedBook(self._app.books[name]), planner.given
        while isinstance(message := self._run_once(live, file, answers), Asking):
            self.language = message.language
            if (more := message.put_to(planner, answers)) is None:
                return MessageBox()
            answers = more
        with using(self.language):
            if live.not_copied:
                note = tr("No copy of the workbook could be saved. See {log}", log=self._log_file)
                message = message.led_by(note)
            if live.not_drawn:
                log.warning("Not drawn: %s", "; ".join(live.not_drawn))
                note = tr(
                    "The figures are complete, but Excel refused some formatting. See {log}",
                    log=self._log_file,
                )
                message = message.led_by(note)._replace(bad=True)
        return message

    def _run_once(self, live: Any, file: Path, answers: Answers) -> MessageBox | Asking:
        """Run the job under a window with Stop, which then closes, as it would cover a question."""
        from amf_xl.addin.worker import run_stoppable

        def show(step: Step, figure: float | None) -> None:
            self.language, text = current(), doing(step, figure)
            window.show(text, can_stop=step is not Step.WRITING)
            self._say(text)

        def job(book: Any, progress: Progress) -> MessageBox | Asking:
            from amf_xl.addin.button_jobs import run_button

            return run_button(self._button, file, answers, book, progress)

        with closing(ProgressWindow()) as window:
            window.show(doing(Step.READING, None), can_stop=True)
            return run_stoppable(job, live, show)

    def _say(self, text: str) -> None:
        with suppress(Exception):  # no result hangs on the status bar
            self._app.status_bar = f"AMF: {text}"[:255]


def _failure(error: Exception, log_file: str) -> MessageBox:
    if isinstance(error, Stopped):
        return MessageBox(tr("Stopped before there was a result. The workbook is as it was."))
    if isinstance(error, ExcelError):
        said = tr("{error} The details are in {log}", error=str(error), log=log_file)
        return MessageBox(said, bad=True)
    if isinstance(error, BookError):
        return MessageBox(str(error), bad=True)
    log.error("The click failed", exc_info=error)
    said = tr(
        "Something went wrong in amf-xl, and the last results are as they were. "
        "The details are in {log}",
        log=log_file,
    )
    return MessageBox(said, bad=True)
