"""What the tables items and stock say of each item, but for its costs and rules."""

from typing import Any

import numpy as np

from relaxfix.formats.cells.numbers import holds_number
from relaxfix.formats.planner.questions import NOT_YET, SET_ASIDE
from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.validity import periods_kept
from relaxfix.formats.planner.recognise.words import mentions
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.vocabulary import truth
from relaxfix.formats.text import shown

Expiring = list[tuple[int, int, float]]  # an item, the periods that a lot lasts, and its quantity


def item_data(frame: Frame, measures: Measures) -> dict[str, Any]:
    """The arguments of `Instance` that are no cost, initial stock or plant rule."""
    export, names = frame.export, list(frame.export.items)
    final, lead_time, set_up = np.zeros((3, len(names)))
    for table, r, j in export.item_cells("final stock"):
        final[j] = measures.quantity(table, r, "final stock", j)
    for table, r, j in export.item_cells("lead time"):
        lead_time[j] = measures.lead_time(table, r, export.settings.working_days or 5)
    for table, r, j in export.item_cells("initial setup"):
        if (says := truth(text := table.text(r, "initial setup"))) is None:
            table.fault(r, "initial setup", f"{shown(text)} is neither yes nor no")
        set_up[j] = bool(says)
    descriptions: dict[str, str] = {}
    for table in (*export.of("demand"), *export.of("items")):
        pairs = dict(zip(table.names("item"), table.names("description")))
        descriptions |= {name: text for name, text in pairs.items() if text}
    data = {"final_stock": final, "lead_time": lead_time, "initial_setup": set_up}
    return {**data, "descriptions": descriptions}


def initial_stock(frame: Frame, measures: Measures) -> tuple[np.ndarray, Expiring]:
    """Each item's stock that is not blocked, and its lots that expire within the horizon."""
    export, expiring = frame.export, []
    stock = np.zeros(len(export.items))
    for table, r, j in export.item_cells("initial stock"):
        stock[j] = _free_stock(measures, table, r, j)
    last_rows: dict[int, tuple[KnownTable, int]] = {}
    for table in export.of("stock"):
        lasting = periods_kept(frame, table)
        table.leave_out([r for r, periods in lasting.items() if not periods], "as expired")
        for r in table.body:
            if (item := export.items.at(table, r, "item")) is not None:
                stock[item] += (amount := _free_stock(measures, table, r, item))
                expiring += [(item, lasting[r], amount)] if r in lasting and amount > 0 else []
                table.record.rows("Summed with an earlier row", table, [r] * (item in last_rows))
                last_rows[item] = table, r
    for j in np.flatnonzero(stock < -1e-9).tolist():
        table, r = last_rows[j]
        cause = f"the item's stock adds up to {stock[j]:g}, which is negative"
        table.fault(r, "initial stock", cause)
    return stock.clip(0), expiring


def ask_of_shelf_lives(export: Export) -> None:
    for table in export.of("items"):
        if any(map(holds_number, table.distinct("shelf life"))):
            table.ask("shelf life", f"gives shelf lives, {NOT_YET}", hint=SET_ASIDE)


def ask_of_lead_times(export: Export, given: dict[str, Any]) -> None:
    """The model makes only parents wait for a lead time, and would promise customers too early."""
    supply = given["initial_stock"][:, None] + np.nan_to_num(given["receipts"]).cumsum(axis=1)
    waits = (given["demand"].cumsum(axis=1) > supply + 1e-9).any(axis=1) & (given["lead_time"] > 0)
    for table, r, j in export.item_cells("lead time"):
        if waits[j] and export.settings.lead_time_for_customers:
            name, entry = shown(table.text(r, "item")), ("settings", "lead time for customers")
            cause = f"customers would wait for the lead time of {name}, {NOT_YET}"
            hint = "no, to plan as if they could have a lot in the period in which it is started"
            export.questions.ask(table.where(r, "lead time"), cause, entry, hint=hint)


def _free_stock(measures: Measures, table: KnownTable, r: int, j: int) -> float:
    stock = measures.quantity(table, r, "initial stock", j, 0.0)
    is_net = mentions(table.header("initial stock"), "free stock")
    blocked = 0.0 if is_net else measures.quantity(table, r, "blocked", j, 0.0)
    if blocked > max(stock, 0):
        cause = "is more than the stock, so it is no part of that"
        table.ask("blocked", cause, hint="ignore, if so")
    return stock - min(blocked, max(stock, 0))
