"""What windows and neighbourhoods see of the problem and of the current plan."""

from functools import cached_property
from typing import Any

import numpy as np

from relaxfix.errors import InputError
from relaxfix.mip.budget import Budget
from relaxfix.mip.matrix import TOLERANCE
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.search import Search


class View:
    """A *cell* is an item in a period, and a *selection* a boolean array of items × periods.

    Attributes:
        n_items, n_periods: the shape of a selection.
        resource_items: the items of each resource that has any.
        relatives: each item's direct parents and components.
        level: each item's depth in the bill of materials.
        instance: the `Instance`; None on a user's own Pyomo model.
        model: the `Model`.
        x: the solution being improved; None in relax-and-fix.
    """

    def __init__(
        self, search: Search, model: Model, budget: Budget, x: np.ndarray | None = None
    ) -> None:
        self._search, self._budget = search, budget
        self.instance, self.model, self.x = search.problem.instance, model, x
        self.n_items, self.n_periods = model.labels.shape
        structure = search.problem.structure(model)
        self.resource_items = structure.resource_items
        self.relatives = structure.relatives
        self.level = structure.level

    @cached_property
    def plan(self) -> Any:
        """The `Plan` being improved; None in relax-and-fix, and on a user's own Pyomo model."""
        if self.x is None or self.instance is None:
            return None
        return self._search.problem.plan(self.model, self.x)

    def cells(self, items: object = slice(None), periods: object = slice(None)) -> np.ndarray:
        """The selection of these items in these periods: each an index, a slice or a list."""
        rows, columns = np.zeros(self.n_items, dtype=bool), np.zeros(self.n_periods, dtype=bool)
        rows[items], columns[periods] = True, True  # type: ignore[call-overload]
        return np.outer(rows, columns)

    def per_cell(self, values: np.ndarray) -> np.ndarray:
        """Items × periods: from a value per column, their sum in each cell."""
        return self.model.labels.per_cell(values)

    @property
    def relaxation(self) -> np.ndarray | None:
        """The solution of the LP relaxation, solved once per run; None if time ends first."""
        outcome = self._search.relax(self._budget)
        return None if outcome is None else outcome.x

    @cached_property
    def lp_distance(self) -> np.ndarray | None:
        """Per cell, how far its integers are from the LP relaxation, if that has been solved."""
        relaxation = self._search.relaxation
        if relaxation is None or relaxation.x is None or self.x is None:
            return None
        distance = np.abs(self.x - relaxation.x) * self.model.integer
        return self.per_cell(distance * (distance > TOLERANCE))

    @cached_property
    def capacity_prices(self) -> np.ndarray | None:
        """M × T: what one more unit of capacity would save, with the plan's setups. Costs an LP."""
        lots = Subproblem(values=self.x, fixed=self.model.integer, name="capacity prices")
        return self._search.problem.capacity_prices(
            self.model,
            lambda: None if self.x is None else self._search.solve(lots, self._budget).duals,
        )

    def checked(self, selection: Any) -> np.ndarray:
        """What a plug-in has returned, if it is a selection."""
        shape = self.n_items, self.n_periods
        found = type(selection).__name__
        if isinstance(selection, np.ndarray):
            if selection.dtype == bool and selection.shape == shape:
                return selection
            found = f"an array of {' × '.join(map(str, selection.shape))} {selection.dtype}"
        raise InputError(
            f"must return a boolean array of {shape[0]} items × {shape[1]} periods, as "
            f"`view.cells(items, periods)` does, not {found}"
        )
