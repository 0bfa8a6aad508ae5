"""One step of fix-and-optimize: choose a neighbourhood, size it, solve it, learn from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt, Interval, MinLen

from relaxfix.errors import naming, plugin_name
from relaxfix.mip.budget import Budget
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Outcome, Subproblem
from relaxfix.search import neighbourhoods
from relaxfix.search.merging import merge
from relaxfix.search.payoff import Payoff
from relaxfix.search.protocols import Neighbourhood
from relaxfix.search.regions import held_outside
from relaxfix.search.search import Search
from relaxfix.search.view import View

STANDARD: tuple[Neighbourhood, ...] = (neighbourhoods.time_window, neighbourhoods.item)


@dataclass(frozen=True, kw_only=True)
class ImproverParams:
    """The options of fix-and-optimize.

    Attributes:
        neighbourhoods: chosen by their recent gain per second. By default `time-window` and
            `item`, and in lot sizing `overtime`.
        seconds: the solve time that subproblems are sized to near a good plan.
        least_integers: they keep about this many integer columns there. On a model where even
            these take longer than `seconds`, their time takes its place.
        growth: of that time, whenever subproblems have stopped paying.
        overrun: a subproblem may take this many times as long.
        first_size, least_size: of a neighbourhood, in cells.
        far_success: the plan is far from a good one while this share of the subproblems gain.
        far_pace: subproblems then get this share of `seconds`,
        far_dives: make this many dives in place of the solver's own search,
        far_margin: and change quantities only within this many periods of the freed cells.
        region, margin: near a good plan, a model with more cells than `region` changes the
            quantities of only that many, within `margin` periods.
        largest_model, build_share: a model with more cells than the first, or one that takes more
            than this share of the time left to build, is solved in parts of `region` cells.
        part_patience: a part is left after this many subproblems in a row without a gain.
    """

    neighbourhoods: Annotated[Sequence[Neighbourhood], MinLen(1)] | None = None
    seconds: Annotated[float, Gt(0)] = 0.1
    least_integers: Annotated[int, Ge(0)] = 20
    growth: Annotated[float, Ge(1)] = 1.4
    overrun: Annotated[float, Ge(1)] = 5.0
    first_size: Annotated[int, Ge(1)] = 24
    least_size: Annotated[int, Ge(1)] = 6
    far_success: Annotated[float, Interval(ge=0, le=1)] = 0.3
    far_pace: Annotated[float, Interval(gt=0, le=1)] = 0.3
    far_dives: Annotated[int, Ge(0)] = 3
    far_margin: Annotated[int, Ge(0)] = 3
    region: Annotated[int, Ge(1)] = 700
    margin: Annotated[int, Ge(0)] = 5
    largest_model: Annotated[int, Ge(1)] = 10_000
    build_share: Annotated[float, Interval(gt=0, le=1)] = 0.33
    part_patience: Annotated[int, Ge(1)] = 6


class Improver:
    """Improves the best plan of a search that has one. Shared by all jobs."""

    def __init__(self, search: Search, model: Model, params: ImproverParams) -> None:
        self._search, self.model, self._params = search, model, params
        self._choices = params.neighbourhoods or (*STANDARD, *search.problem.neighbourhoods)
        count, self._n_cells = len(self._choices), int(np.prod(model.labels.shape))
        self._sizes = np.full(count, min(float(params.first_size), max(self._n_cells / 3, 1)))
        self._payoff = Payoff([0.5 / count] * count, memory=60 * params.seconds)
        self._useful_size = params.least_integers * self._n_cells / max(model.integer.sum(), 1)
        self._seconds = self._near_target = params.seconds
        self._fruitless_cells = 0
        self._success = params.far_success  # the recent share of subproblems that gained

    @property
    def _far(self) -> bool:
        return self._success > self._params.far_success

    @property
    def _target(self) -> float:
        return self._params.far_pace * self._seconds if self._far else self._near_target

    def run(self, budget: Budget) -> None:
        """Step on every job, until the budget is over."""

        def work(rng: np.random.Generator) -> None:
            while not budget.over:
                self.step(rng, budget)

        self._search.in_parallel(work)

    def step(self, rng: np.random.Generator, budget: Budget) -> float:
        """Returns the gain."""
        if (base := self._search.incumbent(budget)) is None:
            return 0.0
        choice, view = self._payoff.choose(rng), View(self._search, self.model, budget, base)
        neighbourhood = self._choices[choice]
        with naming("neighbourhood", neighbourhood):
            selection = neighbourhood(view, rng, max(int(self._sizes[choice]), 1))
            empty = selection is None or not view.checked(selection).any()
        if selection is None or empty:
            self._payoff.record(choice, 0.0, self._target)
            budget.count(0.01)  # a counted run must end even if nothing is ever proposed
            return 0.0
        name = plugin_name(neighbourhood).rpartition(":")[2]
        outcome, gain = self._solve(view, selection, rng, budget, name)
        self._payoff.record(choice, gain, effort(outcome, budget))
        if outcome.status != "lost":
            size = self._resized(self._sizes[choice], outcome, budget)
            if size < self._useful_size <= self._n_cells / 3 and not self._far:
                size = self._useful_size
                self._allow(effort(outcome, budget))
            self._sizes[choice] = size
            self._retarget(int(selection.sum()), gain)
        return gain

    def _solve(
        self,
        view: View,
        selection: np.ndarray,
        rng: np.random.Generator,
        budget: Budget,
        name: str,
    ) -> tuple[Outcome, float]:
        """Free a selection of the view's solution. Returns the outcome and the gain."""
        params, fixed = self._params, self.model.fixed_outside(selection)
        if self._far or self._n_cells > params.region:
            margin = params.far_margin if self._far else params.margin
            fixed |= held_outside(view, selection, rng, margin, params.region)
        limit = params.overrun * self._target
        subproblem = Subproblem(
            values=view.x,
            fixed=fixed,
            warm=True,
            dives=params.far_dives if self._far else 0,
            nodes=node_limit(limit, budget),
            seed=int(rng.integers(10**9)),
            name=name,
        )
        outcome = self._search.solve(subproblem, budget, limit)
        if outcome.x is None or view.x is None:
            return outcome, 0.0
        return outcome, merge(self._search, view.x, outcome.x, budget)

    def _resized(self, size: float, outcome: Outcome, budget: Budget) -> float:
        """The next number of cells, so that a solve takes about the target time."""
        factor = np.clip((self._target / effort(outcome, budget)) ** 0.2, 0.75, 1.2)
        return min(max(size * factor, self._params.least_size), 2 * self._n_cells)

    def _allow(self, seconds: float) -> None:
        """Move towards the time that a subproblem of the least useful size has taken."""
        self._seconds = max(self._seconds + (seconds - self._seconds) / 5, self._params.seconds)
        self._near_target = max(self._near_target, self._seconds)

    def _retarget(self, freed: int, gain: float) -> None:
        growth = self._params.growth
        self._success += 0.05 * ((gain > 0) - self._success)
        self._fruitless_cells = 0 if gain > 0 or self._far else self._fruitless_cells + freed
        if gain > 0:
            self._near_target = max(self._near_target / growth**0.25, self._seconds)
        elif self._fruitless_cells > 2 * self._n_cells:
            self._near_target, self._fruitless_cells = min(self._near_target * growth, 1e4), 0


# A repeatable run must not look at the clock. There, "a second" is by definition this much work.
ITERATIONS_PER_SECOND, ITERATIONS_PER_START, NODES_PER_SECOND = 10_000, 200, 1_000


def effort(outcome: Outcome, budget: Budget) -> float:
    """The seconds that a subproblem took."""
    if budget.repeatable:
        return (ITERATIONS_PER_START + outcome.iterations) / ITERATIONS_PER_SECOND
    return max(outcome.seconds, 1e-3)


def node_limit(seconds: float, budget: Budget) -> int | None:
    """What stands in for a time limit in a repeatable run."""
    return max(int(NODES_PER_SECOND * seconds), 1) if budget.repeatable else None
