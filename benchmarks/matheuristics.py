"""The strategies without an annealer, on two cores: python benchmarks/matheuristics.py [ROW]...

A row is a study under benchmarks/results, so an interrupted one resumes.
"""

import sys

import numpy as np
from common import DATA, REFERENCE, RESULTS, SAMPLE, gap, print_table, solve_command

import relaxfix

ALL = ["relax-fix", "stadtler", "helber-sahling", "relax-fix-optimize"]
OTHERS = [DATA / "datab" / f"test{n:04}" for n in (3, 7, 14, 20, 26, 31, 41, 47, 54, 60)]
FORTY_ITEMS = sorted(DATA.glob("stadtler/D*"))
ROWS = {  # instances, strategies, seconds, seeds
    "sample": (SAMPLE, ALL, 10, 3),
    "others": (OTHERS, [*ALL, "mip"], 10, 1),
    "minute": (SAMPLE, ["relax-fix"], 60, 1),
    "forty-items": (FORTY_ITEMS, ["relax-fix"], 10, 1),
    "forty-items-minute": (FORTY_ITEMS, ["relax-fix"], 60, 1),
}


def line(name, strategy, limit, runs):
    gaps = [gap(run["instance"], run["objective"]) for run in runs]
    figures = [f"{summary(gaps):,.2f}" for summary in (np.median, np.mean, max)]
    counts = [sum(bool(run[key]) for run in runs) for key in ("overtime", "fallback")]
    return [name, strategy, limit, len(runs), *figures, *counts]


def study(name):
    instances, strategies, limit, seeds = ROWS[name]
    options = {"time_limit": limit, "seeds": seeds, "cores_per_run": 2, "reference": REFERENCE}
    runs = relaxfix.compare(instances, strategies, RESULTS / name, **options)
    return [line(name, s, limit, [run for run in runs if run["strategy"] == s]) for s in strategies]


def commands():
    """From the command line, so that starting the workers counts against the limit."""
    return [
        line("commands", "relax-fix", limit, [solve_command(p, "relax-fix", limit) for p in SAMPLE])
        for limit in (4, 10)
    ]


if __name__ == "__main__":
    names = sys.argv[1:] or ["commands", *ROWS]
    header = ["row", "strategy", "limit (s)", "runs", "median gap (%)", "mean", "worst"]
    print_table(
        [*header, "with overtime", "fallbacks"],
        [row for name in names for row in (commands() if name == "commands" else study(name))],
    )
