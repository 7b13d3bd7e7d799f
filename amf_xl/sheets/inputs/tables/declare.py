"""The terms in which an input table is declared."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from amf_xl.language import Message, english, in_every_language, tr
from amf_xl.sheets.inputs.forms.cells import Span
from amf_xl.sheets.inputs.forms.header_words import Wording
from amf_xl.sheets.inputs.forms.state_words import Subject


class Content(Enum):
    NAME = auto()
    NUMBER = auto()
    WEEK = auto()
    TIME = auto()  # of day
    MOMENT = auto()  # a date, with or without a time
    ANY = auto()


class Presence(Enum):
    """How far a table can do without a column."""

    FILLED = auto()  # in every row
    HEADED = auto()  # its cells may be blank
    USUAL = auto()  # it may be missing, unless some unknown column could be it
    OPTIONAL = auto()


@dataclass(frozen=True, eq=False)
class Named:
    """A table, a column or a setting."""

    label: str  # for `tr`. Its context keeps a name apart from the same word elsewhere
    help: str  # for `tr`

    @cached_property
    def name(self) -> str:
        """The English name, by which the code knows it."""
        return english(self.title)

    @property
    def title(self) -> Message:
        """The name in the current language."""
        return tr(self.label)

    @property
    def titles(self) -> list[str]:
        """The name in every language."""
        return in_every_language(self.label)


@dataclass(frozen=True, eq=False)
class InputColumn(Named):
    """A column of an input table. Its other names are listed with commas between."""

    content: Content = Content.NAME
    presence: Presence = Presence.FILLED
    also: str = ""  # names as good as one another: two of them in one table are a fault
    or_else: str = ""  # looser names, best first, taken where there is none of the above
    firmer: str = ""  # a second column that overrules this one wherever it is filled in
    span: Span = Span(0, 0)  # noqa: RUF009 (frozen)
    choose_from: tuple[str, str] | None = None  # the table and column of its drop-down
    width: float = 11
    worded: Wording | None = None  # taken where there is none of the names
    vague: str = ""  # names of a date that are taken only where no other date could be meant
    choices: tuple[str, ...] = ()  # of its drop-down, for `tr`


@dataclass(frozen=True, eq=False)
class InputTable(Named):
    also: str
    columns: tuple[InputColumn, ...]  # those before the sizes
    sizes: Span | None = None  # what a size column holds, if it has them
    sizes_help: str = ""
    after: tuple[InputColumn, ...] = ()
    may_be_long: bool = False  # it may have a row for each size, under Size and Pairs
    subject: Subject | None = Subject.OTHER  # None: no state keeps a row from counting
    quantity: InputColumn | None = None  # its Pairs, if that has names of its own

    @property
    def named(self) -> tuple[InputColumn, ...]:
        return (*self.columns, *self.after)

    @property
    def needed_titles(self) -> list[str]:
        """The columns that it needs, in the current language."""
        needed = [
            column.title for column in self.columns if column.presence is not Presence.OPTIONAL
        ]
        return [*needed, *[tr("column|sizes")] * bool(self.sizes)]

    def column(self, name: str) -> InputColumn:
        return next(column for column in self.named if column.name == name)
