"""The way out of deep overtime: put every setup of a block on again, and let a run thin them out.

Leaving out a setup pulls work forward on every level below it, so a full plan locks into its
rhythm, and heat that frees it also spoils what is good. With every setup on, nothing is pulled
forward, and the block can fall into a rhythm that suits the rest.
"""

import numpy as np

from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.sizer import Sizer

SHORTEST, LONGEST = 2, 4  # periods in a block of all items
RESOURCE_ODDS = 0.4  # that the block is one resource's items instead


def reopened(
    pattern: Pattern, sizer: Sizer, busy: int, rng: np.random.Generator
) -> tuple[Pattern, tuple[int, int]]:
    """With a random block of the first `busy` periods set up, and the periods to anneal then."""
    child, runs_on = pattern.copy().decoded, sizer.plant.runs_on[:, sizer.order]
    if rng.random() < RESOURCE_ODDS:
        sizer.set_up(child.cells, np.s_[rng.choice(runs_on), :busy])
        return Pattern(child), (0, busy)
    length = min(int(rng.integers(SHORTEST, LONGEST + 1)), busy)
    first = min(max(int(rng.integers(-1, busy - length + 1)), 0), busy - length)
    sizer.set_up(child.cells, np.s_[:, first : first + length])
    return Pattern(child), (max(first - 1, 0), min(first + length + 1, busy))
