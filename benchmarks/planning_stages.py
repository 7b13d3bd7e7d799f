"""What each stage and constant of the planner buys: plans and replans with it and without.

python -m benchmarks.planning_stages [BOOK ...] [--seeds N] [--only WORD]
"""

import argparse
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any, NamedTuple

from amf_xl.domain.orders import Inputs, PlannedLot
from amf_xl.domain.progress import Deadline
from amf_xl.evaluation.lateness import batches
from amf_xl.planning.data import PlanningData
from amf_xl.planning.parameters import AS_IT_IS, DEFAULT, Parameters
from amf_xl.planning.portions import finish_weeks, without
from amf_xl.planning.schedule import best_schedule, warm_up
from amf_xl.planning.weeks import remembered
from benchmarks.generate import order_book
from benchmarks.measure import table
from benchmarks.planning_run import read
from benchmarks.real_days import MONDAY

_FOR_COST, _FOR_HOURS, _POLISH = DEFAULT.afresh
_, _AGAIN_FOR_HOURS, _AGAIN_FOR_SLIPS = DEFAULT.again
AFRESH: dict[str, dict[str, Any]] = {
    "the planner": {},
    "start alone, by due week": {"afresh": (AS_IT_IS,), "model_start": False},
    "start alone, by the model": {"afresh": (AS_IT_IS,)},
    "no model's start": {"model_start": False},
    "no stage for cost": {"afresh": (_FOR_HOURS, _POLISH)},
    "no stage for hours": {"afresh": (_FOR_COST, _POLISH)},
    "no polish": {"afresh": (_FOR_COST, _FOR_HOURS)},
    "one chain": {"chains": 1},
    "one draw": {"draws": 1},
    "no cheap overruns": {"overrun_costs": DEFAULT.overrun_costs[-1:]},
    "no pace loss": {"pace_loss": 0},
    "no usual changes": {"usual_changes": 0},
    "no second tries": {"second_tries": 0},
    "no repair margin": {"repair_margin": 0},
    "no reserve tiebreak": {"reserve_tiebreak": 0},
    "no slack tiebreak": {"slack_tiebreak": 0},
    "no unfilled tiebreak": {"unfilled_tiebreak": 0},
    "no waiting tiebreak": {"waiting_tiebreak": DEFAULT.unfilled_tiebreak},
    "no early tiebreak": {"early_tiebreak": 0},
    "no pair tiebreak": {"pair_tiebreak": 0},
}
AGAIN: dict[str, dict[str, Any]] = {
    "the planner": {},
    "no model's start": {"model_start": False},
    "no stage for hours": {"again": (AS_IT_IS, _AGAIN_FOR_SLIPS)},
    "no stage for slips": {"again": (AS_IT_IS, _AGAIN_FOR_HOURS)},
    "no slip cost": {"slip_cost": 0},
    "no last week cost": {"last_week_cost": 0},
    "no delay cost": {"delay_cost": 0},
    "no move tiebreak": {"move_tiebreak": 0},
    "no unfilled tiebreak": {"unfilled_tiebreak": 0, "waiting_tiebreak": 0},
}


class Case(NamedTuple):
    kind: str
    book: Inputs
    before: tuple[PlannedLot, ...] = ()  # the plan in the book


def with_due_days(seed: int) -> Inputs:
    random = Random(seed)
    book = order_book(24, 4, seed, 500, hours_per_day=8, days_per_week=6, first_week_starts=MONDAY)
    days = (MONDAY + timedelta(7 * (it.due or 0) - random.randint(2, 6)) for it in book.orders)
    rows = (replace(it, due_date=day) for it, day in zip(book.orders, days, strict=True))
    return replace(book, orders=tuple(rows))


def edits(book: Inputs) -> Iterator[Inputs]:
    """Yield the book with a rush order, with its most urgent orders halved, and 6 % slower."""
    first, settings = book.factory.settings.first_week, book.factory.settings
    largest = max(book.orders, key=lambda row: sum(row.pairs.values()))
    rush = replace(largest, order="Rush", due=first + 1, due_date=None, gas_week=None)
    yield replace(book, orders=(*book.orders, rush))
    halved = (
        replace(row, pairs={size: (n + 1) // 2 for size, n in row.pairs.items()})
        if row.due and row.due <= first + 1
        else row
        for row in book.orders
    )
    yield replace(book, orders=tuple(halved))
    slower = book.factory.with_settings(efficiency=0.94 * (settings.efficiency or 1))
    yield replace(book, factory=slower)


def figures(case: Case, parameters: Parameters) -> dict[str, float]:
    data, previous = PlanningData(case.book), batches(case.book, case.before)
    remembered.cache_clear()
    started = time.process_time()
    plan = best_schedule(data, Deadline.after(1e6), previous=previous, parameters=parameters)
    seconds, pairs = time.process_time() - started, sum(lot.pairs for lot in plan.lots)
    tight = sum(lot.pairs for lot in plan.lots if lot.week >= data.lines[lot.row].costs.due)
    found = {
        f"Cost, {case.kind}": plan.costs.total,
        "Hours": sum(it.hours for it in plan.weeks),
        "No week to spare, %": 100 * tight / pairs,
        "First week full, %": 100 * plan.weeks[0].hours / data.factory.hours(plan.weeks[0].week),
    }
    if case.before:
        was, now = finish_weeks(case.before), finish_weeks(plan.lots)
        slips = (now[row] > max(end, data.lines[row].costs.due) for row, end in was.items())
        found["Rows that slip"] = sum(slips)
        kept = [lot for lot in plan.lots if lot.row in was]
        found["Pairs moved, %"] = 100 * sum(it.pairs for it in without(kept, case.before)) / pairs
        found["Rows put off"] = sum(now[row] > end for row, end in was.items())
    return found | {"CPU s": seconds}


def compared(cases: Sequence[Case], variants: dict[str, dict[str, Any]], only: str) -> str:
    """Return a table of each variant's mean figures."""
    rows, names = [], dict[str, None]()
    for name, changes in variants.items():
        if only in name or not changes:
            found = [figures(case, replace(DEFAULT, **changes)) for case in cases]
            names = dict.fromkeys(key for it in found for key in it if key.startswith("Cost"))
            names |= dict.fromkeys(found[0])
            means = (mean(it[key] for it in found if key in it) for key in names)
            rows.append([name, *(f"{it:,.{int(it < 2000)}f}" for it in means)])
    return table(["", *names], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", nargs="*", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", default="", help="the variants with this in their name")
    options = parser.parse_args()
    warm_up()
    cases = []
    for seed in range(1, options.seeds + 1):
        books = {path.stem: read(path) for path in options.books} or {
            "roomy": order_book(60, 7, seed),
            "overloaded": order_book(45, 4, seed, 750),
        }
        for kind, book in (books | {"due days": with_due_days(seed)}).items():
            cases.append(Case(kind, replace(book, factory=book.factory.with_settings(seed=seed))))
    print(compared(cases, AFRESH, options.only), end="\n\n", flush=True)
    replans = []
    for kind, book, _ in cases:
        lots = best_schedule(PlanningData(book), Deadline.after(1e6)).lots
        replans += [Case(kind, edited, lots) for edited in edits(book)]
    print(compared(replans, AGAIN, options.only))


if __name__ == "__main__":
    main()
