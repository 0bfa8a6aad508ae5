"""An instance and its plans in the backward annealer's form."""

import numpy as np

from relaxfix.lotsizing.annealing.backward import loop, state
from relaxfix.lotsizing.annealing.backward.state import Decoded, State
from relaxfix.lotsizing.annealing.kernel import COSTS, NOBODY
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.lotsizing.checker import check
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import tidy
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import (
    dependent_demand,
    echelon_holding_cost,
    least_production,
    own_need,
)

MOST_EDITS = 256


class Backward(Tables):
    loop = loop

    def __init__(self, instance: Instance, params: AnnealParams) -> None:
        self._echelon, total = echelon_holding_cost(instance), least_production(instance)[:, -1]
        holding = np.abs(self._echelon).mean(axis=1) * (total / instance.n_periods)
        super().__init__(instance, params, total, instance.setup_cost.mean(axis=1) + 0.02 * holding)
        self.usual, self.move_work = params.usual, instance.n_items
        self._items, self._resources, self._arcs = self._structure(state.ITEM)

    def new_state(self, seed: int) -> State:
        instance, order, control = self.instance, self.order, self._control(state.CONTROL, seed)
        control["longest_lead_time"] = self._items["lead_time"].max()
        control["cost_of_nothing"] = self._cost_of_nothing()
        control["pause"] = instance.demand.size // 500
        shortfall_price = self._shortfall_price(instance.overtime_cost.max())
        return State(
            control=control,
            now=self.blank(),
            kept=self.blank(),
            best=self.blank(),
            need=own_need(instance)[order, :-1].T.copy(),
            weight=np.vstack([shortfall_price, self._echelon.T[:-1]])[:, order].copy(),
            setup_cost=instance.setup_cost[order].T.copy(),
            supply=self._supply(),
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
        return Decoded(cells, slots, before, np.zeros(instance.n_periods + 1, COSTS))

    def start(self) -> Pattern:
        """Every setup on."""
        decoded, instance = self.blank(), self.instance
        decoded.cells["setup"] = decoded.before[-1] > 0
        # With lead times, making early can use up an initial stock; lot-for-lot never does.
        decoded.slots["allowance"] = instance.overtime_limit.T if instance.lead_time.any() else 0.0
        return Pattern(decoded)

    def pattern_of(self, plan: Plan) -> Pattern:
        """The plan's setups, carry-overs and overtime. Its lots are decoded anew."""
        decoded, instance = self.blank(), self.instance
        decoded.cells["setup"] = plan.setup[self.order].T > 0
        for j, t in np.argwhere(plan.setup[:, :-1] * plan.carryover[:, 1:]):
            decoded.slots["last"][t, instance.runs_on[:, j]] = self.position[j]
        overtime = check(instance, plan).overtime
        decoded.slots["allowance"] = np.minimum(overtime, instance.overtime_limit).T
        return Pattern(decoded)

    def plan(self, pattern: Pattern) -> Plan:
        cells = pattern.decoded.cells.T[self.position]
        lots = tidy(np.diff(pattern.decoded.before, axis=0).T[self.position])
        carried = cells["active"] & ~cells["setup"]
        for t in reversed(range(lots.shape[1])):  # a state that no lot uses is not worth showing
            passed_on = carried[:, t + 1] if t + 1 < lots.shape[1] else False
            carried[:, t] &= (lots[:, t] > 0) | passed_on
        return Plan(lots, cells["setup"], carried)

    def set_prices(self, state: State, schedule: Schedule, progress: float) -> None:
        super().set_prices(state, schedule, progress)
        # Where overtime is dear and could be avoided, allowances would only scatter it, and hide
        # the way out of it.
        total, dust = state.now.costs[-1], 1e-6 * self.unit
        in_use = schedule.allowances and total["overtime"] > dust
        needed = self.mild_weight == 1 or in_use or (total["breach"] > dust and progress > 0.5)
        state.control["allowance_odds"] = 0.08 if needed else 0.003 * schedule.allowances

    def _cost_of_nothing(self) -> float:
        instance = self.instance
        all_at_the_end = np.zeros((instance.n_items, instance.n_periods + 1))
        all_at_the_end[:, -1] = self._total
        stock = all_at_the_end - dependent_demand(instance, all_at_the_end) - own_need(instance)
        stock[:, -1] += instance.final_stock
        return float((instance.holding_cost * stock[:, 1:]).sum())
