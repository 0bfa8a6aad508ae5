"""The activities of the hybrid stage, and the loop that each job runs over them."""

import threading
from collections.abc import Sequence

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.annealing.annealer import Annealer
from relaxfix.heuristics.annealing.evolution import Evolution
from relaxfix.heuristics.improver import Improver
from relaxfix.heuristics.incumbent import Incumbent
from relaxfix.heuristics.payoff import Payoff
from relaxfix.heuristics.protocols import Neighbourhood
from relaxfix.heuristics.search import Search
from relaxfix.heuristics.starts import incumbent_of
from relaxfix.heuristics.whole import build_seconds
from relaxfix.problem.plan import Plan

# The least share of the time for each activity, at the start and at the end of a run. Splicing
# pays late, through the population, and would overtake what the MIP stages gain early.
FLOORS = {"splice": (0.97, 0.1), "recombine": (0.01, 0.15), "fix-optimize": (0.005, 0.25)}
LATENESS = 10  # the power of the progress with which the floors change
MEMORY = 0.08  # of the run: how long a gain counts
SUBPROBLEM_SECONDS = 0.1
POLISH_WITHIN = 0.005  # a new member this near the best one gets its lots from an LP
POLISH_SHARE = 0.06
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
        self._floors = np.array([FLOORS[name] for name in self._names]).T
        self._payoff = Payoff(self._floors[0], memory)
        self._improver: Improver | None = None
        self._builder = threading.Lock()
        self._followed: Plan | None = None
        self._differences = FIRST_DIFFERENCES
        self._polishing = 0.0

    def work(self, rng: np.random.Generator) -> None:
        budget, annealer = self._budget, self._evolution.annealer(rng)
        activities = dict(zip(FLOORS, (self._splice, self._recombine, self._fix_optimize)))
        self._evolution.found(annealer)
        while not budget.over:
            improver = self._ready_improver()
            if improver is None:
                self._evolution.breed(annealer, rng)
                continue
            self._payoff.floors = self._floors_now()
            choice, began = self._payoff.choose(rng), budget.used
            name = self._names[choice]
            gain = activities[name](improver, annealer, rng)
            if gain > 0 and name != "splice" and "splice" in self._names:
                self._evolution.adopt(annealer, self._search.plan)
            self._payoff.record(choice, gain, max(budget.used - began, 1e-4))
            self._search.count(**{f"{name}_effort": budget.used - began})

    def _floors_now(self) -> np.ndarray:
        early, late = self._floors
        if self._evolution.population.size <= 2 * self._search.jobs.count:
            return late  # too few members for splicing to build on
        return early + (late - early) * self._budget.progress**LATENESS

    def _ready_improver(self) -> Improver | None:
        """None while there is no model. One job builds it, if the time left is worth that."""
        search, budget = self._search, self._budget
        worth_it = search.built() is not None or budget.seconds > 3 * build_seconds(search)
        needed = search.plan is None or (worth_it and self._names != ["splice"])
        mine = needed and self._builder.acquire(blocking=False)  # never released: one try
        if mine and (incumbent := incumbent_of(search, budget)):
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
        """An LP's gain stays out of the population, where it would shut out unpolished rivals."""
        budget, model, best = self._budget, improver.incumbent.model, self._search.objective
        child, members = self._evolution.breed(annealer, rng), self._evolution.population.members
        promising = child in members and child.cost < members[0].cost * (1 + POLISH_WITHIN)
        if promising and self._polishing < POLISH_SHARE * budget.used:
            began = budget.used
            x = model.vector(annealer.plan(child), budget)
            if x is not None and (x := model.polish(x, budget)) is not None:
                model.offer(x, "polish")
            self._polishing += budget.used - began
        return best - self._search.objective

    def _fix_optimize(self, improver: Improver, _: Annealer, rng: np.random.Generator) -> float:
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
