"""What the benchmarks share: where the data is, where results go, and the instance sets."""

import compileall
import csv
import json
import os
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path

import numpy as np
import psutil

import relaxfix

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("RELAXFIX_DATA", ROOT.parent / "shared" / "data"))
RESULTS = Path(os.environ.get("RELAXFIX_RESULTS", ROOT / "benchmarks" / "results"))
REFERENCE = DATA / "multilevel-reference.csv"
SAMPLE = [DATA / "datab" / f"test{n:04}" for n in (1, 5, 9, 12, 17, 22, 29, 33, 38, 44, 51, 58)]

if not DATA.is_dir():
    raise SystemExit(f"{DATA} is no folder; set RELAXFIX_DATA (docs/benchmarks.md says how)")


def values(file, column, key="instance"):
    with (DATA / file).open() as lines:
        return {row[key]: float(row[column]) for row in csv.DictReader(lines) if row[column]}


def gap(instance, cost):
    """In per cent, to our reference for a `datab` or `stadtler` instance."""
    return 100 * (cost / values(REFERENCE.name, "reference")[instance] - 1)


def standard_error(runs):
    """Of the mean of a table of instances × seeds, as far as the seeds cause it."""
    return np.sqrt(runs.var(axis=1, ddof=1).mean() / runs.size)


def generated(items, resources, rules=(), periods=52):
    """The file of a generated plant."""
    plant = relaxfix.generate(items=items, periods=periods, resources=resources, rules=rules)
    relaxfix.write(plant, path := RESULTS / f"{'-'.join([plant.name, *rules])}.json")
    return path


def python(checkout, *arguments):
    """What Python prints, with relaxfix from this checkout's source."""
    command, paths = [sys.executable, *map(str, arguments)], {"PYTHONPATH": str(checkout.resolve())}
    return subprocess.check_output(command, cwd=checkout, env=os.environ | paths)


def solve_command(path, strategy, limit, seed=0, checkout=ROOT, more=()):
    """The plan file of `relaxfix solve` on two cores."""
    flags = f"--strategy {strategy} --time-limit {limit} --seed {seed} --jobs 2 --json".split()
    plan = json.loads(python(checkout, "-m", "relaxfix", "solve", path.resolve(), *flags, *more))
    return plan | {"instance": path.name, "overtime": plan["overtime_cost"]}


def as_installed(checkout, path):
    """Give a checkout the bytecode that pip would, and the machine code for this instance."""
    compileall.compile_dir(checkout / "relaxfix", quiet=1)
    solve_command(path, "anneal", 1, checkout=checkout)


@contextmanager
def peak_memory():
    """Of all the processes that this one has started, in MB, as the last entry of a list."""
    peaks, done = [0.0], threading.Event()

    def watch():
        while not done.wait(0.5):
            with suppress(psutil.Error):
                held = sum(p.memory_info().rss for p in psutil.Process().children(recursive=True))
                peaks.append(max(peaks[-1], held / 1e6))

    threading.Thread(target=watch).start()
    try:
        yield peaks
    finally:
        done.set()


def print_table(header, rows):
    """Each row as soon as it is there, so that an interrupted benchmark still shows some."""
    for row in chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
