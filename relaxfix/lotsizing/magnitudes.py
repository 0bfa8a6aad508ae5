"""How large an instance's quantities and times are, and so which differences are only rounding."""

from __future__ import annotations

from dataclasses import dataclass
from weakref import finalize

import numpy as np

from relaxfix.lotsizing.bom import explode
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lot_bounds import surplus_bound
from relaxfix.lotsizing.requirements import ROUNDING

TOLERANCE = 5e-7  # as a share: what data with seven digits can be off by
# Stored plans may be off by 1e-5 in any unit. They pass unless that is over this share of an order.
ABSOLUTE, ABSOLUTE_SHARE = 1e-5, 1e-4

_known: dict[int, Magnitudes] = {}  # by the id of a living instance, whose hash would be slow


@dataclass(frozen=True, eq=False)
class Magnitudes:
    """An *order* is an item's gross requirement in one period.

    Attributes:
        quantity: J, the size of an order; NaN for an item that is never needed.
        time: M, the longest time for an order or a setup; NaN for a resource without any.
        quantity_tolerance, time_tolerance: J × 1 and M × 1, what counts as nothing.
        limit_tolerance: M × T, by how much overtime may pass its limit.
    """

    quantity: np.ndarray
    time: np.ndarray
    quantity_tolerance: np.ndarray
    time_tolerance: np.ndarray
    limit_tolerance: np.ndarray


def magnitudes(instance: Instance) -> Magnitudes:
    if (known := _known.get(id(instance))) is None:
        known = _known[id(instance)] = _measured(instance)
        finalize(instance, _known.pop, id(instance), None)
    return known


def tidy(table: np.ndarray, digits: int = 14) -> np.ndarray:
    """Rounded to `digits` of each row's total, so that 29.999999999999996 reads 30 in any unit."""
    total = np.abs(table).sum(axis=1, keepdims=True)
    places = digits - np.ceil(np.log10(np.where(total > 0, total, 1.0)))
    factor = 10.0 ** np.clip(places, 0, 300)
    return np.maximum(np.round(table * factor) / factor, 0) + 0.0


def _measured(instance: Instance) -> Magnitudes:
    own = instance.demand.copy()
    own[:, -1] += instance.final_stock
    orders = explode(instance.bom, own)
    if (idle := ~orders.any(axis=1)).any():
        ruled = np.nan_to_num(instance.firm) + instance.safety_stock + instance.receipts
        orders[idle] = explode(instance.bom, ruled)[idle]
    if (idle := ~orders.any(axis=1)).any():
        orders[idle, 0] = np.maximum(instance.initial_stock, surplus_bound(instance))[idle]
    least = np.fmin.reduce(np.where(orders > 0, orders, np.nan), axis=1)
    quantity = np.sqrt(least * orders.max(axis=1))
    total = (orders + instance.receipts).sum(axis=1) + instance.initial_stock
    loads = np.fmax(instance.unit_time * quantity, instance.setup_time)
    loads = np.where(loads > 0, loads, np.nan)
    time = np.fmax.reduce(loads, axis=1)
    time_tolerance = _tolerance(np.fmin.reduce(loads, axis=1), time, instance.unit_time @ total)
    available = np.nan_to_num(instance.capacity + instance.overtime_limit, posinf=0)
    limit_tolerance = np.maximum(time_tolerance, TOLERANCE * available)
    return Magnitudes(
        quantity, time, _tolerance(least, quantity, total), time_tolerance, limit_tolerance
    )


def _tolerance(least: np.ndarray, usual: np.ndarray, total: np.ndarray) -> np.ndarray:
    """By the least amount, so that no order is small enough to go missing."""
    absolute = np.fmin(ABSOLUTE, ABSOLUTE_SHARE * usual)
    return np.fmax(np.maximum(absolute, ROUNDING * total), TOLERANCE * least)[:, None]
