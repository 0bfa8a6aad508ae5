"""Enters an item's lots and links in the loads, the families' setups and the costs."""

import numpy as np

from relaxfix.lotsizing.annealing.changes import changed_slot, enqueue
from relaxfix.lotsizing.annealing.forward.state import State
from relaxfix.lotsizing.annealing.kernel import NOBODY, kernel, n_periods, uniform


@kernel
def add_load(s: State, t: int, m: int, time: float) -> None:
    control, slot, supply = s.control[0], changed_slot(s, t, m), s.supply[t, m]
    slot.load += time
    over, dust = slot.load - supply.capacity, s.resources[m].dust
    overtime = supply.price * min(over, supply.limit) if over > dust else 0.0
    excess = over - supply.limit
    breach = control.breach_fee + control.excess_price * excess if excess > dust else 0.0
    if overtime + breach > slot.overtime + slot.breach:
        control.crowded = np.int64(t) * len(s.resources) + np.int64(m)
    elif time < 0 and over > 2 * time:
        control.freed = np.int64(t) * len(s.resources) + np.int64(m)
    s.now.costs[-1].overtime += overtime - slot.overtime
    s.now.costs[-1].breach += breach - slot.breach
    slot.overtime, slot.breach = overtime, breach


@kernel
def set_link(s: State, j: int, t: int, carried: bool) -> None:
    """Whoever held one of j's resources loses all of theirs."""
    item = s.items[j]
    s.now.cells[j, t].carried = carried
    for n in range(item.routes, item.end):
        slot = changed_slot(s, t, s.arcs[n].to)
        if carried and slot.holder != NOBODY and slot.holder != j:
            rival = np.int64(slot.holder)
            enqueue(s, rival, t - 1, t + 1)
            s.now.cells[rival, t].carried = False
            for route in range(s.items[rival].routes, s.items[rival].end):
                changed_slot(s, t, s.arcs[route].to).holder = NOBODY
        slot.holder = j if carried else NOBODY


@kernel
def is_alone(s: State, j: int, t: int) -> bool:
    """No other item is set up on its resources."""
    alone = True
    for n in range(s.items[j].routes, s.items[j].end):
        alone &= s.now.slots[t, s.arcs[n].to].setups == int(s.now.cells[j, t].setup)
    return alone


@kernel
def mend_link(s: State, j: int, t: int, passes_on: bool) -> None:
    """Drop a link that is useless or invalid, and take a free one between two lots."""
    cell, item, makes = s.now.cells[j, t], s.items[j], s.work[t].lot > 0
    if cell.carried:
        if not (is_alone(s, j, t) if passes_on else makes):
            set_link(s, j, t, False)
    elif (makes and s.work[t - 1].lot > 0) if t else item.starts_set_up and (makes or passes_on):
        free = s.control[0].claim and (not passes_on or is_alone(s, j, t))
        free &= t == 0 or not s.now.cells[j, t - 1].carried or is_alone(s, j, t - 1)
        for n in range(item.routes, item.end):
            free &= s.now.slots[t, s.arcs[n].to].holder == NOBODY
        if free:
            set_link(s, j, t, True)


@kernel
def count_maker(s: State, j: int, t: int, sign: int) -> None:
    for n in range(s.items[j].families, s.items[j].families_end):
        f = s.arcs[n].to
        s.now.makers[f, t] += sign
        if s.now.makers[f, t] == (sign > 0):
            s.now.costs[-1].regular += sign * s.families[f].setup_cost
            for route in range(s.families[f].routes, s.families[f].end):
                add_load(s, t, s.arcs[route].to, sign * s.arcs[route].setup_time)


@kernel
def lead_components(s: State, j: int, t: int, on: bool) -> None:
    """Their lots may come with this one, or go with it if no other parent has one."""
    for n in range(s.items[j].components, s.items[j].routes):
        k = np.int64(s.arcs[n].to)
        due, follows = t - np.int64(s.items[k].lead_time), s.control[0].follow > 0
        follows &= due >= 0 and uniform(s) < max(s.control[0].follow, s.items[k].eager)
        for arc in range(s.items[k].parents, s.items[k].components):
            follows &= on or not s.now.cells[s.arcs[arc].to, t].on
        if follows and s.now.cells[k, due].on != on and s.data[k, due].most > 0:
            enqueue(s, k, due, due + 1)
            s.now.cells[k, due].on = on


@kernel
def book(s: State, j: int, t: int, lot: float, setup: bool) -> None:
    cell, item = s.now.cells[j, t], s.items[j]
    more, more_setups = lot - cell.lot, int(setup) - int(cell.setup)
    for n in range(item.routes, item.end):
        route = s.arcs[n]
        add_load(s, t, route.to, route.amount * more + route.setup_time * more_setups)
        slot = s.now.slots[t, route.to]
        slot.setups += more_setups
        blocks = more_setups > 0 and slot.holder != NOBODY and t + 1 < n_periods(s)
        if blocks and s.now.cells[slot.holder, t + 1].carried:
            enqueue(s, np.int64(slot.holder), t, t + 1)  # its state can no longer pass through
    sign = int(lot > 0) - int(cell.lot > 0)
    if sign:
        count_maker(s, j, t, sign)
        lead_components(s, j, t, sign > 0)
    cell.lot, cell.setup = lot, setup
