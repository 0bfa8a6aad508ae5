"""A strategy: from YAML to a validated pipeline of stages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from annotated_types import Ge, Interval
from pydantic import StringConstraints

from relaxfix.errors import InputError, unknown
from relaxfix.formats.yaml_file import read_yaml
from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.mip.options import refuse_misleading
from relaxfix.mip.solver import BackendChoice
from relaxfix.search.protocols import Stage
from relaxfix.strategies.catalogue import short_name
from relaxfix.strategies.local_modules import SourceFile
from relaxfix.strategies.options import known_keys, validated
from relaxfix.strategies.plugins import Loader, as_in_yaml

StrategySource = str | Path | Mapping[str, Any] | Stage | Sequence[Any]

KEYS = ("description", "formulation", "backend", "solver_options", "max_subproblems", "stages")
BackendName = Annotated[str, StringConstraints(pattern=r"^(highs|pyomo:\w+)$")]


@dataclass(frozen=True)
class Step:
    name: str
    stage: Stage
    share: float  # of the time that is left when the stage starts


@dataclass(frozen=True)
class Strategy:
    """A config, with its plug-ins built.

    Attributes:
        resolved: the config with its defaults.
        folder: where its plug-ins are looked for.
        files: those of its outside plug-ins, and of the local modules that they import.
    """

    name: str
    steps: tuple[Step, ...]
    formulation: Formulation
    backend: BackendChoice
    max_subproblems: int | None
    resolved: dict[str, Any]
    folder: Path
    files: tuple[SourceFile, ...]


def built_in() -> dict[str, Path]:
    package = Path(__file__).parent.parent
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
    folder: Path | None = None,
) -> Strategy:
    """A strategy from a name, a YAML file, a mapping or stages; with `settings` applied."""
    if isinstance(source, Strategy):
        return load(source.resolved, settings, source.name, source.folder) if settings else source
    config: Any
    if isinstance(source, str | Path):
        path = locate(source)
        name, place, folder, config = path.stem, str(source), path.resolve().parent, read_yaml(path)
    else:
        place, config = "strategy", as_in_yaml(source)
        if not isinstance(source, Mapping | list | tuple):
            name, config = short_name(_use(config)), [config]
        config = config if isinstance(config, dict) else {"stages": config}
        if isinstance(config.get("stages"), tuple):
            config["stages"] = list(config["stages"])
    try:
        for key, value in (settings or {}).items():
            _apply(config, key, as_in_yaml(value))
        return _build(name, config, folder or Path.cwd())
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _build(name: str, config: dict[str, Any], folder: Path) -> Strategy:
    known_keys(config, KEYS)
    loader = Loader(folder)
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
        steps.append(Step(short_name(filled["use"]), stage, share))
        resolved["stages"].append({**filled, "share": share})
    refuse_misleading(resolved["solver_options"])
    backend = BackendChoice(resolved["backend"], resolved["solver_options"])
    limit, files = resolved["max_subproblems"], tuple(sorted(loader.files.values()))
    return Strategy(name, tuple(steps), formulation, backend, limit, resolved, folder, files)


def _apply(config: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. It may start with a stage's name, in place of `stages.N`."""
    parts = key.split(".")
    specs = config["stages"] if isinstance(config.get("stages"), list) else []
    names = [short_name(_use(spec)) for spec in specs]
    if parts[0] in names:
        parts[:1] = ["stages", str(names.index(parts[0]))]
    elif parts[0] not in KEYS:
        raise InputError(f"{key}: {unknown('key', parts[0], [*KEYS, *names])}")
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
        # A copy, since a YAML alias or merge may share it with another stage.
        child = list(child) if isinstance(child, tuple | list) else child
        child = dict(child) if isinstance(child, dict) else child
        node[index] = node = {"use": child} if isinstance(child, str) or callable(child) else child


def _use(spec: Any) -> Any:
    return spec.get("use") if isinstance(spec, dict) else spec
