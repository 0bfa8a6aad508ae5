"""What a workbook says of a sheet beside its values."""

import re
from dataclasses import dataclass, field

# LibreOffice keeps a placeholder of 0 if the workbook is only opened and saved.
UNSAVED = (
    "a formula that was never calculated; open the workbook, recalculate it "
    "(in LibreOffice with Ctrl+Shift+F9), and save it"
)


@dataclass
class Remarks:
    """Rows and columns count from 0.

    Attributes:
        texts: for the cells that would otherwise read as empty, as 0, or without their zeros.
        units: for the cells whose format shows one, as in 45 min or 20%.
        merged: the rows of each merged range, and its first column.
    """

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    units: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[range, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)


def format_unit(code: str) -> str:
    """The unit that a number format shows after the digits; empty if it shows none."""
    positive = re.sub(r"\[.*?\]|[_*].", "", code).partition(";")[0]
    if "%" in re.sub(r'".*?"|\\.', "", positive):
        return "%"
    after = re.fullmatch(r'(?:General|[0#?.,\\ ]*[0#?])((?:".*?"|\\.| )+)', positive)
    text = re.sub(r'["\\]', "", after[1]).strip() if after else ""
    # A per cent sign in quotes does not scale the number, so it must differ from the other.
    return "percent" if text == "%" else text * any(map(str.isalpha, text))
