"""Finding the pairs that do not count: cancelled, held back, unusable, delivered or struck through.

What is clear is done. What is not is asked on Meanings: on a sheet the pairs count meanwhile, under
a warning, and an import waits, since the file's own columns are not kept.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from amf_xl.language import tr
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms import header_words as headed
from amf_xl.sheets.inputs.forms import state_words as sense
from amf_xl.sheets.inputs.forms.cells import count_in, is_blank, shown
from amf_xl.sheets.inputs.forms.dates import is_date, is_placeholder
from amf_xl.sheets.inputs.forms.names import plain, some
from amf_xl.sheets.inputs.forms.state_words import Means, Subject, phrase, yes_or_no
from amf_xl.sheets.inputs.reading.meanings import as_word
from amf_xl.sheets.inputs.reading.rows import Delivered, Row, Sheet
from amf_xl.sheets.inputs.tables.declare import Content
from amf_xl.sheets.problems import Kind, Level

_ENDING = (Subject.ORDERS, Subject.PURCHASES)  # their rows are done with in the end
_SUPPLY = (Subject.ON_HAND, Subject.PURCHASES)
_FREE_TEXT = ("Orders", "Order", "Customer")
_WISHES = ("cancel", "entreg", "deliv", "exped")  # "Cancel date" and "Ship date" are not facts


@dataclass
class _StateColumn:
    """A column that may say something of its rows."""

    at: int
    title: str  # its header's phrase
    of_pairs: Means | None  # what the header says of the counts, yeses or dates under it
    is_sure: bool  # all of the header says that
    is_state: bool
    is_flags: bool
    is_uniform: bool  # on a sheet, one code in every row tells none apart

    @cached_property
    def is_check(self) -> bool:
        """Under Approval or Inspection, a yes may mean passed as well as waiting."""
        is_so = sense.APPROVAL.search(self.title) or sense.INSPECTION.search(self.title)
        return bool(is_so) and self.of_pairs is Means.OUT

    def is_figure(self, cell: Cell) -> bool:
        """Return whether the cell is a count, a yes or a date, which its header gives a meaning."""
        if not self.of_pairs or (self.is_check and self.is_flags):
            return False
        is_words = phrase(cell) and yes_or_no(cell) is None and not is_date(cell)
        return not is_words or bool(count_in(cell))


def read_states(sheet: Sheet) -> None:
    """Fill in the sheet's `cancelled`, `withheld`, `delivered`, `firm` and `excused`."""
    subject = sheet.table.subject
    if sheet.table is tables.MOULDS and not sheet.header.is_long:
        subject = Subject.OTHER  # "broken" beside a whole family is about one of its moulds
    if sheet.grid.struck:
        _read_struck(sheet)
    if subject and sheet.table.sizes:
        _States(sheet, subject).read()
    whole = {at for at, delivered in sheet.delivered.items() if delivered.pairs is None}
    sheet.excused = sheet.cancelled | whole


def _read_struck(sheet: Sheet) -> None:
    names = sheet.header.filled_at
    for row in sheet.rows:
        struck = [at for at in sheet.read_columns if (row.at, at) in sheet.grid.struck]
        if not struck:
            continue
        unstruck_pairs = sheet.count(row.at, *(at for at in sheet.counted if at not in struck))
        if sheet.table.subject in _ENDING and {*names} & {*struck} and not unstruck_pairs:
            sheet.delivered[row.at] = Delivered(struck[0])
            text = tr("This row is struck through, so its pairs do not count.")
            mend = tr("Delete the row. If it does count, take the line off.")
            if sheet.table is tables.LOT_SIZING:
                mend = tr("Delete it, and its pairs on Produced. If it counts, take the line off.")
            sheet.say_once(row.at, struck[0], text, mend, Level.WARNING, Kind.NOT_TO_BE_MADE)
        else:
            text = tr("This cell is struck through, but is read like any other.")
            mend = tr("If it should not count, clear it or delete its row.")
            sheet.say_once(row.at, struck[0], text, mend, Level.WARNING)


class _States:
    def __init__(self, sheet: Sheet, subject: Subject) -> None:
        self.sheet, self.header, self.subject = sheet, sheet.header, subject
        self.out: defaultdict[tuple[int, str], list[int]] = defaultdict(list)  # by column and word
        self.withheld: defaultdict[int, list[int]] = defaultdict(list)  # rows, by column
        self.doubts: list[tuple[int, _StateColumn, Cell]] = []  # row, column and word, if any
        # A column of what is left has had the rest taken off already.
        pairs = self.header.named.get(tables.QUANTITY.name, ()) if self.header.is_long else ()
        self.is_net = any(sense.header_says(self._title(at), subject) is Means.LEFT for at in pairs)

    def read(self) -> None:
        sheet, header = self.sheet, self.header
        width = max((len(sheet.grid.rows[row.at - 1]) for row in sheet.rows), default=0)
        named = [column.name for column in sheet.table.named if column.content is Content.NAME]
        names = [at for name in named for at in header.named.get(name, ()) if header.answers]
        free_text = [at for name in _FREE_TEXT for at in header.named.get(name, ())]
        unread = sorted({*range(1, width + 1)} - {*sheet.read_columns})
        columns = [self._column(at) for at in unread if header.answer(at) is not Means.NOT_READ]
        for row in sheet.rows:
            held = [(it, sheet.grid.cell(row.at, it.at)) for it in columns]
            held = [(it, cell) for it, cell in held if not is_blank(cell)]
            if figures := [(it, cell) for it, cell in held if it.is_figure(cell)]:
                self._read_figures(row.at, figures)
            for column, cell in held:
                if not column.is_figure(cell):
                    self._read_word(row.at, column, cell)
            for at in names:
                if (cell := sheet.grid.cell(row.at, at)) is not None:
                    self._take(row.at, at, header.answer(at, cell))
            for at in free_text:
                if sense.CANCELLED.search(phrase(sheet.grid.cell(row.at, at))):
                    self._remark(row.at, at)
        self._report()

    def _title(self, at: int) -> str:
        return phrase(self.header.cells.get(at))

    def _column(self, at: int) -> _StateColumn:
        title, answer = self._title(at), self.header.answer(at)
        is_state = answer is Means.STATUS or bool(headed.OWN_STATE.fullmatch(title))
        said = None if is_state else sense.header_says(title, self.subject)
        said = answer if isinstance(answer, Means) else said
        means = said or (None if is_state else sense.mentions(title, self.subject))
        is_other = headed.OTHER_THINGS.search(title) or (
            self.subject is Subject.ORDERS and headed.UPPERS.search(title)
        )
        if (is_other and not answer) or means in (Means.STATUS, Means.EXPECTED):
            means = None
        is_state |= bool(means and said)
        if is_state:
            self.header.noted.add(at)
        held = {self.sheet.grid.cell(row.at, at) for row in self.sheet.rows if is_state or means}
        is_count = headed.QUANTITY.search(plain(str(self.header.cells.get(at)))) or (
            self.subject not in _ENDING
            and (sense.SPOILT.search(title) or sense.RESERVED.search(title))
        )
        is_flags = not is_count and all(is_blank(it) or yes_or_no(it) is not None for it in held)
        is_uniform = len(held) == 1 < len(self.sheet.rows) and not self.sheet.is_file
        is_sure = bool(said) or (is_flags and sense.state(title, self.subject) is Means.OUT)
        column = _StateColumn(at, title, means, is_sure, is_state, is_flags, is_uniform)
        column.is_state |= column.is_check and is_flags
        return column

    def _read_word(self, row: int, column: _StateColumn, cell: Cell) -> None:
        said, title = phrase(cell), column.title
        if self.header.answer(column.at, cell):
            self._take(row, column.at, self.header.answer(column.at, cell))
        elif column.is_state:
            means = sense.state(said, self.subject)
            if sense.mentions(title, self.subject) is Means.OUT and sense.OPEN.fullmatch(said):
                means = None  # Pending, under Approval
            self._take(row, column.at, means)
            if self.subject is Subject.ORDERS and sense.FIRM.fullmatch(said):
                self.sheet.firm[row] = True
            # A count of what was delivered has said how much "partly" is.
            is_counted = sense.PARTLY.search(said) and row in self.sheet.delivered
            if not (means or is_counted or column.is_uniform or self.subject is Subject.OTHER):
                self.doubts.append((row, column, cell))
        elif not said:
            return
        elif self.subject is Subject.ON_HAND and headed.PLACE.search(title):
            if sense.mentions(said, self.subject) is Means.OUT:
                self._take(row, column.at, sense.state(said, self.subject))
                if not sense.state(said, self.subject):
                    self.doubts.append((row, column, cell))
        else:
            self._read_stray_word(row, column, cell)

    def _read_stray_word(self, row: int, column: _StateColumn, cell: Cell) -> None:
        """Read a word in a remark, or under a header that is not known to hold states."""
        said, title = phrase(cell), column.title
        means, is_remark = sense.says(said, self.subject), headed.REMARKS.fullmatch(title)
        is_about_another = headed.STATE.search(title) or headed.OTHER_THINGS.search(title)
        may_be_state = is_remark or not title or headed.STATE.search(title)
        if means is Means.OUT and (is_remark or (self.subject in _SUPPLY and not is_about_another)):
            self._take(row, column.at, means)
        elif means is Means.OUT:
            self.doubts.append((row, column, cell))
        elif means is Means.DONE and may_be_state:
            if not (headed.OTHER_THINGS.search(title) or headed.UPPERS.search(title)):
                self.doubts.append((row, column, cell))
        elif may_be_state and not means and sense.mentions(said, self.subject) is Means.OUT:
            if self.subject is Subject.ON_HAND:
                self.doubts.append((row, column, cell))
            else:
                self._remark(row, column.at)
        elif sense.CANCELLED.search(said):
            self._remark(row, column.at)

    def _take(self, row: int, at: int, means: str | None) -> None:
        """Do what a cell says of its whole row."""
        sheet, word = self.sheet, self.sheet.grid.cell(row, at)
        if means is Means.OUT or (means is Means.DONE and self.subject is Subject.ON_HAND):
            self._cancel(row, at, word)
        elif means is Means.DONE and self.subject in _ENDING and row not in sheet.cancelled:
            sheet.delivered[row] = Delivered(at)
        elif means is Means.EXPECTED:
            sheet.firm[row] = False

    def _cancel(self, row: int, at: int, word: Cell) -> None:
        if row not in self.sheet.cancelled:
            self.out[at, str(shown(word))].append(row)
        self.sheet.cancelled.add(row)
        self.sheet.delivered.pop(row, None)
        self.sheet.withheld.pop(row, None)

    def _read_figures(self, row: int, figures: list[tuple[_StateColumn, Cell]]) -> None:
        """Read a row's counts, yeses and dates, under headers such as Reserved or Delivered."""
        sheet = self.sheet
        total = sheet.count(row, *sheet.counted)
        pairs: defaultdict[Means | None, list[tuple[int, int]]] = defaultdict(list)  # and column
        for column, cell in figures:
            count = self._pairs_in(row, column, cell, total)
            if count is not None and self._is_clear(column, count, total):
                pairs[column.of_pairs].append((count, column.at))
            elif count is not None and count != (total if column.of_pairs is Means.LEFT else 0):
                self.doubts.append((row, column, None))
        out, done = sum(count for count, _ in pairs[Means.OUT]), max(pairs[Means.DONE] or [(0, 0)])
        cause = max(pairs[Means.OUT] or [(0, 0)])[1]
        if left := min(pairs[Means.LEFT], default=None):
            gone = total - left[0] - sum(count for count, _ in pairs[Means.COUNTS])
            if self.subject in _ENDING:
                done = max(done, (gone - out, left[1]))
            elif left[0] == total:
                out = 0  # they are counted beside the stock, not in it
            elif gone > out:
                out, cause = gone, cause if out else left[1]
        if out:
            self._withhold(row, cause, out, total)
        before = sheet.delivered.get(row, Delivered(0, 0)).pairs
        if total and row not in sheet.cancelled and before is not None and done[0] > before:
            sheet.delivered[row] = Delivered(done[1], done[0] if done[0] < total - out else None)

    def _pairs_in(self, row: int, column: _StateColumn, cell: Cell, total: int) -> int | None:
        """Return the pairs that a cell gives its header's meaning; None if it says nothing."""
        sheet, means = self.sheet, column.of_pairs
        count = sheet.count(row, column.at, signed=means is Means.LEFT)
        is_yes_or_no = column.is_flags or isinstance(cell, bool) or phrase(cell)
        flag = yes_or_no(cell) if is_yes_or_no else None
        is_answered = self.header.answer(column.at)
        if means is Means.COUNTS:
            if flag is False and column.is_sure and not is_answered:
                self._cancel(row, column.at, f"{self.header.cells[column.at]}: {as_word(cell)}")
            return count if is_answered else None
        if flag is not None:
            return total * flag
        if not count and (is_date(cell) or is_placeholder(cell)):
            is_fact = means is Means.DONE or sense.CANCELLED.search(column.title)
            if is_fact and column.title not in _WISHES and not is_placeholder(cell):
                return total
        elif not count and not _is_zero(cell):
            self.doubts.append((row, column, None))
        elif not self.is_net:
            return count
        return None

    def _is_clear(self, column: _StateColumn, count: int, total: int) -> bool:
        """Return whether the count surely comes off the row. An order may be net of it already."""
        if self.header.answer(column.at) or not column.is_sure:
            return column.is_sure
        if self.subject is Subject.ON_HAND:
            return True
        if column.of_pairs is Means.LEFT:
            return count <= total
        is_whole = count >= total > 0 and (self.subject in _ENDING or column.is_flags)
        return column.of_pairs is not Means.OUT or is_whole

    def _withhold(self, row: int, at: int, out: int, total: int) -> None:
        sheet, header = self.sheet, self.header
        sizes = [size for size, column in header.sizes.items() if sheet.count(row, column)]
        if header.is_long:
            sizes = [Row(sheet, row).size(tables.SIZE.name) or 0]
        # Uppers reserved on an empty shelf come off the other shelves.
        may_be_negative = sheet.table.sizes and sheet.table.sizes.low < 0 and len(sizes) == 1
        if out >= total and not (may_be_negative and out > total):
            self._cancel(row, at, header.cells[at])
        elif len(sizes) == 1:
            sheet.withheld[row] = sizes[0], out
            self.withheld[at].append(row)
        else:
            text = tr("{header} takes pairs off, but not of which sizes.", header=header.called(at))
            mend = tr("Give each size a row. Or say on Meanings that the column is not read.")
            sheet.ask(row, at, None, text, mend)

    def _remark(self, row: int, at: int) -> None:
        cell = shown(self.sheet.grid.cell(row, at))
        text = tr("It is unclear whether {cell} takes pairs off this row. All count.", cell=cell)
        self.sheet.say_once(row, at, text, tr("If it does, lower them."), Level.WARNING)

    def _report(self) -> None:
        sheet = self.sheet
        mend = tr('If they do count, change the cell, or say "counts" of it on Meanings.')
        key = next(column for column in sheet.table.columns if column.content is Content.NAME)
        for (at, word), rows in self.out.items():
            text = tr(
                "Left out, since the row says {word}. {name}: {names}. Pairs: {pairs:,}.",
                name=key.title,
                word=word,
                names=some(
                    dict.fromkeys(as_word(Row(sheet, row).cell(key.name)) for row in rows), 30
                ),
                pairs=sum(sheet.count(row, *sheet.counted) for row in rows),
            )
            for row in rows:
                sheet.say_once(row, at, text, mend, Level.WARNING, Kind.NOT_TO_BE_MADE)
        for at, rows in self.withheld.items():
            rows = [row for row in rows if row not in sheet.cancelled]
            if rows and not self.header.answer(at):
                total = sum(sheet.count(row, *sheet.counted) for row in rows)
                text = tr(
                    "By {header}, only {left:,} of these rows' {total:,} pairs count.",
                    header=self.header.called(at),
                    left=max(0, total - sum(sheet.withheld[row][1] for row in rows)),
                    total=total,
                )
                mend = tr('If all are there for your orders, say "counts" of it on Meanings.')
                sheet.ask(rows[0], at, None, text, mend, may_wait=True)
        for row, column, cell in self.doubts:
            if row not in sheet.cancelled and sheet.delivered.get(row, (0, 0))[1] is not None:
                self._ask_meaning(row, column, cell)

    def _ask_meaning(self, row: int, column: _StateColumn, word: Cell) -> None:
        sheet, at = self.sheet, column.at
        self.header.noted.add(at)
        if word is None:
            text = tr(
                "By {header}, fewer of the row's pairs may count, or all. That is not known.",
                header=self.header.called(at),
            )
            mend = tr(
                'Say on Meanings: "{answer}" lowers them by this column, and "not read" does not.',
                answer=tr(column.of_pairs or Means.OUT),
            )
        else:
            text = tr("It is unclear whether a row that says {word} counts.", word=shown(word))
            mend = tr('Say on Meanings what it means, such as "counts" or "does not count".')
        # Of an order that is partly delivered, Produced has the pairs.
        is_partly = self.subject is Subject.ORDERS and sense.PARTLY.search(phrase(word))
        sheet.ask(row, at, word, text, mend, may_wait=bool(is_partly))


def _is_zero(cell: Cell) -> bool:
    return cell == 0 or (isinstance(cell, str) and not cell.strip("0., "))
