"""What a plug-in is given, and what it returns. See docs/extending.md.

Windows and neighbourhoods return *selections*: a boolean array of items × periods.
"""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from relaxfix.mip.budget import Budget
from relaxfix.search.search import Search
from relaxfix.search.view import View


class Stage(Protocol):
    """One step of a strategy: any function or object that can be called like this."""

    def __call__(self, search: Search, budget: Budget) -> object:
        """Offer plans to `search`, and return when `budget.over` at the latest."""


class Windows(Protocol):
    """The order in which relax-and-fix decides the cells."""

    def __call__(self, view: View) -> Iterable[tuple[np.ndarray, np.ndarray]]:
        """Per step of relax-and-fix: the cells that are integer, and those fixed afterwards."""


class Neighbourhood(Protocol):
    """What fix-and-optimize frees next."""

    def __call__(self, view: View, rng: np.random.Generator, size: int) -> np.ndarray | None:
        """About `size` cells to free, or None if it has nothing to propose for this plan."""
