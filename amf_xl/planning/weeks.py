"""The proof of a plan: its weeks sequenced in turn, each from what the one before leaves."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from amf_xl.domain.demand import sequencer_lots
from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import PlannedLot
from amf_xl.domain.sequence import Sequence
from amf_xl.evaluation.cost import Costs, plan_cost, regular_hours, reserve_hours
from amf_xl.evaluation.replay import campaign_in_machine
from amf_xl.evaluation.timeline import Timeline
from amf_xl.planning.data import PlanningData
from amf_xl.planning.portions import by_week
from amf_xl.planning.result import PlannedWeek, RunningWeek
from amf_xl.planning.waiting import awaited_moulds
from amf_xl.sequencing.solve import laid_on, prove_within


@dataclass(frozen=True)
class Schedule:
    """Lots, and what their proof shows."""

    lots: tuple[PlannedLot, ...]
    weeks: tuple[PlannedWeek, ...]  # First week to the last one used, empty ones too
    needed: Mapping[int, float]  # by week with lots: its hours, and those that it keeps free
    finishes: Mapping[int, datetime]  # by row: when its last pair is made
    costs: Costs
    # By week with lots, but for a running one: the factory with what its proof starts from.
    starts: Mapping[int, Factory] = field(compare=False)
    awaited: Mapping[int, Mapping[Mould, float]] = field(compare=False)  # see `awaited_moulds`
    cut_short: bool = False  # by the deadline
    weeks_proven: int = 0  # in the whole search for it, as a measure of its work


class ProvenWeek(NamedTuple):
    figures: PlannedWeek
    needed: float  # as in `Schedule`
    finishes: Mapping[int, datetime]
    begins: Factory
    leaves: "Start"
    awaited: Mapping[Mould, float]  # as in `Schedule`


@dataclass(frozen=True)
class Start:
    """What is on the machine when a week begins.

    The sequence that is run in the week before may end otherwise than its proof. Even so, the
    `sure` moulds are on, and the machine is in one of the `campaigns`.
    """

    mounted: tuple[tuple[int, Mould], ...]
    midsole: str | None
    sure: frozenset[Mould]
    campaigns: frozenset[str]


class Prover:
    """Proves plans of one book. The same lots always get the same proof."""

    def __init__(self, data: PlanningData, running: RunningWeek | None = None) -> None:
        self.data, self.running, factory = data, running, data.factory
        self.proven: dict[Hashable, ProvenWeek] = {}
        machine, tables = factory.machine, (factory.articles, factory.copies, factory.campaigns)
        times = machine.stop_seconds, machine.mould_change_seconds, machine.colour_switch_seconds
        rules = machine.positions, machine.laps_per_cart, factory.efficiency, times, factory.fits
        self._shop = rules, factory.gone, *(tuple(table.items()) for table in tables)

    def prove(self, lots: Iterable[PlannedLot]) -> Schedule:
        """Return the schedule of these lots, whether or not its weeks fit."""
        lots, factory, first = tuple(lots), self.data.factory, self.data.settings.first_week
        numbers = range(first, max((lot.week for lot in lots), default=first) + 1)
        weeks = {it: PlannedWeek(it, 0.0, reserve_hours(factory, it), 0, 0, {}) for it in numbers}
        needed, finishes, starts, start = {}, dict[int, datetime](), {}, None
        awaited = {}
        for week, ours in by_week(lots).items():
            proven = self.week(week, ours, start)
            weeks[week], needed[week], ends, starts[week], start, awaited[week] = proven
            finishes |= ends
        if self.running:
            starts.pop(first, None)
        hours = {week: figures.hours for week, figures in weeks.items()}
        costs = plan_cost(self.data.inputs, lots, hours, finishes)
        return Schedule(lots, tuple(weeks.values()), needed, finishes, costs, starts, awaited)

    def week(self, week: int, lots: Iterable[PlannedLot], start: Start | None) -> ProvenWeek:
        """Return the proof of one week from `start`; None is the machine as it is mounted."""
        key = week, tuple(lots), start
        if key not in self.proven:
            self.proven[key] = self._week(*key)
        return self.proven[key]

    def _week(self, week: int, lots: tuple[PlannedLot, ...], start: Start | None) -> ProvenWeek:
        factory, inputs, worst_lead_in = self.data.factory, self.data.inputs, 0.0
        campaigns = frozenset(self.data.lines[it.row].kinds[it.size].campaign for it in lots)
        if start:
            factory = factory.starting_from(dict(start.mounted), start.midsole)
            worst_lead_in = self._worst_lead_in(start, lots, campaigns)
        is_next = week == factory.settings.first_week and not self.running
        second_switch = self._second_switch(lots) if is_next else 0.0
        if self.running and week == factory.settings.first_week:
            found = self.running.sequence
        else:
            found = self._sequence(factory, week, lots, worst_lead_in + second_switch)
        lead_in = sum(stop.seconds for stop in found.stops if not stop.after_lap) / 3600
        second_switch *= found.figures.colour_switches < len(campaigns)  # else it has that one
        is_settled = len(campaigns) == 1 and not any(it.after_lap for it in found.changes)
        sure = frozenset(run.mould for run in found.runs if is_settled)
        return ProvenWeek(
            _figures(factory, week, found),
            found.figures.total_hours + max(0.0, worst_lead_in - lead_in) + second_switch,
            Timeline(factory, found, week).finishes(inputs, lots),
            factory,
            Start(tuple(found.last_line_up.items()), found.last_midsole, sure, campaigns),
            awaited_moulds(factory, week, found),
        )

    def _worst_lead_in(
        self, start: Start, lots: Iterable[PlannedLot], campaigns: frozenset[str]
    ) -> float:
        """Return the most hours that it may take to set the machine up for a week's first lap."""
        factory, machine = self.data.factory, self.data.factory.machine
        choices = {self.data.lines[lot.row].kinds[lot.size].moulds for lot in lots}
        to_mount = {moulds[0] for moulds in choices if start.sure.isdisjoint(moulds)}
        changes = min(machine.positions, sum(factory.copies[mould] for mould in to_mount))
        switches = not start.campaigns <= campaigns
        seconds = changes * machine.mould_change_seconds + switches * machine.colour_switch_seconds
        return (seconds + machine.stop_seconds * bool(changes or switches)) / 3600

    def _second_switch(self, lots: Iterable[PlannedLot]) -> float:
        """Return the hours that First week keeps free, to make what is due in another colour first.

        They are taken only from work in the machine's own colour that can wait.
        """
        data, machine, week = self.data, self.data.factory.machine, self.data.settings.first_week
        loaded, waiting, is_needed = campaign_in_machine(data.factory), [], False
        for lot in lots:
            line = data.lines[lot.row]
            if line.kinds[lot.size].campaign != loaded:
                is_needed |= line.row.firm and line.costs.due == week
            elif data.can_wait(lot):
                waiting.append(lot)
        if not (is_needed and machine.colour_switch_seconds):
            return 0.0
        changes = machine.positions / 3 * machine.mould_change_seconds  # some moulds go on twice
        seconds = machine.colour_switch_seconds + machine.stop_seconds + changes
        return min(seconds / 3600, data.turning_hours(waiting))

    def _sequence(
        self, start: Factory, week: int, planned: Iterable[PlannedLot], margin: float
    ) -> Sequence:
        """Return a sequence from what is on `start`'s machine.

        A later week in which nothing depends on the clock is searched for an empty machine, and
        then laid on its start. That search holds whatever the weeks before it come to make.
        """
        lots, calendar = tuple(sequencer_lots(self.data.inputs, planned)), start.calendar
        days = {it.last_day for it in lots if it.last_day and it.last_day < calendar.last_day(week)}
        dues = (calendar.seconds_through(week, day) for day in sorted(days))
        clock = *calendar.absences(week), *calendar.outages(week), *filter(None, dues)
        is_rushed = any(lot.run_first is not None for lot in lots)
        is_laid_on = start is not self.data.factory and not (clock or is_rushed)
        opening = start
        if is_laid_on:
            midsoles = {start.campaign(it.ref): start.articles[it.ref].midsole for it in lots}
            campaign = start.colour_campaign(start.machine.midsole or "")
            opening = start.starting_from({}, midsoles.get(campaign))
        aims = start.hours(week) - margin, regular_hours(start, week) - margin
        on_it = opening.machine.midsole, opening.kept, *sorted(opening.mounted.items())
        is_first = week == start.settings.first_week
        key = self._shop, lots, on_it, clock, aims, start.hours(week), is_first
        found = remembered(Search(key, lambda: prove_within(opening, lots, week, aims)))
        return laid_on(start, found, week) if is_laid_on else found


@dataclass(frozen=True)
class Search:
    key: Hashable  # all that its result depends on
    run: Callable[[], Sequence] = field(compare=False)


@lru_cache(maxsize=600)
def remembered(search: Search) -> Sequence:
    """Return its result. Promises and cures plan many books that share most of their weeks."""
    return search.run()


def _figures(factory: Factory, week: int, sequence: Sequence) -> PlannedWeek:
    figures, mould_hours = sequence.figures, dict[Mould, float]()
    for run in sequence.runs:
        seconds = sum(sequence.lap_seconds[run.first_lap - 1 : run.last_lap])
        mould_hours[run.mould] = mould_hours.get(run.mould, 0) + seconds / 3600
    work = sum(run.pairs * factory.lap_seconds(run.ref) for run in sequence.runs)
    return PlannedWeek(
        week,
        figures.total_hours,
        reserve_hours(factory, week),
        figures.mould_changes,
        figures.colour_switches,
        mould_hours,
        setup_hours=figures.stopped_hours,
        idle_hours=max(0.0, figures.working_hours - work / factory.machine.positions / 3600),
    )
