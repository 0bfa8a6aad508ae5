"""The inventory-and-lot-size model, strengthened by valid inequalities."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge

from relaxfix.lotsizing.formulations import core, echelon, setups
from relaxfix.lotsizing.formulations.builder import add_rows, cell_variable
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import may_lag, net_demand


@dataclass(frozen=True)
class Extended:
    """Setups and links apart, with (l, S) inequalities on the echelon stock.

    With D the net echelon demand and E the stock made ahead of it, for l < t + reach:

        E_j,t−1 ≥ Σ_{u=t..l} D_ju (1 − W_jt − Σ_{v=t..u} S_jv)

    Where demand can be late, the part `late`_ju of D_ju is left out there, and shows as a lag L:

        L_jt ≥ Σ_{u=l..t} (late_ju − D_ju (W_j,u+1 + Σ_{v=u+1..t} S_jv))

    Both also hold with the setups of an item's family in place of its own.
    """

    reach: Annotated[int, Ge(0)] = 4

    def build(self, instance: Instance) -> Any:
        import pyomo.core as pyo

        m = setups.model_with_setups(instance)
        X, S, W = m.X, m.S, m.W
        E = core.item_variable(m, instance, "E", pyo.NonNegativeReals)
        demand, lagging, gates = net_demand(instance), may_lag(instance), echelon.gates(m, instance)
        D, B, L = demand.tolist(), core.big_m(instance), echelon.add_lag(m, instance)
        gated = np.array(list(map(bool, gates)))
        late = cell_variable(
            m, instance, "late", (demand > 0) & (lagging & gated)[:, None], upper=demand
        )

        def before(j: int, t: int) -> Any:
            return E[j, t - 1] if t else 0

        @m.Constraint(m.J, m.T)
        def needs_setup(m: Any, j: int, t: int) -> Any:
            return X[j, t] <= B[j][t] * (S[j, t] + W[j, t])

        @m.Constraint(m.J, m.T)
        def echelon_balance(m: Any, j: int, t: int) -> Any:
            lag = L[j, t] - (L[j, t - 1] if t else 0) if lagging[j] else 0
            return before(j, t) + X[j, t] + lag == D[j][t] + E[j, t]

        def stock_or_setup(j: int, t: int, gate: echelon.Gate) -> Iterator[tuple[int, Any]]:
            for end in range(t + 1, min(t + self.reach, instance.n_periods) + 1):
                if D[j][end - 1] > 0:
                    covered = sum(sum(D[j][v:end]) * gate(t, v) for v in range(t, end))
                    excused = sum(late[j, u] for u in range(t, end) if (j, u) in late)
                    yield end, before(j, t) + covered + excused >= sum(D[j][t:end])

        def lag_or_setup(j: int, t: int, gate: echelon.Gate) -> Iterator[tuple[int, Any]]:
            waiting = 0
            for u in range(t, max(t - self.reach, -1), -1):
                if (j, u) in late:
                    made = sum(gate(u + 1, v) for v in range(u + 1, t + 1))
                    waiting = waiting + late[j, u] - D[j][u] * made
                    yield u, L[j, t] >= waiting

        for name, cuts in (("stock_or_setup", stock_or_setup), ("lag_or_setup", lag_or_setup)):
            rows = (
                ((j, t, n, g), relation)
                for j, t in X
                for g, gate in enumerate(gates[j])
                for n, relation in cuts(j, t, gate)
            )
            add_rows(m, name, rows)
        return m

    def values(self, instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
        ahead, behind = echelon.ahead_and_behind(instance, plan.production)
        late = np.minimum(behind, net_demand(instance))
        return {**setups.values(instance, plan), "E": ahead, "L": behind, "late": late}

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        return setups.plan(instance, table)
