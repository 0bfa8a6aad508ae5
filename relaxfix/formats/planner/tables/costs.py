"""Holding and setup costs: as they are given, from a price and its carrying rate, or by period."""

from collections.abc import Iterator

import numpy as np

from relaxfix.formats.planner.layout import COSTS
from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.tables.routings import Routings
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.units.shares import shares


def costs(frame: Frame, measures: Measures, routings: Routings) -> dict[str, np.ndarray]:
    """The arguments of `Instance`. An item's own cell counts before what other columns imply."""
    export = frame.export
    holding, setup = both = np.full((2, *frame.shape), np.nan)
    setup[:] = routings.setup_cost[:, None]
    rates = _carrying_rates(export, measures)
    for table, r, j in export.item_cells("price") if rates else ():
        per, _ = table.read(r, "price unit") or (1.0, None)
        holding[j] = measures.money(table, r, "price", j, None) / (per or 1) * rates.get(j, np.nan)
    for key, values in zip(COSTS, both):
        for table, r, j in export.item_cells(key):
            if np.isnan(values[j, 0]) or not _is_rate(table, r, key):
                values[j] = measures.money(table, r, key, j, None)
    for table, r, j in export.item_cells("item"):
        if np.isnan(setup[j, 0]) and not routings.runs_on[:, j].any():
            table.record.rows("A purchased item's empty setup cost is 0", table, [r])
            setup[j] = 0
        for values, keys in zip(both, (["holding cost", "price", "carrying rate"], ["setup cost"])):
            empty = (key for key in keys if key in table.columns and not table.has(r, key))
            if np.isnan(values[j, 0]) and (first := next(empty, None)):
                table.fault(r, first, "is empty; expected a number")
    for table, r, j, t in dated_costs(frame):
        for key, values in zip(COSTS, both):
            cost = measures.money(table, r, key, j, float(values[j, t]))
            values[j, t] = np.broadcast_to(cost, len(frame.periods))[t]
    return {"holding_cost": holding, "setup_cost": setup}


def dated_costs(frame: Frame) -> Iterator[tuple[KnownTable, int, int, int]]:
    """Each row of the table costs within the horizon, with its item and its period."""
    for table in frame.export.of("costs"):
        seen: dict[tuple[int, int], int] = {}
        for r, _, j, t in frame.cells(table):
            if seen.setdefault((j, t), r) != r:
                table.fault(r, "period", f"repeats row {seen[j, t] + 1}; merge the two rows")
            yield table, r, j, t


def _carrying_rates(export: Export, measures: Measures) -> dict[int, np.ndarray]:
    """The share of its price that an item costs to hold in each period. A rate is for a year."""
    rates, columns = {}, {}
    for key in ("carrying rate", "holding cost") if "price" in export.keys("items") else ():
        for table, r, j in export.item_cells(key):
            if _is_rate(table, r, key) or not table.has(r, "holding cost"):
                if (table, key) not in columns:
                    span = table.units[table.columns[key]].span or "year"
                    columns[table, key] = shares(table, key), measures.per_period(table, key, span)
                given, counts = columns[table, key]
                rates[j] = given.get(r, 0.0) * counts
    return rates


def _is_rate(table: KnownTable, r: int, key: str) -> bool:
    """Whether the cell is a holding cost in per cent."""
    found = table.read(r, key) if key == "holding cost" else None
    return found is not None and found[1].of == "%"
