"""Laps: the sheet that hangs by the machine."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from amf_xl.domain.factory import Factory
from amf_xl.domain.machine import Mould
from amf_xl.domain.orders import Lot
from amf_xl.domain.sequence import Run
from amf_xl.evaluation.ahead import next_jobs
from amf_xl.evaluation.timeline import Timeline
from amf_xl.language import tr, tr_later, tr_n
from amf_xl.results import SequencedWeek
from amf_xl.sheets import palette
from amf_xl.sheets.grid import Value, address
from amf_xl.sheets.page import Page, Style
from amf_xl.sheets.results.columns import FIRST_ROW, HEADER_ROW, Column
from amf_xl.sheets.results.formats import BOX, PAIRS, SHARE, WEEK_CLOCK, WHOLE
from amf_xl.sheets.results.revision import floor_layout
from amf_xl.sheets.results.sequence import sequence_headline
from amf_xl.sheets.results.shifts import first_laps, laps_out
from amf_xl.sheets.results.tints import TINTS, order_tints
from amf_xl.sheets.text_size import BOLD, width_of
from amf_xl.sheets.wording.colours import colour_title

# A hidden key mirrors each cell: its order's tint, negative where the position begins new work.
_OUT_KEY, _BOXES_KEY, _STOP_KEY = 97, 98, 99
_BOX_SIZE = 16  # of the ticks, whose rows it makes tall enough to write in
_NARROWEST, _WIDEST = 8.5, 12  # digits; a longer name wraps, so that the type stays large


class LapsRow(NamedTuple):
    first: tuple[Value, Value, Value]  # Cart, Laps and Starts
    positions: Sequence[str | None]
    keys: Sequence[Value]
    figures: tuple[Value, Value] = None, None
    opener: Sequence[str | None] = ()  # the positions as a page's first work shows them

    def cells(self, *, opening: bool = False) -> list[Value]:
        return [*self.first, *(self.opener if opening else self.positions), *self.figures]


def laps_page(week: SequencedWeek) -> Page:
    timeline = week.timeline
    tints = order_tints(timeline.sequence.runs)
    sheet = floor_layout(
        week,
        tr_later("Laps"),
        sequence_headline(timeline),
        tr(
            "Ref, size, order (bold: new), midsole / outsole. Tick each cart. "
            "Under a position, write the pairs not made (Short) and those rejected (Rej.)."
        ),
        alarm=bool(timeline.hours_over),
    )
    rows = [*_rows(timeline, tints), *_ahead(week)]
    names = {name for run in timeline.sequence.runs for name in (run.ref, run.order)}
    width = round(min(_WIDEST, BOLD * max([_NARROWEST, *map(width_of, names)]) + 0.3), 1)
    positions = range(1, timeline.factory.machine.positions + 1)
    table = sheet.table(
        [
            Column(tr("Cart"), WHOLE, wrap=True),
            Column(tr("Laps"), WHOLE),
            Column(tr("Starts"), WEEK_CLOCK, wrap=True, align="center"),
            *(Column(f"P{position}", wrap=True, align="center") for position in positions),
            Column(tr("Pairs"), PAIRS, align="center"),
            Column(tr("Use"), SHARE, width=5.5, align="center"),
        ],
        (row.cells() for row in rows),
    )
    cells = table.cells("P1", f"P{positions[-1]}")
    sheet.widths |= dict.fromkeys(range(cells.left, cells.right + 1), width)
    for at, (name, least) in enumerate(zip(table.headers, (6, 4, 10), strict=False)):
        words = " ".join([str(name), *(it for row in rows if isinstance(it := row.first[at], str))])
        sheet.widths[1 + at] = round(BOLD * max(least, *map(width_of, words.split())) + 0.3, 1)
    printed = table.area._replace(right=cells.right)
    sheet.enlarge(printed)
    sheet.style(table.body, Style(valign="center", line=palette.SLATE, sides=palette.SLATE))
    sheet.style(table.cells("Cart", "Laps"), Style(bold=True))
    sheet.style(cells, Style(valign="top"))  # so that the sizes stand in a line
    sheet.set_size(table.cells("Laps"), _BOX_SIZE)

    key = address(FIRST_ROW, sheet.hidden_keys(row.keys for row in rows))
    sheet.rule(table.body, f"${key}={_STOP_KEY}", Style(palette.WHITE, palette.SLATE, bold=True))
    sheet.rule(table.body, f"${key}={_BOXES_KEY}", Style(palette.SLATE))
    sheet.rule(cells, f"{key}={_OUT_KEY}", Style(palette.RED, palette.STEEL, bold=True))
    for tint in sorted(set(tints.values())):
        sheet.rule(cells, f"{key}={tint}", Style(fill=TINTS[tint - 1]))
        sheet.rule(cells, f"{key}=-{tint}", Style(fill=TINTS[tint - 1], bold=True))
    openers = {at: row.cells(opening=True) for at, row in enumerate(rows) if row.opener}
    return sheet.page(freeze=(HEADER_ROW, 2), printed=printed, portrait=False, openers=openers)


def _rows(timeline: Timeline, tints: Mapping[str, int]) -> Iterator[LapsRow]:
    """Yield each stop, and each stretch of equal laps with a row of boxes under it."""
    factory, machine = timeline.factory, timeline.factory.machine
    positions = range(1, machine.positions + 1)
    starting = defaultdict(list)
    for run in timeline.sequence.runs:
        starting[run.first_lap - 1].append(run)
    mounts: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for change, was in timeline.changes():
        mounts[change.after_lap][change.position] = _mount(change.mould, was)

    outages = laps_out(timeline)
    running: dict[int, Run] = {}
    names: dict[int, str] = {}  # by position, in the row above
    soles: dict[int, str] = {}  # by position, as last said
    for before, last in pairwise(_edges(timeline)):
        if before in mounts or before in timeline.stops:
            stop = timeline.stops.get(before)
            name: str = tr("Stop") if before else tr("Start")
            name = _switch(stop.campaign) if stop and stop.campaign else name
            name += "\n" + tr("{minutes:.0f} min", minutes=stop.seconds / 60) if stop else ""
            texts = [mounts[before].get(position) for position in positions]
            yield LapsRow((name, None, timeline.stop_starts(before)), texts, [_STOP_KEY])
        running = {p: run for p, run in running.items() if run.last_lap > before}
        running |= {run.position: run for run in starting.get(before, ())}
        out = {position for position, laps in outages if last in laps}
        short: dict[int, str] = dict.fromkeys(out, tr("Out of service"))
        whole, keys = dict(short), dict.fromkeys(out, _OUT_KEY)
        for position, run in running.items():
            name, sole = _work(run), _sole(factory, run.ref)
            whole[position] = f"{name}\n{sole}"
            short[position] = name if soles.get(position) == sole else whole[position]
            keys[position] = tints[run.order] * (1 if names.get(position) == name else -1)
            soles[position] = sole
        names = {position: _work(run) for position, run in running.items()}
        cart, count = before // machine.laps_per_cart + 1, last - before
        yield LapsRow(
            (cart, count, timeline.starts(before + 1)),
            [short.get(position) for position in positions],
            [keys.get(position) for position in positions],
            (len(running) * count, len(running) / machine.positions),
            [whole.get(position) for position in positions],
        )
        ends_cart = not last % machine.laps_per_cart or last == timeline.sequence.figures.laps
        yield _boxes(ends_cart, [position in running for position in positions])


def _edges(timeline: Timeline) -> list[int]:
    """Return the laps after which a row ends: with a cart, a shift or any position's work."""
    runs, laps = timeline.sequence.runs, timeline.sequence.figures.laps
    edges = {*range(0, laps, timeline.factory.machine.laps_per_cart), laps}
    edges |= {edge for run in runs for edge in (run.first_lap - 1, run.last_lap)}
    edges |= {lap - 1 for _, out in laps_out(timeline) for lap in (out.start, out.stop)}
    return sorted(edges | {lap - 1 for lap in first_laps(timeline)})


def _ahead(week: SequencedWeek) -> Iterator[LapsRow]:
    """Yield the rows that tell a machine that has finished early what to go on with."""
    factory, sequence = week.timeline.factory, week.timeline.sequence
    if not (jobs := next_jobs(week.timeline, week.next_up)):
        return
    line_up = [jobs.get(position) for position in range(1, factory.machine.positions + 1)]
    mounts = [
        job and _mount(job.mould, sequence.last_line_up.get(position))
        for position, job in enumerate(line_up, 1)
    ]
    campaign = factory.campaign(next(iter(jobs.values())).lot.ref)
    stays = not sequence.last_midsole or factory.colour_campaign(sequence.last_midsole) == campaign
    first = tr("If ahead"), None, None if stays else _switch(campaign)
    yield LapsRow(first, mounts, [_STOP_KEY], opener=mounts)
    texts = [job and _next_work(factory, job.lot) for job in line_up]
    yield LapsRow((tr("Go on with"), None, None), texts, [])
    yield _boxes(False, [job is not None for job in line_up])


def _boxes(ends_cart: bool, working: Sequence[bool]) -> LapsRow:
    boxes = ["/" if works else None for works in working]
    # The arrow says that the cart goes on, and gives its row the height of one with a tick.
    made, tick = (tr("cart|Made"), BOX) if ends_cart else (None, "↓")
    return LapsRow((made, tick, tr("Short / Rej.")), boxes, [_BOXES_KEY])


def _work(work: Run | Lot) -> str:
    return f"{work.ref}\n{work.size}\n{work.order}"


def _next_work(factory: Factory, lot: Lot) -> str:
    pairs = tr_n("{n:,} pair", "{n:,} pairs", lot.pairs)
    return "\n".join([_work(lot), pairs, _sole(factory, lot.ref)])


def _sole(factory: Factory, ref: str) -> str:
    """Return the colours that are injected; a placed outsole has none."""
    article = factory.articles[ref]
    return " / ".join(colour_title(it) for it in (article.midsole, article.outsole) if it)


def _mount(mould: Mould | None, was: Mould | None) -> str:
    if mould is None:
        return tr("Take off\n{mould}", mould=str(was))
    if mould == was:
        return tr("Keep\n{mould}", mould=str(mould))
    return tr("Mount\n{mould}", mould=str(mould))


def _switch(campaign: str) -> str:
    return tr("Switch to\n{campaign}", campaign=colour_title(campaign))
