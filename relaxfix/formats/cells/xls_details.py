"""The `Remarks` of an .xls file. The workbook reader gives an error such as #N/A as empty."""

import io
from contextlib import suppress
from functools import cached_property
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.cells.remarks import Remarks


class Details:
    def __init__(self, data: bytes, place: str) -> None:
        self._data, self._place = data, place

    def remarks(self, sheet: str, place: str) -> Remarks:
        import xlrd

        if sheet not in self._book.sheet_names():  # a chart
            return Remarks()
        cells = self._book.sheet_by_name(sheet)
        errors = {
            (r, c): xlrd.error_text_from_code.get(cells.cell_value(r, c), "#ERROR")
            for r in range(cells.nrows)
            for c, kind in enumerate(cells.row_types(r))
            if kind == xlrd.XL_CELL_ERROR
        }
        return Remarks(
            errors,
            [(range(first, end), column) for first, end, column, _ in cells.merged_cells],
            {r for r, row in cells.rowinfo_map.items() if row.hidden},
            [range(c, c + 1) for c, column in cells.colinfo_map.items() if column.hidden],
        )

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
