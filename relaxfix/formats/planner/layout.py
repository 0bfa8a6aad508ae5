"""The planner's tables: their names, their columns, and what each column measures.

Phrases are listed with the best first. `headers.py` also takes them in other words.
"""

from relaxfix.formats.cells.tables import Layout
from relaxfix.lotsizing.rules.catalogue import RULES

_ITEM = ("items", "item code", "item id", "sku", "product", "part", "article", "item name")
_RESOURCE = ("resources", "work centre", "work center", "machine", "resource name", "line")
_DUE = ("due date", "due", "date", "week", "month", "day", "bucket", "quarter")
_WHEN = ("delivery", "required", "requirement", "requested", "need", "ship", "arrival", "receipt")
_PERIOD = (
    *_DUE,
    *(f"{word} date" for word in (*_WHEN, "promised", "expected", "order", "initial")),
)
_COSTS = {
    "holding cost": ("holding", "inventory cost", "carrying cost", "storage cost"),
    "setup cost": ("changeover cost", "ordering cost"),
}
_FAMILY = ("setup family", "setup group", "changeover group", "family name")
_OPEN = ("open qty", "open quantity", "outstanding quantity", "remaining quantity")
_ORDERED = ("qty", "amount", "order qty", "order quantity", "ordered")
_STOCK = ("opening stock", "initial inventory", "on hand", "stock", "available stock", "qoh", "soh")
_SETUP_TIME = ("changeover time",)
_RUNS = ("run", "cycle", "processing", "process", "operation", "production", "resource")
_UNIT_TIME = (
    *("time per unit", "run time", *(f"{word} time" for word in _RUNS), "run"),
    *(f"{time} per unit" for time in ("hours", "minutes", "min", "seconds")),
    *("units per hour", "units per minute", "run rate", "rate", "speed"),
)
_DESCRIPTION = ("name", "text", "short text", "designation")
_UNIT = ("uom", "unit of measure", "units", "um")
_BASE = ("parent quantity", "output quantity", "per", "per quantity")
_ABOUT = {"description": _DESCRIPTION, "unit": _UNIT}
_CALENDAR = {"period": _PERIOD, "year": ()}

RULE_COLUMNS = [column for rule in RULES for column in rule.columns]
_RULES = {column.header: column.synonyms for column in RULE_COLUMNS}
RULE_HEADERS = (*_RULES, "family")
ORDERS = ("receipts", "firm")
# Version 0.1.0 took sheets of these names for notes.
LATER_TABLES = (*ORDERS, "families", "stock")
NO_LIMIT = ("none", "unlimited", "no limit", "inf")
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
    "stock": ("inventory", "on hand", "stock on hand"),
}
REQUIRED = ("items", "demand", "routings", "capacity")
LAYOUTS = {
    "items": Layout(
        {
            "item": _ITEM,
            **_COSTS,
            "initial stock": _STOCK,
            "final stock": ("closing stock", "final inventory", "ending stock"),
            "lead time": ("lead", "lt", "delivery time", "replenishment time"),
            "initial setup": ("set up at start",),
            **_RULES,
            "family": _FAMILY,
            **_ABOUT,
        },
        required=3,
    ),
    "demand": Layout(
        {
            "item": _ITEM,
            **_CALENDAR,
            "demand": (*_OPEN, "quantity", *_ORDERED, "forecast", "requirement", "required"),
            **_ABOUT,
        },
        required=1,
    ),
    "bom": Layout(
        {
            "parent": ("assembly", "finished item"),
            "component": ("child", "ingredient"),
            "quantity": ("qty", "amount", "quantity per", "quantity per parent", "usage"),
            "base quantity": _BASE,
            "unit": _UNIT,
        },
        required=2,
    ),
    "routings": Layout(
        {
            "item": _ITEM,
            "resource": _RESOURCE,
            "unit time": _UNIT_TIME,
            "setup time": (*_SETUP_TIME, "setup"),
            "base quantity": _BASE[2:],
        },
        required=3,
    ),
    "capacity": Layout(
        {
            "resource": _RESOURCE,
            **_CALENDAR,
            "capacity": ("available", "hours", "minutes"),
            "overtime cost": ("overtime rate",),
            "overtime limit": ("max overtime",),
        },
        required=1,
    ),
    "costs": Layout({"item": _ITEM, **_CALENDAR, **_COSTS, **_RULES}, 2),
    "periods": Layout({"period": _DUE}, 1),
    "settings": Layout({"setting": (), "value": ()}, 2),
    **dict.fromkeys(
        ORDERS,
        Layout(
            {
                "item": _ITEM,
                "period": _PERIOD,
                "quantity": (*_OPEN, *_ORDERED),
                "year": (),
                "unit": _UNIT,
            },
            required=3,
        ),
    ),
    "families": Layout(
        {
            "family": _FAMILY,
            "item": (*_ITEM, "member"),
            "setup cost": _COSTS["setup cost"],
            "resource": _RESOURCE,
            "setup time": _SETUP_TIME,
        },
        required=1,
    ),
    "stock": Layout({"item": _ITEM, "initial stock": (*_STOCK, "quantity"), "unit": _UNIT}, 2),
}

TIMES = ("unit time", "setup time", "capacity", "overtime limit")
QUANTITIES = ("demand", "quantity", "base quantity", "initial stock", "final stock")
MEASURES = {
    **dict.fromkeys(TIMES, "time"),
    **dict.fromkeys(QUANTITIES, "quantity"),
    **{header: "money" if "cost" in header else "quantity" for header in (*_COSTS, *_RULES)},
    "overtime cost": "money",
    "lead time": "span",
}
