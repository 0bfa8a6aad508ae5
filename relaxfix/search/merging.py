"""Keeps the gains of subproblems that several jobs solved from the same solution."""

import numpy as np

from relaxfix.mip.budget import Budget
from relaxfix.mip.matrix import TOLERANCE
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.search import Search


def merge(
    search: Search,
    base: np.ndarray,
    found: np.ndarray,
    budget: Budget,
    upper: np.ndarray | None = None,
) -> float:
    """Offer `found`, an improvement of `base`, with what other jobs have gained meanwhile.

    Returns the gain. No solution above `upper` is offered.
    """
    model, current = search.model(budget), search.incumbent(budget)
    assert model is not None

    def offer(x: np.ndarray | None) -> float:
        before = search.objective
        if x is None or (upper is not None and (x > upper + TOLERANCE * model.scale.unit).any()):
            return 0.0
        return before - search.objective if search.offer(x) else 0.0

    gained = model.objective(base) - model.objective(found) > 1e-10 * abs(model.objective(base))
    if current is None or current is base or not gained:
        return offer(found)
    both: np.ndarray | None = current + found - base
    assert both is not None
    if not model.admits(both):
        both = None
        ours, theirs = model.integer & (found != base), model.integer & (current != base)
        if ours.any() and theirs.any() and not (ours & theirs).any():
            # The integers agree and only the quantities clash: an LP settles those.
            joined = np.where(ours, found, current)
            lots = Subproblem(values=joined, fixed=model.integer, upper=upper, name="merge")
            both = search.solve(lots, budget).x
    gain = offer(both)
    search.count(merges=gain > 0)
    return gain + offer(found)
