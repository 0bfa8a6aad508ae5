"""The default settings on each test set, with two cores: python benchmarks/defaults.py [ROW]...

A row is a study under benchmarks/results, so an interrupted one resumes.
"""

import sys

import numpy as np
from common import DATA, REFERENCE, RESULTS, SAMPLE, print_table, values

import relaxfix

OURS = {"reference": REFERENCE}, values(REFERENCE.name, "reference")
BEST = "best_known_with_carryover"
TRIGEIRO = (
    {"reference": DATA / "trigeiro-published.csv", "best_column": BEST},
    values("trigeiro-published.csv", BEST),
)
ROWS = {
    "datab": (DATA / "datab", "hybrid", 10, OURS),
    "fix-optimize-10": (SAMPLE, "fix-optimize", 10, OURS),
    "fix-optimize-20": (SAMPLE, "fix-optimize", 20, OURS),
    "stadtler-d": (sorted(DATA.glob("stadtler/D*")), "hybrid", 60, OURS),
    "trigeiro": (sorted(DATA.glob("trigeiro/*"))[::10], "hybrid", 10, TRIGEIRO),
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


if __name__ == "__main__":
    rows = [study(name) for name in sys.argv[1:] or ROWS]
    print_table(["row", "instances", "mean gap (%)", "worst gap (%)", "longest run (s)"], rows)
