"""From a Pyomo model or block to a `Model`."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError, NoPlanError
from relaxfix.mip.index_sets import labels_from_periods
from relaxfix.mip.labels import Labels, given_labels
from relaxfix.mip.model import Members, Model


def compile_model(source: Any, periods: Any = None) -> tuple[Model, list[Any]]:
    """The model, and the Pyomo variable of each column. `periods` is the set that is time."""
    from pyomo.core import Objective, Var
    from pyomo.core.base.block import BlockData

    if not isinstance(source, BlockData):
        raise InputError(f"expected a Pyomo model or a single block, not {type(source).__name__}")
    if not source.is_constructed():
        raise InputError("the model is abstract; pass the result of its create_instance()")
    objectives = list(source.component_data_objects(Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one active objective, and has {len(objectives)}")
    form = _standard_form(source)
    # Pyomo drops unused and fixed variables. They come back, so that every variable has a value.
    variables = list(form.columns)
    used = set(map(id, variables))
    variables += [v for v in source.component_data_objects(Var, active=True) if id(v) not in used]
    if not variables:
        raise InputError("the model has no variables")
    unused = len(variables) - len(used)
    rows = sparse.csc_array(form.A) if form.rows else sparse.csc_array((0, len(used)))
    starts = np.pad(rows.indptr, (0, unused), mode="edge").astype(np.int32)
    bounds = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], dtype=float)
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
        labels=Labels.of(labels, variables),
        variables=_by_name(variables),
        constraints=_by_name(entry.constraint for entry in form.rows),
        sense=int(objectives[0].sense),
    )
    return model, variables


def _standard_form(source: Any) -> Any:
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

    try:
        mixed = StandardFormFormat.MIXED_STANDARD_FORM
        return LinearStandardFormCompiler().write(source, format=mixed)
    except InfeasibleConstraintException as error:
        raise NoPlanError(f"no solution exists: {error}", proven=True) from None
    except ValueError as error:
        raise InputError(f"relaxfix takes linear models only. {error}") from None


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
