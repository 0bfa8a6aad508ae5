"""An .xlsx file, read by calamine."""

import io
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats.cells.remarks import Remarks
from relaxfix.formats.cells.xlsx_details import Details
from relaxfix.formats.cells.xlsx_grid import Grid, numbered


class Book:
    def __init__(self, data: bytes, place: str) -> None:
        self._data, self._place, self._details = data, place, Details(data, place)

    def sheets(self) -> dict[str, bool]:
        """Whether each is hidden, by its name."""
        from python_calamine import SheetVisibleEnum

        return {s.name: s.visible != SheetVisibleEnum.Visible for s in self._book.sheets_metadata}

    def read(self, sheet: str, place: str) -> tuple[list[list[Any]], Remarks]:
        xml = numbered(self._details.sheet_xml(sheet))
        grid, remarks = Grid(xml, place), self._details.remarks(xml)
        if not grid.is_scattered:
            return self._values(self._book, sheet), remarks
        packed = self._open(self._details.with_sheet(sheet, grid.packed(xml)))
        return grid.spread(self._values(packed, sheet)), remarks

    @cached_property
    def _book(self) -> Any:
        return self._open(self._data)

    def _open(self, data: bytes) -> Any:
        from python_calamine import CalamineWorkbook

        return self._guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)))

    def _values(self, book: Any, sheet: str) -> list[list[Any]]:
        load = partial(book.get_sheet_by_name, sheet, load_merged_cells=False)  # remarks have them
        return self._guarded(lambda: load().to_python(skip_empty_area=False))

    def _guarded(self, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # a panic in the reader's Rust code is no Exception
            raise InputError(f"{self._place}: cannot read the workbook: {error}") from None
