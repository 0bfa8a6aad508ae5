"""Labels that place a model's variables in a grid of items × periods."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxfix.errors import InputError

STORE = "relaxfix_labels"

Label = tuple[Hashable, Hashable, Hashable, bool]  # period, item, resource and link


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
    variable let a stage hold it still in subproblems far from it, on large models.

    Args:
        variable: one variable, or an indexed one whose members all get these labels.
        link: the variable joins its period to the one before on its resource. It is freed
            whenever any item of that resource is freed in either period.
    """
    refuse_kernel(variable)
    model = _root(variable)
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
    def of(cls, labels: Mapping[int, Label], variables: Sequence[Any]) -> Labels:
        """`labels` has a variable's label under its `id`, in the order in which they were given."""
        periods, items, resources, links = zip(
            *(labels.get(id(variable), (None, None, None, False)) for variable in variables)
        )
        if all(item is None for item in items):
            items = resources
        in_order_of_use = list(zip(*labels.values())) or [(), (), ()]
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

    @property
    def any(self) -> bool:
        return bool(max(self.period.max(), self.item.max()) >= 0)

    def resource_items(self) -> list[np.ndarray]:
        known = self.item >= 0
        groups = (self.item[known & (self.resource == m)] for m in range(self.resource.max() + 1))
        return [np.unique(items) for items in groups if items.size]

    def columns_in(self, selection: np.ndarray) -> np.ndarray:
        """The columns that lie in the selected cells. A missing label matches any."""
        return _lookup(selection, self.item, self.period)

    def columns_linked_to(self, selection: np.ndarray) -> np.ndarray:
        """The link columns on the resources of the selected cells, in their period or the next."""
        links = np.flatnonzero(self.link)
        resource, period = self.resource[links], self.period[links]
        on_resource = np.zeros((self.resource.max() + 2, selection.shape[0]))
        on_resource[resource, self.item[links]] = 1
        touched = on_resource @ selection > 0
        touched[:, 1:] |= touched[:, :-1].copy()
        linked = np.zeros(len(self.link), dtype=bool)
        linked[links] = touched[resource, period]
        return linked

    def per_cell(self, weights: np.ndarray) -> np.ndarray:
        """The sum of the columns' weights in each cell."""
        n_items, n_periods = self.shape
        cell = np.maximum(self.item, 0) * n_periods + np.maximum(self.period, 0)
        return np.bincount(cell, weights, n_items * n_periods).reshape(n_items, n_periods)


def given_labels(model: Any, variables: Sequence[Any]) -> dict[int, Label]:
    """What `label` was told of these variables of a model or a block."""
    ours = set(map(id, variables))
    stores = (getattr(block, STORE, {}) for block in (*_ancestors(model), model))
    return {id(v): given for store in stores for v, given in store.items() if id(v) in ours}


def refuse_kernel(component: Any) -> None:
    if any(kind.__module__.startswith("pyomo.core.kernel") for kind in type(component).__mro__):
        raise InputError(
            "pyomo.kernel is not supported; build the model as a pyomo.environ.ConcreteModel"
        )


def _ancestors(component: Any) -> list[Any]:
    parent = component.parent_block()
    return [] if parent is None else [*_ancestors(parent), parent]


def _root(variable: Any) -> Any:
    if not (ancestors := _ancestors(variable)):
        raise InputError("label: the variable must belong to a model first")
    return ancestors[0]


def _lookup(selection: np.ndarray, item: np.ndarray, period: np.ndarray) -> np.ndarray:
    # Index -1 lands in an extra row and column, which say whether any cell was chosen.
    padded = np.vstack([selection, selection.any(axis=0)])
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
