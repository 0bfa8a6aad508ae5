"""An instance as record arrays, and the scales of its schedule: what every annealer needs."""

from abc import ABC, abstractmethod
from collections import defaultdict
from types import ModuleType
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.annealing.kernel import ARC, FAMILY, RESOURCE, SUPPLY
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import echelon_holding_cost

DUST = 1e-12  # as a share of an item's total, or of a resource's load
FINAL_BREACH_WEIGHT = 30.0
MILD_PRICE = 75.0  # overtime's first price in a mild run, in setup costs per cell's load


class Tables(ABC):
    """A subclass adds one way of decoding, with its moves.

    Attributes:
        loop: the module with its `rebuild` and `anneal`, which are compiled.
        on_setups: its decisions are setups alone, and not lots.
        order: the instance's index of each of the annealer's items; `position` is its inverse.
        unit: the cost in which temperatures are measured: about one setup.
        mild_weight: the share of overtime's true price that a run starts with.
        usual: the schedule of a run from the start.
        reheat: that of a run around a splice's seams.
        move_work: in proportion to the time of a move.
    """

    loop: ModuleType
    on_setups: bool
    usual: Schedule
    move_work: int
    reheat: Schedule

    def __init__(
        self, instance: Instance, params: AnnealParams, total: np.ndarray, lot_cost: np.ndarray
    ) -> None:
        """Per item, `total` is what must be made, and `lot_cost` a lot's own usual cost."""
        self.instance, self._params, self._total = instance, params, total
        self.order = _service_order(instance, echelon_holding_cost(instance))
        self.position = np.argsort(self.order)
        for family, members in zip(instance.families, instance.family_members):
            lot_cost[members] += family.setup_cost / len(members)
        rate, made = total / instance.n_periods, total > 0
        loads = (instance.unit_time * rate + instance.setup_time)[instance.runs_on & made]
        overtime = 1e-3 * instance.overtime_cost.mean() * loads.sum()  # if nothing else has a cost
        self.unit = float(lot_cost[made].mean() if lot_cost[made].any() else overtime or 1.0)
        self._mild_price = MILD_PRICE * self.unit / (loads.mean() if loads.any() else 1.0)
        self.mild_weight = self._mild_price / max(instance.overtime_cost.mean(), self._mild_price)

    @abstractmethod
    def new_state(self, seed: int) -> Any: ...

    @abstractmethod
    def start(self) -> Pattern:
        """Where a founder begins."""

    @abstractmethod
    def pattern_of(self, plan: Plan) -> Pattern: ...

    @abstractmethod
    def plan(self, pattern: Pattern) -> Plan: ...

    def set_prices(self, state: Any, schedule: Schedule, progress: float) -> None:
        control, mild = state.control[0], self.mild_weight
        control["overtime_weight"] = mild ** max(1 - 1.25 * progress, 0) if schedule.mild else 1.0
        control["breach_weight"] = FINAL_BREACH_WEIGHT ** (progress if schedule.mild else 1.0)

    def _control(self, dtype: np.dtype, seed: int) -> np.ndarray:
        control = np.zeros(1, dtype)
        control["random"] = seed
        control["overtime_weight"] = control["breach_weight"] = 1.0
        control["breach_fee"], control["excess_price"] = 2 * self.unit, self._mild_price
        return control

    def _supply(self) -> np.ndarray:
        instance = self.instance
        supply = np.zeros((instance.n_periods, instance.n_resources), SUPPLY)
        supply["capacity"], supply["limit"] = instance.capacity.T, instance.overtime_limit.T
        supply["price"] = instance.overtime_cost.T
        return supply

    def _shortfall_price(self, overtime_cost: float) -> np.ndarray:
        """A shortfall must cost more than making the unit on overtime would."""
        instance = self.instance
        overtime = (overtime_cost + self._mild_price) * instance.unit_time.sum(0)
        one_period = np.where(self._total > 0, self._total / instance.n_periods, np.inf)
        return 2 * overtime + MILD_PRICE * self.unit / one_period

    def _structure(self, dtype: np.dtype) -> tuple[np.ndarray, ...]:
        """The records of the items, the resources and the families, and the arcs between them."""
        instance, order = self.instance, self.order
        parents = sparse.csr_array(instance.bom[order][:, order])
        components = sparse.csr_array(parents.T)
        unit_time, setup_time = instance.unit_time[:, order], instance.setup_time[:, order]
        m, j = instance.runs_on[:, order].nonzero()
        up, down, times = parents.tocoo(), components.tocoo(), (unit_time[m, j], setup_time[m, j])
        n_runs = 3 * instance.n_items + instance.n_resources
        kinds = (  # the run that an arc belongs to, where it leads, its amount, and its setup time
            (3 * up.row, up.col, up.data, 0 * up.data),
            (3 * down.row + 1, down.col, down.data, 0 * down.data),
            (3 * j + 2, m, *times),
            (3 * instance.n_items + m, j, *times),
        )
        run, to, amount, time = map(np.concatenate, zip(*kinds))
        arcs = np.zeros(len(run), ARC)
        arcs["to"], arcs["amount"], arcs["setup_time"] = to, amount, time
        arcs["inverse"] = 1 / np.where(amount, amount, 1)
        starts = np.r_[0, np.bincount(run, minlength=n_runs).cumsum()]
        items = np.zeros(instance.n_items, dtype)
        for n, key in enumerate(("parents", "components", "routes", "end")):
            items[key] = starts[n::3][: instance.n_items]
        items["lead_time"] = np.minimum(instance.lead_time, instance.n_periods)[order]
        items["can_carry"] = instance.can_carry[order]
        items["dust"] = DUST * (self._total + instance.initial_stock)[order]
        resources, own = np.zeros(instance.n_resources, RESOURCE), starts[3 * instance.n_items :]
        resources["items"], resources["end"] = own[:-1], own[1:]
        setups = instance.n_periods * instance.setup_time.sum(axis=1)
        resources["dust"] = DUST * (instance.unit_time @ self._total + setups)
        families, more = self._family_arcs(items, len(arcs))
        arcs = np.concatenate([arcs[np.argsort(run, kind="stable")], more]).astype(ARC)
        return items, resources, families, arcs

    def _family_arcs(self, items: np.ndarray, first: int) -> tuple[np.ndarray, np.ndarray]:
        """The families, and their arcs, which will lie from `first` on. The items learn theirs."""
        instance, arcs = self.instance, list[tuple[int, float, float, float]]()
        families, of_item = np.zeros(len(instance.families), FAMILY), defaultdict(list)
        for f, (given, members) in enumerate(zip(instance.families, instance.family_members)):
            begin = first + len(arcs)
            arcs += [(self.position[j], 0, 0, 0) for j in members]
            arcs += [(m, 0, 0, time) for m, time in enumerate(given.setup_time) if time]
            families[f] = begin, begin + len(members), first + len(arcs), given.setup_cost
            for j in members:
                of_item[self.position[j]].append(f)
        for j, own in of_item.items():
            items[j].families = first + len(arcs)
            arcs += [(f, 0, 0, 0) for f in own]
            items[j].families_end = first + len(arcs)
        return families, np.array(arcs, dtype=ARC)


def _service_order(instance: Instance, echelon: np.ndarray) -> np.ndarray:
    """Parents before components; otherwise the dearest to hold, per unit of time, first."""
    time = instance.unit_time.sum(axis=0)
    urgency = np.divide(echelon.mean(axis=1), time, out=np.full(len(time), np.inf), where=time > 0)
    return np.lexsort((-urgency, instance.level))
