"""Every polite request to end the command works as Ctrl-C does."""

import signal
import sys
import time
from typing import Any

INTERRUPTED = 128 + signal.SIGINT
_received: list[int] = []


def treat_as_ctrl_c() -> None:
    """A scheduler's SIGTERM, a closed terminal or console window, and Ctrl-Break."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _forward)
    if sys.platform == "win32":
        from relaxfix import win32

        win32.on_console_close(_stop_and_wait)


def exit_status() -> int:
    """Of an interrupted command: 128 and the signal's number, as a shell would report it."""
    return 128 + _received[0] if _received else INTERRUPTED


def _forward(number: int, frame: Any) -> None:
    _received.append(number)
    handler = signal.getsignal(signal.SIGINT)
    (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, frame)


def _stop_and_wait() -> None:
    signal.raise_signal(signal.SIGTERM)
    time.sleep(60)  # the command ends this, once it has written its files
