"""The words of ERP systems and languages: from `vocabulary.toml`, and from Babel.

Each of Babel's tables takes some tenths of a second to load, so ask only for a word that is not
English.
"""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any

from relaxfix.formats.text import as_typed

ENGLISH_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_ENGLISH_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_UNITS = {"second": "s", "minute": "min", "hour": "h"} | {
    span: span for span in ("day", "week", "month", "year")
}
_WORDS = tomllib.loads((files(__package__) / "vocabulary.toml").read_text("utf-8"))


def section(*path: str) -> Any:
    """The part of the vocabulary at this path; empty if there is none."""
    found = _WORDS
    for name in path:
        found = found.get(name, {})
    return found


@cache
def listed(*path: str) -> tuple[str, ...]:
    """The phrases of one entry; none if there is no such entry."""
    phrases = (" ".join(phrase.split()) for phrase in (section(*path) or "").split(","))
    return tuple(filter(None, phrases))


def spellings(name: str) -> dict[str, str]:
    """Each phrase of a section, and each entry's own name, with that name."""
    return {phrase: entry for entry in section(name) for phrase in (entry, *listed(name, entry))}


@cache
def pattern(*path: str) -> re.Pattern[str]:
    """Finds any phrase of an entry in plain text, also in the plural."""
    phrases = (re.escape(plain(phrase)).replace(r"\*", r"\w*") for phrase in listed(*path))
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(phrases) or '(?!)'})s?(?![^\W\d_])")


def plain(text: str) -> str:
    """The text in lower case and without accents."""
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(sign for sign in parts if not unicodedata.combining(sign))


def as_phrase(text: str) -> str:
    """A cell's text as the vocabulary would list it."""
    return " ".join(re.findall(r"[^\W_]+", plain(text)))


def truth(text: str) -> bool | None:
    """Whether the text says yes; None if it says neither yes nor no."""
    word = plain(as_typed(text))
    return word in listed("values", "yes") or (False if word in listed("values", "no") else None)


def month_number(word: str) -> int | None:
    """The month of a plain word that is its name, or its first three letters or more."""
    if len(word) < 3:
        return None
    for number, name in enumerate(ENGLISH_MONTHS, 1):
        if name.lower().startswith(word):
            return number
    names = _months()
    fits = names.get(word) or {n for name in names if name.startswith(word) for n in names[name]}
    return next(iter(fits)) if len(fits) == 1 else None


def is_weekday(word: str) -> bool:
    return any(day.startswith(word) for day in _ENGLISH_DAYS if len(word) > 1) or word in _days()


def time_unit(word: str) -> str | None:
    """The unit of time that a foreign word names. Two letters may mean anything."""
    return _time_units().get(word) if len(word) > 2 else None


def is_currency(code: str) -> bool:
    from babel.numbers import is_currency

    return len(code) == 3 and code.isupper() and is_currency(code)


def _names(kind: str) -> list[tuple[str, int]]:
    from babel import dates

    get: Any = getattr(dates, f"get_{kind}_names")
    return [
        (plain(name).strip("."), number)
        for language in listed("languages")
        for width in ("wide", "abbreviated")
        for context in ("format", "stand-alone")
        for number, name in get(width, context, language).items()
    ]


@cache
def _months() -> dict[str, set[int]]:
    numbers = {name: {3} for name in listed("inflected", "march")}
    for name, number in _names("month"):
        numbers.setdefault(name, set()).add(number)
    return numbers


@cache
def _days() -> set[str]:
    return {name for name, _ in _names("day")}


@cache
def _time_units() -> dict[str, str]:
    from babel.units import format_unit

    lengths: Any = ("long", "short")
    return {
        word: ours
        for language in reversed(listed("languages"))
        for unit, ours in _UNITS.items()
        for length in lengths
        for count in (1, 2, 5)
        for text in [format_unit(count, f"duration-{unit}", length, locale=language)]
        for word in re.findall(r"[^\W\d]+", plain(text))[:1]
    } | {word: unit for word, unit in spellings("inflected").items() if unit != "march"}
