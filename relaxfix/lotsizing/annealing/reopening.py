"""The way out of deep overtime: put every setup of a block on again, and let a run thin them out.

Leaving out a setup pulls work forward on every level below it, so a full plan locks into its
rhythm, and heat that frees it also spoils what is good. With every setup on, nothing is pulled
forward, and the block can fall into a rhythm that suits the rest.
"""

import threading
from collections.abc import Callable

import numpy as np

from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.sizer import Sizer
from relaxfix.mip.budget import Budget

DEEP_OVERTIME = 0.2  # a plan is in it if overtime costs this share of its other costs
PATIENCE, LEAST_RELIEF = 40, 0.015  # reopening ends after so many runs that gain less than this
SHORTEST, LONGEST = 2, 4  # periods in a block of all items
RESOURCE_ODDS = 0.4  # that the block is one resource's items instead


def is_deep(pattern: Pattern, sizer: Sizer) -> bool:
    """Whether it is deep in dear or forbidden overtime."""
    dear = sizer.mild_weight < 1 or not pattern.is_valid
    return dear and pattern.penalty > DEEP_OVERTIME * pattern.decoded.costs[-1]["regular"]


class Relief:
    """The best plan of a series of reopenings, which several jobs may share."""

    best: Pattern

    def __init__(self, budget: Budget, size: float = 1.0) -> None:
        """On a plant of `size` times the cells, a run takes longer, so fewer may be in vain."""
        self.budget, self._patience = budget, PATIENCE / size
        self.has_plan, self._idle, self._lock = False, 0, threading.Lock()

    def offer(self, pattern: Pattern) -> None:
        with self._lock:
            if not self.has_plan:
                self.best, self.has_plan = pattern, True
                return
            self._idle = 0 if pattern.cost < (1 - LEAST_RELIEF) * self.best.cost else self._idle + 1
            self.best = min(self.best, pattern, key=lambda each: each.cost)

    def work(self, sizer: Sizer, reopen: Callable[[Pattern, Budget], Pattern]) -> Pattern:
        """Reopen the best plan for as long as it is deep and that pays. Returns the best."""
        while self._idle < self._patience and is_deep(self.best, sizer) and not self.budget.over:
            self.offer(reopen(self.best, self.budget))
        return self.best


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
