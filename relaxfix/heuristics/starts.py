"""First plans."""

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Subproblem
from relaxfix.heuristics.improver import STANDARD, Improver
from relaxfix.heuristics.incumbent import Incumbent
from relaxfix.heuristics.model import Model
from relaxfix.heuristics.search import Search
from relaxfix.problem import requirements
from relaxfix.problem.checker import OVER_LIMIT, check


def lot_for_lot(search: Search, budget: Budget) -> None:
    """Make each period's net demand in that period, on overtime where needed."""
    search.offer(requirements.lot_for_lot(search.instance))


def all_setups(search: Search, budget: Budget) -> None:
    """Set up every item in every period, and let an LP choose the lots."""
    _ = search.instance
    if (model := search.model(budget)) is None or (setups := model.all_setups()) is None:
        return
    if (x := model.polish(setups, budget)) is not None:
        model.offer(x)


def ensure_plan(search: Search, budget: Budget) -> None:
    """Find any plan, if there is none yet."""
    if search.plan is None and search.is_lot_sizing:
        lot_for_lot(search, budget)
    if search.plan is not None or (model := search.model(budget)) is None:
        return
    budget = budget.until(lambda: search.plan is not None)
    if model.columns("excess").any():
        _first_solution(model, budget.part(0.15))
        _remove_excess(model, budget.part(0.8))
    _first_solution(model, budget)


def incumbent_of(search: Search, budget: Budget) -> Incumbent | None:
    """The best plan as a solution of the model; None if the budget ends first."""
    ensure_plan(search, budget)
    if search.plan is None or (model := search.model(budget)) is None:
        return None
    x = model.vector(search.plan, budget)
    return None if x is None else Incumbent(model, x)


def least_excess(model: Model) -> Subproblem:
    """The model with overtime limits lifted, and the excess over them as its only cost."""
    excess = model.columns("excess")
    return Subproblem(cost=excess * 1.0, upper=np.where(excess, np.inf, model.matrix.upper))


def _first_solution(model: Model, budget: Budget) -> None:
    if (x := model.solve(Subproblem(first=True, lean=False), budget).x) is not None:
        model.offer(x)


def _remove_excess(model: Model, budget: Budget) -> None:
    """Fix-and-optimize on the excess, from a plan that has some."""
    search, goal = model.search, least_excess(model)
    start = search.near_miss
    if start is None or {v.rule for v in check(search.instance, start).violations} != {OVER_LIMIT}:
        start = requirements.lot_for_lot(search.instance)
    if (x := model.vector(start, budget)) is None:
        return
    improver = Improver(Incumbent(model, x, goal.cost, goal.upper), STANDARD, seconds=0.2)

    def work(rng: np.random.Generator) -> None:
        while not budget.over:
            improver.step(rng, budget)

    search.in_parallel(work)
