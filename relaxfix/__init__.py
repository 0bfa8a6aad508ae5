"""MIP-based heuristics for capacitated lot sizing.

The names in `__all__` are the public interface; everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relaxfix.version import __version__ as __version__

if TYPE_CHECKING:
    from relaxfix import formulations, neighbourhoods, stages, windows
    from relaxfix.errors import InputError, NoPlanError
    from relaxfix.experiments.runner import compare
    from relaxfix.formats.files import read, write
    from relaxfix.formats.plan_json import read_plan
    from relaxfix.lotsizing.formulations.protocol import Formulation
    from relaxfix.lotsizing.generator import generate
    from relaxfix.mip.budget import Budget
    from relaxfix.mip.labels import label
    from relaxfix.mip.model import Model
    from relaxfix.mip.subproblem import Outcome, Row, Subproblem
    from relaxfix.plant.checker import check
    from relaxfix.plant.instance import Instance
    from relaxfix.plant.plan import Plan
    from relaxfix.search.protocols import Neighbourhood, Stage, Windows
    from relaxfix.search.search import Search
    from relaxfix.search.view import View
    from relaxfix.strategies.model_files import write_model
    from relaxfix.strategies.progress import Progress
    from relaxfix.strategies.result import Result
    from relaxfix.strategies.solving import solve, solve_model

__all__ = [
    "Budget",
    "Formulation",
    "InputError",
    "Instance",
    "Model",
    "Neighbourhood",
    "NoPlanError",
    "Outcome",
    "Plan",
    "Progress",
    "Result",
    "Row",
    "Search",
    "Stage",
    "Subproblem",
    "View",
    "Windows",
    "check",
    "compare",
    "formulations",
    "generate",
    "label",
    "neighbourhoods",
    "read",
    "read_plan",
    "solve",
    "solve_model",
    "stages",
    "windows",
    "write",
    "write_model",
]

# Imported on first use, so that `relaxfix --help` and a new worker load only what they need.
_HOMES = {
    "errors": ["InputError", "NoPlanError"],
    "mip.budget": ["Budget"],
    "mip.labels": ["label"],
    "mip.model": ["Model"],
    "mip.subproblem": ["Outcome", "Row", "Subproblem"],
    "search.protocols": ["Neighbourhood", "Stage", "Windows"],
    "search.search": ["Search"],
    "search.view": ["View"],
    "plant.checker": ["check"],
    "lotsizing.formulations.protocol": ["Formulation"],
    "lotsizing.generator": ["generate"],
    "plant.instance": ["Instance"],
    "plant.plan": ["Plan"],
    "formats.files": ["read", "write"],
    "formats.plan_json": ["read_plan"],
    "strategies.model_files": ["write_model"],
    "strategies.progress": ["Progress"],
    "strategies.result": ["Result"],
    "strategies.solving": ["solve", "solve_model"],
    "experiments.runner": ["compare"],
}
_MODULES = ("formulations", "neighbourhoods", "stages", "windows")


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"relaxfix.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"relaxfix.{module}"), name)
    raise AttributeError(f"module 'relaxfix' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
