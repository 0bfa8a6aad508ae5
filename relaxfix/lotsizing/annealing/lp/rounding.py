"""Least lots and multiples, which no LP can state: a dive, as in branch and bound.

The LP makes any amount. A lot that breaks its rule then gets a floor at the next size that is
allowed, or is fixed at the one before, and the LP fits the others to that. So a rule that never
binds costs nothing. A move frees the multiples around it again.
"""

from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.changes import end_move, note_change
from relaxfix.lotsizing.annealing.kernel import below, kernel, n_periods, uniform
from relaxfix.lotsizing.annealing.lp import simplex
from relaxfix.lotsizing.annealing.lp.cells import charge_slots, settle_lot, size_of
from relaxfix.lotsizing.annealing.state import State

SLACK = 1e-9  # in the LP's unit of the lot
MOST_PASSES, MOST_PIVOTS = 50, 200  # of a dive through a whole plan; of each of its steps
UP_FIRST, DOWN, UP = range(3)


@kernel
def allowed_around(s: State, t: int, j: int, size: float) -> tuple[float, float]:
    """The nearest sizes below and above that the lot may have. They are the same if it has one."""
    domain, slack = s.own.domains[j, t], SLACK * s.own.sizes[j]
    if size <= slack:
        return 0.0, 0.0
    if size < domain.least - slack:
        return 0.0, domain.least
    if domain.step == 0:
        return size, size
    steps = np.floor((size + slack) / domain.step)
    return domain.step * steps, domain.step * (steps + (size > domain.step * steps + slack))


@kernel
def restrict(s: State, t: int, j: int, floor: float, fixed: bool) -> None:
    s.now.cells[j, t].floor, s.now.cells[j, t].fixed = floor, fixed
    note_change(s, j, t, t + 1)


@kernel
def round_a_lot(s: State) -> bool:
    """Of those that the trial has left in breach of a rule: parents first, and then the earliest.

    False if there is none.
    """
    lp, item, period = s.own.lp, len(s.items), 0
    for n in range(lp.counts[0].n_touched_rows if s.own.settings[0].rounds else 0):
        variable: Any = np.int64(lp.lines[lp.touched[n]].variable)
        if variable < s.setup_cost.size:
            t, j = divmod(variable, len(s.items))
            if s.now.cells[j, t].free and (j < item or (j == item and t < period)):
                low, high = allowed_around(s, t, j, size_of(s, t, j))
                if low < high:
                    item, period = j, t
    if item == len(s.items):
        return False
    size = size_of(s, period, item)
    low, high = allowed_around(s, period, item, size)
    down = uniform(s) < (high - size) / (high - low)
    restrict(s, period, item, low if down else high, down)
    return True


@kernel
def round_all_lots(s: State) -> bool:
    """After a fresh solve. False if that leaves no plan.

    A lot keeps the size that it was loaded with if that is allowed, so that the loaded plan stays
    possible. Any other goes to the side that costs the LP less.
    """
    lp = s.own.lp
    for _ in range(MOST_PASSES):
        done = True
        for cell in range(s.setup_cost.size if s.own.settings[0].rounds else 0):
            j, t = divmod(cell, n_periods(s))
            low, high = allowed_around(s, t, j, size_of(s, t, j))
            if low == high or not s.now.cells[j, t].free:
                continue
            loaded, above = allowed_around(s, t, j, s.now.cells[j, t].lot)
            done, kept, cost_of_up = False, False, 1e30
            for side in range(DOWN if loaded == above else UP_FIRST, UP + 1):
                down = loaded if loaded == above else low
                restrict(s, t, j, down if side == DOWN else high, side == DOWN)
                settle_lot(s, t, j)
                charge_slots(s)
                solved = simplex.ascend(lp, MOST_PIVOTS, cost_of_up if side == DOWN else 1e30)
                cost_of_up = lp.counts[0].cost if solved else 1e30
                kept = solved and side != UP_FIRST
                simplex.end_trial(lp, kept)
                end_move(s, kept)
                if kept:
                    break
            if not kept or lp.counts[0].spoilt:
                return False
        if done:
            return True
    return False


@kernel
def free_multiples(s: State) -> None:
    """Let the LP size the lots around the move anew: its items' own, and their components'."""
    changes, n = s.changes, 0
    while n < changes.counts[0].n_items:
        j, n = changes.items[n], n + 1
        span = changes.spans[j]
        first, end = max(span.changed_first - 1, 0), span.changed_end
        while first > 0 and not s.now.cells[j, first].makes:
            first -= 1
        while end < n_periods(s) and not s.now.cells[j, end].makes:
            end += 1
        end = min(end + 1, n_periods(s))
        for u in range(first, end):
            if s.own.domains[j, u].step > 0 and s.now.cells[j, u].floor > 0:
                restrict(s, u, j, 0.0, False)
        for arc in range(s.items[j].components, s.items[j].routes):
            k = np.int64(s.arcs[arc].to)
            if s.own.has_multiples_below[k]:
                lead_time = np.int64(s.items[k].lead_time)
                first, end = span.changed_first - lead_time, span.changed_end - lead_time
                note_change(s, k, max(first, 0), max(end, 1))


@kernel
def choose_anew(s: State, t: int, j: int) -> bool:
    """A move that leaves the setups, and makes one active cell idle or frees it. Mostly none."""
    cell, item = s.now.cells[j, t], s.items[j]
    in_family = item.limits > item.families
    if not (cell.active & (cell.fixed | (cell.floor > 0) | (in_family & (not cell.setup)))):
        return False
    if not s.own.domains[j, t].free or below(s, 3):
        return False
    is_multiple = s.own.domains[j, t].step > 0 and cell.floor > 0
    restrict(s, t, j, 0.0, below(s, 4) == 0 if is_multiple else not cell.fixed)
    return True
