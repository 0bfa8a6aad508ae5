"""The forward annealer's memory. Cells are item-major, since a move decodes item by item.

Quantities are net of the firm lots, except for `lot`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.changes import Changes
from relaxfix.lotsizing.annealing.kernel import CONTROL_FIELDS, ITEM_FIELDS, record

# In place of a cell's `cover`: its goal holds whatever the need is; it has no goal yet.
PINNED, UNSET = -math.inf, math.inf

CELL = record(
    goal="f8",  # decision: the total that is to be reached with this lot
    cover="f8",  # the total that was needed until the next lot, when the goal was set
    made="f8",  # the total by the end of the period
    lot="f8",
    cost="f8",
    breach="f8",
    on="?",  # decision: a lot is wanted
    carried="?",  # decision
    setup="?",
)
SLOT = record(
    load="f8",
    overtime="f8",  # its cost
    breach="f8",
    holder="i4",  # the item whose setup state comes in
    setups="i4",
)
DATA = record(
    net="f8",  # the total at which the stock is 0, if the parents choose to make nothing
    arrived="f8",  # the same, with only the receipts that customers can have
    excused="f8",  # how much of that may be late
    demand="f8",
    safety="f8",
    least="f8",
    most="f8",
    step="f8",
    firm="f8",
    holding_cost="f8",
    setup_cost="f8",
    backlog_cost="f8",
    safety_cost="f8",
)
ITEM = record(
    **ITEM_FIELDS,
    opening="f8",  # the initial stock that parents can use within the lead time
    final="f8",  # the least stock at the end; minus infinity if a backlog may stay
    shortfall_price="f8",
    usual="f8",  # the mean need per period
    eager="f8",  # the least odds that its lots follow its parents': high if it is dear to hold
    starts_set_up="?",
    ever_waits="?",
    always_on="?",  # a lot costs it nothing
)
# Of the item that is being decoded, by period.
WORK = record(
    net="f8", arrived="f8", hard="f8", want="f8", floor="f8", goal="f8", room="f8", reach="f8",
    lot="f8",
)  # fmt: skip
CONTROL = record(
    **CONTROL_FIELDS,
    focus="f8",  # the odds that a move starts from one of the `troubled` slots
    # How the move is decoded.
    follow="f8",  # the odds that a component's lot comes and goes with its parent's
    keep="?",  # a lot stays as far ahead of its need, or behind it, when the need changes
    early="?",  # what does not fit goes into the lot before,
    late="?",  # or into the next one, if it can wait
    claim="?",  # an item takes a free link between two of its lots
    # What it has done.
    crowded="i8",  # the last slot whose penalty has risen, as t × M + m; or NOBODY
    freed="i8",  # and the last full one whose load has fallen
    # When jobs share a plan.
    screening="?",  # a move that passes is only put on the trail, and then undone
    replaying="?",  # the moves come from the trail
    on_trail="i8",  # the place for the next one
)
# All that makes a move: where it starts, its random stream, and by how much it may raise the cost.
MOVE = record(j="i8", t="i8", random="u8", allowance="f8")


class Decoded(NamedTuple):
    cells: Any  # J × T
    slots: Any  # T × M
    makers: Any  # F × T: how many members of the family have a lot
    costs: Any  # one COSTS

    @property
    def setups(self) -> np.ndarray:
        return self.cells["setup"].T

    @property
    def decisions(self) -> list[tuple[np.ndarray, tuple[str, ...]]]:
        return [(self.cells, ("on", "made", "carried"))]


class State(NamedTuple):
    control: Any  # one CONTROL
    now: Decoded  # with the move that is being tried
    kept: Decoded  # without it
    best: Decoded
    data: Any  # J × T
    supply: Any  # T × M
    items: Any
    resources: Any
    families: Any
    arcs: Any
    work: Any
    troubled: Any  # slots with a penalty, each as t × M + m, as often as its share of that
    trail: Any  # of MOVE
    changes: Changes
