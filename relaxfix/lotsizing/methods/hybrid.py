"""The default stage: annealing, and MIP subproblems where moves fall short."""

from dataclasses import dataclass, fields, replace
from functools import partial

import numpy as np

from relaxfix.lotsizing.formulations.basic import Basic
from relaxfix.lotsizing.methods.anneal import LEAST_SHARE, Anneal, was_refused
from relaxfix.lotsizing.reformulating import reformulated
from relaxfix.mip.budget import Budget
from relaxfix.plant.arrays import Plant
from relaxfix.search.improver import ImproverParams
from relaxfix.search.parts import improve
from relaxfix.search.search import Search
from relaxfix.search.starts import ensure_plan

# Shares are of the time that is left.
ANNEALING_SHARE = 0.7  # where it is known from the start that the solver is wanted
STRONG_BOUND = 0.92  # of the best cost. At 0.9, annealing still wins on some of Stadtler's plants
STRONG_SECONDS, STRONG_SIZE = 0.5, 130  # of a subproblem, where the bound is strong

FEW_INTEGERS = 0.3  # per item. A plant with no more starts by relax-and-fix,
FIRST_PLAN_SHARE, ROLLING_SHARE = 0.04, 0.45  # after a short anneal,
ROLLING_BUILD_SHARE = 0.25  # if its model is built within this share


@dataclass(frozen=True, kw_only=True)
class Hybrid(Anneal, ImproverParams):
    """Anneal a population, and hand over to fix-and-optimize where moves fall short.

    It has the options of `Anneal` and of `FixOptimize`. On any other model it is the latter.
    Where a plan is mostly a matter of quantities, which LPs do far better than moves, it starts
    by relax-and-fix instead. Where the lower bound is strong, it ends with large subproblems.
    """

    def __call__(self, search: Search, budget: Budget) -> None:
        if (instance := search.problem.instance) is None:
            improve(search, budget, self)
        elif (
            integer_share(instance.plant) <= FEW_INTEGERS
            and search.seconds_to_model() < ROLLING_BUILD_SHARE * budget.seconds
        ):
            from relaxfix.search.relax_fix import RelaxFix

            super().__call__(search, budget.part(FIRST_PLAN_SHARE))
            RelaxFix(passes=search.n_jobs)(search, budget.part(ROLLING_SHARE))
            improve(search, budget, self)
        else:
            self._anneal_and_improve(search, budget)

    def _anneal_and_improve(self, search: Search, budget: Budget) -> None:
        from relaxfix.lotsizing.annealing.course import anneal

        small = search.instance.demand.size <= self.region and budget.seconds >= 10 * STRONG_SECONDS

        def has_strong_bound() -> bool:
            return small and search.record.lower_bound >= STRONG_BOUND * search.objective

        def is_time_to_improve() -> bool:
            return budget.progress >= LEAST_SHARE and (has_strong_bound() or was_refused(search))

        asked_for = any(getattr(self, f.name) != f.default for f in fields(ImproverParams))
        annealing = budget.part(ANNEALING_SHARE if asked_for else 1.0)
        has_time = search.seconds_to_model() < self.build_share * budget.seconds
        planless_share, first_plan = (
            ANNEALING_SHARE if has_time else 1.0,
            partial(ensure_plan, search),
        )
        anneal(search, annealing.until(is_time_to_improve), self, planless_share, first_plan)
        if budget.over:
            return
        if has_strong_bound():
            # On these, HiGHS's own cuts do the work of `extended`'s in far smaller LPs.
            lean = search if search.problem.has_own_rows else reformulated(search, Basic())
            large = replace(self, first_size=STRONG_SIZE, seconds=STRONG_SECONDS, far_success=1)
            improve(lean, budget, large)
        else:
            improve(search, budget, self)


def integer_share(plant: Plant) -> float:
    """The operations and shared setups with a whole-number decision in each period, per item."""
    deciding = np.count_nonzero(plant.lots.is_rounded | ~plant.has_free_setups)
    return (deciding + len(plant.shared_setups)) / plant.shape[0]
