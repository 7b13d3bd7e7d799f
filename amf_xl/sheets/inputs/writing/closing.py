"""What Close Week and Update Progress write to the input sheets."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from amf_xl.domain.closing import Closing
from amf_xl.domain.history import Worked
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import STOCK, Batch, Inputs
from amf_xl.language import tr
from amf_xl.sheets.grid import Value, address
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.forms.weeks import WeekCount
from amf_xl.sheets.inputs.reading import options
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.read import POOL, Reading
from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.inputs.writing.editing import Blocked, Editor, order_cell
from amf_xl.sheets.inputs.writing.stock_edits import remove_purchases, set_counted, set_stock
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Kind, Level, Problem, faults_among


def close_edits(reading: Reading, closing: Closing, notes: list[Problem] | None = None) -> Update:
    """Return the edits, and add to `notes` what the planner should hear. Raises `Blocked`."""
    assert reading.inputs
    _check_sound(reading.found.log, reading.inputs, closing)
    editor = Editor(reading.found)
    counting = WeekCount(closing.first_week, closing.first_week_starts)
    add_batches(editor, tables.PRODUCED, closing.produced, counting, reading.sizes)
    add_batches(editor, tables.REJECTS, closing.rejects, counting, reading.sizes)
    if closing.mounted != reading.inputs.factory.mounted:
        _mount(editor, closing, reading)
    _take_off_forecast(editor, closing)
    set_stock(editor, closing.upper_stock)
    if closing.counted:
        set_counted(editor, closing.upper_stock, closing.counted)
    _clear_overrules(editor, closing, reading.inputs.factory.mounted)
    remove_purchases(editor, (reading.found.purchases[index] for index in closing.arrived))
    if closing.worked:
        _add_history(editor, closing.worked, counting)
    _move_on(editor, closing)
    _keep_weeks(editor, counting)
    if closing.hours_left is not None:
        _set_hours(editor, closing.first_week, closing.hours_left)
    return editor.checked_update(notes)


def _check_sound(log: Log, inputs: Inputs, closing: Closing) -> None:
    """Raise `Blocked` for faults on sheets that a close writes to, and sequencing can lack."""
    written = {tables.PRODUCED.name, tables.REJECTS.name, tables.HISTORY.name}
    if any(batch.order == STOCK for batch in closing.produced):
        written.add(tables.FORECAST.name)
    if any(article.uppers for article in inputs.factory.articles.values()):
        written |= POOL
    if log.broken & written:
        raise Blocked(faults_among(log.problems(log.broken - written)))


def add_batches(
    editor: Editor,
    table: InputTable,
    batches: Sequence[Batch],
    counting: WeekCount,
    sizes: Sequence[int],
) -> None:
    """Add rows to Produced or Rejects."""
    made = {size for batch in batches for size in batch.pairs}
    for batch in batches:
        rows = editor.table(table, {*sizes, *made})
        week = rows.week("Week", batch.week, counting) if batch.week > 0 else 0
        rows.append({"Week": week, "Order": order_cell(batch.order), "Ref": batch.ref}, batch.pairs)


def _clear_overrules(editor: Editor, closing: Closing, before: Mapping[int, Mould]) -> None:
    """Clear Run First where the row is done, and Keep once its week or its mould is gone."""
    found = editor.found
    done = {(r.order, r.ref, r.due, r.due_date) for r in closing.no_longer_first}
    cells = [(row, "Run First") for key in done for row in found.rows_of.get(key, ())]
    mounted = found.sheets.get(tables.MOUNTED.name)
    is_over = closing.first_week > found.given.settings.first_week
    for row in mounted.rows if mounted else ():
        position = row.position("Position") or 0
        if is_over or closing.mounted.get(position) != before.get(position):
            cells.append((row, "Keep"))
    for row, name in cells:
        if row.cell(name) is not None and row.place(name) not in row.sheet.grid.formulas:
            editor.table(row.sheet.table).put(*row.place(name), None, all_merged=True)


def _add_history(editor: Editor, worked: Worked, counting: WeekCount) -> None:
    table = editor.table(tables.HISTORY)
    table.append(
        {
            "Week": table.week("Week", worked.week, counting),
            "Hours": round(worked.hours, 4),
            "Rated Hours": round(worked.rated_hours, 4),
            "From": worked.starts,
            "To": worked.ends,
            "Pairs": worked.pairs,
            "Rejected": worked.rejected,
            "Planned Pairs": worked.planned_pairs,
            "Measured": tr("yes") if worked.measured else tr("no"),
        }
    )


def _mount(editor: Editor, closing: Closing, reading: Reading) -> None:
    """Bring Mounted up to date. Each position keeps its row, and so the notes beside it."""
    assert reading.inputs
    table, before = editor.table(tables.MOUNTED), reading.inputs.factory.mounted
    listed = set()
    for row in table.sheet.rows:
        position = row.position("Position") or 0
        listed.add(position)
        old, new = before.get(position), closing.mounted.get(position)
        for name, was, now in zip(
            ("Family", "Size"), old or (None, None), new or (None, None), strict=True
        ):
            if was != now:
                table.put(row.at, table.column(name), now)
    for position, (family, size) in sorted(closing.mounted.items()):
        if position not in listed:
            table.append({"Position": position, "Family": family, "Size": size})


def _take_off_forecast(editor: Editor, closing: Closing) -> None:
    stock: defaultdict[str, Counter[int]] = defaultdict(Counter)
    for batch in closing.produced:
        if batch.order == STOCK:
            stock[batch.ref].update(batch.pairs)
    for ref, (pairs, row) in editor.found.forecast.items():
        if ref in stock:
            editor.table(tables.FORECAST).change_pairs(row.at, pairs, Counter(pairs) - stock[ref])


def _move_on(editor: Editor, closing: Closing) -> None:
    after: dict[options.Option, Value] = {
        options.FIRST_WEEK: closing.first_week,
        options.FIRST_WEEK_STARTS: closing.first_week_starts,
        options.MIDSOLE_IN_MACHINE: closing.midsole,
        options.NOW: closing.now,
    }
    before = editor.found.given.settings
    wanted = {o: value for o, value in after.items() if value != getattr(before, o.field)}
    if not wanted:
        return
    if closing.midsole and options.MIDSOLE_IN_MACHINE in wanted:
        wanted[options.MIDSOLE_IN_MACHINE] = editor.found.midsoles.get(
            closing.midsole, closing.midsole
        )
    table, missing = editor.table(tables.SETTINGS), dict(wanted)
    for row in table.sheet.rows:
        option = options.option_named(row.cell("Setting"))
        if option in wanted:
            value = wanted[option]
            missing.pop(option, None)
            if option is options.FIRST_WEEK and isinstance(row.cell("Value"), date):
                value = f"W{value}"  # a number would be shown as a day of 1900
            table.put(row.at, table.column("Value"), value)
    for option, value in missing.items():
        table.append({"Setting": option.title, "Value": value})


def _set_hours(editor: Editor, week: int, hours: float) -> None:
    sheet = editor.found.sheets.get(tables.CALENDAR.name)
    for row in sheet.rows if sheet else ():
        if row.week("Week", zero=0) == week and row.number("Hours") != hours:
            # A number would be shown as days in a cell that is formatted as a time.
            is_number = isinstance(row.cell("Hours"), int | float | str)
            value = hours if is_number else timedelta(hours=hours)
            editor.table(tables.CALENDAR).put(*row.place("Hours"), value)


def _keep_weeks(editor: Editor, counting: WeekCount) -> None:
    """Add its year to each week number that the new First week would turn into another year's."""
    log = Log()
    for sheet in editor.found.sheets.values():
        past = sheet.table in tables.OF_THE_PAST
        for row, column, written, week in sheet.week_cells:
            table = editor.table(sheet.table)
            if counting.in_its_year(written, past) != week and (row, column) not in table.cells:
                table.put(row, column, counting.label(week), all_merged=True)
                text = tr("This week is now written with its year, so that it stays the same week.")
                place = sheet.grid.name, address(row, column)
                log.add_once("", Problem(*place, text, "", Level.NOTE, Kind.READ_AS))
    editor.problems += log.problems()
