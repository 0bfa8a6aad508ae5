"""Relax-and-fix: integer inside a moving window, fixed behind it, relaxed ahead of it."""

from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np
from annotated_types import Ge, Interval

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Subproblem
from relaxfix.heuristics.protocols import Windows
from relaxfix.heuristics.rolling import roll
from relaxfix.heuristics.search import Search
from relaxfix.heuristics.view import Structure, View
from relaxfix.heuristics.windows import Forward

FORESEEN_OVERTIME = 0.5  # its share of the true price


@dataclass(frozen=True)
class RelaxFix:
    """Build a plan window by window, on one job.

    Attributes:
        reserve: the share of the relaxed cells' setup times that is taken from the capacity.
            Fractional setups take too little time, which would lead later windows into overtime.
        gap: a window is done when its solution is proven within this share of its optimum.
    """

    windows: Windows = field(default_factory=Forward)
    reserve: Annotated[float, Interval(ge=0, le=1)] = 0.35
    gap: Annotated[float, Ge(0)] = 0.002

    def __call__(self, search: Search, budget: Budget) -> None:
        if (model := search.model(budget)) is None:
            return

        def reserve_setup_times(subproblem: Subproblem, relaxed: np.ndarray) -> Subproblem:
            if not (search.is_lot_sizing and self.reserve):
                return subproblem
            reserve = self.reserve * search.instance.setup_time @ relaxed
            reserve = np.minimum(reserve, search.instance.capacity)
            # Overtime caused by a reserve may never come about, so it must not buy real overtime.
            cost = model.matrix.cost.copy()
            if block := model.compiled.columns.get("overtime"):
                cost[block.positions] *= np.where(reserve[block.index] > 0, FORESEEN_OVERTIME, 1)
            return replace(subproblem, cost=cost, row_upper=model.capacity_less(reserve))

        steps = self.windows(View(model, Structure(model), budget))
        roll(model, budget, steps, reserve_setup_times, self.gap)
