"""A plan in an annealer's own form."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Pattern:
    """Decisions and what they decode to. `cost` is huge if the plan breaks a rule.

    Attributes:
        decoded: an annealer's `Decoded`, a tuple of record arrays. It has `costs`; `setups`,
            T × J; and `decisions`: tables with a column per period, each with the fields that
            matter.
    """

    decoded: Any
    cost: float = math.inf

    @property
    def setups(self) -> np.ndarray:
        return self.decoded.setups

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

    def write_to(self, decoded: Any) -> None:
        """Only the cells and the slots, from which a rebuild derives the rest."""
        for theirs, mine in zip(decoded[:2], self.decoded[:2]):
            _bytes(theirs)[:] = _bytes(mine)

    def spliced(self, donor: Pattern, first: int, end: int) -> Pattern:
        """This pattern with the donor's decisions in a range of periods."""
        child = copied(self.decoded)
        for (mine, _), (theirs, _) in zip(child.decisions, donor.decoded.decisions):
            _bytes(mine)[:, first:end] = _bytes(theirs)[:, first:end]
        return Pattern(child)

    def merged(self, base: Pattern, other: Pattern, first: int, end: int) -> Pattern:
        """With what `other` has changed of `base`. In a clash, it prevails within these periods."""
        child = copied(self.decoded)
        tables = zip(child.decisions, base.decoded.decisions, other.decoded.decisions)
        for (mine, fields), (old, _), (theirs, _) in tables:
            held, wanted = (_differs(table, old, fields) for table in (mine, theirs))
            held[:, first:end] = False
            np.copyto(_bytes(mine), _bytes(theirs), where=wanted & ~held)
        return Pattern(child)


def _differs(table: np.ndarray, other: np.ndarray, fields: tuple[str, ...]) -> np.ndarray:
    return np.logical_or.reduce([table[key] != other[key] for key in fields])


def _bytes(table: np.ndarray) -> np.ndarray:
    """numpy copies a padded record field by field, which is ten times slower."""
    return table.view(f"V{table.itemsize}")


def copied(decoded: Any) -> Any:
    return type(decoded)(*(_bytes(table).copy().view(table.dtype) for table in decoded))
