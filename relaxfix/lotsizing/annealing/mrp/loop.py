"""The two entry points of the compiled code: rebuild a state, and anneal it."""

from relaxfix.lotsizing.annealing.changes import (
    changed_slot,
    copy_all,
    end_move,
    enqueue,
    keep_best,
)
from relaxfix.lotsizing.annealing.costs import charge_slots, true_cost, weighted
from relaxfix.lotsizing.annealing.edits import is_open, settle_setups
from relaxfix.lotsizing.annealing.kernel import below, kernel, n_periods, uniform
from relaxfix.lotsizing.annealing.metropolis import metropolis
from relaxfix.lotsizing.annealing.moves import nearby, propose_move
from relaxfix.lotsizing.annealing.mrp import resizing
from relaxfix.lotsizing.annealing.mrp.decoding import decode
from relaxfix.lotsizing.annealing.mrp.memory import PINNED, UNSET
from relaxfix.lotsizing.annealing.mrp.runs import follow_edits, mend_runs
from relaxfix.lotsizing.annealing.state import NOBODY, State

MOST_STEPS = 6  # of one move
RESIZE_ODDS = 0.4  # that a step changes only quantities
KEEP_ODDS = 0.08  # at least, of the mode `keep`
CHAIN_ODDS = 0.3  # that a step which crowds or frees a resource is followed by one that answers it


@kernel
def size_changes(s: State) -> None:
    s.control[0].crowded = s.control[0].freed = NOBODY
    decode(s)
    mend_runs(s)
    charge_slots(s)


@kernel
def rebuild(s: State) -> float:
    """Derive all from the runs and the totals, as one move away from a plan that makes nothing."""
    settle_setups(s)
    for slot in range(s.supply.size):
        changed_slot(s, *divmod(slot, len(s.resources)))
    for j in range(len(s.items) - 1, -1, -1):
        enqueue(s, j, 0, n_periods(s))
        for cell in s.now.cells[j]:
            cell.lot = cell.stock = cell.cost = cell.breach = 0.0
            if cell.cover != UNSET or not cell.on:
                cell.goal, cell.cover = cell.made, PINNED
    mode = s.own.mode[0]
    mode.follow, mode.keep, mode.early, mode.late = 0.0, False, False, False
    size_changes(s)
    end_move(s, True)
    copy_all(s.now, s.kept)
    keep_best(s)
    s.control[0].best = true_cost(s)
    return s.control[0].best


@kernel
def stays_inside(s: State) -> bool:
    """Whether all totals outside the open periods are as they were.

    Other jobs work there, and totals that do not fit together would leave surplus lots.
    """
    inside = True
    for n in range(s.changes.counts[0].n_items):
        j = s.changes.items[n]
        for t in range(s.changes.spans[j].changed_first, s.changes.spans[j].changed_end):
            change = abs(s.now.cells[j, t].made - s.kept.cells[j, t].made)
            inside &= is_open(s, t) | (change <= s.items[j].tolerance)
    return inside


@kernel
def try_move(s: State, t: int, j: int, acceptable: float) -> None:
    """Make a move, step by step, until its cost is acceptable or it is given up."""
    control, mode, crowded, freed = s.control[0], s.own.mode[0], NOBODY, NOBODY
    for _ in range(MOST_STEPS):
        mode.follow = 0.9 if below(s, 5) < 2 else 0.05
        mode.keep = uniform(s) < KEEP_ODDS + control.focus  # it matters most in deep overtime
        mode.early, mode.late = below(s, 2) == 0, below(s, 3) == 0
        if crowded != NOBODY:
            resizing.relieve(s, crowded, freed)
        elif freed != NOBODY:
            resizing.fill(s, freed)
        elif uniform(s) < RESIZE_ODDS:
            t = resizing.resize_near(s, t, j)
        else:
            t = propose_move(s, t, j)
            follow_edits(s)
        size_changes(s)
        has_moved, crowded, freed = s.changes.counts[0].n_items > 0, control.crowded, control.freed
        if has_moved and weighted(s, s.now.costs[-1]) <= acceptable:
            end_move(s, stays_inside(s))
            return
        if uniform(s) > CHAIN_ODDS or max(crowded, freed) == NOBODY:
            if has_moved and uniform(s) > control.follow_up:
                break
            crowded, freed, (t, j) = NOBODY, NOBODY, nearby(s, t, j)
    end_move(s, False)


@kernel
def anneal(s: State, moves: int, hot: float, cold: float) -> float:
    return metropolis(s, try_move, keep_best, moves, hot, cold)
