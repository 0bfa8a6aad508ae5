"""What a study asks for, from flags or a YAML file, and the runs that follow from it."""

from __future__ import annotations

import hashlib
import itertools
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import cloudpickle
from annotated_types import Ge, Gt, Interval, MinLen

from relaxfix.errors import InputError, plugin_name
from relaxfix.formats import files, instance_json
from relaxfix.formats.sources import Source
from relaxfix.formats.testsets.references import Columns
from relaxfix.formats.yaml_file import read_yaml
from relaxfix.lotsizing.instance import Instance
from relaxfix.strategies import config
from relaxfix.strategies.local_modules import SourceFile
from relaxfix.strategies.options import known_keys, validated
from relaxfix.strategies.pipeline import DEFAULT_TIME_LIMIT, MOST_JOBS
from relaxfix.version import __version__

MOST_RUNS = 1_000_000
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


@dataclass(frozen=True)
class Case:
    """An instance under its name in the study. `origin` is its path, where it has one."""

    name: str
    origin: str
    instance: Instance


@dataclass(frozen=True)
class Task:
    """One run. `key` digests everything that could change its result.

    `files` are the plug-ins' own, which need not be installed where it runs.
    """

    key: str
    instance_name: str
    strategy_name: str
    instance: Instance
    config: dict[str, Any]
    folder: Path
    files: tuple[SourceFile, ...]
    seed: int
    time_limit: float
    cores: int


def cases_of(study: Study) -> list[Case]:
    """Reads every instance, and reports all the unreadable ones together."""
    found: dict[tuple[str, ...], Instance] = {}
    faults = []
    for number, given in enumerate(study.instances, 1):
        if isinstance(given, Instance):
            found[str(number), given.name] = given
            continue
        try:
            sources = files.find(validated(Path, given, "instances"))
        except InputError as error:
            sources = {}
            faults.append(str(error))
        for source in sources.values():
            try:
                found[_origin(source)] = files.load(source)
            except InputError as error:
                faults.append(str(error))
    if faults:
        raise InputError("\n".join([*faults[:50], "Nothing was run."]))
    return [
        Case(
            name,
            "/".join(origin),
            instance if study.carryover else instance.replace(carryover=False),
        )
        for name, (origin, instance) in zip(_short_names(list(found)), found.items())
    ]


def strategies_of(study: Study) -> dict[str, config.Strategy]:
    strategies: dict[str, config.Strategy] = {}
    for position, entry in enumerate(study.strategies):
        for name, strategy in _variants(entry, f"strategies.{position}"):
            numbered = (f"{name} ({n})" if n > 1 else name for n in itertools.count(1))
            if name not in strategies or _method(strategies[name]) != _method(strategy):
                strategies[next(n for n in numbered if n not in strategies)] = strategy
    return strategies


def tasks_of(study: Study, cases: list[Case], strategies: dict[str, config.Strategy]) -> list[Task]:
    """Seed by seed and instance by instance, so that an unfinished study is still balanced."""
    if (count := len(cases) * len(strategies) * study.seeds) > MOST_RUNS:
        raise InputError(f"the study has {count:,} runs, above the limit of {MOST_RUNS:,}")
    bare = (case.instance.replace(descriptions={}) for case in cases)  # these change no result
    contents = [_digest(instance_json.dump(instance)) for instance in bare]
    methods = [_method(strategy) for strategy in strategies.values()]
    tasks, uses = [], Counter[str]()
    limits = float(study.time_limit), study.cores_per_run
    for seed, (case, content), ((name, strategy), method) in itertools.product(
        range(study.seeds), zip(cases, contents), zip(strategies.items(), methods)
    ):
        same = _digest([content, method, seed, *limits, __version__])
        uses[same] += 1  # equal instances or configs under two names still run apart
        key = _digest([same, uses[same]])
        plugins = strategy.resolved, strategy.folder, _portable(strategy)
        tasks.append(Task(key, case.name, name, case.instance, *plugins, seed, *limits))
    return tasks


def described(value: Any) -> str:
    """What JSON cannot hold of a config: an object by its name and a digest of its state."""
    if isinstance(value, Path):
        return str(value)
    try:
        state = cloudpickle.dumps(value)
    except Exception as error:
        raise InputError(
            f"{plugin_name(value)} cannot be sent to a study's processes: {error}"
        ) from None
    # A class from a script gets a random mark in each process, which would prevent resuming.
    for mark in list(getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", ())):
        state = state.replace(mark.encode(), b"")
    return f"{plugin_name(value)} {hashlib.sha256(state).hexdigest()[:20]}"


def _method(strategy: config.Strategy) -> str:
    sources = {file.module: hashlib.sha256(file.content).hexdigest() for file in strategy.files}
    return _digest([{**strategy.resolved, "description": ""}, sources])


def _portable(strategy: config.Strategy) -> tuple[SourceFile, ...]:
    """Single files, and packages in the strategy's folder. Any other package is installed."""
    return tuple(
        file
        for file in strategy.files
        if len(file.relative_path.parts) == 1 or file.path == strategy.folder / file.relative_path
    )


def _variants(entry: Any, key: str) -> Iterator[tuple[str, config.Strategy]]:
    """An entry is a name, a YAML file, stages, or `use` with `name`, `set` and `sweep`."""
    entry = dict(entry) if isinstance(entry, Mapping) else {"use": entry}
    known_keys(entry, ["use", "name", "set", "sweep"], key)
    if not (
        isinstance(use := entry.get("use"), str | Path | Mapping | list | tuple) or callable(use)
    ):
        raise InputError(f"{key}: expected a strategy's name or file, alone or under 'use'")
    fixed = validated(dict[str, Any], entry.get("set", {}), f"{key}.set")
    values = dict[str, Annotated[list[Any], MinLen(1)]]
    sweep = validated(values, entry.get("sweep", {}), f"{key}.sweep")
    for combination in itertools.islice(itertools.product(*sweep.values()), MOST_RUNS):
        swept = dict(zip(sweep, combination))
        strategy = config.load(use, fixed | swept)
        shown = swept if "name" in entry else fixed | swept
        words = [f"{setting.rpartition('.')[2]}={value}" for setting, value in shown.items()]
        yield " ".join([str(entry.get("name", strategy.name)), *words]), strategy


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


def _origin(source: Source) -> tuple[str, ...]:
    parts = (source.path.resolve() if source.path else Path(source.place).absolute()).parts[1:]
    return (*parts[:-1], source.name)


def _short_names(origins: list[tuple[str, ...]]) -> list[str]:
    """The shortest end of each path that no other has, without the file's ending if possible."""
    endings = (".dat", ".json", ".xlsx", ".xls", ".txt", ".zip")
    stems = [
        (*o[:-1], Path(o[-1]).stem if o[-1].lower().endswith(endings) else o[-1]) for o in origins
    ]
    twins = Counter(stems)
    paths = [stem if twins[stem] == 1 else origin for stem, origin in zip(stems, origins)]
    uses = Counter(path[-n:] for path in paths for n in range(1, len(path) + 1))
    return [
        "/".join(next((path[-n:] for n in range(1, len(path)) if uses[path[-n:]] == 1), path))
        for path in paths
    ]


def _digest(content: Any) -> str:
    return hashlib.sha256(
        json.dumps(content, sort_keys=True, default=described).encode()
    ).hexdigest()[:20]
