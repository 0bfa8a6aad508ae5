"""Columns that are not used, and could change the plan if they were.

No list of words is complete, so most questions come from structure. docs/exports.md has the rules.
"""

from relaxfix.formats.planner.layout import MEASURES
from relaxfix.formats.planner.questions import NOT_YET, SET_ASIDE
from relaxfix.formats.planner.recognise.headers import split_line
from relaxfix.formats.planner.recognise.missing import misspelt
from relaxfix.formats.planner.recognise.names import Names, are_names
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.wide import is_attribute, looks_like_periods
from relaxfix.formats.planner.recognise.words import (
    SAMPLE,
    are_dates,
    are_numbers,
    mentions,
    words,
)
from relaxfix.formats.planner.units.parsing import SECONDS, unit_in
from relaxfix.formats.planner.vocabulary import listed, section, truth
from relaxfix.formats.text import shown

_ALL_NUMBERS_COUNT = ("bom", "routings", "capacity", "costs", "periods")
_OF_ITEMS = {"initial stock", "lead time", "safety stock"}
_GIVE_UNITS = {"unit", "factor", "converted quantity"}


def ask_of_columns(table: KnownTable, of_items: set[str], items: Names, resources: Names) -> None:
    """Ask about a table's unused columns.

    Args:
        of_items: the keys of the tables items and stock, and the names of all tables.
    """
    filled = {c: texts for c in table.unused if (texts := table.distinct(c))}
    dated = [table.headers[c] for c in filled if not is_attribute(table.headers[c])]
    if "capacity" in table.columns and looks_like_periods(dated):
        table.ask("capacity", "stands beside columns for periods; keep one or the other")
        return
    # Beside a price of overtime, a limit of 0 matters too.
    zeros = [c for c in filled if filled[c] == ["0"] and "overtime" in words(table.headers[c])]
    numbers = [c for c in filled if c in zeros or are_numbers(filled[c])]
    hints = {c: _hinted(table, split_line(table.headers[c])[1], of_items) for c in numbers}
    is_recipe = table.name in ("bom", "routings")
    # Beside a column that is a forecast, another may be the orders.
    is_forecast = [key for _, key in table.layout.meanings(table.header("quantity"))] == [
        "forecast"
    ]
    all_count = table.name in _ALL_NUMBERS_COUNT or (is_forecast and table.kind == "demand")
    for c, texts in filled.items():
        header, key = table.headers[c], hints.get(c)
        if table.name == "receipts" and mentions(header, "customers"):
            cause = "suggests orders of customers, and this table is for those that bring stock in"
            table.ask(c, cause, hint="ignore, if they do; or else map the sheet to demand")
        elif table.name == "receipts" and _promises_other_dates(table, c):
            hint = "period, if the goods come then; or ignore"
            table.ask(c, f"has other dates than {shown(table.header('period'))}", hint=hint)
        elif _names_alternatives(table, c, items, resources):
            what = "components" if table.name == "bom" else "machines"
            table.ask(c, f"names alternative {what}, {NOT_YET}", hint=SET_ASIDE)
        elif meant := misspelt(table, c):
            table.ask(c, f"is not used, so a default stands in; did you mean {meant!r}?", meant)
        elif key == "shelf life":
            table.ask(c, f"may hold a shelf life, {NOT_YET}", hint=SET_ASIDE)
        elif key and key not in table.layout.columns:
            table.ask(c, f"may hold the {key}, which is read from the table items only")
        elif key:
            is_sure = set(words(header)) <= set(listed("hints", key, "surely"))
            is_sure &= list(hints.values()).count(key) == 1 and texts != ["1"]
            hint = "" if is_sure else f"{key}, if it is that; or another column"
            table.ask(c, f"is not used, but may hold the {key}", key * is_sure, hint)
        elif _holds_units(table, header, texts):
            hint = "unit, if the quantities are in these; or ignore"
            if "unit" not in table.layout.columns:
                hint = "ignore, if the headers give the right units"
            table.ask(c, "is not used, but holds units", hint=hint)
        elif is_recipe and mentions(header, "per lot") and any(map(truth, texts)):
            table.ask(c, f"marks amounts that are per lot, {NOT_YET}", hint=SET_ASIDE)
        elif table.name == "demand" and c in numbers and mentions(header, "odds"):
            hint = "ignore, to plan every row in full; or weigh the quantity under `compute`"
            table.ask(c, "may say how likely an order is", hint=hint)
        elif all_count and (c in numbers or (table.name != "demand" and are_dates(texts))):
            absent = [own for own in table.layout.columns if own in MEASURES.keys() - table.columns]
            hint = f"what it is: {', '.join(absent)}; or ignore, if no plan depends on it"
            if not _is_harmless(table, split_line(header)[1]):
                what = "numbers" if c in numbers else "dates"
                table.ask(c, f"is not used, but holds {what}", hint=hint)
        elif table.name in ("items", "stock") and (what := _may_hold(table, c, texts, of_items)):
            hint = "what it is; or ignore, if no plan depends on it"
            table.ask(c, f"is not used, but holds {what}", hint=hint)


def _may_hold(table: KnownTable, c: int, texts: list[str], of_items: set[str]) -> str:
    """What a column of the items or the stock holds, if that is likely to matter."""
    header = table.headers[c]
    if table.name == "stock" and "expiry" not in table.columns and are_dates(texts):
        is_of_all = len(texts) == 1 and (words(header) == ("date",) or mentions(header, "one date"))
        is_idle = is_of_all or mentions(header, "entries") or mentions(header, "stock dates")
        return "" if is_idle else "dates, which may be an expiry"
    if mentions(header, "currencies") and len(texts) > 1 and table.name == "items":
        return "several currencies, and none is converted"
    if not are_numbers(texts):
        return ""
    units = {name for unit in table.units.values() for name in (unit.of, unit.per)}
    if mentions(header, "hints", "factor", "any") and units & {*listed("quantities", "packs")}:
        return "the sizes of packs, which the other tables may not count in"
    unit = unit_in(header, is_header=True).of
    if (unit == "%" or texts[0].endswith("%")) and not mentions(header, "idle shares"):
        return "shares, which may be a yield or a scrap"
    if unit in ("day", "working day", "week") and not mentions(header, "idle spans"):
        return "spans of time, which may be a lead time or a shelf life"
    if mentions(header, "on order") and of_items.isdisjoint(("receipts", "production")):
        return "open orders, which need their dates, in a table 'receipts' or 'production'"
    return ""


def _promises_other_dates(table: KnownTable, c: int) -> bool:
    """What a supplier has confirmed counts before what was asked for."""
    header, pairs = table.header("period"), zip(table.names(c), table.names("period"))
    is_settled = table.is_told("period") or mentions(header, "promises")
    is_promise = mentions(table.headers[c], "promises") and are_dates(table.distinct(c))
    return is_promise and not is_settled and any(new not in ("", old) for new, old in pairs)


def _holds_units(table: KnownTable, header: str, texts: list[str]) -> bool:
    """Whether a column has units of a table's times or quantities, and is not read as such."""
    if len(texts) > SAMPLE or mentions(header, "other units") or are_numbers(texts):
        return False
    units = {unit_in(text, False, True).of for text in texts if text.strip(".").isalpha()}
    if table.name in ("routings", "capacity"):
        is_rate = any(unit_in(text).is_rate and not unit_in(text).strange for text in texts)
        return is_rate or (mentions(header, "units") and not units.isdisjoint(SECONDS))
    lacks = "unit" in table.layout.columns and not table.columns.keys() & _GIVE_UNITS
    is_named = mentions(header, "units") and any(units) and table.name != "items"
    return lacks and (is_named or "piece" in units)


def _is_harmless(table: KnownTable, header: str) -> bool:
    """Whether it is a line number or the like, or a price, which no plan depends on."""
    if table.period_columns and mentions(header, "totals"):
        return True
    is_price = mentions(header, "money") or (table.name == "bom" and words(header) == ("rate",))
    if is_price or unit_in(header, is_header=True).of == "money":
        return {"setup", "overtime", "holding", "backlog"}.isdisjoint(words(header))
    is_label = any(mentions(header, kind) for kind in ("entries", "alternatives", "remarks"))
    return (is_label or _is_number_or_place(header)) and not mentions(header, "amounts")


def _is_number_or_place(header: str) -> bool:
    """Such as `Batch no` or `Stock location`; but `No. machines` and `Lines` are counts."""
    last = "".join(words(header)[-1:])
    is_plural = header.strip(" .").casefold().endswith("s") and last != "pos"
    return (mentions(last, "line numbers") or mentions(last, "places")) and not is_plural


def _hinted(table: KnownTable, header: str, of_items: set[str]) -> str | None:
    """The column that an unused one of numbers may be, by a word of its header."""
    wanted = {*table.layout.columns, *(_OF_ITEMS if table.name in ("demand", "stock") else ())}
    wanted -= table.columns.keys() - {"lot multiple", "scrap"}  # those two stand for their kinds
    wanted -= of_items & _OF_ITEMS
    wanted -= {"delivered"} if table.has_open_quantity or table.period_columns else set()
    if table.name == "items" or "converted quantity" in table.columns:
        wanted -= {"factor"}
    wanted -= {"blocked"} if mentions(table.header("initial stock"), "free stock") else set()
    if unit_in(header, is_header=True).of == "money":
        wanted &= {"overtime cost"}
    for key in section("hints") if not _is_number_or_place(header) else ():
        has, lacks = (mentions(header, "hints", key, part) for part in ("any", "unless"))
        if key in wanted and has and not lacks:
            return key
    return None


def _names_alternatives(table: KnownTable, c: int, items: Names, resources: Names) -> bool:
    """Whether a column names other resources or components than its row does."""
    says_so, texts = mentions(table.headers[c], "alternatives"), table.distinct(c)
    if table.name not in ("bom", "routings"):
        return table.name == "items" and says_so and are_names(texts, [resources])
    key, known = ("resource", resources) if table.name == "routings" else ("component", items)
    has_names = are_names(texts, [known]) and all(text in known for text in texts)
    if all(text in ("", own) for text, own in zip(table.names(c), table.names(key))):
        return False
    is_of_key = says_so and key in words(table.headers[c])
    return is_of_key or (has_names and (says_so or key == "resource"))
