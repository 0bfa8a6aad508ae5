"""From wanted lots to lot sizes, item by item and parents first, as MRP does it.

A lot has a goal: a total to be reached. By default that is its *cover*, the need until the item's
next lot and the safety stock. The lot is then raised to what cannot wait, and rounded to the lot
rules. Afterwards the goals are set to what was made, so a state can hold any plan exactly.

Only the lots around a change are decoded, and more of them while the total differs.
"""

import math

import numpy as np

from relaxfix.lotsizing.annealing.changes import changed_slot, dequeue, enqueue, note_change
from relaxfix.lotsizing.annealing.costs import set_makes
from relaxfix.lotsizing.annealing.kernel import kernel, n_periods, uniform
from relaxfix.lotsizing.annealing.mrp.memory import PINNED, UNSET
from relaxfix.lotsizing.annealing.state import State


@kernel
def made_before(s: State, t: int, j: int) -> float:
    return s.now.cells[j, t - 1].made if t else 0.0


@kernel
def find_need(s: State, j: int, first: int, end: int) -> float:
    """Returns by how much the initial stock is short within the lead time."""
    item, work, last = s.items[j], s.own.work, n_periods(s) - 1
    lead_time, short = np.int64(item.lead_time), -s.own.items[j].opening
    for t in range(np.uint64(first), np.uint64(end)):
        work[t].net, work[t].arrived = s.own.data[j, t].net, s.own.data[j, t].arrived
    for n in range(item.parents, item.components):
        k, amount = s.arcs[n].to, s.arcs[n].amount
        for t in range(np.uint64(first), np.uint64(end)):
            work[t].net += (
                amount * s.now.cells[k, np.uint64(min(np.int64(t) + lead_time, last))].made
            )
            work[t].arrived += amount * s.now.cells[k, t].made
        if lead_time:
            short += amount * s.now.cells[k, lead_time - 1].made
    for t in range(np.uint64(first), np.uint64(end)):
        need = max(work[t].net, work[t].arrived)
        work[t].hard = need - s.own.data[j, t].excused
        work[t].want = max(need, work[t].net + s.own.data[j, t].safety)
    work[last].hard = max(work[last].hard, work[last].net + s.own.items[j].final)
    work[last].want = max(work[last].want, work[last].hard)
    return short


@kernel
def slack(s: State, t: int, j: int) -> float:
    """How much more of j fits into the regular time; negative if there is overtime."""
    units = math.inf
    for n in range(s.items[j].routes, s.items[j].families):
        route = s.arcs[n]
        if route.amount > 0:
            time = s.supply[t, route.to].capacity - s.now.slots[t, route.to].load
            if not s.now.cells[j, t].active:
                time -= route.setup_time
            units = min(units, time * route.inverse)
    return units


@kernel
def rounded_down(s: State, t: int, j: int, amount: float) -> float:
    step = s.own.data[j, t].step
    return step * np.floor((amount + s.items[j].tolerance) / step) if step > 0 else amount


@kernel
def find_room(s: State, j: int, first: int, end: int) -> None:
    """Per lot, the most that fits, and the total that all lots up to it can reach."""
    reach = made_before(s, first, j)
    for t in range(first, end):
        cell, data = s.now.cells[j, t], s.own.data[j, t]
        if cell.on:
            room = min(rounded_down(s, t, j, cell.lot + max(slack(s, t, j), 0.0)), data.most)
            s.own.work[t].room = room = max(room, data.least)
            s.own.work[t].reach = reach = reach + room


@kernel
def set_goals(s: State, j: int, first: int, end: int) -> None:
    mode, tolerance = s.own.mode[0], s.items[j].tolerance
    cover = floor = overflow = -math.inf
    for t in range(end - 1, first - 1, -1):
        cell, work = s.now.cells[j, t], s.own.work[t]
        work.goal = cover = max(cover, work.want)
        work.floor = floor = max(floor, work.hard)
        if cell.on:
            if cell.cover == PINNED or abs(cover - cell.cover) <= tolerance:
                work.goal = cell.goal
            elif mode.keep and cell.cover != UNSET:
                work.goal += cell.goal - cell.cover
            if mode.early:
                work.goal = max(work.goal, floor, min(overflow, work.reach))
                overflow = work.goal - work.room
            cover = floor = -math.inf


@kernel
def book(s: State, t: int, j: int, lot: float) -> None:
    """Enter a changed lot. Its components' lots may come with it, or go if no other needs them."""
    cell, item, on, follow = s.now.cells[j, t], s.items[j], lot > 0, s.own.mode[0].follow
    for n in range(item.routes, item.families):
        changed_slot(s, t, s.arcs[n].to).load += s.arcs[n].amount * (lot - cell.lot)
    for n in range(item.components, item.routes if follow > 0 and on != cell.makes else 0):
        k = np.int64(s.arcs[n].to)
        due = t - np.int64(s.items[k].lead_time)
        follows = due >= 0 and uniform(s) < max(follow, s.own.items[k].eager)
        for arc in range(s.items[k].parents, s.items[k].components):
            follows &= on or not s.now.cells[s.arcs[arc].to, t].on
        if follows and s.now.cells[k, due].on != on and s.own.data[k, due].most > 0:
            enqueue(s, k, due, due + 1)
            s.now.cells[k, due].on = on
    cell.lot = lot
    set_makes(s, t, j, on)


@kernel
def size_lots(s: State, j: int, first: int, end: int) -> None:
    """A need that cannot wait for a wanted lot gets one of its own."""
    made, tolerance, changed_first, changed_end = (
        made_before(s, first, j),
        s.items[j].tolerance,
        end,
        0,
    )
    for t in range(first, end):
        cell, data, work, lot = s.now.cells[j, t], s.own.data[j, t], s.own.work[t], 0.0
        if cell.on or work.hard > made + tolerance:
            lot = work.goal - made
            if cell.on and s.own.mode[0].late:
                lot = min(lot, work.room)
            lot = max(lot, work.floor - made)
            if lot <= tolerance:
                lot = 0.0
            else:
                if data.step > 0:
                    lot = data.step * np.ceil((lot - tolerance) / data.step)
                lot = min(max(lot, data.least), data.most)
                if abs(lot - cell.lot) <= 1e-3 * tolerance:  # rounding must not wake the components
                    lot = cell.lot
            cell.on = lot > 0
        made += lot
        if abs(made - cell.made) > 1e-2 * tolerance:
            changed_first, changed_end = min(changed_first, t), t + 1
        cell.made = made
        if lot + data.firm != cell.lot:
            book(s, t, j, lot + data.firm)
    if changed_end == end < n_periods(s):
        enqueue(s, j, end, end + 1)
    for n in range(s.items[j].components, s.items[j].routes if changed_end else 0):
        k = np.int64(s.arcs[n].to)
        enqueue(s, k, changed_first - np.int64(s.items[k].lead_time), changed_end)


@kernel
def settle(s: State, j: int, first: int, end: int, short: float) -> None:
    """Price the stocks, and make the lots the goals."""
    item, own, fee, total = s.items[j], s.own.items[j], s.control[0].breach_fee, s.now.costs[-1]
    cover, backlog = -math.inf, 0.0
    for t in range(end - 1, first - 1, -1):
        cell, data, work = s.now.cells[j, t], s.own.data[j, t], s.own.work[t]
        missing = max(work.hard - cell.made, 0.0 if t else short)
        cost, breach = 0.0, fee + own.shortfall_price * missing if missing > item.tolerance else 0.0
        stock = cell.made - work.net
        if own.ever_waits:
            backlog = max(backlog, max(work.net, work.arrived) - cell.made, 0.0)
            cost += data.backlog_cost * backlog
            stock += backlog
            backlog -= data.demand  # only customers wait, so the rest was late before
        stock = max(stock, 0.0)
        cost += data.holding_cost * stock + data.safety_cost * max(data.safety - stock, 0.0)
        cover = max(cover, work.want)
        if cell.on:
            spare = cell.made - cover
            only_rounding = spare < max(data.step, item.tolerance) or cell.lot <= data.least
            usual = only_rounding and -item.tolerance <= spare < cell.lot - item.tolerance
            cell.goal, cell.cover, cover = cover if usual else cell.made, cover, -math.inf
        else:
            cell.cover = UNSET
        for n in range(item.limits, item.end if stock != cell.stock else 0):
            changed_slot(s, t, s.arcs[n].to).load += s.arcs[n].amount * (stock - cell.stock)
        total.regular += cost - cell.cost
        total.breach += breach - cell.breach
        cell.stock, cell.cost, cell.breach = stock, cost, breach


@kernel
def widened(s: State, j: int, first: int, end: int) -> tuple[int, int]:
    """From the lot before a change, whose cover it alters, through the one that takes it up."""
    if s.own.items[j].ever_waits and s.items[j].components > s.items[j].parents:
        return 0, n_periods(s)  # a parent's need can make customers wait in any period before
    for _ in range(1 + s.own.mode[0].early):
        first = max(first - 1, 0)
        while first and not s.now.cells[j, first].on:
            first -= 1
    found = False
    while end < n_periods(s) and not (found and s.now.cells[j, end].on):
        found |= s.now.cells[j, end].on
        end += 1
    return first, end


@kernel
def decode(s: State) -> None:
    """The items in the queue, and those that they put there."""
    mode = s.own.mode[0]
    while s.changes.counts[0].n_queued:
        j, first, end = dequeue(s)
        first, end = widened(s, j, first, end)
        note_change(s, j, first, end)
        short = find_need(s, j, first, end)
        if s.own.items[j].always_on:
            for t in range(first, end):
                cell = s.now.cells[j, t]
                cell.on |= cell.cover != PINNED and s.own.data[j, t].most > 0
        if mode.early or mode.late:
            find_room(s, j, first, end)
        set_goals(s, j, first, end)
        size_lots(s, j, first, end)
        settle(s, j, first, end, short)
