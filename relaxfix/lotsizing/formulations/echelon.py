"""What the strong formulations know of each item's echelon: its demand, lateness and setups."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from relaxfix.lotsizing.bom import row
from relaxfix.lotsizing.checker import booked
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import ROUNDING, may_lag, net_demand
from relaxfix.lotsizing.rules.rule import Cell

# The setups that let an item be made at some time from a first period to each of the next ones.
Gate = Callable[[int, int], Any]


def gates(m: Any, instance: Instance) -> list[list[Gate]]:
    """Per item, its own setups unless they are free, and those of each of its families.

    `gate(first, t)` is the term that period t adds. Their sum from `first` to t is at least 1 if
    the item is made in that range.
    """

    def own(j: int) -> Gate:
        return lambda first, t: m.S[j, t] + m.W[j, t] if t == first else m.S[j, t]

    def shared(f: int) -> Gate:
        return lambda _, t: m.family[f, t]

    found = [[] if free else [own(j)] for j, free in enumerate(instance.has_free_setups)]
    for f, members in enumerate(instance.family_members):
        for j in members:
            found[j].append(shared(f))
    return found


def lags(m: Any, instance: Instance) -> dict[Cell, Any]:
    """L, the most by which an item can be behind its net echelon demand, as a sum of backlogs:

    L_jt = B_jt + Σ_k r_jk L_k,t+v
    """
    return _down_the_structure(instance, getattr(m, "backlog", {}))


def stocks_ahead(m: Any, instance: Instance) -> dict[Cell, Any]:
    """E, what is made ahead of the net echelon demand, where an item can lag; as a sum of stocks.

    It follows from the balances. As variables of their own, E and L made LPs 20 times slower.
    """
    if not (stocks := _down_the_structure(instance, m.I)):
        return {}
    nothing, demand = np.zeros(instance.demand.shape), net_demand(instance)
    stock = booked(instance, Plan(nothing, nothing, nothing))[0]
    # With every stock and backlog at 0, this is what would have been made.
    implied = stock.backlog - stock.stock
    for j in np.argsort(instance.level, kind="stable"):
        parents, quantities = row(instance.bom, j)
        implied[j] += (quantities @ implied[parents])[_ahead(instance, j)]
    implied -= demand.cumsum(axis=1)
    implied[np.abs(implied) <= ROUNDING * demand.sum(axis=1, keepdims=True)] = 0
    return {cell: total + float(implied[cell]) for cell, total in stocks.items()}


def _down_the_structure(instance: Instance, variable: Any) -> dict[Cell, Any]:
    """An item's own variable, if it has one, and its parents' sums, for the items that can lag."""
    if not (lagging := may_lag(instance)).any():
        return {}
    terms: dict[Cell, Counter[Cell]] = {}
    for j in np.argsort(instance.level, kind="stable").tolist():
        parents = list(zip(*(each.tolist() for each in row(instance.bom, j))))
        for t, ahead in enumerate(_ahead(instance, j).tolist()):
            terms[j, t] = Counter({(j, t): 1} if (j, t) in variable else {})
            for k, r in parents:
                terms[j, t].update({cell: r * amount for cell, amount in terms[k, ahead].items()})
    return {
        (j, t): sum(amount * variable[cell] for cell, amount in found.items())
        for (j, t), found in terms.items()
        if lagging[j]
    }


def _ahead(instance: Instance, j: int) -> np.ndarray:
    return np.minimum(np.arange(instance.n_periods) + instance.lead_time[j], instance.n_periods - 1)
