"""What the backward sizer needs of a plant."""

import numpy as np

from relaxfix.lotsizing.analysis.requirements import own_need
from relaxfix.lotsizing.annealing.backward import decoding, loop
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.sizer import Sizer, records
from relaxfix.lotsizing.annealing.state import Decoded, Grouping, State
from relaxfix.plant.arrays import Plant


class Backward(Sizer):
    name, loop, cell = "backward", loop, decoding.CELL
    supported = ()
    grouping = Grouping(parents=0.11, components=0.37, each=0.66, follow_up=0.04)

    def __init__(self, plant: Plant, params: AnnealParams) -> None:
        super().__init__(plant, params)
        self.usual = self.long_run = params.long_run
        self.move_work = max(100, plant.n_periods)

    def new_state(self, seed: int) -> State:
        plant, need = self.plant, own_need(self.plant)
        weight = np.column_stack([self.shortfall_price, self._echelon[:, :-1]])
        data = records(decoding.DATA, self.order, need=need[:, :-1], weight=weight)
        # The lots are charged from a plan in which everything is made in the last period.
        made = np.column_stack([np.zeros(plant.shape), self.total])
        stock = (made - plant.drawn(made) - need)[:, 1:]
        stock[:, -1] += plant.items.final_stock
        own = decoding.Own(data, np.zeros(1))
        return self._state(seed, own, float((plant.stock.holding_cost * stock).sum()))

    def set_prices(self, s: State, schedule: Schedule, progress: float) -> None:
        super().set_prices(s, schedule, progress)
        # Where overtime is dear and could be avoided, more of it would only be refused.
        penalty = s.now.costs[-1]["overtime"] + s.now.costs[-1]["breach"]
        s.own.overtime_odds[0] = (
            0.15 if self.mild_weight == 1 or penalty > 1e-6 * self.unit else 0.01
        )

    def _blank(self) -> Decoded:
        decoded = super()._blank()
        decoded.cells["before"][:, -1] = self.total[self.order]
        return decoded
