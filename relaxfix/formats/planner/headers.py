"""Which column a header names: by the user's mapping, by a known phrase, or by its words.

"Qty on hand", "OnHandQuantity" and "STOCKONHAND" have the words of one phrase, and beside them only
words that change nothing. "Stock value" has another, and so is not that column.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from relaxfix.errors import InputError, nearest
from relaxfix.formats.cells.tables import Layout, Meaning, folded, name_of
from relaxfix.formats.planner.dates import Moments
from relaxfix.formats.planner.languages import plain
from relaxfix.formats.planner.layout import LAYOUTS, MEASURES
from relaxfix.formats.planner.mapping import IGNORE, Mapping
from relaxfix.formats.planner.units import SECONDS, SPANS, Unit, is_unit_word, tokens, unit_in

_SAME = {
    "quantity": "qty qnty",
    "item": "sku product part article material",
    "id": "no nr num number code key ref reference",
    "resource": "machine center centre workstation wc",
    "setup": "changeover",
    "stock": "inventory",
    "initial": "opening beginning starting start",
    "final": "closing ending",
    "min": "minimum",
    "max": "maximum",
    "lot": "batch",
    "description": "desc descr",
    "time": "duration",
    "unit": "units piece pieces pc pcs each",
    "hours": "hour hr hrs h",
    "minutes": "minute mins",
    "seconds": "second sec secs s",
    "due": "needed",
}
_WORD_FOR = {other: word for word, others in _SAME.items() for other in others.split()}
# Words that change nothing: in any header, and then by a column's measure or its key.
_IDLE = "of the in at for by and on item standard std planned default current work"
_IDLE_BY_MEASURE = {
    "name": "id",
    "time": "time resource net regular available working",
    "quantity": "quantity size level",
    "money": "stock fixed",
    "span": "time calendar purchase purchasing supplier vendor production manufacturing",
}
_IDLE_BESIDE = {
    "quantity": "component required bom",
    "item": "id internal finished",
    "parent": "id name bom",
    "component": "id name bom",
    "resource": "id name production",
    "period": "id calendar iso date initial commencing ending due delivery scheduled confirmed",
    "year": "calendar iso",
    "demand": "quantity customer sales gross order",
    "base quantity": "bom",
    "setup cost": "lot order run",
    "setup time": "lot",
    "initial stock": "quantity level stock initial hand balance actual unrestricted",
    "description": "name short long",
    "unit": "base id stock order sales component",
}


def words(text: str) -> list[str]:
    """Without what is in brackets, each in its one spelling."""
    text = re.sub(r"\(.*?\)|\[.*?\]", " ", text.replace("/", " per "))
    parts = (plain(token) for token in tokens(re.sub(r"(?i)set[ _-]up", "setup", text)))
    return [
        _WORD_FOR.get(word, word) for part in parts if part.isalnum() for word in _separated(part)
    ]


def word_forms(text: str) -> set[str]:
    """Its words, each also without a last s."""
    return {form for word in words(text) for form in (word, word.removesuffix("s"))}


@lru_cache(maxsize=4096)
def _separated(part: str) -> tuple[str, ...]:
    """Known words that are run together, and without a plural's s."""
    if part in _VOCABULARY or is_unit_word(part):
        return (part,)
    if part.endswith("s") and part[:-1] in _VOCABULARY:
        return (part[:-1],)
    for cut in range(min(len(part) - 2, 14), 1, -1):
        if part[:cut] in _VOCABULARY and set(rest := _separated(part[cut:])) <= _VOCABULARY:
            return (part[:cut], *rest)
    return (part,)


_VOCABULARY = {
    word
    for text in (
        *(" ".join([key, *others]) for t in LAYOUTS.values() for key, others in t.columns.items()),
        *(_IDLE, *_IDLE_BY_MEASURE.values(), *_IDLE_BESIDE.values(), *_WORD_FOR),
    )
    for word in text.split()
    if word not in ("items", "resources", "units", "set", "up")
}


@dataclass(frozen=True)
class Headers(Layout):
    """The layout of the table `name`, which also takes headers by their words and by a mapping."""

    name: str = ""
    mapping: Mapping = field(default_factory=Mapping)

    @classmethod
    def of(cls, name: str, mapping: Mapping | None = None) -> "Headers":
        return cls(LAYOUTS[name].columns, LAYOUTS[name].required, name, mapping or Mapping())

    def told(self, header: Any) -> str | None:
        """What the mapping says of it."""
        return self.mapping.column(self.name, name_of(header))

    def ignores(self, header: str) -> bool:
        return self.told(header) == IGNORE

    def meanings(self, header: Any) -> list[Meaning]:
        if not isinstance(header, str):
            return []
        if (told := self.told(header)) is None:
            return _meanings(self.name, header[:200])
        return [] if told == IGNORE else [((-1,), key) for _, key in _meanings(self.name, told)[:1]]

    def unit(self, header: str, key: str) -> Unit:
        """The mapping's word on it counts before the header's own."""
        told = self.told(header)
        own = _header_unit(header, key, foreign=False)
        if MEASURES[key] != "quantity" and (told or own.strange):
            own = _header_unit(header, key, foreign=True)
        return _header_unit(told, key, foreign=False).over(own) if told else own

    @cached_property
    def phrases(self) -> list[tuple[str, int, str, frozenset[str]]]:
        """Each with its key, its place among that key's, its folded text and its words."""
        return [
            (key, place, folded(phrase), frozenset(words(phrase)) - {"of", "on", "at", "work"})
            for key, others in self.columns.items()
            for place, phrase in enumerate((key, *others))
        ]


_PLAIN = {name: Headers.of(name) for name in LAYOUTS}


@lru_cache(maxsize=8192)
def _meanings(table: str, header: str) -> list[Meaning]:
    """The key that fits best. A description comes second, for a name that is not the item's."""
    text, found, fits = folded(header), words(header), []
    # A period may be called H. And a CSV file is also tried with the wrong separators.
    if len(text) < 2 or text != text.strip(",;|\t"):
        return []
    for key, place, phrase, needed in _PLAIN[table].phrases:
        is_worded = needed <= set(found) and needed != {"per"} and _adds_nothing(found, needed, key)
        if text == phrase and (place == 0 or _has_fitting_unit(header, needed, key)):
            fits.append((0, 0, place, key))
        elif is_worded and _has_fitting_unit(header, needed, key):
            fits.append((1, len(set(found) - needed), place, key))
    fits.sort()
    chosen = fits[:1] + [fit for fit in fits[1:] if fit[-1] == "description"][:1]
    return [((inexact, place, extra), key) for inexact, extra, place, key in chosen]


def _adds_nothing(found: list[str], needed: frozenset[str], key: str) -> bool:
    measure = MEASURES.get(key, "name")
    idle = f"{_IDLE} {_IDLE_BY_MEASURE[measure]} {_IDLE_BESIDE.get(key, '')}".split()
    for before, word in zip(["", *found], found):
        is_count = word.isdecimal() and (before in ("per", "in") or before.isdecimal())
        if word not in (*needed, *idle) and (
            measure == "name" or not (is_count or is_unit_word(word))
        ):
            return False
    return True


def _has_fitting_unit(header: str, needed: frozenset[str], key: str) -> bool:
    if (measure := MEASURES.get(key)) is None:
        return True
    unit = _header_unit(header, key, foreign=False)
    if needed & {"rate", "speed"} and measure == "time" and unit.per not in SECONDS:
        return False  # it may as well be a price
    return fits_measure(unit, measure)


def fits_measure(unit: Unit, measure: str) -> bool:
    if unit.of in ("money", "%"):
        return unit.of == measure
    is_time = unit.of in (*SECONDS, *SPANS)
    return not unit.of or measure == "time" or is_time == (measure == "span")


def _header_unit(header: str, key: str, foreign: bool) -> Unit:
    if key not in ("unit time", "setup time", "capacity", "lead time"):
        header = re.sub(r"(?i)^min(?![a-z])|^min(?=(?-i:[A-Z]))", "", header)  # for "minimum"
    unit = unit_in(header, True, foreign)
    is_rate = key == "unit time" and unit.is_rate
    return unit._replace(of="piece") if is_rate and not unit.of else unit


def check_meanings(mapping: Mapping) -> None:
    """Each must be a column, a period or "ignore"."""
    for (table, header), meaning in mapping.columns.items():
        names = [table] if table else list(LAYOUTS)
        is_key = any(Headers.of(name).meanings(meaning) for name in names)
        moments = Moments({meaning: ""})
        if not (is_key or meaning == IGNORE or moments[meaning] or moments.open):
            keys = dict.fromkeys(key for name in names for key in LAYOUTS[name].columns)
            hint = nearest(meaning, keys) or f"; choose from: {', '.join(keys)}, or ignore"
            raise InputError(
                f"{mapping.place}: columns: {header}: unknown column {meaning!r}{hint}"
            )
