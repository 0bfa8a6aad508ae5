"""All that a planner is told of a plan, for the workbook and the page to lay out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from relaxfix.formats.text import counted
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.lotsizing.replanning import Change
from relaxfix.plant.arrays import cumulated
from relaxfix.plant.checker import Evaluation, check
from relaxfix.plant.instance import DEFAULT_OVERTIME_COST, Instance
from relaxfix.plant.magnitudes import tidy
from relaxfix.plant.plan import Plan
from relaxfix.reports.orders import lots_of

_PER_HOUR = {"seconds": 3600, "minutes": 60}
ATTENTION = ("late order", "overtime", "below safety stock")


class Concern(NamedTuple):
    """`kind` is one of `ATTENTION`, and `name` an item's or a resource's."""

    kind: str
    name: str
    period: str
    amount: float
    remark: str


class Saving(NamedTuple):
    """Against lot-for-lot, which costs `baseline`. `remark` qualifies it, or says why not."""

    baseline: float | None
    amount: float | None
    remark: str

    @property
    def share(self) -> float | None:
        return self.amount / self.baseline if self.amount is not None and self.baseline else None


def amount(value: float) -> str:
    """With two decimals at most, unless those would hide it."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 else f"{value + 0:.2g}"


def money(value: float) -> str:
    """In cents, unless those would hide it."""
    return f"{value:,.2f}" if abs(value) >= 1 or value == round(value, 2) else f"{value:.4g}"


def size_of(instance: Instance) -> str:
    sizes = instance.n_items, instance.n_periods, instance.n_resources
    return " × ".join(map(counted, sizes, ("item", "period", "resource")))


@dataclass(frozen=True, eq=False)
class PlanReport:
    """A plan and what follows from it.

    Attributes:
        facts: how the plan was made, such as its status and its strategy.
        ordered: if `instance` has late orders due when they are delivered, the one that has them
            due when they were asked for. Requirements and backlog are shown by that one.
    """

    instance: Instance
    plan: Plan
    facts: Mapping[str, Any] = field(default_factory=dict)
    late: Sequence[LateOrder] = ()
    changes: Sequence[Change] | None = None
    ordered: Instance | None = None

    @cached_property
    def evaluation(self) -> Evaluation:
        checked = check(self.instance, self.plan)
        if self.ordered is None:
            return checked
        owed = checked.backlog + (self.ordered.demand - self.instance.demand).cumsum(axis=1)
        tolerance = self.instance.plant.magnitudes.quantity_tolerance
        return replace(checked, backlog=owed * (owed > tolerance))

    @cached_property
    def stock(self) -> np.ndarray:
        stock = self.evaluation.stock
        return tidy(stock * (stock > self.instance.plant.magnitudes.quantity_tolerance), 12)

    @cached_property
    def costs(self) -> dict[str, float]:
        return {name: float(cost.sum()) for name, cost in self.evaluation.costs.items()}

    @property
    def time_name(self) -> str:
        """The unit in which times are shown: hours, wherever the plant's own converts to those."""
        unit = self.instance.reading.time_unit
        return "hours" if unit in ("", *_PER_HOUR) else unit

    def hours(self, time: Any) -> Any:
        return time / _PER_HOUR.get(self.instance.reading.time_unit, 1)

    @property
    def notes(self) -> list[str]:
        """The record of what was read."""
        unit = self.instance.reading.time_unit
        guess = ["The orders' hours are in the input's own unit of time"] * (not unit)
        return [*self.instance.reading.notes, *guess]

    def period(self, t: int) -> str:
        periods = self.instance.periods
        return periods[t] if t < len(periods) else f"{t + 1 - len(periods)} after {periods[-1]}"

    @cached_property
    def saving(self) -> Saving:
        """Only against a plan that the plant could run, at prices that are the plant's own."""
        instance = self.instance
        if self.ordered is not None:
            return Saving(None, None, "not all demand is met on time, and lateness has no price")
        if not (simple := check(instance, lot_for_lot(instance.plant))).feasible:
            return Saving(None, None, "lot-for-lot does not keep the plant's limits")
        overloaded = simple.overloaded | self.evaluation.overloaded
        if (instance.overtime_cost[overloaded] == DEFAULT_OVERTIME_COST).any():
            return Saving(None, None, "it would count overtime at the default price")
        overtime = simple.overtime_cost - self.evaluation.overtime_cost
        remark = f"lot-for-lot pays {money(overtime)} more for overtime" * (overtime > 0)
        return Saving(simple.objective, simple.objective - self.evaluation.objective, remark)

    @cached_property
    def concerns(self) -> list[Concern]:
        """Each kind in order of time."""
        instance, evaluation, found = self.instance, self.evaluation, []
        position = {period: t for t, period in enumerate(instance.periods)}
        for order in sorted(self.late, key=lambda order: position[order.period]):
            done = f"complete in {order.complete}" if order.complete else "open at the end"
            remark = f"of {amount(order.ordered)} ordered; {done}"
            found.append(Concern(ATTENTION[0], order.item, order.period, order.quantity, remark))
        for t, m in np.argwhere(evaluation.overloaded.T):
            extra = self.hours(evaluation.overtime[m, t])
            capacity = self.hours(instance.capacity[m, t])
            remark = f"{self.time_name}, on a capacity of {amount(capacity)}"
            where = instance.resources[m], instance.periods[t]
            found.append(Concern(ATTENTION[1], *where, float(extra), remark))
        short = instance.safety_stock - self.stock
        for t, j in np.argwhere((short > instance.plant.magnitudes.quantity_tolerance).T):
            remark = f"short of {amount(instance.safety_stock[j, t])}"
            where = instance.items[j], instance.periods[t]
            found.append(Concern(ATTENTION[2], *where, float(short[j, t]), remark))
        return found

    @cached_property
    def mrp(self) -> dict[str, np.ndarray]:
        """Tables of J × (T + 1), whose first column is the start.

        A component's requirements and receipts stand its lead time ahead, as its stock does.
        So each stock is the one before, plus receipts and lots, less requirements.
        """
        instance, demand = self.instance, (self.ordered or self.instance).demand

        def per_period(cumulative: np.ndarray) -> np.ndarray:
            return tidy(np.diff(cumulative, axis=1, prepend=0), 12)

        def after_start(table: np.ndarray) -> np.ndarray:
            return np.pad(table, ((0, 0), (1, 0)))

        lots = lots_of(instance, self.plan)
        drawn = instance.plant.drawn(cumulated(lots))
        receipts = per_period(instance.plant.ahead(cumulated(instance.receipts)))
        opening = instance.initial_stock + receipts[:, 0] - drawn[:, 0]
        opening *= opening > instance.plant.magnitudes.quantity_tolerance[:, 0]
        return {
            "requirements": per_period(drawn + cumulated(demand)),
            "of which customers": after_start(demand),
            "receipts": receipts,
            "lots": after_start(lots),
            "projected stock": tidy(np.column_stack([opening, self.stock]), 12),
            "backlog": after_start(tidy(self.evaluation.backlog, 12)),
            "safety stock": after_start(instance.safety_stock),
        }

    def mrp_rows(self, j: int) -> list[str]:
        """Those that say something of item j."""
        rows = {name: table[j] for name, table in self.mrp.items()}
        has_both = (
            rows["of which customers"].any()
            and self.instance.bom.indptr[j] < self.instance.bom.indptr[j + 1]
        )
        optional = {"of which customers": has_both}
        optional |= {name: rows[name].any() for name in ("backlog", "safety stock")}
        return [name for name in rows if optional.get(name, True)]
