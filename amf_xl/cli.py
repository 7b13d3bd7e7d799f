"""The commands. Exit status: 0 done, 1 the input has faults, 2 wrong usage, 130 stopped."""

import atexit
import gc
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from amf_xl.addin import system
from amf_xl.arguments import language_asked, parser
from amf_xl.console import Console
from amf_xl.domain.progress import STOP, Stopped
from amf_xl.language import current, reworded, tr, using
from amf_xl.sheets.problems import BookError

_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    argv, console = sys.argv[1:] if argv is None else argv, Console()
    atexit.register(gc.freeze)  # sweeping the solvers' modules at exit takes 0.4 s
    gc.set_threshold(100_000)  # with the usual 700, a large book spends a fifth of its time there
    with using(language_asked(argv) or system.language()):
        arguments = parser().parse_args(argv)
        try:
            return _command(arguments, console)
        except (Exception, KeyboardInterrupt) as error:
            with using(_language_of(arguments.book)):
                return _failed(error, console)


def _command(arguments: Namespace, console: Console) -> int:
    match arguments.command:
        case "install" | "uninstall" | "doctor":
            from amf_xl.addin.doctor import doctor
            from amf_xl.addin.install import install, uninstall

            commands = {"install": install, "uninstall": uninstall, "doctor": doctor}
            return commands[arguments.command](console.say)
        case "selftest":
            from amf_xl.addin.selftest import selftest

            return selftest(console.say)
        case "new":
            return _new(arguments.out, console)
    with _stopping_on_ctrl_c():
        return _job(arguments, console)


def _failed(error: BaseException, console: Console) -> int:
    if isinstance(error, Stopped | KeyboardInterrupt):
        console.complain(tr("Stopped. Every file is whole."))
        return _INTERRUPTED
    if isinstance(error, BookError):
        console.complain(reworded(error.args[0]))
    else:
        console.crash()
    return 1


def _language_of(book: Path | None) -> str:
    """Return the book's language if it can be read, and else the user's."""
    with suppress(Exception):
        from amf_xl.books.file import FileBook
        from amf_xl.sheets.inputs.reading.settings import language_of

        return language_of(FileBook(book).read()) if book else current()
    return current()


@contextmanager
def _stopping_on_ctrl_c() -> Iterator[None]:
    """The first Ctrl+C keeps the best result so far; a second ends at once."""

    def stop(*_: object) -> None:
        if STOP.is_set():
            raise KeyboardInterrupt
        STOP.set()

    has_signals = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, stop) if has_signals else None
    try:
        yield
    finally:
        STOP.clear()
        if before is not None:
            signal.signal(signal.SIGINT, before)


def _new(out: Path, console: Console) -> int:
    from amf_xl.books.file import FileBook
    from amf_xl.templates import set_first_day, template_path

    if out.suffix.lower() != ".xlsx":
        out = out.with_name(f"{out.name}.xlsx")
    if out.exists():
        raise BookError(
            tr("{file} is there already, and may hold your work. Choose another name.", file=out)
        )
    set_first_day(FileBook(template_path("empty", current()), out), date.today())
    console.say(tr("Wrote {file}. Its Start sheet says what to fill in.", file=out))
    return 0


def _job(arguments: Namespace, console: Console) -> int:
    from amf_xl.actions import jobs
    from amf_xl.actions.request import Job, Options
    from amf_xl.books.file import FileBook
    from amf_xl.books.file.disk import check_place
    from amf_xl.domain.settings import Method
    from amf_xl.templates import template_path

    job = Job(arguments.command)
    path = template_path("demo", current()) if job is Job.DEMO else arguments.book
    out = arguments.out or (None if job is Job.CHECK else _beside(path))
    book = FileBook(path, out)
    book.check_out()
    imports = arguments.orders, arguments.stock, arguments.purchases, arguments.made
    _refuse_overwrite(out, arguments.other, *imports)
    _refuse_overwrite(arguments.dates, path, out, *imports)
    if arguments.dates:
        check_place(arguments.dates)
    options = Options(
        source=arguments.source,
        method=Method[arguments.method.upper()] if arguments.method else None,
        seed=arguments.seed,
        time_limit=arguments.time_limit,
        fresh=arguments.fresh,
        plan_method=arguments.plan_method or "search",
        orders_file=arguments.orders,
        stock_file=arguments.stock,
        purchases_file=arguments.purchases,
        dates_file=arguments.dates,
        other=FileBook(arguments.other).read() if arguments.other else (),
        cart=arguments.cart,
        at=arguments.at,
        made_file=arguments.made,
        answers=dict.fromkeys(arguments.yes, True) | dict.fromkeys(arguments.no, False),
    )
    if out:
        outcome = jobs.run(job, book, options, console.progress)
    else:
        outcome = jobs.solve(job, book.read(), options, console.progress, book.warnings)
    with using(outcome.language):
        console.report(outcome, out)
    return 1 if outcome.faults else 0


def _beside(book: Path) -> Path:
    return book.parent / f"{book.stem}-planned{book.suffix}"


def _refuse_overwrite(written: Path | None, *others: Path | None) -> None:
    if written and any(other and other.resolve() == written.resolve() for other in others):
        raise BookError(
            tr(
                "{file} is named twice, and would be overwritten. Choose another name.",
                file=written,
            )
        )
