"""Which purchases of moulds are worth sequencing, by the bottlenecks that they leave.

One more mould often saves nothing, since the next is nearly as busy. So ties are broken by a soft
maximum, which leads on to the moulds that pay only together.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Lot
from amf_xl.evaluation.bottleneck import Capacity, PairKind, kind_of

MouldPurchase = tuple[Mould, ...]  # sorted; a mould stands once for each copy

_BEAM = 12  # purchases kept by each of the two maxima
_SOFTNESS = 8  # the power of the soft maximum's norm


class Shortlist:
    def __init__(self, factory: Factory, weeks: Mapping[int, Sequence[Lot]]) -> None:
        def kind(lot: Lot) -> PairKind:
            fitting = factory.fitting(lot.ref, lot.size)  # owned or not
            return kind_of(factory, lot.ref, lot.size)._replace(moulds=fitting)

        kinds = {lot: kind(lot) for lots in weeks.values() for lot in lots}
        self.moulds = sorted({mould for kind in kinds.values() for mould in kind.moulds})
        self._capacity = capacity = Capacity(factory, kinds.values())
        self._widths = np.array([limit.width for limit in capacity.limits])
        self._widens = {
            mould: np.array([mould in limit.moulds for limit in capacity.limits])
            for mould in self.moulds
        }
        self._laps = np.array(
            [
                sum(lot.pairs * capacity.one_pair[kinds[lot]] for lot in lots)
                for lots in weeks.values()
            ]
        )
        self._away = np.zeros_like(self._laps)  # laps that absences take from each limit's copies
        paces = np.array([limit.pace for limit in capacity.limits])
        for row, week in enumerate(weeks):
            for mould, copies, starts, ends in factory.calendar.absences(week):
                lost = min(copies, factory.copies.get(mould, 0)) * (ends - starts) / paces
                self._away[row] += lost * self._widens.get(mould, 0) * (self._laps[row] > 0)
            lanes = max(1, factory.usable_positions(week))
            self._laps[row, capacity.starts] *= factory.machine.positions / lanes

    def hours(self, purchase: MouldPurchase) -> tuple[float, float]:
        """Return the working hours of all weeks, by the hard and by the soft maximum."""
        widths = self._widths + sum(self._widens[mould] for mould in purchase)
        pairs = self._laps * self._widths
        laps = (pairs + self._away) / widths
        starts, hours = self._capacity.starts, self._capacity.step_hours
        hard = np.maximum.reduceat(laps, starts, axis=1)
        soft = np.add.reduceat(laps**_SOFTNESS, starts, axis=1) ** (1 / _SOFTNESS)
        return round((hard @ hours).sum(), 6), (soft @ hours).sum()

    def best(self, purchases: Iterable[MouldPurchase], number: int) -> list[MouldPurchase]:
        return sorted(sorted(set(purchases)), key=self.hours)[:number]

    def grown(
        self, smaller: Collection[MouldPurchase], moulds: Sequence[Mould]
    ) -> list[MouldPurchase]:
        """Return the most promising purchases of one mould more, by the hard maximum first."""
        hours = {p: self.hours(p) for p in sorted(one_more(smaller, moulds))}
        hard = sorted(hours, key=hours.__getitem__)[:_BEAM]
        soft = sorted(hours, key=lambda purchase: hours[purchase][1])[:_BEAM]
        return list(dict.fromkeys(hard + soft))


def one_more(purchases: Collection[MouldPurchase], moulds: Sequence[Mould]) -> set[MouldPurchase]:
    return {tuple(sorted((*purchase, mould))) for purchase in purchases for mould in moulds}
