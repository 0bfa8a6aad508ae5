"""The one place where a run's best plan, its bound and its history are kept."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

OPTIMALITY_GAP = 1e-6


class Improvement(NamedTuple):
    """A new best plan: when it was found, its cost, and the stage that made it."""

    seconds: float
    objective: float
    stage: str


@dataclass(eq=False)
class Incumbent:
    """The best plan. `x` is the same as a solution of the model, once a stage has needed that."""

    plan: Any = None
    objective: float = math.inf
    x: np.ndarray | None = None
    stopgap: bool = False  # made by a simple rule, in case the method proper makes none


class Record:
    """Its methods may be called from several threads. Each change is followed by `on_change`."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.best = Incumbent()
        self.lower_bound = -math.inf
        self.impossible = False
        self.history: list[Improvement] = []
        self._on_change = on_change
        self._lock = threading.RLock()

    @property
    def optimal(self) -> bool:
        cost = self.best.objective
        return cost < math.inf and cost - self.lower_bound <= OPTIMALITY_GAP * max(abs(cost), 1.0)

    def is_beaten_by(self, objective: float) -> bool:
        return objective < self.best.objective - 1e-10 * abs(objective)

    def keep(self, rival: Incumbent, now: Callable[[], float], stage: str) -> bool:
        """Take a checked plan if it is the best so far."""
        with self._lock:
            if not self.is_beaten_by(rival.objective):
                return False
            self.best = rival
            self.history.append(Improvement(now(), rival.objective, stage))
            self._on_change()
        return True

    def prove(self, bound: float) -> None:
        with self._lock:
            if bound == math.inf:
                self.impossible = self.best.plan is None
            elif bound > self.lower_bound:
                self.lower_bound = bound
            self._on_change()

    def announce(self) -> None:
        with self._lock:
            self._on_change()
