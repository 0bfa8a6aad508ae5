"""A subproblem: a model with some columns fixed, relaxed or dropped, and other rows or costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.mip.matrix import Matrix
from relaxfix.mip.scaling import row_units

Status = Literal["optimal", "stopped", "infeasible", "unbounded", "lost"]

_MASKS = ("fixed", "relaxed", "dropped", "kept_rows")
_PER_ROW = ("row_lower", "row_upper", "kept_rows")
_REPLACEMENTS = ("cost", "lower", "upper", "row_lower", "row_upper")


@dataclass(frozen=True, eq=False)
class Row:
    """One more constraint, lower ≤ coefficients · x ≤ upper, with a coefficient per column."""

    coefficients: np.ndarray
    lower: float = -np.inf
    upper: float = np.inf


@dataclass(frozen=True, eq=False, kw_only=True)
class Subproblem:
    """How a subproblem differs from the model. With no arguments it is the whole model.

    Attributes:
        values: a value per column, for those that are `fixed`, and to start from if `warm`.
        fixed: a mask of the columns that keep their `values`.
        relaxed: a mask of the integer columns that may be fractional.
        dropped: a mask of the columns that are left out, with every row that they are in.
        kept_rows: a mask of the rows that stay all the same. A dropped column counts as 0 there.
        rows: constraints to add.
        cost, lower, upper, row_lower, row_upper: replace the model's own, where given.
        lean: switch off the solver features that only pay on long searches.
        gap: stop when the solution is proven within this share of the optimum.
        nodes: stop after this many branch-and-bound nodes.
        dives: on the HiGHS back end, make this many dives on the LP in place of the solver's own
            search, unless they find nothing. That is quicker, and proves less.
        first: stop at the first solution.
        seed: of the solver's random choices.
        name: for the log.
    """

    values: np.ndarray | None = None
    fixed: np.ndarray | None = None
    relaxed: np.ndarray | None = None
    dropped: np.ndarray | None = None
    kept_rows: np.ndarray | None = None
    rows: Sequence[Row] = ()
    cost: np.ndarray | None = None
    lower: np.ndarray | None = None
    upper: np.ndarray | None = None
    row_lower: np.ndarray | None = None
    row_upper: np.ndarray | None = None
    warm: bool = False
    lean: bool = True
    gap: float = 0.0
    nodes: int | None = None
    dives: int = 0
    first: bool = False
    seed: int = 0
    name: str = "subproblem"

    @property
    def bounds_the_model(self) -> bool:
        """Only a subproblem that does nothing but relax gives a bound for the whole."""
        replaces = any(getattr(self, key) is not None for key in _REPLACEMENTS)
        removes = any(mask is not None and mask.any() for mask in (self.fixed, self.dropped))
        return not (replaces or removes or self.rows)

    def check(self, matrix: Matrix) -> None:
        """Raise an `InputError` unless every array fits the model."""
        n_rows, n_columns = matrix.coefficients.shape
        for key in ("values", *_MASKS, *_REPLACEMENTS):
            if (given := getattr(self, key)) is not None:
                _check_array(key, given, n_rows if key in _PER_ROW else n_columns)
        if not isinstance(self.rows, Sequence) or not all(isinstance(r, Row) for r in self.rows):
            raise InputError("Subproblem.rows: expected a list of relaxfix.Row")
        for row in self.rows:
            _check_array("rows", row.coefficients, n_columns)
        if self.values is None and (self.warm or self.fixed is not None):
            raise InputError("Subproblem.values: needed for `fixed` and for `warm`")
        if self.values is None or self.fixed is None:
            return
        if not np.isfinite(self.values[self.fixed]).all():
            raise InputError("Subproblem.values: a fixed column has no value")

    def applied_to(self, matrix: Matrix) -> Matrix:
        """The program to solve. Rows keep their places: a dropped one only loses its bounds."""
        cost, lower, upper, row_lower, row_upper = (
            getattr(matrix if getattr(self, key) is None else self, key) for key in _REPLACEMENTS
        )
        integer, coefficients, scale = matrix.integer, matrix.coefficients, matrix.scale
        if self.relaxed is not None:
            integer = integer & ~self.relaxed
        for mask, values in ((self.fixed, self.values), (self.dropped, 0.0)):
            if mask is not None and values is not None:
                lower, upper = np.where(mask, values, lower), np.where(mask, values, upper)
                integer = integer & ~mask
        if self.dropped is not None:
            gone = np.zeros(len(row_lower), dtype=bool)
            gone[coefficients[:, self.dropped].indices] = True
            if self.kept_rows is not None:
                gone &= ~self.kept_rows
            row_lower = np.where(gone, -np.inf, row_lower)
            row_upper = np.where(gone, np.inf, row_upper)
        if self.rows:
            added = sparse.csc_array(np.array([row.coefficients for row in self.rows], dtype=float))
            coefficients = sparse.vstack([coefficients, added], format="csc")
            row_lower = np.append(row_lower, [row.lower for row in self.rows])
            row_upper = np.append(row_upper, [row.upper for row in self.rows])
            units = row_units(added, matrix.integer, scale.size)
            scale = replace(scale, row_unit=np.append(scale.row_unit, units))
        return Matrix(
            cost, matrix.offset, lower, upper, integer, coefficients, row_lower, row_upper, scale
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """What came of a subproblem.

    Attributes:
        status: "optimal" within the gap; "stopped" at a limit, with or without `x`;
            "infeasible"; "unbounded"; or "lost" with its worker, or to an error of the solver.
        x: the best solution, as a value per column.
        objective: of `x`, at the subproblem's costs; infinite without one.
        bound: proven for this subproblem only.
        duals: after an LP, per row of the model and then per added row: the change of the
            objective when the row's bound rises by one.
        seconds: inside the solver.
        iterations: of the simplex method; a measure of effort that repeats exactly.
        leaked: the solver's own solution was cheaper than `x`, by an integer's tolerance.
    """

    status: Status
    x: np.ndarray | None = None
    objective: float = np.inf
    bound: float = -np.inf
    duals: np.ndarray | None = None
    seconds: float = 0.0
    iterations: int = 0
    leaked: bool = False


def _check_array(key: str, given: Any, length: int) -> None:
    kinds = "b" if key in _MASKS else "biuf"
    if not (
        isinstance(given, np.ndarray) and given.shape == (length,) and given.dtype.kind in kinds
    ):
        what = "booleans" if key in _MASKS else "numbers"
        each = "row" if key in _PER_ROW else "column"
        raise InputError(f"Subproblem.{key}: expected an array of {length} {what}, one per {each}")
    if key != "values" and np.isnan(given).any():
        raise InputError(f"Subproblem.{key}: holds NaN")
