"""The two entry points of the compiled code: rebuild a state, and anneal it."""

import math

from relaxfix.lotsizing.annealing.backward.decoding import decode
from relaxfix.lotsizing.annealing.backward.edits import apply_edits, refresh_activity
from relaxfix.lotsizing.annealing.backward.moves import propose_move
from relaxfix.lotsizing.annealing.backward.state import State, copy_periods
from relaxfix.lotsizing.annealing.kernel import (
    NOBODY,
    below,
    kernel,
    metropolis,
    n_periods,
    neighbour_of,
    true_cost,
    uniform,
)


@kernel
def rebuild_slot(s: State, t: int, m: int) -> None:
    slot, cells = s.now.slots[t, m], s.now.cells
    slot.setup_load = 0.0
    if slot.last != NOBODY and not cells[t, slot.last].setup:
        slot.last = NOBODY
    for n in range(s.resources[m].items, s.resources[m].end):
        if cells[t, s.arcs[n].to].setup:
            slot.setup_load += s.arcs[n].setup_time
            if slot.last == NOBODY:
                slot.last = s.arcs[n].to
    if t + 1 < n_periods(s):
        s.now.slots[t + 1, m].held = slot.held if slot.last == NOBODY else slot.last


def rebuild(s: State) -> float:
    """Derive everything from the decisions, as one move away from a plan that makes nothing."""
    control, end = s.control[0], n_periods(s)
    for costs in s.now.costs:
        costs.regular = costs.overtime = costs.breach = 0.0
    s.now.costs[-1].regular = control.cost_of_nothing
    for t in range(end):
        for m in range(len(s.resources)):
            rebuild_slot(s, t, m)
        for j in range(len(s.items)):
            refresh_activity(s, t, j)
            s.kept.before[t, j] = 0.0
            s.now.costs[-1].regular += s.now.cells[t, j].setup * s.setup_cost[t, j]
    control.first_edited, control.last_edited = 0, end - 1
    decode(s, math.inf)
    copy_periods(s.now, s.kept, 0, 0, end)
    keep_best(s)
    control.best = true_cost(s)
    return control.best


@kernel
def try_move(s: State, acceptable: float, first: int, end: int) -> None:
    control = s.control[0]
    control.first_edited, control.last_edited = n_periods(s), -1
    t, j = first + below(s, end - first), below(s, len(s.items))
    while True:
        t = propose_move(s, t, j)
        apply_edits(s)
        if control.last_edited >= 0 and uniform(s) > control.follow_up_odds:
            break
        t, j = min(max(t - 2 + below(s, 5), 0), n_periods(s) - 1), neighbour_of(s, j)
    if decode(s, acceptable):
        copy_periods(
            s.now, s.kept, control.first_decoded, control.first_edited, control.last_edited + 1
        )
    else:
        copy_periods(
            s.kept, s.now, control.first_decoded, control.first_edited, control.last_edited + 1
        )


@kernel
def keep_best(s: State) -> None:
    copy_periods(s.now, s.best, 0, 0, n_periods(s))


def anneal(s: State, moves: int, hot: float, cold: float, first: int, end: int) -> float:
    return metropolis(s, try_move, keep_best, moves, hot, cold, first, end)
