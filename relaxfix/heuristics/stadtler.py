"""Internally rolling schedules with lot-sizing windows, after Stadtler (2003).

We could not check this against the paper's text or tables; docs/strategies.md lists where it
departs from the method as we know it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Subproblem
from relaxfix.errors import InputError
from relaxfix.heuristics.model import Model
from relaxfix.heuristics.rolling import roll
from relaxfix.heuristics.search import Search
from relaxfix.problem.instance import Instance
from relaxfix.problem.requirements import net_demand, time_between_orders


@dataclass(frozen=True)
class Stadtler:
    """Roll a lot-sizing window over a horizon that has only flows and capacities after it.

    Attributes:
        length: Δ, the periods in the window.
        step: Ψ, the periods by which it moves on.
        relaxed: Φ, its last periods, in which setups are relaxed.
        setup_time: which estimate of the setup times is taken from the capacity after it.
        bonus: charge a lot only the share of its setup cost that falls inside the window.
        gap: a window is done when its solution is proven within this share of its optimum.
    """

    length: Annotated[int, Ge(1)] = 4
    step: Annotated[int, Ge(1)] = 2
    relaxed: Annotated[int, Ge(0)] = 2
    setup_time: Literal["least", "mean", "greatest"] = "mean"
    bonus: bool = True
    gap: Annotated[float, Ge(0)] = 0.0005

    def __post_init__(self) -> None:
        if self.step > self.length - self.relaxed:
            raise ValueError("step must not exceed length − relaxed: only binaries can be fixed")

    def __call__(self, search: Search, budget: Budget) -> None:
        shape = search.instance.demand.shape
        if (model := search.model(budget)) is None:
            return
        if not model.columns("S").any():
            raise InputError("stadtler: needs the formulation plant-location or extended")
        roll(model, budget, self._windows(*shape), partial(self._cut_tail, model), self.gap)

    def _windows(self, n_items: int, n_periods: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        period = np.tile(np.arange(n_periods), (n_items, 1))
        for first in range(0, n_periods, self.step):
            if first + self.length >= n_periods:  # nothing comes after, so nothing is relaxed
                yield period >= first, period >= first
                return
            binary = (period >= first) & (period < first + self.length - self.relaxed)
            yield binary, binary & (period < first + self.step)

    def _cut_tail(self, model: Model, subproblem: Subproblem, undecided: np.ndarray) -> Subproblem:
        """After the window every setup is on, free of cost, and timed by the estimate."""
        instance, labels = model.search.instance, model.labels
        end = int(undecided.any(axis=0).argmax()) + self.relaxed
        tail, all_on = model.integer & (labels.period >= end), model.all_setups()
        assert subproblem.fixed is not None and subproblem.values is not None and all_on is not None
        setups, cost = model.columns("S"), model.matrix.cost.copy()
        periods_inside = np.maximum(end - labels.period[setups], 0)
        cycle = time_between_orders(instance)[labels.item[setups]] if self.bonus else 1.0
        cost[setups] *= np.minimum(periods_inside / cycle, 1.0)
        charged = instance.setup_time.sum(axis=1, keepdims=True)
        correction = estimate_setup_times(instance, self.setup_time) - charged
        correction[:, :end] = 0
        return replace(
            subproblem,
            values=np.where(tail, all_on, subproblem.values),
            fixed=subproblem.fixed | tail,
            cost=cost,
            row_upper=model.capacity_less(correction),
        )


def estimate_setup_times(instance: Instance, which: str) -> np.ndarray:
    """M × T. Least: a setup per time between orders. Greatest: one for every net demand."""
    demanded = net_demand(instance) > 0
    least = instance.setup_time @ (demanded / time_between_orders(instance)[:, None])
    greatest = instance.setup_time @ demanded
    estimate = {"least": least, "mean": (least + greatest) / 2, "greatest": greatest}[which]
    return np.minimum(estimate, instance.capacity)
