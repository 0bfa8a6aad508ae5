"""How large a lot can be in an optimal plan: the big Ms of the models."""

import numpy as np

from relaxfix.lotsizing.bom import by_level, explode, reciprocal, roll_up
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.requirements import ROUNDING, echelon_holding_cost, net_demand
from relaxfix.lotsizing.rules.catalogue import rules_of


def largest_lots(instance: Instance) -> np.ndarray:
    """J × T: the demand that remains, and the surplus. Overtime can extend any capacity."""
    net = _remaining(net_demand(instance)) + surplus_bound(instance)[:, None]
    return np.where(follows_net_demand(instance)[:, None], net, _gross_lots(instance))


def largest_surplus(instance: Instance) -> np.ndarray:
    """J × T: how much of a lot may serve no net demand."""
    follows = follows_net_demand(instance)[:, None]
    return np.where(follows, surplus_bound(instance)[:, None], _gross_lots(instance))


def follows_net_demand(instance: Instance) -> np.ndarray:
    """J, true where no rule delays, caps or adds to the lots of the item, or of one above it."""
    ruled = instance.may_wait | instance.is_firm | np.isfinite(instance.max_lot)
    return explode(instance.bom, ruled.any(axis=1) + _leftover(instance)) == 0


def _gross_lots(instance: Instance) -> np.ndarray:
    """J × T: the demand that remains or may be late, and what each level's rules can leave over.

    Any larger lot could be cut by a batch, at no cost.
    """
    late = instance.may_wait.any(axis=1, keepdims=True)
    demand, periods = instance.demand, np.arange(instance.n_periods)
    beyond = instance.final_stock + _leftover(instance) + _own_surplus(instance)
    rest = np.where(late, demand.sum(axis=1, keepdims=True), _remaining(demand)) + beyond[:, None]
    most = _hard_limits(instance)
    for items, parents in by_level(instance.bom, instance.level):
        drawn = np.pad(parents @ rest, ((0, 0), (0, 1)))
        later = np.minimum(periods + instance.lead_time[items, None], instance.n_periods)
        needed = rest[items] + np.take_along_axis(drawn, later, axis=1)
        rest[items] = np.minimum(needed, _remaining(most[items]))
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
    spare, made_from = instance.initial_stock + _leftover(instance), reciprocal(instance.bom)
    usable = explode(made_from, made_from @ spare)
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
    available = instance.capacity + instance.overtime_limit
    for m in np.flatnonzero(np.isfinite(available).any(axis=1)):
        items = np.flatnonzero(instance.unit_time[m])
        most[items] = np.minimum(most[items], available[m] / instance.unit_time[m, items, None])
    return np.where(instance.is_firm, instance.firm, most)


def _leftover(instance: Instance) -> np.ndarray:
    return sum((rule.leftover() for rule in rules_of(instance)), np.zeros(instance.n_items))


def _remaining(table: np.ndarray) -> np.ndarray:
    return table[:, ::-1].cumsum(axis=1)[:, ::-1]
