"""The backward annealer's memory. Tables are period-major."""

from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.kernel import (
    CONTROL_FIELDS,
    ITEM_FIELDS,
    copy_rows,
    kernel,
    record,
)

CELL = record(
    setup="?",  # decision
    active="?",  # set up, or carried over
    served="u4",  # decision: in column n, the item that is the n-th to get capacity
)
SLOT = record(
    load="f8",
    setup_load="f8",
    allowance="f8",  # decision: the overtime that lots may use
    last="i4",  # decision: the item set up last, or NOBODY if none is
    held="i4",  # the item whose setup state comes in
)
ITEM = record(**ITEM_FIELDS)
EDIT = record(kind="i4", period="i4", target="i4", amount="f8")
CONTROL = record(
    **CONTROL_FIELDS,
    allowance_odds="f8",  # how often a move changes an allowance
    cost_of_nothing="f8",  # the holding cost when everything is made in the last period
    n_edits="i8",
    longest_lead_time="i8",
    first_edited="i8",  # the periods that the move has changed
    last_edited="i8",
    first_decoded="i8",
)


class Decoded(NamedTuple):
    cells: Any  # T × J
    slots: Any  # T × M
    before: Any  # T + 1 × J: made before each period. Row 0 is the shortfall, row T the total.
    costs: Any  # T + 1: each period's penalties, and in the last place the totals

    @property
    def setups(self) -> np.ndarray:
        return self.cells["setup"]

    @property
    def penalty(self) -> float:
        return float(self.costs["overtime"][:-1].sum() + self.costs["breach"][:-1].sum())

    def take(self, donor: "Decoded", first: int, end: int) -> None:
        for mine, theirs in zip(self[:2], donor[:2]):
            mine.view(np.uint8)[first:end] = theirs.view(np.uint8)[first:end]


class State(NamedTuple):
    control: Any  # one CONTROL
    now: Decoded  # with the move that is being tried
    kept: Decoded  # without it
    best: Decoded
    need: Any  # T × J: external demand before the period, less the initial stock
    weight: Any  # T × J: the cost of one more unit of `before`
    setup_cost: Any
    supply: Any  # T × M
    items: Any
    resources: Any
    arcs: Any
    edits: Any  # the move being proposed
    group: Any  # scratch space for J + 1 items
    marked: Any  # and for a flag per item


@kernel
def copy_periods(source: Decoded, target: Decoded, decoded: int, edited: int, end: int) -> None:
    """Copy the decisions from period `edited` on, and what follows from them from `decoded` on."""
    copy_rows(source.cells, target.cells, edited, end)
    copy_rows(source.slots, target.slots, min(decoded, edited), end)
    copy_rows(source.before, target.before, decoded, end)
    for t in range(min(decoded, edited), end):
        target.costs[t] = source.costs[t]
    target.costs[-1] = source.costs[-1]
