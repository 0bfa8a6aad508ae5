"""`solve` for lot-sizing instances, `solve_model` for any Pyomo model, and their result."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from relaxfix import config
from relaxfix.engine.budget import Budget
from relaxfix.engine.compiled import compile_model
from relaxfix.errors import InputError, NoPlanError
from relaxfix.heuristics.search import Improvement, ModelSearch, Progress, Search
from relaxfix.heuristics.starts import least_excess
from relaxfix.pipeline import Run, check_limits, running
from relaxfix.problem.checker import TOLERANCE, check
from relaxfix.problem.feasibility import obstacles
from relaxfix.problem.instance import Instance
from relaxfix.problem.plan import Plan


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a run found.

    Attributes:
        objective: the cost, as the checker computes it.
        bound: proven for the whole problem, or None. On a model that maximises, an upper bound.
        status: "optimal" only if the bound proves it.
        plan: None from `solve_model`, which loads the solution into the model instead.
        history: (seconds, objective, stage) for each improvement.
        interrupted: the run was ended by Ctrl-C.
        statistics: counts of work done, for profiling. Their keys may change.
    """

    objective: float
    bound: float | None
    status: Literal["optimal", "feasible"]
    plan: Plan | None
    history: tuple[Improvement, ...]
    seconds: float
    strategy: str
    seed: int
    interrupted: bool
    statistics: Mapping[str, float]

    @property
    def lower_bound(self) -> float | None:
        """The bound, if it is one from below."""
        return self.bound if self.bound is not None and self.bound <= self.objective else None

    @property
    def gap(self) -> float | None:
        """How far the optimum may be from the objective, as a share of the objective."""
        if self.bound is None:
            return None
        return abs(self.objective - self.bound) / max(abs(self.objective), 1e-9)


def solve(
    instance: Instance,
    strategy: config.StrategySource | config.Strategy = "hybrid",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    start: Plan | None = None,
    settings: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best checked plan that the strategy finds. Ctrl-C returns the best so far.

    Args:
        strategy: a built-in name, the path of a YAML file, or the same content as a mapping.
        time_limit: wall seconds; 30 by default, or none if `max_subproblems` is set.
        jobs: cores to use; by default, all that the process may.
        start: a valid plan to continue from.
        settings: changes to the strategy by dotted key, as `--set` makes them.
        on_progress: called at each new stage, plan or bound, from any thread.

    Raises:
        InputError: an argument or the strategy is wrong.
        NoPlanError: no plan exists, or none was found in time.
    """
    began = time.monotonic()
    return solve_since(
        began, instance, strategy, time_limit, seed, jobs, start, settings, on_progress
    )


def solve_since(
    began: float,
    instance: Instance,
    strategy: config.StrategySource | config.Strategy,
    time_limit: float | None,
    seed: int,
    jobs: int | None,
    start: Plan | None,
    settings: Mapping[str, Any] | None,
    on_progress: Callable[[Progress], None] | None,
) -> Result:
    """`solve`, on a clock that has been running since `began`."""
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance; relaxfix.read(path) gives one")
    check_limits(time_limit, jobs, seed)
    loaded = config.load(strategy, settings)
    if start is not None and (broken := check(instance, start).violations):
        raise InputError(f"the start plan does not fit the instance: {broken[0]}")
    if reasons := obstacles(instance):
        raise _impossible(reasons)
    with running(loaded, began, time_limit, jobs) as run:
        search = Search(instance, loaded.formulation, run.jobs, run.clock, seed, on_progress)
        if start is not None:
            search.offer(start)
        run.execute(search)
        if search.impossible and search.plan is None:
            raise _impossible(_least_shortage(search, run))
    return _result(search, run, seed)


def solve_model(
    model: Any,
    strategy: config.StrategySource = "relax-fix-optimize",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Result:
    """Solve a linear Pyomo model whose integers carry labels, and load the solution into it.

    If the variables' present values are a solution, the search starts from it. The other
    arguments and the errors are those of `solve`.
    """
    began = time.monotonic()
    check_limits(time_limit, jobs, seed)
    loaded = config.load(strategy, settings)
    compiled, variables = compile_model(model)
    labels = compiled.labels
    if compiled.matrix.integer.any() and max(labels.period.max(), labels.item.max()) < 0:
        raise InputError("no variable has a label; mark the integers with relaxfix.label()")
    with running(loaded, began, time_limit, jobs) as run:
        search = ModelSearch(compiled, loaded.formulation, run.jobs, run.clock, seed)
        present: Any = np.array([variable.value for variable in variables], dtype=float)
        search.offer(compiled.matrix.rounded(present))
        run.execute(search)
    if search.impossible and search.plan is None:
        raise NoPlanError(
            "no solution exists: the model stays infeasible with every window undone", proven=True
        )
    result = _result(search, run, seed)
    for variable, value in zip(variables, search.plan.tolist()):
        if not variable.fixed:
            variable.set_value(value + 0.0, skip_validation=True)
    sense = compiled.sense
    return replace(
        result,
        plan=None,
        objective=sense * result.objective,
        bound=None if result.bound is None else sense * result.bound,
        history=tuple(step._replace(objective=sense * step.objective) for step in result.history),
    )


def _result(search: Search, run: Run, seed: int) -> Result:
    if search.plan is None:
        cause = "before the interruption" if run.interrupted else "within the limit"
        raise NoPlanError(
            f"no plan was found {cause}. One may still exist: give it more time.",
            interrupted=run.interrupted,
        )
    bound = min(search.lower_bound, search.objective)
    return Result(
        objective=search.objective,
        bound=float(bound) if math.isfinite(bound) else None,
        status="optimal" if search.optimal else "feasible",
        plan=search.plan,
        history=tuple(search.history),
        seconds=run.clock.elapsed,
        strategy=run.strategy.name,
        seed=seed,
        interrupted=run.interrupted,
        statistics=dict(search.tally),
    )


def _impossible(reasons: Iterable[str]) -> NoPlanError:
    return NoPlanError("\n  ".join(["no plan exists (proven):", *reasons]), proven=True)


def _least_shortage(search: Search, run: Run) -> list[str]:
    """Where the plan that exceeds the overtime limits least still exceeds them."""
    run.clock.stopped = run.interrupted
    budget, instance = Budget.of(run.clock), search.instance
    general = "the demand cannot be made within the capacities and the overtime limits"
    if (model := search.model(budget)) is None:
        return [general]
    outcome = model.solve(replace(least_excess(model), lean=False), budget, seconds=30)
    if outcome.x is None:
        return [general]
    excess = check(instance, model.plan(outcome.x)).overtime - instance.overtime_limit
    best = "the closest plan" if outcome.status == "optimal" else "the closest plan found"
    return [
        f"resource {instance.resources[m]} is short by {excess[m, t]:,.6g} in period "
        f"{instance.periods[t]}, in {best}"
        for m, t in np.argwhere(excess > TOLERANCE)
    ] or [general]
