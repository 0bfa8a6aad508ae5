"""The annealer's memory: record arrays that compiled code reads and changes in place.

Items are renumbered so that parents come before their components. Tables are period-major.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

# Plain Python when called from Python, so that tests can call each piece. Compiled, they are
# inlined and free of reference counting, which would otherwise take most of the time.
kernel: Any = register_jitable(_nrt=False, forceinline=True, error_model="numpy")

NOBODY = -1


def _record(**fields: str) -> np.dtype:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


# An item in a period. Row T holds only `before`, the total to be made.
CELL = _record(
    before="f8",  # made before this period; in period 0, the shortfall
    lot="f8",  # made in this period
    need="f8",  # external demand before this period, less the initial stock
    weight="f8",  # the cost of one more unit of `before`
    setup_cost="f8",
    saved="i8",  # the move in which the cell was last saved for undoing
    queued="i8",  # the move in which it was last queued for decoding
    rank="i4",  # decision: lower ranks get capacity first; ties go by item number
    setup="?",  # decision
    active="?",  # set up, or carried over
)
# A resource in a period.
SLOT = _record(
    load="f8",
    setup_load="f8",
    capacity="f8",
    limit="f8",  # of overtime
    price="f8",  # of overtime
    allowance="f8",  # decision: the overtime that lots may use
    saved="i8",
    last="i4",  # decision: the item set up last, or NOBODY if none is
    held="i4",  # the item whose setup state comes in
)
# `parents`, `components` and `routes` are where these lists begin in `links`; `end` ends them.
ITEM = _record(
    parents="i4", components="i4", routes="i4", end="i4", lead_time="i4", can_carry="?", dust="f8"
)
RESOURCE = _record(items="i4", end="i4", dust="f8")
LINK = _record(to="i4", amount="f8", setup_time="f8")
EDIT = _record(kind="i4", period="i4", target="i4", amount="f8")
RUN = _record(
    cost="f8",  # holding and setup
    overtime="f8",  # at its true price
    breach="f8",  # the penalty for shortfalls and for overtime above its limit
    overtime_weight="f8",
    breach_weight="f8",
    breach_fee="f8",  # per breach, so that no breach is too small to matter
    excess_price="f8",
    best="f8",  # the true value of `best_cells`
    allowance_odds="f8",  # how often a move changes an allowance
    random="u8",
    move="i8",
    n_edits="i4",
    n_saved_cells="i4",
    n_saved_slots="i4",
    earliest="i4",  # the periods with queued cells
    latest="i4",
)


class State(NamedTuple):
    run: Any  # one RUN
    cells: Any  # T + 1 × J
    slots: Any  # T × M
    items: Any
    resources: Any
    links: Any
    edits: Any  # the move being proposed
    group: Any  # scratch space for J items
    queue: Any  # T × J, the items to decode in each period
    queue_length: Any
    saved_cells: Any  # the undo log, and where each entry belongs
    saved_cell_at: Any
    saved_slots: Any
    saved_slot_at: Any


@kernel
def random_bits(s: State) -> int:
    """32 bits from xorshift64*. Each state has its own stream, whichever thread runs it."""
    x = s.run[0].random
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    s.run[0].random = x
    return np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32))  # type: ignore[return-value]


@kernel
def below(s: State, count: int) -> int:
    return (random_bits(s) * count) >> 32


@kernel
def uniform(s: State) -> float:
    """Strictly between 0 and 1."""
    return (random_bits(s) + 0.5) * (1.0 / 4294967296.0)


@kernel
def begin_move(s: State) -> None:
    run = s.run[0]
    run.move += 1
    run.n_saved_cells = run.n_saved_slots = 0
    run.earliest, run.latest = len(s.slots), -1


@kernel
def cell_to_change(s: State, t: int, j: int) -> Any:
    """The cell, saved for undoing if this move has not yet changed it."""
    run, cell = s.run[0], s.cells[t, j]
    if cell.saved != run.move:
        n = run.n_saved_cells
        s.saved_cells[n] = cell
        s.saved_cell_at[n, 0], s.saved_cell_at[n, 1] = t, j
        run.n_saved_cells, cell.saved = n + 1, run.move
    return cell


@kernel
def slot_to_change(s: State, t: int, m: int) -> Any:
    run, slot = s.run[0], s.slots[t, m]
    if slot.saved != run.move:
        n = run.n_saved_slots
        s.saved_slots[n] = slot
        s.saved_slot_at[n, 0], s.saved_slot_at[n, 1] = t, m
        run.n_saved_slots, slot.saved = n + 1, run.move
    return slot


@kernel
def undo(s: State) -> None:
    """Restore the cells and slots. The caller restores the totals."""
    run = s.run[0]
    for n in range(run.n_saved_cells):
        s.cells[s.saved_cell_at[n, 0], s.saved_cell_at[n, 1]] = s.saved_cells[n]
    for n in range(run.n_saved_slots):
        s.slots[s.saved_slot_at[n, 0], s.saved_slot_at[n, 1]] = s.saved_slots[n]
    for t in range(run.earliest, run.latest + 1):
        s.queue_length[t] = 0
