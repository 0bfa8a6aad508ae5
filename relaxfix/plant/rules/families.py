"""Setups that a family of items shares."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any
from unicodedata import normalize

import numpy as np

from relaxfix.errors import InputError, nearest, unknown
from relaxfix.plant.arrays import Plant
from relaxfix.plant.primitives import SharedSetup
from relaxfix.plant.rules.rule import Breach, Field, Ledger, Rule

KEYS = ("name", "items", "setup_cost", "setup_time")


@dataclass(frozen=True)
class Family:
    """Its cost and its time per resource fall due in each period in which any member is made."""

    name: str
    items: tuple[str, ...]
    setup_cost: float
    setup_time: tuple[float, ...]


def _families(given: Any, instance: Any) -> tuple[Family, ...]:
    """From a list of mappings with the keys of a `Family`, of which only `items` is needed."""
    if not isinstance(given, list | tuple | None):
        raise InputError(f"families: expected a list, each entry with {', '.join(KEYS)}")
    families: dict[str, Family] = {}
    known = dict.fromkeys(instance.items)
    for number, entry in enumerate(given or (), 1):
        try:
            entry = vars(entry) if isinstance(entry, Family) else entry
            family = _family(entry, number, known, instance.n_resources)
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


class Families(Rule):
    name = "family setups"
    meaning = (
        "Each has a `name`, `items`, a `setup_cost` and a `setup_time` per resource, which fall due"
        " in every period in which any member is made, beside the members' own. Never carried over"
    )
    fields = (Field("families", (), meaning, parse=_families),)

    def lower(self, plant: Plant) -> Plant:
        pairs = zip(self._members(), self.instance.families)
        own = (SharedSetup(members, f.setup_cost, np.array(f.setup_time)) for members, f in pairs)
        return replace(plant, shared_setups=(*plant.shared_setups, *own))

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        times = np.array([family.setup_time for family in self.instance.families])
        ledger.load += times.T @ self._are_made(ledger)
        yield from ()

    def cost(self, ledger: Ledger) -> np.ndarray:
        return np.array([f.setup_cost for f in self.instance.families]) @ self._are_made(ledger)

    def _members(self) -> list[list[int]]:
        position = {item: j for j, item in enumerate(self.instance.items)}
        return [[position[item] for item in family.items] for family in self.instance.families]

    def _are_made(self, ledger: Ledger) -> np.ndarray:
        made = ledger.made > ledger.tolerance
        return np.array([made[members].any(axis=0) for members in self._members()], float)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        """Up to eight items of one resource."""
        instance, families = self.instance, list[dict[str, Any]]()
        for m, items in enumerate(map(np.flatnonzero, instance.runs_on)):
            for members in np.array_split(items, 1 + len(items) // 8):
                time = instance.setup_time[:, members].mean(axis=1) * (
                    np.arange(len(instance.capacity)) == m
                )
                cost = instance.setup_cost[members].mean() * rng.uniform(0.5, 1.5)
                families.append(
                    {
                        "name": f"F{len(families) + 1}",
                        "items": [instance.items[j] for j in members],
                        "setup_cost": round(cost),
                        "setup_time": time.round(),
                    }
                )
        return {"families": families}
