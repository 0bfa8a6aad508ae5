"""The planner's tables, their columns, and what each column measures.

`vocabulary.toml` has the other words for them, and docs/formats.md their meaning.
"""

from relaxfix.plant.rules.catalogue import TABLES as RULE_TABLES


def _keys(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


RULES = {key.replace("_", " "): field for key, field in RULE_TABLES.items() if field.is_column}
COSTS = ("holding cost", "setup cost")
VALIDITY = ("valid from", "valid to")
_CONVERSION = _keys("converted quantity, factor, unit")
_ORDERS = (*_keys("item, period, quantity, year, entered, open, delivered"), *_CONVERSION)
COLUMNS = {
    "items": (
        *("item", *COSTS, *RULES),
        *_keys("price, price unit, carrying rate, initial stock, blocked, final stock, lead time"),
        *_keys("initial setup, max batch, fixed lot, yield, scrap, component scrap, process loss"),
        *_keys("shelf life, procurement, family, description, unit, other unit, factor"),
    ),
    "demand": (*_ORDERS, "forecast", "description"),
    "bom": (
        *_keys("parent, component, quantity, base quantity, parent unit"),
        *_keys("scrap, yield, component yield, process loss, item, top, level, operation"),
        *(*_CONVERSION, *VALIDITY),
    ),
    "routings": (
        *_keys("item, resource, unit time, setup time, setup cost, base quantity, fixed time"),
        *("scrap", "yield", "process loss", "operation", *VALIDITY),
    ),
    "capacity": (
        *_keys("resource, capacity, period, year, overtime cost, overtime limit"),
        *_keys("machines, shifts, days, efficiency, utilisation"),
    ),
    "stock": _keys("item, initial stock, blocked, expiry, unit"),
    "receipts": _ORDERS,
    "production": (*_ORDERS, "resource"),
    "firm": _ORDERS,
    "costs": ("item", "period", "year", *COSTS, *RULES),
    "families": _keys("family, item, setup cost, resource, setup time"),
    "periods": ("period",),
    "settings": ("setting", "value"),
}
# How many of the first columns a table needs, where that is not three.
NEEDS = dict.fromkeys(_keys("bom, capacity, stock, costs, settings"), 2)
NEEDS |= {"families": 1, "periods": 1}
TABLES = (*COLUMNS, "forecast")  # a forecast has the columns of demand
REQUIRED = ("items", "demand", "routings", "capacity")
ORDERS = ("demand", "receipts", "production", "firm")

TIMES = ("unit time", "setup time", "capacity", "overtime limit")
MEASURES = {
    **dict.fromkeys(TIMES, "time"),
    **dict.fromkeys(_keys("quantity, open, delivered, forecast, converted quantity"), "quantity"),
    **dict.fromkeys(_keys("base quantity, initial stock, blocked, final stock"), "quantity"),
    **dict.fromkeys(("max batch", "fixed lot"), "quantity"),
    **{header: field.measure for header, field in RULES.items()},
    **dict.fromkeys((*COSTS, "overtime cost", "price"), "money"),
    **dict.fromkeys(("lead time", "shelf life"), "span"),
    **dict.fromkeys(_keys("scrap, component scrap, process loss, carrying rate"), "share"),
    **dict.fromkeys(_keys("yield, component yield, efficiency, utilisation"), "share"),
    **dict.fromkeys(_keys("machines, shifts, days, factor, price unit"), "count"),
}
