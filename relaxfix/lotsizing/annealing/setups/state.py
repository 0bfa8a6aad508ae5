"""The memory of an annealer on setups."""

from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.changes import Changes
from relaxfix.lotsizing.annealing.kernel import (
    CONTROL_FIELDS,
    ITEM_FIELDS,
    record,
)

CELL_FIELDS = {
    "lot": "f8",
    "setup": "?",  # decision
    "active": "?",  # set up, or carried over
}
DECISIONS = "setup", "lot", "floor", "fixed"  # as far as an annealer's cells have them
SLOT = record(
    load="f8",
    last="i4",  # decision: the item set up last, or NOBODY if none is
    held="i4",  # the item whose setup state comes in
)
ITEM = record(**ITEM_FIELDS)
EDIT = record(kind="i4", period="i4", target="i4")
CONTROL = record(
    **CONTROL_FIELDS,
    base_cost="f8",  # what is paid beside the setups and what the lots are charged with
    overtime_odds="f8",  # how often a move may add overtime
    n_edits="i8",
    parent_odds="f8",  # these four are those of a `Mix`
    component_odds="f8",
    join_odds="f8",
    follow_up_odds="f8",
    first="i8",  # the periods whose decisions may change
    end="i8",
)


class Decoded(NamedTuple):
    cells: Any  # J × T + 1. The last column has no decisions.
    slots: Any  # T × M
    costs: Any  # one COSTS

    @property
    def setups(self) -> np.ndarray:
        return self.cells["setup"][:, :-1].T

    @property
    def decisions(self) -> list[tuple[np.ndarray, tuple[str, ...]]]:
        own = tuple(key for key in DECISIONS if key in self.cells.dtype.names)
        return [(self.cells, own), (self.slots.T, ("last",))]


class State(NamedTuple):
    control: Any  # one CONTROL
    now: Decoded  # with the move that is being tried
    kept: Decoded  # without it
    best: Decoded
    changes: Changes
    own: Any  # what the annealer needs to find the lots
    setup_cost: Any  # J × T
    supply: Any  # T × M
    items: Any
    resources: Any
    families: Any
    arcs: Any
    kinds: Any  # of moves, each as often as it is to be drawn
    edits: Any  # the move being proposed
    group: Any  # scratch space for its items
