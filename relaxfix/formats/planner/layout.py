"""The planner's tables: their names, their columns, and an instance written into them."""

import numpy as np

from relaxfix.formats.cells.sheets import Rows
from relaxfix.formats.cells.tables import Layout, folded
from relaxfix.formats.planner.periods import iso_names
from relaxfix.lotsizing.instance import Instance

_ITEM = ("items", "item name", "item code", "item id", "product", "sku", "part", "article")
_RESOURCE = ("resources", "resource name", "machine", "line", "work centre", "work center")
_PERIOD = ("date", "week", "month", "day", "bucket")
_COSTS = {"holding cost": ("holding", "inventory cost"), "setup cost": ("changeover cost",)}
# Other names of each table.
TITLES = {
    "items": ("item", "products", "articles"),
    "demand": ("demands", "forecast"),
    "bom": ("bill of materials", "bills of materials", "bill of material"),
    "routings": ("routing", "routes"),
    "capacity": ("capacities", "resources"),
    "costs": ("item costs",),
    "periods": ("calendar",),
    "settings": (),
}
REQUIRED = ("items", "demand", "routings", "capacity")
LAYOUTS = {
    "items": Layout(
        {
            "item": _ITEM,
            **_COSTS,
            "initial stock": ("opening stock", "initial inventory", "on hand"),
            "final stock": ("closing stock", "final inventory", "ending stock"),
            "lead time": (),
            "initial setup": ("set up at start",),
        },
        required=3,
    ),
    "demand": Layout({"item": _ITEM, "period": _PERIOD, "demand": ("quantity", "qty")}, 1),
    "bom": Layout({"parent": (), "component": ("child",), "quantity": ("qty", "amount")}, 2),
    "routings": Layout(
        {
            "item": _ITEM,
            "resource": _RESOURCE,
            "unit time": ("time per unit", "run time"),
            "setup time": ("changeover time",),
        },
        required=3,
    ),
    "capacity": Layout(
        {
            "resource": _RESOURCE,
            "period": _PERIOD,
            "capacity": ("available", "hours"),
            "overtime cost": (),
            "overtime limit": ("max overtime",),
        },
        required=1,
    ),
    "costs": Layout({"item": _ITEM, "period": _PERIOD, **_COSTS}, 2),
    "periods": Layout({"period": _PERIOD}, 1),
    "settings": Layout({"setting": (), "value": ()}, 2),
}
# Headers that are no periods in a wide table.
NOTES = ("description", "name", "note", "notes", "comment", "comments", "unit", "total", "sum")


def tables_of(instance: Instance) -> dict[str, Rows]:
    """The shortest tables that read back as the same instance."""
    items, periods, resources = instance.items, instance.periods, instance.resources
    tables: dict[str, Rows] = {name: [list(layout.columns)] for name, layout in LAYOUTS.items()}
    holding, setup = instance.holding_cost, instance.setup_cost
    for j, item in enumerate(items):
        stocks = instance.initial_stock[j], instance.final_stock[j], int(instance.lead_time[j])
        set_up = "yes" if instance.initial_setup[j] else "no"
        tables["items"].append([item, holding[j, 0], setup[j, 0], *stocks, set_up])
    for j, t in np.argwhere((holding != holding[:, :1]) | (setup != setup[:, :1])):
        tables["costs"].append([items[j], periods[t], holding[j, t], setup[j, t]])
    reserved = {*LAYOUTS["demand"].by_header, *NOTES}
    if all(
        iso == name and folded(name) not in reserved for name, iso in iso_names(periods).items()
    ):
        tables["demand"] = [["item", *periods]]
        tables["demand"] += [[item, *row] for item, row in zip(items, instance.demand.tolist())]
    else:  # as headers, these names would be read as something else
        tables["periods"] += [[period] for period in periods]
        for j, t in np.argwhere(instance.demand):
            tables["demand"].append([items[j], periods[t], instance.demand[j, t]])
    bom = instance.bom.T.tocsr().tocoo()
    tables["bom"] += [[items[k], items[j], r] for k, j, r in zip(bom.row, bom.col, bom.data)]
    for j, m in np.argwhere(instance.runs_on.T):
        times = instance.unit_time[m, j], instance.setup_time[m, j]
        tables["routings"].append([items[j], resources[m], *times])
    supply = np.stack([instance.capacity, instance.overtime_cost, instance.overtime_limit], axis=2)
    for resource, by_period in zip(resources, supply.tolist()):
        usual = max(by_period, key=by_period.count)
        for period, values in [(None, usual), *zip(periods, by_period)]:
            if period is None or values != usual:
                limit = "none" if values[2] == np.inf else values[2]
                tables["capacity"].append([resource, period, *values[:2], limit])
    if not instance.carryover:
        tables["settings"].append(["carryover", "no"])
    return {n: rows for n, rows in tables.items() if len(rows) > 1 or n in (*REQUIRED, "bom")}
