"""The second back end: any solver that Pyomo drives."""

import logging
import math
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import TerminationCondition as Ended
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from relaxfix.errors import InputError, SolverError
from relaxfix.mip import highs, workers
from relaxfix.mip.matrix import Matrix
from relaxfix.mip.subproblem import Outcome, Status, Subproblem

_STATUS: dict[Any, Status] = {
    Ended.optimal: "optimal",
    Ended.infeasible: "infeasible",
    Ended.infeasibleOrUnbounded: "unbounded",
    Ended.unbounded: "unbounded",
}
_FAILED = (
    *(Ended.error, Ended.solverFailure, Ended.internalSolverError),
    *(Ended.licensingProblems, Ended.invalidProblem),
)
# Pyomo's older interfaces ignore its `timelimit`, or kill the solver with it. The newer ones,
# which are not listed here, pass it on.
_TIME_OPTION = {
    "glpk": "tmlim",
    "cbc": "sec",
    "scip": "limits/time",
    **dict.fromkeys(["gurobi", "gurobi_direct"], "TimeLimit"),
    **dict.fromkeys(["cplex", "cplex_direct", "xpress", "xpress_direct"], "timelimit"),
}
# GLPK's switches take no value. These are on unless their opposite is given.
_GLPK_OPPOSITES = {key: f"no{key}" for key in ("presol", "intopt", "scale", "steep", "relax")}
# To write a model and read its solution takes about this many times as long as to build it.
HANDLING = 2.0


class PyomoSolver:
    """Hands each subproblem to `SolverFactory(name)` as a Pyomo model of its own."""

    def __init__(self, name: str, options: Mapping[str, Any]) -> None:
        logging.getLogger("pyomo").setLevel(logging.CRITICAL)  # limits are expected, not news
        self._name, self._options = name, in_own_form(name, options)
        workers.take_children_along()
        if isinstance(solver := pyo.SolverFactory(name), PersistentSolver):
            raise InputError(
                f"backend: {name} keeps one model, and each subproblem is a new one; "
                f"use pyomo:{name.replace('persistent', 'direct')}"
            )
        if not solver.available(exception_flag=False):
            raise InputError(f"backend: Pyomo cannot find the solver {name!r}; is it installed?")

    def solve(
        self,
        matrix: Matrix,
        start: np.ndarray | None,
        settings: Subproblem,
        seconds: float,
        on_solution: Callable[[np.ndarray, float], None] | None,
    ) -> Outcome:
        began = time.perf_counter()
        model = to_pyomo(matrix, start)
        if model is None:
            return Outcome("infeasible")
        solver = pyo.SolverFactory(self._name)
        # It reports nothing before it ends, so it must end in time to be heard.
        left = seconds - (1 + HANDLING) * (time.perf_counter() - began)
        arguments = limited(self._name, self._options, max(left, seconds / 3, 0.01))
        if start is not None and getattr(solver, "warm_start_capable", bool)():
            arguments["warmstart"] = True
        results = solver.solve(model, load_solutions=False, **arguments)
        if (ending := results.solver.termination_condition) in _FAILED:
            raise SolverError(f"{self._name} ended with the status {str(ending)!r}")
        status = _STATUS.get(ending, "stopped")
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
        return Outcome(status, x, bound=bound, duals=duals, seconds=time.perf_counter() - began)


def in_own_form(name: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """YAML reads on, off, yes and no as truth values, and each solver spells those its own way."""
    given = {key: value for key, value in options.items() if not isinstance(value, bool)}
    for key, on in options.items():
        if not isinstance(on, bool):
            continue
        if name == "glpk":
            if switch := key if on else _GLPK_OPPOSITES.get(key):
                given[switch] = ""
        elif name == "cbc" or ("highs" in name and highs.takes_a_word(key)):
            given[key] = "on" if on else "off"
        else:
            given[key] = on if "highs" in name or "scip" in name else int(on)
    return given


def limited(name: str, options: Mapping[str, Any], seconds: float) -> dict[str, Any]:
    """The arguments of Pyomo's `solve` with which the solver stops by itself."""
    options = dict(options)
    if not math.isfinite(seconds):
        return {"options": options}
    if name not in _TIME_OPTION:
        return {"options": options, "timelimit": seconds}
    if name == "cbc":
        options["timeMode"] = "elapsed"
    options[_TIME_OPTION[name]] = max(int(seconds), 1) if name == "glpk" else seconds
    return {"options": options}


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
