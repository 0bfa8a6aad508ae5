"""A subproblem: a compiled model with other bounds and integrality."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from relaxfix.engine.matrix import Matrix

Status = Literal["optimal", "stopped", "infeasible", "unbounded", "lost"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Subproblem:
    """Says of each column whether it is fixed, relaxed, or as the model has it.

    Attributes:
        values: the values of the fixed columns, and the solver's start if `warm`.
        fixed, relaxed: masks over the columns.
        cost, upper, row_upper: replace the model's own, where given.
        lean: drop the solver features that only pay on long searches.
        gap: stop when the solution is proven within this share of the optimum.
        nodes: stop after this many branch-and-bound nodes.
        first: stop at the first solution.
    """

    values: np.ndarray | None = None
    fixed: np.ndarray | None = None
    relaxed: np.ndarray | None = None
    warm: bool = False
    cost: np.ndarray | None = None
    upper: np.ndarray | None = None
    row_upper: np.ndarray | None = None
    lean: bool = True
    gap: float = 0.0
    nodes: int | None = None
    first: bool = False
    seed: int = 0

    @property
    def bounds_the_model(self) -> bool:
        """Only a subproblem that fixes and changes nothing gives a bound for the whole."""
        unchanged = self.cost is None and self.upper is None and self.row_upper is None
        return unchanged and (self.fixed is None or not self.fixed.any())

    def applied_to(self, matrix: Matrix) -> Matrix:
        lower, upper = matrix.lower, matrix.upper if self.upper is None else self.upper
        integer = matrix.integer if self.relaxed is None else matrix.integer & ~self.relaxed
        if self.fixed is not None and self.values is not None:
            lower, upper = (np.where(self.fixed, self.values, bound) for bound in (lower, upper))
            integer = integer & ~self.fixed
        return replace(
            matrix,
            lower=lower,
            upper=upper,
            integer=integer,
            cost=matrix.cost if self.cost is None else self.cost,
            row_upper=matrix.row_upper if self.row_upper is None else self.row_upper,
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """What came of a subproblem.

    Attributes:
        status: "stopped" at a limit, with or without `x`; "lost" with its worker.
        bound: proven for this subproblem only.
        duals: per row, after an LP.
        seconds: inside the solver.
        iterations: of the simplex method; a measure of effort that repeats exactly.
    """

    status: Status
    x: np.ndarray | None = None
    bound: float = -np.inf
    duals: np.ndarray | None = None
    seconds: float = 0.0
    iterations: int = 0
