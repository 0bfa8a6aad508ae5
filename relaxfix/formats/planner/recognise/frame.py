"""Where a row of an export belongs: its item and its period."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from relaxfix.errors import InputError, nearest
from relaxfix.formats.cells.tables import Column
from relaxfix.formats.planner.calendar.dates import KINDS, Moments
from relaxfix.formats.planner.calendar.horizon import Calendar
from relaxfix.formats.planner.calendar.spacing import Labels, UnclearError, distinct
from relaxfix.formats.planner.mapping import simple
from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import words
from relaxfix.formats.planner.vocabulary import month_number, plain
from relaxfix.formats.text import as_typed, shown


class Frame:
    """An export on its calendar. `span` is what the capacity is given per.

    Attributes:
        labels: of each table's rows.
        periods: their names.
    """

    def __init__(self, export: Export, span: str) -> None:
        self.export, self.record, self.questions = export, export.record, export.questions
        self._spelt = {simple(label): label for label in export.listed}
        self.labels = {table: self._labels_of(table) for table in export.tables}
        self._found: dict[str, int | None] = {}
        demand = export.of("demand")
        header = next((_header(table) for table in demand if not table.period_columns), "")
        ends = export.settings.first_period, export.settings.last_period
        hints = dict.fromkeys(ends, _kind(header))
        for table in sorted(export.tables, key=lambda table: table.name == "demand"):
            hints |= dict.fromkeys(self.labels[table].values(), _kind(_header(table)))
            hints |= dict.fromkeys(table.period_columns.values(), "")
        self._moments = Moments(hints, export.settings.date_order)
        runs = {table: self._runs(table) for table in export.of("demand", "capacity")}
        forecast = [run for table in demand if table.kind == "forecast" for run in runs[table]]
        labels = Labels(
            [run for table in demand for run in runs[table]],
            [run for table in export.of("capacity") for run in runs[table]],
            header,
            self._has_only_dated_capacity(),
            span,
            distinct(forecast) if len(demand) > 1 else (),
        )
        self.calendar = self._calendar(labels, hints)
        self.periods = self._period_names(demand[0])
        self.calendar.describe(self.record, labels, self.periods)
        self.shape = len(export.items), len(self.periods)

    def period(self, table: KnownTable, r: int) -> int | None:
        """A row's period, which may be outside the horizon. None after a fault."""
        return self._find(table, r, "period", self.labels[table].get(r, ""))

    def period_columns(self, table: KnownTable) -> dict[int, int]:
        """The period of each column of a wide table."""
        first: dict[str, int] = {}
        for c in (c for c in table.period_columns if first.setdefault(table.headers[c], c) != c):
            table.fault(None, c, "a second column for this period")
        periods = {
            c: self._find(table, None, c, label) for c, label in table.period_columns.items()
        }
        return {c: t for c, t in periods.items() if t is not None}

    def cells(
        self, table: KnownTable, overdue: bool = False
    ) -> Iterator[tuple[int, Column, int, int]]:
        """Each quantity within the horizon: its row, its column, its item and its period.

        Args:
            overdue: what is due before the horizon is still owed, and goes into its first period.
        """
        items, end = self.export.items, len(self.periods)
        across = {c: items.of(name, table, None, c) for c, name in table.item_columns.items()}
        wide = {}
        for c, t in self.period_columns(table).items():
            if t < end and (t >= 0 or overdue):
                wide[c] = max(t, 0)
            if not 0 <= t < end:
                fate = "put into the first period" if c in wide else "left out"
                self.record.note(f"Columns outside the horizon are {fate}", table.period_columns[c])
        for r in table.body:
            j = None if across else items.at(table, r, "item")
            if table.period_columns:
                yield from ((r, c, j or 0, t) for c, t in wide.items())  # or 0: to find all faults
            elif (when := self.period(table, r)) is None:
                continue
            elif when >= end or (when < 0 and not overdue):
                self.record.rows("Left out as outside the horizon", table, [r])
            else:
                if when < 0:
                    self.record.rows("Overdue, and put into the first period", table, [r])
                if j is not None:
                    yield r, "quantity", j, max(when, 0)
                yield from ((r, c, k, max(when, 0)) for c, k in across.items() if k is not None)

    def _find(self, table: KnownTable, r: int | None, column: Column, label: str) -> int | None:
        if label not in self._found:
            self._found[label] = self.calendar.find(label)
        if (t := self._found[label]) is not None:
            return t
        moments = self.calendar.moments
        if label in moments.open:
            cause = f"{label} may have its day or its month first"
            self.questions.ask_setting(table.where(r, column), cause, "date order")
        elif not label:
            table.fault(r, column, "is empty; expected the period")
        elif moments.is_malformed(label):
            table.fault(r, column, _no_date(label))
        else:
            table.fault(r, column, f"unknown period {shown(label)}{nearest(label, self.periods)}")
        return None

    def _labels_of(self, table: KnownTable) -> dict[int, str]:
        """By row. A year in a column of its own is joined to its week or month."""
        if "period" not in table.columns:
            return {}
        own = {
            text: text if text in self.export.listed else self._spelt.setdefault(simple(text), text)
            for text in dict.fromkeys(table.names("period"))
        }
        labels = dict(zip(table.body, map(own.__getitem__, table.names("period"))))
        kind = _kind(_header(table))
        # Listed periods, and those that are mere numbers within one year, go by their own names.
        if len(table.distinct("year")) > (not kind) and not self.export.listed:
            days = [
                c for c, text in table.others.items() if words(text) == ("day",) and kind == "month"
            ]
            for r, year in zip(table.body, table.names("year")):
                labels[r] = _joined(year, labels[r], kind, table.text(r, days[0]) if days else "")
        return labels

    def _runs(self, table: KnownTable) -> list[list[str]]:
        """The labels of each item or resource, in the order of the rows, without the malformed."""
        labels, runs = table.period_columns or self.labels[table], dict[object, list[str]]()
        checked = () if self.export.listed else set(labels.values())
        malformed = set(filter(self._moments.is_malformed, checked))
        for at, label in labels.items():
            r, column = (None, at) if table.period_columns else (at, "period")
            if label in malformed:
                table.fault(r, column, _no_date(label))
            elif label:
                runs.setdefault(r and table.cell(r, table.layout.needed[0]), []).append(label)
        return list(runs.values())

    def _has_only_dated_capacity(self) -> bool:
        """Whether some resource has no row that holds in every period."""
        rows = self.export.rows("capacity")
        usual = {
            t.text(r, "resource")
            for t, r in rows
            if not (t.period_columns or self.labels[t].get(r))
        }
        return len(usual) < len(self.export.resources)

    def _calendar(self, labels: Labels, hints: dict[str, str]) -> Calendar:
        """Where a setting is asked for, a trial value lets the reading find the other questions."""
        export, settings, moments = self.export, self.export.settings, self._moments
        place = export.of("demand")[0].place
        while any(labels.runs) or export.listed:
            try:
                return Calendar(labels, moments, settings, export.listed)
            except UnclearError as error:
                if error.setting:
                    self.questions.ask_setting(place, str(error), error.setting)
                else:
                    self.questions.add(place, str(error))
                field = error.setting.replace(" ", "_")
                if not error.trial or getattr(settings, field):
                    self.questions.raise_any()
                settings = replace(settings, **{field: error.trial})  # type: ignore[arg-type]
                moments = Moments(hints | {error.trial: ""}, settings.date_order)
        self.questions.raise_any()  # which may be why there is no label
        raise InputError(f"{place}: has no periods: give each a column, or add a period column")

    def _period_names(self, table: KnownTable) -> list[str]:
        """Beside a column of years, periods keep their own cells as names while these differ."""
        rows = self.labels[table].items() if "year" in table.columns else ()
        own = {label: table.text(r, "period") for r, label in rows}
        short = [own.get(name, "") for name in self.calendar.names]
        return short if all(short) and len(set(short)) == len(short) else self.calendar.names


def _header(table: KnownTable) -> str:
    """The header of the column of periods, or what the mapping calls it."""
    header = table.header("period")
    meant = table.layout.meant(header) or ""
    return header if meant.casefold() in ("", "period") else meant


def _kind(header: str) -> str:
    """What a column's bare numbers are: weeks, months or quarters."""
    kinds = {KINDS.get(word) for word in words(header) if len(word) > 1}
    return next((kind for kind in ("week", "month", "quarter") if kind in kinds), "")


def _no_date(label: str) -> str:
    why = ", since that year has 52 weeks" * ("53" in label and len(label) < 12)
    advice = "If it is a name, list it in a table 'periods'"
    return f"{shown(label)} looks like a date, but is none{why}. {advice}"


@lru_cache(maxsize=4096)
def _joined(year: str, label: str, kind: str, day: str) -> str:
    year, label, day = map(as_typed, (year, label, day))
    number = label.lstrip("WwKkCc ") if not label.isdecimal() else label
    month = month_number(plain(label).strip(".")) if not number.isdecimal() else None
    is_numbered = number.isdecimal() and len(number) < 3
    if not (len(year) == 4 and year.isdecimal() and (month or is_numbered)):
        return label
    if month or (kind == "month" and label.isdecimal()):
        return f"{year}-{month or int(label):02}" + (f"-{int(day):02}" if day.isdecimal() else "")
    if kind == "week" or number != label:
        return f"{year}-W{int(number):02}"
    return f"{year}-{'Q' if kind == 'quarter' else 'P'}{int(number)}"
