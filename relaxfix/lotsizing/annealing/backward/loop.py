"""The two entry points of the compiled code: rebuild a state, and anneal it."""

import numpy as np

from relaxfix.lotsizing.annealing.backward import decoding
from relaxfix.lotsizing.annealing.changes import copy_all, copy_changes, note_change
from relaxfix.lotsizing.annealing.kernel import (
    below,
    kernel,
    metropolis,
    n_periods,
    true_cost,
    uniform,
    weighted,
)
from relaxfix.lotsizing.annealing.setups.edits import settle_setups
from relaxfix.lotsizing.annealing.setups.moves import make_move
from relaxfix.lotsizing.annealing.setups.state import State

PUSH_ODDS, STRICT_ODDS = 0.35, 0.2  # of the modes PUSH and NO_OVERTIME


@kernel
def keep_best(s: State) -> None:
    copy_all(s.now, s.best)


@kernel
def rebuild(s: State) -> float:
    """Derive all from the setups and the lots. Each item keeps the room that its lots had."""
    settle_setups(s)
    for j in range(len(s.items)):
        for t in range(n_periods(s)):
            s.now.cells[j, t].before = 0.0
            for n in range(s.items[j].routes, s.items[j].end):
                s.now.slots[t, s.arcs[n].to].load += s.arcs[n].amount * s.now.cells[j, t].lot
    copy_all(s.now, s.kept)
    for j in range(len(s.items)):
        for t in range(n_periods(s) - 1, -1, -1):
            decoding.make_lot(s, np.uint64(t), np.uint64(j), decoding.AS_BEFORE)
    for slot in range(s.supply.size):
        decoding.charge_overtime(s, slot, s.now.slots.flat[slot].load, 1.0)
    copy_changes(s, s.now, s.kept)  # empties the lists of changes
    copy_all(s.now, s.kept)
    keep_best(s)
    s.control[0].best = true_cost(s)
    return s.control[0].best


@kernel
def try_move(s: State, acceptable: float, first: int, end: int) -> None:
    t, j, draw = first + below(s, end - first), below(s, len(s.items)), uniform(s)
    mode = decoding.AS_BEFORE
    if uniform(s) < s.control[0].overtime_odds:
        mode = decoding.ANY_OVERTIME
    elif draw < PUSH_ODDS + STRICT_ODDS:
        mode = decoding.PUSH if draw < PUSH_ODDS else decoding.NO_OVERTIME
    if below(s, 4) == 0 and is_squeezed(s, t, j):
        note_change(s, j, t, t + 1)  # only the lots change
    else:
        make_move(s, t, j)
    decoding.decode(s, mode)
    if weighted(s, s.now.costs[-1]) <= acceptable:
        copy_changes(s, s.now, s.kept)
    else:
        copy_changes(s, s.kept, s.now)


@kernel
def is_squeezed(s: State, t: int, j: int) -> bool:
    """Whether the lot is cut short, or made on overtime."""
    squeezed = s.now.cells[j, t].cut
    for n in range(s.items[j].routes, s.items[j].end):
        m = s.arcs[n].to
        squeezed |= s.now.slots[t, m].load > s.supply[t, m].capacity + s.resources[m].dust
    return squeezed & s.now.cells[j, t].active


@kernel
def anneal(s: State, moves: int, hot: float, cold: float, first: int, end: int) -> float:
    s.control[0].first, s.control[0].end = first, end
    return metropolis(s, try_move, keep_best, moves, hot, cold, first, end)
