"""The times that each item takes on each resource."""

from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.formats.planner.questions import NOT_YET
from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.names import loose
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import mentions
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.units.shares import LOSSES, loss_factors
from relaxfix.formats.planner.vocabulary import as_phrase, listed, truth
from relaxfix.formats.text import shown
from relaxfix.plant.bom import explode


class Routings:
    """The routings, added up. Tables are M × J.

    Attributes:
        runs_on: true where a routing has the item on the resource.
        setup_cost: J, the sum over an item's routing; NaN where that gives none.
        started: J, what must be started for one good unit, by the losses of the steps.
    """

    def __init__(self, export: Export, measures: Measures) -> None:
        self._export, shape = export, (len(export.resources), len(export.items))
        self._unit_time, self._setup_time, self._lot_time = np.zeros((3, *shape))
        self.setup_cost, self.started = np.full(shape[1], np.nan), np.ones(shape[1])
        self._steps: set[tuple[int, int]] = set()
        for table in export.of("routings"):
            self._read(table, measures)
        self.runs_on = self._unit_time + self._setup_time + self._lot_time > 0

    def arguments(self, started: np.ndarray) -> dict[str, Any]:
        """The arguments of `Instance`. `started` is by the losses that other tables give.

        Unlike a setup, a time per lot is needed also after a carry-over. So is a family's, which is
        why the item then gets a family of its own.
        """
        per_lot = self._lot_time * self._export.settings.carryover
        families = [
            {"name": f"{name}, time per lot", "items": [name], "setup_time": per_lot[:, j].tolist()}
            for name, j in self._export.items.items()
            if per_lot[:, j].any()
        ]
        times = self._unit_time * started, self._setup_time + self._lot_time - per_lot
        return {"unit_time": times[0], "setup_time": times[1], "families": families}

    def check_purchases(
        self, bom: sparse.csr_array, is_sold: np.ndarray, is_kept: np.ndarray
    ) -> None:
        """An item on no resource is purchased, so see that the tables do not say otherwise."""
        export, names = self._export, list(self._export.items)
        place = export.of("routings")[0].place
        if not any(export.rows("routings")):
            export.questions.add(place, "has no routing that counts: all items would be purchased")
            return
        is_bought = explode(bom != 0, is_sold | is_kept) > 0
        is_bought[[j for _, j in self._steps]] = False
        for j in np.flatnonzero(is_bought).tolist():
            if loose(names[j]) in export.unrouted:
                cause = f"no routing of {shown(names[j])} counts, so it would be purchased"
                export.questions.add(place, cause)
            elif is_sold[j]:
                export.record.note(
                    "With demand but no routing, and so taken as purchased", names[j]
                )
        can_be_made = self.runs_on.any(axis=0) | (bom.sum(axis=0) > 0)
        for table, r, j in export.item_cells("procurement"):
            name, says = shown(names[j]), as_phrase(table.text(r, "procurement"))
            if is_bought[j] and says in (*listed("values", "make"), *listed("values", "make code")):
                table.fault(r, "procurement", f"{name} is to be made, but has no routing")
            if can_be_made[j] and says in (*listed("values", "buy"), *listed("values", "buy code")):
                cause = f"{name} is to be bought, but can be made too: a choice {NOT_YET}"
                table.ask("procurement", cause, hint="ignore, to make what can be made")

    def _read(self, table: KnownTable, measures: Measures) -> None:
        export, losses = self._export, loss_factors(table, *LOSSES)
        if mentions(table.header("unit time"), "per lot") and "base quantity" not in table.columns:
            place, entry = table.where(None, "unit time"), ("compute", table.scope, "base quantity")
            export.questions.ask(place, "is per batch, of no stated size", entry, hint="that size")
        for r in table.body:
            m, j = export.resources.at(table, r, "resource"), export.items.at(table, r, "item")
            if m is None or j is None:
                continue
            if _is_per_lot(table, r):
                self._lot_time[m, j] += measures.time(table, r, "unit time", None)
            else:
                time = measures.time(table, r, "unit time", None, j)
                self._unit_time[m, j] += time / measures.base(table, r, j)
            self._setup_time[m, j] += measures.time(table, r, "setup time", 0.0)
            if table.has(r, "setup cost"):
                cost = measures.money(table, r, "setup cost", j, 0.0)
                self.setup_cost[j] = np.nan_to_num(self.setup_cost[j]) + cost
            if r in losses:  # what a step loses has been through the steps before it
                self._unit_time[:, j] *= losses[r]
                self.started[j] *= losses[r]
            table.record.rows("Summed with an earlier row", table, [r] * ((m, j) in self._steps))
            self._steps.add((m, j))


def _is_per_lot(table: KnownTable, r: int) -> bool:
    if not (text := table.text(r, "fixed time")):
        return False
    is_per_lot = as_phrase(text) in listed("values", "per lot") or truth(text)
    if is_per_lot is None and as_phrase(text) not in listed("values", "per unit"):
        table.fault(r, "fixed time", f"{shown(text)} says neither per lot nor per unit")
    return bool(is_per_lot)
