"""Planning afresh: place by due week, anneal the cost and the hours, prove, polish, and solve."""

import math
from collections.abc import Sequence

from amf_xl.domain.orders import PlannedLot
from amf_xl.planning.local_search import NO_SCORE, Rule, Snapshot
from amf_xl.planning.portions import by_week
from amf_xl.planning.rounds import Rounds


def plan_afresh(rounds: Rounds, starts: Sequence[Sequence[PlannedLot]]) -> None:
    """Leave the best plan found in `rounds.best`. Each of `starts` is all or part of a plan.

    A higher time limit buys further attempts, so its plan never costs more than the usual one.
    """
    search, tuning, found = rounds.search, rounds.tuning, []
    if rounds.has_time_for_one_proof_only():
        rounds.periods["offset"] += tuning.hurried_margin * search.problem.change
    elif not rounds.has_time_for_proofs(5, tuning.brief_seconds):
        rounds.periods["offset"] += tuning.brief_margin * search.problem.change
    unproven = rounds.periods.copy()
    if starts[0] and not rounds.deadline.cut_short:
        search.place(starts[0])
        if not search.state.loose.any():  # a whole plan stays unless an attempt beats it
            rounds.settle()
            found.append((rounds.best_score, rounds.best))
    for effort in (1, *_further_efforts(rounds)):
        if found and rounds.deadline.out():
            break
        # The last plan's corrections would lead this attempt back to it.
        rounds.best_score, rounds.periods[:] = NO_SCORE, unproven
        _attempt(rounds, starts, effort)
        found.append((rounds.best_score, rounds.best))
    rounds.best_score, rounds.best = min(found, key=lambda it: it[0])


def _further_efforts(rounds: Rounds) -> list[float]:
    """Return the effort of each further attempt: many for a small book, a few long for a large."""
    tuning = rounds.tuning
    further = tuning.effort(rounds.data.settings.time_limit) - 1
    each = further ** (1 / 3) * len(rounds.search.portions) / tuning.doubled_until
    count = math.ceil(further / max(1, each))
    return [further / count for _ in range(count)]


def _attempt(rounds: Rounds, starts: Sequence[Sequence[PlannedLot]], effort: float) -> None:
    """Search from the start, with so many times the usual steps."""
    search, tuning = rounds.search, rounds.tuning
    _construct(rounds, starts)
    size, chains = effort * _size(rounds), tuning.chains
    if search.score().cost:
        rounds.anneal(round(size * tuning.cost_steps), cost_heat=1, hours_heat=1, chains=chains)
    if search.score().cost and tuning.polish_rounds and rounds.has_time_for_proofs(3):
        rounds.prove(rounds.lots())  # the annealing has sought out what the estimate puts too low
        _anneal_a_little(rounds, effort)
    steps, heat = (tuning.hours_steps, 0.3) if search.score().cost else (2 * tuning.hours_steps, 1)
    rounds.anneal(round(size * steps), cost_heat=0, hours_heat=heat, chains=chains)
    rounds.settle()
    times = round(tuning.polish_rounds * effort**0.5)
    _polish(rounds, min(1, times), effort**0.5)
    if rounds.best_score.cost:
        _polish(rounds, times - 1 - _solve_exactly(rounds, effort), effort**0.5)


def _size(rounds: Rounds) -> int:
    """Return the number of portions that the effort is counted by."""
    tuning, count = rounds.tuning, len(rounds.search.portions)
    doubled = min(2 * count - tuning.fewest_portions, tuning.doubled_until)
    quicker = max(1, tuning.usual_sizes * count / len(rounds.search.problem.sizes)) ** 0.2
    return round(quicker * min(max(count, doubled, tuning.fewest_portions), tuning.most_portions))


def _polish(rounds: Rounds, times: int, effort: float = 1) -> None:
    """Anneal a little and prove again, so many times besides those that lower the cost."""
    most = 3 * times
    while min(times, most) > 0 and not rounds.deadline.out():
        before = rounds.best_score.cost
        _anneal_a_little(rounds, effort)
        rounds.settle()
        if not rounds.best_score.cost:
            break
        times, most = times - (rounds.best_score.cost >= before), most - 1


def _anneal_a_little(rounds: Rounds, effort: float) -> None:
    """Anneal with the hours that the sequencer has answered, changing few of its weeks."""
    tuning = rounds.tuning
    rounds.anneal(
        round(_size(rounds) * tuning.polish_steps * effort),
        cost_heat=0.05 * bool(rounds.search.score().cost),
        hours_heat=0.2,
        change_tie=tuning.change_tie,
        chains=tuning.chains,
    )


def _construct(rounds: Rounds, starts: Sequence[Sequence[PlannedLot]]) -> None:
    """Leave the search on the best of the starts and of three plans placed by due week."""
    search, found = rounds.search, list[tuple[object, int, Snapshot]]()
    rules = [*((it, Rule.CHEAPEST) for it in starts if it), *(((), rule) for rule in Rule)]
    for lots, rule in rules:
        search.place(lots)
        search.insert_loose(rule)
        found.append((search.score()[1:], len(found), search.snapshot()))
    search.restore(min(found)[-1])


def _solve_exactly(rounds: Rounds, effort: float) -> int:
    """Give HiGHS the weeks that cost most, and return how many of its plans were polished.

    The sequencer answers each plan with the hours that the model left out, for the next solve.
    """
    data, search, tuning = rounds.data, rounds.search, rounds.tuning
    if not (tuning.exact_rounds and rounds.best_score.cost):
        return 0
    weeks, rows = _neighbourhood(rounds, effort)
    if len(weeks) < 2:
        return 0
    offsets = dict.fromkeys(weeks, 0.0) | _offsets(rounds, rounds.best)
    for number in range(tuning.exact_rounds):
        if not rounds.best_score.cost or rounds.deadline.out():
            return number
        from amf_xl.planning.exact.improve import improve  # Pyomo takes a second to import

        found = improve(
            data,
            rounds.best,
            weeks,
            hours_offset=offsets,
            free_rows=rows,
            deadline=rounds.deadline,
            nodes=tuning.exact_nodes if rows is None else tuning.window_nodes,
        )
        if not found:
            return number
        search.place(found)
        search.insert_loose()
        fits = rounds.prove(lots := rounds.lots())
        for week, hours in _offsets(rounds, lots).items():
            before = offsets.get(week, hours)
            offsets[week] = before + tuning.offset_step * (hours - before)
        before = rounds.best_score.cost
        if fits:
            rounds.settle()
        else:
            _repair_twice(rounds)
        _polish(rounds, 1)
        if fits and rounds.best_score.cost >= before:
            return number + 1
    return tuning.exact_rounds


def _repair_twice(rounds: Rounds) -> None:
    """Repair a plan that overran, and again with its own hours, before it meets the best one."""
    tuning = rounds.tuning
    rounds.repair()
    steps = _size(rounds) * tuning.polish_steps // 2
    rounds.anneal(steps, cost_heat=0, hours_heat=0.2, change_tie=tuning.change_tie)
    if rounds.prove(rounds.lots()):
        rounds.settle()
    else:
        rounds.repair()


def _offsets(rounds: Rounds, lots: Sequence[PlannedLot]) -> dict[int, float]:
    """Return by week the hours that the search's plan needs beyond its turning hours."""
    search = rounds.search
    search.score()
    return {
        week: search.state.loads["needed"][week - search.week_0] - rounds.data.turning_hours(ours)
        for week, ours in by_week(lots).items()
    }


def _neighbourhood(rounds: Rounds, effort: float) -> tuple[range, set[int] | None]:
    """Return the weeks and the rows to place anew: a small book whole, or else the weeks in which
    late pairs wait, and the rows that are due by their end."""
    data, search, lines = rounds.data, rounds.search, rounds.data.lines
    first = data.settings.first_week + len(rounds.sequencer.fixed)
    last = max(rounds.best[-1].week + 1, *(it.line.costs.due for it in search.portions))
    if len(search.problem.sizes) * (last + 1 - first) <= rounds.tuning.exact_places:
        return range(first, last + 1), None
    late = [lot for lot in rounds.best if lot.week > lines[lot.row].costs.due]
    if not late:
        return range(0), None
    first = max(first, min(lines[lot.row].costs.due for lot in late))
    weeks = range(first, max(lot.week for lot in late) + 1)
    ours = [it for it in rounds.best if it.week in weeks and lines[it.row].costs.due < weeks.stop]
    if len(ours) * len(weeks) > rounds.tuning.window_places * effort:
        return range(0), None
    return weeks, {lot.row for lot in ours}
