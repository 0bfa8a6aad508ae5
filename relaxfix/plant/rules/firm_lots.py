"""Lots that are decided already."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.plant.arrays import Plant
from relaxfix.plant.rules.rule import Breach, Field, Ledger, Rule, with_lots


class FirmLots(Rule):
    """Such a lot needs its setup, its time and its components like any other."""

    name = "firm lots"
    meaning = "Exactly this is made, whatever the lot rules say; 0 forbids a lot"
    fields = (Field("firm", np.nan, meaning, is_column=False, cause="firm lots"),)

    def lower(self, plant: Plant) -> Plant:
        return with_lots(plant, firm=self.instance.firm)

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        changed = np.abs(ledger.made - self.instance.firm) > ledger.tolerance
        yield Breach("firm", changed, "the firm lot of {:g} is changed", self.instance.firm)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        firm = np.full(self.instance.demand.shape, np.nan)
        chosen = rng.permutation(len(need))[: 1 + len(need) // 20]
        firm[chosen, min(1, self.instance.n_periods - 1)] = np.ceil(need[chosen])
        return {"firm": firm}
