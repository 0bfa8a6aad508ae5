"""What the exact annealer needs of an instance."""

import numpy as np

from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.exact import loop
from relaxfix.lotsizing.annealing.exact.cells import CELL
from relaxfix.lotsizing.annealing.exact.program import program
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.setups import moves
from relaxfix.lotsizing.annealing.setups.state import State
from relaxfix.lotsizing.annealing.setups.tables import SetupTables, set_odds
from relaxfix.lotsizing.annealing.tables import FINAL_BREACH_WEIGHT
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import least_production, net_demand

SPARSE = 150  # entries per line, with those that pivots have left behind


class Exact(SetupTables):
    loop, cell = loop, CELL
    mix = moves.Mix(
        {
            moves.FLIP: 30,
            moves.CHANGE_LAST: 36,
            moves.SHIFT: 18,
            moves.EXCHANGE: 5,
            moves.SPLIT_OR_MERGE: 4,
            moves.SLIDE: 3,
            moves.SWAP_ALL: 2,
            moves.SLIDE_ALL: 2,
        },
        parent_odds=0.18,
        component_odds=0.43,
        join_odds=0.63,
        follow_up_odds=0.07,
    )
    # Where only overtime counts, a branch of the bill of materials must change its rhythm as one.
    together = moves.Mix(mix.weights, 0.4, 0.8, 0.92, 0.2)

    def __init__(self, instance: Instance, params: AnnealParams) -> None:
        wanted = net_demand(instance, instance.safety_stock).sum(axis=1)
        super().__init__(instance, params, np.maximum(wanted, least_production(instance)[:, -1]))
        self.usual = params.usual
        self.move_work = 1000 + 2 * instance.demand.size
        price = self._shortfall_price(
            instance.overtime_cost[instance.overtime_limit > 0].max(initial=0)
        )
        self._program = program(instance, self.order, self._total, self.unit, price)

    def new_state(self, seed: int) -> State:
        final_stock_cost = self.instance.holding_cost[:, -1] @ self.instance.final_stock
        return self._state(seed, self._program.fresh(), final_stock_cost)

    def stays_sparse(self) -> bool:
        """Whether a first solve fits a small space. In a full tableau, a move takes too long."""
        state = self._state(0, self._program.fresh(SPARSE), 0.0)
        self.start().write_to(state.now)
        self.set_prices(state, self.usual, 0.0)
        rebuild, _ = kernels(Exact).on(state)
        return rebuild() < np.inf

    def pattern_of(self, plan: Plan) -> Pattern:
        pattern, items = super().pattern_of(plan), self._items
        in_family = (items["families_end"] > items["families"])[:, None]
        cells = pattern.decoded.cells[:, :-1]  # one that stays free would bring the family's setup
        cells["fixed"] = in_family & (cells["lot"] <= items["dust"][:, None])
        return pattern

    def set_prices(self, state: State, schedule: Schedule, progress: float) -> None:
        """They stay as they are: a change would cost a new solve, and mild runs did not pay."""
        state.control["breach_weight"] = FINAL_BREACH_WEIGHT
        set_odds(state.control, self.together if schedule.together else self.mix)
