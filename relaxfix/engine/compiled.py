"""A Pyomo model compiled to arrays, once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.engine.labels import Labels
from relaxfix.engine.matrix import Matrix
from relaxfix.errors import InputError, NoPlanError


@dataclass(frozen=True, eq=False)
class Block:
    """Where the members of a variable or a constraint with whole-number indices lie."""

    positions: np.ndarray
    index: tuple[np.ndarray, ...]

    def gather(self, x: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        table = np.zeros(shape)
        table[self.index] = x[self.positions]
        return table


@dataclass(frozen=True, eq=False)
class Compiled:
    """`matrix` always minimises; `sense` is -1 if the model maximises."""

    matrix: Matrix
    labels: Labels
    columns: dict[str, Block]
    rows: dict[str, Block]
    sense: int

    def vector(self, tables: Mapping[str, np.ndarray]) -> np.ndarray:
        """The columns' values from tables by variable name; NaN where no table is given."""
        x = np.full(len(self.matrix.cost), np.nan)
        for name, table in tables.items():
            if block := self.columns.get(name):
                x[block.positions] = table[block.index]
        return x

    def fixed_outside(self, cells: np.ndarray) -> np.ndarray:
        """The integer columns that stay fixed when these cells are freed."""
        free = self.labels.columns_in(cells) | self.labels.columns_linked_to(cells)
        return self.matrix.integer & ~free


def compile_model(model: Any) -> tuple[Compiled, list[Any]]:
    """The compiled model, and the Pyomo variable of each column."""
    from pyomo.core import Objective, Var

    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one active objective, and has {len(objectives)}")
    form = _standard_form(model)
    # Pyomo drops unused and fixed variables. They come back, so that every variable has a value.
    variables = list(form.columns)
    used = set(map(id, variables))
    variables += [v for v in model.component_data_objects(Var, active=True) if id(v) not in used]
    if not variables:
        raise InputError("the model has no variables")
    unused = len(variables) - len(used)
    rows = sparse.csc_array(form.A) if form.rows else sparse.csc_array((0, len(used)))
    starts = np.pad(rows.indptr, (0, unused), mode="edge").astype(np.int32)
    bounds = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], dtype=float)
    side = np.array([entry.bound_type for entry in form.rows], dtype=int)
    rhs = np.array(form.rhs, dtype=float)
    matrix = Matrix(
        cost=np.pad(form.c.toarray().ravel().astype(float), (0, unused)),
        offset=float(form.c_offset[0]),
        lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        integer=np.array([v.is_integer() and not v.fixed for v in variables], dtype=bool),
        rows=sparse.csc_array(
            (rows.data.astype(float), rows.indices.astype(np.int32), starts),
            shape=(len(rhs), len(variables)),
        ),
        row_lower=np.where(side <= 0, rhs, -np.inf),
        row_upper=np.where(side >= 0, rhs, np.inf),
    )
    constraints = (entry.constraint for entry in form.rows)
    labels, sense = Labels.of(model, variables), int(objectives[0].sense)
    return Compiled(matrix, labels, _blocks(variables), _blocks(constraints), sense), variables


def _standard_form(model: Any) -> Any:
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

    try:
        mixed = StandardFormFormat.MIXED_STANDARD_FORM
        return LinearStandardFormCompiler().write(model, format=mixed)
    except InfeasibleConstraintException as error:
        raise NoPlanError(f"no solution exists: {error}", proven=True) from None
    except ValueError as error:
        raise InputError(f"relaxfix takes linear models only. {error}") from None


def _blocks(members: Iterable[Any]) -> dict[str, Block]:
    by_component: dict[int, list[Any]] = defaultdict(list)
    for position, member in enumerate(members):
        by_component[id(member.parent_component())].append((position, member))
    blocks = {}
    for entries in by_component.values():
        indices = [member.index() for _, member in entries]
        if _whole_numbers(indices):
            index = tuple(np.array(indices).reshape(len(indices), -1).T)
            name = entries[0][1].parent_component().name
            blocks[name] = Block(np.array([position for position, _ in entries]), index)
    return blocks


def _whole_numbers(indices: list[Any]) -> bool:
    try:
        return np.array(indices).dtype.kind == "i"
    except ValueError:  # indices of different lengths
        return False
