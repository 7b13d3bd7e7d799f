"""The ERP's own workbook, and the planner's own sheets, read as they come."""

from datetime import date

import pytest

from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.problems import Kind, Level
from tests.inputs.books import Sheet, told
from tests.inputs.test_meanings import on_hand, pooled
from tests.inputs.test_not_to_be_made import to_make
from tests.memory_book import MemoryBook


def erp_workbook():
    book, day = pooled(), lambda month, day: date(2027, month, day)
    head = ["numero", "data", "data_entrega", "ref", 42]
    del book["Lot-Sizing"]
    book["Encomendas"] = Sheet([head, [1, day(1, 1), day(1, 15), "A", 200]])
    book["Previsoes"] = Sheet([head, *([n, day(1, 1), day(n, 15), "A", 10 * n] for n in (2, 3))])
    book["Stock"] = Sheet([["numero", "ref", "tamanho", "qtd"], [55, "U", 42, 30]])
    head = ["doc", "num_doc", "data", "data_venc", "ref", "tam", "quant"]
    book["Requisições"] = Sheet([head, ["R", 7, day(1, 1), day(2, 3), "U", 42, 60]])
    return book


@pytest.mark.parametrize(
    ("expected", "bought"),
    [("Previsoes", "Requisições"), ("Forecast", "Sheet4"), ("Pedidos previstos 2027", "Achats")],
)
def test_the_erps_own_workbook(expected, bought):
    book = erp_workbook()
    book.rename("Previsoes", expected)
    book.rename("Requisições", bought)
    inputs = book.read().inputs
    assert [(row.order, row.firm) for row in inputs.orders] == [
        *(("1", True), ("2", False), ("3", False))
    ]
    assert [(it.name, it.week) for it in inputs.purchases] == [("7", 5)]
    assert (inputs.upper_stock, inputs.forecast) == ({"U": {42: 30}}, {})


def test_an_expected_order_that_has_become_firm_is_made_once():
    book = erp_workbook()
    book["Encomendas"].rows.append([2, None, date(2027, 2, 26), "A", 20])
    assert (to_make(book.read()), told(book.read())) == (250, [(Kind.DUPLICATE, "A2")])


@pytest.mark.parametrize(
    "change",
    [
        lambda book: book.rename("Previsoes", "Outras"),
        lambda book: book["Previsoes"].head(data_entrega="quando"),
        lambda book: book["Previsoes"].head(numero="qual"),
        lambda book: book["Requisições"].head(num_doc="qual", doc="tipo"),
        lambda book: book.update({"Stock 2": book["Stock"], "Upper Stock": book["Stock"]}),
    ],
)
def test_no_advice_on_a_sheet_that_is_not_understood_would_lose_its_rows(change):
    book = erp_workbook()
    change(book)
    mends = [p.mend.lower() for p in book.read().problems if p.level is not Level.NOTE]
    assert mends
    assert not [mend for mend in mends for word in ("delete", "move", "keep one") if word in mend]


@pytest.mark.parametrize("name", ["History", "Histórico", "Rejects", "Rejeitados", "Meanings"])
@pytest.mark.parametrize(
    "rows",
    [
        [["Date", "What happened"], [date(2020, 1, 1), "Bought the machine"]],
        [["Week", "Hours"], [1, 5]],
        [["Order", "Ref", 42], [9, "A", 5]],
        [["Data", "Encomenda", "Artigo", 42, "Operador"], ["ontem", 9, "Old", 5, "Zé"]],
    ],
)
def test_a_sheet_of_the_planners_own_with_the_name_of_a_newer_table(name, rows):
    book = pooled()
    book[name] = Sheet(rows)
    assert book.read().inputs == pooled().read().inputs


def test_a_week_is_closed_in_the_erps_own_workbook_beside_a_history_of_the_planners():
    sheets = erp_workbook()
    sheets["Stock"].set("qtd", 300)
    del sheets["Requisições"]
    sheets["History"] = Sheet([["Year", "Event"], [2020, "Bought the machine"]])
    book = MemoryBook(sheets.grids())
    book.click("sequence")
    book.click("close")
    inputs = read_inputs(book.read()).inputs
    assert ([it.order for it in inputs.produced], on_hand(inputs)) == (["1", "2", "3"], 50)
    assert len(inputs.history) == 1
    assert book.sheets["History"] == sheets["History"].rows
