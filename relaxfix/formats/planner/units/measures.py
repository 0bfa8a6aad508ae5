"""An export's numbers in the plant's own units: one for time, one for each item, and periods."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from relaxfix.formats.cells.tables import Column, name_of
from relaxfix.formats.planner.calendar.axes import PER_YEAR
from relaxfix.formats.planner.calendar.horizon import Calendar
from relaxfix.formats.planner.units.amounts import NO_UNIT, MeasuredTable
from relaxfix.formats.planner.units.parsing import SECONDS, Unit, ratio, unit_in
from relaxfix.formats.planner.vocabulary import pattern, plain
from relaxfix.formats.text import shown

SHORT_LEAD = 5  # more days than this are not likely to be as many periods


class Measures:
    """Reads a cell in the plant's units. An empty one is `default`, or else a fault.

    Attributes:
        item_units: by the item's position: that of its own row, or else the first that is met.
        whole: the items that are counted in pieces or the like.
    """

    def __init__(self, items: Sequence[str], calendar: Calendar, time_unit: str) -> None:
        self._items, self._calendar, self._time_unit = items, calendar, time_unit
        self._factors: dict[tuple[int, str], float] = {}
        self.item_units: dict[int, str] = {}
        self.whole: set[int] = set()

    def declare(self, table: MeasuredTable, r: int, j: int) -> None:
        """Take an item's unit from its row, and the size of its sales or purchase unit."""
        self._learn(j, _row_unit(table, r), table.text(r, "unit"))
        if (other := _row_unit(table, r, "other unit")) and (factor := table.read(r, "factor")):
            self._factors[j, other] = factor[0]

    def quantity(
        self, table: MeasuredTable, r: int, column: Column, j: int, default: float | None = None
    ) -> float:
        """A quantity in item j's unit. Only a row of the table `stock` may be negative."""
        if (found := table.read(r, column, signed=table.name == "stock")) is None:
            return _default(table, r, column, default)
        value, unit = found
        if table.name != "items" and (factor := _stock_factor(table, r)):
            return value * factor / unit.lot
        own = "" if table.name == "items" else _row_unit(table, r)
        if own := own or unit.of:
            self._learn(j, own)
            value *= self.ratio(table, r, column, own, j)
        return value / unit.lot

    def base(self, table: MeasuredTable, r: int, j: int) -> float:
        """How many of item j a row of the bill of materials or the routings is for."""
        base, unit = table.read(r, "base quantity") or (1.0, NO_UNIT)
        if not base:
            table.fault(r, "base quantity", "expected a number above 0")
        elif base != 1:
            header = table.header("base quantity")
            table.record.note("Converted", f"{table.sheet.name} from its {header} to single units")
        own = _row_unit(table, r, "parent unit") or unit.of
        return (base or 1.0) * (self.ratio(table, r, "base quantity", own, j) if own else 1.0)

    def ratio(self, table: MeasuredTable, r: int, column: Column, unit: str, j: int) -> float:
        """How many of item j's own unit one `unit` is."""
        ours = self.item_units.get(j, "piece" if unit == "dozen" else unit)
        if (factor := ratio(unit, ours) or self._factors.get((j, unit))) is None:
            cause = f"{shown(unit)} and {shown(ours)} do not convert, for {shown(self._items[j])}"
            table.fault(r, column, cause)
        elif factor != 1:
            table.record.note("Converted", f"between {unit} and {ours} in {table.sheet.name}")
        return factor or 1.0

    def per_item(self, table: MeasuredTable, r: int, column: Column, j: int, unit: Unit) -> float:
        """What turns a number per `unit.per` into one per unit of item j."""
        if not unit.per or (unit.per == "piece" and self.item_units.get(j) != "dozen"):
            return 1.0
        return 1 / self.ratio(table, r, column, unit.per, j)

    def time(
        self,
        table: MeasuredTable,
        r: int,
        column: Column,
        default: float | None,
        j: int | None = None,
    ) -> float:
        """A time in the plant's unit. With j, it is per unit of that item."""
        if (found := table.read(r, column)) is None:
            return _default(table, r, column, default)
        value, unit = found
        if unit.is_rate:
            value, unit = value and 1 / value, Unit(unit.per, per=unit.of, lot=1 / unit.lot)
        if unit.of in SECONDS and self._time_unit in SECONDS and unit.of != self._time_unit:
            value = value * SECONDS[unit.of] / SECONDS[self._time_unit]
        return value if j is None else value * self.per_item(table, r, column, j, unit) / unit.lot

    def money(
        self, table: MeasuredTable, r: int, column: str, j: int | None, default: float | None
    ) -> float | np.ndarray:
        """A cost per unit of item j, or else of time. One per year becomes one per period."""
        if (found := table.read(r, column)) is None:
            return _default(table, r, column, default)
        value, unit = found
        if unit.of == "%":
            table.fault(
                r, column, f"{value:g}% is in per cent, and there is no price that it is of"
            )
        if column == "setup cost":
            if unit.per in SECONDS:
                table.fault(None, column, "is per unit of time; give the cost of a setup")
            return value
        if j is None:
            return value / unit.lot * (ratio(self._time_unit or unit.per, unit.per) or 1.0)
        value *= self.per_item(table, r, column, j, unit) / unit.lot
        return value * self.per_period(table, column, unit.span) if unit.span else value

    def per_period(self, table: MeasuredTable, column: Column, span: str) -> np.ndarray:
        """How many of a span each period has."""
        calendar, span, header = self._calendar, span.replace("working ", ""), table.header(column)
        counts = calendar.count(span) if span in PER_YEAR else None
        if counts is None and span in ("day", "week", "month", "quarter") and not calendar.length:
            calendar.length = span
            table.record.note(f"A period is taken to be a {span}, as in {shown(header)}")
        elif span not in PER_YEAR:
            table.fault(
                None, column, f"is per {span}, and nothing says how many of those there are"
            )
        elif counts is None:
            cause = f"is per {span}, and nothing says how many of those a period has"
            table.questions.ask_setting(table.where(None, column), cause, "period")
        elif span != calendar.length:
            table.record.note("Converted", f"{header} to {calendar.length or 'period'}s")
        return np.ones(len(calendar.names)) if counts is None else counts

    def lead_time(self, table: MeasuredTable, r: int, working_days: int) -> int:
        """A lead time in whole periods, rounded up, or else the parts would come late."""
        value, unit = table.read(r, "lead time") or (0.0, NO_UNIT)
        if not unit.of and value % 1:
            table.fault(r, "lead time", "expected a whole number of periods")
        if not (unit.of and value):
            return int(value)
        span = unit.of
        if span in SECONDS:
            value, span = value * SECONDS[span] / 86_400, "day"
        elif span == "working day" and self._calendar.length != "day":
            table.record.note(f"A week of lead time is taken to have {working_days} working days")
            value, span = value / working_days, "week"
        if span == "day" and value > SHORT_LEAD and self._calendar.count(span) is None:
            cause = "is in days, and nothing says how many of those a period has"
            table.questions.ask_setting(table.where(None, "lead time"), cause, "period")
            return 0
        counts = self.per_period(table, "lead time", span)
        months = {"month": 1, "quarter": 3}.get(self._calendar.length, 0)
        size = 31.0 * months if months and span == "day" else float(counts.mean())
        periods = math.ceil(value / size - 1e-9)
        if abs(periods * size - value) > 0.1 * size:
            table.record.rows("Lead times are rounded up to whole periods", table, [r])
        return periods

    def _learn(self, j: int, unit: str, spelt: str = "") -> None:
        if j not in self.item_units and (unit or spelt):
            if pattern("quantities", "whole").match(plain(unit or spelt)):
                self.whole.add(j)
            if unit:
                self.item_units[j] = unit


def _default(table: MeasuredTable, r: int, column: Column, default: float | None) -> float:
    if default is None and table.position(column) is not None:  # a missing one has been asked for
        table.fault(r, column, "is empty; expected a number")
    return default or 0.0


def _row_unit(table: MeasuredTable, r: int, key: str = "unit") -> str:
    return _unit_named(cell) if (cell := table.cell(r, key)) else ""


@lru_cache(maxsize=1024)
def _unit_named(cell: object) -> str:
    unit = unit_in(text := name_of(cell).replace("(s)", ""))
    return text.casefold() if unit.strange or unit.times != 1 else unit.of


def _stock_factor(table: MeasuredTable, r: int) -> float | None:
    """How many of the item's own unit the row's unit is, where the row says so."""
    if "converted quantity" in table.columns:
        own, sold = table.read(r, "converted quantity"), table.read(r, "quantity")
        if own and sold and sold[0]:
            return own[0] / sold[0]
    factor = "factor" in table.columns and table.read(r, "factor")
    return factor[0] if factor else None
