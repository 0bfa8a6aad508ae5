"""Solves subproblems of one matrix on a back end. This runs inside a worker."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from relaxfix.engine.matrix import Matrix
from relaxfix.engine.subproblem import Outcome, Subproblem

OnSolution = Callable[[np.ndarray, float], None]  # a new solution, and the bound at that time

# With less than this share of the columns free, the back end gets only those.
SMALL_PART = 0.5


class Backend(Protocol):
    def solve(
        self,
        matrix: Matrix,
        start: np.ndarray | None,
        settings: Subproblem,
        seconds: float,
        on_solution: OnSolution | None,
    ) -> Outcome: ...


@dataclass(frozen=True)
class BackendChoice:
    """`name` is "highs", or "pyomo:" and the name of a solver."""

    name: str = "highs"
    options: Mapping[str, Any] = field(default_factory=dict)

    def open(self) -> Backend:
        if self.name == "highs":
            from relaxfix.engine.highs import Highs

            return Highs(self.options)
        from relaxfix.engine.pyomo_solver import PyomoSolver

        return PyomoSolver(self.name.removeprefix("pyomo:"), self.options)


class Solver:
    def __init__(self, matrix: Matrix, backend: BackendChoice) -> None:
        self._matrix = matrix
        self._backend = backend.open()

    def solve(
        self, subproblem: Subproblem, seconds: float, on_solution: OnSolution | None = None
    ) -> Outcome:
        """The solution, if any, has exact integers and meets the subproblem's rows."""
        matrix = subproblem.applied_to(self._matrix)
        outcome = self._run(matrix, subproblem, seconds, on_solution)
        if outcome.x is None:
            return outcome
        x: np.ndarray | None = matrix.rounded(outcome.x)
        assert x is not None
        if matrix.integer.any() and not matrix.admits(x):
            # A binary at 1e-6 times a big M lets flow through: fix it, and solve the LP again.
            again = Subproblem(values=x, fixed=matrix.integer)
            x = self._run(again.applied_to(matrix), again, max(seconds, 0.1), None).x
        return replace(outcome, x=x)

    def _run(
        self, matrix: Matrix, subproblem: Subproblem, seconds: float, on_solution: OnSolution | None
    ) -> Outcome:
        start = subproblem.values if subproblem.warm else None
        free = matrix.lower != matrix.upper
        if not free.any():
            if not matrix.admits(matrix.lower):
                return Outcome("infeasible")
            return Outcome("optimal", matrix.lower, matrix.objective(matrix.lower))
        if on_solution is not None or free.mean() >= SMALL_PART:
            return self._backend.solve(matrix, start, subproblem, seconds, on_solution)
        start = None if start is None else start[free]
        outcome = self._backend.solve(matrix.restricted(free), start, subproblem, seconds, None)
        if outcome.x is None:
            return outcome
        x = matrix.lower.copy()
        x[free] = outcome.x
        return replace(outcome, x=x, duals=None)
