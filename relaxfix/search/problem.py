"""All that the heuristics need to know of a problem."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Subproblem


class RefusedError(Exception):
    """A plan is not valid. The message says why."""


@dataclass(frozen=True)
class Structure:
    """How items relate; `View` describes the attributes."""

    resource_items: list[np.ndarray]
    relatives: list[list[int]]
    level: np.ndarray


@dataclass(frozen=True)
class Outlook:
    """How a window of relax-and-fix sees what lies ahead of it.

    Attributes:
        relaxed: the cells that are not yet integer.
        tail: the first period of which only the flows matter.
        reserve, tail_reserve: the shares of the setup times that are taken from the capacity,
            in the relaxed cells and in the tail.
        penalty_share: of its price, what a penalty costs that is only foreseen.
    """

    relaxed: np.ndarray
    tail: int
    reserve: float
    tail_reserve: float
    penalty_share: float


class Problem(ABC):
    """A *plan* is a result in the problem's own form, and a *solution* is one as columns.

    Only the first four methods are needed. The others let a problem help the heuristics.

    Attributes:
        instance: the data, for plug-ins that know its type.
        model: if it is there from the start.
        sense: -1 if users see the objective with its sign changed.
        has_own_rows: the model may have constraints that `cost` does not check.
        looks_ahead: it has a `look_ahead` of its own.
        has_parts: it has a `part` of its own.
        neighbourhoods: those that fix-and-optimize adds to its own by default.
    """

    instance: Any = None
    model: Model | None = None
    sense = 1
    has_own_rows = False
    looks_ahead = False
    has_parts = False
    neighbourhoods: Sequence[Callable[..., np.ndarray | None]] = ()

    @abstractmethod
    def build(self) -> Model:
        """The model. This runs in a worker."""

    @abstractmethod
    def plan(self, model: Model, x: np.ndarray) -> Any:
        """The plan in a solution."""

    @abstractmethod
    def solution(self, model: Model, plan: Any) -> np.ndarray:
        """A plan as columns, with NaN in those that the solver has to fill in."""

    @abstractmethod
    def cost(self, plan: Any) -> float:
        """The cost of a plan, checked without a solver. Raises `RefusedError`."""

    def doubt(self) -> str | None:
        """Why the model's bounds may not hold for the problem; None if they do."""
        return None

    def size(self) -> tuple[int, float]:
        """Before the model is built: its cells, and the work of building it in `pace` steps."""
        assert self.model is not None
        return int(np.prod(self.model.labels.shape)), 0.0

    def structure(self, model: Model) -> Structure:
        """By default, as far as the labels tell."""
        n_items, _ = model.labels.shape
        groups = model.labels.resource_items() or [np.arange(n_items)]
        return Structure(groups, [[] for _ in range(n_items)], np.zeros(n_items, dtype=int))

    def part(
        self, plan: Any, rng: np.random.Generator, cells: int
    ) -> tuple[Problem, Any, Callable[[Any, Any], Any]]:
        """A random piece with about so many cells, with the rest of the plan held still.

        Also its share of the plan, and a function that puts a plan of it into one of the whole.
        """
        raise NotImplementedError

    def look_ahead(self, model: Model, window: Subproblem, outlook: Outlook) -> Subproblem:
        """The window, changed to allow for what lies ahead. By default all that is relaxed."""
        return window

    def simple_plan(self) -> tuple[Any, str] | None:
        """A plan that takes no time to make and is usually valid, and the name of its rule."""
        return None

    def safe_integers(self, model: Model, x: np.ndarray | None = None) -> np.ndarray | None:
        """Integer values that allow the quantities in x, or without x any quantities."""
        return None

    def penalties(self, model: Model) -> np.ndarray:
        """A mask of the columns that a good plan keeps at 0, such as overtime."""
        return np.zeros(len(model.cost), dtype=bool)

    def elastic(self, model: Model) -> Problem | None:
        """This problem with its hard limits lifted, and the excess over them as the only cost."""
        return None

    def loosened(self) -> Problem | None:
        """This problem with its limits as wide as `cost` accepts; None if the model's are."""
        return None

    def capacity_prices(
        self, model: Model, duals: Callable[[], np.ndarray | None]
    ) -> np.ndarray | None:
        """Resources × periods, where the problem has capacities. Calling `duals` costs an LP."""
        return None


class ModelProblem(Problem):
    """A user's own Pyomo model. Its plans are its solutions."""

    model: Model

    def __init__(self, model: Model) -> None:
        self.model, self.sense = model, model.sense

    def build(self) -> Model:
        return self.model

    def plan(self, model: Model, x: np.ndarray) -> np.ndarray:
        return x

    def solution(self, model: Model, plan: np.ndarray) -> np.ndarray:
        return plan

    def cost(self, plan: Any) -> float:
        if not isinstance(plan, np.ndarray):
            raise RefusedError(f"expected an array with a value per column, not {plan!r}")
        if (fault := self.model.fault(plan)) is not None:
            raise RefusedError(fault)
        return self.model.objective(plan)
