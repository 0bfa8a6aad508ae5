"""A strategy: from YAML to a validated pipeline of stages."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from annotated_types import Ge, Interval
from pydantic import StringConstraints

from relaxfix.engine.solver import BackendChoice
from relaxfix.errors import InputError, unknown
from relaxfix.formats.yaml_file import read_yaml
from relaxfix.formulations.protocol import Formulation
from relaxfix.heuristics.protocols import Stage
from relaxfix.plugins import Loader, known_keys, validated

StrategySource = str | Path | Mapping[str, Any]

KEYS = ("description", "formulation", "backend", "solver_options", "max_subproblems", "stages")
BackendName = Annotated[str, StringConstraints(pattern=r"^(highs|pyomo:\w+)$")]


@dataclass(frozen=True)
class Step:
    name: str
    stage: Stage
    share: float  # of the time that is left when the stage starts


@dataclass(frozen=True)
class Strategy:
    """`resolved` is the config with its defaults, and `sources` digests its outside plug-ins."""

    name: str
    steps: tuple[Step, ...]
    formulation: Formulation
    backend: BackendChoice
    max_subproblems: int | None
    resolved: dict[str, Any]
    sources: dict[str, str]


def built_in() -> dict[str, Path]:
    package = Path(__file__).parent
    # A wheel carries the folder inside the package; a checkout has it at the top.
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def locate(source: str | Path) -> Path:
    """The file of a built-in strategy, or the file named."""
    if isinstance(source, Path) or source.lower().endswith((".yaml", ".yml")):
        return Path(source)
    if source not in built_in():
        raise InputError(unknown("strategy", source, built_in()))
    return built_in()[source]


def load(
    source: StrategySource | Strategy,
    settings: Mapping[str, Any] | None = None,
    name: str = "custom",
) -> Strategy:
    """A strategy from a built-in name, a YAML file or a mapping, with `settings` applied."""
    if isinstance(source, Strategy):
        return load(source.resolved, settings, source.name) if settings else source
    if isinstance(source, Mapping):
        place, folder, config = "strategy", Path.cwd(), copy.deepcopy(dict(source))
    else:
        path = locate(source)
        name, place, folder, config = path.stem, str(source), path.resolve().parent, read_yaml(path)
    try:
        for key, value in (settings or {}).items():
            _apply(config, key, value)
        return _build(name, config, Loader(folder))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _build(name: str, config: dict[str, Any], loader: Loader) -> Strategy:
    known_keys(config, KEYS)
    resolved = {
        key: validated(hint, config.get(key, default), key)
        for key, hint, default in (
            ("description", str, ""),
            ("backend", BackendName, "highs"),
            ("solver_options", dict[str, bool | int | float | str], {}),
            ("max_subproblems", Annotated[int, Ge(1)] | None, None),
        )
    }
    formulation, resolved["formulation"] = loader.build(
        "formulation", config.get("formulation", "extended"), "formulation"
    )
    if not isinstance(specs := config.get("stages"), list) or not specs:
        raise InputError("stages: expected a list of at least one stage")
    steps, resolved["stages"] = [], []
    for index, spec in enumerate(specs):
        key = f"stages.{index}"
        stage, filled = loader.build("stage", spec, key, reserved=["share"])
        share = spec.get("share", 1.0) if isinstance(spec, Mapping) else 1.0
        share = validated(Annotated[float, Interval(gt=0, le=1)], share, f"{key}.share")
        steps.append(Step(filled["use"], stage, share))
        resolved["stages"].append({**filled, "share": share})
    backend = BackendChoice(resolved["backend"], resolved["solver_options"])
    limit = resolved["max_subproblems"]
    return Strategy(name, tuple(steps), formulation, backend, limit, resolved, loader.sources)


def _apply(config: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. It may start with a stage's name, in place of `stages.N`."""
    parts = key.split(".")
    specs = config["stages"] if isinstance(config.get("stages"), list) else []
    names = [spec.get("use") if isinstance(spec, dict) else spec for spec in specs]
    if parts[0] in names:
        parts[:1] = ["stages", str(names.index(parts[0]))]
    elif parts[0] not in KEYS:
        raise InputError(f"{key}: {unknown('key', parts[0], [*KEYS, *map(str, names)])}")
    node: Any = config
    for depth, part in enumerate(parts):
        index: Any = part
        if isinstance(node, list):
            if not part.isdecimal() or int(part) >= len(node):
                raise InputError(f"{key}: expected a position from 0 to {len(node) - 1}: {part!r}")
            index = int(part)
        elif not isinstance(node, dict):
            raise InputError(f"{key}: {'.'.join(parts[:depth])} has no keys")
        if depth == len(parts) - 1:
            node[index] = value
            return
        child = node[index] if isinstance(node, list) else node.get(index, {})
        node[index] = node = {"use": child} if isinstance(child, str) else child
