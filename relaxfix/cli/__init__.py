"""The command line: arguments in, text out."""

import time

_LAUNCH = time.monotonic() - time.thread_time()


def seconds_since_launch() -> float:
    return time.monotonic() - _LAUNCH


def machine_is_busy() -> bool:
    """Whether the command has been without a core for a third of the time since its launch."""
    return seconds_since_launch() > 1.5 * time.thread_time()
