"""Lots that are decided already."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.rules.rule import Books, Breach, Builder, Rule, cells


class FirmLots(Rule):
    """Exactly this much is made, whatever the lot rules say. A firm lot of 0 forbids a lot."""

    name = "firm lots"
    keys = ("firm",)

    def book(self, books: Books) -> Iterator[Breach]:
        changed = np.abs(books.made - self.instance.firm) > books.tolerance
        yield Breach("firm", changed, "the firm lot of {:g} is changed", self.instance.firm)

    def leftover(self) -> np.ndarray:
        return np.nansum(self.instance.firm, axis=1)

    def extend(self, builder: Builder) -> None:
        for cell in cells(self.instance.is_firm):
            builder.m.X[cell].bounds = (float(self.instance.firm[cell]),) * 2

    def settled(self, lots: np.ndarray, tolerance: np.ndarray) -> np.ndarray:
        return np.where(np.abs(lots - self.instance.firm) <= tolerance, self.instance.firm, lots)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        firm = np.full(self.instance.demand.shape, np.nan)
        chosen = rng.permutation(len(need))[: 1 + len(need) // 20]
        firm[chosen, min(1, self.instance.n_periods - 1)] = np.ceil(need[chosen])
        return {"firm": firm}
