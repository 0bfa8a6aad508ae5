"""A plan by period, under the user's names: lots, setups, stock, load and cost."""

from collections.abc import Sequence

import numpy as np

from relaxfix.formats.cells.sheets import Rows
from relaxfix.formats.cells.writing import csv_bytes
from relaxfix.lotsizing.magnitudes import tidy
from relaxfix.reports.plan_report import PlanReport


def plan_csv(report: PlanReport) -> bytes:
    """The first column names the table."""
    rows: Rows = [["table", "name", *report.instance.periods, "total"]]
    rows += [[name, *row] for name, table in period_tables(report).items() for row in table[1:]]
    return csv_bytes(row + [None] * (len(rows[0]) - len(row)) for row in rows)


def period_tables(report: PlanReport) -> dict[str, Rows]:
    instance, plan, result = report.instance, report.plan, report.result

    def table(kind: str, names: Sequence[str], values: np.ndarray, total: bool = True) -> Rows:
        if total:
            values = np.column_stack([values, values.sum(axis=1)])
        rows = tidy(values, digits=12).tolist()
        header = [kind, *instance.periods, *["total"] * total]
        return [header, *([name, *row] for name, row in zip(names, rows))]

    costs = {**result.costs, "total": np.sum([*result.costs.values()], axis=0)}
    backlog = table("item", instance.items, result.backlog, total=False)
    state = np.where(plan.setup > 0, "setup", np.where(plan.carryover > 0, "carried over", ""))
    marks = [[item, *(str(s) or None for s in row)] for item, row in zip(instance.items, state)]
    return {
        "lots": table("item", instance.items, plan.production),
        "setups": [["item", *instance.periods], *marks],
        "stock": table("item", instance.items, report.stock, total=False),
        "load": table("resource", instance.resources, result.load),
        "capacity": table("resource", instance.resources, instance.capacity),
        "overtime": table("resource", instance.resources, result.overtime),
        "cost": table("cost", list(costs), np.array([*costs.values()])),
        **({"backlog": backlog} if instance.may_wait.any() else {}),
    }
