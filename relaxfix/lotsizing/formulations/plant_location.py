"""The simple-plant-location model: each lot is split by the period that it serves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxfix.lotsizing.formulations import core, echelon, setups
from relaxfix.lotsizing.formulations.builder import add_rows, cell_variable
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lot_bounds import largest_surplus
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import may_lag, net_demand
from relaxfix.mip.labels import label


@dataclass(frozen=True)
class PlantLocation:
    """Lots split by the period served. It is quadratic in the periods.

    Z_jtu is what is made in t for the net echelon demand D_ju, and U_jt what is made for none:

        X_jt = Σ_u Z_jtu + U_jt      Σ_t Z_jtu = D_ju      Z_jtu ≤ D_ju (S_jt + W_jt)

    Where demand can be late, t may follow u, and what is not yet served shows as a lag L.
    With carry-over, its LP bound can be far below that of `Extended`.
    """

    def build(self, instance: Instance) -> Any:
        import pyomo.core as pyo

        m = setups.model_with_setups(instance)
        D, lagging, end = net_demand(instance).tolist(), may_lag(instance), instance.n_periods
        most_late, gates = echelon.lags(m, instance), echelon.gates(m, instance)
        surplus = largest_surplus(instance).tolist()
        demands = [(j, u) for j, u in m.X if D[j][u] > 0]
        parts = [(j, t, u) for j, u in demands for t in range(end if lagging[j] else u + 1)]
        m.Z = Z = pyo.Var(parts, bounds=(0, None))
        for (j, t, _), part in m.Z.items():
            label(part, period=t, item=j)
        U = core.item_variable(m, instance, "U", pyo.NonNegativeReals)

        @m.Constraint(m.J, m.T)
        def lot(m: Any, j: int, t: int) -> Any:
            return m.X[j, t] == sum(Z[j, t, u] for u in m.T if (j, t, u) in Z) + U[j, t]

        @m.Constraint(demands)
        def served(m: Any, j: int, u: int) -> Any:
            total = sum(Z[j, t, u] for t in m.T if (j, t, u) in Z)
            return total <= D[j][u] if lagging[j] else total == D[j][u]

        L = cell_variable(m, instance, "L", np.outer(lagging, np.ones(end, dtype=bool)))

        def lag(j: int, t: int) -> Any:
            on_time = sum(Z[j, s, t] for s in range(t + 1) if D[j][t] > 0)
            caught_up = sum(Z[j, t, u] for u in range(t) if D[j][u] > 0)
            return L[j, t] == (L[j, t - 1] if t else 0) + D[j][t] - on_time - caught_up

        add_rows(m, "lag", ((cell, lag(*cell)) for cell in L))
        add_rows(m, "lag_needs_backlog", ((cell, L[cell] <= most_late[cell]) for cell in L))
        rows = (
            ((j, t, u, g), Z[j, t, u] <= D[j][u] * gate(t, t))
            for j, t, u in parts
            for g, gate in enumerate(gates[j])
        )
        add_rows(m, "needs_setup", rows)

        @m.Constraint(m.J, m.T)
        def surplus_needs_setup(m: Any, j: int, t: int) -> Any:
            return U[j, t] <= surplus[j][t] * (m.S[j, t] + m.W[j, t])

        return m

    def values(self, instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
        # First in, first out: the overlap of each lot with each demand on a cumulative scale.
        demand, lots = net_demand(instance), plan.production
        made, due = lots.cumsum(axis=1)[:, :, None], demand.cumsum(axis=1)[:, None, :]
        begin = np.maximum(made - lots[:, :, None], due - demand[:, None, :])
        split = np.maximum(np.minimum(made, due) - begin, 0)
        parts = {"Z": split, "U": lots - split.sum(axis=2)}
        lag = np.maximum((demand - lots).cumsum(axis=1), 0)
        return {**setups.values(instance, plan), **parts, "L": lag}

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        return setups.plan(instance, table)
