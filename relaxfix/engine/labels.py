"""Labels that place a model's variables in a grid of items × periods."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxfix.errors import InputError

STORE = "relaxfix_labels"


def label(
    variable: Any,
    *,
    period: Hashable = None,
    item: Hashable = None,
    resource: Hashable = None,
    link: bool = False,
) -> None:
    """Say where a Pyomo variable belongs, so that windows and neighbourhoods can choose it.

    Numbers and dates are put in their natural order, other labels in the order of first use.
    An integer variable without labels is free in every subproblem. Labels on a continuous
    variable let the engine hold it still in subproblems far from it, on large models.

    Args:
        variable: one variable, or an indexed one whose members all get these labels.
        link: the variable joins its period to the one before on its resource. It is freed
            whenever any item of that resource is freed in either period.
    """
    model = variable.model()
    if not hasattr(model, STORE):
        from pyomo.core import Suffix

        model.add_component(STORE, Suffix(direction=Suffix.LOCAL, datatype=None))
    store = getattr(model, STORE)
    for member in variable.values() if variable.is_indexed() else [variable]:
        store[member] = (period, item, resource, link)


@dataclass(frozen=True, eq=False)
class Labels:
    """Per column, the rank of its period, item and resource; -1 where it has none."""

    period: np.ndarray
    item: np.ndarray
    resource: np.ndarray
    link: np.ndarray

    @classmethod
    def of(cls, model: Any, variables: Sequence[Any]) -> Labels:
        store = getattr(model, STORE, {})
        periods, items, resources, links = zip(
            *(store.get(variable, (None, None, None, False)) for variable in variables)
        )
        if all(item is None for item in items):
            items = resources
        in_order_of_use = list(zip(*store.values())) or [(), (), ()]
        return cls(
            _ranks(periods, in_order_of_use[0]),
            _ranks(items, in_order_of_use[2 if items is resources else 1]),
            _ranks(resources, in_order_of_use[2]),
            np.array(links, dtype=bool),
        )

    @property
    def shape(self) -> tuple[int, int]:
        """Items × periods. A model without item labels has one row."""
        return max(self.item.max() + 1, 1), max(self.period.max() + 1, 1)

    def resource_items(self) -> list[np.ndarray]:
        known = self.item >= 0
        groups = (self.item[known & (self.resource == m)] for m in range(self.resource.max() + 1))
        return [np.unique(items) for items in groups if items.size]

    def columns_in(self, cells: np.ndarray) -> np.ndarray:
        """The columns that lie in the chosen cells. A missing label matches any."""
        return _lookup(cells, self.item, self.period)

    def columns_linked_to(self, cells: np.ndarray) -> np.ndarray:
        """The link columns on the resources of the chosen cells, in their period or the next."""
        links = np.flatnonzero(self.link)
        resource, period = self.resource[links], self.period[links]
        on_resource = np.zeros((self.resource.max() + 2, cells.shape[0]))
        on_resource[resource, self.item[links]] = 1
        touched = on_resource @ cells > 0
        touched[:, 1:] |= touched[:, :-1].copy()
        linked = np.zeros(len(self.link), dtype=bool)
        linked[links] = touched[resource, period]
        return linked

    def per_cell(self, weights: np.ndarray) -> np.ndarray:
        """The sum of the columns' weights in each cell."""
        n_items, n_periods = self.shape
        cell = np.maximum(self.item, 0) * n_periods + np.maximum(self.period, 0)
        return np.bincount(cell, weights, n_items * n_periods).reshape(n_items, n_periods)


def _lookup(cells: np.ndarray, item: np.ndarray, period: np.ndarray) -> np.ndarray:
    # Index -1 lands in an extra row and column, which say whether any cell was chosen.
    padded = np.vstack([cells, cells.any(axis=0)])
    return np.column_stack([padded, padded.any(axis=1)])[item, period]


def _ranks(labels: Sequence[Any], in_order_of_use: Iterable[Any]) -> np.ndarray:
    names = [name for name in dict.fromkeys(in_order_of_use) if name is not None]
    if not any(isinstance(name, str | tuple) for name in names):
        try:
            names.sort()
        except TypeError:
            raise InputError(f"labels of one kind must be comparable: {names[:4]}") from None
    rank = {name: position for position, name in enumerate(names)}
    return np.array([rank.get(name, -1) for name in labels])
