"""The answers to an enquiry: its earliest date, and what sales can safely be told."""

from dataclasses import dataclass
from datetime import date

from amf_xl.domain.orders import BySize, LeftOut
from amf_xl.evaluation.chances import Delivery
from amf_xl.evaluation.purchasing import Buy
from amf_xl.planning.result import Cause, Refusal


@dataclass(frozen=True)
class Promise:
    row: int
    week: int | None  # None: it cannot be completed in any week
    causes: tuple[Cause, ...] = ()  # what stands in the way of an earlier week
    day: date | None = None  # the earliest found that holds when typed in as a date
    left_out: tuple[LeftOut, ...] = ()
    refusal: Refusal | None = None
    without_latest: int | None = None  # the earlier week that holds once Latest Week is cleared
    to_buy: tuple[Buy, ...] = ()  # the uppers that it counts on, and that are on no purchase
    cut_short: bool = False
    makes_late: tuple[str, ...] = ()  # the orders that are late, or later, for its Run First


@dataclass(frozen=True)
class Quote:
    """All of it holds at the Service level."""

    row: int
    week: int
    day: date  # in that week
    earliest_chance: float  # of being on time, if it is promised for its earliest week
    deliveries: tuple[Delivery, ...] = ()  # in which it can be had; none: in one go
    wanted_pairs: BySize | None = None  # that can be had by its Wanted By; None: not asked
    lacks_spares: bool = False  # rejects may use up its uppers, so it waits for more
    is_plannable: bool = True  # False: it holds only if it is planned for its earliest week
