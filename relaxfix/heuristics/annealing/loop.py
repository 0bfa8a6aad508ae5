"""The two entry points of the compiled code: rebuild a state, and anneal it."""

import math
from typing import Any

from relaxfix.heuristics.annealing.decoding import add_load, decode, enqueue, weighted_cost
from relaxfix.heuristics.annealing.edits import EVERY_TURN, apply_edits, is_carried
from relaxfix.heuristics.annealing.moves import neighbour_of, propose_move
from relaxfix.heuristics.annealing.state import (
    NOBODY,
    State,
    begin_move,
    below,
    kernel,
    undo,
    uniform,
)

FOLLOW_UP_ODDS = 0.3
BREACH_IN_BEST = 1e6  # a valid plan beats nearly any invalid one


@kernel
def true_cost(s: State) -> float:
    run = s.run[0]
    breach = run.breach if run.breach > 0.5 * run.breach_fee else 0.0  # less is rounding
    return run.cost + run.overtime + BREACH_IN_BEST * breach


@kernel
def rebuild_slot(s: State, t: int, m: int) -> None:
    slot = s.slots[t, m]
    slot.load = slot.setup_load = 0.0
    for n in range(s.resources[m].items, s.resources[m].end):
        if s.cells[t, s.links[n].to].setup:
            slot.setup_load += s.links[n].setup_time
            if slot.last == NOBODY or not s.cells[t, slot.last].setup:
                slot.last = s.links[n].to
    if slot.last != NOBODY and not s.cells[t, slot.last].setup:
        slot.last = NOBODY
    if t + 1 < len(s.slots):
        s.slots[t + 1, m].held = slot.held if slot.last == NOBODY else slot.last


def rebuild(s: State, cost_of_nothing: float) -> float:
    """Derive everything from the decisions, starting from a plan that makes nothing."""
    run = s.run[0]
    run.cost, run.overtime, run.breach = cost_of_nothing, 0.0, 0.0
    begin_move(s)
    for t in range(len(s.slots)):
        for m in range(len(s.resources)):
            rebuild_slot(s, t, m)
        for j in range(len(s.items)):
            cell = s.cells[t, j]
            cell.before = cell.lot = 0.0
            cell.active = cell.setup or is_carried(s, t, j)
            run.cost += cell.setup * cell.setup_cost
            enqueue(s, t, j)
        for m in range(len(s.resources)):
            add_load(s, t, m, s.slots[t, m].setup_load, EVERY_TURN)
    decode(s, math.inf)
    return true_cost(s)


@kernel
def try_move(s: State, temperature: float, first: int, end: int) -> bool:
    """One Metropolis step in the periods from `first` to `end`. True if a move was accepted."""
    run = s.run[0]
    cost, overtime, breach, weighted = run.cost, run.overtime, run.breach, weighted_cost(s)
    begin_move(s)
    t, j = first + below(s, end - first), below(s, len(s.items))
    while True:
        t = propose_move(s, t, j)
        apply_edits(s)
        if uniform(s) > FOLLOW_UP_ODDS:
            break
        t, j = min(max(t - 2 + below(s, 5), 0), len(s.slots) - 1), neighbour_of(s, j)
    acceptable = weighted - temperature * math.log(uniform(s))
    # Earlier periods could still shed all their penalties, so those count as possible gain.
    if decode(s, acceptable + weighted - cost) and weighted_cost(s) <= acceptable:
        return True
    undo(s)
    run.cost, run.overtime, run.breach = cost, overtime, breach
    return False


@kernel
def keep_if_best(s: State, best_cells: Any, best_slots: Any) -> bool:
    run = s.run[0]
    if true_cost(s) >= run.best - 1e-9 * abs(true_cost(s)):
        return False
    run.best = true_cost(s)
    for t in range(len(s.slots)):
        for j in range(len(s.items)):
            best_cells[t, j] = s.cells[t, j]
        for m in range(len(s.resources)):
            best_slots[t, m] = s.slots[t, m]
    return True


def anneal(
    s: State,
    best_cells: Any,
    best_slots: Any,
    moves: int,
    temperature: float,
    cooled_to: float,
    first: int,
    end: int,
) -> float:
    """Try `moves` moves while cooling geometrically. Returns the best true cost so far."""
    cooling = (cooled_to / temperature) ** (1.0 / moves)
    pause = s.cells.size // 30  # copying a large state at every gain would take most of the time
    next_copy = 0
    for move in range(moves):
        try_move(s, temperature, first, end)
        temperature *= cooling
        if (move >= next_copy or move == moves - 1) and keep_if_best(s, best_cells, best_slots):
            next_copy = move + pause
    return s.run[0].best
