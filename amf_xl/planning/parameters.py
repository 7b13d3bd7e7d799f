"""Everything that can be tuned in the planner. `benchmarks/planning_stages.py` tries it without.

A step takes a few lots out and puts them back. Effort is counted in steps, so that the same book
and seed give the same plan. Tiebreaks rank plans of equal cost, and are in machine hours. A portion
is an order row's pairs that come free together. The usual cost is that of the dearest of a late
order, a reserve and two splits.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class Aim(Enum):
    """What a stage is for. It makes no step while the plan has none of that to save."""

    COST = auto()
    SLIPS = auto()  # rows that end late, and later than in the plan in the book
    HOURS = auto()  # and the other tiebreaks


class Stage(NamedTuple):
    """One annealing, from the best plan so far."""

    aim: Aim
    steps: int  # for each portion
    cost_heat: float = 0  # its first temperature, in usual costs; at 0 no step costs more
    hours_heat: float = 0  # its first temperature for tiebreaks
    change_tiebreak: float = 0  # for each week that would have to be proven again
    heeds_slack: bool = True  # a hot stage prices tiebreaks, and slack would outweigh a cost


AS_IT_IS = Stage(Aim.HOURS, 0)  # proves the start, which then stays unless a stage beats it


@dataclass(frozen=True)
class Parameters:
    # The loop.
    afresh: tuple[Stage, ...] = (
        Stage(Aim.COST, 80, cost_heat=0.1, hours_heat=0.8, heeds_slack=False),
        Stage(Aim.HOURS, 160, hours_heat=0.3),
        Stage(Aim.COST, 40, cost_heat=0.006, hours_heat=0.16, change_tiebreak=0.1),  # a polish
    )
    again: tuple[Stage, ...] = (
        AS_IT_IS,
        Stage(Aim.HOURS, 40),
        Stage(Aim.SLIPS, 100, cost_heat=0.05, hours_heat=2, change_tiebreak=0.1),
    )
    portions: tuple[int, int] = (12, 400)  # a book gets the steps of at least and at most so many
    usual_sizes: int = 8  # of a portion; one with half as many counts as two
    portions_near: int = 40  # at the most, in a replan or a repair, which are local
    chains: int = 2  # of a fresh plan's annealing, side by side; as many on any PC
    seconds_an_attempt: float = 20  # of `Time limit` above its default, for each repeat of `afresh`
    cold_cost: float = 0.02  # the last temperatures of a stage, if its first were higher
    cold_hours: float = 0.15
    draws: int = 12  # lots looked at, to begin a step with one that costs something

    # Repairs.
    most_repairs: int = 24  # after one stage, before the weeks count as too short
    second_tries: int = 2  # of a plan that fits, but costs more than was estimated
    repair_steps: int = 20  # for each portion, in each week or day that is in trouble
    overrun_costs: tuple[float, ...] = (0.01, 0.1, 1, 10, 1e6)  # usual costs an hour, in turn
    repair_margin: float = 0.4  # of the estimate's last error, kept free; doubled at each try
    widest_margin: float = 0.15  # of a week's hours

    # Tiebreaks.
    slack_tiebreak: float = 0.15  # an hour of firm work in its due week; a quarter a week before
    full_share: float = 0.93  # of its regular hours, that a week should work while orders wait
    unfilled_tiebreak: float = 0.8  # for each hour short of that; below 1, so that waste never pays
    waiting_tiebreak: float = 0.1  # in its place, if the work on hand would not fill the week
    early_tiebreak: float = 1e-3  # for each hour of work and week of waiting
    pair_tiebreak: float = 0.05  # for each pair put off, bought, or late at no backlog cost
    reserve_tiebreak: float = 8  # hours between a reserve barely used and one used up

    # Departing from the plan in the book, in usual costs.
    slip_cost: float = 0.6  # for each row that becomes late, or later
    last_week_cost: float = 0.03  # for each firm lot that loses its week to spare
    delay_cost: float = 0.01  # for each lot that moves to a later week
    move_tiebreak: float = 0.005  # of a week's hours, for each lot that moves either way

    # The estimate, fitted to the sequencer's hours.
    pace_loss: float = 1.35  # fast laps that turn slow, for each slow one, where few are slow

    # The model. Its size is counted in places: one item in one week.
    model_start: bool = True  # else a fresh plan starts by due week
    few_slips: int = 2  # rows; where more slip, a replan starts from the model too
    reach: int = 3  # weeks that an item may end after its due week and its turn by due
    usual_changes: float = 2.5  # of moulds for each position and week, until a proof knows better
    places_a_second: int = 3000  # that are built and solved; a larger model is not begun
    whole_places: int = 150  # up to which it counts splits, and a bound has whole late orders
    start_places: int = 4000  # the rows due last are left out of the start, to get to so many
    most_places: int = 20_000  # likewise for the bound; and the model alone refuses more
    nodes: int = 50  # of HiGHS's branch and bound

    # Cures.
    trial_weeks: int = 100  # that their trials may prove in the default `Time limit`


DEFAULT = Parameters()
