"""The tables that count pairs of shoes."""

from dataclasses import replace

from amf_xl.language import tr_later
from amf_xl.sheets.inputs.forms import header_words, limits
from amf_xl.sheets.inputs.forms.state_words import Subject
from amf_xl.sheets.inputs.tables.columns import (
    ORDER,
    PAIRS,
    PRIORITY,
    QUANTITY,
    REF,
    RUN_FIRST,
    WHY,
    YES_OR_NO,
    week_column,
)
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence

LOT_SIZING = InputTable(
    tr_later("sheet|Lot-Sizing"),
    tr_later("The open orders, a row for each order, ref and due week. Plan Weeks plans them."),
    "Orders, Order Book, Open Orders, Encomendas, Carteira, Carteira de encomendas, Pedidos, "
    "Dimensionamento de lotes, Lotes",
    (
        replace(ORDER, label=tr_later("column|Orders")),
        InputColumn(
            tr_later("column|Weeks"),
            tr_later(
                "The due week or day: 3, 2027-W03 or a date. Blank makes the row an enquiry, which "
                "only Promise plans."
            ),
            Content.WEEK,
            Presence.HEADED,
            "Due Week, Delivery Week, Semana de entrega, Sem entrega",
            "Semanas, Due, Due Date, Delivery Date, data_entrega, Dt entrega, Prazo de entrega, "
            "Prazo, Entrega, Delivery, Deadline, Week, Semana, Sem",
            "data_confirmada, Confirmed Date, Confirmed Week, Semana confirmada",
            worded=header_words.DUE,
        ),
        replace(REF, label=tr_later("column|Items")),
    ),
    PAIRS,
    tr_later("The pairs ordered in this size."),
    (
        week_column(
            tr_later("column|Gas Week"),
            tr_later(
                "The week in which the uppers arrive; they are injected from the week after. Blank "
                "or 0: they are on hand."
            ),
            "Uppers Week, Uppers Date, Semana das gáspeas, Semana gáspea, Sem gáspeas, Semana gas, "
            "Data das gáspeas, Chegada das gáspeas, Semana de chegada das gáspeas",
            or_else="Gáspeas, Gáspea, Uppers",
        ),
        week_column(
            tr_later("column|Earliest Week"),
            tr_later("Pairs made before this week cost holding."),
            "Earliest, Earliest Date, Semana mais cedo, Mais cedo, Semana mínima, Semana inicial, "
            "Primeira semana",
        ),
        week_column(
            tr_later("column|Latest Week"),
            tr_later("The order is on time up to this week. Blank: its due week."),
            "Latest, Latest Date, Semana mais tarde, Mais tarde, Semana máxima, Última semana, "
            "Semana limite, Semana final",
        ),
        PRIORITY,
        week_column(
            tr_later("column|Plan Week"),
            tr_later("Pins the row to this week. Blank leaves it to the plan."),
            "Pinned Week, Pin, Semana do plano, Semana planeada, Semana planejada, "
            "Semana de planeamento, Semana fixa, Semana fixada",
        ),
        InputColumn(
            tr_later("column|Firm"),
            tr_later("no: the row is only expected, and makes no firm order later. Blank is yes."),
            Content.ANY,
            Presence.OPTIONAL,
            "Firm Order, Is Firm, Firme, Encomenda firme",
            width=8,
            choices=YES_OR_NO,
        ),
        InputColumn(
            tr_later("column|Customer"),
            tr_later("Shown beside the order."),
            presence=Presence.OPTIONAL,
            or_else="Cliente, Client, Customer Name, Nome do cliente, cod_cli, Código do cliente, "
            "Kunde",
            width=20,
        ),
        RUN_FIRST,
        InputColumn(
            tr_later("column|Close Short"),
            tr_later(
                "yes: the pairs that are not on Produced are no longer wanted, and the row is done."
            ),
            Content.ANY,
            Presence.OPTIONAL,
            "Fechar com falta",
            choices=YES_OR_NO,
        ),
        week_column(
            tr_later("column|Wanted By"),
            tr_later("For an enquiry: Promise says how many pairs can be had by this week or day."),
            "Pretendida até",
        ),
    ),
    may_be_long=True,
    subject=Subject.ORDERS,
)
# The ERP's second sheet of orders. A workbook of ours has these on Lot-Sizing, with Firm = no.
EXPECTED = replace(LOT_SIZING, label=tr_later("sheet|Expected Orders"), also="")
SCHEDULING = InputTable(
    tr_later("sheet|Scheduling"),
    tr_later("Orders picked by hand, to be sequenced with no plan."),
    "Picked Orders, Seleção, Selecção, Sequenciamento, Sequenciação, Escalonamento, Programação",
    (ORDER, REF),
    PAIRS,
    tr_later("The pairs to make in this size."),
    (PRIORITY, RUN_FIRST),
    may_be_long=True,
    subject=Subject.ORDERS,
)
PRODUCED = InputTable(
    tr_later("sheet|Produced"),
    tr_later(
        "Pairs already made, which come off the orders. Close Week adds to it; correct it freely."
    ),
    "Made, Produzido, Produzidos, Produzidas, Produção, Fabricado",
    (
        week_column(
            tr_later("column|Week"),
            tr_later("The week in which they were made."),
            "Week Produced, Week Made, Semana de produção",
            Presence.FILLED,
            "Weeks, Semana, Semanas, Sem, Data de produção, Date, Data",
        ),
        ORDER,
        REF,
    ),
    PAIRS,
    tr_later("The pairs made in this size."),
)
REJECTS = InputTable(
    tr_later("sheet|Rejects"),
    tr_later("Pairs that were injected and thrown away. They are not on Produced."),
    "Rejected Pairs, Pares Rejeitados, Rejeitados",
    PRODUCED.columns,
    PAIRS,
    tr_later("The pairs thrown away in this size."),
    (WHY,),
    subject=None,
)
MADE = InputTable(  # only ever a file
    tr_later("sheet|Pairs Made"),
    "",
    "",
    (ORDER, REF),
    PAIRS,
    after=(
        InputColumn(
            tr_later("column|Rejected"),
            "",
            Content.NUMBER,
            Presence.OPTIONAL,
            "Rejects, Scrap, Rejeitados, Refugo",
            span=PAIRS,
            worded=header_words.REJECTED,
        ),
    ),
    may_be_long=True,
    quantity=replace(QUANTITY, also="Good Pairs, Good, Pares bons, Bons", worded=header_words.MADE),
)
FORECAST = InputTable(
    tr_later("sheet|Forecast"),
    tr_later("The most that may be made for stock. Fill puts these pairs on idle positions."),
    "Forecasts, Previsão, Previsões",
    (REF,),
    replace(PAIRS, high=limits.PAIRS_PICKED),
    tr_later("The most pairs of this size for stock."),
)
