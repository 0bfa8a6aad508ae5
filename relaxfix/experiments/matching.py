"""Which reference value belongs to which instance of a study."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from relaxfix.errors import InputError
from relaxfix.formats.testsets import references
from relaxfix.formats.testsets.references import Columns, Reference

_ENDING = re.compile(r"(\.(dat|json|xlsx?|txt|mps|lp|tar|bz2|gz|tgz|zip))+(?=/|$)")


def matched(
    paths: Sequence[Path], columns: Columns, origins: Mapping[str, str]
) -> dict[str, Reference]:
    """By the end of the instance's path. A name that two instances answer to goes to neither."""
    answering: dict[str, set[str]] = defaultdict(set)
    for name, origin in origins.items():
        for alias in _aliases(origin):
            answering[alias].add(name)
    found: dict[str, Reference] = {}
    for path in paths:
        for listed, new in references.read(path, columns).items():
            if len(names := answering.get(_plain(listed), set())) == 1:
                (name,) = names
                old = found.get(name, new)
                pairs = list(zip(vars(old).values(), vars(new).values()))
                if any(None not in pair and pair[0] != pair[1] for pair in pairs):
                    raise InputError(f"{path}: gives a second, different reference for {name}")
                found[name] = Reference(*(b if a is None else a for a, b in pairs))
    return found


def _plain(name: str) -> str:
    plain = _ENDING.sub("", name.casefold().replace("\\", "/"))
    return re.sub(r"(?<![^/])0+(?=\d+$)", "", plain)


def _aliases(origin: str) -> Iterator[str]:
    """Each end of the path. A spreadsheet may also list test0033 as 33."""
    *folders, last = _plain(origin).split("/")
    for name in {last, re.sub(r"^test0*(?=\d+$)", "", last)}:
        for start in range(len(folders) + 1):
            yield "/".join([*folders[start:], name])
