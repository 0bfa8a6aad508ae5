"""How a rolling window allows for the periods ahead of it, whose setups are not yet known."""

from dataclasses import replace

import numpy as np

from relaxfix.lotsizing.analysis.requirements import time_between_orders
from relaxfix.lotsizing.formulations import stock
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Subproblem
from relaxfix.plant.arrays import Plant

FLOW_ROWS = ("balance", "capacity")
# The variables and the rows that the tail keeps.
FLOWS = ("X", "I", "overtime", "excess", "overflow", *stock.QUANTITIES)
KEPT_ROWS = (*FLOW_ROWS, *stock.FLOW_ROWS)


def with_reserve(
    plant: Plant, model: Model, window: Subproblem, reserve: np.ndarray, overtime_share: float
) -> Subproblem:
    """Take `reserve`, M × T, from the capacities, for the setups that will be needed there.

    Overtime caused by a reserve may never come about, so it must not buy real overtime: it has
    only `overtime_share` of its price.
    """
    if "capacity" not in model.constraints or not reserve.any():
        return window
    reserve = np.minimum(reserve, plant.resources.capacity)
    cost, row_upper = model.cost.copy(), model.row_upper.copy()
    capacity = model.constraints["capacity"]
    row_upper[capacity.positions] -= capacity.of(reserve)
    if overtime := model.variables.get("overtime"):
        cost[overtime.positions] *= np.where(overtime.of(reserve) > 0, overtime_share, 1)
    return replace(window, cost=cost, row_upper=row_upper)


def without_tail(
    plant: Plant, model: Model, window: Subproblem, tail: int, bonus: bool
) -> Subproblem:
    """From period `tail` on, keep only lots, stock, overtime, balances and capacities.

    Lots are then free of setup costs in the tail, so the window would put off all that it can.
    With `bonus`, a setup of item j in period t pays only for the part of its cycle before the tail:

        sc_jt · min(1, (tail − t) / TBO_j)

    A formulation without the usual names keeps its tail, relaxed.
    """
    named = {"X", "I"} <= model.variables.keys() and set(FLOW_ROWS) <= model.constraints.keys()
    if tail >= plant.n_periods or not named:
        return window
    dropped = (model.labels.period >= tail) & ~model.columns(*model.variables.keys() & set(FLOWS))
    cost = model.cost if window.cost is None else window.cost
    if bonus:
        inside = (tail - model.labels.period) / time_between_orders(plant)[model.labels.item]
        # In `basic` a setup is Y − W, so both have its cost.
        setups = model.columns(*model.variables.keys() & {"S", "Y", "W"})
        cost = np.where(setups, cost * np.clip(inside, 0, 1), cost)
    kept = model.rows(*model.constraints.keys() & set(KEPT_ROWS))
    return replace(window, dropped=dropped, kept_rows=kept, cost=cost)
