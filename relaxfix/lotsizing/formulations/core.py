"""What all formulations share: lots, stock, overtime, flow balances, capacities and cost."""

from collections.abc import Callable
from typing import Any

import numpy as np

from relaxfix.lotsizing.checker import booked, check
from relaxfix.lotsizing.formulations.builder import PyomoBuilder, homes
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lot_bounds import largest_lots
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.rules.catalogue import RULES, rules_of
from relaxfix.lotsizing.settling import settled_lots
from relaxfix.mip.labels import label
from relaxfix.mip.model import Model


def new_model(instance: Instance) -> Any:
    """A model with the index sets and the continuous variables X, I and O."""
    import pyomo.core as pyo

    m = pyo.ConcreteModel(name="lot_sizing")
    m.J = pyo.RangeSet(0, instance.n_items - 1)
    m.T = pyo.RangeSet(0, instance.n_periods - 1)
    m.M = pyo.RangeSet(0, instance.n_resources - 1)
    item_variable(m, instance, "X", pyo.NonNegativeReals)
    item_variable(m, instance, "I", pyo.NonNegativeReals)
    for j in m.J:
        m.I[j, m.T.last()].setlb(float(instance.final_stock[j]))
    m.overtime = pyo.Var(m.M, m.T, bounds=lambda _, r, t: (0, instance.overtime_limit[r, t].item()))
    # Overtime above its limit. Held at 0, and opened only to look for a first plan or to
    # explain why there is none.
    m.excess = pyo.Var(m.M, m.T, bounds=(0, 0))
    for r, t in m.overtime:
        label(m.overtime[r, t], period=t)
        label(m.excess[r, t], period=t)
    return m


def item_variable(m: Any, instance: Instance, name: str, domain: Any, link: bool = False) -> Any:
    """Add a variable over items × periods, labelled with the item's first resource."""
    import pyomo.core as pyo

    variable = pyo.Var(m.J, m.T, domain=domain)
    m.add_component(name, variable)
    home = homes(instance)
    for (j, t), member in variable.items():
        label(member, period=t, item=j, resource=home[j], link=link)
    return variable


def add_carryover_variable(m: Any, instance: Instance) -> None:
    """W, with at most one link per resource and period (1.5)."""
    import pyomo.core as pyo

    item_variable(m, instance, "W", pyo.Binary, link=True)
    for (j, t), link in m.W.items():
        if not instance.can_carry[j] or (t == 0 and not instance.initial_setup[j]):
            link.setub(0)
        if instance.has_free_setups[j]:  # so that subproblems are sized by the true integers
            link.domain = pyo.NonNegativeReals
    on = linked_items(instance)

    @m.Constraint(list(on), m.T)
    def one_link(m: Any, r: int, t: int) -> Any:
        return sum(m.W[j, t] for j in on[r]) <= 1


def add_flows_and_cost(m: Any, instance: Instance, setup: Callable[[int, int], Any]) -> None:
    """(1.1) to (1.3) and the plant rules, where `setup(j, t)` is 1 if a setup is performed."""
    import pyomo.core as pyo

    ruled = PyomoBuilder(m, instance, state=lambda j, t: setup(j, t) + m.W[j, t])
    for rule in rules_of(instance):
        rule.extend(ruled)
    X, I, O, drawn = m.X, m.I, m.overtime, ruled.drawn  # noqa: E741
    P, L0, v = (x.tolist() for x in (instance.demand, instance.initial_stock, instance.lead_time))
    a, st, C = (x.tolist() for x in (instance.unit_time, instance.setup_time, instance.capacity))
    h, sc = instance.holding_cost.tolist(), instance.setup_cost.tolist()
    oc = instance.overtime_cost.tolist()
    on = [np.flatnonzero(items).tolist() for items in instance.runs_on]

    @m.Constraint(m.J, m.T)
    def balance(m: Any, j: int, t: int) -> Any:
        before = I[j, t - 1] if t else L0[j] - drawn(j, 0, v[j])
        before = sum(ruled.inflow.get((j, t), ()), before)
        return before + X[j, t] == P[j][t] + drawn(j, t + v[j], t + v[j] + 1) + I[j, t]

    @m.Constraint([j for j in m.J if v[j] and ruled.parents[j]])
    def lead_time(m: Any, j: int) -> Any:
        return drawn(j, 0, v[j]) <= L0[j] + float(instance.receipts[j, : v[j]].sum())

    @m.Constraint(m.M, m.T)
    def capacity(m: Any, r: int, t: int) -> Any:
        load = sum(a[r][j] * X[j, t] + st[r][j] * setup(j, t) for j in on[r])
        load = sum(ruled.load.get((r, t), ()), load)
        return load - O[r, t] - m.excess[r, t] <= C[r][t]

    m.cost = pyo.Objective(
        expr=pyo.quicksum(h[j][t] * I[j, t] + sc[j][t] * setup(j, t) for j, t in X)
        + pyo.quicksum(oc[r][t] * O[r, t] for r, t in O)
        + pyo.quicksum(ruled.costs)
    )


def big_m(instance: Instance) -> list[list[float]]:
    return largest_lots(instance).tolist()


def leave_free_setups_on(variable: Any, instance: Instance) -> None:
    """They would be binaries without a cost, and subproblems would hold them at 0."""
    import pyomo.core as pyo

    for j in np.flatnonzero(instance.has_free_setups).tolist():
        for t in range(instance.n_periods):
            variable[j, t].domain = pyo.Reals
            variable[j, t].fix(1)


def setup_values(instance: Instance, plan: Plan) -> np.ndarray:
    return np.maximum(plan.setup, instance.has_free_setups[:, None])


def linked_items(instance: Instance) -> dict[int, list[int]]:
    """The items of each resource on which a setup state can be carried over."""
    carried = instance.runs_on & instance.can_carry
    return {r: np.flatnonzero(items).tolist() for r, items in enumerate(carried) if items.any()}


def column_sizes(instance: Instance, model: Model) -> np.ndarray:
    """The orders of magnitude of the built-in formulations' variables; NaN for any other."""
    sizes, known = np.full(len(model.cost), np.nan), magnitudes(instance)
    for names, per_row in (
        (("X", "I", "E", "Z", "U", "L"), known.quantity),
        (tuple(name for rule in RULES for name in rule.quantities), known.quantity),
        (("overtime", "excess"), known.time),
        (("Q", "K"), np.ones(max(instance.n_items, instance.n_resources))),
    ):
        for name in names:
            if (members := model.variables.get(name)) and members.index:
                sizes[members.positions] = per_row[members.index[0]]
    return sizes


def flow_values(instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
    evaluation = check(instance, plan)
    overtime = np.minimum(evaluation.overtime, instance.overtime_limit)
    rules = rules_of(instance)
    books = booked(instance, plan)[0] if rules else None
    return {
        **{name: table for rule in rules if books for name, table in rule.values(books).items()},
        "X": plan.production,
        "W": plan.carryover,
        "I": evaluation.stock,
        "overtime": overtime,
        "excess": evaluation.overtime - overtime,
    }


def kept_through(plan: Plan) -> np.ndarray:
    """1 where an item's state comes into a period and goes out of it again."""
    return np.pad(plan.carryover[:, :-1] * plan.carryover[:, 1:], ((0, 0), (0, 1)))


def clean_plan(
    instance: Instance, production: np.ndarray, setup: np.ndarray, carryover: np.ndarray
) -> Plan:
    """A solver's tables without its numerical dust."""
    setup, carryover = np.round(setup) + 0.0, np.round(carryover) + 0.0
    lots = settled_lots(instance, np.where(setup + carryover > 0, production, 0.0))
    return Plan(lots, np.where(instance.has_free_setups[:, None], lots > 0, setup), carryover)
