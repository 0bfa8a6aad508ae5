"""The built-in windows of relax-and-fix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from annotated_types import Ge

from relaxfix.search.view import View

Steps = Iterator[tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True)
class Rolling:
    """`length` units are integer at a time, and the first `step` of them are then fixed.

    Attributes:
        length: the units in a window. Relax-and-fix fits a length of None to its time.
        step: those by which it moves on: 1 by default, or fitted along with the length.
    """

    length: Annotated[int, Ge(1)] | None = 1
    step: Annotated[int, Ge(1)] | None = None

    def __post_init__(self) -> None:
        if self.step and self.length and self.step > self.length:
            raise ValueError(f"step ({self.step}) must not exceed length ({self.length})")

    def fitted(self, length: int, step: int) -> Self:
        return replace(self, length=max(length, self.step or 1), step=self.step or step)

    def over(self, units: Sequence[np.ndarray]) -> Steps:
        """The windows over these selections, in their order."""
        step = self.step or 1
        length = self.length or step
        for first in range(0, len(units), step):
            integer = np.any(units[first : first + length], axis=0)
            if first + length >= len(units):
                yield integer, integer
                return
            yield integer, np.any(units[first : first + step], axis=0)


@dataclass(frozen=True)
class Forward(Rolling):
    """Periods, from the first to the last."""

    length: Annotated[int, Ge(1)] | None = None

    def __call__(self, view: View) -> Steps:
        return self.over([view.cells(periods=t) for t in range(view.n_periods)])


@dataclass(frozen=True)
class Backward(Rolling):
    """Periods, from the last to the first."""

    length: Annotated[int, Ge(1)] | None = None

    def __call__(self, view: View) -> Steps:
        return self.over([view.cells(periods=t) for t in reversed(range(view.n_periods))])


class Items(Rolling):
    """Items, parents before their components."""

    def __call__(self, view: View) -> Steps:
        return self.over([view.cells(items=j) for j in np.argsort(view.level, kind="stable")])


class Resources(Rolling):
    """The items of each resource, those nearest the end items first."""

    def __call__(self, view: View) -> Steps:
        groups = sorted(view.resource_items, key=lambda items: view.level[items].mean())
        return self.over([view.cells(items=items) for items in groups])


class Levels(Rolling):
    """Levels of the bill of materials, from the end items down."""

    def __call__(self, view: View) -> Steps:
        return self.over([view.cells(items=view.level == n) for n in np.unique(view.level)])
