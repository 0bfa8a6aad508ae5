"""Fix-and-optimize: free a neighbourhood of the best plan, solve it, and repeat."""

from dataclasses import dataclass

from relaxfix.mip.budget import Budget
from relaxfix.search.improver import ImproverParams
from relaxfix.search.parts import improve, needs_parts
from relaxfix.search.search import Search


@dataclass(frozen=True, kw_only=True)
class FixOptimize(ImproverParams):
    """Improve the best plan by MIP subproblems, on every job. It starts from any plan, or none."""

    def head_start(self, search: Search, budget: Budget) -> None:
        """Build the model on one job, while the others make the start plan."""
        spare_job = search.n_jobs > 1 and not budget.repeatable
        spare_job &= not needs_parts(search, budget, self)
        if spare_job and 0 < search.seconds_to_model() < budget.seconds:
            search.beside(lambda: search.model(budget))

    def __call__(self, search: Search, budget: Budget) -> None:
        improve(search, budget, self)
