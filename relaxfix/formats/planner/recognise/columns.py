"""Columns that their headers do not settle, judged by what they hold and by their neighbours."""

from collections import Counter
from collections.abc import Collection
from itertools import repeat

from relaxfix.formats.cells.numbers import EMPTY, holds_number
from relaxfix.formats.planner.calendar.dates import Moments
from relaxfix.formats.planner.layout import MEASURES, ORDERS
from relaxfix.formats.planner.recognise.headers import meanings, split_line
from relaxfix.formats.planner.recognise.names import loose
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.wide import is_attribute, looks_like_periods, period_columns
from relaxfix.formats.planner.recognise.words import (
    are_dates,
    are_numbers,
    are_small,
    is_error,
    is_total,
    mentions,
    words,
)
from relaxfix.formats.planner.units.amounts import NO_UNIT
from relaxfix.formats.planner.units.parsing import SECONDS, SPANS, Unit, fits, unit_in
from relaxfix.formats.planner.units.times import UNIT_NAMES
from relaxfix.formats.planner.vocabulary import as_phrase, listed, truth
from relaxfix.formats.text import shown

_IMPLIED = {"open": ["delivered"], "converted quantity": ["unit", "factor"]}
_MAY_BE_FLAGS = ("open", "delivered", "blocked", "fixed time")


def take_units_row(table: KnownTable) -> None:
    """A first row of nothing but units becomes part of the headers."""
    cells = {c: table.text(r, c).strip("()[]") for r in table.body[:1] for c in table.headers}
    texts = {c: text for c, text in cells.items() if text not in EMPTY}
    name = table.columns.get(table.layout.needed[0])
    are_units = all(unit_in(text).of and not text[0].isdigit() for text in texts.values())
    if len(cells) > 1 and are_units and name is not None and name not in texts:
        table.headers |= {c: f"{table.headers[c]} ({text})" for c, text in texts.items()}
        del table.body[0]


def doubt_keys(table: KnownTable) -> None:
    """Take its key from a column that holds something else, as `Delivered` with yes and no does."""
    for key, c in list(table.columns.items()):
        is_count = MEASURES.get(key) == "count"
        if table.is_told(c) or not (is_count or key in _MAY_BE_FLAGS):
            continue
        texts = [text for text in table.distinct(c) if not is_error(text)]
        said = words(table.headers[c])
        is_flag = not is_count and "quantity" not in said and None not in map(truth, texts)
        if key == "fixed time":
            is_other = are_numbers(texts) and not is_flag
        elif said[:1] == ("id",) or "count" in said:  # No. of machines
            is_other = False
        else:
            is_text = bool(texts) and not any(map(holds_number, texts)) and "0" not in texts
            is_other = is_flag or is_text
        if is_other or (said == ("factor",) and "unit" not in table.columns):
            del table.columns[key]
    if table.name == "bom" and not table.columns.keys() & {"quantity", "converted quantity"}:
        for key in ("base quantity", "unit", "factor"):  # "Per" or "Units" may be the quantity
            if not table.is_told(key) and are_numbers(table.distinct(key)):
                del table.columns[key]


def settle_quantity(table: KnownTable) -> None:
    """Make one column the quantity, where a table has an open, a forecast or a converted one."""
    columns = table.columns
    is_told = "quantity" in columns and table.is_told("quantity")
    if is_told and not table.is_told("open"):
        table.set_aside("open")
    elif not is_told and words(table.header("quantity")) in ((), ("amount",)):
        others = [key for key in ("open", "forecast", "converted quantity") if key in columns]
        for key in others[:1]:
            table.pin("quantity", key)
            table.set_aside(*_IMPLIED.get(key, ()))
    texts = () if table.name not in ORDERS or is_told else table.unused.values()
    is_priced = any(mentions(text, "prices") or mentions(text, "currencies") for text in texts)
    if is_priced and words(table.header("quantity")) == ("amount",):
        table.ask("quantity", "may be an amount of money", hint="quantity, if it is none")
    is_ordered = [key for _, key in meanings(table.name, table.header("quantity"))] == ["quantity"]
    is_unclear = (is_told and not is_ordered) or "quantity" not in table.columns
    may_be_open = is_unclear and "open" not in table.columns
    if may_be_open and "delivered" in table.columns and not table.is_told("delivered"):
        cause = "may or may not have been taken off the quantity already"
        table.ask("delivered", cause, hint="delivered, to take it off; or ignore")


def find_procurement(table: KnownTable) -> None:
    """A column of the items that says nothing but make and buy says how each is got."""
    known = {*listed("values", "make"), *listed("values", "buy")}
    for c in table.unused if "procurement" not in table.columns else ():
        if (texts := table.distinct(c)) and known.issuperset(map(as_phrase, texts)):
            _pin_by_content(table, "procurement", c)


def adopt(table: KnownTable, key: str, known: set[str], lists_them: bool = False) -> None:
    """A column of items or resources is one that holds their loose names, whatever its header."""

    def share(column: int | str) -> float:
        held = {loose(text) for text in table.distinct(column) if not is_total(text)}
        return len(held & known) / max(len(known if lists_them else held), 1)

    if are_small(known) or (key in table.columns and (table.is_told(key) or share(key) > 0)):
        return
    own = [c for c, header in table.unused.items() if not mentions(header, "alternatives")]
    if len(fitting := [c for c in own if share(c) >= 0.6]) == 1:
        _pin_by_content(table, key, fitting[0])


def share_sheet(bom: KnownTable, routings: KnownTable) -> None:
    """Divide the columns of a sheet whose heads have both components and operations below."""
    if bom.sheet is routings.sheet:
        marks = {c: split_line(text)[0] for c, text in bom.headers.items()}
        steps = {c for c, mark in marks.items() if mark in listed("lines", "routings")}
        bom.settled |= steps
        # Systems differ on whether the times are for the head's quantity, so that stays open.
        base = {bom.position("base quantity")} if bom.distinct("base quantity") != ["1"] else set()
        is_line = {c for c, mark in marks.items() if mark}
        routings.settled |= {c for c in {*bom.columns.values(), *is_line} - steps if c not in base}


def find_dates(table: KnownTable) -> None:
    """Choose the column of periods. A date of entry is taken only where there is no other date."""
    header = split_line(table.header("period"))[1]
    is_vague = words(header) == ("date",) and not table.is_told("period")
    if "period" in table.columns and not is_vague:
        return
    if table.name == "capacity" and max(Counter(table.names("resource")).values(), default=0) < 2:
        return  # with one row a resource, a date in it is no period
    found = [
        c
        for c, header in table.unused.items()
        if not mentions(header, "entries") and are_dates(table.distinct(c))
    ]
    if table.name == "capacity" and not is_vague:
        for c in (c for c in found if mentions(table.headers[c], "validity")):
            cause = "may say from when a row holds; give a row for each period that differs"
            table.ask(c, cause, hint="period, if each row is for that period only")
    if is_vague or (found and "entered" in table.columns):
        chosen = shown(table.header("period") or table.header("entered"))
        for c in found if table.name in ORDERS else ():
            table.ask(c, f"holds dates, as {chosen} does", hint="period, if the order is due then")
        table.pin("period", "period" if is_vague else "entered")
    elif len(found) == 1:
        _pin_by_content(table, "period", found[0])
    elif "entered" in table.columns:
        table.pin("period", "entered")


def find_items_across(table: KnownTable, known: set[str]) -> None:
    """Take the columns of a table with the periods down its side, and an item in each header."""
    if "item" in table.columns or "quantity" in table.columns:
        return
    headers = table.unused
    if any(loose(text) in known for text in headers.values()):
        if 0 not in table.headers and all(table.names(0)):
            table.headers[0] = "period"
            table.pin("period", 0)
        if "period" in table.columns or are_dates(table.distinct(min(table.headers))):
            table.pin("period", table.columns.get("period", min(table.headers)))
            table.item_columns = {
                c: text
                for c, text in table.unused.items()
                if loose(text) in known
                or (not is_attribute(text) and are_numbers(table.distinct(c)))
            }


def find_periods_across(table: KnownTable, named: Collection[str]) -> None:
    """Take the columns of a wide table. `named` are the periods that other tables have."""
    labels = {c: table.layout.meant(text) or text for c, text in table.unused.items()}
    amount, is_wide = table.key(0), looks_like_periods(labels.values())
    is_long = amount in table.columns and ("period" in table.columns or table.name == "capacity")
    if is_long or table.item_columns or ({amount, "period"} & table.columns.keys() and not is_wide):
        return
    if table.name != "demand" and not is_wide:
        moments = Moments(dict.fromkeys(labels.values(), ""))
        labels = {c: text for c, text in labels.items() if text in named or moments[text]}
    for key in (amount, "period", "year", "open", "delivered", "forecast", "converted quantity"):
        table.columns.pop(key, None)
    table.period_columns = period_columns(table, labels, set(named))


def name_the_only_item(table: KnownTable, item: str) -> None:
    """A plant of one item needs no column for it."""
    if "item" not in table.columns and not table.item_columns:
        others = [c for c in table.unused if not are_numbers(table.distinct(c))]
        if all(len(table.distinct(c)) < 2 for c in others):
            table.add_column("item", "item", repeat(item))


def find_units(table: KnownTable) -> None:
    """Read the unit of each header, and find the columns that give the times' units row by row."""
    for key, c in list(table.columns.items()):
        if key not in MEASURES or c in table.units:
            continue
        header = table.headers[c]
        if not fits(unit := table.layout.unit(header, key), key):
            name, unit = UNIT_NAMES.get(unit.of, unit.of), NO_UNIT
            table.ask(c, f"is in {name}, which does not convert to a {key}")
        if unit.strange:
            entry = f"{unit.strange} in {shown(header)}"
            table.record.note("Not known as a unit, and passed over", entry)
        if unit.times != 1 or unit.lot != 1:
            table.record.note("Converted", f"{header} to single units")
        table.units[c] = unit
    for c in (*table.period_columns, *table.item_columns):  # of these, only a unit in brackets
        unit = unit_in(table.headers[c].partition("(")[2] or table.headers[c].partition("[")[2])
        table.units[c] = Unit(unit.of) if fits(unit, table.key(c)) and not unit.strange else NO_UNIT
    times = {c: key for key, c in table.columns.items() if MEASURES.get(key) in ("time", "span")}
    found = [c for c, text in table.unused.items() if times and mentions(text, "units")]
    found = [c for c in found if _are_time_units(table.distinct(c))]
    for c in found:
        own = {word for word in words(table.headers[c]) if not mentions(word, "units")} - {"time"}
        named = [key for at, key in times.items() if own.intersection(words(table.headers[at]))]
        if not named and len(found) == 1:
            named = list(times.values())
        elif not named and (left := [at for at in times if at < c]):
            named = [times[max(left)]]
        table.unit_columns |= dict.fromkeys(named, c)
    for c in table.unused if "unit time" in table.columns else ():
        units = [unit_in(t) for t in table.distinct(c) if not t[0].isdigit()]  # Pcs/Hr, Min/Pc
        if units and all(u.per and not u.strange and {u.of, u.per} & SECONDS.keys() for u in units):
            table.unit_columns["unit time"] = c


def _are_time_units(texts: list[str]) -> bool:
    return bool(texts) and all(unit_in(t, False, True).of in (*SECONDS, *SPANS) for t in texts)


def _pin_by_content(table: KnownTable, key: str, c: int) -> None:
    table.pin(key, c)
    entry = f"{shown(table.headers[c])} in {table.sheet.name} is the {key}"
    table.record.note("Known by what they hold", entry)
