"""The names of months, weekdays, units of time and currencies in other languages, from Babel.

Each table takes some tenths of a second to load, so ask only for a word that is not English.
"""

import re
import unicodedata
from functools import cache
from typing import Any

LANGUAGES = (
    *("de", "de_AT", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "fi", "pl", "cs", "sk"),
    *("hu", "ro", "tr", "ru", "uk", "el", "id"),
)
ENGLISH_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_ENGLISH_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_UNITS = {"second": "s", "minute": "min", "hour": "h"} | {
    span: span for span in ("day", "week", "month", "year")
}


def plain(text: str) -> str:
    """In lower case and without accents."""
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(sign for sign in parts if not unicodedata.combining(sign))


def month_number(word: str) -> int | None:
    """Of a plain word that is a month's name, or its first three letters or more."""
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
    """As `units.py` calls it. Shorter words than three letters mean too many things."""
    return _time_units().get(word) if len(word) > 2 else None


def is_currency(code: str) -> bool:
    from babel.numbers import is_currency

    return len(code) == 3 and code.isupper() and is_currency(code)


def _names(kind: str) -> list[tuple[str, int]]:
    from babel import dates

    get: Any = getattr(dates, f"get_{kind}_names")
    return [
        (plain(name).strip("."), number)
        for language in LANGUAGES
        for width in ("wide", "abbreviated")
        for context in ("format", "stand-alone")
        for number, name in get(width, context, language).items()
    ]


@cache
def _months() -> dict[str, set[int]]:
    numbers = {"mrz": {3}, "maerz": {3}}  # as Excel and keyboards without umlauts write März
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
        for language in reversed(LANGUAGES)
        for unit, ours in _UNITS.items()
        for length in lengths
        for count in (1, 2, 5)
        for text in [format_unit(count, f"duration-{unit}", length, locale=language)]
        for word in re.findall(r"[^\W\d]+", plain(text))[:1]
    } | {"tagen": "day", "monaten": "month", "arbeitstage": "working day"}
