"""An instance as the annealer's record arrays, and the scales of its schedule."""

from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.annealing import state
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.state import NOBODY, Decoded, State
from relaxfix.lotsizing.bom import row
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.requirements import (
    dependent_demand,
    echelon_holding_cost,
    least_production,
    own_need,
)

DUST = 1e-12  # as a share of an item's total, or of a resource's load
MOST_EDITS = 256


class Tables:
    """Attributes:
    order: the instance's index of each of the annealer's items.
    unit: the cost in which temperatures are measured: about one setup.
    mild_weight: the share of overtime's true price that a run starts with.
    cost_of_nothing: the holding cost when everything is made in the last period.
    """

    def __init__(self, instance: Instance, params: AnnealParams) -> None:
        self.instance, self._params = instance, params
        echelon, least = echelon_holding_cost(instance), least_production(instance)
        self.order = _service_order(instance, echelon)
        self.position = np.argsort(self.order)
        self._total = least[:, -1]
        self._echelon = echelon
        rate, made = self._total / instance.n_periods, self._total > 0
        typical = instance.setup_cost.mean(axis=1) + 0.02 * np.abs(echelon).mean(axis=1) * rate
        loads = (instance.unit_time * rate + instance.setup_time)[instance.runs_on & made]
        overtime = 1e-3 * instance.overtime_cost.mean() * loads.sum()  # if nothing else has a cost
        self.unit = float(typical[made].mean() if typical[made].any() else overtime or 1.0)
        self._mild_price = params.mild_price * self.unit / (loads.mean() if loads.any() else 1.0)
        self.mild_weight = self._mild_price / max(instance.overtime_cost.mean(), self._mild_price)
        all_at_the_end = np.zeros_like(least)
        all_at_the_end[:, -1] = self._total
        stock = all_at_the_end - dependent_demand(instance, all_at_the_end) - own_need(instance)
        stock[:, -1] += instance.final_stock
        self.cost_of_nothing = float((instance.holding_cost * stock[:, 1:]).sum())
        self._items, self._resources, self._arcs = self._structure()

    def new_state(self, seed: int) -> State:
        instance, order = self.instance, self.order
        control = np.zeros(1, state.CONTROL)
        control["random"], control["longest_lead_time"] = seed, self._items["lead_time"].max()
        control["overtime_weight"] = control["breach_weight"] = 1.0
        control["breach_fee"], control["excess_price"] = 2 * self.unit, self._mild_price
        control["follow_up_odds"] = self._params.follow_up_odds
        supply = np.zeros((instance.n_periods, instance.n_resources), state.SUPPLY)
        supply["capacity"], supply["limit"] = instance.capacity.T, instance.overtime_limit.T
        supply["price"] = instance.overtime_cost.T
        return State(
            control=control,
            now=self.blank(),
            kept=self.blank(),
            best=self.blank(),
            need=own_need(instance)[order, :-1].T.copy(),
            weight=np.vstack([self._shortfall_price(), self._echelon.T[:-1]])[:, order].copy(),
            setup_cost=instance.setup_cost[order].T.copy(),
            supply=supply,
            items=self._items,
            resources=self._resources,
            arcs=self._arcs,
            edits=np.zeros(MOST_EDITS, state.EDIT),
            group=np.zeros(instance.n_items + 1, np.uint32),
            marked=np.zeros(instance.n_items, bool),
        )

    def blank(self) -> Decoded:
        """No setups, and nothing decoded."""
        instance = self.instance
        cells = np.zeros((instance.n_periods, instance.n_items), state.CELL)
        cells["served"] = np.arange(instance.n_items)
        slots = np.zeros((instance.n_periods, instance.n_resources), state.SLOT)
        slots["last"] = slots["held"] = NOBODY
        for m, j in np.argwhere(instance.runs_on & instance.initial_setup):
            slots["held"][0, m] = self.position[j]
        before = np.tile(self._total[self.order], (instance.n_periods + 1, 1))
        return Decoded(cells, slots, before, np.zeros(instance.n_periods + 1, state.COSTS))

    def _shortfall_price(self) -> np.ndarray:
        """A shortfall must cost more than making the unit on overtime would."""
        instance = self.instance
        overtime = (instance.overtime_cost.max() + self._mild_price) * instance.unit_time.sum(0)
        one_period = np.where(self._total > 0, self._total / instance.n_periods, np.inf)
        return 2 * overtime + self._params.mild_price * self.unit / one_period

    def _structure(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        instance, order = self.instance, self.order
        parents = sparse.csr_array(instance.bom[order][:, order])
        components = sparse.csr_array(parents.T)
        unit_time, setup_time = instance.unit_time[:, order], instance.setup_time[:, order]
        runs_on = instance.runs_on[:, order]
        arcs: list[tuple[Any, float, float]] = []
        items = np.zeros(instance.n_items, state.ITEM)
        for j, item in enumerate(items):
            item.parents = len(arcs)
            arcs += [(k, quantity, 0.0) for k, quantity in zip(*row(parents, j))]
            item.components = len(arcs)
            arcs += [(k, quantity, 0.0) for k, quantity in zip(*row(components, j))]
            item.routes = len(arcs)
            arcs += [(m, unit_time[m, j], setup_time[m, j]) for m in runs_on[:, j].nonzero()[0]]
            item.end = len(arcs)
        items["lead_time"] = np.minimum(instance.lead_time, instance.n_periods)[order]
        items["can_carry"] = instance.can_carry[order]
        items["dust"] = DUST * (self._total + instance.initial_stock)[order]
        resources = np.zeros(instance.n_resources, state.RESOURCE)
        for m, resource in enumerate(resources):
            resource["items"] = len(arcs)
            arcs += [(j, unit_time[m, j], setup_time[m, j]) for j in runs_on[m].nonzero()[0]]
            resource.end = len(arcs)
        setups = instance.n_periods * instance.setup_time.sum(axis=1)
        resources["dust"] = DUST * (instance.unit_time @ self._total + setups)
        rows = [(to, amount, 1 / (amount or 1), time) for to, amount, time in arcs]
        return items, resources, np.array(rows, dtype=state.ARC)


def _service_order(instance: Instance, echelon: np.ndarray) -> np.ndarray:
    """Parents before components; otherwise the dearest to hold, per unit of time, first."""
    time = instance.unit_time.sum(axis=0)
    urgency = np.divide(echelon.mean(axis=1), time, out=np.full(len(time), np.inf), where=time > 0)
    return np.lexsort((-urgency, instance.level))
