"""Fix-and-optimize on a problem whose whole model would be too large: one part at a time."""

import threading
from dataclasses import replace

import numpy as np

from relaxfix.mip.budget import Budget
from relaxfix.search.improver import Improver, ImproverParams
from relaxfix.search.search import Search
from relaxfix.search.starts import ensure_plan, ready_model


def improve(search: Search, budget: Budget, params: ImproverParams) -> None:
    """On every job, until the budget is over."""
    if not needs_parts(search, budget, params):
        if (model := ready_model(search, budget)) is not None:
            Improver(search, model, params).run(budget)
        return
    ensure_plan(search, budget)
    joining = threading.Lock()

    def work(rng: np.random.Generator) -> None:
        while search.plan is not None and not budget.over:
            _improve_a_part(search, budget, params, rng, joining)

    search.in_parallel(work)


def needs_parts(search: Search, budget: Budget, params: ImproverParams) -> bool:
    cells, seconds = search.problem.size()[0], search.seconds_to_model()
    too_large = cells > params.largest_model or seconds > params.build_share * budget.seconds
    return search.problem.has_parts and seconds > 0 and cells > 3 * params.region and too_large


def _improve_a_part(
    search: Search,
    budget: Budget,
    params: ImproverParams,
    rng: np.random.Generator,
    joining: threading.Lock,
) -> None:
    problem, start, joined = search.problem.part(search.plan, rng, params.region)
    with search.aside(problem) as inner:
        inner.offer(start)
        before, budget = inner.objective, budget.part(1.0)
        budget.count(0.1)  # a counted run must end even if no part can be solved
        if inner.plan is None or inner.incumbent(budget) is None:
            return
        model = inner.model(budget)
        assert model is not None
        improver, idle = Improver(inner, model, replace(params, far_success=0.05)), 0
        while idle < params.part_patience and not budget.over:
            idle = 0 if improver.step(rng, budget) else idle + 1
    search.count(parts=1)
    if inner.objective < before:
        with joining:
            search.offer(joined(search.plan, inner.plan), "part")
