"""External demand that may be met late, at a price."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.requirements import ahead, cumulated
from relaxfix.lotsizing.rules.rule import Books, Breach, Builder, Rule, cells


class Backlog(Rule):
    """Customers are served as early as the parents' needs allow, and parents never wait.

    I_jt − B_jt takes the place of the stock in the balance, and B_jt ≤ B_j,t−1 + demand_jt.
    """

    name = "backlog"
    keys = ("backlog_cost",)
    quantities = ("backlog",)
    flow_rows = ("only_customers_wait",)

    def book(self, books: Books) -> Iterator[Breach]:
        instance, tolerance = self.instance, books.tolerance
        ever = instance.may_wait.any(axis=1, keepdims=True)
        short, due = books.unarrived - books.stock, instance.demand.cumsum(axis=1)
        # What a parent takes later must be kept from the customers now.
        kept = np.maximum.accumulate((np.maximum(short, 0) - due)[:, ::-1], axis=1)[:, ::-1]
        books.backlog = np.maximum(kept + due, 0) * ever
        books.stock += books.backlog
        late = (short > tolerance) & ever & ~instance.may_wait
        yield Breach("shortage", late, "demand is short by {:g}", short)
        message = "what its parents need is short by {:g}, and that cannot wait"
        yield Breach(
            "shortage", (short - due > tolerance) & instance.may_wait, message, short - due
        )
        left = (books.backlog > tolerance) & instance.may_wait & instance.clear_backlog
        left[:, :-1] = False
        yield Breach("backlog", left, "a backlog of {:g} is left at the end", books.backlog)

    def cost(self, books: Books) -> np.ndarray:
        return (self._price() * books.backlog).sum(axis=0)

    def extend(self, builder: Builder) -> None:
        instance, price = self.instance, self._price().tolist()
        due = instance.demand.cumsum(axis=1)
        possible = instance.may_wait.any(axis=1, keepdims=True) & (due > 0)
        possible[:, -1] &= instance.may_stay_open
        B = builder.variable("backlog", possible, upper=due)
        for j, t in B:
            builder.inflow[j, t].append(B[j, t])
            builder.inflow[j, t + 1].append(-B[j, t])
            builder.costs.append(price[j][t] * B[j, t])
        has_parents = np.diff(instance.bom.indptr) > 0
        builder.rows(
            "only_customers_wait",
            (
                ((j, t), B[j, t] <= self._at(B, j, t - 1) + float(instance.demand[j, t]))
                for j, t in B
                if has_parents[j]
            ),
        )
        arrived = cumulated(instance.receipts)
        coming = (ahead(instance, arrived) - arrived)[:, 1:]

        def free_stock(j: int, t: int) -> Any:
            taken = builder.drawn(j, t + 1, t + 1 + instance.lead_time[j])
            return builder.m.I[j, t] + taken - float(coming[j, t])

        punctual = cells(possible & ~instance.may_wait)
        builder.rows("on_time", ((c, builder.m.I[c] >= B[c]) for c in punctual))
        builder.rows("on_time_too", ((c, free_stock(*c) >= B[c]) for c in punctual if coming[c]))
        self._forbid_hoarding(builder, possible, has_parents, coming, free_stock)

    def _forbid_hoarding(
        self,
        builder: Builder,
        possible: np.ndarray,
        has_parents: np.ndarray,
        coming: np.ndarray,
        free_stock: Any,
    ) -> None:
        """Where safety stock is dearer than lateness, a model would keep it and let customers wait.

        A backlog then needs a reason: no stock, only stock that has not arrived, or the next
        period's backlog. Each reason is a binary.
        """
        instance, B, stock = self.instance, builder.m.backlog, builder.m.I
        tempting = instance.safety_price > instance.holding_cost + self._price()
        where = possible & (tempting & (instance.safety_stock > 0)).any(axis=1, keepdims=True)
        due = instance.demand.cumsum(axis=1)
        supply = (builder.most + instance.receipts).sum(axis=1) + instance.initial_stock
        followed = np.pad(possible[:, 1:], ((0, 0), (0, 1))) & has_parents[:, None]

        def growth(j: int, t: int) -> Any:
            return B[j, t] + float(instance.demand[j, t + 1]) - B[j, t + 1]

        reasons = []
        for name, applies, amount, most in (
            ("no_stock", where, lambda j, t: stock[j, t], supply),
            ("not_arrived", where & (coming > 0), free_stock, supply),
            ("kept_for_parents", where & followed, growth, due[:, -1]),
        ):
            reasons.append(y := builder.variable(name, applies, "binary"))
            rows = ((c, amount(*c) <= float(most[c[0]]) * (1 - y[c])) for c in y)
            builder.rows(f"{name}_holds", rows)
        builder.rows(
            "backlog_has_a_reason",
            (
                (c, B[c] <= float(due[c]) * sum(self._at(y, *c) for y in reasons))
                for c in cells(where)
            ),
        )

    def values(self, books: Books) -> dict[str, np.ndarray]:
        backlog, tolerance = books.backlog, books.tolerance
        served_next = (backlog[:, :-1] + self.instance.demand[:, 1:]) - backlog[:, 1:]
        return {
            "backlog": backlog,
            "no_stock": books.stock <= tolerance,
            "not_arrived": (books.stock <= books.unarrived + tolerance) & (books.unarrived > 0),
            "kept_for_parents": np.pad(served_next <= tolerance, ((0, 0), (0, 1))),
        }

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        sold = np.flatnonzero(self.instance.demand.any(axis=1))
        chosen = rng.permutation(sold)[: 1 + 2 * len(sold) // 3]
        price = np.full(len(need), np.inf)
        price[chosen] = 8 * self.instance.holding_cost[chosen, 0]
        return {"backlog_cost": price}

    def _price(self) -> np.ndarray:
        return np.where(self.instance.may_wait, self.instance.backlog_cost, 0.0)

    @staticmethod
    def _at(variable: Any, j: int, t: int) -> Any:
        return variable[j, t] if (j, t) in variable else 0  # noqa: SIM401
