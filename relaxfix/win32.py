"""The calls that stand in on Windows for process groups and for signals that it lacks."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

assert sys.platform == "win32"

_kernel = ctypes.WinDLL("kernel32")
_kernel.CreateJobObjectW.restype = _kernel.GetCurrentProcess.restype = ctypes.c_void_p
_CLOSE_EVENT = 2  # the lower events are Ctrl-C and Ctrl-Break; the higher, log-off and shutdown
_EXTENDED_LIMITS, _KILL_ON_JOB_CLOSE = 9, 0x2000
_handlers: list[object] = []  # Windows holds only their addresses


class _JobLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION of a 64-bit Windows, of which only `flags` is set."""

    _fields_ = (
        ("times", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("rest", ctypes.c_uint64 * 15),
    )


@cache  # once is enough
def take_children_along() -> None:
    """From now on, the programs that this process starts end when it does, however it does."""
    job = ctypes.c_void_p(_kernel.CreateJobObjectW(None, None))
    limits = _JobLimits(flags=_KILL_ON_JOB_CLOSE)
    size = ctypes.sizeof(limits)
    _kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, ctypes.byref(limits), size)
    _kernel.AssignProcessToJobObject(job, ctypes.c_void_p(_kernel.GetCurrentProcess()))


@contextmanager
def ctrl_c_ignored() -> Iterator[None]:
    """A process that is started in this block ignores Ctrl-C for good."""
    _kernel.SetConsoleCtrlHandler(None, True)
    try:
        yield
    finally:
        _kernel.SetConsoleCtrlHandler(None, False)


def on_console_close(action: Callable[[], None]) -> None:
    """`action` runs in a thread. The process is ended when it returns, or after five seconds."""

    @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint32)
    def handler(event: int) -> bool:
        if event >= _CLOSE_EVENT:
            action()
        return event >= _CLOSE_EVENT

    _handlers.append(handler)
    _kernel.SetConsoleCtrlHandler(handler, True)
