"""What an unused column probably holds, by its header and its values."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from relaxfix.formats.cells.numbers import holds_number
from relaxfix.formats.cells.tables import Table, folded
from relaxfix.formats.planner.headers import words
from relaxfix.formats.planner.layout import MEASURES
from relaxfix.formats.planner.units import SECONDS, unit_in

# For a column with a default: its table, what a header for it may have, and what it may not.
CUES = {
    "initial stock": (
        "items",
        r"\bstock|\bhand\b|\bsoh\b|\bqoh\b|balance|unrestricted|bestand|voorraad|existencia|giacenza",
        r"value|cost|price|max|min|safe|sicher|melde|buffer|final|target|reorder|hold|turn|cover|day",
    ),
    "lead time": (
        "items",
        r"\blead\b|\blt\b|replenish|deliver.*\bday|days.*deliver|vorlauf|lieferzeit|delai|plazo",
        r"cost|content",
    ),
    "setup time": (
        "routings",
        r"setup|\brust|\bruest|clean|prepar|make ready|reglage",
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
_BASE = re.compile(r"\b(lot|base|per|quantity|output|makes|for)\b|basis|menge")
_DONE = re.compile(r"cancell?ed|closed|rejected|delivered|shipped|received|completed|storniert")


def has_stock(tables: Mapping[str, Table]) -> bool:
    return "stock" in tables or "initial stock" in tables["items"].columns


def tells_of_done(table: Table, header: str, values: set[str]) -> bool:
    """By a status, or by a delivered quantity beside one that is not the open one."""
    amount = table.columns.get("demand", table.columns.get("quantity", -1))
    if re.search(r"(?i)open|outstanding|remaining|offen", table.headers.get(amount, "open")):
        return any(value.casefold().startswith(("cancel", "storn")) for value in values)
    is_amount = _DONE.search(header.casefold()) and any(map(holds_number, values))
    return bool(is_amount) or any(_DONE.fullmatch(value.casefold()) for value in values)


def near_miss(table: Table, header: str) -> str | None:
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


def cued(header: str, tables: Mapping[str, Table]) -> str | None:
    text = " ".join(words(header))
    if _NO_AMOUNT.search(text.replace("stock level", "stock")):
        return None
    for key, (home, cue, veto) in CUES.items():
        is_given = has_stock(tables) if key == "initial stock" else key in tables[home].columns
        is_money = unit_in(header, is_header=True).of == "money" and "cost" not in key
        if not (is_given or is_money) and re.search(cue, text) and not re.search(veto, text):
            return key
    return None


def by_table(name: str, table: Table, c: int) -> str | None:
    """Where a table has few kinds of number, a strange header is likely one of them."""
    header = table.headers[c]
    text, unit = " ".join(words(header)), unit_in(header, True, name == "routings")
    is_quantity = re.search(r"quantity|menge|\bunit\b|^id$", text)
    if (_NO_AMOUNT.search(text) and not is_quantity) or unit.of in ("money", "%"):
        return None
    if name == "items":
        is_stock = re.fullmatch(r"((quantity|available|actual|free|to|use|total) ?)+", text)
        return "initial stock" if is_stock and text != "total" else None
    if name == "bom" and not _NO_QUANTITY.search(text):
        if "quantity" not in table.columns:
            return "quantity"
        # A base quantity is the same in all rows of a parent.
        pairs = set(zip(table.names("parent"), table.names(c)))
        is_constant = len(pairs) == len(dict(pairs)) and any(value != "1" for _, value in pairs)
        if "base quantity" not in table.columns and is_constant and _BASE.search(text):
            return "base quantity"
    is_time = unit.of in SECONDS or re.search(r"time|zeit|temps|tiempo|tempo", text)
    is_wait = re.search(r"queue|wait|move|transport|total|labou?r|lead", text)
    absent = name == "routings" and "setup time" not in table.columns
    return "setup time" if absent and is_time and not is_wait else None
