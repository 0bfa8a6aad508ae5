"""The names of items or resources, as the other tables spell them."""

import re
from collections import Counter
from collections.abc import Iterable

from relaxfix.errors import nearest
from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.planner.record import Record
from relaxfix.formats.text import shown


def loose(name: str) -> str:
    """Without what a spreadsheet changes in a code: its zeros, its case and its kinds of space."""
    if digits := re.fullmatch(r"0*([0-9]+?)(?:\.0+)?", name):
        return digits[1]
    return " ".join(name.casefold().split())


class Names(dict[str, int]):
    """The position of each name."""

    def __init__(self, kind: str, names: Iterable[str], record: Record) -> None:
        super().__init__((name, position) for position, name in enumerate(names))
        self._kind, self._record = kind, record
        uses = Counter(map(loose, self))
        self._spellings = {key: name for name in self if uses[key := loose(name)] == 1}

    def knows(self, name: str) -> bool:
        return name in self or loose(name) in self._spellings

    def at(self, table: Table, r: int, column: str) -> int | None:
        """The position of the name in this cell; None after a fault."""
        if (position := self.get(name_of(table.cell(r, column)))) is not None:
            return position
        if (name := table.name(r, column)) is None:
            return None
        if (ours := self._spellings.get(loose(name))) is None:
            table.fault(r, column, f"unknown {self._kind} {shown(name)}{nearest(name, self)}")
            return None
        self._record.note("Spelt in two ways, and taken as one", f"{name} and {ours}")
        return self[ours]
