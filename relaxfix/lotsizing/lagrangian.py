"""A lower bound without a model, in time that grows in line with the plant.

The rows that tie items together get prices in place of being kept: stock that may not be negative,
capacities, and the one link of a resource. Each item is then a Wagner–Whitin problem on its
echelon demand, and all are solved at once. Any prices give a bound; a subgradient method raises it.
A link may replace any setup here, whatever came before it.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.bom import explode
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lot_bounds import surplus_bound
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.requirements import (
    ahead,
    cumulated,
    dependent_demand,
    echelon_holding_cost,
    least_production,
    may_lag,
    own_need,
)

# They only forbid plans or add costs, so a bound without them holds with them.
LEFT_OUT = "min_lot", "max_lot", "lot_multiple", "safety_stock", "firm", "families"
ROUNDING = 1e-9  # as a share of the sum's terms
FIRST_RISE, LEAST_RISE = 0.05, 2e-4  # that a step aims at, as a share of the bound
PATIENCE = 6  # steps without a gain, after which they aim lower
MEMORY = 0.75  # the old direction's share in the new one


class Relaxation:
    """Its prices are one table with a row per item's stock, per capacity and per link.

    The price of stock is what is taken off its holding cost.
    """

    def __init__(self, given: Instance) -> None:
        self._instance = instance = (
            given.replace(**dict.fromkeys(LEFT_OUT)) if given.plant_keys else given
        )
        self._least = least_production(instance)
        total = self._least[:, -1]
        gross = explode(instance.bom, instance.demand.sum(axis=1) + instance.final_stock)
        self._surplus = surplus_bound(instance) + (gross - total if instance.plant_keys else 0)
        self._own = (ahead(instance, cumulated(instance.receipts)) - own_need(instance))[:, 1:]
        self._unit_time, self._setup_time, self._linked = (
            sparse.csr_array(table * 1.0)
            for table in (instance.unit_time, instance.setup_time, instance.runs_on)
        )
        self._may_carry = np.repeat(instance.can_carry[:, None], instance.n_periods, axis=1)
        self._may_carry[:, 0] &= instance.initial_setup
        self._limited = np.isfinite(instance.overtime_limit)
        limit = instance.overtime_limit + magnitudes(given).limit_tolerance
        self._limit = np.where(self._limited, limit, 0.0)

        late_cost = instance.backlog_cost.copy()
        late_cost[~instance.may_stay_open, -1] = np.inf
        self.most = np.vstack(
            [
                instance.holding_cost + late_cost,
                np.where(self._limited, np.inf, instance.overtime_cost),
                np.full(instance.capacity.shape, np.inf),
            ]
        )
        self.scale = self._scale(gross / instance.n_periods)

    def first_prices(self) -> list[np.ndarray]:
        """Two guesses. Where stock can be negative, its holding cost must not become a gain."""
        instance, prices = self._instance, np.zeros(self.most.shape)
        prices[: instance.n_items] = instance.holding_cost * may_lag(instance)[:, None]
        linked = prices.copy()
        for m, items in enumerate(instance.runs_on & instance.can_carry):
            # A link is worth about the dearest setup that it can save.
            linked[m - instance.n_resources] = instance.setup_cost[items].max(axis=0, initial=0)
        return [prices, linked]

    def _scale(self, rate: np.ndarray) -> np.ndarray:
        """How far a price moves per unit of violation: a row's costs over its size squared."""
        instance = self._instance
        cost = instance.setup_cost.mean(axis=1) + instance.holding_cost.mean(axis=1) * rate / 10
        load = self._unit_time @ rate + instance.setup_time.sum(axis=1)
        count, costs = instance.runs_on.sum(axis=1), self._linked @ cost
        rows = np.concatenate([cost, costs, costs])
        sizes = np.concatenate([4 * rate, 2 * load, count])
        return np.divide(rows, sizes**2, out=np.zeros(len(rows)), where=sizes > 0)[:, None]

    def at(self, prices: np.ndarray) -> tuple[float, np.ndarray]:
        """The bound, and by how much the items' own best plans break each priced row."""
        instance, n_items = self._instance, self._instance.n_items
        on_stock, on_time, on_link = np.split(prices, [n_items, n_items + instance.n_resources])
        holding = instance.holding_cost - on_stock
        to_the_end = echelon_holding_cost(instance, holding)[:, ::-1].cumsum(axis=1)[:, ::-1]
        unit_cost = to_the_end + self._unit_time.T @ on_time
        setup_cost = instance.setup_cost + self._setup_time.T @ on_time
        link_cost = np.where(self._may_carry, self._linked.T @ on_link, np.inf)
        lots = wagner_whitin(self._least, unit_cost, np.minimum(setup_cost, link_cost))
        carried = (lots > 0) & (link_cost < setup_cost)
        set_up = (lots > 0) & ~carried
        cheapest = np.arange(n_items), unit_cost.argmin(axis=1)
        lots[cheapest] += self._surplus * (unit_cost[cheapest] < 0)

        made = cumulated(lots)
        stock = self._own + (made - dependent_demand(instance, made))[:, 1:]
        overtime = self._limit * (on_time > instance.overtime_cost)
        load = self._unit_time @ lots + self._setup_time @ set_up
        excess = np.vstack(
            [-stock, load - instance.capacity - overtime, self._linked @ carried - 1]
        )
        terms = (
            instance.holding_cost * stock,
            instance.holding_cost[:, -1] * instance.final_stock,
            instance.setup_cost * set_up,
            instance.overtime_cost * overtime,
            prices * excess,
        )
        return sum(term.sum() - ROUNDING * np.abs(term).sum() for term in terms), excess


def rising_bounds(instance: Instance) -> Iterator[float]:
    """The best bound after each step, until it has ceased to rise."""
    relaxation = Relaxation(instance)
    best_prices = max(relaxation.first_prices(), key=lambda prices: relaxation.at(prices)[0])
    best, direction = relaxation.at(best_prices)
    usual = instance.setup_cost.sum() / 10  # in case the bound starts near 0
    rise, idle = FIRST_RISE, 0
    while rise > LEAST_RISE:
        yield max(float(best), 0.0)
        blocked = np.where(direction > 0, best_prices >= relaxation.most, best_prices <= 0)
        step = relaxation.scale * direction * ~blocked
        if not (slope := (step * direction).sum()) > 0:
            return
        aim = rise * max(abs(best), usual)
        prices = np.clip(best_prices + aim / slope * step, 0, relaxation.most)
        bound, excess = relaxation.at(prices)
        direction = MEMORY * direction + (1 - MEMORY) * excess
        idle = 0 if bound > best + LEAST_RISE / 10 * abs(best) else idle + 1
        if bound > best:
            best, best_prices = bound, prices
        if idle >= PATIENCE:
            rise, idle = rise / 2, 0


def wagner_whitin(least: np.ndarray, unit_cost: np.ndarray, lot_cost: np.ndarray) -> np.ndarray:
    """J × T, each item's cheapest lots that keep up with its cumulative `least` production.

    F_t = min over s < t of F_s + lot_cost_s + unit_cost_s (least_t − least_s), or F_{t−1} if
    nothing more is needed.
    """
    need, unit, lot = (np.ascontiguousarray(table.T) for table in (least, unit_cost, lot_cost))
    (n_periods, n_items), items = unit.shape, np.arange(unit.shape[1])
    cost, opened = np.zeros(n_items), np.empty(unit.shape)
    last_lot = np.zeros((n_periods + 1, n_items), dtype=int)
    for t in range(1, n_periods + 1):
        more = need[t] - need[t - 1]
        opened[t - 1] = cost + lot[t - 1]
        opened[:t] += unit[:t] * more
        best = opened[:t].argmin(axis=0)
        last_lot[t] = np.where(more > 0, best, t - 1)
        cost = np.where(more > 0, opened[best, items], cost)
    lots, end = np.zeros(unit.shape), np.full(n_items, n_periods)
    while end.any():
        first = last_lot[end, items]
        lots[first, items] += need[end, items] - need[first, items]
        end = first
    return lots.T
