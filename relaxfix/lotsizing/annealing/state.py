"""The annealer's memory: arrays that compiled code reads and changes in place.

Items are renumbered so that parents come before their components. Tables are period-major.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

# Reference counting would take most of the time, and sums may be reordered to run as vectors.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}}
# A kernel is plain Python when called from Python, so that tests can call each piece.
kernel: Any = register_jitable(forceinline=True, **OPTIONS)

NOBODY = -1


def _record(**fields: str) -> np.dtype:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


# Positions are unsigned where speed matters: numba checks every signed index for a minus sign.
CELL = _record(
    setup="?",  # decision
    active="?",  # set up, or carried over
    served="u4",  # decision: in column n, the item that is the n-th to get capacity
)
SLOT = _record(
    load="f8",
    setup_load="f8",
    allowance="f8",  # decision: the overtime that lots may use
    last="i4",  # decision: the item set up last, or NOBODY if none is
    held="i4",  # the item whose setup state comes in
)
COSTS = _record(
    regular="f8",  # holding and setup
    overtime="f8",  # at its true price
    breach="f8",  # the penalty for shortfalls and for overtime above its limit
)
SUPPLY = _record(capacity="f8", limit="f8", price="f8")  # the last two are of overtime
# `parents`, `components` and `routes` are where these lists begin in `arcs`; `end` ends them.
ITEM = _record(
    parents="u4", components="u4", routes="u4", end="u4", lead_time="u4", can_carry="?", dust="f8"
)
RESOURCE = _record(items="u4", end="u4", dust="f8")
ARC = _record(to="u4", amount="f8", inverse="f8", setup_time="f8")
EDIT = _record(kind="i4", period="i4", target="i4", amount="f8")
CONTROL = _record(
    overtime_weight="f8",
    breach_weight="f8",
    breach_fee="f8",  # per breach, so that no breach is too small to matter
    excess_price="f8",
    allowance_odds="f8",  # how often a move changes an allowance
    follow_up_odds="f8",  # how often another move follows before the evaluation
    best="f8",  # the true cost of `State.best`
    random="u8",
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
def random_bits(s: State) -> int:
    """32 bits from a linear congruential stream. Each state has its own, whichever thread runs."""
    x = s.control[0].random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    s.control[0].random = x
    return np.int64(x >> np.uint64(32))  # type: ignore[return-value]


@kernel
def below(s: State, count: int) -> int:
    return (random_bits(s) * count) >> 32


@kernel
def uniform(s: State) -> float:
    """Strictly between 0 and 1."""
    return (random_bits(s) + 0.5) * (1.0 / 4294967296.0)


@kernel
def n_periods(s: State) -> int:
    return len(s.supply)


@kernel
def copy_rows(source: Any, target: Any, first: int, end: int) -> None:
    width = source.shape[1]
    flat_source, flat_target = source.flat, target.flat
    for n in range(np.uint64(first * width), np.uint64(end * width)):
        flat_target[n] = flat_source[n]


@kernel
def copy_periods(source: Decoded, target: Decoded, decoded: int, edited: int, end: int) -> None:
    """Copy the decisions from period `edited` on, and what follows from them from `decoded` on."""
    copy_rows(source.cells, target.cells, edited, end)
    copy_rows(source.slots, target.slots, min(decoded, edited), end)
    copy_rows(source.before, target.before, decoded, end)
    for t in range(min(decoded, edited), end):
        target.costs[t] = source.costs[t]
    target.costs[-1] = source.costs[-1]
