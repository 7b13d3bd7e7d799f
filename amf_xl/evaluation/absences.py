"""Moulds and positions that are away, in working seconds from the start of one sequence."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from amf_xl.domain.calendar import Absence, Outage, merged
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould

_ROUNDING = 1e-3  # seconds


@dataclass(frozen=True)
class Away:
    """What lasts until further notice ends at infinity."""

    moulds: tuple[Absence, ...] = ()
    positions: tuple[Outage, ...] = ()

    @classmethod
    def of(cls, factory: Factory, week: int, weeks: int = 1) -> "Away":
        """Return what is away in so many weeks in a row, for a sequence that may outlast one."""
        if not factory.downtime:
            return cls()
        calendar, moulds, positions = factory.calendar, [], []
        weeks = min(weeks, max(1, calendar.last_unusual_week + 2 - week))
        for row, (starts, ends) in calendar.spans(week, weeks):
            span = starts, math.inf if row.is_open_ended else ends
            if row.mould:
                moulds.append(Absence(row.mould, row.copies, *span))
            elif row.position:
                positions.append(Outage(row.position, *span))
        return cls(tuple(moulds), merged(positions))

    def __bool__(self) -> bool:
        return bool(self.moulds or self.positions)

    @property
    def edges(self) -> set[float]:
        """The moments at which something leaves or is back."""
        spans = [it[2:] for it in self.moulds] + [it[1:] for it in self.positions]
        return {edge for span in spans for edge in span}

    def after(self, seconds: float) -> "Away":
        """Return the same for a sequence that starts so much later."""

        def shifted(it: Absence | Outage) -> tuple[float, float]:
            return max(0, it.starts - seconds), it.ends - seconds

        return Away(
            tuple(Absence(*it[:2], *shifted(it)) for it in self.moulds if it.ends > seconds),
            tuple(Outage(it.position, *shifted(it)) for it in self.positions if it.ends > seconds),
        )

    def copies_present(self, factory: Factory, mould: Mould, starts: float, ends: float) -> int:
        """Return the copies that may run in a lap: those whose absence does not overlap it."""
        ours = (it for it in self.moulds if it.mould == mould and _overlaps(it, starts, ends))
        return max(0, factory.copies.get(mould, 0) - sum(it.copies for it in ours))

    def outage(self, position: int, starts: float, ends: float) -> Outage | None:
        """Return the position's first outage that overlaps these seconds."""
        ours = (it for it in self.positions if it.position == position)
        return next((it for it in ours if _overlaps(it, starts, ends)), None)

    def earliest_end(self, factory: Factory, moulds: Collection[Mould], seconds: float) -> float:
        """Return when these moulds can have run for so many seconds in all, set-ups aside."""
        ours = Away(tuple(it for it in self.moulds if it.mould in moulds), self.positions)
        for starts, ends in pairwise(sorted({0.0, math.inf, *ours.edges})):
            present = sum(ours.copies_present(factory, mould, starts, ends) for mould in moulds)
            out = sum(_overlaps(it, starts, ends) for it in self.positions)
            if at_once := min(present, factory.machine.positions - out):
                if seconds <= at_once * (ends - starts):
                    return starts + seconds / at_once
                seconds -= at_once * (ends - starts)
        return math.inf


def ends_keep(outage: Outage, week_seconds: float) -> bool:
    """Return whether a Keep gives way to this: it lasts all week, or until further notice."""
    return outage.ends == math.inf or (not outage.starts and outage.ends >= week_seconds)


def stranded(factory: Factory, week: int) -> list[tuple[int, Absence]]:
    """Return the kept positions that are out in `week`, each with its copy as good as away."""
    kept = factory.kept & factory.mounted.keys() if week == factory.settings.first_week else ()
    outages = Away.of(factory, week).positions if kept else ()
    freed = {it.position for it in outages if ends_keep(it, 3600 * factory.hours(week))}
    ours = (it for it in outages if it.position in kept and it.position not in freed)
    return [(it.position, Absence(factory.mounted[it.position], 1, *it[1:])) for it in ours]


def absences_in(factory: Factory, week: int) -> tuple[Absence, ...]:
    """Return the copies that make nothing for a part of `week`: away, or stranded by Keep."""
    return *factory.calendar.absences(week), *(it for _, it in stranded(factory, week))


def _overlaps(span: Absence | Outage, starts: float, ends: float) -> bool:
    return span.starts < ends - _ROUNDING and starts + _ROUNDING < span.ends
