"""Runs a strategy's stages on a search, within the limits and under Ctrl-C."""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from joblib import cpu_count

from relaxfix.config import Strategy
from relaxfix.engine.budget import Budget, Clock
from relaxfix.engine.jobs import Jobs
from relaxfix.errors import InputError
from relaxfix.heuristics.search import Search
from relaxfix.heuristics.starts import ensure_plan

DEFAULT_TIME_LIMIT = 30.0
MOST_JOBS = 512


@dataclass
class Run:
    strategy: Strategy
    clock: Clock
    jobs: Jobs
    interrupted: bool = field(default=False, init=False)

    def execute(self, search: Search) -> None:
        budget = Budget.of(self.clock, self.strategy.max_subproblems)
        for step in self.strategy.steps[1:]:
            if hook := getattr(step.stage, "look_ahead", None):
                hook(search, budget)
        for step in self.strategy.steps:
            if self.clock.stopped:
                break
            search.enter(step.name)
            step.stage(search, budget.part(step.share))
        if search.plan is None and not search.impossible:
            search.enter("fallback")
            ensure_plan(search, budget)
        self.jobs.wait()


def prepare(strategy: Strategy) -> bool:
    """Let the stages load what they need. True if one had to compile, which is not timed."""
    notices = []

    def notify(notice: str) -> None:
        notices.append(notice)
        print(notice, file=sys.stderr, flush=True)

    for step in strategy.steps:
        if hook := getattr(step.stage, "prepare", None):
            hook(notify)
    return bool(notices)


def check_limits(time_limit: float | None, jobs: int | None, seed: int) -> None:
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"the time limit is {time_limit}; expected a positive number of seconds")
    if jobs is not None and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"jobs is {jobs}; expected a number from 1 to {MOST_JOBS}")
    if seed < 0:
        raise InputError(f"the seed is {seed}; expected 0 or more")


@contextmanager
def running(
    strategy: Strategy, began: float, time_limit: float | None, jobs: int | None
) -> Iterator[Run]:
    if prepare(strategy):
        began = time.monotonic()
    if time_limit is None:
        time_limit = DEFAULT_TIME_LIMIT if strategy.max_subproblems is None else math.inf
    clock = Clock(began, began + time_limit)
    run = Run(strategy, clock, Jobs(jobs or cpu_count(), clock, strategy.backend))

    def interrupt() -> None:
        run.interrupted = clock.stopped = True

    ended_well = False
    with on_ctrl_c(interrupt):
        try:
            yield run
            ended_well = not run.interrupted
        finally:
            run.jobs.close(keep_workers=ended_well)


@contextmanager
def on_ctrl_c(action: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL if before is None else before)
