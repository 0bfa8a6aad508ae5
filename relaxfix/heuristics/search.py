"""The state of a run, which its stages share: the best plan, the bound and the history."""

import math
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from relaxfix.engine.budget import Budget, Clock
from relaxfix.engine.compiled import Compiled, compile_model
from relaxfix.engine.jobs import Jobs
from relaxfix.errors import InputError
from relaxfix.formulations.protocol import Formulation
from relaxfix.heuristics.model import LotSizingModel, Model
from relaxfix.problem.checker import check
from relaxfix.problem.instance import Instance
from relaxfix.problem.plan import Plan

OPTIMALITY_GAP = 1e-6


class Improvement(NamedTuple):
    seconds: float
    objective: float
    stage: str


@dataclass(frozen=True)
class Progress:
    seconds: float
    stage: str
    objective: float | None
    lower_bound: float | None


class Search:
    """What a stage works on. Its methods may be called from several threads.

    Plug-ins may rely on `instance`, `plan`, `objective`, `rng` and `offer`.
    """

    is_lot_sizing = True

    def __init__(
        self,
        instance: Instance | None,
        formulation: Formulation,
        jobs: Jobs,
        clock: Clock,
        seed: int,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self._instance = instance
        self._formulation = formulation
        self._clock = clock
        self._on_progress = on_progress
        self._lock = threading.RLock()
        self._compiling = threading.Lock()
        self._models: list[tuple[Formulation, Model]] = []
        self.jobs = jobs
        self.rng = np.random.default_rng(seed)
        self.stage = "start"
        self.plan: Any = None
        self.near_miss: Plan | None = None  # while there is no plan: one that nearly is
        self.objective = math.inf
        self.lower_bound = -math.inf
        self.impossible = False
        self.history: list[Improvement] = []
        self.tally: Counter[str] = Counter()

    @property
    def instance(self) -> Instance:
        if self._instance is None:
            raise InputError(f"{self.stage}: needs a lot-sizing instance, not a Pyomo model")
        return self._instance

    @property
    def optimal(self) -> bool:
        slack = OPTIMALITY_GAP * max(abs(self.objective), 1.0)
        return self.plan is not None and self.objective - self.lower_bound <= slack

    def offer(self, plan: Any, source: str = "") -> bool:
        """Keep the plan if it passes the checker and is the best so far."""
        objective = self._checked_cost(plan)
        with self._lock:
            if not objective < self.objective - 1e-10 * abs(objective):
                return False
            self.plan, self.objective = plan, objective
            stage = f"{self.stage}: {source}" if source else self.stage
            self.history.append(Improvement(self._clock.elapsed, objective, stage))
            self._changed()
        return True

    def prove(self, bound: float) -> None:
        """Record a bound on the whole problem; an infinite one says that no plan exists."""
        with self._lock:
            if bound == math.inf:
                self.impossible = self.plan is None
            elif bound > self.lower_bound:
                self.lower_bound = bound
            self._changed()

    def enter(self, stage: str) -> None:
        with self._lock:
            self.stage = stage
            self._changed()

    def count(self, **amounts: float) -> None:
        with self._lock:
            self.tally.update(amounts)

    def in_parallel(self, task: Callable[[np.random.Generator], None]) -> None:
        """Run `task` on every job, each with a random stream of its own."""
        streams = self.rng.spawn(self.jobs.count)
        self.jobs.each(lambda job: task(streams[job]))

    def model(self, budget: Budget, formulation: Formulation | None = None) -> Model | None:
        """The compiled model, built on first use; None if the budget ends before that."""
        formulation = formulation or self._formulation
        while not self._compiling.acquire(timeout=0.02):
            if budget.over:
                return None
        try:
            if (model := self.built(formulation)) is None and not budget.over:
                compiled = self.jobs.call(budget, _build, formulation, self.instance)
                if compiled is not None:
                    model = LotSizingModel(self, compiled, formulation)
                    self._models.append((formulation, model))
            return model
        finally:
            self._compiling.release()

    def built(self, formulation: Formulation | None = None) -> Model | None:
        """The model, if it is ready now."""
        wanted = formulation or self._formulation
        return next((model for known, model in self._models if known == wanted), None)

    def _checked_cost(self, plan: Any) -> float:
        evaluation = check(self.instance, plan)
        return evaluation.objective if evaluation.feasible else math.inf

    def _changed(self) -> None:
        if self.optimal or self.impossible:
            self._clock.stopped = True
        if self._on_progress is not None:
            best, bound = self.objective, min(self.lower_bound, self.objective)
            known = [value if math.isfinite(value) else None for value in (best, bound)]
            self._on_progress(Progress(self._clock.elapsed, self.stage, *known))


class ModelSearch(Search):
    """A search on a user's own Pyomo model. Its plans are vectors of column values."""

    is_lot_sizing = False

    def __init__(self, compiled: Compiled, *arguments: Any) -> None:
        super().__init__(None, *arguments)
        self._only = Model(self, compiled)

    def built(self, formulation: Formulation | None = None) -> Model:
        return self._only

    def _checked_cost(self, plan: Any) -> float:
        matrix = self._only.matrix
        return matrix.objective(plan) if matrix.admits(plan) else math.inf


def _build(formulation: Formulation, instance: Instance) -> Compiled:
    from pyomo.common.gc_manager import PauseGC

    with PauseGC():
        return compile_model(formulation.build(instance))[0]
