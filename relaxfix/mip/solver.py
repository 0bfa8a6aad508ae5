"""Solves subproblems of one matrix on a back end. This runs inside a worker."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from relaxfix.mip.matrix import TOLERANCE, Matrix
from relaxfix.mip.subproblem import Outcome, Subproblem

OnSolution = Callable[[np.ndarray, float], None]  # a new solution, and the bound at that time

SETTLING_SECONDS = 0.5  # at least, for the LP that settles a solution's quantities


class Backend(Protocol):
    """Its "unbounded" may also mean infeasible. It raises `SolverError` if the solver fails."""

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

    @property
    def is_own(self) -> bool:
        """Whether it is HiGHS through highspy, which reports each solution, in all its digits."""
        return self.name == "highs"

    def open(self) -> Backend:
        if self.is_own:
            from relaxfix.mip.highs import Highs

            return Highs(self.options)
        from relaxfix.mip.pyomo_solver import PyomoSolver

        return PyomoSolver(self.name.removeprefix("pyomo:"), self.options)


class Solver:
    def __init__(self, matrix: Matrix, backend: BackendChoice) -> None:
        self._matrix = matrix
        self._backend, self._settler = backend.open(), BackendChoice().open()
        # Some solvers write eight digits. What those lose must not pass for a tolerance.
        self._tolerance = TOLERANCE if backend.is_own else 1e-3 * TOLERANCE

    def solve(
        self, subproblem: Subproblem, seconds: float, on_solution: OnSolution | None = None
    ) -> Outcome:
        """The solution, if any, has exact integers and meets the subproblem's rows."""
        matrix = subproblem.applied_to(self._matrix)
        outcome = _run(self._backend, matrix, subproblem, seconds, on_solution)
        if outcome.status == "unbounded":
            return self._unbounded_or_infeasible(matrix, outcome, seconds - outcome.seconds)
        if outcome.x is None:
            return outcome
        x = self._settled(matrix, outcome.x, max(seconds - outcome.seconds, SETTLING_SECONDS))
        objective = np.inf if x is None else matrix.objective(x)
        claimed = matrix.objective(outcome.x)
        nearly_whole = 0 < np.abs(outcome.x - matrix.rounded(outcome.x)).max() <= 10 * TOLERANCE
        leaked = bool(nearly_whole and objective - claimed > 10 * TOLERANCE * abs(claimed))
        return replace(outcome, x=x, objective=objective, leaked=leaked)

    def _settled(self, matrix: Matrix, found: np.ndarray, seconds: float) -> np.ndarray | None:
        """With exact integers, and if the quantities then break a row, new ones from an LP."""
        x = matrix.rounded(found)
        if matrix.admits(x, self._tolerance):
            return x
        # A binary at 1e-6 times a big M lets flow through. If that flow is needed, so is the 1.
        away = _mending(matrix, x, found)
        for values in (x, away) if (away != x).any() else (x,):
            lots = Subproblem(values=values, fixed=matrix.integer)
            settled = _run(self._settler, lots.applied_to(matrix), lots, seconds).x
            if settled is not None:
                return settled
        return x if matrix.admits(x) else None

    def _unbounded_or_infeasible(self, matrix: Matrix, outcome: Outcome, seconds: float) -> Outcome:
        """Solvers often do not know which. Without costs, it can only be the second."""
        any_solution = Subproblem(cost=np.zeros(len(matrix.cost)), lean=False)
        found = _run(self._backend, any_solution.applied_to(matrix), any_solution, seconds)
        if found.x is not None:
            return outcome
        return replace(outcome, status="stopped" if found.status == "stopped" else "infeasible")


def _mending(matrix: Matrix, x: np.ndarray, found: np.ndarray) -> np.ndarray:
    """x, with integers moved by 1 in the direction that mends the rows that it breaks."""
    too_low = matrix.coefficients @ x < matrix.row_lower
    step = np.sign(matrix.coefficients.T @ (matrix.broken_rows(x) * np.where(too_low, 1, -1)))
    # Those that were not quite whole. GLPK hides which they are, by rounding them.
    moved = step * (found - x) > 0 if (found != x).any() else matrix.integer
    return np.clip(x + step * moved, matrix.lower, matrix.upper)


def _run(
    backend: Backend,
    matrix: Matrix,
    subproblem: Subproblem,
    seconds: float,
    on_solution: OnSolution | None = None,
) -> Outcome:
    """The back end gets only the free columns and the rows that they are in, in its own units."""
    free, duals = matrix.lower != matrix.upper, np.zeros(len(matrix.row_lower))
    if not free.any():
        if not matrix.admits(matrix.lower):
            return Outcome("infeasible")
        return Outcome("optimal", matrix.lower, bound=matrix.objective(matrix.lower), duals=duals)
    smaller, live = matrix.restricted(free)
    (scaled, cost_unit), unit = smaller.scaled(), smaller.scale.unit
    # Where a cost is less than the solver's 1, its absolute gap may hide a better solution.
    hidden = TOLERANCE if (scaled.scale.cost_terms(scaled.cost) < 1).any() else 0.0

    def whole(part: np.ndarray) -> np.ndarray:
        x = matrix.lower.astype(float)
        x[free] = part * unit
        return x

    def report(part: np.ndarray, bound: float) -> None:
        assert on_solution is not None
        on_solution(whole(part), (bound - hidden) * cost_unit)

    values = subproblem.values if subproblem.warm else None
    start = None if values is None else values[free] / unit
    outcome = backend.solve(scaled, start, subproblem, seconds, report if on_solution else None)
    if outcome.duals is not None:
        duals[live] = outcome.duals * cost_unit / smaller.scale.row_unit
    return replace(
        outcome,
        x=None if outcome.x is None else whole(outcome.x),
        bound=(outcome.bound - hidden) * cost_unit,
        duals=None if outcome.duals is None else duals,
    )
