"""For the record: what became of an export's sheets and columns, and of its mapping."""

from relaxfix.formats.cells.tables import Table, folded
from relaxfix.formats.planner.finding import Sheets
from relaxfix.formats.planner.mapping import IGNORE, Mapping, names_sheet
from relaxfix.formats.planner.record import Record


def note_use(
    sheets: Sheets, tables: dict[str, Table], unused: dict[str, dict[int, str]], record: Record
) -> None:
    for name, table in tables.items():
        if name in sheets.guessed:
            record.note("Sheets read as", f"{table.sheet.name} → {name}")
    for table in tables.values():
        for key, c in table.columns.items():
            if key != table.layout.by_header.get(folded(table.headers[c])):
                record.note("Columns read as", f"{table.headers[c]} → {key}")
    for name, columns in unused.items():
        if listed := ", ".join(columns.values()):
            record.note("Columns not used", f"{listed} (in {tables[name].sheet.name})")
    for sheet in sheets.unused:
        record.note("Sheets not used", sheet.name)


def note_mapping(
    sheets: Sheets, tables: dict[str, Table], mapping: Mapping, record: Record
) -> None:
    titles = [sheet.name for sheet in sheets.all]
    headers = [(name, text) for name, table in tables.items() for text in table.headers.values()]
    ignored = [title for title in titles if mapping.sheet(title) == IGNORE]
    ignored += [text for name, text in headers if mapping.column(name, text) == IGNORE]
    if ignored:
        record.fact(f"Ignored, as the mapping says: {', '.join(dict.fromkeys(ignored))}")
    met = {mapping.entry(name, text) for name, text in headers}
    idle = [name for name in mapping.sheets if not any(names_sheet(name, t) for t in titles)]
    idle += [header for table, header in mapping.columns if (table, header) not in met]
    if idle:
        record.note("In the mapping, but not in the file", *idle)
