"""The simple-plant-location model: each lot is split by the period that it serves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxfix.errors import InputError
from relaxfix.lotsizing.analysis.lot_bounds import largest_surplus
from relaxfix.lotsizing.analysis.requirements import may_lag, net_demand
from relaxfix.lotsizing.formulations import core, echelon, setups
from relaxfix.lotsizing.formulations.builder import add_rows, add_variable
from relaxfix.mip.labels import label
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan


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

        plant = instance.plant
        for primitive in sorted(plant.primitives - echelon.SUPPORTED):
            raise InputError(f"plant-location cannot take a {primitive}")
        m = setups.model_with_setups(plant)
        D, lagging, end = net_demand(plant).tolist(), may_lag(plant), plant.n_periods
        most_late, gates = echelon.lags(m, plant), echelon.gates(m, plant, np.zeros(len(D)))
        surplus = largest_surplus(plant).tolist()
        demands = [(j, u) for j, u in m.X if D[j][u] > 0]
        parts = [(j, t, u) for j, u in demands for t in range(end if lagging[j] else u + 1)]
        m.Z = Z = pyo.Var(parts, bounds=(0, None))
        for (j, t, _), part in m.Z.items():
            label(part, period=t, item=j)
        U = core.item_variable(m, plant, "U", pyo.NonNegativeReals)

        @m.Constraint(m.J, m.T)
        def lot(m: Any, j: int, t: int) -> Any:
            return m.X[j, t] == sum(Z[j, t, u] for u in m.T if (j, t, u) in Z) + U[j, t]

        @m.Constraint(demands)
        def served(m: Any, j: int, u: int) -> Any:
            total = sum(Z[j, t, u] for t in m.T if (j, t, u) in Z)
            return total <= D[j][u] if lagging[j] else total == D[j][u]

        L = add_variable(m, plant, "L", np.outer(lagging, np.ones(end, dtype=bool)))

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
        demand, lots = net_demand(instance.plant), plan.production
        made, due = lots.cumsum(axis=1)[:, :, None], demand.cumsum(axis=1)[:, None, :]
        begin = np.maximum(made - lots[:, :, None], due - demand[:, None, :])
        split = np.maximum(np.minimum(made, due) - begin, 0)
        parts = {"Z": split, "U": lots - split.sum(axis=2)}
        lag = np.maximum((demand - lots).cumsum(axis=1), 0)
        return {**setups.values(instance, plan), **parts, "L": lag}

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        return setups.plan(instance.plant, table)
