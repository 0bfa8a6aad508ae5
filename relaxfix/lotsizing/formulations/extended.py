"""The inventory-and-lot-size model, strengthened by valid inequalities."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge

from relaxfix.lotsizing.formulations import core, setups
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import net_demand


@dataclass(frozen=True)
class Extended:
    """Setups and links apart, with (l, S) inequalities on the echelon stock.

    With D the net echelon demand and E the stock made ahead of it, for l < t + reach:

        E_j,t−1 ≥ Σ_{u=t..l} D_ju (1 − W_jt − Σ_{v=t..u} S_jv)
    """

    reach: Annotated[int, Ge(0)] = 4

    def build(self, instance: Instance) -> Any:
        import pyomo.core as pyo

        m = setups.model_with_setups(instance)
        X, S, W = m.X, m.S, m.W
        E = core.item_variable(m, instance, "E", pyo.NonNegativeReals)
        D, B = net_demand(instance).tolist(), core.big_m(instance)

        def before(j: int, t: int) -> Any:
            return E[j, t - 1] if t else 0

        @m.Constraint(m.J, m.T)
        def needs_setup(m: Any, j: int, t: int) -> Any:
            return X[j, t] <= B[j][t] * (S[j, t] + W[j, t])

        @m.Constraint(m.J, m.T)
        def echelon_balance(m: Any, j: int, t: int) -> Any:
            return before(j, t) + X[j, t] == D[j][t] + E[j, t]

        spans = [
            (j, t, end)
            for j, t in X
            for end in range(t + 1, min(t + self.reach, instance.n_periods) + 1)
            if D[j][end - 1] > 0
        ]

        @m.Constraint(spans)
        def stock_or_setup(m: Any, j: int, t: int, end: int) -> Any:
            demand = sum(D[j][t:end])
            covered = sum(sum(D[j][v:end]) * S[j, v] for v in range(t, end))
            return before(j, t) + demand * W[j, t] + covered >= demand

        return m

    def values(self, instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
        ahead = (plan.production - net_demand(instance)).cumsum(axis=1)
        return {**setups.values(instance, plan), "E": ahead}

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        return setups.plan(table)
