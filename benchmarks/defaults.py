"""The default settings on each test set, with two cores: python benchmarks/defaults.py [ROW]...

A row is a study under benchmarks/results, so an interrupted one resumes.
"""

import sys
import time

import numpy as np
from common import DATA, REFERENCE, RESULTS, SAMPLE, gap, print_table, solve_command, values

import relaxfix

OURS = {"reference": REFERENCE}, values(REFERENCE.name, "reference")
BEST = "best_known_with_carryover"
TRIGEIRO = (
    {"reference": DATA / "trigeiro-published.csv", "best_column": BEST},
    values("trigeiro-published.csv", BEST),
)
MIPLIB = (
    {"reference": DATA / "multilevel-published.csv", "carryover": False},
    values("multilevel-published.csv", "best_known_without_carryover"),
)
ROWS = {
    "datab": (DATA / "datab", "hybrid", 10, OURS),
    "fix-optimize-10": (SAMPLE, "fix-optimize", 10, OURS),
    "fix-optimize-20": (SAMPLE, "fix-optimize", 20, OURS),
    "stadtler-b": (sorted(DATA.glob("stadtler/B*")), "hybrid", 10, OURS),
    "stadtler-d": (sorted(DATA.glob("stadtler/D*")), "hybrid", 60, OURS),
    "trigeiro": (sorted(DATA.glob("trigeiro/*"))[::10], "hybrid", 10, TRIGEIRO),
    "miplib": (DATA / "miplib", "hybrid", 120, MIPLIB),
}


def study(name):
    instances, strategy, limit, (options, known) = ROWS[name]
    rows = relaxfix.compare(
        instances, strategy, RESULTS / name, time_limit=limit, cores_per_run=2, **options
    )
    gaps = {
        row["instance"]: 100 * (row["objective"] / known[row["instance"]] - 1)
        for row in rows
        if row["instance"] in known
    }
    worst = max(gaps, key=gaps.get)
    summary = [f"{np.mean([*gaps.values()]):.2f}", f"{gaps[worst]:.2f} ({worst})"]
    return [name, len(gaps), *summary, f"{max(row['seconds'] for row in rows):.2f}"]


def one_second():
    """From the command line, so that loading the program counts against the limit."""
    highs, gaps, beaten, longest = values("highs-60s.csv", "objective"), [], 0, 0.0
    for path in SAMPLE:
        began = time.monotonic()
        cost = solve_command(path, "hybrid", 1)["objective"]
        longest = max(longest, time.monotonic() - began)
        gaps.append(gap(path.name, cost))
        beaten += cost < highs[path.name]
    name = f"one-second (below HiGHS at 60 s on {beaten})"
    return [name, len(gaps), f"{np.mean(gaps):.2f}", f"{max(gaps):.2f}", f"{longest:.2f}"]


if __name__ == "__main__":
    names = sys.argv[1:] or ["one-second", *ROWS]
    rows = [one_second() if name == "one-second" else study(name) for name in names]
    print_table(["row", "instances", "mean gap (%)", "worst gap (%)", "longest run (s)"], rows)
