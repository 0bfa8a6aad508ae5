"""A plan for people: lots, stock, load and cost under their own names, as a workbook or CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

import numpy as np

from relaxfix.atomic import write_file
from relaxfix.formats.cells.sheets import Rows, csv_bytes, workbook_bytes
from relaxfix.lotsizing.checker import check
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.lotsizing.magnitudes import magnitudes, tidy
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.replanning import Change

ENDINGS = (".xlsx", ".csv")


def write(
    path: Path,
    instance: Instance,
    plan: Plan,
    summary: Mapping[str, Any],
    late: Sequence[LateOrder] = (),
    changes: Sequence[Change] | None = None,
) -> None:
    """A workbook has a sheet per table. In a CSV file, the first column names the table."""
    tables = _tables(instance, plan)
    if path.suffix.lower() == ".xlsx":
        first: Rows = [["plan for", instance.name], *map(list, summary.items())]
        tables |= {"late orders": _listed(LateOrder, late)} if late else {}
        tables |= {} if changes is None else {"changes": _listed(Change, changes)}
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
    costs = {**result.costs, "total": np.sum([*result.costs.values()], axis=0)}
    backlog = table("item", instance.items, result.backlog, total=False)
    state = np.where(plan.setup > 0, "setup", np.where(plan.carryover > 0, "carried over", ""))
    marks = [[item, *(str(s) or None for s in row)] for item, row in zip(instance.items, state)]
    return {
        "lots": table("item", instance.items, plan.production),
        "setups": [["item", *instance.periods], *marks],
        "stock": table("item", instance.items, stock, total=False),
        "load": table("resource", instance.resources, result.load),
        "capacity": table("resource", instance.resources, instance.capacity),
        "overtime": table("resource", instance.resources, result.overtime),
        "cost": table("cost", list(costs), np.array([*costs.values()])),
        **({"backlog": backlog} if instance.may_wait.any() else {}),
    }


def _listed(kind: type, orders: Sequence[Any]) -> Rows:
    return [
        [field.name.replace("_", " ") for field in fields(kind)],
        *map(list, map(astuple, orders)),
    ]
