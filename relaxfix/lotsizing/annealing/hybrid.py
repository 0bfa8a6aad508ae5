"""The default stage: annealing and MIP subproblems, each for as long as it pays."""

from dataclasses import dataclass, replace

import numpy as np

from relaxfix.lotsizing.annealing.anneal import Anneal
from relaxfix.lotsizing.annealing.params import HybridParams
from relaxfix.lotsizing.formulations.basic import Basic
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.reformulating import reformulated
from relaxfix.mip.budget import Budget
from relaxfix.search.parts import improve
from relaxfix.search.search import Search


@dataclass(frozen=True, kw_only=True)
class Hybrid(HybridParams, Anneal):
    """Anneal a population, and improve it by whichever activity is paying.

    It has the options of `Anneal` and of `FixOptimize`. On any other model it is the latter.
    Where a plan is mostly a matter of quantities, which LPs do far better than moves, it starts
    by relax-and-fix instead. Where the lower bound is strong, it ends with large subproblems.
    """

    def __call__(self, search: Search, budget: Budget) -> None:
        if (instance := search.problem.instance) is None:
            improve(search, budget, self)
        elif (
            integer_share(instance) <= self.few_integers
            and search.seconds_to_model() < self.rolling_build_share * budget.seconds
        ):
            from relaxfix.search.relax_fix import RelaxFix

            super().__call__(search, budget.part(self.pilot_share))
            RelaxFix(passes=search.n_jobs)(search, budget.part(self.rolling_share))
            improve(search, budget, self)
        else:
            self._evolve(search, budget)

    def _evolve(self, search: Search, budget: Budget) -> None:
        from relaxfix.lotsizing.annealing.portfolio import Portfolio

        may_branch = (
            "fix-optimize" in self.allowed()
            and search.instance.demand.size <= self.region
            and budget.seconds >= 10 * self.strong_seconds
        )

        def time_to_branch() -> bool:
            strong = search.record.lower_bound >= self.strong_bound * search.objective
            return may_branch and strong and budget.progress >= self.strong_after

        search.in_parallel(Portfolio(search, budget.until(time_to_branch), self).work)
        if time_to_branch() and not budget.over:
            # On these, HiGHS's own cuts do the work of `extended`'s in far smaller LPs.
            lean = search if search.problem.has_own_rows else reformulated(search, Basic())
            size, seconds = self.strong_size, self.strong_seconds
            improve(lean, budget, replace(self, first_size=size, seconds=seconds, far_success=1))


def integer_share(instance: Instance) -> float:
    """The items and families with a whole-number decision in each period, per item."""
    rounded = (instance.min_lot + instance.lot_multiple).any(axis=1)
    deciding = np.count_nonzero(rounded | ~instance.has_free_setups) + len(instance.families)
    return deciding / instance.n_items
