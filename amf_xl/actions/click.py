"""What one click has in hand: the inputs, the record and results in the book, and what it says."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from msgspec.structs import replace as changed

from amf_xl.actions.asking import Place, ask
from amf_xl.actions.freshness import ORDERS, PICKED, Fingerprints
from amf_xl.actions.request import Options, Refused
from amf_xl.actions.upgrade import load_book
from amf_xl.actions.uppers import Uppers
from amf_xl.domain.calendar import coming_monday
from amf_xl.domain.demand import by_key, open_demand, picked_lots
from amf_xl.domain.orders import Batch, Inputs
from amf_xl.domain.progress import Progress
from amf_xl.domain.record import Floor, PlanRecord, Record
from amf_xl.evaluation.floor import Pairs, pairs_of, produced_in, produced_since, tallies
from amf_xl.evaluation.order_lines import Followed
from amf_xl.language import tr
from amf_xl.results import LeftOutPairs, PlannedWeeks, Promises, SequencedWeek
from amf_xl.sheets.grid import Grid
from amf_xl.sheets.inputs import tables
from amf_xl.sheets.inputs.reading.read import Reading
from amf_xl.sheets.inputs.writing.editing import applied
from amf_xl.sheets.page import Page, Update
from amf_xl.sheets.problems import Kind, Level, Problem
from amf_xl.sheets.results.layout import summary, with_order_numbers
from amf_xl.sheets.results.pages import pages_of
from amf_xl.sheets.store.cells import Edited, plan_batches
from amf_xl.sheets.store.result_sheets import ResultSheets, edited_by_hand
from amf_xl.sheets.store.result_store import Result, answer_of, result_of


def wall_clock() -> datetime:
    return datetime.now().replace(second=0, microsecond=0)


class Click:
    def __init__(
        self,
        grids: Sequence[Grid],
        reading: Reading,
        options: Options,
        progress: Progress,
        sheets: ResultSheets | None = None,
    ) -> None:
        self.clock = options.clock or wall_clock()
        self.options, self.progress = replace(options, clock=self.clock), progress
        self.sheets = sheets or load_book(grids).sheets
        self.problems = [*reading.problems, *self.sheets.hand_edits()]
        self.summary: list[str] = []
        self.planned_first: list[str] = []  # the summary of a plan that was not asked for
        self.show: str | None = None  # a result
        self.to_inputs: Update | None = None  # edits to the planner's sheets
        self.edited: tuple[Update, ...] = ()  # those that `inputs` has taken in
        self.undoable = ""  # what Undo is to call this click, if it can take it back
        self.imported: Sequence[str] = ()  # the tables that files have just replaced
        self.seconds_planned = 0.0
        self._made: dict[type, tuple[str, Any]] = {}
        self.plan = self.plan_in_the_book()
        self.take(reading)

    @property
    def record(self) -> Record:
        return self.sheets.store.record

    def remember(self, record: Record | None = None, **changes: Any) -> None:
        self.sheets.store.record = changed(record or self.record, **changes)

    @property
    def floor(self) -> Floor | None:
        """The sequence of First week, which may be running."""
        floor = self.record.floor
        return floor if floor and floor.week == self.factory.settings.first_week else None

    def edit(self, update: Update) -> Reading:
        """Return the book as it is after these edits, for `take`."""
        reading = self.reading.again(applied(self.reading.found.grids, update))
        own = [problem for problem in self.problems if problem not in self.reading.problems]
        self.problems[:] = [*reading.problems, *own]
        self.edited += (update,)
        return reading

    def take(self, reading: Reading) -> None:
        """Go on with these sheets, as the record explains them. Raises `Refused` for faults."""
        if reading.inputs is None:
            raise Refused(*reading.problems)
        self.reading, typed = reading, self._for_this_click(reading.inputs)
        self.factory, self.demand = typed.factory, open_demand(typed)
        self.uppers = Uppers(typed, reading.found, self.record, self.floor, self.options)
        self.remember(self.uppers.remembered(self.record))
        if counted := self.uppers.latest:
            self.note_ran_to(counted)
        # The sequence's pairs that no longer count as open, though no cart is booked.
        self.made_since = self._made_since(typed)
        self._settled = self.uppers.on_hand()
        self.inputs = self.uppers.for_open_pairs(self._settled, self.made_since)
        self.follow_lines()
        self.take_plan(self.plan)

    def follow_lines(self, *, adds: bool = False) -> None:
        if not self.reading.found.log.broken & {tables.LOT_SIZING.name, tables.PRODUCED.name}:
            followed = Followed(self.inputs, self.demand, self.record.lines, adds=adds)
            self.remember(lines=followed.lines)
            self.inputs = followed.dated_inputs()
            if any(row.finished for row in self.inputs.orders):
                self.demand = open_demand(self.inputs)

    def settle(self) -> None:
        """Raise `Refused` if the uppers on hand rest on a question that is not answered."""
        if self.uppers.doubts:
            raise self.uppers.doubts[0]

    def ask(self, key: str, text: str, mend: str, place: Place, usual: bool | None = None) -> bool:
        return ask(self.options, key, text, mend, place, usual)

    def insist(self, key: str, text: str, mend: str, place: Place) -> None:
        """Go on only if the planner says yes. Raises `Refused`."""
        if not self.ask(key, text, mend, place):
            raise Refused(Problem(*place, tr("Nothing was changed."), mend, kind=Kind.CONFLICT))

    @property
    def planned(self) -> PlannedWeeks | None:
        return self.result(PlannedWeeks) if self.plan_record else None

    @property
    def plan_record(self) -> PlanRecord | None:
        """The stored plan; None once the planner has deleted its sheet."""
        return self.record.plan if "Plan" in self.sheets.found else None

    @property
    def plan_holds(self) -> bool:
        """Whether the book's plan was made from the inputs as they are now."""
        if plan := self.plan_record:
            return self.fingerprints.holds(plan.fingerprint)
        return bool(self.plan) and self.is_fresh("Plan")

    @property
    def sequenced(self) -> SequencedWeek | None:
        return self.result(SequencedWeek) if self.floor else None

    def result(self, kind: type[Result]) -> Result | None:
        """Return the last result of this kind, if it is at hand and of the inputs as they are."""
        answer = self.sheets.store.answers.get(kind.__name__)
        if not (answer and self.fingerprints.holds(answer.fingerprint)):
            return None
        if answer.rows != self.fingerprints.rows(enquiries=kind is Promises):
            return None
        if self._made.get(kind, ("",))[0] != answer.fingerprint:
            self._made[kind] = answer.fingerprint, result_of(kind, answer, self.inputs)
        return self._made[kind][1]

    def is_fresh(self, result: str) -> bool:
        """Return whether the book has this result, made from the inputs as they are now."""
        sheet = self.sheets.found.get(result)
        return bool(sheet and self.fingerprints.holds(sheet.stamp.inputs))

    def take_plan(self, plan: tuple[Batch, ...]) -> None:
        self.plan, self.fingerprints = plan, Fingerprints(self._settled, plan)

    def put(self, basis: str, result: object, unless_in: Sequence[Page] = ()) -> Page:
        """Keep a result and draw its sheets, but for those that stand as they are `unless_in`.

        `basis` names the parts of the book that it rests on. Returns its first page.
        """
        fingerprint, kind = self.fingerprints.of(basis), type(result)
        pages = pages_of(result, self.sheets.found)
        rows = self.fingerprints.rows(enquiries=kind is Promises)
        self.sheets.store.answers[kind.__name__] = answer_of(result, fingerprint, rows)
        self._made[kind] = fingerprint, result
        for page in pages:
            if page not in unless_in or page.name not in self.sheets.found:
                self.draw(page, fingerprint)
        return pages[0]

    def draw(self, page: Page, fingerprint: str) -> None:
        self.sheets.put(with_order_numbers(page, self.reading.numbered), fingerprint)

    def put_left_out(self, *, of_both: bool = False) -> None:
        """Draw Left Out, for the plan and the picked sequence that the book has, or `of_both`."""
        of_plan = of_both or "Plan" in self.sheets.found
        of_picked = of_both or bool(self.floor and not self.floor.from_plan)
        ordered = self.demand.left_out if of_plan else ()
        picked = picked_lots(self.inputs)[1] if of_picked else ()
        self.put(ORDERS * of_plan + PICKED * of_picked, LeftOutPairs(ordered, picked))

    def lead_with(self, page: Page, *, notes: bool = True) -> None:
        """End on this page, and put its headline first in the summary."""
        self.show = page.name
        self.summary[:0] = summary(page)[: None if notes else 1]

    def tab(self, table: str) -> str:
        """Return the name of the sheet that holds this input table, or would."""
        return self.reading.sheets.get(table) or tr(table)

    @property
    def laps_cell(self) -> Place:
        """The cell on Laps at which a problem with a booking points."""
        return self.sheets.sheet_for("Laps"), "A5"

    def warn(self, sheet: str, cell: str, text: str, mend: str, kind: Kind) -> None:
        self.problems.append(Problem(sheet, cell, text, mend, Level.WARNING, kind))

    def plan_in_the_book(self) -> tuple[Batch, ...]:
        if plan := self.plan_record:
            return tuple(Batch(lot.week, lot.order, lot.ref, lot.pairs) for lot in plan.lots)
        if self.sheets.has_store or not (sheet := self.sheets.found.get("Plan")):
            return ()
        try:
            return plan_batches(sheet.grid, sheet.header_row)
        except Edited as edited:
            self.problems.append(edited_by_hand(sheet, edited.problem.cell))
            return ()

    def only_marked(self) -> Pairs:
        """Return the pairs that Lot-Sizing marks as delivered, and that Produced lacks."""
        marked, found = Pairs(), self.reading.found
        for line in found.lines:
            marked.update({(*line.name, size): pairs for size, pairs in line.delivered.items()})
        return marked - by_key(found.produced)

    def put_on_floor(self, floor: Floor) -> None:
        """Make this the running sequence, of which nothing has been made so far."""
        produced, marked = produced_in(self.inputs, floor.week), self.only_marked()
        self.remember(floor=changed(floor, produced=tallies(produced), marked=tallies(marked)))
        self.made_since = Pairs()

    def note_ran_to(self, at: datetime) -> None:
        """Note that the floor's sequence, if there is one, was running until this moment."""
        if floor := self.floor:
            self.remember(floor=changed(floor, ran_to=max(at, floor.ran_to or at)))

    def _made_since(self, inputs: Inputs) -> Pairs:
        if not (floor := self.floor):
            return Pairs()
        since = produced_since(inputs, floor) + (self.only_marked() - pairs_of(floor.marked))
        return since & pairs_of(floor.runs)

    def _for_this_click(self, inputs: Inputs) -> Inputs:
        """Return the inputs with the command's flags, and today's date where they lean on it."""
        options, floor = self.options, self.record.floor
        given = {"seed": options.seed, "time_limit": options.time_limit, "method": options.method}
        factory = inputs.factory.with_settings(**{k: v for k, v in given.items() if v is not None})
        if factory.settings.first_week_starts is None:
            # The week that is on the floor keeps the days for which it was sequenced.
            is_on_floor = floor and floor.week == factory.settings.first_week
            first_day = (
                floor.first_day if floor and is_on_floor else coming_monday(self.clock.date())
            )
            factory = replace(factory, assumed_start=first_day)
        return replace(inputs, factory=factory)
