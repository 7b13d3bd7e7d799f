"""The table that says how the machine has really run."""

from amf_xl.language import tr_later
from amf_xl.sheets.inputs.forms.cells import Span
from amf_xl.sheets.inputs.tables.columns import PAIRS, number_column, week_column
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence

_HOURS = Span(0, 1000, unit="hours")

HISTORY = InputTable(
    tr_later("sheet|History"),
    tr_later("A row for each booking, to learn the real pace from. Earlier weeks may be typed."),
    # Excel lets nobody give a tab the name History, in its own language.
    "Machine History, Histórico, Histórico da máquina",
    (
        week_column(
            tr_later("column|Week"),
            tr_later("The week in which they were made."),
            "Weeks, Semana, Semanas, Sem",
            Presence.FILLED,
        ),
        number_column(
            tr_later("column|Hours"),
            tr_later("The working hours that passed, without planned downtime."),
            _HOURS,
            "Hours Worked, Horas, Horas trabalhadas",
        ),
        number_column(
            tr_later("column|Rated Hours"),
            tr_later("What the good pairs and their stops take at the rated pace."),
            _HOURS,
            "Standard Hours, Horas nominais, Horas padrão",
        ),
        InputColumn(
            tr_later("column|From"),
            tr_later("When those hours began."),
            Content.MOMENT,
            Presence.OPTIONAL,
            "De, Desde, Início",
            width=18,
        ),
        InputColumn(
            tr_later("column|To"),
            tr_later("When they ended."),
            Content.MOMENT,
            Presence.OPTIONAL,
            "Até, Fim",
            width=18,
        ),
        number_column(
            tr_later("column|Pairs"),
            tr_later("The good pairs."),
            PAIRS,
            "Good Pairs, Pares, Pares bons",
            Presence.OPTIONAL,
        ),
        number_column(
            tr_later("column|Rejected"),
            tr_later("The pairs that were injected and thrown away."),
            PAIRS,
            "Rejects, Scrap, Rejeitados, Refugo",
            Presence.OPTIONAL,
        ),
        number_column(
            tr_later("column|Planned Pairs"),
            tr_later("The pairs that the sequence had for those hours."),
            PAIRS,
            "Pares planeados, Pares previstos",
            Presence.OPTIONAL,
        ),
        InputColumn(
            tr_later("column|Measured"),
            tr_later("no: nobody said when the work ended, so it took at most these hours."),
            Content.ANY,
            Presence.OPTIONAL,
            "Medido, Medida",
        ),
    ),
)
