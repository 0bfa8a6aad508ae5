"""What a workbook says of a sheet beside its values."""

from dataclasses import dataclass, field

UNSAVED = "a formula that was never calculated; open and save the workbook in a spreadsheet program"


@dataclass
class Remarks:
    """Rows and columns count from 0.

    Attributes:
        texts: for the cells that would otherwise read as empty, as 0, or without their zeros.
        merged: the rows of each merged range, and its first column.
    """

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[range, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
