"""A sheet read as a table: columns found by their headers, and cells as names or numbers."""

import datetime
import logging
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from relaxfix.errors import InputError, nearest
from relaxfix.formats.cells.sheets import HEADER_ROWS, Sheet, column_letters
from relaxfix.formats.cells.xlsx_details import UNSAVED
from relaxfix.formats.text import number_text, plain_number, shown
from relaxfix.lotsizing.instance import LARGEST_VALUE

log = logging.getLogger(__name__)

MOST_FAULTS = 20
YES, NO = ("yes", "y", "true", "x", "1", "on"), ("no", "n", "false", "0", "off")
NAME_COLUMNS = ("item", "resource", "period", "parent", "component", "instance", "family")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # decimals, or thousands?
_WITH_POINT = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+)?(\.\d*)?([eE][-+]?\d+)?", re.ASCII)
_SWAP_MARKS = str.maketrans(",.", ".,")
_GROUPED = re.compile(r"[-+]?\d{1,3}([ \u00a0\u202f'’]\d{3})+([.,]\d*)?")


class Faults:
    """Collects errors, so that one message can list several."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def add(self, place: str, cause: str) -> None:
        self._found[f"{place}: {cause}"] = None
        if len(self._found) >= MOST_FAULTS:
            raise InputError("\n".join([*self._found, "... and there may be more"]))

    def raise_any(self) -> None:
        if self._found:
            raise InputError("\n".join(self._found))


@dataclass(frozen=True)
class Layout:
    """`columns` gives each column's other accepted headers. The first `required` must be there."""

    columns: Mapping[str, Sequence[str]]
    required: int

    @cached_property
    def by_header(self) -> dict[str, str]:
        return {folded(h): key for key, others in self.columns.items() for h in (key, *others)}

    def keys_in(self, row: Sequence[Any]) -> set[str]:
        return {self.by_header.get(folded(cell), "") for cell in row if cell != ""} - {""}


def folded(header: Any) -> str:
    """A header without its case, its spacing and a unit in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[^\w,;|\t]|_", "", str(header)[:200].strip().casefold())


def name_of(cell: Any) -> str:
    """A cell as the name that a person sees in it."""
    if isinstance(cell, float):
        return number_text(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return unicodedata.normalize("NFC", str(cell).strip())


class Table:
    """Attributes:
    columns: the position of each known column.
    others: the header of each other column, by position.
    """

    def __init__(self, sheet: Sheet, layout: Layout, faults: Faults) -> None:
        self.place, self._sheet, self._faults, self._layout = sheet.place, sheet, faults, layout
        self._rows = sheet.load(lambda row: len(layout.keys_in(row)))
        self._header = self._find_header()
        self.columns: dict[str, int] = {}
        self.others: dict[int, Any] = {}
        for position, cell in enumerate(self._rows[self._header] if self._rows else []):
            if (key := layout.by_header.get(folded(cell))) in self.columns:
                self.fault(self._header, position, f"a second column for {key}")
            elif key is not None:
                self.columns[key] = position
            elif name_of(cell):
                self.others[position] = cell
        self.missing = [k for k in list(layout.columns)[: layout.required] if k not in self.columns]

    def require_columns(self) -> bool:
        for key in self.missing:
            hint = nearest(key, map(name_of, self.others.values()))
            hint = hint.replace("did you mean", "is it meant by the header")
            self._faults.add(
                f"{self.place}, row {self._header + 1}", f"has no column {key!r}{hint}"
            )
        return not self.missing

    def refuse_misspelt_headers(self, only_warn: Collection[str] = ()) -> None:
        """Other columns are notes. But one that nearly is a known column is a mistake.

        `only_warn` is for columns that were added later, when such notes were already in files.
        """
        absent = {h: k for h, k in self._layout.by_header.items() if k not in self.columns}
        for position, cell in self.others.items():
            close = get_close_matches(folded(cell), absent, 1, 0.8)
            if close and absent[close[0]] not in self.missing:
                cause = f"unknown column {shown(cell)}; did you mean {absent[close[0]]!r}?"
                if absent[close[0]] in only_warn:
                    log.warning("%s: %s It is not used", self.place, cause)
                else:
                    self.fault(self._header, position, cause)

    def rows(self, wide: bool = False) -> Iterator[int]:
        """The rows that hold anything. A number that no header explains is a fault."""
        known = [*self.columns.values(), *(self.others if wide else ())]
        headed = {*self.columns.values(), *self.others}
        width = max(headed, default=-1) + 1
        blank = [c for c in range(min(headed, default=0), width) if wide and c not in headed]
        for r in range(self._header + 1, len(self._rows)):
            row = self._rows[r]
            row += [""] * (width - len(row))
            if not any(name_of(row[c]) for c in known):
                continue
            for c in [*blank, *range(width, len(row))] if wide or self._sheet.is_text else ():
                if plain_number(name_of(row[c])) is not None:
                    hint = " (a decimal comma needs quotes here)" if self._sheet.is_text else ""
                    self.fault(r, c, f"{shown(name_of(row[c]))} has no header above it{hint}")
                    break
            yield r

    def cell(self, r: int, column: str | int) -> Any:
        position = column if isinstance(column, int) else self.columns.get(column)
        return "" if position is None else self._rows[r][position]

    def fault(self, r: int | None, column: str | int, cause: str) -> None:
        """`r` is None for the header."""
        r = self._header if r is None else r
        position = column if isinstance(column, int) else self.columns.get(column, 0)
        header = "".join(map(name_of, self._rows[self._header][position : position + 1]))
        title = f" ({header[:40]})" if header and r != self._header else ""
        place = f"{self.place}, row {r + 1}, column {column_letters(position)}{title}"
        self._faults.add(place, cause)

    def name(self, r: int, column: str) -> str | None:
        name = name_of(self.cell(r, column))
        if not name or name == UNSAVED:
            self.fault(r, column, f"is {name}" if name else f"is empty; expected the {column}")
            return None
        return name

    def lookup(self, r: int, column: str, known: Mapping[str, int], kind: str) -> int | None:
        """The position of the name in this cell."""
        if (name := self.name(r, column)) is None or name in known:
            return None if name is None else known[name]
        # Typed as a number, a code has lost its zeros. And kinds of space look alike.
        zeros = "0" if isinstance(self.cell(r, column), int | float) else ""
        same = [at for text, at in known.items() if text.lstrip(zeros).split() == name.split()]
        if len(same) == 1:
            return same[0]
        self.fault(r, column, f"unknown {kind} {shown(name)}{nearest(name, known)}")
        return None

    def number(self, r: int, column: str | int, default: float | None = None) -> float:
        """A number of 0 or more. An empty cell is `default`, or a fault if there is none."""
        cell = self.cell(r, column)
        try:
            value = self.value(cell)
            if value is None and default is None:
                raise ValueError("is empty; expected a number")
            if value is not None and not 0 <= value < LARGEST_VALUE:
                raise ValueError(f"{value:g} is {'negative' if value < 0 else 'too large'}")
        except ValueError as error:
            self.fault(r, column, str(error))
            return 0.0
        return (default or 0.0) if value is None else value

    def flag(self, r: int, column: str, default: bool) -> bool:
        word = name_of(self.cell(r, column)).casefold()
        if word and word not in YES + NO:
            self.fault(r, column, f"{shown(word)} is neither yes nor no")
        return word in YES if word else default

    def value(self, cell: Any) -> float | None:
        """A cell's number, None if it is empty or a dash, or a ValueError with the cause."""
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        text = name_of(cell)
        if text in ("", "-", "–"):
            return None
        if _EITHER_WAY.fullmatch(text):
            return float(self._settled(text))
        if _GROUPED.fullmatch(text):
            text = re.sub(r"[^-+\d.,]", "", text)
        for reading in (text, text.translate(_SWAP_MARKS)):
            value = plain_number(reading.replace(",", ""))
            if value is not None and _WITH_POINT.fullmatch(reading):
                return value
        raise ValueError(f"is {text}" if text == UNSAVED else f"{shown(text)} is not a number")

    def _settled(self, text: str) -> str:
        """1,234 or 1.234, read as the table's other numbers are written."""
        mark, marks = text[-4], self._decimal_marks
        if not marks and (mark == "." or self._sheet.semicolons):
            marks = {mark}
        if marks == {mark}:
            return text.replace(",", ".")
        if marks == {"."} or (marks == {","} and self._groups_by_point):
            return text.replace(mark, "")
        raise ValueError(
            f"{text} may mean {text.replace(mark, '')} or about {text[:-4]}; "
            "write it without a thousands mark, or with one more decimal"
        )

    @cached_property
    def _texts(self) -> set[str]:
        names = {position for key, position in self.columns.items() if key in NAME_COLUMNS}
        body = self._rows[self._header + 1 :]
        return {
            c.strip()
            for row in body
            for n, c in enumerate(row)
            if isinstance(c, str) and n not in names
        }

    @cached_property
    def _decimal_marks(self) -> set[str]:
        clear = (text for text in self._texts if not _EITHER_WAY.fullmatch(text))
        found = (re.fullmatch(r"[\d., ]*([.,])\d+", text) for text in clear)
        return {match[1] for match in found if match and match[0].count(match[1]) == 1}

    @cached_property
    def _groups_by_point(self) -> bool:
        return self._sheet.semicolons or any(
            re.fullmatch(r"[\d.]+\.\d{3},\d+", t) for t in self._texts
        )

    def _find_header(self) -> int:
        """The first row with the required headers, or else the one with the most."""
        required = set(list(self._layout.columns)[: self._layout.required])
        filled = (r for r, row in enumerate(self._rows) if any(map(name_of, row)))
        candidates = [r for r, _ in zip(filled, range(HEADER_ROWS))]

        def merit(r: int) -> tuple[int, bool, int]:
            row = self._rows[r]
            keys = self._layout.keys_in(row)
            return len(keys & required), sum(bool(name_of(cell)) for cell in row) > 1, -r

        return max(candidates, key=merit, default=0)
