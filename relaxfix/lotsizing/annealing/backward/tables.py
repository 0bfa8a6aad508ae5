"""What the backward annealer needs of an instance."""

import numpy as np

from relaxfix.lotsizing.annealing.backward import loop
from relaxfix.lotsizing.annealing.backward.decoding import CELL, DATA
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.setups import moves
from relaxfix.lotsizing.annealing.setups.state import Decoded, State
from relaxfix.lotsizing.annealing.setups.tables import SetupTables
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.requirements import dependent_demand, least_production, own_need


class Backward(SetupTables):
    loop, cell = loop, CELL
    # A move's time grows with its edits, so small ones pay best.
    mix = moves.Mix(
        {
            moves.FLIP: 50,
            moves.CHANGE_LAST: 42,
            moves.SHIFT: 4,
            moves.EXCHANGE: 2,
            moves.SPLIT_OR_MERGE: 1,
            moves.SLIDE: 1,
        },
        parent_odds=0.11,
        component_odds=0.37,
        join_odds=0.66,
        follow_up_odds=0.04,
    )

    def __init__(self, instance: Instance, params: AnnealParams) -> None:
        super().__init__(instance, params, least_production(instance)[:, -1])
        self.usual, self.move_work = params.long_run, max(100, instance.n_periods)

    def new_state(self, seed: int) -> State:
        instance, order = self.instance, self.order
        data = np.zeros(instance.demand.shape, DATA)
        data["need"] = own_need(instance)[order, :-1]
        data["weight"][:, 0] = self._shortfall_price(instance.overtime_cost.max())[order]
        data["weight"][:, 1:] = self._echelon[order, :-1]
        return self._state(seed, data, self._cost_of_nothing())

    def _blank(self) -> Decoded:
        decoded = super()._blank()
        decoded.cells["before"][:, -1] = self._total[self.order]
        return decoded

    def set_prices(self, state: State, schedule: Schedule, progress: float) -> None:
        super().set_prices(state, schedule, progress)
        # Where overtime is dear and could be avoided, more of it would only be refused.
        total, dust = state.now.costs[-1], 1e-6 * self.unit
        needed = self.mild_weight == 1 or total["overtime"] + total["breach"] > dust
        state.control["overtime_odds"] = 0.15 if needed else 0.01

    def _cost_of_nothing(self) -> float:
        """The holding cost when everything is made in the last period."""
        instance = self.instance
        all_at_the_end = np.zeros((instance.n_items, instance.n_periods + 1))
        all_at_the_end[:, -1] = self._total
        stock = all_at_the_end - dependent_demand(instance, all_at_the_end) - own_need(instance)
        stock[:, -1] += instance.final_stock
        return float((instance.holding_cost * stock[:, 1:]).sum())
