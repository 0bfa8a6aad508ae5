"""The capacity table: what holds in every period, and the rows that change one."""

import numpy as np

from relaxfix.formats.cells.tables import Column
from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import mentions
from relaxfix.formats.planner.units.amounts import MeasuredTable
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.units.shares import shares
from relaxfix.formats.planner.units.times import times
from relaxfix.formats.text import shown
from relaxfix.plant.instance import DEFAULT_OVERTIME_COST

_LENGTHS = ("day", "week", "month", "quarter")
Row = dict[str, float]  # what a row gives, by key


def capacity_span(export: Export) -> str:
    """What a resource's whole capacity is given per; empty if the tables do not say."""
    for table, column, _, unit in times([*export.of("capacity")]):
        if table.key(column) == "capacity":
            span = _hours_span(table, unit.span)
            return _days_span(table) if span == "day" and "days" in table.columns else span
    return ""


class Capacity:
    """Reads the capacities, and the prices and limits of overtime."""

    def __init__(self, frame: Frame, measures: Measures) -> None:
        self._frame, self._measures, self._calendar = frame, measures, frame.calendar
        shape = len(frame.export.resources), len(frame.periods)
        self._hours = {key: np.full(shape, np.nan) for key in ("capacity", "overtime limit")}
        self._price = np.full(shape, np.nan)
        self._is_dated = {key: np.zeros(shape, dtype=bool) for key in self._hours}
        self._usual: dict[int, Row] = {}  # as a resource's undated row has it
        self._spans: dict[int, str] = {}  # and what its hours are per
        self._seen: dict[tuple[object, ...], int] = {}
        self._shares = {
            table: {key: shares(table, key) for key in ("efficiency", "utilisation")}
            for table in frame.export.of("capacity")
        }

    def read(self) -> dict[str, np.ndarray]:
        """The arguments of `Instance`. Without a price or a limit, there is no overtime."""
        frame, export = self._frame, self._frame.export
        columns = {table: frame.period_columns(table) for table in export.of("capacity")}
        # The rows that hold in every period come first.
        rows = list(export.rows("capacity"))
        rows.sort(key=lambda at: bool(columns[at[0]] or frame.labels[at[0]].get(at[1])))
        for table, r in rows:
            if (m := export.resources.get(table.text(r, "resource"))) is None:
                continue
            if label := frame.labels[table].get(r):
                self._dated(table, r, "capacity", m, label, frame.period(table, r))
            elif self._is_new(table, r, m, table if columns[table] else None):
                self._undated(table, r, m)
                for c, t in columns[table].items():
                    self._dated(table, r, c, m, table.period_columns[c], t)
        capacity, limit = self._hours.values()
        limit = np.where(np.isnan(limit), np.where(self._price > 0, np.inf, 0.0), limit)
        self._close(capacity, limit)
        is_read = any("capacity" in table.columns or table.period_columns for table in columns)
        for resource, row in zip(export.resources, np.isnan(capacity)):
            if row.any() and is_read:
                where = "any period" if row.all() else f"period {frame.periods[row.argmax()]}"
                cause = f"resource {shown(resource)} has no capacity for {where}"
                frame.questions.add(rows[0][0].place, cause)
        price = np.where(np.isnan(self._price), DEFAULT_OVERTIME_COST, self._price)
        return {"capacity": capacity, "overtime_cost": price, "overtime_limit": limit}

    def _is_new(self, table: KnownTable, r: int, *key: object) -> bool:
        if (first := self._seen.get(key)) is not None:
            table.fault(r, "resource", f"repeats row {first + 1}; merge the two rows")
        self._seen.setdefault(key, r)
        return first is None

    def _row(self, table: KnownTable, r: int, column: Column) -> Row:
        """The numbers that a row gives. `column` has its hours."""
        counts = {key: table.read(r, key) for key in ("machines", "shifts", "days")}
        row = {key: found[0] for key, found in counts.items() if found}
        row |= {key: by_row[r] for key, by_row in self._shares[table].items() if r in by_row}
        if isinstance(column, int) or table.has(r, column):
            row["capacity"] = self._measures.time(table, r, column, None)
        if table.has(r, key := "overtime limit"):
            is_free = table.is_unlimited(r, key)
            row[key] = np.inf if is_free else self._measures.time(table, r, key, None)
        if table.has(r, key := "overtime cost"):
            row[key] = float(self._measures.money(table, r, key, None, None))
        return row

    def _amount(self, table: KnownTable, row: Row, key: str, span: str) -> float:
        """The hours of work in a row's capacity or overtime, for all its machines and shifts."""
        header, hours = table.header(key), row[key] * _efficiency(row)
        is_total = mentions(header, "whole resource") or key == "overtime limit"
        if mentions(header, "per machine") or not is_total:
            hours *= row.get("machines", 1.0)
        if key == "capacity" and span != "shift" and row.get("shifts", 1) != 1:
            cause = "is not used, since the hours are not given per shift"
            table.ask("shifts", cause, hint="ignore, if the hours are those of all shifts")
        return hours * (row.get("shifts", 1.0) if span == "shift" else 1.0)

    def _span(self, table: KnownTable, r: int, column: Column, m: int) -> str:
        """What a cell's hours are per. Overtime goes with the capacity, unless it has a unit."""
        found = None if table.is_unlimited(r, column) else table.read(r, column)
        own = (found[1].span if found else "").replace("working ", "")
        if column == "overtime limit":
            return own or _hours_span(table, self._span(table, r, "capacity", m))
        if own:
            self._spans.setdefault(m, own)
        return own or self._spans.get(m, "")

    def _counts(self, table: KnownTable, row: Row, column: Column, span: str) -> np.ndarray:
        """How many times the row's hours each period has."""
        calendar, span = self._calendar, _hours_span(table, span)
        if not span or not 0 < row[table.key(column)] < np.inf:
            return np.ones(len(calendar.names))
        if span == "day" and "days" in row and (days_are_per := _days_span(table)) != "week":
            return row["days"] * self._measures.per_period(table, "days", days_are_per)
        counts = self._measures.per_period(table, column, span)
        if (calendar.length == "day") == (span == "day"):
            return counts
        if row.get("days") == 0:
            return 0 * counts
        if not (working := self._working_days(row)):
            cause = "converts to periods only if the working days of a week are known"
            table.questions.ask_setting(table.where(None, column), cause, "working days")
        if span != "day":
            return counts * 7 / (working or 7)
        worked = counts * working / 7
        for t in range(len(counts)):
            if days := calendar.days(t):
                worked[t] = sum(_open(day, working) for day in days)
        return worked

    def _working_days(self, row: Row) -> float:
        return row["days"] if row.get("days", 8) <= 7 else self._frame.export.settings.working_days

    def _undated(self, table: KnownTable, r: int, m: int) -> None:
        row = self._usual[m] = self._usual.get(m, {}) | self._row(table, r, "capacity")
        for key in (key for key in self._hours if key in row and key in table.columns):
            span = self._span(table, r, key, m)
            counts = self._counts(table, row, key, span)
            self._hours[key][m] = self._amount(table, row, key, span) * counts
        self._price[m] = row.get("overtime cost", np.nan) / _efficiency(row)
        for t in range(len(self._frame.periods)) if self._calendar.length == "day" else ():
            if (days := self._calendar.days(t)) and not _open(days[0], self._working_days(row)):
                self._hours["capacity"][m, t], self._is_dated["capacity"][m, t] = 0.0, True

    def _dated(
        self, table: KnownTable, r: int, column: Column, m: int, label: str, t: int | None
    ) -> None:
        calendar, usual = self._calendar, self._usual.get(m, {})
        if t is None:
            return
        moment = calendar.moments.get(label)
        days = calendar.days(t) if 0 <= t < len(calendar.names) else range(0)
        day = moment.number if moment and moment.kind == "day" else None
        if days == range(0) or (days and day and day not in days):
            table.record.note(
                "Capacity outside the horizon is left out", f"{label} in {table.sheet.name}"
            )
            return
        own = self._row(table, r, column)
        row, span = usual | own, self._span(table, r, column, m)
        # A row for less than a period is a part of it, if its unit says so or if all rows are.
        is_shorter = moment and moment.kind in _LENGTHS[: _LENGTHS.index(calendar.length or "day")]
        is_summed = not (span or "capacity" in usual)
        is_part = moment and is_shorter and (_hours_span(table, span) == moment.kind or is_summed)
        is_part = is_part and "days" not in own
        if not self._is_new(table, r, m, t, moment.start if moment and is_part else None):
            return
        changed = {"capacity"} if own.keys() - {"overtime limit", "overtime cost"} else set()
        changed |= own.keys() & ({"overtime limit"} if column == "capacity" else set())
        for key in changed & row.keys():
            source = column if key == "capacity" else key
            per, hours = self._span(table, r, source, m), self._hours[key]
            amount = self._amount(table, row, key, per)
            if not is_part:
                hours[m, t] = amount * self._counts(table, row, source, per)[t]
            elif usual.get(key, np.inf) == np.inf:
                hours[m, t] = amount + (hours[m, t] if self._is_dated[key][m, t] else 0.0)
            else:
                share = _open(day, self._working_days(usual)) if day else 1
                was = share * self._amount(table, usual, key, per)
                hours[m, t] = max(hours[m, t] + amount - was, 0)
            self._is_dated[key][m, t] = True
        if not is_part and days and day and day != days.start:
            entry = f"{label} for {self._frame.periods[t]}"
            table.record.note("A day's row gives the capacity of its whole period", entry)
        if "overtime cost" in own:
            self._price[m, t] = own["overtime cost"] / _efficiency(row)

    def _close(self, capacity: np.ndarray, limit: np.ndarray) -> None:
        """A period without capacity has no overtime either, unless its own row gives a limit."""
        frame, (is_dated, has_own_limit) = self._frame, self._is_dated.values()
        for t in self._calendar.added:
            unknown = np.isnan(capacity[:, t]) & is_dated.any(axis=1)
            capacity[unknown, t], is_dated[unknown, t] = 0.0, True
        closed = (capacity == 0) & is_dated & ~has_own_limit
        limit[closed], resources = 0.0, list(frame.export.resources)
        for m, t in np.argwhere(closed):
            frame.record.note("Closed, with no overtime", f"{resources[m]} in {frame.periods[t]}")


def _hours_span(table: MeasuredTable, span: str) -> str:
    """What hours are per, once they are multiplied by the shifts."""
    if span == "shift" and "shifts" in table.columns:
        span = table.units[table.columns["shifts"]].span or "day"
    return span.replace("working ", "")


def _days_span(table: MeasuredTable) -> str:
    """What the column of working days is per."""
    most = max((found[0] for r in table.body if (found := table.read(r, "days"))), default=0)
    return table.units[table.columns["days"]].span or ("week" if most <= 7 else "month")


def _efficiency(row: Row) -> float:
    return row.get("efficiency", 1.0) * row.get("utilisation", 1.0)


def _open(day: int, working_days: float) -> float:
    """The share of a day that is worked, in a week that begins on Monday. 0 days means all."""
    return min(max((working_days or 7) - (day - 1) % 7, 0), 1)
