"""One job's annealer: patterns in, patterns out, under a cooling schedule."""

import math
from collections.abc import Callable

import numpy as np

from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern, copied
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.mip.budget import Budget

CHUNK = 20_000  # the most moves between looks at the clock
CHUNK_WORK = 2_000_000  # and the most moves × their work
MOVES_PER_SUBPROBLEM = 100_000  # their worth in a run that is limited by a count


class Annealer:
    def __init__(self, tables: Tables, rng: np.random.Generator) -> None:
        self._tables = tables
        self._kernels = kernels(type(tables))
        self._state = tables.new_state(int(rng.integers(1 << 62)))
        chunk = min(CHUNK, CHUNK_WORK // tables.move_work)
        self._chunk = max(chunk if self._kernels.compiled else chunk // 1000, 1)
        self.moves = 0

    def last_full_period(self, pattern: Pattern) -> int:
        self._load(pattern)
        full = self._state.now.slots["load"] >= self._state.supply["capacity"] * (1 - 1e-9)
        return int(np.flatnonzero(full.any(axis=1)).max(initial=0))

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
        self._load(start)
        budget = budget.part(1.0)
        first, end = periods or (0, len(start.setups))
        chunk = self._chunk // 4 + 1 if moves is None else min(self._chunk, math.ceil(moves / 4))
        done, reported, progress = 0, math.inf, 0.0
        while True:
            self._tables.set_prices(self._state, schedule, progress)
            after = progress if moves is None else min((done + chunk) / moves, 1.0)
            hot, cold = (self._temperature(schedule, share) for share in (progress, after))
            best = self._kernels.anneal(self._state, chunk, hot, cold, first, end)
            done += chunk
            budget.count(chunk / MOVES_PER_SUBPROBLEM)
            progress = max(after, budget.progress)
            if progress >= 1 or budget.over:
                break
            if on_best is not None and best < reported:
                on_best(Pattern(self._state.best, reported := best))
        self.moves += done
        return Pattern(copied(self._state.best), best)

    def _load(self, pattern: Pattern) -> None:
        for mine, theirs in zip(self._state.now[:2], pattern.decoded[:2]):
            mine.view(np.uint8)[:] = theirs.view(np.uint8)
        self._kernels.rebuild(self._state)

    def _temperature(self, schedule: Schedule, progress: float) -> float:
        return self._tables.unit * schedule.hot * (schedule.cold / schedule.hot) ** progress
