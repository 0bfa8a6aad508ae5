"""A study's strategies and runs. Each run has a key, by which it is known when it is done."""

import hashlib
import itertools
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import cloudpickle
from annotated_types import MinLen

from relaxfix.errors import InputError, plugin_name
from relaxfix.experiments.cases import Case
from relaxfix.experiments.study import Study
from relaxfix.formats import instance_json
from relaxfix.plant.instance import Instance
from relaxfix.strategies import config
from relaxfix.strategies.local_modules import SourceFile
from relaxfix.strategies.options import known_keys, validated
from relaxfix.version import __version__

MOST_RUNS = 1_000_000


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


def _digest(content: Any) -> str:
    return hashlib.sha256(
        json.dumps(content, sort_keys=True, default=described).encode()
    ).hexdigest()[:20]
