"""Fix-and-optimize in systematic sweeps, after Helber and Sahling (2010).

We could not check this against the paper's text or tables; docs/strategies.md lists where it
departs from the method as we know it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from annotated_types import Gt

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.incumbent import Incumbent
from relaxfix.heuristics.search import Search
from relaxfix.heuristics.starts import incumbent_of
from relaxfix.heuristics.view import Structure, View
from relaxfix.problem.checker import TOLERANCE, check

RESOURCE_PERIODS, RESOURCE_STEP = 4, 2


@dataclass(frozen=True)
class HelberSahling:
    """Sweep the product, resource and process decompositions.

    Attributes:
        variant: 1 product alone, 2 with resource, 3 with process, 4 all three.
        repeat: sweep until a sweep gains nothing, rather than once.
        seconds: the most that one subproblem may take.
    """

    variant: Literal[1, 2, 3, 4] = 4
    repeat: bool = True
    seconds: Annotated[float, Gt(0)] = 2.0

    def __call__(self, search: Search, budget: Budget) -> None:
        _ = search.instance
        if (incumbent := incumbent_of(search, budget)) is None:
            return
        structure = Structure(incumbent.model)
        while not budget.over:
            before = incumbent.objective
            view = View(incumbent.model, structure, budget, incumbent.x)
            self._sweep(incumbent, iter(list(self.subproblems(view))), budget)
            if not self.repeat or incumbent.objective >= before:
                return

    def subproblems(self, view: View) -> Iterator[np.ndarray]:
        yield from by_product(view)
        if self.variant in (2, 4):
            yield from by_resource(view)
        if self.variant in (3, 4):
            yield from by_process(view)

    def _sweep(self, incumbent: Incumbent, waiting: Iterator[np.ndarray], budget: Budget) -> None:
        model = incumbent.model
        overtime = model.columns("overtime")
        nodes = int(1000 * self.seconds) if budget.repeatable else None

        def work(rng: np.random.Generator) -> None:
            while not budget.over:
                if (cells := next(waiting, None)) is None:
                    return
                base = incumbent.x
                if not (base[overtime] > TOLERANCE).any():  # once without, never again with
                    incumbent.upper = np.where(overtime, 0.0, model.matrix.upper)
                fixed = model.compiled.fixed_outside(cells)
                incumbent.reoptimize(base, fixed, budget, self.seconds, nodes)

        model.search.in_parallel(work)


def by_product(view: View) -> Iterator[np.ndarray]:
    """One item over all periods, the dearest first: setups, stock and its share of overtime."""
    instance, plan = view.instance, view.plan
    assert instance is not None and plan is not None
    result = check(instance, plan)
    price = instance.overtime_cost * result.overtime / np.maximum(result.load, TOLERANCE)
    cost = (
        (instance.setup_cost + instance.setup_time.T @ price) * plan.setup
        + (instance.unit_time.T @ price) * plan.production
        + instance.holding_cost * result.stock
    )
    for item in np.argsort(-cost.sum(axis=1), kind="stable"):
        yield view.cells(items=item)


def by_resource(view: View) -> Iterator[np.ndarray]:
    """A resource's items over four periods, overlapping by two."""
    for items in view.resource_items:
        for first in range(0, max(view.n_periods - RESOURCE_STEP, 1), RESOURCE_STEP):
            yield view.cells(items, slice(first, first + RESOURCE_PERIODS))


def by_process(view: View) -> Iterator[np.ndarray]:
    """An item and a direct parent, over each half of the horizon."""
    assert view.instance is not None
    middle = (view.n_periods + 1) // 2
    for pair in zip(*view.instance.bom.nonzero()):
        yield view.cells(list(pair), slice(middle))
        yield view.cells(list(pair), slice(middle, None))
