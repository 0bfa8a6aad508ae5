"""Where a row of an export belongs: its item, its resource and its period."""

from collections.abc import Iterator
from typing import Any

from relaxfix.errors import nearest
from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.planner.calendar import Calendar
from relaxfix.formats.planner.columns import period_hint
from relaxfix.formats.planner.dates import Moments
from relaxfix.formats.planner.export import Export
from relaxfix.formats.planner.headers import words
from relaxfix.formats.planner.languages import month_number, plain
from relaxfix.formats.planner.spacing import Labels, UnclearError
from relaxfix.formats.text import shown
from relaxfix.lotsizing.limits import check_size

_KEY = {"demand": "item", "capacity": "resource"}


class Frame:
    """An export on its calendar. `span` is what the capacity is given per."""

    def __init__(self, export: Export, span: str) -> None:
        self.export, self.record, self.faults = export, export.record, export.faults
        self.items, self.resources = export.items, export.resources
        self._labels = {name: self._labels_of(name) for name in export.tables}
        labels = Labels(
            self._runs("demand"),
            self._runs("capacity"),
            self._header("demand") if "demand" not in export.wide else "",
            self._is_calendar(),
            span,
        )
        self.calendar = self._calendar(labels)
        self.periods = self._period_names()
        self.calendar.describe(self.record, labels, self.periods)
        self.shape = len(self.items), len(self.periods)
        check_size(export.place, *self.shape, len(self.resources))
        self._found: dict[str, int | None] = {}

    def label(self, name: str, r: int) -> str:
        return self._labels[name].get(r, "")

    def period(self, name: str, r: int) -> int | None:
        """It may be outside the horizon. None after a fault."""
        return self._find(self.export.tables[name], r, "period", self.label(name, r))

    def wide_periods(self, name: str) -> dict[int, int]:
        """The period of each column of a wide table."""
        table, labels = self.export.tables[name], self.export.wide.get(name, {})
        first: dict[str, int] = {}
        for c in (c for c in labels if first.setdefault(table.headers[c], c) != c):
            table.fault(None, c, "a second column for this period")
        periods = {c: self._find(table, None, c, label) for c, label in labels.items()}
        return {c: t for c, t in periods.items() if t is not None}

    def dated_rows(self, name: str, overdue: bool = False) -> Iterator[tuple[Table, int, int, int]]:
        """Each row within the horizon, with its item and period.

        Args:
            overdue: what is due before the horizon is still owed, and goes into its first period.
        """
        for table, r in self.export.rows(name):
            j, t = self.items.at(table, r, "item"), self.period(name, r)
            if t is not None and t < 0 and overdue:
                self.record.rows("Overdue, and put into the first period", table, [r])
                t = 0
            if t is not None and not 0 <= t < len(self.periods):
                self.record.rows("Left out as outside the horizon", table, [r])
            elif j is not None and t is not None:
                yield table, r, j, t

    def _find(self, table: Table, r: int | None, column: str | int, label: str) -> int | None:
        if label not in self._found:
            self._found[label] = self.calendar.find(label)
        if (t := self._found[label]) is None and label in self.calendar.moments.open:
            cause = f"{label} may have its day or its month first"
            self.faults.ask(table.where(r, column), cause, "settings", "date order", "day first")
        elif t is None and not label:
            table.fault(r, column, "is empty; expected the period")
        elif t is None:
            table.fault(r, column, f"unknown period {shown(label)}{nearest(label, self.periods)}")
        return t

    def _header(self, name: str) -> str:
        """Of the column of periods, or what the mapping calls it."""
        table = self.export.tables[name]
        header = table.headers.get(table.columns.get("period", -1), "")
        told = self.export.mapping.column(name, header) or ""
        return header if told.casefold() in ("", "period") else told

    def _labels_of(self, name: str) -> dict[int, str]:
        """By row. A year in a column of its own is joined to its week or month."""
        table = self.export.tables[name]
        if "period" not in table.columns:
            return {}
        labels = dict(zip(table.body, table.names("period")))
        kind, years = period_hint(self._header(name)), set(table.names("year")) - {""}
        # Listed periods, and those that are mere numbers within one year, go by their own names.
        if len(years) > (not kind) and not self.export.listed:
            days = [
                c for c, text in table.others.items() if words(text) == ["day"] and kind == "month"
            ]
            for r, year in zip(table.body, table.names("year")):
                labels[r] = _joined(
                    year, labels[r], kind, name_of(table.cell(r, days[0])) if days else ""
                )
        return {r: labels[r] for _, r in self.export.rows(name)}

    def _runs(self, name: str) -> list[list[str]]:
        if name in self.export.wide:
            return [list(self.export.wide[name].values())]
        table, runs = self.export.tables[name], dict[Any, list[str]]()
        for r, label in self._labels[name].items():
            if label:
                runs.setdefault(table.cell(r, _KEY[name]), []).append(label)
        return list(runs.values())

    def _is_calendar(self) -> bool:
        rows = self.export.rows("capacity")
        usual = {name_of(t.cell(r, "resource")) for t, r in rows if not self.label("capacity", r)}
        return "capacity" in self.export.wide or len(usual) < len(self.resources)

    def _calendar(self, labels: Labels) -> Calendar:
        export, settings = self.export, self.export.settings
        hints = {label: "" for columns in export.wide.values() for label in columns.values()}
        for name in sorted(export.tables, key=lambda name: name != "demand"):
            hint = period_hint(self._header(name))
            hints = dict.fromkeys(self._labels[name].values(), hint) | hints
        hint = period_hint(labels.header)
        hints = dict.fromkeys((settings.first_period, settings.last_period), hint) | hints
        place = export.tables["demand"].place
        try:
            if not (any(labels.runs) or export.listed):
                raise UnclearError(
                    "has no periods: give each a column, or add a period column", "", ""
                )
            return Calendar(labels, Moments(hints, settings.date_order), settings, export.listed)
        except UnclearError as error:
            cause, setting, example = error.args
            if setting:
                self.faults.ask(place, cause, "settings", setting, example)
            else:
                self.faults.add(place, cause)
            self.faults.raise_any()
            raise

    def _period_names(self) -> list[str]:
        """Beside a column of years, periods keep their own cells as names while these differ."""
        table, names = self.export.tables["demand"], self.calendar.names
        own = (
            {label: name_of(table.cell(r, "period")) for r, label in self._labels["demand"].items()}
            if "year" in table.columns
            else {}
        )
        short = [own.get(name, "") for name in names]
        return short if all(short) and len(set(short)) == len(names) else names


def _joined(year: str, label: str, kind: str, day: str) -> str:
    number = label.lstrip("WwKkCc ") if not label.isdecimal() else label
    month = month_number(plain(label).strip(".")) if not number.isdecimal() else None
    if not (
        len(year) == 4 and year.isdecimal() and (month or (number.isdecimal() and len(number) < 3))
    ):
        return label
    if month or (kind == "month" and label.isdecimal()):
        return f"{year}-{month or int(label):02}" + (f"-{int(day):02}" if day.isdecimal() else "")
    if kind == "week" or number != label:
        return f"{year}-W{int(number):02}"
    return f"{year}-{'Q' if kind == 'quarter' else 'P'}{int(number)}"


def is_new(table: Table, r: int, column: str, key: tuple[Any, ...], seen: dict[Any, int]) -> bool:
    """False for a repeated row, which is a fault."""
    if seen.setdefault(key, r) != r:
        table.fault(r, column, f"repeats row {seen[key] + 1}; merge the two rows")
    return seen[key] == r
