"""Short runs on a machine whose cores are taken: python benchmarks/busy.py [OTHER_CHECKOUT]

Four busy loops run throughout. Each plan is checked, and counted by what its file says of it.
"""

import argparse
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path

from common import ROOT, SAMPLE, as_installed, print_table, solve_command

import relaxfix


@contextmanager
def busy_loops(count):
    loops = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for loop in loops:
            loop.kill()
            loop.wait()


def from_python(path, strategy, limit):
    instance, solve = relaxfix.read(path), relaxfix.solve  # the first use of a name imports it
    began = time.perf_counter()
    result = solve(instance, strategy, time_limit=limit, jobs=2)
    seconds = time.perf_counter() - began
    return result.plan, result.stage, result.fallback, result.warnings, seconds, seconds


def from_command(checkout):
    def solve(path, strategy, limit):
        began = time.perf_counter()
        run = solve_command(path, strategy, limit, checkout=checkout)
        plan = relaxfix.Plan(run["production"], run["setup"], run["carryover"])
        said = run["stage"], run["fallback"], run.get("warnings", ())
        return plan, *said, run["seconds"], time.perf_counter() - began

    return solve


def measured(solve, strategy, limit, count):
    paths = list(islice(cycle(SAMPLE), count))
    plans, stages, fallbacks, warnings, own, whole = zip(
        *(solve(p, strategy, limit) for p in paths)
    )
    valid = [relaxfix.check(relaxfix.read(path), plan).feasible for path, plan in zip(paths, plans)]
    simple = [stage.endswith(("lot-for-lot", "all-setups")) for stage in stages]
    untold = [is_simple and not told for is_simple, told in zip(simple, fallbacks)]
    counts = (sum(valid), sum(fallbacks), sum(untold), sum(map(bool, warnings)))
    late = sum(seconds > limit + 1 for seconds in whole)
    return [*counts, late, f"{max(own):.2f}", f"{max(whole):.2f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", type=Path)
    parser.add_argument("--strategies", nargs="+", default=["hybrid", "mip"])
    parser.add_argument("--time-limit", type=float, default=3)
    parser.add_argument("--runs", type=int, default=20)
    given = parser.parse_args()
    ways = {"Python": from_python, "command": from_command(ROOT)}
    if given.other:
        ways["command, other checkout"] = from_command(given.other)
    for checkout in {ROOT, given.other or ROOT}:
        as_installed(checkout, SAMPLE[0])
    with busy_loops(4):
        rows = [
            [strategy, way, *measured(solve, strategy, given.time_limit, given.runs)]
            for strategy in given.strategies
            for way, solve in ways.items()
        ]
    counts = ["valid plans", "fallbacks", "untold fallbacks", "with a solver warning"]
    counts.append("over a second late")
    print_table(["strategy", "from", *counts, "longest run (s)", "with start-up (s)"], rows)
