"""The few changes of decisions that every move is made of, and how they are applied."""

import numpy as np

from relaxfix.lotsizing.annealing.backward.state import State
from relaxfix.lotsizing.annealing.kernel import NOBODY, below, kernel, n_periods

SET_UP, DROP, MAKE_LAST, SERVE_FIRST, SERVE_LAST, ALLOW = range(6)


@kernel
def propose(s: State, kind: int, t: int, target: int, amount: float = 0.0) -> None:
    """Add an edit to the move. One outside the horizon, or one too many, is left out."""
    control = s.control[0]
    if 0 <= t < n_periods(s) and control.n_edits < len(s.edits):
        edit = s.edits[control.n_edits]
        edit.kind, edit.period, edit.target, edit.amount = kind, t, target, amount
        control.n_edits += 1


@kernel
def touch(s: State, t: int) -> None:
    control = s.control[0]
    control.first_edited, control.last_edited = (
        min(control.first_edited, t),
        max(control.last_edited, t),
    )


@kernel
def refresh_activity(s: State, t: int, j: int) -> None:
    """An item on several resources is carried over only if each of them holds its state."""
    carried = s.items[j].can_carry
    for route in range(s.items[j].routes, s.items[j].end):
        carried &= s.now.slots[t, s.arcs[route].to].held == j
    s.now.cells[t, j].active = s.now.cells[t, j].setup | carried


@kernel
def pass_state_on(s: State, t: int, m: int) -> None:
    """Carry the state that period t ends with forward, up to the next period with a setup."""
    for later in range(t + 1, n_periods(s)):
        earlier, slot = s.now.slots[later - 1, m], s.now.slots[later, m]
        old, new = slot.held, earlier.held if earlier.last == NOBODY else earlier.last
        if new == old:
            break
        slot.held = new
        touch(s, later)
        for j in (old, new):
            if j != NOBODY:
                refresh_activity(s, later, j)


@kernel
def any_set_up(s: State, t: int, m: int) -> int:
    """A random item with a setup on the resource, or NOBODY."""
    first, end = np.int64(s.resources[m].items), np.int64(s.resources[m].end)
    n = first + below(s, end - first)
    for _ in range(first, end):
        if s.now.cells[t, s.arcs[n].to].setup:
            return s.arcs[n].to
        n = n + 1 if n + 1 < end else first
    return NOBODY


@kernel
def change_setup(s: State, t: int, j: int, on: bool, last: bool) -> None:
    """Switch a setup on or off. With `last`, it becomes the last one on its resources."""
    sign = int(on) - int(s.now.cells[t, j].setup)
    if not (sign or last):
        return
    touch(s, t)
    s.now.cells[t, j].setup = on
    s.now.costs[-1].regular += sign * s.setup_cost[t, j]
    refresh_activity(s, t, j)
    for route in range(s.items[j].routes, s.items[j].end):
        m = s.arcs[route].to
        slot = s.now.slots[t, m]
        slot.setup_load += sign * s.arcs[route].setup_time
        if not s.items[j].can_carry:
            continue
        if on and (last or slot.last == NOBODY):
            slot.last = j
        elif not on and slot.last == j:
            slot.last = any_set_up(s, t, m)
        pass_state_on(s, t, m)


@kernel
def reorder(s: State, t: int, j: int, first: bool) -> None:
    """Serve j first or last. Its ancestors or descendants go along, so parents stay ahead."""
    cells, count, along = s.now.cells, len(s.items), 0
    touch(s, t)
    s.marked[j] = True
    # Walk towards the end that j goes to. Its relatives on that side are all met on the way.
    for step in range(count):
        k = cells[t, count - 1 - step if first else step].served
        if s.marked[k]:
            s.marked[k], s.group[along], item = False, k, s.items[k]
            along += 1
            begin, end = (
                (item.parents, item.components) if first else (item.components, item.routes)
            )
            for n in range(begin, end):
                s.marked[s.arcs[n].to] = True
        else:
            cells[t, count - 1 - step + along if first else step - along].served = k
    for n in range(along):
        cells[t, along - 1 - n if first else count - along + n].served = s.group[n]


@kernel
def apply_edits(s: State) -> None:
    for n in range(s.control[0].n_edits):
        edit = s.edits[n]
        kind, t, target = edit.kind, edit.period, edit.target
        if kind <= MAKE_LAST:
            change_setup(s, t, target, kind != DROP, kind == MAKE_LAST)
        elif kind == ALLOW:
            touch(s, t)
            s.now.slots[t, target].allowance = min(max(edit.amount, 0.0), s.supply[t, target].limit)
        else:
            reorder(s, t, target, kind == SERVE_FIRST)
    s.control[0].n_edits = 0
