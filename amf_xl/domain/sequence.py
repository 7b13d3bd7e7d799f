"""A week's sequence: what runs on each position in each lap, and its figures."""

from collections.abc import Mapping
from dataclasses import dataclass

from amf_xl.domain.machine import Mould


@dataclass(frozen=True)
class Run:
    """One pair a lap. Positions and laps count from 1, and both laps are included."""

    position: int
    first_lap: int
    last_lap: int
    order: str
    ref: str
    size: int
    mould: Mould

    @property
    def laps(self) -> range:
        return range(self.first_lap, self.last_lap + 1)

    @property
    def pairs(self) -> int:
        return self.last_lap - self.first_lap + 1


@dataclass(frozen=True)
class Change:
    """`mould` goes on (None: the position is cleared). After lap 0 is the opening line-up."""

    after_lap: int
    position: int
    mould: Mould | None


@dataclass(frozen=True)
class Stop:
    """A stop between two carts."""

    after_lap: int
    mould_changes: int
    campaign: str | None  # the one switched to, if any
    seconds: float


@dataclass(frozen=True)
class Figures:
    pairs: int
    laps: int
    stops: int
    mould_changes: int
    colour_switches: int
    purges: int
    working_hours: float
    stopped_hours: float
    use: float
    tail_use: float

    @property
    def total_hours(self) -> float:
        return self.working_hours + self.stopped_hours


@dataclass(frozen=True)
class Sequence:
    """Runs and changes, and all that follows from them by the machine's rules."""

    runs: tuple[Run, ...]
    changes: tuple[Change, ...]  # at lap 0, every position that starts with a mould
    figures: Figures
    stops: tuple[Stop, ...]
    lap_seconds: tuple[float, ...]  # lap 1 first
    last_line_up: Mapping[int, Mould]
    last_midsole: str | None
