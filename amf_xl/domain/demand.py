"""What is still to make: orders less what is produced and what cannot be made."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import STOCK, Batch, Inputs, LeftOut, Lot, OrderRow, PlannedLot

Key = tuple[str, str, int]  # order, ref, size


@dataclass(frozen=True)
class Part:
    """Pairs of one size whose uppers can be injected from week `ready` on."""

    size: int
    pairs: int
    ready: int


@dataclass(frozen=True)
class OpenRow:
    """An order row; each of its pairs is produced, left out, or in `parts`."""

    index: int  # into Inputs.orders
    row: OrderRow
    parts: tuple[Part, ...]
    produced: int
    last_produced: int | None  # the week
    left_out: tuple[LeftOut, ...]
    uppers: tuple[str, ...] = ()  # the codes that it draws from the pool; none: it has its own

    @property
    def pairs(self) -> int:
        return sum(part.pairs for part in self.parts)


@dataclass(frozen=True)
class Demand:
    rows: tuple[OpenRow, ...]  # those with a due week, in row order
    enquiries: tuple[OpenRow, ...]
    stock: int  # produced for stock
    surplus: int  # produced beyond any order

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        """Of the rows with a due week."""
        return tuple(part for row in self.rows for part in row.left_out)


def open_demand(inputs: Inputs) -> Demand:
    """Call-offs of one ref take produced pairs and uppers earliest due week first."""
    made, uppers = _queues(inputs.produced), _queues(inputs.uppers)
    in_instalments = {(batch.order, batch.ref) for batch in inputs.uppers}
    for key, used in by_key((*inputs.produced, *inputs.rejects)).items():
        _take(uppers[key], used)

    first = inputs.factory.settings.first_week
    found = []
    for index, row in sorted(enumerate(inputs.orders), key=lambda it: turn(it[1])):
        parts: Counter[tuple[int, int]] = Counter()
        done: list[tuple[int, int]] = []
        left_out = []
        for size, ordered in sorted(row.pairs.items()):
            key = row.order, row.ref, size
            taken = _take(made[key], ordered)
            done += taken
            wanted = ordered - sum(pairs for _, pairs in taken)
            if not wanted or row.close_short:
                continue
            if not inputs.factory.moulds_for(row.ref, size):
                left_out.append(_without_mould(inputs, key, wanted))
                continue
            arrivals = [(first - 1 if row.gas_week is None else row.gas_week, wanted)]
            if key[:2] in in_instalments:
                arrivals = _take(uppers[key], wanted)
            for week, pairs in arrivals:
                parts[size, max(first, week + 1)] += pairs
            if short := wanted - sum(pairs for _, pairs in arrivals):
                left_out.append(LeftOut(*key, short, ()))
        has_own = (row.order, row.ref) in in_instalments
        found.append(
            OpenRow(
                index,
                row,
                tuple(Part(size, pairs, ready) for (size, ready), pairs in parts.items()),
                sum(pairs for _, pairs in done),
                max((week for week, _ in done), default=None),
                tuple(left_out),
                () if has_own else inputs.factory.articles[row.ref].uppers,
            )
        )
    found.sort(key=lambda open_row: open_row.index)
    spare = [(key[0], pairs) for key, queue in made.items() for _, pairs in queue]
    return Demand(
        rows=tuple(r for r in found if r.row.due is not None),
        enquiries=tuple(r for r in found if r.row.due is None),
        stock=sum(pairs for order, pairs in spare if order == STOCK),
        surplus=sum(pairs for order, pairs in spare if order != STOCK),
    )


def picked_lots(inputs: Inputs) -> tuple[tuple[Lot, ...], tuple[LeftOut, ...]]:
    """The Scheduling sheet as lots that can be made, and the pairs that cannot."""
    pairs: Counter[Key] = Counter()
    priority: dict[tuple[str, str], float] = {}
    first: dict[tuple[str, str], int] = {}
    for row in inputs.picked:
        name = row.order, row.ref
        if row.run_first:
            first[name] = min(row.run_first, first.get(name, row.run_first))
        priority[name] = max(row.priority, priority.get(name, 0))
        pairs.update({(*name, size): count for size, count in row.pairs.items()})
    due: dict[tuple[str, str], int | None] = {}
    for row in sorted(inputs.orders, key=turn):
        due.setdefault((row.order, row.ref), row.due)
    lots, left_out = [], []
    for (order, ref, size), count in pairs.items():
        if inputs.factory.moulds_for(ref, size):
            terms = priority[order, ref], due.get((order, ref))
            lots.append(Lot(order, ref, size, count, *terms, run_first=first.get((order, ref))))
        else:
            left_out.append(_without_mould(inputs, (order, ref, size), count))
    return tuple(lots), tuple(left_out)


def sequencer_lots(inputs: Inputs, planned: Iterable[PlannedLot]) -> list[Lot]:
    """Return planned lots with their rows' terms, as the sequencer takes them."""
    found = []
    for lot in planned:
        row = inputs.orders[lot.row]
        terms = row.priority, row.due, day_within_week(inputs.factory, row), row.firm, row.run_first
        found.append(Lot(row.order, row.ref, lot.size, lot.pairs, *terms))
    return found


def day_within_week(factory: Factory, row: OrderRow) -> date | None:
    """Return the row's last day, if its week works on after it. Else it is due as its week is."""
    if row.last_day and row.due is not None and row.last_day < factory.calendar.last_day(row.due):
        return row.last_day
    return None


def made_twice(inputs: Inputs) -> list[str]:
    """Orders on Scheduling that ask again for pairs that are on Produced."""
    made, ordered = by_key(inputs.produced), by_key(inputs.orders)
    again = (k for k, n in by_key(inputs.picked).items() if made[k] and made[k] + n > ordered[k])
    return list(dict.fromkeys(order for order, _, _ in again))


def _without_mould(inputs: Inputs, key: Key, pairs: int) -> LeftOut:
    away = inputs.factory.gone_for(*key[1:])
    return LeftOut(*key, pairs, () if away else inputs.factory.fitting(*key[1:]), away)


def by_key(rows: Iterable[OrderRow | Batch]) -> Counter[Key]:
    """Return the rows' pairs by order, ref and size."""
    found: Counter[Key] = Counter()
    for row in rows:
        found.update({(row.order, row.ref, size): pairs for size, pairs in row.pairs.items()})
    return found


def turn(row: OrderRow) -> tuple[bool, int, date]:
    """Return the key that sorts call-offs earliest due first, and enquiries last."""
    return row.due is None, row.due or 0, row.due_date or date.max


def _queues(batches: tuple[Batch, ...]) -> defaultdict[Key, list[tuple[int, int]]]:
    queues: defaultdict[Key, list[tuple[int, int]]] = defaultdict(list)
    for batch in sorted(batches, key=lambda batch: batch.week):
        for size, pairs in batch.pairs.items():
            queues[batch.order, batch.ref, size].append((batch.week, pairs))
    return queues


def _take(queue: list[tuple[int, int]], wanted: int) -> list[tuple[int, int]]:
    """Remove up to `wanted` pairs from the front of a queue of (week, pairs)."""
    taken = []
    while queue and wanted:
        week, pairs = queue.pop(0)
        if pairs > wanted:
            queue.insert(0, (week, pairs - wanted))
        taken.append((week, min(pairs, wanted)))
        wanted -= taken[-1][1]
    return taken
