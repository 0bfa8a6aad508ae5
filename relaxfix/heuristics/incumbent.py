"""The solution that parallel subproblems improve, and the merging of their results."""

import threading

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Outcome, Subproblem
from relaxfix.heuristics.model import Model


class Incumbent:
    """`cost` and `upper`, where given, replace the model's own in every subproblem."""

    def __init__(
        self,
        model: Model,
        x: np.ndarray,
        cost: np.ndarray | None = None,
        upper: np.ndarray | None = None,
    ) -> None:
        self.model = model
        self.x = x
        self.cost, self.upper = cost, upper
        self._lock = threading.Lock()

    @property
    def objective(self) -> float:
        return self._objective(self.x)

    def adopt(self, x: np.ndarray, source: str = "") -> float:
        """Take x if it is better, and return the gain."""
        with self._lock:
            objective = self._objective(x)
            gain = self.objective - objective
            if gain <= 1e-9 * max(abs(objective), 1.0):
                return 0.0
            if self.upper is not None and (x > self.upper + 1e-6).any():
                return 0.0
            self.x = x
        self.model.offer(x, source)
        return gain

    def reoptimize(
        self,
        base: np.ndarray,
        fixed: np.ndarray,
        budget: Budget,
        seconds: float,
        nodes: int | None = None,
        seed: int = 0,
        source: str = "",
    ) -> tuple[Outcome, float]:
        """Solve around `base`, an earlier value of `x`. Returns the outcome and the gain."""
        subproblem = Subproblem(
            values=base, fixed=fixed, warm=True, cost=self.cost, upper=self.upper,
            nodes=nodes, seed=seed,
        )  # fmt: skip
        outcome = self.model.solve(subproblem, budget, seconds)
        if outcome.x is None:
            return outcome, 0.0
        return outcome, self.merge(base, outcome.x, budget, source)

    def merge(self, base: np.ndarray, found: np.ndarray, budget: Budget, source: str = "") -> float:
        """Add the step from `base` to `found` to what other workers have gained meanwhile."""
        current, integer = self.x, self.model.integer
        if current is base or self._objective(found) >= self._objective(base) - 1e-6:
            return self.adopt(found, source)
        ours, theirs = integer & (found != base), integer & (current != base)
        both: np.ndarray | None = current + found - base
        assert both is not None
        if not Subproblem(upper=self.upper).applied_to(self.model.matrix).admits(both):
            both = None
            if ours.any() and theirs.any() and not (ours & theirs).any():
                # The integers agree and only the quantities clash: an LP settles those.
                joined = np.where(ours, found, current)
                both = self.model.polish(joined, budget, cost=self.cost, upper=self.upper)
        gain = 0.0 if both is None else self.adopt(both, source)
        self.model.search.count(merges=gain > 0)
        return gain + self.adopt(found, source)

    def _objective(self, x: np.ndarray) -> float:
        matrix = self.model.matrix
        return matrix.objective(x) if self.cost is None else float((self.cost * x).sum())
