"""The moves. Each edits a few cells near item j and period t, and queues their items."""

import math

import numpy as np

from relaxfix.lotsizing.annealing.changes import enqueue
from relaxfix.lotsizing.annealing.forward.booking import set_link
from relaxfix.lotsizing.annealing.forward.decoding import rounded_down, slack
from relaxfix.lotsizing.annealing.forward.state import PINNED, UNSET, State
from relaxfix.lotsizing.annealing.kernel import (
    NOBODY,
    below,
    direction,
    kernel,
    n_periods,
    pick,
    uniform,
)

LONGEST_LINK = 4  # in periods, through an idle resource
CLIMB_ODDS = 0.6  # that the cause of a lot is sought one level further up


@kernel
def next_lot(s: State, j: int, t: int, step: int) -> int:
    """The nearest period from t on, in one direction, with a lot of j; or NOBODY."""
    while 0 <= t < n_periods(s):
        if s.now.cells[j, t].on:
            return t
        t += step
    return NOBODY


@kernel
def is_open(s: State, j: int, t: int) -> bool:
    return 0 <= t < n_periods(s) and s.data[j, t].most > 0


@kernel
def switch(s: State, j: int, t: int, on: bool) -> None:
    """A lot that is switched on gets its cover anew."""
    if is_open(s, j, t):
        enqueue(s, j, t, t + 1)
        s.now.cells[j, t].on, s.now.cells[j, t].cover = on, UNSET


@kernel
def shift(s: State, j: int, t: int, to: int) -> None:
    if is_open(s, j, to):
        switch(s, j, t, False)
        switch(s, j, to, True)


@kernel
def transfer(s: State, j: int, source: int, target: int, amount: float) -> None:
    """Move a quantity, and keep all other lots. The period after the last stands for "never"."""
    end = n_periods(s)
    if amount <= s.items[j].dust or not (target == end or is_open(s, j, target)):
        return
    first, last = max(next_lot(s, j, min(source, target) - 1, -1), 0), max(source, target)
    enqueue(s, j, min(source, target), last + 1)
    for t in range(first, min(last + 1, end)):
        cell = s.now.cells[j, t]
        cell.goal = cell.made + amount * (int(t >= target) - int(t >= source))
        cell.cover = PINNED if cell.on or t >= min(source, target) else UNSET
    if target < end:
        s.now.cells[j, target].on = True
    if source < end:
        s.now.cells[j, source].on = s.now.cells[j, source].lot > amount + s.items[j].dust


@kernel
def amount_to_move(s: State, j: int, source: int, target: int) -> float:
    """What relieves the source, fills the target or ends a stock exactly; or some random part."""
    end, choice, at = n_periods(s), below(s, 6), min(source, target)
    step, amount = s.data[j, at].step, 0.0
    if choice < 2 and source < end:
        amount = -rounded_down(s, j, at, slack(s, j, source))
    if choice < 3 and amount <= 0 and 0 <= target < end:
        amount = rounded_down(s, j, at, min(slack(s, j, target), end * s.items[j].usual))
    if choice == 3 and s.now.cells[j, at].on:
        ahead = s.now.cells[j, at].made - s.now.cells[j, at].cover
        amount = rounded_down(s, j, at, ahead if at == source else -ahead)
    if amount <= s.items[j].dust:
        amount = s.items[j].usual * math.exp(1 - 5 * uniform(s))
        amount = max(rounded_down(s, j, at, amount), step)
    if target < end and not s.now.cells[j, target].on:
        amount = max(amount, s.data[j, target].least)
    if source < end and amount > s.now.cells[j, source].lot - s.data[j, source].least:
        amount = s.now.cells[j, source].lot
    return amount


@kernel
def resize(s: State, j: int, t: int, grow: bool) -> None:
    """At the cost of a neighbouring lot, or of a new one, or of the total."""
    step = direction(s)
    other = next_lot(s, j, t + step, step) if grow or below(s, 4) else t + step
    if not (0 <= other < n_periods(s) and s.data[j, other].most > 0) or (
        s.items[j].final < 0 and below(s, 4) == 0
    ):
        other = n_periods(s)
    source, target = (other, t) if grow else (t, other)
    if is_open(s, j, t) and (grow or s.now.cells[j, t].on):
        transfer(s, j, source, target, amount_to_move(s, j, source, target))


@kernel
def move_lot(s: State, j: int, t: int, to: int) -> None:
    """With its size, or to be sized anew."""
    if below(s, 4) or not is_open(s, j, to):
        shift(s, j, t, to)
    else:
        transfer(s, j, t, to, s.now.cells[j, t].lot)


@kernel
def link(s: State, j: int, t: int) -> None:
    """Carry the setup of j's lot in t over from the period before, or on to the next one."""
    step, choice = direction(s), below(s, 4)
    other, neighbour = t + step, next_lot(s, j, t + step, step)
    if choice == 0 and neighbour != NOBODY and abs(neighbour - t) <= LONGEST_LINK:
        other = neighbour
    if not 0 <= other < n_periods(s):
        return
    enqueue(s, j, min(t, other), max(t, other) + 1)
    if not s.now.cells[j, other].on and (choice < 3 or step > 0):
        if choice == 1 and neighbour != NOBODY:
            switch(s, j, neighbour, False)
        switch(s, j, other, True)
    for period in range(min(t, other) + 1, max(t, other) + 1):
        set_link(s, j, period, True)


@kernel
def split_or_merge(s: State, j: int, t: int) -> None:
    """One lot becomes two around it, or it and the next become one between them."""
    following = next_lot(s, j, t + 1, 1)
    if following != NOBODY and below(s, 2):
        switch(s, j, following, False)
        shift(s, j, t, t + below(s, following - t + 1))
    else:
        shift(s, j, t, max(t - below(s, 3), 0))
        switch(s, j, t + 1 + below(s, 3), True)


@kernel
def move_family(s: State, j: int, t: int) -> None:
    """All of its lots in t go to a neighbouring period, or away; or all members get a lot."""
    family = s.families[pick(s, s.items[j].families, s.items[j].families_end)]
    choice, to = below(s, 6), t + direction(s)
    for n in range(family.members, family.routes):
        k = np.int64(s.arcs[n].to)
        if s.now.cells[k, t].on:
            switch(s, k, t, choice == 0)
            if choice != 1:
                switch(s, k, to, True)


@kernel
def join_family(s: State, j: int, t: int) -> None:
    """The lot goes to the nearest period in which its family is set up anyway."""
    f, step = pick(s, s.items[j].families, s.items[j].families_end), direction(s)
    to = t + step
    while 0 <= to < n_periods(s) and not s.now.makers[f, to]:
        to += step
    shift(s, j, t, to)


@kernel
def propose_move(s: State, j: int, t: int) -> int:
    """Make a random move, and return the period in which it acts."""
    draw, item, at = below(s, 100), s.items[j], next_lot(s, j, t, 1)
    if draw < 14 or at == NOBODY:
        if below(s, 4):
            switch(s, j, t, not s.now.cells[j, t].on)
        else:
            resize(s, j, t, True)
        return t
    if draw < 19:
        switch(s, j, at, below(s, 2) == 0)
    elif draw < 39:
        resize(s, j, at, below(s, 2) == 0)
    elif draw < 49:
        split_or_merge(s, j, at)
    elif draw < 61 and item.can_carry:
        link(s, j, at)
    elif 61 <= draw < 66 and item.families_end > item.families:
        move_family(s, j, at)
    elif 66 <= draw < 70 and item.families_end > item.families:
        join_family(s, j, at)
    else:
        move_lot(s, j, at, at + direction(s) * (1 if below(s, 4) else 2))
    return at


@kernel
def rival_in(s: State, t: int, m: int, on: bool) -> int:
    """An item of the resource; with `on`, one that has a lot in t if a few tries find one."""
    resource = s.resources[m]
    for _ in range(8):
        j = pick(s, resource.items, resource.end)
        if s.now.cells[j, t].on or not on:
            break
    return j


@kernel
def starting_cell(s: State, first: int, end: int) -> tuple[int, int]:
    """Any in these periods; or a lot in a troubled slot, or one of those for which that is made."""
    if uniform(s) < s.control[0].focus:
        slot = s.troubled[below(s, len(s.troubled))]
        t, m = slot // len(s.resources), slot % len(s.resources)
        if first <= t < end and s.resources[m].end > s.resources[m].items:
            j = rival_in(s, t, m, True)
            while s.items[j].components > s.items[j].parents and uniform(s) < CLIMB_ODDS:
                t = min(t + np.int64(s.items[j].lead_time), n_periods(s) - 1)
                j = pick(s, s.items[j].parents, s.items[j].components)
            return j, t
    return below(s, len(s.items)), first + below(s, end - first)


@kernel
def relieve(s: State, t: int, m: int) -> None:
    """Take work out of a slot that the last move has crowded, mostly into one that it has freed."""
    j, freed = rival_in(s, t, m, True), s.control[0].freed
    if not s.now.cells[j, t].on:
        return
    to = freed // len(s.resources) if freed != NOBODY and below(s, 3) else t
    if to == t or not is_open(s, j, to):
        to = t + direction(s)
    choice = below(s, 3)
    if choice == 0:
        move_lot(s, j, t, to)
    elif choice == 1 and is_open(s, j, to):
        transfer(s, j, t, to, amount_to_move(s, j, t, to))
    else:
        resize(s, j, t, False)


@kernel
def fill(s: State, t: int, m: int) -> None:
    """Bring work into a slot that the last move has freed."""
    j, step = rival_in(s, t, m, below(s, 2) == 0), direction(s)
    source = next_lot(s, j, t + step, step)
    if source == NOBODY or s.now.cells[j, t].on or below(s, 3) == 0:
        resize(s, j, t, True)
    else:
        move_lot(s, j, source, t)
