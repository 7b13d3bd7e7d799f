"""Forecast against outcome, in the simulated factory; and what the chances add to a click.

python -m benchmarks.chances [--lives N] [--safety WEEKS] [--picture FILE]
python -m benchmarks.chances --book BOOK --paces 0.9 0.7 1
python -m benchmarks.chances --seconds [--book BOOK]
"""

import argparse
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any

from amf_xl.advice.earliest import earliest_weeks, with_days
from amf_xl.advice.promise import promise
from amf_xl.advice.quote import Promise
from amf_xl.advice.trials import Trials
from amf_xl.domain.orders import Batch, Inputs, Purchase
from amf_xl.planning.schedule import warm_up
from amf_xl.planning.solve import plan_weeks, planning_deadline
from amf_xl.planning.weeks import remembered
from amf_xl.results import PlannedWeeks
from benchmarks.chances_picture import draw
from benchmarks.generate import order_book
from benchmarks.measure import table
from benchmarks.planning_run import read
from benchmarks.simulated_factory import Life, Truth, live

WEEKS, ENQUIRIES = 8, 5
PAIRS_A_WEEK = 3900  # that the machine makes of these orders in 48 hours, at its rated pace
LOAD = 0.85  # of what the machine really makes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lives", type=int, default=5, help="generated books, each on its machine")
    parser.add_argument("--safety", type=int, help="promise so many weeks after the earliest")
    parser.add_argument("--picture", type=Path)
    parser.add_argument("--book", type=Path)
    parser.add_argument("--paces", type=float, nargs="+", default=[1])
    parser.add_argument("--seconds", action="store_true", help="only time the chances")
    given = parser.parse_args()
    if given.seconds:
        warm_up()
        sized = [order_book(*size) for size in ((53, 10), (169, 26), (400, 38))]
        return print(seconds([read(given.book)] if given.book else sized))
    cases = [generated(seed) for seed in range(1, given.lives + 1)]
    if given.book:
        cases = [(read(given.book), Truth(given.paces))]
    lives = [live(book, truth, given.safety) for book, truth in cases]
    print(table(["Measure", "Value"], figures(lives).items()))
    if given.picture:
        draw(lives, given.picture)


def generated(seed: int) -> tuple[Inputs, Truth]:
    """Return a book and its machine. The machine is built unlike the model that learns it."""
    random = Random(seed)
    usual, swing = random.uniform(0.75, 0.95), random.uniform(0.05, 0.15)
    paces, is_poorly = [], False
    for _ in range(40):  # bad spells of some three weeks, and now and then a breakdown
        is_poorly = random.random() < (0.65 if is_poorly else 0.12)
        lost = 0.15 * is_poorly + random.uniform(0.2, 0.5) * (random.random() < 0.05)
        paces.append(min(1, usual - lost + random.uniform(-swing, swing)))
    pairs = LOAD * mean(paces) * PAIRS_A_WEEK * WEEKS
    hours = {"hours_per_day": 8, "days_per_week": 6, "first_week_starts": date(2030, 1, 7)}
    book = order_book(round(pairs / 400), WEEKS, seed, 400, **hours)
    count = len(book.orders) - ENQUIRIES
    orders = [
        replace(row, due=1 + (n + 3) * WEEKS // (count + 3) if n < count else None, gas_week=None)
        for n, row in enumerate(book.orders)
    ]
    book = _with_purchases(replace(book, orders=tuple(orders)), random)
    delays = random.choices((0, 1, 2, 4), (75, 13, 8, 4), k=len(book.purchases))
    arrivals = {it.name: it.week + delay for it, delay in zip(book.purchases, delays, strict=True)}
    return book, Truth(paces, random.uniform(0.01, 0.04), arrivals, seed)


def _with_purchases(book: Inputs, random: Random) -> Inputs:
    """A third of the later orders wait for uppers, which are to come 2 to 4 weeks ahead."""
    stock: defaultdict[str, Counter[int]] = defaultdict(Counter)
    purchases = []
    for row in book.orders:
        upper, pairs = f"U{row.ref}", {size: 4 + int(1.06 * n) for size, n in row.pairs.items()}
        if row.due and (week := row.due - random.randint(2, 4)) > 0 and random.random() < 1 / 3:
            purchases.append(Purchase(f"P{row.order}", upper, week, pairs))
        else:
            stock[upper].update(pairs)
    articles = {ref: replace(it, uppers=(f"U{ref}",)) for ref, it in book.factory.articles.items()}
    factory = replace(book.factory, articles=articles)
    return replace(book, factory=factory, upper_stock=dict(stock), purchases=tuple(purchases))


def figures(lives: Sequence[Life]) -> dict[str, object]:
    told = [(it, life) for life in lives for it in life.forecasts]
    chances = [(it.chance, life.is_kept(it.order)) for it, life in told]
    shown = [life.is_kept(it.order) for it, life in told if it.is_shown_on_time]
    sure = [kept for chance, kept in chances if chance >= 0.9]
    safe = [life.finished[it.order] <= it.safe_week for it, life in told]
    usual = mean(kept for _, kept in chances)
    promised = [(life, order, week) for life in lives for order, week in life.earliest.items()]
    added = [life.due[order] - week for life, order, week in promised]
    return {
        "Orders": sum(len(life.due) for life in lives),
        "Really late": sum(not life.is_kept(order) for life in lives for order in life.due),
        "Forecasts": len(chances),
        "Shown on time, and missed": f"{shown.count(False)} of {len(shown)}",
        "Chance of 90 % or more, and missed": f"{sure.count(False)} of {len(sure)}",
        "Made by the week of its Safe Date": f"{mean(safe):.0%}",
        "Brier score": f"{mean((chance - kept) ** 2 for chance, kept in chances):.4f}",
        "Brier score of one chance for all": f"{usual * (1 - usual):.4f}",
        "Promises kept": f"{sum(life.is_kept(it) for life, it, _ in promised)} of {len(promised)}",
        "Weeks added to a promise": f"{mean(added or [0]):.2f}",
        "Rated hours": f"{sum(life.rated_hours for life in lives):,.1f}",
    }


def seconds(books: Sequence[Inputs]) -> str:
    """Return the seconds of the chances and of the safe promise, beside what they are added to."""
    rows = []
    for book in books:
        plan, planning = _timed(plan_weeks, book)
        planned = PlannedWeeks(book, plan)
        _, chances = _timed(getattr, planned, "outlooks")
        usual = sorted(book.orders, key=lambda row: sum(row.pairs.values()))[len(book.orders) // 2]
        asked = replace(book, orders=(*book.orders, replace(usual, order="New", due=None)))
        earliest, both = (
            _timed(it, asked, previous=planned.batches)[1] for it in (_earliest, promise)
        )
        figures = planning, chances, earliest, both - earliest
        rows.append([len(book.orders), *(f"{it:.2f}" for it in figures)])
    return table(["Orders", "Plan", "Its chances add", "Earliest promise", "The safe adds"], rows)


def _earliest(book: Inputs, previous: Sequence[Batch]) -> list[Promise]:
    trials = Trials(book, previous, planning_deadline(book))
    return list(with_days(trials, earliest_weeks(trials)))


def _timed(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    remembered.cache_clear()
    started = time.perf_counter()
    return call(*arguments, **options), time.perf_counter() - started


if __name__ == "__main__":
    main()
