"""Passes the annealers' plans, and their counts of moves, on to the search."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.search.search import Search

REPORT_SHARE = 0.03  # of one job's time, at most, for checking plans during a run


class Reporter:
    """Shared by all jobs."""

    def __init__(self, search: Search, repeatable: bool) -> None:
        self._search = search
        self._next = float("inf") if repeatable else 0.0

    def offer(self, annealer: Annealer, pattern: Pattern, source: str) -> None:
        if pattern.cost < self._search.objective * (1 - 1e-9):
            self._search.offer(annealer.tables.plan(pattern), source)

    def offer_if_due(self, annealer: Annealer, pattern: Pattern, source: str) -> None:
        if (began := time.perf_counter()) >= self._next:
            self.offer(annealer, pattern, source)
            self._next = began + max((time.perf_counter() - began) / REPORT_SHARE, 0.05)

    @contextmanager
    def counting(self, annealer: Annealer) -> Iterator[None]:
        before = annealer.moves
        yield
        self._search.count(moves=annealer.moves - before)
