"""The planner's tables: their names and their columns."""

from relaxfix.formats.cells.tables import Layout
from relaxfix.lotsizing.rules.catalogue import RULES

_ITEM = ("items", "item name", "item code", "item id", "product", "sku", "part", "article")
_RESOURCE = ("resources", "resource name", "machine", "line", "work centre", "work center")
_PERIOD = ("date", "week", "month", "day", "bucket")
_COSTS = {"holding cost": ("holding", "inventory cost"), "setup cost": ("changeover cost",)}
_FAMILY = ("setup family", "setup group", "changeover group", "family name")
_QUANTITY = ("qty", "amount", "open qty", "open quantity", "order qty", "order quantity")
RULE_COLUMNS = [column for rule in RULES for column in rule.columns]
_RULES = {column.header: column.synonyms for column in RULE_COLUMNS}
RULE_HEADERS = (*_RULES, "family")
ORDERS = ("receipts", "firm")
RULE_TABLES = (*ORDERS, "families")
SETTINGS = {"carryover": True, "clear backlog": True, "whole units": False}
NO_LIMIT = ("none", "unlimited", "no limit", "inf")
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
    "receipts": ("open orders", "scheduled receipts"),
    "firm": ("firm lots", "firm orders", "firm planned orders"),
    "families": ("setup families", "setup groups"),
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
            **_RULES,
            "family": _FAMILY,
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
    "costs": Layout({"item": _ITEM, "period": _PERIOD, **_COSTS, **_RULES}, 2),
    "periods": Layout({"period": _PERIOD}, 1),
    "settings": Layout({"setting": (), "value": ()}, 2),
    **dict.fromkeys(
        ORDERS,
        Layout({"item": _ITEM, "period": (*_PERIOD, "due", "due date"), "quantity": _QUANTITY}, 3),
    ),
    "families": Layout(
        {
            "family": _FAMILY,
            "item": (*_ITEM, "member"),
            "setup cost": _COSTS["setup cost"],
            "resource": _RESOURCE,
            "setup time": ("changeover time",),
        },
        required=1,
    ),
}
# Headers that are no periods in a wide table.
NOTES = ("description", "name", "note", "notes", "comment", "comments", "unit", "total", "sum")
