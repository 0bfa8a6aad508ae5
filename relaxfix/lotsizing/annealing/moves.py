"""The moves. Each looks at the state near item j and period t, and only proposes edits."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.edits import (
    DROP,
    MAKE_LAST,
    SET_UP,
    apply_edits,
    is_open,
    propose,
)
from relaxfix.lotsizing.annealing.kernel import below, direction, kernel, n_periods, pick, uniform
from relaxfix.lotsizing.annealing.state import NOBODY, State
from relaxfix.plant.arrays import Plant

CHANGE_LAST, SWAP_ALL, SLIDE_ALL, SLIDE, FLIP, EXCHANGE, SPLIT_OR_MERGE, SHIFT = range(8)
LARGEST_GROUP = 10
FAMILY_ODDS = 0.1  # that a move takes along the members of a family, in place of relatives
CLIMB_ODDS = 0.6  # that the cause of a lot is sought one level further up
LARGEST_SWEEP = 12  # the most items that a move on a whole resource takes


class Move(NamedTuple):
    """How often a kind of move is drawn under each sizer, if it suits the plant."""

    lp: int
    mrp: int
    backward: int  # a move's time grows with its edits there, so small ones pay best
    suits: Callable[[Plant], Any] = lambda plant: plant.n_periods > 1


MOVES = {
    FLIP: Move(30, 55, 50, lambda plant: True),
    CHANGE_LAST: Move(36, 22, 42, lambda plant: plant.can_carry.any()),
    SHIFT: Move(18, 10, 4),
    EXCHANGE: Move(5, 0, 2, lambda plant: (plant.runs_on.sum(axis=1) > 1).any()),
    SPLIT_OR_MERGE: Move(4, 4, 1),
    SLIDE: Move(3, 1, 1),
    SWAP_ALL: Move(2, 0, 0),
    SLIDE_ALL: Move(2, 0, 0),
}


@kernel
def resource_of(s: State, j: int) -> int:
    """One of j's resources, or NOBODY."""
    item = s.items[j]
    return pick(s, item.routes, item.families) if item.families > item.routes else NOBODY


@kernel
def nearby(s: State, t: int, j: int) -> tuple[int, int]:
    """A cell of j, a relative or a rival, where a further move may repair the last one."""
    item, choice = s.items[j], below(s, 3)
    if choice == 0 and item.routes > item.parents:
        j = pick(s, item.parents, item.routes)
    elif choice != 2 and item.families > item.routes:
        resource = s.resources[resource_of(s, j)]
        j = pick(s, resource.items, resource.end)
    return min(max(t - 2 + below(s, 5), s.control[0].first), s.control[0].end - 1), j


@kernel
def rival_in(s: State, t: int, m: int, making: bool) -> int:
    """An item of the resource; with `making`, one that has a lot in t if a few tries find one."""
    resource, j = s.resources[m], 0  # it has no items if only a shared setup takes its time
    for _ in range(8 if resource.end > resource.items else 0):
        j = pick(s, resource.items, resource.end)
        if s.now.cells[j, t].lot > 0 or not making:
            break
    return j


@kernel
def starting_cell(s: State) -> tuple[int, int]:
    """Any open cell; or a lot in a troubled slot, or one of those for which that is made."""
    control = s.control[0]
    if control.focus > 0 and uniform(s) < control.focus:
        t, m = divmod(s.troubled[below(s, len(s.troubled))], len(s.resources))
        if is_open(s, t):
            j = rival_in(s, t, m, True)
            while s.items[j].components > s.items[j].parents and uniform(s) < CLIMB_ODDS:
                t = min(t + np.int64(s.items[j].lead_time), control.end - 1)
                j = pick(s, s.items[j].parents, s.items[j].components)
            return t, j
    return control.first + below(s, control.end - control.first), below(s, len(s.items))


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
def next_setup(s: State, t: int, j: int) -> int:
    """The first period from t on with a setup of j, or -1."""
    for later in range(t, n_periods(s)):
        if s.now.cells[j, later].setup:
            return later
    return -1


@kernel
def gather(s: State, t: int, j: int) -> int:
    """Put j into `group`, sometimes with relatives set up like it in t. Gives the size."""
    s.group[0], size, done = j, 1, 0
    up, down = uniform(s) < s.control[0].parents, uniform(s) < s.control[0].components
    while (up | down) and done < size:
        item = s.items[s.group[done]]
        done += 1
        first = item.parents if up else item.components
        for n in range(first, item.routes if down else item.components):
            k = s.arcs[n].to
            new = size < LARGEST_GROUP and s.now.cells[k, t].setup == s.now.cells[j, t].setup
            for member in range(size):
                new &= s.group[member] != k
            if new and uniform(s) < s.control[0].each:
                s.group[size] = k
                size += 1
    return size


@kernel
def gather_family(s: State, t: int, j: int) -> int:
    """Put j into `group`, with the members of one of its families that are set up like it in t."""
    family = s.families[pick(s, s.items[j].families, s.items[j].limits)]
    s.group[0], size = j, 1
    for n in range(family.members, family.routes):
        k = s.arcs[n].to
        alike = s.now.cells[k, t].setup == s.now.cells[j, t].setup
        if k != j and alike and (s.now.cells[j, t].setup or below(s, 2)):
            s.group[size] = k
            size += 1
    return size


@kernel
def is_last(s: State, t: int, j: int) -> bool:
    item = s.items[j]
    return item.can_carry and s.now.slots[t, s.arcs[item.routes].to].last == j


@kernel
def add_setup(s: State, t: int, j: int, was_last: bool) -> None:
    """A new setup is sometimes put last, so that it is carried over; a last one mostly stays so."""
    last = s.items[j].can_carry and below(s, 4) < (3 if was_last else 1)
    propose(s, MAKE_LAST if last else SET_UP, t, j)


@kernel
def move_setup(s: State, t: int, to: int, j: int) -> None:
    if is_open(s, to):
        propose(s, DROP, t, j)
        add_setup(s, to, j, is_last(s, t, j))


@kernel
def shift(s: State, t: int, size: int) -> None:
    to = t + direction(s) * (1 if below(s, 4) else 2)
    for n in range(size):
        move_setup(s, t, to, s.group[n])


@kernel
def flip(s: State, t: int, size: int) -> None:
    for n in range(size):
        if s.now.cells[s.group[n], t].setup:
            propose(s, DROP, t, s.group[n])
        else:
            add_setup(s, t, s.group[n], False)


@kernel
def exchange(s: State, t: int, size: int) -> None:
    """The group moves to a neighbouring period, and a rival from there takes its place."""
    to, m = t + direction(s), resource_of(s, s.group[0])
    if is_open(s, to) and m != NOBODY:
        rival = any_set_up(s, to, m)
        if rival != NOBODY and not s.now.cells[rival, t].setup:
            move_setup(s, to, t, rival)
        for n in range(size):
            move_setup(s, t, to, s.group[n])


@kernel
def split_or_merge(s: State, t: int, size: int) -> None:
    """One setup becomes two around it, or it and the next become one between them."""
    following = next_setup(s, t + 1, s.group[0])
    if following >= 0 and below(s, 2):
        between = t + below(s, following - t + 1)
        for n in range(size):
            propose(s, DROP, following, s.group[n])
            move_setup(s, t, between, s.group[n])
    else:
        earlier, later = max(t - below(s, 3), 0), t + 1 + below(s, 3)
        for n in range(size):
            move_setup(s, t, earlier, s.group[n])
            add_setup(s, later, s.group[n], False)


@kernel
def slide(s: State, t: int, size: int) -> None:
    """The group's setups in the next few periods all move by one."""
    step, end = direction(s), min(t + 2 + below(s, 8), n_periods(s))
    for n in range(size):
        for offset in range(end - t):
            period = t + offset if step < 0 else end - 1 - offset  # never onto an unmoved one
            if period > 0 and s.now.cells[s.group[n], period].setup:
                move_setup(s, period, period + step, s.group[n])


@kernel
def swap_periods(s: State, t: int, size: int) -> None:
    """The group's setups in two neighbouring periods change places."""
    other = t + (1 if below(s, 4) else 2)
    if other < n_periods(s):
        for n in range(size):
            j = s.group[n]
            if s.now.cells[j, t].setup != s.now.cells[j, other].setup:
                source = t if s.now.cells[j, t].setup else other
                move_setup(s, source, t + other - source, j)


@kernel
def gather_resource(s: State, m: int) -> int:
    """Put a resource's items into `group`, or a run of them if they are many."""
    count: Any = np.int64(s.resources[m].end) - np.int64(s.resources[m].items)
    size = min(count, LARGEST_SWEEP)
    first = np.int64(s.resources[m].items) + below(s, count - size + 1)
    for n in range(size):
        s.group[n] = s.arcs[first + n].to
    return size


@kernel
def change_last(s: State, t: int, j: int, m: int) -> None:
    """Carry j over instead of another item, which may then need a setup of its own."""
    old = s.now.slots[t, m].last
    if s.items[j].can_carry and old != j:
        propose(s, MAKE_LAST, t, j)
        if s.now.cells[j, t + 1].setup and below(s, 8):
            propose(s, DROP, t + 1, j)
        if old != NOBODY and below(s, 2):
            if below(s, 2):
                propose(s, DROP, t, old)
            add_setup(s, t + 1, old, False)


@kernel
def propose_move(s: State, t: int, j: int) -> int:
    """Propose a random move, and return the period in which it acts."""
    m, kind = resource_of(s, j), s.kinds[below(s, len(s.kinds))]
    if m != NOBODY and kind == CHANGE_LAST:
        change_last(s, t, j, m)
        return t
    if kind > FLIP:  # these moves start from a setup
        t = max(t, next_setup(s, t, j))
    whole_resource = m != NOBODY and kind <= SLIDE_ALL
    if whole_resource:
        size = gather_resource(s, m)
    elif s.items[j].limits > s.items[j].families and uniform(s) < FAMILY_ODDS:
        size = gather_family(s, t, j)
    else:
        size = gather(s, t, j)
    if kind == SWAP_ALL:
        swap_periods(s, t, size)
    elif kind <= SLIDE:
        slide(s, t, size)
    elif kind == FLIP or not s.now.cells[j, t].setup:
        flip(s, t, size)
    elif kind == EXCHANGE:
        exchange(s, t, size)
    elif kind == SPLIT_OR_MERGE:
        split_or_merge(s, t, size)
    else:
        shift(s, t, size)
    return t


@kernel
def make_move(s: State, t: int, j: int) -> None:
    """Apply a move that edits something, and sometimes more of them nearby."""
    while True:
        t = propose_move(s, t, j)
        apply_edits(s)
        if s.changes.counts[0].n_items and uniform(s) > s.control[0].follow_up:
            break
        t, j = nearby(s, t, j)
