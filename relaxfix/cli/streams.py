"""Standard output and error that never raise: a reader who has left must not end the work."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# A pipe without a reader; the same on Windows; a terminal that has hung up.
_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL, errno.EIO)


class _Tolerant:
    """After its first failure, which it remembers, the stream writes to nowhere."""

    def __init__(self, stream: Any) -> None:
        # None if the command was started with the stream closed.
        self._stream = stream or open(os.devnull, "w")  # noqa: PTH123, SIM115
        self._stream.reconfigure(errors="replace")
        self.failure = None if stream else OSError(errno.EPIPE, "it is closed")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guarded():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guarded():
            self._stream.flush()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = self.failure or error
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


def make_tolerant() -> None:
    sys.stdout, sys.stderr = _Tolerant(sys.stdout), _Tolerant(sys.stderr)


def all_was_printed() -> bool:
    return _failure() is None


def output_fault() -> str | None:
    """Why standard output could not be written, unless its reader just wanted no more."""
    if (error := _failure()) is None or error.errno in _READER_HAS_LEFT:
        return None
    return f"standard output: cannot write: {error.strerror}"


def _failure() -> OSError | None:
    sys.stdout.flush()
    return getattr(sys.stdout, "failure", None)
