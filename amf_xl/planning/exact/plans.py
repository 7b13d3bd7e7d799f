"""Plans by the model: the one that a fresh search starts from, and those by the model alone.

To keep the model small, a row's sizes go together, its weeks end soon after its due week and its
turn, and set-ups are hours that each week keeps free.
"""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import Any

import numpy as np

from amf_xl.domain.orders import PlannedLot
from amf_xl.domain.progress import STOP, Deadline, Stopped
from amf_xl.evaluation.cost import regular_hours
from amf_xl.evaluation.uppers import bought_from
from amf_xl.planning.commitments import Commitments
from amf_xl.planning.data import OrderLine, PlanningData
from amf_xl.planning.exact import highs
from amf_xl.planning.exact.model import RULES, SPLITS, Item, LotSizing, Scope
from amf_xl.planning.parameters import Parameters
from amf_xl.planning.portions import (
    MOST_WEEKS,
    as_lots,
    by_week,
    portions_of,
    with_call_offs_in_turn,
)
from amf_xl.planning.result import CannotPlan, Refusal
from amf_xl.planning.weeks import Prover, Schedule


def first_plan(
    data: PlanningData,
    lines: Iterable[OrderLine],
    commitments: Commitments,
    deadline: Deadline,
    parameters: Parameters,
) -> list[PlannedLot]:
    """Return the model's lots, unproven; none if the time is too short.

    Of a very large book it plans only the rows that are due first.
    """
    items = _items(data, lines, commitments, parameters.reach)
    sizes = accumulate(len(item.weeks) for item in items)
    items = items[: bisect_right(list(sizes), parameters.start_places)]
    if not items or _places(items) > parameters.places_a_second * deadline.left():
        deadline.mark_cut_short()
        return []
    set_ups, splits = _usual_set_ups(data, items, parameters), parameters.whole_places
    return _solved(data, items, set_ups, deadline, parameters.nodes, _places(items) <= splits)


def by_model_alone(
    prover: Prover, commitments: Commitments, deadline: Deadline, parameters: Parameters
) -> Schedule:
    """Return the first of the model's plans whose weeks fit.

    The proof of a week that overruns tells the next solve what its set-ups take. Raises CannotPlan
    if the book is too large for the model or no plan fits, and FixedLotsOverrun.
    """
    data, reach, nodes = prover.data, parameters.reach, parameters.nodes
    pairs, proven_set_ups = sum(line.pairs for line in data.lines.values()), dict[int, float]()
    for attempt in range(parameters.most_repairs):
        items = _items(data, data.lines.values(), commitments, reach)
        if _places(items) > parameters.most_places:
            break
        set_ups = _usual_set_ups(data, items, parameters) | proven_set_ups
        with_splits = _places(items) <= 4 * parameters.whole_places  # it has no search to mend them
        lots = _solved(data, items, set_ups, deadline, nodes, with_splits)
        lots = lots or _solved(data, items, set_ups, Deadline(math.inf), 0, False)
        if STOP.is_set():
            raise Stopped
        if sum(lot.pairs for lot in lots) < pairs:
            reach = min(2 * reach, MOST_WEEKS)
            continue
        proof = prover.prove(with_call_offs_in_turn(data, lots, commitments.fixed))
        if not (overruns := commitments.overruns(data.factory, proof)):
            return proof
        for week in overruns:
            taken = proof.needed[week] - data.turning_hours(by_week(lots).get(week, ()))
            margin = 0.002 * 1.5**attempt * data.factory.hours(week)  # so that the tries end
            proven_set_ups[week] = max(set_ups[week], taken) + margin
    raise CannotPlan(Refusal(data.factory.calendar.usual_hours, by_model_alone=True))


def _items(
    data: PlanningData, lines: Iterable[OrderLine], commitments: Commitments, reach: int
) -> list[Item]:
    """Return the items in turn, with weeks until `reach` after their due week and their turn."""
    first = data.settings.first_week + bool(commitments.running)
    portions = portions_of(lines, commitments.fixed, ())
    items, laps, week, hours = [], data.capacity.nothing(), first, 0.0
    for portion in portions:
        line = portion.line
        if portion.fixed and portion.previous is not None:
            only = range(portion.previous, portion.previous + 1)
            items.append(Item(line, portion.pairs, only, open_ended=False))
            continue
        release = max(first, portion.release)
        laps += data.laps(portion.lots)
        while hours < data.capacity.hours(laps) and week < first + MOST_WEEKS:
            hours, week = hours + regular_hours(data.factory, week), week + 1
        last = max(week, release, line.costs.due, bought_from(data.settings) * bool(line.uppers))
        items.append(Item(line, portion.pairs, range(release, last + reach)))
    return items


def _places(items: list[Item]) -> int:
    return sum(len(item.weeks) for item in items)


def _usual_set_ups(
    data: PlanningData, items: list[Item], parameters: Parameters
) -> dict[int, float]:
    """Return by week the hours that set-ups may be expected to take."""
    machine, kinds = data.factory.machine, {kind for item in items for kind, _ in item.kinds}
    moulds = len({kind.moulds[0] for kind in kinds})
    changes = min(moulds - 1, parameters.usual_changes * machine.positions)
    switches = len({kind.campaign for kind in kinds}) > 1
    seconds = changes * machine.mould_change_seconds + switches * machine.colour_switch_seconds
    weeks = range(data.settings.first_week, max(item.weeks.stop for item in items))
    return {week: min(seconds / 3600, data.factory.hours(week) / 4) for week in weeks}


def _solved(
    data: PlanningData,
    items: list[Item],
    set_ups: Mapping[int, float],
    deadline: Deadline,
    nodes: int,
    splits: bool,
) -> list[PlannedLot]:
    """Return the model's solution in whole pairs, without those that lie beyond their reach.

    `set_ups` holds hours by week. Only with `splits` does the model know what those cost.
    """
    fixed = by_week(
        PlannedLot(item.weeks[0], item.line.index, *size)
        for item in items
        for size in item.pairs.items()
        if not item.open_ended
    )
    kept_free = {
        week: min(hours, data.factory.hours(week) - data.turning_hours(fixed.get(week, ())))
        for week, hours in set_ups.items()
    }
    rules = *RULES, *(SPLITS if splits else ()), _what_is_due_first_is_made_first
    model = LotSizing(data, Scope(items, kept_free, expected_weight=0.01), rules)
    if not highs.solve(model.pyomo, deadline, nodes).found:
        return []
    pairs = Counter[tuple[int, int, int]]()
    for item in items:
        shares = np.cumsum([model.make[item, week].value for week in item.limited_weeks])
        for size, count in item.pairs.items():
            # Rounded down, so that no pair is made before its upper comes.
            by_then = np.maximum.accumulate(np.floor(count * shares + 1e-3).clip(0, count))
            for week, made in zip(item.weeks, np.diff(by_then, prepend=0), strict=False):
                pairs[week, item.line.index, size] += int(made)
    return as_lots(+pairs)


def _what_is_due_first_is_made_first(m: LotSizing) -> Iterator[Any]:
    """Among plans of equal cost: few hours, and early work, the earlier the sooner it is due."""
    for (item, week), make in m.make.items():
        work = sum(kind.pace * pairs for kind, pairs in item.kinds) / m.settings.positions / 3600
        urgency = 1 + 4 / max(1, 1 + item.line.costs.due - m.settings.first_week)
        m.costs.append(0.01 * work * urgency * (week - m.settings.first_week) * make)
    m.costs += (0.01 * hours for terms in m.hours.values() for hours in terms)
    yield from ()
