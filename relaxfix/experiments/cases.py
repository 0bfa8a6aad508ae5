"""A study's instances, read and named."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from relaxfix.errors import InputError
from relaxfix.experiments.study import Study
from relaxfix.formats import files
from relaxfix.formats.sources import Source
from relaxfix.plant.instance import Instance
from relaxfix.strategies.options import validated


@dataclass(frozen=True)
class Case:
    """An instance under its name in the study. `origin` is its path, where it has one."""

    name: str
    origin: str
    instance: Instance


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
