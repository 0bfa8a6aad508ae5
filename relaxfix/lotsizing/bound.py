"""The lower bound, from any formulation."""

from dataclasses import dataclass

from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.lotsizing.reformulating import reformulated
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
        prover = search if self.formulation is None else reformulated(search, self.formulation)
        super().__call__(prover, budget)
