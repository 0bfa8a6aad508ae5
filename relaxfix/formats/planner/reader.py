"""Reads the planner's tables, a workbook or a folder of CSV files, as an instance."""

from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.formats.cells.frames import sheets_of_frames
from relaxfix.formats.cells.sheets import sheets_of
from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.planner.amounts import UNIT_NAMES
from relaxfix.formats.planner.capacity import Capacity
from relaxfix.formats.planner.export import Export
from relaxfix.formats.planner.frame import Frame, is_new
from relaxfix.formats.planner.layout import LAYOUTS
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.planner.measures import Measures
from relaxfix.formats.planner.rule_reader import plant_rules
from relaxfix.formats.planner.suspects import ask_of_variants
from relaxfix.formats.sources import Source
from relaxfix.lotsizing.bom import CycleError, levels
from relaxfix.lotsizing.instance import Instance, Reading


def read(source: Source, mapping: Mapping) -> Instance:
    """It logs what it has read, and the instance keeps that."""
    return _Reader(Export(sheets_of(source), source.place, mapping)).instance(source.stem)


def read_frames(frames: Any, mapping: Mapping) -> Instance:
    first_headers = {name: layout.needed[0] for name, layout in LAYOUTS.items()}
    sheets = sheets_of_frames(frames, first_headers)
    return _Reader(Export(sheets, "the tables", mapping)).instance("tables")


class _Reader:
    def __init__(self, export: Export) -> None:
        self._export, self._record, self._items = export, export.record, export.items
        self._measures = Measures(export)
        self._frame = Frame(export, self._measures.span)
        self._measures.calendar = self._frame.calendar

    def instance(self, name: str) -> Instance:
        export, frame, measures = self._export, self._frame, self._measures
        given: dict[str, Any] = Capacity(frame, measures).read()
        given |= {"demand": self._demand()} | self._stock() | self._routings()
        runs = (given["unit_time"] + given["setup_time"]).any(axis=0)
        given |= self._item_data(runs) | {"bom": self._bom()} | plant_rules(frame, measures)
        export.faults.raise_any()
        measures.describe()
        names = list(self._items)
        for j in np.flatnonzero(given["demand"].any(axis=1) & ~runs):
            self._record.note("With demand but no routing, and so taken as purchased", names[j])
        time_unit = UNIT_NAMES.get(measures.time_unit, measures.time_unit)
        instance = Instance(
            name=name,
            items=names,
            periods=frame.periods,
            resources=list(frame.resources),
            carryover=export.settings.carryover,
            clear_backlog=export.settings.clear_backlog,
            descriptions=self._descriptions(),
            reading=Reading(self._record.lines(), time_unit, export.files),
            **given,
        )
        self._record.tell(export.place)
        return instance

    def _item_rows(self) -> list[tuple[Table, int, int]]:
        return [(table, r, j) for j, (table, r) in enumerate(self._export.rows("items"))]

    def _item_data(self, runs: np.ndarray) -> dict[str, Any]:
        measures, count = self._measures, len(self._items)
        costs = {key: np.zeros(self._frame.shape) for key in ("holding cost", "setup cost")}
        lead_time, set_up = np.zeros(count), np.zeros(count, dtype=bool)
        for table, r, j in self._item_rows():
            costs["holding cost"][j] = measures.money("items", r, "holding cost", j, None)
            costs["setup cost"][j] = measures.money(
                "items", r, "setup cost", j, None if runs[j] else 0
            )
            if not runs[j] and not name_of(table.cell(r, "setup cost")):
                self._record.rows("A purchased item's empty setup cost is 0", table, [r])
            lead_time[j], set_up[j] = measures.lead_time(r), table.flag(r, "initial setup", False)
        seen: dict[Any, int] = {}
        for table, r, j, t in self._frame.dated_rows("costs"):
            for key, values in costs.items() if is_new(table, r, "period", (j, t), seen) else ():
                cost = measures.money("costs", r, key, j, float(values[j, t]))
                values[j, t] = np.broadcast_to(cost, len(values[j]))[t]
        data = {key.replace(" ", "_"): values for key, values in costs.items()}
        return data | {"lead_time": lead_time, "initial_setup": set_up}

    def _stock(self) -> dict[str, np.ndarray]:
        initial, final = np.zeros((2, len(self._items)))
        for _, r, j in self._item_rows():
            initial[j] = self._measures.quantity("items", r, "initial stock", j, 0.0)
            final[j] = self._measures.quantity("items", r, "final stock", j, 0.0)
        if "stock" in self._export.tables and initial.any():
            self._record.note("The table stock is added to the initial stock in the table items")
        seen: dict[Any, int] = {}
        for table, r in self._export.rows("stock"):
            if (item := self._items.at(table, r, "item")) is not None:
                initial[item] += self._measures.quantity("stock", r, "initial stock", item, 0.0)
                self._note_sum(table, r, item, seen)
        return {"initial_stock": initial, "final_stock": final}

    def _demand(self) -> np.ndarray:
        frame, measures, seen = self._frame, self._measures, dict[Any, int]()
        demand = np.zeros(frame.shape)
        if "demand" not in self._export.wide:
            for table, r, j, t in frame.dated_rows("demand", overdue=True):
                demand[j, t] += measures.quantity("demand", r, "demand", j, 0.0)
                self._note_sum(table, r, (j, t), seen)
            return demand
        columns, labels = frame.wide_periods("demand"), self._export.wide["demand"]
        for c, t in list(columns.items()):
            if t < 0:
                self._record.note("Overdue columns are put into the first period", labels[c])
                columns[c] = 0
            elif t >= len(frame.periods):
                self._record.note("Columns after the horizon are left out", labels[c])
                del columns[c]
        for table, r in self._export.rows("demand"):
            j = self._items.at(table, r, "item") or 0  # after a fault, to find the row's others
            for c, t in columns.items():
                demand[j, t] += measures.quantity("demand", r, c, j, 0.0)
            self._note_sum(table, r, j, seen)
        return demand

    def _bom(self) -> sparse.csr_array:
        amounts: dict[Any, float] = {}
        seen: dict[Any, int] = {}
        for table, r in self._export.rows("bom"):
            j, k = (self._items.at(table, r, key) for key in ("component", "parent"))
            if j is None or k is None:
                continue
            _, unit = self._measures.read("bom", r, "quantity") or (0.0, None)
            amount = self._measures.quantity("bom", r, "quantity", j, 1.0) / self._base("bom", r)
            amount *= self._measures.per_item("bom", r, "quantity", k, unit) if unit else 1.0
            if unit is None:
                self._record.rows("A missing quantity in the bill of materials is 1", table, [r])
            amounts[j, k] = amounts.get((j, k), 0.0) + amount
            self._note_sum(table, r, (j, k), seen, may_be_variant=True)
        places = np.array(list(amounts), dtype=int).reshape(-1, 2).T
        bom = sparse.csr_array(
            (list(amounts.values()), tuple(places)), (len(self._items),) * 2, dtype=float
        )
        bom.eliminate_zeros()
        try:
            levels(bom)
        except CycleError as error:
            r = max(seen[arc] for arc in zip(error.cycle, error.cycle[1:] + error.cycle[:1]))
            self._export.tables["bom"].fault(r, "component", error.describe(list(self._items)))
        return bom

    def _routings(self) -> dict[str, Any]:
        resources, measures = self._frame.resources, self._measures
        unit_time, setup_time = np.zeros((2, len(resources), len(self._items)))
        seen: dict[Any, int] = {}
        for table, r in self._export.rows("routings"):
            m, j = resources.at(table, r, "resource"), self._items.at(table, r, "item")
            if m is not None and j is not None:
                time = measures.time("routings", r, "unit time", None, j)
                unit_time[m, j] += time / self._base("routings", r)
                setup_time[m, j] += measures.time("routings", r, "setup time", 0.0)
                self._note_sum(table, r, (m, j), seen, may_be_variant=True)
        return {"unit_time": unit_time, "setup_time": setup_time}

    def _base(self, name: str, r: int) -> float:
        """How many of the parent, or of the item, a row is for."""
        table = self._export.tables[name]
        base, _ = self._measures.read(name, r, "base quantity") or (1.0, None)
        if not base:
            table.fault(r, "base quantity", "expected a number above 0")
        elif base != 1:
            header = table.headers[table.columns["base quantity"]]
            self._record.note("Converted", f"{table.sheet.name} from its {header} to single units")
        return base or 1.0

    def _note_sum(
        self, table: Table, r: int, key: Any, seen: dict[Any, int], may_be_variant: bool = False
    ) -> None:
        if seen.setdefault(key, r) != r:
            self._record.rows("Summed with an earlier row", table, [r])
            if may_be_variant:
                ask_of_variants(table, (seen[key], r), self._export.faults)

    def _descriptions(self) -> dict[str, str]:
        names, found = list(self._items), {}
        for name in ("demand", "items"):
            has_some = "description" in self._export.tables[name].columns
            for table, r in self._export.rows(name) if has_some else ():
                j = self._items.at(table, r, "item")
                if j is not None and (text := name_of(table.cell(r, "description"))):
                    found[names[j]] = text
        return found
