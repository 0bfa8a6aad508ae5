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
        decoded: an annealer's `Decoded`, a tuple of record arrays. It has `costs`; `setups` and
            `lots`, T × J; and `take(donor, first, end)`, which copies some periods' decisions.
    """

    decoded: Any
    cost: float = math.inf

    @property
    def setups(self) -> np.ndarray:
        return self.decoded.setups

    @property
    def penalty(self) -> float:
        """For overtime and for broken rules."""
        costs = self.decoded.costs[-1]
        penalty = float(costs["overtime"] + costs["breach"])
        return penalty if penalty > 1e-7 * costs["regular"] else 0.0  # less is rounding

    def spliced(self, donor: Pattern, first: int, end: int) -> Pattern:
        """This pattern with the donor's decisions in a range of periods."""
        (child := copied(self.decoded)).take(donor.decoded, first, end)
        return Pattern(child)


def copied(decoded: Any) -> Any:
    """As bytes: numpy copies a padded record field by field, which is ten times slower."""
    return type(decoded)(*(table.view(np.uint8).copy().view(table.dtype) for table in decoded))
