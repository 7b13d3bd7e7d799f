"""A position out of service, Keep and Run First, beside the same book with none of them.

python -m benchmarks.sequencing_overruled
"""

import tempfile
from collections import defaultdict
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import product
from operator import truediv
from pathlib import Path
from random import Random
from statistics import fmean

from amf_xl.domain.calendar import FURTHER_NOTICE, Downtime, Period
from amf_xl.domain.orders import Inputs
from amf_xl.planning.solve import plan_weeks
from amf_xl.sequencing.solve import prove, sequence, warm_up
from benchmarks import generate
from benchmarks.books import write_book
from benchmarks.measure import measure_module, table
from benchmarks.real_days import MONDAY, running

_OPENS = datetime.combine(MONDAY, time())


def _book(seed: int, orders: int = 50, weeks: int = 5) -> Inputs:
    book = generate.order_book(orders, weeks, seed)
    rows = tuple(replace(row, gas_week=None) for row in book.orders)
    return replace(book, factory=running(seed), orders=rows)


def _with_position_out(book: Inputs, starts: datetime, ends: datetime) -> Inputs:
    downtime = (Downtime(Period(starts, ends), position=5),)
    return replace(book, factory=replace(book.factory, downtime=downtime))


def full_weeks(seeds: int = 5) -> str:
    def first_week(book: Inputs) -> int:
        return sum(lot.pairs for lot in plan_weeks(book).lots if lot.week == 1)

    books = [_book(seed) for seed in range(seeds)]
    out = (_with_position_out(book, _OPENS, _OPENS + timedelta(weeks=1)) for book in books)
    shares = [first_week(it) / first_week(book) for it, book in zip(out, books, strict=True)]
    each = ", ".join(f"{share:.1%}" for share in shares)
    return f"With one of 12 positions out, a full week makes {each} of its usual pairs."


def run_first(seeds: int = 8) -> str:
    rows = []
    for seed in range(seeds):
        factory = running(seed)
        lots = generate.week_of_lots(factory, 5500, seed)
        chosen = Random(seed).sample(sorted({lot.order for lot in lots}), 1 + seed % 2)
        rushed = [replace(it, due=2, run_first=1 if it.order in chosen else None) for it in lots]
        found = sequence(factory, rushed).sequence
        alone = prove(factory, (lot for lot in lots if lot.order in chosen)).figures.laps
        rows.append(f"{max(run.last_lap for run in found.runs if run.order in chosen)} ({alone})")
    return f"The lap in which Run First ends, and the laps that it takes alone: {', '.join(rows)}."


def _overruled(plain: Inputs) -> dict[str, Inputs]:
    kept = replace(plain, factory=replace(plain.factory, kept=frozenset({2, 7})))

    def rushed(book: Inputs) -> Inputs:
        *others, last = book.orders
        return replace(book, orders=(*others, replace(last, run_first=1)))

    days = _OPENS + timedelta(days=1), _OPENS + timedelta(days=3)
    shorter = replace(plain.factory, week_hours={1: 0.75 * plain.factory.hours(1)})
    return {
        "Nothing": plain,
        "A position out for two days": _with_position_out(plain, *days),
        "A position out until further notice": _with_position_out(plain, _OPENS, FURTHER_NOTICE),
        "Keep on two positions": kept,
        "Run First": rushed(plain),
        "Two days out, Keep and Run First": rushed(_with_position_out(kept, *days)),
        "Nothing, but a quarter fewer hours in the week": replace(plain, factory=shorter),
    }


def clicks(seeds: int = 10) -> str:
    """The same books twice: with nothing due in the first week, and with much of it due."""
    seconds: defaultdict[str, defaultdict[str, list[float]]] = defaultdict(
        lambda: defaultdict(list)
    )
    with tempfile.TemporaryDirectory() as folder:
        for seed, (later, spare) in product(range(seeds), ((1, "a week"), (0, "none"))):
            book = _book(seed)
            orders = tuple(replace(row, due=(row.due or 0) + later) for row in book.orders)
            for name, inputs in _overruled(replace(book, orders=orders)).items():
                path = write_book(Path(folder, "book.xlsx"), inputs)
                for job in "plan", "sequence":
                    source, path = path, Path(folder, f"{job}.xlsx")
                    done = measure_module("amf_xl", job, source, "-o", path)
                    seconds[name][f"{job}, {spare} to spare"].append(done.seconds)
    usual = seconds["Nothing"]

    def cell(ours: list[float], plain: list[float]) -> str:
        worst = max(map(truediv, ours, plain))
        return f"{fmean(ours):.1f} s; {fmean(ours) / fmean(plain):.2f} ({worst:.1f})"

    rows = ([name, *map(cell, it.values(), usual.values())] for name, it in seconds.items())
    return table(["With", *usual], rows)


if __name__ == "__main__":
    warm_up()
    for part in (full_weeks, run_first, clicks):
        print(part(), end="\n\n", flush=True)
