"""The activities of the hybrid stage, and the loop that each job runs over them."""

import threading

import numpy as np

from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.evolution import Evolution
from relaxfix.lotsizing.annealing.params import HybridParams
from relaxfix.mip.budget import Budget
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.improver import Improver
from relaxfix.search.payoff import Payoff
from relaxfix.search.search import Search
from relaxfix.search.starts import ready_model
from relaxfix.search.view import View


class Portfolio:
    """Shared by all jobs."""

    def __init__(self, search: Search, budget: Budget, params: HybridParams) -> None:
        self._search, self._budget, self._params = search, budget, params
        self._evolution = Evolution(search, budget, params)
        self._names = params.allowed()
        self._floors = np.array(params.floors()).T
        self._payoff = Payoff(self._floors[0], params.memory * budget.size * search.n_jobs)
        self._improver: Improver | None = None
        self._builder = threading.Lock()
        self._differences = float(params.first_differences)
        self._polishing = 0.0

    def work(self, rng: np.random.Generator) -> None:
        # Without rules, the exact annealer ends a long run better than subproblems do.
        leaves_time = self._evolution.has_rules and self._is_worth_a_model()
        share = self._params.long_run_share if leaves_time else 1.0
        budget, annealer = self._budget, self._evolution.found(rng, share)
        while not budget.over:
            improver = self._ready_improver()
            if improver is None:
                self._evolution.breed(annealer, rng)
                continue
            self._payoff.floors = self._floors_now()
            choice, began = self._payoff.choose(rng), budget.used
            if (name := self._names[choice]) == "splice":
                gain = self._splice(improver, annealer, rng)
            elif name == "recombine":
                gain = self._recombine(improver, annealer, rng)
            else:
                gain = improver.step(rng, budget)
            if gain > 0 and name != "splice" and "splice" in self._names:
                self._evolution.adopt(annealer, self._search.plan)
            self._payoff.record(choice, gain, max(budget.used - began, 1e-4))
            self._search.count(**{f"{name}_effort": budget.used - began})

    def _floors_now(self) -> np.ndarray:
        early, late = self._floors
        if self._evolution.population.size <= 2 * self._search.n_jobs or self._evolution.refused:
            return late  # splicing has too few members to build on, or the wrong ones
        return early + (late - early) * self._budget.progress**self._params.lateness

    def _is_worth_a_model(self) -> bool:
        """Fix-and-optimize adds nothing to an annealer with an LP per move that knows every row."""
        search, params = self._search, self._params
        asked_for = params.asks_for_subproblems()
        if not (asked_for or self._evolution.has_rules or search.problem.has_own_rows):
            return False
        seconds = params.build_share * self._budget.seconds
        return self._names != ["splice"] and search.seconds_to_model() < seconds

    def _ready_improver(self) -> Improver | None:
        """None while there is no model. One job builds it, if the time left is worth that."""
        search, budget = self._search, self._budget
        needed = search.plan is None or self._is_worth_a_model()
        mine = needed and self._builder.acquire(blocking=False)  # never released: one try
        if mine and (model := ready_model(search, budget)) is not None:
            self._improver = Improver(search, model, self._params)
        return self._improver

    def _splice(self, improver: Improver, annealer: Annealer, rng: np.random.Generator) -> float:
        """An LP's gain stays out of the population, where it would shut out unpolished rivals."""
        search, budget, params = self._search, self._budget, self._params
        best = search.objective
        child, members = self._evolution.breed(annealer, rng), self._evolution.population.members
        promising = child in members and child.cost < members[0].cost * (1 + params.polish_within)
        promising &= self._evolution.has_rules  # or else the lots are an LP's already
        if promising and self._polishing < params.polish_share * budget.used:
            began, model = budget.used, improver.model
            x = search.problem.solution(model, annealer.tables.plan(child))
            lots = Subproblem(values=x, fixed=model.integer & ~np.isnan(x), name="polish")
            search.offer(search.solve(lots, budget).x, "polish")
            self._polishing += budget.used - began
        return best - search.objective

    def _recombine(self, improver: Improver, annealer: Annealer, rng: np.random.Generator) -> float:
        """Free the cells in which other members differ from the best plan, near one period."""
        if (base := self._search.incumbent(self._budget)) is None:
            return 0.0
        view = View(self._search, improver.model, self._budget, base)
        differ = np.zeros(view.plan.setup.shape, dtype=bool)
        for other in map(annealer.tables.plan, self._evolution.population.pair(rng)):
            differ |= (other.setup != view.plan.setup) | (other.carryover != view.plan.carryover)
            if differ.sum() >= self._differences:
                break
        if not differ.any():
            return improver.step(rng, self._budget)
        items, periods = np.nonzero(differ)
        distance = np.abs(periods - rng.choice(periods)) + rng.random(len(periods))
        far = np.argsort(distance)[int(self._differences) :]
        differ[items[far], periods[far]] = False
        outcome, gain = improver.solve(view, differ, rng, self._budget, "recombine", "recombine")
        self._differences = improver.resized(self._differences, outcome, self._budget)
        return gain
