"""The command line: arguments in, text out."""

import time

_LAUNCH = time.perf_counter() - time.thread_time()
SLOWEST_START = 3.0  # in seconds. What takes longer is the reading of a large file.


def machine_is_busy() -> bool:
    """Whether the command has been without a core for a third of the time since its launch."""
    return time.perf_counter() - _LAUNCH > 1.5 * time.thread_time()


def timed_start_up(time_limit: float) -> float:
    """Starting is not timed. But on a busy machine it is slow, which must not delay the plan."""
    most = max(time_limit / 2, min(time_limit, SLOWEST_START))
    return min(time.perf_counter() - _LAUNCH, most) if machine_is_busy() else 0.0
