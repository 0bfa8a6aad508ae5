"""Lots in whole batches, pallets or units."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.plant.arrays import Plant
from relaxfix.plant.rules.rule import Breach, Field, Ledger, Rule, with_lots


class LotMultiples(Rule):
    name = "lot multiples"
    meaning = "A lot is a multiple of this; 1 means whole units"
    fields = (Field("lot_multiple", 0.0, meaning, cause="lot multiples"),)

    def lower(self, plant: Plant) -> Plant:
        return with_lots(plant, step=self.instance.lot_multiple)

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        step = np.where(np.isnan(self.instance.firm), self.instance.lot_multiple, 0.0)
        nearest = step * np.round(ledger.made / np.where(step > 0, step, 1))
        off = (step > 0) & (np.abs(ledger.made - nearest) > ledger.tolerance)
        yield Breach("lot-multiple", off, "the lot is no multiple of {:g}", step)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        chosen = rng.permutation(len(need)) <= 0.35 * len(need)
        return {"lot_multiple": rng.choice([1, 5, 25], len(need)) * chosen}
