"""A plant with only some of its lot multiples, so that an LP may size the other lots freely."""

import numpy as np

from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.requirements import net_demand

FINE = 0.05  # of an item's mean need per period. A smaller multiple is a matter of rounding


def coarse_multiples(instance: Instance) -> np.ndarray:
    """J × T, true where a multiple is large enough to shape the plan."""
    need = net_demand(instance).mean(axis=1, keepdims=True)
    return (instance.lot_multiple > FINE * need) & (need > 0)


def with_multiples(instance: Instance, coarse: bool) -> Instance:
    """The instance with only its coarse multiples; or with none, and those as least lots.

    Each resource keeps back the time for one fine multiple, or a full one could not be rounded.
    """
    is_coarse, (least, most) = coarse_multiples(instance), instance.lot_range
    if not instance.lot_multiple[~(kept := is_coarse & coarse)].any():
        return instance
    fine = (instance.lot_multiple * ~is_coarse).max(axis=1)
    reserve = (instance.unit_time * fine).max(axis=1, keepdims=True)
    return instance.replace(
        lot_multiple=instance.lot_multiple * kept,
        min_lot=least * (is_coarse | (least > instance.lot_multiple)),
        max_lot=np.where(instance.is_firm, np.inf, most),
        capacity=(instance.capacity - reserve).clip(0),
    )
