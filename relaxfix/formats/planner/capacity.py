"""The capacity table: what holds in every period, and the rows that change one."""

from typing import Any

import numpy as np

from relaxfix.formats.cells.tables import Column, name_of
from relaxfix.formats.planner.frame import Frame, is_new
from relaxfix.formats.planner.layout import NO_LIMIT
from relaxfix.formats.planner.measures import Measures
from relaxfix.formats.text import shown
from relaxfix.lotsizing.instance import DEFAULT_OVERTIME_COST

_LENGTHS = ("day", "week", "month", "quarter")


class Capacity:
    def __init__(self, frame: Frame, measures: Measures) -> None:
        self._frame, self._measures, self._calendar = frame, measures, frame.calendar
        self._table = frame.export.tables["capacity"]
        shape = len(frame.resources), len(frame.periods)
        self._hours = {"capacity": np.full(shape, np.nan), "overtime limit": np.full(shape, np.inf)}
        self._price = np.full(shape, DEFAULT_OVERTIME_COST)
        self._has_own_limit, self._is_dated = np.zeros((2, *shape), dtype=bool)
        self._usual: dict[tuple[int, str], float] = {}  # as the undated row has it
        self._seen: dict[Any, int] = {}

    def read(self) -> dict[str, np.ndarray]:
        frame, table = self._frame, self._table
        columns = frame.wide_periods("capacity")
        rows = [r for _, r in frame.export.rows("capacity")]
        for r in sorted(rows, key=lambda r: frame.label("capacity", r) != ""):
            if (m := frame.resources.get(name_of(table.cell(r, "resource")))) is None:
                continue
            if label := frame.label("capacity", r):
                self._dated(r, "capacity", m, label, frame.period("capacity", r))
            elif is_new(table, r, "resource", (m,), self._seen):
                self._undated(r, m)
                for c, t in columns.items():
                    self._dated(r, c, m, frame.export.wide["capacity"][c], t)
        self._close()
        capacity, limit = self._hours.values()
        for resource, row in zip(frame.resources, np.isnan(capacity)):
            if row.any():
                where = "any period" if row.all() else f"period {frame.periods[row.argmax()]}"
                frame.faults.add(
                    table.place, f"resource {shown(resource)} has no capacity for {where}"
                )
        return {"capacity": capacity, "overtime_cost": self._price, "overtime_limit": limit}

    def _time(self, r: int, column: Column) -> float | None:
        text = name_of(self._table.cell(r, column)).casefold()
        if column == "overtime limit" and text in NO_LIMIT:
            return np.inf
        value = self._measures.time(
            "capacity", r, column, None if isinstance(column, int) else -1.0
        )
        return None if value < 0 else value

    def _span(self, r: int, column: Column, value: float) -> str:
        found = self._measures.read("capacity", r, column) if np.isfinite(value) else None
        return ((found and found[1].span) or self._measures.span).replace("working ", "")

    def _counts(self, r: int, column: Column, value: float) -> np.ndarray:
        """How many times the row's amount each period has."""
        calendar, working = self._calendar, self._frame.export.settings.working_days
        if not (span := self._span(r, column, value)) or not 0 < value < np.inf:
            return np.ones(len(calendar.names))
        counts = self._measures.per_period("capacity", column, span)
        if calendar.length == "day" and span != "day":
            return counts * 7 / self._working_days(column)
        if span != "day" or calendar.length == "day":
            return counts
        working = self._working_days(column)
        spans = (calendar.days(t) for t in range(len(counts)))
        return np.array(
            [sum(map(self._is_open, d)) if d else n * working / 7 for d, n in zip(spans, counts)]
        )

    def _working_days(self, column: Column) -> int:
        if not (days := self._frame.export.settings.working_days):
            cause = "converts to periods only if the working days of a week are known"
            self._frame.faults.ask(
                self._table.where(None, column), cause, "settings", "working days", "5"
            )
        return days or 7

    def _is_open(self, day: int) -> bool:
        return (day - 1) % 7 < (self._frame.export.settings.working_days or 7)

    def _undated(self, r: int, m: int) -> None:
        for key, table in self._hours.items():
            if (value := self._time(r, key)) is not None:
                self._usual[m, key] = value
                table[m] = value * self._counts(r, key, value)
        self._price[m] = self._measures.money(
            "capacity", r, "overtime cost", None, DEFAULT_OVERTIME_COST
        )
        for t in range(len(self._frame.periods)) if self._calendar.length == "day" else ():
            if (days := self._calendar.days(t)) and not self._is_open(days.start):
                self._hours["capacity"][m, t], self._is_dated[m, t] = 0.0, True

    def _dated(self, r: int, column: Column, m: int, label: str, t: int | None) -> None:
        record, table, calendar = self._frame.record, self._table, self._calendar
        if t is None:
            return
        moment, is_wide = calendar.moments.get(label), isinstance(column, int)
        days = calendar.days(t) if 0 <= t < len(calendar.names) else range(0)
        day = moment.number if moment and moment.kind == "day" else None
        if days == range(0) or (days and day and day not in days):
            entry = f"{label} in {table.sheet.name}"
            record.note("Capacity outside the horizon is left out", entry)
            return
        # A row for less than a period is a part of it, if its unit says so or if all rows are.
        is_shorter = moment and moment.kind in _LENGTHS[: _LENGTHS.index(calendar.length or "day")]
        span, has_usual = self._measures.span, (m, "capacity") in self._usual
        is_part = moment and is_shorter and (span == moment.kind or not (span or has_usual))
        if not is_new(
            table, r, "resource", (m, t, moment.start if moment and is_part else None), self._seen
        ):
            return
        for key, source in [("capacity", column), *[("overtime limit",) * 2] * (not is_wide)]:
            if (value := self._time(r, source)) is None:
                continue
            hours, usual = self._hours[key], self._usual.get((m, key))
            if not is_part:
                hours[m, t] = value * self._counts(r, source, value)[t]
            elif usual is None or usual == np.inf:
                is_first = not (self._is_dated if key == "capacity" else self._has_own_limit)[m, t]
                hours[m, t] = value + (0.0 if is_first else hours[m, t])
            else:
                hours[m, t] = max(hours[m, t] + value - usual * (not day or self._is_open(day)), 0)
            (self._is_dated if key == "capacity" else self._has_own_limit)[m, t] = True
        if not is_part and days and day and day != days.start:
            record.note(
                "A day's row gives the capacity of its whole period",
                f"{label} for {self._frame.periods[t]}",
            )
        self._price[m, t] = self._measures.money(
            "capacity", r, "overtime cost", None, float(self._price[m, t])
        )

    def _close(self) -> None:
        """A period without capacity has no overtime either, unless its own row gives a limit."""
        frame, (capacity, limit) = self._frame, self._hours.values()
        for t in self._calendar.added:
            if (unknown := np.isnan(capacity[:, t]) & self._is_dated.any(axis=1)).any():
                capacity[unknown, t], self._is_dated[unknown, t] = 0.0, True
        closed = (capacity == 0) & self._is_dated & ~self._has_own_limit
        limit[closed], resources = 0.0, list(frame.resources)
        for m, t in np.argwhere(closed):
            frame.record.note("Closed, with no overtime", f"{resources[m]} in {frame.periods[t]}")
