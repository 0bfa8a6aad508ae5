"""A plan as rows under the user's names: lists of orders, and tables by period."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, fields
from typing import Any

import numpy as np

from relaxfix.formats.cells.sheets import Rows
from relaxfix.formats.cells.writing import csv_bytes
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.lotsizing.replanning import Change
from relaxfix.plant.magnitudes import tidy
from relaxfix.reports.orders import orders, purchases
from relaxfix.reports.plan_report import PlanReport


def plan_csv(report: PlanReport) -> bytes:
    """The first column names the table."""
    rows: Rows = [["table", "name", *report.instance.periods, "total"]]
    rows += [[name, *row] for name, table in period_tables(report).items() for row in table[1:]]
    return csv_bytes(row + [None] * (len(rows[0]) - len(row)) for row in rows)


def period_tables(report: PlanReport, every: bool = False) -> dict[str, Rows]:
    """With `every`, also the backlog of a plant that allows none."""
    instance, plan, evaluation = report.instance, report.plan, report.evaluation

    def table(kind: str, names: Sequence[str], values: np.ndarray, total: bool = True) -> Rows:
        if total:
            values = np.column_stack([values, values.sum(axis=1)])
        rows = tidy(values, digits=12).tolist()
        header = [kind, *instance.periods, *["total"] * total]
        return [header, *([name, *row] for name, row in zip(names, rows))]

    costs = {**evaluation.costs, "total": np.sum([*evaluation.costs.values()], axis=0)}
    backlog = table("item", instance.items, evaluation.backlog, total=False)
    state = np.where(plan.setup > 0, "setup", np.where(plan.carryover > 0, "carried over", ""))
    marks = [[item, *(str(s) or None for s in row)] for item, row in zip(instance.items, state)]
    return {
        "lots": table("item", instance.items, plan.production),
        "setups": [["item", *instance.periods], *marks],
        "stock": table("item", instance.items, report.stock, total=False),
        "load": table("resource", instance.resources, evaluation.load),
        "capacity": table("resource", instance.resources, instance.capacity),
        "overtime": table("resource", instance.resources, evaluation.overtime),
        "cost": table("cost", list(costs), np.array([*costs.values()])),
        **({"backlog": backlog} if every or instance.plant.may_wait.any() or report.late else {}),
    }


def item_cells(report: PlanReport, j: int) -> list[str | None]:
    return [item := report.instance.items[j], report.instance.descriptions.get(item)]


def _orders(report: PlanReport) -> Rows:
    instance, hours = report.instance, report.hours
    header = ["resource", "period", "run order", "item", "description", "quantity"]
    rows: Rows = [[*header, report.time_name, "of which setup", "remark"]]
    for order in orders(instance, report.plan):
        where = instance.resources[order.resource], instance.periods[order.period], order.run
        amounts = order.quantity, hours(order.time), hours(order.setup_time)
        rows.append([*where, *item_cells(report, order.item), *amounts, order.remark or None])
    return rows


def _purchases(report: PlanReport) -> Rows:
    rows: Rows = [["order period", "arrival period", "item", "description", "quantity", "remark"]]
    for order in purchases(report.instance, report.plan):
        when = report.period(order.period), report.period(order.arrival)
        rows.append([*when, *item_cells(report, order.item), order.quantity, order.remark or None])
    return rows


def _records(kind: type, records: Sequence[Any]) -> Rows:
    header = [field.name.replace("_", " ") for field in fields(kind)]
    return [header, *map(list, map(astuple, records))]


LISTS: dict[str, Callable[[PlanReport], Rows]] = {
    "orders": _orders,
    "purchases": _purchases,
    "late orders": lambda report: _records(LateOrder, report.late),
    "changes": lambda report: _records(Change, report.changes or ()),
}
