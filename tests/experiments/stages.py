"""Plug-in stages that misbehave, or leave a trace of each run."""

import os
import time

from relaxfix.stages import lot_for_lot


def traced(search, budget, *, log: str, seconds: float = 0.0):
    with open(log, "a") as file:  # noqa: PTH123
        file.write(f"{search.instance.name}\n")
    time.sleep(seconds)
    lot_for_lot(search, budget)


def faulty(search, budget, *, how: str):
    if how == "crash":
        os._exit(9)
    time.sleep(1000 if how == "hang" else 0)
    raise KeyError("oops")
