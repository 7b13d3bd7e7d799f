"""The numbers on the Settings sheet."""

from dataclasses import dataclass
from datetime import date, datetime, time
from enum import StrEnum

from amf_xl.language import tr_later


class Policy(StrEnum):
    FILL_EARLY = tr_later("Fill early")
    JUST_IN_TIME = tr_later("Just in time")


class Method(StrEnum):
    SEARCH = tr_later("Search")
    LPT = tr_later("LPT")


@dataclass(frozen=True)
class Settings:
    positions: int = 12
    laps_per_cart: int = 10
    stop_minutes: float = 2
    mould_change_minutes: float = 8
    colour_switch_minutes: float = 60
    midsole_in_machine: str | None = None
    purge_weight: float = 3  # seconds
    hours_per_day: float = 14
    days_per_week: int = 7
    day_starts: time = time(6)
    method: Method = Method.SEARCH
    seed: int = 1
    time_limit: float = 60  # seconds
    policy: Policy = Policy.FILL_EARLY
    first_week: int = 1
    first_week_starts: date | None = None  # None: the coming Monday
    firm_weeks: int = 2
    reserve: float = 0.2
    reserve_cost: float = 500
    week_cost: float = 100
    backlog_cost: float = 2
    holding_cost: float | None = None  # None: 1 just in time or before an Earliest Week, else 0
    late_order_cost: float = 1000
    split_cost: float = 50
    mould_price: float | None = None
    hour_worth: float | None = None
    now: datetime | None = None  # None: the first week's beginning
    upper_lead_weeks: int = 13
    efficiency: float | None = None  # None: learned from History
    reject_rate: float | None = None  # likewise
    service_level: float = 0.9
    town: str | None = None  # whose holiday Add Holidays lists
    language: str = "en"  # the code of a catalogue

    def __post_init__(self) -> None:
        if self.positions < 1 or self.laps_per_cart < 1:
            raise ValueError("A machine has at least one position, and a cart at least one lap.")
        if not (0 < self.hours_per_day <= 24 and 1 <= self.days_per_week <= 7):
            raise ValueError("A day has up to 24 hours, and a week 1 to 7 days.")
        if not 0 <= self.reserve < 1:
            raise ValueError("The reserve is a share of the week, below 100 %.")
        if self.efficiency is not None and self.efficiency <= 0:
            raise ValueError("The efficiency is a share of the rated pace, above 0.")
        if not (0 <= (self.reject_rate or 0) < 1 and 0 < self.service_level < 1):
            raise ValueError("The reject rate and the service level are shares, below 100 %.")
