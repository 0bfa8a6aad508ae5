"""One job's annealer: patterns in, patterns out, under a cooling schedule."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.lotsizing.annealing.state import Decoded
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.lotsizing.checker import check
from relaxfix.lotsizing.magnitudes import tidy
from relaxfix.lotsizing.plan import Plan
from relaxfix.mip.budget import Budget

CHUNK = 20_000  # the most moves between looks at the clock
CHUNK_WORK = 2_000_000  # and the most moves × items
MOVES_PER_SUBPROBLEM = 100_000  # their worth in a run that is limited by a count
FINAL_BREACH_WEIGHT = 30.0


@dataclass(frozen=True, eq=False)
class Pattern:
    """Decisions and what they decode to. `cost` is huge if the plan breaks a rule."""

    decoded: Decoded
    cost: float = math.inf

    @property
    def setups(self) -> np.ndarray:
        return self.decoded.cells["setup"]

    @property
    def penalty(self) -> float:
        """For overtime and for broken rules."""
        costs = self.decoded.costs[:-1]
        return float(costs["overtime"].sum() + costs["breach"].sum())

    def spliced(self, donor: Pattern, first: int, end: int) -> Pattern:
        """This pattern with the donor's decisions in a range of periods."""
        child = _copy(self.decoded)
        for mine, theirs in zip(child[:2], donor.decoded[:2]):
            mine.view(np.uint8)[first:end] = theirs.view(np.uint8)[first:end]
        return Pattern(child)


class Annealer:
    def __init__(self, tables: Tables, rng: np.random.Generator) -> None:
        self._tables = tables
        self._kernels = kernels()
        self._state = tables.new_state(int(rng.integers(1 << 62)))
        self._control = self._state.control[0]
        chunk = min(CHUNK, CHUNK_WORK // tables.instance.n_items)
        self._chunk = max(chunk if self._kernels.compiled else chunk // 1000, 1)
        self.moves = 0

    def every_setup(self) -> Pattern:
        decoded, instance = self._tables.blank(), self._tables.instance
        decoded.cells["setup"] = decoded.before[-1] > 0
        # With lead times, making early can use up an initial stock; lot-for-lot never does.
        decoded.slots["allowance"] = instance.overtime_limit.T if instance.lead_time.any() else 0.0
        return Pattern(decoded)

    def pattern_of(self, plan: Plan) -> Pattern:
        """The plan's setups, carry-overs and overtime. Its lots are decoded anew."""
        decoded, instance = self._tables.blank(), self._tables.instance
        decoded.cells["setup"] = plan.setup[self._tables.order].T > 0
        for j, t in np.argwhere(plan.setup[:, :-1] * plan.carryover[:, 1:]):
            decoded.slots["last"][t, instance.runs_on[:, j]] = self._tables.position[j]
        overtime = check(instance, plan).overtime
        decoded.slots["allowance"] = np.minimum(overtime, instance.overtime_limit).T
        return Pattern(decoded)

    def plan(self, pattern: Pattern) -> Plan:
        cells = pattern.decoded.cells.T[self._tables.position]
        lots = tidy(np.diff(pattern.decoded.before, axis=0).T[self._tables.position])
        carried = cells["active"] & ~cells["setup"]
        for t in reversed(range(lots.shape[1])):  # a state that no lot uses is not worth showing
            passed_on = carried[:, t + 1] if t + 1 < lots.shape[1] else False
            carried[:, t] &= (lots[:, t] > 0) | passed_on
        return Plan(lots, cells["setup"], carried)

    def last_full_period(self, pattern: Pattern) -> int:
        self._load(pattern)
        full = self._state.now.slots["load"] >= self._state.supply["capacity"] * (1 - 1e-9)
        return int(np.flatnonzero(full.any(axis=1)).max(initial=0))

    def cool(
        self,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        moves: int | None = None,
        periods: tuple[int, int] | None = None,
        on_best: Callable[[Pattern], None] | None = None,
    ) -> Pattern:
        """Cool over `moves` moves or what is left of the budget. Returns the best pattern seen."""
        self._load(start)
        budget = budget.part(1.0)
        first, end = periods or (0, len(start.setups))
        chunk = self._chunk // 4 + 1 if moves is None else min(self._chunk, math.ceil(moves / 4))
        done, reported, progress = 0, math.inf, 0.0
        while True:
            self._set_prices(schedule, progress)
            after = progress if moves is None else min((done + chunk) / moves, 1.0)
            hot, cold = (self._temperature(schedule, share) for share in (progress, after))
            best = self._kernels.anneal(self._state, chunk, hot, cold, first, end)
            done += chunk
            budget.count(chunk / MOVES_PER_SUBPROBLEM)
            progress = max(after, budget.progress)
            if progress >= 1 or budget.over:
                break
            if on_best is not None and best < reported:
                on_best(Pattern(self._state.best, reported := best))
        self.moves += done
        return Pattern(_copy(self._state.best), best)

    def _load(self, pattern: Pattern) -> None:
        for mine, theirs in zip(self._state.now[:2], pattern.decoded[:2]):
            mine.view(np.uint8)[:] = theirs.view(np.uint8)
        self._kernels.rebuild(self._state, self._tables.cost_of_nothing)

    def _temperature(self, schedule: Schedule, progress: float) -> float:
        return self._tables.unit * schedule.hot * (schedule.cold / schedule.hot) ** progress

    def _set_prices(self, schedule: Schedule, progress: float) -> None:
        control, mild = self._control, self._tables.mild_weight
        control["overtime_weight"] = mild ** max(1 - 1.25 * progress, 0) if schedule.mild else 1.0
        control["breach_weight"] = FINAL_BREACH_WEIGHT ** (progress if schedule.mild else 1.0)
        # Where overtime is dear and could be avoided, allowances would only scatter it, and hide
        # the way out of it.
        total, dust = self._state.now.costs[-1], 1e-6 * self._tables.unit
        in_use = schedule.allowances and total["overtime"] > dust
        needed = mild == 1 or in_use or (total["breach"] > dust and progress > 0.5)
        control["allowance_odds"] = 0.08 if needed else 0.003 * schedule.allowances


def _copy(decoded: Decoded) -> Decoded:
    """As bytes: numpy copies a padded record field by field, which is ten times slower."""
    return Decoded(*(table.view(np.uint8).copy().view(table.dtype) for table in decoded))
