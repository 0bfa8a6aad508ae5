"""One long run on one plan, which all jobs anneal at once, each in its own range of periods."""

import math
import threading

import numpy as np

from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.reporter import Reporter
from relaxfix.mip.budget import Budget

Window = tuple[int, int]
WINDOW_MOVES = 5  # per cell of a window, in a round
LEAST_WINDOW, GAP = 4, 3  # periods in a window, and between two
CLASH = 0.05  # a splice is given up if it adds overtime for this share of the best cost
STALL = 0.02  # a round has stalled if it cuts the best cost by less than this share


class LongRun:
    """In each round, every job anneals a copy of the plan in one range of periods, its *window*.

    The round ends for all when one is done, and the windows are spliced together. Gaps between
    them keep their effects apart; a later round, with other windows, mends those that clash a
    little. After a hard clash, the run goes on from the best plan.
    """

    def __init__(self, start: Pattern, schedule: Schedule, budget: Budget) -> None:
        self.best, self._base, self._merged = start, start, start
        self._schedule, self._budget = schedule, budget
        self._turn = threading.Condition()
        self._windows: list[Window] = []  # of this round, and not yet taken
        self._waiting = self._running = 0
        self._closing, self._cost_before = False, math.inf

    def work(self, annealer: Annealer, reporter: Reporter, rng: np.random.Generator) -> None:
        """A job may join at any time."""
        budget = self._budget
        with self._turn:
            window = self._next_window(rng)
        with reporter.counting(annealer):
            while window is not None:
                reporter.offer_if_due(annealer, self.best, "anneal")
                moves = WINDOW_MOVES * self._base.setups[slice(*window)].size
                last, best = annealer.cool_a_stretch(
                    self._base, self._schedule, budget, moves, window, lambda: self._closing
                )
                with self._turn:
                    self._hand_in(last, best, window)
                    window = self._next_window(rng)
        reporter.offer(annealer, self.best, "anneal")

    def _hand_in(self, last: Pattern, best: Pattern, window: Window) -> None:
        self._running, self._closing = self._running - 1, True
        if best.cost < self.best.cost:
            self.best = best.copy()
        if self._has_clashed(best):
            self._merged = self.best
        elif self._merged is self._base:
            self._merged = last.copy()
        else:
            self._merged = self._merged.spliced(last, *window)

    def _has_clashed(self, pattern: Pattern) -> bool:
        """Whether the last splice left no plan, or overtime so deep that it would lock in."""
        added = 0.0 if self._schedule.mild else pattern.penalty - self.best.penalty
        return pattern.cost == math.inf or added > CLASH * self.best.cost

    def _is_stuck(self) -> bool:
        """Whether a rule stays broken. Only one window over all periods may then mend it."""
        return not self.best.is_valid and self.best.cost > (1 - STALL) * self._cost_before

    def _next_window(self, rng: np.random.Generator) -> Window | None:
        self._waiting += 1
        while self._running and not self._windows and not self._budget.over:
            self._turn.wait(0.05)
        if not self._running:
            n_jobs, self._cost_before = 1 if self._is_stuck() else self._waiting, self.best.cost
            self._windows = windows(len(self._base.setups), n_jobs, rng)
            self._base, self._running, self._closing = self._merged, len(self._windows), False
            self._turn.notify_all()
        self._waiting -= 1
        return None if self._budget.over else self._windows.pop()


def windows(n_periods: int, n_jobs: int, rng: np.random.Generator) -> list[Window]:
    """A window per job, as far as the periods allow, with cuts at random places."""
    count = max(min(n_jobs, (n_periods + GAP) // (LEAST_WINDOW + GAP)), 1)
    stride = (n_periods + GAP) / count
    cuts = stride * (np.arange(1, count) + rng.uniform(-0.5, 0.5))
    firsts = [0, *np.clip(cuts.round(), GAP + 1, n_periods - 1).astype(int).tolist()]
    return list(zip(firsts, [*(first - GAP for first in firsts[1:]), n_periods]))
