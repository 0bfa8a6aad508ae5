"""A mixed-integer linear program as arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Matrix:
    """min cost·x + offset  with  row_lower ≤ coefficients x ≤ row_upper  and  lower ≤ x ≤ upper."""

    cost: np.ndarray
    offset: float
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    coefficients: sparse.csc_array
    row_lower: np.ndarray
    row_upper: np.ndarray

    def objective(self, x: np.ndarray) -> float:
        """The cost of a solution."""
        # Not `@`: BLAS would start threads of its own on the workers' cores.
        return float((self.cost * x).sum() + self.offset)

    def rounded(self, x: np.ndarray) -> np.ndarray:
        """x with exact integers."""
        return np.where(self.integer, np.round(x), x)

    def admits(self, x: np.ndarray) -> bool:
        """Whether x meets every bound, row and integrality condition."""
        return not (self.broken_columns(x).any() or self.broken_rows(x).any())

    def broken_columns(self, x: np.ndarray) -> np.ndarray:
        """A mask of the columns that are out of bounds, or not whole where they must be."""
        return ~_within(x, self.lower, self.upper) | (np.abs(x - self.rounded(x)) > TOLERANCE)

    def broken_rows(self, x: np.ndarray) -> np.ndarray:
        """A mask of the rows that x does not meet."""
        return ~_within(self.coefficients @ x, self.row_lower, self.row_upper)

    def restricted(self, free: np.ndarray) -> tuple[Matrix, np.ndarray]:
        """The program in the columns `free`, and a mask of the rows that it still has.

        The other columns must be fixed by their bounds.
        """
        fixed = np.where(free, 0.0, self.lower)
        activity, part = self.coefficients @ fixed, self.coefficients[:, free]
        # An emptied row stays if it is broken, so that the solver finds the infeasibility.
        live = ~_within(activity, self.row_lower, self.row_upper)
        live[part.indices] = True
        live &= np.isfinite(self.row_lower) | np.isfinite(self.row_upper)
        smaller = Matrix(
            cost=self.cost[free],
            offset=self.objective(fixed),
            lower=self.lower[free],
            upper=self.upper[free],
            integer=self.integer[free],
            coefficients=part[live],
            row_lower=(self.row_lower - activity)[live],
            row_upper=(self.row_upper - activity)[live],
        )
        return smaller, live


def _within(values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    slack = TOLERANCE + 1e-12 * np.abs(values)
    return (values >= lower - slack) & (values <= upper + slack)
