"""Grids of cells from workbooks and CSV files."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import median_low
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.cells import xls, xlsx
from relaxfix.formats.cells.numbers import Formatted
from relaxfix.formats.cells.remarks import Remarks
from relaxfix.formats.sources import Source
from relaxfix.formats.text import decode, encoding_of
from relaxfix.plant.limits import MAX_TABLE

TABLE_ENDINGS = (".csv", ".tsv", ".txt")
HEADER_ROWS = 30  # a header is looked for this far down
# A spreadsheet would run such text as a formula; an apostrophe in front keeps it text.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
_QUOTED_CODE = re.compile(r'="([^"]*)"')  # keeps a code's zeros in a CSV file

Rows = list[list[Any]]
Score = Callable[[list[Any]], int]


@dataclass(eq=False)
class Sheet:
    """`delimiter` and `encoding`, which a workbook lacks, and `remarks` are set on loading."""

    name: str
    place: str
    loader: Callable[["Sheet", Score], Rows]
    on_disk: tuple[Path, ...] = ()
    is_hidden: bool = False
    is_file: bool = False  # and not one of a workbook's several tables
    delimiter: str = ""
    encoding: str = ""
    remarks: Remarks = field(default_factory=Remarks)
    _rows: Rows | None = None

    def load(self, score: Score) -> Rows:
        """In a CSV file, the `score` of a row as a header tells the separator."""
        if self._rows is None:
            self._rows = self.loader(self, score)
        return self._rows


def sheets_of(source: Source) -> list[Sheet]:
    """The sheets of a workbook, the CSV files of a folder, or one CSV file."""
    if source.is_workbook:
        return _workbook_sheets(source)
    if source.children is None:
        return [_csv_sheet(source)]
    files = [c for c in source.children if c.name.lower().endswith(TABLE_ENDINGS)]
    return [_csv_sheet(file) for file in files if not file.is_folder]


def _csv_sheet(file: Source) -> Sheet:
    def load(sheet: Sheet, score: Score) -> Rows:
        sheet.encoding = encoding_of(file.read(), file.place)
        text = decode(file.read(), file.place, sheet.encoding)
        check_cells(file.place, _without_empty_end(text, ";,").count("\n"))
        head = [line for line in text[:1_000_000].split("\n") if line.strip(" \t;,")][:HEADER_ROWS]
        try:
            delimiter = _delimiter([line[:20_000] for line in head], score)
            text = _without_empty_end(text, delimiter)
            # Short rows are filled up to the header's width.
            width = max(map(len, _split(head, delimiter)), default=0)
            lines = text.count("\n") + 1 - text.endswith("\n")
            check_cells(file.place, max(lines * width, lines + text.count(delimiter)))
            sheet.delimiter = delimiter
            rows = _split(io.StringIO(text), delimiter)
        except csv.Error as error:
            raise InputError(f"{file.place}: cannot be read as CSV: {error}") from None
        escaped = "'" in text or '="' in text
        return [list(map(_unescaped, row)) for row in rows] if escaped else rows

    return Sheet(file.stem, file.place, load, file.on_disk, is_file=True)


def _unescaped(cell: str) -> str:
    if cell[:1] == "=" and (code := _QUOTED_CODE.fullmatch(cell)):
        return code[1]
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell


def _without_empty_end(text: str, delimiters: str) -> str:
    """A spreadsheet may save a million rows of nothing but separators."""
    return text[: text.find("\n", len(text.rstrip(" \t\n" + delimiters))) + 1 or None]


def check_cells(place: str, cells: int) -> None:
    if cells > MAX_TABLE:
        raise InputError(
            f"{place}: spans {cells:,} cells or more, above the limit of {MAX_TABLE:,}"
        )


def _delimiter(head: list[str], score: Score) -> str:
    """The one that gives the best header. Names have spaces too, so those come last."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = _split(head, delimiter)
        headers = (row for row in rows if score(row))
        return max(((score(row), len(row) - row.count("")) for row in headers), default=(0, 0))

    def width(delimiter: str) -> int:
        return median_low([len(row) for row in _split(head, delimiter)] or [0])

    best = max("\t;,|", key=lambda mark: (merit(mark), -abs(width(mark) - merit(mark)[1])))
    if not merit(best)[0]:  # no header is known
        widest = max("\t;,|", key=width)
        if width(widest) > max(merit(" ")[0], 1):
            return widest
    return " " if merit(best)[1] < 2 <= merit(" ")[1] and merit(" ")[0] >= merit(best)[0] else best


def _split(lines: Iterable[str], delimiter: str) -> Rows:
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


def _workbook_sheets(file: Source) -> list[Sheet]:
    book = (xlsx.Book if file.head().startswith(b"PK") else xls.Book)(file.read(), file.place)

    def load(title: str, sheet: Sheet, _: Score) -> Rows:
        rows, sheet.remarks = book.read(title, sheet.place)
        for (r, c), text in sheet.remarks.texts.items():
            rows += [[] for _ in range(r + 1 - len(rows))]
            rows[r] += [""] * (c + 1 - len(rows[r]))
            rows[r][c] = text
        for (r, c), unit in sheet.remarks.units.items():
            if r < len(rows) and c < len(rows[r]) and type(rows[r][c]) in (int, float):
                rows[r][c] = Formatted.of(rows[r][c], unit)
        return rows

    return [
        Sheet(name, f"{file.place}, sheet {name}", partial(load, name), file.on_disk, is_hidden)
        for name, is_hidden in book.sheets().items()
    ]
