"""The loop that relax-and-fix and Stadtler's method share: solve a window, fix, move on."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from relaxfix.engine.budget import Budget
from relaxfix.engine.subproblem import Outcome, Subproblem
from relaxfix.heuristics.model import Model
from relaxfix.problem.checker import TOLERANCE

# Changes a window's subproblem to allow for what lies in the cells that are still undecided.
Anticipate = Callable[[Subproblem, np.ndarray], Subproblem]

FINISHING_SHARE = 0.05  # kept back to complete a plan if the windows run out of time
EARLY_BONUS = 1.5  # early windows carry the longest tails, and get more than an equal share
RELIEF_STEPS = 2
WINDOW_NODES = 300  # in a repeatable run, instead of a time limit


def roll(
    model: Model,
    budget: Budget,
    windows: Iterable[tuple[np.ndarray, np.ndarray]],
    anticipate: Anticipate,
    gap: float,
) -> None:
    steps = list(windows)
    if not steps or not np.any([fix for _, fix in steps], axis=0).all():
        everything = np.ones(model.labels.shape, dtype=bool)
        steps.append((everything, everything))
    roller = _Roller(model, anticipate, gap, budget.repeatable)
    inner = budget.part(1.0 if budget.repeatable else 1 - FINISHING_SHARE)
    for index, (integer, fix) in enumerate(steps):
        seconds = EARLY_BONUS * inner.seconds / (len(steps) - index + EARLY_BONUS - 1)
        if not roller.advance(integer, fix, inner, seconds):
            break
    roller.finish(budget)


class _Roller:
    def __init__(self, model: Model, anticipate: Anticipate, gap: float, repeatable: bool) -> None:
        self._model, self._anticipate, self._gap = model, anticipate, gap
        self._repeatable = repeatable
        self._overtime = 0.0  # in the last window's solution
        self._values = np.zeros(len(model.integer))
        self._decided = [np.zeros(model.labels.shape, dtype=bool)]  # after each step so far

    def advance(self, integer: np.ndarray, fix: np.ndarray, budget: Budget, seconds: float) -> bool:
        """Decide the cells `fix`; False if that could not be done."""
        goal = self._decided[-1] | fix
        integer = integer | goal
        outcome = self._solve(integer, budget, seconds, anticipate=True)
        if outcome.status == "infeasible":  # the estimate for the tail may be to blame
            outcome = self._solve(integer, budget, seconds, anticipate=False)
        back = 1
        while outcome.status == "infeasible" and len(self._decided) > 1:
            # Step back, and widen the window over what was undone, twice as far each time.
            del self._decided[max(len(self._decided) - back, 1) :]
            back *= 2
            outcome = self._solve(integer, budget, back * seconds, anticipate=False)
        if back == 1:
            outcome = self._relieved(outcome, integer, budget, seconds)
        values = self._model.all_setups() if outcome.x is None else outcome.x
        if values is None or outcome.status == "infeasible" or (outcome.x is None and budget.over):
            return False
        self._values = np.where(self._fixed(), self._values, values)
        self._decided.append(goal)
        if outcome.x is not None and integer.all():
            self._model.offer(outcome.x)
        return True

    def finish(self, budget: Budget) -> None:
        """Price the decisions as the true model does, with setups on wherever none was made."""
        fixed, rest = self._fixed(), self._model.all_setups()
        if rest is None and not self._decided[-1].all():
            x = self._model.solve(Subproblem(values=self._values, fixed=fixed), budget).x
        else:
            values = self._values if rest is None else np.where(fixed, self._values, rest)
            x = self._model.polish(values, budget)
        if x is not None:
            self._model.offer(x)

    def _relieved(
        self, outcome: Outcome, integer: np.ndarray, budget: Budget, seconds: float
    ) -> Outcome:
        """If the window has run into new overtime, solve it again with its last steps undone."""
        if outcome.x is None:
            return outcome
        x, columns = outcome.x, self._model.columns("overtime")
        if x[columns].sum() > self._overtime + TOLERANCE and len(self._decided) > 1:
            del self._decided[max(len(self._decided) - RELIEF_STEPS, 1) :]
            wider = replace(self._subproblem(integer, anticipate=True), warm=True)
            assert wider.fixed is not None and wider.values is not None
            wider = replace(wider, values=np.where(wider.fixed, wider.values, x))
            found = self._model.solve(wider, budget, 2 * seconds).x
            x = x if found is None else found
        self._overtime = x[columns].sum()
        return replace(outcome, x=x)

    def _fixed(self) -> np.ndarray:
        # A column that spans several cells is fixed only once all of them are decided.
        return self._model.integer & ~self._model.labels.columns_in(~self._decided[-1])

    def _subproblem(self, integer: np.ndarray, anticipate: bool) -> Subproblem:
        model = self._model
        subproblem = Subproblem(
            values=self._values,
            fixed=self._fixed(),
            relaxed=model.integer & ~model.labels.columns_in(integer),
            gap=0.0 if integer.all() else self._gap,
            nodes=WINDOW_NODES if self._repeatable and not integer.all() else None,
        )
        if anticipate and not integer.all():
            subproblem = self._anticipate(subproblem, ~integer)
        return subproblem

    def _solve(
        self, integer: np.ndarray, budget: Budget, seconds: float, anticipate: bool
    ) -> Outcome:
        model, subproblem = self._model, self._subproblem(integer, anticipate)
        outcome = model.solve(subproblem, budget, seconds)
        if outcome.x is None and outcome.status != "infeasible":
            # Nothing in time: borrow from the later windows, and take the first solution.
            patient = replace(subproblem, first=True, lean=False, nodes=None)
            outcome = model.solve(patient, budget, max(budget.seconds / 3, seconds))
        return outcome
