"""Which sheet is which table: by the user's mapping, by its title, or by its columns."""

import re
from contextlib import suppress
from difflib import get_close_matches

from relaxfix.errors import InputError
from relaxfix.formats.cells.sheets import Sheet, sheets_of
from relaxfix.formats.cells.tables import folded
from relaxfix.formats.planner.layout import COLUMNS, ORDERS, REQUIRED, TABLES
from relaxfix.formats.planner.mapping import IGNORE, Mapping
from relaxfix.formats.planner.questions import Questions
from relaxfix.formats.planner.recognise.headers import Headers, split_line
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.wide import looks_like_periods
from relaxfix.formats.planner.recognise.words import mentions, words
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.vocabulary import listed, plain, section
from relaxfix.formats.sources import Source

_BY_TITLE = {folded(title): name for name in TABLES for title in (name, *listed("titles", name))}
# A sheet of any title is one of these tables if it has these columns, and no other sheet is.
_SURE = {
    "routings": {"item", "resource", "unit time"},
    "bom": {"parent", "component"},
    "items": {"item", "holding cost", "setup cost"},
    "capacity": {"resource", "capacity"},
    "demand": {"item", "period", "quantity"},
}


def export_sheets(source: Source, mapping: Mapping) -> list[Sheet]:
    """The sheets of a workbook, or of a folder's CSV files and workbooks of one table."""
    sheets = sheets_of(source)
    for file in source.children or ():
        if not file.name.lower().endswith((".xlsx", ".xlsm", ".xls")) or file.is_folder:
            continue
        # Systems also save text under such a name, and a failed export leaves an empty file.
        own = sheets_of(file)
        titles = [sheet.name for sheet in own]
        if len(_required(titles, mapping)) > 2 or {"summary", "MRP"} <= set(titles):
            continue  # a whole instance, or a plan
        is_titled = len(_required(titles, mapping)) > 1 or not _kind_of(file.stem, mapping)
        if not (is_titled and any(_kind_of(title, mapping) for title in titles)):
            kind = _kind_of(file.stem, mapping)
            fitting = (s for s in own if kind in TABLES and _fits(peek(kind, s, mapping)))
            sheet = next(fitting, own[0]) if len(own) > 1 else own[0]  # notes may come first
            sheet.name, sheet.is_file = file.stem, True
        sheets += own
    return sheets


def recognises(source: Source, mapping: Mapping) -> bool:
    """Whether a workbook or a folder holds the planner's tables."""
    titles = [sheet.name for sheet in sheets_of(source)]
    if any((mapping.sheet(t) or _titled(t)) in (*REQUIRED, "forecast") for t in titles):
        return True
    with suppress(InputError):  # a damaged workbook is reported as an instance of its own
        titles = [sheet.name for sheet in export_sheets(source, mapping)]
    return len(_required(titles, mapping)) > 2


def suggested(title: str) -> list[str]:
    """The tables that a title suggests, the likeliest first."""
    if name := _titled(title):
        return [name]
    found = [name for name in section("suggests") if mentions(title, "suggests", name)]
    found = [name for name in found if name != "demand" or name == found[0]]
    return [] if mentions(title, "not current") else found


def peek(kind: str, sheet: Sheet, mapping: Mapping) -> KnownTable | None:
    """Read a sheet that may be anything as a table. None if it cannot be read."""
    with suppress(InputError):
        told = {name: to for (part, _, name), to in mapping.entries.items() if part == "columns"}
        layouts = [Headers.of(name, told) for name in COLUMNS]
        sheet.load(lambda row: max(len(layout.keys_in(row)) for layout in layouts))
        return KnownTable(kind, sheet, mapping, Questions(mapping), Record())
    return None


def find_tables(sheets: list[Sheet], mapping: Mapping) -> list[tuple[str, Sheet]]:
    """Each table with its sheet. Only the mapping gives it several, since one may be a copy."""
    kinds = {sheet: kind for sheet in sheets if (kind := mapping.sheet(sheet.name))}

    def lacks(kind: str) -> bool:
        return not {kind, "forecast" if kind == "demand" else kind} & set(kinds.values())

    def free() -> list[Sheet]:
        return [sheet for sheet in sheets if sheet not in kinds]

    for sheet in free():
        if (kind := _titled(sheet.name)) and kind not in kinds.values():
            kinds[sheet] = kind
    for sheet in free():
        close = get_close_matches(folded(sheet.name), _BY_TITLE, 1, 0.8)
        is_current = not mentions(sheet.name, "not current")
        for kind in suggested(sheet.name) or [_BY_TITLE[title] for title in close if is_current]:
            # Beside a forecast, a sheet "Sales" may be last year's.
            is_history = kind == "demand" and not lacks(kind) and "order" not in words(sheet.name)
            if not is_history and _fits(peek(kind, sheet, mapping)):
                kinds |= {} if kind in kinds.values() else {sheet: kind}
                break
    for kind in filter(lacks, _SURE):
        tables = [peek(kind, sheet, mapping) for sheet in free()]
        fitting = [t.sheet for t in tables if t and t.columns.keys() >= _SURE[kind]]
        if not fitting and kind in REQUIRED:  # its columns will be asked about
            fitting = [sheet for sheet in free() if _required([sheet.name], mapping) == {kind}]
        if len(fitting) == 1 and (kind != "demand" or _may_be_demand(fitting[0].name)):
            kinds[fitting[0]] = kind
    found = [(kind, sheet) for sheet, kind in kinds.items() if kind != IGNORE]
    for sheet in [sheet for kind, sheet in found if kind == "bom" and lacks("routings")]:
        table = peek("routings", sheet, mapping)
        marks = {split_line(header)[0] for header in table.headers.values()} if table else set()
        found += [("routings", sheet)] * (not marks.isdisjoint(listed("lines", "routings")))
    return sorted(found, key=lambda pair: (TABLES.index(pair[0]), sheets.index(pair[1])))


def _fits(table: KnownTable | None) -> bool:
    """Whether a sheet has the columns that its title promises."""
    if table is None:
        return False
    keys = table.columns.keys()
    if table.name in ORDERS:
        is_long = "item" in keys and keys & {"quantity", "open", "forecast"}
        is_across = "period" in keys and "item" not in keys and bool(table.others)
        return bool(is_long) or is_across or looks_like_periods(table.others.values())
    if table.name == "items":
        return "item" in keys and bool(keys & {"holding cost", "setup cost", "price"})
    if table.name == "bom":
        return len(keys & {"parent", "component", "item", "level"}) > 1
    return not table.missing


def _titled(title: str) -> str | None:
    return _BY_TITLE.get(folded(plain(title)))


def _may_be_demand(title: str) -> bool:
    return suggested(title)[:1] not in (["receipts"], ["production"], ["stock"])


def _kind_of(title: str, mapping: Mapping) -> str:
    """What the mapping calls a sheet, or else the likeliest table; empty if there is none."""
    return mapping.sheet(title) or "".join(suggested(title)[:1])


def _required(titles: list[str], mapping: Mapping) -> set[str]:
    """The required tables that these titles suggest."""
    kinds = (_kind_of(title, mapping) for title in titles)
    return {re.sub("forecast", "demand", kind) for kind in kinds} & set(REQUIRED)
