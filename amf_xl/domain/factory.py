"""The factory: its articles, its moulds, and the machine that they run on."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from amf_xl.domain.calendar import Calendar, Downtime, Period, Shift, seconds_within
from amf_xl.domain.history import Performance
from amf_xl.domain.machine import Machine, Mould
from amf_xl.domain.settings import Settings

_ANY_MONDAY = date(2024, 1, 1)  # for a factory that is asked only for hours; a click gives the day


@dataclass(frozen=True)
class Article:
    ref: str
    model: str
    midsole: str
    outsole: str | None  # None: placed, not injected
    transition: float  # seconds
    holding_cost: float | None = None
    backlog_cost: float | None = None
    uppers: tuple[str, ...] = ()  # codes that all serve; none: by Gas Week or Uppers

    def __post_init__(self) -> None:
        if self.transition <= 0:
            raise ValueError(f"{self.ref}: a transition takes more than 0 seconds.")


@dataclass(frozen=True)
class Fit:
    """A model may also use this family's mould of size + `size_shift`."""

    model: str
    family: str
    size_shift: int = 0
    only_size: int | None = None


@dataclass(frozen=True)
class Factory:
    articles: Mapping[str, Article]
    copies: Mapping[Mould, int]
    settings: Settings = field(default_factory=Settings)
    fits: tuple[Fit, ...] = ()
    campaigns: Mapping[str, str] = field(default_factory=dict)  # by midsole colour
    mounted: Mapping[int, Mould] = field(default_factory=dict)  # by position, from 1
    week_hours: Mapping[int, float] = field(default_factory=dict)  # the Calendar sheet
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    overtime: tuple[Period, ...] = ()
    assumed_start: date | None = None  # what a blank First week starts stood for
    kept: frozenset[int] = frozenset()  # the positions whose mould stays on in First week
    learned: Performance = Performance()  # noqa: RUF009 (frozen)

    def __post_init__(self) -> None:
        if any(not 1 <= position <= self.settings.positions for position in self.mounted):
            raise ValueError("A mould is mounted on a position that the machine does not have.")
        for mould, count in Counter(self.mounted.values()).items():
            if count > self.copies.get(mould, 0):
                raise ValueError(f"More copies of {mould} are mounted than the factory owns.")

    @cached_property
    def calendar(self) -> Calendar:
        settings = self.settings
        first_day = settings.first_week_starts or self.assumed_start or _ANY_MONDAY
        return Calendar(
            settings, first_day, self.shifts, self.downtime, self.overtime, self.week_hours
        )

    @property
    def efficiency(self) -> float:
        """The share of its rated pace that the machine keeps: as typed, or else as learned."""
        return self.settings.efficiency or self.learned.efficiency

    @property
    def reject_rate(self) -> float:
        """The share of the pairs injected that are thrown away: as typed, or else as learned."""
        typed = self.settings.reject_rate
        return self.learned.reject_rate if typed is None else typed

    @cached_property
    def machine(self) -> Machine:
        given, minute = self.settings, 60 / self.efficiency
        return Machine(
            given.positions,
            given.laps_per_cart,
            minute * given.stop_minutes,
            minute * given.mould_change_minutes,
            minute * given.colour_switch_minutes,
            self.mounted,
            given.midsole_in_machine,
        )

    def fitting(self, ref: str, size: int) -> tuple[Mould, ...]:
        """The moulds that would fit, owned or not; the model's own family first."""
        model = self.articles[ref].model
        others = (
            Mould(fit.family, size + fit.size_shift)
            for fit in self.fits
            if fit.model == model and fit.only_size in (None, size)
        )
        return tuple(dict.fromkeys([Mould(model, size), *others]))

    def moulds_for(self, ref: str, size: int) -> tuple[Mould, ...]:
        """The moulds that fit and can be counted on: owned, and not away until further notice."""
        if (usable := self._usable.get((ref, size))) is None:
            owned = (mould for mould in self.fitting(ref, size) if self.copies.get(mould))
            usable = self._usable[ref, size] = tuple(it for it in owned if it not in self.gone)
        return usable

    def gone_for(self, ref: str, size: int) -> tuple[Mould, ...]:
        """The moulds that would fit, were they not away until further notice."""
        return tuple(mould for mould in self.fitting(ref, size) if mould in self.gone)

    @cached_property
    def gone(self) -> frozenset[Mould]:
        """The moulds whose every copy is away until further notice, or is about to be."""
        away: Counter[Mould] = Counter()
        for row in self.downtime:
            if row.mould and row.is_open_ended:
                away[row.mould] += row.copies
        return frozenset(mould for mould in away if away[mould] >= self.copies.get(mould, 0))

    def usable_positions(self, week: int, seconds: float | None = None) -> float:
        """The positions in service, on average over the week or over its first working `seconds`.

        `machine.positions` is the length of a lap, whatever is out of service.
        """
        seconds = 3600 * self.hours(week) if seconds is None else seconds
        outages = self.calendar.outages(week)
        out = sum(seconds_within(it, seconds) for it in outages)
        return self.machine.positions - (out / seconds if out else 0)

    @cached_property
    def _usable(self) -> dict[tuple[str, int], tuple[Mould, ...]]:
        return {}

    def colour_campaign(self, midsole: str) -> str:
        if self.campaigns:
            return self.campaigns[midsole]
        return "White" if midsole == "White" else "Dark"

    def campaign(self, ref: str) -> str:
        return self.colour_campaign(self.articles[ref].midsole)

    def lap_seconds(self, ref: str) -> float:
        return 2 * self.machine.positions * self.articles[ref].transition / self.efficiency

    def hours(self, week: int) -> float:
        return self.calendar.hours(week)

    def with_settings(self, **changes: Any) -> "Factory":
        return replace(self, settings=replace(self.settings, **changes))

    def starting_from(self, mounted: Mapping[int, Mould], midsole: str | None) -> "Factory":
        """The same factory with other moulds and another colour on the machine."""
        settings = replace(self.settings, midsole_in_machine=midsole)
        other = replace(self, mounted=dict(mounted), settings=settings)
        vars(other).update(_usable=self._usable, calendar=self.calendar)  # asked for every week
        return other

    def with_moulds(self, bought: Mapping[Mould, int]) -> "Factory":
        return replace(self, copies=dict(Counter(self.copies) + Counter(bought)))
