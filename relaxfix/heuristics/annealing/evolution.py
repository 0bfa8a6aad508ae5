"""Anneals a few founders, and then splices them in time."""

import threading
import time

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.annealing.annealer import Annealer, Pattern, Schedule
from relaxfix.heuristics.annealing.population import Population
from relaxfix.heuristics.annealing.splicing import seams, splice_range
from relaxfix.heuristics.annealing.tables import Tables
from relaxfix.heuristics.search import Search
from relaxfix.problem.plan import Plan

USUAL = Schedule(hot=0.5, cold=0.06, mild=True, allowances=False)
MILD_REHEAT = Schedule(hot=0.22, cold=0.055, mild=True, allowances=False)
STRICT_REHEAT = Schedule(hot=0.18, cold=0.05)
FROZEN = Schedule(hot=0.01, cold=0.002)
# For instances that can hardly avoid overtime, one after the other.
RELIEF = Schedule(hot=120, cold=3, allowances=False)
SPREAD = Schedule(hot=30, cold=1)
SETTLE = Schedule(hot=1.5, cold=0.05)
# Lengths of runs, in moves per item-period.
PILOT_MOVES, FOUNDER_MOVES, CHILD_MOVES, ADOPTION_MOVES = 40, 350, 90, 15
RELIEF_MOVES, TIGHT_FOUNDER_MOVES = 2000, 8000
# Shares of the time.
PILOT_SHARE, RELIEF_SHARE, FOUNDING_SHARE = 0.05, 0.65, 0.2
LONG_RUN_SHARE = 0.7  # where there is time for only one founder per job
RESTART_SHARE = 0.6  # of the relief
DEEP_OVERTIME = 0.2  # its cost, as a share of the other costs
STRICT_ODDS = 0.3
MOST_MEMBERS = 24
WIDEST_RADIUS, CONVERGED_AT = 0.3, 0.95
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
        self._tight = False
        self._without_overtime: Pattern | None = None  # hard to find, so all founders share it

    def annealer(self, rng: np.random.Generator) -> Annealer:
        return Annealer(self._tables, rng)

    def found(self, annealer: Annealer) -> None:
        """This job's part of the first population."""
        budget, cells = self._budget, self._tables.instance.demand.size
        blank, began = annealer.every_setup(), budget.used
        pilot = self._cool(annealer, blank, USUAL, budget.part(PILOT_SHARE), PILOT_MOVES * cells)
        rate = annealer.moves / max(budget.used - began, 1e-9)
        with self._lock:
            given, self._start = self._start, None
        if given is not None:
            moves = ADOPTION_MOVES * cells
            decoded = self._cool(annealer, annealer.pattern_of(given), FROZEN, budget, moves)
            self.population.found(decoded)
        tight = pilot.penalty > 0 and self._is_tight(annealer, rate)
        self._tight |= tight
        length = (TIGHT_FOUNDER_MOVES if tight else FOUNDER_MOVES) * cells
        count = FOUNDING_SHARE * budget.left * rate // length
        founding = budget.part(FOUNDING_SHARE if count else LONG_RUN_SHARE)
        count = max(min(count, MOST_MEMBERS // self._search.jobs.count), 1)
        for left in range(int(count), 0, -1):
            part = founding.part(1 / left)
            start = self._relieved(annealer, part.part(RELIEF_SHARE)) if tight else blank
            founder = self._cool(annealer, start, SETTLE if tight else USUAL, part)
            self.population.found(min(founder, pilot, key=lambda pattern: pattern.cost))
            if founding.over:
                break

    def _is_tight(self, annealer: Annealer, rate: float) -> bool:
        """Whether a usual run ends deep in dear overtime, and there is time to get out of it."""
        cells, budget = self._tables.instance.demand.size, self._budget
        if self._tables.mild_weight == 1 or rate * budget.left < FOUNDER_MOVES * cells:
            return False
        blank = annealer.every_setup()
        usual = self._cool(annealer, blank, USUAL, budget.part(PILOT_SHARE), FOUNDER_MOVES * cells)
        return usual.penalty > DEEP_OVERTIME * usual.solution.costs[-1]["regular"]

    def _relieved(self, annealer: Annealer, budget: Budget) -> Pattern:
        """Runs so hot that only overtime counts, in the periods that can cause it.

        If restarts leave some, the rest of the time goes into putting it in the best places.
        """
        best = blank = annealer.every_setup()
        periods = 0, min(annealer.last_full_period(blank) + 2, len(blank.setups))
        budget = budget.until(lambda: self._without_overtime is not None)
        moves, tries = RELIEF_MOVES * blank.setups.size, budget.part(RESTART_SHARE)
        while best is blank or (best.penalty and not tries.over):
            found = self._cool(annealer, blank, RELIEF, tries, moves, periods)
            best = min(found, best, key=lambda pattern: pattern.cost)
        if best.penalty:
            best = self._cool(annealer, best, SPREAD, budget, None, periods)
        if not best.penalty:
            self._without_overtime = best
        return self._without_overtime or best

    def breed(self, annealer: Annealer, rng: np.random.Generator) -> Pattern:
        """Copy a range of periods from one member into another, and anneal around the seams."""
        host, donor = self.population.pair(rng)
        first, end = splice_range(host, donor, rng)
        child = host.spliced(donor, first, end)
        n_periods, n_items = host.setups.shape
        schedule = STRICT_REHEAT if self._tight or rng.random() < STRICT_ODDS else MILD_REHEAT
        for periods in seams(first, end, n_periods):
            moves = CHILD_MOVES * n_items * (periods[1] - periods[0])
            child = self._cool(annealer, child, schedule, self._budget, moves, periods, "splice")
        self._admit(child)
        return child

    def adopt(self, annealer: Annealer, plan: Plan) -> None:
        """Let a plan from elsewhere compete. A cold run finds the order that decodes it best."""
        moves = ADOPTION_MOVES * plan.setup.size
        self._admit(self._cool(annealer, annealer.pattern_of(plan), FROZEN, self._budget, moves))

    def _admit(self, child: Pattern) -> None:
        left = max(1 - self._budget.progress / CONVERGED_AT, 0)
        self.population.admit(child, WIDEST_RADIUS * left)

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
