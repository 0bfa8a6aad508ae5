"""A first plan, for the stages that improve one, and as a run's last resort."""

from relaxfix.mip.budget import Budget
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.improver import Improver, ImproverParams
from relaxfix.search.problem import Problem
from relaxfix.search.search import Search


def offer_simple_plan(search: Search) -> None:
    if (simple := search.problem.simple_plan()) is not None:
        search.offer(*simple, stopgap=True)


def ensure_plan(search: Search, budget: Budget) -> None:
    """Find any plan, if there is none yet."""
    near_miss = search.near_miss
    if search.plan is None:
        offer_simple_plan(search)
    if search.plan is not None or (model := search.model(budget)) is None:
        return
    budget = budget.until(lambda: search.plan is not None)
    if (elastic := search.problem.elastic(model)) is not None:
        _first_solution(search, budget.part(0.15))
        _remove_excess(search, elastic, near_miss, budget.part(0.8))
    _first_solution(search, budget)


def ready_model(search: Search, budget: Budget) -> Model | None:
    """The model, once the search has an incumbent; None if the budget ends first."""
    ensure_plan(search, budget)
    return None if search.incumbent(budget) is None else search.model(budget)


def _first_solution(search: Search, budget: Budget) -> None:
    first = Subproblem(first=True, lean=False, name="any solution")
    search.offer(search.solve(first, budget).x, "the solver's first solution", stopgap=True)


def _remove_excess(search: Search, elastic: Problem, start: object, budget: Budget) -> None:
    """Fix-and-optimize on the excess over the limits, from a plan that has some."""

    def pass_on(inner: Search) -> None:
        search.offer(inner.plan, "the first plan within the limits", stopgap=True)

    if not budget.over:
        inner = search.nested(elastic, pass_on)
        inner.offer(start)
        if (model := ready_model(inner, budget)) is not None:
            Improver(inner, model, ImproverParams(seconds=0.2)).run(budget)
