"""Small books: some to solve by hand, and seeded odd ones."""

from dataclasses import replace
from random import Random

from amf_xl.domain.factory import Article, Factory, Fit
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import STOCK, Batch, Inputs, OrderRow
from amf_xl.domain.settings import Policy, Settings

NO_SET_UPS = {"stop_minutes": 0, "mould_change_minutes": 0, "colour_switch_minutes": 0}


def simple(*rows, calendar=None, fits=(), uppers=(), **settings):
    """A lap takes six minutes and a week ten hours: 100 laps. Set-ups take no time unless set.

    A and A2 share a family. SLOW takes twice as long, and W is white.
    """
    plain = {"positions": 1, "laps_per_cart": 1, "hours_per_day": 10, "days_per_week": 1}
    settings = Settings(**plain | NO_SET_UPS | settings)
    transition = 180 / settings.positions
    articles = (
        Article("A", "Alder", "Black", None, transition),
        Article("A2", "Alder", "Black", None, transition),
        Article("B", "Birch", "Black", None, transition),
        Article("SLOW", "Cedar", "Black", None, 2 * transition),
        Article("W", "Birch", "White", None, transition),
        Article("GUEST", "Pine", "Black", None, transition),
    )
    copies = {Mould(family, size): 1 for family in ("Alder", "Birch", "Cedar") for size in (40, 41)}
    factory = Factory(
        {a.ref: a for a in articles}, copies, settings, fits, week_hours=calendar or {}
    )
    return Inputs(factory, rows, uppers=uppers)


def row(order, pairs, due, ref="A", **more):
    return OrderRow(order, ref, pairs if isinstance(pairs, dict) else {40: pairs}, due, **more)


def numbered(*orders, **settings):
    """A simple book of orders 1, 2 and so on, each given as its pairs, its due week and its ref."""
    return simple(*(row(str(n), *it) for n, it in enumerate(orders, 1)), **settings)


def edited(book, index, **changes):
    rows = list(book.orders)
    rows[index] = replace(rows[index], **changes)
    return replace(book, orders=tuple(rows))


def with_row(book, *rows):
    return replace(book, orders=(*book.orders, *rows))


def with_hours(book, week, hours):
    calendar = {**book.factory.week_hours, week: hours}
    return replace(book, factory=replace(book.factory, week_hours=calendar))


def with_settings(book, **changes):
    return replace(book, factory=book.factory.with_settings(**changes))


def odd(seed, most_rows=8):
    """Closed weeks, overdue and huge orders, late uppers, pins, call-offs, missing moulds."""
    random = Random(seed)
    factory = _odd_factory(random)
    settings = factory.settings
    first, a_week = settings.first_week, 3600 * settings.hours_per_day * settings.days_per_week / 40
    rows, uppers, produced = [], [], []
    count = random.randint(1, most_rows)
    weeks = 3 + count // 4
    for number in range(count):
        share = random.choice((0, 0.05, 0.1, 0.1, 0.2, 0.2, 0.3, 0.5 if number else 1.2))
        sizes = random.sample((40, 41, 42, 43), random.randint(1, 3))
        pairs = {s: 1 + int(a_week * share * random.random() / len(sizes)) for s in sizes}
        due = first + random.randint(-1, weeks)
        order = str(number - (random.random() < 0.2))
        found = OrderRow(order, random.choice([*factory.articles]), pairs, due)
        extras = {
            "gas_week": first + random.randint(-2, 3),
            "earliest": due - random.randint(0, 2),
            "latest": due + random.randint(0, 2),
            "priority": random.choice((0.5, 3)),
            "plan_week": first + random.randint(-1, weeks),
        }
        rows.append(replace(found, **{k: v for k, v in extras.items() if random.random() < 0.15}))
        half = {size: (n + 1) // 2 for size, n in pairs.items()}
        if random.random() < 0.12:
            uppers += [Batch(first + random.randint(-1, 3), order, found.ref, half) for _ in "12"]
        if random.random() < 0.1:
            produced += [Batch(first - 1, name, found.ref, half) for name in (order, STOCK)]
    return Inputs(factory, tuple(rows), uppers=tuple(uppers), produced=tuple(produced))


def _odd_factory(random):
    first = random.choice((1, 1, 37))
    settings = Settings(
        positions=random.choice((1, 2, 3, 6, 12)),
        laps_per_cart=random.choice((1, 5, 10)),
        hours_per_day=random.choice((4, 8)),
        days_per_week=random.choice((2, 5)),
        midsole_in_machine=random.choice((None, None, "Black", "White")),
        policy=random.choice([*Policy]),
        first_week=first,
        firm_weeks=random.randint(0, 2),
        week_cost=random.choice((0, 100, 100)),
        backlog_cost=random.choice((2, 2, 2, 0.1, 0)),
        late_order_cost=random.choice((1000, 1000, 0)),
        split_cost=random.choice((50, 50, 0)),
        seed=random.randrange(100),
    )
    looks = [("Alder", "Black"), ("Alder", "White"), ("Birch", "Black"), ("Pine", "Grey")]
    articles = {
        f"R{n}": Article(f"R{n}", model, colour, None, random.choice((18, 20)))
        for n, (model, colour) in enumerate(looks)
    }
    copies = {
        Mould(family, size): random.choice((1, 1, 2))
        for family in ("Alder", "Birch")
        for size in (39, 40, 41, 42, 43)
        if random.random() < 0.93
    }
    fits = (Fit("Pine", "Alder", -1), Fit("Birch", "Alder", 0, 42))
    on = random.sample([*copies], random.choice((0, min(settings.positions, 3))))
    usual = settings.hours_per_day * settings.days_per_week
    hours = (0, 0, 1.5, usual / 2, usual * 1.5)
    calendar = {
        first + random.randrange(5): random.choice(hours) for _ in range(random.randrange(3))
    }
    return Factory(articles, copies, settings, fits, {}, dict(enumerate(on, 1)), calendar)
