"""Anneals a few founders, and then splices them in time."""

import threading
import time

import numpy as np

from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.choice import tables_for
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.population import Population
from relaxfix.lotsizing.annealing.splicing import seams, splice_range
from relaxfix.lotsizing.plan import Plan
from relaxfix.mip.budget import Budget
from relaxfix.search.search import Search
from relaxfix.search.starts import offer_simple_plan


class Evolution:
    """Shared by all jobs, each of which brings its own annealer."""

    def __init__(self, search: Search, budget: Budget, params: AnnealParams) -> None:
        self.population = Population()
        self._search, self._budget, self._params = search, budget, params
        self.tables = tables_for(search.instance)(search.instance, params)
        self._start = search.plan or search.near_miss
        self._lock = threading.Lock()
        self._next_report = 0.0
        self._tight = False
        self._without_overtime: Pattern | None = None  # hard to find, so all founders share it
        offer_simple_plan(search)

    @property
    def refused(self) -> bool:
        """Whether the formulation has rows, unknown to the annealer, that plans have broken."""
        return bool(self._search.statistics["refused_by_the_model"])

    def annealer(self, rng: np.random.Generator) -> Annealer:
        return Annealer(self.tables, rng)

    def found(self, annealer: Annealer) -> None:
        """This job's part of the first population."""
        budget, cells, params = self._budget, self.tables.instance.demand.size, self._params
        blank, began = self.tables.start(), budget.used
        pilot = self._cool(
            annealer,
            blank,
            self.tables.usual,
            budget.part(params.pilot_share),
            params.pilot_moves * cells,
        )
        rate = annealer.moves / max(budget.used - began, 1e-9)
        with self._lock:
            given, self._start = self._start, None
        if given is not None:
            moves = params.adoption_moves * cells
            decoded = self._cool(
                annealer, self.tables.pattern_of(given), params.frozen, budget, moves
            )
            self.population.found(decoded)
        tight = pilot.penalty > 0 and self._is_tight(annealer, rate)
        self._tight |= tight
        length = (params.tight_founder_moves if tight else params.founder_moves) * cells
        count = params.founding_share * budget.left * rate // length
        founding = budget.part(params.founding_share if count else params.long_run_share)
        count = max(min(count, params.most_members // self._search.n_jobs), 1)
        for left in range(int(count), 0, -1):
            part = founding.part(1 / left)
            start = self._relieved(annealer, part.part(params.relief_share)) if tight else blank
            founder = self._cool(
                annealer, start, params.settle if tight else self.tables.usual, part
            )
            self.population.found(min(founder, pilot, key=lambda pattern: pattern.cost))
            if founding.over:
                break

    def _is_tight(self, annealer: Annealer, rate: float) -> bool:
        """Whether a usual run ends deep in dear overtime, and there is time to get out of it."""
        cells, budget, params = self.tables.instance.demand.size, self._budget, self._params
        if self.tables.mild_weight == 1 or rate * budget.left < params.founder_moves * cells:
            return False
        blank = self.tables.start()
        usual = self._cool(
            annealer,
            blank,
            self.tables.usual,
            budget.part(params.pilot_share),
            params.founder_moves * cells,
        )
        return usual.penalty > params.deep_overtime * usual.decoded.costs[-1]["regular"]

    def _relieved(self, annealer: Annealer, budget: Budget) -> Pattern:
        """Runs so hot that only overtime counts, in the periods that can cause it.

        If restarts leave some, the rest of the time goes into putting it in the best places.
        """
        params = self._params
        best = blank = self.tables.start()
        periods = 0, min(annealer.last_full_period(blank) + 2, len(blank.setups))
        budget = budget.until(lambda: self._without_overtime is not None)
        moves, tries = params.relief_moves * blank.setups.size, budget.part(params.restart_share)
        while best is blank or (best.penalty and not tries.over):
            found = self._cool(annealer, blank, params.relief, tries, moves, periods)
            best = min(found, best, key=lambda pattern: pattern.cost)
        if best.penalty:
            best = self._cool(annealer, best, params.spread, budget, None, periods)
        if not best.penalty:
            self._without_overtime = best
        return self._without_overtime or best

    def breed(self, annealer: Annealer, rng: np.random.Generator) -> Pattern:
        """Copy a range of periods from one member into another, and anneal around the seams."""
        params = self._params
        host, donor = self.population.pair(rng)
        first, end = splice_range(host, donor, rng, params.cut_candidates)
        child = host.spliced(donor, first, end)
        n_periods, n_items = host.setups.shape
        schedule = (
            params.strict_reheat
            if self._tight or rng.random() < params.strict_odds
            else params.mild_reheat
        )
        for periods in seams(first, end, n_periods, params.seam):
            moves = params.child_moves * n_items * (periods[1] - periods[0])
            child = self._cool(annealer, child, schedule, self._budget, moves, periods, "splice")
        self._admit(child)
        return child

    def adopt(self, annealer: Annealer, plan: Plan) -> None:
        """Let a plan from elsewhere compete. A cold run finds the order that decodes it best."""
        moves = self._params.adoption_moves * plan.setup.size
        self._admit(
            self._cool(
                annealer, self.tables.pattern_of(plan), self._params.frozen, self._budget, moves
            )
        )

    def _admit(self, child: Pattern) -> None:
        left = max(1 - self._budget.progress / self._params.converged_at, 0)
        self.population.admit(child, self._params.widest_radius * left)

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
                self._search.offer(self.tables.plan(pattern), source)

        def report(pattern: Pattern) -> None:
            if not budget.repeatable and (began := time.monotonic()) >= self._next_report:
                offer(pattern)
                self._next_report = began + max(
                    (time.monotonic() - began) / self._params.report_share, 0.05
                )

        before = annealer.moves
        pattern = annealer.cool(start, schedule, budget, moves, periods, report)
        self._search.count(moves=annealer.moves - before)
        offer(pattern)
        return pattern
