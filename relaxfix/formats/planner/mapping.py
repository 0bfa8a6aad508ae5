"""The user's word on what an export's sheets, columns and values mean: see docs/exports.md."""

import collections.abc
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relaxfix.errors import InputError, unknown
from relaxfix.formats.cells.tables import name_of
from relaxfix.formats.planner.layout import TABLES
from relaxfix.formats.planner.vocabulary import truth
from relaxfix.formats.text import as_typed
from relaxfix.formats.yaml_file import TextLoader, read_yaml

IGNORE = "ignore"
SECTIONS = ("sheets", "columns", "keep", "compute", "settings")
MappingSource = str | Path | collections.abc.Mapping[str, Any] | None


@dataclass(frozen=True, eq=False)
class Mapping:
    """A mapping without its unanswered lines.

    Attributes:
        content: as it was given.
        entries: of `columns`, `keep` and `compute`, by the section, the scope and the name. A scope
            is a table, a sheet's title, or empty for all tables.
    """

    place: str = "the mapping"
    content: collections.abc.Mapping[str, Any] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)
    entries: dict[tuple[str, str, str], Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)

    def sheet(self, title: str) -> str | None:
        """The table that a sheet is said to be."""
        return next((to for name, to in self.sheets.items() if names_sheet(name, title)), None)

    def entries_for(self, section: str, tables: set[str], title: str) -> dict[str, tuple[str, Any]]:
        """The scope and the value of each entry that holds for a sheet. The narrowest wins."""
        found = [
            (scope not in ("", *tables), bool(scope), name, scope, value)
            for (part, scope, name), value in self.entries.items()
            if part == section and (scope in ("", *tables) or names_sheet(scope, title))
        ]
        found.sort(key=lambda entry: entry[:2])
        return {name: (scope, value) for *_, name, scope, value in found}


def names_sheet(entry: str, title: str) -> bool:
    """Whether an entry means this sheet. A final * stands for anything, such as a date."""
    entry, title = re.sub(r"\.(csv|xlsx?)$", "", simple(entry)), simple(title)
    return title.startswith(entry[:-1]) if entry.endswith("*") else title == entry


def simple(text: object) -> str:
    """A name without its case and its spacing."""
    return as_typed(name_of(text)).casefold()


def load_mapping(source: MappingSource) -> Mapping:
    if source is None:
        return Mapping()
    place = "the mapping" if isinstance(source, collections.abc.Mapping) else str(source)
    content = read_yaml(Path(source), TextLoader) if isinstance(source, str | Path) else source
    for key in content.keys() - SECTIONS:
        raise InputError(f"{place}: {unknown('key', key, SECTIONS)}")
    parts = {key: _answered(content.get(key), f"{place}: {key}") for key in SECTIONS}
    mapping = Mapping(place, content, settings=parts.pop("settings"))
    for title, table in parts.pop("sheets").items():
        if simple(table) not in (*TABLES, IGNORE):
            raise InputError(f"{place}: sheets: {unknown('table', table, [*TABLES, IGNORE])}")
        mapping.sheets[title] = simple(table)
    for section, part in parts.items():
        for key, value in part.items():
            is_scoped = section != "columns" or isinstance(value, dict)
            scope, entries = (simple(key), value) if is_scoped else ("", {key: value})
            for name, entry in _answered(entries, f"{place}: {section}: {key}").items():
                meant = _kept(entry, place) if section == "keep" else name_of(entry)
                mapping.entries[section, scope, simple(name)] = meant
    return mapping


def _answered(section: Any, place: str) -> dict[str, Any]:
    if not isinstance(section, dict | None):
        raise InputError(f"{place}: expected lines of the form 'name: meaning'")
    for key in (key for key in section or {} if isinstance(key, bool)):
        raise InputError(f"{place}: YAML has read a name as {key}; put it in quotes")
    return {name_of(key): value for key, value in (section or {}).items() if value is not None}


def _kept(entry: Any, place: str) -> dict[str | None, bool]:
    """Whether each value is kept. A list leaves out all others, which None stands for."""
    if not isinstance(entry, dict):
        values = entry if isinstance(entry, list | tuple | set) else [entry]
        return {None: False} | {"" if value is None else simple(value): True for value in values}
    kept: dict[str | None, bool] = {}
    for value, word in _answered(entry, f"{place}: keep").items():
        if (is_kept := truth(name_of(word))) is None:
            raise InputError(f"{place}: keep: {value}: {word!r} is neither yes nor no")
        kept[simple(value)] = is_kept
    return kept
