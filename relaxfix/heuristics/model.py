"""A compiled model within a run: it solves subproblems and reports to the search."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING, Any

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.engine.compiled import Compiled
from relaxfix.engine.subproblem import Outcome, Subproblem
from relaxfix.errors import InputError
from relaxfix.formulations.protocol import Formulation
from relaxfix.problem.plan import Plan

if TYPE_CHECKING:
    from relaxfix.heuristics.search import Search


class Model:
    def __init__(self, search: Search, compiled: Compiled) -> None:
        self.search = search
        self.compiled = compiled
        self.matrix = compiled.matrix
        self.labels = compiled.labels
        self.integer = compiled.matrix.integer
        self.relaxation: Outcome | None = None  # the whole LP, once it has been solved

    def solve(
        self, subproblem: Subproblem, budget: Budget, seconds: float = math.inf, live: bool = False
    ) -> Outcome:
        """Solve within `seconds` and the budget. If `live`, offer each solution as it is found."""
        if budget.over:
            return Outcome("stopped")

        def on_solution(x: np.ndarray, bound: float) -> None:
            self.offer(self.matrix.rounded(x))
            if subproblem.bounds_the_model and math.isfinite(bound):
                self.search.prove(bound)

        seconds = budget.seconds if budget.repeatable else min(seconds, budget.seconds)
        began = time.monotonic()
        outcome = self.search.jobs.solve(
            self.matrix, subproblem, seconds, on_solution if live else None
        )
        budget.count()
        self.search.count(
            subproblems=1,
            subproblem_seconds=time.monotonic() - began,
            solver_seconds=outcome.seconds,
            lost_subproblems=outcome.status == "lost" and not budget.over,
        )
        if subproblem.bounds_the_model:
            if outcome.status == "unbounded":
                raise InputError("the model, or its LP relaxation, is unbounded")
            self.search.prove(math.inf if outcome.status == "infeasible" else outcome.bound)
        return outcome

    def relax(self, budget: Budget) -> Outcome | None:
        """The LP relaxation of the whole model; None if it cannot be solved in the budget."""
        if self.relaxation is None:
            outcome = self.solve(Subproblem(relaxed=self.integer), budget)
            self.relaxation = outcome if outcome.status == "optimal" else None
        return self.relaxation

    def polish(self, x: np.ndarray, budget: Budget, **changes: Any) -> np.ndarray | None:
        """The best continuous values for the integers of x."""
        return self.solve(Subproblem(values=x, fixed=self.integer, **changes), budget).x

    def offer(self, x: np.ndarray, source: str = "") -> bool:
        return self.search.offer(self.plan(x), source)

    def plan(self, x: np.ndarray) -> Any:
        return x

    def vector(self, plan: Any, budget: Budget) -> np.ndarray | None:
        """The columns' values in a plan; None if the budget ends before they are complete."""
        return plan

    def all_setups(self) -> np.ndarray | None:
        """Integer values that leave every lot possible, where the problem has such."""
        return None

    def columns(self, name: str) -> np.ndarray:
        """A mask of the columns of a variable that the formulation may have."""
        mask = np.zeros(len(self.integer), dtype=bool)
        if self.search.is_lot_sizing and name in self.compiled.columns:
            mask[self.compiled.columns[name].positions] = True
        return mask

    def capacity_less(self, reserve: np.ndarray) -> np.ndarray:
        """Row bounds in which `reserve`, M × T, is taken from the capacities."""
        row_upper = self.matrix.row_upper.copy()
        if block := self.compiled.rows.get("capacity"):
            row_upper[block.positions] -= reserve[block.index]
        return row_upper


class LotSizingModel(Model):
    def __init__(self, search: Search, compiled: Compiled, formulation: Formulation) -> None:
        super().__init__(search, compiled)
        self._formulation = formulation
        self._instance = search.instance

    def plan(self, x: np.ndarray) -> Plan:
        shape, columns = self._instance.demand.shape, self.compiled.columns
        return self._formulation.plan(self._instance, lambda name: columns[name].gather(x, shape))

    def vector(self, plan: Plan, budget: Budget) -> np.ndarray | None:
        x = self._partial(plan)
        return self.polish(x, budget) if np.isnan(x).any() else x

    def all_setups(self) -> np.ndarray:
        zeros = np.zeros(self._instance.demand.shape)
        return self._partial(Plan(zeros, zeros + 1, zeros))

    def _partial(self, plan: Plan) -> np.ndarray:
        return self.compiled.vector(self._formulation.values(self._instance, plan))
