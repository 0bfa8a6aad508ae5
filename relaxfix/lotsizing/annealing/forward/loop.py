"""The two entry points of the compiled code: rebuild a state, and anneal it."""

import numpy as np

from relaxfix.lotsizing.annealing.changes import copy_all, copy_changes, enqueue
from relaxfix.lotsizing.annealing.forward.booking import set_link
from relaxfix.lotsizing.annealing.forward.decoding import decode
from relaxfix.lotsizing.annealing.forward.moves import fill, propose_move, relieve, starting_cell
from relaxfix.lotsizing.annealing.forward.state import PINNED, Decoded, State
from relaxfix.lotsizing.annealing.kernel import (
    NOBODY,
    below,
    copy_rows,
    kernel,
    metropolis,
    n_periods,
    neighbour_of,
    true_cost,
    uniform,
    weighted,
)

MOST_STEPS = 6  # of one move
FOLLOW_UP_ODDS = 0.3  # that a step which is too dear is followed by another nearby
CHAIN_ODDS = 0.6  # that a step which crowds or frees a resource is followed by one that answers it


@kernel
def end_move(s: State, source: Decoded, target: Decoded) -> None:
    for n in range(s.changes.counts[0].n_items):
        j = s.changes.items[n]
        span = s.changes.spans[j]
        for arc in range(s.items[j].families, s.items[j].families_end):
            for t in range(np.uint64(span.changed_first), np.uint64(span.changed_end)):
                target.makers[s.arcs[arc].to, t] = source.makers[s.arcs[arc].to, t]
    copy_changes(s, source, target)


@kernel
def copy_plan(source: Decoded, target: Decoded) -> None:
    copy_all(source, target)
    copy_rows(source.makers, target.makers, 0, len(source.makers))


@kernel
def keep_best(s: State) -> None:
    copy_plan(s.now, s.best)


@kernel
def rebuild(s: State) -> float:
    """Derive all from the totals and the links, as one move away from a plan that makes nothing."""
    control, costs = s.control[0], s.now.costs[-1]
    costs.regular = costs.overtime = costs.breach = 0.0
    for t in range(n_periods(s)):
        for slot in s.now.slots[t]:
            slot.load = slot.overtime = slot.breach = 0.0
            slot.holder, slot.setups = NOBODY, 0
        for f in range(len(s.families)):
            s.now.makers[f, t] = 0
    for j in range(len(s.items) - 1, -1, -1):
        enqueue(s, j, 0, n_periods(s))
        for t in range(n_periods(s)):
            cell = s.now.cells[j, t]
            cell.lot = cell.cost = cell.breach = 0.0
            cell.goal, cell.cover, cell.setup = cell.made, PINNED, False
            if cell.carried:
                set_link(s, j, t, True)
    control.follow = 0.0
    control.keep = control.early = control.late = control.claim = False
    decode(s)
    control.claim = True
    end_move(s, s.now, s.kept)
    copy_plan(s.now, s.kept)
    keep_best(s)
    control.best = true_cost(s)
    return control.best


@kernel
def passes(s: State, acceptable: float, j: int, t: int) -> bool:
    """Make a random move, step by step, until its cost is acceptable or it is given up."""
    control, width = s.control[0], len(s.resources)
    control.crowded = control.freed = NOBODY
    for _ in range(MOST_STEPS):
        control.follow = 0.9 if below(s, 2) else 0.05
        control.keep, control.early = below(s, 4) == 0, below(s, 2) == 0
        control.late = below(s, 3) == 0
        if control.crowded != NOBODY:
            relieve(s, control.crowded // width, control.crowded % width)
        elif control.freed != NOBODY:
            fill(s, control.freed // width, control.freed % width)
        else:
            t = propose_move(s, j, t)
        control.crowded = control.freed = NOBODY
        decode(s)
        if s.changes.counts[0].n_items and weighted(s, s.now.costs[-1]) <= acceptable:
            return True
        if uniform(s) > CHAIN_ODDS or max(control.crowded, control.freed) == NOBODY:
            if s.changes.counts[0].n_items and uniform(s) > FOLLOW_UP_ODDS:
                break
            control.crowded = control.freed = NOBODY
            t, j = min(max(t - 2 + below(s, 5), 0), n_periods(s) - 1), neighbour_of(s, j)
    return False


@kernel
def try_move(s: State, acceptable: float, first: int, end: int) -> None:
    control, before = s.control[0], weighted(s, s.now.costs[-1])
    move = s.trail[control.on_trail]
    if control.replaying:
        control.random, acceptable = move.random, before + move.allowance
        control.on_trail += 1
    else:
        move.j, move.t = starting_cell(s, first, end)
        move.random, move.allowance = control.random, acceptable - before
    passed = passes(s, acceptable, move.j, move.t)
    if passed and not control.screening:
        end_move(s, s.now, s.kept)
        return
    # A move that changes no cost is not worth a replay.
    if passed and abs(weighted(s, s.now.costs[-1]) - before) > 1e-9 * control.breach_fee:
        control.on_trail += 1
    end_move(s, s.kept, s.now)


@kernel
def anneal(s: State, moves: int, hot: float, cold: float, first: int, end: int) -> float:
    return metropolis(s, try_move, keep_best, moves, hot, cold, first, end)
