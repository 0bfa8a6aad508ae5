"""The default stage: annealing and MIP subproblems, each for as long as it pays."""

from dataclasses import dataclass

import numpy as np

from relaxfix.lotsizing.annealing.anneal import Anneal
from relaxfix.lotsizing.annealing.params import HybridParams
from relaxfix.lotsizing.instance import Instance
from relaxfix.mip.budget import Budget
from relaxfix.search.improver import Improver
from relaxfix.search.relax_fix import RelaxFix
from relaxfix.search.search import Search
from relaxfix.search.starts import ready_model


@dataclass(frozen=True, kw_only=True)
class Hybrid(HybridParams, Anneal):
    """Anneal a population, and improve it by whichever activity is paying.

    It has the options of `Anneal` and of `FixOptimize`. On any other model it is the latter.
    Where a plan is mostly a matter of quantities, which LPs do far better than moves, it starts
    by relax-and-fix instead.
    """

    def __call__(self, search: Search, budget: Budget) -> None:
        from relaxfix.lotsizing.annealing.portfolio import Portfolio  # imports numba, which is slow

        instance = search.problem.instance
        if instance is not None:
            worth_it = search.seconds_to_model() < self.rolling_build_share * budget.seconds
            if not (worth_it and integer_share(instance) <= self.few_integers):
                search.in_parallel(Portfolio(search, budget, self).work)
                return
            super().__call__(search, budget.part(self.pilot_share))
            RelaxFix(passes=search.n_jobs)(search, budget.part(self.rolling_share))
        if (model := ready_model(search, budget)) is not None:
            Improver(search, model, self).run(budget)


def integer_share(instance: Instance) -> float:
    """The items and families with a whole-number decision in each period, per item."""
    rounded = (instance.min_lot + instance.lot_multiple).any(axis=1)
    deciding = np.count_nonzero(rounded | ~instance.has_free_setups) + len(instance.families)
    return deciding / instance.n_items
