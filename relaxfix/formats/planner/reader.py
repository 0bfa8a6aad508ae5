"""Reads the planner's format: a workbook, or a folder of CSV files, keyed by names."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.errors import nearest, unknown
from relaxfix.formats.cells.sheets import Sheet, sheets_of
from relaxfix.formats.cells.tables import Faults, Table, folded, name_of
from relaxfix.formats.planner.layout import LAYOUTS, NOTES, REQUIRED, TITLES
from relaxfix.formats.planner.periods import in_time_order, iso_names
from relaxfix.formats.sources import Source
from relaxfix.formats.text import shown
from relaxfix.lotsizing.bom import CycleError, levels
from relaxfix.lotsizing.instance import DEFAULT_OVERTIME_COST, Instance
from relaxfix.lotsizing.limits import check_size

_BY_TITLE = {folded(title): name for name, others in TITLES.items() for title in (name, *others)}
TOTALS = ("total", "totals", "sum", "grandtotal")
NO_LIMIT = ("none", "unlimited", "no limit", "inf")


def recognises(source: Source) -> bool:
    return any(_BY_TITLE.get(folded(sheet.name)) in REQUIRED for sheet in sheets_of(source))


def read(source: Source) -> Instance:
    faults = Faults()
    return _Reader(_find_tables(source, faults), faults, source.place).instance(source.stem)


def sheets_in(source: Source, faults: Faults | None = None) -> dict[str, Sheet]:
    """The sheet of each table."""
    sheets: dict[str, Sheet] = {}
    faults = faults or Faults()
    strangers = []
    for sheet in sheets_of(source):
        if (name := _BY_TITLE.get(folded(sheet.name))) is None:
            strangers.append(sheet)
        elif sheets.setdefault(name, sheet) is not sheet:
            faults.add(sheet.place, f"is a second {name} table, beside {sheets[name].name}")
    absent = {title: name for title, name in _BY_TITLE.items() if name not in sheets}
    for sheet in strangers:
        if close := get_close_matches(folded(sheet.name), absent, 1, 0.8):
            faults.add(sheet.place, f"unknown table; did you mean {absent[close[0]]!r}?")
        elif "bom" not in sheets and not Table(sheet, LAYOUTS["bom"], Faults()).missing:
            sheets["bom"] = sheet  # an optional table must not be passed over for its name
    return sheets


def _find_tables(source: Source, faults: Faults) -> dict[str, Table]:
    sheets = sheets_in(source, faults)
    for name in REQUIRED:
        if name not in sheets:
            faults.add(source.place, f"has no table {name!r}; it needs {', '.join(REQUIRED)}")
    tables = {name: Table(sheet, LAYOUTS[name], faults) for name, sheet in sheets.items()}
    for name, table in list(tables.items()):
        if name not in REQUIRED and not table.columns and not table.others:
            del tables[name]  # an empty sheet
        elif table.require_columns():
            table.refuse_misspelt_headers()
    for name in ("demand", "capacity"):
        if name in tables and "period" in tables[name].columns and name not in tables[name].columns:
            tables[name].fault(None, "period", f"a period column needs a column {name!r} too")
    if "demand" in tables and set(tables["demand"].columns) == {"item", "demand"}:
        tables["demand"].fault(None, "demand", "a demand column needs a column 'period' too")
    faults.raise_any()
    return tables


class _Reader:
    def __init__(self, tables: dict[str, Table], faults: Faults, place: str) -> None:
        self._tables, self._faults = tables, faults
        self._items = self._names("items", "item")
        self._resources = self._names("capacity", "resource", unique=False)
        self._iso: dict[str, str] = {}
        self._periods = {name: t for t, name in enumerate(self._period_names())}
        if not (self._items and self._periods and self._resources):
            faults.raise_any()
        check_size(place, len(self._items), len(self._periods), len(self._resources))

    def instance(self, name: str) -> Instance:
        given = {**self._item_data(), **self._routings(), **self._capacity()}
        given |= {"demand": self._demand(), "bom": self._bom(), "carryover": self._carryover()}
        self._faults.raise_any()
        names = {"items": self._items, "periods": self._periods, "resources": self._resources}
        given |= {key: list(found) for key, found in names.items()}
        return Instance(name=name, **given)

    def _rows(self, name: str) -> Iterator[tuple[Table, int]]:
        if (table := self._tables.get(name)) is not None:
            wide = name in ("demand", "capacity") and name not in table.columns
            yield from ((table, r) for r in table.rows(wide))

    def _names(self, name: str, column: str, unique: bool = True) -> dict[str, int]:
        first_row: dict[str, int] = {}
        for table, r in self._rows(name):
            if (found := table.name(r, column)) and first_row.setdefault(found, r) != r and unique:
                table.fault(r, column, f"{shown(found)} is in row {first_row[found] + 1} already")
        if not first_row:
            self._faults.add(self._tables[name].place, f"lists no {column}")
        return {found: position for position, found in enumerate(first_row)}

    def _wide_columns(self, name: str) -> dict[int, str]:
        table = self._tables[name]
        headers = {} if name in table.columns else table.others
        return {c: name_of(cell) for c, cell in headers.items() if folded(cell) not in NOTES}

    def _period_names(self) -> list[str]:
        runs: dict[tuple[str, str], list[str]] = {}
        for name, key in (("demand", "item"), ("capacity", "resource"), ("costs", "item")):
            if name in self._tables and "period" in self._tables[name].columns:
                for table, r in self._rows(name):
                    if period := name_of(table.cell(r, "period")):
                        runs.setdefault((name, name_of(table.cell(r, key))), []).append(period)
            elif name != "costs":
                runs[name, ""] = list(self._wide_columns(name).values())
        self._iso = iso_names(label for run in runs.values() for label in run)
        if "periods" in self._tables:
            return list(self._names("periods", "period"))
        runs = {key: [self._iso[label] for label in run] for key, run in runs.items()}
        place = self._tables["demand"].place
        if "period" not in self._tables["demand"].columns:
            order = list(dict.fromkeys(runs["demand", ""]))
        else:
            order = in_time_order(run for (name, _), run in runs.items() if name != "costs") or []
        if not order and any(runs.values()):
            cause = "cannot tell the order of the periods; list them in a table 'periods'"
            self._faults.add(place, cause)
        elif not order:
            self._faults.add(place, "has no periods: give each a column, or add a period column")
        return order

    def _period(self, table: Table, r: int | None, column: str | int) -> int | None:
        label = name_of(table.others[int(column)] if r is None else table.cell(r, column))
        t = self._periods.get(label, self._periods.get(self._iso.get(label, label)))
        if t is None:
            table.fault(r, column, f"unknown period {shown(label)}{nearest(label, self._periods)}")
        return t

    def _wide_periods(self, name: str) -> dict[int, int]:
        """The column of each period."""
        table, columns = self._tables[name], dict[int, int]()
        for c in self._wide_columns(name):
            if (t := self._period(table, None, c)) is not None and columns.setdefault(t, c) != c:
                table.fault(None, c, "a second column for this period")
        return columns

    def _item_data(self) -> dict[str, Any]:
        count, shape = len(self._items), (len(self._items), len(self._periods))
        data = {key: np.zeros(shape) for key in ("holding cost", "setup cost")}
        optional = {key: np.zeros(count) for key in ("initial stock", "final stock", "lead time")}
        set_up = np.zeros(count, dtype=bool)
        for table, r in self._rows("items"):
            if (j := self._items.get(name_of(table.cell(r, "item")))) is not None:
                for key, values in (data | optional).items():
                    values[j] = table.number(r, key, 0.0 if key in optional else None)
                if optional["lead time"][j] % 1:
                    table.fault(r, "lead time", "expected a whole number of periods")
                set_up[j] = table.flag(r, "initial setup", False)
                above = data["setup cost"][:j, 0]
                is_sum = (
                    j > 1 and above.sum() > 0 and np.isclose(data["setup cost"][j, 0], above.sum())
                )
                if is_sum and folded(table.cell(r, "item")) in TOTALS:
                    table.fault(r, "item", "is a total of the rows above, and no item; remove it")
        seen: dict[Any, int] = {}
        for table, r in self._rows("costs"):
            at = table.lookup(r, "item", self._items, "item"), self._period(table, r, "period")
            if _is_new(table, r, "period", at, seen):
                for key, values in data.items():
                    values[at] = table.number(r, key, float(values[at]))
        return {k.replace(" ", "_"): v for k, v in (data | optional).items()} | {
            "initial_setup": set_up
        }

    def _demand(self) -> np.ndarray:
        demand = np.zeros((len(self._items), len(self._periods)))
        columns = self._wide_periods("demand")
        seen: dict[Any, int] = {}
        for table, r in self._rows("demand"):
            j = table.lookup(r, "item", self._items, "item")
            if "period" in table.columns:
                at, amount = (j, self._period(table, r, "period")), table.number(r, "demand", 0.0)
                if _is_new(table, r, "period", at, seen):
                    demand[at] = amount
            else:
                amounts = [table.number(r, c, 0.0) for c in columns.values()]
                if _is_new(table, r, "item", (j,), seen):
                    demand[j, list(columns)] = amounts
        return demand

    def _bom(self) -> sparse.csr_array:
        bom = sparse.dok_array((len(self._items),) * 2)
        seen: dict[Any, int] = {}
        for table, r in self._rows("bom"):
            at = tuple(table.lookup(r, key, self._items, "item") for key in ("component", "parent"))
            quantity = table.number(r, "quantity", 1.0)
            if _is_new(table, r, "component", at, seen):
                bom[at] = quantity
        try:
            levels(sparse.csr_array(bom))
        except CycleError as error:
            r = max(seen[arc] for arc in zip(error.cycle, error.cycle[1:] + error.cycle[:1]))
            self._tables["bom"].fault(r, "component", error.describe(list(self._items)))
        return sparse.csr_array(bom)

    def _routings(self) -> dict[str, Any]:
        unit_time, setup_time = np.zeros((2, len(self._resources), len(self._items)))
        seen: dict[Any, int] = {}
        for table, r in self._rows("routings"):
            m = table.lookup(r, "resource", self._resources, "resource")
            at = m, table.lookup(r, "item", self._items, "item")
            times = table.number(r, "unit time"), table.number(r, "setup time", 0.0)
            if _is_new(table, r, "resource", at, seen):
                unit_time[at], setup_time[at] = times
        return {"unit_time": unit_time, "setup_time": setup_time}

    def _capacity(self) -> dict[str, Any]:
        """A row without a period holds for all periods, except where another row differs."""
        shape = (len(self._resources), len(self._periods))
        capacity, limit = np.full(shape, np.nan), np.full(shape, np.inf)
        price = np.full(shape, DEFAULT_OVERTIME_COST)
        columns = self._wide_periods("capacity")
        seen: dict[Any, int] = {}
        rows = [(name_of(t.cell(r, "period")) != "", r, t) for t, r in self._rows("capacity")]
        for dated, r, table in sorted(rows, key=lambda row: row[:2]):
            m = self._resources.get(name_of(table.cell(r, "resource")))
            t = self._period(table, r, "period") if dated else -1
            if not _is_new(table, r, "resource", (m, t), seen):
                continue
            at, one = (m, t if dated else slice(None)), (m, t)
            if "capacity" in table.columns:
                capacity[at] = table.number(r, "capacity", float(capacity[one]))
            for period, c in columns.items():
                capacity[m, period] = table.number(r, c)
            price[at] = table.number(r, "overtime cost", float(price[one]))
            unlimited = name_of(table.cell(r, "overtime limit")).casefold() in NO_LIMIT
            limit[at] = (
                np.inf if unlimited else table.number(r, "overtime limit", float(limit[one]))
            )
        periods = list(self._periods)
        for resource, row in zip(self._resources, np.isnan(capacity)):
            if row.any():
                where = "any period" if row.all() else f"period {periods[row.argmax()]}"
                cause = f"resource {shown(resource)} has no capacity for {where}"
                self._faults.add(self._tables["capacity"].place, cause)
        return {"capacity": capacity, "overtime_cost": price, "overtime_limit": limit}

    def _carryover(self) -> bool:
        allowed = True
        for table, r in self._rows("settings"):
            if folded(setting := name_of(table.cell(r, "setting"))) == "carryover":
                allowed = table.flag(r, "value", True)
            else:
                table.fault(r, "setting", unknown("setting", setting, ["carryover"]))
        return allowed


def _is_new(table: Table, r: int, column: str, key: tuple[Any, ...], seen: dict[Any, int]) -> bool:
    """False for a row with an unknown name, and for a repeated one, which is a fault."""
    if None in key:
        return False
    if seen.setdefault(key, r) != r:
        table.fault(r, column, f"repeats row {seen[key] + 1}; merge the two rows")
    return seen[key] == r
