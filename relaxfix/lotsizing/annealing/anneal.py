"""The annealing stage. docs/annealing.md explains the method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.instance import Instance
from relaxfix.mip.budget import Budget
from relaxfix.search.search import Search


@dataclass(frozen=True, kw_only=True)
class Anneal(AnnealParams):
    """Anneal a population of plans and splice them, on every job. It needs no solver.

    On a user's own Pyomo model it passes its time on.
    """

    def prepare(self, notify: Callable[[str], None], instance: Instance) -> None:
        """Load the machine code, or compile it, before the run's clock starts."""
        from relaxfix.lotsizing.annealing.choice import tables_for
        from relaxfix.lotsizing.annealing.compiling import kernels

        for tables in tables_for(instance):
            kernels(tables, notify)

    def __call__(self, search: Search, budget: Budget) -> None:
        from relaxfix.lotsizing.annealing.evolution import Evolution

        if search.problem.instance is None:
            return
        evolution = Evolution(search, budget, self)

        def work(rng: np.random.Generator) -> None:
            annealer = evolution.found(rng)
            # If the formulation refuses all that is found, leave the solver time for a plan.
            while not budget.over and not (was_refused(search) and search.plan is None):
                evolution.breed(annealer, rng)

        search.in_parallel(work)


def was_refused(search: Search) -> bool:
    """Whether the formulation has rows, unknown to the annealer, that its plans have broken."""
    return bool(search.statistics["refused_by_the_model"])
