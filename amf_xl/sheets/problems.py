"""Faults, warnings and notes about the planner's workbook and files."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from amf_xl.language import Message, tr, tr_later


class Level(StrEnum):
    FAULT = tr_later("Fault")  # nothing is planned
    WARNING = tr_later("Warning")
    NOTE = tr_later("Note")


class Kind(StrEnum):
    """What is the matter, in any language."""

    UNREADABLE = auto()  # not a number, a week, a date, a time or one of the choices
    OUT_OF_RANGE = auto()
    UNKNOWN_NAME = auto()
    MISSING = auto()
    DUPLICATE = auto()
    CONFLICT = auto()
    UNCLEAR = auto()  # it could mean two things, and the planner is asked
    READ_AS = auto()  # how something was understood
    NOT_TO_BE_MADE = auto()
    NOT_READ = auto()
    OUT_OF_DATE = auto()
    EDITED_BY_HAND = auto()
    CANNOT_BE_MET = auto()
    FILE = auto()


@dataclass(frozen=True)
class Problem:
    sheet: str  # blank: the whole file
    cell: str  # blank: the whole sheet
    text: str
    mend: str = ""
    level: Level = Level.FAULT
    kind: Kind = Kind.UNCLEAR

    @property
    def values(self) -> dict[str, Any]:
        """What the text and the mend were filled in with, by placeholder."""
        return _values(self.mend) | _values(self.text)

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        return f"{place}{': ' if place else ''}{self.text} {self.mend}".strip()


def faults_among(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.level is Level.FAULT]


class BookError(Exception):
    """A file that cannot be read or written. The message says what to do."""

    @property
    def problem(self) -> Problem:
        return Problem("", "", self.args[0], kind=Kind.FILE)


def reason(error: OSError) -> str:
    """Return why a file cannot be used. The system's own words are in English."""
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return tr("there is no such file")
    if isinstance(error, IsADirectoryError):
        return tr("it is a folder")
    if isinstance(error, PermissionError):
        return tr("it is in use, or you have no right to it")
    return tr("system error {code}", code=errno.errorcode.get(error.errno or 0, str(error)))


def _values(text: object) -> dict[str, Any]:
    own = dict(text.values) if isinstance(text, Message) else {}
    return own | {name: value for part in own.values() for name, value in _values(part).items()}
