"""Files of bare numbers in lines, as the field's test sets have them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relaxfix.errors import InputError
from relaxfix.formats.text import NUMBER, plain_number, shown
from relaxfix.plant.instance import LARGEST_VALUE

_WITH_DECIMAL_COMMA = re.compile(r"[-+]?(\d+,?\d*|,\d+)([eE][-+]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_NOT_FINITE = ("nan", "inf", "infinity")


@dataclass(frozen=True)
class Line:
    place: str
    number: int
    tokens: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}, line {self.number}: {cause}")

    def values(self, count: int | None = None, what: str = "") -> list[float]:
        """All its numbers, which must be `count` if that is given."""
        if count is not None and len(self.tokens) != count:
            raise self.error(f"has {len(self.tokens)} values; expected {count} ({what})")
        values = []
        for position, token in enumerate(self.tokens, 1):
            value = plain_number(token)
            if value is None or not 0 <= value < LARGEST_VALUE:
                cause = "not a finite number" if value is None else "too large"
                cause = "negative" if value is not None and value < 0 else cause
                raise self.error(f"value {position} is {shown(token)}, which is {cause}")
            values.append(value)
        return values

    def sizes(self, count: int, what: str) -> list[int]:
        values = self.values(count, what)
        if not all(value >= 1 and value.is_integer() for value in values):
            raise self.error(f"expected whole numbers of 1 or more ({what})")
        return [int(value) for value in values]

    def position(self, column: int, count: int, kind: str) -> int:
        """From 0, of the thing that a column numbers from 1."""
        if not (1 <= (number := self.values()[column]) <= count and number.is_integer()):
            raise self.error(f"there is no {kind} {number:g}; expected 1 to {count}")
        return int(number) - 1


def lines_of(text: str, place: str, pairs: bool = False) -> list[Line]:
    """The lines that hold anything. With `pairs`, a lone "3,4" is two numbers, and not 3.4."""
    raw = [(n, line.replace('"', " ")) for n, line in enumerate(text.split("\n"), 1)]
    raw = [(n, line) for n, line in raw if line.replace(",", "").replace(";", "").strip()]
    spaced = [line.replace(";", " ").split() for _, line in raw]
    numeric = [tokens for tokens in spaced if _is_numeric(tokens[0].split(",")[0])]
    with_comma = [token for tokens in numeric for token in tokens if "," in token]
    decimal = (
        bool(with_comma)
        and all(_WITH_DECIMAL_COMMA.fullmatch(t) and t[-1] != "," for t in with_comma)
        and not (pairs and all(len(tokens) == 1 for tokens in numeric))
    )
    if decimal and ";" not in text and all(map(_MAYBE_THOUSANDS.fullmatch, with_comma)):
        number = next(n for n, line in raw if with_comma[0] in line)
        raise InputError(
            f"{place}, line {number}: the comma in {with_comma[0]} may mark decimals or thousands, "
            "or separate two values; write it with a decimal point, or with a space after it"
        )
    comma = "." if decimal else " "
    return [Line(place, n, line.replace(";", " ").replace(",", comma).split()) for n, line in raw]


def without_title(lines: list[Line]) -> list[Line]:
    """Without the lines at the top that are mostly words."""
    for start, line in enumerate(lines):
        words = sum(not _is_numeric(token) for token in line.tokens)
        if (
            _is_numeric(line.tokens[0])
            or 2 * words < len(line.tokens)
            or line.tokens[0][0].isdigit()
        ):
            return lines[start:]
    return []


def table(lines: Sequence[Line], place: str, shape: tuple[int, int], what: str) -> np.ndarray:
    """A table with a line per row. Long rows may be wrapped, and a vector may be a column."""
    rows, columns = shape
    if len(lines) == rows > 1 or (rows > 1 and columns > 1 and len(lines) < rows):
        for line in lines[:rows] if len(lines) > 1 else []:
            line.values(columns, what)
    values = [value for line in lines for value in line.values()]
    if len(values) != rows * columns:
        where = f"{place}, line {lines[-1].number}" if lines else place
        raise InputError(
            f"{where}: ends after {len(values)} values; expected {rows * columns} ({what})"
        )
    ends = set(np.cumsum([len(line.tokens) for line in lines]).tolist())
    if len(lines) > 1 and columns > 1 and not ends.issuperset(range(columns, len(values), columns)):
        raise lines[0].error(f"has {len(lines[0].tokens)} values; expected {columns} ({what})")
    return np.array(values).reshape(shape)


def each_once(lines: Sequence[Line], rows: int, columns: int, what: str) -> np.ndarray:
    """A table whose first column numbers its rows, which may come in any order."""
    found: dict[int, list[float]] = {}
    kind = what.partition(",")[0]
    for line in lines:
        values = line.values(columns, what)
        if found.setdefault(line.position(0, rows, kind), values) is not values:
            raise line.error(f"{kind} {values[0]:g} is listed twice")
    if len(found) < rows:
        raise lines[-1].error(f"ends after {len(found)} lines; expected {rows} ({what})")
    return np.array([found[row] for row in range(rows)])


def _is_numeric(token: str) -> bool:
    return bool(NUMBER.fullmatch(token)) or token.lower().lstrip("+-") in _NOT_FINITE
