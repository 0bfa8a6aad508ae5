"""The neighbourhoods that need lot-sizing data. On any other model they propose nothing."""

import numpy as np
from numpy.random import Generator

from relaxfix.plant.checker import check
from relaxfix.search.neighbourhoods import draw, on_resource
from relaxfix.search.view import View


def capacity_duals(view: View, rng: Generator, size: int) -> np.ndarray | None:
    """A resource's items around a period in which its capacity is worth much."""
    return _at_bottleneck(view, rng, size, view.capacity_prices)


def overtime(view: View, rng: Generator, size: int) -> np.ndarray | None:
    """A resource's items around a period with overtime."""
    if view.plan is None:
        return None
    evaluation = check(view.instance, view.plan)
    return _at_bottleneck(view, rng, size, np.sqrt(evaluation.overtime) * evaluation.overloaded)


def _at_bottleneck(
    view: View, rng: Generator, size: int, weights: np.ndarray | None
) -> np.ndarray | None:
    if (slot := draw(rng, weights)) is None:
        return None
    items = np.flatnonzero(view.instance.runs_on[slot[0]])
    return on_resource(view, rng, size, items, slot[1]) if items.size else None
