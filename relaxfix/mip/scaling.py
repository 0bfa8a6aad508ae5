"""The units in which a solver sees a program.

A solver's tolerances are absolute: it takes 1e-6 for nothing, and its bounds go wrong from about
1e8 on. So each column and row gets a unit, a power of two, that brings its size into the range
between. What is in that range already keeps the unit 1.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

COMFORTABLE = 1.0, 2.0**14
TARGET = 2.0**7  # what any other size becomes
LARGEST_COST = 2.0**30


@dataclass(frozen=True, eq=False)
class Scale:
    """The sizes of a program, and the units that follow from them.

    Attributes:
        size: per column, the order of magnitude of its values.
        unit, row_unit: what the solver's 1 stands for, per column and per row.
    """

    size: np.ndarray
    unit: np.ndarray
    row_unit: np.ndarray

    @classmethod
    def of(cls, coefficients: sparse.csc_array, integer: np.ndarray, size: np.ndarray) -> Scale:
        size = np.where(integer, 1.0, size)
        return cls(size, _unit(size), row_units(coefficients, integer, size))

    def cost_terms(self, cost: np.ndarray) -> np.ndarray:
        """What each column that has a cost adds to the objective, at its size."""
        return np.abs(cost * self.size)[cost != 0]

    def cost_unit(self, cost: np.ndarray) -> float:
        """The least term must stay above 1, or the solver's gap would hide it."""
        if not cost.any():
            return 1.0
        least, most = self.cost_terms(cost).min(), np.abs(cost * self.unit).max()
        if least >= 1 and most <= LARGEST_COST:
            return 1.0
        return float(_power_of_two(max(least / TARGET, most / LARGEST_COST)))


def row_units(coefficients: sparse.csc_array, integer: np.ndarray, size: np.ndarray) -> np.ndarray:
    """By a row's largest continuous term: an integer's coefficient may be a big M."""
    continuous, whole = largest_terms(coefficients, integer, size)
    # Whole numbers can meet a row exactly, so a row of only those shrinks no more than it must.
    np.minimum.at(least := whole.copy(), coefficients.indices, np.abs(coefficients.data))
    shrunk = _power_of_two(np.maximum(np.minimum(whole / COMFORTABLE[1], least), 1.0))
    return np.where(continuous > 0, _unit(continuous), np.where(whole < 1, _unit(whole), shrunk))


def largest_terms(
    coefficients: sparse.csc_array, integer: np.ndarray, size: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Per row, among the continuous columns and among the integer ones; 0 where it has none."""
    column, largest = columns_of(coefficients), np.zeros((2, coefficients.shape[0]))
    place = integer[column] * coefficients.shape[0] + coefficients.indices
    np.maximum.at(largest.reshape(-1), place, np.abs(coefficients.data) * size[column])
    return largest[0], largest[1]


def columns_of(coefficients: sparse.csc_array) -> np.ndarray:
    """The column of each entry."""
    return np.repeat(np.arange(coefficients.shape[1]), np.diff(coefficients.indptr))


def _unit(size: np.ndarray) -> np.ndarray:
    stays = (size == 0) | ((size >= COMFORTABLE[0]) & (size <= COMFORTABLE[1]))
    return _power_of_two(np.where(stays, 1.0, size / TARGET))


def _power_of_two(value: np.ndarray | float) -> np.ndarray:
    """Multiplying by one changes no digit."""
    return np.exp2(np.round(np.log2(value)))
