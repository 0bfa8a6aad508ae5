"""The forward annealer's memory. Cells are item-major, since a move decodes item by item.

Quantities are net of the firm lots, except for `lot`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.kernel import (
    CONTROL_FIELDS,
    ITEM_FIELDS,
    kernel,
    n_periods,
    record,
)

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
    families="u4",  # where they begin and end in `arcs`
    families_end="u4",
    opening="f8",  # the initial stock that parents can use within the lead time
    final="f8",  # the least stock at the end; minus infinity if a backlog may stay
    shortfall_price="f8",
    usual="f8",  # the mean need per period
    eager="f8",  # the least odds that its lots follow its parents': high if it is dear to hold
    starts_set_up="?",
    ever_waits="?",
    always_on="?",  # a lot costs it nothing
)
FAMILY = record(members="u4", routes="u4", end="u4", setup_cost="f8")
# Of the item that is being decoded, by period.
WORK = record(
    net="f8", arrived="f8", hard="f8", want="f8", floor="f8", goal="f8", room="f8", reach="f8",
    lot="f8",
)  # fmt: skip
# Per item, the periods that are still to decode, and those to keep or to undo. Empty if `end` is 0.
SPAN = record(first="i8", end="i8", changed_first="i8", changed_end="i8")
CONTROL = record(
    **CONTROL_FIELDS,
    # How the move is decoded.
    follow="f8",  # the odds that a component's lot comes and goes with its parent's
    keep="?",  # a lot stays as far ahead of its need, or behind it, when the need changes
    early="?",  # what does not fit goes into the lot before,
    late="?",  # or into the next one, if it can wait
    claim="?",  # an item takes a free link between two of its lots
    # What it has done.
    n_queued="i8",
    n_items="i8",
    n_slots="i8",
    crowded="i8",  # the last slot whose penalty has risen, as t × M + m; or NOBODY
    freed="i8",  # and the last full one whose load has fallen
)


class Decoded(NamedTuple):
    cells: Any  # J × T
    slots: Any  # T × M
    makers: Any  # F × T: how many members of the family have a lot
    costs: Any  # one COSTS

    @property
    def setups(self) -> np.ndarray:
        return self.cells["setup"].T

    @property
    def before(self) -> np.ndarray:
        return np.pad(self.cells["made"].T, ((1, 0), (0, 0)))

    @property
    def penalty(self) -> float:
        of_slots = self.slots["overtime"].sum() + self.slots["breach"].sum()
        return float(of_slots + self.cells["breach"].sum())

    def take(self, donor: "Decoded", first: int, end: int) -> None:
        self.cells[:, first:end] = donor.cells[:, first:end]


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
    queue: Any  # the items still to decode, the next one last
    spans: Any
    changed_items: Any  # to keep or to undo
    changed_slots: Any
    slot_changed: Any


@kernel
def note_change(s: State, j: int, first: int, end: int) -> None:
    control, span = s.control[0], s.spans[j]
    if not span.changed_end:
        span.changed_first, s.changed_items[control.n_items] = first, j
        control.n_items += 1
    span.changed_first, span.changed_end = (
        min(span.changed_first, first),
        max(span.changed_end, end),
    )


@kernel
def enqueue(s: State, j: int, first: int, end: int) -> None:
    """To be called for the periods in which an item's cells or its need change."""
    control, span = s.control[0], s.spans[j]
    first, end, waiting = max(first, 0), min(end, n_periods(s)), span.end > 0
    span.first, span.end = min(span.first, first) if waiting else first, max(span.end, end)
    if not waiting:
        at = control.n_queued
        while at > 0 and s.queue[at - 1] < j:
            s.queue[at] = s.queue[at - 1]
            at -= 1
        s.queue[at] = j
        control.n_queued += 1


@kernel
def changed_slot(s: State, t: int, m: int) -> Any:
    """A slot, for changing it."""
    control, n = s.control[0], np.int64(t) * len(s.resources) + np.int64(m)
    if not s.slot_changed[n]:
        s.slot_changed[n], s.changed_slots[control.n_slots] = True, n
        control.n_slots += 1
    return s.now.slots[t, m]
