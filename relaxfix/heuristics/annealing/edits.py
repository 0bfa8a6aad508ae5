"""The few changes of decisions that every move is made of, and how they are applied."""

from relaxfix.heuristics.annealing.decoding import add_load, enqueue, enqueue_rivals, is_full
from relaxfix.heuristics.annealing.state import (
    NOBODY,
    State,
    below,
    cell_to_change,
    kernel,
    slot_to_change,
)

SET_UP, DROP, MAKE_LAST, SERVE_FIRST, SERVE_LAST, ALLOW = range(6)
EVERY_TURN = -(1 << 62)


@kernel
def propose(s: State, kind: int, t: int, target: int, amount: float = 0.0) -> None:
    """Add an edit to the move. One outside the horizon, or one too many, is left out."""
    run = s.run[0]
    if 0 <= t < len(s.slots) and run.n_edits < len(s.edits):
        edit = s.edits[run.n_edits]
        edit.kind, edit.period, edit.target, edit.amount = kind, t, target, amount
        run.n_edits += 1


@kernel
def is_carried(s: State, t: int, j: int) -> bool:
    """An item on several resources is carried over only if each of them holds its state."""
    carried = s.items[j].can_carry
    for route in range(s.items[j].routes, s.items[j].end):
        carried &= s.slots[t, s.links[route].to].held == j
    return carried


@kernel
def refresh_activity(s: State, t: int, j: int) -> None:
    active = s.cells[t, j].setup or is_carried(s, t, j)
    if active != s.cells[t, j].active:
        cell_to_change(s, t, j).active = active
        enqueue(s, t, j)


@kernel
def pass_state_on(s: State, t: int, m: int) -> None:
    """Carry the state that period t ends with forward, up to the next period with a setup."""
    for later in range(t + 1, len(s.slots)):
        earlier = s.slots[later - 1, m]
        new = earlier.held if earlier.last == NOBODY else earlier.last
        old = s.slots[later, m].held
        if new == old:
            break
        slot_to_change(s, later, m).held = new
        for j in (old, new):
            if j != NOBODY:
                refresh_activity(s, later, j)


@kernel
def any_set_up(s: State, t: int, m: int) -> int:
    """A random item with a setup on the resource, or NOBODY."""
    first, count = s.resources[m].items, s.resources[m].end - s.resources[m].items
    n = below(s, count)
    for _ in range(count):
        if s.cells[t, s.links[first + n].to].setup:
            return s.links[first + n].to
        n = n + 1 if n + 1 < count else 0
    return NOBODY


@kernel
def change_setup(s: State, t: int, j: int, on: bool, last: bool) -> None:
    """Switch a setup on or off. With `last`, it becomes the last one on its resources."""
    sign = int(on) - int(s.cells[t, j].setup)
    if sign:
        cell_to_change(s, t, j).setup = on
        s.run[0].cost += sign * s.cells[t, j].setup_cost
        refresh_activity(s, t, j)
    elif not last:
        return
    for route in range(s.items[j].routes, s.items[j].end):
        m, time = s.links[route].to, sign * s.links[route].setup_time
        slot = slot_to_change(s, t, m)
        if time:
            slot.setup_load += time
            add_load(s, t, m, time, EVERY_TURN)
        if on and (last or slot.last == NOBODY):
            slot.last = j
        elif not on and slot.last == j:
            slot.last = any_set_up(s, t, m)
        pass_state_on(s, t, m)


@kernel
def outermost_rank(s: State, t: int, j: int, step: int) -> int:
    """The rank just before (step -1) or just after (step 1) all of j's rivals."""
    rank = s.cells[t, j].rank * step
    for route in range(s.items[j].routes, s.items[j].end):
        resource = s.resources[s.links[route].to]
        for n in range(resource.items, resource.end):
            rank = max(rank, s.cells[t, s.links[n].to].rank * step)
    return (rank + 1) * step


@kernel
def reorder(s: State, t: int, j: int, step: int) -> None:
    """Serve j first or last. Its ancestors or descendants go along: parents stay ahead."""
    rank = outermost_rank(s, t, j, step)
    cell_to_change(s, t, j).rank = rank
    s.group[0], waiting = j, 1
    while waiting:
        waiting -= 1
        item = s.items[s.group[waiting]]
        for route in range(item.routes, item.end):
            if is_full(s, t, s.links[route].to):
                enqueue_rivals(s, t, s.links[route].to, EVERY_TURN)
        first, end = (item.parents, item.components) if step < 0 else (item.components, item.routes)
        for n in range(first, end):
            k = s.links[n].to
            if s.cells[t, k].rank * step < rank * step:
                cell_to_change(s, t, k).rank = rank
                s.group[waiting] = k
                waiting += 1


@kernel
def apply_edits(s: State) -> None:
    for n in range(s.run[0].n_edits):
        edit = s.edits[n]
        kind, t, target = edit.kind, edit.period, edit.target
        if kind <= MAKE_LAST:
            change_setup(s, t, target, kind != DROP, kind == MAKE_LAST)
        elif kind == ALLOW:
            slot = slot_to_change(s, t, target)
            slot.allowance = min(max(edit.amount, 0.0), slot.limit)
            enqueue_rivals(s, t, target, EVERY_TURN)
        else:
            reorder(s, t, target, -1 if kind == SERVE_FIRST else 1)
    s.run[0].n_edits = 0
