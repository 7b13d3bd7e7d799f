"""What a command prints: results to standard output, progress and faults to standard error."""

import io
import os
import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, TextIO

from amf_xl.addin.system import command
from amf_xl.domain.progress import Step
from amf_xl.language import tr
from amf_xl.sheets.problems import Level
from amf_xl.sheets.wording.progress import doing

if TYPE_CHECKING:
    from amf_xl.actions.request import Outcome

_MOST_LINES = 10  # of warnings and notes, where the Problems sheet has them all
_PAUSE = 2.0  # seconds between two lines of progress on one step


class Console:
    def __init__(self) -> None:
        self._step: Step | None = None
        self._when = monotonic()
        # Windows would write a pipe in a code page, in which the planner's letters are lost.
        if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
            for stream in (sys.stdout, sys.stderr):
                if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
                    stream.reconfigure(encoding="utf-8", errors=stream.errors)

    def say(self, line: str) -> None:
        _print(line, sys.stdout)

    def complain(self, line: str) -> None:
        _print(line, sys.stderr)

    def progress(self, step: Step, figure: float | None) -> None:
        if step is not self._step or monotonic() > self._when + _PAUSE:
            self._step, self._when = step, monotonic()
            self.complain(f"... {doing(step, figure)}")

    def report(self, outcome: "Outcome", out: Path | None) -> None:
        for line in outcome.summary:
            self.say(line)
        for fault in outcome.faults:
            self.complain(f"{tr(fault.level)}: {fault}")
        if (question := outcome.question) and question.carts:
            self.complain(tr("To answer, run this again with --cart N."))
        elif question:
            key = question.key if " " not in question.key else f'"{question.key}"'
            self.complain(tr("To answer, run this again with --yes {key} or --no {key}.", key=key))
        unsaid = [p for p in outcome.problems if p.text not in outcome.summary]
        others = [p for level in (Level.WARNING, Level.NOTE) for p in unsaid if p.level is level]
        shown = others[:_MOST_LINES] if out else others
        for problem in shown:
            self.say(f"{tr(problem.level)}: {problem}")
        if len(shown) < len(others):
            self.say(tr("The Problems sheet has {count:,} more.", count=len(others) - len(shown)))
        if out and outcome.faults:
            self.say(tr("Wrote {file}, with the faults on Problems", file=out))
        elif out:
            self.say(tr("Wrote {file}", file=out))

    def crash(self) -> None:
        """For the exception at hand, which is our fault and not the planner's."""
        where = traceback.format_exc().splitlines()[-1]
        with suppress(OSError):
            descriptor, path = tempfile.mkstemp(".log", "amf-xl-")
            with open(descriptor, "w", encoding="utf-8", errors="replace") as log:
                traceback.print_exc(file=log)
            where = tr("The details are in {file}", file=path)
        self.complain(tr("Something went wrong in amf-xl; your workbook is as it was."))
        self.complain(where)
        self.complain(tr("Run  {command}  to check the installation.", command=command("doctor")))


def _print(line: str, stream: TextIO | None) -> None:
    """There may be no console, a closed pipe, or a code page without the planner's letters."""
    if stream:
        encoding = stream.encoding or "utf-8"
        with suppress(OSError):
            print(line.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
