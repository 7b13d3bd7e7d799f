"""install and uninstall, on mock Windows and macOS home folders."""

import shlex
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from amf_xl.addin import install as installing
from amf_xl.addin import system
from amf_xl.addin.build import settings_of
from amf_xl.addin.doctor import doctor
from amf_xl.addin.install import install, uninstall
from tests.addin.computer import ADDIN, SCRIPT, from_installer, on, said_by, touch


@on("win32")
def test_on_windows_one_file_goes_into_the_start_up_folder(computer):
    status, said = said_by(install)
    assert (status, computer.files(), computer.warmed) == (0, {ADDIN["win32"]}, 1)
    settings = settings_of(computer.addin)
    assert settings["INTERPRETER_WIN"] == str(computer.python)
    assert settings["DLL FOLDER"] == str(computer.dll.parent)
    assert "FAULT" not in said
    assert [run[0] for run in computer.runs] == [computer.python] * 3


@on("darwin")
def test_on_a_mac_the_script_goes_with_it_and_the_path_is_one_word_to_the_shell(computer):
    assert said_by(install)[0] == 0
    assert computer.files() == {ADDIN["darwin"], SCRIPT}
    assert b"on VbaHandler" in (computer.home / SCRIPT).read_bytes()
    assert shlex.split(settings_of(computer.addin)["INTERPRETER_MAC"]) == [str(computer.python)]


@on("win32", "darwin")
def test_installing_again_needs_no_write_and_uninstall_takes_away_just_ours(computer, monkeypatch):
    touch(computer.addin.with_name("PERSONAL.XLSB"))
    before = computer.files()
    said_by(install)
    monkeypatch.setattr(installing, "write_whole", None)
    assert said_by(install)[0] == 0
    touch(system.log_file())
    touch(system.log_file().with_name("amf-xl.log.1"))
    touch(system.FOLDERS.user_cache_path / "compiled_0a" / "entry.nbi")
    assert (said_by(uninstall)[0], computer.files()) == (0, before)
    assert not system.log_file().parent.exists()
    assert said_by(uninstall) == (0, "The add-in is not installed.")


@on("win32", "darwin", "linux")
@pytest.mark.parametrize(("command", "status"), [(install, 1), (doctor, 1), (uninstall, 0)])
def test_with_no_excel_they_point_to_the_file_commands(computer, command, status):
    computer.registry.clear()
    computer.mac_excel.unlink()
    ended, said = said_by(command)
    assert (ended, computer.files()) == (status, set())
    assert "no Excel on this computer" in said
    assert system.command("plan BOOK.xlsx") in said


@on("win32")
def test_someone_elses_addin_of_the_same_name_is_left_alone(computer):
    with ZipFile(touch(computer.addin), "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    theirs = computer.addin.read_bytes()
    status, said = said_by(install)
    said_by(uninstall)
    assert (status, "is another add-in" in said, computer.addin.read_bytes()) == (1, True, theirs)


@on("win32")
def test_an_addin_that_excel_holds_open_stays_whole(computer, monkeypatch):
    def refuse(*_):
        raise PermissionError

    touch(computer.addin, b"old")
    monkeypatch.setattr("os.replace", refuse)
    status, said = said_by(install)
    assert (status, "Close Excel" in said, computer.addin.read_bytes()) == (1, True, b"old")


@on("win32")
def test_the_stores_python_is_refused(computer, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\Python.3.12")
    status, said = said_by(install)
    assert (status, "python.org" in said, computer.files()) == (1, True, set())


@on("win32")
@pytest.mark.parametrize(("chosen", "spoken"), [("pt", "pt"), ("en", "en"), ("xx", "en")])
def test_the_language_is_the_one_chosen_in_the_installer(computer, monkeypatch, chosen, spoken):
    from_installer(computer, monkeypatch)
    touch(Path(sys.prefix) / system.CHOSEN_LANGUAGE, chosen.encode())
    assert system.language() == spoken
