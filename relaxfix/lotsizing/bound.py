"""The lower bound, from any formulation."""

from dataclasses import dataclass

from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.lotsizing.problem import LotSizing
from relaxfix.mip.budget import Budget
from relaxfix.search import whole
from relaxfix.search.search import Search


@dataclass(frozen=True, kw_only=True)
class Bound(whole.Bound):
    """Prove a lower bound on one job, while the next stage starts on the others.

    Attributes:
        formulation: the strategy's own by default. Another must not cut off the optimum.
    """

    formulation: Formulation | None = None

    def __call__(self, search: Search, budget: Budget) -> None:
        def pass_on(inner: Search) -> None:
            if inner.objective < search.objective:
                search.offer(inner.plan)
            search.record.prove(inner.record.lower_bound, inner.record.noise)

        problem, prover = search.problem, search
        if isinstance(problem, LotSizing) and self.formulation not in (None, problem.formulation):
            assert self.formulation is not None
            prover = search.nested(LotSizing(problem.instance, self.formulation), pass_on)
            prover.offer(search.plan)
        super().__call__(prover, budget)
