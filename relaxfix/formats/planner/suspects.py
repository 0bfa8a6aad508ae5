"""What was not used. Where that probably holds something that got a default, the user is asked."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from relaxfix.formats.cells.numbers import holds_number
from relaxfix.formats.cells.tables import Table, folded
from relaxfix.formats.planner.finding import Sheets, suggested_table
from relaxfix.formats.planner.headers import words
from relaxfix.formats.planner.layout import MEASURES, ORDERS, RULE_HEADERS
from relaxfix.formats.planner.mapping import Questions
from relaxfix.formats.planner.names import Names
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.units import SECONDS, unit_in
from relaxfix.formats.planner.wide import is_attribute, looks_like_periods
from relaxfix.formats.text import shown

# For a column with a default: its table, what a header for it may have, and what it may not.
_CUES = {
    "initial stock": (
        "items",
        r"\bstock|\bhand\b|\bsoh\b|\bqoh\b|balance|unrestricted|bestand|voorraad|existencia|giacenza",
        r"value|cost|price|max|min|safe|sicher|melde|buffer|final|target|reorder|hold|turn|cover|day",
    ),
    "lead time": (
        "items",
        r"\blead\b|\blt\b|replenish|vorlauf|lieferzeit|delai|plazo",
        r"cost|content",
    ),
    "setup time": (
        "routings",
        r"setup|\brust|\bruest|clean|prepar|reglage",
        r"cost|kost|cout|initial|group|family",
    ),
    "overtime limit": (
        "capacity",
        r"overtime|\bot\b|uberstund|ueberstund",
        r"cost|rate|price|kost",
    ),
    "overtime cost": ("capacity", r"(overtime|\bot\b|uberstund).*(cost|rate|price|kost)", r"^$"),
}
_NO_AMOUNT = re.compile(
    r"\b(id|pos|position|line|level|seq|sequence|step|operation|op|find|plant|site|location|bin|"
    r"account|version|revision|rev|alternative|date|year|valid|status|type|row|index)\b"
)
_NO_QUANTITY = re.compile(r"cost|price|value|scrap|yield|weight|time|offset")
_VARIANT = re.compile(r"\b(alt|alternative|alternate|version|revision|rev|variant)\b")


def ask_of_columns(
    name: str,
    tables: Mapping[str, Table],
    unused: Mapping[int, str],
    questions: Questions,
    record: Record,
) -> None:
    table = tables[name]
    if name == "capacity" and looks_like_periods(
        dated := [h for h in unused.values() if not is_attribute(h)]
    ):
        cause = (
            f"stands beside columns for periods, such as {shown(dated[-1])}; keep one or the other"
        )
        if (c := table.columns.get(name)) is not None:
            questions.ask(table.where(None, c), cause, "columns", table.headers[c], "ignore")
    for c, header in unused.items():
        if name == "receipts" and "customer" in words(header):
            cause = "suggests orders of customers, and this table is for those that bring stock in"
            questions.ask(table.where(None, c), cause, "columns", header, "ignore  # if they do")
        if not any(values := table.names(c)):
            continue
        key = _near_miss(table, header)
        if (
            key in RULE_HEADERS
        ):  # version 0.1.0 took such columns for notes, and its files must open
            record.note(f"{shown(header)} in {table.sheet.name} is not used; did you mean {key!r}?")
            continue
        if key is None and any(map(holds_number, set(values))):
            key = _cued(header, tables) or _by_table(name, table, header)
        if key is None:
            continue
        if key in table.layout.columns:
            cause = f"is not used, so a default stands in; did you mean {key!r}?"
            questions.ask(table.where(None, c), cause, "columns", header, f"{key}  # or ignore")
        else:
            cause = f"may hold the {key}, which is read from the table {_CUES[key][0]} only"
            questions.ask(table.where(None, c), cause, "columns", header, "ignore")


def ask_of_variants(table: Table, rows: tuple[int, int], questions: Questions) -> None:
    """Rows that would add up must not be alternatives to each other."""
    for c, header in table.others.items():
        differs = table.cell(rows[0], c) != table.cell(rows[1], c)
        if differs and _VARIANT.search(" ".join(words(header))):
            cause = "tells apart rows that would add up; keep the rows of one alternative only"
            questions.ask(
                table.where(None, c), cause, "columns", header, "ignore  # to add them up"
            )


def ask_of_sheets(
    sheets: Sheets, tables: Mapping[str, Table], items: Names, questions: Questions
) -> None:
    for sheet in sheets.unused:
        if (table := sheets.peek("items", sheet)) is None:
            continue
        held = {
            c: [text for text in dict.fromkeys(table.names(c)) if text][:200] for c in table.headers
        }
        naming = [
            c
            for c, texts in held.items()
            if texts and sum(map(items.knows, texts)) > 0.6 * len(texts)
        ]
        naming = [
            c for c in naming if not all(text.isdecimal() and len(text) < 3 for text in held[c])
        ]
        amounts = [
            table.headers[c] for c in held if c not in naming and any(map(holds_number, held[c]))
        ]
        titled, cued = suggested_table(sheet.name), [_cued(header, tables) for header in amounts]
        if not naming or (looks_like_periods(amounts) and titled not in ORDERS):
            continue
        if (
            "bom" not in tables
            and len(naming) > 1
            and table.names(naming[0]) != table.names(naming[1])
        ):
            meant = "bom"
        elif not has_stock(tables) and amounts and (titled == "stock" or "initial stock" in cued):
            meant = "stock"
        elif titled in ORDERS and titled not in tables and amounts:
            meant = titled
        elif key := next(filter(None, cued), None):
            cause = f"is not used, but may hold the {key}; move that into the table {_CUES[key][0]}"
            questions.ask(sheet.place, cause, "sheets", sheet.name, "ignore")
            continue
        else:
            continue
        cause = f"is not used, but looks like the table {meant}, which would otherwise be empty"
        questions.ask(sheet.place, cause, "sheets", sheet.name, f"{meant}  # or ignore")


def has_stock(tables: Mapping[str, Table]) -> bool:
    return "stock" in tables or "initial stock" in tables["items"].columns


def _near_miss(table: Table, header: str) -> str | None:
    absent = {
        folded(phrase): key
        for key, others in table.layout.columns.items()
        if key not in table.columns
        and (key in MEASURES or key in ("family", "initial setup", "period"))
        for phrase in (key, *others[:3])
        if len(phrase) > 5 and key != "base quantity"
    }
    close = get_close_matches(folded(header), absent, 1, 0.85)
    return absent[close[0]] if close else None


def _cued(header: str, tables: Mapping[str, Table]) -> str | None:
    text = " ".join(words(header))
    if _NO_AMOUNT.search(text.replace("stock level", "stock")):
        return None
    for key, (home, cue, veto) in _CUES.items():
        is_given = has_stock(tables) if key == "initial stock" else key in tables[home].columns
        is_money = unit_in(header, is_header=True).of == "money" and "cost" not in key
        if not (is_given or is_money) and re.search(cue, text) and not re.search(veto, text):
            return key
    return None


def _by_table(name: str, table: Table, header: str) -> str | None:
    """Where a table has few kinds of number, a strange header is likely one of them."""
    text, unit = " ".join(words(header)), unit_in(header, True, True)
    if _NO_AMOUNT.search(text) or unit.of in ("money", "%"):
        return None
    if name == "bom" and not _NO_QUANTITY.search(text):
        if "quantity" not in table.columns:
            return "quantity"
        if "base quantity" not in table.columns and re.search(
            r"\b(lot|base|basis|per)\b|basis", text
        ):
            return "base quantity"
    is_time = unit.of in SECONDS or re.search(r"time|zeit|temps|tiempo|tempo", text)
    is_wait = re.search(r"queue|wait|move|transport|total|labou?r|lead", text)
    absent = name == "routings" and "setup time" not in table.columns
    return "setup time" if absent and is_time and not is_wait else None
