"""What all formulations share: lots, stock, overtime, flow balances, capacities and cost."""

from collections.abc import Callable
from typing import Any

import numpy as np

from relaxfix.lotsizing.analysis.lot_bounds import largest_lots
from relaxfix.lotsizing.formulations import lots, stock
from relaxfix.lotsizing.formulations.builder import Builder, homes
from relaxfix.lotsizing.mrp import settled_lots
from relaxfix.mip.labels import label
from relaxfix.mip.model import Model
from relaxfix.plant.arrays import Plant
from relaxfix.plant.checker import ledger_of, overtime_of
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan

PRIMITIVES = {
    "receipts": stock.add_receipts,
    "stock curve": stock.add_stock_curve,
    "stock limit": stock.add_stock_limits,
    "lot domain": lots.add_lot_domain,
    "shared setup": lots.add_shared_setups,
}


def new_model(plant: Plant) -> Any:
    """A model with the index sets and the continuous variables X, I and O."""
    import pyomo.core as pyo

    m = pyo.ConcreteModel(name="lot_sizing")
    m.J = pyo.RangeSet(0, plant.shape[0] - 1)
    m.T = pyo.RangeSet(0, plant.n_periods - 1)
    m.M = pyo.RangeSet(0, len(plant.resources.names) - 1)
    item_variable(m, plant, "X", pyo.NonNegativeReals)
    item_variable(m, plant, "I", pyo.NonNegativeReals)
    for j in m.J:
        m.I[j, m.T.last()].setlb(float(plant.items.final_stock[j]))
    limit = plant.resources.overtime_limit.tolist()
    m.overtime = pyo.Var(m.M, m.T, bounds=lambda _, r, t: (0, limit[r][t]))
    # Overtime above its limit. Held at 0, and opened only to look for a first plan or to
    # explain why there is none.
    m.excess = pyo.Var(m.M, m.T, bounds=(0, 0))
    for r, t in m.overtime:
        label(m.overtime[r, t], period=t)
        label(m.excess[r, t], period=t)
    return m


def item_variable(m: Any, plant: Plant, name: str, domain: Any, link: bool = False) -> Any:
    """Add a variable over items × periods, labelled with the item's first resource."""
    import pyomo.core as pyo

    variable = pyo.Var(m.J, m.T, domain=domain)
    m.add_component(name, variable)
    home = homes(plant)
    for (j, t), member in variable.items():
        label(member, period=t, item=j, resource=home[j], link=link)
    return variable


def add_carryover_variable(m: Any, plant: Plant) -> None:
    """W, with at most one link per resource and period (1.5)."""
    import pyomo.core as pyo

    item_variable(m, plant, "W", pyo.Binary, link=True)
    for (j, t), link in m.W.items():
        if not plant.can_carry[j] or (t == 0 and not plant.operations.initial_setup[j]):
            link.setub(0)
    on = linked_items(plant)

    @m.Constraint(list(on), m.T)
    def one_link(m: Any, r: int, t: int) -> Any:
        return sum(m.W[j, t] for j in on[r]) <= 1


def add_flows_and_cost(m: Any, plant: Plant, setup: Callable[[int, int], Any]) -> None:
    """(1.1) to (1.3) and the primitives, where `setup(j, t)` is 1 if a setup is performed."""
    import pyomo.core as pyo

    builder = Builder(m, plant, state=lambda j, t: setup(j, t) + m.W[j, t])
    for primitive in sorted(plant.primitives, key=list(PRIMITIVES).index):
        PRIMITIVES[primitive](builder)
    X, I, O, drawn = m.X, m.I, m.overtime, builder.drawn  # noqa: E741
    items, operations, resources = plant.items, plant.operations, plant.resources
    P, L0, v = (x.tolist() for x in (items.demand, items.initial_stock, items.lead_time))
    a, st, C = (
        x.tolist() for x in (operations.unit_time, operations.setup_time, resources.capacity)
    )
    h, sc = plant.stock.holding_cost.tolist(), operations.setup_cost.tolist()
    oc = resources.overtime_cost.tolist()
    on = [np.flatnonzero(items).tolist() for items in plant.runs_on]

    @m.Constraint(m.J, m.T)
    def balance(m: Any, j: int, t: int) -> Any:
        before = I[j, t - 1] if t else L0[j] - drawn(j, 0, v[j])
        before = sum(builder.inflow.get((j, t), ()), before)
        return before + X[j, t] == P[j][t] + drawn(j, t + v[j], t + v[j] + 1) + I[j, t]

    @m.Constraint([j for j in m.J if v[j] and builder.users[j]])
    def lead_time(m: Any, j: int) -> Any:
        return drawn(j, 0, v[j]) <= L0[j] + float(plant.receipts[j, : v[j]].sum())

    @m.Constraint(m.M, m.T)
    def capacity(m: Any, r: int, t: int) -> Any:
        load = sum(a[r][j] * X[j, t] + st[r][j] * setup(j, t) for j in on[r])
        load = sum(builder.load.get((r, t), ()), load)
        return load - O[r, t] - m.excess[r, t] <= C[r][t]

    m.cost = pyo.Objective(
        expr=pyo.quicksum(h[j][t] * I[j, t] + sc[j][t] * setup(j, t) for j, t in X)
        + pyo.quicksum(oc[r][t] * O[r, t] for r, t in O)
        + pyo.quicksum(builder.costs)
    )


def big_m(plant: Plant) -> list[list[float]]:
    return largest_lots(plant).tolist()


def leave_free_setups_on(m: Any, plant: Plant) -> None:
    """Fix the setups that cost nothing at 1, or subproblems would hold them at 0."""
    import pyomo.core as pyo

    for j in np.flatnonzero(plant.has_free_setups).tolist():
        for t in m.T:
            setup = (m.S if hasattr(m, "S") else m.Y)[j, t]
            setup.domain = m.W[j, t].domain = pyo.NonNegativeReals  # so that they count as none
            setup.fix(1)


def linked_items(plant: Plant) -> dict[int, list[int]]:
    """The items of each resource on which a setup state can be carried over."""
    carried = plant.runs_on & plant.can_carry
    return {r: np.flatnonzero(items).tolist() for r, items in enumerate(carried) if items.any()}


def column_sizes(plant: Plant, model: Model) -> np.ndarray:
    """The orders of magnitude of the built-in formulations' variables; NaN for any other."""
    sizes, known = np.full(len(model.cost), np.nan), plant.magnitudes
    for names, per_row in (
        (("X", "I", "E", "Z", "U", "L", *stock.QUANTITIES), known.quantity),
        (("overtime", "excess"), known.time),
        (("Q", "K"), np.ones(max(plant.runs_on.shape))),
    ):
        for name in names:
            if (members := model.variables.get(name)) and members.index:
                sizes[members.positions] = per_row[members.index[0]]
    return sizes


def flow_values(instance: Instance, plan: Plan) -> dict[str, np.ndarray]:
    """The variables that all formulations share, in a plan."""
    ledger, _ = ledger_of(instance, plan)
    overtime = overtime_of(instance, ledger.load)
    allowed = np.minimum(overtime, instance.overtime_limit)
    values = lots.values(instance.plant, ledger) | stock.values(instance.plant, ledger)
    values |= {"X": plan.production, "W": plan.carryover, "I": ledger.stock}
    return values | {"overtime": allowed, "excess": overtime - allowed}


def kept_through(plan: Plan) -> np.ndarray:
    """1 where an item's state comes into a period and goes out of it again."""
    return np.pad(plan.carryover[:, :-1] * plan.carryover[:, 1:], ((0, 0), (0, 1)))


def clean_plan(
    plant: Plant, production: np.ndarray, setup: np.ndarray, carryover: np.ndarray
) -> Plan:
    """A solver's tables without its rounding errors."""
    setup, carryover = np.round(setup) + 0.0, np.round(carryover) + 0.0
    return Plan(
        settled_lots(plant, np.where(setup + carryover > 0, production, 0.0)), setup, carryover
    )
