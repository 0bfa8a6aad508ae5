"""`solve` for lot-sizing instances, `solve_model` for any Pyomo model."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from relaxfix.errors import InputError, NoPlanError, plugin_name
from relaxfix.lotsizing.analysis.feasibility import obstacles
from relaxfix.lotsizing.lateness import late_orders, only_lateness, redated
from relaxfix.lotsizing.problem import LotSizing
from relaxfix.lotsizing.replanning import LastPlan
from relaxfix.lotsizing.surplus import without_surplus
from relaxfix.mip.budget import Budget
from relaxfix.mip.compiling import compile_model
from relaxfix.mip.index_sets import which_is_time
from relaxfix.mip.subproblem import Subproblem
from relaxfix.plant.checker import check
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan
from relaxfix.plant.rules.catalogue import FIELDS
from relaxfix.search.problem import ModelProblem
from relaxfix.strategies import config
from relaxfix.strategies.interrupts import Interrupt
from relaxfix.strategies.pipeline import (
    DEFAULT_TIME_LIMIT,
    Pipeline,
    check_limits,
    prepare,
    running,
)
from relaxfix.strategies.progress import Progress, watched
from relaxfix.strategies.result import Result

log = logging.getLogger(__name__)

LATENESS_SHARE = 0.5  # of the time, at most, goes into finding the least lateness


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
    freeze: int = 0,
    allow_late: bool = False,
) -> Result:
    """The best checked plan that the strategy finds. Ctrl-C returns the best so far.

    So does a notebook's interrupt button.

    Args:
        strategy: a built-in name, the path of a YAML file, the same content as a mapping, or
            just a stage or a list of stages. Functions and objects may stand for names.
        time_limit: wall seconds; 30 by default, or none if `max_subproblems` is set.
        seed: of the random choices.
        jobs: cores to use; by default, all that the process may.
        start: an earlier plan. It is matched to the instance by names, and repaired if need be.
        settings: changes to the strategy by dotted key, as `--set` makes them.
        on_progress: called at each new stage, plan or bound, from any thread. Without it, a
            notebook shows a line of progress.
        freeze: the lots of `start` are firm in this many first periods.
        allow_late: if demand cannot be met, find the least lateness, and then the least cost.

    Raises:
        InputError: an argument or the strategy is wrong.
        NoPlanError: no plan exists, or none was found in time.
    """
    began = time.perf_counter()
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance; relaxfix.read(path) gives one")
    if not isinstance(start, Plan | None):
        raise InputError("start takes a Plan, such as result.plan or relaxfix.read_plan(path)")
    check_limits(time_limit, jobs, seed)
    loaded = config.load(strategy, settings)
    with watched(on_progress) as told, Interrupt() as interrupt:
        run = Run(loaded, began, time_limit, seed, jobs, told, interrupt)
        result = run.plan(instance, start, freeze, allow_late)
    if run.errors:
        raise run.errors[0]
    return result


@dataclass(frozen=True)
class Run:
    """A strategy and its limits, on a clock that has been running since `began`.

    Attributes:
        errors: what a stage raised after a plan had been found. The run then ends as if it were
            interrupted, so that its caller can save the plan before it raises the error.
    """

    strategy: config.Strategy
    began: float
    time_limit: float | None
    seed: int
    jobs: int | None
    on_progress: Callable[[Progress], None] | None
    interrupt: Interrupt
    errors: list[Exception] = field(default_factory=list)

    def plan(self, given: Instance, start: Plan | None, freeze: int, allow_late: bool) -> Result:
        if freeze and start is None:
            raise InputError("freeze needs a start plan, whose lots it holds")
        last = None if start is None else LastPlan(given, start)
        instance = last.frozen(freeze) if last and freeze else given
        first = last.repaired(instance) if last else None
        if last and first != last.as_it_was():
            log.warning("the start plan does not fit the data any more, and is repaired")
        result = (self._least_late if allow_late else self.solve)(instance, first)
        assert result.plan is not None and result.instance is not None
        plan = last.steadied(result.instance, result.plan) if last else result.plan
        # A plug-in may have its reasons for a surplus, and is judged by its own plan.
        parts = [self.strategy.formulation, *(step.stage for step in self.strategy.steps)]
        if all(plugin_name(part).startswith("relaxfix.") for part in parts):
            plan = without_surplus(result.instance, plan)
        if freeze and result.instance is instance and (broken := check(given, plan).violations):
            log.warning("a frozen lot breaks today's lot rules: %s", broken[0])
        waiting = only_lateness(instance) if allow_late else instance
        # The search may have delivered sooner than the dates that it was given.
        planned = instance if result.instance is instance else redated(instance, plan)
        unchanged = plan is result.plan and planned is result.instance
        objective = result.objective if unchanged else check(planned, plan).objective
        history = result.history
        if objective < result.objective:  # by the cut of a surplus
            history = (*history[:-1], history[-1]._replace(objective=objective))
        return replace(
            result,
            history=history,
            instance=planned,
            ordered=None if planned is instance else instance,
            objective=objective,
            plan=replace(plan, items=tuple(given.items), periods=tuple(given.periods)),
            changes=last.changes(plan) if last else None,
            late=late_orders(waiting, plan) if waiting.plant.may_wait.any() else (),
        )

    def solve(self, instance: Instance, start: Plan | None) -> Result:
        if reasons := obstacles(instance.plant):
            raise _impossible(reasons)
        problem = LotSizing(instance, self.strategy.formulation)
        limits = self.began, self.time_limit, self.jobs, self.seed, self.on_progress
        with running(self.strategy, problem, *limits, self.interrupt) as pipeline:
            search = pipeline.search
            if start is not None and not search.offer(start) and check(instance, start).feasible:
                log.warning(
                    "the start plan is not used: it does not meet the formulation's constraints"
                )
            try:
                pipeline.execute()
            except Exception as error:
                if search.plan is None or search.record.best.stopgap:
                    raise
                self.errors.append(error)
                self.interrupt.happen()
            if search.record.impossible and search.plan is None:
                raise _impossible(_least_shortage(problem, pipeline))
        return replace(pipeline.result(), instance=instance)

    def _least_late(self, instance: Instance, start: Plan | None) -> Result:
        counted = self.time_limit is None and self.strategy.max_subproblems is not None
        limit = None if counted else self.time_limit or DEFAULT_TIME_LIMIT
        waiting = only_lateness(instance)
        # Compile for the second search now, while there is no plan for an interrupt to wait for.
        began = time.perf_counter() if prepare(self.strategy, instance) else self.began
        if self.on_progress is not None:  # only once, since that run's objective is no cost
            self.on_progress(Progress(time.perf_counter() - began, "least lateness", None, None))
        first = replace(
            self, began=began, time_limit=limit and LATENESS_SHARE * limit, on_progress=None
        )
        least = first.solve(waiting, start)
        assert least.plan is not None
        rest = replace(self, began=time.perf_counter() - least.seconds)
        result = rest.solve(redated(instance, least.plan), least.plan)
        if result.stage == "start":  # which the user did not give: it is the first search's plan
            history = (result.history[-1]._replace(stage=least.stage),)
            fallback = least.fallback and result.status != "optimal"
            result = replace(result, history=history, fallback=fallback)
        if result.instance is instance:
            return result
        # The second search's bound holds for one choice of delivery dates, among many as late.
        proven = _proven(least.status == "optimal", result.status == "optimal")
        return replace(result, status="feasible", bound=None, proven=proven)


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
    began = time.perf_counter()
    check_limits(time_limit, jobs, seed)
    loaded = config.load(strategy, settings)
    compiled, variables = compile_model(model, periods)
    whole_only = {step.name for step in loaded.steps} <= {"lot-for-lot", "bound", "mip"}
    if compiled.integer.any() and not compiled.labels.any and not whole_only:
        raise which_is_time(variables)
    problem = ModelProblem(compiled)
    with (
        watched(on_progress) as told,
        Interrupt() as interrupt,
        running(loaded, problem, began, time_limit, jobs, seed, told, interrupt) as pipeline,
    ):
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


def _proven(least_late: bool, cheapest: bool) -> str:
    if not least_late:
        return "only that the plan is valid; less lateness may be possible, and a lower cost"
    if not cheapest:
        return "no plan is less late; an equally late one may cost less"
    return (
        "no plan is less late, and none with the same delivery dates is cheaper; an equally late "
        "one with other dates may be"
    )


def _impossible(reasons: Iterable[str]) -> NoPlanError:
    return NoPlanError("\n  ".join(["no plan exists (proven):", *reasons]), proven=True)


def _not_capacity(problem: LotSizing) -> str:
    """Why there is no plan, where any amount of overtime would not help."""
    given = problem.instance.rule_keys
    causes = [field.cause for key, field in FIELDS.items() if field.cause and key in given]
    causes += ["lead times"] * bool(problem.instance.lead_time.any())
    causes += [f"constraints of {plugin_name(problem.formulation)}"] * problem.has_own_rows
    return (
        f"capacity is not the cause: the demand cannot be met with the {' and the '.join(causes)}"
    )


def _least_shortage(problem: LotSizing, pipeline: Pipeline) -> list[str]:
    """Where the plan that exceeds the overtime limits least still exceeds them."""
    pipeline.clock.stopped = pipeline.interrupted
    budget, instance = Budget.of(pipeline.clock), problem.instance
    general = "the demand cannot be made within the capacities and the overtime limits"
    if problem.has_own_rows:
        general += f", and the constraints of {plugin_name(problem.formulation)}"
    if not np.isfinite(instance.overtime_limit).any():
        return [_not_capacity(problem)]
    # The run's own big Ms may rest on the limits, and would forbid the lots that pass them.
    unlimited = LotSizing(instance.replace(overtime_limit=np.inf), problem.formulation)
    with pipeline.search.aside(unlimited) as builder:
        model = builder.model(budget)
    if model is None or (elastic := problem.elastic(model)) is None:
        return [general]
    closest = Subproblem(lean=False, name="least excess")
    outcome = pipeline.search.nested(elastic, lambda _: None).solve(closest, budget, seconds=30)
    if outcome.status == "infeasible":
        return [_not_capacity(problem)]
    if outcome.x is None:
        return [general]
    excess = check(instance, problem.plan(model, outcome.x)).overtime - instance.overtime_limit
    best = "the closest plan" if outcome.status == "optimal" else "the closest plan found"
    return [
        f"resource {instance.resources[m]} is short by {excess[m, t]:,.6g} in period "
        f"{instance.periods[t]}, in {best}"
        for m, t in np.argwhere(excess > instance.plant.magnitudes.limit_tolerance)
    ] or [general]
