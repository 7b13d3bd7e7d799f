"""The results of a click, each with all that its sheets show."""

from dataclasses import dataclass
from functools import cached_property

from amf_xl.advice.quote import Promise, Quote
from amf_xl.domain.demand import Demand, open_demand
from amf_xl.domain.factory import Factory
from amf_xl.domain.orders import Batch, Inputs, LeftOut, Source
from amf_xl.domain.sequence import Figures
from amf_xl.evaluation.chances import Outlook, outlooks
from amf_xl.evaluation.compare import Finish, PlanSummary
from amf_xl.evaluation.lateness import Standing, Status, batches, standings
from amf_xl.evaluation.purchasing import Buy, Draw, deal, to_buy
from amf_xl.evaluation.timeline import Timeline
from amf_xl.planning.result import Plan
from amf_xl.sequencing.result import SequenceResult


@dataclass(frozen=True)
class SequencedWeek:
    inputs: Inputs
    source: Source
    result: SequenceResult
    unfilled: Figures | None = None  # before Fill added stock pairs
    revision: int = 1  # within its week; it holds from `timeline.stop_starts(0)`
    next_up: tuple[Batch, ...] = ()  # what a machine that is ahead goes on with

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.inputs.factory, self.result.sequence)

    @property
    def hours_over(self) -> float:
        return self.timeline.hours_over


@dataclass(frozen=True)
class PlannedWeeks:
    """Once the first week is sequenced, `plan.finishes` holds that sequence's moments."""

    inputs: Inputs
    plan: Plan
    sizes: tuple[int, ...] = ()  # the size columns of Lot-Sizing
    is_sequenced: bool = False  # its first week

    @cached_property
    def demand(self) -> Demand:
        return open_demand(self.inputs)

    @cached_property
    def batches(self) -> tuple[Batch, ...]:
        return batches(self.inputs, self.plan.lots)

    @cached_property
    def standings(self) -> list[Standing]:
        calendar = self.inputs.factory.calendar
        return standings(self.demand, self.plan.lots, calendar, self.plan.finishes)

    @cached_property
    def draws(self) -> list[Draw]:
        return deal(self.inputs, self.demand, self.plan.lots)

    @cached_property
    def to_buy(self) -> list[Buy]:
        return to_buy(self.inputs, self.draws)

    @cached_property
    def outlooks(self) -> dict[int, Outlook]:
        plan, hours = self.plan, {week.week: week.hours for week in self.plan.weeks}
        return outlooks(
            self.inputs,
            self.standings,
            plan.lots,
            hours,
            plan.finishes,
            self.draws,
            self.is_sequenced,
        )

    @cached_property
    def summary(self) -> PlanSummary:
        finishes = tuple(map(_finish, self.standings))
        hours = {week.week: week.hours for week in self.plan.weeks}
        return PlanSummary(finishes, hours, self.plan.costs.total)


@dataclass(frozen=True)
class Comparison:
    factory: Factory  # hours count from its First week
    before: PlanSummary
    after: PlanSummary
    with_other_book: bool = False


@dataclass(frozen=True)
class Promises:
    inputs: Inputs
    promises: tuple[Promise, ...]
    quotes: tuple[Quote, ...] = ()  # for those that have a week


@dataclass(frozen=True)
class LeftOutPairs:
    ordered: tuple[LeftOut, ...]  # of Lot-Sizing
    picked: tuple[LeftOut, ...]  # of Scheduling


def _finish(standing: Standing) -> Finish:
    row, late, done = standing.open_row.row, standing.days_late > 0, standing.status is Status.DONE
    day = standing.finish_day if row.last_day else None
    return Finish(row.order, row.ref, row.due, standing.finish_week, late, done, day, row.customer)
