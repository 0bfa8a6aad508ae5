"""One long run on one plan, in which the jobs take turns at its ranges of periods."""

import math
import threading

import numpy as np

from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern, copied
from relaxfix.lotsizing.annealing.reporter import Reporter
from relaxfix.mip.budget import Budget


class Relay:
    """A job copies the plan, anneals a range of periods, its *leg*, and writes that range back.

    No job waits for another. Legs that run at once are kept apart, so that their changes mostly
    fit together. Where they do not, a later leg mends that.
    """

    def __init__(
        self, start: Pattern, schedule: Schedule, budget: Budget, params: AnnealParams, n_jobs: int
    ) -> None:
        self.best = self._plan = start
        self._schedule, self._budget, self._params = schedule, budget, params
        n_periods, self._alone = len(start.setups), n_jobs == 1
        self._length = max(n_periods // (n_jobs + 1), params.least_leg)
        self._visits = np.zeros(n_periods)
        self._running: list[tuple[int, int]] = []
        self._lock = threading.Lock()

    def work(self, annealer: Annealer, reporter: Reporter, rng: np.random.Generator) -> None:
        n_items, margin = self._plan.setups.shape[1], self._params.leg_margin
        with reporter.counting(annealer):
            while not self._budget.over:
                with self._lock:
                    first, end = leg = self._enter(rng)
                moves = self._params.leg_moves * n_items * (end - first)
                last, best = annealer.stir(self._plan, self._schedule, self._budget, moves, leg)
                with self._lock:
                    self._leave(leg)
                    if best.cost < self.best.cost:
                        self.best = Pattern(copied(best.decoded), best.cost)
                    if best.cost == math.inf:  # legs did not fit together, and the LP has no plan
                        self._plan = self.best
                    else:
                        written = max(first - margin, 0), min(end + margin, len(self._visits))
                        self._plan = self._plan.spliced(last, *written)
                reporter.offer_if_due(annealer, self.best, "anneal")
        reporter.offer(annealer, self.best, "anneal")

    def _enter(self, rng: np.random.Generator) -> tuple[int, int]:
        """A leg around the least visited period of those that are furthest from being in use."""
        n_periods, apart = len(self._visits), 2 * self._params.leg_margin
        crowd = np.zeros(n_periods)
        for first, end in self._running:
            crowd[max(first - apart, 0) : end + apart] += 1
        free = crowd == crowd.min()
        t = int(np.where(free, self._visits + rng.random(n_periods), np.inf).argmin())
        walls = np.flatnonzero(~free)
        low, high = walls[walls < t].max(initial=-1) + 1, walls[walls > t].min(initial=n_periods)
        first = max(min(t - int(rng.integers(self._length)), high - self._length // 2), low)
        leg = int(first), int(min(first + self._length, high))
        self._running.append(leg := (0, n_periods) if self._alone else leg)
        self._visits[slice(*leg)] += 1
        return leg

    def _leave(self, leg: tuple[int, int]) -> None:
        self._running.remove(leg)
