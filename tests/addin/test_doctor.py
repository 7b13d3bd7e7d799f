"""doctor, and the log that it reports, on mock Windows and macOS home folders."""

import logging
import re
import shutil
import sys
from pathlib import Path

import pytest

from amf_xl.addin import system
from amf_xl.addin.build import build
from amf_xl.addin.doctor import doctor
from amf_xl.addin.install import install
from amf_xl.addin.policies import obstacles
from amf_xl.addin.process import logged
from amf_xl.folders import code_folder
from tests.addin.computer import (
    SCRIPT,
    from_installer,
    on,
    said_by,
    touch,
)

SECURITY = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel\Security"
DEFENDER = (
    r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
    r"\Windows Defender Exploit Guard\ASR\Rules"
)
INTUNE = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
NO_CHILDREN = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
APP_CONTROL = (
    r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\CI\Policy",
    "VerifiedAndReputablePolicyState",
)


def older(computer):
    return build({**system.settings(), "EDITION": "older"})


def moved(computer):
    return build({"INTERPRETER_WIN": str(computer.home / "gone" / "python.exe")})


BREAKS = {
    "It is not there": lambda c: c.addin.unlink(),
    "It is damaged": lambda c: touch(c.addin, b"PK"),
    "another version of amf-xl": lambda c: touch(c.addin, older(c)),
    "It is no longer at": lambda c: touch(c.addin, moved(c)),
    "blocked it as a download": lambda c: touch(Path(f"{c.addin}:Zone.Identifier")),
    "an antivirus may have taken it": lambda c: c.dll.unlink(),
    "Disable all Application Add-ins": lambda c: c.registry.update(
        {(SECURITY, "DisableAllAddins"): 1}
    ),
    "forbids macros that load a DLL": lambda c: c.registry.update(
        {(DEFENDER, "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"): "1"}
    ),
    "Smart App Control is on": lambda c: c.registry.update({APP_CONTROL: 1}),
    "may take a minute to compile": lambda c: (code_folder() / "doctor.tmp").mkdir(),
    "an antivirus may be stopping it": lambda c: setattr(c, "answer", PermissionError(13)),
    "No module named 'highspy'": lambda c: vars(c.answer).update(
        returncode=1, stderr=b"Traceback\nModuleNotFoundError: No module named 'highspy'"
    ),
}


@on("win32")
@pytest.mark.parametrize("cause", BREAKS)
def test_doctor_names_each_broken_link(computer, cause):
    assert said_by(install)[0] == 0
    BREAKS[cause](computer)
    status, said = said_by(doctor)
    assert status == 1
    assert any(line.startswith("FAULT") and cause in line for line in said.splitlines())
    assert "Traceback" not in said
    assert cause in system.report_file().read_text("utf-8")


def causes():
    return " ".join(cause for cause, _ in obstacles())


@on("win32")
@pytest.mark.parametrize(("action", "stops"), [(0, False), (1, True), (2, False), (6, True)])
def test_a_rule_of_defenders_counts_wherever_it_was_set(computer, action, stops):
    computer.defender = f"{'0' * 36}=1\r\n{NO_CHILDREN}={action}\r\n".encode()
    assert ("forbids Excel to start Python" in causes()) == stops
    computer.defender = PermissionError(13)
    for registry in (
        {(DEFENDER, NO_CHILDREN.lower()): str(action)},
        {(INTUNE, "ASRRules"): f"{'0' * 36}=1|{NO_CHILDREN}={action}"},
    ):
        computer.registry = registry
        assert ("forbids Excel to start Python" in causes()) == stops


@on("win32")
def test_smart_app_control_is_no_fault_while_it_watches_or_all_is_signed(computer, monkeypatch):
    computer.registry[APP_CONTROL] = 2
    assert not causes()
    computer.registry[APP_CONTROL] = 1
    from_installer(computer, monkeypatch)
    assert causes()
    touch(Path(sys.prefix) / system.SIGNED)
    assert not causes()


@on("win32")
def test_a_start_up_folder_on_the_network_needs_excels_leave(computer, monkeypatch):
    own = rf"{SECURITY}\Trusted Locations"
    monkeypatch.setattr(system, "is_on_network", lambda path: path == computer.addin)
    assert "on the network" in causes()
    computer.registry[own, "AllowNetworkLocations"] = 1
    assert not causes()
    computer.registry[own.replace("Software", r"Software\Policies"), "AllowNetworkLocations"] = 0
    assert "on the network" in causes()


@on("win32")
def test_a_long_log_is_rotated_and_a_click_does_without_one(computer):
    log = logging.getLogger("amf_xl.addin.buttons")
    touch(system.log_file(), b"old\n" * 300_000)
    with logged():
        log.warning("new")
    assert [path.read_text()[-4:] for path in sorted(system.logs())] == ["new\n", "old\n"]
    shutil.rmtree(system.log_file().parent)
    touch(system.log_file().parent)
    with logged():
        log.warning("nowhere")
    assert not system.logs()


@on("darwin")
def test_a_python_without_tk_is_not_sent_to_pip(computer):
    said_by(install)
    computer.answer.returncode = 1
    (fault,) = (line for line in said_by(doctor)[1].splitlines() if "Stop button" in line)
    assert (fault.startswith("FAULT"), "tcl/tk" in fault, "pip" in fault) == (True, True, False)


@on("darwin")
def test_doctor_misses_the_macs_script_and_install_mends_that(computer):
    said_by(install)
    (computer.home / SCRIPT).unlink()
    status, said = said_by(doctor)
    assert (status, "starts Python: It is not there" in said) == (1, True)
    assert said_by(install)[0] == 0


@on("win32")
def test_without_the_cpp_runtime_install_reaches_doctor_which_names_it(computer):
    computer.has_cpp_runtime = False
    status, said = said_by(install)
    (fault,) = (line for line in said.splitlines() if line.startswith("FAULT"))
    assert status == 1
    assert ("MSVCP140.dll" in fault, "Redistributable" in fault) == (True, True)
    assert "pip" not in fault


@on("win32")
def test_commands_work_as_typed_with_nothing_on_the_path(computer, monkeypatch):
    typed = Path('"Conceição d\'Ávila"', '"amf xl"', "bin", "python")
    assert system.command("doctor").endswith(f"{typed} -m amf_xl doctor")
    version = "{}.{}".format(*sys.version_info)
    key = rf"HKEY_CURRENT_USER\Software\Python\PythonCore\{version}\InstallPath"
    computer.registry[key, "ExecutablePath"] = r"C:\Another\python.exe"
    assert not system.command("doctor").startswith("py ")
    computer.registry[key, "ExecutablePath"] = str(computer.python)
    assert system.command("doctor") == f"py -{version} -m amf_xl doctor"
    assert system.command("doctor") in system.how_to_check()
    from_installer(computer, monkeypatch)
    typed = Path('"João d\'Ávila & filhos"', '"amf xl"', "amf-xl.exe")
    assert system.command("doctor").endswith(f"{typed} doctor")
    assert "Start menu" in system.how_to_check()


@on("win32")
@pytest.mark.parametrize("cause", ["It is not there", "an antivirus may have taken it"])
def test_who_used_the_installer_is_sent_back_to_it_and_not_to_pip(computer, monkeypatch, cause):
    from_installer(computer, monkeypatch)
    said_by(install)
    BREAKS[cause](computer)
    (fault,) = (line for line in said_by(doctor)[1].splitlines() if line.startswith("FAULT"))
    assert fault.endswith("run the amf-xl installer again.")


def fail_on(order):
    try:
        {}[order]
    except KeyError as error:
        error.add_note(order)
        raise ValueError(f"{order} is late\n{order}\n{order}: 12 pairs") from error


@on("win32")
@pytest.mark.parametrize("order", ["Zebedeu", "Zebedeu.Lda: 77", "ZebedeuError", "C:/Zebedeu.py"])
def test_the_report_has_versions_and_the_logs_tail_but_no_order(computer, order):
    log = logging.getLogger("amf_xl.addin.buttons")
    with logged():
        log.warning("Not drawn: %s", order)
        try:
            fail_on(order)
        except ValueError:
            log.exception("The click failed")
        try:
            (computer.home / f"{order[-7:].replace(':', '')} Zebedeu.xlsx").read_bytes()
        except OSError:
            log.exception("Excel did not answer: %s", order)
    touch(computer.home.parent / "amf-xl-start.log", system.log_file().read_bytes())
    said = said_by(doctor)[1]
    report = system.report_file().read_text("utf-8")
    assert said.endswith(str(system.report_file()))
    assert "Zebedeu" not in report + said
    for kept in "The click failed", "KeyError", "FileNotFoundError: [Errno 2]":
        assert report.count(kept) == 2
    assert re.search(r"addin/test_doctor.py:\d+ fail_on", report)
    assert ("xlwings 0.37.8" in report, sys.version in report) == (True, True)


@on("win32")
def test_a_report_that_cannot_be_written_leaves_the_findings(computer):
    said_by(install)
    system.report_file().unlink()
    system.report_file().mkdir()
    status, said = said_by(doctor)
    assert (status, "Send these lines instead" in said) == (0, True)
