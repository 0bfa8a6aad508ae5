"""Lot sizing as a `Problem`: what the heuristics of `search` are told of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from relaxfix.errors import InputError, naming, plugin_name
from relaxfix.lotsizing import lookahead, neighbourhoods
from relaxfix.lotsizing.analysis.feasibility import within_tolerance
from relaxfix.lotsizing.analysis.lot_bounds import why_unproven
from relaxfix.lotsizing.formulations.basic import Basic
from relaxfix.lotsizing.formulations.core import column_sizes, leave_free_setups_on
from relaxfix.lotsizing.formulations.extended import Extended
from relaxfix.lotsizing.formulations.plant_location import PlantLocation
from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.lotsizing.mrp import lot_for_lot, rounded_lots
from relaxfix.lotsizing.parts import Part, WithLinks, related_items
from relaxfix.mip.compiling import compile_model
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Subproblem
from relaxfix.mip.workers import import_pyomo
from relaxfix.plant.checker import OVER_LIMIT, check
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan
from relaxfix.search.problem import Outlook, Problem, RefusedError, Structure

WORK_PER_CELL, WORK_PER_RULE = 2_000, 150  # to build a model, in the steps of `mip.pace`
BUILT_IN = Basic, Extended, PlantLocation


def refuse_unstated_rules(instance: Instance, formulation: Formulation) -> None:
    """A formulation that is not built on ours would leave a plant rule out in silence."""
    for rule in () if isinstance(formulation, BUILT_IN) else instance.rules:
        if rule.name not in getattr(formulation, "rules", ()):
            raise InputError(
                f"the formulation {plugin_name(formulation)} cannot take the rule {rule.name!r}"
                ": it does not list that in its attribute `rules`"
            )


class LotSizing(Problem):
    """An instance under a formulation. Its plans are `Plan`s, and their cost is the checker's."""

    instance: Instance
    looks_ahead = True
    neighbourhoods = (neighbourhoods.overtime,)

    def __init__(self, instance: Instance, formulation: Formulation) -> None:
        self.instance, self.formulation = instance, formulation
        # These three state exactly the checker's rules. Any other, a subclass too, may add some.
        self.has_own_rows = type(formulation) not in BUILT_IN
        self.has_parts = not self.has_own_rows
        # A user's own rows may give a meaning to a setup that is free to us.
        is_ours = type(formulation) in (*BUILT_IN, WithLinks)
        self._left_on = (instance.plant.has_free_setups & is_ours)[:, None]
        refuse_unstated_rules(instance, formulation)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self).copy()  # another job may fill in a cached property while this is sent

    def build(self) -> Model:
        import_pyomo()
        from pyomo.common.gc_manager import PauseGC

        # Elsewhere, the built-in variables' names may mean something else.
        inherits = isinstance(self.formulation, (*BUILT_IN, WithLinks))
        sizes = partial(column_sizes, self.instance.plant) if inherits else None
        with PauseGC(), naming("formulation", self.formulation):
            m = self.formulation.build(self.instance)
            if self._left_on.any():
                leave_free_setups_on(m, self.instance.plant)
            return compile_model(m, sizes=sizes)[0]

    def plan(self, model: Model, x: np.ndarray) -> Plan:
        def table(name: str) -> np.ndarray:
            model.columns(name)  # names the nearest variable, if there is no such one
            return model.variables[name].table(x, self.instance.demand.shape)

        with naming("formulation", self.formulation):
            if not isinstance(plan := self.formulation.plan(self.instance, table), Plan):
                raise InputError(f"plan() must return a relaxfix.Plan, not {type(plan).__name__}")
        return self._with_free_setups(plan, plan.production > 0)

    def solution(self, model: Model, plan: Plan) -> np.ndarray:
        plan = self._with_free_setups(plan, 1)
        with naming("formulation", self.formulation):
            if not isinstance(tables := self.formulation.values(self.instance, plan), Mapping):
                raise InputError("values() must return a mapping from variables' names to tables")
            return model.solution(tables)

    def cost(self, plan: Any) -> float:
        if not isinstance(plan, Plan):
            raise InputError(
                f"offer: expected a relaxfix.Plan or a solution, not {type(plan).__name__}"
            )
        if broken := (evaluation := check(self.instance, plan)).violations:
            more = f" (and {len(broken) - 1} more)" if len(broken) > 1 else ""
            raise RefusedError(f"{broken[0]}{more}")
        return evaluation.objective

    def doubt(self) -> str | None:
        return why_unproven(self.instance.plant)

    def size(self) -> tuple[int, float]:
        cells = self.instance.demand.size
        return cells, (WORK_PER_CELL + WORK_PER_RULE * len(self.instance.rules)) * cells

    def structure(self, model: Model) -> Structure:
        return self._structure if self._is_grid(model) else super().structure(model)

    def part(
        self, plan: Plan, rng: np.random.Generator, cells: int
    ) -> tuple[Problem, Plan, Callable[[Plan, Plan], Plan]]:
        count = max(cells // self.instance.n_periods, 2)
        part = Part(self.instance, plan, related_items(self._structure, rng, count))
        problem = LotSizing(part.instance, WithLinks(self.formulation, part.links))
        return problem, part.start, part.joined

    def look_ahead(self, model: Model, window: Subproblem, outlook: Outlook) -> Subproblem:
        if not self._is_grid(model):
            return window
        instance = self.instance
        in_tail = np.arange(instance.n_periods) >= outlook.tail
        shares = np.where(in_tail, outlook.tail_reserve, outlook.reserve) * outlook.relaxed
        window = lookahead.with_reserve(
            instance.plant, model, window, instance.setup_time @ shares, outlook.penalty_share
        )
        return lookahead.without_tail(instance.plant, model, window, outlook.tail, bonus=True)

    def simple_plan(self) -> tuple[Plan, str]:
        return lot_for_lot(self.instance.plant), "lot-for-lot"

    def safe_integers(self, model: Model, x: np.ndarray | None = None) -> np.ndarray | None:
        """A setup wherever x makes something, or without x everywhere, and no carry-over.

        The plant rules' integers are those of x's lots, or of MRP's, rounded to the rules.
        """
        instance, zeros = self.instance, np.zeros(self.instance.demand.shape)
        lots = zeros + np.nan
        if x is not None and "X" in model.variables:
            lots = model.variables["X"].table(x, zeros.shape)
        known = not np.isnan(lots).all()
        lots = rounded_lots(instance.plant, lots)
        setups = lots > instance.plant.magnitudes.quantity_tolerance if known else zeros + 1
        values = self.solution(model, Plan(lots, setups, zeros))
        return None if np.isnan(values[model.integer]).any() else values

    def penalties(self, model: Model) -> np.ndarray:
        return model.columns(*model.variables.keys() & {"overtime"})

    def elastic(self, model: Model) -> Problem | None:
        limited = np.isfinite(self.instance.overtime_limit).any()
        return LeastExcess(self, model) if limited and "excess" in model.variables else None

    def loosened(self) -> Problem | None:
        wider = within_tolerance(self.instance)
        return None if wider is None else Loosened(wider, self)

    def capacity_prices(
        self, model: Model, duals: Callable[[], np.ndarray | None]
    ) -> np.ndarray | None:
        if "capacity" not in model.constraints or (prices := duals()) is None:
            return None
        return np.abs(model.constraints["capacity"].table(prices, self.instance.capacity.shape))

    def _with_free_setups(self, plan: Plan, setup: Any) -> Plan:
        if not self._left_on.any():
            return plan
        return replace(plan, setup=np.where(self._left_on, setup, plan.setup))

    def _is_grid(self, model: Model) -> bool:
        """Whether the formulation has labelled every item and period."""
        return model.labels.shape == self.instance.demand.shape

    @cached_property
    def _structure(self) -> Structure:
        instance = self.instance
        groups = [np.flatnonzero(items) for items in instance.runs_on if items.any()]
        relatives: list[list[int]] = [[] for _ in instance.items]
        for component, parent in zip(*instance.bom.nonzero()):
            relatives[component].append(int(parent))
            relatives[parent].append(int(component))
        return Structure(groups or [np.arange(instance.n_items)], relatives, instance.level)


class Loosened(LotSizing):
    """Its model has the wider limits. Its plans are still checked against the instance as given."""

    def __init__(self, wider: Instance, exact: LotSizing) -> None:
        super().__init__(wider, exact.formulation)
        self._exact = exact

    def cost(self, plan: Any) -> float:
        return self._exact.cost(plan)

    def loosened(self) -> None:
        return None


class LeastExcess(LotSizing):
    """Overtime may pass its limits, and the only cost is by how much it does."""

    def __init__(self, problem: LotSizing, model: Model) -> None:
        super().__init__(problem.instance, problem.formulation)
        excess = model.columns("excess")
        upper = np.where(excess, np.inf, model.upper)
        if overtime := model.variables.get("overtime"):  # the model's limits may be `Loosened`
            limits = overtime.of(self.instance.overtime_limit)
            upper[overtime.positions] = np.minimum(upper[overtime.positions], limits)
        self.model = replace(model, cost=excess * 1.0, offset=0.0, upper=upper)

    def cost(self, plan: Any) -> float:
        evaluation = check(self.instance, plan)
        if broken := [v for v in evaluation.violations if v.rule != OVER_LIMIT]:
            raise RefusedError(str(broken[0]))
        return float(np.maximum(evaluation.overtime - self.instance.overtime_limit, 0).sum())

    def elastic(self, model: Model) -> None:
        return None

    def loosened(self) -> None:
        return None
