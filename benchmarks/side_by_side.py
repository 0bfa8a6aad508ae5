"""This checkout beside another, such as a release's: python benchmarks/side_by_side.py FOLDER

The two take turns, through the command line, so that a machine's drift hits both alike.
"""

import argparse
from pathlib import Path

import numpy as np
from common import ROOT, SAMPLE, as_installed, gap, print_table, solve_command

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("instances", nargs="*", type=Path, default=SAMPLE)
    parser.add_argument("--strategies", nargs="+", default=["hybrid", "fix-optimize"])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    checkouts, rows = {"this": ROOT, "other": given.other}, []
    for checkout in checkouts.values():
        as_installed(checkout, given.instances[0])
    for strategy in given.strategies:
        gaps = np.zeros((len(given.instances), given.seeds, 2))
        for n, seed, side in np.ndindex(gaps.shape):
            path, checkout = given.instances[n], [*checkouts.values()][side]
            run = solve_command(path, strategy, given.time_limit, seed, checkout)
            gaps[n, seed, side] = gap(path.name, run["objective"])
        for name, own in zip(checkouts, np.moveaxis(gaps, 2, 0)):
            by_seed = ", ".join(f"{mean:.2f}" for mean in own.mean(axis=0))
            rows.append([strategy, name, f"{own.mean():.2f}", by_seed, f"{own.max():.2f}"])
    print_table(["strategy", "checkout", "mean gap (%)", "by seed", "worst gap (%)"], rows)
