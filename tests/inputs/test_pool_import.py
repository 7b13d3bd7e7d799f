"""Importing the ERP's stock and purchases, and telling its three exports apart."""

from dataclasses import replace

import pytest

from amf_xl.domain.orders import Purchase
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.erp.importing import import_csv
from amf_xl.sheets.inputs.erp.merge import ChangeKind
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Kind
from tests.inputs.books import faults, told
from tests.inputs.test_stock import PURCHASES, long, wide
from tests.memory_book import MemoryBook

STOCK = "ref;tamanho;qtd\nG1;41;450\nG1;43;8\nG1-L;42;-3\n"
BOUGHT = """numero;fornecedor;ref;tamanho;qtd;data_entrega
7002;;G1-L;41;450;2027-04-07
7003;Sousa;G1;40;60;2027-03-10
"""
ORDERS = "numero;cliente;ref;tamanho;qtd;data_entrega\n9;Sá;6A51.90-S3;40;60;2027-03-10\n"


@pytest.mark.parametrize("form", [wide, long])
def test_an_export_of_the_stock_replaces_it(form, file):
    imported = import_csv(form().grids(), file(STOCK))
    inputs = read_inputs(imported.grids).inputs
    assert (inputs.upper_stock, inputs.purchases) == ({"G1": {41: 450, 43: 8}}, PURCHASES)
    assert [(c.ref, c.kind) for c in imported.changes] == [
        *(("G1", ChangeKind.CHANGED), ("G1-L", ChangeKind.REMOVED))
    ]
    assert told(imported) == [(Kind.OUT_OF_RANGE, "C4")]
    assert import_csv(imported.grids, file(STOCK)).update == Update()


@pytest.mark.parametrize("form", [wide, long])
def test_an_export_of_the_purchases_replaces_them(form, file):
    imported = import_csv(form().grids(), file(BOUGHT))
    assert read_inputs(imported.grids).inputs.purchases == (
        replace(PURCHASES[1], week=6),
        Purchase("7003", "G1", 2, {40: 60}, "Sousa"),
    )
    assert [(c.order, c.kind) for c in imported.changes] == [
        *(("7002", ChangeKind.CHANGED), ("7003", ChangeKind.ADDED), ("7001", ChangeKind.REMOVED))
    ]
    assert import_csv(imported.grids, file(BOUGHT)).update == Update()


def test_uppers_that_were_received_are_not_waited_for(file):
    book = long()
    book["Compras"].insert(6, "qtd_recebida", 100, 450, 0)
    reading = book.read()
    assert reading.inputs.purchases == (replace(PURCHASES[0], pairs={41: 200, 42: 30}),)
    assert told(reading) == [(Kind.NOT_TO_BE_MADE, "G2")]
    fresh = file("numero;ref;tamanho;qtd;semana\n7001;G1;41;150;1")
    inputs = read_inputs(import_csv(book.grids(), fresh).grids).inputs
    assert inputs.purchases == (replace(PURCHASES[0], pairs={41: 150}),)


@pytest.mark.parametrize(
    ("text", "name", "table"),
    [
        (ORDERS, "export", "Lot-Sizing"),
        (ORDERS, "orders for stock", "Lot-Sizing"),
        (STOCK, "export", "Upper Stock"),
        (BOUGHT, "export", "Purchases"),
        (BOUGHT.replace("fornecedor", "obs"), "compras", "Purchases"),
        ("Upper,41,42\nG1,5,6", "export", "Upper Stock"),
        ("Purchase,Upper,Week,41\n7,G1,3,5", "export", "Purchases"),
    ],
)
@pytest.mark.parametrize("code", ["G1", "6A51.90-S3"])  # an upper may have its article's code
def test_a_file_says_what_it_holds(file, text, name, table, code):
    book = wide()
    book["Articles"].set("Upper", f"{code};G1-L")
    imported = import_csv(book.grids(), file(text.replace("G1;", f"{code};"), name))
    assert imported.tables == (table,)


@pytest.mark.parametrize("table", [tables.UPPER_STOCK, tables.PURCHASES])
def test_a_file_of_other_goods_does_not_empty_the_pool(file, table):
    imported = import_csv(wide().grids(), file(ORDERS), table)
    assert (len(faults(imported)), imported.update) == (1, Update())


def test_one_command_takes_all_three_or_none(file):
    book = MemoryBook(wide().grids())
    files = {"orders_file": file(ORDERS, "a"), "stock_file": file(STOCK, "b")}
    before = read_inputs(book.read()).inputs
    assert book.try_click("check", purchases_file=file(STOCK, "c"), **files).faults
    assert read_inputs(book.read()).inputs == before
    book.click("check", purchases_file=file(BOUGHT, "c"), **files)
    inputs = read_inputs(book.read()).inputs
    assert (inputs.orders[-1].order, inputs.purchases[-1].name) == ("9", "7003")
    assert inputs.upper_stock == {"G1": {41: 450, 43: 8}}
    assert "Lot-Sizing, Upper Stock and Purchases" in book.headline("Imported")


@pytest.mark.parametrize("separator", ",;\t")
def test_a_stock_with_every_cell_in_quotes_is_read(separator, file):
    text = '"Upper","41","43"\n"G1","450","8"\n'.replace(",", separator)
    imported = import_csv(wide().grids(), file(text))
    assert read_inputs(imported.grids).inputs.upper_stock == {"G1": {41: 450, 43: 8}}
