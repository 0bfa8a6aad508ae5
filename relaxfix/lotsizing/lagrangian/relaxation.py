"""A plant in which the rows that tie items together have prices in place of being kept.

These are stock that may not be negative, capacities, and the one link of a resource. Each item is
then a Wagner–Whitin problem on its echelon need, and any prices give a bound. A link may replace
any setup here, whatever came before it, and a lot pays an equal share of its families' setups.

The need includes all demand and safety stock, so an item's total may *lag* behind it: by its own
backlog and missing safety stock, and by what its parents lag. That row has a price as well:

    lag_jt ≤ backlog_jt + below_jt + Σ_k r_jk lag_k,t+v
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.bom import by_level, explode, roll_up
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lagrangian.single_item import wagner_whitin
from relaxfix.lotsizing.lot_bounds import follows_net_demand, surplus_bound
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.requirements import (
    ahead,
    cumulated,
    dependent_demand,
    echelon_holding_cost,
    least_production,
    net_demand,
    own_need,
)
from relaxfix.lotsizing.rules.safety_stock import SafetyStock

LEFT_OUT = "min_lot", "max_lot", "lot_multiple", "firm"  # they only forbid plans
ROUNDING = 1e-9  # as a share of the sum's terms


class Relaxation:
    """Its prices are one table: a row per item's stock, per lagging item, capacity and link.

    The price of stock is what is taken off its holding cost.
    """

    def __init__(self, given: Instance) -> None:
        left_out = dict.fromkeys(given.plant_keys.intersection(LEFT_OUT))
        self._instance = instance = given.replace(**left_out) if left_out else given
        self._safety, least = _priced_safety_stock(instance), least_production(instance)
        self._need = np.maximum(cumulated(net_demand(instance, self._safety)), least)
        self._may_lag = (self._need > (1 + ROUNDING) * least)[:, 1:]
        self._lagging = np.flatnonzero(self._may_lag.any(axis=1))
        wanted = instance.demand.sum(axis=1) + instance.final_stock
        gross = explode(instance.bom, wanted + SafetyStock(instance).leftover())
        unneeded = np.where(follows_net_demand(instance), 0, gross - self._need[:, -1])
        self._surplus = surplus_bound(instance) + unneeded
        self._own = (ahead(instance, cumulated(instance.receipts)) - own_need(instance))[:, 1:]
        self._unit_time, self._setup_time, self._linked = (
            sparse.csr_array(table * 1.0)
            for table in (instance.unit_time, instance.setup_time, instance.runs_on)
        )
        self._family_cost, self._family_time = _family_shares(instance)
        self._may_carry = np.repeat(instance.can_carry[:, None], instance.n_periods, axis=1)
        self._may_carry[:, 0] &= instance.initial_setup
        self._limited = np.isfinite(instance.overtime_limit)
        limit = instance.overtime_limit + magnitudes(given).limit_tolerance
        self._limit = np.where(self._limited, limit, 0.0)

        # At more than this, for stock and lag together, a backlog would be a gain.
        self._late_cost = instance.holding_cost + instance.backlog_cost
        self._late_cost[~instance.may_stay_open, -1] = np.inf
        sold_only = instance.may_wait & (np.diff(instance.bom.indptr) == 0)[:, None]
        self.most = np.vstack(
            [
                np.where(sold_only, 0.0, self._late_cost),  # there the row of the lag says more
                self._late_cost[self._lagging],
                np.where(self._limited, np.inf, instance.overtime_cost),
                np.full(instance.capacity.shape, np.inf),
            ]
        )
        self._rate = gross / instance.n_periods
        self.scale = self._scale()

    def first_prices(self) -> Iterator[np.ndarray]:
        """A few guesses."""
        instance, lagging = self._instance, self._lagging
        echelon, holdings = echelon_holding_cost(instance).mean(axis=1), [instance.holding_cost]
        if (echelon < 0).any():  # parents would be made at once, of components that are not there
            holdings.append(_rolled_up_within(instance, echelon.clip(0), instance.holding_cost))
        # A link is worth about the dearest setup that it can save.
        linking = instance.runs_on & instance.can_carry
        on_link = np.array([instance.setup_cost[items].max(axis=0, initial=0) for items in linking])
        late = self._late_guess(echelon.clip(0)) if lagging.size else 0.0
        for holding, linked in product(holdings, (0, 1)):
            on_stock, on_lag = instance.holding_cost - holding, (holding + late)[lagging]
            yield np.minimum(
                np.vstack([on_stock, on_lag, 0 * on_link, linked * on_link]), self.most
            )

    def _late_guess(self, echelon: np.ndarray) -> np.ndarray:
        """What makes every lag a loss, scaled down to what lateness really costs."""
        instance, rate = self._instance, np.where(self._rate > 0, self._rate, np.inf)
        cost = np.minimum(self._late_cost, np.where(self._safety, instance.safety_price, np.inf))
        enough = echelon + instance.setup_cost.mean(axis=1) / rate
        return _rolled_up_within(instance, enough, (cost - instance.holding_cost).clip(0))

    def _scale(self) -> np.ndarray:
        """How far a price moves per unit of violation: a row's costs over its size squared."""
        instance, rate = self._instance, self._rate
        cost = instance.setup_cost.mean(axis=1) + instance.holding_cost.mean(axis=1) * rate / 10
        load = self._unit_time @ rate + instance.setup_time.sum(axis=1)
        count, costs = instance.runs_on.sum(axis=1), self._linked @ cost
        rows = np.concatenate([cost, cost[self._lagging], costs, costs])
        sizes = np.concatenate([4 * rate, 4 * rate[self._lagging], 2 * load, count])
        return np.divide(rows, sizes**2, out=np.zeros(len(rows)), where=sizes > 0)[:, None]

    def at(
        self, prices: np.ndarray, too_late: Callable[[], bool] = bool
    ) -> tuple[float, np.ndarray]:
        """The bound, and by how much the items' own best plans break each priced row."""
        instance, lagging = self._instance, self._lagging
        ends = np.cumsum([instance.n_items, len(lagging), instance.n_resources])
        on_stock, asked, on_time, on_link = np.split(prices, ends)
        on_lag, lag_cost = np.zeros(on_stock.shape), None
        if lagging.size:
            on_lag[lagging] = np.minimum(asked, self._late_cost[lagging] - on_stock[lagging])
            lag_cost = np.where(self._may_lag, echelon_holding_cost(instance, on_lag), np.inf)
        holding = instance.holding_cost - on_stock
        to_the_end = echelon_holding_cost(instance, holding)[:, ::-1].cumsum(axis=1)[:, ::-1]
        unit_cost = to_the_end + self._unit_time.T @ on_time
        setup_cost = instance.setup_cost + self._setup_time.T @ on_time
        link_cost = np.where(self._may_carry, self._linked.T @ on_link, np.inf)
        lot_cost = np.minimum(setup_cost, link_cost) + self._family_cost
        lot_cost += self._family_time.T @ on_time
        lots = wagner_whitin(self._need, unit_cost, lot_cost, lag_cost, too_late)
        makes = lots > 0
        carried = makes & (link_cost < setup_cost)
        set_up = makes & ~carried
        lag = (self._need - cumulated(lots)).clip(0)
        cheapest = np.arange(instance.n_items), unit_cost.argmin(axis=1)
        lots[cheapest] += self._surplus * (unit_cost[cheapest] < 0)

        made = cumulated(lots)
        stock = self._own + (made - dependent_demand(instance, made))[:, 1:]
        below = self._safety * (on_stock + on_lag > instance.safety_price)
        overtime = self._limit * (on_time > instance.overtime_cost)
        load = self._unit_time @ lots + self._setup_time @ set_up + self._family_time @ makes
        excess = [
            self._safety - below - stock,
            ((lag - dependent_demand(instance, lag))[:, 1:] - below)[lagging],
            load - instance.capacity - overtime,
            self._linked @ carried - 1,
        ]
        terms = (
            instance.holding_cost * stock,
            instance.holding_cost[:, -1] * instance.final_stock,
            instance.safety_price * below,
            instance.setup_cost * set_up + self._family_cost * makes,
            instance.overtime_cost * overtime,
            *map(np.multiply, (on_stock, on_lag[lagging], on_time, on_link), excess),
        )
        return sum(term.sum() - ROUNDING * np.abs(term).sum() for term in terms), np.vstack(excess)


def _rolled_up_within(instance: Instance, own: np.ndarray, most: np.ndarray) -> np.ndarray:
    """J × T values up to `most`, of which no item's is less than its components' together."""
    whole = roll_up(instance.bom, own)[:, None]
    share = np.divide(most, whole, out=np.ones(most.shape), where=most < whole)
    for items, parents in by_level(instance.bom, instance.level):
        np.minimum.at(share, np.repeat(items, np.diff(parents.starts)), share[parents.indices])
    return share * whole


def _priced_safety_stock(instance: Instance) -> np.ndarray:
    """Beyond the final stock. Not where a backlog can be on the books without its price."""
    ever_waits = instance.may_wait.any(axis=1, keepdims=True)
    level = instance.safety_stock * (instance.may_wait | ~ever_waits)
    level[:, -1] -= instance.final_stock
    return level.clip(0)


def _family_shares(instance: Instance) -> tuple[np.ndarray, sparse.csr_array]:
    """What a lot bears of its families' setups: J × 1 of their costs, and M × J of their times."""
    cost, time = np.zeros((instance.n_items, 1)), np.zeros(instance.unit_time.shape)
    for family, members in zip(instance.families, instance.family_members):
        cost[members] += family.setup_cost / len(members)
        time[:, members] += np.array(family.setup_time)[:, None] / len(members)
    return cost, sparse.csr_array(time)
