"""What the MRP sizer needs of a plant."""

from dataclasses import replace
from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.mrp import loop, memory
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.sizer import Sizer, records
from relaxfix.lotsizing.annealing.state import Grouping, State
from relaxfix.plant.arrays import Plant, cumulated
from relaxfix.plant.plan import Plan

TOLERANCE = 1e-11  # of all that there is of an item


class Mrp(Sizer):
    name, loop, cell = "mrp", loop, memory.CELL
    supported = "receipts", "lot domain", "stock curve", "stock limit", "shared setup"
    grouping = Grouping(parents=0.3, components=0.05, each=0.66, follow_up=0.05)
    holding_share = 0.1
    reheat = Schedule(hot=0.18, cold=0.05, moves=90)

    def __init__(self, plant: Plant, params: AnnealParams) -> None:
        super().__init__(plant, params)
        self.usual, self.move_work = params.usual_with_rules, 20 * plant.n_periods
        long_run = params.long_run
        self.long_run = replace(long_run, hot=1.5 * long_run.hot, cold=long_run.cold / 2)
        items, curve, firm = plant.items, plant.stock, plant.lots.decided
        used = cumulated(plant.bom @ firm - plant.receipts)
        drawn, due = plant.ahead(used), items.demand.cumsum(axis=1)
        own = due - firm.cumsum(axis=1) - items.initial_stock[:, None]
        self._data = records(
            memory.DATA,
            self.order,
            net=own + drawn[:, 1:],
            arrived=own + used[:, 1:],
            excused=due * plant.may_wait,
            demand=items.demand,
            **dict(zip(("least", "most"), plant.lots.range), step=plant.lots.step, firm=firm),
            **{key: getattr(curve, key) for key in ("holding_cost", "safety", "safety_cost")},
            backlog_cost=np.where(plant.may_wait, curve.backlog_cost, 0.0),
        )
        flow = self.total + items.initial_stock + (firm + plant.receipts).sum(axis=1)
        held = curve.holding_cost.mean(axis=1) * flow / plant.n_periods
        self._own_items = records(
            memory.ITEM,
            self.order,
            eager=held / (held + 2 * plant.operations.setup_cost.mean(axis=1) + 0.1 * self.unit),
            opening=items.initial_stock - drawn[:, 0],
            final=np.where(plant.may_stay_open, -np.inf, items.final_stock),
            shortfall_price=self.shortfall_price,
            usual=flow / plant.n_periods,
            ever_waits=plant.may_wait.any(axis=1),
            always_on=plant.has_free_setups,
        )
        self._own_items["always_on"] &= self._items["families"] == self._items["limits"]
        tolerance = np.minimum(TOLERANCE * flow, 0.1 * plant.magnitudes.quantity_tolerance[:, 0])
        self._items["tolerance"] = tolerance[self.order]

    def new_state(self, seed: int) -> State:
        mode, work = np.zeros(1, memory.MODE), np.zeros(self.plant.n_periods, memory.WORK)
        return self._state(seed, memory.Own(self._data, self._own_items, mode, work))

    def pattern_of(self, plan: Plan) -> Pattern:
        cells = (pattern := super().pattern_of(plan)).decoded.cells[:, :-1]
        chosen = np.where(self.plant.lots.is_firm[self.order], 0.0, cells["lot"])
        cells["on"], cells["made"] = (
            chosen > self._items["tolerance"][:, None],
            chosen.cumsum(axis=1),
        )
        return pattern

    def set_up(self, cells: np.ndarray, block: Any) -> None:
        super().set_up(cells, block)
        cells["on"][block], cells["cover"][block] = self._data["most"][block] > 0, memory.UNSET
