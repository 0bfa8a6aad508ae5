"""From a Pyomo model or block to a `Model`."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.mip.index_sets import labels_from_periods
from relaxfix.mip.labels import Labels, given_labels, refuse_kernel
from relaxfix.mip.model import Members, Model
from relaxfix.mip.scaling import Scale, columns_of
from relaxfix.mip.sizes import estimated_scale
from relaxfix.mip.standard_form import bounds_of, check_domains, standard_form


def compile_model(
    source: Any, periods: Any = None, sizes: Callable[[Model], np.ndarray] | None = None
) -> tuple[Model, list[Any]]:
    """The model, and the Pyomo variable of each column.

    Args:
        periods: the set that is time.
        sizes: gives the order of magnitude of each column, or NaN where it is to be estimated.
    """
    from pyomo.core import Objective, Var
    from pyomo.core.base.block import BlockData

    refuse_kernel(source)
    if not isinstance(source, BlockData):
        raise InputError(f"expected a Pyomo model or a single block, not {type(source).__name__}")
    if not source.is_constructed():
        raise InputError("the model is abstract; pass the result of its create_instance()")
    objectives = list(source.component_data_objects(Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one active objective, and has {len(objectives)}")
    form = standard_form(source)
    # Pyomo drops unused and fixed variables. They come back, so that every variable has a value.
    variables = list(form.columns)
    used = set(map(id, variables))
    variables += [v for v in source.component_data_objects(Var, active=True) if id(v) not in used]
    if not variables:
        raise InputError("the model has no variables")
    check_domains(form.columns)
    unused = len(variables) - len(used)
    rows = sparse.csc_array(form.A) if form.rows else sparse.csc_array((0, len(used)))
    rows.eliminate_zeros()
    starts = np.pad(rows.indptr, (0, unused), mode="edge").astype(np.int32)
    bounds = np.array(list(map(bounds_of, variables)), dtype=float)
    side = np.array([entry.bound_type for entry in form.rows], dtype=int)
    rhs = np.array(form.rhs, dtype=float)
    labels = given_labels(source, variables)
    if periods is not None:
        labels = labels_from_periods(periods, variables, labels)
    model = Model(
        cost=np.pad(form.c.toarray().ravel().astype(float), (0, unused)),
        offset=float(form.c_offset[0]),
        lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        integer=np.array([v.is_integer() and not v.fixed for v in variables], dtype=bool),
        coefficients=sparse.csc_array(
            (rows.data.astype(float), rows.indices.astype(np.int32), starts),
            shape=(len(rhs), len(variables)),
        ),
        row_lower=np.where(side <= 0, rhs, -np.inf),
        row_upper=np.where(side >= 0, rhs, np.inf),
        scale=Scale(np.ones(len(variables)), np.ones(len(variables)), np.ones(len(rhs))),
        labels=Labels.of(labels, variables),
        variables=_by_name(variables),
        constraints=_by_name(entry.constraint for entry in form.rows),
        sense=int(objectives[0].sense),
    )
    _check_numbers(model, rhs, objectives[0].name)
    scale = estimated_scale(model, None if sizes is None else sizes(model))
    return replace(model, scale=scale), variables


def _check_numbers(model: Model, rhs: np.ndarray, objective: str) -> None:
    table = model.coefficients
    for at in np.flatnonzero(~np.isfinite(table.data))[:1]:
        raise InputError(
            f"the constraint {model.row_name(table.indices[at])}: the coefficient of "
            f"{model.column_name(columns_of(table)[at])} is {table.data[at]}"
        )
    impossible = (model.row_lower == np.inf) | (model.row_upper == -np.inf)
    for row in np.flatnonzero(np.isnan(rhs) | impossible)[:1]:
        raise InputError(f"the constraint {model.row_name(row)}: its constant is {rhs[row]}")
    for column in np.flatnonzero(~np.isfinite(model.cost))[:1]:
        name, cost = model.column_name(column), model.cost[column]
        raise InputError(f"the objective {objective}: the coefficient of {name} is {cost}")
    if not np.isfinite(model.offset):
        raise InputError(f"the objective {objective}: its constant is {model.offset}")


def _by_name(members: Iterable[Any]) -> dict[str, Members]:
    by_component: dict[int, list[Any]] = defaultdict(list)
    for position, member in enumerate(members):
        by_component[id(member.parent_component())].append((position, member))
    named = {}
    for entries in by_component.values():
        name = entries[0][1].parent_component().name
        positions = np.array([position for position, _ in entries])
        indices = [member.index() for _, member in entries]
        if _whole_numbers(indices):
            named[name] = Members(positions, tuple(np.array(indices).reshape(len(indices), -1).T))
        else:
            texts = [",".join(map(str, i)) if isinstance(i, tuple) else str(i) for i in indices]
            named[name] = Members(positions, None, texts)
    return named


def _whole_numbers(indices: list[Any]) -> bool:
    try:
        return np.array(indices).dtype.kind == "i"
    except ValueError:  # indices of different lengths
        return False
