"""The user's word on what an export's sheets and headers mean. docs/exports.md has the format."""

import collections.abc
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relaxfix.errors import InputError, unknown
from relaxfix.formats.cells.tables import Faults, name_of
from relaxfix.formats.planner.layout import LAYOUTS
from relaxfix.formats.yaml_file import read_yaml

IGNORE = "ignore"
SECTIONS = ("sheets", "columns", "settings")
MappingSource = str | Path | collections.abc.Mapping[str, Any] | None


@dataclass(frozen=True, eq=False)
class Mapping:
    """`columns` is keyed by a table, which is "" for all, and a header."""

    place: str = "the mapping"
    sheets: dict[str, str] = field(default_factory=dict)
    columns: dict[tuple[str, str], str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)

    def sheet(self, title: str) -> str | None:
        return next((to for name, to in self.sheets.items() if names_sheet(name, title)), None)

    def column(self, table: str, header: str) -> str | None:
        return self.columns[entry] if (entry := self.entry(table, header)) else None

    def entry(self, table: str, header: str) -> tuple[str, str] | None:
        """An entry without a unit also holds for the header with one in brackets."""
        if not self.columns:
            return None
        forms = _simple(header), _simple(re.sub(r"\(.*?\)|\[.*?\]", "", header))
        entries = ((own, form) for own in (table, "") for form in forms)
        return next((entry for entry in entries if entry in self.columns), None)


def names_sheet(entry: str, title: str) -> bool:
    """A final * stands for anything, such as the date of an export."""
    entry, title = _simple(entry).removesuffix(".csv"), _simple(title)
    return title.startswith(entry[:-1]) if entry.endswith("*") else title == entry


def load_mapping(source: MappingSource) -> Mapping:
    if source is None:
        return Mapping()
    is_file = not isinstance(source, collections.abc.Mapping)
    place = str(source) if is_file else "the mapping"
    content = read_yaml(Path(source)) if isinstance(source, str | Path) else source
    for key in content:
        if key not in SECTIONS:
            raise InputError(f"{place}: {unknown('key', key, SECTIONS)}")
    sheets, columns, settings = (_entries(content.get(key), f"{place}: {key}") for key in SECTIONS)
    mapping = Mapping(place, settings=settings)
    for title, table in sheets.items():
        if (name := _simple(name_of(table))) not in (*LAYOUTS, IGNORE):
            raise InputError(f"{place}: sheets: {unknown('table', table, [*LAYOUTS, IGNORE])}")
        mapping.sheets[title] = name
    for key, value in columns.items():
        table, entries = (key, value) if isinstance(value, dict) else ("", {key: value})
        if table and table not in LAYOUTS:
            raise InputError(f"{place}: columns: {unknown('table', table, LAYOUTS)}")
        for header, meaning in _entries(entries, place).items():
            text = "" if meaning is None else name_of(meaning)
            mapping.columns[table, _simple(header)] = IGNORE if text.casefold() == IGNORE else text
    return mapping


def _entries(section: Any, place: str) -> dict[str, Any]:
    if not isinstance(section, dict | None):
        raise InputError(f"{place}: expected lines of the form 'name: meaning'")
    for key in (key for key in section or {} if isinstance(key, bool)):
        raise InputError(f"{place}: YAML has read a name as {key}; put it in quotes")
    return {name_of(key): value for key, value in (section or {}).items()}


def _simple(text: str) -> str:
    return " ".join(name_of(text).casefold().split())


class Questions(Faults):
    """Faults that a mapping can settle. The message ends with the lines to put into it."""

    def __init__(self) -> None:
        super().__init__()
        self._lines: dict[str, dict[str, str]] = {}

    def ask(self, place: str, cause: str, section: str, name: str, answer: str) -> None:
        self.suggest(section, name, answer)
        self.add(place, cause)

    def suggest(self, section: str, name: str, answer: str) -> None:
        key = name if section == "settings" else json.dumps(name, ensure_ascii=False)
        self._lines.setdefault(section, {}).setdefault(key, answer)

    def advice(self) -> list[str]:
        lines = ["Say what is meant in a YAML file, and give it with --mapping. For example:"]
        for section, entries in self._lines.items():
            lines += [f"  {section}:", *(f"    {key}: {value}" for key, value in entries.items())]
        return lines if self._lines else []
