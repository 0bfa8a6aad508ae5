"""Inputs near the limits: python benchmarks/limits.py [OTHER_CHECKOUT]

A short time limit on 10,000 items, and a workbook with one stray space. Checkouts take turns.
"""

import sys
import time
from pathlib import Path

import openpyxl
from common import RESULTS, ROOT, as_installed, generated, print_table, python, solve_command

LIMIT, SEEDS = 5, range(3)
READ = """
import resource, sys, time, relaxfix
began = time.perf_counter()
relaxfix.read(sys.argv[1])
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000)
"""


def short_runs(checkouts):
    for periods, rules in ((52, ()), (52, ("all",)), (365, ())):
        path = generated(10_000, 100, rules, periods)
        runs = {name: [] for name in checkouts}
        for checkout in checkouts.values():
            as_installed(checkout, path)
        for seed in SEEDS:
            for name, checkout in checkouts.items():
                began = time.perf_counter()
                plan = solve_command(path, "hybrid", LIMIT, seed, checkout)
                runs[name].append((plan["seconds"], time.perf_counter() - began, plan["objective"]))
        for name, (searches, wholes, costs) in ((n, zip(*r)) for n, r in runs.items()):
            times = (f"{max(seconds):.1f}" for seconds in (searches, wholes))
            mean = f"{sum(costs) / len(costs):,.0f}"
            yield [periods, "all" if rules else "none", name, *times, mean]


def stray_cells(checkouts):
    for cell, text in (("S50", " "), ("S1000000", " "), ("S1000000", "note")):
        book = openpyxl.load_workbook(ROOT / "examples" / "bakery.xlsx")
        book["demand"][cell] = text
        book.save(path := RESULTS / "stray.xlsx")
        for name, checkout in checkouts.items():
            seconds, memory = map(float, python(checkout, "-c", READ, path.resolve()).split())
            yield [f"{text!r} in {cell}", name, f"{seconds:.1f}", f"{memory:.0f}"]


if __name__ == "__main__":
    checkouts = dict(zip(("this", "other"), (ROOT, *map(Path, sys.argv[1:]))))
    RESULTS.mkdir(exist_ok=True)
    print_table(["stray", "checkout", "reading (s)", "memory (MB)"], stray_cells(checkouts))
    header = ["periods", "rules", "checkout", "longest run (s)", "launch to exit (s)", "mean cost"]
    print_table(header, short_runs(checkouts))
