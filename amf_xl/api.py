"""The Python face: tables in and out as pandas frames, by sheet name.

Names, columns and texts are English, whatever the book's Language. Each function imports what
it needs, since every click imports this package first.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

if TYPE_CHECKING:
    from pandas import DataFrame

    from amf_xl.sheets.grid import Grid
    from amf_xl.sheets.problems import Problem

Tables: TypeAlias = "dict[str, DataFrame]"
BookOrFrames: TypeAlias = "str | os.PathLike[str] | Mapping[str, DataFrame]"


class InputError(ValueError):
    """The input has faults. `problems` is the Problems table."""

    def __init__(self, message: str, problems: DataFrame | None = None) -> None:
        super().__init__(message)
        self.problems = problems


def read(book: BookOrFrames) -> Tables:
    """A workbook's input tables as they were understood, under their plain names."""
    from amf_xl.books.frames import frame_of_rows
    from amf_xl.sheets.clean import grids_of
    from amf_xl.sheets.inputs.reading.read import read_inputs

    reading = read_inputs(_grids(book), "either")
    if reading.inputs is None:
        raise _error(reading.problems)
    return {grid.name: frame_of_rows(grid.rows) for grid in grids_of(reading.inputs)}


def check(book: BookOrFrames) -> DataFrame:
    """Every fault, warning and note: the Problems table. Faults raise nothing here."""
    try:
        return _run("check", book)["Problems"]
    except InputError as error:
        return error.problems


def plan(
    book: BookOrFrames,
    *,
    fresh: bool = False,
    method: Literal["search", "model"] = "search",
    seed: int | None = None,
    time_limit: float | None = None,
) -> Tables:
    """Plan Weeks. Gives the main table of each sheet that the button writes."""
    if method not in ("search", "model"):
        raise ValueError("method is 'search' or 'model'.")
    return _run("plan", book, fresh=fresh, plan_method=method, seed=seed, time_limit=time_limit)


def sequence(
    book: BookOrFrames,
    *,
    source: Literal["plan", "scheduling"] | None = None,
    method: Literal["search", "lpt"] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Tables:
    """Sequence Next Week. `sequence(tables | plan(tables))` takes the week from that plan."""
    from amf_xl.domain.settings import Method

    if source not in (None, "plan", "scheduling") or method not in (None, "search", "lpt"):
        raise ValueError("source is 'plan' or 'scheduling', and method is 'search' or 'lpt'.")
    chosen = Method[method.upper()] if method else None
    return _run("sequence", book, source=source, method=chosen, seed=seed, time_limit=time_limit)


def _run(job: str, book: BookOrFrames, **choices: Any) -> Tables:
    from amf_xl.actions.jobs import solve
    from amf_xl.actions.request import Job, Options
    from amf_xl.books.frames import frames_of_pages
    from amf_xl.language import ENGLISH

    options = Options(language=ENGLISH, **choices)
    outcome = solve(Job(job), _grids(book), options)
    if outcome.faults:
        raise _error(outcome.problems)
    return frames_of_pages(outcome.update.pages)


def _grids(book: BookOrFrames) -> list[Grid]:
    from amf_xl.books.file import FileBook
    from amf_xl.books.frames import grids_of_frames
    from amf_xl.sheets.problems import BookError

    if isinstance(book, Mapping):
        return grids_of_frames(book)
    try:
        return FileBook(book).read()
    except BookError as error:
        raise _error([error.problem]) from None


def _error(problems: Sequence[Problem]) -> InputError:
    from amf_xl.books.frames import frame_of_page
    from amf_xl.sheets.problems import faults_among
    from amf_xl.sheets.results.problems import problems_page

    message = "\n".join(map(str, faults_among(problems)))
    return InputError(message, frame_of_page(problems_page(problems, ())))
