"""Each input table, declared once. The reader, the templates and their help come from here."""

# ruff: noqa: F401
from amf_xl.sheets.inputs.tables.columns import COST, HELPER_LISTS, PAIRS, QUANTITY, SIZE
from amf_xl.sheets.inputs.tables.factory import ARTICLES, COLOURS, FITS, MOULDS, MOUNTED, SETTINGS
from amf_xl.sheets.inputs.tables.history import HISTORY
from amf_xl.sheets.inputs.tables.meanings import MEANINGS
from amf_xl.sheets.inputs.tables.orders import (
    EXPECTED,
    FORECAST,
    LOT_SIZING,
    MADE,
    PRODUCED,
    REJECTS,
    SCHEDULING,
)
from amf_xl.sheets.inputs.tables.times import CALENDAR, DOWNTIME, OVERTIME, SHIFTS
from amf_xl.sheets.inputs.tables.uppers import PURCHASES, UPPER_STOCK, UPPERS

TABLES = (
    *(LOT_SIZING, SCHEDULING, ARTICLES, MOULDS, FITS, COLOURS, MOUNTED),
    *(CALENDAR, SHIFTS, DOWNTIME, OVERTIME, UPPERS, UPPER_STOCK, PURCHASES),
    *(PRODUCED, REJECTS, HISTORY, FORECAST, SETTINGS, MEANINGS),
)
OF_THE_PAST = (PRODUCED, REJECTS, HISTORY)  # whose weeks are never next year's
# A planner may have had a sheet of such a name, for something else, before there was the table.
NEWCOMERS = (HISTORY, REJECTS, MEANINGS)
