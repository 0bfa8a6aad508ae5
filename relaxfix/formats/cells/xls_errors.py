"""The error cells of an .xls file, such as #N/A, which the workbook reader gives as empty."""

import io
from functools import cached_property
from typing import Any

from relaxfix.errors import InputError


class Errors:
    def __init__(self, data: bytes, place: str) -> None:
        self._data, self._place = data, place

    def corrections(self, sheet: str, place: str) -> dict[tuple[int, int], str]:
        """Each error's text, by its row and column."""
        import xlrd

        if sheet not in self._book.sheet_names():  # a chart
            return {}
        cells = self._book.sheet_by_name(sheet)
        return {
            (r, c): xlrd.error_text_from_code.get(cells.cell_value(r, c), "#ERROR")
            for r in range(cells.nrows)
            for c, kind in enumerate(cells.row_types(r))
            if kind == xlrd.XL_CELL_ERROR
        }

    @cached_property
    def _book(self) -> Any:
        import xlrd

        try:
            return xlrd.open_workbook(
                file_contents=self._data,
                logfile=io.StringIO(),
                ragged_rows=True,
                ignore_workbook_corruption=True,  # a flaw of some exporters that harms no cell
            )
        except Exception as error:
            raise InputError(f"{self._place}: cannot read the workbook: {error}") from None
