"""What Run First and Keep cost, and why one is not obeyed, in words."""

from amf_xl.advice.hindrances import Hindrance, Unheeded
from amf_xl.advice.overrule import Overruling
from amf_xl.domain.calendar import day_ended
from amf_xl.language import tr, tr_n
from amf_xl.sheets.wording.left_out import why_left_out

_NAMED = 5  # orders that end later


def what_it_costs(found: Overruling) -> list[str]:
    """Return sentences on when Run First ends and what gave way; none if neither is in force."""
    if not (found.first or found.kept):
        return []
    said: list[str] = [
        tr("Run First: this week's part of {order} ends {at:long}.", order=it, at=at)
        if it in found.unfinished
        else tr("Run First: {order} ends {at:long}.", order=it, at=at)
        for it, at in found.first
    ]
    if found.kept:
        positions = [str(position) for position in found.kept]
        said.append(
            tr_n(
                "Keep: the mould stays on position {positions}.",
                "Keep: the moulds stay on positions {positions}.",
                len(positions),
                positions=positions,
            )
        )
    if found.hours < 0.05:
        said.append(tr("That costs no hours."))
    else:
        said.append(tr("That costs about {hours:,.1f} h.", hours=found.hours))
    if found.late:
        said.append(tr("Late because of it: {orders}.", orders=list(found.late)))
    if found.put_off:
        said.append(tr("Put off to a later week for it: {orders}.", orders=list(found.put_off)))
    if not (found.late or found.put_off or found.delays or found.is_as_before):
        said.append(tr("It puts off no order that ends in this week."))
    if not found.delays:
        return said
    delays = [
        tr(
            "{order} ({day:long} instead of {before:long})",
            order=it.order,
            day=day_ended(it.ends),
            before=day_ended(it.would_end),
        )
        for it in found.delays[:_NAMED]
    ]
    if more := len(found.delays[_NAMED:]):
        delays.append(tr("{n:,} more", n=more))
    if found.beside_last:
        return [*said, tr("Ending later than in the last sequence: {orders}.", orders=delays)]
    return [*said, tr("Ending later for it: {orders}.", orders=delays)]


def why_unheeded(it: Unheeded) -> tuple[str, str]:
    """Return what stands in the way, and the mend."""
    return _of_run_first(it) if it.position is None else _of_keep(it)


def _of_run_first(it: Unheeded) -> tuple[str, str]:
    named = {"order": it.order, "pairs": tr_n("one pair", "{n:,} pairs", it.pairs)}
    if it.left_out:
        return tr("{order} is to run first, but {pairs} cannot be made.", **named), why_left_out(
            it.left_out
        )
    match it.why:
        case Hindrance.DONE:
            return tr("{order} is to run first, but it is made.", **named), tr("Clear Run First.")
        case Hindrance.NO_DUE_WEEK:
            return (
                tr(
                    "{order} is to run first, but it has no due week, so it is not planned.",
                    **named,
                ),
                tr("Give it a due week, or clear Run First."),
            )
        case Hindrance.NO_UPPERS:
            return (
                tr("{order} is to run first, but this week lacks the uppers for {pairs}.", **named),
                tr("If they have come, bring its uppers up to date. If not, it waits."),
            )
        case Hindrance.PINNED:
            return (
                tr("{order} is to run first, but its Plan Week is a later one.", **named),
                tr("Clear Plan Week, or Run First."),
            )
        case Hindrance.WAITS_FOR_MOULD:
            return (
                tr(
                    "{order} is to run first, but {mould} is away for a time.",
                    mould=str(it.mould),
                    **named,
                ),
                tr("If the mould is back sooner, correct Downtime."),
            )
        case Hindrance.SAME_NUMBER:
            return (
                tr(
                    "{order} has the Run First of another order, so neither goes before the other.",
                    **named,
                ),
                tr("Give each order a number of its own."),
            )
    return (
        tr("{order} is to run first, but this week has no room for {pairs} of it.", **named),
        tr("Add hours to the week. Otherwise the rest runs first in the next one."),
    )


def _of_keep(it: Unheeded) -> tuple[str, str]:
    named = {"position": it.position, "mould": str(it.mould), "order": it.order}
    match it.why:
        case Hindrance.POSITION_OUT:
            return (
                tr(
                    "{mould} is not kept: it is needed, and position {position} is out of service.",
                    **named,
                ),
                tr("Clear Keep, or correct Downtime."),
            )
        case Hindrance.ALL_KEPT:
            return (
                tr(
                    "{mould} is not kept: other moulds are needed, and would have no position.",
                    **named,
                ),
                tr("Clear Keep on one position at least."),
            )
        case Hindrance.KEPT_AWAY:
            return (
                tr("{mould} is away in this week, and position {position} waits for it.", **named),
                tr("Clear Keep, or correct Downtime."),
            )
        case Hindrance.KEPT_STRANDED:
            return (
                tr(
                    "{mould} is kept, so it makes nothing while position {position} is out.",
                    **named,
                ),
                tr("Clear Keep, or correct Downtime."),
            )
        case Hindrance.HOLDS_UP:
            return (
                tr(
                    "Keep on position {position} holds up {order}, which is to run first.",
                    **named,
                ),
                tr("Clear Keep, if that order matters more."),
            )
    return (
        tr(
            "{mould} is kept with no work, so position {position} makes nothing this week.", **named
        ),
        tr("Clear Keep to use the position."),
    )
