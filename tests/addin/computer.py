"""A mock PC or Mac, on which to install."""

import subprocess
import sys
import tempfile
from types import SimpleNamespace

import pytest

from amf_xl.addin import doctor as doctoring
from amf_xl.addin import install as installing
from amf_xl.addin import system
from amf_xl.addin.build import build

EXCEL_KEY = r"HKEY_CLASSES_ROOT\Excel.Application\CLSID", ""
ADDIN = {
    "linux": "amf.xlam",
    "win32": "AppData/Roaming/Microsoft/Excel/XLSTART/amf.xlam",
    "darwin": "Library/Group Containers/UBF8T346G9.Office/User Content.localized/"
    "Startup.localized/Excel/amf.xlam",
}
SCRIPT = "Library/Application Scripts/com.microsoft.Excel/amf-xl.applescript"
REPORT = {"win32": "AppData/Local/amf-xl/doctor.txt", "darwin": "Library/Logs/amf-xl/doctor.txt"}

BUILT = {}


def touch(path, data=b""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def built_once(settings):
    key = repr(settings)
    return BUILT.get(key) or BUILT.setdefault(key, build(settings))


class Computer:
    """Has Excel, and a Python whose runs are noted in place of being made."""

    def __init__(self, platform, home, python, patch):
        self.home, self.python, self.addin = home, touch(python), home / ADDIN[platform]
        self.dll = touch(python.parent.parent / "xlwings64-0.37.8.dll")
        self.mac_excel = touch(home.parent / "Applications" / "Microsoft Excel.app")
        self.registry, self.runs, self.warmed = {EXCEL_KEY: "{00024500}"}, [], 0
        self.answer = SimpleNamespace(returncode=0, stderr=b"")
        self.has_cpp_runtime = True
        self.defender = b""  # what it says through PowerShell
        patch.setenv("NUMBA_CACHE_DIR", str(home.parent / "compiled"))
        patch.setattr(tempfile, "tempdir", str(home.parent))
        patch.setattr("platform.platform", lambda: platform)
        patch.setattr(system, "has_cpp_runtime", lambda: self.has_cpp_runtime)
        patch.setattr(sys, "executable", str(python))
        patch.setattr(system, "SYSTEM", platform)
        patch.setattr(system, "MAC_APPLICATIONS", self.mac_excel.parent)
        patch.setattr(system, "registry", lambda *key: self.registry.get(key))
        patch.setattr(system, "dll_folder", lambda: self.dll.parent)
        patch.setattr(subprocess, "run", self._run)
        patch.setattr(installing, "warm_up", self._warm_up)
        for module in installing, doctoring:
            patch.setattr(module, "build", built_once)

    def _run(self, command, **options):
        if "Get-MpPreference" in command[-1]:
            if isinstance(self.defender, Exception):
                raise self.defender
            return SimpleNamespace(stdout=self.defender)
        self.runs.append(command)
        if isinstance(self.answer, Exception):
            raise self.answer
        return self.answer

    def _warm_up(self, say):
        if not self.has_cpp_runtime:
            raise ImportError("DLL load failed while importing _typeconv")
        self.warmed += 1

    def files(self):
        """All but doctor's report."""
        found = {p.relative_to(self.home).as_posix() for p in self.home.rglob("*") if p.is_file()}
        return found - {*REPORT.values()}


def on(*systems):
    return pytest.mark.parametrize("computer", systems, indirect=True)


def said_by(command):
    lines = []
    return command(lines.append), "\n".join(lines)


def from_installer(computer, monkeypatch):
    prefix = touch(computer.home / "amf xl" / "amf-xl-a" / system.INSTALLED_FILES).parent
    monkeypatch.setattr(sys, "prefix", str(prefix))
