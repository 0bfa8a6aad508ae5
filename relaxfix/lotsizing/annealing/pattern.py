"""A plan in the annealer's own form."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from relaxfix.lotsizing.annealing.state import Decoded


@dataclass(frozen=True, eq=False)
class Pattern:
    """Decisions and what they decode to. `cost` is huge if the plan breaks a rule."""

    decoded: Decoded
    cost: float = math.inf

    @property
    def setups(self) -> np.ndarray:
        """T × J."""
        return self.decoded.cells["setup"][:, :-1].T

    @property
    def is_valid(self) -> bool:
        costs = self.decoded.costs[-1]
        return self.cost < math.inf and costs["breach"] <= 1e-7 * costs["regular"]

    @property
    def penalty(self) -> float:
        """For overtime and for broken rules."""
        costs = self.decoded.costs[-1]
        penalty = float(costs["overtime"] + costs["breach"])
        return penalty if penalty > 1e-7 * costs["regular"] else 0.0  # less is rounding

    def write_to(self, decoded: Decoded) -> None:
        """Copy the cells, from which a rebuild derives the rest."""
        _bytes(decoded.cells)[:] = _bytes(self.decoded.cells)

    def copy(self) -> Pattern:
        tables = (_bytes(table).copy().view(table.dtype) for table in self.decoded)
        return Pattern(Decoded(*tables), self.cost)

    def spliced(self, donor: Pattern, first: int, end: int) -> Pattern:
        """This pattern with the donor's decisions in a range of periods."""
        child = self.copy().decoded
        _bytes(child.cells)[:, first:end] = _bytes(donor.decoded.cells)[:, first:end]
        return Pattern(child)


def _bytes(table: np.ndarray) -> np.ndarray:
    """numpy copies a padded record field by field, which is ten times slower."""
    return table.view(f"V{table.itemsize}")
