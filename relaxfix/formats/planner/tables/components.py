"""The bill of materials, with its scrap and yields."""

import numpy as np
from scipy import sparse

from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.units.shares import LOSSES, loss_factors
from relaxfix.plant.bom import CycleError, levels


def bill_of_materials(
    export: Export, measures: Measures, routed: np.ndarray
) -> tuple[sparse.csr_array, np.ndarray]:
    """The matrix, and for each item what must be started for one good unit.

    Args:
        routed: the same by the losses of its routing. That counts in the matrix only.
    """
    started, wasted = _of_items(export, *LOSSES), _of_items(export, "component scrap")
    amounts: dict[tuple[int, int], float] = {}
    rows: dict[tuple[int, int], tuple[KnownTable, int]] = {}
    for table in export.of("bom"):
        parents = {r: export.items.at(table, r, "parent") for r in table.body}
        # In our own layout an empty quantity is 1. In a system's, it may have been lost.
        is_ours = table.header("quantity").casefold() == "quantity" or table.is_told("quantity")
        scrap = loss_factors(table, "scrap", "component yield")
        yields = _lines_own_yields(table, parents, started)
        for r, k in parents.items():
            if (j := export.items.at(table, r, "component")) is None or k is None:
                continue
            amount = measures.quantity(table, r, "quantity", j, 1.0) / measures.base(table, r, k)
            if found := table.read(r, "quantity"):
                amount *= measures.per_item(table, r, "quantity", k, found[1])
            elif "quantity" in table.columns and not (is_ours and measures.base(table, r, k) == 1):
                table.fault(r, "quantity", "is empty; expected a number")
            else:
                table.record.rows("A missing quantity in the bill of materials is 1", table, [r])
            amount *= scrap.get(r, wasted[j]) * yields.get(r, 1.0)
            table.record.rows("Summed with an earlier row", table, [r] * ((j, k) in amounts))
            amounts[j, k], rows[j, k] = amounts.get((j, k), 0.0) + amount, (table, r)
    places = np.array(list(amounts), dtype=int).reshape(-1, 2).T
    values = np.array(list(amounts.values())) * (started * routed)[places[1]]
    bom = sparse.csr_array((values, tuple(places)), (len(started),) * 2, dtype=float)
    bom.eliminate_zeros()
    try:
        levels(bom)
    except CycleError as error:
        arcs = zip(error.cycle, error.cycle[1:] + error.cycle[:1])
        table, r = max((rows[arc] for arc in arcs), key=lambda row: row[1])
        table.fault(r, "component", error.describe(list(export.items)))
        bom = sparse.csr_array(bom.shape)  # to read on with
    return bom, started


def _of_items(export: Export, *keys: str) -> np.ndarray:
    factors = np.ones(len(export.items))
    for table in export.of("items"):
        for r, factor in loss_factors(table, *keys).items():
            factors[export.items.get(table.text(r, "item"), 0)] *= factor
    return factors


def _lines_own_yields(
    table: KnownTable, parents: dict[int, int | None], started: np.ndarray
) -> dict[int, float]:
    """A yield that all lines of a parent share is the parent's, and goes into `started` instead."""
    factors, kinds = loss_factors(table, "yield", "process loss"), dict[int | None, set[float]]()
    for r, k in parents.items():
        kinds.setdefault(k, set()).add(factors.get(r, 1.0))
    for k, own in kinds.items():
        if k is not None and len(own) == 1:
            started[k] *= min(own)
    return {r: factor for r, factor in factors.items() if len(kinds[parents[r]]) > 1}
