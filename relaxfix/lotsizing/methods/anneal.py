"""The annealing stage. docs/annealing.md explains the method."""

from collections.abc import Callable
from dataclasses import dataclass

from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.mip.budget import Budget
from relaxfix.plant.instance import Instance
from relaxfix.search.search import Search

LEAST_SHARE = 0.3  # of the time, for annealing, before the solver may take over


@dataclass(frozen=True, kw_only=True)
class Anneal(AnnealParams):
    """Anneal a population of plans and splice them, on every job. It needs no solver.

    On a user's own Pyomo model it passes its time on.
    """

    def prepare(self, notify: Callable[[str], None], instance: Instance) -> None:
        """Load the machine code, or compile it, before the run's clock starts."""
        from relaxfix.lotsizing.annealing.choice import sizers_for
        from relaxfix.lotsizing.annealing.compiling import kernels

        for sizer in filter(None, sizers_for(instance.plant)):
            kernels(sizer, notify)

    def __call__(self, search: Search, budget: Budget) -> None:
        from relaxfix.lotsizing.annealing.course import anneal

        def is_hopeless() -> bool:
            """The formulation refuses all that is found. Leave the solver time for a plan."""
            return search.plan is None and was_refused(search) and budget.progress >= LEAST_SHARE

        if search.problem.instance is not None:
            anneal(search, budget.until(is_hopeless), self)


def was_refused(search: Search) -> bool:
    """Whether the formulation has rows, unknown to the annealer, that its plans have broken."""
    return bool(search.statistics["refused_by_the_model"])
