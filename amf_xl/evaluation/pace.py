"""The machine's pace: learned from the weeks that are past, and drawn for those to come.

One model serves both. A week's pace is the machine's mean plus noise of some spread, or now and
then a freak that says nothing of the mean. The mean drifts, and now and then changes outright.
Learning is Bayes's rule on a grid of means and spreads, week after week.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from amf_xl.domain.factory import Factory
from amf_xl.domain.history import FASTEST, Performance, Worked, weekly
from amf_xl.domain.orders import Batch

_MEANS = np.arange(10, 100 * FASTEST + 1) / 100
_SPREADS = np.geomspace(0.02, 0.25, 9)[:, None]
_FREAK = 0.05  # the share of the weeks that are freaks
_CHANGE = 0.03  # the share of the weeks in which the machine becomes another
_DRIFT = 0.35  # of the spread: how far the mean moves in a week
# The efficiency stays until the likeliest mean is off by so much of the last weeks' scatter.
_FOLLOWS, _LATELY, _MOST_OFF = 0.6, 8, 0.04
_NEAR = 0.06  # the likeliest mean counts as no further from the median
_BEYOND = 0.03  # how far above a week that was not measured the efficiency may go
_REJECTS_KEPT = 0.7  # the weight of a week's rejects, beside those of the week after
_MOST_REJECTS = 0.3  # as for a Reject rate that is typed
_TYPED_DOUBT = 0.06  # of an Efficiency that is typed with no History behind it


def learn(history: Sequence[Worked], first_week: int, usual_hours: float) -> Performance:
    """Return what the closed weeks say. The running week is left out, so it keeps one pace."""
    weeks = [week for week in weekly(history) if week.week < first_week and week.pace <= FASTEST]
    if not weeks:
        return Performance()
    prior = _prior()
    drift = _bell((_MEANS - _MEANS[:, None]) / (_DRIFT * _SPREADS[:, None]))
    drift /= drift.sum(axis=2, keepdims=True)
    belief, efficiency, best = prior, 1.0, 1.0
    for number, week in enumerate(weeks):
        belief = (1 - _CHANGE) * np.einsum("sm,smn->sn", belief, drift) + _CHANGE * prior
        # A few hours say less than a week does.
        belief *= _likelihood(week) ** min(1, 2 * week.hours / (usual_hours or week.hours))
        belief /= belief.sum()
        low, usual = _quantiles(belief.sum(axis=0), 0.16, 0.5)
        # Nothing shows that the machine beats its rating, or a mere bound by much.
        best = max(best, week.pace)
        most = best if week.measured else min(best, max(efficiency, week.pace + _BEYOND))
        # A freak first week leaves two peaks, and neither is to be trusted.
        peak = _MEANS[belief.sum(axis=0).argmax()].clip(usual - _NEAR, usual + _NEAR)
        usual, likeliest = min(usual, most), min(float(peak), most)
        scatter = np.std([it.pace for it in weeks[: number + 1][-_LATELY:]])
        is_off = abs(likeliest - efficiency) > 0.005 + min(_FOLLOWS * scatter, _MOST_OFF)
        if is_off if week.measured else likeliest > efficiency:
            efficiency = round(likeliest, 2)
    spread = float(belief.sum(axis=1) @ _SPREADS[:, 0])
    return Performance(
        efficiency,
        _reject_rate(weeks),
        round(usual, 3),
        round(max(usual - low, _DRIFT * spread), 3),  # it is the slow side that matters
        round(spread, 3),
        len(weeks),
        sum(week.measured for week in weeks),
    )


def with_rejects(history: Iterable[Worked], rejects: Iterable[Batch]) -> list[Worked]:
    """Return History by week, with the rejects that were found after a booking too."""
    listed = pairs_by_week(rejects)
    return [
        replace(it, rejected=listed[it.week]) if listed[it.week] > (it.rejected or 0) else it
        for it in weekly(history)
    ]


def pairs_by_week(batches: Iterable[Batch]) -> Counter[int]:
    pairs: Counter[int] = Counter()
    for batch in batches:
        pairs[batch.week] += sum(batch.pairs.values())
    return pairs


def expected(factory: Factory) -> tuple[float, float]:
    """Return the mean pace that chances rest on, and its standard deviation.

    A typed Efficiency cannot make dates surer than the weeks measured do.
    """
    learned, typed = factory.learned, factory.settings.efficiency
    if typed is None:
        return learned.usual, learned.doubt
    if learned.measured_weeks:
        return min(typed, learned.usual), learned.doubt
    return typed, _TYPED_DOUBT


def draw(factory: Factory, futures: int) -> Iterator[np.ndarray]:
    """Yield the pace in each of so many futures, week after week from First week."""
    random = np.random.default_rng(factory.settings.seed)
    usual, doubt = expected(factory)
    spread = factory.learned.spread * random.lognormal(0, 0.25, futures)
    mean, run = usual + doubt * random.standard_normal(futures), np.zeros(futures)
    while True:
        step, noise = spread * random.standard_normal((2, futures))
        odds, kept = random.random((2, futures))
        run = 0.9 * run + _DRIFT * step  # it comes back in the end, or a year's would be wild
        paces = (mean + run + noise) * np.where(odds < _FREAK, 0.4 + 0.6 * kept, 1)
        yield paces.clip(0.2 * usual, max(1, usual) + factory.learned.spread / 2)


def _prior() -> np.ndarray:
    """Return the belief with no history: the rated pace is likeliest, and slower than faster."""
    means = _bell((_MEANS - 1) / np.where(_MEANS < 1, 0.22, 0.1))
    belief = _bell(np.log(_SPREADS / 0.11) / 0.5) * means
    return belief / belief.sum()


def _likelihood(week: Worked) -> np.ndarray:
    """Return, by spread and mean, how likely the week's pace is; or at least it, if unmeasured."""
    if week.measured:
        usual = _bell((week.pace - _MEANS) / _SPREADS) / (_SPREADS * np.sqrt(2 * np.pi))
        return (1 - _FREAK) * usual + _FREAK / FASTEST
    from scipy.special import ndtr  # slow to import, and most weeks are measured

    return (1 - _FREAK) * ndtr((_MEANS - week.pace) / _SPREADS) + _FREAK / 2


def _bell(deviations: np.ndarray) -> np.ndarray:
    return np.exp(-(deviations**2) / 2)


def _quantiles(weights: np.ndarray, *shares: float) -> list[float]:
    return np.interp(shares, weights.cumsum() - weights / 2, _MEANS).tolist()


def _reject_rate(weeks: Sequence[Worked]) -> float:
    """Return the share rejected, to a tenth of a per cent. Later weeks weigh more."""
    counted = [
        (w.rejected, w.pairs + w.rejected) for w in weeks if w.pairs and w.rejected is not None
    ]
    if not counted:
        return 0
    rejected, injected = np.array(counted[::-1]).T
    rates = rejected / injected
    # A week that is far worse than those beside it counts as no more than a bad one.
    beside = np.maximum(np.r_[rates[1:], 0], np.r_[0, rates[:-1]]) if rates[1:].size else rates
    rates = np.minimum(rates, 1.5 * beside + 0.01)
    weights = injected * _REJECTS_KEPT ** np.arange(len(rates))
    return round(min(_MOST_REJECTS, float(np.average(rates, weights=weights))), 3)
