"""How fast this machine runs Python, from which the time to build a model is foreseen."""

import time
from functools import cache

STEPS = 2_000
# Amounts of work, in the steps below.
WORKER_START = 2_000_000  # a new process, with its imports


@cache
def seconds_per_step() -> float:
    """A step makes and files a few small objects, as Pyomo does all the time."""

    def measured() -> float:
        began, made = time.perf_counter(), {}
        for n in range(STEPS):
            made[n, n + 1] = [0.5 * n, str(n)]
        return (time.perf_counter() - began) / STEPS

    return min(measured() for _ in range(5))
