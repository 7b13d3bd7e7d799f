"""A CSV file as a sheet, whatever its encoding and its separator."""

import csv
import io
import re
from pathlib import Path

from amf_xl.language import tr
from amf_xl.sheets.grid import Grid, address
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.cells import count_in, has_doubtful_mark, is_blank, shown
from amf_xl.sheets.inputs.reading.body import open_sheet
from amf_xl.sheets.inputs.reading.headers import Header, find_header, unknown_header
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.meanings import Meanings
from amf_xl.sheets.inputs.reading.rows import Sheet
from amf_xl.sheets.inputs.reading.unread import report_missing
from amf_xl.sheets.inputs.tables.declare import InputTable
from amf_xl.sheets.problems import BookError, Kind, Level, Problem, reason

_SEPARATORS = ";,\t|"
_HEAD = 40  # the lines among which the header is looked for
# Left to choose among all, the library reads a short Portuguese file as Polish or Chinese.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


def open_csv(path: Path, table: InputTable, meanings: Meanings, log: Log) -> Sheet | None:
    """Return the file's table, or None with the reason in `log`. Raises `BookError`."""
    header, separator = csv_header(path, table, meanings)
    if header is None:
        text = tr("The file has no header row.")
        mend = tr(
            "Head its columns {names}. Size and Pairs may stand for the sizes.",
            names=table.needed_titles,
        )
        log.add(table.name, Problem(path.name, "A1", text, mend, kind=Kind.MISSING))
        return None
    if header.missing:
        report_missing(header)
        for problem in header.problems:
            log.add(table.name, problem)
        return None
    sheet = open_sheet(header, log, is_file=True)
    _check_quotes(sheet, separator)
    _check_lengths(sheet, header, separator)
    _check_figures(sheet)
    return sheet


def csv_header(path: Path, table: InputTable, meanings: Meanings) -> tuple[Header | None, str]:
    """Return the nearest thing to the table's header, and the separator. Raises `BookError`."""
    text = _text(path).replace("\ufeff", "").rstrip("\x1a")
    # In the file of another table no separator finds a column, and the commonest is taken.
    separator = max(
        _SEPARATORS, key=lambda it: (_likeness(path, text, it, table, meanings), text.count(it))
    )
    grid = _grid(path, text, separator)
    header = find_header(grid, table, _HEAD, meanings)
    return header or unknown_header(grid, table, _HEAD, meanings), separator


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.CSV_BYTES + 1)
    except OSError as error:
        text = tr("{file} cannot be read: {why}. Check its name.", file=path, why=reason(error))
        raise BookError(text) from error
    if len(data) > limits.CSV_BYTES:
        said = {"file": path, "limit": limits.CSV_BYTES // 10**6}
        raise BookError(
            tr("{file} is over the limit of {limit} MB. Export only open rows.", **said)
        )
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BookError(tr("{file} is a workbook, not CSV. In Excel, save it as CSV.", file=path))
    return data


def _text(path: Path) -> str:
    from charset_normalizer import from_bytes  # only an import needs it

    # A table is more marks than prose is. And what reads as UTF-8 is so, whatever else fits.
    matches = from_bytes(_bytes(path), cp_isolation=_ENCODINGS, threshold=0.5)
    match = min(matches, key=lambda it: it.encoding != "utf_8", default=None)
    if match is None:
        text = tr(
            "{file} is not text in UTF-8, UTF-16 or Windows-1252. Export it again, as CSV.",
            file=path,
        )
        raise BookError(text)
    return str(match)


def _likeness(path: Path, text: str, separator: str, table: InputTable, meanings: Meanings) -> int:
    """How many of the table's columns this separator brings to light."""
    lines = text[:100_000].splitlines()[: 5 * _HEAD]
    rows = [[cell.strip(' "') for cell in line.split(separator)] for line in lines]
    header = find_header(Grid(path.name, rows), table, _HEAD, meanings)
    return len(header.named) + len(header.sizes) if header else 0


def _grid(path: Path, text: str, separator: str) -> Grid:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows = []
    try:
        for cells in reader:
            rows.append([_unwrapped(cell) or None for cell in cells])
            if len(rows) > 3 * limits.ROWS:
                said = {"file": path, "limit": limits.ROWS}
                raise BookError(
                    tr("{file} has over {limit:,} rows. Export only open rows.", **said)
                )
    except csv.Error as error:
        said = {"file": path, "row": len(rows) + 1}
        text = tr("{file}, row {row}: a quotation mark is out of place. Take it out.", **said)
        raise BookError(text) from error
    return Grid(path.name, rows)


def _unwrapped(cell: str) -> str:
    """Return the text without an export's guard against Excel, as in ="007" or '=1+1."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if re.match(r"'[=+\-@]", cell) else cell


def _check_figures(sheet: Sheet) -> None:
    """Refuse an export that has lost its quantities, which must not pass for one of no pairs."""
    cells = (sheet.grid.cell(row.at, at) for row in sheet.rows for at in sheet.counted)
    if (sheet.rows or sheet.lone_rows) and all(map(is_blank, cells)):
        text, mend = tr("The file has rows, but no quantities."), tr("Check the export.")
        sheet.say(sheet.header.row, sheet.counted[0], text, mend, kind=Kind.MISSING)


def _check_quotes(sheet: Sheet, separator: str) -> None:
    """Report a value that runs on over lines which are rows of the table."""
    names = sheet.header.filled_at
    for at, cells in enumerate(sheet.grid.rows, 1):
        for column, cell in enumerate(cells, 1):
            if not isinstance(cell, str) or separator not in cell:
                continue
            lines = [line.split(separator) for line in re.split(r"\r\n?|\n", cell)]
            lines[-1] += [str(rest or "") for rest in cells[column:]]
            inside = Grid("", lines)
            if any(
                all(inside.cell(line, name) for name in names)
                and any(count_in(inside.cell(line, size)) for size in sheet.counted)
                and len(lines[line - 1]) >= len(sheet.header.cells) - 1
                for line in range(2, len(lines) + 1)
            ):
                text = tr("A quotation mark opens here, and takes in the rows below.")
                mend = tr("Take the quotation mark out of this name, and export again.")
                fault = Problem(
                    sheet.grid.name, address(at, column), text, mend, kind=Kind.NOT_READ
                )
                sheet.log.add(sheet.table.name, fault)


def _check_lengths(sheet: Sheet, header: Header, separator: str) -> None:
    """Report a separator too many or too few, which moves every later value to another size."""
    lengths = {row.at: len(sheet.grid.rows[row.at - 1]) for row in sheet.rows}
    usual = len(sheet.grid.rows[header.row - 1])
    fitting = sum(length >= max(header.cells) for length in lengths.values())
    shortest = min(lengths.values(), default=usual)  # some exports end each row with a separator
    for at, length in lengths.items():
        cells = sheet.grid.rows[at - 1]
        is_over = any(cell and str(cell).strip() for cell in cells[usual:])
        is_uneven = length > max(usual, shortest)
        # Some exports leave off each row's blank cells at the end; then most rows are short.
        is_short = length < max(header.cells) and fitting >= len(lengths) / 2
        for column in sheet.counted if separator == "," else ():
            joined = f"{sheet.grid.cell(at, column)},{sheet.grid.cell(at, column + 1)}"
            is_size = column + 1 in sheet.counted or length != usual
            if has_doubtful_mark(joined) and (length > usual or (is_size and joined[-3] == "0")):
                text = tr("{cell} may be one number, split at its comma.", cell=shown(joined))
                mend = tr("Export numbers with no thousands mark, or with semicolons between.")
                is_sure = is_over or is_uneven or joined[-3] == "0"
                sheet.say_once(at, column, text, mend, Level.FAULT if is_sure else Level.WARNING)
                break
        if is_over or is_uneven or is_short:
            text = tr(
                "This row has {count} values, and the header {usual}.", count=length, usual=usual
            )
            mend = tr("Look for a stray separator, or a file that was cut short.")
            sheet.say(at, min(length, usual + 1), text, mend, kind=Kind.CONFLICT)
