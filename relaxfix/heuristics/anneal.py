"""The annealing stage. docs/annealing.md explains the method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.search import Search
from relaxfix.problem.requirements import lot_for_lot


@dataclass(frozen=True)
class Anneal:
    """Anneal a population of plans and splice them, on every job. It needs no solver."""

    def prepare(self, notify: Callable[[str], None]) -> None:
        from relaxfix.heuristics.annealing.compiling import kernels  # numba is slow to import

        kernels(notify)

    def __call__(self, search: Search, budget: Budget) -> None:
        from relaxfix.heuristics.annealing.evolution import Evolution

        if not search.is_lot_sizing:  # nothing to decode: the time is left to the next stage
            return
        evolution = Evolution(search, budget)
        search.offer(lot_for_lot(search.instance), "lot-for-lot")

        def work(rng: np.random.Generator) -> None:
            annealer = evolution.annealer(rng)
            evolution.found(annealer)
            while not budget.over:
                evolution.breed(annealer, rng)

        search.in_parallel(work)
