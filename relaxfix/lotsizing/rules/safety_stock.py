"""A stock below which each missing unit has a price."""

from typing import Any

import numpy as np

from relaxfix.lotsizing.rules.rule import Books, Builder, Rule


class SafetyStock(Rule):
    """I_jt + below_jt ≥ safety stock_jt, and `below` is priced. It never makes a plan invalid."""

    name = "safety stock"
    keys = ("safety_stock",)
    quantities = ("below_safety",)
    flow_rows = ("safety_stock",)

    def cost(self, books: Books) -> np.ndarray:
        return (self.instance.safety_price * self.values(books)["below_safety"]).sum(axis=0)

    def leftover(self) -> np.ndarray:
        return np.maximum(np.diff(self.instance.safety_stock, axis=1, prepend=0), 0).sum(axis=1)

    def extend(self, builder: Builder) -> None:
        level, price = self.instance.safety_stock, self.instance.safety_price
        below = builder.variable("below_safety", level > 0)
        builder.costs += [float(price[cell]) * below[cell] for cell in below]
        rows = ((c, builder.m.I[c] + below[c] >= float(level[c])) for c in below)
        builder.rows("safety_stock", rows)

    def values(self, books: Books) -> dict[str, np.ndarray]:
        return {"below_safety": np.maximum(self.instance.safety_stock - books.stock.clip(0), 0)}

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        chosen = rng.permutation(len(need)) <= 0.4 * len(need)
        return {
            "safety_stock": np.ceil(0.5 * need) * chosen,
            "safety_stock_cost": 3 * self.instance.holding_cost,
        }
