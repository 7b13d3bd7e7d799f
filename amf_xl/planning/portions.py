"""Order lines cut into the portions that the search places."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from amf_xl.domain.demand import turn
from amf_xl.domain.orders import Batch, BySize, PlannedLot
from amf_xl.evaluation.lateness import batches
from amf_xl.planning.data import OrderLine, PlanningData

MOST_WEEKS = 1040  # of work: twenty years


@dataclass(frozen=True, eq=False)
class Portion:
    """Pairs of one order line that are released together, and were planned together before."""

    line: OrderLine
    pairs: BySize
    release: int  # the first week in which they can be made
    previous: int | None = None  # their week in the plan that is kept
    fixed: bool = False  # in `previous`, by `Commitments.fixed`

    @property
    def turn(self) -> tuple[object, ...]:
        """The key that sorts fixed portions first, then firm ones, and then by due and priority."""
        row, due = self.line.row, self.line.costs.due
        return not self.fixed, not row.firm, due, self.line.due_day or date.max, -row.priority

    @property
    def lots(self) -> list[PlannedLot]:
        """All its pairs, in its release week."""
        return [PlannedLot(self.release, self.line.index, *size) for size in self.pairs.items()]


def portions_of(
    lines: Iterable[OrderLine], fixed: Iterable[PlannedLot], kept: Iterable[PlannedLot]
) -> list[Portion]:
    """Return all the lines' pairs, in turn. Those not `fixed` take the weeks of `kept`."""
    weeks: defaultdict[tuple[int, int], Counter[tuple[bool, int]]] = defaultdict(Counter)
    for is_free, lots in enumerate((fixed, kept)):
        for lot in lots:
            weeks[lot.row, lot.size][bool(is_free), lot.week] += lot.pairs
    found = []
    for line in lines:
        cut: defaultdict[tuple[int, int | None, bool], dict[int, int]] = defaultdict(dict)
        for part in sorted(line.parts, key=lambda part: (part.ready, part.size)):
            left, places = part.pairs, weeks[line.index, part.size]
            for is_free, week in sorted(places):
                if week >= part.ready and (pairs := min(left, places[is_free, week])):
                    cut[part.ready, week, not is_free][part.size] = pairs
                    places[is_free, week] -= pairs
                    left -= pairs
            if left:
                cut[part.ready, None, False][part.size] = left
        found += [Portion(line, pairs, *key) for key, pairs in cut.items()]
    return sorted(found, key=lambda portion: portion.turn)


def lots_of(data: PlanningData, batches: Iterable[Batch]) -> list[PlannedLot]:
    """Return a plan's rows as lots of the open order lines. Pairs too many lose their last weeks.

    A plan shows call-offs of one ref as one row. Pinned ones take their week first, and then the
    earliest due take the earliest weeks.
    """
    first, last = data.settings.first_week, last_event(data, data.lines.values()) + MOST_WEEKS
    shown: defaultdict[tuple[str, str, int], Counter[int]] = defaultdict(Counter)
    for batch in batches:
        for size, pairs in batch.pairs.items() if first <= batch.week <= last else ():
            shown[batch.order, batch.ref, size][batch.week] += max(0, pairs)
    found = Counter[tuple[int, int, int]]()
    lines = sorted(data.lines.values(), key=lambda it: (it.row.plan_week is None, turn(it.row)))
    for line in lines:
        for part in sorted(line.parts, key=lambda part: part.ready):
            left, weeks = part.pairs, shown[line.row.order, line.row.ref, part.size]
            for week in sorted(weeks, key=lambda week: (week != line.row.plan_week, week)):
                if week >= part.ready and (pairs := min(left, weeks[week])):
                    found[week, line.index, part.size] += pairs
                    weeks[week] -= pairs
                    left -= pairs
    return as_lots(found)


def with_call_offs_in_turn(
    data: PlanningData, lots: list[PlannedLot], fixed: Iterable[PlannedLot]
) -> list[PlannedLot]:
    """Return the lots with the pairs of each order and ref dealt to its rows as `lots_of` will.

    They stay as they are if that would lose a pair, reach another row, or move a fixed lot.
    """
    if not data.has_call_offs:
        return lots
    dealt = lots_of(data, batches(data.inputs, lots))
    same_pairs = sum(lot.pairs for lot in dealt) == sum(lot.pairs for lot in lots)
    same_rows = {lot.row for lot in dealt} == {lot.row for lot in lots}
    return dealt if same_pairs and same_rows and not without(fixed, dealt) else lots


def without(lots: Iterable[PlannedLot], others: Iterable[PlannedLot]) -> list[PlannedLot]:
    """Return the pairs of `lots` that are not in `others`, in the same week."""
    pairs = Counter({(lot.week, lot.row, lot.size): lot.pairs for lot in lots})
    return as_lots(pairs - Counter({(lot.week, lot.row, lot.size): lot.pairs for lot in others}))


def finish_weeks(lots: Iterable[PlannedLot]) -> dict[int, int]:
    """Return, by row, the last week that it has a lot in."""
    return {lot.row: lot.week for lot in sorted(lots, key=lambda lot: lot.week)}


def as_lots(pairs: Mapping[tuple[int, int, int], int]) -> list[PlannedLot]:
    """Return lots in order from pairs by week, row and size."""
    return [PlannedLot(*key, count) for key, count in sorted(pairs.items())]


def by_week(lots: Iterable[PlannedLot]) -> dict[int, list[PlannedLot]]:
    found = defaultdict(list)
    for lot in lots:
        found[lot.week].append(lot)
    return dict(sorted(found.items()))


def last_event(data: PlanningData, lines: Iterable[OrderLine]) -> int:
    """Return the week after which all weeks are alike, and nothing is worth waiting for."""
    weeks = [data.factory.calendar.last_unusual_week]
    for line in lines:
        weeks += (part.ready for part in line.parts)
        weeks += (line.costs.due * bool(line.costs.holding), line.row.plan_week or 0)
    return max(weeks)
