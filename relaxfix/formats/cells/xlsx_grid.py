"""Where the cells of an .xlsx sheet are.

calamine takes 50 bytes for every cell up to the last one in use. So a sheet with a stray cell far
from its table is handed over without its empty rows and columns, which are put back afterwards.
"""

import re
from typing import Any

from relaxfix.errors import InputError
from relaxfix.plant.limits import MAX_TABLE

EXCEL_ROWS, EXCEL_COLUMNS = 1_048_576, 16_384
FILLED = re.compile(r'<c (?:[^>]*? )??r="([A-Z]{1,7})(\d{1,9})"[^>]*+(?<!/)>')
_UNNUMBERED = re.compile(r'<c(?! r=")(?=[\s/>])(?![^>]* r=")')
_ROW_OR_CELL = re.compile(r"(<(row|c))(?=[\s/>])([^>]*)")
_ADDRESS = re.compile(r"""\sr\s*=\s*["']([A-Z]{0,7})(\d{1,9})["']""")
_AFFORDABLE = 100_000  # empty cells


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1


def numbered(xml: str) -> str:
    """With an address on every row and cell. One that has none follows the one before."""
    row, column = 0, -1

    def addressed(tag: re.Match[str]) -> str:
        nonlocal row, column
        given = _ADDRESS.search(tag[3])
        if tag[2] == "row":
            row, column = int(given[2]) if given else row + 1, -1
            address = str(row)
        else:
            column = column_number(given[1]) if given and given[1] else column + 1
            address = column_letters(column) + (given[2] if given else str(row))
        return f'{tag[1]} r="{address}"{_ADDRESS.sub("", tag[3])}'

    return _ROW_OR_CELL.sub(addressed, xml) if _UNNUMBERED.search(xml) else xml


class Grid:
    """The rows and the columns, from 0, in which a sheet has anything."""

    def __init__(self, xml: str, place: str) -> None:
        filled = FILLED.findall(xml)
        self.rows = sorted({max(int(row) - 1, 0) for row in {row for _, row in filled}})
        self.columns = sorted(map(column_number, {letters for letters, _ in filled}))
        height, width = (max(used, default=0) + 1 for used in (self.rows, self.columns))
        if height > EXCEL_ROWS or width > EXCEL_COLUMNS:
            raise InputError(
                f"{place}: reaches row {height:,} and column {column_letters(width - 1)}, above "
                f"the limit of {EXCEL_ROWS:,} rows and {EXCEL_COLUMNS:,} columns"
            )
        if len(self.rows) * width > MAX_TABLE:
            last = next(cell for cell in filled if cell[0] == column_letters(width - 1))
            raise InputError(
                f"{place}: spans {len(self.rows):,} rows × {width:,} columns, above the limit of "
                f"{MAX_TABLE:,} cells; is {''.join(last)} a stray cell?"
            )
        self.is_scattered = height * width > 2 * len(self.rows) * len(self.columns) + _AFFORDABLE

    def packed(self, xml: str) -> str:
        rows = {r: n for n, r in enumerate(self.rows, 1)}
        columns = {column_letters(c): column_letters(n) for n, c in enumerate(self.columns)}

        def moved(cell: re.Match[str]) -> str:
            address = f"{columns[cell[1]]}{rows[max(int(cell[2]) - 1, 0)]}"
            return cell[0].replace(f' r="{cell[1]}{cell[2]}"', f' r="{address}"')

        return FILLED.sub(moved, xml)

    def spread(self, packed: list[list[Any]]) -> list[list[Any]]:
        """The values of the packed sheet in their places. A row ends with its last text."""
        rows: list[list[Any]] = []
        for r, values in zip(self.rows, packed):
            if cells := {c: value for c, value in zip(self.columns, values) if str(value).strip()}:
                rows += [[] for _ in range(r - len(rows))]
                rows.append([""] * (max(cells) + 1))
                for c, value in cells.items():
                    rows[r][c] = value
        return rows
