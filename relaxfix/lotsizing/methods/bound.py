"""The lower bound: from any formulation, or from none."""

from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Literal

from annotated_types import Ge

from relaxfix.lotsizing.analysis.lagrangian.relaxation import PRICED
from relaxfix.lotsizing.analysis.lagrangian.subgradient import rising_bounds
from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.lotsizing.reformulating import reformulated
from relaxfix.mip.budget import Budget
from relaxfix.search import whole
from relaxfix.search.search import Search


@dataclass(frozen=True, kw_only=True)
class Bound(whole.Bound):
    """Prove a lower bound on one job, while the next stage starts on the others.

    Attributes:
        method: "lagrangian", which needs no model; the "lp" relaxation; the "root" node with the
            solver's cuts; or "mip". "auto" is the LP, and then "mip" on a small instance.
        large: from this many cells on, "auto" begins with the Lagrangian bound,
        steps: whose prices are improved this many times at most.
        lagrangian_is_enough: "auto" then builds no model, unless that bound leaves a rule out.
        formulation: the strategy's own by default. Another must not cut off the optimum.
    """

    method: Literal["auto", "lagrangian", "lp", "root", "mip"] = "auto"  # type: ignore[assignment]
    formulation: Formulation | None = None
    large: Annotated[int, Ge(0)] = 1000
    steps: Annotated[int, Ge(1)] = 100
    lagrangian_is_enough: bool = False

    def __call__(self, search: Search, budget: Budget) -> None:
        prover = search if self.formulation is None else reformulated(search, self.formulation)
        instance = search.instance if self.method == "lagrangian" else search.problem.instance
        large = instance is not None and instance.demand.size >= self.large
        if not (self.method == "lagrangian" or (self.method == "auto" and large)):
            super().__call__(prover, budget)
            return
        budget = self.widened(search, budget)
        enough = self.lagrangian_is_enough and instance.plant.primitives <= PRICED

        def prove() -> None:
            # The first bound may take more than this stage's share, but not more than the run.
            for bound in islice(
                rising_bounds(instance.plant, lambda: budget.again().over), self.steps
            ):
                search.record.prove(bound, 0.0)
                if budget.over:
                    return
            if self.method == "auto" and not enough and self.has_time(prover, budget):
                self.prove(prover, budget)

        search.beside(prove)
