"""An item's greatest stock. docs/code.md explains it as the example of a rule."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from relaxfix.plant.arrays import Plant
from relaxfix.plant.primitives import StockLimits
from relaxfix.plant.rules.rule import Breach, Field, Ledger, Rule


class MaxStock(Rule):
    name = "max stock"
    meaning = "No closing stock is above this"
    fields = (
        Field("max_stock", np.inf, meaning, zero_is_none=True, cause="max stocks", version=3),
    )

    def lower(self, plant: Plant) -> Plant:
        items = np.flatnonzero(np.isfinite(self.instance.max_stock).any(axis=1))
        names = tuple(f"the max stock of item {plant.items.names[j]}" for j in items)
        weights, most = (
            sparse.eye_array(plant.shape[0]).tocsr()[items],
            self.instance.max_stock[items],
        )
        own = StockLimits(names, weights, most, price=np.full(most.shape, np.inf))
        return replace(plant, limits=plant.limits.joined(own))

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        is_over = ledger.stock > self.instance.max_stock + ledger.tolerance
        yield Breach("max-stock", is_over, "the stock of {:g} is above its maximum", ledger.stock)
