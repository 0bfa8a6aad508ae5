"""pandas data frames as sheets, so that they are read as a workbook's would be."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from relaxfix.errors import InputError
from relaxfix.formats.cells.sheets import Rows, Sheet, check_cells

_NO_HEADER = re.compile(r"Unnamed: \d+")  # what pandas calls a column without one


def sheets_of_frames(frames: Mapping[Any, Any], first_headers: Mapping[str, str]) -> list[Sheet]:
    """`first_headers` says, by a frame's name, what an index without a name holds."""
    return [_sheet(str(name), frame, first_headers.get(name, "")) for name, frame in frames.items()]


def _sheet(name: str, frame: Any, first_header: str) -> Sheet:
    place = f"the data frame {name!r}"
    if not hasattr(frame, "iloc") or frame.ndim != 2:
        raise InputError(f"{place}: expected a pandas DataFrame, not {type(frame).__name__}")
    if frame.columns.nlevels > 1:
        raise InputError(f"{place}: has {frame.columns.nlevels} rows of headers; expected one")
    check_cells(place, frame.size)
    return Sheet(name, place, lambda *_: _rows(frame, first_header))


def _rows(frame: Any, first_header: str) -> Rows:
    """The headers are the first row. The index comes first, unless it only numbers the rows."""
    columns = [(header, frame.iloc[:, c]) for c, header in enumerate(frame.columns)]
    if first_header in frame.columns:
        first_header = ""
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        if index.name is None and index.dtype.kind not in "iu":
            columns.insert(0, (first_header or "index", index))
        elif index.name is not None and index.name not in frame.columns:
            columns.insert(0, (index.name, index))
    headers = ["" if _NO_HEADER.fullmatch(str(header)) else _cell(header) for header, _ in columns]
    cells = [
        ["" if missing else _cell(value) for value, missing in zip(column.array, column.isna())]
        for _, column in columns
    ]
    return [headers, *map(list, zip(*cells))]


def _cell(value: Any) -> Any:
    if isinstance(value, np.float32 | Decimal):  # by its digits: 0.1 must not become 0.100000001
        value = float(str(value))
    elif isinstance(value, np.generic):
        value = value.item()
    elif hasattr(value, "start_time"):  # a pandas Period
        value = value.start_time if value.freqstr.startswith("W") else str(value)
    if isinstance(value, float) and not math.isfinite(value):
        return "" if math.isnan(value) else "none" if value > 0 else str(value)
    return value.to_pydatetime().replace(tzinfo=None) if hasattr(value, "to_pydatetime") else value
