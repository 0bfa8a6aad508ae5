"""What has to be made, and by when, whatever the plan.

A *cumulative* table is J × (T + 1): column t holds what is made before period t.
"""

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.bom import explode, row
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan

ROUNDING = 1e-12  # what sums of doubles may lose, as a share of their size


def dependent_demand(instance: Instance, cumulative: np.ndarray) -> np.ndarray:
    """What parents have drawn of each component, cumulative and shifted by its lead time."""
    return np.take_along_axis(instance.bom @ cumulative, _ahead(instance), axis=1)


def own_need(instance: Instance) -> np.ndarray:
    """Cumulative external demand and final stock, less the initial stock."""
    need = np.hstack([np.zeros((instance.n_items, 1)), instance.demand.cumsum(axis=1)])
    need[:, -1] += instance.final_stock
    return need - instance.initial_stock[:, None]


def least_production(instance: Instance) -> np.ndarray:
    """The cumulative production that no plan can stay below.

    N_jt = max(0, own need_jt + Σ_k r_jk N_k,t+v). A positive column 0 is a requirement that
    falls before the first period, so that no plan exists.
    """
    least, ahead = own_need(instance), _ahead(instance)
    for item in np.argsort(instance.level, kind="stable"):
        parents, quantities = row(instance.bom, item)
        need = least[item] + (quantities @ least[parents])[ahead[item]]
        least[item] = np.where(need > ROUNDING * instance.initial_stock[item], need, 0.0)
    return least


def net_demand(instance: Instance) -> np.ndarray:
    """J × T echelon demand, net of initial stock and shifted by lead times."""
    return np.diff(least_production(instance), axis=1)


def echelon_holding_cost(instance: Instance) -> np.ndarray:
    """J × T: the cost of one more unit made by the end of t, less what its components save.

    e_kt = h_kt − Σ_j r_jk h_j,t−v. In the last period, the unit is never used, and its
    components are saved in every period from T − v on.
    """
    holding, periods = instance.holding_cost, np.arange(instance.n_periods)
    drawn = periods - instance.lead_time[:, None]
    saved = np.where(drawn >= 0, np.take_along_axis(holding, np.maximum(drawn, 0), axis=1), 0.0)
    saved[:, -1] = (holding * (periods >= drawn[:, -1:])).sum(axis=1)
    return holding - instance.bom.T @ saved


def surplus_bound(instance: Instance) -> np.ndarray:
    """J: how much more than its net demand an optimal plan may make of an item.

    It can pay to turn a component's initial stock into a parent that nobody ordered, if the
    parent is cheaper to hold. A big M of remaining demand alone would cut those plans off.
    """
    usable = np.zeros(instance.n_items)
    components = sparse.csr_array(instance.bom.T)
    for item in np.argsort(-instance.level, kind="stable"):
        parts, quantities = row(components, item)
        usable[item] = ((instance.initial_stock + usable)[parts] / quantities).sum()
    until_the_end = echelon_holding_cost(instance)[:, ::-1].cumsum(axis=1)
    pays = until_the_end < -ROUNDING * instance.holding_cost.sum(axis=1, keepdims=True)
    return explode(instance.bom, usable * pays.any(axis=1))


def time_between_orders(instance: Instance) -> np.ndarray:
    """J: the economic cycle √(2 sc / (e D)) in periods, from 1 to T."""
    rate = echelon_holding_cost(instance).mean(axis=1) * net_demand(instance).mean(axis=1)
    setup_cost = instance.setup_cost.mean(axis=1)
    free_to_hold = np.where(setup_cost > 0, np.inf, 0.0)
    cycle = np.sqrt(np.divide(2 * setup_cost, rate, out=free_to_hold, where=rate > 0))
    return np.clip(cycle, 1, instance.n_periods)


def lot_for_lot(instance: Instance) -> Plan:
    """Make each period's net demand in that period. Valid unless overtime is limited."""
    lots = net_demand(instance)
    return Plan(lots, lots > 0, np.zeros(lots.shape))


def _ahead(instance: Instance) -> np.ndarray:
    columns = np.arange(instance.n_periods + 1) + instance.lead_time[:, None]
    return np.minimum(columns, instance.n_periods)
