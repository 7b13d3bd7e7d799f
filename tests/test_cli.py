import signal
import subprocess
import sys

import openpyxl
import pytest

from amf_xl.actions import jobs
from amf_xl.books.file import FileBook
from amf_xl.cli import main
from amf_xl.console import Console
from amf_xl.domain.progress import STOP, Step
from benchmarks.books import write_book
from tests.memory_book import MemoryBook
from tests.tiny import inputs, order

RESULTS = {"Weeks", "Order Status", "Plan", "To Buy", "Sequence", "Laps", "To Load", "To Mount"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def book(folder):
    orders = order("A", 1, {40: 30, 41: 5}), order("Q", None, 10)
    return write_book(folder / "época 1.xlsx", inputs(*orders, forecast={"boot": {41: 9}}))


def amf(*words):
    return main([str(word) for word in words])


def opened(path):
    return MemoryBook(FileBook(path).read())


def test_demo_writes_a_planned_and_sequenced_workbook_with_charts(folder):
    done = subprocess.run([sys.executable, "-m", "amf_xl", "demo"], capture_output=True, text=True)
    late = "1 of 29 firm orders late, 0 of 2 expected orders late"
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, late)
    written = openpyxl.load_workbook(folder / "amf-demo.xlsx")
    shown = [sheet.title for sheet in written if sheet.sheet_state == "visible"]
    assert set(shown) >= RESULTS
    assert (len(written["Weeks"]._charts), len(written["Sequence"]._charts)) == (2, 1)
    assert (written["Laps"].page_setup.orientation, written["Laps"].freeze_panes) == (
        "landscape",
        "C6",
    )


def test_each_out_is_the_next_book_and_no_book_changes(book, folder):
    for command in (
        "plan",
        "promise",
        "moulds",
        "sequence",
        "fill",
        "close",
        "undo",
        "close",
        "plan",
    ):
        before = book.read_bytes()
        assert amf(command, book) == 0
        assert book.read_bytes() == before
        book = folder / f"{book.stem}-planned.xlsx"
    assert opened(book).headline("Weeks") == "Nothing is left to make"


def test_the_same_book_and_seed_give_the_same_file(book, folder):
    for name in ("one.xlsx", "two.xlsx"):
        assert amf("sequence", book, "--seed", 5, "-o", name) == 0
    assert (folder / "one.xlsx").read_bytes() == (folder / "two.xlsx").read_bytes()


def test_what_run_first_costs_is_printed_once(folder, capsys):
    rush = inputs(order("A", 1, 30), order("B", 2, 30, run_first=1))
    assert amf("sequence", write_book(folder / "rush.xlsx", rush)) == 0
    assert capsys.readouterr().out.count("Run First") == 1


def test_check_writes_nothing_unless_asked(book, folder, capsys):
    assert amf("check", book) == 0
    assert "35 pairs to plan, in 1 order" in capsys.readouterr().out
    assert list(folder.iterdir()) == [book]


def test_every_fault_is_printed_and_written(book, capsys):
    edited = openpyxl.load_workbook(book)
    sheet = edited["Lot-Sizing"]
    sheet["C2"], sheet["J2"], sheet["J3"] = "bot", -3, 2.5
    edited.save(book)
    assert amf("plan", book, "-o", "out.xlsx") == 1
    printed = capsys.readouterr().err
    assert all(f"Lot-Sizing!{cell}: " in printed for cell in ("C2", "J2", "J3"))
    out = opened("out.xlsx")
    assert {row["Cell"] for row in out.table("Problems", "Sheet")} == {"C2", "J2", "J3"}
    assert "Plan" not in out.sheets


@pytest.mark.parametrize("content", [None, b"", b"order;ref"])
def test_a_file_that_is_no_workbook(content, folder, capsys):
    if content is not None:
        (folder / "x.xlsx").write_bytes(content)
    assert amf("plan", "x.xlsx") == 1
    assert "x.xlsx" in capsys.readouterr().err
    assert not (folder / "x-planned.xlsx").exists()


def test_no_input_file_is_ever_written_to(book, folder):
    other = write_book(folder / "other.xlsx", inputs(order("A", 1, 5)))
    before = book.read_bytes(), other.read_bytes()
    assert amf("plan", book, "-o", book) == 1
    assert amf("plan", book, "--dates", book) == 1
    assert amf("compare", book, other, "-o", other) == 1
    assert amf("new", book) == 1
    assert (book.read_bytes(), other.read_bytes()) == before


def test_new_writes_a_workbook_with_no_orders():
    assert amf("new", "mine.xlsx") == 0
    assert opened("mine.xlsx").table("Lot-Sizing", "Orders") == []


def test_orders_come_in_and_dates_go_out_as_csv(book, folder):
    (folder / "in.csv").write_text("Order;Ref;Weeks;40\n=B;boot;2;12\n", encoding="utf-8")
    assert amf("plan", book, "--orders", "in.csv", "--dates", "out.csv", "-o", "out.xlsx") == 0
    out = opened("out.xlsx")
    assert out.finishes() == {"A": 1, "=B": 1}
    assert ("=B", "Added") in [(r["Order"], r["Change"]) for r in out.table("Imported", "Order")]
    assert out.click("check").problems == ()
    lines = (folder / "out.csv").read_text(encoding="utf-8-sig").splitlines()
    assert len(lines) == 3
    assert all("2027-01-04" in line and not line.startswith("=") for line in lines[1:])


@pytest.mark.parametrize(
    "words", ["", "plan", "plot x", "plan x --time-limit 0", "plan x --seed a", "fill x --from y"]
)
def test_wrong_usage_is_status_2(words):
    with pytest.raises(SystemExit) as stopped:
        amf(*words.split())
    assert stopped.value.code == 2


def test_a_crash_gives_a_log_and_no_traceback(book, folder, monkeypatch, capsys):
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    monkeypatch.setattr(jobs, "solve", lambda *_: 1 / 0)
    assert amf("plan", book) == 1
    (log,) = folder.glob("*.log")
    printed = capsys.readouterr().err
    assert str(log) in printed and "Traceback" not in printed
    assert "ZeroDivisionError" in log.read_text()


def test_it_runs_with_no_console(book, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert amf("sequence", book) == 0


def test_ctrl_c_keeps_the_best_result_so_far_and_a_second_writes_nothing(book, monkeypatch, capsys):
    def press(times):
        def progress(console, step, figure):
            for _ in range(times * (step is Step.PLANNING and not STOP.is_set())):
                signal.raise_signal(signal.SIGINT)

        monkeypatch.setattr(Console, "progress", progress)

    press(1)
    assert amf("plan", book, "-o", "one.xlsx") == 0
    assert "You stopped" in capsys.readouterr().out
    assert opened("one.xlsx").finishes() == {"A": 1}
    press(2)
    assert amf("plan", book, "-o", "two.xlsx") == 130
    assert not (book.parent / "two.xlsx").exists() and not STOP.is_set()
