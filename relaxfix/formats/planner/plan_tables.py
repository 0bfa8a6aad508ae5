"""A plan for people: lots, stock, load and cost under their own names, as a workbook or CSV."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from relaxfix.atomic import write_file
from relaxfix.formats.cells.sheets import Rows, csv_bytes, workbook_bytes
from relaxfix.lotsizing.checker import check
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes, tidy
from relaxfix.lotsizing.plan import Plan

ENDINGS = (".xlsx", ".csv")


def write(path: Path, instance: Instance, plan: Plan, summary: Mapping[str, Any]) -> None:
    """A workbook has a sheet per table. In a CSV file, the first column names the table."""
    tables = _tables(instance, plan)
    if path.suffix.lower() == ".xlsx":
        first: Rows = [["plan for", instance.name], *map(list, summary.items())]
        write_file(path, workbook_bytes({"summary": first, **tables}, str(path), "#,##0.00"))
    else:
        rows: Rows = [["table", "name", *instance.periods, "total"]]
        rows += [[name, *row] for name, table in tables.items() for row in table[1:]]
        write_file(path, csv_bytes(row + [None] * (len(rows[0]) - len(row)) for row in rows))


def _tables(instance: Instance, plan: Plan) -> dict[str, Rows]:
    result = check(instance, plan)

    def table(kind: str, names: Sequence[str], values: np.ndarray, total: bool = True) -> Rows:
        if total:
            values = np.column_stack([values, values.sum(axis=1)])
        rows = tidy(values, digits=12).tolist()
        header = [kind, *instance.periods, *["total"] * total]
        return [header, *([name, *row] for name, row in zip(names, rows))]

    stock = result.stock * (result.stock > magnitudes(instance).quantity_tolerance)
    costs = [
        (instance.holding_cost * result.stock).sum(axis=0),
        (instance.setup_cost * plan.setup).sum(axis=0),
        (instance.overtime_cost * result.overtime).sum(axis=0),
    ]
    state = np.where(plan.setup > 0, "setup", np.where(plan.carryover > 0, "carried over", ""))
    marks = [[item, *(str(s) or None for s in row)] for item, row in zip(instance.items, state)]
    return {
        "lots": table("item", instance.items, plan.production),
        "setups": [["item", *instance.periods], *marks],
        "stock": table("item", instance.items, stock, total=False),
        "load": table("resource", instance.resources, result.load),
        "capacity": table("resource", instance.resources, instance.capacity),
        "overtime": table("resource", instance.resources, result.overtime),
        "cost": table(
            "cost", ["holding", "setup", "overtime", "total"], np.array([*costs, sum(costs)])
        ),
    }
