"""What a plug-in is given, and what it returns. See docs/extending.md.

Windows and neighbourhoods choose *cells*: a boolean array of items × periods.
"""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.search import Search
from relaxfix.heuristics.view import View

__all__ = ["Neighbourhood", "Stage", "View", "Windows"]


class Stage(Protocol):
    def __call__(self, search: Search, budget: Budget) -> None:
        """Offer plans to `search`, and return when `budget.over` at the latest."""


class Windows(Protocol):
    def __call__(self, view: View) -> Iterable[tuple[np.ndarray, np.ndarray]]:
        """Per step of relax-and-fix: the cells that are integer, and those fixed afterwards."""


class Neighbourhood(Protocol):
    def __call__(self, view: View, rng: np.random.Generator, size: int) -> np.ndarray | None:
        """About `size` cells to free, or None if it has nothing to propose for this plan."""
