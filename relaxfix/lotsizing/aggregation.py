"""Sürie's `datam` set, derived from Trigeiro's instances by merging items."""

import numpy as np

from relaxfix.errors import InputError
from relaxfix.plant.instance import Instance

# The sizes of the merged groups, from the first item on. The other items stay as they are.
GROUPS = {10: (4, 4), 20: (8, 8), 30: (10, 10, 3, 3)}


def aggregate(instance: Instance) -> Instance:
    """Sum demand, setup costs and setup times in a group; average unit times and holding costs."""
    if instance.n_items not in GROUPS or instance.bom.nnz or instance.initial_setup.any():
        raise InputError(
            f"{instance.name}: aggregation is defined for single-level instances of 10, 20 or 30 "
            f"items with no initial setup; this one has {instance.n_items} items "
            f"and a bill of materials of depth {instance.level.max() + 1}"
        )
    if instance.rules:
        raise InputError(f"{instance.name}: aggregation is not defined for plant rules")
    merged = GROUPS[instance.n_items]
    sizes = np.array([*merged, *[1] * (instance.n_items - sum(merged))])
    starts = sizes.cumsum() - sizes

    def total(per_item: np.ndarray) -> np.ndarray:
        return np.add.reduceat(per_item, starts, axis=0)

    return instance.replace(
        demand=total(instance.demand),
        setup_cost=total(instance.setup_cost),
        setup_time=total(instance.setup_time.T).T,
        initial_stock=total(instance.initial_stock),
        final_stock=total(instance.final_stock),
        holding_cost=total(instance.holding_cost) / sizes[:, None],
        unit_time=total(instance.unit_time.T).T / sizes,
        bom=None,
        lead_time=0,
        initial_setup=False,
        items=(),
        descriptions={},
        max_batch={},
    )
