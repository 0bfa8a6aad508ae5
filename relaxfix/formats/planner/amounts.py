"""An export's numbers as they stand, each with its unit; and the plant's one unit of time."""

from collections.abc import Iterator
from functools import cache

from relaxfix.formats.cells.tables import Column, name_of
from relaxfix.formats.planner.export import Export
from relaxfix.formats.planner.headers import Headers, fits_measure
from relaxfix.formats.planner.layout import MEASURES, NO_LIMIT, TIMES
from relaxfix.formats.planner.notation import decimal_marks
from relaxfix.formats.planner.units import SECONDS, Unit, unit_in
from relaxfix.formats.text import shown

NO_UNIT = Unit()
UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "day": "days", "shift": "shifts"}
MOST_HOURS = 200  # a capacity up to this is more likely in hours than in minutes


class Amounts:
    """Reads each number with the unit of its header, its row or its cell.

    Attributes:
        time_unit: the capacity's; empty if no header names one.
        times_line: says so, for the record.
        span: what the capacity is given per, if its header says so.
    """

    def __init__(self, export: Export) -> None:
        self._export, self._record = export, export.record
        self._marks = decimal_marks(export)
        self._column_unit = cache(self._header_unit)
        self._currencies: set[str] = set()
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
            own = unit_in(amount.unit.replace(":", "h"), False, MEASURES[key] != "quantity")
            if own.strange or own == NO_UNIT or not fits_measure(own, MEASURES[key]):
                table.fault(r, column, f"{shown(name_of(table.cell(r, column)))} is not a number")
                return 0.0, NO_UNIT
            unit = own.over(unit)
            self._note_currency(amount.unit if own.of == "money" else "")
        return amount.value * unit.times, unit

    def _header_unit(self, name: str, column: Column) -> Unit:
        table = self._export.tables[name]
        header = table.headers[table.position(column) or 0]
        if isinstance(column, int):  # of a period's header, only a unit in brackets
            unit = unit_in(header.partition("(")[2] or header.partition("[")[2])
            counts = unit.of and fits_measure(unit, MEASURES[name]) and not unit.strange
            return Unit(unit.of) if counts else NO_UNIT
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
                columns: list[Column] = [*wide, *(key for key in TIMES if key in table.columns)]
                for column in columns:
                    is_word = name_of(table.cell(r, column)).casefold() in NO_LIMIT
                    if not is_word and (found := self.read(name, r, column)) and found[0]:
                        yield name, name if isinstance(column, int) else column, *found

    def _time_unit(self) -> str:
        stated: dict[str, dict[tuple[str, str], None]] = {}
        most = 0.0
        for name, key, value, unit in self._times():
            of = unit.per if unit.is_rate and key == "unit time" else unit.of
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
        self.times_line = _units_line(units, list(dict.fromkeys(key for _, key in bare)))
        return next(iter(stated), "")


def _units_line(units: list[str], bare: list[str]) -> str:
    if not units:
        return "No header names a unit of time, so all times are taken to have the same"
    line = f"Times in {units[0]}" + f", converted from {' and '.join(units[1:])}" * (len(units) > 1)
    return line + f"; so too, as no unit is named, the {' and '.join(bare)}" * bool(bare)
