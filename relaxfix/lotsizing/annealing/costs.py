"""What a state costs beside its stock: shared setups, overtime and breaches."""

from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.changes import changed_slot
from relaxfix.lotsizing.annealing.kernel import kernel
from relaxfix.lotsizing.annealing.state import State

BREACH_IN_BEST = 1e6  # a valid plan beats nearly any invalid one


@kernel
def set_makes(s: State, t: int, j: int, makes: bool) -> None:
    """Note whether j has a lot, and book each shared setup in which no other member has one."""
    if makes == s.now.cells[j, t].makes:
        return
    s.now.cells[j, t].makes, sign = makes, 1.0 if makes else -1.0
    for n in range(s.items[j].families, s.items[j].limits):
        family, alone = s.families[s.arcs[n].to], True
        for member in range(family.members, family.routes):
            k = s.arcs[member].to
            alone &= (k == j) | (not s.now.cells[k, t].makes)
        if alone:
            s.now.costs[-1].regular += sign * family.setup_cost
            for route in range(family.routes, family.end):
                changed_slot(s, t, s.arcs[route].to).load += sign * s.arcs[route].setup_time


@kernel
def charge_overtime(s: State, slot: int, load: float, sign: float) -> None:
    costs, supply = s.now.costs[-1], s.supply.flat[slot]
    overtime = load - supply.capacity
    if overtime > 0:
        tolerance = s.resources[np.int64(slot) % len(s.resources)].tolerance
        costs.overtime += sign * supply.price * min(overtime, supply.limit) * (overtime > tolerance)
        if overtime > supply.limit + tolerance:
            costs.breach += sign * (
                s.control[0].breach_fee + supply.fine * (overtime - supply.limit)
            )


@kernel
def charge_slots(s: State) -> None:
    """Bring the overtime of the changed slots up to date, and note a crowded and a freed one."""
    for n in range(s.changes.counts[0].n_slots):
        at = np.uint64(s.changes.slots[n])
        slot = s.now.slots.flat[at]
        more, overtime = slot.load - slot.charged, slot.load - s.supply.flat[at].capacity
        if overtime > min(2 * more, 0.0):
            charge_overtime(s, at, slot.load, 1.0)
            charge_overtime(s, at, slot.charged, -1.0)
            if more > s.resources[np.int64(at) % len(s.resources)].tolerance:
                s.control[0].crowded = at
            elif more < 0:
                s.control[0].freed = at
        slot.charged = slot.load


@kernel
def weighted(s: State, costs: Any) -> float:
    """What the annealer minimises."""
    control = s.control[0]
    penalties = control.overtime_weight * costs.overtime + control.breach_weight * costs.breach
    return costs.regular + penalties


@kernel
def true_cost(s: State) -> float:
    total = s.now.costs[-1]
    broken = total.breach > 0.5 * s.control[0].breach_fee  # less is rounding
    return total.regular + total.overtime + (BREACH_IN_BEST * total.breach if broken else 0.0)
