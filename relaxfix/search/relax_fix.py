"""Relax-and-fix: integer inside a moving window, fixed behind it, relaxed ahead of it."""

import math
import threading
from collections.abc import Iterable, Sized
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from annotated_types import Ge, Interval

from relaxfix.errors import InputError, naming
from relaxfix.mip.budget import Budget
from relaxfix.mip.model import Model
from relaxfix.mip.subproblem import Subproblem
from relaxfix.search.improver import node_limit
from relaxfix.search.problem import Outlook
from relaxfix.search.protocols import Windows
from relaxfix.search.rolling import Effort, Pass, RollingParams, Window
from relaxfix.search.search import Search
from relaxfix.search.view import View
from relaxfix.search.whole import solve_whole
from relaxfix.search.windows import Forward, Rolling

Share = Annotated[float, Interval(ge=0, le=1)]


@dataclass(frozen=True, kw_only=True)
class RelaxFix(RollingParams):
    """Build plans window by window, on every job, with windows as wide as the time allows.

    Attributes:
        windows: their order. A length that is left open is fitted to the time.
        relaxed: the periods after a window that are relaxed; fitted by default. Beyond them lies
            the tail, which has no setups.
        reserve, tail_reserve: the shares of all setup times that are taken from the capacity
            there. Relaxed setups take too little time, which would lead into overtime.
        foreseen_overtime: the share of its price that overtime has there.
        dives: what a window of one period gets in place of the solver's own search; 0 for that.
        variety: each pass but the first changes the reserves by up to this share.
        passes: the most plans to build. By default as many as fit, but one per job if the
            windows' length is given, or if a stage follows: fix-and-optimize gains more
            from that time than further passes do.
        growth: how many times longer a pass is expected to take than the next narrower one.
        small: up to this many cells, the second pass is one window over everything.
    """

    windows: Windows = field(default_factory=Forward)
    relaxed: Annotated[int, Ge(0)] | None = None
    reserve: Share = 0.2
    tail_reserve: Share = 0.5
    foreseen_overtime: Share = 0.5
    dives: Annotated[int, Ge(0)] = 20
    variety: Share = 0.5
    passes: Annotated[int, Ge(1)] | None = None
    growth: Annotated[float, Ge(1)] = 3.0
    small: Annotated[int, Ge(0)] = 120

    def __call__(self, search: Search, budget: Budget) -> None:
        if (model := search.model(budget)) is not None:
            search.in_parallel(_Passes(self, search, model, budget).work)


class _Passes:
    """Shared by all jobs. Width 0 has one integer period and two relaxed ones.

    Each further width adds a relaxed period or an integer one, in turn. Where the problem has no
    look-ahead, all that lies ahead is relaxed and there are no reserves to vary. So each width
    adds an integer period, and none is used twice.
    """

    def __init__(self, stage: RelaxFix, search: Search, model: Model, budget: Budget) -> None:
        self._stage, self._search, self._model, self._budget = stage, search, model, budget
        self._view = View(search, model, budget)
        self._fitted = isinstance(stage.windows, Rolling) and stage.windows.length is None
        size = max(math.prod(model.labels.shape), model.integer.sum() / 2)
        self._small = self._fitted and size <= stage.small
        endless = self._fitted and not budget.awaited
        self._most = stage.passes or (math.inf if endless else max(search.n_jobs, 1 + self._small))
        self._started = 0
        self._took: dict[int, float] = {}  # by width, in the budget's units
        self._lock = threading.Lock()

    def work(self, rng: np.random.Generator) -> None:
        budget = self._budget
        while not budget.over:
            with self._lock:
                number, self._started = self._started, self._started + 1
                width = self._next_width(number)
            if number >= self._most or width is None:
                return
            if self._small and number == 1:
                part = budget.part(0.5 if self._most > self._search.n_jobs else 1.0)
                solve_whole(self._search, part, lean=True, nodes=node_limit(5.0, part))
                continue
            began = budget.used
            self._one_pass(width, rng, varied=number > 0)
            with self._lock:
                self._took[width] = budget.used - began

    def _next_width(self, number: int) -> int | None:
        """The widest that the times so far say will fit; None if not even the narrowest will."""
        left, widest = self._budget.left, max(self._took, default=0)
        wider_fits = self._took.get(widest, 0.0) * self._stage.growth <= left
        if not self._search.problem.looks_ahead:
            new = number == 0 or (self._fitted and number < self._view.n_periods)
            return number if new and wider_fits else None
        if not self._took:
            return min(number, 1)
        if wider_fits:
            return widest + 1
        return max((width for width, took in self._took.items() if took <= left), default=None)

    def _one_pass(self, width: int, rng: np.random.Generator, varied: bool) -> None:
        stage, search, model = self._stage, self._search, self._model
        change = 1 + stage.variety * rng.uniform(-1, 1) * varied
        reserves = min(stage.reserve * change, 1), min(stage.tail_reserve * math.sqrt(change), 1)

        def look_ahead(window: Subproblem, relaxed: np.ndarray, tail: int) -> Subproblem:
            outlook = Outlook(relaxed, tail, *reserves, stage.foreseen_overtime)
            return search.problem.look_ahead(model, window, outlook)

        relaxed, least = (2 + (width + 1) // 2, 1) if stage.relaxed is None else [stage.relaxed] * 2
        rolling = Pass(search, model, look_ahead, stage, seed=int(rng.integers(10**9)))
        length = 1 + width // 2 if search.problem.looks_ahead else 1 + width
        effort = Effort(relaxed, stage.dives if self._fitted and width < 2 else 0)
        rolling.roll(self._windows(length), effort, self._budget, least)
        search.count(passes=1)

    def _windows(self, length: int) -> list[Window]:
        windows, budget = self._stage.windows, self._budget
        if self._fitted:
            assert isinstance(windows, Rolling)
            # In a counted run, a pass and its last LP must fit into the subproblems that are left.
            count = (
                max(int(budget.left / self._search.n_jobs) - 1, 1)
                if budget.repeatable
                else math.inf
            )
            step = max(math.ceil(2 * length / 3), math.ceil(self._view.n_periods / count))
            windows = windows.fitted(max(length, step), step)
        with naming("windows", windows):
            steps = windows(self._view)
            steps = list(steps) if isinstance(steps, Iterable) else [steps]
            if not all(isinstance(step, Sized) and len(step) == 2 for step in steps):
                raise InputError("must yield pairs: the integer cells, and those fixed afterwards")
            return [(self._view.checked(a), self._view.checked(b)) for a, b in steps]
