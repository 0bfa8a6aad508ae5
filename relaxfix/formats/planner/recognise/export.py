"""An export as tables: each with its columns, its rows that count, and its units."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import product

from relaxfix.formats.cells.sheets import Sheet
from relaxfix.formats.planner.layout import MEASURES, ORDERS, REQUIRED, VALIDITY
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.planner.questions import Questions
from relaxfix.formats.planner.recognise import columns, explosions, missing, unused, usage
from relaxfix.formats.planner.recognise.finding import find_tables
from relaxfix.formats.planner.recognise.names import Names, loose
from relaxfix.formats.planner.recognise.rows import tidy_rows
from relaxfix.formats.planner.recognise.sheets import (
    WHICH_TABLE,
    ask_of_bare_headers,
    ask_of_empty,
    ask_of_sheet,
    ask_of_title,
)
from relaxfix.formats.planner.recognise.status import keep_what_counts
from relaxfix.formats.planner.recognise.sums import check_sums
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import is_total
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.settings import read_settings
from relaxfix.formats.planner.units.notation import decimal_marks
from relaxfix.formats.text import shown

_OF_AN_ITEM = ("bom", "routings", "stock", "costs", "forecast")


class Export:
    """The tables of some sheets. Questions are collected, and raised only if reading cannot go on.

    Attributes:
        items, resources: the position of each name.
        unrouted: the loose names of the items that have routings, of which none counts.
        files: those on disk that hold its tables.
    """

    def __init__(self, sheets: list[Sheet], place: str, mapping: Mapping) -> None:
        self.place, self.questions, self.record = place, Questions(mapping), Record()
        found = find_tables(sheets, mapping)
        tables = [KnownTable(*pair, mapping, self.questions, self.record) for pair in found]
        for table in (table for table in tables if not (table.headers or table.name in REQUIRED)):
            ask_of_empty(table.sheet, self.questions)
        self.tables = [table for table in tables if table.headers or table.name in REQUIRED]
        self.files = tuple({path for _, sheet in found for path in sheet.on_disk})
        usage.check_mapping(mapping, sheets, self.tables)
        counts = Counter(table.name for table in self.tables)
        for table in self.tables:
            table.scope = table.sheet.name if counts[table.name] > 1 else table.name
            columns.take_units_row(table)
            table.compute(mapping.place)
        self._find_columns()
        lacking = self._ask_for_columns()
        self.settings = read_settings([*self.of("settings")], mapping, self.questions)
        self.tables = [table for table in self.tables if table.name != "settings"]
        self._find_rows()
        self._find_names()
        taken = [sheet for _, sheet in found]
        spare = [sheet for sheet in sheets if sheet not in taken and not mapping.sheet(sheet.name)]
        absent = [name for name in REQUIRED if not counts[name]]
        self._ask_of_the_rest(spare, mapping, absent)
        # Tables that lack only numbers can be read on, to find the other questions.
        if absent or lacking - MEASURES.keys() or not (self.items and self.resources):
            self.questions.raise_any()
        usage.note_use(mapping, sheets, spare, self.tables, self.record)

    def of(self, *names: str) -> list[KnownTable]:
        """The sheets of these tables."""
        return [table for table in self.tables if table.name in names]

    def rows(self, *names: str) -> Iterator[tuple[KnownTable, int]]:
        return ((table, r) for table in self.of(*names) for r in table.body)

    def item_cells(self, key: str) -> Iterator[tuple[KnownTable, int, int]]:
        """Each filled cell of a column of the items, with its item. Two sheets must not differ."""
        first: dict[str, tuple[KnownTable, int]] = {}
        for table in (table for table in self.of("items") if key in table.columns):
            for r, name in zip(table.body, table.names("item")):
                if name in self.items and table.has(r, key):
                    other, row = first.setdefault(name, (table, r))
                    if other is not table and other.text(row, key) != table.text(r, key):
                        table.fault(r, key, f"differs from row {row + 1} of {other.sheet.name}")
                    yield table, r, self.items[name]

    def keys(self, *names: str) -> set[str]:
        """The columns that any sheet of these tables has."""
        return {key for table in self.of(*names) for key in table.columns}

    def loose_names(self, name: str, key: str) -> set[str]:
        return {loose(text) for table in self.of(name) for text in table.distinct(key)}

    def _find_columns(self) -> None:
        for key, name in (("item", "items"), ("resource", "capacity")):
            for table in self.of(name):
                columns.adopt(table, key, self.loose_names("routings", key), lists_them=True)
        items = self.loose_names("items", "item")
        known = dict.fromkeys(("item", "parent", "component"), items)
        known["resource"] = self.loose_names("capacity", "resource")
        named = [text for table in self.of("periods") for text in table.names("period")]
        for table in sorted(self.tables, key=lambda table: table.name != "demand"):
            columns.doubt_keys(table)
            columns.settle_quantity(table)
            if table.name == "items":
                columns.find_procurement(table)
            elif table.name == "bom":
                explosions.assign_roles(table, items)
            for key in table.layout.needed if table.name not in ("items", "capacity") else ():
                columns.adopt(table, key, known.get(key, set()))
            if table.name in ORDERS:
                columns.find_items_across(table, items)
            has_amounts = table.columns.keys() & {"quantity", "capacity", "holding cost"}
            if has_amounts and "period" in table.layout.columns:
                columns.find_dates(table)
            if table.name in (*ORDERS, "capacity"):
                columns.find_periods_across(table, named)
            if table.name in ORDERS and sum(not is_total(name) for name in items) == 1:
                columns.name_the_only_item(table, self.of("items")[0].distinct("item")[0])
            if table.name == "demand":
                named += [*table.period_columns.values(), *table.distinct("period")]
        for bom, routings in product(self.of("bom"), self.of("routings")):
            columns.share_sheet(bom, routings)

    def _ask_for_columns(self) -> set[str]:
        """Ask for the columns that are missing, and return their keys."""
        of_items, lacking = self.keys("items", "routings"), set()
        for table in self.tables:
            lacking.update(keys := missing.missing_keys(table, of_items))
            missing.ask_for_missing(table, keys)
            missing.ask_of_rivals(table)
        return lacking

    def _find_rows(self) -> None:
        used: set[str] = set()
        for table in self.of("bom", "routings"):  # a total has only one of the two names
            used.update(*filter(all, zip(*map(table.names, table.layout.needed[:2]))))
        used.update(n for t in self.of("bom") for n in t.names("component") if not is_total(n))
        for table in self.of("items", "capacity"):
            tidy_rows(table, used.__contains__)
        items, resources = Names("item", self.of("items")), Names("resource", self.of("capacity"))
        for table in self.tables:
            items.respell(table, "item", "parent", "component", "top")
            resources.respell(table, "resource")
            if table.name == "bom":
                explosions.leave_out_tops(table)
            if table.name not in ("items", "capacity"):
                has_items = table.layout.needed[0] in ("item", "parent")
                tidy_rows(table, partial(items.knows, table=table) if has_items else bool)
            columns.find_units(table)
        mark = self.settings.decimal_mark
        marks = [mark] * len(self.tables) if mark else decimal_marks([*self.tables])
        for table, table.mark in zip(self.tables, marks):
            if table.name == "bom" and not missing.missing_keys(table):
                explosions.add_parents(table, self.settings.indented_quantities)
                items.respell(table, "parent", "component")  # which have lost their indents

    def _find_names(self) -> None:
        """Leave out the rows that do not count, and with an item all that is its own."""
        routed = self.loose_names("routings", "item")
        self.items = self._names("items", "item")
        self.resources = self._names("capacity", "resource")
        self.listed = list(self._names("periods", "period"))
        for table in self.tables:
            if table.kind in _OF_AN_ITEM and self.items.left_out:
                names = zip(table.body, table.names(table.layout.needed[0]))
                gone = [r for r, name in names if loose(name) in self.items.left_out]
                table.leave_out(gone, "with their item")
            if table.name not in ("items", "capacity", "periods"):
                keep_what_counts(table)
        self.unrouted = routed - self.loose_names("routings", "item")

    def _names(self, name: str, key: str) -> Names:
        before = self.loose_names(name, key)
        for table in (table for table in self.of(name) if key in table.columns):
            keep_what_counts(table)
            first: dict[str | None, int] = {}
            for r in table.body:
                found = table.name_in(r, key)
                if first.setdefault(found, r) != r and found and key != "resource":
                    table.fault(r, key, f"{shown(found)} is in row {first[found] + 1} already")
            if not first:
                self.questions.add(table.place, f"lists no {key}")
        names = Names(key, self.of(name))
        names.left_out = before - set(map(loose, names))
        return names

    def _ask_of_the_rest(self, spare: list[Sheet], mapping: Mapping, absent: list[str]) -> None:
        names = [self.items, self.resources]
        for name in absent:
            self.questions.add(self.place, f"has no table {name!r}; it needs {', '.join(REQUIRED)}")
        for sheet in spare:
            if absent:
                self.questions.suggest(("sheets", sheet.name), WHICH_TABLE)
            ask_of_sheet(sheet, self.tables, names, mapping, self.questions)
        ask_of_bare_headers(self.tables, self.items, self.questions)
        given = self.keys("items", "stock") | {table.name for table in self.tables}
        for table in self.tables:
            unused.ask_of_columns(table, given, *names)
            if not mapping.sheet(table.sheet.name):
                ask_of_title(table)
            if table.columns.keys().isdisjoint(VALIDITY):  # or else that needs the calendar
                check_sums(table)
        for table in self.of("stock") if "initial stock" in self.keys("items") else ():
            if not mapping.sheet(table.sheet.name):
                cause = "gives a stock, as a column of the items does"
                hint = "stock, to add the two; or ignore this sheet or that column"
                self.questions.ask(table.place, cause, ("sheets", table.sheet.name), hint=hint)
