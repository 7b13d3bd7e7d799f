"""Everything that can be tuned in the planner's search.

A step takes a few lots out and puts them back. Ties rank plans of equal cost, in machine hours.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Parameters:
    # Effort, in steps for each portion, so that the same book and seed give the same plan.
    cost_steps: int = 250  # while there is a cost to save
    hours_steps: int = 100  # for machine hours, once the cost is settled; twice, if it is none
    polish_steps: int = 40  # in each round that uses what the sequencer has answered
    replan_steps: int = 120  # for each portion that is new, displaced or late
    repair_steps: int = 400  # for each week that took longer than estimated
    late_repair_steps: int = 6000  # in all, while orders are late
    usual_sizes: int = 8  # of a portion; with fewer a step is quicker, so more are made
    fewest_portions: int = 8  # a smaller book gets the effort of this many
    doubled_until: int = 120  # a book with time to spare gets twice its share, up to this many
    most_portions: int = 400  # a larger book gets the effort of this many
    most_replan_steps: int = 7_000  # in all
    polish_rounds: int = 3  # while there is a cost, and more if they lower it; else one
    chains: int = 2  # of annealing, side by side; as many on any PC
    meetings: tuple[float, ...] = (0.5, 0.75)  # shares of it, after which all go on from the best
    most_repairs: int = 24  # rounds, before the weeks count as too short
    usual_time_limit: float = 60  # seconds; a higher limit buys more attempts
    effort_growth: float = 3  # times the usual steps, for each further usual limit
    most_effort: float = 200  # times the usual steps

    # Annealing. The temperature of ties falls more slowly, so hours count for less and less.
    hot_cost: float = 0.12  # of the dearest fixed cost: a late order, a reserve or two splits
    cold_cost: float = 0.02  # likewise
    repair_heat: float = 0.02  # likewise, while an overrun is still cheap
    hot_hours: float = 0.8
    cold_hours: float = 0.15
    reserve_tie: float = 4  # hours between a reserve barely used and one used up

    # Ties.
    full_share: float = 0.93  # of its regular hours, that a week should work while orders wait
    unfilled_tie: float = 0.8  # for each hour short of that; below 1, so that waste never pays
    waiting_tie: float = 0.1  # in its place, where all the work on hand would not fill the week
    early_tie: float = 1e-3  # for each hour of work and week of waiting
    pair_tie: float = 0.05  # for each pair late, moved, bought, or short of a sensible lot
    small_lot: float = 0.005  # of a week's pairs: fewer are not worth splitting an order for
    change_tie: float = 0.1  # for each week that must be sequenced again
    repair_change_tie: float = 0.5  # the same in a repair, which should disturb few weeks

    # The estimate, fitted to the sequencer's hours.
    pace_loss: float = 1.35  # fast laps that turn slow, for each slow one, where few are slow
    hurried_margin: float = 20  # mould changes kept free where there is time for one proof only
    brief_margin: float = 8  # and where there is time for a few
    brief_seconds: float = 1.5  # that the annealing takes of that time, even in a small book
    seconds_a_week: float = 0.04  # kept back from the deadline, to sequence each week
    most_weeks_stopped: int = 45  # more cannot be sequenced within a second of a stop

    # HiGHS. A model's size is counted in places: an order row's size in a week.
    exact_places: int = 150  # up to which it solves the whole book again
    exact_nodes: int = 500
    window_places: int = 400  # times the effort, for the weeks in which late pairs wait
    window_nodes: int = 10
    exact_rounds: int = 3
    offset_step: float = 0.3  # of the hours by which its plan overran, counted in the next round

    def effort(self, time_limit: float) -> float:
        """Return how many times the usual work a time limit buys."""
        further = max(0, time_limit / self.usual_time_limit - 1)
        return min(self.most_effort, 1 + self.effort_growth * further)


DEFAULT = Parameters()
BY_DUE_WEEK = Parameters(cost_steps=0, hours_steps=0, polish_rounds=0, exact_rounds=0)
QUICK = BY_DUE_WEEK  # to try a promise: from a previous plan it gives what DEFAULT does
FOR_CURES = replace(QUICK, most_replan_steps=2000)  # the same, unless dozens of lots are late
