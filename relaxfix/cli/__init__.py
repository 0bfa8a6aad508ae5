"""The command line: arguments in, text out."""

import time

_LAUNCH = time.monotonic() - time.thread_time()


def seconds_waited() -> float:
    """For how long since its launch the command has been without a core."""
    return max(time.monotonic() - time.thread_time() - _LAUNCH, 0.0)
