"""From a ribbon callback in the built add-in, through RunPython and xlwings, into cells."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlwings

from amf_xl.actions import jobs
from amf_xl.actions.request import Job, Options, Outcome
from amf_xl.addin import system
from amf_xl.books.file import FileBook
from amf_xl.books.live.reserved import INSTEAD, RESERVED
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.page import Edit, Update
from amf_xl.sheets.stamp import STORE
from tests.addin.books import small_book
from tests.addin.compare import cells, drawn_in_excel, drawn_in_file
from tests.addin.excel.application import CLOCK, NO, YES
from tests.addin.state import state


def by_file(path, job, **options):
    out = path.with_stem(f"{path.stem}+")
    assert not jobs.run(job, FileBook(path, out), Options(clock=CLOCK, **options)).faults
    return out


def assert_same_cells(excel, path):
    filed, saved = {grid.name: cells(grid) for grid in FileBook(path).read()}, excel.saved()
    live = {name.replace(INSTEAD, RESERVED): cells(grid) for name, grid in saved.items()}
    if INSTEAD in saved:  # the store has that name too, for Undo
        live[STORE] = filed[STORE]
    assert list(live) == list(filed)
    for name in filed:
        assert live[name] == filed[name], name


@pytest.mark.usefixtures("no_styles")
def test_plan_sequence_edit_and_again_give_the_file_routes_cells(excel, tmp_path):
    path = small_book(tmp_path)
    excel.open(path)
    before = state(excel)

    assert excel.click("Plan Weeks") == []
    assert excel.value("ActiveSheet.Name") == "Weeks"
    assert excel.click("Sequence Next Week") == []
    assert excel.value("ActiveSheet.Name") == "Sequence"
    path = by_file(by_file(path, Job.PLAN), Job.SEQUENCE)
    assert_same_cells(excel, path)
    first = excel.saved()

    excel.run('Sheets("Lot-Sizing").Range("J2:J3").Value = 5')
    edited = FileBook(path, path := path.with_stem("edited"))
    edited.read()
    edited.write(Update(edits=(Edit("Lot-Sizing", 2, 10, [[5], [5]]),)))
    (said,) = excel.click("Plan Weeks")
    assert "Older than the inputs: " in said
    assert excel.click("Sequence Next Week") == []
    assert_same_cells(excel, by_file(by_file(path, Job.PLAN), Job.SEQUENCE))
    assert len(excel.saved()["Laps"].rows) < len(first["Laps"].rows) - 3
    assert state(excel) == before


def test_cells_looks_and_charts_are_the_file_routes(any_excel, tmp_path):
    excel, path = any_excel, small_book(tmp_path)
    excel.open(path)
    inputs = list(excel.saved())
    excel.click("Sequence Next Week")
    out = by_file(path, Job.SEQUENCE)
    assert_same_cells(excel, out)
    hidden = [
        [g.name for g in book.read() if g.is_hidden] for book in (excel.book(), FileBook(out))
    ]
    assert hidden[0] == hidden[1] != [STORE]
    filed = openpyxl.load_workbook(out)
    saved = openpyxl.load_workbook(excel.save())
    results = [name for name in filed.sheetnames if name not in (*inputs, STORE)]
    assert {"Weeks", "Laps"} < set(results)
    for name in results:
        assert drawn_in_excel(excel, saved[name]) == drawn_in_file(filed[name]), name


@pytest.mark.usefixtures("no_styles")
def test_a_plan_that_was_not_clicked_for_is_told_with_what_it_moved(excel, tmp_path):
    excel.open(small_book(tmp_path))
    (said,) = excel.click("Sequence Next Week")
    assert said.startswith("The plan was missing, so the weeks were planned first: 0 of 3 orders")
    excel.run('Sheets("Lot-Sizing").Range("J2").Value = 5: Sheets("Lot-Sizing").Rows(3).Hidden = 1')
    (said,) = excel.click("Sequence Next Week")
    assert said.startswith("The plan was older than the inputs")
    assert ("What If: " in said, "1 new warning" in said) == (True, True)
    assert excel.value("ActiveSheet.Name") == "Sequence"


def test_mould_advice_finds_the_two_moulds_that_pay_only_together(excel, tmp_path):
    """Sizes 40 and 41 each need 30 laps. One more mould of each leaves 15 and 20."""
    path = small_book(tmp_path, orders=())
    excel.open(path)
    assert excel.click("Mould Advice: Picked Orders") == []
    assert excel.value("ActiveSheet.Name") == "Mould Advice"
    one, two = excel.saved()["Mould Advice"].rows[5:7]
    assert (one[3], two[1], two[3]) == (0, "Oak 40; Oak 41", pytest.approx(10 * 480 / 3600))
    assert_same_cells(excel, by_file(path, Job.MOULDS, source="scheduling"))


def test_fill_makes_the_forecast_in_the_same_hours(excel, tmp_path):
    """The picked 90 pairs take 30 laps, in which the idle Elm 42 can make all 20 for stock."""
    path = small_book(tmp_path)
    excel.open(path)
    assert excel.click("Fill: Picked Orders") == []
    assert "110 pairs in 4.00 h" in excel.value('ActiveSheet.Range("A1").Value')
    assert_same_cells(excel, by_file(path, Job.FILL, source="scheduling"))


def test_each_button_asks_for_its_commands_job(excel, monkeypatch):
    def noted(job, book, options, progress):
        assert options.asks
        asked.append((job, replace(options, asks=False, clock=None)))
        return Outcome(("Done",))

    asked, picked, file = [], Options(source="scheduling"), Path("erp.csv")
    excel.application.hooks["GetOpenFilename"] = lambda *_: str(file)
    expected = {
        "Check": (Job.CHECK, Options()),
        "Add Holidays": (Job.HOLIDAYS, Options()),
        "Plan Afresh": (Job.PLAN, Options(fresh=True)),
        "Plan Afresh: With the Model": (Job.PLAN, Options(plan_method="model")),
        "Correct Booking": (Job.PROPOSE, Options()),
        "Update Progress: From a File": (Job.PROGRESS, Options(made_file=file)),
        "Close Week: From a File": (Job.CLOSE, Options(made_file=file)),
        "Import Stock": (Job.IMPORT, Options(stock_file=file)),
        "Import Purchases": (Job.IMPORT, Options(purchases_file=file)),
        "Promise": (Job.PROMISE, Options()),
        "Sequence Picked Orders": (Job.SEQUENCE, picked),
        "Mould Advice: Next Week": (Job.MOULDS, Options()),
        "Mould Advice: Picked Orders": (Job.MOULDS, picked),
        "Fill: Next Week": (Job.FILL, Options()),
        "Fill: Picked Orders": (Job.FILL, picked),
    }
    monkeypatch.setattr(jobs, "run", noted)
    excel.run("Workbooks.Add")
    assert [excel.click(button) for button in expected] == [["Done"]] * len(expected)
    assert asked == list(expected.values())


@pytest.mark.usefixtures("no_styles")
def test_update_progress_and_close_week_book_what_the_commands_book(excel, tmp_path):
    path = small_book(tmp_path)
    excel.open(path)
    excel.click("Sequence Next Week")
    (said,) = excel.click("Update Progress", typed=["1", "2027-01-05 07:00"])
    assert said.startswith("Booked on Produced")
    excel.click("Close Week", typed=["all", "2027-01-10 07:30"])
    assert "Produced" in excel.saved()
    path = by_file(by_file(path, Job.SEQUENCE), Job.PROGRESS, cart=1, at="2027-01-05 07:00")
    assert_same_cells(excel, by_file(path, Job.CLOSE, at="2027-01-10 07:30"))


@pytest.mark.usefixtures("no_styles")
def test_a_corrected_booking_is_booked_and_undone(excel, tmp_path):
    """Three moulds make 10 pairs each in a cart. Of two carts' 20 in size 40, 3 are short."""
    excel.open(small_book(tmp_path, orders=()))
    excel.click("Sequence Picked Orders")
    excel.click("Correct Booking", typed=["2", ""])
    header, first = excel.saved()["Booking"].rows[4:6]
    assert (excel.value("ActiveSheet.Name"), first[header.index("Size")]) == ("Booking", 40)
    for column, pairs in ("Pairs Short", 3), ("Pairs Rejected", 5):
        excel.run(f"Cells(6, {header.index(column) + 1}).Value = {pairs}")
    assert "57 pairs booked" in excel.click("Close Week")[-1]
    booked = excel.saved()
    assert booked["Produced"].rows[4] == [1, "P", "Boot", 17, 40]
    assert (5 in booked["Rejects"].rows[4], 57 in booked[INSTEAD].rows[4]) == (True, True)

    assert excel.click("Undo")[-1].startswith("Taken back: Close Week")
    undone = excel.saved()
    assert not any(any(undone[name].rows[4:]) for name in ("Produced", "Rejects", INSTEAD))


@pytest.fixture
def asked_for(monkeypatch):
    """The options of each job that a click starts, none of which is run."""

    def noted(job, book, options, progress):
        found.append(options)
        return Outcome(())

    found = []
    monkeypatch.setattr(jobs, "run", noted)
    return found


def test_import_export_and_compare_use_the_file_that_was_picked(excel, tmp_path):
    path, erp, dates = small_book(tmp_path), tmp_path / "pedidos €.csv", tmp_path / "datas.csv"
    erp.write_text("Encomenda;Semana;Artigo;40;41\n0099;3;Boot;10;20\n", "cp1252")
    excel.open(path)
    excel.application.hooks["GetOpenFilename"] = lambda *_: False
    assert (excel.click("Import Orders"), excel.computer.commands) == ([], [])

    excel.application.hooks["GetOpenFilename"] = lambda *_: str(erp)
    excel.click("Import Orders")
    assert_same_cells(excel, by_file(path, Job.IMPORT, orders_file=erp))

    excel.application.hooks["GetSaveAsFilename"] = lambda *_: str(dates)
    excel.click("Export Dates")
    assert "0099" in dates.read_text("utf-8")
    dates.write_text("mine")
    excel.click("Export Dates", answer=NO)
    assert dates.read_text() == "mine"

    excel.application.hooks["GetOpenFilename"] = lambda *_: str(path)
    excel.click("Compare")
    assert "0099" in cells(excel.saved()["What If"]).values()


def test_new_workbook_and_demo_need_no_open_workbook(any_excel, monkeypatch):
    """A Mac asks whether Excel may read the template, and the planner may take any time."""

    def check_only(job, book, options, progress, run=jobs.run):
        done.append(job)
        return run(Job.CHECK, book, options, progress)

    done, excel = [], any_excel
    monkeypatch.setattr(jobs, "run", check_only)
    assert excel.click("Plan Weeks")[0].startswith("Open your planning workbook first")
    assert excel.click("New Workbook") == []
    assert [book.name for book in excel.books()] == [excel.value("ActiveWorkbook.Name")]
    settings = read_inputs(list(excel.saved().values()), "nothing").found.given.settings
    assert "History" in excel.sheets_menu()
    assert settings.first_week_starts.weekday() == 0
    assert 0 <= (settings.first_week_starts - date.today()).days <= 7
    excel.click("Demo")
    assert (done, len(excel.books()), excel.value("ActiveWorkbook.Path")) == ([Job.DEMO], 2, "")
    assert excel.saved()["Problems"].rows[0][0].startswith("No faults")


def test_help_opens_a_page_with_every_button_and_function(excel, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda address: opened.append(address) or True)
    assert (excel.click("Help"), opened) == ([], [system.help_file().as_uri()])
    page = system.help_file().read_text("utf-8")
    assert all(name in page for name in [*excel.buttons, "AMF_PLAN(orders, articles, moulds"])


def test_a_fault_gives_one_message_and_leaves_the_last_results(any_excel, tmp_path):
    any_excel.open(small_book(tmp_path))
    any_excel.click("Promise")
    any_excel.run('Sheets("Lot-Sizing").Range("J3").Formula = "=1/0"')
    before = any_excel.saved()
    (said,) = any_excel.click("Plan Weeks")
    assert said.startswith("1 fault to mend first")
    assert "Lot-Sizing!J3" in said
    assert any_excel.value("ActiveSheet.Name") == "Problems"
    assert any_excel.value("ActiveSheet.Hyperlinks(1).SubAddress") == "'Lot-Sizing'!J3"
    assert {**any_excel.saved(), "Problems": None} == {**before, "Problems": None}


def test_a_warning_is_told_once(excel, tmp_path):
    excel.open(small_book(tmp_path))
    excel.run('Sheets("Lot-Sizing").Rows(2).Hidden = True')
    (said,) = excel.click("Promise")
    assert "1 new warning on Problems" in said
    assert excel.click("Promise") == []


def test_nothing_of_a_onedrive_workbook_reaches_the_command_line(any_excel, tmp_path):
    book = any_excel.open(small_book(tmp_path))
    book.name, book.path = "100% d'Ávila = $x & y.xlsx", "https://amf-my.sharepoint.com/personal/a"
    any_excel.run(
        'Worksheets.Add.Name = "amf.conf": Range("A1:B1").Value = Array("PYTHONPATH", "z")'
    )
    assert any_excel.click("Check")[0].startswith("No faults")
    (command,) = any_excel.computer.commands
    assert not any(part in command for part in ("sharepoint", "100%", ";z"))


def test_a_picked_web_address_is_found_on_disk_or_refused(excel, tmp_path, monkeypatch):
    excel.open(small_book(tmp_path))
    monkeypatch.setenv("OneDriveConsumer", str(tmp_path))
    (tmp_path / "there.csv").write_text("Orders,Weeks,Items,40\nNew,3,Boot,10\n")
    for name in "missing.csv", "there.csv":
        address = f"https://d.docs.live.net/1234/{name}"
        excel.application.hooks["GetOpenFilename"] = lambda *_, address=address: address
        (said,) = excel.click("Import Orders")
        assert ("is a web address" in said) == (name == "missing.csv")
    assert "New" in cells(excel.saved()["Lot-Sizing"]).values()


@pytest.mark.parametrize(
    ("variable", "start"),
    [
        ("OneDriveConsumer", "https://d.docs.live.net/1234"),
        ("OneDriveCommercial", "https://amf-pt-my.sharepoint.com/personal/ana_amf_pt/Documents"),
    ],
)
def test_dates_go_to_a_new_onedrive_file_and_replace_none_unasked(
    any_excel, tmp_path, monkeypatch, asked_for, variable, start
):
    def export(address, answer=None):
        any_excel.application.hooks["GetSaveAsFilename"] = lambda *_: f"{start}/{address}"
        return any_excel.click("Export Dates", answer=answer)

    any_excel.run("Workbooks.Add")
    xlwings.utils.fullname_url_to_local_path.cache_clear()  # each real click has a new Python
    monkeypatch.setenv(variable, str(tmp_path))
    (file := tmp_path / "Para o ERP" / "datas.csv").parent.mkdir()
    assert export("Para%20o%20ERP/datas.csv") == []
    file.write_text("mine")
    assert export("Para o ERP/datas.csv", NO) == [f"Replace {file}?"]
    assert "is a web address" in export("Not synced/datas.csv")[0]
    assert [options.dates_file for options in asked_for] == [file]
    export("Para o ERP/datas.csv", YES)
    assert [options.dates_file for options in asked_for] == [file, file]
