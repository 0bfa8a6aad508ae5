"""Solver options that change what a solver's answer means."""

import re
from collections.abc import Mapping
from typing import Any

from relaxfix.errors import InputError

# They scale the objective or the bounds, turn or cut off the search, or change the model. A
# value of the objective would also be in the wrong unit, since the solver sees the model scaled.
_REFUSED = re.compile(
    r"user_(objective|cost|bound)_scale|objective_(bound|target)|solve_relaxation"
    r"|infinite_(cost|bound)|(small|large)_matrix_value"  # HiGHS
    r"|nomip|max(imi[sz]e)?|increment|limits/(objectivestop|primal|dual)"  # GLPK, CBC, SCIP
    r"|.*cutoff|best(obj|bd)stop|.*objdifference"  # CBC, Gurobi, CPLEX, Xpress
)
# Above these values, their defaults or near them, a solver's optimum need not be one.
_TOLERANCES = {
    r"mip_feasibility_tolerance|feasibilitytol|optimalitytol|numerics/.*tol|feastol": 1e-6,
    r"(primal|dual)_(feasibility|residual)_tolerance|kkt_tolerance|\w*optimality_tolerance": 1e-6,
    r"(primal|dual|integer)t(olerance)?|simplex_tolerances_\w+": 1e-6,
    r"intfeastol|mip_tolerances_integrality|miptol": 1e-5,
}
# CBC and GLPK are taken at their word "optimal", which they also say within a gap.
_GAPS = {"cbc": r"ratio(gap)?|allow(ablegap)?", "glpk": "mipgap"}


def refuse_misleading(options: Mapping[str, Any]) -> None:
    for name in options:
        if _REFUSED.fullmatch(_plain(name)):
            raise InputError(
                f"solver_options.{name}: changes what the solver's bound means, and could give a "
                "false optimum. Leave it out; relaxfix scales the model by itself"
            )


def doubt(backend: str, options: Mapping[str, Any]) -> str | None:
    """Why bounds prove nothing under these options; None if they do."""
    limits = {**_TOLERANCES, **{gap: 1e-6 for name, gap in _GAPS.items() if name in backend}}
    for name, value in options.items():
        for pattern, most in limits.items():
            if re.fullmatch(pattern, _plain(name)) and not _at_most(value, most):
                return f"solver_options.{name} is looser than {most:g}"
    if "pdlp" in str(options.get("solver", "")):
        return "solver_options.solver is a method that solves an LP only roughly"
    return None


def _plain(name: str) -> str:
    return name.strip(" -").casefold().replace(" ", "_")


def _at_most(value: Any, most: float) -> bool:
    try:
        return float(value) <= most  # YAML reads 1e-9 as text
    except ValueError:
        return False
