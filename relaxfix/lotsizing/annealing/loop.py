"""The two entry points of the compiled code: rebuild a state, and anneal it."""

import math

from relaxfix.lotsizing.annealing.decoding import decode, weighted
from relaxfix.lotsizing.annealing.edits import apply_edits, refresh_activity
from relaxfix.lotsizing.annealing.moves import neighbour_of, propose_move
from relaxfix.lotsizing.annealing.state import (
    NOBODY,
    State,
    below,
    copy_periods,
    kernel,
    n_periods,
    uniform,
)

BREACH_IN_BEST = 1e6  # a valid plan beats nearly any invalid one


@kernel
def true_cost(s: State) -> float:
    total = s.now.costs[-1]
    breach = (
        total.breach if total.breach > 0.5 * s.control[0].breach_fee else 0.0
    )  # less is rounding
    return total.regular + total.overtime + BREACH_IN_BEST * breach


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


def rebuild(s: State, cost_of_nothing: float) -> float:
    """Derive everything from the decisions, as one move away from a plan that makes nothing."""
    control, end = s.control[0], n_periods(s)
    for costs in s.now.costs:
        costs.regular = costs.overtime = costs.breach = 0.0
    s.now.costs[-1].regular = cost_of_nothing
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
    copy_periods(s.now, s.best, 0, 0, end)
    control.best = true_cost(s)
    return control.best


@kernel
def try_move(s: State, temperature: float, first: int, end: int) -> bool:
    """One Metropolis step in the periods from `first` to `end`. True if the move was accepted."""
    control = s.control[0]
    acceptable = weighted(s, s.now.costs[-1]) - temperature * math.log(uniform(s))
    control.first_edited, control.last_edited = n_periods(s), -1
    t, j = first + below(s, end - first), below(s, len(s.items))
    while True:
        t = propose_move(s, t, j)
        apply_edits(s)
        if control.last_edited >= 0 and uniform(s) > control.follow_up_odds:
            break
        t, j = min(max(t - 2 + below(s, 5), 0), n_periods(s) - 1), neighbour_of(s, j)
    accepted = decode(s, acceptable)
    if accepted:
        copy_periods(
            s.now, s.kept, control.first_decoded, control.first_edited, control.last_edited + 1
        )
    else:
        copy_periods(
            s.kept, s.now, control.first_decoded, control.first_edited, control.last_edited + 1
        )
    return accepted


def anneal(s: State, moves: int, hot: float, cold: float, first: int, end: int) -> float:
    """Try `moves` moves while cooling geometrically. Returns the best true cost so far."""
    control, temperature, cooling = s.control[0], hot, (cold / hot) ** (1.0 / moves)
    pause = s.need.size // 500  # copying a large state at every gain would take most of the time
    next_copy = 0
    for move in range(moves):
        try_move(s, temperature, first, end)
        temperature *= cooling
        cost = true_cost(s)
        if cost < control.best - 1e-9 * abs(cost) and (move >= next_copy or move == moves - 1):
            copy_periods(s.now, s.best, 0, 0, n_periods(s))
            control.best, next_copy = cost, move + pause
    return control.best
