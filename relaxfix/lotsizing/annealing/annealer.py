"""One job's annealer: patterns in, patterns out, under a cooling schedule."""

import math
from collections.abc import Callable

import numpy as np

from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.sizer import Sizer
from relaxfix.mip.budget import Budget

CHUNK_WORK = 2_000_000  # the most moves × their work between looks at the clock
DEEP = 20  # levels. A move can reach through all of them, so from here on they count as work
MOVES_PER_SUBPROBLEM = 100_000  # their worth in a run that is limited by a count


class Annealer:
    def __init__(self, sizer: Sizer, rng: np.random.Generator) -> None:
        self.sizer, self.moves = sizer, 0
        self._state = sizer.new_state(int(rng.integers(1 << 62)))
        self._kernels = kernels(type(sizer))
        self._rebuild, self._anneal = self._kernels.on(self._state)
        work = sizer.move_work * (1 + int(sizer.plant.level.max()) // DEEP)
        self._chunk = CHUNK_WORK // work // (1 if self._kernels.compiled else 1000) + 1

    def cool(
        self,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        moves: int | None = None,
        periods: tuple[int, int] | None = None,
        on_best: Callable[[Pattern], None] | None = None,
    ) -> Pattern:
        """Cool over `moves` moves or what is left of the budget. Returns the best pattern seen."""
        budget, periods = budget.part(1.0), periods or (0, len(start.setups))
        chunk = self._chunk // 2 + 1 if moves is None else min(self._chunk, math.ceil(moves / 4))
        best, done, reported, progress = self._load(start, schedule, budget, 0.0), 0, math.inf, 0.0
        while best < math.inf:  # or else the setups allow no plan
            after = progress if moves is None else min((done + chunk) / moves, 1.0)
            best, done = self._run(schedule, budget, chunk, progress, after, periods), done + chunk
            progress = max(after, budget.progress)
            if progress >= 1 or budget.over:
                break
            if on_best is not None and best < reported:
                on_best(Pattern(self._state.best, reported := best))
        return Pattern(self._state.best, best).copy()

    def evaluate(self, pattern: Pattern, budget: Budget) -> Pattern:
        """The pattern with its lots and its cost, after no move."""
        cost = self._load(pattern, self.sizer.usual, budget, 1.0)
        return Pattern(self._state.best, cost).copy()

    def cool_a_stretch(
        self,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        moves: int,
        periods: tuple[int, int],
        enough: Callable[[], bool],
    ) -> tuple[Pattern, Pattern]:
        """A stretch of a run that cools over the whole budget. Returns its last and best pattern.

        Both are the annealer's own memory, and hold only until its next run.
        """
        best, end = self._load(start, schedule, budget, budget.progress), self.moves + moves
        while self.moves < end and best < math.inf and not (budget.over or enough()):
            chunk, progress = min(self._chunk // 2 + 1, end - self.moves), budget.progress
            best = self._run(schedule, budget, chunk, progress, progress, periods)
        return Pattern(self._state.now), Pattern(self._state.best, best)

    def _load(self, pattern: Pattern, schedule: Schedule, budget: Budget, progress: float) -> float:
        # A counted run must end even if no pattern allows a move.
        budget.count(max(pattern.setups.size / 10, 100) / MOVES_PER_SUBPROBLEM)
        pattern.write_to(self._state.now)
        self.sizer.set_prices(self._state, schedule, progress)
        return self._rebuild()

    def _run(
        self,
        schedule: Schedule,
        budget: Budget,
        moves: int,
        progress: float,
        after: float,
        periods: tuple[int, int],
    ) -> float:
        self.sizer.set_prices(self._state, schedule, progress)
        hot, cold = (self.sizer.unit * schedule.at(share) for share in (progress, after))
        self.moves += moves
        budget.count(moves / MOVES_PER_SUBPROBLEM)
        return self._anneal(moves, hot, cold, *periods)
