"""Columns that their headers do not settle, found by what they hold."""

from collections import Counter

from relaxfix.formats.cells.numbers import holds_number
from relaxfix.formats.cells.tables import Table
from relaxfix.formats.planner.dates import Moments
from relaxfix.formats.planner.headers import words
from relaxfix.formats.planner.layout import MEASURES
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.planner.names import loose
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.rows import is_total
from relaxfix.formats.text import shown

_KEYS = {
    "item": ("items", ("item", "parent", "component")),
    "resource": ("capacity", ("resource",)),
}


def find_keys(tables: dict[str, Table], mapping: Mapping, record: Record) -> None:
    """A column of items or resources is one that holds their names, whatever its header."""

    def adopt(name: str, key: str, known: set[str], is_home: bool = False) -> None:
        table = tables[name]

        def share(c: int | str) -> float:
            held = {loose(text) for text in set(table.names(c)) if text and not is_total(text)}
            return len(held & known) / max(len(known if is_home else held), 1)

        is_told = key in table.columns and mapping.column(name, table.headers[table.columns[key]])
        if is_told or (key in table.columns and share(key) > 0):
            return
        free = table.others
        # Items called 1, 2 and 3 are found in any column of small numbers.
        fitting = [
            c
            for c in free
            if share(c) >= 0.6 and not all(len(n) < 3 and n.isdecimal() for n in known)
        ]
        if len(fitting) == 1:
            table.assign({key: fitting[0]})
            record.note(
                "Known by what they hold",
                f"{shown(free[fitting[0]])} in {table.sheet.name} is the {key}",
            )

    def names_in(name: str, key: str) -> set[str]:
        return {loose(text) for text in set(tables[name].names(key)) if text}

    for kind, (home, keys) in _KEYS.items():
        if used := names_in("routings", kind):
            adopt(home, kind, used, is_home=True)
        known = names_in(home, kind)
        for name, table in tables.items():
            for key in keys if name != home else ():
                if key in table.layout.needed:
                    adopt(name, key, known)
    if (bom := tables.get("bom")) and "quantity" not in bom.columns:
        for key in ("base quantity", "unit"):  # a column "Per" or "Units" may be the quantity
            if any(map(holds_number, bom.values(key))):
                del bom.columns[key]
    for name, table in tables.items():
        if "period" in table.layout.columns and "period" not in table.columns:
            _find_dates(name, table, record)


def _find_dates(name: str, table: Table, record: Record) -> None:
    if name in ("demand", "capacity") and name not in table.columns:
        return  # a wide table
    if name == "capacity" and max(Counter(table.names("resource")).values(), default=0) < 2:
        return  # one row a resource, and any date in it is a note
    fitting = []
    for c, header in table.others.items():
        labels = [text for text in dict.fromkeys(table.names(c)) if text][:50]
        if any(label.isdecimal() and len(label) < 8 for label in labels):
            continue  # such numbers may be dates, but so may those of orders
        moments = Moments(dict.fromkeys(labels, ""))
        are_dates = (
            label in moments.open or ((m := moments[label]) and m.kind != "number")
            for label in labels
        )
        if labels and all(are_dates):
            fitting.append((c, header))
    if len(fitting) == 1:
        table.assign({"period": fitting[0][0]})
        record.note(
            "Known by what they hold", f"{shown(fitting[0][1])} in {table.sheet.name} is the period"
        )


def period_hint(header: str) -> str:
    """What a column's bare numbers are."""
    found = set(words(header))
    kinds = {
        "week": {"week", "weeks", "wk", "kw", "cw"},
        "month": {"month"},
        "quarter": {"quarter"},
    }
    return next((kind for kind, cues in kinds.items() if found & cues), "")


def number_columns(table: Table) -> list[int]:
    return [c for key, c in table.columns.items() if key in MEASURES]
