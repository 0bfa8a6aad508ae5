"""How large a lot can be in an optimal plan: the big Ms of the models."""

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.bom import explode, roll_up, row
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.requirements import ROUNDING, echelon_holding_cost, net_demand
from relaxfix.lotsizing.rules.catalogue import rules_of


def largest_lots(instance: Instance) -> np.ndarray:
    """J × T: the demand that remains, and the surplus. Overtime can extend any capacity.

    With plant rules, the remaining demand includes what may be late, and each level adds what
    its rules can leave over. Any larger lot could be cut by a batch, at no cost.
    """
    if not instance.plant_keys:
        return _remaining(net_demand(instance)) + surplus_bound(instance)[:, None]
    late = instance.may_wait.any(axis=1, keepdims=True)
    demand, periods = instance.demand, np.arange(instance.n_periods)
    beyond = instance.final_stock + _leftover(instance) + _own_surplus(instance)
    rest = np.where(late, demand.sum(axis=1, keepdims=True), _remaining(demand)) + beyond[:, None]
    most = _hard_limits(instance)
    for j in np.argsort(instance.level, kind="stable"):
        parents, quantities = row(instance.bom, j)
        drawn = np.append(quantities @ rest[parents], 0.0)
        rest[j] += drawn[np.minimum(periods + instance.lead_time[j], instance.n_periods)]
        rest[j] = np.minimum(rest[j], _remaining(most[j : j + 1])[0])
    return np.where(instance.is_firm, instance.firm, np.minimum(rest, most))


def surplus_bound(instance: Instance) -> np.ndarray:
    """J: how much more than its net demand an optimal plan may make of an item.

    It can pay to turn a component's initial stock into a parent that nobody ordered, if the
    parent is cheaper to hold. A big M of remaining demand alone would cut those plans off.
    """
    return explode(instance.bom, _own_surplus(instance))


def unbounded_surplus(instance: Instance) -> np.ndarray:
    """J, true where `largest_lots` is generous, but not proven.

    A surplus that uses up one rounded lot of a component can call for another's, and so on.
    """
    return _chains(instance) & np.isinf(_hard_limits(instance).sum(axis=1))


def _own_surplus(instance: Instance) -> np.ndarray:
    usable, spare = np.zeros(instance.n_items), instance.initial_stock + _leftover(instance)
    components = sparse.csr_array(instance.bom.T)
    for item in np.argsort(-instance.level, kind="stable"):
        parts, quantities = row(components, item)
        usable[item] = ((spare + usable)[parts] / quantities).sum()
    limit = _hard_limits(instance).sum(axis=1)
    generous = np.where(np.isinf(limit), instance.n_periods * usable, limit)
    return np.where(_chains(instance), generous, usable * _surplus_pays(instance))


def _surplus_pays(instance: Instance) -> np.ndarray:
    until_the_end = echelon_holding_cost(instance)[:, ::-1].cumsum(axis=1)
    pays = until_the_end < -ROUNDING * instance.holding_cost.sum(axis=1, keepdims=True)
    return pays.any(axis=1)


def _chains(instance: Instance) -> np.ndarray:
    """Where a surplus pays, and lots are rounded somewhere below the item."""
    rounded = (instance.min_lot + instance.lot_multiple).any(axis=1) * 1.0
    if not rounded.any():
        return rounded > 0
    return _surplus_pays(instance) & (instance.bom.T @ roll_up(instance.bom, rounded) > 0)


def _hard_limits(instance: Instance) -> np.ndarray:
    """J × T: the most that the greatest lots and the overtime limits allow."""
    most = instance.lot_range[1].copy()
    for m, j in np.argwhere(instance.unit_time > 0):
        room = (instance.capacity[m] + instance.overtime_limit[m]) / instance.unit_time[m, j]
        most[j] = np.minimum(most[j], room)
    return np.where(instance.is_firm, instance.firm, most)


def _leftover(instance: Instance) -> np.ndarray:
    return sum((rule.leftover() for rule in rules_of(instance)), np.zeros(instance.n_items))


def _remaining(table: np.ndarray) -> np.ndarray:
    return table[:, ::-1].cumsum(axis=1)[:, ::-1]
