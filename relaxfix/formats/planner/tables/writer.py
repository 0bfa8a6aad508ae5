"""An instance written into the planner's tables."""

from typing import Any

import numpy as np

from relaxfix.formats.cells.sheets import Rows
from relaxfix.formats.planner.calendar.horizon import reads_back
from relaxfix.formats.planner.layout import REQUIRED, RULES
from relaxfix.formats.planner.recognise.headers import Headers
from relaxfix.formats.planner.recognise.wide import is_attribute
from relaxfix.lotsizing.surplus import closing_charges
from relaxfix.plant.instance import Instance

_HEADERS = {
    "items": "item, holding cost, setup cost, initial stock, final stock, lead time, initial setup",
    "demand": "item, period, demand",
    "bom": "parent, component, quantity",
    "routings": "item, resource, unit time, setup time",
    "capacity": "resource, period, capacity, overtime cost, overtime limit",
    "costs": "item, period, holding cost, setup cost",
    "periods": "period",
    "settings": "setting, value",
    "receipts": "item, period, quantity",
    "firm": "item, period, quantity",
    "families": "family, item, setup cost, resource, setup time",
}


def tables_of(instance: Instance) -> dict[str, Rows]:
    """The shortest tables that read back as the same instance."""
    items, periods, resources = instance.items, instance.periods, instance.resources
    tables: dict[str, Rows] = {name: [text.split(", ")] for name, text in _HEADERS.items()}
    _add_items(tables, instance)
    can_be_headers = not Headers.of("demand").keys_in(periods)
    if not can_be_headers or any(map(is_attribute, periods)) or not reads_back(periods):
        tables["periods"] += [[period] for period in periods]
    if can_be_headers:
        tables["demand"] = [["item", *periods]]
        tables["demand"] += [[item, *row] for item, row in zip(items, instance.demand.tolist())]
    else:  # as headers, these names would be read as something else
        for j, t in np.argwhere(instance.demand):
            tables["demand"].append([items[j], periods[t], instance.demand[j, t]])
    bom = instance.bom.T.tocsr().tocoo()
    tables["bom"] += [[items[k], items[j], r] for k, j, r in zip(bom.row, bom.col, bom.data)]
    for j, m in np.argwhere(instance.runs_on.T):
        times = instance.unit_time[m, j], instance.setup_time[m, j]
        tables["routings"].append([items[j], resources[m], *times])
    if not instance.runs_on.any():  # an empty table would be taken for a failed export
        tables["routings"].append([items[0], resources[0], 0, 0])
    supply = np.stack([instance.capacity, instance.overtime_cost, instance.overtime_limit], axis=2)
    for resource, by_period in zip(resources, supply.tolist()):
        usual = max(by_period, key=by_period.count)
        for period, values in [(None, usual), *zip(periods, by_period)]:
            if period is None or values != usual:
                limit = "none" if values[2] == np.inf else values[2]
                tables["capacity"].append([resource, period, *values[:2], limit])
    settings = {
        ("carryover", "no"): not instance.carryover,
        ("clear backlog", "no"): not instance.clear_backlog,
        ("surplus", "yes"): closing_charges(instance).any(),
        ("lead time for customers", "no"): instance.demand[instance.lead_time > 0].any(),
    }
    tables["settings"] += [list(row) for row, is_needed in settings.items() if is_needed]
    _add_rule_tables(tables, instance)
    return {n: rows for n, rows in tables.items() if len(rows) > 1 or n in (*REQUIRED, "bom")}


def _rule_columns(instance: Instance) -> dict[str, np.ndarray]:
    """Those in use, by header. A default is written out, or it would become the planner's."""
    filled = {field.key for rule in instance.rules for field in rule.fields if field.fill}
    used = instance.rule_keys | filled
    return {header: instance.stated(f.key) for header, f in RULES.items() if f.key in used}


def _add_items(tables: dict[str, Rows], instance: Instance) -> None:
    rules = _rule_columns(instance)
    dated = np.stack([instance.holding_cost, instance.setup_cost, *rules.values()], axis=2)
    usual = dated[:, :1].copy()
    for n, header in enumerate(rules, 2):
        if RULES[header].zero_is_none:  # so only a dated row can say 0
            usual[usual[:, 0, n] == 0, 0, n] = RULES[header].none
    for name in ("items", "costs"):
        tables[name][0] += rules
    for j, item in enumerate(instance.items):
        stocks = instance.initial_stock[j], instance.final_stock[j], int(instance.lead_time[j])
        set_up = "yes" if instance.initial_setup[j] else "no"
        values = _cells(usual[j, 0], None)
        tables["items"].append([item, *values[:2], *stocks, set_up, *values[2:]])
    for header, by_item in (
        ("max batch", instance.max_batch),
        ("description", instance.descriptions),
    ):
        for n, row in enumerate(tables["items"] if by_item else ()):
            row.append(by_item.get(row[0]) if n else header)
    for j, t in np.argwhere((dated != usual).any(axis=2)):
        tables["costs"].append(
            [instance.items[j], instance.periods[t], *_cells(dated[j, t], "none")]
        )


def _cells(values: np.ndarray, infinite: str | None) -> list[Any]:
    return [infinite if value == np.inf else value for value in values.tolist()]


def _add_rule_tables(tables: dict[str, Rows], instance: Instance) -> None:
    for name, given in (("receipts", instance.receipts > 0), ("firm", instance.plant.lots.is_firm)):
        for j, t in np.argwhere(given):
            amount = getattr(instance, name)[j, t]
            tables[name].append([instance.items[j], instance.periods[t], amount])
    for family in instance.families:
        times: list[Any] = [pair for pair in zip(instance.resources, family.setup_time) if pair[1]]
        tables["families"] += [
            [family.name, None, family.setup_cost, *pair] for pair in times or [(None, None)]
        ]
        tables["families"] += [[family.name, item, None, None, None] for item in family.items]
