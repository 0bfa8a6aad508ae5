"""What became of the mapping's entries, and of the export's sheets and columns."""

import re

from relaxfix.errors import InputError, nearest, unknown
from relaxfix.formats.cells.sheets import Sheet
from relaxfix.formats.cells.tables import folded
from relaxfix.formats.planner.calendar.dates import Moments
from relaxfix.formats.planner.layout import COLUMNS, TABLES
from relaxfix.formats.planner.mapping import IGNORE, Mapping, names_sheet, simple
from relaxfix.formats.planner.recognise.headers import forms, meanings
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.record import Record


def check_mapping(mapping: Mapping, sheets: list[Sheet], tables: list[KnownTable]) -> None:
    """Refuse an entry that means nothing. One of `keep` would otherwise keep everything."""
    titles = [sheet.name for sheet in sheets]
    for (section, scope, name), meant in mapping.entries.items():
        where = ": ".join(filter(None, (mapping.place, section, scope)))
        if scope not in ("", *TABLES) and not any(names_sheet(scope, title) for title in titles):
            raise InputError(f"{where}: {unknown('table or sheet', scope, [*titles, *TABLES])}")
        own = [table for table in tables if name in table.said[section]]
        headers = [form for table in own for text in table.headers.values() for form in forms(text)]
        if section == "keep" and own and name not in headers:
            raise InputError(f"{where}: there is no column {name!r}{nearest(name, headers)}")
        if section == "columns" and simple(meant) != IGNORE:
            names = [table.name for table in own] if scope and own else list(COLUMNS)
            moments = Moments({meant: ""})
            is_period = (
                moments[meant] or moments.open or moments.yearless or simple(meant) in headers
            )
            if not (is_period or any(meanings(table, meant) for table in names)):
                keys = dict.fromkeys(key for table in names for key in COLUMNS[table])
                raise InputError(f"{where}: {name}: {unknown('column', meant, [*keys, IGNORE])}")


def note_use(
    mapping: Mapping,
    sheets: list[Sheet],
    unused: list[Sheet],
    tables: list[KnownTable],
    record: Record,
) -> None:
    """Put into the record what was taken for what, and what was not used."""
    for table in tables:
        if folded(table.sheet.name) != table.kind and not mapping.sheet(table.sheet.name):
            record.note("Sheets read as", f"{table.sheet.name} → {table.kind}")
    for table in tables:
        for key, c in table.columns.items():
            header = table.headers[c]
            if c not in table.added and folded(header) not in (folded(key), table.name):
                record.note("Columns read as", f"{header} → {key}")
    for table in tables:
        if listed := ", ".join(table.unused.values()):
            record.note("Columns not used", f"{listed} (in {table.sheet.name})")
    for sheet in unused:
        record.note("Sheets not used", sheet.name)
    for sheet in (table.sheet for table in tables):
        if not re.match("$|ascii|utf", sheet.encoding, re.IGNORECASE):
            entry = f"{sheet.name} as {sheet.encoding}"
            record.note("Not in UTF-8, so check the letters of names. Read", entry)
    if empty := [table.sheet.name for table in tables if not table.body]:
        record.fact(f"Without any row: {', '.join(empty)}")
    headers = [(table.layout, text) for table in tables for text in table.headers.values()]
    ignored = [sheet.name for sheet in sheets if mapping.sheet(sheet.name) == IGNORE]
    if ignored := ignored + [text for layout, text in headers if layout.ignores(text)]:
        record.fact(f"Ignored, as the mapping says: {', '.join(dict.fromkeys(ignored))}")
    met = {layout.entry(text) for layout, text in headers}
    idle = [name for name in mapping.sheets if not any(names_sheet(name, s.name) for s in sheets)]
    idle += [name for part, _, name in mapping.entries if part == "columns" and name not in met]
    if idle:
        record.note("In the mapping, but not in the file", *idle)
