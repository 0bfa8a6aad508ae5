"""The data of a multi-level capacitated lot-sizing problem with linked lot sizes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.lotsizing.bom import CycleError, explode, levels, reciprocal
from relaxfix.lotsizing.family import families_of

DEFAULT_OVERTIME_COST = 10_000.0  # the price in the field's test sets
LARGEST_VALUE = 1e18  # leaves room for a rate between the smallest unit and the largest
LARGEST_FACTOR = 1e36  # between an item's quantity and another's, through the bill of materials
SAFETY_FACTOR = 10.0  # a missing unit of safety stock costs this many held ones, by default
# The tables of the plant rules, each with the value that means "no rule here".
UNRULED = {
    "backlog_cost": np.inf,
    "min_lot": 0.0,
    "max_lot": np.inf,
    "lot_multiple": 0.0,
    "safety_stock": 0.0,
    "safety_stock_cost": np.nan,
    "receipts": 0.0,
    "firm": np.nan,
}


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
class Instance:
    """An instance of J items, T periods and M resources, on read-only arrays.

    Arguments may be any array-likes. A table over periods also takes one value, or one value
    per row. Afterwards each attribute has the full shape given here.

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

    The plant rules follow. In their tables, None means no rule.

    Attributes:
        backlog_cost: J × T, per unit of external demand that is late; infinite if it may not be.
        clear_backlog: no backlog may be left after the last period.
        min_lot, max_lot: J × T, the limits of any lot that is not 0.
        lot_multiple: J × T, of which each lot is a multiple; 0 for any amount.
        safety_stock: J × T, the closing stock below which each unit costs `safety_stock_cost`.
        safety_stock_cost: J × T; NaN for ten times the holding cost.
        receipts: J × T, open orders.
        firm: J × T, lots that are decided; NaN where a lot is free.
        families: each a mapping with `name`, `items`, `setup_cost`, and `setup_time` per resource.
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
    backlog_cost: Any = None
    clear_backlog: bool = True
    min_lot: Any = None
    max_lot: Any = None
    lot_multiple: Any = None
    safety_stock: Any = None
    safety_stock_cost: Any = None
    receipts: Any = None
    firm: Any = None
    families: Any = ()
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
        for key in UNRULED:
            self._rule_table(key)
        self._set("clear_backlog", bool(self.clear_backlog))
        self._set("families", families_of(self.families, tuple(self.items), n_resources))
        if not isinstance(texts := self.descriptions, Mapping):
            raise InputError("descriptions: expected a text by each item's name")
        self._set("descriptions", {item: str(texts[item]) for item in self.items if item in texts})
        self._set("max_batch", _batch_sizes(self.max_batch, self.items))
        self._check_structure()

    def __getstate__(self) -> dict[str, Any]:
        # A copy, since another job may fill in a cached property while this goes to a worker.
        return vars(self).copy()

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

    @cached_property
    def runs_on(self) -> np.ndarray:
        """M × J, true where the item loads the resource."""
        return (self.unit_time + self.setup_time) > 0

    @cached_property
    def can_carry(self) -> np.ndarray:
        """J, true for an item whose setup state can be carried over."""
        return np.logical_and(self.runs_on.any(axis=0), self.carryover)

    @cached_property
    def level(self) -> np.ndarray:
        """J, each item's depth in the bill of materials: 0 for end items."""
        return levels(self.bom)

    @cached_property
    def plant_keys(self) -> frozenset[str]:
        """The arguments that switch a plant rule on."""
        used = {key for key in UNRULED if not is_unruled(key, getattr(self, key)).all()}
        return frozenset(used - {"safety_stock_cost"} | ({"families"} if self.families else set()))

    @cached_property
    def may_wait(self) -> np.ndarray:
        """J × T, true where external demand may be late."""
        return np.isfinite(self.backlog_cost)

    @cached_property
    def may_stay_open(self) -> np.ndarray:
        """J, true for an item that may have a backlog after the last period."""
        return self.may_wait[:, -1] & (self.final_stock == 0) & (not self.clear_backlog)

    @cached_property
    def safety_price(self) -> np.ndarray:
        """J × T, `safety_stock_cost` with its default filled in."""
        given = self.safety_stock_cost
        return np.where(np.isnan(given), SAFETY_FACTOR * self.holding_cost, given)

    @cached_property
    def is_firm(self) -> np.ndarray:
        """J × T, true where a lot is decided."""
        return ~np.isnan(self.firm)

    @cached_property
    def lot_range(self) -> tuple[np.ndarray, np.ndarray]:
        """J × T each, the least and greatest lot that can be chosen; both 0 where none can."""
        batched = self.lot_multiple > 0
        step = np.where(batched, self.lot_multiple, 1)
        least = np.where(batched, step * np.ceil(self.min_lot / step - 1e-9).clip(1), self.min_lot)
        most = np.where(batched, step * np.floor(self.max_lot / step + 1e-9), self.max_lot)
        possible = (least <= most) & ~self.is_firm
        return np.where(possible, least, 0.0), np.where(possible, most, 0.0)

    @cached_property
    def family_members(self) -> list[list[int]]:
        """The positions of each family's items."""
        position = {item: j for j, item in enumerate(self.items)}
        return [[position[item] for item in family.items] for family in self.families]

    @cached_property
    def has_free_setups(self) -> np.ndarray:
        """J, true where the models of a plant with rules can leave every setup on."""
        free = ~(self.setup_cost.any(axis=1) | self.setup_time.any(axis=0) | self.can_carry)
        return free & bool(self.plant_keys)

    def replace(self, **changes: Any) -> Instance:
        """A copy with some attributes changed, such as `carryover=False`."""
        return replace(self, **changes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        apart = ("name", "descriptions", "reading", "bom", "families", "firm", "safety_stock_cost")
        keys = [*(each.name for each in fields(self) if each.name not in apart), "safety_price"]
        return (
            all(np.array_equal(getattr(self, key), getattr(other, key)) for key in keys)
            and np.array_equal(self.firm, other.firm, equal_nan=True)
            and self.families == other.families
            and (self.bom != other.bom).nnz == 0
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
        self._set(key, given := np.where(np.isnan(given), UNRULED[key], given))
        if is_unruled(key, given).all():  # in any shape, so that `replace` may change the sizes
            self._set(key, np.broadcast_to(UNRULED[key], self.demand.shape))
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
        elif key in UNRULED:
            valid |= is_unruled(key, table)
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
        for j, t in np.argwhere((self.min_lot > self.max_lot) & (self.max_lot > 0))[:1]:
            raise InputError(
                f"item {self.items[j]}: its min_lot of {self.min_lot[j, t]:g} is above its "
                f"max_lot of {self.max_lot[j, t]:g}"
            )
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


def is_unruled(key: str, table: np.ndarray) -> np.ndarray:
    """Where a table of a plant rule has no rule."""
    return np.isnan(table) | (table == UNRULED[key])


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
