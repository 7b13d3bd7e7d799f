"""The imports, streams and log of a Python that Excel has started, with no console."""

import atexit
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from logging.handlers import RotatingFileHandler
from types import ModuleType

from amf_xl.addin import system

_LONGEST_LOG = 1_000_000  # bytes
_UNUSED_BY_XLWINGS = "pandas", "numpy", "matplotlib", "PIL", "polars", "plotly"


def import_xlwings() -> ModuleType:
    """Return xlwings without the libraries that it converts to, which are most of its import."""
    sys.dont_write_bytecode = False  # xlwings starts Python with -B: each click would compile anew
    barred = [name for name in _UNUSED_BY_XLWINGS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(barred))  # type: ignore[arg-type]  # None fails an import
    try:
        xlwings = import_module("xlwings")
    finally:
        for name in barred:
            del sys.modules[name]
    spare_other_excels()
    return xlwings


def spare_other_excels() -> None:
    """Keep xlwings on Windows from killing, as it ends, every Excel that shows no workbook."""
    if engine := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(engine.cleanup)


@contextmanager
def logged() -> Iterator[str]:
    """Send all that is logged to the log, and yield its path.

    What is printed is dropped: xlwings takes any error output for a crash.
    """
    _open_missing_streams()
    path = system.log_file()
    with suppress(OSError):  # a click does without a log
        path.parent.mkdir(parents=True, exist_ok=True)
    handler = RotatingFileHandler(path, "a", _LONGEST_LOG, 1, "utf-8", delay=True, errors="replace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s"))
    with (
        open(os.devnull, "w", errors="replace") as nowhere,
        redirect_stdout(nowhere),
        redirect_stderr(nowhere),
        closing(handler),
    ):
        logging.getLogger().addHandler(handler)
        try:
            yield str(path)
        finally:
            logging.getLogger().removeHandler(handler)


def _open_missing_streams() -> None:
    """With no console, descriptors 0 to 2 are closed, and Pyomo fails as it redirects them."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
