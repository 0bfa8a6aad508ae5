"""The model that plant rules add their variables and rows to."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from relaxfix.lotsizing.bom import row
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lot_bounds import largest_lots
from relaxfix.lotsizing.rules.rule import Cell, Kind, cells
from relaxfix.mip.labels import label


class PyomoBuilder:
    """`rules.rule.Builder` describes it."""

    def __init__(self, m: Any, instance: Instance, state: Callable[[int, int], Any]) -> None:
        self.m, self.most, self._state = m, largest_lots(instance), state
        self.inflow: dict[Cell, list[Any]] = defaultdict(list)
        self.load: dict[Cell, list[Any]] = defaultdict(list)
        self.costs: list[Any] = []
        self._instance = instance
        self.parents = [list(zip(*(x.tolist() for x in row(instance.bom, j)))) for j in m.J]

    def variable(
        self,
        name: str,
        where: np.ndarray,
        kind: Kind = "quantity",
        upper: np.ndarray | None = None,
        items: Sequence[int] | None = None,
    ) -> Any:
        return cell_variable(self.m, self._instance, name, where, kind, upper, items)

    def rows(self, name: str, rows: Iterable[tuple[Any, Any]]) -> None:
        add_rows(self.m, name, rows)

    def state(self, j: int, t: int) -> Any:
        return self._state(j, t)

    def drawn(self, j: int, first: int, end: int) -> Any:
        periods = range(first, min(end, self._instance.n_periods))
        return sum(r * self.m.X[k, t] for k, r in self.parents[j] for t in periods)


def cell_variable(
    m: Any,
    instance: Instance,
    name: str,
    where: np.ndarray,
    kind: Kind = "quantity",
    upper: np.ndarray | None = None,
    items: Sequence[int] | None = None,
) -> Any:
    import pyomo.core as pyo

    domains = {"quantity": pyo.NonNegativeReals, "integer": pyo.NonNegativeIntegers}
    m.add_component(name, variable := pyo.Var(cells(where), domain=domains.get(kind, pyo.Binary)))
    home = homes(instance)
    for (n, t), member in variable.items():
        j = n if items is None else items[n]
        label(member, period=t, item=j, resource=home[j])
        if upper is not None:
            member.setub(float(upper[n, t]))
    return variable


def add_rows(m: Any, name: str, rows: Iterable[tuple[Any, Any]]) -> None:
    import pyomo.core as pyo

    if relations := dict(rows):
        m.add_component(name, pyo.Constraint(list(relations), rule=relations))


def homes(instance: Instance) -> list[int | None]:
    """Each item's first resource."""
    return [int(column.argmax()) if column.any() else None for column in instance.runs_on.T]
