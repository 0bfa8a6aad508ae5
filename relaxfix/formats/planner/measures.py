"""An export's numbers in the plant's own units: one for time, one for each item, and periods."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from relaxfix.formats.cells.tables import Column, name_of
from relaxfix.formats.planner.calendar import Calendar
from relaxfix.formats.planner.export import Export
from relaxfix.formats.planner.headers import Headers, fits_measure
from relaxfix.formats.planner.layout import MEASURES, NO_LIMIT, TIMES
from relaxfix.formats.planner.notation import decimal_marks
from relaxfix.formats.planner.units import PER_YEAR, SECONDS, Unit, ratio, unit_in
from relaxfix.formats.text import shown

NO_UNIT = Unit()
UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "day": "days", "shift": "shifts"}
MOST_HOURS = 200  # a capacity up to this is more likely in hours than in minutes
SHORT_LEAD = 5  # more days than this are not likely to be as many periods


class Measures:
    """Each method reads one cell of the table `name`. An empty one is `default`, or else a fault.

    Attributes:
        time_unit: the capacity's; empty if no header names one.
        span: what the capacity is given per, if its header says so.
        calendar: to be set before anything per period is read.
    """

    calendar: Calendar

    def __init__(self, export: Export) -> None:
        self._export, self._record = export, export.record
        self._marks = decimal_marks(export)
        self._column_unit = cache(self._header_unit)
        self._items = list(export.items)
        self._item_units: dict[int, str] = {}
        self._currencies: set[str] = set()
        for table, r in export.rows("items"):
            if unit := self._row_unit("items", r):
                self._item_units[export.items[name_of(table.cell(r, "item"))]] = unit
        self.time_unit = self._time_unit()
        spans = (unit.span for _, key, _, unit in self._times() if key == "capacity")
        self.span = next(spans, "").replace("working ", "")

    def read(self, name: str, r: int, column: Column) -> tuple[float, Unit] | None:
        """The number in a cell, and its unit. None if the cell is empty."""
        table = self._export.tables[name]
        if (amount := table.amount(r, column, self._marks[name])) is None:
            return None
        unit, key = self._column_unit(name, column), name if isinstance(column, int) else column
        if (c := self._export.units[name].get(key)) is not None:
            unit = unit_in(name_of(table.cell(r, c)), False, True).over(unit)
        if amount.unit == ":" and unit.of in ("min", "s"):
            table.fault(
                r, column, "may be hours and minutes, or minutes and seconds; give a number"
            )
        elif amount.unit:
            own = (
                Unit("h")
                if amount.unit == ":"
                else unit_in(amount.unit, False, MEASURES[key] != "quantity")
            )
            if own.strange or own == NO_UNIT or not fits_measure(own, MEASURES[key]):
                table.fault(r, column, f"{shown(name_of(table.cell(r, column)))} is not a number")
                return 0.0, NO_UNIT
            unit = own.over(unit)
            self._note_currency(amount.unit if own.of == "money" else "")
        return amount.value * unit.times, unit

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
        if _is_rate(unit):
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

    def _header_unit(self, name: str, column: Column) -> Unit:
        table = self._export.tables[name]
        header = table.headers[table.position(column) or 0]
        if isinstance(column, int):  # of a period's header, only a unit in brackets
            unit = unit_in(header.partition("(")[2] or header.partition("[")[2])
            return (
                Unit(unit.of)
                if unit.of and fits_measure(unit, MEASURES[name]) and not unit.strange
                else NO_UNIT
            )
        unit = Headers.of(name, self._export.mapping).unit(header, column)
        if not fits_measure(unit, MEASURES[column]):
            cause = (
                f"is in {UNIT_NAMES.get(unit.of, unit.of)}, which does not convert to a {column}"
            )
            self._export.faults.ask(table.where(None, column), cause, "columns", header, "ignore")
            return NO_UNIT
        if unit.strange:
            self._record.note(
                "Not known as a unit, and passed over", f"{unit.strange} in {shown(header)}"
            )
        if unit.times != 1 or unit.lot != 1:
            self._record.note("Converted", f"{header} to single units")
        return NO_UNIT if unit == NO_UNIT else unit

    def _note_currency(self, sign: str) -> None:
        self._currencies |= {{"EUR": "€", "USD": "$", "GBP": "£"}.get(sign.upper(), sign)} - {""}
        if sign and len(self._currencies) > 1:
            self._record.note(
                "Several currencies are added up as if they were one", *sorted(self._currencies)
            )

    def _times(self) -> Iterator[tuple[str, str, float, Unit]]:
        """Each time that is not 0, with its table and key. The capacities come first."""
        for name in ("capacity", "routings", "families"):
            wide = self._export.wide.get(name, {})
            for table, r in self._export.rows(name):
                for column in list[Column](
                    [*wide, *(key for key in TIMES if key in table.columns)]
                ):
                    is_word = name_of(table.cell(r, column)).casefold() in NO_LIMIT
                    if not is_word and (found := self.read(name, r, column)) and found[0]:
                        yield name, name if isinstance(column, int) else column, *found

    def _time_unit(self) -> str:
        stated: dict[str, dict[tuple[str, str], None]] = {}
        most = 0.0
        for name, key, value, unit in self._times():
            of = unit.per if _is_rate(unit) and key == "unit time" else unit.of
            most = max(most, value * (key == "capacity"))
            if of or key != "overtime limit":  # that goes with the capacity
                stated.setdefault(of, {})[name, key] = None
        bare = stated.pop("", {})
        units = [UNIT_NAMES.get(unit, unit) for unit in stated]
        is_odd = (
            ("capacity", "capacity") in bare and most <= MOST_HOURS and {"min", "s"} & {*stated}
        )
        for name, key in bare if len(stated) > 1 or is_odd else ():
            table = self._export.tables[name]
            c = table.columns.get(key, min(self._export.wide.get(name) or [0]))
            cause = f"has no unit, while other times are in {' and '.join(units)}"
            answer = f"{key if key in table.columns else table.headers[c]} (h)  # or min, or s"
            self._export.faults.ask(
                table.where(None, c), cause, "columns", table.headers[c], answer
            )
        if len(stated) > 1 and not stated.keys() <= SECONDS.keys():
            name, key = next(iter(stated[next(unit for unit in stated if unit not in SECONDS)]))
            cause = (
                f"the times are in {' and '.join(units)}, which do not convert; give them in one"
            )
            self._export.tables[name].fault(None, key, cause)
        self._export.faults.raise_any()
        self._units_line = _units_line(units, list(dict.fromkeys(key for _, key in bare)))
        return next(iter(stated), "")

    def describe(self) -> None:
        amounts = sorted(set(self._item_units.values()))
        self._record.fact(
            self._units_line + f"; quantities in {', '.join(amounts)}" * bool(amounts)
        )


def _units_line(units: list[str], bare: list[str]) -> str:
    if not units:
        return "No header names a unit of time, so all times are taken to have the same"
    line = f"Times in {units[0]}" + f", converted from {' and '.join(units[1:])}" * (len(units) > 1)
    return line + f"; so too, as no unit is named, the {' and '.join(bare)}" * bool(bare)


def _is_rate(unit: Unit) -> bool:
    return unit.per in SECONDS and unit.of not in (*SECONDS, "money")
