"""Gives time to whichever of several activities is paying."""

import threading
from collections.abc import Sequence

import numpy as np


class Payoff:
    """Shares out effort by recent gain per unit of effort, above a floor for each activity."""

    def __init__(self, floors: Sequence[float], memory: float) -> None:
        """`floors` are least shares; what happened `memory` of effort ago counts 1/e."""
        self.floors = np.array(floors, dtype=float)
        self.memory = memory
        self._gain = np.zeros(len(floors))
        self._effort = np.zeros(len(floors))
        self._lock = threading.Lock()

    def shares(self) -> np.ndarray:
        rate = self._gain / np.maximum(self._effort, 1e-9)
        earned = rate if rate.sum() > 0 else self.floors
        return self.floors + (1 - self.floors.sum()) * earned / earned.sum()

    def choose(self, rng: np.random.Generator) -> int:
        """The activity that is furthest behind its share; noise keeps workers apart."""
        with self._lock:
            behind = (self._effort + 1e-3 * self.memory) / np.maximum(self.shares(), 1e-12)
        return int((behind * rng.uniform(0.7, 1.3, len(behind))).argmin())

    def record(self, activity: int, gain: float, effort: float) -> None:
        with self._lock:
            fading = np.exp(-effort / self.memory)
            self._gain *= fading
            self._effort *= fading
            self._gain[activity] += gain
            self._effort[activity] += effort
