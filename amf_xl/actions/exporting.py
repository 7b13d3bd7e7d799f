"""Export Dates."""

from collections.abc import Sequence
from pathlib import Path

from amf_xl.actions.click import Click
from amf_xl.actions.planning import need_plan
from amf_xl.actions.sequencing import week_on_floor
from amf_xl.books.file.disk import write_whole
from amf_xl.domain.calendar import day_ended
from amf_xl.domain.demand import picked_lots
from amf_xl.evaluation.lateness import Status, worst_first
from amf_xl.language import tr_n
from amf_xl.results import SequencedWeek
from amf_xl.sheets.inputs.erp.finish_dates import FinishDate, dates_csv


def finish_dates(click: Click) -> tuple[FinishDate, ...]:
    floor = click.floor if not click.demand.rows and click.is_fresh("Runs") else None
    if floor and not floor.from_plan and (week := week_on_floor(click, floor)):
        return _sequenced_dates(week)
    found, planned = [], need_plan(click)
    for standing in worst_first(planned.standings):
        row, outlook = standing.open_row.row, planned.outlooks[standing.open_row.index]
        found.append(
            FinishDate(
                row.order,
                row.ref,
                sum(row.pairs.values()),
                row.due,
                standing.finish_week,
                standing.finish_day,
                standing.status.value,
                row.customer,
                outlook.chance,
                outlook.safe_day,
            )
        )
    return tuple(found)


def _sequenced_dates(week: SequencedWeek) -> tuple[FinishDate, ...]:
    """Return the dates of the picked orders' sequence, for a book with no orders to plan."""
    runs = sorted(week.result.sequence.runs, key=lambda run: run.last_lap)
    ends = {(run.order, run.ref): day_ended(week.timeline.ends(run.last_lap)) for run in runs}
    lacking = {(part.order, part.ref) for part in picked_lots(week.inputs)[1]}
    found = []
    for row in week.inputs.picked:
        day = ends.get((row.order, row.ref))
        number = week.inputs.factory.calendar.week_of(day) if day else None
        status = Status.INCOMPLETE.value if (row.order, row.ref) in lacking else ""
        pairs = sum(row.pairs.values())
        found.append(FinishDate(row.order, row.ref, pairs, None, number, day, status))
    return tuple(found)


def export_dates(dates_file: Path, dates: Sequence[FinishDate]) -> str:
    write_whole(dates_file, dates_csv(dates))
    return tr_n(
        "The finish dates of {n:,} order row are in {file}",
        "The finish dates of {n:,} order rows are in {file}",
        len(dates),
        file=dates_file,
    )
