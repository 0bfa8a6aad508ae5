"""Demand and open orders: customers' orders, forecasts, purchase orders and production orders."""

import numpy as np

from relaxfix.formats.cells.tables import Column
from relaxfix.formats.planner.questions import NOT_YET
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.text import shown
from relaxfix.lotsizing.analysis.feasibility import short_of_lots
from relaxfix.lotsizing.analysis.requirements import least_production
from relaxfix.plant.instance import Instance


def demand(frame: Frame, measures: Measures) -> np.ndarray:
    """For each item and period, the greater of the orders and the forecast."""
    ordered, forecast = np.zeros((2, *frame.shape))
    for table in frame.export.of("demand"):
        seen: dict[tuple[int, int, bool], int] = {}
        summed, is_mixed = [], bool(table.forecast_rows) or "forecast" in table.columns
        is_all_forecast = table.kind == "forecast" and not is_mixed
        for r, column, j, t in frame.cells(table, overdue=True):
            is_forecast = is_all_forecast or r in table.forecast_rows
            amounts = forecast if is_forecast else ordered
            amounts[j, t] += _open(measures, table, r, column, j, 0.0)
            if "forecast" in table.columns:
                forecast[j, t] += measures.quantity(table, r, "forecast", j, 0.0)
            if seen.setdefault((j, 0 if table.period_columns else t, is_forecast), r) != r:
                summed.append(r)
        frame.record.rows("Summed with an earlier row", table, summed)
    if ordered.any() and forecast.any():
        frame.record.fact("Demand is the greater of a period's orders and its forecast")
    return np.maximum(ordered, forecast)


def open_orders(frame: Frame, measures: Measures, runs_on: np.ndarray) -> dict[str, np.ndarray]:
    """The receipts and the firm lots. A production order is a firm lot where it finishes."""
    receipts, firm = np.full((2, *frame.shape), np.nan)
    for table in frame.export.of("receipts", "production", "firm"):
        amounts = receipts if table.name == "receipts" else firm
        for r, column, j, t in frame.cells(table, overdue=table.name != "firm"):
            if isinstance(column, int) and not table.has(r, column):
                continue
            amount = _open(measures, table, r, column, j, None)
            if amount or table.name == "firm":  # where 0 forbids a lot
                if amounts[j, t] >= 0:
                    frame.record.rows("Summed with an earlier row", table, [r])
                amounts[j, t] = np.nan_to_num(amounts[j, t]) + amount
            if table.text(r, "resource") and amount:
                m = frame.export.resources.at(table, r, "resource")
                if m is not None and not runs_on[m, j]:
                    item = shown(table.text(r, "item"))
                    cause = f"row {r + 1} has {item} on an alternative machine, {NOT_YET}"
                    hint = "ignore, to load the routing's resources instead"
                    table.ask("resource", cause, hint=hint)
        if table.name == "production" and table.body:
            frame.record.note(
                "A production order is a firm lot: no more of its item is made in its period"
            )
    return {"receipts": receipts, "firm": firm}


def ask_of_production_orders(frame: Frame, instance: Instance) -> None:
    """A plant could make more beside such an order, so it must not be told that it has no plan."""
    for table in frame.export.of("production"):
        most, is_short = short_of_lots(instance.plant, least := least_production(instance.plant))
        for r, _, j, t in frame.cells(table, overdue=True):
            if is_short[j, t] and instance.firm[j, t] > 0:
                more = f"{least[j, t + 1] - most[j, t]:,.6g} more of {shown(instance.items[j])}"
                cause = f"{more} must be made in the same period as this order, {NOT_YET}"
                table.fault(r, "quantity", f"{cause}; raise its quantity")


def _open(
    measures: Measures, table: KnownTable, r: int, column: Column, j: int, default: float | None
) -> float:
    """What is still to come of an order."""
    if "open" in table.columns and table.has(r, "open"):
        return measures.quantity(table, r, "open", j)
    if "open" in table.columns and "delivered" not in table.columns and table.has(r, column):
        table.fault(r, "open", "is empty; expected a number")
    amount = measures.quantity(table, r, column, j, default)
    if "delivered" in table.columns:
        return max(amount - measures.quantity(table, r, "delivered", j, 0.0), 0.0)
    return amount
