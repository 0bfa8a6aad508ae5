"""An instance as JSON. The keys are the attributes of `Instance`."""

from dataclasses import asdict, fields
from typing import Annotated, Any

import numpy as np
from pydantic import Field, StrictBool
from scipy import sparse

from relaxfix.errors import InputError, nearest, unknown
from relaxfix.formats import json_file
from relaxfix.plant.instance import Instance
from relaxfix.plant.limits import check_size
from relaxfix.plant.rules.catalogue import FIELDS

VERSION = max(field.version for field in FIELDS.values())
KEYS = [field.name for field in fields(Instance) if field.name != "reading"]
NAMES = ("items", "periods", "resources")
Names = Annotated[list[str], Field(min_length=1)]


class BomLine(json_file.Record, extra="forbid", str_strip_whitespace=True):
    parent: str
    component: str
    quantity: Annotated[float, Field(strict=True, allow_inf_nan=False)]


class InstanceFile(json_file.Record, extra="allow"):
    """The keys that are required, or that are no tables. `Instance` checks the tables."""

    items: Names
    periods: Names
    resources: Names
    demand: Any
    capacity: Any
    holding_cost: Any
    setup_cost: Any
    carryover: StrictBool = True
    clear_backlog: StrictBool = True
    bom: tuple[BomLine, ...] = ()


def read(text: str, place: str, name: str) -> Instance:
    content = json_file.parse(text, place, VERSION)
    if "production" in content:
        raise InputError(f"{place}: is a plan; expected an instance")
    content.pop("format_version", None)
    for key in content.keys() - KEYS:
        raise InputError(f"{place}: {unknown('key', key, KEYS)}")
    given = dict(json_file.validated(InstanceFile, content, place))
    check_size(place, *(len(given[key]) for key in NAMES))
    given["bom"] = _bom(given["bom"], given["items"], place)
    given["overtime_limit"] = _null_as_infinity(given.get("overtime_limit"))
    return Instance(**{**given, "name": str(given.get("name", name))})


def dump(instance: Instance) -> str:
    """The instance in the oldest version that can state it."""
    rules = {key: _stated(instance, key) for key in FIELDS if key in instance.rule_keys}
    version = max([1 + bool(instance.max_batch), *(FIELDS[key].version for key in rules)])
    rules |= {"max_batch": instance.max_batch} if instance.max_batch else {}
    content: dict[str, Any] = {"format_version": version, "name": instance.name}
    content |= {key: list(getattr(instance, key)) for key in NAMES}
    content["carryover"] = instance.carryover
    tables = {key: getattr(instance, key) for key in KEYS if key not in FIELDS}
    content |= {key: _listed(t) for key, t in tables.items() if isinstance(t, np.ndarray)}
    bom, items = instance.bom.tocoo(), instance.items
    content["bom"] = [
        {"parent": items[k], "component": items[j], "quantity": quantity}
        for j, k, quantity in zip(bom.row, bom.col, bom.data.tolist())
    ]
    content |= {"descriptions": instance.descriptions} if instance.descriptions else {}
    return json_file.dump(content | rules)


def _stated(instance: Instance, key: str) -> Any:
    if isinstance(value := instance.stated(key), np.ndarray):
        return _listed(value[:, 0] if (value == value[:, :1]).all() else value)
    return [*map(asdict, value)] if isinstance(value, tuple) else value


def _listed(table: np.ndarray) -> list[Any]:
    """With null for what is infinite or not a number."""
    return np.where(np.isfinite(table), table.astype(object), np.array(None)).tolist()


def _null_as_infinity(value: Any, depth: int = 2) -> Any:
    if isinstance(value, list) and depth:
        return [_null_as_infinity(entry, depth - 1) for entry in value]
    return np.inf if value is None else value


def _bom(lines: tuple[BomLine, ...], items: list[str], place: str) -> sparse.csr_array:
    position = {item.strip(): j for j, item in enumerate(items)}
    bom: dict[tuple[int, int], float] = {}
    for n, line in enumerate(lines, 1):
        for name in (name for name in (line.component, line.parent) if name not in position):
            raise InputError(
                f"{place}: bom entry {n}: unknown item {name!r}{nearest(name, position)}"
            )
        if bom.get(at := (position[line.component], position[line.parent])):
            raise InputError(f"{place}: bom entry {n}: this pair of items is listed twice")
        bom[at] = line.quantity
    cells = np.array(list(bom), dtype=np.int32).reshape(-1, 2)
    return sparse.csr_array((list(bom.values()), tuple(cells.T)), shape=(len(items), len(items)))
