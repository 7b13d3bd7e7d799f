"""The arrays that the compiled search reads and writes. Times are in hours.

Weeks are numbered from 1, which is First week. Week 0 stands for the machine as it is mounted.
A period is a week, or a week up to one of its due days; the weeks come first.
A cost is in the units of Settings. A tiebreak ranks plans of equal cost, and is in machine hours.
A tool is a mould in one campaign. A span is two fields, `first_x` up to but not including `end_x`.
"""

from typing import Any, NamedTuple

import numpy as np

NONE = -1
TINY = 1e-6
LAP = 2**24  # laps are counted in so many parts, as the largest of whole numbers is found sooner
MOST_RUINED = 40  # portions, in one step
MOST_CHOICES = 64  # weeks, for one portion


def _record(integers: str, floats: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in integers.split()]
    return np.dtype(fields + [(name, "f8") for name in floats.split()])


PORTION = _record(
    "first_size end_size campaign order delivery"
    " family"  # the same for portions whose first moulds are of one family, in one campaign
    " release due free_from"
    " wanted_from"  # the first week that it could fill at no cost
    " day"  # the period by whose end it is due, or NONE if that is its due week's
    " previous"  # its week in the plan in the book, or 0
    " promised"  # it slips if it ends after this; see `lots.ending`
    " paid_weeks"  # that its delivery may be spread over with no cost for a split
    " fixed"  # 1 if the search must not move it
    " first_rival end_rival",  # into `rivals`: the portions that draw on the same uppers
    "holding backlog"  # for each pair and week early, and late
    " slip_cost"  # once, for ending after `promised`
    " last_week_cost"  # for each lot in its due week
    " slack_tiebreak"  # for each hour of work in its due week; less, the earlier it is
    " work",  # hours, with every position busy
)
SIZE = _record("supply first_limit end_limit tool mould load_hash", "work")  # work: hours a pair
CAMPAIGN = _record("first_level end_level first_tool end_doubled")  # tools with copies come first
LEVEL = _record("first_limit end_limit", "step")  # the machine's own limit comes first
PERIOD = _record(
    "week"
    " next"  # the period of the week's next due day, or NONE
    " pinned"  # the load_hash of its pinned lots: alone, they are not charged for an overrun
    " suspect"  # 1 if it took longer than estimated, so that a repair should start there
    " open"  # 1 if lots may be added
    " proven",  # the load_hash of the load that was last sequenced
    "hours regular"  # with its reserve, and without
    " reserve_cost"
    " error"  # sequenced less estimated hours, for that load
    " offset",  # what is added to the estimate of any other load
)

LOT = _record(
    "portion week pairs"
    " misses_day"  # 1 if it is made in its due week, but after its due day
    " next_in_week next_in_delivery",
    "work",
)
LOAD = _record(
    "first_lot lots mounts"
    " load_hash"  # tells one content of the period from another
    " campaigns"  # one bit each
    " moulds common",  # different moulds, and those of them that the week before also uses
    "work"  # hours with every position busy
    " waiting"  # hours of work that this week could make, but a later one does
    " on_hand"  # that, and its own hours
    " released"  # the change in `waiting` since the week before
    " likely needed"  # hours from the likely start, and from the worst
    " idle"  # of those hours, what more work might use: empty positions and mixed paces
    " cost tiebreak over",
)
CAMPAIGN_LOAD = _record("tools carts mounts kept_mounts", "turning kept_turning")
TOTALS = _record(
    "free_lots changes"  # how many of `free` and of `log` are in use
    " last_week"
    " barred_family barred_portion"  # in this step, from the first of the ruined weeks; or NONE
    " tries",  # of whether a lot fits, which take most of the time
    "cost tiebreak fill"  # `fill` is the tiebreak for weeks left unfilled
    " over",  # hours by which periods overrun
)


class Instance(NamedTuple):
    weeks: int
    positions: int
    change: float
    stop: float
    switch: float
    cart: int  # laps
    pace_loss: float  # the share of slow and fast laps that cannot be kept apart
    hours_a_work_hour: float  # that the whole book takes; above 1 where moulds leave positions idle
    split_cost: float
    late_cost: float
    hour_cost: float
    delay_cost: float  # for each lot that is later than in the plan in the book
    bought_from: int  # the first week with as many uppers as are needed
    move_tiebreak: float  # this and what follows is explained in `Parameters`
    full_share: float
    unfilled_tiebreak: float
    waiting_tiebreak: float
    early_tiebreak: float
    pair_tiebreak: float
    portions: np.ndarray
    sizes: np.ndarray
    campaigns: np.ndarray
    levels: np.ndarray
    periods: np.ndarray
    size_limits: np.ndarray  # the limits that each size loads
    laps_a_pair: np.ndarray  # by period and limit, in parts of a lap
    rivals: np.ndarray
    last_arrival: np.ndarray  # by supply


class State(NamedTuple):
    totals: np.ndarray  # one record
    lots: np.ndarray
    pairs: np.ndarray  # by lot and size of its portion
    free: np.ndarray  # the lots that are not in use; the last is the draft
    log: np.ndarray  # the lots added, and as -1 - lot those removed, since the last commit
    loose: np.ndarray  # by size: the pairs that are in no lot
    loads: np.ndarray  # by period
    campaign_loads: np.ndarray  # by period and campaign
    limit_laps: np.ndarray  # by period and limit, in parts of a lap
    tool_pairs: np.ndarray  # by period and tool
    last_carts: np.ndarray  # by period, campaign and laps - 1: tools whose last cart has so many
    mould_uses: np.ndarray  # by period and mould
    uppers_left: np.ndarray  # by supply and week, counting all weeks up to it
    first_lot: np.ndarray  # by delivery
    weeks_used: np.ndarray  # by delivery
    late_lots: np.ndarray  # by order
    slipped_lots: np.ndarray  # by portion
    queue: np.ndarray  # the portions to insert
    keys: np.ndarray  # that sort the queue, and then the choices
    ruined: np.ndarray  # weeks
    choices: np.ndarray  # the weeks up to its due week that are tried for a portion
    rng: np.ndarray


class Call(NamedTuple):
    """Add the first `given` lots, insert the first `queued` portions, and then make steps."""

    given: int = 0
    queued: int = 0
    iterations: int = 0
    temperature: float = 0.0  # in cost
    tiebreak_cost: float = 0.0  # of one hour of tiebreaks
    over_cost: float = 0.0  # of one hour of overrun
    change_tiebreak: float = 0.0  # for each week that would have to be sequenced again
    reserve_tiebreak: float = 0.0  # leads a week out of its reserve before the cost does
    draws: int = 1  # lots looked at to find one that costs something; 0: suspect periods only
