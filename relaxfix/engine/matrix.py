"""A mixed-integer linear program as arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Matrix:
    """min cost·x + offset  with  row_lower ≤ rows x ≤ row_upper  and  lower ≤ x ≤ upper."""

    cost: np.ndarray
    offset: float
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    rows: sparse.csc_array
    row_lower: np.ndarray
    row_upper: np.ndarray

    def objective(self, x: np.ndarray) -> float:
        # Not `@`: BLAS would start threads of its own on the workers' cores.
        return float((self.cost * x).sum() + self.offset)

    def rounded(self, x: np.ndarray) -> np.ndarray:
        return np.where(self.integer, np.round(x), x)

    def admits(self, x: np.ndarray) -> bool:
        """Whether x meets every bound, row and integrality condition."""
        return (
            _within(x, self.lower, self.upper)
            and _within(self.rows @ x, self.row_lower, self.row_upper)
            and bool((np.abs(x - self.rounded(x)) <= TOLERANCE).all())
        )

    def restricted(self, keep: np.ndarray) -> Matrix:
        """The program in the columns `keep`. The others must be fixed by their bounds."""
        fixed = np.where(keep, 0.0, self.lower)
        activity = self.rows @ fixed
        part = self.rows[:, keep]
        lower, upper = self.row_lower - activity, self.row_upper - activity
        # An emptied row stays if it is broken, so that the solver finds the infeasibility.
        live = (lower > TOLERANCE) | (upper < -TOLERANCE)
        live[part.indices] = True
        renumbered = (live.cumsum() - 1)[part.indices].astype(np.int32)
        return Matrix(
            cost=self.cost[keep],
            offset=self.objective(fixed),
            lower=self.lower[keep],
            upper=self.upper[keep],
            integer=self.integer[keep],
            rows=sparse.csc_array((part.data, renumbered, part.indptr), (live.sum(), keep.sum())),
            row_lower=lower[live],
            row_upper=upper[live],
        )


def _within(values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> bool:
    slack = TOLERANCE + 1e-12 * np.abs(values)
    return bool(((values >= lower - slack) & (values <= upper + slack)).all())
