"""Reading the articles, the moulds and the machine."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import TypeVar

from amf_xl.domain.factory import Article, Factory, Fit
from amf_xl.domain.machine import Mould
from amf_xl.language import tr, tr_n
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.cells import is_blank, shown
from amf_xl.sheets.inputs.forms.header_words import NUMBER
from amf_xl.sheets.inputs.forms.names import ColourNames, Names, fold, nearest, some, suggest, words
from amf_xl.sheets.inputs.reading.blanks import Blank
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.options import MIDSOLE_IN_MACHINE
from amf_xl.sheets.inputs.reading.rows import Row, Sheet, yes_or_no_in
from amf_xl.sheets.inputs.reading.settings import SettingsRead
from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.problems import Kind, Level

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

_KEPT = ("keep", "kept", "keepon", "stay", "stays", "fixed", "manter", "mantem", "fica", "fixo")
_NONE = ("none", "no", "na", "placed", "nenhuma", "nenhum", "nao", "sem", "colocada", "0")


class FactoryReader:
    """Reads the factory. No table is checked against one with faults, so each is told once."""

    def __init__(
        self, sheets: Mapping[str, Sheet], given: SettingsRead, colours: ColourNames, log: Log
    ) -> None:
        self.sheets, self.given, self.colours, self.log = sheets, given, colours, log
        self.refs, self.families, self.models, self.uppers = Names(), Names(), Names(), Names()
        self.article_rows: dict[str, Row] = {}  # by ref
        self.midsoles: dict[str, str] = {}  # each colour, as Articles first spells it
        self._unfilled: dict[str, Row] = {}  # the rows of Articles that hold only their ref
        self._first_rows: dict[tuple[str, Hashable], int] = {}

    def read(self) -> Factory:
        """Return the factory with the working time of Settings alone."""
        copies, campaigns = self._moulds(), self._campaigns()
        articles = self._articles(campaigns)
        fits = self._fits()
        for row in self.given.rows.get(MIDSOLE_IN_MACHINE.name, ())[:1]:
            self._check_colour(row, "Value", self.given.settings.midsole_in_machine, campaigns)
        mounted = self._mounted(copies)
        kept = frozenset(self._kept(mounted))
        return Factory(articles, copies, self.given.settings, fits, campaigns, mounted, kept=kept)

    def rows(self, table: InputTable) -> list[Row]:
        return self.sheets[table.name].rows if table.name in self.sheets else []

    def is_sound(self, table: InputTable) -> bool:
        return table.name in self.sheets and table.name not in self.log.broken

    def put(self, found: dict[K, V], key: K, value: V, row: Row, name: str) -> None:
        """Add to `found`. A row may be repeated, but not contradicted."""
        first = self._first_rows.setdefault((row.sheet.table.name, key), row.at)
        if found.setdefault(key, value) != value:
            text = tr(
                "{column} {name} is in row {row} too, and the two differ.",
                column=row.sheet.columns[name].title,
                name=str(key),
                row=first,
            )
            row.fault(name, text, tr("Keep one of the two rows."), Kind.CONFLICT)
        elif first != row.at:
            text = tr("This row repeats row {row}.", row=first)
            row.warn(name, text, tr("Delete one of the two."), Kind.DUPLICATE)

    def check_ordered(self, factory: Factory, refs: Collection[str]) -> None:
        """Report what the articles still lack, which stops the job where `refs` are ordered."""
        self._check_filled_in(refs)
        if self.is_sound(tables.MOULDS) and tables.FITS.name not in self.log.broken:
            self._check_models(factory, refs)

    def _check_filled_in(self, refs: Collection[str]) -> None:
        unfilled = [
            (ref, row) for ref, row in self._unfilled.items() if ref not in self.article_rows
        ]
        for ref, row in unfilled:
            if ref not in refs:
                text = tr("This ref is not filled in, and nothing is ordered of it.")
                row.warn_once("Ref", text, tr("Fill it in, or clear the row."), Kind.MISSING)
        if wanted := [(ref, row) for ref, row in unfilled if ref in refs]:
            text = tr_n(
                "{n:,} ref is still to be filled in: {refs}.",
                "{n:,} refs are still to be filled in: {refs}.",
                len(wanted),
                refs=some(ref for ref, _ in wanted),
            )
            mend = tr(
                "Give each its Model, Midsole, Outsole and Transition, and its Upper if that comes "
                'from stock. Of a ref that this machine does not make, say "does not count" on '
                "Meanings."
            )
            wanted[0][1].fault("Model", text, mend, Kind.MISSING)

    def _moulds(self) -> dict[Mould, int]:
        """Return the copies of each mould. A list may have a row for each copy."""
        copies: Counter[Mould] = Counter()
        seen: dict[Mould | str, Row] = {}
        for row in self.rows(tables.MOULDS):
            header, name = row.sheet.header, row.text("Family")
            is_bare = header.is_long and row.cell("Size") is None and row.cell("Pairs") is None
            owned = {} if is_bare else row.pairs()
            if name is None:
                continue
            family = self.families.add(name)
            for size, count in owned.items():
                key = Mould(family, size) if header.is_long else family
                first = seen.setdefault(key, row)
                is_another = header.is_long and not (row.sheet.counted and row.is_like(first))
                if first is not row and not is_another:
                    text = tr("{name} is in row {row} too.", name=str(key), row=first.at)
                    row.fault("Family", text, tr("Put all its copies in one row."), Kind.DUPLICATE)
                    break
                if first is not row and _has_its_number(row, first):
                    text = tr("This row repeats row {row}.", row=first.at)
                    row.warn("Family", text, tr("Delete one of the two."), Kind.DUPLICATE)
                    break
                copies[Mould(family, size)] += count
        return dict(+copies)

    def _colour(self, row: Row, name: str) -> str | None:
        text = row.text(name)
        return text and self.colours.name(text)

    def _campaigns(self) -> dict[str, str]:
        campaigns: dict[str, str] = {}
        for row in self.rows(tables.COLOURS):
            midsole, campaign = self._colour(row, "Midsole"), self._colour(row, "Campaign")
            if midsole and campaign:
                self.put(campaigns, midsole, campaign, row, "Midsole")
        return campaigns

    def _check_colour(
        self, row: Row, name: str, colour: str | None, campaigns: Mapping[str, str]
    ) -> None:
        if not colour or colour in campaigns or tables.COLOURS.name in self.log.broken:
            return
        if campaigns:
            text = tr("The midsole {colour} is not on Colours.", colour=shown(colour))
            like = nearest(fold(colour), {fold(known): known for known in campaigns})
            mend = suggest(like, tr("Correct it, or add it to Colours with its campaign."))
            row.fault_once(name, text, mend, Kind.UNKNOWN_NAME)
        elif colour != "White" and _is_whitish(fold(colour)):
            text = tr(
                "{colour} is not White, so it runs with the dark colours.", colour=shown(colour)
            )
            mend = tr("Correct it, or list each midsole's campaign on Colours.")
            row.warn_once(name, text, mend, Kind.UNCLEAR)

    def _model(self, row: Row) -> str | None:
        name = row.text("Model")
        return name and self.models.add(self.families.find(name) or name)

    def _articles(self, campaigns: Mapping[str, str]) -> dict[str, Article]:
        articles: dict[str, Article] = {}
        for row in self.rows(tables.ARTICLES):
            if all(row.cell(name) is None for name in ("Model", "Midsole", "Transition")):
                if name := row.text("Ref"):
                    self._unfilled.setdefault(self.refs.add(name), row)
                continue
            name, model, midsole = row.text("Ref"), self._model(row), self._colour(row, "Midsole")
            ref, outsole = name and self.refs.add(name), self._colour(row, "Outsole")
            if outsole and fold(outsole) in _NONE:
                outsole = None
            transition, uppers = row.number("Transition"), self._uppers(row)
            costs = row.number("Holding Cost"), row.number("Backlog Cost")
            self._check_colour(row, "Midsole", midsole, campaigns)
            if row.is_sound and ref and model and midsole and transition:
                article = Article(ref, model, midsole, outsole, transition, *costs, uppers)
                self.put(articles, ref, article, row, "Ref")
                self.article_rows.setdefault(ref, row)
                self.midsoles.setdefault(midsole, row.text("Midsole") or midsole)
        return articles

    def _uppers(self, row: Row) -> tuple[str, ...]:
        codes = (code.strip() for code in (row.text("Upper") or "").split(";"))
        given = (code for code in codes if not is_blank(code) and fold(code) not in _NONE)
        return tuple(dict.fromkeys(map(self.uppers.add, given)))

    def _fits(self) -> tuple[Fit, ...]:
        fits = []
        for row in self.rows(tables.FITS):
            model, family = row.text("Model"), row.text("Family")
            shift, only = row.whole("Size Shift"), row.size("Only Size")
            if not (model and family):
                continue
            if self.is_sound(tables.MOULDS) and not self.families.find(family):
                text = tr("The family {family} is not on Moulds.", family=shown(family))
                mend = suggest(self.families.like(family), tr("Correct it, or add it to Moulds."))
                row.warn("Family", text, mend, Kind.UNKNOWN_NAME)
            known = self.models.find(model) or self.families.find(model)
            if not known and (like := self.models.like(model)):
                text = tr("No article has the model {model}.", model=shown(model))
                mend = suggest(like, tr("Correct it, or clear the row."))
                row.warn("Model", text, mend, Kind.UNKNOWN_NAME)
            family = self.families.find(family) or family
            fits.append(Fit(known or model, family, shift or 0, only or None))
        return tuple(fits)

    def _check_models(self, factory: Factory, ordered: Collection[str]) -> None:
        served = {fit.model for fit in factory.fits} | {mould.family for mould in factory.copies}
        lacking = {ref: it.model for ref, it in factory.articles.items() if it.model not in served}
        needed = sorted({model for ref, model in lacking.items() if ref in ordered})
        blanks = {model: Blank(tables.MOULDS, (("Family", model),)) for model in needed}
        count_them = tr("Type on Moulds the copies that the factory owns of each size.")
        if needed and not factory.copies:
            sheet = self.sheets[tables.MOULDS.name]
            text = tr("There are no moulds yet. The orders need {models}.", models=some(needed))
            place = sheet.header.row + 1, sheet.read_columns[0]
            sheet.say_once(*place, text, count_them, Level.FAULT, Kind.MISSING, blanks.values())
            return
        add_it = tr("Correct it, or add it to Moulds or Fits.")
        owned = Names(mould.family for mould in factory.copies)
        for ref, model in lacking.items():
            text = tr("The model {model} has no moulds, so it cannot be made.", model=shown(model))
            row = self.article_rows[ref]
            mend: str = count_them if self.families.find(model) else add_it
            asked = [blanks[model]] if model in blanks else []
            place, mend = (row.at, row.place("Model")[1]), suggest(owned.like(model), mend)
            row.sheet.say_once(*place, text, mend, Level.WARNING, Kind.UNKNOWN_NAME, asked)

    def _kept(self, mounted: Mapping[int, Mould]) -> Iterator[int]:
        for row in self.rows(tables.MOUNTED):
            if row.read("Keep", _keeps):
                if (position := row.position("Position") or 0) in mounted:
                    yield position
                elif row.is_sound:
                    text = tr("This row has no mould to keep.")
                    mend = tr("Fill in its position and mould, or clear Keep.")
                    row.warn("Keep", text, mend, Kind.CANNOT_BE_MET)

    def _mounted(self, copies: Mapping[Mould, int]) -> dict[int, Mould]:
        mounted: dict[int, Mould] = {}
        in_use: Counter[Mould] = Counter()
        positions = self.given.settings.positions
        for row in self.rows(tables.MOUNTED):
            if row.cell("Family") is None and row.cell("Size") is None:
                continue
            position, name, size = row.position("Position"), row.text("Family"), row.size("Size")
            if row.is_sound and not (name and size):
                blank = "Size" if name else "Family"
                text = tr("{column} is blank.", column=row.sheet.columns[blank].title)
                row.fault(blank, text, tr("Fill it in, or clear the row."), Kind.MISSING)
            if not (position and name and size):
                continue
            mould = Mould(self.families.find(name) or name, size)
            if position > positions:
                if self.given.is_sound("Positions"):
                    text = tr("The machine has only {n} positions.", n=positions)
                    mend: str = tr("Correct this, or Positions on Settings.")
                    row.fault("Position", text, mend, Kind.OUT_OF_RANGE)
            elif position in mounted:
                self.put(mounted, position, mould, row, "Position")
            elif in_use[mould] < copies.get(mould, 0):
                in_use[mould] += 1
                self.put(mounted, position, mould, row, "Position")
            elif self.is_sound(tables.MOULDS):
                text = tr(
                    "More of {mould} is mounted than the {n} that the factory owns.",
                    mould=str(mould),
                    n=in_use[mould],
                )
                like = None if self.families.find(name) else self.families.like(name)
                mend = suggest(like, tr("Correct this row, or Moulds."))
                row.fault("Family", text, mend, Kind.CONFLICT)
        return mounted


def _has_its_number(row: Row, other: Row) -> bool:
    """Return whether two rows of a list are alike, even in a column that numbers the moulds."""
    header = row.sheet.header
    titles = (" ".join(words(str(header.cells[at]))) for at in header.unread)
    is_numbered = any(
        NUMBER.search(title) or "mould" in title or "molde" in title for title in titles
    )
    return is_numbered and row.is_like(other)


def _keeps(cell: Cell, _: str) -> bool:
    return fold(str(cell)) in _KEPT or yes_or_no_in(cell)


def _is_whitish(key: str) -> bool:
    whites = {"white": "White", "branco": "White"}
    return "white" in key or "branc" in key or bool(nearest(key, whites, 0.75))
