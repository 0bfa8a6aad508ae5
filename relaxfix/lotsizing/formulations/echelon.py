"""What the strong formulations know of each item's echelon: its demand, lateness and setups."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from relaxfix.lotsizing.analysis.requirements import may_lag, net_demand
from relaxfix.lotsizing.formulations.builder import Cell
from relaxfix.plant.arrays import Plant, cumulated
from relaxfix.plant.bom import row
from relaxfix.plant.magnitudes import ROUNDING

# None of these lets a plan do with less than its net echelon demand, but for its lag.
SUPPORTED = {"receipts", "lot domain", "stock curve", "stock limit", "shared setup"}
# The setups that let an item be made at some time from a first period to each of the next ones.
Gate = Callable[[int, int], Any]


def gates(m: Any, plant: Plant, left_out: np.ndarray) -> list[list[Gate]]:
    """Per item, its own setups unless it is `left_out`, and each of its shared setups.

    `gate(first, t)` is the term that period t adds. Their sum from `first` to t is at least 1 if
    the item is made in that range.
    """

    def own(j: int) -> Gate:
        return lambda first, t: m.S[j, t] + m.W[j, t] if t == first else m.S[j, t]

    def shared(f: int) -> Gate:
        return lambda _, t: m.family[f, t]

    found = [[] if out else [own(j)] for j, out in enumerate(left_out)]
    for f, each in enumerate(plant.shared_setups):
        for j in each.members:
            found[j].append(shared(f))
    return found


def lags(m: Any, plant: Plant) -> dict[Cell, Any]:
    """L, the most by which an item can be behind its net echelon demand, as a sum of backlogs:

    L_jt = B_jt + Σ_k r_jk L_k,t+v
    """
    return _down_the_structure(plant, getattr(m, "backlog", {}))


def stocks_ahead(m: Any, plant: Plant) -> dict[Cell, Any]:
    """E, what is made ahead of the net echelon demand, where an item can lag; as a sum of stocks.

    It follows from the balances. As variables of their own, E and L made LPs 20 times slower.
    """
    if not (stocks := _down_the_structure(plant, m.I)):
        return {}
    # With every stock and backlog at 0, this is what would have been made.
    items, demand = plant.items, net_demand(plant)
    booked = items.initial_stock[:, None] + plant.ahead(cumulated(plant.receipts))[:, 1:]
    implied = items.demand.cumsum(axis=1) - booked
    for j in np.argsort(plant.level, kind="stable"):
        parents, quantities = row(plant.bom, j)
        implied[j] += (quantities @ implied[parents])[_ahead(plant, j)]
    implied -= demand.cumsum(axis=1)
    implied[np.abs(implied) <= ROUNDING * demand.sum(axis=1, keepdims=True)] = 0
    return {cell: total + float(implied[cell]) for cell, total in stocks.items()}


def _down_the_structure(plant: Plant, variable: Any) -> dict[Cell, Any]:
    """An item's own variable, if it has one, and its parents' sums, for the items that can lag."""
    if not (lagging := may_lag(plant)).any():
        return {}
    terms: dict[Cell, Counter[Cell]] = {}
    for j in np.argsort(plant.level, kind="stable").tolist():
        parents = list(zip(*(each.tolist() for each in row(plant.bom, j))))
        for t, ahead in enumerate(_ahead(plant, j).tolist()):
            terms[j, t] = Counter({(j, t): 1} if (j, t) in variable else {})
            for k, r in parents:
                terms[j, t].update({cell: r * amount for cell, amount in terms[k, ahead].items()})
    return {
        (j, t): sum(amount * variable[cell] for cell, amount in found.items())
        for (j, t), found in terms.items()
        if lagging[j]
    }


def _ahead(plant: Plant, j: int) -> np.ndarray:
    return np.minimum(np.arange(plant.n_periods) + plant.items.lead_time[j], plant.n_periods - 1)
