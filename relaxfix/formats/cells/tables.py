"""A sheet read as a table: columns found by their headers, and cells as names or numbers."""

import datetime
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.cells.numbers import Amount, amount_of, decimal_marks
from relaxfix.formats.cells.remarks import UNSAVED
from relaxfix.formats.cells.sheets import HEADER_ROWS, Sheet
from relaxfix.formats.cells.xlsx_grid import column_letters
from relaxfix.formats.text import number_text, plain_number, shown
from relaxfix.plant.instance import LARGEST_VALUE

MOST_FAULTS = 20
_RULE = "-–—=_` "  # a row of nothing else is a line drawn across the table

Column = str | int  # a known column's key, or a position
Meaning = tuple[tuple[int, ...], str]  # a rank, of which the least is the best, and a key


class Faults:
    """Collects errors, so that one message can list several."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}
        self._most = MOST_FAULTS

    def add(self, place: str, cause: str) -> None:
        self._found[f"{place}: {cause}"] = None
        if len(self._found) >= self._most:
            self._found["... and there may be more"] = None
            self.raise_any()

    def raise_any(self) -> None:
        if self._found:
            raise self._error(list(self._found))

    def _error(self, lines: list[str]) -> InputError:
        return InputError("\n".join(lines))


@dataclass(frozen=True)
class Layout:
    """`columns` gives each column's other accepted headers. The first `required` must be there."""

    columns: Mapping[str, Sequence[str]]
    required: int

    @cached_property
    def by_header(self) -> dict[str, str]:
        return {folded(h): key for key, others in self.columns.items() for h in (key, *others)}

    @property
    def needed(self) -> list[str]:
        return list(self.columns)[: self.required]

    def meanings(self, header: Any) -> list[Meaning]:
        return [((), key)] if (key := self.by_header.get(folded(header))) else []

    def ignores(self, header: str) -> bool:
        return False

    def keys_in(self, row: Sequence[Any]) -> set[str]:
        return {key for cell in row if cell != "" for _, key in self.meanings(cell)}


def folded(header: Any) -> str:
    """A header without its case, its spacing and a unit in brackets."""
    text = unicodedata.normalize("NFKC", str(header)[:200]).strip().casefold()
    return re.sub(r"\(.*?\)|\[.*?\]|[^\w,;|\t]|_", "", text)


def name_of(cell: Any) -> str:
    """A cell as the name that a person sees in it."""
    if isinstance(cell, float):
        return number_text(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return unicodedata.normalize("NFC", str(cell).strip())


class Table:
    """A sheet under a layout.

    Attributes:
        header_row: where the headers are.
        headers: the text of each, by position.
        columns: the position of each known column.
        rivals: pairs of a key and a position, for a header that fits it as well as the chosen one.
    """

    def __init__(self, sheet: Sheet, layout: Layout, faults: Faults) -> None:
        self.place, self.sheet, self.faults, self.layout = sheet.place, sheet, faults, layout
        self._saved = sheet.load(lambda row: len(layout.keys_in(row)))
        self.cells = list(self._saved)
        self._names: dict[int | None, list[str]] = {}
        self.header_row = self._find_header()
        top = self.cells[self.header_row] if self.cells else []
        self.headers = {c: text for c, cell in enumerate(top) if (text := name_of(cell))}
        self.assign()

    def assign(self) -> None:
        """Give each key its best header."""
        self.columns: dict[str, int] = {}
        self.rivals: list[tuple[str, int]] = []
        meanings = ((m, c) for c, text in self.headers.items() for m in self.layout.meanings(text))
        ranks: dict[str, tuple[int, ...]] = {}
        for (rank, key), c in sorted(meanings):
            if c in self.columns.values():
                continue
            if self.columns.setdefault(key, c) == c:
                ranks[key] = rank
            elif ranks.get(key) == rank:
                self.rivals.append((key, c))

    @property
    def others(self) -> dict[int, str]:
        """The headers that have no key, and are not to be ignored."""
        taken, ignores = set(self.columns.values()), self.layout.ignores
        return {c: text for c, text in self.headers.items() if c not in taken and not ignores(text)}

    @property
    def missing(self) -> list[str]:
        return [key for key in self.layout.needed if key not in self.columns]

    @cached_property
    def body(self) -> list[int]:
        """The rows below the header that hold anything.

        Each becomes a copy of the header's width, which the table is free to change.
        """
        width = max(self.headers, default=-1) + 1
        below = range(self.header_row + 1, len(self.cells))
        rule = _RULE * (width > 1)  # in a mere list of names, a dash may be one
        filled = [r for r in below if any(name_of(cell).strip(rule) for cell in self.cells[r])]
        for r in filled:
            row = self.cells[r] = self.cells[r][:width]
            row += [""] * (width - len(row))
        return filled

    def position(self, column: Column) -> int | None:
        return column if isinstance(column, int) else self.columns.get(column)

    def cell(self, r: int, column: Column) -> Any:
        c = column if isinstance(column, int) else self.columns.get(column)
        return "" if c is None else self.cells[r][c]

    def values(self, column: Column) -> list[Any]:
        """A column's cells, down the body."""
        c, cells, body = self.position(column), self.cells, self.body
        return [""] * len(body) if c is None else [cells[r][c] for r in body]

    def names(self, column: Column) -> list[str]:
        """The same cells as text. The list is kept until a row is left out or a cell is put."""
        names = self._names.get(c := self.position(column))
        if names is None or len(names) != len(self.body):
            cells = self.values(column)
            texts = {cell: name_of(cell) for cell in set(cells)}
            names = self._names[c] = [texts[cell] for cell in cells]
        return names

    def put(self, r: int, c: int, cell: Any) -> None:
        self.cells[r][c] = cell
        self._names.pop(c, None)

    def where(self, r: int | None, column: Column) -> str:
        """`r` is None for the header."""
        r, c = self.header_row if r is None else r, self.position(column) or 0
        title = f" ({self.headers[c][:40]})" if c in self.headers else ""
        return f"{self.place}, row {r + 1}, column {column_letters(c)}{title}"

    def fault(self, r: int | None, column: Column, cause: str) -> None:
        self.faults.add(self.where(r, column), cause)

    def name_in(self, r: int, column: str) -> str | None:
        name = name_of(self.cell(r, column))
        if not name or name == UNSAVED:
            self.fault(r, column, f"is {name}" if name else f"is empty; expected the {column}")
            return None
        return name

    def amount(
        self, r: int, column: Column, mark: str | None, signed: bool = False
    ) -> Amount | None:
        """A number, of 0 or more unless `signed`; None for an empty cell. After a fault it is 0."""
        try:
            if (cell := self.cell(r, column)) == UNSAVED:
                raise ValueError(f"is {UNSAVED}")
            amount = amount_of(cell, mark)
            if amount is not None and not abs(amount.value) < LARGEST_VALUE:
                raise ValueError(f"{amount.value:g} is too large")
            if amount is not None and amount.value < 0 and not signed:
                raise ValueError(f"{amount.value:g} is negative")
        except ValueError as error:
            self.fault(r, column, str(error))
            return Amount(0.0)
        return amount

    def refuse_strays(self, rows: Sequence[int], is_wide: bool = False) -> None:
        """A number that no header explains is a fault, except beside a workbook's long table."""
        saved, is_text = self._saved, bool(self.sheet.delimiter)
        named = {
            c for c, cell in enumerate(saved[self.header_row] if saved else ()) if name_of(cell)
        }
        width = max(named, default=-1) + 1
        blank = [c for c in range(min(named, default=0), width) if is_wide and c not in named]
        for r in rows if is_wide or is_text else ():
            for c in (*blank, *range(width, len(saved[r]))):
                if c < len(saved[r]) and plain_number(text := name_of(saved[r][c])) is not None:
                    hint = " (a decimal comma needs quotes here)" * is_text
                    self.fault(r, c, f"{shown(text)} has no header above it{hint}")
                    break

    def marks(self, columns: Collection[Column]) -> set[str]:
        """The decimal marks that the numbers in these columns show."""
        return decimal_marks(cell for column in columns for cell in self.values(column))

    def _find_header(self) -> int:
        """The first row with the most of the required headers, unless it is a report's title."""
        needed = set(self.layout.needed)
        filled = (r for r, row in enumerate(self.cells) if any(map(name_of, row)))
        rows = {r: self.cells[r] for r, _ in zip(filled, range(HEADER_ROWS))}
        sizes = {r: sum(bool(name_of(cell)) for cell in row) for r, row in rows.items()}
        widest = max(sizes.values(), default=0)

        def merit(r: int) -> tuple[int, bool, bool, int]:
            keys = self.layout.keys_in(rows[r])
            is_label = any(name_of(cell).endswith(":") for cell in rows[r])  # "Item:", "all"
            is_wide = sizes[r] > min(2, widest - 1) if keys else 3 * sizes[r] > 2 * widest
            is_wide |= sizes[r] == widest - 1 > 1 and not name_of(rows[r][0])  # an empty corner
            return len(keys & needed), is_wide, not is_label, -r

        return max(rows, key=merit, default=0)
