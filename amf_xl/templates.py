"""The workbooks that ship with the product. `python -m amf_xl.templates` rebuilds them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time
from pathlib import Path
from typing import Any, Literal

from amf_xl.books.book import Book
from amf_xl.books.file import write_new
from amf_xl.domain.calendar import coming_monday
from amf_xl.domain.settings import Settings
from amf_xl.language import ENGLISH, current, in_language, locales, tr, tr_later, using
from amf_xl.sheets import palette
from amf_xl.sheets.clean import grids_of
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.reading.options import FIRST_WEEK_STARTS
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.inputs.templates import start
from amf_xl.sheets.inputs.templates.demo import demo_inputs
from amf_xl.sheets.inputs.writing.new_sheet import settings_page, table_page
from amf_xl.sheets.page import Edit, Page, Update
from amf_xl.sheets.wording.colours import colour_title

Template = Literal["empty", "demo"]
TEMPLATES: tuple[Template, ...] = ("empty", "demo")

_DEMO = tr_later("A demo, in five minutes. The orders are the thesis's; all else is illustrative.")
_ILLUSTRATIVE = tr_later("Illustrative: not the factory's own data.")
_SOURCES = {
    tables.LOT_SIZING: tr_later(
        "From 1111501 on, the thesis's figure A.1. The finished orders, customers, Firm and the "
        "enquiry are made up."
    ),
    tables.SCHEDULING: tr_later("The thesis's figure A.2."),
}
_IN_USE = (*start.NEEDED, tables.SHIFTS, tables.DOWNTIME, tables.UPPER_STOCK, tables.PURCHASES)
_SHOWN = {"empty": _IN_USE, "demo": (*_IN_USE, tables.FITS, tables.COLOURS)}


def template_path(name: Template, language: str = ENGLISH) -> Path:
    """Return the shipped file, or the English one if this language has none."""
    path = _path(name, language)
    return path if path.exists() else _path(name, ENGLISH)


def set_first_day(book: Book, today: date) -> None:
    """Have a fresh copy of the empty template begin on the coming Monday."""
    (row,) = read_inputs(book.read(), "nothing").found.given.rows[FIRST_WEEK_STARTS.name]
    edit = Edit(row.sheet.grid.name, *row.place("Value"), [[coming_monday(today)]])
    book.write(Update(edits=(edit,)))


def template_pages(name: Template, language: str = ENGLISH) -> list[Page]:
    """Return Start, the sheets that are needed, and then the optional ones."""
    with using(language):
        demo = demo_inputs() if name == "demo" else None
        filled = {grid.name: _in_language(grid.rows) for grid in grids_of(demo)} if demo else {}
        shifts = [[tr("Mon-Fri"), time(hour), time(hour + 8)] for hour in (6, 14)]
        filled.setdefault(tables.SHIFTS.name, [["Day", "From", "To"], *shifts])
        settings = replace(demo.factory.settings if demo else Settings(), language=language)
        if midsole := settings.midsole_in_machine:
            settings = replace(settings, midsole_in_machine=colour_title(midsole))
        steps, note = (start.TOUR, tr(_DEMO)) if demo else (start.FIRST_STEPS, "")
        pages = [start.start_page(steps, _SHOWN[name], note)]
        for table in (*start.NEEDED, *(t for group in start.OPTIONAL.values() for t in group)):
            if table is tables.SETTINGS:
                pages.append(settings_page(settings))
                continue
            notes = [] if table in start.NEEDED else [tr("This sheet is optional.")]
            if demo and table.name in filled:
                notes.append(tr(_SOURCES.get(table, _ILLUSTRATIVE)))
            rows = filled.get(table.name, [()])
            page = table_page(table, rows, note=" ".join(notes), drop_downs=True)
            pages.append(page if table in start.NEEDED else replace(page, tab_colour=palette.LINE))
    return pages


def write_template(path: Path, name: Template, language: str = ENGLISH) -> None:
    with using(language):
        hidden = [table.title for table in tables.TABLES if table not in _SHOWN[name]]
    write_new(path, template_pages(name, language), hidden)


def _path(name: Template, language: str) -> Path:
    """A wheel has the folder inside the package; a checkout has it beside."""
    package = Path(__file__).resolve().parent
    inside = package / "workbook_templates"
    file = f"amf-{name}.xlsx" if language == ENGLISH else f"amf-{name}-{language}.xlsx"
    return (inside if inside.is_dir() else package.parent / inside.name) / file


def _in_language(rows: Sequence[Sequence[Any]]) -> list[Sequence[Any]]:
    """Return plain rows with their days, colours and choices in the current language."""

    def translated(column: str | int, value: Any) -> Any:
        if value and column in ("Midsole", "Outsole", "Campaign"):
            return colour_title(value)
        if value and (context := {"Day": "day", "Firm": "choice"}.get(str(column))):
            return in_language(current(), f"{context}|{value}")
        return value

    return [rows[0], *([*map(translated, rows[0], row)] for row in rows[1:])]


def main() -> None:
    for language in locales():
        for name in TEMPLATES:
            write_template(_path(name, language), name, language)
            print(_path(name, language))


if __name__ == "__main__":
    main()
