"""The numbers that steer the sequencer. Effort is counted in moves, so results repeat."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Effort(StrEnum):
    """How hard `prove` tries. A greater effort goes on from the lesser, so it is never worse."""

    QUICK = "quick"
    NORMAL = "normal"
    THOROUGH = "thorough"


class Temperature(NamedTuple):
    """How a run of annealing begins."""

    loss: float  # that a move may typically make, as a share of one more change
    smoothing: float  # within which lanes count as equally long, as a share of a usual piece


HOT, WARM, COOL = Temperature(0.5, 0.15), Temperature(0.25, 0.12), Temperature(0.13, 0.04)


class Round(NamedTuple):
    """Each of the best `layouts` so far is annealed from each of the temperatures."""

    layouts: int
    temperatures: tuple[Temperature, ...]
    moves: int  # in each run, for a week's work


@dataclass(frozen=True)
class SequencingParameters:
    # By effort: first layouts, the moves for each of them, and the moves for the best.
    proof_steps: tuple[tuple[int, int, int], ...] = (
        (1, 4_000, 0),
        (4, 6_000, 40_000),
        (4, 40_000, 200_000),
    )
    campaign_orders: int = 4  # tried as first layouts, at the most
    first_moves: int = 4_000  # often enough to reach the bound
    starts: int = 8  # runs from the first layouts
    start_moves: int = 60_000
    for_hours: tuple[Round, ...] = (Round(4, (HOT,), 200_000), Round(1, (HOT, WARM), 300_000))
    for_purges: tuple[Round, ...] = (
        Round(2, (WARM, COOL), 250_000),
        Round(1, (WARM, COOL), 350_000),
    )
    kept_share: float = 0.8  # of a change, that ending on a mould which next week needs may cost
    near_bound: float = 0.001  # a gap so small that the rounds for purges can close it
    settling_moves: int = 30_000  # that cost nothing and finish orders sooner
    last_loss: float = 0.025  # as `Temperature.loss`, at the end of a run
    last_smoothing: float = 0.5  # laps
    penalty: float = (
        0.1  # laps that a late pair, or one on a mould that is away, counts for at first
    )
    more_starts: int = 5  # for a proof, while every layout has such pairs
    day_moves: int = 15_000  # at the most, in trying for one more due day
    visit_margins: tuple[float, ...] = (1.1, 1.0, 1.3, 100)  # a visit's hours over their bound
    window_moves: float = 0.6  # share of the full search's moves, which then take longer each
    weeks_ahead: int = 26  # whose absences a sequence heeds if it outlasts its own
    lpt_tries: int = 500  # as in the thesis
    lpt_dispatched: int = 10  # the shortest tries, which are then run round the absences
    lpt_choices: int = 3  # it draws among so many of the longest lots
    loaded_carts: int = 10  # that wait on the shop floor, and so stay as they are
    selection_tries: int = 6  # proofs, to find how much work fits the rest of a week


PARAMETERS = SequencingParameters()
# Update Progress is clicked with the machine waiting, and proves several amounts of work.
FOR_RESUMING = SequencingParameters(
    proof_steps=((1, 3_000, 0), (1, 4_000, 12_000), (1, 10_000, 30_000)),
    more_starts=1,
    day_moves=4_000,
    starts=2,
    start_moves=40_000,
    for_hours=(),
    for_purges=(Round(1, (WARM, COOL), 150_000),),
    settling_moves=10_000,
    lpt_tries=1,
)
