"""Fix-and-optimize: free a neighbourhood of the best plan, solve it, and repeat."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Gt, MinLen

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.improver import STANDARD, Improver
from relaxfix.heuristics.protocols import Neighbourhood
from relaxfix.heuristics.search import Search
from relaxfix.heuristics.starts import incumbent_of
from relaxfix.heuristics.whole import build_seconds


@dataclass(frozen=True)
class FixOptimize:
    """Improve the best plan by MIP subproblems, on every job.

    Attributes:
        neighbourhoods: chosen by their recent gain per second.
        seconds: the solve time that subproblems are sized to. It grows when they stop paying.
    """

    neighbourhoods: Annotated[Sequence[Neighbourhood], MinLen(1)] = STANDARD
    seconds: Annotated[float, Gt(0)] = 0.1

    def look_ahead(self, search: Search, budget: Budget) -> None:
        """Build the model on one job, while the others make the start plan."""
        spare_job = search.jobs.count > 1 and not budget.repeatable
        if spare_job and search.built() is None and budget.seconds > build_seconds(search):
            search.jobs.beside(lambda _: search.model(budget))

    def __call__(self, search: Search, budget: Budget) -> None:
        if (incumbent := incumbent_of(search, budget)) is None:
            return
        improver = Improver(incumbent, self.neighbourhoods, self.seconds)

        def work(rng: np.random.Generator) -> None:
            while not budget.over:
                improver.step(rng, budget)

        search.in_parallel(work)
