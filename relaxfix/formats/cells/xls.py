"""An .xls file, read by xlrd. calamine would give #N/A as empty, and fill in every gap."""

import datetime
import io
import re
from contextlib import suppress
from functools import cached_property
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.cells.remarks import Remarks, format_unit

LAST_DAY = 2_950_000  # near the year 9999


class Book:
    def __init__(self, data: bytes, place: str) -> None:
        self._data, self._place = data, place

    def sheets(self) -> dict[str, bool]:
        """Whether each is hidden, by its name."""
        return {sheet.name: sheet.visibility != 0 for sheet in self._book.sheets()}

    def read(self, sheet: str, place: str) -> tuple[list[list[Any]], Remarks]:
        cells = self._book.sheet_by_name(sheet)
        rows = [list(map(self._value, row)) for row in cells.get_rows()]
        for row in rows:
            while row and not str(row[-1]).strip():
                row.pop()
        units = [format_unit(self._format(style)) for style in range(len(self._book.xf_list))]
        return rows, Remarks(
            units={
                (r, c): units[cell.xf_index]
                for r, row in enumerate(cells.get_rows() if any(units) else ())
                for c, cell in enumerate(row)
                if cell.xf_index is not None and units[cell.xf_index]
            },
            merged=[(range(first, end), column) for first, end, column, _ in cells.merged_cells],
            hidden_rows={r for r, row in cells.rowinfo_map.items() if row.hidden},
            hidden_columns=[range(c, c + 1) for c, i in cells.colinfo_map.items() if i.hidden],
        )

    def _value(self, cell: Any) -> Any:
        """In the types that calamine gives for an .xlsx file."""
        import xlrd

        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype != xlrd.XL_CELL_DATE or not 0 <= cell.value < LAST_DAY:
            return cell.value
        if cell.xf_index is not None and self._is_duration(cell.xf_index):
            return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
        moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return moment.time() if cell.value < 1 else moment if cell.value % 1 else moment.date()

    def _is_duration(self, style: int) -> bool:
        """Whether its format is one such as [h]:mm."""
        return bool(re.search(r"\[(h+|m+|s+)\]", self._format(style), re.IGNORECASE))

    def _format(self, style: int) -> str:
        found = self._book.format_map.get(self._book.xf_list[style].format_key)
        return (found and found.format_str) or ""

    @cached_property
    def _book(self) -> Any:
        with suppress(InputError):  # some exporters write styles that cannot be read
            return self._open(with_formats=True)
        return self._open(with_formats=False)

    def _open(self, with_formats: bool) -> Any:
        import xlrd

        try:
            return xlrd.open_workbook(
                file_contents=self._data,
                logfile=io.StringIO(),
                ragged_rows=True,
                formatting_info=with_formats,
                ignore_workbook_corruption=True,  # a flaw of some exporters that harms no cell
            )
        except Exception as error:
            raise InputError(f"{self._place}: cannot read the workbook: {error}") from None
