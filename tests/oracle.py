"""The problem's rules in plain, slow loops, written from docs/problem.md and docs/rules.md.

It reads only an instance's arguments, and shares no code with the checker or the models.
"""

import itertools
from dataclasses import fields
from math import inf, isnan
from types import SimpleNamespace

import numpy as np
from scipy.optimize import linprog

TOLERANCE = 1e-6  # the tests' quantities are of about 1 to 100
IDLE, SET_UP, CARRIED = range(3)


def cost(instance, plan):
    """A plan's cost; infinite if it breaks a rule."""
    data, lots = _as_lists(instance), plan.production.tolist()
    states = (SET_UP * plan.setup + CARRIED * plan.carryover).tolist()
    if not _links_hold(data, states):
        return inf
    return _cost_of_quantities(data, lots) + _cost_of_setups_and_time(data, lots, states)


def optimum_in_whole_units(instance, largest):
    """The least cost of all plans with whole lots of up to `largest`; infinite if none is valid."""
    data, best = _as_lists(instance), inf
    patterns = [table for table in _tables(data, 3) if _links_hold(data, table)]
    for so_far, lots in sorted(
        (_cost_of_quantities(data, lots), lots) for lots in _tables(data, largest + 1)
    ):
        if so_far >= best:
            break
        best = min(best, *(so_far + _cost_of_setups_and_time(data, lots, p) for p in patterns))
    return best


def optimum_without_rules(instance):
    """The least cost over every setup pattern; infinite if none fits."""
    data, best = _as_lists(instance), inf
    patterns = (np.array(table) for table in _tables(data, 3) if _links_hold(data, table))

    def setup_cost(pattern):
        return instance.setup_cost[pattern == SET_UP].sum()

    for pattern in sorted(patterns, key=setup_cost):
        if setup_cost(pattern) >= best:  # no other cost is negative
            break
        best = min(best, best_lots(instance, pattern == SET_UP, pattern == CARRIED))
    return best


def best_lots(instance, setup, carried):
    """The cost of these setups with the best lots, by an LP that knows no plant rule."""
    (J, T), M, bom = instance.demand.shape, instance.n_resources, instance.bom.toarray()
    prices = np.concatenate([np.zeros(J * T), instance.overtime_cost.ravel()])
    constant, rows, limits = (instance.setup_cost * setup).sum(), [], []
    for j, t in itertools.product(range(J), range(-1, T)):
        stock = np.zeros((J, T))
        stock[j, : t + 1] = 1
        stock[:, : t + 1 + instance.lead_time[j]] -= bom[j][:, None]
        row = np.concatenate([stock.ravel(), np.zeros(M * T)])
        level = instance.initial_stock[j] - instance.demand[j, : t + 1].sum()
        rows.append(-row)
        limits.append(level - (instance.final_stock[j] if t == T - 1 else 0))
        if t >= 0:
            prices = prices + instance.holding_cost[j, t] * row
            constant += instance.holding_cost[j, t] * level
    for m, t in itertools.product(range(M), range(T)):
        load, overtime = np.zeros((J, T)), np.zeros((M, T))
        load[:, t], overtime[m, t] = instance.unit_time[m], -1
        rows.append(np.concatenate([load.ravel(), overtime.ravel()]))
        limits.append(instance.capacity[m, t] - instance.setup_time[m] @ setup[:, t])
    upper = [*np.where(setup | carried, np.inf, 0).ravel(), *instance.overtime_limit.ravel()]
    result = linprog(prices, A_ub=rows, b_ub=limits, bounds=[(0, most) for most in upper])
    return result.fun + constant if result.status == 0 else inf


def _as_lists(instance):
    given = {field.name: getattr(instance, field.name) for field in fields(instance)}
    given["bom"] = instance.bom.toarray()
    data = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in given.items()}
    J, T, M = (range(len(data[key])) for key in ("items", "periods", "resources"))
    loaded = [{m for m in M if data["unit_time"][m][j] + data["setup_time"][m][j]} for j in J]
    return SimpleNamespace(**data, J=J, T=T, M=M, resources_of=loaded)


def _tables(data, count):
    """Every table of items × periods with numbers below `count`."""
    rows = list(itertools.product(range(count), repeat=len(data.T)))
    return itertools.product(rows, repeat=len(data.J))


def _links_hold(data, states):
    for j, t in itertools.product(data.J, data.T):
        if states[j][t] not in (IDLE, SET_UP, CARRIED):
            return False
        if states[j][t] != CARRIED:
            continue
        had_state = states[j][t - 1] != IDLE if t else data.initial_setup[j]
        if not (data.carryover and data.resources_of[j] and had_state):
            return False
        passed_through = t and states[j][t - 1] == CARRIED
        for k in data.J:
            is_rival = k != j and data.resources_of[j] & data.resources_of[k]
            takes_over = states[k][t] == CARRIED or (passed_through and states[k][t - 1] == SET_UP)
            if is_rival and takes_over:
                return False
    return True


def _cost_of_quantities(data, lots):
    if all(_is_allowed(data, lots[j][t], j, t) for j in data.J for t in data.T):
        return sum(_cost_of_stock(data, lots, j) for j in data.J)
    return inf


def _is_allowed(data, lot, j, t):
    if not isnan(data.firm[j][t]):
        return abs(lot - data.firm[j][t]) <= TOLERANCE
    if abs(lot) <= TOLERANCE:
        return True
    step = data.lot_multiple[j][t]
    if step and abs(lot - step * round(lot / step)) > TOLERANCE:
        return False
    return data.min_lot[j][t] - TOLERANCE <= lot <= data.max_lot[j][t] + TOLERANCE


def _cost_of_stock(data, lots, j):
    """One item's holding, backlog and missing safety stock."""
    lead_time, total = data.lead_time[j], 0
    taken = [sum(data.bom[j][k] * lots[k][t] for k in data.J) - data.receipts[j][t] for t in data.T]
    if sum(taken[:lead_time]) > data.initial_stock[j] + TOLERANCE:
        return inf
    supplied = [data.initial_stock[j] + sum(lots[j][: t + 1]) for t in data.T]
    # What parents leave: in the books, which run a lead time ahead, and for the customers.
    booked = [supplied[t] - sum(taken[: t + 1 + lead_time]) for t in data.T]
    free = [min(booked[t], supplied[t] - sum(taken[: t + 1])) for t in data.T]
    for t in data.T:
        due, may_wait = sum(data.demand[j][: t + 1]), data.backlog_cost[j][t] < inf
        served = min(due, *free[t:])  # as early as the parents' later needs allow
        if served < -TOLERANCE or (not may_wait and free[t] < due - TOLERANCE):
            return inf
        stock, price = booked[t] - served, data.safety_stock_cost[j][t]
        if stock > data.max_stock[j][t] + TOLERANCE:
            return inf
        price = 10 * data.holding_cost[j][t] if isnan(price) else price
        total += data.holding_cost[j][t] * stock + price * max(data.safety_stock[j][t] - stock, 0)
        total += data.backlog_cost[j][t] * (due - served) if may_wait else 0
    must_clear = data.clear_backlog or data.final_stock[j] > 0
    if must_clear and booked[-1] - sum(data.demand[j]) < data.final_stock[j] - TOLERANCE:
        return inf
    return total


def _cost_of_setups_and_time(data, lots, states):
    """The items' and the families' setups, and overtime."""
    total = 0
    for t in data.T:
        made = {data.items[j] for j in data.J if lots[j][t] > TOLERANCE}
        if any(data.items[j] in made and states[j][t] == IDLE for j in data.J):
            return inf
        set_up = [j for j in data.J if states[j][t] == SET_UP]
        families = [family for family in data.families if made.intersection(family.items)]
        total += sum(data.setup_cost[j][t] for j in set_up) + sum(f.setup_cost for f in families)
        for m in data.M:
            load = sum(data.unit_time[m][j] * lots[j][t] for j in data.J)
            load += sum(data.setup_time[m][j] for j in set_up)
            load += sum(family.setup_time[m] for family in families)
            overtime = max(load - data.capacity[m][t], 0)
            if overtime > data.overtime_limit[m][t] + TOLERANCE:
                return inf
            total += data.overtime_cost[m][t] * overtime
    return total
