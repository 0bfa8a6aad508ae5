"""What a study asks for, from flags or a YAML file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, get_type_hints

from annotated_types import Ge, Gt, Interval

from relaxfix.errors import InputError
from relaxfix.formats.testsets.references import Columns
from relaxfix.formats.yaml_file import read_yaml
from relaxfix.plant.instance import Instance
from relaxfix.strategies.options import known_keys, validated
from relaxfix.strategies.pipeline import DEFAULT_TIME_LIMIT, MOST_JOBS

LISTS = ("instances", "strategies", "reference")
Cores = Annotated[int, Interval(ge=1, le=MOST_JOBS)]


@dataclass(frozen=True)
class Study:
    """The keys of a study file, which are also the arguments of `relaxfix.compare`.

    Attributes:
        instances: paths of instances, or of folders or archives of them.
        strategies: those to compare.
        out: the study's folder. An existing one is resumed.
        time_limit: wall seconds per run.
        seeds: the number of runs of each strategy on each instance.
        jobs: the cores to use in all; by default, all that the process may.
        cores_per_run: the cores that each run gets.
        carryover: false forbids it in every instance.
        reference: files of best-known values.
        instance_column, best_column, bound_column: their headers of the instances' names, the
            best values and the lower bounds; found by their words by default.
        scheduler: the address of a Dask scheduler.
        retry_failed: repeat the runs that have failed.
    """

    instances: list[Path | Any]
    strategies: list[Any]
    out: Path
    time_limit: Annotated[float, Gt(0)] = DEFAULT_TIME_LIMIT
    seeds: Annotated[int, Ge(1)] = 1
    jobs: Cores | None = None
    cores_per_run: Cores = 1
    carryover: bool = True
    reference: Sequence[Path] = ()
    instance_column: str | None = None
    best_column: str | None = None
    bound_column: str | None = None
    scheduler: str | None = None
    retry_failed: bool = False

    @classmethod
    def of(cls, path: Path | None, overrides: Mapping[str, Any]) -> Study:
        given = _as_lists({} if path is None else read_yaml(path))
        hints = get_type_hints(cls, include_extras=True)
        try:
            given = (given if path is None else _beside(path.parent, given)) | _as_lists(overrides)
            known_keys(given, [field.name for field in fields(cls)])
            for key, how in (
                ("instances", ""),
                ("strategies", " (--strategy)"),
                ("out", " (--out)"),
            ):
                if not given.get(key):
                    raise InputError(f"a study needs {key}{how}")
            return cls(**{key: validated(hints[key], value, key) for key, value in given.items()})
        except InputError as error:
            raise InputError(f"{path}: {error}" if path else str(error)) from None

    @property
    def columns(self) -> Columns:
        return Columns(self.instance_column, self.best_column, self.bound_column)


def _as_lists(given: Mapping[str, Any]) -> dict[str, Any]:
    def listed(value: Any) -> list[Any]:
        return (
            [value]
            if isinstance(value, str | Path | Mapping | Instance | int | float) or callable(value)
            else list(value)
        )

    return {k: listed(v) if k in LISTS else v for k, v in given.items() if v is not None}


def _beside(folder: Path, given: dict[str, Any]) -> dict[str, Any]:
    """Paths in a study file start from its folder."""

    def strategy(entry: Any) -> Any:
        if isinstance(entry, dict) and "use" in entry:
            return {**entry, "use": strategy(entry["use"])}
        is_file = isinstance(entry, str) and entry.lower().endswith((".yaml", ".yml"))
        return folder / entry if is_file else entry

    moved: dict[str, Any] = {
        k: [folder / str(p) for p in given[k]] for k in ("instances", "reference") if k in given
    }
    if "out" in given:
        moved["out"] = folder / str(given["out"])
    return (
        given | moved | {"strategies": [strategy(entry) for entry in given.get("strategies", [])]}
    )
