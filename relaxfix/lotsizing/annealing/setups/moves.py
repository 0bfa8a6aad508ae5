"""The moves. Each looks at the state near item j and period t, and only proposes edits."""

from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.kernel import (
    NOBODY,
    below,
    direction,
    kernel,
    n_periods,
    neighbour_of,
    pick,
    resource_of,
    uniform,
)
from relaxfix.lotsizing.annealing.setups.edits import (
    DROP,
    MAKE_LAST,
    SET_UP,
    any_set_up,
    apply_edits,
    is_open,
    propose,
)
from relaxfix.lotsizing.annealing.setups.state import State

CHANGE_LAST, SWAP_ALL, SLIDE_ALL, SLIDE, FLIP, EXCHANGE, SPLIT_OR_MERGE, SHIFT = range(8)
LARGEST_GROUP = 10
FAMILY_ODDS = 0.1  # that a move takes along the members of a family, in place of relatives
LARGEST_SWEEP = 12  # the most items that a move on a whole resource takes


class Mix(NamedTuple):
    """How an annealer draws its moves.

    Attributes:
        weights: whole numbers, by the kind of move.
        parent_odds, component_odds: that a move looks that way for relatives to take along,
        join_odds: and that it takes each one.
        follow_up_odds: that another move follows nearby, before the evaluation.
    """

    weights: dict[int, int]
    parent_odds: float
    component_odds: float
    join_odds: float
    follow_up_odds: float


@kernel
def has_setup(s: State, t: int, j: int) -> bool:
    return 0 <= t < n_periods(s) and s.now.cells[j, t].setup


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
    up, down = uniform(s) < s.control[0].parent_odds, uniform(s) < s.control[0].component_odds
    while (up | down) and done < size:
        item = s.items[s.group[done]]
        done += 1
        first = item.parents if up else item.components
        for n in range(first, item.routes if down else item.components):
            k = s.arcs[n].to
            new = size < LARGEST_GROUP and s.now.cells[k, t].setup == s.now.cells[j, t].setup
            for member in range(size):
                new &= s.group[member] != k
            if new and uniform(s) < s.control[0].join_odds:
                s.group[size] = k
                size += 1
    return size


@kernel
def gather_family(s: State, t: int, j: int) -> int:
    """Put j into `group`, with the members of one of its families that are set up like it in t."""
    family = s.families[pick(s, s.items[j].families, s.items[j].families_end)]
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
        if has_setup(s, t + 1, j) and below(s, 8):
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
    elif s.items[j].families_end > s.items[j].families and uniform(s) < FAMILY_ODDS:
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
    control = s.control[0]
    while True:
        t = propose_move(s, t, j)
        apply_edits(s)
        if s.changes.counts[0].n_items and uniform(s) > control.follow_up_odds:
            break
        t, j = min(max(t - 2 + below(s, 5), control.first), control.end - 1), neighbour_of(s, j)
