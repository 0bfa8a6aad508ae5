"""Anneals a few founders, and then splices them in time."""

import math
import threading
import time

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.annealing.annealer import (
    MOVES_PER_SUBPROBLEM,
    Annealer,
    Pattern,
    Schedule,
)
from relaxfix.heuristics.annealing.population import Population
from relaxfix.heuristics.annealing.tables import Tables
from relaxfix.heuristics.search import Search

USUAL = Schedule(hot=0.45, cold=0.06, mild=True)
TIGHT = Schedule(hot=60, cold=0.06, mild=False)  # for instances that can hardly avoid overtime
REHEAT = Schedule(hot=0.16, cold=0.04, mild=False)
# Lengths of runs, in moves per item-period.
PILOT_MOVES, FOUNDER_MOVES, CHILD_MOVES = 40, 600, 70
FOUNDING_SHARE = 0.3
LONG_RUN_SHARE = 0.7  # where there is time for only one founder per job
MOST_MEMBERS = 24
WIDEST_RADIUS = 0.2
SEAM = 3  # periods on each side of a splice's ends that are annealed again
REPORT_SHARE = 0.03  # of the time, at most, goes into checking plans during a run


class Evolution:
    """Shared by all jobs, each of which brings its own annealer."""

    def __init__(self, search: Search, budget: Budget) -> None:
        self.population = Population()
        self._search, self._budget = search, budget
        self._tables = Tables(search.instance)
        self._start = search.plan
        self._lock = threading.Lock()
        self._next_report = 0.0

    def annealer(self, rng: np.random.Generator) -> Annealer:
        return Annealer(self._tables, rng)

    def found(self, annealer: Annealer) -> None:
        """This job's part of the first population."""
        budget, cells = self._budget, self._tables.instance.demand.size
        blank, began = annealer.every_setup(), budget.used
        pilot = self._cool(annealer, blank, USUAL, budget.part(0.1), PILOT_MOVES * cells)
        rate = MOVES_PER_SUBPROBLEM if budget.repeatable else annealer.moves / (budget.used - began)
        with self._lock:
            start, self._start = self._start, None
        if start is not None:
            self.population.found(self._cool(annealer, annealer.pattern_of(start), REHEAT, budget, 1))
        if budget.over:
            self.population.found(pilot)
            return
        affordable = FOUNDING_SHARE * budget.left * rate
        count = min(affordable // (FOUNDER_MOVES * cells), MOST_MEMBERS / self._search.jobs.count)
        schedule = USUAL
        if pilot.has_penalty:
            tries = [
                (self._cool(annealer, blank, s, budget.part(0.03), FOUNDER_MOVES * cells), s)
                for s in (USUAL, TIGHT)
            ]
            if tries[0][0].has_penalty and tries[1][0].cost < tries[0][0].cost:
                schedule, count = TIGHT, count // 8
        if count < 1:
            self.population.found(self._cool(annealer, blank, schedule, budget.part(LONG_RUN_SHARE)))
            return
        founding = budget.part(FOUNDING_SHARE)
        for left in range(math.ceil(count), 0, -1):
            if not founding.over or not self.population.members:
                self.population.found(self._cool(annealer, blank, schedule, founding.part(1 / left)))

    def breed(self, annealer: Annealer, rng: np.random.Generator) -> Pattern:
        """Copy a range of periods from one member into another, and anneal the child."""
        host, donor = self.population.pair(rng)
        n_periods, n_items = host.setups.shape
        first, end = sorted(rng.choice(n_periods + 1, 2, replace=False).tolist())
        periods = max(first - SEAM, 0), min(end + SEAM, n_periods)
        moves = CHILD_MOVES * n_items * (periods[1] - periods[0])
        child = host.spliced(donor, first, end)
        child = self._cool(annealer, child, REHEAT, self._budget, moves, periods, "splice")
        self.admit(child)
        return child

    def admit(self, child: Pattern) -> bool:
        return self.population.admit(child, WIDEST_RADIUS * (1 - self._budget.progress))

    def _cool(
        self,
        annealer: Annealer,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        moves: int | None = None,
        periods: tuple[int, int] | None = None,
        source: str = "anneal",
    ) -> Pattern:
        def offer(pattern: Pattern) -> None:
            if pattern.cost < self._search.objective * (1 - 1e-9):
                plan = annealer.plan(pattern)
                if not self._search.offer(plan, source) and self._search.plan is None:
                    self._search.near_miss = plan

        def report(pattern: Pattern) -> None:
            if not budget.repeatable and (began := time.monotonic()) >= self._next_report:
                offer(pattern)
                self._next_report = began + max((time.monotonic() - began) / REPORT_SHARE, 0.05)

        before = annealer.moves
        pattern = annealer.cool(start, schedule, budget, moves, periods, report)
        self._search.count(moves=annealer.moves - before)
        offer(pattern)
        return pattern
