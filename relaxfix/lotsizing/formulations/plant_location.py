"""The simple-plant-location model: each lot is split by the period that it serves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxfix.lotsizing.formulations import core, setups
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import net_demand, surplus_bound
from relaxfix.mip.labels import label


@dataclass(frozen=True)
class PlantLocation:
    """Lots split by the period served: the strongest bound, and quadratic in the periods.

    Z_jtu is what is made in t for the net echelon demand D_ju, and U_jt what is made for none:

        X_jt = Σ_u Z_jtu + U_jt      Σ_t Z_jtu = D_ju      Z_jtu ≤ D_ju (S_jt + W_jt)
    """

    def build(self, instance: Instance) -> Any:
        import pyomo.core as pyo

        m = setups.model_with_setups(instance)
        D, surplus = net_demand(instance).tolist(), surplus_bound(instance).tolist()
        demands = [(j, u) for j, u in m.X if D[j][u] > 0]
        m.Z = pyo.Var([(j, t, u) for j, u in demands for t in range(u + 1)], bounds=(0, None))
        for (j, t, _), part in m.Z.items():
            label(part, period=t, item=j)
        U = core.item_variable(m, instance, "U", pyo.NonNegativeReals)

        @m.Constraint(m.J, m.T)
        def lot(m: Any, j: int, t: int) -> Any:
            served = (u for u in range(t, instance.n_periods) if D[j][u] > 0)
            return m.X[j, t] == sum(m.Z[j, t, u] for u in served) + U[j, t]

        @m.Constraint(demands)
        def served(m: Any, j: int, u: int) -> Any:
            return sum(m.Z[j, t, u] for t in range(u + 1)) == D[j][u]

        @m.Constraint(m.Z.index_set())
        def needs_setup(m: Any, j: int, t: int, u: int) -> Any:
            return m.Z[j, t, u] <= D[j][u] * (m.S[j, t] + m.W[j, t])

        @m.Constraint(m.J, m.T)
        def surplus_needs_setup(m: Any, j: int, t: int) -> Any:
            return U[j, t] <= surplus[j] * (m.S[j, t] + m.W[j, t])

        return m

    def values(self, instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
        # First in, first out: the overlap of each lot with each demand on a cumulative scale.
        demand, lots = net_demand(instance), plan.production
        made, due = lots.cumsum(axis=1)[:, :, None], demand.cumsum(axis=1)[:, None, :]
        begin = np.maximum(made - lots[:, :, None], due - demand[:, None, :])
        split = np.maximum(np.minimum(made, due) - begin, 0)
        return {**setups.values(instance, plan), "Z": split, "U": lots - split.sum(axis=2)}

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        return setups.plan(table)
