"""The inventory-and-lot-size model, (1.1) to (1.10) of Sürie's description."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxfix.lotsizing.formulations import core
from relaxfix.mip.labels import label
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan


@dataclass(frozen=True)
class Basic:
    """The textbook model, in setup states Y and links W. Small, with a very weak LP bound."""

    def build(self, instance: Instance) -> Any:
        import pyomo.core as pyo

        plant = instance.plant
        m = core.new_model(plant)
        core.item_variable(m, plant, "Y", pyo.Binary)
        core.add_carryover_variable(m, plant)
        core.add_flows_and_cost(m, plant, setup=lambda j, t: m.Y[j, t] - m.W[j, t])
        B, on = core.big_m(plant), core.linked_items(plant)
        carried = np.flatnonzero(plant.can_carry).tolist()
        inner = range(plant.n_periods - 1)
        m.Q = pyo.Var(list(on), inner, bounds=(0, 1))
        for r, t in m.Q:
            label(m.Q[r, t], period=t)

        @m.Constraint(m.J, m.T)
        def needs_setup(m: Any, j: int, t: int) -> Any:  # (1.4)
            return m.X[j, t] <= B[j][t] * m.Y[j, t]

        @m.Constraint(carried, inner)
        def link_from(m: Any, j: int, t: int) -> Any:  # (1.6)
            return m.W[j, t + 1] <= m.Y[j, t]

        @m.Constraint(carried, m.T)
        def link_to(m: Any, j: int, t: int) -> Any:  # (1.7)
            return m.W[j, t] <= m.Y[j, t]

        @m.Constraint(list(on), inner)
        def several_items(m: Any, r: int, t: int) -> Any:  # (1.8)
            return 1 - sum(m.Y[j, t] for j in on[r]) + plant.shape[0] * m.Q[r, t] >= 0

        @m.Constraint([(r, j) for r in on for j in on[r]], inner)
        def kept_alone(m: Any, r: int, j: int, t: int) -> Any:  # (1.9)
            return m.W[j, t + 1] + m.W[j, t] + m.Q[r, t] <= 2

        return m

    def values(self, instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
        state = plan.setup + plan.carryover
        return {**core.flow_values(instance, plan), "Y": state, "Q": instance.runs_on @ state > 1}

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        return core.clean_plan(instance.plant, table("X"), table("Y") - table("W"), table("W"))
