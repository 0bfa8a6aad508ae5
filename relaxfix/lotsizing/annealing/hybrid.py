"""The default stage: annealing and MIP subproblems, each for as long as it pays."""

from dataclasses import dataclass

from relaxfix.lotsizing.annealing.anneal import Anneal
from relaxfix.lotsizing.annealing.params import HybridParams
from relaxfix.mip.budget import Budget
from relaxfix.search.improver import Improver
from relaxfix.search.search import Search
from relaxfix.search.starts import ready_model


@dataclass(frozen=True, kw_only=True)
class Hybrid(HybridParams):
    """Anneal a population, and improve it by whichever activity is paying.

    It has the options of `Anneal` and of `FixOptimize`. On any other model it is the latter.
    """

    prepare = Anneal.prepare

    def __call__(self, search: Search, budget: Budget) -> None:
        from relaxfix.lotsizing.annealing.portfolio import Portfolio  # imports numba, which is slow

        if search.problem.instance is not None:
            search.in_parallel(Portfolio(search, budget, self).work)
        elif (model := ready_model(search, budget)) is not None:
            Improver(search, model, self).run(budget)
