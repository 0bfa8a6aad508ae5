"""Runs a strategy's stages on a search, within the limits and under Ctrl-C."""

import inspect
import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from joblib import cpu_count

from relaxfix.errors import InputError, NoPlanError, naming
from relaxfix.mip import workers
from relaxfix.mip.budget import Budget, Clock
from relaxfix.mip.jobs import Jobs
from relaxfix.search.problem import Problem
from relaxfix.search.search import Search
from relaxfix.search.starts import ensure_plan
from relaxfix.strategies.catalogue import SOLVER_OPTIONAL, WITHOUT_SOLVER
from relaxfix.strategies.config import Strategy
from relaxfix.strategies.interrupts import Interrupt
from relaxfix.strategies.progress import OnProgress, Progress
from relaxfix.strategies.result import Result

DEFAULT_TIME_LIMIT = 30.0
MOST_JOBS = 512


class Pipeline:
    """One run of a strategy on a problem."""

    def __init__(
        self,
        strategy: Strategy,
        problem: Problem,
        clock: Clock,
        jobs: Jobs,
        seed: int,
        on_progress: OnProgress | None,
    ) -> None:
        self.clock, self.interrupted = clock, False
        self._strategy, self._jobs, self._seed = strategy, jobs, seed
        self._on_progress = on_progress
        self.search = Search(problem, jobs, clock, np.random.default_rng(seed), self._changed)

    def execute(self) -> None:
        search = self.search
        self._run_stages()
        if search.record.impossible and (loosened := search.problem.loosened()) is not None:
            search.restate(loosened)
            self.clock.stopped = self.interrupted
            self._run_stages()
            if search.plan is not None:
                search.record.warn(
                    "tolerance",
                    "no plan keeps the limits exactly; this one passes them only by what the "
                    "checker takes for rounding in the data",
                )
        counts, proven = search.statistics, search.record.optimal or search.record.impossible
        # A stage that got its model and asked for no subproblem may have a solver of its own.
        wanted = counts["subproblems"] or (counts["models_wanted"] and not counts["models_built"])
        if wanted and not (counts["answers"] or proven or self.interrupted):
            search.record.warn("solver", self._why_no_answer())

    def _why_no_answer(self) -> str:
        if self._jobs.has_run:
            return "the solver gave no answer within the time limit"
        return "the solver never ran: the time ended before it had started and had its model"

    def _run_stages(self) -> None:
        search, steps = self.search, self._strategy.steps
        budget = Budget.of(self.clock, self._strategy.max_subproblems)
        for step in steps[1:]:
            if hook := getattr(step.stage, "head_start", None):
                hook(search, budget)
        for step in steps:
            if self.clock.stopped:
                break
            search.enter(step.name)
            part = budget.part(step.share)
            part.awaited = step is not steps[-1]
            with naming("stage", step.stage):
                if inspect.isgenerator(step.stage(search, part)):
                    raise InputError("must pass its plans to `search.offer`, not yield them")
        if search.plan is None and not search.record.impossible:
            search.enter("fallback")
            ensure_plan(search, budget)
        self._jobs.wait()

    def interrupt(self) -> None:
        self.interrupted = self.clock.stopped = True

    def result(self) -> Result:
        record, sense = self.search.record, self.search.problem.sense
        if record.best.plan is None:
            cause = "before the interruption" if self.interrupted else "within the limit"
            text = f"no plan was found {cause}. One may still exist"
            lines = [f"{text}:", *record.warnings.values()]
            raise NoPlanError(
                "\n  ".join(lines) if record.warnings else f"{text}: give it more time.",
                interrupted=self.interrupted,
            )
        # A simple rule's plan is no fallback where the strategy ends with that rule.
        asked_for = record.history[-1].stage == self._strategy.steps[-1].name
        return Result(
            objective=sense * record.best.objective,
            bound=self._bound(),
            status="optimal" if record.optimal else "feasible",
            plan=record.best.plan,
            history=tuple(
                step._replace(objective=sense * step.objective) for step in record.history
            ),
            seconds=self.clock.elapsed,
            strategy=self._strategy.name,
            seed=self._seed,
            interrupted=self.interrupted,
            statistics=dict(self.search.statistics),
            fallback=record.best.stopgap and not (asked_for or record.optimal),
            warnings=tuple(record.warnings.values()),
        )

    def _bound(self) -> float | None:
        search = self.search
        if not math.isfinite(bound := search.record.lower_bound):
            return None
        # The record has discarded a bound that is above the cost by more than rounding.
        return float(search.problem.sense * min(bound, search.objective)) + 0.0

    def _changed(self, search: Search) -> None:
        if search.record.optimal or search.record.impossible:
            self.clock.stopped = True
        if self._on_progress is not None:
            sense, bound = search.problem.sense, self._bound()
            best = None if search.plan is None else sense * search.objective
            from_below = bound if sense > 0 else None
            self._on_progress(Progress(self.clock.elapsed, search.stage, best, from_below, bound))


def prepare(strategy: Strategy, instance: object) -> bool:
    """Let the stages load what they need. True if one had to compile, which is not timed."""
    notices = []

    def notify(notice: str) -> None:
        if notice not in notices:
            print(notice, file=sys.stderr, flush=True)
        notices.append(notice)

    for step in strategy.steps:
        if instance is not None and (hook := getattr(step.stage, "prepare", None)):
            hook(notify, instance)
    return bool(notices)


def check_limits(time_limit: float | None, jobs: int | None, seed: int) -> None:
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"the time limit is {time_limit}; expected a positive number of seconds")
    if jobs is not None and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"jobs is {jobs}; expected a number from 1 to {MOST_JOBS}")
    if seed < 0:
        raise InputError(f"the seed is {seed}; expected 0 or more")


@contextmanager
def running(
    strategy: Strategy,
    problem: Problem,
    began: float,
    time_limit: float | None,
    cores: int | None,
    seed: int,
    on_progress: OnProgress | None,
    interrupt: Interrupt,
) -> Iterator[Pipeline]:
    if time_limit is None:
        time_limit = DEFAULT_TIME_LIMIT if strategy.max_subproblems is None else math.inf
    if prepare(strategy, problem.instance):  # first: the limit cannot interrupt it
        began = time.perf_counter()
    names = {step.name for step in strategy.steps}
    if names - WITHOUT_SOLVER:
        left = began + time_limit - time.perf_counter()
        workers.head_start(left, optional=bool(names & SOLVER_OPTIONAL))
    clock = Clock(began, began + time_limit)
    jobs = Jobs(cores or cpu_count(), clock, strategy.backend)
    pipeline, ended_well = Pipeline(strategy, problem, clock, jobs, seed, on_progress), False
    interrupt.hold(pipeline.interrupt)
    try:
        yield pipeline
        ended_well = not pipeline.interrupted
    finally:
        jobs.close(keep_workers=ended_well)
