"""The primitives that plant rules lower to. Models, sizers and proofs know only these.

Each has a neutral value, which a plant without the rule has in its place.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse


@dataclass(frozen=True, eq=False)
class LotDomain:
    """The sizes that a lot may have. Tables are O × T.

    Attributes:
        least, most: the limits of a lot that is not 0.
        step: of which a lot is a multiple; 0 for any amount.
        firm: the lot itself, whatever the others say; NaN where it is free.
    """

    least: np.ndarray
    most: np.ndarray
    step: np.ndarray
    firm: np.ndarray

    @classmethod
    def any_size(cls, shape: tuple[int, ...]) -> "LotDomain":
        return cls(*(np.broadcast_to(value, shape) for value in (0.0, np.inf, 0.0, np.nan)))

    @cached_property
    def is_firm(self) -> np.ndarray:
        return ~np.isnan(self.firm)

    @cached_property
    def decided(self) -> np.ndarray:
        """The firm lots, and 0 elsewhere."""
        return np.where(self.is_firm, self.firm, 0.0)

    @cached_property
    def is_rounded(self) -> np.ndarray:
        """O, true where some lot has a least size or a step."""
        return (self.least + self.step).max(axis=1) > 0

    @cached_property
    def is_restricted(self) -> np.ndarray:
        """O, true where some lot may not have every size."""
        return self.is_rounded | (self.is_firm | np.isfinite(self.most)).any(axis=1)

    @cached_property
    def range(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the greatest lot that can be chosen; both 0 where none can."""
        batched = self.step > 0
        step = np.where(batched, self.step, 1)
        least = np.where(batched, step * np.ceil(self.least / step - 1e-9).clip(1), self.least)
        most = np.where(batched, step * np.floor(self.most / step + 1e-9), self.most)
        possible = (least <= most) & ~self.is_firm
        return np.where(possible, least, 0.0), np.where(possible, most, 0.0)


class StockCurve(NamedTuple):
    """The cost of a closing stock, which is piecewise linear. Tables are J × T.

    Attributes:
        holding_cost: per unit above 0.
        backlog_cost: per unit below 0; infinite where customers may not wait.
        safety, safety_cost: a level, and the cost per unit below it.
        must_clear: no backlog may be left after the last period.
    """

    holding_cost: np.ndarray
    backlog_cost: np.ndarray
    safety: np.ndarray
    safety_cost: np.ndarray
    must_clear: bool = True

    @property
    def tempts_to_hoard(self) -> np.ndarray:
        """J × 1, true where it is not convex: a safety stock is worth more than a delivery."""
        is_dearer = self.safety_cost > self.holding_cost + self.backlog_cost
        return (is_dearer & (self.safety > 0)).any(axis=1, keepdims=True)


class StockLimits(NamedTuple):
    """L limits on weighted sums of closing stocks. `Resources` are those on lots and setups.

    Attributes:
        names: as a message calls each.
        weights: L × J, none of them negative.
        most: L × T; infinite in a period without a limit.
        price: L × T, per unit above it; infinite where the limit is hard.
    """

    names: tuple[str, ...]
    weights: sparse.csr_array
    most: np.ndarray
    price: np.ndarray

    @classmethod
    def none(cls, shape: tuple[int, ...]) -> "StockLimits":
        return cls((), sparse.csr_array((0, shape[0])), *np.zeros((2, 0, shape[1])))

    def joined(self, other: "StockLimits") -> "StockLimits":
        weights = sparse.csr_array(sparse.vstack([self.weights, other.weights]))
        return StockLimits(
            self.names + other.names, weights, *map(np.vstack, zip(self[2:], other[2:]))
        )


class SharedSetup(NamedTuple):
    """A cost, and a time per resource, in each period in which any of these operations runs."""

    members: list[int]
    cost: float
    time: np.ndarray
