"""The tables that say when the machine works."""

from dataclasses import replace

from amf_xl.language import tr_later
from amf_xl.sheets.inputs.forms import limits
from amf_xl.sheets.inputs.forms.cells import Span
from amf_xl.sheets.inputs.tables.columns import (
    FAMILY,
    POSITION,
    SIZE,
    WHY,
    number_column,
    week_column,
)
from amf_xl.sheets.inputs.tables.declare import Content, InputColumn, InputTable, Presence

_FROM = InputColumn(
    tr_later("column|From"),
    tr_later("A date and time, such as 2027-01-09 06:00. A date alone is its whole day."),
    Content.MOMENT,
    also="Start, Starts, Begins, De, Das, Desde, Início, Hora de início, Data de início, Entrada",
    or_else="Date, Data",
    width=18,
)
_TO = InputColumn(
    tr_later("column|To"),
    tr_later("A date and time, or a time alone. A date alone is its whole day. Blank: midnight."),
    Content.MOMENT,
    Presence.USUAL,
    "End, Ends, Until, Até, Às, Fim, Hora de fim, Data de fim, Saída",
    width=18,
)

SHIFTS = InputTable(
    tr_later("sheet|Shifts"),
    tr_later("The usual week. Any row replaces Hours per day, Days per week and Day starts."),
    "Shift, Working Hours, Turnos, Turno, Horário, Horários",
    (
        InputColumn(
            tr_later("column|Day"),
            tr_later("The day on which the shift begins: Monday, or several, such as Mon-Fri."),
            also="Days, Weekday, Day of Week, Dia, Dias, Dia da semana, Dias da semana",
            width=18,
        ),
        replace(
            _FROM,
            help=tr_later("The time at which it begins, such as 06:00."),
            content=Content.TIME,
            presence=Presence.HEADED,
            or_else="",
            width=11,
        ),
        replace(
            _TO,
            help=tr_later("The time at which it ends. At or before From, that is on the next day."),
            content=Content.TIME,
            presence=Presence.HEADED,
            width=11,
        ),
    ),
)
DOWNTIME = InputTable(
    tr_later("sheet|Downtime"),
    tr_later("When the machine stands, a mould is away, or a position is out of service."),
    "Holidays, Public Holidays, Stoppages, Paragens, Feriados",
    (
        _FROM,
        replace(
            _TO,
            help=tr_later(
                "A date and time, or a time alone. A date alone is its whole day. Blank: midnight "
                "or, for a mould or a position, until further notice."
            ),
        ),
        replace(
            FAMILY,
            help=tr_later("The family of the mould that is away. Blank: the machine stands."),
            presence=Presence.OPTIONAL,
        ),
        replace(SIZE, presence=Presence.OPTIONAL),
        number_column(
            tr_later("column|Copies"),
            tr_later("The copies that are away. Blank is 1."),
            Span(1, limits.COPIES, whole=True),
            "Cópias, Exemplares, Quantity, Quantidade, Qtd",
            Presence.OPTIONAL,
        ),
        replace(
            POSITION,
            help=tr_later("The position that makes nothing, while the machine turns on."),
            presence=Presence.OPTIONAL,
        ),
        replace(
            WHY,
            help=tr_later("Any text, such as Maintenance."),
            or_else="Holiday, Feriado, Name, Nome, Description, Descrição",
        ),
    ),
)
OVERTIME = InputTable(
    tr_later("sheet|Overtime"),
    tr_later("Working time beyond the shifts. Downtime wins over it."),
    "Extra Hours, Horas Extra, Horas Extras, Horas extraordinárias, Trabalho suplementar",
    (_FROM, _TO),
)
CALENDAR = InputTable(
    tr_later("sheet|Calendar"),
    tr_later("Whole weeks with other hours than usual. Single days go on Downtime or Overtime."),
    "Calendário",
    (
        week_column(
            tr_later("column|Week"),
            tr_later("A number, a date or 2027-W03."),
            "Weeks, Semana, Semanas, Sem",
            Presence.FILLED,
        ),
        number_column(
            tr_later("column|Hours"),
            tr_later("All the machine's hours in that week. 0 is closed."),
            Span(0, 168, unit="hours"),
            "Hours Available, Horas, Horas disponíveis",
        ),
    ),
)
