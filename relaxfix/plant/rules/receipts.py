"""Open orders, which arrive with no setup and no load."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from relaxfix.plant.arrays import Plant, cumulated
from relaxfix.plant.rules.rule import Breach, Field, Ledger, Rule


class Receipts(Rule):
    """Parents can use a receipt on arrival, so with a lead time v it is stock v periods ahead.

    Customers cannot have it before it arrives.
    """

    name = "receipts"
    fields = (Field("receipts", 0.0, "Open orders, with no setup and no load", is_column=False),)

    def lower(self, plant: Plant) -> Plant:
        return replace(plant, receipts=self.instance.receipts)

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        instance, arrived = self.instance, cumulated(self.instance.receipts)
        booked, used = instance.plant.ahead(arrived), instance.bom @ cumulated(ledger.made)
        ledger.opening += booked[:, :1]
        ledger.stock += booked[:, 1:]
        ledger.unarrived = np.maximum(booked - arrived - (instance.plant.ahead(used) - used), 0)[
            :, 1:
        ]
        short, is_punctual = ledger.unarrived - ledger.stock, np.isinf(instance.backlog_cost)
        early = (short > ledger.tolerance) & (ledger.stock >= -ledger.tolerance) & is_punctual
        yield Breach("shortage", early, "demand is short by {:g} until a receipt arrives", short)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        receipts = np.zeros(self.instance.demand.shape)
        chosen = rng.permutation(len(need))[: 1 + len(need) // 10]
        arrival = rng.integers(min(3, self.instance.n_periods), size=len(chosen))
        receipts[chosen, arrival] = np.ceil(need[chosen])
        return {"receipts": receipts}
