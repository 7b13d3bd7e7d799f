"""Each setting, declared once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache

from amf_xl.domain.settings import Method, Policy
from amf_xl.language import tr_later
from amf_xl.sheets.grid import Cell
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.cells import Span
from amf_xl.sheets.inputs.forms.names import fold, listed, spellings, words
from amf_xl.sheets.inputs.reading.headers import folded_forms
from amf_xl.sheets.inputs.tables import ARTICLES, COST
from amf_xl.sheets.inputs.tables.declare import Named


class Form(Enum):
    SHARE = auto()
    TIME = auto()
    DAY = auto()
    MOMENT = auto()
    WEEK = auto()
    COLOUR = auto()
    CHOICE = auto()
    LANGUAGE = auto()


@dataclass(frozen=True, eq=False)
class Option(Named):
    takes: Span | Form
    also: str  # other names, with commas between
    choices: Mapping[str, str] = field(default_factory=dict)  # each with its other names
    shares: tuple[float, float, float] | None = None  # the least, a usual one and the most

    @property
    def field(self) -> str:
        """Its name in `Settings`."""
        return self.name.lower().replace(" ", "_")


_MINUTES = Span(0, 1440, unit="minutes")
# The towns whose holiday the `holidays` package knows.
_TOWNS = listed(
    "Aveiro, Beja, Braga, Bragança, Castelo Branco, Coimbra, Évora, Faro, Guarda, Guimarães, "
    "Leiria, Lisboa, Portalegre, Porto, Santarém, Setúbal, Viana do Castelo, Vila Real, Viseu"
)

FIRST_WEEK = Option(
    tr_later("setting|First week"),
    tr_later(
        "The number of the next week to be made: 1, or its calendar week. Close Week moves it on."
    ),
    Form.WEEK,
    "Primeira semana, 1ª semana, Semana inicial",
)
FIRST_WEEK_STARTS = Option(
    tr_later("setting|First week starts"),
    tr_later(
        "The day on which that week begins. Blank: the coming Monday. Needed for any other date."
    ),
    Form.DAY,
    "First week start, Start date, Início da primeira semana, Primeira semana começa, "
    "Data de início",
)
MIDSOLE_IN_MACHINE = Option(
    tr_later("setting|Midsole in machine"),
    tr_later("The colour that is loaded now. Blank: any. Close Week keeps it up to date."),
    Form.COLOUR,
    "Colour in machine, Entressola na máquina, Cor na máquina",
)
NOW = Option(
    tr_later("setting|Now"),
    tr_later("The moment from which the first week is planned. Blank: its beginning."),
    Form.MOMENT,
    "Agora",
)
LANGUAGE = Option(
    tr_later("setting|Language"),
    tr_later("The language of all that amf-xl writes. Your sheets are read in either."),
    Form.LANGUAGE,
    "Idioma, Língua, Linguagem",
)
FORMAT_VERSION = Option(
    tr_later("setting|Format version"),
    tr_later("The layout of this workbook. Leave it as it is."),
    Span(1, 10_000, whole=True),
    "Versão do formato",
)

OPTIONS = (
    FIRST_WEEK,
    FIRST_WEEK_STARTS,
    NOW,
    LANGUAGE,
    Option(
        tr_later("setting|Hours per day"),
        tr_later("The machine's hours on a working day, unless Shifts has rows."),
        Span(0.1, 24, unit="hours"),
        "Horas por dia, Horas diárias",
    ),
    Option(
        tr_later("setting|Days per week"),
        tr_later("The working days of a usual week, unless Shifts has rows."),
        Span(1, 7, whole=True, unit="days"),
        "Dias por semana, Dias úteis por semana",
    ),
    Option(
        tr_later("setting|Day starts"),
        tr_later("The time at which the machine starts, unless Shifts has rows."),
        Form.TIME,
        "Day start, Início do dia, Hora de início, Dia começa, O dia começa, Dia começa às",
    ),
    Option(
        tr_later("setting|Town"),
        tr_later("Add Holidays lists its holiday too. For another town, type the day on Downtime."),
        Form.CHOICE,
        "Municipality, Concelho, Município, Cidade",
        dict.fromkeys(_TOWNS, ""),
    ),
    Option(
        tr_later("setting|Efficiency"),
        tr_later("The share of its rated pace that the machine keeps. Blank: from History."),
        Form.SHARE,
        "Eficiência, Rendimento",
        shares=(0.1, 0.85, 1.3),
    ),
    Option(
        tr_later("setting|Reject rate"),
        tr_later("The share of the pairs injected that are thrown away. Blank: from History."),
        Form.SHARE,
        "Scrap rate, Taxa de rejeição, Taxa de refugo",
        shares=(0, 0.02, 0.3),
    ),
    Option(
        tr_later("setting|Service level"),
        tr_later("How sure a safe date is."),
        Form.SHARE,
        "Nível de serviço",
        shares=(0.5, 0.9, 0.99),
    ),
    Option(
        tr_later("setting|Positions"),
        tr_later("The moulds that the machine holds at once."),
        Span(1, limits.POSITIONS, whole=True),
        "Stations, Posições, Nº de posições, Número de posições, Postos, Estações",
    ),
    Option(
        tr_later("setting|Laps per cart"),
        tr_later("The laps that a cart of uppers lasts. Moulds are changed only between carts."),
        Span(1, 1000, whole=True),
        "Voltas por carro, Voltas por carrinho",
    ),
    Option(
        tr_later("setting|Stop minutes"),
        tr_later("Lost each time the machine stops, whatever is changed."),
        _MINUTES,
        "Minutos de paragem, Minutos por paragem, Tempo de paragem, Paragem",
    ),
    Option(
        tr_later("setting|Mould change minutes"),
        tr_later("Added to a stop for each mould that is changed."),
        _MINUTES,
        "Minutos de troca de molde, Minutos de mudança de molde, Minutos por troca de molde, "
        "Troca de molde, Mudança de molde",
    ),
    Option(
        tr_later("setting|Colour switch minutes"),
        tr_later("Added to a stop when the campaign changes, as from dark to white."),
        _MINUTES,
        "Minutos de troca de cor, Minutos de mudança de cor, Minutos por troca de cor, "
        "Troca de cor, Mudança de cor",
    ),
    MIDSOLE_IN_MACHINE,
    Option(
        tr_later("setting|Purge weight"),
        tr_later("The seconds of machine time that one purge less is worth."),
        Span(0, 3600, unit="seconds"),
        "Peso da purga, Peso das purgas",
    ),
    Option(
        tr_later("setting|Upper lead weeks"),
        tr_later("The weeks that uppers bought now take to arrive."),
        Span(0, limits.WEEKS_AHEAD, whole=True, unit="weeks"),
        "Upper lead time, Prazo das gáspeas, Prazo de entrega das gáspeas",
    ),
    Option(
        tr_later("setting|Policy"),
        tr_later(
            "Fill early keeps the machine busy now. Just in time makes pairs near their due week."
        ),
        Form.CHOICE,
        "Política",
        {
            Policy.FILL_EARLY: "Early, Encher cedo, Preencher cedo, Produzir cedo, Antecipar",
            Policy.JUST_IN_TIME: "JIT, Mesmo a tempo, Justo a tempo, Na hora certa",
        },
    ),
    Option(
        tr_later("setting|Firm weeks"),
        tr_later("The first weeks, which are planned full, with no reserve."),
        Span(0, limits.WEEKS_AHEAD, whole=True, unit="weeks"),
        "Semanas firmes, Semanas fixas",
    ),
    Option(
        tr_later("setting|Reserve"),
        tr_later("The share of each later week that is kept for orders still to come."),
        Form.SHARE,
        "Reserva",
    ),
    Option(
        tr_later("setting|Reserve cost"),
        tr_later("For each week that uses its reserve."),
        COST,
        "Custo da reserva",
    ),
    Option(
        tr_later("setting|Week cost"),
        tr_later("Above 0, work is pulled into the earliest weeks; 0 turns that off. Not a price."),
        COST,
        "Custo da semana, Custo por semana, Custo semanal",
    ),
    Option(
        tr_later("setting|Backlog cost"),
        tr_later("For a pair made a week late, times its order's Priority."),
        COST,
        ARTICLES.column("Backlog Cost").also,
    ),
    Option(
        tr_later("setting|Holding cost"),
        tr_later(
            "For a pair made a week early. Blank: 1 just in time or before Earliest Week, else 0."
        ),
        COST,
        ARTICLES.column("Holding Cost").also,
    ),
    Option(
        tr_later("setting|Late order cost"),
        tr_later("For each order that finishes late."),
        COST,
        "Custo de encomenda atrasada, Custo por encomenda atrasada, Custo de encomenda em atraso",
    ),
    Option(
        tr_later("setting|Split cost"),
        tr_later("For each further week that an order is spread over."),
        COST,
        "Custo de divisão, Custo de fracionamento, Custo de fraccionamento",
    ),
    Option(
        tr_later("setting|Mould price"),
        tr_later("What one mould costs. With Hour worth, Mould Advice shows the payback."),
        COST,
        "Preço do molde, Preço por molde",
    ),
    Option(
        tr_later("setting|Hour worth"),
        tr_later("What an hour of the machine is worth."),
        COST,
        "Valor da hora",
    ),
    Option(
        tr_later("setting|Method"),
        tr_later(
            "Search finds the best sequence that it can. LPT is the thesis's longest-first rule."
        ),
        Form.CHOICE,
        "Método",
        {Method.SEARCH: "Pesquisa, Procura, Busca", Method.LPT: "Longest first"},
    ),
    Option(
        tr_later("setting|Seed"),
        tr_later("The same seed gives the same result. Another may give another."),
        Span(0, 2**31 - 1, whole=True),
        "Semente",
    ),
    Option(
        tr_later("setting|Time limit"),
        tr_later("The seconds that one click may search for."),
        Span(0.001, 86_400, unit="seconds"),
        "Time limit seconds, Limite de tempo em segundos, Limite de tempo, Tempo limite, "
        "Tempo máximo",
    ),
    FORMAT_VERSION,
)

CHOICE_LABELS: Mapping[str, str] = {
    Policy.FILL_EARLY: tr_later("choice|Fill early"),
    Policy.JUST_IN_TIME: tr_later("choice|Just in time"),
    Method.SEARCH: tr_later("choice|Search"),
    Method.LPT: tr_later("choice|LPT"),
    **{town: town for town in _TOWNS},
}
NAMES = spellings({option.name: option.also for option in OPTIONS})
_GLOSSARY = spellings(
    {
        "change": "switch, changeover, troca, trocas, mudança, mudanças",
        "minutes": "min, minute, minutos",
        "mould": "moulds, molde, moldes",
        "starts": "start, begins, date, início, inicia, começa, começo, data",
        "first": "1st, 1ª, primeira, inicial",
        "week": "semana",
        "stop": "stops, paragem, paragens, parada",
        "cart": "trolley, carro, carrinho",
        "cost": "costs, custo, custos",
        "order": "orders, encomenda, encomendas",
        "late": "atrasada, atrasadas",
        "midsole": "entressola, entresola, intersola",
        "": "a, o, as, em, na, no, in, on, por, per, time, tempo, working, trabalho",
    }
)


def _gist(name: str) -> frozenset[str]:
    """The same for the same words in another order, or with a synonym."""
    return frozenset(_GLOSSARY.get(word, word) for word in words(name)) - {""}


_BY_GIST = {
    _gist(name): option for option in OPTIONS for name in (option.name, *listed(option.also))
}
_BY_NAME = {option.name: option for option in OPTIONS}


def option_named(cell: Cell) -> Option | None:
    for key in folded_forms(cell, ""):
        if option := _BY_NAME.get(NAMES.get(key, "")):
            unit = option.takes.unit if isinstance(option.takes, Span) else ""
            return option if key in folded_forms(cell, unit) else None
    if not isinstance(cell, str) or len(cell) > 80:
        return None
    return _BY_GIST.get(_gist(cell)) or _by_title().get(fold(cell))


@cache
def _by_title() -> dict[str, Option]:
    return {fold(title): option for option in OPTIONS for title in option.titles}
