"""The words of a header or a title, each in its one spelling, and what a column's cells are."""

import re
from collections.abc import Collection
from functools import lru_cache

from relaxfix.formats.cells.numbers import EMPTY, amount_or_zero
from relaxfix.formats.planner.calendar.dates import Moments
from relaxfix.formats.planner.layout import COLUMNS
from relaxfix.formats.planner.units.parsing import is_unit_word, tokens, unit_in
from relaxfix.formats.planner.vocabulary import listed, pattern, plain, section, spellings

SAMPLE = 50  # distinct values tell what a column holds
_SPELLING = spellings("same")


def _phrases(part: dict[str, object] | str) -> str:
    return part if isinstance(part, str) else " ".join(map(_phrases, part.values()))  # type: ignore[arg-type]


_KNOWN = {
    *re.findall("[a-z]+", f"{_phrases(section('headers'))} {_phrases(section('idle'))}"),
    *(word for keys in COLUMNS.values() for key in keys for word in key.split()),
    *_SPELLING,
} - {"items", "orders", "resources", "units", "set", "up"}


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """The words outside of brackets."""
    text = re.sub(r"\(.*?\)|\[.*?\]", " ", text.replace("/", " per "))
    parts = (plain(token) for token in tokens(re.sub(r"(?i)set[ _-]up", "setup", text)))
    found = (word for part in parts if part.isalnum() for word in _separated(part))
    return tuple(_SPELLING.get(word, word) for word in found)


def mentions(text: str, *path: str) -> bool:
    """Whether the text has a phrase of this entry of the vocabulary; by default, of `mentions`."""
    both = f"{' '.join(words(text))} | {plain(' '.join(tokens(text)))}"
    return pattern(*(path if len(path) > 1 else ("mentions", *path))).search(both) is not None


def is_total(label: str) -> bool:
    return pattern("mentions", "totals").search(plain(label)) is not None


def is_error(text: str) -> bool:
    """Whether it is what a program writes for a value that it lacks, such as #REF! or NaN."""
    return re.match("#[#A-Z]", text) is not None or text.casefold() in listed("values", "error")


def are_numbers(texts: Collection[str]) -> bool:
    """Whether most are numbers, and not all 0. A code such as 10A or L1 is none."""
    filled = [text for text in texts if text not in EMPTY][:SAMPLE]
    amounts = [amount_or_zero(text, ".") for text in filled if not text[0].isalpha()]
    found = [a for a in amounts if a.value and (a.unit in ("", ":") or unit_in(a.unit).of)]
    return 2 * len(found) >= sum(bool(text.strip("0.,")) for text in filled) > 0


def are_small(texts: Collection[str]) -> bool:
    """Whether all are numbers below 100. Items called so would be found in any column."""
    return all(text.isdecimal() and len(text) < 3 for text in texts)


def are_dates(texts: Collection[str]) -> bool:
    """Whether all are dates, weeks or months. Short numbers may be, but so may those of orders."""
    labels = [text for text in texts if text and text.casefold() not in listed("values", "no date")]
    moments = Moments(dict.fromkeys(labels[:SAMPLE], ""))
    return bool(labels) and all(
        (moment and moment.kind != "number" and not (label.isdecimal() and len(label) < 8))
        or label in (*moments.open, *moments.yearless)
        for label, moment in moments.items()
    )


@lru_cache(maxsize=4096)
def _separated(part: str) -> tuple[str, ...]:
    """Known words that are run together, and without a plural's s."""
    if part in _KNOWN or is_unit_word(part):
        return (part,)
    if part.endswith("s") and part[:-1] in _KNOWN:
        return (part[:-1],)
    for cut in range(min(len(part) - 2, 14), 1, -1):
        if part[:cut] in _KNOWN and set(rest := _separated(part[cut:])) <= _KNOWN:
            return (part[:cut], *rest)
    return (part,)
