"""Fix-and-optimize in systematic sweeps, after Helber and Sahling (2010).

We could not check this against the paper's text or tables; docs/strategies.md lists where it
departs from the method as we know it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt

from relaxfix.mip.budget import Budget
from relaxfix.mip.matrix import TOLERANCE
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Subproblem
from relaxfix.plant.checker import check
from relaxfix.search.improver import node_limit
from relaxfix.search.merging import merge
from relaxfix.search.regions import held_outside
from relaxfix.search.search import Search
from relaxfix.search.starts import ready_model
from relaxfix.search.view import View


@dataclass(frozen=True, kw_only=True)
class HelberSahling:
    """Sweep the product, resource and process decompositions.

    Attributes:
        variant: 1 product alone, 2 with resource, 3 with process, 4 all three.
        repeat: sweep until a sweep gains nothing, rather than once.
        seconds: the most that one subproblem may take.
        resource_periods, resource_step: the length of a resource's subproblems, and their spacing.
        far_gain: the plan is far from a good one until a sweep gains less than this share.
        far_dives: subproblems then get this many dives in place of the solver's own search,
        far_margin: and change quantities only within this many periods of the freed cells,
        region: and in about this many cells.
    """

    variant: Literal[1, 2, 3, 4] = 4
    repeat: bool = True
    seconds: Annotated[float, Gt(0)] = 2.0
    resource_periods: Annotated[int, Ge(1)] = 4
    resource_step: Annotated[int, Ge(1)] = 2
    far_gain: Annotated[float, Ge(0)] = 0.02
    far_dives: Annotated[int, Ge(0)] = 3
    far_margin: Annotated[int, Ge(0)] = 3
    region: Annotated[int, Ge(1)] = 400

    def __call__(self, search: Search, budget: Budget) -> None:
        _ = search.instance
        if (model := ready_model(search, budget)) is None:
            return
        far = self.repeat  # a single sweep has to be thorough
        while not budget.over and (x := search.incumbent(budget)) is not None:
            before = search.objective
            self._sweep(search, model, View(search, model, budget, x), budget, far)
            if not self.repeat or (search.objective >= before and not far):
                return
            far &= search.objective < before * (1 - self.far_gain)

    def _selections(self, view: View) -> Iterator[tuple[str, np.ndarray]]:
        yield from zip(repeat("product"), by_product(view))
        if self.variant in (2, 4):
            yield from zip(
                repeat("resource"), by_resource(view, self.resource_periods, self.resource_step)
            )
        if self.variant in (3, 4):
            yield from zip(repeat("process"), by_process(view))

    def _sweep(self, search: Search, model: Model, view: View, budget: Budget, far: bool) -> None:
        waiting, overtime = iter(list(self._selections(view))), search.problem.penalties(model)

        def upper() -> np.ndarray | None:
            """Once without overtime, never again with."""
            x = search.incumbent(budget)
            without = x is not None and not (x > TOLERANCE * model.scale.unit)[overtime].any()
            return np.where(overtime, 0.0, model.upper) if without else None

        def work(rng: np.random.Generator) -> None:
            for name, selection in waiting:  # shared: each job takes the next one
                if budget.over or (base := search.incumbent(budget)) is None:
                    return
                fixed = model.fixed_outside(selection)
                if far:
                    fixed |= held_outside(view, selection, rng, self.far_margin, self.region)
                subproblem = Subproblem(
                    values=base,
                    fixed=fixed,
                    warm=True,
                    upper=upper(),
                    nodes=node_limit(self.seconds, budget),
                    dives=self.far_dives * far,
                    name=name,
                )
                if (found := search.solve(subproblem, budget, self.seconds).x) is not None:
                    merge(search, base, found, budget, upper=upper())

        search.in_parallel(work)


def by_product(view: View) -> Iterator[np.ndarray]:
    """One item over all periods, the dearest first: setups, stock and its share of overtime."""
    instance, plan = view.instance, view.plan
    evaluation = check(instance, plan)
    load = np.where(evaluation.load > 0, evaluation.load, 1)
    price = instance.overtime_cost * evaluation.overtime / load
    cost = (
        (instance.setup_cost + instance.setup_time.T @ price) * plan.setup
        + (instance.unit_time.T @ price) * plan.production
        + instance.holding_cost * evaluation.stock
    )
    for item in np.argsort(-cost.sum(axis=1), kind="stable"):
        yield view.cells(items=item)


def by_resource(view: View, length: int, step: int) -> Iterator[np.ndarray]:
    """A resource's items over `length` periods, every `step` periods."""
    for items in view.resource_items:
        for first in range(0, max(view.n_periods - length + step, 1), step):
            yield view.cells(items, slice(first, first + length))


def by_process(view: View) -> Iterator[np.ndarray]:
    """An item and a direct parent, over each half of the horizon."""
    middle = (view.n_periods + 1) // 2
    for pair in zip(*view.instance.bom.nonzero()):
        yield view.cells(list(pair), slice(middle))
        yield view.cells(list(pair), slice(middle, None))
