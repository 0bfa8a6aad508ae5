"""Passes the annealers' plans, and their counts of moves, on to the search."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.sizer import Sizer
from relaxfix.mip.budget import Budget
from relaxfix.search.search import Search

REPORT_SHARE = 0.03  # of one job's time, at most, for checking plans during a run
ROUNDING = Schedule(hot=0.03, cold=0.003, moves=40)  # mends a plan whose lots have been rounded


class Reporter:
    """Shared by all jobs. The `last` sizer rounds a plan that still lacks some multiples."""

    def __init__(self, search: Search, budget: Budget, last: Sizer) -> None:
        self._search, self._budget, self._last = search, budget, last
        self._next = math.inf if budget.repeatable else 0.0
        self._rounding, self._last_rounded, self._rounding_time = threading.Lock(), math.inf, 0.0

    def offer(self, annealer: Annealer, pattern: Pattern, source: str) -> None:
        if pattern.cost >= self._search.objective * (1 - 1e-9):
            return
        if annealer.sizer.plant is self._search.instance.plant:
            self._search.offer(annealer.sizer.plan(pattern), source)
        elif self._is_worth_rounding(pattern) and self._rounding.acquire(blocking=False):
            try:
                self._offer_rounded(annealer, pattern, source)
            finally:
                self._rounding.release()

    def offer_if_due(self, annealer: Annealer, pattern: Pattern, source: str) -> None:
        if (began := time.perf_counter()) >= self._next:
            self.offer(annealer, pattern, source)
            self._next = began + max((time.perf_counter() - began) / REPORT_SHARE, 0.05)

    @contextmanager
    def counting(self, annealer: Annealer) -> Iterator[None]:
        before = annealer.moves
        yield
        self._search.count(moves=annealer.moves - before)

    @cached_property
    def _rounder(self) -> Annealer:
        return Annealer(self._last, np.random.default_rng(0))

    def _is_worth_rounding(self, pattern: Pattern) -> bool:
        """The last phase rounds the best plans. This is for a run that is stopped before."""
        in_time = self._rounding_time <= REPORT_SHARE * self._budget.used
        return in_time and pattern.cost < self._last_rounded

    def _offer_rounded(self, annealer: Annealer, pattern: Pattern, source: str) -> None:
        began, self._last_rounded = self._budget.used, pattern.cost
        start = self._last.pattern_of(annealer.sizer.plan(pattern))
        budget, moves = self._budget.part(REPORT_SHARE), ROUNDING.moves * start.setups.size
        self.offer(self._rounder, self._rounder.cool(start, ROUNDING, budget, moves), source)
        self._rounding_time += self._budget.used - began
