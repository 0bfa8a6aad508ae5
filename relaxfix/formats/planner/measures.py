"""An export's numbers in the plant's own units: one for time, one for each item, and periods."""

import math

import numpy as np

from relaxfix.formats.cells.tables import Column, name_of
from relaxfix.formats.planner.amounts import NO_UNIT, Amounts
from relaxfix.formats.planner.calendar import Calendar
from relaxfix.formats.planner.export import Export
from relaxfix.formats.planner.units import PER_YEAR, SECONDS, Unit, ratio, unit_in
from relaxfix.formats.text import shown

SHORT_LEAD = 5  # more days than this are not likely to be as many periods


class Measures(Amounts):
    """Each method reads one cell of the table `name`. An empty one is `default`, or else a fault.

    Attributes:
        calendar: to be set before anything per period is read.
    """

    calendar: Calendar

    def __init__(self, export: Export) -> None:
        super().__init__(export)
        self._items = list(export.items)
        units = (self._row_unit("items", r) for _, r in export.rows("items"))
        self._item_units = {j: unit for j, unit in enumerate(units) if unit}

    def quantity(self, name: str, r: int, column: Column, j: int, default: float | None) -> float:
        """In item j's unit."""
        if (found := self.read(name, r, column)) is None:
            return self._default(name, r, column, default)
        value, unit = found
        own = self._row_unit(name, r) if name != "items" else ""
        if unit is NO_UNIT and not own:
            return value
        own = unit.of if name == "items" or not own else own
        if own:
            value *= self._ratio(name, r, column, own, self._item_units.setdefault(j, own), j)
        return value / unit.lot

    def per_item(self, name: str, r: int, column: Column, j: int, unit: Unit) -> float:
        """What turns a number per `unit.per` into one per unit of item j."""
        ours = self._item_units.get(j, unit.per)
        if unit.per in ("", "piece") and ours != "dozen":
            return 1.0
        return self._ratio(name, r, column, ours, unit.per or ours, j)

    def time(
        self, name: str, r: int, column: Column, default: float | None, j: int | None = None
    ) -> float:
        """In the plant's unit of time. With j, per unit of that item."""
        if (found := self.read(name, r, column)) is None:
            return self._default(name, r, column, default)
        value, unit = found
        if unit.is_rate:
            value, unit = value and 1 / value, Unit(unit.per, per=unit.of, lot=1 / unit.lot)
        if unit.of in SECONDS and self.time_unit in SECONDS and unit.of != self.time_unit:
            value = value * SECONDS[unit.of] / SECONDS[self.time_unit]
        return value if j is None else value * self.per_item(name, r, column, j, unit) / unit.lot

    def money(
        self, name: str, r: int, column: str, j: int | None, default: float | None
    ) -> float | np.ndarray:
        """Per unit of item j, or else of time. A cost per year or week becomes one per period."""
        if (found := self.read(name, r, column)) is None:
            return self._default(name, r, column, default)
        value, unit = found
        if column == "setup cost" and unit.per in SECONDS:
            self._export.tables[name].fault(
                None, column, "is per unit of time; give the cost of a setup"
            )
        if column == "setup cost":
            return value
        if j is None:
            return value / unit.lot * (ratio(self.time_unit or unit.per, unit.per) or 1.0)
        value *= self.per_item(name, r, column, j, unit) / unit.lot
        return value * self.per_period(name, column, unit.span) if unit.span else value

    def per_period(self, name: str, column: Column, span: str) -> np.ndarray:
        """How many of a span each period has."""
        table, calendar = self._export.tables[name], self.calendar
        span, header = span.replace("working ", ""), table.headers[table.position(column) or 0]
        counts = calendar.count(span) if span in PER_YEAR else None
        if counts is None and span in ("day", "week", "month", "quarter") and not calendar.length:
            calendar.length = span
            self._record.note(f"A period is taken to be a {span}, as in {shown(header)}")
        elif span not in PER_YEAR:
            table.fault(None, column, f"is in {span}s, which do not convert to periods")
        elif counts is None:
            cause = f"is per {span}, and nothing says how many of those a period has"
            self._export.faults.ask(table.where(None, column), cause, "settings", "period", "week")
        elif span != calendar.length:
            self._record.note("Converted", f"{header} to {calendar.length or 'period'}s")
        return np.ones(len(calendar.names)) if counts is None else counts

    def lead_time(self, r: int) -> int:
        """In whole periods. A part of one counts as a whole, or the parts would come late."""
        table = self._export.tables["items"]
        value, unit = self.read("items", r, "lead time") or (0.0, NO_UNIT)
        if not unit.of and value % 1:
            table.fault(r, "lead time", "expected a whole number of periods")
        if not (unit.of and value):
            return int(value)
        span = unit.of
        if span in SECONDS:
            value, span = value * SECONDS[span] / 86_400, "day"
        elif span == "working day" and self.calendar.length != "day":
            days = self._export.settings.working_days or 5
            self._record.note(f"A week of lead time is taken to have {days} working days")
            value, span = value / days, "week"
        if span == "day" and value > SHORT_LEAD and self.calendar.count(span) is None:
            cause = "is in days, and nothing says how many of those a period has"
            self._export.faults.ask(
                table.where(None, "lead time"), cause, "settings", "period", "week"
            )
            return 0
        counts = self.per_period("items", "lead time", span)
        months = {"month": 1, "quarter": 3}.get(self.calendar.length, 0)
        size = 31.0 * months if months and span == "day" else float(counts.mean())
        periods = math.ceil(value / size - 1e-9)
        if abs(periods * size - value) > 0.1 * size:
            self._record.rows("Lead times are rounded up to whole periods", table, [r])
        return periods

    def _default(self, name: str, r: int, column: Column, default: float | None) -> float:
        if default is None:
            self._export.tables[name].fault(r, column, "is empty; expected a number")
        return default or 0.0

    def _row_unit(self, name: str, r: int) -> str:
        if not (text := self._export.tables[name].cell(r, "unit")):
            return ""
        unit = unit_in(text := name_of(text))
        return text.casefold() if unit.strange or unit.times != 1 else unit.of

    def _ratio(self, name: str, r: int, column: Column, unit: str, other: str, j: int) -> float:
        if (factor := ratio(unit, other)) is None:
            cause = f"{shown(unit)} and {shown(other)} do not convert, for {shown(self._items[j])}"
            self._export.tables[name].fault(r, column, cause)
        elif factor != 1:
            self._record.note(
                "Converted", f"between {unit} and {other} in {self._export.tables[name].sheet.name}"
            )
        return factor or 1.0

    def describe(self) -> None:
        amounts = sorted(set(self._item_units.values()))
        self._record.fact(self.times_line + f"; quantities in {', '.join(amounts)}" * bool(amounts))
