"""The items, periods and resources that the planner's tables are keyed by."""

from collections.abc import Iterator
from typing import Any

from relaxfix.errors import nearest
from relaxfix.formats.cells.tables import Faults, Table, folded, name_of
from relaxfix.formats.planner.layout import NOTES, ORDERS
from relaxfix.formats.planner.periods import in_time_order, iso_names
from relaxfix.formats.text import shown
from relaxfix.lotsizing.limits import check_size


class Frame:
    """`items`, `periods` and `resources` give the position of each name."""

    def __init__(self, tables: dict[str, Table], faults: Faults, place: str) -> None:
        self.tables, self.faults = tables, faults
        self.items = self._names("items", "item")
        self.resources = self._names("capacity", "resource", unique=False)
        self._iso: dict[str, str] = {}
        self.periods = {name: t for t, name in enumerate(self._period_names())}
        if not (self.items and self.periods and self.resources):
            faults.raise_any()
        check_size(place, len(self.items), len(self.periods), len(self.resources))

    def rows(self, name: str) -> Iterator[tuple[Table, int]]:
        if (table := self.tables.get(name)) is not None:
            wide = name in ("demand", "capacity") and name not in table.columns
            yield from ((table, r) for r in table.rows(wide))

    def _names(self, name: str, column: str, unique: bool = True) -> dict[str, int]:
        first_row: dict[str, int] = {}
        for table, r in self.rows(name):
            if (found := table.name(r, column)) and first_row.setdefault(found, r) != r and unique:
                table.fault(r, column, f"{shown(found)} is in row {first_row[found] + 1} already")
        if not first_row:
            self.faults.add(self.tables[name].place, f"lists no {column}")
        return {found: position for position, found in enumerate(first_row)}

    def _wide_columns(self, name: str) -> dict[int, str]:
        table = self.tables[name]
        headers = {} if name in table.columns else table.others
        return {c: name_of(cell) for c, cell in headers.items() if folded(cell) not in NOTES}

    def _period_names(self) -> list[str]:
        runs: dict[tuple[str, str], list[str]] = {}
        for name, key in (("demand", "item"), ("capacity", "resource"), ("costs", "item")):
            if name in self.tables and "period" in self.tables[name].columns:
                for table, r in self.rows(name):
                    if period := name_of(table.cell(r, "period")):
                        runs.setdefault((name, name_of(table.cell(r, key))), []).append(period)
            elif name != "costs":
                runs[name, ""] = list(self._wide_columns(name).values())
        orders = (table.cell(r, "period") for name in ORDERS for table, r in self.rows(name))
        self._iso = iso_names(
            [*(label for run in runs.values() for label in run), *map(name_of, orders)]
        )
        if "periods" in self.tables:
            return list(self._names("periods", "period"))
        runs = {key: [self._iso[label] for label in run] for key, run in runs.items()}
        place = self.tables["demand"].place
        if "period" not in self.tables["demand"].columns:
            order = list(dict.fromkeys(runs["demand", ""]))
        else:
            order = in_time_order(run for (name, _), run in runs.items() if name != "costs") or []
        if not order and any(runs.values()):
            cause = "cannot tell the order of the periods; list them in a table 'periods'"
            self.faults.add(place, cause)
        elif not order:
            self.faults.add(place, "has no periods: give each a column, or add a period column")
        return order

    def period(self, table: Table, r: int | None, column: str | int) -> int | None:
        label = name_of(table.others[int(column)] if r is None else table.cell(r, column))
        t = self.periods.get(label, self.periods.get(self._iso.get(label, label)))
        if t is None:
            table.fault(r, column, f"unknown period {shown(label)}{nearest(label, self.periods)}")
        return t

    def wide_periods(self, name: str) -> dict[int, int]:
        """The column of each period."""
        table, columns = self.tables[name], dict[int, int]()
        for c in self._wide_columns(name):
            if (t := self.period(table, None, c)) is not None and columns.setdefault(t, c) != c:
                table.fault(None, c, "a second column for this period")
        return columns


def is_new(table: Table, r: int, column: str, key: tuple[Any, ...], seen: dict[Any, int]) -> bool:
    """False for a row with an unknown name, and for a repeated one, which is a fault."""
    if None in key:
        return False
    if seen.setdefault(key, r) != r:
        table.fault(r, column, f"repeats row {seen[key] + 1}; merge the two rows")
    return seen[key] == r
