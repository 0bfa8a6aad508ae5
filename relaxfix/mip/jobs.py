"""The cores of a run. A job is a joblib thread here and the worker process that it drives."""

import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from relaxfix.errors import InputError, SolverError
from relaxfix.mip import workers
from relaxfix.mip.budget import Budget, Clock
from relaxfix.mip.matrix import Matrix
from relaxfix.mip.solver import BackendChoice, OnSolution, Solver
from relaxfix.mip.subproblem import Outcome, Subproblem
from relaxfix.mip.workers import Worker, WorkerLateError, WorkerLostError

# How long a solver may overrun its limit before its worker is ended.
GRACE_SECONDS = 2.0
GRACE_AT_THE_END = 0.15
GRACE_FOR_AN_ANSWER = 0.8  # at the end, for a back end that has reported no solution on the way
# No wait is longer, since Windows hears Ctrl-C only between waits.
_POLL = 0.05


class Jobs:
    """Hands out `count` workers, one per thread, so that no more cores than that are busy."""

    def __init__(self, count: int, clock: Clock, backend: BackendChoice) -> None:
        self.count = count
        self._clock = clock
        self.backend = backend
        self.has_run = False  # whether any subproblem has reached a worker
        self._workers = [Worker.take() for _ in range(count)]
        self._free: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in reversed(self._workers):
            self._free.put(worker)
        self._mine = threading.local()
        self._background: list[threading.Thread] = []
        self._errors: list[BaseException] = []
        self._matrices: dict[int, Matrix] = {}  # kept alive, since workers know them by their id

    @property
    def started(self) -> bool:
        """Whether a worker process is ready for a call."""
        return any(worker.ready for worker in self._workers)

    def start(self) -> None:
        """Let the workers start now, and not at their first call. The caller's will build."""
        idle = []
        mine = getattr(self._mine, "worker", None)
        with suppress(queue.Empty):
            while True:
                idle.append(self._free.get_nowait())
        if mine is not None:
            mine.start(builder=True)
        for worker in reversed(idle):
            worker.start(builder=mine is None and worker is idle[0])  # the next to be handed out
            self._free.put(worker)

    def each(self, task: Callable[[int], object]) -> None:
        """Run `task(job)` on every job, and wait for all. Inside a job, only on that one."""
        if getattr(self._mine, "worker", None) is not None:
            task(0)
            return
        Parallel(self.count, backend="threading")(
            delayed(self._guarded)(task, job) for job in range(self.count)
        )
        self._raise()

    def beside(self, task: Callable[[int], object]) -> None:
        """Run `task` on one job while the others go on. With one job, run it now."""
        if self.count == 1:
            self.each(task)
            return
        thread = threading.Thread(target=self._guarded, args=(task, 0, self._next_free()))
        self._background.append(thread)
        thread.start()

    def wait(self) -> None:
        self._join()
        self._raise()

    def call(self, budget: Budget, function: Callable[..., Any], *arguments: Any) -> Any:
        """`function(*arguments)` in a worker; None if the budget ends first."""
        with self._worker() as worker:
            for attempts_left in (2, 1, 0):
                try:
                    return worker.call(function, *arguments, give_up=lambda: budget.over)
                except WorkerLostError:
                    if budget.over or not attempts_left:
                        break
        return None

    def solve(
        self,
        matrix: Matrix,
        subproblem: Subproblem,
        seconds: float,
        on_solution: OnSolution | None = None,
    ) -> Outcome:
        """Raises `SolverError` if the solver fails, or its process dies."""
        clock, self._matrices[id(matrix)] = self._clock, matrix
        grace = GRACE_AT_THE_END if self.backend.is_own else GRACE_FOR_AN_ANSWER

        def past(moment: float) -> Callable[[], bool]:
            return lambda: clock.stopped or time.perf_counter() > moment

        with self._worker() as worker:
            try:
                worker.await_start(past(clock.deadline))
                left = min(seconds, clock.deadline - time.perf_counter())
                give_up = past(
                    min(time.perf_counter() + left + GRACE_SECONDS, clock.deadline + grace)
                )
                self.has_run = True
                payload = None if id(matrix) in worker.holds else (matrix, self.backend)
                arguments = id(matrix), payload, subproblem, left, on_solution is not None
                outcome = worker.call(_solve, *arguments, give_up=give_up, on_message=on_solution)
            except WorkerLateError:
                return Outcome("lost")
            except WorkerLostError as error:
                if clock.stopped:  # the signal that stops the run may have reached the worker too
                    return Outcome("lost")
                raise SolverError(str(error)) from None
            worker.holds.add(id(matrix))
            return outcome

    def forget(self, matrix: Matrix) -> None:
        """Free the memory of a matrix that only this job has solved."""
        with self._worker() as worker, suppress(WorkerLostError):
            if id(matrix) in worker.holds:
                worker.holds.remove(id(matrix))
                worker.call(_forget, id(matrix))
        self._matrices.pop(id(matrix), None)

    def close(self, keep_workers: bool) -> None:
        self._clock.stopped = True
        self._join()
        for worker in reversed(self._workers):
            if keep_workers:
                worker.release()
            else:
                worker.kill()

    def _join(self) -> None:
        while self._background:
            thread = self._background.pop()
            while thread.is_alive():
                thread.join(_POLL)

    def _next_free(self) -> Worker:
        while True:
            with suppress(queue.Empty):
                return self._free.get(timeout=_POLL)

    @contextmanager
    def _worker(self, taken: Worker | None = None) -> Iterator[Worker]:
        if getattr(self._mine, "worker", None) is not None:
            yield self._mine.worker
            return
        self._mine.worker = worker = taken or self._next_free()
        try:
            yield worker
        finally:
            self._mine.worker = None
            self._free.put(worker)

    def _guarded(
        self, task: Callable[[int], object], job: int, taken: Worker | None = None
    ) -> None:
        try:
            with self._worker(taken):
                task(job)
        except BaseException as error:  # stop the other jobs, then raise it in the caller
            self._errors.append(error)
            self._clock.stopped = True

    def _raise(self) -> None:
        if self._errors:
            raise self._errors[0]


def _forget(key: int) -> None:
    del workers.memory[key]


def _solve(
    key: int,
    payload: tuple[Matrix, BackendChoice] | None,
    subproblem: Subproblem,
    seconds: float,
    report: bool,
) -> Outcome:
    def send(x: np.ndarray, bound: float) -> None:
        workers.send(x, bound)

    try:
        if payload is not None:
            workers.memory[key] = Solver(*payload)
        return workers.memory[key].solve(subproblem, seconds, send if report else None)
    except (InputError, SolverError):
        raise
    except Exception as error:  # each solver's interface has errors of its own
        raise SolverError(f"{type(error).__name__}: {error}") from None
