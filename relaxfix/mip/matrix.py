"""A mixed-integer linear program as arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from relaxfix.mip.scaling import Scale, columns_of

TOLERANCE = 1e-6  # in the solver's units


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
    scale: Scale

    def objective(self, x: np.ndarray) -> float:
        """The cost of a solution."""
        # Not `@`: BLAS would start threads of its own on the workers' cores.
        return float((self.cost * x).sum() + self.offset)

    def rounded(self, x: np.ndarray) -> np.ndarray:
        """x with exact integers."""
        return np.where(self.integer, np.round(x), x)

    def admits(self, x: np.ndarray, tolerance: float = TOLERANCE) -> bool:
        """Whether x meets every bound, row and integrality condition."""
        return not (self.broken_columns(x, tolerance).any() or self.broken_rows(x, tolerance).any())

    def broken_columns(self, x: np.ndarray, tolerance: float = TOLERANCE) -> np.ndarray:
        """A mask of the columns that are out of bounds, or not whole where they must be."""
        within = _within(x, self.lower, self.upper, tolerance * self.scale.unit)
        return ~within | (np.abs(x - self.rounded(x)) > tolerance)

    def broken_rows(self, x: np.ndarray, tolerance: float = TOLERANCE) -> np.ndarray:
        """A mask of the rows that x does not meet."""
        slack = tolerance * self.scale.row_unit
        return ~_within(self.coefficients @ x, self.row_lower, self.row_upper, slack)

    def restricted(self, free: np.ndarray) -> tuple[Matrix, np.ndarray]:
        """The program in the columns `free`, and a mask of the rows that it still has.

        The other columns must be fixed by their bounds.
        """
        fixed, scale = np.where(free, 0.0, self.lower), self.scale
        activity, part = self.coefficients @ fixed, self.coefficients[:, free]
        # An emptied row stays if it is broken, so that the solver finds the infeasibility.
        live = ~_within(activity, self.row_lower, self.row_upper, TOLERANCE * scale.row_unit)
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
            scale=Scale(scale.size[free], scale.unit[free], scale.row_unit[live]),
        )
        return smaller, live

    def scaled(self) -> tuple[Matrix, float]:
        """The program in the solver's units, and the unit of its costs."""
        unit, row_unit, table = self.scale.unit, self.scale.row_unit, self.coefficients
        cost_unit = self.scale.cost_unit(self.cost * (self.lower != self.upper))
        if cost_unit == 1 and (unit == 1).all() and (row_unit == 1).all():
            return self, cost_unit
        data = table.data * unit[columns_of(table)] / row_unit[table.indices]
        scaled = replace(
            self,
            cost=self.cost * unit / cost_unit,
            offset=self.offset / cost_unit,
            lower=self.lower / unit,
            upper=self.upper / unit,
            coefficients=sparse.csc_array((data, table.indices, table.indptr), shape=table.shape),
            row_lower=self.row_lower / row_unit,
            row_upper=self.row_upper / row_unit,
            scale=Scale(self.scale.size / unit, np.ones(len(unit)), np.ones(len(row_unit))),
        )
        return scaled, cost_unit


def _within(
    values: np.ndarray, lower: np.ndarray, upper: np.ndarray, slack: np.ndarray
) -> np.ndarray:
    slack = slack + 1e-12 * np.abs(values)
    return (values >= lower - slack) & (values <= upper + slack)
