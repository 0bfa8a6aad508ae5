"""`solve` for lot-sizing instances, `solve_model` for any Pyomo model."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from relaxfix.errors import InputError, NoPlanError, plugin_name
from relaxfix.lotsizing.checker import check
from relaxfix.lotsizing.feasibility import obstacles
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.problem import LotSizing
from relaxfix.mip.budget import Budget
from relaxfix.mip.compiling import compile_model
from relaxfix.mip.index_sets import which_is_time
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.problem import ModelProblem
from relaxfix.strategies import config
from relaxfix.strategies.pipeline import Pipeline, Progress, check_limits, running
from relaxfix.strategies.result import Result

log = logging.getLogger(__name__)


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
        strategy: a built-in name, the path of a YAML file, the same content as a mapping, or
            just a stage or a list of stages. Functions and objects may stand for names.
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
    problem = LotSizing(instance, loaded.formulation)
    with running(loaded, problem, began, time_limit, jobs, seed, on_progress) as pipeline:
        search = pipeline.search
        if start is not None and not search.offer(start):
            log.warning(
                "the start plan is not used: it does not meet the formulation's constraints"
            )
        pipeline.execute()
        if search.record.impossible and search.plan is None:
            raise _impossible(_least_shortage(problem, pipeline))
    return pipeline.result()


def solve_model(
    model: Any,
    strategy: config.StrategySource = "relax-fix-optimize",
    *,
    periods: Any = None,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    settings: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solve a linear Pyomo model, or one block of it, and load the solution into its variables.

    If their present values are a solution, the search starts from it. The other arguments and
    the errors are those of `solve`.

    Args:
        periods: the Pyomo set that is time. Each variable that it indexes belongs to that
            period, and its other indices make its item. Without it, the integers need a `label`,
            unless the strategy only solves the whole model, as `mip` does.
    """
    began = time.monotonic()
    check_limits(time_limit, jobs, seed)
    loaded = config.load(strategy, settings)
    compiled, variables = compile_model(model, periods)
    whole_only = {step.name for step in loaded.steps} <= {"lot-for-lot", "bound", "mip"}
    if compiled.integer.any() and not compiled.labels.any and not whole_only:
        raise which_is_time(variables)
    problem = ModelProblem(compiled)
    with running(loaded, problem, began, time_limit, jobs, seed, on_progress) as pipeline:
        search = pipeline.search
        present: Any = np.array([variable.value for variable in variables], dtype=float)
        if not np.isnan(present).all():
            search.offer(compiled.rounded(present))
        pipeline.execute()
    if search.record.impossible and search.plan is None:
        raise NoPlanError(
            "no solution exists: the model stays infeasible with every window undone", proven=True
        )
    result = pipeline.result()
    for variable, value in zip(variables, search.plan.tolist()):
        if not variable.fixed:
            variable.set_value(value + 0.0, skip_validation=True)
    return replace(result, plan=None)


def _impossible(reasons: Iterable[str]) -> NoPlanError:
    return NoPlanError("\n  ".join(["no plan exists (proven):", *reasons]), proven=True)


def _least_shortage(problem: LotSizing, pipeline: Pipeline) -> list[str]:
    """Where the plan that exceeds the overtime limits least still exceeds them."""
    pipeline.clock.stopped = pipeline.interrupted
    budget, instance = Budget.of(pipeline.clock), problem.instance
    general = "the demand cannot be made within the capacities and the overtime limits"
    if problem.has_own_rows:
        general += f", and the constraints of {plugin_name(problem.formulation)}"
    model = pipeline.search.model(budget)
    if model is None or (elastic := problem.elastic(model)) is None:
        return [general]
    closest = Subproblem(lean=False, name="least excess")
    outcome = pipeline.search.nested(elastic, lambda _: None).solve(closest, budget, seconds=30)
    if outcome.x is None:
        return [general]
    excess = check(instance, problem.plan(model, outcome.x)).overtime - instance.overtime_limit
    best = "the closest plan" if outcome.status == "optimal" else "the closest plan found"
    return [
        f"resource {instance.resources[m]} is short by {excess[m, t]:,.6g} in period "
        f"{instance.periods[t]}, in {best}"
        for m, t in np.argwhere(excess > magnitudes(instance).limit_tolerance)
    ] or [general]
