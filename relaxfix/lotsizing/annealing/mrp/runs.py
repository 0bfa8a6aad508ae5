"""Keeps lots and runs in step: lots follow a move's edits, and runs follow the lots that result."""

import numpy as np

from relaxfix.lotsizing.annealing.changes import enqueue
from relaxfix.lotsizing.annealing.edits import DROP, apply_edits, change_setup, is_carried
from relaxfix.lotsizing.annealing.kernel import below, kernel, n_periods
from relaxfix.lotsizing.annealing.mrp.memory import UNSET
from relaxfix.lotsizing.annealing.state import NOBODY, State

SAVING_PASSES = 3  # in which setups are dropped. After them they are only added, which must end


@kernel
def may_make(s: State, t: int, j: int) -> bool:
    return 0 <= t < n_periods(s) and s.own.data[j, t].most > 0


@kernel
def switch(s: State, t: int, j: int, on: bool) -> None:
    """Want a lot, which then gets its cover anew, or want none."""
    if may_make(s, t, j):
        enqueue(s, j, t, t + 1)
        s.now.cells[j, t].on, s.now.cells[j, t].cover = on, UNSET


@kernel
def follow_edits(s: State) -> None:
    """Apply the edits. A lot comes and goes with its run, and by chance with a carry-over."""
    count = s.control[0].n_edits
    apply_edits(s)
    for n in range(s.changes.counts[0].n_items if count else 0):
        j = s.changes.items[n]
        for t in range(s.changes.spans[j].changed_first, s.changes.spans[j].changed_end):
            cell = s.now.cells[j, t]
            if (
                cell.on != cell.active
                and cell.active != s.kept.cells[j, t].active
                and below(s, 4) == 0
            ):
                switch(s, t, j, cell.active)
    for n in range(count):
        edit = s.edits[n]
        cell = s.now.cells[edit.target, edit.period]
        if cell.on != cell.active and (edit.kind == DROP) != cell.active:
            switch(s, edit.period, np.int64(edit.target), cell.active)


@kernel
def is_used(s: State, t: int, j: int) -> bool:
    """Whether a lot, in t or later, needs the state of j that comes into t."""
    while t < n_periods(s) and s.now.cells[j, t].active and not s.now.cells[j, t].setup:
        if s.now.cells[j, t].lot > 0:
            return True
        t += 1
    return False


@kernel
def is_alone(s: State, t: int, j: int) -> bool:
    """Whether no other item is set up on j's resources."""
    for route in range(s.items[j].routes, s.items[j].families):
        resource = s.resources[s.arcs[route].to]
        for n in range(resource.items, resource.end):
            if s.arcs[n].to != j and s.now.cells[s.arcs[n].to, t].setup:
                return False
    return True


@kernel
def can_link(s: State, t: int, j: int) -> bool:
    """Whether j's run in the period before may go last, since no lot needs the state there."""
    free = t > 0 and s.items[j].can_carry and s.now.cells[j, t - 1].setup
    for route in range(s.items[j].routes, s.items[j].families):
        held = np.int64(s.now.slots[t, s.arcs[route].to].held)
        free = free and (held == NOBODY or not is_used(s, t, held))
    return free


@kernel
def mend_run(s: State, t: int, j: int, saving: bool) -> bool:
    """Set up for a lot that lacks the state, or drop a setup that no lot needs. True if so."""
    cell = s.now.cells[j, t]
    if cell.lot > 0 and not cell.active:
        change_setup(s, t, j, True, False)
        return True
    if not (cell.setup and saving):
        return False
    carried = is_carried(s, t, j)
    links = cell.lot > 0 and not carried
    if links and not can_link(s, t, j):
        return False
    if is_used(s, t + 1, j) and not ((carried or links) and is_alone(s, t, j)):
        return False
    if links:
        change_setup(s, t - 1, j, True, True)
    change_setup(s, t, j, False, False)
    return True


@kernel
def mend_runs(s: State) -> None:
    """In all that the move has changed, and in what that changes."""
    changes, passes, again = s.changes, 0, True
    while again:
        passes, again, n = passes + 1, False, 0
        while n < changes.counts[0].n_items:
            j, n = changes.items[n], n + 1
            for t in range(changes.spans[j].changed_first, changes.spans[j].changed_end):
                again |= mend_run(s, t, j, passes <= SAVING_PASSES)
