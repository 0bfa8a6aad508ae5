"""An instance with plant rules, and its plans, in the forward annealer's form."""

import numpy as np

from relaxfix.lotsizing.annealing.changes import no_changes
from relaxfix.lotsizing.annealing.forward import loop, state
from relaxfix.lotsizing.annealing.forward.state import Decoded, State
from relaxfix.lotsizing.annealing.kernel import COSTS
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import ahead, cumulated, echelon_holding_cost, net_demand
from relaxfix.lotsizing.settling import settled_lots

HOLDING_SHARE = 0.1  # of a period's need for one period: what a lot costs beside its setups
DUST = 1e-11
TROUBLED_SLOTS, LONGEST_TRAIL = 64, 2000


class Forward(Tables):
    loop = loop
    on_setups = False
    reheat = Schedule(hot=0.18, cold=0.05, moves=90)

    def __init__(self, instance: Instance, params: AnnealParams) -> None:
        total = net_demand(instance).sum(axis=1) + instance.safety_stock.max(axis=1)
        price = np.abs(echelon_holding_cost(instance))
        price = price if price.any() else np.where(instance.may_wait, instance.backlog_cost, 0)
        holding = price.mean(axis=1) * total / instance.n_periods
        lot_cost = instance.setup_cost.mean(axis=1) + HOLDING_SHARE * holding
        super().__init__(instance, params, total, lot_cost)
        self.usual, self.move_work = params.usual_with_rules, 20 * instance.n_periods
        self._overtime_cost = instance.overtime_cost[instance.overtime_limit > 0].max(initial=0)
        self.mild_weight = self._mild_price / max(self._overtime_cost, self._mild_price)
        self._firm = np.nan_to_num(instance.firm)
        self._items, self._resources, self._families, self._arcs = self._structure(state.ITEM)
        alone = self._items["families"] == self._items["families_end"]
        self._items["always_on"] = instance.has_free_setups[self.order] & alone
        self._data = self._add_data()
        self._mrp = lot_for_lot(instance)

    def new_state(self, seed: int) -> State:
        instance, control = self.instance, self._control(state.CONTROL, seed)
        control["pause"] = instance.n_items // 10
        return State(
            control=control,
            now=self._blank(),
            kept=self._blank(),
            best=self._blank(),
            data=self._data,
            supply=self._supply(),
            items=self._items,
            resources=self._resources,
            families=self._families,
            arcs=self._arcs,
            work=np.zeros(instance.n_periods, state.WORK),
            troubled=np.zeros(TROUBLED_SLOTS, np.int64),
            trail=np.zeros(LONGEST_TRAIL, state.MOVE),
            changes=no_changes(instance.n_items, instance.capacity.size),
        )

    def start(self) -> Pattern:
        """Plain MRP."""
        return self.pattern_of(self._mrp)

    def pattern_of(self, plan: Plan) -> Pattern:
        decoded = self._blank()
        chosen = np.where(self.instance.is_firm, 0.0, plan.production)[self.order]
        decoded.cells["on"] = chosen > self._items["dust"][:, None]
        decoded.cells["made"] = chosen.cumsum(axis=1)
        decoded.cells["carried"] = plan.carryover[self.order] > 0
        return Pattern(decoded)

    def plan(self, pattern: Pattern) -> Plan:
        cells = pattern.decoded.cells
        lots, setup, carried = (cells[key][self.position] for key in ("lot", "setup", "carried"))
        return Plan(settled_lots(self.instance, lots), setup, carried)

    def set_prices(self, state: State, schedule: Schedule, progress: float) -> None:
        """A breach may save much, as of a dear backlog, so its price rises while it lasts."""
        control = state.control[0]
        before = control["breach_weight"]
        super().set_prices(state, schedule, progress)
        broken = state.now.costs[-1]["breach"] > 0.5 * control["breach_fee"]
        adapted = min(before * (1.3 if broken else 0.8), 1e6)
        control["breach_weight"] = max(control["breach_weight"], adapted)
        self._aim(state)

    def _aim(self, state: State) -> None:
        """A few slots can have most of a large plant's cost. They get moves to match."""
        control, slots, count = state.control[0], state.now.slots.ravel(), len(state.troubled)
        penalties = control["overtime_weight"] * slots["overtime"]
        penalties = (penalties + control["breach_weight"] * slots["breach"]).cumsum()
        total, regular = penalties[-1], abs(state.now.costs[-1]["regular"])
        control["focus"] = min(total / (total + regular), self._params.focus) if total else 0.0
        state.troubled[:] = penalties.searchsorted((np.arange(count) + 0.5) / count * total)

    def _blank(self) -> Decoded:
        instance = self.instance
        return Decoded(
            np.zeros(instance.demand.shape, state.CELL),
            np.zeros((instance.n_periods, instance.n_resources), state.SLOT),
            np.zeros((len(instance.families), instance.n_periods), np.int32),
            np.zeros(1, COSTS),
        )

    def _add_data(self) -> np.ndarray:
        instance, sizes = self.instance, magnitudes(self.instance)
        used = cumulated(instance.bom @ self._firm - instance.receipts)
        drawn, due = ahead(instance, used), instance.demand.cumsum(axis=1)
        own = due - self._firm.cumsum(axis=1) - instance.initial_stock[:, None]
        least, most = instance.lot_range
        by_cell = {
            "net": own + drawn[:, 1:],
            "arrived": own + used[:, 1:],
            "excused": due * instance.may_wait,
            "demand": instance.demand,
            "safety": instance.safety_stock,
            "least": least,
            "most": most,
            "step": instance.lot_multiple,
            "firm": self._firm,
            "holding_cost": instance.holding_cost,
            "setup_cost": instance.setup_cost,
            "backlog_cost": np.where(instance.may_wait, instance.backlog_cost, 0.0),
            "safety_cost": instance.safety_price,
        }
        flow = self._total + instance.initial_stock + (self._firm + instance.receipts).sum(axis=1)
        held = instance.holding_cost.mean(axis=1) * flow / instance.n_periods
        by_item = {
            "eager": held / (held + 2 * instance.setup_cost.mean(axis=1) + 0.1 * self.unit),
            "opening": instance.initial_stock - drawn[:, 0],
            "final": np.where(instance.may_stay_open, -np.inf, instance.final_stock),
            "shortfall_price": self._shortfall_price(self._overtime_cost),
            "usual": flow / instance.n_periods,
            "starts_set_up": instance.initial_setup,
            "ever_waits": instance.may_wait.any(axis=1),
            "dust": np.minimum(DUST * flow, 0.1 * sizes.quantity_tolerance[:, 0]),
        }
        data = np.zeros(instance.demand.shape, state.DATA)
        for records, tables in ((data, by_cell), (self._items, by_item)):
            for key, table in tables.items():
                records[key] = table[self.order]
        return data
