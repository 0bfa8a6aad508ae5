"""Stages on the whole model: the MIP baseline, and lower bounds."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Ge

from relaxfix.mip.budget import Budget
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.improver import node_limit
from relaxfix.search.search import Search


def mip(search: Search, budget: Budget) -> None:
    """Give the whole model to the solver, with its default settings, on one core."""
    solve_whole(search, budget, lean=False)


@dataclass(frozen=True, kw_only=True)
class Bound:
    """Prove a lower bound on one job, while the next stage starts on the others.

    It is skipped where its share of the time is too short to build and solve the model.

    Attributes:
        method: the LP relaxation; the root node with the solver's cuts; or branch and bound.
            "auto" is the LP, followed by branch and bound on a small instance.
        small: the most cells of an instance on which a proof is worth a try.
    """

    method: Literal["auto", "lp", "root", "mip"] = "auto"
    small: Annotated[int, Ge(0)] = 120

    def __call__(self, search: Search, budget: Budget) -> None:
        budget = self.widened(search, budget)
        if self.has_time(search, budget):
            search.beside(lambda: self.prove(search, budget))

    def widened(self, search: Search, budget: Budget) -> Budget:
        """With several jobs the others work meanwhile, so this one may take their share too."""
        return budget.part(1.0 if budget.repeatable else min(search.n_jobs, 2))

    def has_time(self, search: Search, budget: Budget) -> bool:
        """A large LP takes many times as long as its build, which would only cost memory."""
        cells = search.problem.size()[0]
        needed = max(2, cells / 10_000) * search.seconds_to_model()
        return cells <= self.small or budget.seconds >= needed

    def prove(self, search: Search, budget: Budget) -> None:
        small = search.problem.size()[0] <= self.small
        # A small model's build is mostly the worker's start; the proof gets its time after it.
        if search.model(budget.part(2.0 if small else 1.0)) is None:
            return
        budget = budget.again() if small else budget
        search.relax(budget)
        if self.method == "root":
            solve_whole(search, budget, lean=False, nodes=1)
        elif self.method == "mip" or (self.method == "auto" and small):
            solve_whole(search, budget, lean=True, nodes=node_limit(2.0, budget))


def solve_whole(search: Search, budget: Budget, lean: bool, nodes: int | None = None) -> None:
    """From the best plan, if there is one."""
    start = search.incumbent(budget)
    whole = Subproblem(
        values=start, warm=start is not None, lean=lean, nodes=nodes, name="whole model"
    )
    search.offer(search.solve(whole, budget, live=True).x)
