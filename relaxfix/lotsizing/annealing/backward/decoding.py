"""From setups to lots, item by item, and each item from its last changed period back.

An active item makes as much of its open requirement as the other items' lots leave room for, and
the rest is made earlier. Only the items of the move are decoded, the components whose need has
changed, and rivals on the resources that have become overloaded or have ceased to be full.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.changes import changed_slot, dequeue, enqueue, note_change
from relaxfix.lotsizing.annealing.costs import charge_slots
from relaxfix.lotsizing.annealing.kernel import kernel, n_periods, record, uniform
from relaxfix.lotsizing.annealing.state import CELL_FIELDS, NOBODY, State

CELL = record(
    before="f8",  # made before the period. In period 0 that is a shortfall.
    **CELL_FIELDS,
    cut="?",  # the lot is less than is needed, for lack of capacity
)
DATA = record(
    need="f8",  # external demand before the period, less the initial stock
    weight="f8",  # the cost of one more unit of `before`
)


class Own(NamedTuple):
    data: Any  # J × T
    overtime_odds: Any  # one number: how often a move may add overtime


# How far lots may load a resource: as far as before the move, to its capacity, to its overtime
# limit, or without end.
AS_BEFORE, NO_OVERTIME, ANY_OVERTIME, PUSH = range(4)
MOST_ROUNDS = 4  # in which rivals answer


@kernel
def needed_before(s: State, t: int, j: int) -> float:
    """How much of j must be made before period t, for its demand and its parents' lots."""
    item, need = s.items[j], s.own.data[j, t].need
    ahead = np.uint64(min(np.int64(t + item.lead_time), n_periods(s)))
    for n in range(item.parents, item.components):
        need += s.arcs[n].amount * s.now.cells[s.arcs[n].to, ahead].before
    return max(need, 0.0)


@kernel
def ceiling(s: State, t: int, m: int, mode: int) -> float:
    supply = s.supply[t, m]
    if mode == AS_BEFORE:
        return max(supply.capacity, s.kept.slots[t, m].load)
    if mode == NO_OVERTIME:
        return supply.capacity
    return supply.capacity + supply.limit if mode == ANY_OVERTIME else math.inf


@kernel
def make_lot(s: State, t: int, j: int, mode: int) -> bool:
    """True if what is made before t has changed. Period 0 makes all that is still open."""
    item, cell, costs = s.items[j], s.now.cells[j, t], s.now.costs[-1]
    by_the_end = wanted = before = s.now.cells[j, t + np.uint64(1)].before
    if cell.active:
        wanted = before = needed_before(s, t, j)
        for n in range(item.routes, item.families):
            route = s.arcs[n]
            if t > 0 and route.amount > 0:
                room = ceiling(s, t, route.to, mode) - s.now.slots[t, route.to].load
                before = max(before, by_the_end - cell.lot - room * route.inverse)
        if abs(before - cell.before) <= item.tolerance:  # or rounding would spread far
            before = cell.before
        before = min(before, by_the_end)
    more, cell.lot = by_the_end - before - cell.lot, by_the_end - before
    if more != 0:
        for n in range(item.routes, item.families):
            changed_slot(s, t, s.arcs[n].to).load += s.arcs[n].amount * more
    old, cell.before, cell.cut = cell.before, before, before > wanted + item.tolerance
    if t > 0:
        costs.regular += s.own.data[j, t].weight * (before - old)
    elif before != old:
        costs.breach += shortfall_cost(s, j, before) - shortfall_cost(s, j, old)
    return before != old


@kernel
def shortfall_cost(s: State, j: int, amount: float) -> float:
    return (s.control[0].breach_fee + s.own.data[j, 0].weight * amount) * (
        amount > s.items[j].tolerance
    )


@kernel
def decode_queue(s: State, mode: int) -> None:
    while s.changes.counts[0].n_queued:
        j, first, end = dequeue(s)
        t, low, high = end, end, 0  # `before` changes from period `low` to `high`
        while t > 0:
            t -= 1
            if make_lot(s, np.uint64(t), np.uint64(j), mode):
                low, high = t, max(high, t)
            elif t <= first:
                break
        note_change(s, j, t, end)
        if low < end:
            for n in range(s.items[j].components, s.items[j].routes):
                k = np.int64(s.arcs[n].to)
                lead_time: Any = np.int64(s.items[k].lead_time)
                enqueue(s, k, low - lead_time, max(high - lead_time, 0) + 1)


@kernel
def find_rival(s: State, t: int, m: int, crowded: bool) -> int:
    """By and large the lot that is the cheapest to make earlier, or the dearest that has been."""
    rival: Any = NOBODY
    least = math.inf
    for n in range(s.resources[m].items, s.resources[m].end):
        arc = s.arcs[n]
        cell = s.now.cells[arc.to, t]
        if arc.amount > 0 and ((cell.lot > 0) if crowded else cell.cut):
            earlier, price = t - 1, s.own.data[arc.to, t].weight
            while earlier > 0 and not s.now.cells[arc.to, earlier].active:
                earlier, price = earlier - 1, price + s.own.data[arc.to, earlier].weight
            price *= arc.inverse * (3 + uniform(s)) * (1 if crowded else -1)
            # Its components may have to follow it, by more than a period.
            price *= 1 + 2 * (s.items[arc.to].routes - s.items[arc.to].components)
            if price < least:
                rival, least = np.int64(arc.to), price
    return rival


@kernel
def call_rivals(s: State, mode: int) -> None:
    """Per changed slot, queue an item that can give way, or one that can use the new room."""
    for n in range(s.changes.counts[0].n_slots):
        slot = np.uint64(s.changes.slots[n])
        load, was = s.now.slots.flat[slot].load, s.kept.slots.flat[slot].load
        full = s.supply.flat[slot].capacity * (1 - 1e-9)
        if max(load, was) < full or slot < len(s.resources):
            continue
        t, m = divmod(np.int64(slot), len(s.resources))
        crowded = load > ceiling(s, t, m, mode) + s.resources[m].tolerance
        if crowded or load < full:
            rival = find_rival(s, t, m, crowded)
            if rival != NOBODY:
                enqueue(s, rival, t, t + 1)


@kernel
def decode(s: State, mode: int) -> None:
    """Decode the changed cells, and all that follows from them."""
    changes = s.changes
    for n in range(changes.counts[0].n_items):
        span = changes.spans[changes.items[n]]
        enqueue(s, changes.items[n], span.changed_first, span.changed_end)
    for done in range(MOST_ROUNDS + 1):
        decode_queue(s, mode)
        mode = AS_BEFORE if mode == PUSH else mode
        if done < MOST_ROUNDS:
            call_rivals(s, mode)
        if not changes.counts[0].n_queued:
            break
    charge_slots(s)
