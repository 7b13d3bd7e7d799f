"""A problem may bring the rows that mend it, for the planner to fill in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.problems import Problem


class Blank(NamedTuple):
    """A row to be added to a table, with what is known of it."""

    table: InputTable
    cells: tuple[tuple[str, str], ...]  # by column name


@dataclass(frozen=True)
class WithBlanks(Problem):
    blanks: tuple[Blank, ...] = field(default=(), compare=False)


def with_blanks(problem: Problem, blanks: Iterable[Blank]) -> Problem:
    every = (*blanks_of(problem), *blanks)
    return WithBlanks(**{**vars(problem), "blanks": every}) if every else problem


def blanks_of(problem: Problem) -> tuple[Blank, ...]:
    return problem.blanks if isinstance(problem, WithBlanks) else ()
