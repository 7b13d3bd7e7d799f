"""What each stage and constant of the planner buys: fresh plans with it and without.

python -m benchmarks.planning_stages [BOOK ...] [--seeds N] [--only WORD]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean

from amf_xl.domain.orders import Inputs
from amf_xl.domain.progress import Deadline
from amf_xl.planning import weeks
from amf_xl.planning.data import PlanningData
from amf_xl.planning.parameters import AS_IT_IS, DEFAULT, Parameters
from amf_xl.planning.schedule import best_schedule, warm_up
from benchmarks.generate import order_book
from benchmarks.measure import table
from benchmarks.planning_run import read

_FOR_COST, _FOR_HOURS, *_POLISH = DEFAULT.afresh
VARIANTS = {
    "the planner": DEFAULT,
    "start alone, by due week": replace(DEFAULT, afresh=(AS_IT_IS,), model_start=False),
    "start alone, by the model": replace(DEFAULT, afresh=(AS_IT_IS,)),
    "no stage: the model's start": replace(DEFAULT, model_start=False),
    "no stage: for cost": replace(DEFAULT, afresh=(_FOR_HOURS, *_POLISH)),
    "no stage: for hours": replace(DEFAULT, afresh=(_FOR_COST, *_POLISH)),
    "no stage: polish": replace(DEFAULT, afresh=(_FOR_COST, _FOR_HOURS)),
    "no constant: second chain": replace(DEFAULT, chains=1),
    "no constant: second tries": replace(DEFAULT, second_tries=0),
    "no constant: repair margin": replace(DEFAULT, repair_margin=0),
    "no constant: cheap overruns": replace(DEFAULT, overrun_costs=DEFAULT.overrun_costs[-1:]),
    "no constant: draws": replace(DEFAULT, draws=1),
    "no constant: pace loss": replace(DEFAULT, pace_loss=0),
    "no constant: usual changes": replace(DEFAULT, usual_changes=0),
    "no tie: reserve": replace(DEFAULT, reserve_tie=0),
    "no tie: slack": replace(DEFAULT, slack_tie=0),
    "no tie: waiting": replace(DEFAULT, waiting_tie=DEFAULT.unfilled_tie),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", nargs="*", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", default="", help="the variants with this in their name")
    options = parser.parse_args()
    warm_up()
    books = {path.stem: read(path) for path in options.books} or {
        "50 orders, too many": order_book(50, 4, pairs=700)
    }
    rows = [
        [name, *(_averaged(book, parameters, options.seeds) for book in books.values())]
        for name, parameters in VARIANTS.items()
        if options.only in name
    ]
    print("Cost; machine hours; per cent of the pairs with no week to spare; CPU seconds.\n")
    print(table(["", *books], rows))


def _averaged(book: Inputs, parameters: Parameters, seeds: int) -> str:
    found = []
    for seed in range(1, seeds + 1):
        weeks.remembered.cache_clear()
        data = PlanningData(replace(book, factory=book.factory.with_settings(seed=seed)))
        started = time.process_time()
        plan = best_schedule(data, Deadline.after(1e6), parameters=parameters)
        seconds, pairs = time.process_time() - started, sum(lot.pairs for lot in plan.lots)
        tight = sum(lot.pairs for lot in plan.lots if lot.week >= data.lines[lot.row].costs.due)
        found.append((plan.costs.total, sum(it.hours for it in plan.weeks), tight / pairs, seconds))
    cost, hours, share, seconds = map(mean, zip(*found, strict=True))
    return f"{cost:,.0f}; {hours:,.1f}; {100 * share:.0f}; {seconds:.1f}"


if __name__ == "__main__":
    main()
