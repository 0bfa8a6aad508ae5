"""Keeps the LP in step with the cells: which lots are open, their bounds, and their families."""

import math
from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.costs import set_makes
from relaxfix.lotsizing.annealing.kernel import kernel, record
from relaxfix.lotsizing.annealing.lp import simplex
from relaxfix.lotsizing.annealing.state import CELL_FIELDS, State

CELL = record(
    floor="f8",  # decision: the lot is at least this,
    shift="f8",  # and the LP counts it from this amount on
    **CELL_FIELDS,
    fixed="?",  # decision: the lot is exactly `floor`. At 0, the cell is idle.
    free="?",  # the LP may size the lot
    code="u1",  # `code_of` it when it was last settled. The memory reads many of these
)


@kernel
def code_of(cell: Any) -> int:
    """Its decisions as one number below 13."""
    return int(cell.setup) + int(cell.active) + 3 * int(cell.fixed) + 6 * int(cell.floor > 0)


@kernel
def lot(s: State, t: int, j: int) -> Any:
    """Its variable in the LP."""
    return np.int64(t) * len(s.items) + np.int64(j)


@kernel
def size_of(s: State, t: int, j: int) -> float:
    """What the LP makes, beyond a firm lot."""
    variable = lot(s, t, j)
    return simplex.value_of(s.own.lp, variable) * s.own.sizes[variable] + s.now.cells[j, t].shift


@kernel
def charge_slots(s: State) -> None:
    """Tell the LP of the time that the setups have come to take."""
    for n in range(s.changes.counts[0].n_slots):
        slot = s.now.slots.flat[s.changes.slots[n]]
        for kind in range(1 + s.own.settings[0].limited if slot.load != slot.charged else 0):
            variable = s.setup_cost.size + kind * s.supply.size + s.changes.slots[n]
            simplex.add(s.own.lp, variable, (slot.load - slot.charged) / s.own.sizes[variable])
        slot.charged = slot.load


@kernel
def open_lots(s: State) -> bool:
    """Let the LP use the lots that the move opens. False if it takes a firm lot's setup away."""
    for n in range(s.changes.counts[0].n_items):
        j = np.uint64(s.changes.items[n])
        span = s.changes.spans[j]
        for t in range(np.uint64(span.changed_first), np.uint64(span.changed_end)):
            cell, old, domain = s.now.cells[j, t], s.kept.cells[j, t], s.own.domains[j, t]
            if (cell.active != old.active) | (cell.setup > old.setup):
                cell.floor, cell.fixed = 0.0, False
            if cell.active & domain.free & (not cell.fixed) & (not cell.free):
                cell.free = True
                simplex.set_right(s.own.lp, lot(s, t, j), 0.0)
            elif (not cell.active) & (domain.firm > 0):
                return False
    return True


@kernel
def settle_lot(s: State, t: int, j: int) -> None:
    """Tell the LP all else of a cell. Only dual pivots are then needed."""
    cell, domain, variable = s.now.cells[j, t], s.own.domains[j, t], lot(s, t, j)
    if cell.free & (cell.fixed | (not cell.active)):
        cell.free = False
        simplex.set_right(s.own.lp, variable, math.inf)
    floor = cell.floor if cell.active else 0.0
    if floor != cell.shift:
        simplex.add(s.own.lp, variable, (cell.shift - floor) / s.own.sizes[variable])
        cell.shift = floor
    cell.code = code_of(cell)
    set_makes(s, t, j, cell.free | (floor + domain.firm > 0))


@kernel
def settle_lots(s: State) -> None:
    for n in range(s.changes.counts[0].n_items):
        j = np.uint64(s.changes.items[n])
        span = s.changes.spans[j]
        for t in range(np.uint64(span.changed_first), np.uint64(span.changed_end)):
            settle_lot(s, t, j)
    charge_slots(s)
