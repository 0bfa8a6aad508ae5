"""What the LP sizer needs of a plant."""

import numpy as np

from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.lp import cells, loop
from relaxfix.lotsizing.annealing.lp.program import program
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.sizer import FINAL_BREACH_WEIGHT, Sizer
from relaxfix.lotsizing.annealing.state import Grouping, State
from relaxfix.plant.arrays import Plant
from relaxfix.plant.plan import Plan

SPARSE = 150  # entries per line, with those that pivots have left behind
# Where only overtime counts, a branch of the bill of materials must change its rhythm as one.
TOGETHER = Grouping(parents=0.4, components=0.8, each=0.92, follow_up=0.2)


class Lp(Sizer):
    name, loop, cell = "lp", loop, cells.CELL
    supported = "receipts", "lot domain", "stock curve", "stock limit", "shared setup"
    grouping = Grouping(parents=0.18, components=0.43, each=0.63, follow_up=0.07)

    def __init__(self, plant: Plant, params: AnnealParams) -> None:
        super().__init__(plant, params)
        self.usual = self.long_run = params.usual
        self.move_work, self._program = 1000 + 2 * plant.items.demand.size, program(self)

    @classmethod
    def supports(cls, plant: Plant) -> bool:
        """Only a convex stock curve: an LP would let customers wait to keep a safety stock."""
        return super().supports(plant) and not plant.stock.tempts_to_hoard.any()

    def new_state(self, seed: int) -> State:
        final_stock_cost = self.plant.stock.holding_cost[:, -1] @ self.plant.items.final_stock
        return self._state(seed, self._program.fresh(), final_stock_cost)

    def stays_sparse(self) -> bool:
        """Whether a first solve fits a small space. In a full tableau, a move takes too long."""
        s = self._state(0, self._program.fresh(SPARSE))
        self.start().write_to(s.now)
        self.set_prices(s, self.usual, 0.0)
        return kernels(Lp).on(s)[0]() < np.inf

    def pattern_of(self, plan: Plan) -> Pattern:
        pattern, items = super().pattern_of(plan), self._items
        in_family = (items["limits"] > items["families"])[:, None]
        own = pattern.decoded.cells[:, :-1]  # one that stays free would bring the family's setup
        own["fixed"] = in_family & (own["lot"] <= items["tolerance"][:, None])
        return pattern

    def set_prices(self, s: State, schedule: Schedule, progress: float) -> None:
        """Leave them as they are: a change would cost a new solve, and mild runs did not pay."""
        s.control["breach_weight"] = FINAL_BREACH_WEIGHT
        s.control[list(Grouping._fields)] = tuple(TOGETHER if schedule.together else self.grouping)
