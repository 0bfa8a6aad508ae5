"""An export as tables: each with its columns, its rows of data and its decimal mark."""

from collections.abc import Iterator

from relaxfix.errors import nearest
from relaxfix.formats.cells.sheets import Sheet
from relaxfix.formats.cells.tables import Table
from relaxfix.formats.planner import suspects
from relaxfix.formats.planner.columns import find_keys, number_columns
from relaxfix.formats.planner.dates import Moments
from relaxfix.formats.planner.finding import Sheets
from relaxfix.formats.planner.headers import Headers, check_meanings
from relaxfix.formats.planner.layout import LATER_TABLES, REQUIRED
from relaxfix.formats.planner.mapping import IGNORE, Mapping, Questions
from relaxfix.formats.planner.names import Names
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.rows import data_rows
from relaxfix.formats.planner.settings import read_settings
from relaxfix.formats.planner.unit_columns import take_units_row, unit_columns
from relaxfix.formats.planner.usage import note_mapping, note_use
from relaxfix.formats.planner.wide import looks_like_periods, period_columns
from relaxfix.formats.text import shown


class Export:
    """Raises an `InputError` with all that is unclear about its sheets and columns.

    Attributes:
        wide: for wide demand and capacity, the period's label of each column.
        units: for each table, the column that gives a key's unit of time.
        items, resources: the position of each name.
        files: those on disk that hold its tables.
    """

    def __init__(self, given: list[Sheet], place: str, mapping: Mapping) -> None:
        self.place, self.mapping = place, mapping
        self.faults, self.record = Questions(), Record()
        check_meanings(mapping)
        sheets = Sheets(given, mapping, self.faults)
        self.files = tuple({path for sheet in sheets.of.values() for path in sheet.on_disk})
        self.tables = self._tables(sheets)
        find_keys(self.tables, mapping, self.record)
        self.wide: dict[str, dict[int, str]] = {}
        for name in ("demand", "capacity"):
            self._find_periods(name)
        self._check_columns()
        sheets.of = {name: sheets.of[name] for name in self.tables}
        self.faults.raise_any()
        self.settings = read_settings(self.tables.pop("settings", None), mapping, self.faults)
        self.units = {name: unit_columns(table) for name, table in self.tables.items()}
        self._rows: dict[str, list[int]] = {}
        self._find_rows()
        unused = {name: self._unused(name) for name in self.tables}
        for name, columns in unused.items():
            suspects.ask_of_columns(name, self.tables, columns, self.faults, self.record)
        suspects.ask_of_sheets(sheets, self.tables, self.items, self.faults)
        self.faults.raise_any()
        note_use(sheets, self.tables, unused, self.record)
        note_mapping(sheets, self.tables, mapping, self.record)

    def rows(self, name: str) -> Iterator[tuple[Table, int]]:
        """None if there is no such table."""
        return ((self.tables[name], r) for r in self._rows.get(name, ()))

    def numbers(self, name: str) -> list[int]:
        """The positions of a table's columns of numbers."""
        return [*number_columns(self.tables[name]), *self.wide.get(name, ())]

    def _tables(self, sheets: Sheets) -> dict[str, Table]:
        spare = [sheet.name for sheet in sheets.unused]
        for n, name in enumerate(name for name in REQUIRED if name not in sheets.of):
            cause = f"has no table {name!r}; it needs {', '.join(REQUIRED)}"
            if n < len(spare):
                self.faults.ask(self.place, cause, "sheets", spare[n], f"{name}  # if that is it")
            else:
                self.faults.add(self.place, cause)
        self.faults.raise_any()
        tables = {}
        for name, sheet in sheets.of.items():
            if name == "stock" and not self.mapping.sheet(sheet.name) and not _is_stock(sheets):
                continue
            table = Table(sheet, Headers.of(name, self.mapping), self.faults)
            take_units_row(table)
            if name in REQUIRED or table.headers:
                tables[name] = table
        return tables

    def _find_periods(self, name: str) -> None:
        table = self.tables[name]
        labels = {c: self.mapping.column(name, text) or text for c, text in table.others.items()}
        is_long = name in table.columns and ("period" in table.columns or name == "capacity")
        if is_long or (
            {name, "period"} & table.columns.keys() and not looks_like_periods(labels.values())
        ):
            return
        for key in (name, "period", "year"):
            table.columns.pop(key, None)
        listed = self.tables["periods"].names("period") if "periods" in self.tables else []
        if name == "capacity":
            demand = self.wide.get("demand", {}).values() or self.tables["demand"].names("period")
            listed += demand
            if not looks_like_periods(labels.values()):
                moments = Moments(dict.fromkeys(labels.values(), ""))
                labels = {c: text for c, text in labels.items() if text in listed or moments[text]}
        self.wide[name] = period_columns(table, labels, set(listed), self.faults)

    def _check_columns(self) -> None:
        for name, table in list(self.tables.items()):
            missing = table.missing
            if name in ("demand", "capacity") and not self.wide.get(name):
                wanted = ["capacity"] if name == "capacity" else ["period", "demand"]
                missing += [key for key in wanted if key not in table.columns]
            if missing and name in LATER_TABLES and not self.mapping.sheet(table.sheet.name):
                self.record.note(  # a sheet "firm" may hold an address
                    f"The sheet {table.sheet.name} is not used, as it has no column {missing[0]!r}"
                )
                del self.tables[name]
                continue
            spare = list(table.others.values())
            for key in missing:
                hint = nearest(key, spare).replace("did you mean", "is it meant by the header")
                place = f"{table.place}, row {table.header_row + 1}"
                cause = f"has no column {key!r}{hint}"
                if header := min(spare, key=lambda text: repr(text) not in hint, default=""):
                    self.faults.ask(place, cause, "columns", header, f"{key}  # if that is it")
                    spare.remove(header)
                else:
                    self.faults.add(place, cause)
            for key, c in table.rivals:
                if key in table.columns and key not in ("description", "unit"):
                    first = table.headers[table.columns[key]]
                    cause = f"a second column for {key}, beside {shown(first)}"
                    self.faults.ask(
                        table.where(None, c), cause, "columns", table.headers[c], IGNORE
                    )

    def _find_rows(self) -> None:
        routings, bom = self.tables["routings"], self.tables.get("bom")
        used = {*routings.names("item"), *routings.names("resource")}
        used |= {*bom.names("parent"), *bom.names("component")} if bom else set()
        # A total of the routings has no resource, and so is not one of these.
        used -= {
            item
            for item, resource in zip(routings.names("item"), routings.names("resource"))
            if not resource
        }
        for name in ("items", "capacity"):
            self._rows[name] = data_rows(
                name, self.tables[name], self.numbers(name), used.__contains__, self.record
            )
        self.items = Names("item", self._names("items", "item"), self.record)
        self.resources = Names("resource", self._names("capacity", "resource", False), self.record)
        for name, table in self.tables.items():
            if name not in self._rows:
                is_name = self.items.knows if table.layout.needed[0] in ("item", "parent") else bool
                self._rows[name] = data_rows(name, table, self.numbers(name), is_name, self.record)
        if empty := [
            table.sheet.name for name, table in self.tables.items() if not self._rows[name]
        ]:
            self.record.fact(f"Without any row: {', '.join(empty)}")
        self.listed = self._names("periods", "period") if "periods" in self.tables else []

    def _names(self, name: str, column: str, unique: bool = True) -> list[str]:
        first_row: dict[str, int] = {}
        for table, r in self.rows(name):
            if (found := table.name(r, column)) and first_row.setdefault(found, r) != r and unique:
                table.fault(r, column, f"{shown(found)} is in row {first_row[found] + 1} already")
        if not first_row:
            self.faults.add(self.tables[name].place, f"lists no {column}")
        return list(first_row)

    def _unused(self, name: str) -> dict[int, str]:
        taken = {*self.wide.get(name, ()), *self.units[name].values()}
        free = self.tables[name].others
        return {c: header for c, header in free.items() if c not in taken}


def _is_stock(sheets: Sheets) -> bool:
    """Beside a column of the items, or in another form, a sheet "stock" is only a note."""
    items, stock = (sheets.peek(name, sheets.of[name]) for name in ("items", "stock"))
    return bool(items and stock and not stock.missing and "initial stock" not in items.columns)
