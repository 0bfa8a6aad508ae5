"""The few changes of decisions that every move is made of, and how they are applied."""

import numpy as np

from relaxfix.lotsizing.annealing.changes import changed_slot, note_change
from relaxfix.lotsizing.annealing.kernel import NOBODY, below, kernel, n_periods
from relaxfix.lotsizing.annealing.setups.state import State

SET_UP, DROP, MAKE_LAST = range(3)


@kernel
def is_open(s: State, t: int) -> bool:
    return s.control[0].first <= t < s.control[0].end


@kernel
def propose(s: State, kind: int, t: int, target: int) -> None:
    """Add an edit to the move. One outside the open periods, or one too many, is left out."""
    control = s.control[0]
    if is_open(s, t) and control.n_edits < len(s.edits):
        edit = s.edits[control.n_edits]
        edit.kind, edit.period, edit.target = kind, t, target
        control.n_edits += 1


@kernel
def is_active(s: State, t: int, j: int) -> bool:
    """An item on several resources is carried over only if each of them holds its state."""
    carried = s.items[j].can_carry
    for route in range(s.items[j].routes, s.items[j].end):
        carried &= s.now.slots[t, s.arcs[route].to].held == j
    return s.now.cells[j, t].setup | carried


@kernel
def refresh_activity(s: State, t: int, j: int) -> None:
    s.now.cells[j, t].active = is_active(s, t, j)
    note_change(s, j, t, t + 1)


@kernel
def pass_state_on(s: State, t: int, m: int) -> None:
    """Carry the state that period t ends with forward, up to the next period with a setup."""
    for later in range(t + 1, n_periods(s)):
        earlier = s.now.slots[later - 1, m]
        old = s.now.slots[later, m].held
        new = earlier.held if earlier.last == NOBODY else earlier.last
        if new == old:
            break
        changed_slot(s, later, m).held = new
        for j in (old, new):
            if j != NOBODY:
                refresh_activity(s, later, j)


@kernel
def any_set_up(s: State, t: int, m: int) -> int:
    """A random item with a setup on the resource, or NOBODY."""
    first, end = np.int64(s.resources[m].items), np.int64(s.resources[m].end)
    n = first + below(s, end - first)
    for _ in range(first, end):
        if s.now.cells[s.arcs[n].to, t].setup:
            return s.arcs[n].to
        n = n + 1 if n + 1 < end else first
    return NOBODY


@kernel
def change_setup(s: State, t: int, j: int, on: bool, last: bool) -> None:
    """Switch a setup on or off. With `last`, it becomes the last one on its resources."""
    sign = int(on) - int(s.now.cells[j, t].setup)
    if not (sign or last):
        return
    s.now.cells[j, t].setup = on
    s.now.costs[-1].regular += sign * s.setup_cost[j, t]
    refresh_activity(s, t, j)
    for route in range(s.items[j].routes, s.items[j].end):
        m = s.arcs[route].to
        slot = changed_slot(s, t, m)
        slot.load += sign * s.arcs[route].setup_time
        if not s.items[j].can_carry:
            continue
        if on and (last or slot.last == NOBODY):
            slot.last = j
        elif not on and slot.last == j:
            slot.last = any_set_up(s, t, m)
        pass_state_on(s, t, m)


@kernel
def apply_edits(s: State) -> None:
    for n in range(s.control[0].n_edits):
        edit = s.edits[n]
        change_setup(s, edit.period, edit.target, edit.kind != DROP, edit.kind == MAKE_LAST)
    s.control[0].n_edits = 0


@kernel
def settle_setups(s: State) -> None:
    """Derive the states that are carried over, and the loads and costs of the setups alone."""
    cells, costs = s.now.cells, s.now.costs[-1]
    for m in range(len(s.resources)):
        for t in range(n_periods(s)):
            slot = s.now.slots[t, m]
            slot.load = 0.0
            if slot.last != NOBODY and not cells[slot.last, t].setup:
                slot.last = NOBODY
            for n in range(s.resources[m].items, s.resources[m].end):
                if cells[s.arcs[n].to, t].setup:
                    slot.load += s.arcs[n].setup_time
                    slot.last = s.arcs[n].to if slot.last == NOBODY else slot.last
            if t + 1 < n_periods(s):
                s.now.slots[t + 1, m].held = slot.held if slot.last == NOBODY else slot.last
    costs.regular, costs.overtime, costs.breach = s.control[0].base_cost, 0.0, 0.0
    for j in range(len(s.items)):
        for t in range(n_periods(s)):
            cells[j, t].active = is_active(s, t, j)
            costs.regular += cells[j, t].setup * s.setup_cost[j, t]
