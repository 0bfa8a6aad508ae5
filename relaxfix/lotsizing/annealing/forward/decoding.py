"""From wanted lots to lot sizes, item by item and parents first, as MRP does it.

A lot has a goal: a total to be reached. By default that is its *cover*, the need until the item's
next lot and the safety stock. The lot is then raised to what cannot wait, and rounded to the lot
rules. Afterwards the goals are set to what was made, so a state can hold any plan exactly.
"""

import math

import numpy as np

from relaxfix.lotsizing.annealing.forward.booking import book, mend_link
from relaxfix.lotsizing.annealing.forward.state import PINNED, UNSET, State
from relaxfix.lotsizing.annealing.kernel import kernel, n_periods


@kernel
def find_need(s: State, j: int) -> float:
    """Returns by how much the initial stock is short within the lead time."""
    item, work, end = s.items[j], s.work, n_periods(s)
    lead_time, short = np.int64(item.lead_time), -item.opening
    for t in range(end):
        work[t].net, work[t].arrived = s.data[j, t].net, s.data[j, t].arrived
    for n in range(item.parents, item.components):
        k, amount = s.arcs[n].to, s.arcs[n].amount
        for t in range(end):
            work[t].net += amount * s.now.cells[k, np.uint64(min(t + lead_time, end - 1))].made
            work[t].arrived += amount * s.now.cells[k, t].made
        if lead_time:
            short += amount * s.now.cells[k, lead_time - 1].made
    for t in range(end):
        need = max(work[t].net, work[t].arrived)
        work[t].hard = need - s.data[j, t].excused
        work[t].want = max(need, work[t].net + s.data[j, t].safety)
    last = work[end - 1]
    last.hard = max(last.hard, last.net + item.final)
    last.want = max(last.want, last.hard)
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
def find_room(s: State, j: int) -> None:
    """Per lot, the most that fits, and the total that all lots up to it can reach."""
    reach = 0.0
    for t in range(n_periods(s)):
        cell, data = s.now.cells[j, t], s.data[j, t]
        if cell.on:
            room = min(rounded_down(s, j, t, cell.lot + max(slack(s, j, t), 0.0)), data.most)
            s.work[t].room = room = max(room, data.least)
            s.work[t].reach = reach = reach + room


@kernel
def set_goals(s: State, j: int) -> None:
    control, dust = s.control[0], s.items[j].dust
    cover = floor = overflow = -math.inf
    for t in range(n_periods(s) - 1, -1, -1):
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
def size_lots(s: State, j: int) -> None:
    """A need that cannot wait for a wanted lot gets one of its own."""
    made, dust = 0.0, s.items[j].dust
    for t in range(n_periods(s)):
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
        cell.made, work.lot = made, lot + data.firm


@kernel
def settle(s: State, j: int, short: float) -> None:
    """Price the lots, book those that have changed, and make them the goals."""
    item, fee = s.items[j], s.control[0].breach_fee
    cost, breach = 0.0, fee + item.shortfall_price * short if short > item.dust else 0.0
    cover, backlog, passes_on = -math.inf, 0.0, False
    for t in range(n_periods(s) - 1, -1, -1):
        cell, data, work = s.now.cells[j, t], s.data[j, t], s.work[t]
        if work.hard > cell.made + item.dust:
            breach += fee + item.shortfall_price * (work.hard - cell.made)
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
        if work.lot != cell.lot or setup != cell.setup:
            book(s, j, t, work.lot, setup)
    own, total = s.now.costs[j], s.now.costs[-1]
    total.regular += cost - own.regular
    total.breach += breach - own.breach
    own.regular, own.breach = cost, breach


@kernel
def decode(s: State) -> None:
    """The items in the queue, and those that they put there."""
    control = s.control[0]
    while control.n_queued:
        control.n_queued -= 1
        j = s.queue[control.n_queued]
        s.queued[j] = False
        short = find_need(s, j)
        if s.items[j].always_on:
            for t in range(n_periods(s)):
                cell = s.now.cells[j, t]
                cell.on |= cell.cover != PINNED and s.data[j, t].most > 0
        if control.early or control.late:
            find_room(s, j)
        set_goals(s, j)
        size_lots(s, j)
        settle(s, j, short)
