"""The inventory-and-lot-size model, strengthened by valid inequalities."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge

from relaxfix.lotsizing.analysis.requirements import may_lag, net_demand
from relaxfix.lotsizing.formulations import core, echelon, setups
from relaxfix.lotsizing.formulations.builder import add_rows, add_variable
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan


@dataclass(frozen=True)
class Extended:
    """Setups and links apart, with (l, S) inequalities on the echelon stock.

    With D the net echelon demand and E the stock made ahead of it, for l < t + reach:

        E_j,t−1 ≥ Σ_{u=t..l} D_ju (1 − W_jt − Σ_{v=t..u} S_jv)

    Where demand can be late, the lags Σ_{u=t..l} L_ju join E on the left. All of it also holds
    with the setups of an item's family in place of its own.

    Attributes:
        reach: the most periods that an inequality spans.
    """

    reach: Annotated[int, Ge(0)] = 4

    def build(self, instance: Instance) -> Any:
        plant = instance.plant
        m = setups.model_with_setups(plant)
        X, S, W = m.X, m.S, m.W
        D, B = net_demand(plant).tolist(), core.big_m(plant)

        @m.Constraint(m.J, m.T)
        def needs_setup(m: Any, j: int, t: int) -> Any:
            return X[j, t] <= B[j][t] * (S[j, t] + W[j, t])

        if not plant.primitives <= echelon.SUPPORTED:
            return m
        gates = echelon.gates(m, plant, left_out=plant.has_free_setups)
        punctual = np.broadcast_to(~may_lag(plant)[:, None], plant.shape)
        own = add_variable(m, plant, "E", punctual)
        E, L = dict(own.items()) | echelon.stocks_ahead(m, plant), echelon.lags(m, plant)

        def before(j: int, t: int) -> Any:
            return E[j, t - 1] if t else 0

        def stock_or_setup(j: int, t: int, gate: echelon.Gate) -> Iterator[tuple[int, Any]]:
            for end in range(t + 1, min(t + self.reach, plant.n_periods) + 1):
                if D[j][end - 1] > 0:
                    covered = sum(sum(D[j][v:end]) * gate(t, v) for v in range(t, end))
                    late = sum(L.get((j, u), 0) for u in range(t, end) if D[j][u] > 0)
                    yield end, before(j, t) + covered + late >= sum(D[j][t:end])

        balances = (((j, t), before(j, t) + X[j, t] == D[j][t] + E[j, t]) for j, t in own)
        add_rows(m, "echelon_balance", balances)
        cuts = (
            ((j, t, end, g), relation)
            for j, t in X
            for g, gate in enumerate(gates[j])
            for end, relation in stock_or_setup(j, t, gate)
        )
        add_rows(m, "stock_or_setup", cuts)
        return m

    def values(self, instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
        ahead = (plan.production - net_demand(instance.plant)).cumsum(axis=1)
        return {**setups.values(instance, plan), "E": ahead}

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        return setups.plan(instance.plant, table)
