"""`Plant`: an instance as the engines read it, with J items, O operations and M resources.

Operation j makes item j, so O = J. A *cumulative* table has T + 1 columns, and column t holds what
is made before period t.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from relaxfix.plant.bom import levels
from relaxfix.plant.magnitudes import Magnitudes, measure
from relaxfix.plant.primitives import LotDomain, SharedSetup, StockCurve, StockLimits


class Items(NamedTuple):
    """What is kept in stock, an entry or a row each. `demand` is J × T."""

    names: tuple[str, ...]
    demand: np.ndarray
    initial_stock: np.ndarray
    final_stock: np.ndarray
    lead_time: np.ndarray


class Resources(NamedTuple):
    """What has limited time. Tables are M × T."""

    names: tuple[str, ...]
    capacity: np.ndarray
    overtime_cost: np.ndarray
    overtime_limit: np.ndarray


class Operations(NamedTuple):
    """What is set up and run.

    Attributes:
        inputs: J × O, what a unit takes of each item. It leaves the stock a lead time ahead.
        unit_time, setup_time: M × O.
        setup_cost: O × T.
        initial_setup: O, true if its resources start in its setup state.
        carryover: whether a setup state may be carried into the next period.
    """

    inputs: sparse.csr_array
    unit_time: np.ndarray
    setup_time: np.ndarray
    setup_cost: np.ndarray
    initial_setup: np.ndarray
    carryover: bool


@dataclass(frozen=True, eq=False)
class Plant:
    """The records, and the primitives that the rules have lowered to. `receipts` is J × T."""

    periods: tuple[str, ...]
    items: Items
    resources: Resources
    operations: Operations
    receipts: np.ndarray
    lots: LotDomain
    stock: StockCurve
    limits: StockLimits
    shared_setups: tuple[SharedSetup, ...] = ()

    @classmethod
    def of(cls, data: Any) -> "Plant":
        """The plant of an instance before any rule is lowered."""
        shape = data.demand.shape
        zeros, never = np.broadcast_to(0.0, shape), np.broadcast_to(np.inf, shape)
        times = data.unit_time, data.setup_time
        return cls(
            data.periods,
            Items(data.items, data.demand, data.initial_stock, data.final_stock, data.lead_time),
            Resources(data.resources, data.capacity, data.overtime_cost, data.overtime_limit),
            Operations(data.bom, *times, data.setup_cost, data.initial_setup, data.carryover),
            receipts=zeros,
            lots=LotDomain.any_size(shape),
            stock=StockCurve(data.holding_cost, never, zeros, zeros),
            limits=StockLimits.none(shape),
        )

    @cached_property
    def primitives(self) -> frozenset[str]:
        """The primitives in use. A cut, a bound or a sizer is skipped unless it lists them all."""
        in_use = {
            "receipts": self.receipts.any(),
            "lot domain": self.lots.is_restricted.any(),
            "stock curve": self.may_wait.any() or self.stock.safety.any(),
            "stock limit": self.limits.names,
            "shared setup": self.shared_setups,
        }
        return frozenset(name for name, is_used in in_use.items() if is_used)

    @property
    def shape(self) -> tuple[int, ...]:
        """J and T."""
        return self.items.demand.shape

    @property
    def n_periods(self) -> int:
        return len(self.periods)

    @property
    def bom(self) -> sparse.csr_array:
        """Components × parents, for walks that take an item for its one operation."""
        return self.operations.inputs

    @cached_property
    def level(self) -> np.ndarray:
        """J, each item's depth in the bill of materials: 0 for end items."""
        return levels(self.bom)

    @cached_property
    def is_component(self) -> np.ndarray:
        return np.diff(self.bom.indptr) > 0

    @cached_property
    def runs_on(self) -> np.ndarray:
        """M × O, true where the operation loads the resource."""
        return (self.operations.unit_time + self.operations.setup_time) > 0

    @cached_property
    def can_carry(self) -> np.ndarray:
        """O, true if its setup state can be carried over."""
        return np.logical_and(self.runs_on.any(axis=0), self.operations.carryover)

    @cached_property
    def has_free_setups(self) -> np.ndarray:
        """O, true if its setups cost nothing, take no time and change no state."""
        operations = self.operations
        return ~(operations.setup_cost.any(1) | operations.setup_time.any(0) | self.can_carry)

    @cached_property
    def may_wait(self) -> np.ndarray:
        """J × T, true where external demand may be late."""
        return np.isfinite(self.stock.backlog_cost)

    @cached_property
    def may_stay_open(self) -> np.ndarray:
        """J, true for an item that may have a backlog after the last period."""
        return self.may_wait[:, -1] & (self.items.final_stock == 0) & (not self.stock.must_clear)

    @cached_property
    def magnitudes(self) -> Magnitudes:
        return measure(self)

    @cached_property
    def ahead_columns(self) -> np.ndarray:
        """For each place in a cumulative table, the column that lies a lead time later."""
        columns = np.arange(self.n_periods + 1) + self.items.lead_time[:, None]
        return np.minimum(columns, self.n_periods)

    def ahead(self, cumulative: np.ndarray) -> np.ndarray:
        """Each item's row, as it will be after its lead time."""
        return np.take_along_axis(cumulative, self.ahead_columns, axis=1)

    def drawn(self, made: np.ndarray) -> np.ndarray:
        """What has left each item's stock for this cumulative production."""
        return self.ahead(self.operations.inputs @ made)


def cumulated(table: np.ndarray) -> np.ndarray:
    return np.hstack([np.zeros((len(table), 1)), table.cumsum(axis=1)])
