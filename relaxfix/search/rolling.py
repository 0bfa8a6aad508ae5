"""One pass of rolling windows: solve a window, fix it, move on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

import numpy as np
from annotated_types import Ge, Interval

from relaxfix.mip.budget import Budget
from relaxfix.mip.matrix import TOLERANCE
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Outcome, Subproblem
from relaxfix.search.search import Search

Window = tuple[np.ndarray, np.ndarray]  # the cells that are integer, and those fixed afterwards
# Changes a window's subproblem, given the cells that are not yet integer and where the tail begins.
LookAhead = Callable[[Subproblem, np.ndarray, int], Subproblem]


@dataclass(frozen=True, kw_only=True)
class RollingParams:
    """The options of a pass over rolling windows.

    Attributes:
        gap: a window is done when its solution is proven within this share of its optimum.
        patience: a window may take this many times its equal share of the time that is left.
        nodes: what limits a window instead, in a repeatable run.
        hurried_dives: the dives that a window gets while the pass is behind its time.
        step_back: a window that runs into overtime is solved again with this many steps undone,
        persistence: and with this many times its dives.
        finishing: the share of the time that is kept back, to complete a pass that runs out of it.
    """

    gap: Annotated[float, Ge(0)] = 0.002
    patience: Annotated[float, Ge(1)] = 3.0
    nodes: Annotated[int, Ge(1)] = 300
    hurried_dives: Annotated[int, Ge(1)] = 2
    step_back: Annotated[int, Ge(0)] = 2
    persistence: Annotated[int, Ge(1)] = 100
    finishing: Annotated[float, Interval(ge=0, lt=1)] = 0.04


class Effort(NamedTuple):
    """The periods that are relaxed after a window, and its dives (0: the solver's own search)."""

    relaxed: int
    dives: int


class Pass:
    """Builds one plan, on one job."""

    def __init__(
        self, search: Search, model: Model, look_ahead: LookAhead, params: RollingParams, seed: int
    ) -> None:
        self._search, self._model, self._look_ahead = search, model, look_ahead
        self._params, self._seed = params, seed
        self._penalties = search.problem.penalties(model)
        self._penalty = 0.0  # in the cells that have been integer so far
        self._x: np.ndarray | None = None  # the last window's solution
        self._decided = [np.zeros(model.labels.shape, dtype=bool)]  # after each step so far
        self._effort = Effort(0, 0)

    def roll(
        self, windows: Sequence[Window], effort: Effort, budget: Budget, least_relaxed: int
    ) -> None:
        """Offer a plan. While time is short, windows get less than this effort."""
        windows, solved, hurry = list(windows), 0, 0
        fewer = range(effort.relaxed, least_relaxed - 1, -1)
        efforts = [effort, *(Effort(relaxed, self._params.hurried_dives) for relaxed in fewer)]
        if not windows or not np.any([fix for _, fix in windows], axis=0).all():
            everything = np.ones(self._model.labels.shape, dtype=bool)
            windows.append((everything, everything))
        kept_back = 1 / max(budget.left, 1) if budget.repeatable else self._params.finishing
        rolling, pace = budget.part(1 - kept_back), 0.0
        for left, (integer, fix) in zip(range(len(windows), 0, -1), windows):
            share, began = rolling.seconds / left, rolling.seconds
            if pace > share:
                hurry, pace = min(hurry + 1, len(efforts) - 1), share * 0.75
            elif hurry and pace < share / 2:
                hurry, pace = hurry - 1, share * 0.75
            self._effort = efforts[hurry]
            seconds = rolling.seconds / (1 + (left - 1) / self._params.patience)
            if (outcome := self._advance(integer, fix, rolling, seconds)) is None:
                break
            solved += outcome.x is not None
            if not budget.repeatable:
                pace += (began - rolling.seconds - pace) / 3
        self._finish(budget, solved, len(windows))

    def _advance(
        self, integer: np.ndarray, fix: np.ndarray, budget: Budget, seconds: float
    ) -> Outcome | None:
        """Decide the cells `fix`; None if that could not be done."""
        goal = self._decided[-1] | fix
        integer = integer | goal
        outcome = self._solve(self._window(integer), budget, seconds)
        if outcome.status == "infeasible":
            outcome = self._undo_until_feasible(integer, budget, seconds)
        elif outcome.x is not None:
            outcome = self._with_less_penalty(outcome, integer, budget, seconds)
        x = outcome.x
        if x is None and outcome.status != "infeasible" and not budget.over:
            x = self._safely_completed()
        if x is None:
            return None
        self._x = x
        self._decided.append(goal)
        return outcome

    def _solve(self, window: Subproblem, budget: Budget, seconds: float) -> Outcome:
        window = replace(
            window, nodes=self._params.nodes if budget.repeatable and window.gap else None
        )
        outcome = self._search.solve(window, budget, seconds)
        if (
            outcome.x is None
            and outcome.status != "infeasible"
            and self._safely_completed() is None
        ):
            # Nothing in time: borrow from the later windows, and take the first solution.
            patient = replace(window, first=True, lean=False, nodes=None)
            outcome = self._search.solve(patient, budget, max(budget.seconds / 3, seconds))
        return outcome

    def _undo_until_feasible(self, integer: np.ndarray, budget: Budget, seconds: float) -> Outcome:
        """The look-ahead may be to blame. If not, widen the window backwards, ever further."""
        outcome, back = self._solve(self._window(integer, exact=True), budget, seconds), 1
        while outcome.status == "infeasible" and len(self._decided) > 1:
            del self._decided[max(len(self._decided) - back, 1) :]
            back *= 2
            outcome = self._solve(self._window(integer, exact=True), budget, back * seconds)
        return outcome

    def _with_less_penalty(
        self, outcome: Outcome, integer: np.ndarray, budget: Budget, seconds: float
    ) -> Outcome:
        """If the window has run into new overtime, search it further, and then further back."""
        real, decided = self._penalties & ~self._model.columns_in(~integer), self._decided
        tolerance = TOLERANCE * self._model.scale.unit[real].max(initial=0)
        backs = range(outcome.status == "optimal", min(self._params.step_back + 1, len(decided)))
        for back in sorted({*backs[:1], *backs[-1:]}):
            assert outcome.x is not None
            if outcome.x[real].sum() <= self._penalty + tolerance:
                break
            self._decided = decided[: len(decided) - back]
            window = self._window(integer)
            again = replace(
                window, values=outcome.x, warm=True, dives=window.dives * self._params.persistence
            )
            if (found := self._solve(again, budget, seconds)).x is not None:
                outcome = found
        assert outcome.x is not None
        self._decided, self._penalty = decided, outcome.x[real].sum()
        return outcome

    def _window(self, integer: np.ndarray, exact: bool = False) -> Subproblem:
        model, last = self._model, integer.all()
        periods = np.flatnonzero((integer & ~self._decided[-1]).any(axis=0)).tolist() or [0]
        window = Subproblem(
            values=self._x,
            fixed=None if self._x is None else self._fixed(),
            relaxed=model.integer & ~model.columns_in(integer),
            gap=0.0 if last else self._params.gap,
            dives=self._effort.dives,
            seed=self._seed,
            name=f"window on periods {periods[0] + 1} to {periods[-1] + 1}",
        )
        if exact or last:
            return window
        end = int(np.flatnonzero(integer.any(axis=0)).max(initial=-1)) + 1
        return self._look_ahead(window, ~integer, end + self._effort.relaxed)

    def _fixed(self) -> np.ndarray:
        # A column that spans several cells is fixed only once all of them are decided.
        return self._model.integer & ~self._model.columns_in(~self._decided[-1])

    def _safely_completed(self) -> np.ndarray | None:
        """The last solution, in which every undecided lot has got a setup of its own."""
        safe = self._search.problem.safe_integers(self._model, self._x)
        if safe is None or self._x is None:
            return safe
        return np.where(self._model.integer & ~self._fixed(), safe, self._x)

    def _finish(self, budget: Budget, solved: int, count: int) -> None:
        """Price the decisions as the true model does. What is still open is filled in."""
        search, x, fixed = self._search, self._x, self._model.integer
        source = "" if solved == count else f"{solved} of {count} windows, and the rest filled in"
        if solved == count:
            search.offer(x)
        elif not self._decided[-1].all() and (x := self._safely_completed()) is None:
            x, fixed = self._x, self._fixed()
        if x is not None:
            lots = Subproblem(values=x, fixed=fixed, name="the plan's quantities")
            search.offer(search.solve(lots, budget).x, source, stopgap=solved < count)
