"""A few items of a large plant as an instance of their own, with the rest of a plan held still."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.formulations.builder import add_rows
from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.plant.checker import ledger_of
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import TABLES, Plan
from relaxfix.plant.rules import catalogue
from relaxfix.search.problem import Structure

OF_STOCK = "holding_cost", "demand", "initial_stock", "final_stock", "lead_time"


def related_items(structure: Structure, rng: np.random.Generator, count: int) -> np.ndarray:
    """A random item's nearest relatives; where those are too few, a rival's as well."""
    chosen, waiting = dict[int, None](), [int(rng.integers(len(structure.relatives)))]
    while waiting and len(chosen) < count:
        if (item := waiting.pop(0)) not in chosen:
            chosen[item] = None
            waiting += rng.permutation(structure.relatives[item]).astype(int).tolist()
        if not waiting:
            shared = [
                group for group in structure.resource_items if np.isin(group, [*chosen]).any()
            ]
            rivals = np.setdiff1d(np.concatenate([[item], *shared]), [*chosen])
            waiting = rng.permutation(rivals)[:1].tolist()
    return np.array(sorted(chosen))


class Part:
    """After the free items, the instance has stand-ins, whose lots are firm and take no time.

    They are the free items' other components; a user for what other parents draw of an item; and
    a member that pays the family's setups where its other members do.

    Attributes:
        start: the given plan, as one of this instance.
        links: the links that the other items leave.
    """

    def __init__(self, whole: Instance, plan: Plan, free: np.ndarray) -> None:
        self._free, others = free, ~np.isin(np.arange(whole.n_items), free)
        plan = replace(plan, production=plan.production.clip(0))  # the checker allows dust below 0
        supplied = np.flatnonzero(others & (whole.bom[:, free].sum(axis=1) > 0))
        stocked = np.concatenate([free, supplied])
        drawn = whole.bom[stocked] @ (plan.production * others[:, None])
        # Elsewhere, what parents draw is no different from demand.
        special = (whole.lead_time > 0) | whole.plant.may_wait.any(axis=1)
        used = np.flatnonzero(special[stocked] & drawn.any(axis=1))
        members = [each.members for each in whole.plant.shared_setups]
        families = [n for n, each in enumerate(members) if not others[each].all()]
        paid = [
            plan.production[[j for j in members[n] if others[j]]].any(axis=0) * 1.0
            for n in families
        ]
        lots = np.vstack([plan.production[stocked], drawn[used], *paid])
        size, drawn[used] = len(lots), 0

        def rows(table: np.ndarray, items: np.ndarray, rest: float = 0.0) -> np.ndarray:
            return np.concatenate(
                [table[items], np.full((size - len(items), *table.shape[1:]), rest)]
            )

        resources = np.flatnonzero(whole.runs_on[:, free].any(axis=1) | _of(whole, families))
        resources = resources if len(resources) else np.zeros(1, dtype=int)
        data: dict[str, Any] = {key: rows(getattr(whole, key), stocked) for key in OF_STOCK}
        data |= {k: rows(getattr(whole, k), stocked, f.none) for k, f in catalogue.TABLES.items()}
        data |= {key: rows(getattr(whole, key), free) for key in ("setup_cost", "initial_setup")}
        for key in ("unit_time", "setup_time"):
            data[key] = rows(getattr(whole, key)[resources].T, free).T
        data["demand"][: len(stocked)] += drawn
        data["firm"][len(free) :] = lots[len(free) :]
        bom = sparse.lil_array((size, size))
        bom[: len(stocked), : len(free)] = whole.bom[stocked][:, free]
        bom[used, len(stocked) + np.arange(len(used))] = 1
        names = [*(whole.items[j] for j in stocked), *(f"({n})" for n in range(len(stocked), size))]
        names = names if len(set(names)) == size else [str(n) for n in range(size)]
        place = {j: names[n] for n, j in enumerate(free)}

        self.links = Links.left_by(whole, plan, free, others)
        data["firm"][: len(free)][self.links.idle] = 0.0
        setups = np.vstack([plan.setup[free], lots[len(free) :] > 0])
        self.start = Plan(lots, setups, rows(plan.carryover, free))
        alone = Instance(
            **data,
            bom=bom,
            items=names,
            periods=whole.periods,
            capacity=whole.capacity[resources],
            overtime_cost=whole.overtime_cost[resources],
            carryover=whole.carryover,
            clear_backlog=whole.clear_backlog,
            families=[
                replace(
                    whole.families[n],
                    items=(*(place[j] for j in members[n] if j in place), member),
                    setup_time=tuple(np.array(whole.families[n].setup_time)[resources]),
                )
                for n, member in zip(families, names[size - len(families) :])
            ],
        )
        load = ledger_of(whole, plan)[0].load[resources] - ledger_of(alone, self.start)[0].load
        room = alone.capacity - load
        limit = (whole.overtime_limit[resources] + room.clip(max=0)).clip(0)
        self.instance = alone.replace(capacity=room.clip(0), overtime_limit=limit)

    def joined(self, plan: Plan, own: Plan) -> Plan:
        """A plan of the whole plant, with the free items' rows from a plan of this part."""
        tables = [getattr(plan, key).copy() for key in TABLES]
        for table, key in zip(tables, TABLES):
            table[self._free] = getattr(own, key)[: len(self._free)]
        return Plan(*tables)


def _of(instance: Instance, families: list[int]) -> Any:
    """The resources on which these families' setups take time."""
    times = [instance.families[n].setup_time for n in families]
    return np.reshape(times, (-1, instance.n_resources)).any(axis=0)


@dataclass(frozen=True, eq=False)
class Links:
    """By free item and period, what the other items do on any of its resources.

    Attributes:
        taken: one of them carries its state in.
        idle: one keeps its state through the period, so that no setup is possible.
        changed: one is set up, so that no state can be kept through the period.
    """

    taken: np.ndarray
    idle: np.ndarray
    changed: np.ndarray

    @classmethod
    def left_by(cls, whole: Instance, plan: Plan, free: np.ndarray, others: np.ndarray) -> "Links":
        rivals = (whole.runs_on[:, free].T * 1.0 @ whole.runs_on) * others
        kept = plan.carryover * np.pad(plan.carryover[:, 1:], ((0, 0), (0, 1)))
        return cls(*(rivals @ table > 0 for table in (plan.carryover, kept, plan.setup)))


@dataclass(frozen=True, eq=False)
class WithLinks:
    """A built-in formulation, within the links that are left."""

    inner: Formulation
    links: Links
    rules = tuple(rule.name for rule in catalogue.RULES)

    def build(self, instance: Instance) -> Any:
        m = self.inner.build(instance)
        for j, t in np.argwhere(self.links.taken).tolist():
            m.W[j, t].setub(0)
        cells = np.argwhere(self.links.changed[:, :-1]).tolist()
        add_rows(m, "state_is_lost", (((j, t), m.W[j, t] + m.W[j, t + 1] <= 1) for j, t in cells))
        return m

    def values(self, instance: Instance, plan: Plan) -> Mapping[str, np.ndarray]:
        return self.inner.values(instance, plan)

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        plan = self.inner.plan(instance, table)
        setup = plan.setup.copy()
        setup[: len(self.links.idle)][self.links.idle] = 0  # it has no lot, and so no use
        return replace(plan, setup=setup)
