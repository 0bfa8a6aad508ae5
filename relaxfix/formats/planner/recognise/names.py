"""The names of items or resources, as the other tables spell them."""

import re
from collections import Counter
from collections.abc import Collection

from relaxfix.errors import nearest
from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.planner.mapping import simple
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import are_small
from relaxfix.formats.text import shown


def loose(name: str) -> str:
    """A code without what systems change: its zeros, its case, and a name as in `[V-1] Valve`."""
    if code := re.match(r"\[(.+?)\] ", name := simple(name)):
        name = code[1]
    return digits[1] if (digits := re.fullmatch(r"0*([0-9]+?)(?:\.0+)?", name)) else name


class Names(dict[str, int]):
    """The position of each name in the column `key` of some tables.

    Attributes:
        left_out: the loose names whose rows do not count, as those of inactive items.
    """

    def __init__(self, key: str, tables: list[KnownTable]) -> None:
        names = dict.fromkeys(name for table in tables for name in table.names(key) if name)
        super().__init__((name, position) for position, name in enumerate(names))
        self._key, self._encodings = key, {table.sheet.encoding for table in tables} - {"", "ascii"}
        pairs = {
            (loose(text), name)
            for table in tables
            for name, description in zip(table.names(key), table.names("description"))
            for text in (name, description, f"{name}: {description}", f"{name} - {description}")
            if name in self and (description or text == name)
        }
        uses, own = Counter(text for text, _ in pairs), Counter(map(loose, self))
        self._spellings = {text: name for text, name in pairs if uses[text] == 1}
        self._spellings |= {text: name for name in self if own[text := loose(name)] == 1}
        self.left_out: set[str] = set()

    def knows(self, name: str, table: Table | None = None) -> bool:
        return self._ours(name, table) is not None

    def respell(self, table: KnownTable, *keys: str) -> None:
        """Give each name its own table's spelling, so that rows are grouped by what they mean."""
        for key in (key for key in keys if key in table.columns):
            others = [text for text in table.distinct(key) if text not in self]
            ours = {text: own for text in others if (own := self._respelt(text, table)) != text}
            for r, text in zip(table.body, table.names(key)) if ours else ():
                if text in ours:
                    table.put(r, table.columns[key], ours[text])
        for c, name in table.item_columns.items() if self._key == "item" else ():
            table.item_columns[c] = self._respelt(name, table)

    def at(self, table: KnownTable, r: int, column: str) -> int | None:
        """The position of the name in this cell; None after a fault."""
        if (position := self.get(name_of(table.cell(r, column)))) is not None:
            return position
        name = table.name_in(r, column)
        return None if name is None else self.of(name, table, r, column)

    def of(self, name: str, table: KnownTable, r: int | None, column: str | int) -> int | None:
        """The position of a name that stands in this cell, or header; None after a fault."""
        if name in self:
            return self[name]
        cause = f"unknown {self._key} {shown(name)}{nearest(name, self)}"
        if loose(name) in self.left_out:
            cause = f"the {self._key} {shown(name)} is needed here, but its own row does not count"
        table.fault(r, column, cause)
        return None

    def _respelt(self, name: str, table: KnownTable) -> str:
        if (ours := self._ours(name, table) or name) != name:
            table.record.note("Spelt in two ways, and taken as one", f"{name} and {ours}")
        return ours

    def _ours(self, name: str, table: Table | None) -> str | None:
        if name in self:
            return name
        readings = [name]
        if table and table.sheet.encoding and not name.isascii():
            # The code page of a short file may be mistaken, so the same bytes are the same name.
            saved = name.encode(table.sheet.encoding, "replace")
            readings += [saved.decode(encoding, "replace") for encoding in self._encodings]
        return next(filter(None, (self._spellings.get(loose(text)) for text in readings)), None)


def are_names(texts: list[str], names: Collection[Names]) -> bool:
    """Whether enough of the texts are items, or resources, for a column to list them."""
    return not are_small(texts) and any(
        sum(map(known.knows, texts)) >= min(len(texts) / 2, len(known) / 2, 5) > 0
        for known in names
    )
