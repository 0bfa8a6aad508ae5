"""Steps that move a quantity between an item's lots. The runs then follow the lots."""

import math

from relaxfix.lotsizing.annealing.changes import enqueue
from relaxfix.lotsizing.annealing.kernel import below, direction, kernel, n_periods, uniform
from relaxfix.lotsizing.annealing.moves import rival_in
from relaxfix.lotsizing.annealing.mrp.decoding import rounded_down, slack
from relaxfix.lotsizing.annealing.mrp.memory import PINNED, UNSET
from relaxfix.lotsizing.annealing.mrp.runs import may_make, switch
from relaxfix.lotsizing.annealing.state import NOBODY, State


@kernel
def next_lot(s: State, t: int, j: int, step: int) -> int:
    """The nearest period from t on, in one direction, with a lot of j; or NOBODY."""
    while 0 <= t < n_periods(s):
        if s.now.cells[j, t].on:
            return t
        t += step
    return NOBODY


@kernel
def transfer(s: State, j: int, source: int, target: int, amount: float) -> None:
    """Move a quantity, and keep all other lots. The period after the last stands for "never"."""
    end = n_periods(s)
    if amount <= s.items[j].tolerance or not (target == end or may_make(s, target, j)):
        return
    first, last = max(next_lot(s, min(source, target) - 1, j, -1), 0), max(source, target)
    enqueue(s, j, min(source, target), last + 1)
    for t in range(first, min(last + 1, end)):
        cell = s.now.cells[j, t]
        cell.goal = cell.made + amount * (int(t >= target) - int(t >= source))
        cell.cover = PINNED if cell.on or t >= min(source, target) else UNSET
    if target < end:
        s.now.cells[j, target].on = True
    if source < end:
        s.now.cells[j, source].on = s.now.cells[j, source].lot > amount + s.items[j].tolerance


@kernel
def amount_to_move(s: State, j: int, source: int, target: int) -> float:
    """What relieves the source, fills the target or ends a stock exactly; or some random part."""
    end, choice, at = n_periods(s), below(s, 6), min(source, target)
    step, amount = s.own.data[j, at].step, 0.0
    if choice < 2 and source < end:
        amount = -rounded_down(s, at, j, slack(s, source, j))
    if choice < 3 and amount <= 0 and 0 <= target < end:
        amount = rounded_down(s, at, j, min(slack(s, target, j), end * s.own.items[j].usual))
    if choice == 3 and s.now.cells[j, at].on:
        ahead = s.now.cells[j, at].made - s.now.cells[j, at].cover
        amount = rounded_down(s, at, j, ahead if at == source else -ahead)
    if amount <= s.items[j].tolerance:
        amount = s.own.items[j].usual * math.exp(1 - 5 * uniform(s))
        amount = max(rounded_down(s, at, j, amount), step)
    if target < end and not s.now.cells[j, target].on:
        amount = max(amount, s.own.data[j, target].least)
    if source < end and amount > s.now.cells[j, source].lot - s.own.data[j, source].least:
        amount = s.now.cells[j, source].lot
    return amount


@kernel
def resize(s: State, t: int, j: int, grow: bool) -> None:
    """Grow or shrink a lot, against a neighbouring one, a new one, or the total."""
    step = direction(s)
    other = next_lot(s, t + step, j, step) if grow or below(s, 4) else t + step
    if not may_make(s, other, j) or (s.own.items[j].final < 0 and below(s, 4) == 0):
        other = n_periods(s)
    source, target = (other, t) if grow else (t, other)
    if may_make(s, t, j) and (grow or s.now.cells[j, t].on):
        transfer(s, j, source, target, amount_to_move(s, j, source, target))


@kernel
def move_lot(s: State, t: int, j: int, to: int) -> None:
    """Move a lot with its size, or to be sized anew."""
    if below(s, 4) == 0:
        transfer(s, j, t, to, s.now.cells[j, t].lot * may_make(s, to, j))
    elif may_make(s, to, j):
        switch(s, t, j, False)
        switch(s, to, j, True)


@kernel
def resize_near(s: State, t: int, j: int) -> int:
    """Change the size of j's next lot, or make one in t. Returns the period."""
    at, choice = next_lot(s, t, j, 1), below(s, 8)
    if at == NOBODY or choice == 0:
        at = t
        resize(s, t, j, True)
    elif choice == 1:
        switch(s, at, j, s.now.cells[j, at].setup or below(s, 2) == 0)
    elif choice == 2:
        move_lot(s, at, j, at + direction(s))
    else:
        resize(s, at, j, below(s, 2) == 0)
    return at


@kernel
def relieve(s: State, crowded: int, freed: int) -> None:
    """Take work out of a slot that the last move has crowded, mostly into one that it has freed."""
    t, m = divmod(crowded, len(s.resources))
    j = rival_in(s, t, m, True)
    if not s.now.cells[j, t].on:
        return
    to = freed // len(s.resources) if freed != NOBODY and below(s, 3) else t
    if to == t or not may_make(s, to, j):
        to = t + direction(s)
    choice = below(s, 3)
    if choice == 0:
        move_lot(s, t, j, to)
    elif choice == 1 and may_make(s, to, j):
        transfer(s, j, t, to, amount_to_move(s, j, t, to))
    else:
        resize(s, t, j, False)


@kernel
def fill(s: State, freed: int) -> None:
    """Bring work into a slot that the last move has freed."""
    t, m = divmod(freed, len(s.resources))
    j, step = rival_in(s, t, m, below(s, 2) == 0), direction(s)
    source = next_lot(s, t + step, j, step)
    if source == NOBODY or s.now.cells[j, t].on or below(s, 3) == 0:
        resize(s, t, j, True)
    else:
        move_lot(s, source, j, t)
