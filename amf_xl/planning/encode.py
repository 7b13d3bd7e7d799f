"""From portions to the arrays of the compiled search."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from random import Random
from typing import Any, TypeVar

import numpy as np

from amf_xl.domain.calendar import seconds_within
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.evaluation.absences import absences_in
from amf_xl.evaluation.bottleneck import Capacity, Limit, PairKind
from amf_xl.evaluation.cost import regular_hours
from amf_xl.evaluation.replay import campaign_in_machine
from amf_xl.evaluation.uppers import bought_from
from amf_xl.planning.commitments import Commitments
from amf_xl.planning.compiled import arrays
from amf_xl.planning.compiled.arrays import MOST_CHOICES, MOST_RUINED, NONE, Instance, State
from amf_xl.planning.data import PlanningData
from amf_xl.planning.parameters import Parameters
from amf_xl.planning.portions import MOST_WEEKS, Portion, finish_weeks, last_event

Label = TypeVar("Label", bound=Hashable)


class Encoding:
    """Portions, moulds, limits and periods, numbered. `instance` holds them as arrays."""

    def __init__(
        self,
        data: PlanningData,
        portions: Sequence[Portion],
        commitments: Commitments,
        parameters: Parameters,
    ) -> None:
        self.data, self.portions = data, portions
        self._commitments, self._parameters = commitments, parameters
        self.factory, settings, machine = data.factory, data.settings, data.factory.machine
        self.week_0 = settings.first_week - 1
        self._kinds = sorted({it.line.kinds[size] for it in portions for size in it.pairs})
        self._capacity = Capacity(self.factory, self._kinds)
        self._campaigns = _numbered(kind.campaign for kind in self._kinds)
        self._moulds = _numbered([*(it.moulds[0] for it in self._kinds), *machine.mounted.values()])
        kept = {machine.mounted.get(position) for position in self.factory.kept}
        self._not_kept = frozenset(self.factory.copies.keys() - kept if kept else ())
        pooled = ((it.line.uppers, size) for it in portions for size in it.pairs)
        self._supplies = _numbered((frozenset(codes), size) for codes, size in pooled if codes)
        self._uppers, last_arrival = self._supply()
        self.weeks = self._horizon()
        periods, self.days = self._periods()
        self.limits, levels = self._limits()
        campaigns, self._tools = self._campaign_table()
        sizes, size_limits = self._sizes(self.limits)
        table, rivals = self._portion_table()
        prices = [settings.late_order_cost, settings.reserve_cost, 2 * settings.split_cost]
        pairs = np.array([sum(portion.pairs.values()) for portion in portions])
        weekly = pairs * np.maximum(table["backlog"], table["holding"])
        small = [1, *prices, *table["backlog"], *table["holding"]]
        # What one bad decision costs; what outweighs any of them; and what none is as small as.
        self.usual_cost = float(max(prices) or weekly.mean() or 1)
        self.top_cost = 1000 * float(max(1, *prices, weekly.max(), settings.hour_worth or 0))
        self.least_cost = 1e-4 * float(min(price for price in small if price))
        self._price_commitments(table)
        # Firm rows that are replanned alone leave the hours of the expected ones as they are.
        is_all = len({portion.line for portion in portions}) == len(data.lines)
        fills = bool(settings.week_cost) and (is_all or not commitments.booked)
        turning_hours = data.turning_hours(lot for it in portions for lot in it.lots)
        mixes = machine.positions > 1 and machine.mould_change_seconds > 0
        self.instance = Instance(
            weeks=self.weeks,
            positions=machine.positions,
            change=machine.mould_change_seconds / 3600,
            stop=machine.stop_seconds / 3600,
            switch=machine.colour_switch_seconds / 3600,
            cart=machine.laps_per_cart,
            pace_loss=float(parameters.pace_loss * mixes),
            hours_a_work_hour=float(turning_hours / table["work"].sum()),
            split_cost=float(settings.split_cost),
            late_cost=float(settings.late_order_cost),
            hour_cost=0.0 if commitments.booked else float(settings.hour_worth or 0),
            delay_cost=parameters.delay_cost * self.usual_cost,
            bought_from=bought_from(settings) - self.week_0,
            move_tiebreak=float(parameters.move_tiebreak * self.factory.calendar.usual_hours),
            full_share=float(parameters.full_share),
            unfilled_tiebreak=float(parameters.unfilled_tiebreak * fills),
            waiting_tiebreak=float(parameters.waiting_tiebreak * fills),
            early_tiebreak=float(parameters.early_tiebreak * fills),
            pair_tiebreak=float(parameters.pair_tiebreak),
            portions=table,
            sizes=sizes,
            campaigns=campaigns,
            levels=levels,
            periods=periods,
            size_limits=size_limits,
            laps_a_pair=self._laps_a_pair(periods, self.limits, levels),
            rivals=rivals,
            last_arrival=last_arrival,
        )

    def empty_state(self, rng: np.ndarray) -> State:
        """Return a state in which every pair is loose."""
        instance, count = self.instance, len(self.portions)
        periods, lots = len(instance.periods) + 1, 3 * count + 4 * self.weeks + 200
        state = State(
            totals=np.zeros(1, arrays.TOTALS),
            lots=np.zeros(lots, arrays.LOT),
            pairs=np.zeros((lots, max(len(it.pairs) for it in self.portions)), np.int64),
            free=np.arange(lots - 1, -1, -1, dtype=np.int64),
            log=np.zeros(lots, np.int64),
            loose=np.array(
                [pairs for it in self.portions for pairs in it.pairs.values()], np.int64
            ),
            loads=np.zeros(periods, arrays.LOAD),
            campaign_loads=np.zeros((periods, len(self._campaigns)), arrays.CAMPAIGN_LOAD),
            limit_laps=np.zeros((periods, instance.laps_a_pair.shape[1]), np.int64),
            tool_pairs=np.zeros((periods, len(self._tools)), np.int64),
            last_carts=np.zeros((periods, len(self._campaigns), instance.cart), np.int64),
            mould_uses=np.zeros((periods, len(self._moulds)), np.int64),
            uppers_left=self._uppers.copy(),
            first_lot=np.full(count, NONE, np.int64),
            weeks_used=np.zeros(count, np.int64),
            late_lots=np.zeros(count, np.int64),
            slipped_lots=np.zeros(count, np.int64),
            queue=np.zeros(MOST_RUINED + count, np.int64),
            keys=np.zeros(MOST_RUINED + MOST_CHOICES),
            ruined=np.zeros(3, np.int64),
            choices=np.zeros(MOST_CHOICES + 1, np.int64),
            rng=rng,
        )
        state.totals["free_lots"] = lots
        state.loads["first_lot"] = NONE
        np.add.at(
            state.loads["released"], instance.portions["wanted_from"], instance.portions["work"]
        )
        mounted = [self._moulds[mould] for mould in self.factory.mounted.values()]
        state.mould_uses[0, mounted] = 1
        state.loads["moulds"][0] = len(mounted)
        if (campaign := campaign_in_machine(self.factory)) is not None:
            state.loads["campaigns"][0] = 1 << min(self._campaigns.get(campaign, 62), 62)
        return state

    def _supply(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the uppers that have come by each week, and the last week that adds to each."""
        limits = [self.data.supply[key] for key in self._supplies]
        unlimited = bought_from(self.data.settings)
        ends = [max([unlimited, *(it.week for it in limit.arrivals)]) for limit in limits]
        come = np.zeros((len(limits), max(ends, default=self.week_0) - self.week_0 + 1), np.int64)
        for row, limit in zip(come, limits, strict=True):
            for arrival in limit.arrivals:
                row[max(1, arrival.week - self.week_0) :] += arrival.pairs
        return come, np.array(ends, np.int64) - self.week_0

    def _horizon(self) -> int:
        """Return a number of weeks that holds the portions even if they run one pair at a time."""
        machine, seconds = self.factory.machine, 0.0
        for portion in self.portions:
            seconds += sum(portion.pairs.values()) * self.factory.lap_seconds(portion.line.row.ref)
            seconds += len(portion.pairs) * (machine.mould_change_seconds + machine.stop_seconds)
            seconds += machine.colour_switch_seconds
        a_week = 3600 * self.factory.calendar.usual_hours * (1 - self.data.settings.reserve)
        last = last_event(self.data, {portion.line for portion in self.portions})
        last = max(last, *(portion.previous or 0 for portion in self.portions)) - self.week_0
        needed = min(MOST_WEEKS, 4 + math.ceil(4 * seconds / max(1, a_week)))
        return max(last, self._uppers.shape[1]) + needed + 2

    def _periods(self) -> tuple[np.ndarray, dict[date, int]]:
        """Return the periods, and by due day the period that ends with it."""
        calendar, settings = self.factory.calendar, self.data.settings
        dated = {it.line.due_day: it.line.costs.due for it in self.portions if it.line.due_day}
        days = sorted(it for it in dated.items() if 0 < it[1] - self.week_0 < self.weeks - 1)
        periods = np.zeros(self.weeks + len(days), arrays.PERIOD)
        periods["week"], periods["next"] = np.arange(len(periods)), NONE
        alike = max(calendar.last_unusual_week + 1, settings.first_week + settings.firm_weeks)
        for week in range(1, min(alike - self.week_0 + 1, self.weeks - 1)):
            periods["hours"][week : self.weeks - 1] = self.factory.hours(week + self.week_0)
            periods["regular"][week : self.weeks - 1] = regular_hours(
                self.factory, week + self.week_0
            )
        last = {}
        for number, (day, due) in enumerate(days, self.weeks):
            week = periods["week"][number] = due - self.week_0
            periods["hours"][number] = calendar.seconds_through(due, day) / 3600
            periods["next"][last.get(week, week)] = last[week] = number
        first_open = 2 if self._commitments.running else 1
        periods["open"] = (periods["hours"] > 0) & (periods["week"] >= first_open)
        periods["reserve_cost"] = settings.reserve_cost
        return periods, {day: number for number, (day, _) in enumerate(days, self.weeks)}

    def _limits(self) -> tuple[list[Limit], np.ndarray]:
        """Return the limits level by level.

        Moulds that may be away have one, however many. So have those that are not kept, as they
        must do without the kept positions.
        """
        capacity, limits, levels = self._capacity, list[Limit](), []
        away = {row.mould for row in self.factory.downtime}
        away |= {it.mould for it in absences_in(self.factory, self.week_0 + 1)}
        for span, step in zip(capacity.spans, capacity.step_hours, strict=True):
            ours = capacity.limits[span]
            for kind in self._kinds:
                if not away.isdisjoint(kind.moulds) and ours[0].holds(kind):
                    copies = sum(self.factory.copies[mould] for mould in kind.moulds)
                    ours.append(ours[0]._replace(moulds=frozenset(kind.moulds), width=copies))
            if self._not_kept:
                ours.append(ours[0]._replace(moulds=self._not_kept))
            levels.append((len(limits), len(limits) + len(ours), step))
            limits += ours
        return limits, np.array(levels, arrays.LEVEL)

    def _laps_a_pair(
        self, periods: np.ndarray, limits: list[Limit], levels: np.ndarray
    ) -> np.ndarray:
        """Return by period and limit the laps that a pair takes, in parts of a lap.

        A copy or a position that is out for half of a period counts as half of one.
        """
        widths = np.tile([float(limit.width) for limit in limits], (len(periods), 1))
        calendar, of_machine = self.factory.calendar, [not limit.moulds for limit in limits]
        kept = float(len(self.factory.kept)) * (periods["week"] == 1)
        for number in np.flatnonzero(periods["hours"]) if self.factory.downtime else ():
            seconds, away = 3600 * periods["hours"][number], defaultdict[Mould, float](float)
            week = min(int(periods["week"][number]) + self.week_0, calendar.last_unusual_week + 1)
            widths[number, of_machine] = self.factory.usable_positions(week, seconds)
            for it in absences_in(self.factory, week):
                owned = self.factory.copies.get(it.mould, 0)
                away[it.mould] += seconds_within(it, seconds) / seconds * min(it.copies, owned)
            if kept[number]:  # those that are out have been taken off already
                ours = (it for it in calendar.outages(week) if it.position in self.factory.kept)
                kept[number] -= sum(seconds_within(it, seconds) / seconds for it in ours)
            for mould, copies in away.items():
                widths[number] -= [copies * (mould in limit.moulds) for limit in limits]
        if self._not_kept:  # theirs is the last limit of each level
            widths[:, levels["end_limit"] - 1] = (widths[:, 0] - kept)[:, None]
        return (arrays.LAP / np.maximum(widths, 1e-4)).astype(np.int64)

    def _campaign_table(self) -> tuple[np.ndarray, dict[tuple[str, Mould], int]]:
        """Return the campaigns, and the number of each tool."""
        tools: dict[tuple[str, Mould], int] = {}
        table, names = [], [campaign for campaign, _ in self._capacity.levels]
        for name in self._campaigns:
            ours = [kind for kind in self._kinds if kind.campaign == name]
            doubled = [it for it in ours if sum(self.factory.copies[m] for m in it.moulds) > 1]
            first = len(tools)
            for kind in (*doubled, *ours):
                tools.setdefault((name, kind.moulds[0]), len(tools))
            end = first + len({kind.moulds[0] for kind in doubled})
            table.append((names.index(name), names.index(name) + names.count(name), first, end))
        return np.array(table, arrays.CAMPAIGN), tools

    def _sizes(self, limits: list[Limit]) -> tuple[np.ndarray, np.ndarray]:
        """Return `Instance.sizes` and `Instance.size_limits`."""
        loaded: list[int] = []
        rows: dict[PairKind, tuple[float, ...]] = {}
        random = Random(0)
        for kind in self._kinds:
            first, mould = len(loaded), kind.moulds[0]
            loaded += (number for number, limit in enumerate(limits) if limit.holds(kind))
            tool, work = self._tools[kind.campaign, mould], _work(self.factory, kind)
            load_hash = random.getrandbits(36)
            rows[kind] = (first, len(loaded), tool, self._moulds[mould], load_hash, work)
        sizes = [
            (
                self._supplies.get((frozenset(it.line.uppers), size), NONE),
                *rows[it.line.kinds[size]],
            )
            for it in self.portions
            for size in it.pairs
        ]
        return np.array(sizes, arrays.SIZE), np.array(loaded, np.int64)

    def _portion_table(self) -> tuple[np.ndarray, np.ndarray]:
        """Return `Instance.portions`, as yet free of commitments, and `Instance.rivals`."""
        portions, lines = self.portions, [portion.line for portion in self.portions]
        kinds = [it.line.kinds[max(it.pairs, key=it.pairs.__getitem__)] for it in portions]
        table = np.zeros(len(portions), arrays.PORTION)
        table["end_size"] = np.cumsum([len(portion.pairs) for portion in portions])
        table["first_size"][1:] = table["end_size"][:-1]
        table["campaign"] = [self._campaigns[kind.campaign] for kind in kinds]
        table["order"] = _numbers([line.row.order for line in lines])
        table["delivery"] = _numbers([line.delivery for line in lines])
        table["family"] = _numbers([(kind.campaign, kind.moulds[0].family) for kind in kinds])
        table["release"] = [portion.release - self.week_0 for portion in portions]
        table["due"] = [line.costs.due - self.week_0 for line in lines]
        table["free_from"] = [line.costs.free_from - self.week_0 for line in lines]
        table["holding"] = [line.costs.holding for line in lines]
        table["backlog"] = [line.costs.backlog for line in lines]
        table["day"] = [self.days.get(line.due_day or date.max, NONE) for line in lines]
        table["previous"] = [
            0 if it.previous is None else it.previous - self.week_0 for it in portions
        ]
        table["fixed"] = [portion.fixed for portion in portions]
        table["work"] = [
            sum(it.pairs.values()) * _work(self.factory, kind)
            for it, kind in zip(portions, kinds, strict=True)
        ]
        wanted = np.maximum(table["release"], table["free_from"] * (table["holding"] > 0))
        wanted = np.maximum(wanted, [self._uppers_week(portion) for portion in portions])
        table["wanted_from"] = np.where(table["fixed"], table["previous"], wanted)
        # Of rows that are due in one week, the first in turn gains a little more by being early.
        urgency = 1 - np.arange(len(portions)) / len(portions) / 100
        firmness = np.array([1 if line.row.firm else 0.1 for line in lines])
        table["slack_tiebreak"] = self._parameters.slack_tiebreak * firmness * urgency
        pools = np.array(_numbers([frozenset(line.uppers) for line in lines]))
        rivals = np.argsort(pools, kind="stable").astype(np.int64)
        pooled = [bool(line.uppers) for line in lines]
        table["first_rival"] = np.searchsorted(pools[rivals], pools, "left") * pooled
        table["end_rival"] = np.searchsorted(pools[rivals], pools, "right") * pooled
        return table, rivals

    def _price_commitments(self, table: np.ndarray) -> None:
        """Fill in what it costs each portion to depart from the commitments."""
        parameters, booked = self._parameters, self._commitments.booked
        booked_ends, lines = finish_weeks(booked), self.data.lines
        visits = {(lines[lot.row].delivery, lot.week) for lot in booked}
        booked_weeks = Counter(delivery for delivery, _ in visits)
        for ours, portion in zip(table, self.portions, strict=True):
            line, due = portion.line, portion.line.costs.due
            ends, misses_day = booked_ends.get(line.index, due), False
            if line.index in self._commitments.ends_by:
                ends, misses_day = self._commitments.ends_by[line.index]
                ours["slip_cost"] = self.top_cost
            elif booked:
                ours["slip_cost"] = parameters.slip_cost * self.usual_cost
            ours["promised"] = ending(max(due, ends) - self.week_0, misses_day)
            ours["paid_weeks"] = max(1, booked_weeks[line.delivery])
            could_spare_a_week = line.row.firm and not line.costs.in_week(due - 1)
            if booked and could_spare_a_week and (portion.previous or 0) < due:
                ours["last_week_cost"] = parameters.last_week_cost * self.usual_cost

    def _uppers_week(self, portion: Portion) -> int:
        """Return the first week in which the pool could serve the portion, if it were alone."""
        if not (codes := frozenset(portion.line.uppers)):
            return 0
        come = self._uppers[[self._supplies[codes, size] for size in portion.pairs]]
        short = (come < np.array([*portion.pairs.values()])[:, None]).any(axis=0)
        return min(int(short.sum()), bought_from(self.data.settings) - self.week_0)


def ending(week: Any, misses_day: bool) -> Any:
    """Return what `compiled.lots.ending` does, without numba; for an array of weeks too."""
    return 2 * week + misses_day


def _work(factory: Factory, kind: PairKind) -> float:
    """Return the hours that one pair takes when every position is busy."""
    return kind.pace / factory.machine.positions / 3600


def _numbered(keys: Iterable[Label]) -> dict[Label, int]:
    return {key: number for number, key in enumerate(Counter(keys))}


def _numbers(keys: Sequence[Hashable]) -> list[int]:
    numbered = _numbered(keys)
    return [numbered[key] for key in keys]
