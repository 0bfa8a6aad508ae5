"""Ctrl-C as a request to stop, so that the work in hand can be saved."""

import signal
import threading
from collections.abc import Callable
from typing import Any, Self


class Interrupt:
    """A block in which, from the first `hold` on, Ctrl-C raises no KeyboardInterrupt.

    Before that there is nothing to save, and a long read or compile must stay easy to leave.
    """

    def __init__(self) -> None:
        self.happened = False
        self._stop: Callable[[], object] = bool
        self._before: Any = None

    def hold(self, stop: Callable[[], object] = bool) -> None:
        """Ctrl-C now calls `stop`. If it has happened already, so does this."""
        self._stop = stop
        if self._before is None and threading.current_thread() is threading.main_thread():
            self._before = signal.signal(signal.SIGINT, self.happen) or signal.SIG_DFL
        if self.happened:
            stop()

    def happen(self, *_: object) -> None:
        self.happened = True
        self._stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._before is not None:
            signal.signal(signal.SIGINT, self._before)
