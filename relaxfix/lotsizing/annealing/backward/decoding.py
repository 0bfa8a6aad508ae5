"""From setups to lot sizes, from the last period back to the first.

In each period, in the order in which they are served, active items make as much of their open
requirement as capacity allows, and the rest is made earlier. After a move, only the periods from
the last edited one down to where nothing differs any more are decoded again.
"""

import numpy as np

from relaxfix.lotsizing.annealing.backward.state import State
from relaxfix.lotsizing.annealing.kernel import kernel, n_periods, weighted

TREND_PERIODS = 4


@kernel
def needed_before(s: State, t: int, j: int) -> float:
    """How much of j must be made before period t, for its demand and its parents' lots."""
    item, need = s.items[j], s.need[t, j]
    ahead = np.uint64(min(np.int64(t + item.lead_time), n_periods(s)))
    for n in range(item.parents, item.components):
        need += s.arcs[n].amount * s.now.before[ahead, s.arcs[n].to]
    return max(need, 0.0)


@kernel
def make_lot(s: State, t: int, j: int) -> None:
    """What is still open in period 0 is made then, on overtime if need be."""
    item, by_the_end = s.items[j], s.now.before[t, j]
    before = needed_before(s, t, j)
    for n in range(item.routes, item.end):
        route = s.arcs[n]
        if t > 0 and route.amount > 0:
            slot = s.now.slots[t, route.to]
            room = s.supply[t, route.to].capacity + slot.allowance - slot.load
            before = max(before, by_the_end - room * route.inverse)
    s.now.before[t, j] = before = min(before, by_the_end)
    for n in range(item.routes, item.end):
        s.now.slots[t, s.arcs[n].to].load += s.arcs[n].amount * (by_the_end - before)


@kernel
def make_lots(s: State, t: int) -> None:
    now, count, following = s.now, np.uint64(0), t + np.uint64(1)
    for m in range(len(s.resources)):
        now.slots[t, m].load = now.slots[t, m].setup_load
    for n in range(len(s.items)):
        now.before[t, n] = now.before[following, n]
        j = now.cells[t, n].served
        s.group[count] = j  # lists the active items without a branch, which would be mispredicted
        count += np.uint64(now.cells[t, j].active)
    for n in range(count):
        make_lot(s, t, s.group[n])


@kernel
def charge_overtime(s: State, t: int) -> None:
    control, cost, breach = s.control[0], 0.0, 0.0
    for m in range(len(s.resources)):
        supply, dust = s.supply[t, m], s.resources[m].dust
        overtime = s.now.slots[t, m].load - supply.capacity
        if overtime > dust:
            cost += supply.price * overtime
            if overtime > supply.limit + dust:
                breach += control.breach_fee + control.excess_price * (overtime - supply.limit)
    new, total = s.now.costs[t], s.now.costs[-1]
    total.overtime += cost - new.overtime
    total.breach += breach - new.breach
    new.overtime, new.breach = cost, breach


@kernel
def charge_shortfalls(s: State) -> None:
    """Called after `charge_overtime` of period 0, which has taken the old ones off."""
    for j in range(len(s.items)):
        if s.now.before[0, j] > s.items[j].dust:
            breach = s.control[0].breach_fee + s.weight[0, j] * s.now.before[0, j]
            s.now.costs[0].breach += breach
            s.now.costs[-1].breach += breach


@kernel
def charge_stock(s: State, t: int) -> bool:
    """True if the stock that comes into period t differs from the kept one."""
    cost, distance = 0.0, 0.0
    for j in range(len(s.items)):
        change = s.now.before[t, j] - s.kept.before[t, j]
        cost += s.weight[t, j] * change
        distance += abs(change)
    s.now.costs[-1].regular += cost
    return distance > 0


@kernel
def decode(s: State, acceptable: float) -> bool:
    """Decode the edited periods and their effects. False if the cost ends above `acceptable`.

    It gives up early on a guess: past the edits, the cost stays too high even if it goes on
    falling as it did in this period, and the earlier periods shed all their penalties.
    """
    control, total = s.control[0], s.now.costs[-1]
    penalties = weighted(s, total) - total.regular  # of the periods not yet decoded
    down_to = control.first_edited
    for t in range(control.last_edited, -1, -1):
        period, cost_before = np.uint64(t), weighted(s, total)
        penalties -= weighted(s, s.now.costs[period])
        control.first_decoded = t
        make_lots(s, period)
        charge_overtime(s, period)
        if t == 0:
            charge_shortfalls(s)
        elif charge_stock(s, period):
            down_to = min(down_to, t - max(control.longest_lead_time, 1))
        trend = min(weighted(s, total) - cost_before, 0.0)
        hopeless = weighted(s, total) + TREND_PERIODS * trend - penalties > acceptable
        if t <= down_to or (t <= control.first_edited and hopeless):
            break
    return weighted(s, total) <= acceptable and control.first_decoded <= max(down_to, 0)
