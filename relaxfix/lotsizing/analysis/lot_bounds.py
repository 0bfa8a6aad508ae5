"""How large a lot can be in an optimal plan: the big Ms of the models."""

import numpy as np

from relaxfix.lotsizing.analysis.requirements import echelon_holding_cost, net_demand
from relaxfix.plant.arrays import Plant
from relaxfix.plant.bom import by_level, explode, reciprocal, roll_up
from relaxfix.plant.magnitudes import ROUNDING

SUPPORTED = {"receipts", "lot domain", "stock curve", "stock limit", "shared setup"}


def largest_lots(plant: Plant) -> np.ndarray:
    """J × T: the demand that remains, and the surplus. Overtime can extend any capacity."""
    net = _remaining(net_demand(plant)) + surplus_bound(plant)[:, None]
    return np.where(follows_net_demand(plant)[:, None], net, _gross_lots(plant))


def largest_surplus(plant: Plant) -> np.ndarray:
    """J × T: how much of a lot may serve no net demand."""
    follows = follows_net_demand(plant)[:, None]
    return np.where(follows, surplus_bound(plant)[:, None], _gross_lots(plant))


def follows_net_demand(plant: Plant) -> np.ndarray:
    """J, true where no rule delays, caps or adds to the lots of the item, or of one above it."""
    ruled = plant.may_wait | plant.lots.is_firm | np.isfinite(plant.lots.most)
    return explode(plant.bom, ruled.any(axis=1) + _leftover(plant)) == 0


def _gross_lots(plant: Plant) -> np.ndarray:
    """J × T: the demand that remains or may be late, and what each level's rules can leave over.

    Any larger lot could be cut by a batch, at no cost.
    """
    late = plant.may_wait.any(axis=1, keepdims=True)
    demand, periods = plant.items.demand, np.arange(plant.n_periods)
    beyond = plant.items.final_stock + _leftover(plant) + _own_surplus(plant)
    rest = np.where(late, demand.sum(axis=1, keepdims=True), _remaining(demand)) + beyond[:, None]
    most = _hard_limits(plant)
    for items, parents in by_level(plant.bom, plant.level):
        drawn = np.pad(parents @ rest, ((0, 0), (0, 1)))
        later = np.minimum(periods + plant.items.lead_time[items, None], plant.n_periods)
        needed = rest[items] + np.take_along_axis(drawn, later, axis=1)
        rest[items] = np.minimum(needed, _remaining(most[items]))
    return np.where(plant.lots.is_firm, plant.lots.firm, np.minimum(rest, most))


def surplus_bound(plant: Plant) -> np.ndarray:
    """J: how much more than its net demand an optimal plan may make of an item.

    It can pay to turn a component's initial stock into a parent that nobody ordered, if the
    parent is cheaper to hold. A big M of remaining demand alone would cut those plans off.
    """
    return explode(plant.bom, _own_surplus(plant))


def why_unproven(plant: Plant) -> str | None:
    """Why `largest_lots` may cut off the optimum, so that a model proves nothing; mostly None."""
    for primitive in sorted(plant.primitives - SUPPORTED):
        return f"the limits on lots in the model do not allow for a {primitive}"
    # A surplus that uses up one rounded lot of a component can call for another's, and so on.
    for j in np.flatnonzero(_chains(plant) & np.isinf(_hard_limits(plant).sum(axis=1))):
        return (
            f"it can pay to make more of item {plant.items.names[j]} than is needed, to use "
            "up its components' rounded lots, and nothing limits how much. A max lot would"
        )
    return None


def _own_surplus(plant: Plant) -> np.ndarray:
    spare, made_from = plant.items.initial_stock + _leftover(plant), reciprocal(plant.bom)
    usable = explode(made_from, made_from @ spare)
    limit = _hard_limits(plant).sum(axis=1)
    generous = np.where(np.isinf(limit), plant.n_periods * usable, limit)
    return np.where(_chains(plant), generous, usable * _surplus_pays(plant))


def _surplus_pays(plant: Plant) -> np.ndarray:
    until_the_end = echelon_holding_cost(plant)[:, ::-1].cumsum(axis=1)
    pays = until_the_end < -ROUNDING * plant.stock.holding_cost.sum(axis=1, keepdims=True)
    # A limit on a component's stock is like a holding cost without end.
    return pays.any(axis=1) | (plant.bom.T @ plant.limits.weights.sum(axis=0) > 0)


def _chains(plant: Plant) -> np.ndarray:
    """Where a surplus pays, and lots are rounded somewhere below the item."""
    rounded = plant.lots.is_rounded * 1.0
    if not rounded.any():
        return rounded > 0
    return _surplus_pays(plant) & (plant.bom.T @ roll_up(plant.bom, rounded) > 0)


def _hard_limits(plant: Plant) -> np.ndarray:
    """J × T: the most that the greatest lots and the overtime limits allow."""
    most, unit_time = plant.lots.range[1].copy(), plant.operations.unit_time
    available = plant.resources.capacity + plant.resources.overtime_limit
    for m in np.flatnonzero(np.isfinite(available).any(axis=1)):
        items = np.flatnonzero(unit_time[m])
        most[items] = np.minimum(most[items], available[m] / unit_time[m, items, None])
    return np.where(plant.lots.is_firm, plant.lots.firm, most)


def safety_rises(plant: Plant) -> np.ndarray:
    """J: all that the safety stock gains from period to period."""
    return np.maximum(np.diff(plant.stock.safety, axis=1, prepend=0), 0).sum(axis=1)


def _leftover(plant: Plant) -> np.ndarray:
    """J: the most stock that the primitives can force or tempt a plan to have beyond all demand."""
    rounding = plant.lots.least.max(axis=1) + plant.lots.step.max(axis=1)
    return (plant.receipts + plant.lots.decided).sum(axis=1) + rounding + safety_rises(plant)


def _remaining(table: np.ndarray) -> np.ndarray:
    return table[:, ::-1].cumsum(axis=1)[:, ::-1]
