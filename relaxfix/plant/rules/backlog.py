"""External demand that may be met late, at a price."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from relaxfix.plant.arrays import Plant
from relaxfix.plant.rules.rule import Breach, Field, Ledger, Rule


class Backlog(Rule):
    """Customers are served as early as the parents' needs allow, and parents never wait."""

    name = "backlog"
    fields = (
        Field("backlog_cost", np.inf, "The price per unit and period of late demand", "money"),
        Field(
            "clear_backlog",
            True,
            "Nothing is still owed at the end. An item with a final stock always clears it",
            parse=lambda given, _: bool(given),
            is_detail=True,
        ),
    )

    def lower(self, plant: Plant) -> Plant:
        cost, must_clear = self.instance.backlog_cost, self.instance.clear_backlog
        return replace(plant, stock=plant.stock._replace(backlog_cost=cost, must_clear=must_clear))

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        may_wait, tolerance = np.isfinite(self.instance.backlog_cost), ledger.tolerance
        ever = may_wait.any(axis=1, keepdims=True)
        short, due = ledger.unarrived - ledger.stock, self.instance.demand.cumsum(axis=1)
        # What a parent takes later must be kept from the customers now.
        kept = np.maximum.accumulate((np.maximum(short, 0) - due)[:, ::-1], axis=1)[:, ::-1]
        ledger.backlog = np.maximum(kept + due, 0) * ever
        ledger.stock += ledger.backlog
        late = (short > tolerance) & ever & ~may_wait
        yield Breach("shortage", late, "demand is short by {:g}", short)
        message = "what its parents need is short by {:g}, and that cannot wait"
        yield Breach("shortage", (short - due > tolerance) & may_wait, message, short - due)
        left = (ledger.backlog > tolerance) & may_wait & self.instance.clear_backlog
        left[:, :-1] = False
        yield Breach("backlog", left, "a backlog of {:g} is left at the end", ledger.backlog)

    def cost(self, ledger: Ledger) -> np.ndarray:
        return (np.nan_to_num(self.instance.backlog_cost, posinf=0) * ledger.backlog).sum(axis=0)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        sold = np.flatnonzero(self.instance.demand.any(axis=1))
        chosen = rng.permutation(sold)[: 1 + 2 * len(sold) // 3]
        price = np.full(len(need), np.inf)
        price[chosen] = 8 * self.instance.holding_cost[chosen, 0]
        return {"backlog_cost": price}
