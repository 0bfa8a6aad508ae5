"""Performed setups S and links W, as the strong formulations state them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from relaxfix.lotsizing.formulations import core
from relaxfix.mip.labels import label
from relaxfix.plant.arrays import Plant
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan


def model_with_setups(plant: Plant) -> Any:
    """Everything but the rows that tie lots to setups.

    Q_jt says that j's state passes through all of period t, and K_mt = Σ_j Q_jt that some
    state does. Stating K keeps the model linear in the number of items on a resource.
    """
    import pyomo.core as pyo

    m = core.new_model(plant)
    S = core.item_variable(m, plant, "S", pyo.Binary)
    core.add_carryover_variable(m, plant)
    core.add_flows_and_cost(m, plant, setup=lambda j, t: S[j, t])
    _add_lot_capacities(m, plant)
    on = core.linked_items(plant)
    if not on:
        return m
    W, Q = m.W, core.item_variable(m, plant, "Q", pyo.UnitInterval, link=True)
    carried, last = np.flatnonzero(plant.can_carry).tolist(), plant.n_periods - 1
    for (j, t), through in Q.items():
        if t == last or not plant.can_carry[j]:
            through.setub(0)
    m.K = pyo.Var(list(on), m.T, bounds=(0, 1))
    for r, t in m.K:
        label(m.K[r, t], period=t)

    @m.Constraint(carried, range(last))
    def link_from(m: Any, j: int, t: int) -> Any:
        return W[j, t + 1] <= S[j, t] + Q[j, t]

    @m.Constraint(carried, range(last), [0, 1])
    def through_needs_links(m: Any, j: int, t: int, step: int) -> Any:
        return Q[j, t] <= W[j, t + step]

    @m.Constraint(list(on), m.T)
    def some_state_passes(m: Any, r: int, t: int) -> Any:
        return m.K[r, t] == sum(Q[j, t] for j in on[r])

    @m.Constraint([(r, j) for r in on for j in on[r]], m.T)
    def one_activity(m: Any, r: int, j: int, t: int) -> Any:
        return S[j, t] + W[j, t] + m.K[r, t] - Q[j, t] <= 1

    return m


def _add_lot_capacities(m: Any, plant: Plant) -> None:
    """a X ≤ (C − st) S + C W + O: the capacity as a big M, which holds whatever the flows."""
    a, st = plant.operations.unit_time.tolist(), plant.operations.setup_time.tolist()
    B, C = core.big_m(plant), plant.resources.capacity.tolist()
    routes = np.argwhere((plant.operations.unit_time > 0) & ~plant.has_free_setups).tolist()
    binding = [(r, j, t) for r, j in routes for t in m.T if a[r][j] * B[j][t] > C[r][t] - st[r][j]]

    @m.Constraint(binding)
    def lot_capacity(m: Any, r: int, j: int, t: int) -> Any:
        regular = (C[r][t] - st[r][j]) * m.S[j, t] + C[r][t] * m.W[j, t]
        return a[r][j] * m.X[j, t] <= regular + m.overtime[r, t] + m.excess[r, t]


def values(instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
    through = core.kept_through(plan)
    flows = core.flow_values(instance, plan)
    return {**flows, "S": plan.setup, "Q": through, "K": instance.runs_on @ through}


def plan(plant: Plant, table: Callable[[str], np.ndarray]) -> Plan:
    return core.clean_plan(plant, table("X"), table("S"), table("W"))
