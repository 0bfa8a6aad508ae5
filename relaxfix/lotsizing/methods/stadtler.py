"""Internally rolling schedules with lot-sizing windows, after Stadtler (2003).

We could not check this against the paper's text or tables; docs/strategies.md lists where it
departs from the method as we know it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Interval

from relaxfix.errors import InputError
from relaxfix.lotsizing import lookahead
from relaxfix.lotsizing.analysis.requirements import net_demand, time_between_orders
from relaxfix.mip.budget import Budget
from relaxfix.mip.subproblem import Subproblem
from relaxfix.plant.instance import Instance
from relaxfix.search.rolling import Effort, Pass, RollingParams, Window
from relaxfix.search.search import Search


@dataclass(frozen=True, kw_only=True)
class Stadtler(RollingParams):
    """Roll a lot-sizing window over a horizon that has only flows and capacities after it.

    Attributes:
        length: Δ, the periods in the window.
        step: Ψ, the periods by which it moves on.
        relaxed: Φ, its last periods, in which setups are relaxed.
        setup_time: which estimate of the setup times is taken from the capacity after it.
        bonus: charge a lot only the share of its setup cost that falls inside the window.
        reserve: the share of all setup times that is taken from the capacity in the Φ periods.
        foreseen_overtime: the share of its price that overtime has where time is taken.
    """

    length: Annotated[int, Ge(1)] = 4
    step: Annotated[int, Ge(1)] = 2
    relaxed: Annotated[int, Ge(0)] = 2
    setup_time: Literal["least", "mean", "greatest"] = "mean"
    bonus: bool = True
    reserve: Annotated[float, Interval(ge=0, le=1)] = 0.2
    foreseen_overtime: Annotated[float, Interval(ge=0, le=1)] = 0.5

    def __post_init__(self) -> None:
        if self.step > self.length - self.relaxed:
            raise ValueError("step must not exceed length − relaxed: only binaries can be fixed")

    def __call__(self, search: Search, budget: Budget) -> None:
        instance = search.instance
        if (model := search.model(budget)) is None:
            return
        if "S" not in model.variables:
            raise InputError("stadtler: needs the formulation plant-location or extended")
        estimate = estimate_setup_times(instance, self.setup_time)

        def look_ahead(window: Subproblem, relaxed: np.ndarray, tail: int) -> Subproblem:
            reserve = self.reserve * instance.setup_time @ relaxed
            reserve[:, tail:] = estimate[:, tail:]
            window = lookahead.with_reserve(
                instance.plant, model, window, reserve, self.foreseen_overtime
            )
            return lookahead.without_tail(instance.plant, model, window, tail, self.bonus)

        windows = list(self._windows(*instance.demand.shape))
        rolling = Pass(search, model, look_ahead, self, seed=int(search.rng.integers(10**9)))
        rolling.roll(
            windows, Effort(self.relaxed, dives=0), budget, least_relaxed=min(self.relaxed, 1)
        )

    def _windows(self, n_items: int, n_periods: int) -> Iterator[Window]:
        period = np.tile(np.arange(n_periods), (n_items, 1))
        for first in range(0, n_periods, self.step):
            if first + self.length >= n_periods:  # nothing comes after, so nothing is relaxed
                yield period >= first, period >= first
                return
            binary = (period >= first) & (period < first + self.length - self.relaxed)
            yield binary, binary & (period < first + self.step)


def estimate_setup_times(instance: Instance, which: str) -> np.ndarray:
    """M × T. Least: a setup per time between orders. Greatest: one for every net demand."""
    demanded = net_demand(instance.plant) > 0
    least = instance.setup_time @ (demanded / time_between_orders(instance.plant)[:, None])
    greatest = instance.setup_time @ demanded
    estimate = {"least": least, "mean": (least + greatest) / 2, "greatest": greatest}[which]
    return np.minimum(estimate, instance.capacity)
