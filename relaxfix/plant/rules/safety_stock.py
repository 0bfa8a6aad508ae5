"""A stock below which each missing unit has a price."""

from dataclasses import replace
from typing import Any

import numpy as np

from relaxfix.plant.arrays import Plant
from relaxfix.plant.rules.rule import Field, Ledger, Rule

SAFETY_FACTOR = 10.0  # a missing unit costs this many held ones, by default


def safety_price(instance: Any) -> np.ndarray:
    """`safety_stock_cost` with its default filled in."""
    given = instance.safety_stock_cost
    return np.where(np.isnan(given), SAFETY_FACTOR * instance.holding_cost, given)


class SafetyStock(Rule):
    """It never makes a plan invalid."""

    name = "safety stock"
    meaning = "The price of each unit below it; by default ten times the holding cost"
    fields = (
        Field("safety_stock", 0.0, "The closing stock that is wanted"),
        Field("safety_stock_cost", np.nan, meaning, "money", fill=safety_price, is_detail=True),
    )

    def lower(self, plant: Plant) -> Plant:
        level, price = self.instance.safety_stock, safety_price(self.instance)
        return replace(plant, stock=plant.stock._replace(safety=level, safety_cost=price))

    def cost(self, ledger: Ledger) -> np.ndarray:
        below = np.maximum(self.instance.safety_stock - ledger.stock.clip(0), 0)
        return (safety_price(self.instance) * below).sum(axis=0)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        chosen = rng.permutation(len(need)) <= 0.4 * len(need)
        return {
            "safety_stock": np.ceil(0.5 * need) * chosen,
            "safety_stock_cost": 3 * self.instance.holding_cost,
        }
