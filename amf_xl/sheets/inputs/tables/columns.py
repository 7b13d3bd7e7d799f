"""The columns that several tables share."""

from dataclasses import replace

from amf_xl.language import tr_later
from amf_xl.sheets.inputs.forms import header_words, limits
from amf_xl.sheets.inputs.forms.cells import Span
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, Presence

PAIRS = Span(0, limits.PAIRS_IN_A_CELL, whole=True, unit="pairs")
SIZES = Span(1, limits.SIZE, whole=True)
COST = Span(0, limits.COST, unit="euros")


def number_column(
    label: str, help: str, span: Span, also: str, presence: Presence = Presence.FILLED
) -> InputColumn:
    return InputColumn(label, help, Content.NUMBER, presence, also, span=span, width=12)


def week_column(
    label: str,
    help: str,
    also: str,
    presence: Presence = Presence.OPTIONAL,
    or_else: str = "",
    firmer: str = "",
) -> InputColumn:
    return InputColumn(label, help, Content.WEEK, presence, also, or_else, firmer, width=11.5)


ORDER = InputColumn(
    tr_later("column|Order"),
    tr_later("The order's number or name."),
    also="Order, Orders, Order No, Order Number, Order ID, Encomenda, Encomendas, Nº Encomenda, "
    "N Encomenda, Nr Encomenda, Num Encomenda, Número Encomenda, Encomenda Nº, Enc, Nº Enc",
    or_else="numero, order_nr, Pedido, Pedidos, Nº Pedido, Ordem, Ordens, Ordem de fabrico, "
    "Sales Order, PO, Documento",
    width=13,
    worded=header_words.ORDER,
)
REF = InputColumn(
    tr_later("column|Ref"),
    tr_later("The article, as it is listed on Articles."),
    also="Ref, Refs, Items, Reference, References, Referência, Referências, Ref Artigo",
    or_else="Article, Articles, Artigo, Artigos, Cód Artigo, Código Artigo, Item Code, SKU, "
    "Item, Itens, Product, Produto",
    choose_from=("Articles", "Ref"),
    width=16,
    worded=header_words.ARTICLE,
)
FAMILY = InputColumn(
    tr_later("column|Family"),
    tr_later("The moulds' family, as it is listed on Moulds."),
    also="Families, Mould Family, Família, Famílias, Família de moldes, Família do molde",
    or_else="Mould, Moulds, Molde, Moldes",
    choose_from=("Moulds", "Family"),
    width=14,
)
MODEL = InputColumn(
    tr_later("column|Model"),
    tr_later("The sole's model."),
    also="Models, Modelo, Modelos",
    width=14,
)
MIDSOLE = InputColumn(
    tr_later("column|Midsole"),
    tr_later("The midsole's colour."),
    also="Midsole Colour, Entressola, Entresola, Intersola, Sola intermédia, Cor da entressola",
    or_else="Colour, Cor",
    width=17,
)
PRIORITY = number_column(
    tr_later("column|Priority"),
    tr_later("A weight, 1 if blank. Higher is more urgent."),
    Span(0.001, 10_000),
    "Prioridade, Prio, Urgency, Urgência",
    Presence.OPTIONAL,
)
SIZE = replace(
    number_column(
        tr_later("column|Size"),
        tr_later("The mould's size."),
        SIZES,
        "Mould Size, Tamanho, Tam, Tamanho do molde",
    ),
    worded=header_words.SIZE,
)
# Beside size columns it is a total to check them by; beside Size it is the quantity itself.
QUANTITY = InputColumn(
    tr_later("column|Pairs"),
    "",
    Content.NUMBER,
    Presence.OPTIONAL,
    or_else="Pares, Quantity, Qty, Quantidade, Qtd, Qtde, Quant, qtd_encomendada, Quantidade "
    "encomendada, Ordered, Copies, Cópias, Total, Total Pairs, Total de pares",
    span=PAIRS,
    worded=header_words.PAIRS,
)
YES_OR_NO = (tr_later("choice|yes"), tr_later("choice|no"))
HELPER_LISTS = "Items Unidos, Items Únicos, Itens Únicos, Unique Items, What it means, Significado"

UPPER = InputColumn(
    tr_later("column|Upper"),
    tr_later("The upper's code, as it is given on Articles."),
    also="Uppers, Upper Code, Upper Ref, Gáspea, Gáspeas, Código da gáspea, Cód Gáspea, "
    "Ref Gáspea, Referência da gáspea",
    or_else="Ref, Reference, Referência, Artigo, Cód Artigo, Código, Code, Item, Article",
    width=18,
    worded=header_words.UPPER,
)
POSITION = number_column(
    tr_later("column|Position"),
    tr_later("The position on the machine, from 1."),
    Span(1, limits.POSITIONS, whole=True),
    "Pos, Station, Posição, Posto, Estação",
)
RUN_FIRST = number_column(
    tr_later("column|Run First"),
    tr_later("1, 2, 3: these rows end as soon as they can, in that order, whatever it costs."),
    Span(1, 999, whole=True),
    "Fazer primeiro, Produzir primeiro",
    Presence.OPTIONAL,
)
WHY = InputColumn(
    tr_later("column|Why"),
    tr_later("Any text."),
    presence=Presence.OPTIONAL,
    also="Reason, Motivo, Porquê, Razão",
    width=48,
)
