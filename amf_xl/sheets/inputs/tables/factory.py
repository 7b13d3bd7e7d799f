"""The tables of articles, moulds and settings."""

from dataclasses import replace

from amf_xl.language import tr_later
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.cells import Span
from amf_xl.sheets.inputs.forms.state_words import Subject
from amf_xl.sheets.inputs.tables.columns import (
    COST,
    FAMILY,
    MIDSOLE,
    MODEL,
    POSITION,
    REF,
    SIZE,
    SIZES,
    UPPER,
    YES_OR_NO,
    number_column,
)
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence

ARTICLES = InputTable(
    tr_later("sheet|Articles"),
    tr_later("Every ref that can be ordered, with its sole and its pace."),
    "Article, Items, Refs, Products, Artigos, Referências, Produtos",
    (
        replace(REF, help=tr_later("The article's reference."), choose_from=None),
        replace(
            MODEL, help=tr_later("It is made on the mould family of this name, or as Fits allows.")
        ),
        replace(MIDSOLE, choose_from=("Colours", "Midsole")),
        InputColumn(
            tr_later("column|Outsole"),
            tr_later("The outsole's colour. Blank if the outsole is placed, not injected."),
            presence=Presence.USUAL,
            also="Outsole Colour, Sola, Sola exterior, Cor da sola",
            or_else="Rasto, Piso",
            width=17,
        ),
        number_column(
            tr_later("column|Transition"),
            tr_later("The seconds from one position to the next."),
            Span(0.1, 600, unit="seconds"),
            "Transition Time, Transition Seconds, Transição, Tempo de transição",
        ),
        number_column(
            tr_later("column|Holding Cost"),
            tr_later("For a pair made a week early. Blank: as on Settings."),
            COST,
            "Custo de posse, Custo de stock, Custo de armazenagem, Custo de armazenamento",
            Presence.OPTIONAL,
        ),
        number_column(
            tr_later("column|Backlog Cost"),
            tr_later("For a pair made a week late. Blank: as on Settings."),
            COST,
            "Custo de atraso",
            Presence.OPTIONAL,
        ),
        replace(
            UPPER,
            help=tr_later(
                "The code of its upper on Upper Stock and Purchases; several that all serve, with "
                "; between. Blank: by Gas Week or Uppers."
            ),
            presence=Presence.OPTIONAL,
            or_else="",
            worded=None,
            choose_from=("Upper Stock", "Upper"),
            width=24,
        ),
    ),
)
MOULDS = InputTable(
    tr_later("sheet|Moulds"),
    tr_later("The copies that the factory owns of each mould."),
    "Mould, Moldes, Molde",
    (
        replace(
            FAMILY,
            help=tr_later("The family's name, usually that of a model."),
            or_else=f"Model, Modelo, {FAMILY.or_else}",
            choose_from=None,
        ),
    ),
    Span(0, limits.COPIES, whole=True),
    tr_later("The copies owned in this size."),
    may_be_long=True,
    subject=Subject.ON_HAND,
)
FITS = InputTable(
    tr_later("sheet|Fits"),
    tr_later("Moulds that a model may use beside those of its own family."),
    "Substitutes, Substitutos, Compatibilidades, Compatibilidade, Equivalências, "
    "Substituições, Encaixes",
    (
        replace(MODEL, choose_from=("Articles", "Model")),
        FAMILY,
        number_column(
            tr_later("column|Size Shift"),
            tr_later("The mould's size less the shoe's: -1 makes a 42 on a 41 mould. Blank is 0."),
            Span(-50, 50, whole=True),
            "Shift, Desvio, Desvio de tamanho, Diferença de tamanho, Ajuste de tamanho",
            Presence.USUAL,
        ),
        number_column(
            tr_later("column|Only Size"),
            tr_later("The one shoe size for which this holds. Blank: all sizes."),
            replace(SIZES, low=0),
            "Só tamanho, Só o tamanho, Apenas tamanho, Apenas o tamanho, Tamanho único",
            Presence.USUAL,
        ),
    ),
)
COLOURS = InputTable(
    tr_later("sheet|Colours"),
    tr_later(
        "Midsoles of one campaign run together. With no rows, White runs apart from the rest."
    ),
    "Campaigns, Cores, Campanhas",
    (
        MIDSOLE,
        InputColumn(
            tr_later("column|Campaign"),
            tr_later("Any name, such as Dark."),
            also="Campanha",
            width=14,
        ),
    ),
)
MOUNTED = InputTable(
    tr_later("sheet|Mounted"),
    tr_later("The moulds that are on the machine now. Close Week keeps this up to date."),
    "Mounted Moulds, Montados, Montado, Moldes montados, Montagem",
    (
        POSITION,
        replace(FAMILY, presence=Presence.HEADED),
        replace(SIZE, presence=Presence.HEADED),
        InputColumn(
            tr_later("column|Keep"),
            tr_later("yes: this mould stays on this position for the week."),
            Content.ANY,
            Presence.OPTIONAL,
            "Keep On, Manter, Manter montado",
            choices=YES_OR_NO,
        ),
    ),
)
SETTINGS = InputTable(
    tr_later("sheet|Settings"),
    tr_later("A blank value means the default."),
    "Parameters, Options, Definições, Configurações, Configuração, Parâmetros, Opções",
    (
        InputColumn(
            tr_later("column|Setting"),
            tr_later("The setting's name."),
            also="Settings, Parameter, Option, Definição, Definições, Configuração, Parâmetro, "
            "Parâmetros, Opção",
            or_else="Name, Nome",
        ),
        InputColumn(
            tr_later("column|Value"),
            tr_later("Blank: the default."),
            Content.ANY,
            Presence.HEADED,
            "Values, Valor, Valores",
        ),
    ),
)
