"""Grids of cells from workbooks and CSV files, and back."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.cells import xls_errors, xlsx_details
from relaxfix.formats.sources import Source
from relaxfix.formats.text import decode, encodable, number_text
from relaxfix.lotsizing.limits import MAX_TABLE

TABLE_ENDINGS = (".csv", ".tsv", ".txt")
HEADER_ROWS = 30  # a header is looked for this far down
EXCEL_ROWS, EXCEL_COLUMNS = 1_048_576, 16_384
# A spreadsheet would run such text as a formula; an apostrophe in front keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

Rows = list[list[Any]]


@dataclass
class Sheet:
    """`load(score)` gives the rows. In a CSV file, `score` of a row tells the separator."""

    name: str
    place: str
    load: Callable[[Callable[[list[Any]], int]], Rows]
    semicolons: bool = False
    is_text: bool = False


def sheets_of(source: Source) -> list[Sheet]:
    """The sheets of a workbook, the CSV files of a folder, or one CSV file."""
    if source.is_workbook:
        return _Workbook(source).sheets()
    if source.children is None:
        return [_csv_sheet(source)]
    files = [c for c in source.children if c.name.lower().endswith(TABLE_ENDINGS)]
    return [_csv_sheet(file) for file in files if not file.is_folder]


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    def text(cell: Any) -> Any:
        if isinstance(cell, str):
            return "'" + cell if _FORMULA.match(cell) else cell
        return number_text(cell) if isinstance(cell, float) else cell

    buffer = io.StringIO()
    csv.writer(buffer).writerows([text(cell) for cell in row] for row in rows)
    return buffer.getvalue()


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    return csv_text(rows).encode("utf-8-sig", errors="replace")


def workbook_bytes(tables: Mapping[str, Rows], place: str, number_format: str = "General") -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "num_format": "@"})
    text, number = (
        book.add_format({"num_format": "@"}),
        book.add_format({"num_format": number_format}),
    )
    for name, rows in tables.items():
        if len(rows) > EXCEL_ROWS or max(map(len, rows)) > EXCEL_COLUMNS:
            raise InputError(f"{place}: the table {name} is too large for a workbook; use CSV")
        sheet, widths = book.add_worksheet(name), [10] * max(map(len, rows))
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(r, c, encodable(cell), header if r == 0 else text)
                    widths[c] = max(widths[c], min(len(cell), 60))
                elif cell is not None:
                    sheet.write_number(r, c, _Exact(cell), None if cell == round(cell) else number)
        for c, width in enumerate(widths):
            sheet.set_column(c, c, width + 2)
        sheet.freeze_panes(1, 1)
    book.close()
    return buffer.getvalue()


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, one fewer than some need to read back equal."""

    def __format__(self, _: str) -> str:
        return number_text(self)


def _csv_sheet(file: Source) -> Sheet:
    def load(score: Callable[[list[Any]], int]) -> Rows:
        text = decode(file.read(), file.place)
        _check_cells(file.place, _without_empty_end(text, ";,").count("\n"))
        head = [line for line in text[:1_000_000].split("\n") if line.strip(" \t;,")][:HEADER_ROWS]
        try:
            delimiter = _delimiter([line[:20_000] for line in head], score)
            text = _without_empty_end(text, delimiter)
            # Short rows are filled up to the header's width.
            width = max(map(len, _split(head, delimiter)), default=0)
            lines = text.count("\n") + 1 - text.endswith("\n")
            _check_cells(file.place, max(lines * width, lines + text.count(delimiter)))
            sheet.semicolons = delimiter == ";"
            rows = _split(io.StringIO(text), delimiter)
        except csv.Error as error:
            raise InputError(f"{file.place}: cannot be read as CSV: {error}") from None
        return [[c[1:] if c[:1] == "'" and _FORMULA.match(c) else c for c in row] for row in rows]

    sheet = Sheet(file.stem, file.place, load, is_text=True)
    return sheet


def _without_empty_end(text: str, delimiters: str) -> str:
    """A spreadsheet may save a million rows of nothing but separators."""
    return text[: text.find("\n", len(text.rstrip(" \t\n" + delimiters))) + 1 or None]


def _check_cells(place: str, cells: int) -> None:
    if cells > MAX_TABLE:
        raise InputError(
            f"{place}: spans {cells:,} cells or more, above the limit of {MAX_TABLE:,}"
        )


def _delimiter(head: list[str], score: Callable[[list[Any]], int]) -> str:
    """The one that gives the best header. Names have spaces too, so those come last."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = _split(head, delimiter)
        return max(((score(row), len(row)) for row in rows if score(row)), default=(0, 0))

    best = max("\t;,|", key=merit)
    return " " if merit(best)[1] < 2 <= merit(" ")[1] and merit(" ")[0] >= merit(best)[0] else best


def _split(lines: Iterable[str], delimiter: str) -> Rows:
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


class _Workbook:
    def __init__(self, source: Source) -> None:
        self._source = source
        kind = xlsx_details.Details if source.head().startswith(b"PK") else xls_errors.Errors
        self._details = kind(source.read(), source.place)

    def sheets(self) -> list[Sheet]:
        def sheet(name: str) -> Sheet:
            place = f"{self._source.place}, sheet {name}"
            return Sheet(name, place, lambda _: self._rows(name, place))

        return [sheet(name) for name in self._book.sheet_names]

    @cached_property
    def _book(self) -> Any:
        from python_calamine import CalamineWorkbook

        return self._guarded(
            lambda: CalamineWorkbook.from_filelike(io.BytesIO(self._source.read()))
        )

    def _rows(self, name: str, place: str) -> Rows:
        corrections = self._details.corrections(name, place)
        rows: Rows = self._guarded(
            lambda: self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        )
        for (r, c), text in corrections.items():
            rows += [[] for _ in range(r + 1 - len(rows))]
            rows[r] += [""] * (c + 1 - len(rows[r]))
            rows[r][c] = text
        return rows

    def _guarded(self, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # a panic in the reader's Rust code is no Exception
            raise InputError(f"{self._source.place}: cannot read the workbook: {error}") from None
