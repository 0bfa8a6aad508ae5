"""The activities of the hybrid stage, and the loop that each job runs over them."""

import threading
from collections.abc import Sequence

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.annealing.annealer import Annealer, Pattern
from relaxfix.heuristics.annealing.evolution import Evolution
from relaxfix.heuristics.improver import Improver
from relaxfix.heuristics.incumbent import Incumbent
from relaxfix.heuristics.payoff import Payoff
from relaxfix.heuristics.protocols import Neighbourhood
from relaxfix.heuristics.search import Search
from relaxfix.heuristics.starts import incumbent_of
from relaxfix.heuristics.whole import build_seconds

# The least share of the time for each activity. Splicing pays late, through the population.
FLOORS = {"splice": 0.45, "recombine": 0.04, "fix-optimize": 0.06}
MEMORY = 0.15  # of the run: how long a gain counts
SUBPROBLEM_SECONDS = 0.1
POLISH_WITHIN = 0.004  # a new member this near the best cost gets its lots from an LP
POLISH_SHARE = 0.1
FIRST_DIFFERENCES = 40.0  # cells


class Portfolio:
    """Shared by all jobs."""

    def __init__(
        self,
        search: Search,
        budget: Budget,
        activities: Sequence[str],
        neighbourhoods: Sequence[Neighbourhood],
    ) -> None:
        self._search, self._budget, self._neighbourhoods = search, budget, neighbourhoods
        self._evolution = Evolution(search, budget)
        self._names = list(dict.fromkeys(activities))
        memory = MEMORY * budget.size * search.jobs.count
        self._payoff = Payoff([FLOORS[name] for name in self._names], memory)
        self._improver: Improver | None = None
        self._builder = threading.Lock()
        self._followed = search.plan
        self._differences = FIRST_DIFFERENCES
        self._polishing = 0.0

    def work(self, rng: np.random.Generator) -> None:
        budget, annealer = self._budget, self._evolution.annealer(rng)
        self._evolution.found(annealer)
        while not budget.over:
            improver = self._ready_improver()
            if improver is None:
                self._evolution.breed(annealer, rng)
                continue
            choice, began = self._payoff.choose(rng), budget.used
            if self._names[choice] == "splice":
                gain = self._splice(improver, annealer, rng)
            else:
                recombine = self._names[choice] == "recombine"
                gain = self._recombine(improver, annealer, rng) if recombine else self._step(improver, rng)
                if gain > 0:
                    self._admit(improver.incumbent, annealer)
            self._payoff.record(choice, gain, max(budget.used - began, 1e-4))
            self._search.count(**{f"{self._names[choice]}_effort": budget.used - began})

    def _ready_improver(self) -> Improver | None:
        """None while there is no model. One job builds it, if the time left is worth that."""
        search, budget = self._search, self._budget
        worth_it = search.built() is not None or budget.seconds > 3 * build_seconds(search)
        needed = search.plan is None or (worth_it and self._names != ["splice"])
        if self._improver is None and needed and self._builder.acquire(blocking=False):
            if incumbent := incumbent_of(search, budget):
                self._followed = search.plan
                self._improver = Improver(incumbent, self._neighbourhoods, SUBPROBLEM_SECONDS)
        return self._improver

    def _follow(self, incumbent: Incumbent) -> None:
        """Let the subproblems start from the best plan, wherever it came from."""
        plan = self._search.plan
        if plan is not self._followed:
            self._followed = plan
            if (x := incumbent.model.vector(plan, self._budget)) is not None:
                incumbent.adopt(x)

    def _splice(self, improver: Improver, annealer: Annealer, rng: np.random.Generator) -> float:
        budget, model, best = self._budget, improver.incumbent.model, self._search.objective
        child = self._evolution.breed(annealer, rng)
        cost = child.cost
        promising = cost < best * (1 + POLISH_WITHIN) and child in self._evolution.population.members
        if promising and self._polishing < POLISH_SHARE * budget.used:
            began = budget.used
            x = model.vector(annealer.plan(child), budget)
            if x is not None and (x := model.polish(x, budget)) is not None:
                model.offer(x, "polish")
                cost = min(cost, model.matrix.objective(x))
                self._evolution.admit(Pattern(child.solution, cost))
            self._polishing += budget.used - began
        return max(best - cost, 0.0)

    def _step(self, improver: Improver, rng: np.random.Generator) -> float:
        self._follow(improver.incumbent)
        return improver.step(rng, self._budget)

    def _recombine(self, improver: Improver, annealer: Annealer, rng: np.random.Generator) -> float:
        """Free the cells in which other members differ from the best plan, near one period."""
        self._follow(improver.incumbent)
        base = improver.incumbent.x
        best = improver.incumbent.model.plan(base)
        differ = np.zeros(best.setup.shape, dtype=bool)
        for other in map(annealer.plan, self._evolution.population.pair(rng)):
            differ |= (other.setup != best.setup) | (other.carryover != best.carryover)
            if differ.sum() >= self._differences:
                break
        if not differ.any():
            return improver.step(rng, self._budget)
        items, periods = np.nonzero(differ)
        distance = np.abs(periods - rng.choice(periods)) + rng.random(len(periods))
        far = np.argsort(distance)[int(self._differences) :]
        differ[items[far], periods[far]] = False
        outcome, gain = improver.solve(base, differ, rng, self._budget, "recombine")
        self._differences = improver.resized(self._differences, outcome, self._budget)
        return gain

    def _admit(self, incumbent: Incumbent, annealer: Annealer) -> None:
        x = incumbent.x
        solution = annealer.pattern_of(incumbent.model.plan(x)).solution
        self._evolution.admit(Pattern(solution, incumbent.model.matrix.objective(x)))
