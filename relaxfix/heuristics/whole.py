"""Stages on the whole model: the MIP baseline, and lower bounds."""

from dataclasses import dataclass
from typing import Literal

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Subproblem
from relaxfix.formulations.protocol import Formulation
from relaxfix.heuristics.model import Model
from relaxfix.heuristics.search import Search

SMALL_CELLS = 120  # up to this many items × periods, a proof is worth a try
# A rough time to start a worker and build a model, by which hopeless attempts are skipped.
START_SECONDS, SECONDS_PER_CELL = 0.7, 0.001


def mip(search: Search, budget: Budget) -> None:
    """Give the whole model to the solver, with its default settings, on one core."""
    if (model := search.model(budget)) is not None:
        _solve_whole(model, budget, lean=False)


@dataclass(frozen=True)
class Bound:
    """Prove a lower bound on one job, while the next stage starts on the others.

    It is skipped where its share of the time is too short to build the model.

    Attributes:
        method: the LP relaxation; the root node with the solver's cuts; or branch and bound.
            "auto" is the LP, followed by branch and bound on a small instance.
        formulation: the strategy's own by default.
    """

    method: Literal["auto", "lp", "root", "mip"] = "auto"
    formulation: Formulation | None = None

    def __call__(self, search: Search, budget: Budget) -> None:
        cells = search.instance.demand.size if search.is_lot_sizing else 0
        # With several jobs the others work meanwhile, so this one may take their share too.
        budget = budget.part(1.0 if budget.repeatable else min(search.jobs.count, 2))
        ready = search.built(self.formulation) is not None
        if not ready and cells > SMALL_CELLS and budget.seconds < 1.2 * build_seconds(search):
            return
        search.jobs.beside(lambda _: self._prove(search, budget))

    def _prove(self, search: Search, budget: Budget) -> None:
        # A small model's build is mostly the worker's start; the proof gets its time after it.
        patient = search.is_lot_sizing and search.instance.demand.size <= SMALL_CELLS
        if (model := search.model(budget.part(2.0 if patient else 1.0), self.formulation)) is None:
            return
        budget = budget.again() if patient else budget
        model.relax(budget)
        small = model.labels.shape[0] * model.labels.shape[1] <= SMALL_CELLS
        if self.method == "root":
            _solve_whole(model, budget, lean=False, nodes=1)
        elif self.method == "mip" or (self.method == "auto" and small):
            _solve_whole(model, budget, lean=True, nodes=2000 if budget.repeatable else None)


def build_seconds(search: Search) -> float:
    return START_SECONDS + SECONDS_PER_CELL * search.instance.demand.size


def _solve_whole(model: Model, budget: Budget, lean: bool, nodes: int | None = None) -> None:
    plan = model.search.plan
    start = None if plan is None else model.vector(plan, budget)
    whole = Subproblem(values=start, warm=start is not None, lean=lean, nodes=nodes)
    if (x := model.solve(whole, budget, live=True).x) is not None:
        model.offer(x)
