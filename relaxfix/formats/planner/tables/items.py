"""What the tables items, costs and stock say of each item."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.formats.cells.numbers import holds_number
from relaxfix.formats.planner.layout import COSTS
from relaxfix.formats.planner.questions import NOT_YET, SET_ASIDE
from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.validity import periods_kept
from relaxfix.formats.planner.recognise.words import mentions
from relaxfix.formats.planner.tables.recipes import Recipes
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.units.shares import shares
from relaxfix.formats.planner.vocabulary import truth
from relaxfix.formats.text import shown

Expiring = list[tuple[int, int, float]]  # an item, the periods that a lot lasts, and its quantity


def item_data(frame: Frame, measures: Measures, made: Recipes) -> dict[str, Any]:
    """The costs, and all else that is not a stock or a plant rule, as arguments of `Instance`."""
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
    return {**data, **_costs(frame, measures, made), "descriptions": descriptions}


def initial_stock(frame: Frame, measures: Measures) -> tuple[np.ndarray, Expiring]:
    """Each item's stock that is not blocked, and those lots of it that expire within the horizon."""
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
        table.fault(
            r, "initial stock", f"the item's stock adds up to {stock[j]:g}, which is negative"
        )
    return stock.clip(0), expiring


def ask_of_shelf_lives(export: Export) -> None:
    for table in export.of("items"):
        if any(map(holds_number, table.distinct("shelf life"))):
            table.ask("shelf life", f"gives shelf lives, {NOT_YET}", hint=SET_ASIDE)


def ask_of_lead_times(export: Export, given: dict[str, Any]) -> None:
    """The model makes only parents wait for a lead time, and would promise customers too early."""
    supply = given["initial_stock"][:, None] + np.nan_to_num(given["receipts"]).cumsum(axis=1)
    waits = (given["demand"].cumsum(axis=1) > supply + 1e-9).any(axis=1) & (given["lead_time"] > 0)
    for table, r, j in (
        export.item_cells("lead time") if export.settings.lead_time_for_customers else ()
    ):
        if waits[j]:
            cause = f"customers would wait for the lead time of {shown(table.text(r, 'item'))}, {NOT_YET}"
            hint = "no, to plan as if they could have a lot in the period in which it is started"
            entry = "settings", "lead time for customers"
            export.questions.ask(table.where(r, "lead time"), cause, entry, hint=hint)


def dated_costs(frame: Frame) -> Iterator[tuple[KnownTable, int, int, int]]:
    """Each row of the table costs within the horizon, with its item and its period."""
    for table in frame.export.of("costs"):
        seen: dict[tuple[int, int], int] = {}
        for r, _, j, t in frame.cells(table):
            if seen.setdefault((j, t), r) != r:
                table.fault(r, "period", f"repeats row {seen[j, t] + 1}; merge the two rows")
            yield table, r, j, t


def _free_stock(measures: Measures, table: KnownTable, r: int, j: int) -> float:
    stock = measures.quantity(table, r, "initial stock", j, 0.0)
    is_net = mentions(table.header("initial stock"), "free stock")
    blocked = 0.0 if is_net else measures.quantity(table, r, "blocked", j, 0.0)
    if blocked > max(stock, 0):
        table.ask(
            "blocked", "is more than the stock, so it is no part of that", hint="ignore, if so"
        )
    return stock - min(blocked, max(stock, 0))


def _costs(frame: Frame, measures: Measures, made: Recipes) -> dict[str, np.ndarray]:
    export = frame.export
    holding, setup = costs = np.full((2, *frame.shape), np.nan)
    setup[:] = made.setup_cost[:, None]
    rates = _carrying_rates(export, measures)
    for table, r, j in export.item_cells("price") if rates else ():
        price = measures.money(table, r, "price", j, None) / (
            (table.read(r, "price unit") or [1])[0] or 1
        )
        holding[j] = price * rates.get(j, np.nan)
    for key, values in zip(COSTS, costs):
        for table, r, j in export.item_cells(key):
            if not (key == "holding cost" and _is_rate(table, r) and not np.isnan(holding[j, 0])):
                values[j] = measures.money(table, r, key, j, None)
    for table, r in export.rows("items"):
        j = export.items.get(table.text(r, "item"), 0)
        if (
            np.isnan(setup[j, 0])
            and not made.runs_on[:, j].any()
            and "setup cost" in export.keys("items", "routings")
        ):
            table.record.rows("A purchased item's empty setup cost is 0", table, [r])
            setup[j] = 0
    for key, values in zip(COSTS, costs):
        for table, r in export.rows("items") if np.isnan(values).any() else ():
            if np.isnan(values[export.items.get(table.text(r, "item"), 0), 0]):
                own = [key, "price", "carrying rate"] if key == "holding cost" and rates else [key]
                for column in [c for c in own if c in table.columns and not table.read(r, c)][:1]:
                    table.fault(r, column, "is empty; expected a number")
    for table, r, j, t in dated_costs(frame):
        for key, values in zip(COSTS, costs):
            cost = measures.money(table, r, key, j, float(values[j, t]))
            values[j, t] = np.broadcast_to(cost, len(frame.periods))[t]
    return {"holding_cost": holding, "setup_cost": setup}


def _carrying_rates(export: Export, measures: Measures) -> dict[int, np.ndarray]:
    """The share of its price that an item costs to hold, in each period. A rate is a year's by default."""
    rates = {}
    for table in export.of("items"):
        for key in ("carrying rate", "holding cost"):
            rows = [r for r in table.body if key == "carrying rate" or _is_rate(table, r)]
            is_needed = key == "holding cost" or not all(table.has(r, "holding cost") for r in rows)
            if rows and is_needed and key in table.columns and "price" in export.keys("items"):
                given, span = shares(table, key), table.units[table.columns[key]].span or "year"
                counts = measures.per_period(table, key, span)
                for r in (r for r in rows if table.read(r, key)):
                    rates[export.items.get(table.text(r, "item"), 0)] = given.get(r, 0.0) * counts
    return rates


def _is_rate(table: KnownTable, r: int) -> bool:
    """Whether the holding cost is given in per cent."""
    found = table.read(r, "holding cost")
    return found is not None and found[1].of == "%"
