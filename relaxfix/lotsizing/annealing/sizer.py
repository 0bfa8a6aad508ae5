"""What every way of sizing lots shares: a plant as record arrays, and its plans as patterns."""

from collections.abc import Collection, Sequence
from types import ModuleType
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.analysis.requirements import (
    echelon_holding_cost,
    least_production,
    net_demand,
)
from relaxfix.lotsizing.annealing import state
from relaxfix.lotsizing.annealing.moves import MOVES
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.state import NOBODY, Decoded, Grouping, State
from relaxfix.lotsizing.mrp import lot_for_lot, settled_lots
from relaxfix.plant.arrays import Plant
from relaxfix.plant.magnitudes import ROUNDING
from relaxfix.plant.plan import Plan, ordered_runs

FINAL_BREACH_WEIGHT = 30.0
MILD_PRICE = 75.0  # overtime's first price in a mild run, in setup costs per cell's load
MOST_EDITS, TROUBLED_SLOTS = 256, 64


class Sizer:
    """A subclass is one way from runs to lots.

    Attributes:
        name: its column in the table of moves.
        loop: the module with its `rebuild` and `anneal`, which are compiled.
        cell: the record of its cells.
        holding_share: of a period's need for one period, which a lot costs beside its setups.
        usual, long_run, reheat: the schedules of a founder, of a large plant, and around a seam.
        move_work: in proportion to the time of a move.
        order: the plant's index of each of the state's items; `position` is its inverse.
        total: what must be made of each item.
        unit: the cost in which temperatures are measured: about one setup.
        mild_weight: the share of overtime's true price that a mild run starts with.
    """

    name: str
    supported: Collection[str]
    loop: ModuleType
    cell: np.dtype
    grouping: Grouping
    holding_share = 0.02
    reheat = Schedule(hot=0.275, cold=0.05, moves=55)
    usual: Schedule
    long_run: Schedule
    move_work: int

    def __init__(self, plant: Plant, params: AnnealParams) -> None:
        self.plant, self._params, self._echelon = plant, params, echelon_holding_cost(plant)
        self.order = _service_order(plant, self._echelon)
        self.position = np.argsort(self.order)
        wanted = net_demand(plant, plant.stock.safety).sum(axis=1)
        self.total = np.maximum(wanted, least_production(plant)[:, -1])
        rate, resources, limits = self.total / plant.n_periods, plant.resources, plant.limits
        unit_time, setup_time = plant.operations.unit_time, plant.operations.setup_time
        loads = (unit_time * rate + setup_time)[plant.runs_on & (rate > 0)]
        self.unit = self._lot_cost() or 1e-3 * resources.overtime_cost.mean() * loads.sum() or 1.0
        fine = MILD_PRICE * self.unit / (loads.mean() if loads.any() else 1.0)
        dearest = resources.overtime_cost[resources.overtime_limit > 0].max(initial=0)
        self.mild_weight = fine / max(dearest, fine)
        # A shortfall must cost more than making the unit on overtime would.
        self.shortfall_price = 2 * (dearest + fine) * unit_time.sum(axis=0)
        self.shortfall_price += MILD_PRICE * self.unit / np.where(rate > 0, rate, np.inf)
        held, is_soft = limits.weights @ np.where(rate > 0, rate, 1.0), np.isfinite(limits.price)
        fines = np.r_[np.full(len(unit_time), fine), MILD_PRICE * self.unit / held]
        self.supply = records(
            state.SUPPLY,
            slice(None),
            capacity=np.hstack([resources.capacity.T, limits.most.T]),
            limit=np.hstack([resources.overtime_limit.T, np.where(is_soft, np.inf, 0).T]),
            price=np.hstack([resources.overtime_cost.T, np.where(is_soft, limits.price, 0).T]),
            fine=fines,
        )
        self._items, self._resources, self._families, self._arcs = _structure(plant, self.order)
        supplied = self.total + plant.items.initial_stock + plant.receipts.sum(axis=1)
        self._items["tolerance"] = ROUNDING * supplied[self.order]
        work = unit_time @ self.total + plant.n_periods * setup_time.sum(axis=1)
        self._resources["tolerance"] = ROUNDING * np.r_[work, 100 * limits.weights @ supplied]

    @classmethod
    def supports(cls, plant: Plant) -> bool:
        return plant.primitives.issubset(cls.supported)

    def new_state(self, seed: int) -> State:
        raise NotImplementedError

    def start(self) -> Pattern:
        """Where a founder begins: lot-for-lot, with every setup on."""
        lots = lot_for_lot(self.plant).production
        setups = np.broadcast_to(lots.any(axis=1, keepdims=True), lots.shape)
        return self.pattern_of(Plan(lots, setups, 0 * lots))

    def pattern_of(self, plan: Plan) -> Pattern:
        decoded, runs = self._blank(), plan.runs
        at = self.position[runs["operation"]], runs["period"]
        decoded.cells["setup"][at], decoded.cells["lot"][at] = runs["setup"], runs["production"]
        decoded.cells["rank"][at] = np.arange(len(runs)) - runs["period"].searchsorted(at[1])
        return Pattern(decoded)

    def plan(self, pattern: Pattern) -> Plan:
        cells, keys = pattern.decoded.cells[:, :-1], ("lot", "setup", "active", "rank")
        lots, setup, active, rank = (cells[key][self.position] for key in keys)
        lots, carried = settled_lots(self.plant, lots * active), active & ~setup
        for t in reversed(range(lots.shape[1])):  # a state that no lot uses is not worth showing
            passed_on = carried[:, t + 1] if t + 1 < lots.shape[1] else False
            carried[:, t] &= (lots[:, t] > 0) | passed_on
        runs = ordered_runs([lots, setup, carried], np.where(carried, -np.inf, rank))
        return Plan.of_runs(runs, lots.shape)

    def set_up(self, cells: np.ndarray, block: Any) -> None:
        """Give each of these cells a run."""
        cells["setup"][block] = True

    def set_prices(self, s: State, schedule: Schedule, progress: float) -> None:
        """Set the weights of the penalties, and aim moves at the slots that have them."""
        control, costs, progress = s.control[0], s.now.costs[-1], progress if schedule.mild else 1
        control["overtime_weight"] = self.mild_weight ** max(1 - 1.25 * progress, 0)
        # A breach may save much, as of a dear backlog, so its price rises while it lasts.
        change = 1.3 if costs["breach"] > 0.5 * control["breach_fee"] else 0.8
        adapted = min(control["breach_weight"] * change, 1e6)
        control["breach_weight"] = max(FINAL_BREACH_WEIGHT**progress, adapted)
        control["focus"] = 0.0
        if costs["overtime"] + costs["breach"] < 1e-6 * self.unit:
            return
        overtime = (s.now.slots["load"] - s.supply["capacity"]).clip(0)
        allowed = np.minimum(overtime, s.supply["limit"])
        penalties = control["overtime_weight"] * s.supply["price"] * allowed
        penalties += control["breach_weight"] * s.supply["fine"] * (overtime - allowed)
        if total := penalties.sum():
            control["focus"] = min(total / (total + abs(costs["regular"])), self._params.focus)
            shares = (np.arange(TROUBLED_SLOTS) + 0.5) / TROUBLED_SLOTS
            s.troubled[:] = penalties.cumsum().searchsorted(shares * total)

    def _lot_cost(self) -> float:
        plant, price = self.plant, np.abs(self._echelon)
        price = price if price.any() else np.where(plant.may_wait, plant.stock.backlog_cost, 0)
        cost = self.holding_share * price.mean(axis=1) * self.total / plant.n_periods
        cost += plant.operations.setup_cost.mean(axis=1)
        for shared in plant.shared_setups:
            cost[shared.members] += shared.cost / len(shared.members)
        return float(cost[self.total > 0].mean()) if self.total.any() else 0.0

    def _state(self, seed: int, own: Any, base_cost: float = 0.0) -> State:
        plant, control = self.plant, np.zeros(1, state.CONTROL)
        control[list(Grouping._fields)] = tuple(self.grouping)
        control["random"], control["pause"] = seed, plant.items.demand.size // 50
        control["overtime_weight"] = control["breach_weight"] = 1.0
        control["breach_fee"], control["base_cost"] = 2 * self.unit, base_cost
        odds = [getattr(move, self.name) * bool(move.suits(plant)) for move in MOVES.values()]
        return State(
            control,
            *(self._blank(), self._blank(), self._blank()),
            state.Changes.none(len(self.order), self.supply.size),
            own,
            *(plant.operations.setup_cost[self.order], self.supply),
            *(self._items, self._resources, self._families, self._arcs),
            kinds=np.repeat(list(MOVES), odds).astype(np.uint8),
            edits=np.zeros(MOST_EDITS, state.EDIT),
            group=np.zeros(len(self.order) + 1, np.uint32),
            troubled=np.zeros(TROUBLED_SLOTS, np.int64),
        )

    def _blank(self) -> Decoded:
        cells = np.zeros((len(self.order), self.plant.n_periods + 1), self.cell)
        slots = np.zeros(self.supply.shape, state.SLOT)
        slots["last"] = slots["held"] = NOBODY
        for m, j in np.argwhere(self.plant.runs_on & self.plant.operations.initial_setup):
            slots["held"][0, m] = self.position[j]
        return Decoded(cells, slots, np.zeros(1, state.COSTS))


def records(dtype: np.dtype, order: Any, **fields: Any) -> np.ndarray:
    """A record array of these tables, with their rows in this order."""
    result = np.zeros(next(iter(fields.values()))[order].shape, dtype)
    for key, table in fields.items():
        result[key] = table[order]
    return result


def _service_order(plant: Plant, echelon: np.ndarray) -> np.ndarray:
    """Parents before components; otherwise the dearest to hold, per unit of time, first."""
    time = plant.operations.unit_time.sum(axis=0)
    urgency = np.divide(echelon.mean(axis=1), time, out=np.full(len(time), np.inf), where=time > 0)
    return np.lexsort((-urgency, plant.level))


def _structure(plant: Plant, order: np.ndarray) -> tuple[np.ndarray, ...]:
    """The records of the items, the resources and the shared setups, and the arcs between them."""
    shared, (n_resources, n_items) = plant.shared_setups, plant.runs_on.shape
    members = sparse.lil_array((len(shared), n_items))
    for f, each in enumerate(shared):
        members[f, each.members] = 1
    # An arc's amount and its setup time travel as the two parts of a complex number.
    operations = plant.operations
    times = sparse.csr_array(operations.unit_time) + 1j * sparse.csr_array(operations.setup_time)
    times, weights, members = (x.tocsr()[:, order] for x in (times, plant.limits.weights, members))
    own_times = 1j * np.reshape([each.time for each in shared], (-1, n_resources))
    parents, limits = plant.bom[order][:, order], sparse.vstack([0 * times, weights]).T
    arcs: list[np.ndarray] = []
    items = _listed(state.ITEM, [parents, parents.T, times.T, members.T, limits], arcs)
    resources = _listed(state.RESOURCE, [sparse.vstack([times, weights])], arcs)
    families = _listed(state.FAMILY, [members, sparse.csr_array(own_times)], arcs)
    items["lead_time"] = np.minimum(plant.items.lead_time, plant.n_periods)[order]
    items["can_carry"], families["setup_cost"] = plant.can_carry[order], [f.cost for f in shared]
    return items, resources, families, np.concatenate(arcs).astype(state.ARC)


def _listed(dtype: Any, lists: Sequence[Any], arcs: list[np.ndarray]) -> np.ndarray:
    """A record per row of these matrices, whose entries are appended to `arcs`, row by row."""
    count, width, found = lists[0].shape[0], len(lists), [sparse.find(each) for each in lists]
    run = np.concatenate([width * row + n for n, (row, _, _) in enumerate(found)])
    to, value = (np.concatenate(each) for each in list(zip(*found))[1:])
    starts = sum(map(len, arcs)) + np.r_[0, np.bincount(run, minlength=count * width).cumsum()]
    amounts = {"amount": value.real, "inverse": 1 / np.where(value.real, value.real, 1)}
    arcs.append(records(state.ARC, np.lexsort((to, run)), to=to, setup_time=value.imag, **amounts))
    places = {key: starts[n::width][:count] for n, key in enumerate(dtype.names[: width + 1])}
    return records(dtype, slice(None), **places)
