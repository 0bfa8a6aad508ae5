"""The default stage: annealing and MIP subproblems, each for as long as it pays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import MinLen

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.anneal import Anneal
from relaxfix.heuristics.fix_optimize import FixOptimize
from relaxfix.heuristics.improver import STANDARD
from relaxfix.heuristics.protocols import Neighbourhood
from relaxfix.heuristics.search import Search
from relaxfix.problem.requirements import lot_for_lot

Activity = Literal["splice", "recombine", "fix-optimize"]


@dataclass(frozen=True)
class Hybrid:
    """Anneal a population, and improve it by whichever activity is paying.

    Attributes:
        activities: `splice` joins two plans in time and anneals the result; `recombine` frees
            the binaries on which good plans differ; `fix-optimize` frees a neighbourhood.
        neighbourhoods: those of `fix-optimize`.
    """

    activities: Annotated[Sequence[Activity], MinLen(1)] = ("splice", "recombine", "fix-optimize")
    neighbourhoods: Annotated[Sequence[Neighbourhood], MinLen(1)] = STANDARD

    def prepare(self, notify: Callable[[str], None]) -> None:
        Anneal().prepare(notify)

    def __call__(self, search: Search, budget: Budget) -> None:
        from relaxfix.heuristics.portfolio import Portfolio  # imports numba, which is slow

        if not search.is_lot_sizing:  # nothing to anneal
            FixOptimize(self.neighbourhoods)(search, budget)
            return
        search.offer(lot_for_lot(search.instance), "lot-for-lot")
        portfolio = Portfolio(search, budget, self.activities, self.neighbourhoods)
        search.in_parallel(portfolio.work)
