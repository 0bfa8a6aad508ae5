"""A family of items that share a setup."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any
from unicodedata import normalize

import numpy as np

from relaxfix.errors import InputError, nearest, unknown

KEYS = ("name", "items", "setup_cost", "setup_time")


@dataclass(frozen=True)
class Family:
    """Its cost and its time per resource fall due in each period in which any member is made."""

    name: str
    items: tuple[str, ...]
    setup_cost: float
    setup_time: tuple[float, ...]


def families_of(given: Any, items: tuple[str, ...], n_resources: int) -> tuple[Family, ...]:
    """From a list of mappings with the keys of a `Family`, of which only `items` is needed."""
    if not isinstance(given, list | tuple | None):
        raise InputError(f"families: expected a list, each entry with {', '.join(KEYS)}")
    families: dict[str, Family] = {}
    known = dict.fromkeys(items)
    for number, entry in enumerate(given or (), 1):
        try:
            entry = vars(entry) if isinstance(entry, Family) else entry
            family = _family(entry, number, known, n_resources)
            if families.setdefault(family.name, family) is not family:
                raise InputError(f"the name {family.name!r} is used twice")
        except InputError as error:
            raise InputError(f"families entry {number}: {error}") from None
    return tuple(families.values())


def _family(entry: Any, number: int, items: Collection[str], n_resources: int) -> Family:
    if not isinstance(entry, Mapping) or not isinstance(entry.get("items"), list | tuple):
        raise InputError("expected a list of `items`")
    for key in entry.keys() - KEYS:
        raise InputError(unknown("key", str(key), KEYS))
    members = tuple(dict.fromkeys(map(_name, entry["items"])))
    if not members:
        raise InputError("has no items")
    for member in (member for member in members if member not in items):
        raise InputError(f"unknown item {member!r}{nearest(member, items)}")
    try:
        cost = float(entry.get("setup_cost", 0))
        time = np.broadcast_to(np.array(entry.get("setup_time", 0), dtype=float), n_resources)
        if not (0 <= cost < np.inf and ((time >= 0) & (time < np.inf)).all()):
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"expected a setup_cost, and a setup_time for each of the {n_resources} resources, "
            "all numbers of 0 or more"
        ) from None
    return Family(_name(entry.get("name", "")) or str(number), members, cost, tuple(time.tolist()))


def _name(given: Any) -> str:
    return normalize("NFC", str(given).strip())
