import re
import shutil
import subprocess
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from amf_xl.books.file import FileBook
from amf_xl.domain.closing import Closing
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Batch, Inputs
from amf_xl.domain.settings import Settings
from amf_xl.language import locales, using
from amf_xl.sheets.inputs.erp.importing import import_csv
from amf_xl.sheets.inputs.forms.names import listed
from amf_xl.sheets.inputs.reading.options import OPTIONS, option_named
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.inputs.reading.settings import language_of
from amf_xl.sheets.inputs.tables import TABLES
from amf_xl.sheets.inputs.templates.demo import demo_inputs
from amf_xl.sheets.inputs.writing.closing import close_edits
from amf_xl.sheets.inputs.writing.editing import applied
from amf_xl.sheets.problems import Kind
from amf_xl.templates import TEMPLATES, set_first_day, template_pages, template_path, write_template
from benchmarks.books import write_book
from tests.inputs.books import faults
from tests.inputs.forms import CLEAN
from tests.inputs.test_closing import CLOSING, expected
from tests.inputs.test_erp import MERGED, WIDE


def read(path):
    return read_inputs(FileBook(path).read())


def contents(path):
    return [
        (
            sheet.title,
            [
                (c.coordinate, c.value, c.number_format, c.fill.fgColor.rgb)
                for r in sheet
                for c in r
            ],
            [(str(v.sqref), v.prompt, v.formula1) for v in sheet.data_validations.dataValidation],
            {letter: column.width for letter, column in sheet.column_dimensions.items()},
        )
        for sheet in openpyxl.load_workbook(path)
    ]


in_each_language = pytest.mark.parametrize("language", locales())


@in_each_language
@pytest.mark.parametrize("name", TEMPLATES)
def test_the_shipped_files_are_up_to_date(name, language, tmp_path):
    write_template(tmp_path / "new.xlsx", name, language)
    mend = "Run python -m amf_xl.templates"
    assert contents(template_path(name, language)) == contents(tmp_path / "new.xlsx"), mend


@in_each_language
def test_a_new_workbook_has_every_table_two_shifts_and_its_first_day(language, tmp_path):
    set_first_day(FileBook(template_path("empty", language), tmp_path / "a.xlsx"), date(2029, 5, 2))
    reading = read(tmp_path / "a.xlsx")
    factory = reading.inputs.factory
    assert factory.settings == Settings(language=language, first_week_starts=date(2029, 5, 7))
    assert (factory.hours(1), {shift[0] for shift in factory.shifts}) == (80, {0, 1, 2, 3, 4})
    assert reading.inputs == Inputs(replace(factory, articles={}, copies={}))
    assert (reading.problems, reading.sizes) == ((), tuple(range(35, 52)))
    with using(language):
        assert reading.sheets == {table.name: table.title for table in TABLES}


@in_each_language
def test_the_demo_reads_as_it_was_made_with_nothing_to_remark(language):
    grids = FileBook(template_path("demo", language)).read()
    with using(language_of(grids)):
        reading, made = read_inputs(grids), demo_inputs()
    assert reading.problems == ()
    assert reading.inputs == replace(made, factory=made.factory.with_settings(language=language))


def test_the_demo_holds_the_thesis_orders():
    demo = demo_inputs()
    *dated, enquiry = demo.orders[16:]
    assert ([row.due for row in dated], enquiry.due) == (list(range(9, 40)), None)
    assert sum(sum(row.pairs.values()) for row in dated) == 24_378
    assert sum(sum(row.pairs.values()) for row in demo.picked) == 7_923
    assert [demo.factory.hours(week) for week in (9, 10, 11)] == [64, 64, 80]


@pytest.mark.parametrize(("name", "most"), [("empty", 10), ("demo", 11)])
def test_the_needed_sheets_come_first_and_start_links_only_to_those_shown(name, most):
    start, *pages = template_pages(name)
    assert [page.name for page in pages[:4]] == ["Lot-Sizing", "Articles", "Moulds", "Settings"]
    assert all("optional" in page.rows[2][0] for page in pages[4:])
    shown = [grid.name for grid in FileBook(template_path(name)).read() if not grid.is_hidden]
    assert len(shown) <= most
    assert {link.sheet for link in start.links} < {*shown}
    assert {row[1] for row in start.rows if len(row) > 1} >= {page.name for page in pages[4:]}


def test_the_portuguese_demo_has_no_english():
    def texts(language):
        pages = template_pages("demo", language)
        cells = (cell for page in pages for row in page.rows for cell in row)
        helps = (
            text for page in pages for h in page.helps for text in (h.title, h.tip, *h.choices)
        )
        found = (*cells, *helps, *(page.name for page in pages))
        return {text for text in found if isinstance(text, str) and re.search("[a-z]{3}", text)}

    demo = demo_inputs()
    names = {mould.family for mould in demo.factory.copies} | {p.supplier for p in demo.purchases}
    names |= {row.customer for row in demo.orders}
    names |= {*option_named("Municipality").choices}
    assert texts("en") & texts("pt") <= {*names, "Elite", "Camel", "English", "Português"}


@pytest.mark.parametrize(
    ("language", "orders", "expected"),
    [
        ("en", "Lot-Sizing", ["Articles!$A$5:$A$50004", '"yes,no"']),
        ("pt", "Encomendas", ["Artigos!$A$5:$A$50004", '"sim,não"']),
    ],
)
def test_drop_downs_point_at_their_lists_and_help_fits_excel(language, orders, expected):
    sheet = openpyxl.load_workbook(template_path("empty", language))[orders]
    lists = [v for v in sheet.data_validations.dataValidation if v.formula1]
    assert [(str(v.sqref)[:2], v.formula1) for v in lists[:2]] == [
        *zip(["C5", "Z5"], expected, strict=True)
    ]
    helps = [help for page in template_pages("empty", language) for help in page.helps]
    assert all(len(help.tip) <= 255 and len(help.title) <= 32 for help in helps)


@pytest.mark.parametrize(("book", "language"), [("pt", "pt"), ("pt", "en"), ("en", "pt")])
def test_a_close_writes_to_the_sheets_that_are_there_in_either_language(book, language):
    grids = FileBook(template_path("demo", book)).read()
    made = (Batch(9, "1111501", "6C11-00-02", {40: 60}),)
    closing = Closing(made, {1: Mould("Sika", 40)}, "White", 10, date(2021, 12, 6))
    with using(language):
        update = close_edits(
            read_inputs(grids), replace(closing, upper_stock={"G-6C11": {40: 1}}, arrived=(0,))
        )
        after = read_inputs(applied(grids, update))
    assert (update.pages, after.inputs.produced[16:]) == ((), made)
    assert {problem.kind for problem in after.problems} <= {Kind.MISSING}  # the purchase's upper
    assert (after.inputs.upper_stock["G-6C11"], len(after.inputs.purchases)) == ({40: 1}, 2)


def test_every_setting_is_declared_and_no_two_share_a_name():
    for option in OPTIONS:
        for name in (option.name, *listed(option.also)):
            assert option_named(" ".join(reversed(name.split()))) is option, name
    declared = {option.field for option in OPTIONS}
    assert declared == {*vars(CLEAN.factory.settings), "format_version"}


def test_an_import_and_a_close_survive_the_file(tmp_path):
    first, second, third = (
        write_book(tmp_path / "1.xlsx", CLEAN),
        tmp_path / "2.xlsx",
        tmp_path / "3.xlsx",
    )
    (tmp_path / "orders.csv").write_text(WIDE, "utf-8")
    book = FileBook(first, second)
    book.write(close_edits(read_inputs(book.read()), CLOSING))
    assert read(second).inputs == expected(CLEAN)
    book = FileBook(second, third)
    book.write(import_csv(book.read(), tmp_path / "orders.csv").update)
    assert read(third).inputs.orders == MERGED


def test_a_close_into_excel_tables_and_cells_formatted_as_text(tmp_path):
    book = openpyxl.load_workbook(write_book(tmp_path / "kept.xlsx", CLEAN))
    for name in ("Lot-Sizing", "Produced", "Mounted"):
        sheet = book[name]
        for cell in sheet[1]:
            cell.value = str(cell.value)
        table = Table(displayName=name.replace("-", ""), ref=sheet.dimensions)
        if name == "Produced":
            sheet.append(["Total"])
            table.ref, table.totalsRowCount = sheet.dimensions, 1
        sheet.add_table(table)
    for cell in book["Settings"]["B"]:
        cell.value, cell.number_format = str(cell.value), "@"
    book.save(tmp_path / "kept.xlsx")
    kept = FileBook(tmp_path / "kept.xlsx", tmp_path / "out.xlsx")
    reading = read_inputs(kept.read())
    assert reading.inputs == CLEAN
    kept.write(close_edits(reading, CLOSING))
    after = read(tmp_path / "out.xlsx")
    assert (faults(after), after.inputs) == ([], expected(CLEAN))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_book_saved_again_by_libreoffice_reads_the_same(tmp_path):
    paths = [template_path("demo"), write_book(tmp_path / "clean.xlsx", CLEAN)]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "out",
    ]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=180)
    assert [read(tmp_path / "out" / path.name).inputs for path in paths] == [demo_inputs(), CLEAN]
