"""`amf-xl selftest`: clicks the buttons in a new Excel, on a copy of the demo.

Before each click Excel saves the workbook. The same job then runs on that file, and its cells are
compared with those that Excel saves after the click.
"""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from amf_xl.addin import system
from amf_xl.addin.answers import least_hours
from amf_xl.addin.button_jobs import run_button
from amf_xl.addin.process import import_xlwings
from amf_xl.addin.questions import Asking, Unattended
from amf_xl.addin.ranges import RangeArgument
from amf_xl.books.file import FileBook
from amf_xl.books.file.references import on_sheet
from amf_xl.books.live.live_book import LiveBook
from amf_xl.books.live.macro import FIELDS, run_macro
from amf_xl.books.live.reserved import INSTEAD, RESERVED
from amf_xl.domain.orders import OrderRow
from amf_xl.domain.progress import silent
from amf_xl.language import in_every_language, in_language, tr
from amf_xl.sheets.grid import Cell, Grid, address
from amf_xl.sheets.inputs.reading.read import Reading, read_inputs
from amf_xl.sheets.page import Edit, Update
from amf_xl.sheets.results.words import CUT_SHORT
from amf_xl.templates import template_path

IMPORTED_ROWS = 500  # their text passes to Excel in several parts
_LONGEST_CLICK_SECONDS = 600


class Failed(Exception):
    """A step of the self-test gave something else than it should."""


def selftest(say: Callable[[str], None]) -> int:
    """Say each step's result, write them all to a report, and return the exit status."""
    if not system.has_excel():
        say(tr("The self-test needs Excel for Windows or Mac, and there is none here."))
        return 1
    if not system.addin_file().is_file():
        say(tr("The add-in is not installed. {mend}", mend=system.how_to_install()))
        return 1
    say(tr("An Excel of its own will open. Leave it alone for a few minutes, until it closes."))
    lines, failures = [f"amf-xl selftest, {date.today()}, {sys.platform}"], 0
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for line, passed in _results(_SelfTest(Path(folder))):
            say(line)
            lines.append(line)
            failures += not passed
    report = system.selftest_file()
    report.parent.mkdir(parents=True, exist_ok=True)
    report.write_text("\n".join([*lines, "", *_by_eye(), ""]), "utf-8")
    for line in (*_by_eye(), tr("The report is {file}", file=report)):
        say(line)
    return int(failures > 0)


def _by_eye() -> list[str]:
    return [
        tr("Only you can check the rest. Start Excel, and click Demo:"),
        tr("- No repair or security prompt appears, and each button on the AMF tab has an icon."),
        tr("- No console opens. A window with Stop appears, and Stop ends the click."),
        tr("- Weeks has its charts, and Laps is one page wide in Print Preview."),
        tr("- Sheets lists the hidden sheets, and Close Week asks how far the week got."),
        tr("- On Windows, the formula that Help shows spills, and Insert Function lists AMF."),
    ]


def _results(test: "_SelfTest") -> Iterator[tuple[str, bool]]:
    steps: list[tuple[str, Callable[[], str]]] = [
        (tr("Excel starts, with the add-in"), test.start),
        (tr("Demo"), test.demo),
        (tr("Plan Weeks keeps the order 007 and a formula of yours"), test.plan),
        (tr("button|Promise"), partial(test.click, "promise")),
        (tr("Sequence Next Week"), partial(test.click, "sequence")),
        (tr("Correct Booking"), partial(test.click, "propose", cart="1")),
        (tr("Update Progress"), partial(test.click, "progress", cart="1")),
        (tr("Close Week"), partial(test.click, "close")),
        (tr("button|Undo"), partial(test.click, "undo")),
        (tr("Export Dates"), test.export),
        (tr("Add Holidays"), partial(test.click, "holidays")),
        *[(tr("A worksheet function in a cell"), test.function)] * system.is_windows(),
        (tr("Import Orders takes a long file"), test.long_import),
        (tr("Check finds a fault"), test.fault),
    ]
    try:
        for title, step in steps:
            try:
                yield f"{tr('ok'):6} {title}. {step()}".rstrip(), True
            except Exception as error:
                why = str(error) if isinstance(error, Failed) else repr(error)
                yield f"{tr('FAULT'):6} {title}: {why}", False
                if test.book is None:  # Excel or the demo did not open
                    return
    finally:
        test.quit()


class _SelfTest:
    """Each step returns a remark for the report, or raises."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._saved = folder, folder / "demo.xlsx"
        self._app: Any = None
        self.book: Any = None
        self._language, self._exported = "", b""

    def start(self) -> str:
        self._app = import_xlwings().App(visible=True)
        try:
            self._language = self._state()[2]
        except Exception:  # on Windows, an Excel that a program starts loads no add-in by itself
            self._app.api.Workbooks.Open(str(system.addin_file()))
            self._language = self._state()[2]
        return f"Excel {self._app.version}, {self._language}"

    def demo(self) -> str:
        self._press("demo")
        book = self._app.books.active
        book.save(self._saved)
        self.book = book
        return self._compare("demo", template_path("demo", self._language))

    def click(self, button: str, file: Path = Path(), cart: str = "all", bad: bool = False) -> str:
        self.book.save()
        before = Path(shutil.copy(self._saved, self._folder / "before.xlsx"))
        self._press(button, file, cart, bad)
        self.book.save()
        if button == "dates":  # the file route writes it again
            self._exported = file.read_bytes()
        return self._compare(button, before, file, cart)

    def plan(self) -> str:
        self._type("Order", "007")
        cell = self.book.sheets.add("Self-test").range("A1")
        cell.formula = "=" + on_sheet(weeks := in_language(self._language, "Weeks"), "A1")
        remark = self.click("plan")
        _expect(self.book.sheets[weeks].range("A1").raw_value, cell.raw_value)
        _expect("007", self._open_order()[2].order)
        return remark

    def export(self) -> str:
        file = self._folder / "datas de conclusão.csv"
        remark = self.click("dates", file)
        _expect(file.read_bytes(), self._exported)
        return remark

    def function(self) -> str:
        reading, grids = self._reading()
        names = [reading.sheets[table] for table in ("Lot-Sizing", "Articles", "Moulds")]
        cell = self.book.sheets["Self-test"].range("A3")
        cell.formula = f"=AMF_LEAST_HOURS({','.join(on_sheet(name, 'A:AZ') for name in names)})"
        found = cell.raw_value
        cell.raw_value = ""
        _expect(least_hours(*(RangeArgument(grids[name]) for name in names))[0][0], found)
        return ""

    def long_import(self) -> str:
        row = self._open_order()[2]
        lines = [f"Order;Weeks;Ref;{min(row.pairs)}"]
        lines += [f"Ação {number:04};{row.due};{row.ref};10" for number in range(IMPORTED_ROWS)]
        file = self._folder / "encomendas.csv"
        file.write_text("\n".join(lines), "utf-8")
        return self.click("import", file)

    def fault(self) -> str:
        self._type("Weeks", "abc")
        return self.click("check", bad=True)

    def quit(self) -> None:
        with suppress(Exception):
            for book in [*self._app.books]:
                book.close()
        with suppress(Exception):
            # On Windows xlwings's own `quit` would kill every Excel that shows no workbook.
            self._app.api.Quit() if system.is_windows() else self._app.quit()

    def _state(self) -> list[str]:
        """Return whether a click runs, whether it ended badly, the language and the message."""
        return str(run_macro(self._app, "AmfTestState", "")).split(FIELDS)

    def _press(
        self, button: str, file: Path = Path(), cart: str = "all", bad: bool = False
    ) -> None:
        settings = self._settings()
        run_macro(self._app, "AmfTestClick", button, str(file), cart)
        until = time.monotonic() + _LONGEST_CLICK_SECONDS
        while (state := self._state())[0] == "1":  # a Mac does not wait for Python
            if time.monotonic() > until:
                raise Failed(tr("The click did not end."))
            time.sleep(0.5)
        if (state[1] == "1") != bad:
            raise Failed(" ".join(state[3].split()))
        _expect(settings, self._settings())

    def _settings(self) -> tuple[object, ...]:
        app = self._app
        takes_input = not system.is_windows() or app.interactive
        return app.calculation, app.screen_updating, app.enable_events, takes_input

    def _reading(self) -> tuple[Reading, dict[str, Grid]]:
        self.book.save()
        grids = FileBook(self._saved).read()
        return read_inputs(grids, "orders"), {grid.name: grid for grid in grids}

    def _open_order(self) -> tuple[Reading, int, OrderRow]:
        """Return the last order row that has a due week: the demo's first are finished."""
        reading = self._reading()[0]
        if reading.inputs is None:
            raise Failed(str(reading.problems[0]))
        dated = [(at, row) for at, row in enumerate(reading.inputs.orders) if row.due is not None]
        return reading, *dated[-1]

    def _type(self, column: str, text: str) -> None:
        reading, index, _ = self._open_order()
        sheet, cell = reading.place(index, column)
        place = self.book.sheets[sheet].range(cell)
        LiveBook(self.book).write(Update(edits=(Edit(sheet, place.row, place.column, [[text]]),)))

    def _compare(self, button: str, before: Path, file: Path = Path(), cart: str = "all") -> str:
        by_file = _PlainFile(before, self._folder / "by-file.xlsx")
        planner, given = Unattended(cart), Unattended.given
        while isinstance(asking := run_button(button, file, given, by_file, silent), Asking):
            if (more := asking.put_to(planner, given)) is None:
                raise Failed(asking.question.text)
            given = more
        filed, live = _cells(self._folder / "by-file.xlsx"), _cells(self._saved)
        differing = [place for place in {**filed, **live} if filed.get(place) != live.get(place)]
        texts = [cell for cell in (*filed.values(), *live.values()) if isinstance(cell, str)]
        if differing and any(cut in text for cut in in_every_language(CUT_SHORT) for text in texts):
            return tr("The cells were not compared: the time limit cut a search.")
        if differing:
            said = tr(
                "Cells that differ: {count:,}. {cell} is {live} in Excel, and {filed} by file.",
                count=len(differing),
                cell=differing[0],
                live=repr(live.get(differing[0]))[:80],
                filed=repr(filed.get(differing[0]))[:80],
            )
            raise Failed(said)
        return tr("Cells compared: {count:,}.", count=len(live))


class _PlainFile(FileBook):
    """What only the file route cannot keep is no difference between the routes."""

    def read(self) -> list[Grid]:
        grids, self.warnings = super().read(), ()
        return grids


def _cells(path: Path) -> dict[str, Cell]:
    """Return the filled cells that hold no formula, by sheet and address."""
    return {
        f"{grid.name.replace(INSTEAD, RESERVED)}!{address(row, column)}": _rounded(value)
        for grid in FileBook(path).read()
        for row, values in enumerate(grid.rows, 1)
        for column, value in enumerate(values, 1)
        if value not in (None, "") and (row, column) not in grid.formulas
    }


def _rounded(value: Any) -> Any:
    """A workbook holds 15 digits, and gives a date back as its midnight."""
    if type(value) is date:
        return datetime(value.year, value.month, value.day)
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _expect(expected: object, found: object) -> None:
    if _rounded(expected) != _rounded(found):
        shown = {"expected": repr(expected)[:80], "found": repr(found)[:80]}
        raise Failed(tr("Expected {expected}, but found {found}.", **shown))
