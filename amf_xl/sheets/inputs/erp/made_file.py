"""The pairs that were really made, from a CSV file."""

from collections import Counter
from pathlib import Path

from amf_xl.domain.demand import Key
from amf_xl.language import tr
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.erp.csv_file import open_csv
from amf_xl.sheets.inputs.reading.log import Log
from amf_xl.sheets.inputs.reading.orders import OrderReader
from amf_xl.sheets.inputs.reading.read import Found
from amf_xl.sheets.problems import Kind, Problem


def read_made(path: Path, found: Found) -> tuple[Counter[Key], Counter[Key], tuple[Problem, ...]]:
    """Return the good pairs, the rejected ones, and the problems. Raises `BookError`.

    Orders and refs are spelt as in the book. With a fault, the pairs are incomplete.
    """
    log, reader = Log(), OrderReader(found.refs)
    picked = found.sheets.get(tables.SCHEDULING.name)
    for line in found.lines:
        reader.orders.add(line.order.order)
    for name in filter(None, (row.order("Order") for row in (picked.rows if picked else ()))):
        reader.orders.add(reader.orders.find(name) or name)
    sheet = open_csv(path, tables.MADE, found.meanings, log)
    if sheet and not sheet.rows:
        text, mend = tr("The file has no rows."), tr("Check the export.")
        sheet.say(sheet.header.row, 1, text, mend, kind=Kind.MISSING)
    good, rejected = reader.made(sheet) if sheet else (Counter(), Counter())
    return good, rejected, log.problems()
