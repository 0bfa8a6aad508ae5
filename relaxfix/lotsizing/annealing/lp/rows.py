"""The plant's linear primitives, as functions of its stocks. One that is not in use has no row."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from relaxfix.plant.arrays import Plant, cumulated


class Rows(NamedTuple):
    """Variables of the LP. By default they cost nothing, and may not be negative.

    Attributes:
        terms: their coefficients by column, and then their constants.
        sizes: the units to count them in.
        left, right: their cost's slopes below and above 0.
    """

    terms: Any
    sizes: np.ndarray
    left: Any = -np.inf
    right: Any = 0.0

    def only(self, where: np.ndarray) -> "Rows":
        rest = (np.broadcast_to(each, where.shape)[where] for each in self[1:])
        return Rows(self.terms.tocsr()[np.flatnonzero(where)], *rest)


class Flows:
    """The columns are the stocks above their least, the backlogs, and missing initial stocks.

    With all of them at 0, the plan is lot-for-lot. Cells are in period-major order.

    Attributes:
        may_miss: the items that a lead time or a lot rule can leave short. The LP may give them
            more initial stock, as a breach, so that the annealer can work its way to a valid plan.
        sizes, costs: of the columns. Missing stock has no cost yet.
    """

    def __init__(
        self, plant: Plant, order: np.ndarray, total: np.ndarray, supply: np.ndarray
    ) -> None:
        self._plant, self._order, self._supply = plant, order, supply
        n_cells, n_periods, operations = plant.items.demand.size, plant.n_periods, plant.operations
        may_be_late = plant.may_wait & (plant.items.demand.cumsum(axis=1) > 0)
        may_be_late[:, -1] &= plant.may_stay_open
        self._late = late = self._by_cell(may_be_late)
        is_capped = np.isfinite(plant.lots.range[1]).any(axis=1)
        self.may_miss = np.flatnonzero((is_capped | (plant.items.lead_time > 0))[order])

        quantity = _size((total + plant.items.initial_stock)[order] / n_periods)
        time = operations.unit_time @ total / n_periods + operations.setup_time.max(axis=1)
        time = _size(np.r_[time, plant.limits.weights[:, order] @ quantity])
        self._per_cell, self._per_slot = np.tile(quantity, n_periods), np.tile(time, n_periods)
        self.sizes = np.r_[self._per_cell, self._per_cell[late], quantity[self.may_miss]]
        holding, waiting = map(self._by_cell, (plant.stock.holding_cost, plant.stock.backlog_cost))
        self.costs = np.r_[holding, waiting[late], 0 * self.may_miss]

        self._stock = self._columns(np.arange(n_cells), 0)
        self._backlog = self._columns(np.flatnonzero(late), n_cells)
        self._missing = self._columns(self.may_miss, n_cells + late.sum())
        self._growth = sparse.eye_array(n_cells) - sparse.eye_array(n_cells, k=-plant.shape[0])
        self._arrived = cumulated(plant.receipts)
        self._booked = plant.ahead(self._arrived)
        self._final = np.zeros(plant.shape)
        self._final[:, -1] = plant.items.final_stock
        self._lots = self._lots_of_the_stocks()

    def rows(self) -> Iterator[Rows]:
        """The lots beyond the firm ones come first, and then the loads, as the kernels expect."""
        firm = self._by_cell(np.nan_to_num(self._plant.lots.firm))
        yield Rows(self._lots - self._constant(firm), self._per_cell, right=np.inf)
        yield from self._loads()
        yield from self._lead_times()
        yield from self._greatest_lots()
        yield from self._safety_stocks()
        yield from self._backlogs()
        yield from self._receipts()

    def _lots_of_the_stocks(self) -> Any:
        plant = self._plant
        own = plant.items.demand + self._final - np.diff(self._booked[:, 1:], axis=1, prepend=0)
        own[:, 0] -= plant.items.initial_stock
        net = self._growth @ (self._stock - self._backlog) - self._missing
        lots = level = (net + self._constant(self._by_cell(own))).tocsr()
        drawn = self._drawn(plant.items.lead_time)
        while (level := drawn @ level).nnz:
            lots = lots + level
        return lots

    def _loads(self) -> Iterator[Rows]:
        """Each slot's load above its capacity; where overtime has limits, also above those."""
        plant, supply = self._plant, self._supply
        first = np.arange(plant.n_periods)[:, None] * supply.shape[1]  # slot of each period
        m, j, time = sparse.find(plant.operations.unit_time[:, self._order])
        load = self._of_lots(time, first + m, j, supply.size) @ self._lots
        n, j, weight = sparse.find(plant.limits.weights[:, self._order])
        held = self._of_lots(weight, first + len(plant.resources.names) + n, j, supply.size)
        load += held @ (self._stock + self._constant(self._by_cell(self._final)))
        limits = supply["capacity"], supply["capacity"] + supply["limit"]
        for most in limits[: 1 + np.isfinite(supply["limit"]).any()]:
            most = most.ravel().clip(max=1e200)  # no load comes near one that stands for none
            yield Rows(load - self._constant(most), self._per_slot, left=0.0)

    def _lead_times(self) -> Iterator[Rows]:
        """What parents draw within the lead time must be there at the start."""
        plant, order = self._plant, self._order
        if (lead_time := plant.items.lead_time[order]).any():
            component, parent, quantity = sparse.find(plant.bom[order][:, order])
            early = quantity * (np.arange(plant.n_periods)[:, None] < lead_time[component])
            drawn = self._of_lots(early, component, parent, plant.shape[0]) @ self._lots
            opening = self._constant((plant.items.initial_stock + self._booked[:, 0])[order])
            left = opening + self._missing[: plant.shape[0]] - drawn
            yield Rows(left, self._per_cell[: plant.shape[0]]).only(lead_time > 0)

    def _greatest_lots(self) -> Iterator[Rows]:
        most = self._by_cell(self._plant.lots.range[1])
        if (capped := (most > 0) & (most < np.inf)).any():
            room = self._constant(np.where(capped, most, 0)) - self._lots
            yield Rows(room, self._per_cell).only(capped)

    def _safety_stocks(self) -> Iterator[Rows]:
        level = self._by_cell(self._plant.stock.safety - self._final)
        price = self._by_cell(self._plant.stock.safety_cost)
        if (priced := (level > 0) & (price > 0)).any():
            below = self._constant(level) - self._stock
            yield Rows(below, self._per_cell, left=0.0, right=price).only(priced)

    def _backlogs(self) -> Iterator[Rows]:
        """Only customers wait, so a component's backlog grows by no more than their demand."""
        plant = self._plant
        is_used = np.tile(plant.is_component[self._order], plant.n_periods)
        if (where := self._late & is_used).any():
            served = (
                self._constant(self._by_cell(plant.items.demand)) - self._growth @ self._backlog
            )
            yield Rows(served, self._per_cell).only(where)

    def _receipts(self) -> Iterator[Rows]:
        """One is in the books a lead time before it arrives, but only for the parents."""
        plant, coming = self._plant, self._by_cell((self._booked - self._arrived)[:, 1:])
        if coming.any():
            so_far = sparse.kron(np.tri(plant.n_periods), sparse.eye_array(plant.shape[0]))
            unused = so_far @ (
                self._drawn(plant.items.lead_time) - self._drawn(0 * plant.items.lead_time)
            )
            rest = self._constant(self._by_cell(self._final) - coming)
            yield Rows(self._stock + unused @ self._lots + rest, self._per_cell).only(coming > 0)

    def _drawn(self, lead_time: np.ndarray) -> Any:
        """Cells × cells: what leaves a component's stock per unit of a parent's lot."""
        plant, order = self._plant, self._order
        component, parent, quantity = sparse.find(plant.bom[order][:, order])
        period = (np.arange(plant.n_periods)[:, None] - lead_time[order][component]).clip(0)
        cells = period * plant.shape[0] + component
        return self._of_lots(quantity, cells, parent, plant.items.demand.size)

    def _of_lots(self, values: Any, rows: np.ndarray, items: np.ndarray, height: int) -> Any:
        """A column per lot. `values` and `rows` are by period and by entry of `items`."""
        plant = self._plant
        lots = np.arange(plant.n_periods)[:, None] * plant.shape[0] + items
        values, *places = map(np.ravel, np.broadcast_arrays(values, rows, lots))
        return sparse.csr_array((values, places), shape=(height, plant.items.demand.size))

    def _columns(self, cells: np.ndarray, first: int) -> Any:
        """Per cell its own column, counted from `first`; nothing for a cell that is not listed."""
        places = cells, first + np.arange(len(cells))
        shape = self._plant.items.demand.size, len(self.sizes) + 1
        return sparse.csr_array((np.ones(len(cells)), places), shape=shape)

    def _constant(self, values: np.ndarray) -> Any:
        places = np.arange(len(values)), np.full(len(values), len(self.sizes))
        return sparse.csr_array((values, places), shape=(len(values), len(self.sizes) + 1))

    def _by_cell(self, table: np.ndarray) -> np.ndarray:
        return table[self._order].T.ravel()


def _size(amounts: np.ndarray) -> np.ndarray:
    """Powers of two, by which numbers are scaled without rounding."""
    return 2.0 ** np.round(np.log2(np.where(amounts > 0, amounts, 1.0)))
