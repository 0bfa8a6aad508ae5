"""The few changes of the runs that every move is made of, and how they are applied."""

from relaxfix.lotsizing.annealing.changes import changed_slot, note_change
from relaxfix.lotsizing.annealing.kernel import below, kernel, n_periods
from relaxfix.lotsizing.annealing.state import NOBODY, State

SET_UP, DROP, MAKE_LAST = range(3)
RANKS = 16  # before the last run, among which a new one takes its place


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
def is_carried(s: State, t: int, j: int) -> bool:
    """Whether j's state comes into the period, on each of its resources."""
    carried = s.items[j].can_carry
    for route in range(s.items[j].routes, s.items[j].families):
        carried &= s.now.slots[t, s.arcs[route].to].held == j
    return carried


@kernel
def refresh_activity(s: State, t: int, j: int) -> None:
    s.now.cells[j, t].active = s.now.cells[j, t].setup | is_carried(s, t, j)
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
def last_run(s: State, t: int, m: int) -> int:
    """The item that is set up last on the resource, or NOBODY."""
    last, rank = NOBODY, -(1 << 31)
    for n in range(s.resources[m].items, s.resources[m].end):
        cell = s.now.cells[s.arcs[n].to, t]
        if cell.setup & (cell.rank > rank):
            last, rank = s.arcs[n].to, cell.rank
    return last


@kernel
def place_run(s: State, t: int, j: int, last: bool) -> None:
    """Rank j's run after all others on its resources, or somewhere before their last ones."""
    cell, found = s.now.cells[j, t], False
    for route in range(s.items[j].routes, s.items[j].families):
        k = s.now.slots[t, s.arcs[route].to].last
        if k != NOBODY and k != j:
            rank = s.now.cells[k, t].rank + (1 if last else -1 - below(s, RANKS))
            if (rank > cell.rank) == last or not (found or cell.setup):
                cell.rank, found = rank, True


@kernel
def change_setup(s: State, t: int, j: int, on: bool, last: bool) -> None:
    """Add a run or drop it. With `last`, it becomes the last one on its resources."""
    sign = int(on) - int(s.now.cells[j, t].setup)
    if not (sign or last):
        return
    if on:
        place_run(s, t, j, last)
    s.now.cells[j, t].setup = on
    s.now.costs[-1].regular += sign * s.setup_cost[j, t]
    refresh_activity(s, t, j)
    for route in range(s.items[j].routes, s.items[j].families):
        m = s.arcs[route].to
        slot = changed_slot(s, t, m)
        slot.load += sign * s.arcs[route].setup_time
        if on and (last or slot.last == NOBODY):
            slot.last = j
        elif not on and slot.last == j:
            slot.last = last_run(s, t, m)
        if s.items[j].can_carry:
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
    cells, slots, costs = s.now.cells, s.now.slots, s.now.costs[-1]
    for slot in range(slots.size):
        slots.flat[slot].load = slots.flat[slot].charged = 0.0
        slots.flat[slot].last = NOBODY
    costs.regular, costs.overtime, costs.breach = s.control[0].base_cost, 0.0, 0.0
    for j in range(len(s.items)):
        for t in range(n_periods(s)):
            costs.regular += cells[j, t].setup * s.setup_cost[j, t]
            for n in range(s.items[j].routes, s.items[j].families if cells[j, t].setup else 0):
                own = slots[t, s.arcs[n].to]
                own.load += s.arcs[n].setup_time
                if own.last == NOBODY or cells[j, t].rank > cells[own.last, t].rank:
                    own.last = j
    for n in range(slots.size - len(s.resources)):
        own = slots.flat[n]
        slots.flat[n + len(s.resources)].held = own.held if own.last == NOBODY else own.last
    for j in range(len(s.items)):
        for t in range(n_periods(s)):
            cells[j, t].active, cells[j, t].makes = cells[j, t].setup | is_carried(s, t, j), False
