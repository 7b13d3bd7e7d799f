"""The job and the options that each button stands for."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from amf_xl.actions import jobs
from amf_xl.actions.request import Job, Options
from amf_xl.addin.messages import MessageBox, message_box
from amf_xl.addin.questions import Answers, Asking
from amf_xl.books.book import Book
from amf_xl.books.file import FileBook
from amf_xl.domain.progress import Progress
from amf_xl.language import using

_PICKED = Options(source="scheduling")
JOBS = {
    "demo": (Job.DEMO, Options()),
    "check": (Job.CHECK, Options()),
    "holidays": (Job.HOLIDAYS, Options()),
    "plan": (Job.PLAN, Options()),
    "plan_afresh": (Job.PLAN, Options(fresh=True)),
    "plan_model": (Job.PLAN, Options(plan_method="model")),
    "promise": (Job.PROMISE, Options()),
    "compare": (Job.COMPARE, Options()),
    "sequence": (Job.SEQUENCE, Options()),
    "sequence_picked": (Job.SEQUENCE, _PICKED),
    "moulds": (Job.MOULDS, Options()),
    "moulds_picked": (Job.MOULDS, _PICKED),
    "fill": (Job.FILL, Options()),
    "fill_picked": (Job.FILL, _PICKED),
    "progress": (Job.PROGRESS, Options()),
    "progress_file": (Job.PROGRESS, Options()),
    "close": (Job.CLOSE, Options()),
    "close_file": (Job.CLOSE, Options()),
    "propose": (Job.PROPOSE, Options()),
    "undo": (Job.UNDO, Options()),
    "import": (Job.IMPORT, Options()),
    "import_stock": (Job.IMPORT, Options()),
    "import_purchases": (Job.IMPORT, Options()),
    "dates": (Job.DATES, Options()),
}
# The option that takes the file that was picked.
_FILES = {
    "progress_file": "made_file",
    "close_file": "made_file",
    "import": "orders_file",
    "import_stock": "stock_file",
    "import_purchases": "purchases_file",
    "dates": "dates_file",
}


def run_button(
    button: str, file: Path, given: Answers, book: Book, progress: Progress
) -> MessageBox | Asking:
    """Run the button's job, and return its message or its question."""
    job, options = JOBS[button]
    picked: dict[str, Any] = {_FILES[button]: file} if button in _FILES else {}
    if button == "compare":
        picked["other"] = FileBook(file).read()
    outcome = jobs.run(job, book, replace(options, asks=True, **vars(given), **picked), progress)
    if outcome.question:
        return Asking(outcome.question, outcome.language, wants_end=job in (Job.CLOSE, Job.PROPOSE))
    with using(outcome.language):
        return message_box(job, outcome, book.read(), has_booked=given.cart is not None)
