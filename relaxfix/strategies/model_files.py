"""Models and subproblems as LP or MPS files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from relaxfix.atomic import file_path
from relaxfix.errors import InputError
from relaxfix.lotsizing.problem import refuse_unstated_rules
from relaxfix.mip.compiling import compile_model
from relaxfix.mip.export import export
from relaxfix.mip.subproblem import Subproblem
from relaxfix.plant.checker import check
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan
from relaxfix.strategies.plugins import Loader, as_in_yaml


def write_model(
    source: Any,
    path: str | Path,
    *,
    formulation: Any = "extended",
    plan: Plan | None = None,
    items: Iterable[int] | None = None,
    periods: Iterable[int] | None = None,
    relax: bool = False,
) -> None:
    """Write a model, or a subproblem of it, as an LP or MPS file, by the path's ending.

    Args:
        source: an Instance, or a labelled Pyomo model.
        formulation: of an Instance; a name or an object.
        plan: what is fixed keeps its value in this plan; in a Pyomo model, its present value.
        items: positions from 0. If given, only their integers stay free,
        periods: and only those of these periods.
        relax: relax the integers after the periods, instead of fixing them, as relax-and-fix does.
    """
    if isinstance(source, Instance):
        builder, _ = Loader(Path.cwd()).build("formulation", as_in_yaml(formulation), "formulation")
        refuse_unstated_rules(source, builder)
        if plan is not None and (broken := check(source, plan).violations):
            raise InputError(f"the plan does not fit the instance: {broken[0]}")
        compiled, variables = compile_model(builder.build(source))
        values = compiled.solution({} if plan is None else builder.values(source, plan))
    else:
        compiled, variables = compile_model(source)
        values = np.array([variable.value for variable in variables], dtype=float)
    labels = compiled.labels
    chosen = []
    for kind, given, count in zip(("items", "periods"), (items, periods), labels.shape):
        positions = list(range(count) if given is None else given)
        if not positions or not all(0 <= position < count for position in positions):
            raise InputError(f"{kind}: expected positions from 0 to {count - 1}")
        chosen.append(np.isin(np.arange(count), positions))
    fixed = compiled.fixed_outside(np.outer(*chosen))
    relaxed = compiled.integer & (labels.period > np.flatnonzero(chosen[1])[-1]) & relax
    fixed &= ~relaxed
    if np.isnan(values[fixed]).any():
        raise InputError("a subproblem needs a plan, whose values its other integers are fixed to")
    part = Subproblem(values=values, fixed=fixed, relaxed=relaxed).applied_to(compiled)
    export(part, [variable.name for variable in variables], compiled.sense, file_path(path))
