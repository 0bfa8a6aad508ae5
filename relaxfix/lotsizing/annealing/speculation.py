"""One long run of the forward annealer on one plan, for which all jobs screen moves."""

from __future__ import annotations

import threading
from dataclasses import dataclass

import numpy as np

from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern, copied
from relaxfix.lotsizing.annealing.reporter import Reporter
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.mip.budget import Budget

SCREENED_MOVES = 0.1  # per cell, that a job tries at a time


@dataclass(eq=False)
class Batch:
    """Moves that have passed, in a chain that is forgotten as the last job gets past it."""

    moves: np.ndarray
    progress: float
    next: Batch | None = None


class Replica(Annealer):
    """One job's copy of the plan. It changes, and so do its prices, only by the batches."""

    def __init__(
        self,
        tables: Tables,
        rng: np.random.Generator,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
    ) -> None:
        super().__init__(tables, rng)
        self._rng, self._schedule, self._budget = rng, schedule, budget
        self._control, self._periods = self._state.control[0], (0, len(start.setups))
        self.best = Pattern(self._state.best, self._load(start, schedule, budget, 0.0))

    def screen(self, moves: int) -> Batch:
        """Try moves, and undo them all."""
        trail, progress = self._state.trail, self._budget.progress
        moves = min(moves, self._chunk, len(trail))
        heat = self.tables.unit * self._schedule.at(progress)
        self._control["random"] = self._rng.integers(1 << 62)  # a replay leaves all jobs the same
        self._control["screening"], self._control["replaying"] = True, False
        self._control["on_trail"] = 0
        self._count(moves, self._budget)
        self._anneal(moves, heat, heat, *self._periods)
        return Batch(trail[: self._control["on_trail"]].copy(), progress)

    def replay(self, batch: Batch) -> None:
        self.tables.set_prices(self._state, self._schedule, batch.progress)
        if moves := len(batch.moves):
            self._state.trail[:moves] = batch.moves
            self._control["screening"], self._control["replaying"] = False, True
            self._control["on_trail"] = 0
            self.best = Pattern(self._state.best, self._anneal(moves, 1.0, 1.0, *self._periods))


class Speculation:
    """Nine moves in ten are refused, so the jobs share the work of finding the tenth.

    A job screens moves on its replica, and publishes those that pass. Every job replays all of
    these in the same order, so the replicas stay the same, and no job waits for another. A
    replayed move is judged again, so one that another has spoilt does no harm.
    """

    def __init__(self, start: Pattern, schedule: Schedule, budget: Budget, n_jobs: int) -> None:
        self._start, self._schedule, self._budget = start, schedule, budget
        self._moves = int(SCREENED_MOVES * start.setups.size) + 1
        self._last = Batch(np.empty(0), 0.0)
        self._firsts = [self._last] * n_jobs  # a job that joins late replays what it has missed
        self._lock = threading.Lock()

    def work(self, tables: Tables, reporter: Reporter, rng: np.random.Generator) -> Pattern:
        """Once per job. Returns the best pattern seen."""
        replica = Replica(tables, rng, self._start, self._schedule, self._budget)
        done = self._firsts.pop()
        with reporter.counting(replica):
            while not self._budget.over:
                if done.next is None:
                    self._publish(replica.screen(self._moves))
                else:
                    replica.replay(done := done.next)
                    reporter.offer_if_due(replica, replica.best, "anneal")
        reporter.offer(replica, replica.best, "anneal")
        return Pattern(copied(replica.best.decoded), replica.best.cost)

    def _publish(self, batch: Batch) -> None:
        with self._lock:
            self._last.next, self._last = batch, batch
