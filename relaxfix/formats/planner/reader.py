"""Reads the planner's format: a workbook, or a folder of CSV files, keyed by names."""

import logging
from difflib import get_close_matches
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.errors import unknown
from relaxfix.formats.cells.sheets import Sheet, sheets_of
from relaxfix.formats.cells.tables import Faults, Table, folded, name_of
from relaxfix.formats.planner.frame import Frame, is_new
from relaxfix.formats.planner.layout import (
    LAYOUTS,
    NO_LIMIT,
    REQUIRED,
    RULE_HEADERS,
    RULE_TABLES,
    SETTINGS,
    TITLES,
)
from relaxfix.formats.planner.rule_reader import plant_rules
from relaxfix.formats.sources import Source
from relaxfix.formats.text import shown
from relaxfix.lotsizing.bom import CycleError, levels
from relaxfix.lotsizing.instance import DEFAULT_OVERTIME_COST, Instance

log = logging.getLogger(__name__)

_BY_TITLE = {folded(title): name for name, others in TITLES.items() for title in (name, *others)}
TOTALS = ("total", "totals", "sum", "grandtotal")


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
        close = [absent[title] for title in get_close_matches(folded(sheet.name), absent, 1, 0.8)]
        if close and close[0] not in RULE_TABLES:
            faults.add(sheet.place, f"unknown table; did you mean {close[0]!r}?")
        elif close and _has_columns_of(close[0], sheet):
            sheets.setdefault(close[0], sheet)
        elif "bom" not in sheets and _has_columns_of("bom", sheet):
            sheets["bom"] = sheet  # an optional table must not be passed over for its name
    return sheets


def _has_columns_of(name: str, sheet: Sheet) -> bool:
    return not Table(sheet, LAYOUTS[name], Faults()).missing


def _find_tables(source: Source, faults: Faults) -> dict[str, Table]:
    sheets = sheets_in(source, faults)
    for name in REQUIRED:
        if name not in sheets:
            faults.add(source.place, f"has no table {name!r}; it needs {', '.join(REQUIRED)}")
    tables = {name: Table(sheet, LAYOUTS[name], faults) for name, sheet in sheets.items()}
    for name, table in list(tables.items()):
        if name not in REQUIRED and not table.columns and not table.others:
            del tables[name]  # an empty sheet
        elif name in RULE_TABLES and table.missing:  # a sheet "firm" may hold an address
            log.warning("%s: is not used, since it has no column %r", table.place, table.missing[0])
            del tables[name]
        elif table.require_columns():
            table.refuse_misspelt_headers(only_warn=RULE_HEADERS)
    for name in ("demand", "capacity"):
        if name in tables and "period" in tables[name].columns and name not in tables[name].columns:
            tables[name].fault(None, "period", f"a period column needs a column {name!r} too")
    if "demand" in tables and set(tables["demand"].columns) == {"item", "demand"}:
        tables["demand"].fault(None, "demand", "a demand column needs a column 'period' too")
    faults.raise_any()
    return tables


class _Reader(Frame):
    def instance(self, name: str) -> Instance:
        given = {**self._item_data(), **self._routings(), **self._capacity()}
        given |= {"demand": self._demand(), "bom": self._bom()}
        settings = self._settings()
        given |= {"carryover": settings["carryover"], "clear_backlog": settings["clear backlog"]}
        given |= plant_rules(self, settings["whole units"])
        self.faults.raise_any()
        names = {"items": self.items, "periods": self.periods, "resources": self.resources}
        given |= {key: list(found) for key, found in names.items()}
        return Instance(name=name, **given)

    def _item_data(self) -> dict[str, Any]:
        count, shape = len(self.items), (len(self.items), len(self.periods))
        data = {key: np.zeros(shape) for key in ("holding cost", "setup cost")}
        optional = {key: np.zeros(count) for key in ("initial stock", "final stock", "lead time")}
        set_up = np.zeros(count, dtype=bool)
        for table, r in self.rows("items"):
            if (j := self.items.get(name_of(table.cell(r, "item")))) is not None:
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
        for table, r in self.rows("costs"):
            at = table.lookup(r, "item", self.items, "item"), self.period(table, r, "period")
            if is_new(table, r, "period", at, seen):
                for key, values in data.items():
                    values[at] = table.number(r, key, float(values[at]))
        return {k.replace(" ", "_"): v for k, v in (data | optional).items()} | {
            "initial_setup": set_up
        }

    def _demand(self) -> np.ndarray:
        demand = np.zeros((len(self.items), len(self.periods)))
        columns = self.wide_periods("demand")
        seen: dict[Any, int] = {}
        for table, r in self.rows("demand"):
            j = table.lookup(r, "item", self.items, "item")
            if "period" in table.columns:
                at, amount = (j, self.period(table, r, "period")), table.number(r, "demand", 0.0)
                if is_new(table, r, "period", at, seen):
                    demand[at] = amount
            else:
                amounts = [table.number(r, c, 0.0) for c in columns.values()]
                if is_new(table, r, "item", (j,), seen):
                    demand[j, list(columns)] = amounts
        return demand

    def _bom(self) -> sparse.csr_array:
        bom = sparse.dok_array((len(self.items),) * 2)
        seen: dict[Any, int] = {}
        for table, r in self.rows("bom"):
            at = tuple(table.lookup(r, key, self.items, "item") for key in ("component", "parent"))
            quantity = table.number(r, "quantity", 1.0)
            if is_new(table, r, "component", at, seen):
                bom[at] = quantity
        try:
            levels(sparse.csr_array(bom))
        except CycleError as error:
            r = max(seen[arc] for arc in zip(error.cycle, error.cycle[1:] + error.cycle[:1]))
            self.tables["bom"].fault(r, "component", error.describe(list(self.items)))
        return sparse.csr_array(bom)

    def _routings(self) -> dict[str, Any]:
        unit_time, setup_time = np.zeros((2, len(self.resources), len(self.items)))
        seen: dict[Any, int] = {}
        for table, r in self.rows("routings"):
            m = table.lookup(r, "resource", self.resources, "resource")
            at = m, table.lookup(r, "item", self.items, "item")
            times = table.number(r, "unit time"), table.number(r, "setup time", 0.0)
            if is_new(table, r, "resource", at, seen):
                unit_time[at], setup_time[at] = times
        return {"unit_time": unit_time, "setup_time": setup_time}

    def _capacity(self) -> dict[str, Any]:
        """A row without a period holds for all periods, except where another row differs."""
        shape = (len(self.resources), len(self.periods))
        capacity, limit = np.full(shape, np.nan), np.full(shape, np.inf)
        price = np.full(shape, DEFAULT_OVERTIME_COST)
        columns = self.wide_periods("capacity")
        seen: dict[Any, int] = {}
        rows = [(name_of(t.cell(r, "period")) != "", r, t) for t, r in self.rows("capacity")]
        for dated, r, table in sorted(rows, key=lambda row: row[:2]):
            m = self.resources.get(name_of(table.cell(r, "resource")))
            t = self.period(table, r, "period") if dated else -1
            if not is_new(table, r, "resource", (m, t), seen):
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
        periods = list(self.periods)
        for resource, row in zip(self.resources, np.isnan(capacity)):
            if row.any():
                where = "any period" if row.all() else f"period {periods[row.argmax()]}"
                cause = f"resource {shown(resource)} has no capacity for {where}"
                self.faults.add(self.tables["capacity"].place, cause)
        return {"capacity": capacity, "overtime_cost": price, "overtime_limit": limit}

    def _settings(self) -> dict[str, bool]:
        settings, known = dict(SETTINGS), {folded(name): name for name in SETTINGS}
        for table, r in self.rows("settings"):
            if name := known.get(folded(setting := name_of(table.cell(r, "setting")))):
                settings[name] = table.flag(r, "value", SETTINGS[name])
            else:
                table.fault(r, "setting", unknown("setting", setting, SETTINGS))
        return settings
