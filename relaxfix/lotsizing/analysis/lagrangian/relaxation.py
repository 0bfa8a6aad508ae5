"""A plant in which the rows that tie items together have prices in place of being kept.

These are stock that may not be negative, capacities, and the one link of a resource. Each item is
then a Wagner–Whitin problem on its echelon need, and any prices give a bound. A link may replace
any setup here, whatever came before it, and a lot pays an equal share of its families' setups.

The need includes all demand and safety stock, so an item's total may *lag* behind it: by its own
backlog and missing safety stock, and by what its parents lag. That row has a price as well:

    lag_jt ≤ backlog_jt + below_jt + Σ_k r_jk lag_k,t+v
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.analysis.lagrangian.single_item import wagner_whitin
from relaxfix.lotsizing.analysis.lot_bounds import follows_net_demand, safety_rises, surplus_bound
from relaxfix.lotsizing.analysis.requirements import (
    echelon_holding_cost,
    least_production,
    net_demand,
    own_need,
)
from relaxfix.plant.arrays import Plant, cumulated
from relaxfix.plant.bom import by_level, explode, roll_up
from relaxfix.plant.primitives import LotDomain, StockLimits

PRICED = {"receipts", "stock curve"}
# These only forbid plans or add costs, so it may leave them out, wholly or in part.
SUPPORTED = PRICED | {"lot domain", "stock limit", "shared setup"}
ROUNDING = 1e-9  # as a share of the sum's terms


class Relaxation:
    """Its prices are one table: a row per item's stock, per lagging item, capacity and link.

    The price of stock is what is taken off its holding cost.
    """

    def __init__(self, given: Plant) -> None:
        lots, limits = LotDomain.any_size(given.shape), StockLimits.none(given.shape)
        self._plant = plant = replace(given, lots=lots, limits=limits)
        operations, resources = plant.operations, plant.resources
        self._safety, least = _priced_safety_stock(plant), least_production(plant)
        self._need = np.maximum(cumulated(net_demand(plant, self._safety)), least)
        self._may_lag = (self._need > (1 + ROUNDING) * least)[:, 1:]
        self._lagging = np.flatnonzero(self._may_lag.any(axis=1))
        wanted = plant.items.demand.sum(axis=1) + plant.items.final_stock
        gross = explode(plant.bom, wanted + safety_rises(plant))
        unneeded = np.where(follows_net_demand(plant), 0, gross - self._need[:, -1])
        self._surplus = surplus_bound(plant) + unneeded
        self._own = (plant.ahead(cumulated(plant.receipts)) - own_need(plant))[:, 1:]
        self._unit_time, self._setup_time, self._linked = (
            sparse.csr_array(table * 1.0)
            for table in (operations.unit_time, operations.setup_time, plant.runs_on)
        )
        self._family_cost, self._family_time = _family_shares(plant)
        self._may_carry = np.repeat(plant.can_carry[:, None], plant.n_periods, axis=1)
        self._may_carry[:, 0] &= plant.operations.initial_setup
        self._limited = np.isfinite(resources.overtime_limit)
        limit = resources.overtime_limit + given.magnitudes.limit_tolerance
        self._limit = np.where(self._limited, limit, 0.0)

        # At more than this, for stock and lag together, a backlog would be a gain.
        self._late_cost = plant.stock.holding_cost + plant.stock.backlog_cost
        self._late_cost[~plant.may_stay_open, -1] = np.inf
        sold_only = plant.may_wait & ~plant.is_component[:, None]
        self.most = np.vstack(
            [
                np.where(sold_only, 0.0, self._late_cost),  # there the row of the lag says more
                self._late_cost[self._lagging],
                np.where(self._limited, np.inf, resources.overtime_cost),
                np.full(resources.capacity.shape, np.inf),
            ]
        )
        self._rate = gross / plant.n_periods
        self.scale = self._scale()

    def first_prices(self) -> Iterator[np.ndarray]:
        """A few guesses."""
        plant, lagging = self._plant, self._lagging
        echelon, holdings = echelon_holding_cost(plant).mean(axis=1), [plant.stock.holding_cost]
        if (echelon < 0).any():  # parents would be made at once, of components that are not there
            holdings.append(_rolled_up_within(plant, echelon.clip(0), plant.stock.holding_cost))
        # A link is worth about the dearest setup that it can save.
        linking = plant.runs_on & plant.can_carry
        setup_cost = plant.operations.setup_cost
        on_link = np.array([setup_cost[items].max(axis=0, initial=0) for items in linking])
        late = self._late_guess(echelon.clip(0)) if lagging.size else 0.0
        for holding, linked in product(holdings, (0, 1)):
            on_stock, on_lag = plant.stock.holding_cost - holding, (holding + late)[lagging]
            yield np.minimum(
                np.vstack([on_stock, on_lag, 0 * on_link, linked * on_link]), self.most
            )

    def _late_guess(self, echelon: np.ndarray) -> np.ndarray:
        """What makes every lag a loss, scaled down to what lateness really costs."""
        plant, rate = self._plant, np.where(self._rate > 0, self._rate, np.inf)
        cost = np.minimum(self._late_cost, np.where(self._safety, plant.stock.safety_cost, np.inf))
        enough = echelon + plant.operations.setup_cost.mean(axis=1) / rate
        return _rolled_up_within(plant, enough, (cost - plant.stock.holding_cost).clip(0))

    def _scale(self) -> np.ndarray:
        """How far a price moves per unit of violation: a row's costs over its size squared."""
        plant, rate, operations = self._plant, self._rate, self._plant.operations
        cost = (
            operations.setup_cost.mean(axis=1) + plant.stock.holding_cost.mean(axis=1) * rate / 10
        )
        load = self._unit_time @ rate + plant.operations.setup_time.sum(axis=1)
        count, costs = plant.runs_on.sum(axis=1), self._linked @ cost
        rows = np.concatenate([cost, cost[self._lagging], costs, costs])
        sizes = np.concatenate([4 * rate, 4 * rate[self._lagging], 2 * load, count])
        return np.divide(rows, sizes**2, out=np.zeros(len(rows)), where=sizes > 0)[:, None]

    def at(
        self, prices: np.ndarray, too_late: Callable[[], bool] = bool
    ) -> tuple[float, np.ndarray]:
        """The bound, and by how much the items' own best plans break each priced row."""
        plant, lagging, resources = self._plant, self._lagging, self._plant.resources
        ends = np.cumsum([plant.shape[0], len(lagging), len(resources.names)])
        on_stock, asked, on_time, on_link = np.split(prices, ends)
        on_lag, lag_cost = np.zeros(on_stock.shape), None
        if lagging.size:
            on_lag[lagging] = np.minimum(asked, self._late_cost[lagging] - on_stock[lagging])
            lag_cost = np.where(self._may_lag, echelon_holding_cost(plant, on_lag), np.inf)
        holding = plant.stock.holding_cost - on_stock
        to_the_end = echelon_holding_cost(plant, holding)[:, ::-1].cumsum(axis=1)[:, ::-1]
        unit_cost = to_the_end + self._unit_time.T @ on_time
        setup_cost = plant.operations.setup_cost + self._setup_time.T @ on_time
        link_cost = np.where(self._may_carry, self._linked.T @ on_link, np.inf)
        lot_cost = np.minimum(setup_cost, link_cost) + self._family_cost
        lot_cost += self._family_time.T @ on_time
        lots = wagner_whitin(self._need, unit_cost, lot_cost, lag_cost, too_late)
        makes = lots > 0
        carried = makes & (link_cost < setup_cost)
        set_up = makes & ~carried
        lag = (self._need - cumulated(lots)).clip(0)
        cheapest = np.arange(plant.shape[0]), unit_cost.argmin(axis=1)
        lots[cheapest] += self._surplus * (unit_cost[cheapest] < 0)

        made = cumulated(lots)
        stock = self._own + (made - plant.drawn(made))[:, 1:]
        below = self._safety * (on_stock + on_lag > plant.stock.safety_cost)
        overtime = self._limit * (on_time > resources.overtime_cost)
        load = self._unit_time @ lots + self._setup_time @ set_up + self._family_time @ makes
        excess = [
            self._safety - below - stock,
            ((lag - plant.drawn(lag))[:, 1:] - below)[lagging],
            load - resources.capacity - overtime,
            self._linked @ carried - 1,
        ]
        terms = (
            plant.stock.holding_cost * stock,
            plant.stock.holding_cost[:, -1] * plant.items.final_stock,
            plant.stock.safety_cost * below,
            plant.operations.setup_cost * set_up + self._family_cost * makes,
            resources.overtime_cost * overtime,
            *map(np.multiply, (on_stock, on_lag[lagging], on_time, on_link), excess),
        )
        return sum(term.sum() - ROUNDING * np.abs(term).sum() for term in terms), np.vstack(excess)


def _rolled_up_within(plant: Plant, own: np.ndarray, most: np.ndarray) -> np.ndarray:
    """J × T values up to `most`, of which no item's is less than its components' together."""
    whole = roll_up(plant.bom, own)[:, None]
    share = np.divide(most, whole, out=np.ones(most.shape), where=most < whole)
    for items, parents in by_level(plant.bom, plant.level):
        np.minimum.at(share, np.repeat(items, np.diff(parents.starts)), share[parents.indices])
    return share * whole


def _priced_safety_stock(plant: Plant) -> np.ndarray:
    """Beyond the final stock. Not where a backlog can be on the books without its price."""
    ever_waits = plant.may_wait.any(axis=1, keepdims=True)
    level = plant.stock.safety * (plant.may_wait | ~ever_waits)
    level[:, -1] -= plant.items.final_stock
    return level.clip(0)


def _family_shares(plant: Plant) -> tuple[np.ndarray, sparse.csr_array]:
    """What a lot bears of its families' setups: J × 1 of their costs, and M × J of their times."""
    cost, time = np.zeros((plant.shape[0], 1)), np.zeros(plant.operations.unit_time.shape)
    for shared in plant.shared_setups:
        cost[shared.members] += shared.cost / len(shared.members)
        time[:, shared.members] += shared.time[:, None] / len(shared.members)
    return cost, sparse.csr_array(time)
