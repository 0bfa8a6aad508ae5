"""Open orders, which arrive with no setup and no load."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.requirements import ahead, cumulated, dependent_demand
from relaxfix.lotsizing.rules.rule import Books, Breach, Builder, Rule, cells


class Receipts(Rule):
    """Parents can use a receipt on arrival, so with a lead time v it is stock v periods ahead.

    Customers cannot have it before it arrives: I_jt ≥ Σ_{u=t+1..t+v} (R_ju − Σ_k r_jk X_ku)
    """

    name = "receipts"
    keys = ("receipts",)

    def book(self, books: Books) -> Iterator[Breach]:
        instance, arrived = self.instance, cumulated(self.instance.receipts)
        booked, made = ahead(instance, arrived), cumulated(books.made)
        books.opening += booked[:, :1]
        books.stock += booked[:, 1:]
        drawn_ahead = dependent_demand(instance, made) - instance.bom @ made
        books.unarrived = np.maximum(booked - arrived - drawn_ahead, 0)[:, 1:]
        short = books.unarrived - books.stock
        early = (short > books.tolerance) & (books.stock >= -books.tolerance) & ~instance.may_wait
        yield Breach("shortage", early, "demand is short by {:g} until a receipt arrives", short)

    def leftover(self) -> np.ndarray:
        return self.instance.receipts.sum(axis=1)

    def extend(self, builder: Builder) -> None:
        instance, arrived = self.instance, cumulated(self.instance.receipts)
        booked = ahead(instance, arrived)
        inflow = np.diff(booked[:, 1:], axis=1, prepend=0)
        for cell in cells(inflow > 0):
            builder.inflow[cell].append(float(inflow[cell]))
        coming = (booked - arrived)[:, 1:]

        def kept(j: int, t: int) -> Any:
            taken = builder.drawn(j, t + 1, t + 1 + instance.lead_time[j])
            return builder.m.I[j, t] + taken >= float(coming[j, t])

        builder.rows("not_before_arrival", ((cell, kept(*cell)) for cell in cells(coming > 0)))

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        receipts = np.zeros(self.instance.demand.shape)
        chosen = rng.permutation(len(need))[: 1 + len(need) // 10]
        arrival = rng.integers(min(3, self.instance.n_periods), size=len(chosen))
        receipts[chosen, arrival] = np.ceil(need[chosen])
        return {"receipts": receipts}
