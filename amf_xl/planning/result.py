"""What the planner is asked, and what it answers: a plan, its reasons and its cures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, StrEnum, auto

from amf_xl.domain.calendar import Period
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import OrderRow, PlannedLot, Purchase
from amf_xl.domain.sequence import Sequence
from amf_xl.evaluation.cost import Costs


class PlanMethod(StrEnum):
    SEARCH = "search"  # the model's plan, annealed
    MODEL = "model"  # the model and the sequencer's proofs alone


class Moves(Enum):
    """How much of the plan in the book may move."""

    NONE = auto()  # it was made from these very inputs
    FEW = auto()
    ANY = auto()  # its search was cut short, so it is only where the next one starts


@dataclass(frozen=True)
class RunningWeek:
    """What First week makes, and how: the planner leaves both as they are."""

    lots: tuple[PlannedLot, ...]
    sequence: Sequence


@dataclass(frozen=True)
class PlannedWeek:
    week: int
    hours: float  # of the sequence that proves the week
    reserve_hours: float  # of its hours available, those that the policy keeps free
    mould_changes: int
    colour_switches: int
    mould_hours: Mapping[Mould, float]  # how long each mould is at work, summed over its copies
    setup_hours: float = 0  # of `hours`: stops, mould changes and colour switches
    idle_hours: float = 0  # of `hours`: lost to empty positions and to waiting for slower refs


class Obstacle(Enum):
    """What keeps pairs out of some weeks. A workbook keeps their numbers, so add at the end."""

    PAST = auto()  # the week is before First week
    PINNED = auto()  # to that week
    UPPERS_LATE = auto()  # by Gas Week or Uppers: they come in that week, too late
    UPPERS_COME = auto()  # in that week, which is in time but leaves few weeks
    POOL_SHORT = auto()  # of uppers by that week, until purchases come or more are bought
    TOO_LARGE = auto()  # even with the machine to itself
    CLOSED = auto()
    MOULD_AWAY = auto()  # by Downtime
    POSITION_OUT = auto()  # by Downtime, and the others are full
    KEPT = auto()  # moulds hold positions by Keep, and have little to make
    DAY_FULL = auto()  # too few of that week's hours lie before the end of the due day
    MOULD_FULL = auto()
    MACHINE_FULL = auto()
    TOO_FEW_HOURS = auto()  # are left beside the other orders
    DEARER = auto()  # there is room, but the reserve or the stock costs more than the lateness
    LATE_ORDERS = auto()  # there is room for an enquiry, but they would end later for it
    ROOM_UNUSED = auto()  # there seems to be room, and the search did not use it
    KEPT_OUT = auto()  # moulds that it needs are kept on positions that are out of service


@dataclass(frozen=True)
class Cause:
    obstacle: Obstacle
    weeks: tuple[int, ...]
    orders: tuple[str, ...] = ()  # that are in the way, those that take most first
    moulds: tuple[Mould, ...] = ()  # any one of which would do; none: the whole machine
    hours_needed: float = 0
    hours_there: float = 0
    upper: str = ""  # of which the pool is short
    sizes: tuple[int, ...] = ()
    purchases: tuple[int, ...] = ()  # into Inputs.purchases: those waited for
    unbought: int = 0  # pairs waited for that are on no purchase


@dataclass(frozen=True)
class Cure:
    """Edits that together bring a late order in on time."""

    week: int  # in which it is then made
    unpin: bool = False
    uppers_by: int | None = None  # the week; one before First week means on hand now
    more_hours: float = 0  # in `week`
    overtime: tuple[Period, ...] = ()  # that gives those hours; none: they go on Calendar
    moulds_back: tuple[Mould, ...] = ()  # from Downtime, by the start of `week`
    purchases: tuple[int, ...] = ()  # into Inputs.purchases: to arrive in the week before `week`
    more_uppers: tuple[Purchase, ...] = ()  # that are on no purchase yet
    orders: tuple[str, ...] = field(default=(), compare=False)  # all that it brings in on time
    tried: bool = True  # by planning again; else it is only what the order lacks in this plan
    unkeep: tuple[int, ...] = ()  # the positions whose Keep is to be cleared


@dataclass(frozen=True)
class Chase:
    """A purchase that makes orders late."""

    purchase: int  # into Inputs.purchases
    needed_in: int  # the week of arrival
    rows: tuple[int, ...]  # the late order rows that would then end earlier
    tried: bool = field(default=False, compare=False)  # else they are those that wait for it last


@dataclass(frozen=True)
class WhyLate:
    causes: tuple[Cause, ...]
    finish_week: int
    cure: Cure | None = None


@dataclass(frozen=True)
class Plan:
    lots: tuple[PlannedLot, ...]
    weeks: tuple[PlannedWeek, ...]  # First week to the last one used, empty ones too
    costs: Costs
    bound: float  # no plan that keeps the same pins costs less
    cut_short: bool  # by the time limit
    why_late: Mapping[int, WhyLate]  # by row
    broken_pins: Mapping[int, Cause]  # by row: why its Plan Week cannot hold
    finishes: Mapping[int, datetime] = field(default_factory=dict)  # by row: its last pair
    least_late: int = 0  # no plan that keeps the same pins has fewer firm orders late
    fewest_hours: float = 0  # of the machine, that any plan of the book takes
    to_chase: tuple[Chase, ...] = ()  # the most harmful first


@dataclass(frozen=True)
class Refusal:
    """Weeks of `usual_hours` are too short: for one pair of `row`, or else for the whole book."""

    usual_hours: float
    row: OrderRow | None = None
    years: int = 20  # that the whole book would exceed
    by_model_alone: bool = False  # instead: the search may still find a plan


class CannotPlan(Exception):
    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal)
        self.refusal = refusal
