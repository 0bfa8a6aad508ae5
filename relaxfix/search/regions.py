"""Which quantities a subproblem holds still, so that it is small and quick."""

import numpy as np

from relaxfix.search.view import View


def held_outside(
    view: View, selection: np.ndarray, rng: np.random.Generator, margin: int, most_cells: int
) -> np.ndarray:
    """A mask of the continuous columns that lie far from the selection.

    Near are the periods within `margin` of it. Of those, about `most_cells` stay free: the
    selected items first, then their relatives, and then their rivals on a resource.
    """
    items, periods = (np.flatnonzero(selection.any(axis=axis)).tolist() for axis in (1, 0))
    first, end = max(periods[0] - margin, 0), min(periods[-1] + 1 + margin, view.n_periods)
    room = max(most_cells, 4 * int(selection.sum())) // (end - first)
    chosen: slice | list[int] = slice(None)
    if room < view.n_items:
        relatives = [other for j in items for other in view.relatives[j]]
        groups = [group for group in view.resource_items if selection[group].any()]
        rivals = rng.permutation(np.concatenate(groups)).tolist() if groups else []
        further = [other for j in relatives + rivals for other in view.relatives[j]]
        chosen = list(dict.fromkeys(items + relatives + rivals + further))[: max(room, len(items))]
    return ~view.model.columns_in(view.cells(chosen, slice(first, end))) & ~view.model.integer
