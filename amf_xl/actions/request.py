"""What a button or a command asks for, and what it gets back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Literal

from amf_xl.domain.settings import Method
from amf_xl.language import ENGLISH
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs.erp.finish_dates import FinishDate
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Problem, faults_among


@dataclass(frozen=True)
class HowFar:
    """What to offer when asking for the last cart made, and the time."""

    likely: int
    last: int
    at: datetime | None


@dataclass(frozen=True)
class Question:
    """Answered by yes or no in `Options.answers`, or with `carts` by `Options.cart` and `at`."""

    key: str
    text: str
    carts: HowFar | None = None


class Refused(Exception):
    """The job cannot be done on this book, or not until the question is answered."""

    def __init__(self, *problems: Problem, question: Question | None = None) -> None:
        self.problems, self.question = problems, question


class Job(StrEnum):
    CHECK = "check"
    PLAN = "plan"
    SEQUENCE = "sequence"
    DEMO = "demo"  # plan, then sequence
    PROMISE = "promise"
    MOULDS = "moulds"
    FILL = "fill"
    CLOSE = "close"
    PROGRESS = "progress"
    HOLIDAYS = "holidays"
    COMPARE = "compare"
    IMPORT = "import"
    DATES = "dates"
    PROPOSE = "propose"  # write the Booking sheet, for the planner to correct
    UNDO = "undo"


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the workbook."""

    source: Literal["plan", "scheduling"] | None = None
    method: Method | None = None
    seed: int | None = None
    time_limit: float | None = None
    fresh: bool = False
    orders_file: Path | None = None  # imported before the job: orders, or what it holds instead
    dates_file: Path | None = None  # finish dates for the ERP
    other: Sequence[Grid] = ()  # the workbook to compare with
    stock_file: Path | None = None  # replaces Upper Stock before the job
    purchases_file: Path | None = None  # replaces Purchases before the job
    cart: int | None = None  # the last that is made; None: all of them
    at: datetime | str | None = None  # the time now, as typed; None: when that cart was to end
    language: str | None = None
    plan_method: Literal["search", "model"] = "search"
    made_file: Path | None = None  # what was really made, in place of the carts' pairs
    asks: bool = False  # someone is there to answer, so what a command takes for granted is asked
    answers: Mapping[str, bool] = field(default_factory=dict)  # by `Question.key`
    clock: datetime | None = None  # None: the PC's


@dataclass(frozen=True)
class Outcome:
    summary: tuple[str, ...]  # a few plain lines; the first is the headline
    problems: tuple[Problem, ...] = ()
    update: Update = field(default_factory=Update)  # with faults, no result but Problems
    dates: tuple[FinishDate, ...] = ()  # for `Options.dates_file`
    planned_first: tuple[str, ...] = ()  # the summary's lines on a plan that was not asked for
    language: str = ENGLISH
    stopped: bool = False  # by the planner, so the result is the best so far
    question: Question | None = None  # with `Options.asks`, nothing is written until it is answered

    @property
    def faults(self) -> list[Problem]:
        return faults_among(self.problems)
