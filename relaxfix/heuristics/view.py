"""What windows and neighbourhoods see of the problem and of the current plan."""

from functools import cached_property

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Subproblem
from relaxfix.heuristics.model import Model
from relaxfix.problem.instance import Instance
from relaxfix.problem.plan import Plan

LP_SHARE = 0.1  # the most of the remaining budget that one guiding LP may take


class Structure:
    """How items relate: by the instance in lot sizing, and by the labels in any other model."""

    def __init__(self, model: Model) -> None:
        n_items, _ = self.shape = model.labels.shape
        self.relatives: list[list[int]] = [[] for _ in range(n_items)]
        if model.search.is_lot_sizing:
            instance = model.search.instance
            groups = [np.flatnonzero(items) for items in instance.runs_on if items.any()]
            self.level = instance.level
            for component, parent in zip(*instance.bom.nonzero()):
                self.relatives[component].append(int(parent))
                self.relatives[parent].append(int(component))
        else:
            groups = model.labels.resource_items()
            self.level = np.zeros(n_items, dtype=int)
        self.resource_items = groups or [np.arange(n_items)]


class View:
    """Attributes:
    n_items, n_periods: the shape of the cells.
    resource_items: the items of each resource that has any.
    relatives: each item's direct parents and components.
    level: each item's depth in the bill of materials.
    """

    def __init__(
        self, model: Model, structure: Structure, budget: Budget, x: np.ndarray | None = None
    ) -> None:
        self._model, self._budget, self._x = model, budget, x
        self.n_items, self.n_periods = structure.shape
        self.resource_items = structure.resource_items
        self.relatives = structure.relatives
        self.level = structure.level

    @property
    def instance(self) -> Instance | None:
        """None on a user's own Pyomo model."""
        search = self._model.search
        return search.instance if search.is_lot_sizing else None

    @cached_property
    def plan(self) -> Plan | None:
        """The plan being improved; None in relax-and-fix, and on a user's own Pyomo model."""
        return None if self._x is None or self.instance is None else self._model.plan(self._x)

    def cells(self, items: object = slice(None), periods: object = slice(None)) -> np.ndarray:
        """The cells of these items in these periods: each an index, a slice or a list."""
        rows, columns = np.zeros(self.n_items, dtype=bool), np.zeros(self.n_periods, dtype=bool)
        rows[items], columns[periods] = True, True  # type: ignore[call-overload]
        return np.outer(rows, columns)

    @cached_property
    def lp_distance(self) -> np.ndarray | None:
        """Per cell, how far its integers are from the LP relaxation, if that has been solved."""
        relaxation = self._model.relaxation
        if relaxation is None or relaxation.x is None or self._x is None:
            return None
        return self._model.labels.per_cell(np.abs(self._x - relaxation.x) * self._model.integer)

    @cached_property
    def capacity_prices(self) -> np.ndarray | None:
        """M × T: what one more unit of capacity would save, with the plan's setups. Costs an LP."""
        model, block = self._model, self._model.compiled.rows.get("capacity")
        if self.instance is None or block is None:
            return None
        fixed = Subproblem(values=self._x, fixed=model.integer)
        duals = model.solve(fixed, self._budget, LP_SHARE * self._budget.seconds).duals
        return None if duals is None else np.abs(block.gather(duals, self.instance.capacity.shape))
