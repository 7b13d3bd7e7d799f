"""The tables that count uppers."""

from dataclasses import replace

from amf_xl.language import tr_later
from amf_xl.sheets.inputs.forms import header_words
from amf_xl.sheets.inputs.forms.state_words import Subject
from amf_xl.sheets.inputs.tables.columns import (
    ORDER,
    PAIRS,
    QUANTITY,
    REF,
    UPPER,
    week_column,
)
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence


def _arrival(help: str, presence: Presence, or_else: str, firmer: str = "") -> InputColumn:
    also = "Arrival Week, Semana de chegada"
    column = week_column(tr_later("column|Week"), help, also, presence, or_else, firmer)
    return replace(column, worded=header_words.DUE, vague="Date, Data, Dt, Fecha, Datum")


UPPER_STOCK = InputTable(
    tr_later("sheet|Upper Stock"),
    tr_later("The uppers on hand now. Close Week and Update Progress take off what was made."),
    "Uppers Stock, Stock of Uppers, Stock de Gáspeas, Gáspeas em stock, Existências de gáspeas",
    (UPPER,),
    replace(PAIRS, low=-PAIRS.high),
    tr_later("The pairs of uppers on hand in this size."),
    (
        InputColumn(
            tr_later("column|Counted"),
            tr_later(
                "When this row was true. Pairs made and purchases come before then are in the "
                "count."
            ),
            Content.MOMENT,
            Presence.OPTIONAL,
            "Counted At, Counted On, Contado em, Contado",
            width=18,
        ),
    ),
    may_be_long=True,
    subject=Subject.ON_HAND,
    quantity=replace(QUANTITY, worded=header_words.ON_HAND),
)
PURCHASES = InputTable(
    tr_later("sheet|Purchases"),
    tr_later("Uppers that are still to arrive. Close Week moves those that came to the stock."),
    "Upper Purchases, Purchase Orders, Compras, Compras de gáspeas, Ordens de compra, "
    "Encomendas a fornecedores",
    (
        InputColumn(
            tr_later("column|Purchase"),
            tr_later("The purchase's number or name. It has a row for each upper."),
            also="Purchases, Purchase No, Purchase Order, Compra, Compras, Nº Compra, "
            "Ordem de compra",
            or_else=f"PO, OC, {ORDER.also}, numero, Number, Pedido, Documento",
            width=13,
            worded=header_words.PURCHASE,
        ),
        UPPER,
        _arrival(
            tr_later("The week or date of arrival. They are injected from the week after."),
            Presence.HEADED,
            "Weeks, Semana, Sem, Arrival, Arrival Date, Chegada, Data de chegada, data_entrega, "
            "Delivery Date, Delivery Week, Semana de entrega, Data prevista, ETA, Due, Due Date, "
            "Prazo, Entrega",
            "data_confirmada, Confirmed Date, Confirmed Week, Semana confirmada, New Date, "
            "Nova data, Nueva fecha, Nouvelle date, Nuova data, Neuer Termin",
        ),
    ),
    PAIRS,
    tr_later("The pairs of uppers still to arrive in this size."),
    (
        InputColumn(
            tr_later("column|Supplier"),
            tr_later("Shown beside the purchase."),
            presence=Presence.OPTIONAL,
            or_else="Fornecedor, Vendor, Supplier Name, Nome do fornecedor, cod_for, "
            "Proveedor, Fournisseur, Lieferant, Fornitore",
            width=20,
        ),
    ),
    may_be_long=True,
    subject=Subject.PURCHASES,
)
UPPERS = InputTable(
    tr_later("sheet|Uppers"),
    tr_later("Uppers that arrive in instalments. These rows replace the order's Gas Week."),
    "Gáspeas, Gáspea",
    (
        ORDER,
        REF,
        _arrival(
            tr_later("The week in which they arrive. 0: they are on hand."),
            Presence.FILLED,
            "Weeks, Semana, Semanas, Sem, Gas Week, Arrival, Chegada, Data de chegada",
        ),
    ),
    PAIRS,
    tr_later("The pairs of uppers that arrive in this size."),
    may_be_long=True,
)
