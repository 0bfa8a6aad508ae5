"""What has to be made, and by when, whatever the plan.

A *cumulative* table is J × (T + 1): column t holds what is made before period t.
"""

import numpy as np

from relaxfix.lotsizing.bom import by_level, explode
from relaxfix.lotsizing.instance import Instance

ROUNDING = 1e-12  # what sums of doubles may lose, as a share of their size


def cumulated(table: np.ndarray) -> np.ndarray:
    return np.hstack([np.zeros((len(table), 1)), table.cumsum(axis=1)])


def ahead(instance: Instance, cumulative: np.ndarray) -> np.ndarray:
    """Each item's row, as it will be after its lead time."""
    return np.take_along_axis(cumulative, _ahead(instance), axis=1)


def dependent_demand(instance: Instance, cumulative: np.ndarray) -> np.ndarray:
    """What parents have drawn of each component, cumulative and shifted by its lead time."""
    return ahead(instance, instance.bom @ cumulative)


def own_need(instance: Instance) -> np.ndarray:
    """Cumulative external demand and final stock, less the initial stock."""
    need = cumulated(instance.demand)
    need[:, -1] += instance.final_stock
    return need - instance.initial_stock[:, None]


def least_production(instance: Instance) -> np.ndarray:
    """The cumulative production that no plan can stay below.

    N_jt = max(0, own need_jt + Σ_k r_jk N_k,t+v), less receipts and the demand that may wait.
    A positive column 0 is a requirement that falls before the first period, so that no plan exists.
    """
    waiting = cumulated(instance.demand)
    waiting[:, 1:] *= instance.may_wait
    waiting[:, -1] *= instance.may_stay_open
    lagging = np.zeros(instance.n_items, dtype=bool)
    return _exploded(instance, own_need(instance) - waiting, lagging, np.nan_to_num(instance.firm))


def net_demand(instance: Instance, safety: np.ndarray | None = None) -> np.ndarray:
    """J × T echelon demand if nothing is late, net of stock and receipts, shifted by lead times.

    Args:
        safety: J × T, a stock that is wanted as well.
    """
    own, lagging = own_need(instance), may_lag(instance)
    if safety is not None:
        own[:, 1:] += safety
        lagging |= explode(instance.bom, safety.sum(axis=1)) > 0
    need = _exploded(instance, own, lagging, np.zeros(instance.demand.shape))
    need[lagging, 0] = 0  # what is due before the start can be late too
    return np.diff(need, axis=1)


def busy_periods(instance: Instance) -> int:
    """How many first periods a setup in every period would overload most, and one more.

    It is the whole horizon if no resource would fall behind.
    """
    load = instance.unit_time @ net_demand(instance) + instance.setup_time.sum(axis=1)[:, None]
    behind = (load - instance.capacity).cumsum(axis=1)
    peaks = behind.argmax(axis=1)[behind.max(axis=1) > 0]
    return min(int(peaks.max()) + 2, instance.n_periods) if peaks.size else instance.n_periods


def may_lag(instance: Instance) -> np.ndarray:
    """J, true for an item that may be late, or that goes into one."""
    own = np.asarray(instance.may_wait.any(axis=1))
    return explode(instance.bom, own) > 0 if own.any() else own


def _exploded(
    instance: Instance, own: np.ndarray, lagging: np.ndarray, firm: np.ndarray
) -> np.ndarray:
    arrived, columns, decided = cumulated(instance.receipts), _ahead(instance), cumulated(firm)
    least = own - ahead(instance, arrived)
    dust = ROUNDING * (instance.initial_stock + arrived[:, -1])
    for items, parents in by_level(instance.bom, instance.level):
        need = least[items] + np.take_along_axis(parents @ least, columns[items], axis=1)
        need = np.where(need > dust[items, None], need, 0.0)
        # A receipt lowers the need again. What had to be made by then stays made, unless it lagged.
        least[items] = np.where(
            lagging[items, None],
            np.minimum.accumulate(need[:, ::-1], axis=1)[:, ::-1],
            np.maximum.accumulate(need - decided[items], axis=1) + decided[items],
        )
    return least


def echelon_holding_cost(instance: Instance, holding: np.ndarray | None = None) -> np.ndarray:
    """J × T: the cost of one more unit made by the end of t, less what its components save.

    e_kt = h_kt − Σ_j r_jk h_j,t−v. In the last period, the unit is never used, and its
    components are saved in every period from T − v on. `holding` replaces the instance's h.
    """
    holding = instance.holding_cost if holding is None else holding
    periods = np.arange(instance.n_periods)
    drawn = periods - instance.lead_time[:, None]
    saved = np.where(drawn >= 0, np.take_along_axis(holding, np.maximum(drawn, 0), axis=1), 0.0)
    saved[:, -1] = (holding * (periods >= drawn[:, -1:])).sum(axis=1)
    return holding - instance.bom.T @ saved


def time_between_orders(instance: Instance) -> np.ndarray:
    """J: the economic cycle √(2 sc / (e D)) in periods, from 1 to T."""
    rate = echelon_holding_cost(instance).mean(axis=1) * net_demand(instance).mean(axis=1)
    setup_cost = instance.setup_cost.mean(axis=1)
    free_to_hold = np.where(setup_cost > 0, np.inf, 0.0)
    cycle = np.sqrt(np.divide(2 * setup_cost, rate, out=free_to_hold, where=rate > 0))
    return np.clip(cycle, 1, instance.n_periods)


def _ahead(instance: Instance) -> np.ndarray:
    columns = np.arange(instance.n_periods + 1) + instance.lead_time[:, None]
    return np.minimum(columns, instance.n_periods)
