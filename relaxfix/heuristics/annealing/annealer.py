"""One job's annealer: patterns in, patterns out, under a cooling schedule."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.heuristics.annealing.compiling import kernels
from relaxfix.heuristics.annealing.state import NOBODY
from relaxfix.heuristics.annealing.tables import Tables
from relaxfix.problem.checker import TOLERANCE, check
from relaxfix.problem.plan import Plan

CHUNK = 20_000  # moves between looks at the clock
MOVES_PER_SUBPROBLEM = 100_000  # their worth in a run that is limited by a count
FINAL_BREACH_WEIGHT = 30.0


@dataclass(frozen=True, eq=False)
class Pattern:
    """Decisions and what they decode to. `cost` is huge if the plan breaks a rule."""

    cells: np.ndarray
    slots: np.ndarray
    cost: float

    @property
    def has_overtime(self) -> bool:
        return bool((self.slots["load"] > self.slots["capacity"] + TOLERANCE).any())

    def spliced(self, donor: Pattern, first: int, end: int) -> Pattern:
        """This pattern with the donor's decisions in a range of periods."""
        cells, slots = _copy(self.cells), _copy(self.slots)
        cells[first:end], slots[first:end] = donor.cells[first:end], donor.slots[first:end]
        return Pattern(cells, slots, math.inf)


@dataclass(frozen=True)
class Schedule:
    """Temperatures in setup costs. `mild` starts with a low price of overtime, and raises it."""

    hot: float
    cold: float
    mild: bool


class Annealer:
    def __init__(self, tables: Tables, rng: np.random.Generator) -> None:
        self._tables = tables
        self._kernels = kernels()
        self._state = tables.new_state(int(rng.integers(1 << 62)))
        self._run = self._state.run[0]
        self._best_cells = _copy(self._state.cells[:-1])
        self._best_slots = _copy(self._state.slots)
        self.moves = 0

    def every_setup(self) -> Pattern:
        cells, slots = _copy(self._best_cells), _copy(self._best_slots)
        cells["setup"], cells["rank"] = self._state.cells["before"][-1] > 0, 0
        # With lead times, making early can use up an initial stock; lot-for-lot never does.
        slots["allowance"] = slots["limit"] if self._tables.instance.lead_time.any() else 0.0
        return Pattern(cells, slots, math.inf)

    def pattern_of(self, plan: Plan) -> Pattern:
        """The plan's setups, links and overtime. Its lots are decoded anew."""
        instance, order = self._tables.instance, self._tables.order
        cells, slots = _copy(self._best_cells), _copy(self._best_slots)
        cells["setup"], cells["rank"], slots["last"] = plan.setup[order].T > 0, 0, NOBODY
        for j, t in np.argwhere(plan.setup[:, :-1] * plan.carryover[:, 1:]):
            slots["last"][t, instance.runs_on[:, j]] = self._tables.position[j]
        slots["allowance"] = np.minimum(check(instance, plan).overtime, instance.overtime_limit).T
        return Pattern(cells, slots, math.inf)

    def plan(self, pattern: Pattern) -> Plan:
        cells = pattern.cells.T[self._tables.position]
        lots = np.where(cells["active"], np.round(cells["lot"], 10), 0.0)
        carried = cells["active"] & ~cells["setup"]
        for t in reversed(range(lots.shape[1])):  # a state that no lot uses is not worth showing
            passed_on = carried[:, t + 1] if t + 1 < lots.shape[1] else False
            carried[:, t] &= (lots[:, t] > 0) | passed_on
        return Plan(lots, cells["setup"], carried)

    def cool(
        self,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        moves: int | None = None,
        periods: tuple[int, int] | None = None,
        on_best: Callable[[Pattern], None] | None = None,
    ) -> Pattern:
        """Anneal for `moves` moves, or else for the whole budget. Returns the best pattern seen."""
        self._load(start)
        first, end = periods or (0, len(start.slots))
        chunk = CHUNK if moves is None else min(CHUNK, math.ceil(moves / 4))
        done, reported, progress = 0, math.inf, 0.0
        while True:
            self._set_prices(schedule, progress)
            after = progress if moves is None else min((done + chunk) / moves, 1.0)
            hot, cold = (self._temperature(schedule, share) for share in (progress, after))
            best = self._kernels.anneal(
                self._state, self._best_cells, self._best_slots, chunk, hot, cold, first, end
            )
            done += chunk
            budget.count(chunk / MOVES_PER_SUBPROBLEM)
            progress = budget.progress if moves is None else after
            if progress >= 1 or budget.over:
                break
            if on_best is not None and best < reported:
                on_best(Pattern(self._best_cells, self._best_slots, reported := best))
        self.moves += done
        return Pattern(_copy(self._best_cells), _copy(self._best_slots), best)

    def _load(self, pattern: Pattern) -> None:
        state = self._state
        for key in ("setup", "rank"):
            state.cells[key][:-1] = pattern.cells[key]
        for key in ("last", "allowance"):
            state.slots[key] = pattern.slots[key]
        self._kernels.rebuild(state, self._tables.cost_of_nothing)
        self._run["best"] = math.inf

    def _temperature(self, schedule: Schedule, progress: float) -> float:
        return self._tables.unit * schedule.hot * (schedule.cold / schedule.hot) ** progress

    def _set_prices(self, schedule: Schedule, progress: float) -> None:
        run, mild = self._run, self._tables.mild_weight
        run["overtime_weight"] = mild ** max(1 - 1.25 * progress, 0) if schedule.mild else 1.0
        run["breach_weight"] = FINAL_BREACH_WEIGHT ** (progress if schedule.mild else 1.0)
        # Allowances matter only where overtime is cheap, or cannot be avoided.
        run["allowance_odds"] = 0.08 if mild == 1 or run["overtime"] > 1e-3 else 0.005


def _copy(records: np.ndarray) -> np.ndarray:
    """As bytes: numpy copies a padded record field by field, which is ten times slower."""
    return records.view(np.uint8).copy().view(records.dtype)
