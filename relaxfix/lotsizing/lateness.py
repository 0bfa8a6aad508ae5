"""Orders that are late, and the two instances that give a plan where demand cannot be met.

The first has no cost but the lateness that the rules forbid. The second has the true costs, and
those orders due when the first one's plan delivers them.
"""

from dataclasses import dataclass, replace

import numpy as np

from relaxfix.plant.checker import check
from relaxfix.plant.instance import Instance
from relaxfix.plant.magnitudes import tidy
from relaxfix.plant.plan import Plan


@dataclass(frozen=True)
class LateOrder:
    """An item's demand of one period. The oldest demand is served first.

    Attributes:
        quantity: the part of `ordered` that is late.
        complete, periods_late: when the last of it is delivered; None if not within the horizon.
    """

    item: str
    period: str
    ordered: float
    quantity: float
    complete: str | None
    periods_late: int | None


def late_orders(instance: Instance, plan: Plan) -> tuple[LateOrder, ...]:
    backlog, tolerance = check(instance, plan).backlog, instance.plant.magnitudes.quantity_tolerance
    due, late = instance.demand.cumsum(axis=1), tidy(np.minimum(instance.demand, backlog), 12)
    orders = []
    for j, t in np.argwhere(late > tolerance).tolist():
        done = np.flatnonzero((due[j] - backlog[j])[t:] >= due[j, t] - tolerance[j])
        when = (instance.periods[t + done[0]], int(done[0])) if done.size else (None, None)
        amounts = float(instance.demand[j, t]), float(late[j, t])
        orders.append(LateOrder(instance.items[j], instance.periods[t], *amounts, *when))
    return tuple(orders)


def only_lateness(instance: Instance) -> Instance:
    """Each unit and period of it costs 1. A final stock counts as an order in the last period."""
    demand, forbidden = instance.demand.copy(), ~instance.plant.may_wait
    demand[:, -1] += instance.final_stock
    forbidden[:, -1] = ~instance.plant.may_stay_open
    return instance.replace(
        demand=demand,
        final_stock=0,
        backlog_cost=np.where(demand.any(axis=1, keepdims=True), forbidden, np.inf),
        clear_backlog=False,
        holding_cost=0,
        setup_cost=0,
        overtime_cost=0,
        safety_stock=None,
        families=[replace(family, setup_cost=0) for family in instance.families],
    )


def redated(instance: Instance, plan: Plan) -> Instance:
    """From a plan for `only_lateness(instance)`."""
    waiting = only_lateness(instance)
    late = check(waiting, plan).backlog * (waiting.backlog_cost == 1)
    if not late.any():
        return instance
    missing = np.minimum(late[:, -1], instance.final_stock)
    late[:, -1] -= missing
    delivered = instance.demand.cumsum(axis=1) - late
    served = np.minimum.accumulate(delivered[:, ::-1], axis=1)[:, ::-1]
    demand = tidy(np.diff(served, axis=1, prepend=0))
    demand[demand < 1e-3 * instance.plant.magnitudes.quantity_tolerance] = 0
    return instance.replace(demand=demand, final_stock=instance.final_stock - missing)
