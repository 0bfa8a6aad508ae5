"""What was not used. Where that probably holds something that got a default, the user is asked."""

import re
from collections.abc import Mapping

from relaxfix.formats.cells.numbers import holds_number
from relaxfix.formats.cells.tables import Table
from relaxfix.formats.planner.cues import CUES, by_table, cued, has_stock, near_miss, tells_of_done
from relaxfix.formats.planner.finding import Sheets, suggested_table
from relaxfix.formats.planner.headers import words
from relaxfix.formats.planner.layout import ORDERS, RULE_HEADERS
from relaxfix.formats.planner.mapping import IGNORE, Questions
from relaxfix.formats.planner.names import Names
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.wide import is_attribute, looks_like_periods
from relaxfix.formats.text import shown

_VARIANT = re.compile(r"\b(alt|alternative|alternate|version|revision|rev|variant)\b")
_CLOSURES = re.compile(r"(?i)holiday|shutdown|downtime|closure")


def ask_of_columns(
    name: str,
    tables: Mapping[str, Table],
    unused: Mapping[int, str],
    questions: Questions,
    record: Record,
) -> None:
    table = tables[name]

    def ask(c: int, cause: str, answer: str = IGNORE) -> None:
        questions.ask(table.where(None, c), cause, "columns", table.headers[c], answer)

    dated = [header for header in unused.values() if not is_attribute(header)]
    if name == "capacity" and name in table.columns and looks_like_periods(dated):
        ask(table.columns[name], "stands beside columns for periods; keep one or the other")
    for c, header in unused.items():
        if not (values := set(table.names(c)) - {""}):
            continue
        if name == "receipts" and "customer" in words(header):
            ask(c, "suggests orders of customers, and this table is for those that bring stock in")
        if name in ("demand", "receipts") and tells_of_done(table, header, values):
            ask(c, "suggests that not all of these orders are open, yet each would count in full")
        key = near_miss(table, header)
        if key is None and any(map(holds_number, values)):
            key = by_table(name, table, c) or cued(header, tables)
        if key is None or (key == "initial stock" and has_stock(tables)):
            continue
        if key in RULE_HEADERS:  # version 0.1.0 took these for notes, and its files must open
            record.note(f"{shown(header)} in {table.sheet.name} is not used; did you mean {key!r}?")
        elif key in table.layout.columns:
            cause = f"is not used, so a default stands in; did you mean {key!r}?"
            ask(c, cause, f"{key}  # or ignore")
        else:
            ask(c, f"may hold the {key}, which is read from the table {CUES[key][0]} only")


def ask_of_variants(table: Table, rows: tuple[int, int], questions: Questions) -> None:
    """Rows that would add up must not be alternatives to each other."""
    for c, header in table.others.items():
        differs = table.cell(rows[0], c) != table.cell(rows[1], c)
        if differs and _VARIANT.search(" ".join(words(header))):
            cause = "tells apart rows that would add up; keep the rows of one alternative only"
            questions.ask(table.where(None, c), cause, "columns", header, IGNORE)


def ask_of_sheets(
    sheets: Sheets, tables: Mapping[str, Table], items: Names, questions: Questions
) -> None:
    for sheet in sheets.unused:
        table = sheets.peek("items", sheet)
        key = _held_by(table, tables, items) if table and table.body else None
        if key in ("bom", "stock", *ORDERS):
            cause = f"is not used, but looks like the table {key}, which would otherwise be empty"
            questions.ask(sheet.place, cause, "sheets", sheet.name, f"{key}  # or ignore")
        elif key:
            home = CUES[key][0] if key in CUES else "capacity, as dated rows"
            cause = f"is not used, but may hold the {key}; move that into the table {home}"
            questions.ask(sheet.place, cause, "sheets", sheet.name, IGNORE)


def _held_by(table: Table, tables: Mapping[str, Table], items: Names) -> str | None:
    """The table that an unused sheet may be, or the column that it may have."""
    capacity, title = tables["capacity"].columns, table.sheet.name
    if _CLOSURES.search(title) and "capacity" in capacity and "period" not in capacity:
        return "closed periods"
    held = {c: list(filter(None, dict.fromkeys(table.names(c))))[:200] for c in table.headers}
    naming = [c for c in held if _are_items(held[c], items)]
    amounts = [
        table.headers[c] for c in held if c not in naming and any(map(holds_number, held[c]))
    ]
    titled, keys = suggested_table(title), [cued(header, tables) for header in amounts]
    if not naming or (looks_like_periods(amounts) and titled not in ORDERS):
        return None
    has_bom = "bom" in tables and tables["bom"].body
    if not has_bom and len({tuple(table.names(c)) for c in naming}) > 1:
        return "bom"
    if amounts and not has_stock(tables) and (titled == "stock" or "initial stock" in keys):
        return "stock"
    if amounts and titled in ORDERS and titled not in tables:
        return titled
    return next(filter(None, keys), None)


def _are_items(texts: list[str], items: Names) -> bool:
    """Items called 1, 2 and 3 would be found in any column of small numbers."""
    are_small = all(text.isdecimal() and len(text) < 3 for text in texts)
    return not are_small and sum(map(items.knows, texts)) > 0.6 * len(texts)
