"""Promise: what sales can say to an enquiry."""

from collections.abc import Mapping

from amf_xl.advice.quote import Promise, Quote
from amf_xl.domain.orders import Inputs
from amf_xl.language import tr, tr_later
from amf_xl.results import Promises
from amf_xl.sheets import palette
from amf_xl.sheets.grid import Value
from amf_xl.sheets.page import Page, Style
from amf_xl.sheets.results.columns import Column, prose, week_column
from amf_xl.sheets.results.formats import DAY, PAIRS, SHARE
from amf_xl.sheets.results.layout import Layout
from amf_xl.sheets.results.words import CUT_SHORT, sentences
from amf_xl.sheets.wording.assumed import pace_in_chances
from amf_xl.sheets.wording.quotes import part_deliveries, why


def promise_page(answers: Promises) -> Page:
    inputs, promises = answers.inputs, answers.promises
    quotes = {quote.row: quote for quote in answers.quotes}
    sheet = Layout(
        tr_later("Promise"),
        _headline(answers, quotes),
        sentences(
            tr(
                "The safe date is {percent:g} % sure. The earliest holds if all goes to plan, and "
                "Chance says how likely its week is.",
                percent=round(100 * inputs.factory.settings.service_level, 1),
            ),
            pace_in_chances(inputs.factory),
        ),
        sentences(
            tr(
                "The reserve may be used, and no other order becomes late or later. "
                "Each enquiry counts on those above it."
            ),
            tr(
                "The plan is not changed. "
                "To accept, type the week or the date under Weeks and click Plan Weeks."
            ),
            tr(CUT_SHORT) if any(promise.cut_short for promise in promises) else "",
        ),
        alarm=any(promise.week is None for promise in promises),
    )
    table = sheet.table(
        [
            Column(tr("Order")),
            Column(tr("Ref")),
            Column(tr("Pairs"), PAIRS),
            week_column(tr("Safe Week")),
            Column(tr("Safe Date"), DAY),
            week_column(tr("Earliest Week")),
            Column(tr("Finish Date"), DAY),
            Column(tr("Chance"), SHARE, align="center"),
            Column(tr("column|Wanted By"), DAY),
            Column(tr("Pairs By Then"), PAIRS, align="center"),
            prose(tr("Part Deliveries"), 40),
            prose(tr("Why"), 60),
        ],
        (_row(inputs, promise, quotes.get(promise.row)) for promise in promises),
        inputs.factory.calendar,
    )
    sheet.style(table.cells("Safe Week", "Safe Date"), Style(bold=True, fill=palette.PALE_BLUE))
    return sheet.page()


def _row(inputs: Inputs, promise: Promise, quote: Quote | None) -> list[Value]:
    row, wanted = inputs.orders[promise.row], quote.wanted_pairs if quote else None
    week_ends = (
        None if row.wanted_week is None else inputs.factory.calendar.last_day(row.wanted_week)
    )
    return [
        row.order,
        row.ref,
        sum(row.pairs.values()),
        quote.week if quote else None,
        quote.day if quote else None,
        promise.week,
        promise.day,
        quote.earliest_chance if quote else None,
        row.wanted_date or week_ends,
        None if wanted is None else sum(wanted.values()),
        "\n".join(part_deliveries(inputs, quote)) if quote else None,
        why(inputs, promise, quote),
    ]


def _headline(answers: Promises, quotes: Mapping[int, Quote]) -> str:
    inputs, promises = answers.inputs, answers.promises
    if not promises:
        return tr("No enquiries: leave Weeks blank on a row of Lot-Sizing to ask for a promise")
    if len(promises) == 1 and (quote := quotes.get(promises[0].row)):
        return tr(
            "{order} can be promised for week {week}, by {day:long}",
            order=inputs.orders[quote.row].order,
            week=inputs.factory.calendar.label(quote.week),
            day=quote.day,
        )
    kept = sum(promise.week is not None for promise in promises)
    return tr(
        "Enquiries that can be promised: {kept:,} of {asked:,}", kept=kept, asked=len(promises)
    )
