"""MIP-based heuristics for capacitated lot sizing.

The names in `__all__` are the public interface; everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from relaxfix.engine.budget import Budget
    from relaxfix.engine.labels import label
    from relaxfix.errors import InputError, NoPlanError
    from relaxfix.experiments.runner import compare
    from relaxfix.formats.files import read, write
    from relaxfix.formats.plan_json import read_plan
    from relaxfix.formulations.protocol import Formulation
    from relaxfix.heuristics.protocols import Neighbourhood, Stage, View, Windows
    from relaxfix.heuristics.search import Search
    from relaxfix.model_files import write_model
    from relaxfix.problem.checker import check
    from relaxfix.problem.generator import generate
    from relaxfix.problem.instance import Instance
    from relaxfix.problem.plan import Plan
    from relaxfix.solving import Result, solve, solve_model

__all__ = [
    "Budget",
    "Formulation",
    "InputError",
    "Instance",
    "Neighbourhood",
    "NoPlanError",
    "Plan",
    "Result",
    "Search",
    "Stage",
    "View",
    "Windows",
    "check",
    "compare",
    "generate",
    "label",
    "read",
    "read_plan",
    "solve",
    "solve_model",
    "write",
    "write_model",
]

# Imported on first use, so that `relaxfix --help` and a new worker load only what they need.
_HOMES = {
    "engine.budget": ["Budget"],
    "engine.labels": ["label"],
    "errors": ["InputError", "NoPlanError"],
    "experiments.runner": ["compare"],
    "formats.files": ["read", "write"],
    "formats.plan_json": ["read_plan"],
    "formulations.protocol": ["Formulation"],
    "heuristics.protocols": ["Neighbourhood", "Stage", "View", "Windows"],
    "heuristics.search": ["Search"],
    "problem.checker": ["check"],
    "problem.generator": ["generate"],
    "problem.instance": ["Instance"],
    "problem.plan": ["Plan"],
    "solving": ["Result", "solve", "solve_model"],
    "model_files": ["write_model"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"relaxfix.{module}"), name)
    raise AttributeError(f"module 'relaxfix' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
