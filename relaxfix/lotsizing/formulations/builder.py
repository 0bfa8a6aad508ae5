"""A Pyomo model in the making, to which each primitive adds its variables and rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

import numpy as np

from relaxfix.lotsizing.analysis.lot_bounds import largest_lots
from relaxfix.mip.labels import label
from relaxfix.plant.arrays import Plant
from relaxfix.plant.bom import row

Cell = tuple[int, int]  # an item, a resource, a shared setup or a limit, and a period


class Builder:
    """`m` has the lots X and the stock I.

    Attributes:
        state: of a cell, 1 if the operation is set up or carried over.
        most: O × T, a lot that an optimal plan need not exceed.
        inflow, load: by cell, terms for the balances and for the capacities.
        costs: terms for the objective.
    """

    def __init__(self, m: Any, plant: Plant, state: Callable[[int, int], Any]) -> None:
        self.m, self.plant, self.state, self.most = m, plant, state, largest_lots(plant)
        self.inflow: dict[Cell, list[Any]] = defaultdict(list)
        self.load: dict[Cell, list[Any]] = defaultdict(list)
        self.costs: list[Any] = []
        self.users = [list(zip(*(x.tolist() for x in row(plant.bom, j)))) for j in m.J]

    def drawn(self, j: int, first: int, end: int) -> Any:
        """What parents take of the item for their lots in these periods."""
        periods = range(first, min(end, self.plant.n_periods))
        return sum(r * self.m.X[k, t] for k, r in self.users[j] for t in periods)


def cells(where: np.ndarray) -> list[Cell]:
    return [(row, column) for row, column in np.argwhere(where).tolist()]


def add_variable(
    m: Any,
    plant: Plant,
    name: str,
    where: np.ndarray,
    domain: Literal["NonNegativeReals", "NonNegativeIntegers", "Binary"] = "NonNegativeReals",
    upper: np.ndarray | None = None,
    items: Sequence[int] | None = None,
) -> Any:
    """Add one over the cells `where`. If their rows are no items, `items` says whose each is."""
    import pyomo.core as pyo

    if not where.any():
        return {}
    m.add_component(name, variable := pyo.Var(cells(where), domain=getattr(pyo, domain)))
    home = homes(plant)
    for (n, t), member in variable.items():
        j = n if items is None else items[n]
        label(member, period=t, item=j, resource=home[j])
        if upper is not None:
            member.setub(float(upper[n, t]))
    return variable


def add_rows(m: Any, name: str, rows: Iterable[tuple[Any, Any]]) -> None:
    """Add a constraint, from pairs of an index and a relation."""
    import pyomo.core as pyo

    if relations := dict(rows):
        m.add_component(name, pyo.Constraint(list(relations), rule=relations))


def homes(plant: Plant) -> list[int | None]:
    """Each operation's first resource."""
    return [int(column.argmax()) if column.any() else None for column in plant.runs_on.T]
