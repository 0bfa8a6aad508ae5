"""The record of what was read: each thing that was converted, guessed, summed or left out."""

import logging
from collections.abc import Iterable

from relaxfix.formats.cells.tables import Table

log = logging.getLogger(__name__)

LONGEST_LINE = 320  # in the log. The notes themselves are whole.
MOST_NAMED = 200


class Record:
    def __init__(self) -> None:
        self._facts: list[str] = []
        self._lists: dict[str, dict[str, None]] = {}
        self._rows: dict[tuple[str, str], set[int]] = {}

    def fact(self, text: str, first: bool = False) -> None:
        """What needs no checking, such as the horizon."""
        if text not in self._facts:
            self._facts.insert(0 if first else len(self._facts), text)

    def note(self, text: str, *entries: str) -> None:
        """What the user should check. Entries under one text share a line."""
        self._lists.setdefault(text, {}).update(dict.fromkeys(entries))

    def rows(self, text: str, table: Table, rows: Iterable[int]) -> None:
        if rows := set(rows):
            self._rows.setdefault((text, table.sheet.name), set()).update(rows)

    def lines(self) -> tuple[str, ...]:
        places: dict[str, list[str]] = {}
        for (text, sheet), rows in self._rows.items():
            first = ", ".join(str(r + 1) for r in sorted(rows)[:4])
            more = f", ... ({len(rows):,} in all)" if len(rows) > 4 else ""
            places.setdefault(text, []).append(f"{sheet}, row{'s' * (len(rows) > 1)} {first}{more}")
        listed = (
            f"{text}: {_listed(list(of))}" if of else text for text, of in self._lists.items()
        )
        return (*self._facts, *(f"{t}: {'; '.join(at)}" for t, at in places.items()), *listed)

    def tell(self, place: str) -> None:
        lines = [
            line if len(line) <= LONGEST_LINE else line[: LONGEST_LINE - 4] + " ..."
            for line in self.lines()
        ]
        level = logging.WARNING if self._lists or self._rows else logging.INFO
        log.log(level, "%s", "\n  ".join([f"Read {place}:", *lines]))


def _listed(entries: list[str]) -> str:
    more = f"; and {len(entries) - MOST_NAMED:,} more" if len(entries) > MOST_NAMED else ""
    count = f"({len(entries):,}) " if len(entries) > 8 else ""
    return count + "; ".join(entries[:MOST_NAMED]) + more
