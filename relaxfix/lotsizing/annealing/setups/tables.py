"""An instance and its plans, as an annealer on setups sees them."""

from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.changes import no_changes
from relaxfix.lotsizing.annealing.kernel import COSTS, NOBODY
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.setups import state
from relaxfix.lotsizing.annealing.setups.moves import Mix
from relaxfix.lotsizing.annealing.setups.state import Decoded, State
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import echelon_holding_cost
from relaxfix.lotsizing.settling import settled_lots

MOST_EDITS = 256


class SetupTables(Tables):
    """A subclass adds one way from setups to lots."""

    mix: Mix
    cell: np.dtype
    on_setups = True
    reheat = Schedule(hot=0.35, cold=0.05, moves=70)

    def __init__(self, instance: Instance, params: AnnealParams, total: np.ndarray) -> None:
        self._echelon = echelon_holding_cost(instance)
        holding = np.abs(self._echelon).mean(axis=1) * (total / instance.n_periods)
        super().__init__(instance, params, total, instance.setup_cost.mean(axis=1) + 0.02 * holding)
        self._items, self._resources, self._families, self._arcs = self._structure(state.ITEM)

    def _state(self, seed: int, own: Any, base_cost: float) -> State:
        instance, control = self.instance, self._control(state.CONTROL, seed)
        control["base_cost"], control["pause"] = base_cost, instance.demand.size // 50
        set_odds(control, self.mix)
        return State(
            control=control,
            now=self._blank(),
            kept=self._blank(),
            best=self._blank(),
            changes=no_changes(instance.n_items, instance.capacity.size),
            own=own,
            setup_cost=instance.setup_cost[self.order],
            supply=self._supply(),
            items=self._items,
            resources=self._resources,
            families=self._families,
            arcs=self._arcs,
            kinds=np.repeat([*self.mix.weights], [*self.mix.weights.values()]).astype(np.uint8),
            edits=np.zeros(MOST_EDITS, state.EDIT),
            group=np.zeros(instance.n_items + 1, np.uint32),
        )

    def _blank(self) -> Decoded:
        instance = self.instance
        cells = np.zeros((instance.n_items, instance.n_periods + 1), self.cell)
        slots = np.zeros((instance.n_periods, instance.n_resources), state.SLOT)
        slots["last"] = slots["held"] = NOBODY
        for m, j in np.argwhere(instance.runs_on & instance.initial_setup):
            slots["held"][0, m] = self.position[j]
        return Decoded(cells, slots, np.zeros(1, COSTS))

    def start(self) -> Pattern:
        """Lot-for-lot, with every setup on."""
        lots = lot_for_lot(self.instance).production
        return self.pattern_of(
            Plan(lots, np.ones(lots.shape) * lots.any(axis=1, keepdims=True), 0 * lots)
        )

    def pattern_of(self, plan: Plan) -> Pattern:
        decoded, instance = self._blank(), self.instance
        decoded.cells["setup"][:, :-1] = plan.setup[self.order] > 0
        decoded.cells["lot"][:, :-1] = plan.production[self.order]
        for j, t in np.argwhere(plan.setup[:, :-1] * plan.carryover[:, 1:]):
            decoded.slots["last"][t, instance.runs_on[:, j]] = self.position[j]
        return Pattern(decoded)

    def plan(self, pattern: Pattern) -> Plan:
        cells = pattern.decoded.cells[:, :-1]
        lots, setup, active = (cells[key][self.position] for key in ("lot", "setup", "active"))
        lots, carried = settled_lots(self.instance, lots * active), active & ~setup
        for t in reversed(range(lots.shape[1])):  # a state that no lot uses is not worth showing
            passed_on = carried[:, t + 1] if t + 1 < lots.shape[1] else False
            carried[:, t] &= (lots[:, t] > 0) | passed_on
        return Plan(lots, setup, carried)


def set_odds(control: np.ndarray, mix: Mix) -> None:
    for key in Mix._fields[1:]:
        control[key] = getattr(mix, key)
