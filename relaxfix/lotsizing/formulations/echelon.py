"""What the strong formulations know of each item's echelon: its demand, lateness and setups."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.bom import row
from relaxfix.lotsizing.formulations.builder import add_rows, cell_variable
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.requirements import may_lag, net_demand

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


def add_lag(m: Any, instance: Instance) -> Any:
    """L, by how much an item is behind its net echelon demand. Only backlog allows that:

    L_jt ≤ B_jt + Σ_k r_jk L_k,t+v
    """
    lagging, last = may_lag(instance), instance.n_periods - 1
    L = cell_variable(m, instance, "L", np.outer(lagging, np.ones(last + 1, dtype=bool)))

    def limits() -> Iterator[tuple[Any, Any]]:
        for j, t in L:
            ahead = min(t + int(instance.lead_time[j]), last)
            parents = zip(*(each.tolist() for each in row(instance.bom, j)))
            own = m.backlog[j, t] if (j, t) in m.backlog else 0  # noqa: SIM401
            yield (j, t), L[j, t] <= own + sum(r * L[k, ahead] for k, r in parents if lagging[k])

    add_rows(m, "lag_needs_backlog", limits())
    return L


def ahead_and_behind(instance: Instance, lots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By how much a plan is ahead of the net echelon demand, and behind it."""
    ahead = (lots - net_demand(instance)).cumsum(axis=1)
    behind = np.maximum(-ahead, 0) * may_lag(instance)[:, None]
    return ahead + behind, behind
