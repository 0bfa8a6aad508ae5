"""A plant with only some of its lot multiples, so that an LP may size the other lots freely."""

from dataclasses import replace

import numpy as np

from relaxfix.lotsizing.analysis.requirements import net_demand
from relaxfix.plant.arrays import Plant

FINE = 0.05  # of an item's mean need per period. A smaller multiple is a matter of rounding


def coarse_multiples(plant: Plant) -> np.ndarray:
    """J × T, true where a multiple is large enough to shape the plan."""
    need = net_demand(plant).mean(axis=1, keepdims=True)
    return (plant.lots.step > FINE * need) & (need > 0)


def with_multiples(plant: Plant, coarse: bool) -> Plant:
    """The plant with only its coarse multiples; or with none, and those as least lots.

    Each resource keeps back the time for one fine multiple, or a full one could not be rounded.
    """
    is_coarse, (least, most) = coarse_multiples(plant), plant.lots.range
    if not plant.lots.step[~(kept := is_coarse & coarse)].any():
        return plant
    fine = (plant.lots.step * ~is_coarse).max(axis=1)
    reserve = (plant.operations.unit_time * fine).max(axis=1, keepdims=True)
    least = least * (is_coarse | (least > plant.lots.step))
    lots = replace(plant.lots, least=least, most=most, step=plant.lots.step * kept)
    capacity = (plant.resources.capacity - reserve).clip(0)
    return replace(plant, lots=lots, resources=plant.resources._replace(capacity=capacity))
