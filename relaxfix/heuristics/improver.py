"""One step of fix-and-optimize: choose a neighbourhood, size it, solve it, learn from it."""

from collections.abc import Sequence

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Outcome
from relaxfix.errors import InputError
from relaxfix.heuristics import neighbourhoods
from relaxfix.heuristics.incumbent import Incumbent
from relaxfix.heuristics.payoff import Payoff
from relaxfix.heuristics.protocols import Neighbourhood
from relaxfix.heuristics.view import Structure, View

STANDARD: tuple[Neighbourhood, ...] = (
    neighbourhoods.time_window,
    neighbourhoods.item,
    neighbourhoods.resource,
    neighbourhoods.bom,
    neighbourhoods.overtime,
)
FIRST_SIZE, LEAST_SIZE = 24.0, 6.0  # cells
OVERRUN = 5  # a subproblem may take this many times its target
GROWTH = 1.4  # of the target, each time the subproblems stop paying
# On a larger model, only this many cells keep their continuous variables free.
REGION_CELLS = 700
REGION_MARGIN = 5  # periods


class Improver:
    """Shared by all jobs. `seconds` is the solve time to which subproblems are first sized."""

    def __init__(
        self, incumbent: Incumbent, choices: Sequence[Neighbourhood], seconds: float
    ) -> None:
        self.incumbent = incumbent
        self._model = incumbent.model
        self._structure = Structure(self._model)
        self._choices = choices
        self._n_cells = int(np.prod(self._structure.shape))
        self._sizes = np.full(len(choices), min(FIRST_SIZE, max(self._n_cells / 3, 1)))
        self._payoff = Payoff([0.5 / len(choices)] * len(choices), memory=60 * seconds)
        self._first_target = self.target = seconds
        self._fruitless_cells = 0

    def step(self, rng: np.random.Generator, budget: Budget) -> float:
        """Returns the gain."""
        base, choice = self.incumbent.x, self._payoff.choose(rng)
        view = View(self._model, self._structure, budget, base)
        cells = self._choices[choice](view, rng, max(int(self._sizes[choice]), 1))
        if cells is None or not self._checked(cells, choice).any():
            self._payoff.record(choice, 0.0, self.target)
            budget.count(0.01)  # a counted run must end even if nothing is ever proposed
            return 0.0
        outcome, gain = self.solve(base, cells, rng, budget)
        self._payoff.record(choice, gain, effort(outcome, budget))
        if outcome.status != "lost":
            self._sizes[choice] = self.resized(self._sizes[choice], outcome, budget)
            self._retarget(int(cells.sum()), gain)
        return gain

    def solve(
        self,
        base: np.ndarray,
        cells: np.ndarray,
        rng: np.random.Generator,
        budget: Budget,
        source: str = "",
    ) -> tuple[Outcome, float]:
        fixed = self._model.compiled.fixed_outside(cells)
        if self._n_cells > REGION_CELLS:
            region = self._model.labels.columns_in(self._region(cells, rng))
            fixed |= ~region & ~self._model.integer
        limit = OVERRUN * self.target
        nodes = int(1000 * limit) if budget.repeatable else None
        seed = int(rng.integers(10**9))
        return self.incumbent.reoptimize(base, fixed, budget, limit, nodes, seed, source)

    def resized(self, size: float, outcome: Outcome, budget: Budget) -> float:
        """The next number of cells, so that a solve takes about the target time."""
        factor = np.clip((self.target / effort(outcome, budget)) ** 0.2, 0.75, 1.2)
        return min(max(size * factor, LEAST_SIZE), 2 * self._n_cells)

    def _retarget(self, freed: int, gain: float) -> None:
        self._fruitless_cells = 0 if gain > 0 else self._fruitless_cells + freed
        if gain > 0:
            self.target = max(self.target / GROWTH**0.25, self._first_target)
        elif self._fruitless_cells > 2 * self._n_cells:
            self.target, self._fruitless_cells = min(self.target * GROWTH, 1e4), 0

    def _region(self, cells: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The cells whose quantities may change: the freed items, their relatives and rivals."""
        items, periods = (np.flatnonzero(cells.any(axis=axis)).tolist() for axis in (1, 0))
        first, end = max(periods[0] - REGION_MARGIN, 0), periods[-1] + 1 + REGION_MARGIN
        room = max(REGION_CELLS, 4 * int(cells.sum())) // (min(end, cells.shape[1]) - first)
        relatives = [other for j in items for other in self._structure.relatives[j]]
        groups = [g for g in self._structure.resource_items if cells[g].any()]
        rivals = rng.permutation(np.concatenate(groups)).tolist() if groups else []
        further = [other for j in relatives + rivals for other in self._structure.relatives[j]]
        nearest = list(dict.fromkeys(items + relatives + rivals + further))
        region = np.zeros_like(cells)
        chosen = slice(None) if room >= len(cells) else nearest[: max(room, len(items))]
        region[chosen, first:end] = True
        return region

    def _checked(self, cells: np.ndarray, choice: int) -> np.ndarray:
        shape = self._structure.shape
        if not (isinstance(cells, np.ndarray) and cells.dtype == bool and cells.shape == shape):
            raise InputError(
                f"neighbourhood {choice + 1} of the list must return a boolean array of "
                f"{shape[0]} items × {shape[1]} periods, as `view.cells(items, periods)` does"
            )
        return cells


def effort(outcome: Outcome, budget: Budget) -> float:
    """Seconds, or in a repeatable run their rough equivalent in simplex iterations."""
    return 0.02 + 1e-4 * outcome.iterations if budget.repeatable else max(outcome.seconds, 1e-3)
