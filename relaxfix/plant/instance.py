"""`Instance`: the short form of a plant, in which each item is made in one way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, make_dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.plant.arrays import Plant
from relaxfix.plant.bom import CycleError, explode, reciprocal
from relaxfix.plant.rules.catalogue import FIELDS, RULES, TABLES
from relaxfix.plant.rules.rule import Rule

DEFAULT_OVERTIME_COST = 10_000.0  # the price in the field's test sets
LARGEST_VALUE = 1e18  # leaves room for a rate between the smallest unit and the largest
LARGEST_FACTOR = 1e36  # between an item's quantity and another's, through the bill of materials

_RuleFields: Any = make_dataclass(
    "_RuleFields",
    [(key, Any, None if key in TABLES else each.none) for key, each in FIELDS.items()],
    frozen=True,
    eq=False,
    kw_only=True,
)


class Reading(NamedTuple):
    """How an instance was read.

    Attributes:
        notes, time_unit: the record of the planner's tables, and their unit if they name one.
        files: those on disk that it came from, which its plan must not replace.
    """

    notes: tuple[str, ...] = ()
    time_unit: str = ""
    files: tuple[Path, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Instance(_RuleFields):
    """An instance of J items, T periods and M resources, on read-only arrays.

    Arguments may be any array-likes. A table over periods also takes one value, or one value
    per row. Afterwards each attribute has the full shape given here. Each key of the plant rules,
    such as `backlog_cost`, is an argument and an attribute too.

    Attributes:
        demand: J × T, external demand.
        capacity: M × T, regular time.
        unit_time: M × J, time per unit made. A vector of J means one resource.
        setup_time: M × J, time per setup.
        holding_cost: J × T, per unit in stock at the end of a period.
        setup_cost: J × T.
        bom: J × J and sparse, units of the component (row) in one unit of the parent (column).
        overtime_cost: M × T, per unit of time above the capacity.
        overtime_limit: M × T, the most overtime allowed; infinite by default.
        initial_stock: J, before the first period.
        final_stock: J, the least stock after the last period.
        lead_time: J, whole periods by which a component is drawn ahead of its parents' lots.
        initial_setup: J, true for an item that its resources are set up for at the start.
        carryover: whether a setup state may be carried into the next period.
        items, periods, resources: names; "1", "2", ... by default.
        name, descriptions, reading: for display only; instances that differ in nothing else are
            equal. `descriptions` has a text by an item's name. `reading.notes` says how a
            workbook was read, and is not stored.
        max_batch: by an item's name, its largest order. It does not limit a lot, which is listed as
            several orders.
    """

    _: KW_ONLY
    demand: Any
    capacity: Any
    holding_cost: Any
    setup_cost: Any
    unit_time: Any = 1.0
    setup_time: Any = 0.0
    bom: Any = None
    overtime_cost: Any = DEFAULT_OVERTIME_COST
    overtime_limit: Any = np.inf
    initial_stock: Any = 0.0
    final_stock: Any = 0.0
    lead_time: Any = 0
    initial_setup: Any = False
    carryover: bool = True
    items: Sequence[str] = ()
    periods: Sequence[str] = ()
    resources: Sequence[str] = ()
    name: str = "instance"
    max_batch: Mapping[str, float] = field(default_factory=dict)
    descriptions: Mapping[str, str] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)

    def __post_init__(self) -> None:
        demand = _floats("demand", self.demand)
        if demand.ndim != 2 or demand.size == 0:
            raise InputError("demand: expected a table of items × periods")
        n_items, n_periods = demand.shape
        times = (_floats("unit_time", self.unit_time), _floats("setup_time", self.setup_time))
        n_resources = next((len(t) for t in times if t.ndim == 2), len(self.resources) or 1)
        for kind, count in (("items", n_items), ("periods", n_periods), ("resources", n_resources)):
            self._set(kind, _names(kind, getattr(self, kind), count))
        for key in ("demand", "holding_cost", "setup_cost"):
            self._table(key, ("items", "periods"))
        for key in ("capacity", "overtime_cost", "overtime_limit"):
            self._table(key, ("resources", "periods"))
        for key in ("unit_time", "setup_time"):
            self._table(key, ("resources", "items"))
        for key in ("initial_stock", "final_stock"):
            self._table(key, ("items",))
        self._table("lead_time", ("items",), int)
        self._table("initial_setup", ("items",), bool)
        self._set("carryover", bool(self.carryover))
        self._set("bom", _bom(self.bom, n_items))
        for key, each in FIELDS.items():
            if each.parse is None:
                self._rule_table(key)
            else:
                self._set(key, each.parse(getattr(self, key), self))
        if not isinstance(texts := self.descriptions, Mapping):
            raise InputError("descriptions: expected a text by each item's name")
        self._set("descriptions", {item: str(texts[item]) for item in self.items if item in texts})
        self._set("max_batch", _batch_sizes(self.max_batch, self.items))
        self._check_structure()

    def __getstate__(self) -> dict[str, Any]:
        # A worker compiles the plant again, which is quicker than to send it.
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def n_items(self) -> int:
        """J."""
        return len(self.items)

    @property
    def n_periods(self) -> int:
        """T."""
        return len(self.periods)

    @property
    def n_resources(self) -> int:
        """M."""
        return len(self.resources)

    @property
    def runs_on(self) -> np.ndarray:
        """M × J, true where the item loads the resource."""
        return self.plant.runs_on

    @property
    def can_carry(self) -> np.ndarray:
        """J, true for an item whose setup state can be carried over."""
        return self.plant.can_carry

    @property
    def level(self) -> np.ndarray:
        """J, each item's depth in the bill of materials: 0 for end items."""
        return self.plant.level

    @cached_property
    def rule_keys(self) -> frozenset[str]:
        """The keys of the plant rules that have a value."""
        return frozenset(k for k, each in FIELDS.items() if each.is_given(getattr(self, k)).any())

    @property
    def rules(self) -> list[Rule]:
        """The plant rules in use."""
        return [rule(self) for rule in RULES if rule.is_used(self.rule_keys)]

    @cached_property
    def plant(self) -> Plant:
        """The arrays that the engines read, with each rule lowered to primitives."""
        plant = Plant.of(self)
        for rule in self.rules:
            plant = rule.lower(plant)
        return plant

    def stated(self, key: str) -> Any:
        """An argument, with a default that depends on other arguments filled in."""
        fill = FIELDS[key].fill if key in FIELDS else None
        return getattr(self, key) if fill is None else fill(self)

    def replace(self, **changes: Any) -> Instance:
        """A copy with some attributes changed, such as `carryover=False`."""
        return replace(self, **changes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        apart = "name", "descriptions", "reading", "bom"
        return (self.bom != other.bom).nnz == 0 and all(
            _is_same(self.stated(each.name), other.stated(each.name))
            for each in fields(self)
            if each.name not in apart
        )

    def __hash__(self) -> int:
        return hash((self.items, self.periods, self.demand.tobytes()))

    def __repr__(self) -> str:
        size = f"{self.n_items} items × {self.n_periods} periods × {self.n_resources} resources"
        return f"Instance({self.name!r}, {size})"

    def _set(self, key: str, value: object) -> None:
        object.__setattr__(self, key, value)

    def _rule_table(self, key: str) -> None:
        given = _floats(key, getattr(self, key))  # None has become NaN
        self._set(key, given := np.where(np.isnan(given), TABLES[key].none, given))
        if not TABLES[key].is_given(given).any():  # in any shape, so that `replace` may resize
            self._set(key, np.broadcast_to(TABLES[key].none, self.demand.shape))
        else:
            self._table(key, ("items", "periods"))

    def _table(self, key: str, axes: tuple[str, ...], dtype: type = float) -> None:
        names = [getattr(self, axis) for axis in axes]
        shape = tuple(map(len, names))
        given = _floats(key, getattr(self, key))
        per_row = axes[-1] == "periods" and given.shape == shape[:1]
        # With several rows, a vector of T values could be mistaken for one value per row.
        ambiguous = axes[-1] == "periods" and given.ndim == 1 and not per_row and shape[0] > 1
        try:
            if ambiguous:
                raise ValueError
            table = np.broadcast_to(given[:, None] if per_row else given, shape)
        except ValueError:
            raise InputError(
                f"{key}: expected {' × '.join(axes)} = {shape}, got {given.shape}"
            ) from None
        valid = (table >= 0) & (table < LARGEST_VALUE)
        wanted = f"a number from 0 to {LARGEST_VALUE:g}"
        if key == "overtime_limit":
            valid |= table == np.inf
        elif key in TABLES:
            valid |= ~TABLES[key].is_given(table)
        elif dtype is int:
            valid, wanted = valid & (table == np.round(table)), "a whole number of 0 or more"
        elif dtype is bool:
            valid, wanted = np.isin(table, (0, 1)), "true or false"
        if not valid.all():
            at = np.argwhere(~valid)[0]
            place = ", ".join(f"{a[:-1]} {n[i]}" for a, n, i in zip(axes, names, at))
            raise InputError(f"{key} of {place} is {table[tuple(at)]:g}; expected {wanted}")
        frozen: np.ndarray = (table + 0.0).astype(dtype, order="C")  # adding 0 turns -0.0 into 0.0
        frozen.setflags(write=False)
        self._set(key, frozen)

    def _check_structure(self) -> None:
        try:
            _ = self.level
        except CycleError as error:
            raise InputError(error.describe(self.items)) from None
        self._check_factors()
        for rule in self.rules:
            rule.validate()
        for item in np.flatnonzero(self.initial_setup & ~self.runs_on.any(axis=0)).tolist():
            raise InputError(f"item {self.items[item]} starts set up, but runs on no resource")
        for resource, set_up in zip(self.resources, self.runs_on & self.initial_setup):
            if set_up.sum() > 1:
                both = " and ".join(self.items[j] for j in np.flatnonzero(set_up)[:2])
                raise InputError(f"resource {resource} cannot start set up for both {both}")

    def _check_factors(self) -> None:
        """Quantities multiply from level to level, and must stay far from what a number holds."""
        for matrix, order, cause in (
            (self.bom, self.level, "one of each item above it takes more than {:g} of it"),
            (
                reciprocal(self.bom),
                -self.level,
                "one of each item below it makes more than {:g} of it",
            ),
        ):
            with np.errstate(over="ignore"):
                beyond = np.flatnonzero(explode(matrix, np.ones(self.n_items)) > LARGEST_FACTOR)
            if beyond.size:
                j = beyond[order[beyond].argmin()]
                raise InputError(
                    f"bom: the quantities multiply past the limit at item {self.items[j]}, on "
                    f"level {self.level[j]}: {cause.format(LARGEST_FACTOR)}"
                )


def _is_same(one: Any, other: Any) -> bool:
    return (
        np.array_equal(one, other, equal_nan=True) if isinstance(one, np.ndarray) else one == other
    )


def default_names(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))


def _floats(key: str, value: object) -> np.ndarray:
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{key}: expected numbers, in rows of equal length") from None


def _names(kind: str, given: Sequence[str], count: int) -> tuple[str, ...]:
    names = tuple(normalize("NFC", str(name).strip()) for name in given) or default_names(count)
    if len(names) != count:
        raise InputError(f"{kind}: {len(names)} names for {count} {kind}")
    for name, uses in Counter(names).items():
        if uses > 1 or not name:
            raise InputError(f"{kind}: the name {name!r} is {'used twice' if name else 'empty'}")
    return names


def _batch_sizes(given: Any, items: Sequence[str]) -> dict[str, float]:
    if isinstance(given, Mapping):
        sizes = {item: _floats("max_batch", given[item]) for item in items if item in given}
        if all(size.ndim == 0 and 0 < size < LARGEST_VALUE for size in sizes.values()):
            return {item: float(size) for item, size in sizes.items()}
    raise InputError("max_batch: expected a number above 0 by an item's name")


def _bom(given: Any, n_items: int) -> sparse.csr_array:
    shape = (n_items, n_items)
    if given is None:
        given = sparse.csr_array(shape)
    elif not sparse.issparse(given):
        given = _floats("bom", given)
    if given.shape != shape:
        raise InputError(f"bom: expected components × parents = {shape}, got {given.shape}")
    bom = sparse.csr_array(given, dtype=float, copy=True)
    bom.sum_duplicates()
    bom.eliminate_zeros()
    if not ((bom.data > 0) & (bom.data < LARGEST_VALUE)).all():
        raise InputError(f"bom: quantities must be numbers from 0 to {LARGEST_VALUE:g}")
    bom.data.setflags(write=False)
    return bom
