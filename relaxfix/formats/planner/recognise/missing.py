"""Columns that a table needs and lacks, or has twice."""

from collections.abc import Collection
from difflib import get_close_matches

from relaxfix.formats.cells.tables import folded
from relaxfix.formats.planner.layout import COSTS, MEASURES
from relaxfix.formats.planner.recognise.explosions import implies_parents
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import are_numbers
from relaxfix.formats.text import shown


def missing_keys(table: KnownTable, of_items: Collection[str] = ()) -> list[str]:
    """The columns that a table needs and lacks. `of_items` are those that any sheet gives items."""
    implied: set[str] = set()
    if table.period_columns or table.item_columns:
        implied = {table.key(0), "period" if table.period_columns else "item"}
    elif table.name == "items":
        is_priced = "price" in of_items and "carrying rate" in of_items
        implied = {key for key in COSTS if key in of_items or (key == "holding cost" and is_priced)}
    elif "parent" in table.missing and implies_parents(table):
        implied = {"parent"}
    return [key for key in table.missing if key not in implied]


def ask_for_missing(table: KnownTable, missing: list[str]) -> None:
    """Offer a header only if it is the column's, misspelt. List the others that could be."""
    place, ask = f"{table.place}, row {table.header_row + 1}", table.questions.ask
    nearly = {misspelt(table, c): c for c in table.unused}
    for key in missing:
        cause = f"has no column {key!r}"
        if key in nearly:
            table.ask(nearly[key], f"the table {cause}; is it meant by this header?", key)
        elif key == "holding cost" and "price" in table.columns:
            entry = "compute", table.scope, "carrying rate"
            ask(place, f"{cause}, nor a carrying rate", entry, hint="a year's, such as 20%")
        else:
            hint = "if no column has it: one value for all rows, or a formula"
            ask(place, cause, ("compute", table.scope, key), hint=hint)
    for c, header in table.unused.items() if set(missing) - set(nearly) else ():
        texts = table.distinct(c)
        if keys := [
            key for key in missing if texts and (key not in MEASURES or are_numbers(texts))
        ]:
            hint = f"{' or '.join(keys)}, if it is that"
            table.questions.suggest(("columns", table.scope, header), hint)


def ask_of_rivals(table: KnownTable) -> None:
    """Ask where two headers fit a column equally well, and their cells differ."""
    idle = {"description", "entered", "operation", "top"}
    idle |= {"price"} if "holding cost" in table.columns else set()
    for key, c in table.rivals:
        if key in table.columns.keys() - idle and c in table.unused:
            first, hint = table.header(key), "ignore, for one of the two"
            if table.names(c) != table.names(key):
                table.ask(c, f"is a second column for {key}, beside {shown(first)}", hint=hint)
                table.questions.suggest(("columns", table.scope, first), hint)


def misspelt(table: KnownTable, c: int) -> str | None:
    """The absent column whose name a header nearly is, and whose kind of values it has."""
    absent = {folded(key): key for key in table.layout.columns.keys() - table.columns}
    for close in get_close_matches(folded(table.headers[c]), sorted(absent), 1, 0.88):
        key, texts = absent[close], table.distinct(c)
        is_amount = key in MEASURES and (texts == ["0"] or are_numbers(texts))
        if is_amount or key in (*table.layout.needed, "initial setup", "valid from"):
            return None if table.period_columns else key
    return None
