"""What a workbook remembers besides its sheets: decisions, and facts with their moments.

These names are the workbook's format, and every value is written. They hold no class of the rest
of the package, so nothing else that is renamed can lose a book its record.
"""

from datetime import date, datetime
from typing import Literal

from msgspec import Struct


class PairsOf(Struct, frozen=True, array_like=True):
    order: str
    ref: str
    size: int
    pairs: int


class PlanLot(Struct, frozen=True, array_like=True):
    week: int
    order: str
    ref: str
    pairs: dict[int, int]  # by size


class PlanRow(Struct, frozen=True, array_like=True):
    """An order row as it was planned, and where it was to end."""

    order: str
    ref: str
    customer: str
    pairs: dict[int, int]
    due: int | None
    week: int | None
    day: date | None
    late: bool
    done: bool


class PlanRecord(Struct, frozen=True):
    fingerprint: str
    lots: tuple[PlanLot, ...]
    rows: tuple[PlanRow, ...]
    produced: tuple[PairsOf, ...]
    hours: dict[int, float]  # by week
    cost: float | None
    efficiency: float
    time_limit: float
    hour_worth: float | None
    cut_short: bool


class FloorRun(Struct, frozen=True, array_like=True):
    position: int
    first_lap: int
    last_lap: int
    order: str
    ref: str
    size: int
    mould: tuple[str, int]

    @property
    def laps(self) -> range:
        return range(self.first_lap, self.last_lap + 1)

    @property
    def pairs(self) -> int:
        return self.last_lap - self.first_lap + 1


class FloorChange(Struct, frozen=True, array_like=True):
    after_lap: int
    position: int
    mould: tuple[str, int] | None


class Floor(Struct, frozen=True):
    """The sequence that was handed to the floor. It can be booked whatever is edited since."""

    fingerprint: str
    week: int
    first_day: date
    starts: datetime | None  # None: with its week
    revision: int
    from_plan: bool  # else from Scheduling
    efficiency: float
    laps_per_cart: int
    runs: tuple[FloorRun, ...]
    changes: tuple[FloorChange, ...]
    rated: tuple[float, ...]  # the seconds at the rated pace after which each lap ends
    produced: tuple[PairsOf, ...]  # on Produced for its week, when it was made
    marked: tuple[PairsOf, ...]  # delivered by Lot-Sizing and not on Produced, likewise
    delivered: tuple[PairsOf, ...] = ()  # of its pairs, put on Produced by imports since
    ran_to: datetime | None = None  # the latest count or import since
    follows: tuple[int, datetime | None] | None = None  # the booking's cart and time, as given
    is_replayed: bool = False  # it was made when its week was over


class UpperMove(Struct, frozen=True, array_like=True):
    """Uppers that were used or came, between two of their entry's moments."""

    name: str  # the order or the purchase
    ref: str
    upper: str  # blank: not from the pool
    size: int
    pairs: int
    first: int
    last: int


class LedgerEntry(Struct, frozen=True):
    """Booked pairs are spread over their laps. The others happened at some time in their span."""

    kind: Literal["booked", "typed", "came"]
    week: int
    moments: tuple[datetime, ...]
    moves: tuple[UpperMove, ...]


class StockCount(Struct, frozen=True, array_like=True):
    """A figure of Upper Stock. Size 0 stands for the other sizes, and a blank upper for all."""

    upper: str
    size: int
    shown: int  # on the sheet
    cell: datetime | None  # under Counted
    pairs: int  # on hand after all that the ledger holds
    made_by: datetime  # the pairs made until then were in the figure when it was counted
    come_by: datetime  # and so were the purchases come


class Sighting(Struct, frozen=True, array_like=True):
    """At this moment a purchase had come, or was still open."""

    purchase: str
    week: int  # in which it is due
    at: datetime
    has_come: bool


class KeyedRow(Struct, frozen=True, array_like=True):
    """An order row since it was first planned, through edits, sorting and deletion."""

    key: int
    order: str
    ref: str
    customer: str
    firm: bool
    pairs: int
    first_due: date
    due: date
    last_made: date | None
    done: bool
    listed: bool  # on Lot-Sizing


class Record(Struct, frozen=True):
    origin: date | None = None  # the first day of week 1, by which weeks and moments agree
    plan: PlanRecord | None = None
    floor: Floor | None = None
    lines: tuple[KeyedRow, ...] = ()
    counts: tuple[StockCount, ...] = ()
    ledger: tuple[LedgerEntry, ...] = ()
    sightings: tuple[Sighting, ...] = ()
