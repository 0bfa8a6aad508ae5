"""What the MRP sizer adds to the state. Quantities are net of the firm lots, except for `lot`."""

import math
from typing import Any, NamedTuple

from relaxfix.lotsizing.annealing.kernel import record
from relaxfix.lotsizing.annealing.state import CELL_FIELDS

# In place of a cell's `cover`: its goal holds whatever the need is; it has no goal yet.
PINNED, UNSET = -math.inf, math.inf

CELL = record(
    goal="f8",  # decision: the total that is to be reached with this lot
    cover="f8",  # the total that was needed until the next lot, when the goal was set
    made="f8",  # the total by the end of the period
    stock="f8",
    cost="f8",
    breach="f8",
    **CELL_FIELDS,
    on="?",  # decision: a lot is wanted
)
DATA = record(
    net="f8",  # the total at which the stock is 0, if the parents choose to make nothing
    arrived="f8",  # the same, with only the receipts that customers can have
    excused="f8",  # how much of that may be late
    **dict.fromkeys(("demand", "safety", "least", "most", "step", "firm"), "f8"),
    **dict.fromkeys(("holding_cost", "backlog_cost", "safety_cost"), "f8"),
)
ITEM = record(
    opening="f8",  # the initial stock that parents can use within the lead time
    final="f8",  # the least stock at the end; minus infinity if a backlog may stay
    shortfall_price="f8",
    usual="f8",  # the mean need per period
    eager="f8",  # the least odds that its lots follow its parents': high if it is dear to hold
    ever_waits="?",
    always_on="?",  # a lot costs it nothing
)
WORK = record(
    **dict.fromkeys(("net", "arrived", "hard", "want", "floor", "goal", "room", "reach"), "f8")
)
MODE = record(
    follow="f8",  # the odds that a component's lot comes and goes with its parent's
    keep="?",  # a lot stays as far ahead of its need, or behind it, when the need changes
    early="?",  # what does not fit goes into the lot before,
    late="?",  # or into the next one, if it can wait
)


class Own(NamedTuple):
    data: Any  # J × T
    items: Any
    mode: Any  # one MODE: how the move is sized
    work: Any  # by period, of the item that is being sized
