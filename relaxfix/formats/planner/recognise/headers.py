"""Which column a header names: by the user's mapping, by a known phrase, or by its words.

"Qty on hand", "OnHandQuantity" and "STOCKONHAND" have the words of one phrase, and beside them only
words that change nothing. "Stock value" has another, and so is not that column.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any
from unicodedata import normalize

from relaxfix.formats.cells.tables import Layout, Meaning, folded
from relaxfix.formats.planner.layout import COLUMNS, MEASURES, NEEDS, ORDERS
from relaxfix.formats.planner.mapping import IGNORE, simple
from relaxfix.formats.planner.recognise.words import words
from relaxfix.formats.planner.units.parsing import SECONDS, Unit, fits, is_unit_word, unit_in
from relaxfix.formats.planner.vocabulary import listed, section

_LINE_MARKS = {mark for group in section("lines") for mark in listed("lines", group)}
# In a bill of materials of heads with lines below, what a head's column is, and what a line's.
_ROLES = (
    {"item": "parent", "quantity": "base quantity", "unit": "parent unit"},
    {"item": "component"},
)


@dataclass(frozen=True)
class Headers(Layout):
    """The layout of the table `name`.

    Attributes:
        told: what the mapping says of each header.
        has_lines: the sheet has heads with lines below, and marks the lines' columns.
    """

    name: str = ""
    told: Mapping[str, str] = field(default_factory=dict)
    has_lines: bool = False

    @classmethod
    def of(cls, name: str, told: Mapping[str, str] | None = None) -> "Headers":
        return cls(_columns(name), NEEDS.get(name, 3), name, told or {})

    def entry(self, header: str) -> str | None:
        """The mapping's entry for a header, which may leave out its unit."""
        own = forms(header) if self.told else ()
        return next((form for form in own if form in self.told), None)

    def meant(self, header: str) -> str | None:
        return None if (entry := self.entry(header)) is None else self.told[entry]

    def ignores(self, header: str) -> bool:
        return simple(self.meant(header)) == IGNORE

    def meanings(self, header: Any) -> list[Meaning]:
        if not isinstance(header, str):
            return []
        if (meant := self.meant(header)) is not None:
            return [((-1,), key) for _, key in meanings(self.name, meant)[:1]]
        mark, own = split_line(header[:200])
        if mark and mark not in listed("lines", "orders" if self.name in ORDERS else self.name):
            return []
        roles = _ROLES[bool(mark)] if self.has_lines and self.name == "bom" else {}
        return [((not mark, *rank), roles.get(key, key)) for rank, key in meanings(self.name, own)]

    def unit(self, header: str, key: str) -> Unit:
        """A header's unit. The mapping's word on it counts before its own."""
        meant, header = self.meant(header), split_line(header)[1]
        own = header_unit(header, key)
        if MEASURES[key] != "quantity" and (meant or own.strange):
            own = header_unit(header, key, foreign=True)
        return header_unit(meant, key).over(own) if meant else own


@lru_cache(maxsize=16_384)
def forms(header: str) -> tuple[str, str]:
    """What a mapping may call a header."""
    return simple(header), simple(re.sub(r"\(.*?\)|\[.*?\]", "", simple(header)))


def split_line(header: str) -> tuple[str, str]:
    """The mark of a line's column, as in `Qty (Items)` or `Order Lines/Qty`, and the rest."""
    before, _, mark = (header := normalize("NFKC", header)).rpartition("(")
    if before and (mark := simple(mark.removesuffix(")"))) in _LINE_MARKS:
        return mark, before.strip()
    mark, _, rest = header.partition("/" if "/" in header else ".")
    if rest and (mark := simple(mark.replace("_", " "))) in _LINE_MARKS:
        return mark, rest.replace("/", " ")
    return "", header


@lru_cache(maxsize=16_384)
def meanings(table: str, header: str) -> list[Meaning]:
    """The key that fits best. A description comes second, for a name that is not the item's."""
    text, found, fitting = folded(header), words(header), []
    # A period may be called H. And a CSV file is also tried with the wrong separators.
    if len(text) < 2 or text != text.strip(",;|\t"):
        return []
    for key, place, phrase, needed in _phrases(table):
        is_worded = bool(needed) and needed <= set(found) and _adds_nothing(found, needed, key)
        if text == phrase and (place == 0 or _has_fitting_unit(header, needed, key)):
            fitting.append((0, 0, place, key))
        elif is_worded and _has_fitting_unit(header, needed, key):
            fitting.append((1, len(set(found) - needed), place, key))
    fitting.sort()
    chosen = fitting[:1] + [fit for fit in fitting[1:] if fit[-1] == "description"][:1]
    # "Confirmed delivery date" goes before "Date", though only that is a phrase as it stands.
    return [
        ((inexact * (key not in ("period", "open")), place, extra), key)
        for inexact, extra, place, key in chosen
    ]


def header_unit(header: str, key: str, foreign: bool = False) -> Unit:
    if key not in ("unit time", "setup time", "capacity", "lead time"):
        header = re.sub(r"(?i)^min(?![a-z])|^min(?=(?-i:[A-Z]))", "", header)  # for "minimum"
    unit = unit_in(header, True, foreign)
    is_rate = key == "unit time" and unit.is_rate
    return unit._replace(of="piece") if is_rate and not unit.of else unit


@cache
def _columns(table: str) -> dict[str, Sequence[str]]:
    return {
        key: listed("headers", "in", table, key) or listed("headers", key) for key in COLUMNS[table]
    }


@cache
def _phrases(table: str) -> list[tuple[str, int, str, frozenset[str]]]:
    """Each with its key, its place among that key's, its folded text and its needed words."""
    return [
        (
            key,
            place,
            folded(phrase),
            frozenset(() if is_exact else words(phrase)) - {"of", "on", "at", "work"},
        )
        for key, others in _columns(table).items()
        for place, phrase in enumerate((key, *others))
        for is_exact in [phrase[0] == "=" or f"={phrase}" in others]
    ]


def _adds_nothing(found: Sequence[str], needed: frozenset[str], key: str) -> bool:
    measure = MEASURES.get(key, "name")
    idle = (*listed("idle", "any"), *listed("idle", measure), *listed("idle", "beside", key))
    for before, word in zip(["", *found], found):
        is_count = word.isdecimal() and (before in ("per", "in") or before.isdecimal())
        is_unit = measure != "name" and (is_count or is_unit_word(word))
        if word not in (*needed, *idle) and not is_unit:
            return False
    return True


def _has_fitting_unit(header: str, needed: frozenset[str], key: str) -> bool:
    if key not in MEASURES:
        return True
    unit = header_unit(header, key)
    if needed & {"rate", "speed"} and MEASURES[key] == "time" and unit.per not in SECONDS:
        return False  # it may as well be a price
    return fits(unit, key)
