"""Review: the closed weeks on one page, for the manager."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from amf_xl.domain.orders import Inputs
from amf_xl.evaluation.review import ClosedWeek, closed_weeks
from amf_xl.language import tr, tr_later, tr_n
from amf_xl.sheets import palette
from amf_xl.sheets.grid import Value
from amf_xl.sheets.page import Page, Series
from amf_xl.sheets.results.columns import Column, Table, week_column
from amf_xl.sheets.results.formats import FINE_SHARE, PAIRS, SHARE
from amf_xl.sheets.results.layout import Layout, Tile

_MONTH, _YEAR = 4, 53  # weeks
_WIDTH, _CHART_ROWS, _FEW = 8, 17, 6

Weeks = Sequence[ClosedWeek]


def review_page(inputs: Inputs) -> Page:
    """Return the last year's weeks, under the figures of the last four."""
    calendar, weeks = inputs.factory.calendar, closed_weeks(inputs)[-_YEAR:]
    headline = tr("No week is closed yet")
    if month := weeks[-_MONTH:]:
        headline = tr_n(
            "How week {last} went",
            "How weeks {first} to {last} went",
            len(month),
            first=calendar.label(month[0].week),
            last=calendar.label(month[-1].week),
        )
    sheet = Layout(tr_later("Review"), headline, "" if weeks else tr("Close Week adds a row."))
    figures = {
        tr("Planned Pairs"): PAIRS,
        tr("Pairs"): PAIRS,
        tr("Rejected"): PAIRS,
        tr("Reject Rate"): FINE_SHARE,
        tr("Efficiency"): SHARE,
        tr("Measured"): None,
        tr("Orders Due"): PAIRS,
        tr("On Time"): PAIRS,
        tr("Due by Latest Date"): PAIRS,
        tr("On Time by Latest Date"): PAIRS,
    }
    columns = [Column(name, code, align="center") for name, code in figures.items()]
    table = sheet.table([week_column(tr("Week")), *columns], map(_row, weeks), calendar)
    sheet.widths |= {column: max(_WIDTH, width) for column, width in sheet.widths.items()}
    if weeks:
        sheet.tiles([tile(month, weeks) for tile in _TILES], table.area)
        _draw_charts(sheet, table, weeks)
    return replace(sheet.page(printed=table.area, portrait=True), pages_tall=1)


def _row(week: ClosedWeek) -> list[Value]:
    measured = (tr("yes") if week.worked.measured else tr("no")) if week.worked else None
    return [
        *(week.week, week.planned_pairs, week.pairs, week.rejected, _reject_rate([week])),
        *(_efficiency([week]), measured, *week.first_dates, *week.latest_dates),
    ]


def _share(parts: Sequence[tuple[float, float]]) -> float | None:
    """Return the sum of the first figures over that of the second; None if that is 0."""
    whole = sum(whole for _, whole in parts)
    return sum(part for part, _ in parts) / whole if whole else None


def _of_plan(weeks: Weeks) -> float | None:
    known = (it for it in weeks if it.pairs is not None and it.planned_pairs)
    return _share([(it.pairs or 0, it.planned_pairs or 0) for it in known])


def _efficiency(weeks: Weeks) -> float | None:
    return _share([(it.worked.rated_hours, it.worked.hours) for it in weeks if it.worked])


def _reject_rate(weeks: Weeks) -> float | None:
    known = ((it.rejected, it.pairs) for it in weeks)
    return _share([(bad, good + bad) for bad, good in known if good and bad is not None])


def _on_time(weeks: Weeks) -> float | None:
    return _share([(it.first_dates.on_time, it.first_dates.due) for it in weeks])


def _in_all(figure: Callable[[Weeks], float | None], weeks: Weeks, digits: int = 0) -> str:
    if len(weeks) <= _MONTH or (share := figure(weeks)) is None:
        return ""
    return tr(
        "All {weeks} weeks: {share:.{digits}f} %.",
        weeks=len(weeks),
        share=100 * share,
        digits=digits,
    )


def _lines(*parts: str) -> str:
    return "\n".join(filter(None, parts))


def _pairs_tile(month: Weeks, weeks: Weeks) -> Tile:
    if all(week.pairs is None for week in month):
        return Tile(tr("Pairs not known"), tr("Type them on History."))
    share = _of_plan(month)
    text = "" if share is None else tr("{share:.0f} % of those planned.", share=100 * share)
    pairs = tr_n("{n:,} pair", "{n:,} pairs", sum(week.pairs or 0 for week in month))
    return Tile(pairs, _lines(text, _in_all(_of_plan, weeks)))


def _efficiency_tile(month: Weeks, weeks: Weeks) -> Tile:
    if (share := _efficiency(month)) is None:
        return Tile(tr("No hours booked"))
    text = tr("Of the rated pace.")
    if any(week.worked and not week.worked.measured for week in month):
        text = tr("Or more: nobody said when a week's work ended.")
    title = tr("{share:.0f} % efficiency", share=100 * share)
    return Tile(title, _lines(text, _in_all(_efficiency, weeks)))


def _rejects_tile(month: Weeks, weeks: Weeks) -> Tile:
    if not (share := _reject_rate(month)):
        return Tile(tr("No rejects booked"), _in_all(_reject_rate, weeks, 1))
    pairs = tr_n("{n:,} pair", "{n:,} pairs", sum(week.rejected or 0 for week in month))
    text = _lines(tr("Thrown away: {pairs}.", pairs=pairs), _in_all(_reject_rate, weeks, 1))
    return Tile(tr("{share:.1f} % rejected", share=100 * share), text)


def _orders_tile(month: Weeks, weeks: Weeks) -> Tile:
    first, latest = (
        {"due": sum(it.due for it in dates), "kept": sum(it.on_time for it in dates)}
        for dates in ([it.first_dates for it in month], [it.latest_dates for it in month])
    )
    if not (first["due"] or latest["due"]):
        return Tile(tr("No order was due"), _in_all(_on_time, weeks))
    text = _lines(
        tr("Whole orders, by their first date."),
        _in_all(_on_time, weeks),
        tr("By their latest: {kept:,} of {due:,}.", **latest),
    )
    return Tile(tr("{kept:,} of {due:,} on time", **first), text)


_TILES = _pairs_tile, _efficiency_tile, _rejects_tile, _orders_tile


def _draw_charts(sheet: Layout, table: Table, weeks: Weeks) -> None:
    """Draw four charts under the table, two abreast."""
    pairs = {"Planned Pairs": palette.STEEL, "Pairs": palette.BLUE}
    orders = {
        "Orders Due": palette.STEEL,
        "On Time": palette.GREEN,
        "Due by Latest Date": palette.MID_BLUE,
        "On Time by Latest Date": palette.BLUE,
    }
    # Left to itself, an axis runs on to 120 %, and counts a few orders in halves.
    fastest = max(_efficiency([week]) or 0 for week in weeks)
    most_due = max(dates.due for week in weeks for dates in (week.first_dates, week.latest_dates))
    charts = (
        (tr("Planned and made"), pairs, PAIRS, None),
        (tr("Efficiency"), {"Efficiency": palette.BLUE}, SHARE, 1 if fastest <= 1 else None),
        (tr("Rejects"), {"Reject Rate": palette.RED}, FINE_SHARE, None),
        (tr("Whole orders on time"), orders, PAIRS, _FEW if most_due <= _FEW else None),
    )
    halves = sheet.equal_parts(table.area, 2)
    for number, (title, colours, number_format, top) in enumerate(charts):
        left, right = halves[number % 2]
        chart = table.chart(
            title,
            table.week_label("Week"),
            (table.area.bottom + 2 + number // 2 * _CHART_ROWS, left),
            *(Series(table.column(name), colour) for name, colour in colours.items()),
            y_title="",
            number_format=number_format,
            y_max=top,
            width=round(0.97 * sheet.points(left, right)),
            height=15 * _CHART_ROWS - 8,
        )
        sheet.charts.append(chart)
