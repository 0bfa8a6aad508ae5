"""Lots in whole batches, pallets or units."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.rules.rule import Books, Breach, Builder, Rule


class LotMultiples(Rule):
    """X_jt = multiple_jt · batches_jt, with a whole number of batches."""

    name = "lot multiples"
    keys = ("lot_multiple",)

    def book(self, books: Books) -> Iterator[Breach]:
        off = np.abs(books.made - self._nearest(books.made)) > books.tolerance
        yield Breach("lot-multiple", off, "the lot is no multiple of {:g}", self._step())

    def leftover(self) -> np.ndarray:
        return self.instance.lot_multiple.max(axis=1)

    def extend(self, builder: Builder) -> None:
        step = self._step()
        most = np.floor(builder.most / np.where(step > 0, step, 1) + 1e-9)
        batches = builder.variable("batches", step > 0, "integer", most)
        rows = ((c, builder.m.X[c] == float(step[c]) * batches[c]) for c in batches)
        builder.rows("lot_multiple", rows)

    def values(self, books: Books) -> dict[str, np.ndarray]:
        return {"batches": self._batches(books.made)}

    def settled(self, lots: np.ndarray, tolerance: np.ndarray) -> np.ndarray:
        nearest = self._nearest(lots)
        return np.where(np.abs(lots - nearest) <= tolerance + 1e-5 * self._step(), nearest, lots)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        chosen = rng.permutation(len(need)) <= 0.35 * len(need)
        return {"lot_multiple": rng.choice([1, 5, 25], len(need)) * chosen}

    def _step(self) -> np.ndarray:
        return np.where(self.instance.is_firm, 0.0, self.instance.lot_multiple)

    def _batches(self, lots: np.ndarray) -> np.ndarray:
        return np.round(lots / np.where((step := self._step()) > 0, step, 1))

    def _nearest(self, lots: np.ndarray) -> np.ndarray:
        return np.where((step := self._step()) > 0, step * self._batches(lots), lots)
