"""How much work is left: wall time, or a count of subproblems."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Clock:
    """Shared by all the budgets of a run."""

    began: float
    deadline: float
    counted: float = 0.0
    stopped: bool = False

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began


class Budget:
    """A stage's part of the run.

    With a limit on subproblems, shares are measured in subproblems and no decision depends on
    the time, so that a run repeats exactly.

    Attributes:
        repeatable: the run is limited by a count of subproblems.
        awaited: the next stage gets what this one leaves, so return once the work is done.
    """

    def __init__(
        self, clock: Clock, size: float, repeatable: bool, until: Callable[[], bool] = bool
    ) -> None:
        self._clock = clock
        self._start = clock.counted if repeatable else time.perf_counter()
        self._until = until
        self.size = size
        self.repeatable = repeatable
        self.awaited = False

    @classmethod
    def of(cls, clock: Clock, subproblems: int | None = None) -> Budget:
        if subproblems is None:
            return cls(clock, clock.deadline - time.perf_counter(), repeatable=False)
        return cls(clock, subproblems, repeatable=True)

    @property
    def used(self) -> float:
        """In the same unit as `left`."""
        return (self._clock.counted if self.repeatable else time.perf_counter()) - self._start

    @property
    def left(self) -> float:
        """In seconds, or in subproblems if the run is repeatable."""
        return max(self.size - self.used, 0.0)

    @property
    def progress(self) -> float:
        """From 0 at the start of this budget to 1 at its end."""
        return min(self.used / self.size, 1.0) if self.size > 0 else 1.0

    @property
    def seconds(self) -> float:
        """The wall time left, which may be infinite."""
        left = math.inf if self.repeatable else self.left
        return max(min(left, self._clock.deadline - time.perf_counter()), 0.0)

    @property
    def over(self) -> bool:
        """True when the stage should return: at the limit, on Ctrl-C or at a proven optimum."""
        return self._clock.stopped or self.left <= 1e-9 or self.seconds <= 0 or self._until()

    def part(self, share: float) -> Budget:
        """A budget that starts now and has this share of what is left."""
        return Budget(self._clock, share * self.left, self.repeatable, self._until)

    def again(self) -> Budget:
        """A budget of the same size that starts now. The run's time limit still holds."""
        return Budget(self._clock, self.size, self.repeatable)

    def until(self, done: Callable[[], bool]) -> Budget:
        """What is left of this budget, which also ends as soon as `done()`."""
        return Budget(self._clock, self.left, self.repeatable, lambda: self._until() or done())

    def count(self, subproblems: float = 1.0) -> None:
        """Record work. A stage that solves no subproblems counts its equivalent."""
        self._clock.counted += subproblems
