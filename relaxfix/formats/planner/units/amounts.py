"""A table whose numbers are read with their units, and whose columns may be computed."""

import math
from collections.abc import Sequence
from typing import Any

from relaxfix.formats.cells.numbers import EMPTY, Formatted
from relaxfix.formats.cells.sheets import Sheet
from relaxfix.formats.cells.tables import Column, Layout, Table, name_of
from relaxfix.formats.planner.layout import MEASURES
from relaxfix.formats.planner.questions import Questions
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.units.parsing import Unit, fits, unit_in
from relaxfix.formats.planner.vocabulary import listed
from relaxfix.formats.text import shown
from relaxfix.plant.instance import LARGEST_VALUE

NO_UNIT = Unit()
# A sum of products. Each factor is a column's position or a number, with its exponent.
Formula = list[list[tuple[int | float, int]]]


class MeasuredTable(Table):
    """One sheet as the planner's table `name`.

    Attributes:
        scope: what a mapping calls it.
        mark: its decimal mark, if that is known.
        units: of the headers, by position.
        unit_columns: for a key, the column that has its unit in each row.
        period_columns: in a wide table, the period's label of each column.
        item_columns: where the items stand across the top, the name of each column.
        formulas: of the computed columns, by position.
    """

    def __init__(
        self, name: str, sheet: Sheet, layout: Layout, questions: Questions, record: Record
    ) -> None:
        super().__init__(sheet, layout, questions)
        self.name = self.scope = name
        self.questions, self.record = questions, record
        self.mark: str | None = None
        self.units: dict[int, Unit] = {}
        self.unit_columns: dict[str, int] = {}
        self.period_columns: dict[int, str] = {}
        self.item_columns: dict[int, str] = {}
        self.formulas: dict[int, Formula] = {}
        self.currencies: set[str] = set()

    @property
    def numbers(self) -> list[int]:
        """The positions of the columns of numbers."""
        keyed = (c for key, c in self.columns.items() if key in MEASURES)
        operands = (c for f in self.formulas.values() for t in f for c, _ in t if type(c) is int)
        return list(dict.fromkeys([*keyed, *operands, *self.period_columns, *self.item_columns]))

    def key(self, column: Column) -> str:
        """The key of a column. One that is given by its position is a period's or an item's."""
        if isinstance(column, str):
            return column
        return "capacity" if self.name == "capacity" else "quantity"

    def header(self, column: Column) -> str:
        c = self.position(column)
        return "" if c is None else self.headers[c]

    def text(self, r: int, column: Column) -> str:
        return name_of(self.cell(r, column))

    def has(self, r: int, column: Column) -> bool:
        """Whether the cell is filled in or computed."""
        if self.position(column) in self.formulas:
            return self.read(r, column) is not None
        return self.text(r, column) not in EMPTY

    def is_unlimited(self, r: int, column: Column) -> bool:
        return self.text(r, column).casefold() in listed("values", "no limit")

    def ask(self, column: Column, cause: str, answer: str = "", hint: str = "") -> None:
        """Ask what a column holds."""
        entry = "columns", self.scope, self.header(column)
        self.questions.ask(self.where(None, column), cause, entry, answer, hint)

    def leave_out(self, rows: Sequence[int], why: str) -> None:
        if gone := set(rows):
            self.record.rows(f"Left out {why}", self, gone)
            self.body[:] = [r for r in self.body if r not in gone]

    def read(self, r: int, column: Column, signed: bool = False) -> tuple[float, Unit] | None:
        """The number in a cell, and its unit. None if the cell is empty."""
        if (c := self.position(column)) is None:
            return None
        unit = self.units.get(c, NO_UNIT)
        if c in self.formulas:
            value = self._computed(r, c)
            return None if value is None else (value * unit.times, unit)
        cell = self.cells[r][c]
        if type(cell) is float and 0 <= cell < LARGEST_VALUE and not self.unit_columns:
            return cell * unit.times, unit  # nearly every cell of a long list
        if (amount := self.amount(r, c, self.mark, signed)) is None:
            return None
        if self.unit_columns and (at := self.unit_columns.get(self.key(column))) is not None:
            unit = unit_in(self.text(r, at), False, True).over(unit)
        if amount.unit:
            unit = self._cell_unit(r, c, self.key(column), amount.unit, unit)
        return amount.value * unit.times, unit

    def _cell_unit(self, r: int, c: int, key: str, text: str, of_column: Unit) -> Unit:
        if text == ":" and of_column.of in ("min", "s"):
            self.fault(r, c, "may be hours and minutes, or minutes and seconds; give a number")
            return of_column
        own = unit_in(text.replace(":", "h"), False, MEASURES[key] != "quantity")
        is_known = own != NO_UNIT and not own.strange
        if isinstance(self.cells[r][c], Formatted):  # its stored number is not scaled
            if not is_known or own.of in ("", "money"):
                return of_column
            own = own._replace(times=1.0)
        if not (is_known and fits(own, key)):
            cell = self.text(r, c) + f" {text}" * isinstance(self.cell(r, c), float)
            self.fault(r, c, f"{shown(cell)} is not a number" + f" of the {key}" * is_known)
            return of_column
        if own.of == "money":
            self.currencies.add({"EUR": "€", "USD": "$", "GBP": "£"}.get(text.upper(), text))
        return own.over(of_column)

    def _computed(self, r: int, c: int) -> float | None:
        """An empty cell counts as 0 in a sum. It is a fault in a product, unless all are empty."""
        cells: dict[Any, float | None] = {
            at: self._operand(r, at)
            for term in self.formulas[c]
            for at, _ in term
            if type(at) is int
        }
        if cells and all(value is None for value in cells.values()):
            return None
        total = 0.0
        for term in self.formulas[c]:
            factors = [(cells[at] if type(at) is int else at, power) for at, power in term]
            columns = sum(type(at) is int for at, _ in term)
            if any((x is None and columns > 1) or (not x and power < 0) for x, power in factors):
                self.fault(r, c, "cannot be computed: a factor is empty, or a divisor is 0")
                return 0.0
            total += math.prod((x or 0.0) ** power for x, power in factors)
        if total < 0:  # such as an order of which more was delivered
            self.record.rows("A computed value below 0 is 0", self, [r])
        return max(total, 0.0)

    def _operand(self, r: int, c: int) -> float | None:
        amount = self.amount(r, c, self.mark, signed=True)
        return amount and amount.value / (100 if "%" in amount.unit + self.headers[c] else 1)
