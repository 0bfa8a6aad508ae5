"""What has to be made, and by when, whatever the plan."""

import numpy as np

from relaxfix.plant.arrays import Plant, cumulated
from relaxfix.plant.bom import by_level, explode
from relaxfix.plant.magnitudes import ROUNDING


def own_need(plant: Plant) -> np.ndarray:
    """Cumulative external demand and final stock, less the initial stock."""
    need = cumulated(plant.items.demand)
    need[:, -1] += plant.items.final_stock
    return need - plant.items.initial_stock[:, None]


def least_production(plant: Plant) -> np.ndarray:
    """The cumulative production that no plan can stay below.

    N_jt = max(0, own need_jt + Σ_k r_jk N_k,t+v), less receipts and the demand that may wait.
    A positive column 0 is a requirement that falls before the first period, so that no plan exists.
    """
    waiting = cumulated(plant.items.demand)
    waiting[:, 1:] *= plant.may_wait
    waiting[:, -1] *= plant.may_stay_open
    lagging = np.zeros(plant.shape[0], dtype=bool)
    return _exploded(plant, own_need(plant) - waiting, lagging, plant.lots.decided)


def net_demand(plant: Plant, safety: np.ndarray | None = None) -> np.ndarray:
    """J × T echelon demand if nothing is late, net of stock and receipts, shifted by lead times.

    Args:
        safety: J × T, a stock that is wanted as well.
    """
    own, lagging = own_need(plant), may_lag(plant)
    if safety is not None:
        own[:, 1:] += safety
        lagging |= explode(plant.bom, safety.sum(axis=1)) > 0
    need = _exploded(plant, own, lagging, np.zeros(plant.shape))
    need[lagging, 0] = 0  # what is due before the start can be late too
    return np.diff(need, axis=1)


def busy_periods(plant: Plant) -> int:
    """How many first periods a setup in every period would overload most, and one more.

    It is the whole horizon if no resource would fall behind.
    """
    operations = plant.operations
    load = operations.unit_time @ net_demand(plant) + operations.setup_time.sum(axis=1)[:, None]
    behind = (load - plant.resources.capacity).cumsum(axis=1)
    peaks = behind.argmax(axis=1)[behind.max(axis=1) > 0]
    return min(int(peaks.max()) + 2, plant.n_periods) if peaks.size else plant.n_periods


def may_lag(plant: Plant) -> np.ndarray:
    """J, true for an item that may be late, or that goes into one."""
    own = np.asarray(plant.may_wait.any(axis=1))
    return explode(plant.bom, own) > 0 if own.any() else own


def _exploded(plant: Plant, own: np.ndarray, lagging: np.ndarray, firm: np.ndarray) -> np.ndarray:
    arrived, columns, decided = cumulated(plant.receipts), plant.ahead_columns, cumulated(firm)
    least = own - plant.ahead(arrived)
    noise = ROUNDING * (plant.items.initial_stock + arrived[:, -1])
    for items, parents in by_level(plant.bom, plant.level):
        need = least[items] + np.take_along_axis(parents @ least, columns[items], axis=1)
        need = np.where(need > noise[items, None], need, 0.0)
        # A receipt lowers the need again. What had to be made by then stays made, unless it lagged.
        least[items] = np.where(
            lagging[items, None],
            np.minimum.accumulate(need[:, ::-1], axis=1)[:, ::-1],
            np.maximum.accumulate(need - decided[items], axis=1) + decided[items],
        )
    return least


def echelon_holding_cost(plant: Plant, holding: np.ndarray | None = None) -> np.ndarray:
    """J × T: the cost of one more unit made by the end of t, less what its components save.

    e_kt = h_kt − Σ_j r_jk h_j,t−v. In the last period, the unit is never used, and its
    components are saved in every period from T − v on. `holding` replaces the plant's h.
    """
    holding = plant.stock.holding_cost if holding is None else holding
    periods = np.arange(plant.n_periods)
    drawn = periods - plant.items.lead_time[:, None]
    saved = np.where(drawn >= 0, np.take_along_axis(holding, np.maximum(drawn, 0), axis=1), 0.0)
    saved[:, -1] = (holding * (periods >= drawn[:, -1:])).sum(axis=1)
    return holding - plant.bom.T @ saved


def time_between_orders(plant: Plant) -> np.ndarray:
    """J: the economic cycle √(2 sc / (e D)) in periods, from 1 to T."""
    rate = echelon_holding_cost(plant).mean(axis=1) * net_demand(plant).mean(axis=1)
    setup_cost = plant.operations.setup_cost.mean(axis=1)
    free_to_hold = np.where(setup_cost > 0, np.inf, 0.0)
    cycle = np.sqrt(np.divide(2 * setup_cost, rate, out=free_to_hold, where=rate > 0))
    return np.clip(cycle, 1, plant.n_periods)
