"""The solver-free checker: a plan's cost, and every rule that it breaks.

It reads the rules from the instance, and not from their lowering, whose mistakes it would share.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from relaxfix.plant.arrays import cumulated
from relaxfix.plant.instance import Instance
from relaxfix.plant.magnitudes import ABSOLUTE, ROUNDING
from relaxfix.plant.plan import TABLES, Plan
from relaxfix.plant.rules.rule import Ledger

OVER_LIMIT = "overtime-limit"


@dataclass(frozen=True)
class Violation:
    """One broken rule. `item`, `resource` and `period` are names, where they apply."""

    rule: str
    message: str
    item: str | None = None
    resource: str | None = None
    period: str | None = None

    def __str__(self) -> str:
        places = (("item", self.item), ("resource", self.resource), ("period", self.period))
        where = ", ".join(f"{kind} {name}" for kind, name in places if name is not None)
        return f"{where}: {self.message}" if where else self.message


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What follows from a plan. `stock` and `backlog` are J × T, `load` and `overtime` M × T.

    `overloaded` marks the overtime that is more than the rounding of the data. `costs` has each
    kind of cost by period: holding, setup, overtime, and those of the plant rules in use.
    """

    violations: tuple[Violation, ...]
    holding_cost: float
    setup_cost: float
    overtime_cost: float
    stock: np.ndarray
    load: np.ndarray
    overtime: np.ndarray
    overloaded: np.ndarray
    backlog: np.ndarray
    costs: Mapping[str, np.ndarray]

    @property
    def feasible(self) -> bool:
        """Whether there are no `violations`."""
        return not self.violations

    @property
    def objective(self) -> float:
        """The sum of all costs."""
        basic = "holding", "setup", "overtime"
        of_rules = sum(float(cost.sum()) for kind, cost in self.costs.items() if kind not in basic)
        return self.holding_cost + self.setup_cost + self.overtime_cost + of_rules

    @property
    def has_overtime(self) -> bool:
        """Whether any resource is `overloaded`."""
        return bool(self.overloaded.any())


def check(instance: Instance, plan: Plan) -> Evaluation:
    """Recompute the cost of a plan from its tables, and list the rules that it breaks."""
    if malformed := tuple(_malformed(instance, plan)):
        nothing = np.empty((0, 0))
        return Evaluation(
            malformed, np.nan, np.nan, np.nan, nothing, nothing, nothing, nothing, nothing, {}
        )
    ledger, breaches = ledger_of(instance, plan)
    overtime = overtime_of(instance, ledger.load)
    violations = (
        *_quantity_rules(instance, plan, ledger),
        *breaches,
        *_carryover_rules(instance, plan),
        *_overtime_rule(instance, overtime),
    )
    priced = {
        "holding": instance.holding_cost * ledger.stock,
        "setup": instance.setup_cost * plan.setup,
        "overtime": instance.overtime_cost * overtime,
    }
    costs = {name: table.sum(axis=0) for name, table in priced.items()}
    costs |= {r.name: cost for r in instance.rules if (cost := r.cost(ledger)) is not None}
    return Evaluation(
        violations,
        holding_cost=float(priced["holding"].sum()),
        setup_cost=float(priced["setup"].sum()),
        overtime_cost=float(priced["overtime"].sum()),
        stock=ledger.stock,
        load=ledger.load,
        overtime=overtime,
        overloaded=overtime > instance.plant.magnitudes.time_tolerance,
        backlog=ledger.backlog * (ledger.backlog > ledger.tolerance),
        costs=costs,
    )


def ledger_of(instance: Instance, plan: Plan) -> tuple[Ledger, list[Violation]]:
    """The plan's stock and load, and the plant rules that it breaks."""
    made, cumulative = plan.production, cumulated(plan.production)
    stock = instance.initial_stock[:, None] + cumulative - instance.plant.drawn(cumulative)
    ledger = Ledger(
        made,
        opening=stock[:, :1],
        stock=stock[:, 1:] - instance.demand.cumsum(axis=1),
        load=instance.unit_time @ made + instance.setup_time @ plan.setup,
        backlog=np.zeros(made.shape),
        unarrived=np.zeros(made.shape),
        tolerance=instance.plant.magnitudes.quantity_tolerance,
    )
    breaches = (breach for rule in instance.rules for breach in rule.check(ledger))
    return ledger, [violation for breach in breaches for violation in _each(instance, *breach)]


def overtime_of(instance: Instance, load: np.ndarray) -> np.ndarray:
    """The load above the capacity. A full resource can seem overloaded by its lots' rounding."""
    # Stored plans may have ten decimals only, and must keep their cost.
    decimals = np.minimum(1e-10 * instance.unit_time.sum(axis=1, keepdims=True), ABSOLUTE)
    decimals = np.minimum(decimals, instance.plant.magnitudes.time_tolerance)
    noise = np.maximum(ROUNDING * load.sum(axis=1, keepdims=True), decimals)
    return np.where(load - instance.capacity > noise, load - instance.capacity, 0.0)


def _each(
    instance: Instance,
    rule: str,
    broken: np.ndarray,
    message: str,
    amount: np.ndarray | None = None,
    first_period: int = 0,
    axis: str = "item",
) -> Iterator[Violation]:
    names = instance.items if axis == "item" else instance.resources
    for row, column in np.argwhere(broken) if broken.any() else ():
        text = message if amount is None else message.format(amount[row, column])
        period = instance.periods[first_period + column]
        yield Violation(rule, text, period=period, **{axis: names[row]})


def _malformed(instance: Instance, plan: Plan) -> Iterator[Violation]:
    for key in TABLES:
        table = getattr(plan, key)
        if table.shape != instance.demand.shape:
            sizes = [" × ".join(map(str, t.shape)) for t in (table, instance.demand)]
            yield Violation("shape", f"{key} is {sizes[0]}, but the instance is {sizes[1]}")
        elif key == "production":
            yield from _each(instance, "number", ~np.isfinite(table), "production is not a number")
        else:
            broken = (table != 0) & (table != 1)
            yield from _each(instance, "binary", broken, key + " is {:g}, not 0 or 1", table)


def _quantity_rules(instance: Instance, plan: Plan, ledger: Ledger) -> Iterator[Violation]:
    made, slack = plan.production, ledger.tolerance
    yield from _each(instance, "negative", made < -slack, "production is {:g}", made)
    unprepared = (made > slack) & (plan.setup + plan.carryover == 0)
    yield from _each(instance, "setup", unprepared, "{:g} made without a setup", made)
    message = "the initial stock is {:g} short of what parents use within the lead time"
    yield from _each(instance, "lead-time", ledger.opening < -slack, message, -ledger.opening)
    ends = ledger.stock
    yield from _each(instance, "shortage", ends < -slack, "demand is short by {:g}", -ends)
    missing = instance.final_stock[:, None] - (ends - ledger.backlog)[:, -1:]
    too_low = (missing > slack) & (instance.final_stock[:, None] > 0)
    message = "the final stock is short by {:g}"
    yield from _each(instance, "final-stock", too_low, message, missing, instance.n_periods - 1)


def _carryover_rules(instance: Instance, plan: Plan) -> Iterator[Violation]:
    setup, carried = plan.setup, plan.carryover
    runs_on = instance.runs_on.astype(float)
    cause = "the item runs on no resource" if instance.carryover else "carry-over is switched off"
    forbidden = (carried > 0) & ~instance.can_carry[:, None]
    yield from _each(instance, "no-carryover", forbidden, f"carried over, but {cause}")
    yield from _each(instance, "double", setup + carried > 1, "both set up and carried over")
    before = np.hstack([instance.initial_setup[:, None], (setup + carried)[:, :-1]])
    message = "carries over a setup state that was not there before"
    yield from _each(instance, "origin", carried > before, message)
    links = runs_on @ carried
    message = "{:g} setup states are carried over, and only one can be"
    yield from _each(instance, "one-link", links > 1, message, links, axis="resource")
    kept = carried[:, :-1] * carried[:, 1:] > 0
    changed = (runs_on.T @ (runs_on @ setup))[:, :-1] > 0
    message = "its setup state is kept through a period in which another setup is performed"
    yield from _each(instance, "pass-through", kept & changed, message)


def _overtime_rule(instance: Instance, overtime: np.ndarray) -> Iterator[Violation]:
    excess = overtime - instance.overtime_limit
    broken = excess > instance.plant.magnitudes.limit_tolerance
    message = "overtime is {:g} above its limit"
    return _each(instance, OVER_LIMIT, broken, message, excess, axis="resource")
