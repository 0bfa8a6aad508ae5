"""From setups to lot sizes, from the last period back to the first.

In each period, in the order of their ranks, active items make as much of their open requirement
as capacity allows, and the rest is made earlier. Only cells whose inputs changed are decoded
again, so the cost of a move does not grow with the instance.
"""

from typing import Any

from relaxfix.heuristics.annealing.state import State, cell_to_change, kernel, slot_to_change


@kernel
def weighted_cost(s: State) -> float:
    """What the annealer minimises."""
    run = s.run[0]
    return run.cost + run.overtime_weight * run.overtime + run.breach_weight * run.breach


@kernel
def enqueue(s: State, t: int, j: int) -> None:
    run, cell = s.run[0], s.cells[t, j]
    if cell.queued != run.move:
        cell.queued = run.move
        s.queue[t, s.queue_length[t]] = j
        s.queue_length[t] += 1
        run.earliest, run.latest = min(run.earliest, t), max(run.latest, t)


@kernel
def turn(s: State, t: int, j: int) -> int:
    """An item's place in the period's order."""
    return (s.cells[t, j].rank << 32) + j


@kernel
def is_full(s: State, t: int, m: int) -> bool:
    """Whether a lot on this resource may have been cut short. Period 0 cuts none."""
    slot = s.slots[t, m]
    return t > 0 and slot.load >= slot.capacity + slot.allowance - s.resources[m].dust


@kernel
def enqueue_rivals(s: State, t: int, m: int, after: int) -> None:
    """Queue the active items of a resource whose turn comes after `after`."""
    for n in range(s.resources[m].items, s.resources[m].end):
        k = s.links[n].to
        if s.cells[t, k].active and turn(s, t, k) > after:
            enqueue(s, t, k)


@kernel
def charge_overtime(s: State, slot: Any, dust: float, sign: float) -> None:
    run, overtime = s.run[0], slot.load - slot.capacity
    if overtime > dust:
        run.overtime += sign * slot.price * overtime
        if overtime > slot.limit + dust:
            run.breach += sign * (run.breach_fee + run.excess_price * (overtime - slot.limit))


@kernel
def add_load(s: State, t: int, m: int, time: float, after: int) -> None:
    """Change a resource's load, and queue the lots that this may cut short or set free."""
    was_full, slot = is_full(s, t, m), slot_to_change(s, t, m)
    charge_overtime(s, slot, s.resources[m].dust, -1.0)
    slot.load += time
    charge_overtime(s, slot, s.resources[m].dust, 1.0)
    if was_full or is_full(s, t, m):
        enqueue_rivals(s, t, m, after)


@kernel
def needed_before(s: State, t: int, j: int) -> float:
    """How much of j must be made before period t, for its demand and its parents' lots."""
    item, need = s.items[j], s.cells[t, j].need
    ahead = min(t + item.lead_time, len(s.slots))
    for n in range(item.parents, item.components):
        need += s.links[n].amount * s.cells[ahead, s.links[n].to].before
    return max(need, 0.0)


@kernel
def lot_that_fits(s: State, t: int, j: int, wanted: float) -> float:
    """As much of `wanted` as j's resources have room for, after setups and earlier turns."""
    lot, mine = wanted, turn(s, t, j)
    for route in range(s.items[j].routes, s.items[j].end):
        m, unit_time = s.links[route].to, s.links[route].amount
        slot = s.slots[t, m]
        room = slot.capacity + slot.allowance
        if unit_time > 0 and slot.load + unit_time * (lot - s.cells[t, j].lot) > room:
            room -= slot.setup_load
            for n in range(s.resources[m].items, s.resources[m].end):
                if turn(s, t, s.links[n].to) < mine:
                    room -= s.links[n].amount * s.cells[t, s.links[n].to].lot
            lot = min(lot, max(room, 0.0) / unit_time)
    return lot


@kernel
def set_lot(s: State, t: int, j: int, lot: float) -> None:
    cell = cell_to_change(s, t, j)
    change, cell.lot = lot - cell.lot, lot
    for route in range(s.items[j].routes, s.items[j].end):
        add_load(s, t, s.links[route].to, s.links[route].amount * change, turn(s, t, j))


@kernel
def set_made_before(s: State, t: int, j: int, before: float) -> None:
    """Charge the stock, and queue the cells that depend on it."""
    run, cell = s.run[0], cell_to_change(s, t, j)
    if t > 0:
        run.cost += cell.weight * (before - cell.before)
        enqueue(s, t - 1, j)
    else:
        fees = int(before > 0) - int(cell.before > 0)
        run.breach += cell.weight * (before - cell.before) + run.breach_fee * fees
    cell.before = before
    for n in range(s.items[j].components, s.items[j].routes):
        component = s.links[n].to
        drawn = t - s.items[component].lead_time
        if drawn >= 0 and s.cells[drawn, component].active:
            enqueue(s, drawn, component)


@kernel
def decode_cell(s: State, t: int, j: int) -> None:
    cell, dust = s.cells[t, j], s.items[j].dust
    by_the_end, lot = s.cells[t + 1, j].before, 0.0
    if cell.active:
        lot = max(by_the_end - needed_before(s, t, j), 0.0)
        if t > 0:  # what is still open in period 0 is made then, on overtime if need be
            lot = lot_that_fits(s, t, j, lot)
    if abs(lot - cell.lot) > dust:
        set_lot(s, t, j, lot)
    before = by_the_end - lot if by_the_end - lot > 100 * dust else 0.0
    if abs(before - cell.before) > dust:
        set_made_before(s, t, j, before)


@kernel
def next_in_turn(s: State, t: int) -> int:
    """Take the queued item whose turn comes first."""
    length, first = s.queue_length[t] - 1, 0
    for n in range(1, length + 1):
        if turn(s, t, s.queue[t, n]) < turn(s, t, s.queue[t, first]):
            first = n
    j = s.queue[t, first]
    s.queue[t, first], s.queue_length[t] = s.queue[t, length], length
    return j


@kernel
def decode(s: State, hopeless: float) -> bool:
    """Decode the queued cells. Gives up, with False, on a move that is sure to be refused.

    That is a guess: past the edited periods, the cost is above `hopeless` and still rising.
    """
    run = s.run[0]
    edited, t = run.earliest, run.latest
    while t >= run.earliest:
        cost_before = weighted_cost(s)
        while s.queue_length[t] > 0:
            decode_cell(s, t, next_in_turn(s, t))
        if t <= edited and weighted_cost(s) > max(hopeless, cost_before):
            return False
        t -= 1
    return True
