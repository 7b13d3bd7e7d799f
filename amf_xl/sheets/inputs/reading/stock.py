"""Reading the pool of uppers: Upper Stock and Purchases, and how they meet the orders."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from amf_xl.domain.factory import Article
from amf_xl.domain.orders import Batch, BySize, Purchase
from amf_xl.language import tr
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.names import Names, some, suggest
from amf_xl.sheets.inputs.reading.made import Line, still_to_arrive
from amf_xl.sheets.inputs.reading.rows import Row, Sheet
from amf_xl.sheets.inputs.reading.times import moment_in
from amf_xl.sheets.problems import Kind, Level

Counted = tuple[Row, BySize]  # a row and its counts as they stand, negative ones too


@dataclass(frozen=True)
class Bought:
    """A purchase, and where it stands: in several rows, where each size has one."""

    purchase: Purchase
    rows: tuple[Counted, ...]
    week: int  # in which it is due, even if that is past
    day: date | None


class StockReader:
    def __init__(self, articles: Mapping[str, Article]) -> None:
        self.articles = articles
        self.codes = Names(code for article in articles.values() for code in article.uppers)
        self.stock_rows: dict[str, list[Counted]] = {}  # by upper
        self._listed: dict[str, Row] = {}  # each upper of either sheet, and its first row
        self._unused = Names()

    def stock(self, sheet: Sheet | None) -> dict[str, BySize]:
        """Return the usable pairs by upper. Rows of one upper are added up, negative ones too."""
        found: dict[str, Counter[int]] = {}
        for row in self._of_uppers(sheet):
            upper, counts, _ = self._upper(row), row.pairs(), moment_in(row, "Counted")
            if not (row.is_sound and upper) or row.at in row.sheet.cancelled:
                continue
            earlier = self.stock_rows.setdefault(upper, [])
            if any(counts.keys() & its.keys() and row.is_like(other) for other, its in earlier):
                _warn_twice(row)
            earlier.append((row, counts))
            found.setdefault(upper, Counter()).update(counts)
        for upper, rows in self.stock_rows.items():
            for row, own in rows:
                for size in (size for size in own if own[size] < 0 > found[upper][size]):
                    _warn_of_negative(row, size)
        return {upper: dict(sorted((+pairs).items())) for upper, pairs in found.items() if +pairs}

    def purchases(self, sheet: Sheet | None) -> list[Bought]:
        """Return the rows that have pairs. An overdue one arrives in First week."""
        found: dict[object, Bought] = {}
        for row in self._of_uppers(sheet):
            name, upper, pairs = row.order("Purchase"), self._upper(row), still_to_arrive(row)
            week, supplier = _week(row) if pairs else None, row.text("Supplier") or ""
            if not (row.is_sound and name and upper and row.sheet.weeks) or week is None:
                continue
            if week < (first := row.sheet.weeks.first):
                text = tr("This purchase is overdue, and is taken to arrive in First week.")
                mend = tr("Give it its new week. If it has come, move it to Upper Stock.")
                row.warn_once("Week", text, mend, Kind.OUT_OF_DATE)
            day = row.day("Week") if row.week_before_0("Week") is None else None
            key = name, upper, week, day, None if row.sheet.header.is_long else tuple(pairs.items())
            bought = found.get(
                key, Bought(Purchase(name, upper, max(week, first), {}), (), week, day)
            )
            if pairs.keys() & bought.purchase.pairs.keys():
                _warn_twice(row)
            total = dict(sorted((Counter(bought.purchase.pairs) + Counter(pairs)).items()))
            supplier = bought.purchase.supplier or supplier
            purchase = replace(bought.purchase, pairs=total, supplier=supplier)
            found[key] = Bought(purchase, (*bought.rows, (row, pairs)), week, day)
        return list(found.values())

    def check(
        self, article_rows: Mapping[str, Row], lines: Sequence[Line], instalments: Iterable[Batch]
    ) -> None:
        """Report where the pool and the articles or orders do not meet."""
        self._check_unused()
        own = {(batch.order, batch.ref) for batch in instalments}
        pooled = [
            line
            for line in lines
            if line.order.ref in self.articles and self.articles[line.order.ref].uppers
            if (line.order.order, line.order.ref) not in own
        ]
        for line in pooled:
            counting, gas_week = line.row.sheet.weeks, line.order.gas_week
            if counting and gas_week is not None and gas_week >= counting.first:
                text = tr("This ref takes uppers from the pool too: the later of the two holds.")
                mend: str = tr("Clear Gas Week to let stock and purchases decide.")
                line.row.warn_once("Gas Week", text, mend, Kind.CONFLICT)
        ordered = {line.order.ref for line in pooled}
        for ref, article in self.articles.items():
            if article.uppers and self._listed.keys().isdisjoint(article.uppers):
                row, like = article_rows[ref], self._unused.like(article.uppers[0])
                text = tr("This upper has neither stock nor purchase, so it has to be bought.")
                mend = suggest(
                    like, tr("If there are some, list them on Upper Stock or Purchases.")
                )
                level = Level.WARNING if ref in ordered else Level.NOTE
                row.sheet.say_once(*row.place("Upper"), text, mend, level, Kind.MISSING)

    def _check_unused(self) -> None:
        unused = {upper: row for upper, row in self._listed.items() if not self.codes.find(upper)}
        for sheet in dict.fromkeys(row.sheet for row in unused.values()):
            here = [upper for upper, row in unused.items() if row.sheet is sheet]
            text = tr("No article uses these uppers: {uppers}.", uppers=some(here))
            mend = tr("To plan with them, give their codes under Upper on Articles.")
            level = Level.NOTE if self.codes else Level.WARNING
            sheet.say(*unused[here[0]].place("Upper"), text, mend, level, Kind.UNKNOWN_NAME)

    def _of_uppers(self, sheet: Sheet | None) -> Iterator[Row]:
        """Yield the rows but for those of other goods, which have no size and no article."""
        for row in sheet.rows if sheet else ():
            is_unsized = row.sheet.header.is_long and row.cell(tables.SIZE.name) is None
            if not (is_unsized and (name := self._upper(row)) and not self.codes.find(name)):
                yield row

    def _upper(self, row: Row) -> str | None:
        if name := row.text("Upper"):
            name = self.codes.find(name) or self._unused.add(name)
            self._listed.setdefault(name, row)
        return name


def shown_stock(
    stock: Mapping[str, Sequence[Counted]],
) -> dict[tuple[str, int], tuple[int, datetime | None]]:
    """Return the pairs and the latest Counted by upper and size. Size 0 is for its blank cells."""
    pairs, moments = Counter[tuple[str, int]](), defaultdict[tuple[str, int], list[datetime]](list)
    for upper, rows in stock.items():
        for row, counts in rows:
            own = row.size(tables.SIZE.name) or 0 if row.sheet.header.is_long else 0
            counted = moment_in(row, "Counted")
            for size in {own, *counts}:
                pairs[upper, size] += counts.get(size, 0)
                moments[upper, size] += [counted] if counted else []
    return {key: (max(0, n), max(moments[key], default=None)) for key, n in pairs.items()}


def count_column(row: Row, size: int) -> int:
    """Return the column in which a row holds its count of this size."""
    header = row.sheet.header
    return row.place(tables.QUANTITY.name)[1] if header.is_long else header.sizes[size]


def _week(row: Row) -> int | None:
    week = row.week_before_0("Week") or row.week("Week", zero=-limits.WEEKS_BEHIND)
    if week is None and row.is_sound:
        text = tr("This purchase has no week of arrival.")
        row.fault("Week", text, tr("Type the week or date that you expect."), Kind.MISSING)
    return week


def _warn_twice(row: Row) -> None:
    text = tr("These uppers are in a row above too, and the two are added up.")
    row.warn_once("Upper", text, tr("If they were entered twice, delete one row."), Kind.DUPLICATE)


def _warn_of_negative(row: Row, size: int) -> None:
    text, mend = tr("A negative count is read as 0."), tr("Count these uppers again.")
    at = count_column(row, size)
    row.sheet.say_once(row.at, at, text, mend, Level.WARNING, Kind.OUT_OF_RANGE)
