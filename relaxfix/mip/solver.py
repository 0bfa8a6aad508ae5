"""Solves subproblems of one matrix on a back end. This runs inside a worker."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from relaxfix.mip.matrix import Matrix
from relaxfix.mip.subproblem import Outcome, Subproblem

OnSolution = Callable[[np.ndarray, float], None]  # a new solution, and the bound at that time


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
            from relaxfix.mip.highs import Highs

            return Highs(self.options)
        from relaxfix.mip.pyomo_solver import PyomoSolver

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
        return replace(outcome, x=x, objective=np.inf if x is None else matrix.objective(x))

    def _run(
        self, matrix: Matrix, subproblem: Subproblem, seconds: float, on_solution: OnSolution | None
    ) -> Outcome:
        """The back end gets only the free columns, and the rows that they are in."""
        free, duals = matrix.lower != matrix.upper, np.zeros(len(matrix.row_lower))
        if not free.any():
            if not matrix.admits(matrix.lower):
                return Outcome("infeasible")
            return Outcome(
                "optimal", matrix.lower, bound=matrix.objective(matrix.lower), duals=duals
            )

        def whole(part: np.ndarray) -> np.ndarray:
            x = matrix.lower.astype(float)
            x[free] = part
            return x

        smaller, live = matrix.restricted(free)
        start = (
            subproblem.values[free] if subproblem.warm and subproblem.values is not None else None
        )
        report = None if on_solution is None else lambda x, bound: on_solution(whole(x), bound)
        outcome = self._backend.solve(smaller, start, subproblem, seconds, report)
        if outcome.duals is not None:
            duals[live] = outcome.duals
            outcome = replace(outcome, duals=duals)
        return outcome if outcome.x is None else replace(outcome, x=whole(outcome.x))
