"""Plug-in stages that let a test act at a known moment of a run."""

import ctypes
import signal
import threading
import time
from pathlib import Path

import relaxfix


def solving(search, budget):
    """Makes the file `solving` once the solver has given a bound, and goes on to the end."""

    def tell():
        while search.record.lower_bound <= 0 and not budget.over:
            time.sleep(0.02)
        Path("solving").touch()

    threading.Thread(target=tell, daemon=True).start()
    search.offer(relaxfix.solve(search.instance, "lot-for-lot").plan)
    search.beside(lambda: search.solve(relaxfix.Subproblem(lean=False), budget, live=True))


def console_event(search, budget, *, event: int):
    """As `solving`, and then the event arrives as Windows delivers it: in a new thread."""

    def send():
        while not Path("solving").exists():
            time.sleep(0.02)
        ctypes.WinDLL("kernelbase").CtrlRoutine(event)

    threading.Thread(target=send, daemon=True).start()
    solving(search, budget)


def interrupted(search, budget):
    search.offer(relaxfix.solve(search.instance, "mip", jobs=1).plan)
    signal.raise_signal(signal.SIGTERM)


def broken(search, budget):
    raise KeyError("oops")
