"""Grids of cells written as CSV files and workbooks. Text stays text in both."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.cells.sheets import FORMULA, Rows
from relaxfix.formats.cells.xlsx_grid import EXCEL_COLUMNS, EXCEL_ROWS
from relaxfix.formats.text import encodable, number_text

HEADER: dict[str, Any] = {"bold": True, "bottom": 1, "bg_color": "#E8EEF4"}
WIDEST = 50
# Indents keep a number apart from the next text, and a header clear of its filter's button.
LEFT: dict[str, Any] = {"align": "left", "indent": 1}
RIGHT: dict[str, Any] = {"align": "right", "indent": 2}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(r?uary|ch|il|[eyt]|ust|\w*ber)?"
# What a spreadsheet takes for a number, a date or a truth value: 010010, 1.10, 3/4, 1E5, MAR1.
_CONVERTED = re.compile(
    rf"[$€£(]?[.,]?\d[\d.,:/ -]*(e[+-]?\d+|[%€)]| [ap]m?)?|true|false"
    rf"|(\d+[-/. ]*{_MONTH}|{_MONTH}[-/., ]*\d)[\d/., -]*",
    re.IGNORECASE,
)
# And of those, what it shows as the same number, day or month.
_UNHARMED = re.compile(
    rf"0|[1-9]\d{{0,10}}|20\d\d-\d\d(-\d\d( [\d:]+)?)?|{_MONTH} 20\d\d", re.IGNORECASE
)


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    def text(cell: Any) -> Any:
        if isinstance(cell, str):
            if len(cell) < 250 and _CONVERTED.fullmatch(cell) and not _UNHARMED.fullmatch(cell):
                return f'="{cell}"'
            return "'" + cell if FORMULA.match(cell) else cell
        return number_text(cell) if isinstance(cell, float) else cell

    buffer = io.StringIO()
    csv.writer(buffer).writerows([text(cell) for cell in row] for row in rows)
    return buffer.getvalue()


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    return csv_text(rows).encode("utf-8-sig", errors="replace")


def workbook_bytes(tables: Mapping[str, Rows], place: str) -> bytes:
    book = Workbook(place)
    for name, rows in tables.items():
        book.table(name, rows)
    return book.close()


class Workbook:
    def __init__(self, place: str) -> None:
        import xlsxwriter

        self._place, self._buffer = place, io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._styles: dict[Any, Any] = {}

    def style(self, **properties: Any) -> Any:
        """XlsxWriter's format with these properties."""
        if (key := tuple(properties.items())) not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def sheet(self, name: str) -> Any:
        return self._book.add_worksheet(name)

    def put(
        self, sheet: Any, r: int, c: int, cell: Any, form: str = "General", **more: Any
    ) -> None:
        """`form` is for a number, and `more` has other properties of the cell's style."""
        if isinstance(cell, str):
            sheet.write_string(r, c, encodable(cell), self.style(num_format="@", **LEFT | more))
        elif cell is not None:
            sheet.write_number(r, c, _Exact(cell), self.style(num_format=form, **RIGHT | more))

    def table(self, name: str, rows: Rows, forms: Rows | None = None, frozen: int = 1) -> Any:
        """A sheet whose header stays in view, with the first `frozen` columns, and can filter.

        Args:
            forms: each cell's number format; by default all its digits are shown.
        """
        width = max(map(len, rows))
        if len(rows) > EXCEL_ROWS or width > EXCEL_COLUMNS:
            raise InputError(
                f"{self._place}: the table {name} is too large for a workbook; use CSV"
            )
        sheet = self.sheet(name)
        widths = [len(str(cell)) + 2 for cell in rows[0]]
        for c, cell in enumerate(rows[0]):
            below = next((row[c] for row in rows[1:] if c < len(row) and row[c] is not None), "")
            self.put(sheet, 0, c, cell, **HEADER, **(LEFT if isinstance(below, str) else RIGHT))
        for r, row in enumerate(rows[1:], 1):
            for c, cell in enumerate(row):
                if cell is not None:
                    self.put(sheet, r, c, cell, forms[r][c] if forms else "General")
                    shown = cell if isinstance(cell, str) else f"{cell:,.2f}"
                    widths[c] = max(widths[c], len(shown))
        for c, size in enumerate(widths):
            sheet.set_column(c, c, min(size, WIDEST) + 3)
        sheet.freeze_panes(1, frozen)
        sheet.autofilter(0, 0, len(rows) - 1, width - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        if sum(widths) < 200:
            sheet.fit_to_pages(1, 0)
        return sheet

    def close(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, one fewer than some need to read back equal."""

    def __format__(self, _: str) -> str:
        return number_text(self)
