"""The rows of the primitives on stocks: receipts, the stock curve, and limits."""

from typing import Any

import numpy as np

from relaxfix.lotsizing.formulations.builder import Builder, add_rows, add_variable, cells
from relaxfix.plant.arrays import Plant, cumulated
from relaxfix.plant.bom import row
from relaxfix.plant.rules.rule import Ledger

QUANTITIES = ("backlog", "below_safety")  # continuous, and in their item's unit
FLOW_ROWS = ("only_customers_wait", "safety_stock", "stock_limit")  # which hold without setups


def add_receipts(builder: Builder) -> None:
    """One is stock a lead time ahead, but only for parents: I_jt + their draws ≥ what is coming."""
    plant, coming = builder.plant, _coming(builder.plant)
    inflow = np.diff(plant.ahead(cumulated(plant.receipts))[:, 1:], axis=1, prepend=0)
    for cell in cells(inflow > 0):
        builder.inflow[cell].append(float(inflow[cell]))
    rows = ((c, _usable(builder, *c) >= float(coming[c])) for c in cells(coming > 0))
    add_rows(builder.m, "not_before_arrival", rows)


def add_stock_curve(builder: Builder) -> None:
    """I − B takes the place of the stock in the balance, and I + below ≥ the safety stock."""
    m, plant, curve = builder.m, builder.plant, builder.plant.stock
    demand, coming = plant.items.demand, _coming(plant)
    possible = plant.may_wait.any(axis=1, keepdims=True) & (demand.cumsum(axis=1) > 0)
    possible[:, -1] &= plant.may_stay_open
    B = add_variable(m, plant, "backlog", possible, upper=demand.cumsum(axis=1))
    for j, t in B:
        builder.inflow[j, t].append(B[j, t])
        builder.inflow[j, t + 1].append(-B[j, t])
    builder.costs += [float(curve.backlog_cost[c]) * B[c] for c in B if plant.may_wait[c]]
    used = cells(possible & plant.is_component[:, None])
    rows = (((j, t), B[j, t] <= _at(B, j, t - 1) + float(demand[j, t])) for j, t in used)
    add_rows(m, "only_customers_wait", rows)
    punctual = cells(possible & ~plant.may_wait)
    add_rows(m, "on_time", ((c, m.I[c] >= B[c]) for c in punctual))
    rows = ((c, _usable(builder, *c) >= B[c] + float(coming[c])) for c in punctual if coming[c])
    add_rows(m, "on_time_too", rows)
    price = np.where(plant.may_wait, curve.backlog_cost, 0.0)  # also where it is only booked
    _forbid_hoarding(builder, B, possible & curve._replace(backlog_cost=price).tempts_to_hoard)
    below = add_variable(m, plant, "below_safety", curve.safety > 0)
    builder.costs += [float(curve.safety_cost[cell]) * below[cell] for cell in below]
    add_rows(m, "safety_stock", ((c, m.I[c] + below[c] >= float(curve.safety[c])) for c in below))


def _forbid_hoarding(builder: Builder, B: Any, where: np.ndarray) -> None:
    """Where safety stock is dearer than lateness, a model would keep it and let customers wait.

    A backlog then needs a reason: no stock, only stock that has not arrived, or the next
    period's backlog. Each reason is a binary.
    """
    m, plant, demand = builder.m, builder.plant, builder.plant.items.demand
    due, coming, reasons = demand.cumsum(axis=1), _coming(plant), []
    supply = (builder.most + plant.receipts).sum(axis=1) + plant.items.initial_stock
    followed = np.pad(where[:, 1:], ((0, 0), (0, 1))) & plant.is_component[:, None]

    def arrived(j: int, t: int) -> Any:
        return _usable(builder, j, t) - float(coming[j, t])

    def served_next(j: int, t: int) -> Any:
        return B[j, t] + float(demand[j, t + 1]) - B[j, t + 1]

    for name, applies, amount, most in (
        ("no_stock", where, lambda j, t: m.I[j, t], supply),
        ("not_arrived", where & (coming > 0), arrived, supply),
        ("kept_for_parents", where & followed, served_next, due[:, -1]),
    ):
        reasons.append(y := add_variable(m, plant, name, applies, "Binary"))
        add_rows(m, f"{name}_holds", ((c, amount(*c) <= float(most[c[0]]) * (1 - y[c])) for c in y))
    rows = ((c, B[c] <= float(due[c]) * sum(_at(y, *c) for y in reasons)) for c in cells(where))
    add_rows(m, "backlog_has_a_reason", rows)


def add_stock_limits(builder: Builder) -> None:
    """Σ_j weight_j I_jt ≤ most + overflow, which exists only where it has a price."""
    m, (_, weights, most, price) = builder.m, builder.plant.limits
    firsts, is_soft = weights.indices[weights.indptr[:-1]].tolist(), np.isfinite(most + price)
    overflow = add_variable(m, builder.plant, "overflow", is_soft, items=firsts)
    builder.costs += [float(price[cell]) * overflow[cell] for cell in overflow]

    def within(n: int, t: int) -> Any:
        held = sum(float(weight) * m.I[int(j), t] for j, weight in zip(*row(weights, n)))
        return held - _at(overflow, n, t) <= float(most[n, t])

    add_rows(m, "stock_limit", ((cell, within(*cell)) for cell in cells(np.isfinite(most))))


def values(plant: Plant, ledger: Ledger) -> dict[str, np.ndarray]:
    """These primitives' variables in a plan."""
    stock, backlog, tolerance = ledger.stock, ledger.backlog, ledger.tolerance
    served_next = backlog[:, :-1] + plant.items.demand[:, 1:] - backlog[:, 1:]
    return {
        "backlog": backlog,
        "no_stock": stock <= tolerance,
        "not_arrived": (stock <= ledger.unarrived + tolerance) & (ledger.unarrived > 0),
        "kept_for_parents": np.pad(served_next <= tolerance, ((0, 0), (0, 1))),
        "below_safety": np.maximum(plant.stock.safety - stock.clip(0), 0),
        "overflow": np.maximum(plant.limits.weights @ stock - plant.limits.most, 0),
    }


def _coming(plant: Plant) -> np.ndarray:
    """J × T: the receipts that are booked as stock, and have not arrived."""
    return (plant.ahead(arrived := cumulated(plant.receipts)) - arrived)[:, 1:]


def _usable(builder: Builder, j: int, t: int) -> Any:
    """The stock, with what parents have drawn ahead of their lots."""
    return builder.m.I[j, t] + builder.drawn(j, t + 1, t + 1 + builder.plant.items.lead_time[j])


def _at(variable: Any, j: int, t: int) -> Any:
    return variable[j, t] if (j, t) in variable else 0  # noqa: SIM401
