"""The one place where a run's best plan, its bound and its history are kept."""

import logging
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

log = logging.getLogger(__name__)

OPTIMALITY_GAP = 1e-6  # as a share of the cost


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
    """Its methods may be called from several threads. Each change is followed by `on_change`.

    Attributes:
        lower_bound: infinite if the model has no solution.
        noise: a cost that is too small to be anything but rounding, for an optimum near 0.
        doubt: why no bound is believed in this run, if there is a reason.
        provisional: a model without a solution is tried again with looser limits.
        warnings: what the user has been told, by its kind.
    """

    def __init__(self, on_change: Callable[[], None], sense: int, provisional: bool) -> None:
        self.best = Incumbent()
        self.lower_bound = -math.inf
        self.doubt: str | None = None
        self.provisional = provisional
        self.history: list[Improvement] = []
        self.warnings: dict[str, str] = {}
        self.noise = 0.0
        self._on_change, self._sense = on_change, sense
        self._lock = threading.RLock()

    @property
    def impossible(self) -> bool:
        return self.lower_bound == math.inf

    @property
    def optimal(self) -> bool:
        cost = self.best.objective
        return cost < math.inf and abs(cost - self.lower_bound) <= self._slack

    @property
    def _slack(self) -> float:
        return OPTIMALITY_GAP * abs(self.best.objective) + self.noise

    def is_beaten_by(self, objective: float) -> bool:
        return objective < self.best.objective - 1e-10 * abs(objective)

    def keep(self, rival: Incumbent, now: Callable[[], float], stage: str) -> bool:
        """Take a checked plan if it is the best so far."""
        with self._lock:
            if not self.is_beaten_by(rival.objective):
                return False
            self.best = rival
            self.history.append(Improvement(now(), rival.objective, stage))
            self.announce()
        return True

    def prove(self, bound: float, noise: float) -> None:
        with self._lock:
            if self.doubt is None and bound > self.lower_bound:
                self.lower_bound, self.noise = bound, noise
            self.announce()

    def distrust(self, reason: str) -> None:
        """Discard the bound, and believe no later one."""
        with self._lock:
            self.doubt, self.lower_bound = self.doubt or reason, -math.inf
            self.warn("doubt", f"no bound or proof is given, since {reason}")

    def warn(self, kind: str, text: str) -> None:
        """Only the first of a kind is told."""
        with self._lock:
            if kind not in self.warnings:
                self.warnings[kind] = text
                log.warning("%s", text)

    def announce(self) -> None:
        with self._lock:
            bound, cost = self.lower_bound, self.best.objective
            if bound > cost + self._slack and not (self.impossible and self.provisional):
                claim = (
                    "no solution" if self.impossible else f"a bound of {self._sense * bound:.9g}"
                )
                self.distrust(
                    f"the solver found {claim}, but a checked plan has the objective "
                    f"{self._sense * cost:.9g}. "
                    "The model cuts off valid plans, or the solver has erred"
                )
            self._on_change()
