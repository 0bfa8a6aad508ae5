"""How each item is made: its components and its times, with scrap and yield."""

from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.formats.planner.questions import NOT_YET
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.names import loose
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import mentions
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.units.shares import shares
from relaxfix.formats.planner.vocabulary import as_phrase, listed, truth
from relaxfix.formats.text import shown
from relaxfix.lotsizing.bom import CycleError, explode, levels


class Recipes:
    """The routings and the bill of materials.

    Attributes:
        runs_on: M × J, true where a routing has the item on the resource.
        setup_cost: J, the sum over an item's routing; NaN where that gives none.
        fixed_times: for each item with a time per lot, a family of its own. Unlike a setup, that
            time is needed also where the setup is carried over.
    """

    def __init__(self, frame: Frame, measures: Measures) -> None:
        self._export, self._measures, count = frame.export, measures, frame.shape[0]
        self._unit_time, self._setup_time, fixed = np.zeros((3, len(frame.export.resources), count))
        self.setup_cost = np.full(count, np.nan)
        # What must be started for one good unit: by all that the item says, and by its routing.
        self._started, self._routed, self._wasted = np.ones((3, count))
        for table in self._export.of("items"):
            for factors, keys in ((self._started, _LOSSES), (self._wasted, ["component scrap"])):
                for r, factor in _losses(table, *keys).items():
                    factors[self._export.items.get(table.text(r, "item"), 0)] *= factor
        for table in self._export.of("routings"):
            self._read_routings(table, fixed)
        self.runs_on = self._unit_time + self._setup_time + fixed > 0
        self._bom = self._read_bom()
        if not self._export.settings.carryover:
            self._setup_time, fixed = self._setup_time + fixed, 0 * fixed
        self.fixed_times = [
            {"name": f"{name}, time per lot", "items": [name], "setup_time": fixed[:, j].tolist()}
            for name, j in self._export.items.items()
            if fixed[:, j].any()
        ]

    def arguments(self) -> dict[str, Any]:
        """Those of `Instance`."""
        unit_time = self._unit_time * self._started
        return {"unit_time": unit_time, "setup_time": self._setup_time, "bom": self._bom}

    def check_routings(self, is_sold: np.ndarray, is_stocked: np.ndarray) -> None:
        """An item on no resource is purchased, so see that the tables do not say otherwise."""
        export, names = self._export, list(self._export.items)
        listed_now = {export.items.at(table, r, "item") for table, r in export.rows("routings")}
        if not listed_now:
            cause = "has no routing that counts, so that every item would be purchased"
            export.questions.add(export.of("routings")[0].place, cause)
            return
        is_unmade = explode(self._bom != 0, is_sold | is_stocked) > 0
        is_unmade[[j for j in listed_now if j is not None]] = False
        for j in np.flatnonzero(is_unmade).tolist():
            if loose(names[j]) in export.routed:
                cause = f"no routing of {shown(names[j])} counts, so that it would be purchased"
                export.questions.add(export.of("routings")[0].place, cause)
            elif is_sold[j]:
                export.record.note(
                    "With demand but no routing, and so taken as purchased", names[j]
                )
        has_recipe = self.runs_on.any(axis=0) | (self._bom.sum(axis=0) > 0)
        for table, r, j in export.item_cells("procurement"):
            says = _procurement(table, r)
            if says == "make" and is_unmade[j]:
                table.fault(
                    r, "procurement", f"{shown(names[j])} is to be made, but has no routing"
                )
            elif says == "buy" and has_recipe[j]:
                cause = (
                    f"{shown(names[j])} is to be bought, but can be made too: a choice {NOT_YET}"
                )
                table.ask(
                    "procurement", cause, hint="ignore, to make what has a routing or components"
                )

    def _read_routings(self, table: KnownTable, fixed: np.ndarray) -> None:
        export, measures, losses = self._export, self._measures, _losses(table, *_LOSSES)
        if mentions(table.header("unit time"), "per lot") and "base quantity" not in table.columns:
            entry, cause = (
                ("compute", table.scope, "base quantity"),
                "is per batch, of no stated size",
            )
            export.questions.ask(
                table.where(None, "unit time"), cause, entry, hint="the size of a batch"
            )
        seen: set[tuple[int, int]] = set()
        for r in table.body:
            m, j = export.resources.at(table, r, "resource"), export.items.at(table, r, "item")
            if m is None or j is None:
                continue
            if _is_per_lot(table, r):
                fixed[m, j] += measures.time(table, r, "unit time", None)
            else:
                time = measures.time(table, r, "unit time", None, j)
                self._unit_time[m, j] += time / measures.base(table, r, j)
            self._setup_time[m, j] += measures.time(table, r, "setup time", 0.0)
            if table.has(r, "setup cost"):
                cost = measures.money(table, r, "setup cost", j, 0.0)
                self.setup_cost[j] = np.nan_to_num(self.setup_cost[j]) + cost
            if r in losses:  # what a step loses has been through the steps before it
                self._unit_time[:, j] *= losses[r]
                self._routed[j] *= losses[r]
            table.record.rows("Summed with an earlier row", table, [r] * ((m, j) in seen))
            seen.add((m, j))

    def _read_bom(self) -> sparse.csr_array:
        items, measures = self._export.items, self._measures
        amounts: dict[tuple[int, int], float] = {}
        rows: dict[tuple[int, int], tuple[KnownTable, int]] = {}
        for table in self._export.of("bom"):
            of_lines, of_heads = (
                _losses(table, "scrap", "component yield"),
                _losses(table, "yield", "process loss"),
            )
            lines = [
                (r, items.at(table, r, "component"), items.at(table, r, "parent"))
                for r in table.body
            ]
            heads: dict[int, set[float]] = {}
            for r, _, k in lines:
                heads.setdefault(k or 0, set()).add(of_heads.get(r, 1.0))
            for r, j, k in lines:
                if j is None or k is None:
                    continue
                amount = measures.quantity(table, r, "quantity", j, 1.0) / measures.base(
                    table, r, k
                )
                if found := table.read(r, "quantity"):
                    amount *= measures.per_item(table, r, "quantity", k, found[1])
                else:
                    table.record.rows(
                        "A missing quantity in the bill of materials is 1", table, [r]
                    )
                # A yield that all lines of a parent share is the parent's, and so costs time too.
                amount *= of_lines.get(r, self._wasted[j]) * (
                    of_heads.get(r, 1.0) if len(heads[k]) > 1 else 1
                )
                table.record.rows("Summed with an earlier row", table, [r] * ((j, k) in amounts))
                amounts[j, k], rows[j, k] = amounts.get((j, k), 0.0) + amount, (table, r)
            for k, factors in heads.items():
                self._started[k] *= min(factors) if len(factors) == 1 else 1
        j_of, k_of = np.array(list(amounts), dtype=int).reshape(-1, 2).T
        values = np.array(list(amounts.values())) * (self._started * self._routed)[k_of]
        bom = sparse.csr_array((values, (j_of, k_of)), (len(items),) * 2, dtype=float)
        bom.eliminate_zeros()
        try:
            levels(bom)
        except CycleError as error:
            arcs = zip(error.cycle, error.cycle[1:] + error.cycle[:1])
            table, r = max((rows[arc] for arc in arcs), key=lambda row: row[1])
            table.fault(r, "component", error.describe(list(items)))
            return sparse.csr_array(bom.shape)
        return bom


_LOSSES = ("scrap", "yield", "process loss")


def _losses(table: KnownTable, *keys: str) -> dict[int, float]:
    """By row, how many times as much is needed for what these columns say is lost."""
    factors: dict[int, float] = {}
    for key in table.columns.keys() & keys:
        for r, share in shares(table, key).items():
            factor = 1 + share if "scrap" in key else 1 / (share if "yield" in key else 1 - share)
            factors[r] = factors.get(r, 1.0) * factor
    return factors


def _is_per_lot(table: KnownTable, r: int) -> bool:
    if not (text := table.text(r, "fixed time")):
        return False
    is_per_lot = as_phrase(text) in listed("values", "per lot") or truth(text)
    if is_per_lot is None and as_phrase(text) not in listed("values", "per unit"):
        table.fault(r, "fixed time", f"{shown(text)} says neither per lot nor per unit")
    return bool(is_per_lot)


def _procurement(table: KnownTable, r: int) -> str:
    """Whether the row says "make" or "buy"; empty if it says neither."""
    phrase = as_phrase(table.text(r, "procurement"))
    kinds = (
        kind
        for kind in ("make", "buy")
        if phrase in (*listed("values", kind), *listed("values", f"{kind} code"))
    )
    return next(kinds, "")
