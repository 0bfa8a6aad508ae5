"""The annealer's memory: a tuple of arrays that compiled code changes in place.

The decisions are the runs of each period and their order. Items are renumbered so that parents come
before their components. A *slot* is a resource in a period; each stock limit counts as one more
resource, whose load is its weighted stock.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.kernel import record

NOBODY = -1
CELL_FIELDS = {  # a sizer adds its own
    "lot": "f8",
    "rank": "i4",  # decision: on each resource, the runs of a period are in rising rank
    "setup": "?",  # decision: there is a run with a setup
    "active": "?",  # set up, or carried over
    "makes": "?",  # it counts as a lot for its shared setups
}
SLOT = record(
    load="f8",
    charged="f8",  # the load that the costs know of
    last="i4",  # the item of the last run, or NOBODY if none has a setup
    held="i4",  # the item whose setup state comes in
)
COSTS = record(
    regular="f8",  # all that is not overtime
    setups="f8",  # the part of that which is no business of an LP, where there is one
    overtime="f8",  # at its true price
    breach="f8",  # the penalty for shortfalls and for overtime above its limit
)
# The last three are of overtime; `fine` is its price above the limit.
SUPPLY = record(capacity="f8", limit="f8", price="f8", fine="f8")
# A record's lists lie in `arcs`, each from its own field up to the next. Positions are unsigned,
# since numba checks every signed index for a minus sign.
ITEM_LISTS = "parents", "components", "routes", "families", "limits", "end"
ITEM = record(**dict.fromkeys((*ITEM_LISTS, "lead_time"), "u4"), can_carry="?", tolerance="f8")
RESOURCE = record(items="u4", end="u4", tolerance="f8")
FAMILY = record(members="u4", routes="u4", end="u4", setup_cost="f8")
ARC = record(to="u4", amount="f8", inverse="f8", setup_time="f8")
EDIT = record(kind="i4", period="i4", target="i4")


class Grouping(NamedTuple):
    """The odds that a move takes relatives along, and that another follows nearby.

    It looks for `parents` and `components` with these odds, and takes `each` one that it finds.
    """

    parents: float
    components: float
    each: float
    follow_up: float


CONTROL = record(
    **dict.fromkeys(Grouping._fields, "f8"),
    overtime_weight="f8",
    breach_weight="f8",
    breach_fee="f8",  # per breach, so that no breach is too small to matter
    base_cost="f8",  # what is paid beside the setups and what the lots are charged with
    best="f8",  # the true cost of the state's `best`
    random="u8",
    pause="i8",  # in moves: copying a large state at every gain would take most of the time
    n_edits="i8",
    first="i8",  # the periods whose runs may change
    end="i8",
    focus="f8",  # the odds that a move starts from one of the `troubled` slots
    crowded="i8",  # the last slot whose penalty has risen, as t × M + m; or NOBODY
    freed="i8",  # and the last full one whose load has fallen
)
# Per item, the periods that are still to size, and those to keep or to undo. Empty if `end` is 0.
SPAN = record(first="i8", end="i8", changed_first="i8", changed_end="i8")
COUNTS = record(n_queued="i8", n_items="i8", n_slots="i8")


class Changes(NamedTuple):
    counts: Any  # one COUNTS: the lengths of the next three lists
    queue: Any  # the items still to size, the next one last
    items: Any
    slots: Any  # each as t × M + m
    spans: Any
    has_slot: Any

    @classmethod
    def none(cls, n_items: int, n_slots: int) -> "Changes":
        queue, items, slots = (np.zeros(size, np.int64) for size in (n_items, n_items, n_slots))
        return cls(np.zeros(1, COUNTS), queue, items, slots, np.zeros(n_items, SPAN), slots > 0)


class Decoded(NamedTuple):
    cells: Any  # J × T + 1. The last column has no decisions.
    slots: Any  # T × M
    costs: Any  # one COSTS


class State(NamedTuple):
    control: Any  # one CONTROL
    now: Decoded  # with the move that is being tried
    kept: Decoded  # without it
    best: Decoded
    changes: Changes
    own: Any  # what the sizer needs to find the lots
    setup_cost: Any  # J × T
    supply: Any  # T × M
    items: Any
    resources: Any
    families: Any  # the shared setups
    arcs: Any
    kinds: Any  # of moves, each as often as it is to be drawn
    edits: Any  # the move being proposed
    group: Any  # scratch space for its items
    troubled: Any  # slots with a penalty, each as often as its share of that
