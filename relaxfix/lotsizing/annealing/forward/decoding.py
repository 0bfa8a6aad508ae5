"""From wanted lots to lot sizes, item by item and parents first, as MRP does it.

A lot has a goal: a total to be reached. By default that is its *cover*, the need until the item's
next lot and the safety stock. The lot is then raised to what cannot wait, and rounded to the lot
rules. Afterwards the goals are set to what was made, so a state can hold any plan exactly.

Only the lots around a change are decoded, and more of them while the total differs.
"""

import math

import numpy as np

from relaxfix.lotsizing.annealing.changes import dequeue, enqueue, note_change
from relaxfix.lotsizing.annealing.forward.booking import book, mend_link
from relaxfix.lotsizing.annealing.forward.state import PINNED, UNSET, State
from relaxfix.lotsizing.annealing.kernel import kernel, n_periods


@kernel
def made_before(s: State, j: int, t: int) -> float:
    return s.now.cells[j, t - 1].made if t else 0.0


@kernel
def find_need(s: State, j: int, first: int, end: int) -> float:
    """Returns by how much the initial stock is short within the lead time."""
    item, work, last = s.items[j], s.work, n_periods(s) - 1
    lead_time, short = np.int64(item.lead_time), -item.opening
    for t in range(np.uint64(first), np.uint64(end)):
        work[t].net, work[t].arrived = s.data[j, t].net, s.data[j, t].arrived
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
        work[t].hard = need - s.data[j, t].excused
        work[t].want = max(need, work[t].net + s.data[j, t].safety)
    work[last].hard = max(work[last].hard, work[last].net + item.final)
    work[last].want = max(work[last].want, work[last].hard)
    return short


@kernel
def slack(s: State, j: int, t: int) -> float:
    """How much more of j fits into the regular time; negative if there is overtime."""
    units = math.inf
    for n in range(s.items[j].routes, s.items[j].end):
        route = s.arcs[n]
        if route.amount > 0:
            time = s.supply[t, route.to].capacity - s.now.slots[t, route.to].load
            if not (s.now.cells[j, t].setup or s.now.cells[j, t].carried):
                time -= route.setup_time
            units = min(units, time * route.inverse)
    return units


@kernel
def rounded_down(s: State, j: int, t: int, amount: float) -> float:
    step = s.data[j, t].step
    return step * np.floor((amount + s.items[j].dust) / step) if step > 0 else amount


@kernel
def find_room(s: State, j: int, first: int, end: int) -> None:
    """Per lot, the most that fits, and the total that all lots up to it can reach."""
    reach = made_before(s, j, first)
    for t in range(first, end):
        cell, data = s.now.cells[j, t], s.data[j, t]
        if cell.on:
            room = min(rounded_down(s, j, t, cell.lot + max(slack(s, j, t), 0.0)), data.most)
            s.work[t].room = room = max(room, data.least)
            s.work[t].reach = reach = reach + room


@kernel
def set_goals(s: State, j: int, first: int, end: int) -> None:
    control, dust = s.control[0], s.items[j].dust
    cover = floor = overflow = -math.inf
    for t in range(end - 1, first - 1, -1):
        cell, work = s.now.cells[j, t], s.work[t]
        work.goal = cover = max(cover, work.want)
        work.floor = floor = max(floor, work.hard)
        if cell.on:
            if cell.cover == PINNED or abs(cover - cell.cover) <= dust:
                work.goal = cell.goal
            elif control.keep and cell.cover != UNSET:
                work.goal += cell.goal - cell.cover
            if control.early:
                work.goal = max(work.goal, floor, min(overflow, work.reach))
                overflow = work.goal - work.room
            cover = floor = -math.inf


@kernel
def size_lots(s: State, j: int, first: int, end: int) -> None:
    """A need that cannot wait for a wanted lot gets one of its own."""
    made, dust, changed_first, changed_end = made_before(s, j, first), s.items[j].dust, end, 0
    for t in range(first, end):
        cell, data, work, lot = s.now.cells[j, t], s.data[j, t], s.work[t], 0.0
        if cell.on or work.hard > made + dust:
            lot = work.goal - made
            if cell.on and s.control[0].late:
                lot = min(lot, work.room)
            lot = max(lot, work.floor - made)
            if lot <= dust:
                lot = 0.0
            else:
                if data.step > 0:
                    lot = data.step * np.ceil((lot - dust) / data.step)
                lot = min(max(lot, data.least), data.most)
                if abs(lot - cell.lot) <= 1e-3 * dust:  # rounding must not wake the components
                    lot = cell.lot
            cell.on = lot > 0
        made += lot
        if abs(made - cell.made) > 1e-2 * dust:
            changed_first, changed_end = min(changed_first, t), t + 1
        cell.made, work.lot = made, lot + data.firm
    if changed_end == end < n_periods(s):
        enqueue(s, j, end, end + 1)
    for n in range(
        s.items[j].components, s.items[j].routes if changed_end else s.items[j].components
    ):
        k = np.int64(s.arcs[n].to)
        enqueue(s, k, changed_first - np.int64(s.items[k].lead_time), changed_end)


@kernel
def settle(s: State, j: int, first: int, end: int, short: float) -> None:
    """Price the lots, book those that have changed, and make them the goals."""
    item, fee, total = s.items[j], s.control[0].breach_fee, s.now.costs[-1]
    cover, backlog, came_in = -math.inf, 0.0, s.now.cells[j, first].carried
    passes_on = end < n_periods(s) and s.now.cells[j, end].carried
    if first:
        s.work[first - 1].lot = s.now.cells[j, first - 1].lot
    for t in range(end - 1, first - 1, -1):
        cell, data, work = s.now.cells[j, t], s.data[j, t], s.work[t]
        missing = max(work.hard - cell.made, 0.0 if t else short)
        cost, breach = 0.0, fee + item.shortfall_price * missing if missing > item.dust else 0.0
        stock = cell.made - work.net
        if item.ever_waits:
            backlog = max(backlog, max(work.net, work.arrived) - cell.made, 0.0)
            cost += data.backlog_cost * backlog
            stock += backlog
            backlog -= data.demand  # only customers wait, so the rest was late before
        stock = max(stock, 0.0)
        cost += data.holding_cost * stock + data.safety_cost * max(data.safety - stock, 0.0)
        cover = max(cover, work.want)
        if cell.on:
            spare = cell.made - cover
            only_rounding = spare < max(data.step, item.dust) or work.lot <= data.least
            usual = only_rounding and -item.dust <= spare < work.lot - item.dust
            cell.goal, cell.cover, cover = cover if usual else cell.made, cover, -math.inf
        else:
            cell.cover = UNSET
        if item.can_carry and (cell.carried or passes_on or work.lot > 0):
            mend_link(s, j, t, passes_on)
        setup, passes_on = (work.lot > 0 or passes_on) and not cell.carried, cell.carried
        cost += data.setup_cost * setup
        total.regular += cost - cell.cost
        total.breach += breach - cell.breach
        cell.cost, cell.breach = cost, breach
        if work.lot != cell.lot or setup != cell.setup:
            book(s, j, t, work.lot, setup)
    if first and passes_on != came_in:
        enqueue(s, j, first - 1, first)


@kernel
def widened(s: State, j: int, first: int, end: int) -> tuple[int, int]:
    """From the lot before a change, whose cover it alters, through the one that takes it up."""
    if s.items[j].ever_waits and s.items[j].components > s.items[j].parents:
        return 0, n_periods(s)  # a parent's need can make customers wait in any period before
    for _ in range(1 + s.control[0].early):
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
    control = s.control[0]
    while s.changes.counts[0].n_queued:
        j, first, end = dequeue(s)
        first, end = widened(s, j, first, end)
        note_change(s, j, first, end)
        short = find_need(s, j, first, end)
        if s.items[j].always_on:
            for t in range(first, end):
                cell = s.now.cells[j, t]
                cell.on |= cell.cover != PINNED and s.data[j, t].most > 0
        if control.early or control.late:
            find_room(s, j, first, end)
        set_goals(s, j, first, end)
        size_lots(s, j, first, end)
        settle(s, j, first, end, short)
