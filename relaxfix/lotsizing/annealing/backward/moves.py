"""The moves. Each looks at the state near item j and period t, and only proposes edits."""

import math
from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.backward.edits import (
    ALLOW,
    DROP,
    MAKE_LAST,
    SERVE_FIRST,
    SERVE_LAST,
    SET_UP,
    any_set_up,
    propose,
)
from relaxfix.lotsizing.annealing.backward.state import State
from relaxfix.lotsizing.annealing.kernel import (
    NOBODY,
    below,
    direction,
    kernel,
    n_periods,
    resource_of,
    uniform,
)

LARGEST_GROUP = 10
LARGEST_SWEEP = 12  # the most items that a move on a whole resource takes


@kernel
def is_full(s: State, t: int, m: int) -> bool:
    """Whether a lot on this resource may have been cut short. Period 0 cuts none."""
    slot = s.now.slots[t, m]
    return t > 0 and slot.load >= s.supply[t, m].capacity + slot.allowance - s.resources[m].dust


@kernel
def has_setup(s: State, t: int, j: int) -> bool:
    return 0 <= t < n_periods(s) and s.now.cells[t, j].setup


@kernel
def next_setup(s: State, t: int, j: int) -> int:
    """The first period from t on with a setup of j, or -1."""
    for later in range(t, n_periods(s)):
        if s.now.cells[later, j].setup:
            return later
    return -1


@kernel
def gather(s: State, t: int, j: int) -> int:
    """Put j into `group`, half the time with relatives set up like it in t. Gives the size."""
    s.group[0], size, done = j, 1, 0
    reach = below(s, 6)  # 0: parents, 1: components, 2: both, 3 to 5: none
    while reach < 3 and done < size:
        item = s.items[s.group[done]]
        done += 1
        first = item.components if reach == 1 else item.parents
        for n in range(first, item.components if reach == 0 else item.routes):
            k = s.arcs[n].to
            new = size < LARGEST_GROUP and s.now.cells[t, k].setup == s.now.cells[t, j].setup
            for member in range(size):
                new &= s.group[member] != k
            if new and below(s, 4):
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
    if 0 <= to < n_periods(s):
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
        if s.now.cells[t, s.group[n]].setup:
            propose(s, DROP, t, s.group[n])
        else:
            add_setup(s, t, s.group[n], False)


@kernel
def exchange(s: State, t: int, size: int) -> None:
    """The group moves to a neighbouring period, and a rival from there takes its place."""
    to, m = t + direction(s), resource_of(s, s.group[0])
    if 0 <= to < n_periods(s) and m != NOBODY:
        rival = any_set_up(s, to, m)
        if rival != NOBODY and not s.now.cells[t, rival].setup:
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
            if period > 0 and s.now.cells[period, s.group[n]].setup:
                move_setup(s, period, period + step, s.group[n])


@kernel
def swap_periods(s: State, t: int, size: int) -> None:
    """The group's setups in two neighbouring periods change places."""
    other = t + (1 if below(s, 4) else 2)
    if other < n_periods(s):
        for n in range(size):
            j = s.group[n]
            if s.now.cells[t, j].setup != s.now.cells[other, j].setup:
                source = t if s.now.cells[t, j].setup else other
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
        if has_setup(s, t + 1, j) and below(s, 8):
            propose(s, DROP, t + 1, j)
        if old != NOBODY and below(s, 2):
            if below(s, 2):
                propose(s, DROP, t, old)
            add_setup(s, t + 1, old, False)


@kernel
def change_allowance(s: State, t: int, m: int) -> None:
    """Forbid overtime, allow any, or allow a little more or less than is used."""
    slot, choice = s.now.slots[t, m], below(s, 4)
    used = max(slot.load - s.supply[t, m].capacity, 0.0)
    if used > 0 or is_full(s, t, m):
        step = direction(s) * slot.load * math.exp(-8 * uniform(s))
        amount = 0.0 if choice == 0 else math.inf if choice == 1 else used + step
        propose(s, ALLOW, t, m, amount)


@kernel
def propose_move(s: State, t: int, j: int) -> int:
    """Propose a random move, and return the period in which it acts."""
    m, draw = resource_of(s, j), below(s, 100)
    if m != NOBODY and uniform(s) < s.control[0].allowance_odds:
        change_allowance(s, t, m)
    elif m != NOBODY and draw < 10:
        change_last(s, t, j, m)
    elif m != NOBODY and draw < 18:
        if s.now.cells[t, j].active and is_full(s, t, m):
            propose(s, SERVE_FIRST if below(s, 2) else SERVE_LAST, t, j)
    else:
        whole_resource = m != NOBODY and draw < 26
        if draw >= 44:  # these moves start from a setup
            t = max(t, next_setup(s, t, j))
        size = gather_resource(s, m) if whole_resource else gather(s, t, j)
        if draw < 23:
            swap_periods(s, t, size)
        elif draw < 31:
            slide(s, t, size)
        elif draw < 44 or not s.now.cells[t, j].setup:
            flip(s, t, size)
        elif draw < 54:
            exchange(s, t, size)
        elif draw < 64:
            split_or_merge(s, t, size)
        else:
            shift(s, t, size)
    return t
