"""How large a plant's quantities and times are, and so which differences are only rounding."""

from typing import Any, NamedTuple

import numpy as np

from relaxfix.plant.bom import explode, reciprocal

ROUNDING = 1e-12  # what sums of doubles may lose, as a share of their size
TOLERANCE = 5e-7  # as a share: what data with seven digits can be off by
# Stored plans may be off by 1e-5 in any unit. They pass unless that is over this share of an order.
ABSOLUTE, ABSOLUTE_SHARE = 1e-5, 1e-4


class Magnitudes(NamedTuple):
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


def tidy(table: np.ndarray, digits: int = 14) -> np.ndarray:
    """Rounded to `digits` of each row's total, so that 29.999999999999996 reads 30 in any unit."""
    total = np.abs(table).sum(axis=1, keepdims=True)
    places = digits - np.ceil(np.log10(np.where(total > 0, total, 1.0)))
    factor = 10.0 ** np.clip(places, 0, 300)
    return np.maximum(np.round(table * factor) / factor, 0) + 0.0


def measure(plant: Any) -> Magnitudes:
    """The magnitudes of a `Plant`, which keeps them."""
    items, unit_time, bom = plant.items, plant.operations.unit_time, plant.bom
    own = items.demand.copy()
    own[:, -1] += items.final_stock
    orders = explode(bom, own)
    if (idle := ~orders.any(axis=1)).any():
        orders[idle] = explode(bom, plant.lots.decided + plant.stock.safety + plant.receipts)[idle]
    if (idle := ~orders.any(axis=1)).any():  # what there is of it, or of what goes into it
        orders[idle, 0] = explode(reciprocal(bom), items.initial_stock)[idle]
    least = np.fmin.reduce(np.where(orders > 0, orders, np.nan), axis=1)
    quantity = np.sqrt(least * orders.max(axis=1))
    total = (orders + plant.receipts).sum(axis=1) + items.initial_stock
    loads = np.fmax(unit_time * quantity, plant.operations.setup_time)
    loads = np.where(loads > 0, loads, np.nan)
    time = np.fmax.reduce(loads, axis=1)
    time_tolerance = _tolerance(np.fmin.reduce(loads, axis=1), time, unit_time @ total)
    available = np.nan_to_num(plant.resources.capacity + plant.resources.overtime_limit, posinf=0)
    limit_tolerance = np.maximum(time_tolerance, TOLERANCE * available)
    return Magnitudes(
        quantity, time, _tolerance(least, quantity, total), time_tolerance, limit_tolerance
    )


def _tolerance(least: np.ndarray, usual: np.ndarray, total: np.ndarray) -> np.ndarray:
    """By the least amount, so that no order is small enough to go missing."""
    absolute = np.fmin(ABSOLUTE, ABSOLUTE_SHARE * usual)
    return np.fmax(np.maximum(absolute, ROUNDING * total), TOLERANCE * least)[:, None]
