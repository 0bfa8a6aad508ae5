"""The unit in a header or a cell: "Run time (min/100 pcs)", "Hours per week", "45 min"."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from relaxfix.formats.planner.calendar.axes import PER_YEAR
from relaxfix.formats.planner.layout import MEASURES
from relaxfix.formats.planner.vocabulary import (
    is_currency,
    listed,
    plain,
    section,
    spellings,
    time_unit,
)

SECONDS = {"s": 1, "min": 60, "h": 3600}
SPANS = (*PER_YEAR, "working day", "shift")
# Within one of these, units convert.
AMOUNTS = (
    {"mg": 1e-3, "g": 1, "kg": 1e3, "t": 1e6, "lb": 453.59237, "oz": 28.349523125},
    {"ml": 1, "cl": 10, "l": 1e3, "hl": 1e5},
    {"mm": 1, "cm": 10, "m": 1e3, "km": 1e6, "ft": 304.8},
    {"piece": 1, "dozen": 12},
)
_UNITS = {unit: unit for family in AMOUNTS for unit in family} | spellings("units")
_PER = listed("quantities", "per")
_EVERY = {word: span for word, span in spellings("every").items() if word != span}
_TIMES = {word: float(n) for n in section("multiples") for word in listed("multiples", n)}
_TOKEN = re.compile(r"\d{1,3}(?:[,.' ]\d{3})+|\d+|[^\W\d_]+|[^\w\s.,'-]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])")  # but not in BoM or UoM


class Unit(NamedTuple):
    """`times` × `of`, per `lot` × `per`, and per `span` of the calendar.

    `strange` is a word in brackets, or in a cell, that is no known unit.
    """

    of: str = ""
    times: float = 1.0
    per: str = ""
    lot: float = 1.0
    span: str = ""
    strange: str = ""

    @property
    def is_rate(self) -> bool:
        """Such as pieces per hour."""
        return self.per in SECONDS and self.of not in (*SECONDS, "money")

    def over(self, other: "Unit") -> "Unit":
        """With what `other` says where this one says nothing."""
        return Unit._make(a if a != blank else b for a, b, blank in zip(self, other, Unit()))


def tokens(text: str) -> list[str]:
    text = re.sub(r"(?i)\b(work(?:ing)?|business)[ _-]days?\b", "workdays", _CAMEL.sub(" ", text))
    return _TOKEN.findall(re.sub(r"(?i)\bp\.a\b", "pa", text[:200]))


def is_unit_word(word: str) -> bool:
    return word in _UNITS or word in (*_PER, *_EVERY, *_TIMES) or _is_money_sign(word)


@lru_cache(maxsize=4096)
def unit_in(text: str, is_header: bool = False, foreign: bool = False) -> Unit:
    """A header has other words too, so there only those in brackets can be strange.

    Args:
        foreign: also try units of time in other languages.
    """
    if plain(text) in _UNITS:  # the code H87 is pieces, and not hours
        return Unit(_UNITS[plain(text)])
    unit, below, depth, last = Unit(), False, int(not is_header), ""
    for token in tokens(text):
        word, after_per, last = plain(token), last in _PER, plain(token)
        if word in ("(", "[", ")", "]", "in"):
            below, depth = False, depth + (word in "([") - (word in ")]")
        elif word in _PER:
            below = True
        elif word in _EVERY:
            unit = unit._replace(span=_EVERY[word])
        elif factor := _factor(word, below):
            unit = unit._replace(lot=factor) if below else unit._replace(times=factor)
        elif (known := _known(token, depth > 0, foreign)) is None:
            strange = depth > 0 and word.isalpha()
            unit = unit._replace(strange=unit.strange or token) if strange else unit
        elif below and known in SPANS:
            unit = unit._replace(span=known)
        elif below and known not in ("money", "%") and (after_per or known not in SECONDS):
            unit = unit._replace(per=known or unit.per)
        elif known and unit.of != "%":
            unit = unit._replace(of=known)
    return unit._replace(strange="") if unit.of == "money" else unit


def fits(unit: Unit, key: str) -> bool:
    """Whether a column can be in this unit."""
    measure = MEASURES[key]
    if unit.of in ("%", "fraction"):
        return measure == "share" or key == "holding cost"
    if unit.of == "money" or measure in ("share", "count"):
        return measure == ("money" if unit.of == "money" else "count") or not unit.of
    return (
        not unit.of or measure == "time" or (unit.of in (*SECONDS, *SPANS)) == (measure == "span")
    )


def ratio(unit: str, other: str) -> float | None:
    """How many of `other` one `unit` is; None if they do not convert."""
    for family in (SECONDS, *AMOUNTS):
        if unit in family and other in family:
            return family[unit] / family[other]
    return 1.0 if unit == other else None


def _factor(word: str, below: bool) -> float | None:
    if word in _TIMES or not (digits := re.sub(r"[,.' ]", "", word)).isdecimal():
        return _TIMES.get(word)
    return float(digits) if below or re.fullmatch("10+", digits) else None  # not 2027


def _known(token: str, in_brackets: bool, foreign: bool) -> str | None:
    if (word := plain(token)) in _UNITS:
        return _UNITS[word]
    if foreign and word.isalpha() and (unit := time_unit(word)):  # STD is also a currency
        return unit
    is_money = _is_money_sign(word) or (in_brackets and token.isupper() and is_currency(token))
    return "money" if is_money else None


def _is_money_sign(word: str) -> bool:
    return len(word) == 1 and unicodedata.category(word) == "Sc"
