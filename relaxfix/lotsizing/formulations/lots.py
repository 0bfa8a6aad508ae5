"""The rows of the primitives on lots: their domains, and shared setups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.formulations.builder import Builder, add_rows, add_variable, cells
from relaxfix.plant.arrays import Plant
from relaxfix.plant.rules.rule import Ledger


def add_lot_domain(builder: Builder) -> None:
    """least · makes ≤ X ≤ most · makes, and X = step · batches."""
    m, plant, lots, X = builder.m, builder.plant, builder.plant.lots, builder.m.X
    (least, most), step = lots.range, lots.step * ~lots.is_firm
    for cell in cells(np.isfinite(most)):
        X[cell].bounds = float(lots.decided[cell]), float(lots.decided[cell] + most[cell])
    # A setup is not enough to tell: it may be made only to be carried over. And one multiple is a
    # least lot by itself.
    makes = add_variable(m, plant, "makes", (least > step) & (most > 0), "Binary")
    add_rows(m, "min_lot", ((c, X[c] >= float(least[c]) * makes[c]) for c in makes))
    add_rows(m, "no_lot", ((c, X[c] <= float(builder.most[c]) * makes[c]) for c in makes))
    add_rows(m, "makes_in_state", ((c, makes[c] <= builder.state(*c)) for c in makes))
    count = np.floor(builder.most / np.where(step > 0, step, 1) + 1e-9)
    batches = add_variable(m, plant, "batches", step > 0, "NonNegativeIntegers", count)
    add_rows(m, "lot_multiple", ((c, X[c] == float(step[c]) * batches[c]) for c in batches))


def add_shared_setups(builder: Builder) -> None:
    """X_jt ≤ most · family_ft for each member."""
    m, shared = builder.m, builder.plant.shared_setups
    everywhere, firsts = np.ones((len(shared), len(m.T))), [each.members[0] for each in shared]
    F = add_variable(m, builder.plant, "family", everywhere, "Binary", items=firsts)
    for f, t in F:
        builder.costs.append(shared[f].cost * F[f, t])
        for r in np.flatnonzero(shared[f].time).tolist():
            builder.load[r, t].append(float(shared[f].time[r]) * F[f, t])
    rows = (
        ((f, j, t), m.X[j, t] <= float(builder.most[j, t]) * F[f, t])
        for f, t in F
        for j in shared[f].members
    )
    add_rows(m, "needs_family", rows)
    add_rows(m, "family_capacity", _capacity_cuts(m, builder.plant))


def _capacity_cuts(m: Any, plant: Plant) -> Iterator[tuple[Any, Any]]:
    """Σ_j a X_jt ≤ (C − st) family_ft + overtime. It rests on the capacity, so it always holds."""
    unit_time = plant.operations.unit_time
    for f, (members, _, time) in enumerate(plant.shared_setups):
        for r in np.flatnonzero(unit_time[:, members].any(axis=1)).tolist():
            for t, room in enumerate((plant.resources.capacity[r] - time[r]).tolist()):
                work = sum(float(unit_time[r, j]) * m.X[j, t] for j in members)
                yield (f, r, t), work <= room * m.family[f, t] + m.overtime[r, t] + m.excess[r, t]


def values(plant: Plant, ledger: Ledger) -> dict[str, np.ndarray]:
    """These primitives' variables in a plan."""
    makes, step = ledger.made > ledger.tolerance, plant.lots.step
    return {
        "makes": makes,
        "batches": np.round(ledger.made / np.where(step > 0, step, 1)),
        "family": np.array([makes[each.members].any(axis=0) for each in plant.shared_setups]),
    }
