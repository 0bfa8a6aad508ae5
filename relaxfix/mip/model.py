"""A Pyomo model as arrays, with its variables and constraints by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relaxfix.errors import InputError, unknown
from relaxfix.mip.labels import Labels
from relaxfix.mip.matrix import Matrix


@dataclass(frozen=True, eq=False)
class Members:
    """Where the members of a variable or a constraint lie among the columns or the rows.

    Attributes:
        positions: their columns or rows.
        index: their indices, as an array per axis; None unless all are whole numbers.
        texts: otherwise, their indices as text.
    """

    positions: np.ndarray
    index: tuple[np.ndarray, ...] | None
    texts: Sequence[str] = ()

    def table(self, values: np.ndarray, shape: tuple[int, ...] | None = None) -> np.ndarray:
        """From a value per column or row, a table that is indexed like the members."""
        if self.index is None:
            raise InputError("only members with whole-number indices make a table")
        table = np.zeros(shape or tuple(axis.max() + 1 for axis in self.index))
        table[self.index] = values[self.positions]
        return table

    def of(self, table: np.ndarray) -> np.ndarray:
        """From such a table, a value per member."""
        if self.index is None:
            raise InputError("only members with whole-number indices are read from a table")
        return np.asarray(table)[self.index]


@dataclass(frozen=True, eq=False)
class Model(Matrix):
    """What subproblems are made from. A *solution* is an array with a value per column.

    It always minimises: the costs of a model that maximises have their signs changed. All its
    numbers are in the Pyomo model's own units; only the solver sees them scaled.

    Attributes:
        cost, lower, upper, integer: per column.
        row_lower, row_upper: per row.
        labels: `labels.item` and `labels.period` give each column's position in the grid of
            cells, or -1 where it has none. `labels.shape` is items × periods.
        variables, constraints: their members, by the names that they have in Pyomo.
        sense: 1, or -1 if the Pyomo model maximises.
    """

    labels: Labels
    variables: Mapping[str, Members]
    constraints: Mapping[str, Members]
    sense: int

    def columns(self, *names: str) -> np.ndarray:
        """A mask of the columns of these variables."""
        return _mask(self.variables, names, len(self.cost), "variable")

    def rows(self, *names: str) -> np.ndarray:
        """A mask of the rows of these constraints."""
        return _mask(self.constraints, names, len(self.row_lower), "constraint")

    def solution(self, tables: Mapping[str, np.ndarray]) -> np.ndarray:
        """The columns' values from tables by variable name; NaN where no table is given."""
        x = np.full(len(self.cost), np.nan)
        for name, table in tables.items():
            if members := self.variables.get(name):
                x[members.positions] = members.of(table)
        return x

    def columns_in(self, selection: np.ndarray) -> np.ndarray:
        """A mask of the columns that lie in the selected cells. A missing label matches any."""
        return self.labels.columns_in(selection)

    def fixed_outside(self, selection: np.ndarray) -> np.ndarray:
        """A mask of the integer columns that stay fixed when the selected cells are freed."""
        free = self.columns_in(selection) | self.labels.columns_linked_to(selection)
        return self.integer & ~free

    def column_name(self, column: int) -> str:
        """The variable, as Pyomo names it."""
        return _name(self.variables, column)

    def row_name(self, row: int) -> str:
        """The constraint, as Pyomo names it."""
        return _name(self.constraints, row)

    def fault(self, x: np.ndarray) -> str | None:
        """The first thing that x breaks, by name; None if it is a solution."""
        if (broken := self.broken_columns(x)).any():
            column = int(broken.argmax())
            return f"{self.column_name(column)} cannot be {x[column]:g}"
        if (broken := self.broken_rows(x)).any():
            return f"it breaks the constraint {self.row_name(int(broken.argmax()))}"
        return None


def _mask(known: Mapping[str, Members], names: Sequence[str], size: int, kind: str) -> np.ndarray:
    mask = np.zeros(size, dtype=bool)
    for name in names:
        if name not in known:
            raise InputError(unknown(kind, name, known))
        mask[known[name].positions] = True
    return mask


def _name(known: Mapping[str, Members], position: int) -> str:
    name, members = next(pair for pair in known.items() if position in pair[1].positions)
    at = int((members.positions == position).argmax())
    index = ",".join(str(axis[at]) for axis in members.index or [members.texts])
    return name if index == "None" else f"{name}[{index}]"
