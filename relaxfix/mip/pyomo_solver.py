"""The second back end: any solver that Pyomo drives."""

import logging
import math
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import TerminationCondition as Ended

from relaxfix.errors import InputError
from relaxfix.mip.matrix import Matrix
from relaxfix.mip.subproblem import Outcome, Status, Subproblem

_STATUS: dict[Any, Status] = {
    Ended.optimal: "optimal",
    Ended.infeasible: "infeasible",
    Ended.infeasibleOrUnbounded: "unbounded",
    Ended.unbounded: "unbounded",
}
# Pyomo's `timelimit` kills a solver that runs as a program; with these it stops by itself.
_TIME_OPTION = {"glpk": "tmlim", "cbc": "sec", "scip": "limits/time", "cplex": "timelimit"}


class PyomoSolver:
    """Hands each subproblem to `SolverFactory(name)` as a Pyomo model of its own."""

    def __init__(self, name: str, options: Mapping[str, Any]) -> None:
        logging.getLogger("pyomo").setLevel(logging.CRITICAL)  # limits are expected, not news
        self._name, self._options = name, options
        if not pyo.SolverFactory(name).available(exception_flag=False):
            raise InputError(f"backend: Pyomo cannot find the solver {name!r}; is it installed?")

    def solve(
        self,
        matrix: Matrix,
        start: np.ndarray | None,
        settings: Subproblem,
        seconds: float,
        on_solution: Callable[[np.ndarray, float], None] | None,
    ) -> Outcome:
        began = time.monotonic()
        model = to_pyomo(matrix, start)
        if model is None:
            return Outcome("infeasible")
        solver = pyo.SolverFactory(self._name)
        arguments: dict[str, Any] = {"load_solutions": False, "options": dict(self._options)}
        seconds = max(seconds - (time.monotonic() - began), 0.01)
        if math.isfinite(seconds) and self._name in _TIME_OPTION:
            arguments["options"][_TIME_OPTION[self._name]] = math.ceil(seconds)
        elif math.isfinite(seconds):
            arguments["timelimit"] = seconds
        if start is not None and getattr(solver, "warm_start_capable", bool)():
            arguments["warmstart"] = True
        results = solver.solve(model, **arguments)
        status = _STATUS.get(results.solver.termination_condition, "stopped")
        x, bound, duals = None, -np.inf, None
        if status in ("optimal", "stopped") and len(results.solution):
            results.solver.status = pyo.SolverStatus.ok  # Pyomo will not load after a limit
            model.solutions.load_from(results)
            found = np.array([variable.value or 0.0 for variable in model.x.values()])
            x = np.clip(found, matrix.lower, matrix.upper)
        if x is not None and status == "optimal":
            # "Optimal" means within the solver's own gap: only its stated bound is proven.
            stated = results.problem.lower_bound if matrix.integer.any() else math.inf
            bound = min(-math.inf if stated is None else stated, matrix.objective(x))
            duals = None if matrix.integer.any() else _duals(model, len(matrix.row_lower))
        return Outcome(status, x, bound=bound, duals=duals, seconds=time.monotonic() - began)


def to_pyomo(matrix: Matrix, start: np.ndarray | None) -> Any:
    """The program as a Pyomo model; None if a row without variables is broken."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(matrix.cost)))
    x = list(model.x.values())
    for column, variable in enumerate(x):
        variable.domain = pyo.Integers if matrix.integer[column] else pyo.Reals
        variable.bounds = (_finite(matrix.lower[column]), _finite(matrix.upper[column]))
        if start is not None:
            variable.set_value(float(start[column]), skip_validation=True)
    terms = (cost * variable for cost, variable in zip(matrix.cost.tolist(), x) if cost)
    # The constant rides on a variable: some solvers leave a constant out of their bound.
    model.one = pyo.Var(bounds=(1, 1), initialize=1)
    model.cost = pyo.Objective(expr=pyo.quicksum(terms) + matrix.offset * model.one)
    model.one_is_one = pyo.Constraint(expr=model.one == 1)
    model.rows = pyo.Constraint(range(len(matrix.row_lower)))
    if not matrix.integer.any():
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    rows = matrix.coefficients.tocsr()
    columns, data = rows.indices.tolist(), rows.data.tolist()
    for index, (lower, upper) in enumerate(zip(matrix.row_lower, matrix.row_upper)):
        entries = range(rows.indptr[index], rows.indptr[index + 1])
        if entries:
            body = pyo.quicksum(data[k] * x[columns[k]] for k in entries)
            model.rows[index] = (_finite(lower), body, _finite(upper))
        elif not lower <= 0 <= upper:
            return None
    return model


def _duals(model: Any, n_rows: int) -> np.ndarray | None:
    """None if the solver gave none."""
    duals = np.zeros(n_rows)
    for index, row in model.rows.items():
        duals[index] = model.dual.get(row, 0.0)
    return duals if len(model.dual) else None


def _finite(bound: float) -> float | None:
    return float(bound) if math.isfinite(bound) else None
