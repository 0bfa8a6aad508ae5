"""Numbers as people and their systems write them: 1,200.50, 1.200,50 €, 1 200, 2:30, 45 min."""

import datetime
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from relaxfix.formats.text import plain_number, shown

EMPTY = ("", "-", "–", "—")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)  # decimals, or thousands?
_WITH_POINT = re.compile(
    r"[-+]?(([1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\d*(\.\d*)?([eE][-+]?\d+)?)",
    re.ASCII,
)
_SWAP_MARKS = str.maketrans(",.", ".,")
_TO_ASCII = str.maketrans("−０１２３４５６７８９．，", "-0123456789.,")
_SPACED = re.compile(r"[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d*)?")
_NEGATIVE = re.compile(r"([\d.,\s'’]{0,99}\d)\s?[-−]|\((\d[\d.,\s'’]*)\)")  # 4- and (4)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_PARTS = re.compile(
    r"(?P<sign>-?)(?P<before>[^\d\s.,+-]{1,4}\.?\s*)??"
    r"(?P<digits>[-+]?[\d.,]*\d(?:[\s'’]\d[\d.,]*)*\.?(?:[eE][-+]?\d+)?)"
    r"(?:[.,][-–]{1,2})?\s*(?P<after>[^\d\s.,+-].*)?"
)


class Amount(NamedTuple):
    """`unit` is the text around the digits; for a time such as 2:30 it is ":", in hours."""

    value: float
    unit: str = ""


class Formatted(float):
    """A workbook's number as its format shows it: 45 with the unit min, or 20 with the unit %."""

    unit: str

    @classmethod
    def of(cls, stored: float, unit: str) -> "Formatted":
        number = cls(round(100 * stored, 12) if unit == "%" else stored)
        number.unit = unit
        return number


def digits_of(text: str) -> tuple[str, str] | None:
    """The digits with their marks, and the text around them."""
    if negative := _NEGATIVE.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    if len(text) > 100 or not (parts := _PARTS.fullmatch(text.translate(_TO_ASCII))):
        return None
    digits = parts["sign"] + parts["digits"]
    if _SPACED.fullmatch(digits):
        digits = re.sub(r"[\s'’]", "", digits)
    return digits, f"{parts['before'] or ''}{parts['after'] or ''}".strip()


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for text in {cell for cell in cells if isinstance(cell, str)}:
        if ("." in text or "," in text) and (found := digits_of(text.strip())):
            readings = _readings(found[0])
            marks |= set(readings) if len(readings) == 1 else set()
    return marks


def doubtful_digits(cell: Any) -> str | None:
    """Its digits, if they read as two numbers, as 1,200 does."""
    found = digits_of(cell.strip()) if isinstance(cell, str) else None
    return found[0] if found and _EITHER_WAY.fullmatch(found[0]) else None


def amount_of(cell: Any, mark: str | None = None) -> Amount | None:
    """None for an empty cell or a dash. Raises a ValueError with the cause.

    Args:
        mark: the decimal mark, where the cell itself leaves that open.
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Amount(float(cell), getattr(cell, "unit", ""))
    if isinstance(cell, datetime.timedelta):
        return Amount(cell.total_seconds() / 3600, "h")
    if (text := str(cell).strip()) in EMPTY:
        return None
    if text.isascii() and text.isdecimal() and len(text) < 100:
        return Amount(float(text))
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        return Amount((3600 * hours + 60 * minutes + seconds) / 3600, "h" if clock[3] else ":")
    digits, unit = digits_of(text) or ("", "")
    if not (readings := _readings(digits)):
        raise ValueError(f"{shown(text)} is not a number")
    if len(set(readings.values())) > 1 and mark is None:
        raise ValueError(
            f"{digits} may mean {re.sub('[.,]', '', digits)} or about {digits[:-4]}, and no other "
            "number shows which; write it without a thousands mark, or with one more decimal"
        )
    return Amount(readings.get(mark or "", next(iter(readings.values()))), unit)


def amount_or_zero(cell: Any, mark: str) -> Amount:
    """For a cell that may hold anything."""
    try:
        return amount_of(cell, mark) or Amount(0.0)
    except ValueError:
        return Amount(0.0)


def holds_number(cell: Any) -> bool:
    """Whether it is a number other than 0, with at most a short unit."""
    amount = amount_or_zero(cell, ".")
    return amount.value != 0 and len(amount.unit) <= 8


def _readings(digits: str) -> dict[str, float]:
    """The value under each decimal mark that gives one."""
    texts = {".": digits, ",": digits.translate(_SWAP_MARKS)}
    values = {
        mark: plain_number(text.replace(",", ""))
        for mark, text in texts.items()
        if _WITH_POINT.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if value is not None}
