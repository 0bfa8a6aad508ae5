"""A stage's door to the run: the model, the solver, the jobs and the best plan."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from relaxfix.errors import InputError, SolverError
from relaxfix.mip import options, pace, ranges
from relaxfix.mip.budget import Budget, Clock
from relaxfix.mip.jobs import Jobs
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Outcome, Subproblem
from relaxfix.search.problem import Problem, RefusedError
from relaxfix.search.record import Incumbent, Record

log = logging.getLogger(__name__)


class Search:
    """What a stage works on. Its methods may be called from several threads.

    Attributes:
        rng: the run's random stream.
        n_jobs: the cores that the run may use.
    """

    def __init__(
        self,
        problem: Problem,
        jobs: Jobs,
        clock: Clock,
        rng: np.random.Generator,
        on_change: Callable[[Search], None],
        warnings: dict[str, str] | None = None,
    ) -> None:
        self.problem, self.rng, self.n_jobs = problem, rng, jobs.count
        self.record = Record(lambda: on_change(self), problem.sense, problem.loosened() is not None)
        self.statistics: Counter[str] = Counter()
        self.relaxation: Outcome | None = None  # the whole LP, once it has been solved
        self.near_miss: Any = None  # while there is no plan: the last one that was refused
        self._jobs, self._clock, self._model = jobs, clock, problem.model
        self._noise = 0.0
        self._stage, self._beside = "start", threading.local()
        self._building, self._counting = threading.Lock(), threading.Lock()
        self.record.warnings = {} if warnings is None else warnings
        if self._model is not None:
            self._vet(self._model)

    @property
    def instance(self) -> Any:
        """The `Instance`. A stage that asks for it refuses a user's own Pyomo model."""
        if self.problem.instance is None:
            raise InputError(f"{self.stage}: needs a lot-sizing instance, not a Pyomo model")
        return self.problem.instance

    @property
    def plan(self) -> Any:
        """The best `Plan` so far, or None. On a user's own Pyomo model, the best solution."""
        return self.record.best.plan

    @property
    def objective(self) -> float:
        """The cost of the best plan; infinite while there is none."""
        return self.record.best.objective

    @property
    def stage(self) -> str:
        """The name of the stage that is asking."""
        return getattr(self._beside, "stage", self._stage)

    def model(self, budget: Budget) -> Model | None:
        """The model, built on first use; None if the budget ends before that."""
        while self._model is None and not budget.over:
            if self._building.acquire(timeout=0.02):
                try:
                    if self._model is None:
                        self.count(models_wanted=1)
                        self._jobs.start()
                        if (model := self._jobs.call(budget, self.problem.build)) is not None:
                            self._vet(model)
                            self._model = model
                            self.count(models_built=1)
                    break
                finally:
                    self._building.release()
        return self._model

    def seconds_to_model(self) -> float:
        """An estimate of how long `model` would take now, from this machine's measured speed."""
        if self._model is not None:
            return 0.0
        work = self.problem.size()[1] + (0 if self._jobs.started else pace.WORKER_START)
        return work * pace.seconds_per_step()

    def incumbent(self, budget: Budget) -> np.ndarray | None:
        """The best plan as a solution; None if there is none, or if the budget ends first."""
        best = self.record.best
        if best.x is None and best.plan is not None and (model := self.model(budget)) is not None:
            x = self.problem.solution(model, best.plan)
            if np.isnan(x).any():
                rest = Subproblem(
                    values=x, fixed=model.integer & ~np.isnan(x), name="the best plan"
                )
                if (completed := self.solve(rest, budget).x) is None:
                    return None
                x = completed
            best.x = _frozen(x)
        return best.x

    def solve(
        self, subproblem: Subproblem, budget: Budget, seconds: float = math.inf, live: bool = False
    ) -> Outcome:
        """Solve a subproblem on one job, within `seconds` and the budget.

        A subproblem that does nothing but relax gives the run its lower bound. In a repeatable
        run `seconds` is ignored, so limit the `nodes` there.

        Args:
            live: offer each solution as soon as the solver finds it.
        """
        if not isinstance(subproblem, Subproblem):
            raise InputError(f"solve: expected a relaxfix.Subproblem, not {subproblem!r}")
        if budget.over or (model := self.model(budget)) is None:
            return Outcome("stopped")
        subproblem.check(model)
        bounds = subproblem.bounds_the_model

        def on_solution(x: np.ndarray, bound: float) -> None:
            self.count(answers=1)
            self.offer(model.rounded(x))
            if bounds and math.isfinite(bound):
                self.record.prove(bound, self._noise)

        seconds = budget.seconds if budget.repeatable else min(seconds, budget.seconds)
        began = time.perf_counter()
        try:
            outcome = self._jobs.solve(model, subproblem, seconds, on_solution if live else None)
        except SolverError as error:
            self.record.warn("solver", f"the solver failed on a subproblem: {error}")
            outcome = Outcome("lost")
        budget.count()
        self.count(
            subproblems=1,
            answers=outcome.status != "lost",
            subproblem_seconds=time.perf_counter() - began,
            solver_seconds=outcome.seconds,
            lost_subproblems=outcome.status == "lost" and not budget.over,
        )
        if log.isEnabledFor(logging.DEBUG):
            self._log(_described(model, subproblem, outcome))
        if bounds:
            self._learn(outcome)
        return outcome if self.record.doubt is None else replace(outcome, bound=-math.inf)

    def relax(self, budget: Budget) -> Outcome | None:
        """The LP relaxation of the whole model, solved once; None if the budget ends first."""
        if self.relaxation is None and (model := self.model(budget)) is not None:
            outcome = self.solve(Subproblem(relaxed=model.integer, name="LP relaxation"), budget)
            if outcome.status == "optimal":
                self.relaxation = outcome
        return self.relaxation

    def offer(self, plan: Any, source: str = "", *, stopgap: bool = False) -> bool:
        """Check a plan or a solution, and keep it if it is the best so far. True if it is kept.

        Args:
            plan: a `Plan`, or a solution. None, as from a subproblem without one, is passed over.
            source: follows the stage's name in the history.
            stopgap: it is not the method's own plan. A run that ends with it is a fallback.
        """
        if plan is None:
            return False
        stage = f"{self.stage}: {source}" if source else self.stage
        try:
            rival = self._checked(plan)
        except RefusedError as reason:
            self._log(f"offer refused: {reason}", stage)
            return False
        rival.stopgap = stopgap
        kept = self.record.keep(rival, lambda: self._clock.elapsed, stage)
        verdict = "is the best so far" if kept else "refused: no better than the best"
        self._log(f"offer of {self.problem.sense * rival.objective:,.2f} {verdict}", stage)
        return kept

    def in_parallel(self, task: Callable[[np.random.Generator], object]) -> None:
        """Run `task` on every job, each with a random stream of its own, and wait for all."""
        streams = self.rng.spawn(self.n_jobs)
        self._jobs.each(lambda job: task(streams[job]))

    def beside(self, task: Callable[[], object]) -> None:
        """Run `task` on one job while the others go on, into the next stage. With one job, now."""
        stage = self.stage

        def credited(_: int) -> None:
            self._beside.stage = stage
            try:
                task()
            finally:
                del self._beside.stage

        self._jobs.beside(credited)

    def count(self, **amounts: float) -> None:
        """Add to the result's `statistics`."""
        with self._counting:
            self.statistics.update(amounts)

    def enter(self, stage: str) -> None:
        self._stage = stage
        self.record.announce()

    def nested(self, problem: Problem, on_change: Callable[[Search], None]) -> Search:
        """A search on a related problem, with the same jobs and clock."""
        inner = Search(problem, self._jobs, self._clock, self.rng, on_change, self.record.warnings)
        inner._stage = self.stage
        inner.statistics, inner._counting = self.statistics, self._counting
        return inner

    @contextmanager
    def aside(self, problem: Problem) -> Iterator[Search]:
        """A search of one job on a problem whose model is then dropped, and whose bounds too."""
        inner = self.nested(problem, lambda _: None)
        inner.record.warnings = {"doubt": "", "big M": "", **self.record.warnings}
        try:
            yield inner
        finally:
            if "solver" in inner.record.warnings:
                self.record.warnings.setdefault("solver", inner.record.warnings["solver"])
            if (model := inner._model) is not None:  # noqa: SLF001
                self._jobs.forget(model)

    def restate(self, problem: Problem) -> None:
        """Go on with another model of the same plans. No job may be running."""
        self.problem, self._model, self.relaxation = problem, problem.model, None
        self.record.lower_bound, self.record.provisional = -math.inf, False
        self.record.best.x = None

    def _vet(self, model: Model) -> None:
        """Before the first solve: decide whether the solver's bounds can be believed."""
        backend = self._jobs.backend
        doubt = options.doubt(backend.name, backend.options) or ranges.doubt(model)
        if doubt := doubt or self.problem.doubt():
            self.record.distrust(doubt)
        if warning := ranges.big_m(model):
            self.record.warn("big M", warning)
        self._noise = ranges.negligible_cost(model)

    def _learn(self, outcome: Outcome) -> None:
        """From a subproblem that only relaxes."""
        if outcome.status == "unbounded" and self.record.doubt is None:
            raise InputError("the model, or its LP relaxation, is unbounded")
        if outcome.leaked:
            self.record.warn(
                "big M",
                "a big M let a quantity through while its setup was nearly 0. The solution was "
                "mended or refused, so the bound may be weak; a smaller M avoids that",
            )
        self.record.prove(
            math.inf if outcome.status == "infeasible" else outcome.bound, self._noise
        )

    def _checked(self, plan: Any) -> Incumbent:
        """Raises `RefusedError`, unless the plan keeps the problem's rules and the model's rows."""
        # A count of subproblems must not decide whether a plan is valid.
        budget, x = Budget.of(replace(self._clock, stopped=False)), None
        if isinstance(plan, np.ndarray):
            model = self._model
            if model is None or plan.shape != model.cost.shape:
                raise InputError(
                    "offer: an array must have a value for each of the model's columns"
                )
            x = _frozen(plan)
            if not np.isfinite(x).all():
                raise RefusedError("a column has no value")
            plan = self.problem.plan(model, x)
        try:
            rival = Incumbent(plan, self.problem.cost(plan))
            if self.record.is_beaten_by(rival.objective):
                rival.x = x if x is not None and model is not None and model.admits(x) else None
                if rival.x is None and self.problem.has_own_rows:
                    rival.x = self._within_the_rows(plan, budget)
        except RefusedError:
            self.near_miss = plan if self.plan is None else None
            raise
        return rival

    def _within_the_rows(self, plan: Any, budget: Budget) -> np.ndarray:
        if (model := self.model(budget.until(lambda: self._clock.stopped))) is None:
            raise RefusedError("there was no time to build the model, whose rows it must meet")
        x: np.ndarray | None = self.problem.solution(model, plan)
        assert x is not None
        if not (known := ~np.isnan(x)).all():
            rest = Subproblem(values=x, fixed=known, name="the columns that the plan leaves open")
            x = self.solve(rest, budget).x
        fault = "the solver found no values that complete it" if x is None else model.fault(x)
        if x is None or fault is not None:
            self.count(refused_by_the_model=1)
            raise RefusedError(fault)
        return _frozen(x)

    def _log(self, text: str, stage: str = "") -> None:
        log.debug("%6.2f s  %s  %s", self._clock.elapsed, stage or self.stage, text)


def _frozen(x: np.ndarray) -> np.ndarray:
    """A copy that a stage cannot change after it has been checked."""
    x = np.array(x, dtype=float)
    x.setflags(write=False)
    return x


def _described(model: Model, subproblem: Subproblem, outcome: Outcome) -> str:
    posed = subproblem.applied_to(model)
    free = posed.lower != posed.upper
    text = f"{subproblem.name}: {free.sum():,} columns, {(free & posed.integer).sum():,} integer; "
    text += f"{outcome.status} in {outcome.seconds:.3f} s"
    for word, value in (("objective", outcome.objective), ("bound", outcome.bound)):
        text += f", {word} {model.sense * value:,.2f}" if math.isfinite(value) else ""
    return text
