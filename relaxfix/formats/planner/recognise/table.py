"""A sheet that is known to be one of the planner's tables."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import repeat
from typing import Any

from relaxfix.errors import InputError, nearest, unknown
from relaxfix.formats.cells.numbers import EMPTY, amount_or_zero
from relaxfix.formats.cells.sheets import Sheet
from relaxfix.formats.cells.tables import Column
from relaxfix.formats.planner.layout import MEASURES
from relaxfix.formats.planner.mapping import Mapping, simple
from relaxfix.formats.planner.questions import Questions
from relaxfix.formats.planner.recognise.headers import (
    Headers,
    forms,
    header_unit,
    meanings,
    split_line,
)
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.units.amounts import NO_UNIT, Formula, MeasuredTable
from relaxfix.formats.planner.units.parsing import fits
from relaxfix.formats.planner.vocabulary import listed
from relaxfix.formats.text import plain_number, shown

# These change another column. One that a formula has used must not do so again.
_MODIFIERS = ("delivered", "blocked", "base quantity", "converted quantity")


class KnownTable(MeasuredTable):
    """A sheet with its columns found by their headers and by the mapping.

    Attributes:
        kind: its name, or "forecast" for demand that is one.
        said: the mapping's entries for it, by section and name: each a scope and a value.
        settled: columns without a key that have done their work, as a status has.
        added: columns that the sheet does not have.
        forecast_rows: those that a column marks as a forecast.
        blocks: in an exploded bill of materials, which use of its parent each row belongs to.
    """

    layout: Headers

    def __init__(
        self, kind: str, sheet: Sheet, mapping: Mapping, questions: Questions, record: Record
    ) -> None:
        self.kind, name = kind, "demand" if kind == "forecast" else kind
        sections = ("columns", "keep", "compute")
        self.said = {part: mapping.entries_for(part, {name, kind}, sheet.name) for part in sections}
        told = {header: meant for header, (_, meant) in self.said["columns"].items()}
        super().__init__(name, sheet, Headers.of(name, told), questions, record)
        if any(split_line(header)[0] for header in self.headers.values()):
            self.layout = replace(self.layout, has_lines=True)
            self.assign()
        self.settled: set[int] = set()
        self.added: set[int] = set()
        self.forecast_rows: set[int] = set()
        self.blocks: dict[int, object] = {}

    @property
    def unused(self) -> dict[int, str]:
        """The headers of the columns that nothing is read from, and that are not to be ignored."""
        used = {*self.settled, *self.period_columns, *self.item_columns}
        used.update(self.unit_columns.values())
        return {c: header for c, header in self.others.items() if c not in used}

    @property
    def has_open_quantity(self) -> bool:
        """Whether the quantity that counts is known to leave out what is delivered."""
        own = [key for _, key in self.layout.meanings(self.header("quantity"))]
        is_computed = self.position("quantity") in self.added
        return own == ["open"] or is_computed or bool(self.columns.keys() & {"open", "delivered"})

    def distinct(self, column: Column) -> list[str]:
        """A column's texts that are not empty, each once."""
        return [text for text in dict.fromkeys(self.names(column)) if text not in EMPTY]

    def differs(self, column: Column, same: Iterable[Column]) -> bool:
        """Whether a column differs between rows that agree in the others."""
        groups = list(zip(*map(self.names, same)))
        return len(set(zip(groups, self.names(column)))) > len(set(groups))

    def is_told(self, column: Column) -> bool:
        """Whether the mapping says what a column is."""
        return self.position(column) in self.added or bool(self.layout.meant(self.header(column)))

    def pin(self, key: str, column: Column) -> None:
        """Give a column this key, in place of any that it had."""
        c = self.columns[column] if isinstance(column, str) else column
        self.columns = {other: at for other, at in self.columns.items() if at != c} | {key: c}
        self.rivals = [rival for rival in self.rivals if rival[0] != key and rival[1] != c]

    def set_aside(self, *keys: str) -> None:
        """Read nothing from these columns, since another says it all."""
        self.settled.update(self.columns.pop(key) for key in keys if key in self.columns)

    def add_column(self, key: str, header: str, values: Iterable[Any]) -> int:
        body, c = self.body, max(self.headers, default=-1) + 1
        for r, value in zip(body, values):
            self.cells[r].append(value)
        self.headers[c] = header
        self.added.add(c)
        self.pin(key, c)
        return c

    def compute(self, place: str) -> None:
        """Add the columns that the mapping gives as constants or formulas."""
        positions = {form: c for c, text in self.headers.items() for form in forms(text)[::-1]}
        for header, (scope, text) in self.said["compute"].items():
            where = f"{place}: compute: {scope}: {header}"
            if not (found := meanings(self.name, header)):
                raise InputError(f"{where}: {unknown('column', header, self.layout.columns)}")
            key = found[0][1]
            self.set_aside(key)
            is_number = key in MEASURES and simple(text) not in listed("values", "no limit")
            is_constant = simple(text) not in positions and re.fullmatch(r"[\d.]+ ?[^ ]*", text)
            if is_number and not is_constant:
                self._add_formula(key, header, _formula(text, positions, where))
            elif simple(text) in positions:
                self.add_column(key, header, self.values(positions[simple(text)]))
            else:
                number = plain_number(text) if is_number else None
                self.add_column(key, header, repeat(text if number is None else number))

    def _add_formula(self, key: str, header: str, formula: Formula) -> None:
        """The result has the unit of its first column, unless the mapping gives one."""
        used = [(c, power) for term in formula for c, power in term if isinstance(c, int)]
        for other, c in list(self.columns.items()):
            is_modifier = other in _MODIFIERS or MEASURES.get(other) in ("share", "count")
            if is_modifier and c in dict(used):
                del self.columns[other]
        self.settled.update(dict(used))
        unit = header_unit(header, key)
        units = [self.layout.unit(self.headers[c], key) for c, power in used if power > 0]
        if MEASURES[key] == "share":
            unit = unit.over(NO_UNIT._replace(of="fraction"))
        elif not unit.of and (own := [u for u in units if u.of != "%" and fits(u, key)]):
            unit = unit.over(own[0]._replace(span=""))
        spans = [u.span for u in units if u.span]  # of hours per shift × shifts per week, the last
        c = self.add_column(key, header, repeat(""))
        self.formulas[c] = formula
        self.units[c] = unit._replace(span=unit.span or "".join(spans[-1:]), strange="")


def _formula(text: str, positions: dict[str, int], where: str) -> Formula:
    """Parse headers and numbers with + - * / between spaces. A header may hold such a sign."""
    parts, formula, at = ["+", *re.split(r"\s+([-+*/])\s+", text)], Formula(), 1
    while at < len(parts):
        ends = range(len(parts), at, -2)
        end = next((e for e in ends if simple(" ".join(parts[at:e])) in positions), at + 1)
        name, sign = simple(" ".join(parts[at:end])), parts[at - 1]
        if name not in positions and plain_number(name.removesuffix("%").strip()) is None:
            hint = nearest(name, positions) or "; put spaces around + - * and /"
            raise InputError(f"{where}: {shown(name)} is neither a number nor a header{hint}")
        number = amount_or_zero(name, ".").value / (100 if name.endswith("%") else 1)
        if sign in "+-":
            formula.append([(-1.0, 1)] * (sign == "-"))
        formula[-1].append((positions.get(name, number), -1 if sign == "/" else 1))
        at = end + 1
    return formula
