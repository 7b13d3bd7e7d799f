"""What the ERP's columns and states mean, and how the planner is asked where that is not known."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.erp.importing import import_csv
from amf_xl.sheets.inputs.reading.read import read_inputs
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import Kind, Level
from tests.inputs.books import Sheet, faults, small, told, warnings
from tests.inputs.test_not_to_be_made import HEAD, to_make
from tests.memory_book import MemoryBook

STOCK, PURCHASES = tables.UPPER_STOCK, tables.PURCHASES


def pooled(*answers):
    """Return a book from 4 January 2027, whose one order needs 200 of the upper U."""
    book = small(HEAD, [1, 2, "A", 200])
    book["Articles"].insert(5, "Upper", "U")
    if answers:
        book["Meanings"] = Sheet([["Sheet", "Header", "Word", "Means"], *map(list, answers)])
    return book


def after(imported):
    assert faults(imported) == []
    return read_inputs(imported.grids).inputs


def on_hand(inputs):
    return sum(sum(pairs.values()) for pairs in inputs.upper_stock.values())


def as_sheet(text):
    return Sheet([[cell or None for cell in line.split(",")] for line in text.split("|")])


@pytest.mark.parametrize(
    ("text", "usable"),
    [
        ("Upper,Size,Qty,Status|U,42,200,Quarantine|U,42,30,OK", 30),
        ("Ref,Tam,Qtd,Estado do lote|U,42,200,Em inspeção|U,42,30,Disponível", 30),
        ("Artikel,Größe,Bestand,Status|U,42,200,Gesperrt|U,42,30,Frei verwendbar", 30),
        ("Référence,Pointure,Quantité,État|U,42,200,Non conforme|U,42,30,Libre", 30),
        ("Articolo,Taglia,Giacenza,Stato|U,42,200,Non disponibile|U,42,30,Buono", 30),
        ("Upper,Size,Qty,Store|U,42,200,Rejected|U,42,30,Main", 30),
        ("Upper,Size,Qty,Armazém|U,42,200,09 - Armazém de Refugo|U,42,30,01 - Geral", 30),
        ("Upper,Size,Qty,Miejsce|U,42,200,Scrap|U,42,30,A", 30),
        ("Upper,41,42,Location|U,100,100,In transit|U,10,20,Hall", 30),
        ("Upper,Size,Qty,Blocked|U,42,200,yes|U,42,30,no", 30),
        ("Upper,Size,Qty,Reserved,Available|U,42,200,70,130", 130),
        ("Upper,Size,Qty,Available|U,42,200,130", 130),
        ("Upper,Size,Qty,Reserved,On order,Available|U,42,200,70,100,230", 130),
        ("Artigo,Tamanho,Existência,Qtd cativa,Qtd bloqueada|U,42,200,50,20", 130),
        ("Artículo,Talla,Cantidad,Reservado|U,42,200,1", 199),
        ("Upper,Size,Qty,Reserved|U,4.2E+01,2E+02,7E+01", 130),
        ("Upper,Size,Stock,Stock reservado|U,42,200,70", 130),
        ("Upper,42,Reserved|U,200,70", 130),
        ("Upper,Size,Qty,Shelf,Reserved|U,42,200,A,0|U,42,0,B,70", 130),
    ],
)
def test_only_uppers_that_can_be_used_are_stock(file, text, usable):
    imported, book = import_csv(pooled().grids(), file(text), STOCK), pooled()
    book["Upper Stock"] = as_sheet(text)
    assert (on_hand(after(imported)), on_hand(book.read().inputs)) == (usable, usable)
    assert len(warnings(imported)) == len(warnings(book.read())) == 1


@pytest.mark.parametrize(
    ("text", "usable"),
    [
        ("Upper,Location,Size,Qty|U,Shelf 1,42,200|U,Shelf 2,42,-90", 110),
        ("Upper,Shelf,Size,Qty|U,1,42,200|U,2,42,60-|U,3,42,(30)", 110),
        ("Upper,Size,Stock disponível,Warehouse,Unit cost|U,42,200,Block A,12", 200),
        ("Upper,Size,Unrestricted,Blocked|U,42,200,70", 200),
        ("Upper,Size,Qty,Blocked,Available|U,42,200,70,200", 200),
        ("Upper,Size,Qty on hand,Last inspection,Min stock|U,42,200,2026-12-20,50", 200),
    ],
)
def test_a_stock_that_needs_no_remark(file, text, usable):
    imported = import_csv(pooled().grids(), file(text), STOCK)
    assert (on_hand(after(imported)), told(imported)) == (usable, [])


def test_other_goods_in_the_stock_need_no_size_but_an_upper_does(file):
    text = "Artigo;Tamanho;Stock|U;42;100|COLA;;2,5"
    assert on_hand(after(import_csv(pooled().grids(), file(text), STOCK))) == 100
    assert faults(import_csv(pooled().grids(), file(text + "|U;;20"), STOCK))


def test_a_yes_under_a_kind_of_hold_leaves_the_order_out():
    book = small([*HEAD, "Credit hold"], [1, 2, "A", 200, "Y"], [2, 2, "A", 50, "N"])
    assert [row.order for row in read_inputs(book.grids()).inputs.orders] == ["2"]


def test_the_subtotal_of_an_uppers_shelves_is_no_shelf(file):
    text = "Upper,Location,Size,Qty|U,A1,42,100|U,A2,42,30|U,Total,42,130"
    assert on_hand(after(import_csv(pooled().grids(), file(text), STOCK))) == 130


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("Upper,Type,42,43|U,On hand,200,0|U,Reserved,70,0|U,Available,130,0", "On hand"),
        ("Upper,Obs,Size,Qty|U,wet: do not use,42,200|U,,42,130", "wet: do not use"),
    ],
)
def test_a_row_that_may_not_be_usable_stock_is_asked_about(file, text, word):
    assert len(faults(import_csv(pooled().grids(), file(text), STOCK))) == 1
    answered = pooled([None, None, word, "does not count"])
    assert on_hand(after(import_csv(answered.grids(), file(text), STOCK))) == 130


@pytest.mark.parametrize(
    ("header", "answer", "week"),
    [("Revised date", None, 5), ("Nova data", None, 5), ("Dt2", "Week", 5), ("Dt2", "not read", 1)],
)
def test_a_later_date_beside_the_day_of_arrival(file, header, answer, week):
    path = file(f"PO,Due date,{header},Item,Size,Qty|7,2027-01-05,2027-02-02,U,42,200")
    assert bool(faults(import_csv(pooled().grids(), path, PURCHASES))) == bool(answer)
    book = pooled([None, header, None, answer]) if answer else pooled()
    assert after(import_csv(book.grids(), path, PURCHASES)).purchases[0].week == week


def test_reserved_uppers_are_told_both_ways_and_count_once_the_planner_says_so(file):
    path = file("Upper,Size,Qty,Reserved,Available|U,42,200,70,130")
    (warning,) = (
        p for p in import_csv(pooled().grids(), path).problems if p.level is Level.WARNING
    )
    assert (warning.values["left"], warning.values["total"]) == (130, 200)
    imported = import_csv(pooled([None, "reserved", None, "counts"]).grids(), path)
    assert (on_hand(after(imported)), told(imported)) == (200, [])


def test_an_unknown_column_that_could_be_of_reserved_uppers_is_told_both_ways(file):
    imported = import_csv(pooled().grids(), file("Upper,Size,Qty,Rezerwacja|U,42,200,70"))
    (warning,) = (p for p in imported.problems if p.level is Level.WARNING)
    assert (warning.values["whole"], warning.values["rest"]) == (200, 130)


_SHELF = st.tuples(
    st.integers(41, 42),
    st.integers(-20, 50),
    st.integers(0, 30),
    st.sampled_from(["OK", "Livre", "Quarentena", "Damaged"]),
)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(_SHELF, min_size=1, max_size=6))
def test_the_stock_is_the_sum_of_what_is_free_on_the_good_shelves(shelves):
    book, free = pooled(), Counter()
    head = ["Upper", "Shelf", "Size", "Qty", "Reserved", "Status"]
    book["Upper Stock"] = Sheet([head, *(["U", at, *shelf] for at, shelf in enumerate(shelves))])
    for size, count, reserved, status in shelves:
        free[size] += (count - reserved) * (status in ("OK", "Livre"))
    assert book.read().inputs.upper_stock.get("U", {}) == +free


@pytest.mark.parametrize(
    ("table", "text"),
    [
        (STOCK, "Upper,Size,Pairs|U,41,|U,42,"),
        (STOCK, "Upper,41,42|U,NULL,-"),
        (PURCHASES, "Purchase,Upper,Week,Size,Pairs|7,U,3,41,"),
        (tables.LOT_SIZING, "Order,Week,Ref,42|1,2,A,"),
    ],
)
def test_a_file_with_no_quantities_is_refused(file, table, text):
    imported = import_csv(pooled().grids(), file(text), table)
    assert ("no quantities" in faults(imported)[0], imported.update) == (True, Update())


@pytest.mark.parametrize(
    "head",
    [
        "num_doc,data,data_venc,ref,tam,quant",
        "PO Number,Date,Expected receipt date,Item No.,Size,Qty ordered",
        "Nº pedido,Fecha,Fecha de entrega,Artículo,Talla,Cantidad",
        "N° commande,Date,Date de livraison,Article,Pointure,Qté",
        "Bestellnummer,Datum,Liefertermin,Artikelnummer,Größe,Menge",
        "Ordine,Data,Data consegna,Articolo,Taglia,Q.tà",
        "Compra,Data de emissão,Data,Gáspea,Tamanho,Por receber",
    ],
)
def test_a_purchase_arrives_on_its_day_of_arrival_not_of_ordering(file, head):
    inputs = after(import_csv(pooled().grids(), file(f"{head}|7,2026-12-14,2027-02-03,U,42,200")))
    assert [(it.name, it.week, it.pairs) for it in inputs.purchases] == [("7", 5, {42: 200})]


@pytest.mark.parametrize("state", ["Draft", "Rascunho", "Por aprovar", "Pending approval", "RFQ"])
def test_a_purchase_that_is_not_placed_is_not_waited_for(file, state):
    text = f"Purchase,Upper,Week,42,Status|7,U,3,200,{state}|8,U,3,50,Shipped"
    imported = import_csv(pooled().grids(), file(text))
    assert [purchase.name for purchase in after(imported).purchases] == ["8"]
    assert told(imported) == [(Kind.NOT_TO_BE_MADE, "E2")]


def test_an_order_on_hold_is_not_made_and_is_listed():
    reading = small([*HEAD, "Status"], [1, 3, "A", 200, "Open"], [2, 3, "A", 90, "On hold"]).read()
    (listed,) = reading.problems
    assert (to_make(reading), listed.values["names"], listed.values["pairs"]) == (200, ["2"], 90)


def test_an_order_that_the_erp_releases_and_confirms_comes_back_firm(file):
    grids, found = pooled().grids(), []
    for state in ("Suspensa", "Previsão", "Confirmada"):
        grids = import_csv(grids, file(f"Order,Week,Ref,42,Estado|1,2,A,200,{state}")).grids
        found.append([row.firm for row in read_inputs(grids).inputs.orders])
    assert found == [[], [False], [True]]


def test_a_short_file_keeps_its_accents(file):
    for encoding, name in (("cp1252", "Proteção Lda"), ("utf-8", "€ Shop")):
        path = file(f"Orders,Weeks,Items,42,Customer|2,3,A,200,{name}", encoding=encoding)
        assert after(import_csv(pooled().grids(), path)).orders[1].customer == name


def test_2001_point_0_is_order_2001(file):
    imported = import_csv(small(HEAD).grids(), file("Order,Week,Ref,42|2001,3,A,5|2001.0,4,A,6"))
    assert [row.order for row in after(imported).orders] == ["2001", "2001"]
    assert (
        told(small(HEAD, [2001, 3, "A", 5], ["2001.0", 3, "A", 5]).read())[0][0] == Kind.DUPLICATE
    )


@pytest.mark.parametrize(("header", "count"), [("Rejected", 1), ("Refugo", 20), ("Scrap qty", 150)])
def test_rejected_pairs_beside_those_produced(header, count):
    for answer, left, kinds in (
        (None, 50, [Kind.UNCLEAR]),
        ("not read", 50, []),
        ("não conta", 50 + count, [Kind.NOT_TO_BE_MADE] * (count == 150)),
    ):
        book = pooled(["Produced", header, None, answer])
        book["Articles"].drop("Upper")
        book["Produced"] = Sheet([["Week", "Order", "Ref", 42, header], [0, 1, "A", 150, count]])
        assert (to_make(book.read()), [kind for kind, _ in told(book.read())]) == (left, kinds)


@pytest.mark.parametrize(
    ("flag", "text", "answers", "pairs"),
    [
        (
            "stock_file",
            "Upper,Size,Qty,Status|U,42,200,Kwarantanna|U,42,30,7",
            {"Kwarantanna": "does not count", "7": "counts"},
            30,
        ),
        (
            "stock_file",
            "Upper,Size,Qty,Qualidade|U,42,200,2|U,42,30,1ª qualidade",
            {"2": "does not count", "1ª qualidade": "counts"},
            30,
        ),
        (
            "stock_file",
            "Indeks;Rozmiar;Ilość;Zarezerwowane|U;42;200;70",
            {"Indeks": "Upper", "Rozmiar": "Size", "Ilość": "Pairs", "Zarezerwowane": "no"},
            130,
        ),
        (
            "purchases_file",
            "Purchase,Date,Dostawa,Upper,42|7,2027-01-20,2027-02-03,U,60",
            {"Date": None, "Dostawa": "Week"},
            60,
        ),
        ("purchases_file", "Purchase,Date,Upper,42|7,2026-12-14,U,60", {"Date": "Semana"}, 60),
        (
            "purchases_file",
            "Purchase,Week,Upper,42|7,03/02/2027,U,60",
            {"03/02/2027": "day first"},
            60,
        ),
        (
            "purchases_file",
            "Purchase,Week,Upper,42,Qtd anulada|7,5,U,60,10",
            {"Qtd anulada": "does not count"},
            50,
        ),
    ],
)
def test_what_cannot_be_known_is_asked_once_and_remembered(file, flag, text, answers, pairs):
    book, options = MemoryBook(pooled().grids()), {flag: file(text)}
    for _ in range(2):
        assert book.try_click("check", **options).faults
    inputs, asked = read_inputs(book.read()).inputs, book.table("Meanings", "Sheet")
    assert (inputs.upper_stock, inputs.purchases) == ({}, ())
    assert sorted(row["Word"] or row["Header"] for row in asked) == sorted(answers)
    for row in book.sheets["Meanings"][4:]:
        row[3] = answers[row[2] or row[1]]
    assert not [p for p in book.click("check", **options).problems if p.kind is Kind.UNCLEAR]
    inputs = read_inputs(book.read()).inputs
    assert on_hand(inputs) + sum(it.pairs[42] for it in inputs.purchases) == pairs
    assert {it.week for it in inputs.purchases} <= {1 if "2026" in text else 5}


def test_a_ref_that_this_machine_does_not_make_is_left_out_of_every_import(file):
    book = pooled([None, None, "Laces", "does not count"])
    imported = import_csv(book.grids(), file("Order,Week,Ref,42|1,2,A,200|2,2,LACES,9"))
    assert (imported.update, told(imported)) == (Update(), [(Kind.NOT_TO_BE_MADE, "C3")])


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "Fase", None, "perhaps"]],
        [[None, "Fase", "Z", "Week"]],
        [[None, "Fase", "Z", "yes"], [None, "fase", "z", "no"]],
    ],
)
def test_an_answer_that_cannot_be_used(rows):
    assert [fault[:11] for fault in faults(pooled(*rows).read())] == [f"Meanings!D{1 + len(rows)}"]
