"""Sheets that are unused, empty or titled so that they could change the plan."""

from relaxfix.formats.cells.sheets import Sheet
from relaxfix.formats.planner.layout import ORDERS, TABLES
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.planner.questions import NOT_YET, SET_ASIDE, Questions
from relaxfix.formats.planner.recognise.finding import peek, suggested
from relaxfix.formats.planner.recognise.names import Names, are_names
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import (
    SAMPLE,
    are_dates,
    are_numbers,
    mentions,
)
from relaxfix.formats.text import shown

WHICH_TABLE = f"the table that it is: {', '.join(TABLES)}"


def ask_of_sheet(
    sheet: Sheet,
    tables: list[KnownTable],
    names: list[Names],
    mapping: Mapping,
    questions: Questions,
) -> None:
    """Ask about an unused sheet that has names and numbers, or whose title says that it matters."""
    table, kind = peek("items", sheet, mapping), "".join(suggested(sheet.name)[:1])

    def ask(cause: str, hint: str = WHICH_TABLE) -> None:
        questions.ask(sheet.place, cause, ("sheets", sheet.name), hint=hint)

    may_matter = kind or mentions(sheet.name, "changeovers") or mentions(sheet.name, "closures")
    if table is None and may_matter:
        ask(f"cannot be read, and may be the table {kind or 'that its title says'}")
    elif table and may_matter and not table.headers:
        ask_of_empty(sheet, questions)
    if table is None or not table.body or [*table.headers.values()][:2] == ["table", "name"]:
        return  # the last is a plan
    held = {c: table.distinct(c)[: 4 * SAMPLE] for c in table.headers}
    naming = {c: tuple(texts) for c, texts in held.items() if are_names(texts, names)}
    has_names = naming or are_names([*table.headers.values()][1:], names)
    has_numbers = any(are_numbers(held[c]) or are_dates(held[c]) for c in held.keys() - naming)
    matters = (has_names or kind in (*ORDERS, "forecast", "bom")) and has_numbers
    rivals = [t.sheet.name for t in tables if t.kind == kind and not mapping.sheet(t.sheet.name)]
    if has_numbers and _holds_changeovers(table):
        ask(f"may hold changeovers that depend on the sequence, {NOT_YET}", SET_ASIDE)
    elif mentions(sheet.name, "closures"):
        cause = "is not used, but may hold the closed periods; give those as dated rows of capacity"
        ask(cause, "capacity, if it has such rows")
    elif matters and rivals:
        hint = f"{kind}, for each sheet that counts; ignore, for a copy"
        questions.suggest(("sheets", rivals[0]), hint)
        ask(f"may be a second {kind} table, beside {rivals[0]}", hint)
    elif matters or len(set(naming.values())) > 1:
        ask("is not used, but has names of items or resources" + ", and numbers" * has_numbers)


def ask_of_empty(sheet: Sheet, questions: Questions) -> None:
    """A workbook may have an empty sheet. An empty file is what a failed export leaves."""
    if sheet.is_file:
        cause, entry = "is empty, without even a header", ("sheets", sheet.name)
        questions.ask(sheet.place, cause, entry, hint="ignore, if it is right that it has no rows")


def ask_of_title(table: KnownTable) -> None:
    """A line above the header may say that the numbers are in thousands."""
    for r, row in enumerate(table.cells[: table.header_row]):
        if any(mentions(str(cell), "thousands") for cell in row):
            place, entry = f"{table.place}, row {r + 1}", ("sheets", table.sheet.name)
            cause = "may give a unit, which is read only from headers and cells"
            hint = f"{table.kind}, if all tables count in it"
            table.questions.ask(place, cause, entry, hint=hint)


def ask_of_bare_headers(tables: list[KnownTable], items: Names, questions: Questions) -> None:
    """A failed export may also leave its header. Those that relaxfix writes are meant so."""
    demand = [table for table in tables if table.name == "demand"]
    sold = {name for t in demand for name in (*t.distinct("item"), *t.item_columns.values())}
    if demand and not any(t.body for t in tables if t.name in ("demand", "periods")):
        questions.add(demand[0].place, "has no row that counts, so there is nothing to plan")
    elif unsold := [name for name in items if name not in sold]:
        for table in (t for t in tables if t.name == "bom" and not t.body):
            if [*table.headers.values()] != ["parent", "component", "quantity"]:
                cause = (
                    f"has no row that counts, though {shown(unsold[0])} has no demand of its own"
                )
                hint = "ignore, if no item has components"
                questions.ask(table.place, cause, ("sheets", table.sheet.name), hint=hint)


def _holds_changeovers(table: KnownTable) -> bool:
    """Whether it is a square matrix, a list of pairs with a setup, or titled as either."""
    headers = list(table.headers.values())
    is_square = len(headers) > 1 and set(headers[1:]) <= set(table.names(0))
    is_list = all(
        any(mentions(text, what) for text in headers) for what in ("from", "to", "setups")
    )
    return is_square or is_list or mentions(table.sheet.name, "changeovers")
