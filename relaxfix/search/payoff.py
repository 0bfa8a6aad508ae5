"""Gives time to whichever of several activities is paying."""

import threading
from collections.abc import Sequence

import numpy as np


class Payoff:
    """Shares out effort by recent gain per unit of effort, above a floor for each activity."""

    def __init__(self, floors: Sequence[float], memory: float) -> None:
        """`floors` are least shares; what happened `memory` of effort ago counts 1/e."""
        self.floors = np.array(floors, dtype=float)
        self._memory = memory
        self._gain, self._effort, self._owed = np.zeros((3, len(floors)))
        self._lock = threading.Lock()

    def shares(self) -> np.ndarray:
        rate = self._gain / np.maximum(self._effort, 1e-9)
        earned = rate if rate.sum() > 0 else self.floors
        return self.floors + (1 - self.floors.sum()) * earned / earned.sum()

    def choose(self, rng: np.random.Generator) -> int:
        """The activity that is furthest behind its share; noise keeps workers apart."""
        with self._lock:
            noise = 0.02 * self._memory * self.floors * rng.random(len(self.floors))
            return int((self._owed + noise).argmax())

    def record(self, activity: int, gain: float, effort: float) -> None:
        with self._lock:
            self._owed += self.shares() * effort
            self._owed[activity] -= effort
            fading = np.exp(-effort / self._memory)
            self._gain *= fading
            self._effort *= fading
            self._gain[activity] += gain
            self._effort[activity] += effort
