"""What sales is told of an enquiry: its safe date, its earliest, and its part deliveries."""

from datetime import date

from amf_xl.advice.quote import Promise, Quote
from amf_xl.domain.orders import Inputs
from amf_xl.language import tr, tr_n
from amf_xl.sheets.wording.reasons import why_not_earlier


def told(inputs: Inputs, promise: Promise, quote: Quote | None) -> str:
    """Return the whole answer in one line."""
    order, said = inputs.orders[promise.row].order, [why(inputs, promise, quote)]
    if promise.week is None:
        return f"{order}: {tr('no week')}. {said[0]}"
    earliest = _when(inputs, promise.week, promise.day)
    if quote is None:
        return f"{order}: {earliest}. {said[0]}"
    dates = tr(
        "{order}: safe for {safe}. At the earliest {earliest}.",
        order=order,
        safe=_when(inputs, quote.week, quote.day),
        earliest=earliest,
    )
    return " ".join(filter(None, [dates, *part_deliveries(inputs, quote), *said]))


def why(inputs: Inputs, promise: Promise, quote: Quote | None) -> str:
    """Return what prevents an earlier week, and what else must be typed for the quote to hold."""
    said, row = [why_not_earlier(inputs, promise)], inputs.orders[promise.row]
    if quote and quote.lacks_spares:
        said.append(tr("Its last pairs may have to wait for spare uppers, to replace rejects."))
    if quote and not quote.is_plannable:
        said.append(
            tr(
                "Tell the safe date, but type the earliest week: "
                "due later, it would be planned later, and be no safer."
            )
        )
    elif quote and promise.week and row.latest and promise.week <= row.latest != quote.week:
        said.append(tr("For the safe date to hold, clear its Latest Week."))
    return said[0] if len(said) == 1 else " ".join(said)


def part_deliveries(inputs: Inputs, quote: Quote) -> list[str]:
    """Return a line for each part that can safely be sent ahead, and one for the rest."""
    ordered, wanted = inputs.orders[quote.row].pairs, quote.wanted_pairs
    if wanted is None:
        return [_pairs_by(*delivery) for delivery in quote.deliveries]
    if not (rest := sum(ordered.values()) - sum(wanted.values())):
        return [tr("All of it can be had by then.")]
    if not wanted:
        return [tr("No pair is safe by then.")]
    first = tr_n(
        "{n:,} pair by then ({sizes}).",
        "{n:,} pairs by then ({sizes}).",
        sum(wanted.values()),
        sizes=", ".join(f"{size}: {pairs}" for size, pairs in sorted(wanted.items())),
    )
    return [first, _pairs_by(rest, quote.day)]


def _pairs_by(pairs: int, day: date) -> str:
    return tr_n("{n:,} pair by {day:long}.", "{n:,} pairs by {day:long}.", pairs, day=day)


def _when(inputs: Inputs, week: int, day: date | None) -> str:
    when = tr("week {week}", week=inputs.factory.calendar.label(week))
    return tr("{week}, by {day:long}", week=when, day=day) if day else when
