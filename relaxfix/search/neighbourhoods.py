"""The neighbourhoods that fit any problem. Each frees about `size` cells."""

import math

import numpy as np
from numpy.random import Generator

from relaxfix.search.view import View

SHORTEST, LONGEST = 3, 12  # periods in a block of related items


def time_window(view: View, rng: Generator, size: int) -> np.ndarray:
    """Every item, or as many related ones as fit, over a few periods."""
    length = max(size // view.n_items, 2)
    items = _related(view, rng, int(rng.integers(view.n_items)), math.ceil(size / length))
    return view.cells(items, _span(view, rng, length))


def item(view: View, rng: Generator, size: int) -> np.ndarray:
    """One or a few items over the whole horizon, or as much of it as fits."""
    count = min(max(size // view.n_periods, 1), view.n_items)
    return view.cells(rng.choice(view.n_items, count, replace=False), _span(view, rng, size))


def resource(view: View, rng: Generator, size: int) -> np.ndarray:
    """The items that compete for one resource, over several periods."""
    items = view.resource_items[rng.integers(len(view.resource_items))]
    return on_resource(view, rng, size, items)


def bom(view: View, rng: Generator, size: int) -> np.ndarray:
    """Items connected in the bill of materials, over several periods."""
    return _around(view, rng, size, int(rng.integers(view.n_items)))


def lp_guided(view: View, rng: Generator, size: int) -> np.ndarray | None:
    """Related items around a cell where the plan departs from the LP relaxation."""
    if (cell := draw(rng, view.lp_distance)) is None:
        return None
    return _around(view, rng, size, *cell)


def on_resource(
    view: View, rng: Generator, size: int, items: np.ndarray, period: int | None = None
) -> np.ndarray:
    """Some of a resource's `items`, and their relatives if there is room, around a period."""
    length = min(max(size // len(items), int(rng.integers(SHORTEST, 7))), view.n_periods)
    count = max(round(size / length), 2)
    chosen = rng.permutation(items)[:count]
    return view.cells(_related(view, rng, chosen, count), _span(view, rng, length, period))


def _around(
    view: View, rng: Generator, size: int, first: int, period: int | None = None
) -> np.ndarray:
    length = max(int(rng.integers(SHORTEST, LONGEST + 1)), math.ceil(size / view.n_items))
    length = min(length, view.n_periods)
    items = _related(view, rng, first, max(round(size / length), 2))
    return view.cells(items, _span(view, rng, length, period))


def _related(view: View, rng: Generator, first: np.ndarray | int, count: int) -> list[int]:
    """Grow a set of items along the bill of materials; where that ends, jump to any item."""
    if count >= view.n_items:
        return list(range(view.n_items))
    chosen = dict.fromkeys(np.atleast_1d(first).tolist())
    frontier = [other for j in chosen for other in view.relatives[j]]
    while len(chosen) < count:
        at = int(rng.integers(len(frontier) or view.n_items))
        if (j := frontier.pop(at) if frontier else at) not in chosen:
            chosen[j] = None
            frontier += view.relatives[j]
    return list(chosen)


def _span(view: View, rng: Generator, length: int, period: int | None = None) -> slice:
    """`length` periods that contain `period`. Every period is about as likely to be covered."""
    length = min(length, view.n_periods)
    if period is None:
        period = int(rng.integers(view.n_periods))
    first = min(max(period - int(rng.integers(length)), 0), view.n_periods - length)
    return slice(first, first + length)


def draw(rng: Generator, weights: np.ndarray | None) -> tuple[int, int] | None:
    """A row and a column, with odds in proportion to their weight; None if there is no weight."""
    if weights is None or (total := weights.sum()) <= 0:
        return None
    row, column = divmod(int(rng.choice(weights.size, p=weights.ravel() / total)), weights.shape[1])
    return row, column
