"""What Close Week and Update Progress change in the planner's inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from amf_xl.domain.history import Worked
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Batch, BySize, OrderRow


@dataclass(frozen=True)
class Closing:
    produced: tuple[Batch, ...]  # new rows for Produced; those of STOCK also come off Forecast
    mounted: Mapping[int, Mould]
    midsole: str | None
    first_week: int  # the new one; Update Progress keeps it
    first_week_starts: date
    now: datetime | None = None  # None clears it
    hours_left: float | None = None  # for First week's row on Calendar, where it has one
    upper_stock: Mapping[str, BySize] = field(default_factory=dict)  # each changed upper, whole
    arrived: tuple[int, ...] = ()  # into Inputs.purchases: they leave Purchases for the stock
    worked: Worked | None = None  # a new row for History
    rejects: tuple[Batch, ...] = ()  # new rows for Rejects
    counted: datetime | None = None  # when `upper_stock` is true
    no_longer_first: tuple[OrderRow, ...] = ()  # done, so their Run First is cleared
