"""A neighbourhood of your own: relaxfix solve INSTANCE --config examples/costly_items.yaml"""

from dataclasses import dataclass

import numpy as np

import relaxfix


@dataclass
class CostlyItems:
    periods: int = 8  # a field is an option that YAML can set, checked against its type

    def __call__(self, view: relaxfix.View, rng: np.random.Generator, size: int) -> np.ndarray:
        """Free a few items over some periods, preferring those that spend most on setups."""
        spent = (view.instance.setup_cost * view.plan.setup).sum(axis=1) + 1
        count = min(max(size // self.periods, 1), view.n_items)
        items = rng.choice(view.n_items, count, replace=False, p=spent / spent.sum())
        first = rng.integers(max(view.n_periods - self.periods, 0) + 1)
        return view.cells(items, slice(first, first + self.periods))
