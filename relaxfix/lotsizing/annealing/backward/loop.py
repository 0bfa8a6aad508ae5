"""The two entry points of the compiled code: rebuild a state, and anneal it."""

import numpy as np

from relaxfix.lotsizing.annealing.backward import decoding
from relaxfix.lotsizing.annealing.changes import (
    changed_slot,
    copy_all,
    end_move,
    keep_best,
    note_change,
)
from relaxfix.lotsizing.annealing.costs import charge_slots, true_cost, weighted
from relaxfix.lotsizing.annealing.edits import settle_setups
from relaxfix.lotsizing.annealing.kernel import below, kernel, n_periods, uniform
from relaxfix.lotsizing.annealing.metropolis import metropolis
from relaxfix.lotsizing.annealing.moves import make_move
from relaxfix.lotsizing.annealing.state import State

PUSH_ODDS, STRICT_ODDS = 0.35, 0.2  # of the modes PUSH and NO_OVERTIME


@kernel
def rebuild(s: State) -> float:
    """Derive all from the setups and the lots. Each item keeps the room that its lots had."""
    settle_setups(s)
    for j in range(len(s.items)):
        for t in range(n_periods(s)):
            s.now.cells[j, t].before = 0.0
            for n in range(s.items[j].routes, s.items[j].families):
                changed_slot(s, t, s.arcs[n].to).load += s.arcs[n].amount * s.now.cells[j, t].lot
    copy_all(s.now, s.kept)
    for j in range(len(s.items)):
        for t in range(n_periods(s) - 1, -1, -1):
            decoding.make_lot(s, np.uint64(t), np.uint64(j), decoding.AS_BEFORE)
    charge_slots(s)
    end_move(s, True)
    copy_all(s.now, s.kept)
    keep_best(s)
    s.control[0].best = true_cost(s)
    return s.control[0].best


@kernel
def try_move(s: State, t: int, j: int, acceptable: float) -> None:
    draw, mode = uniform(s), decoding.AS_BEFORE
    if uniform(s) < s.own.overtime_odds[0]:
        mode = decoding.ANY_OVERTIME
    elif draw < PUSH_ODDS + STRICT_ODDS:
        mode = decoding.PUSH if draw < PUSH_ODDS else decoding.NO_OVERTIME
    if below(s, 4) == 0 and is_squeezed(s, t, j):
        note_change(s, j, t, t + 1)  # only the lots change
    else:
        make_move(s, t, j)
    decoding.decode(s, mode)
    end_move(s, weighted(s, s.now.costs[-1]) <= acceptable)


@kernel
def is_squeezed(s: State, t: int, j: int) -> bool:
    """Whether the lot is cut short, or made on overtime."""
    squeezed = s.now.cells[j, t].cut
    for n in range(s.items[j].routes, s.items[j].families):
        m = s.arcs[n].to
        squeezed |= s.now.slots[t, m].load > s.supply[t, m].capacity + s.resources[m].tolerance
    return squeezed & s.now.cells[j, t].active


@kernel
def anneal(s: State, moves: int, hot: float, cold: float) -> float:
    return metropolis(s, try_move, keep_best, moves, hot, cold)
