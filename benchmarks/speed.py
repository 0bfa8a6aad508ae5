"""The default strategy on large and on full plants: python benchmarks/speed.py [ROW]...

Every run is a command on two cores. With --other FOLDER, another checkout runs in turns with this
one, so that a machine's drift hits both alike. --strategy runs another strategy on the same rows.
"""

import argparse
import sys
import time
from itertools import chain, product
from pathlib import Path

import numpy as np
from common import (
    DATA,
    REFERENCE,
    ROOT,
    SAMPLE,
    as_installed,
    generated,
    peak_memory,
    print_table,
    python,
    solve_command,
    standard_error,
    values,
)

import relaxfix

KNOWN = values(REFERENCE.name, "reference")
KNOWN |= values("multilevel-published.csv", "best_known_without_carryover")
KNOWN |= values("trigeiro-published.csv", "best_known_with_carryover")
KNOWN |= values("multilsb/published.csv", "best_known")
TRIGEIRO = sorted(DATA.glob("trigeiro/*"))[::10]
MULTILSB = [DATA / "multilsb" / f"SET{k}" / f"{n:02}" for k in (1, 2, 3, 4) for n in (1, 6, 11, 16)]
TEST_SETS = {  # instances, seconds, flags
    "sample": (SAMPLE, 1, ()),
    "datab": (sorted((DATA / "datab").iterdir())[::3], 10, ()),
    "sample-10": (SAMPLE, 10, ()),
    "stadtler-b": (sorted(DATA.glob("stadtler/B*")), 10, ()),
    "stadtler-d": (sorted(DATA.glob("stadtler/D*")), 60, ()),
    "trigeiro": ([path for path in TRIGEIRO if path.stem in KNOWN], 10, ()),
    "multilsb": (MULTILSB, 60, ()),
    **{
        name: ([DATA / "miplib" / name], 120, ["--no-carryover"])
        for name in ("bg512142", "dg012142")
    },
}
PLANTS = {"500": (20, 30), "2000": (40, 30), "5000": (100, 120)}  # resources, seconds
PLANTS |= {f"{items}-mrp": PLANTS[items] for items in ("500", "2000")}
MOVES = """
import json, sys, relaxfix
path, limit, seed = sys.argv[1], *map(json.loads, sys.argv[2:])
strategy = {"stages": ["anneal"]}
run = relaxfix.solve(relaxfix.read(path), strategy, time_limit=limit, seed=seed, jobs=2)
print(run.statistics["moves"] / run.seconds)
"""


def on_a_test_set(name, strategy, checkouts, seeds):
    paths, limit, flags = TEST_SETS[name]
    costs = np.zeros((len(paths), seeds, len(checkouts)))
    for n, seed, side in np.ndindex(costs.shape):
        run = solve_command(paths[n], strategy, limit, seed, checkouts[side], flags)
        costs[n, seed, side] = run["objective"]
        print(paths[n], seed, checkouts[side].name, run["objective"], file=sys.stderr)
    known = np.array([KNOWN.get(p.stem) or KNOWN[f"{p.parent.name}/{p.name}"] for p in paths])
    for checkout, own in zip(checkouts, np.moveaxis(costs, 2, 0)):
        gaps = 100 * (own / known[:, None] - 1)
        means, best = gaps.mean(axis=1), own.min(axis=1)
        worst = f"{means.max():.2f} ({paths[means.argmax()].name}), one run {gaps.max():.2f}"
        beaten = [f"{p.name} {c:,.2f}" for p, c, k in zip(paths, best, known) if c < k - 0.01]
        mean = f"{means.mean():.2f} ± {standard_error(gaps):.2f}"
        yield [name, checkout.name, limit, mean, worst, "; ".join(beaten)]


def on_a_plant(name, strategy, checkouts, seeds):
    (resources, limit), (items, _, sizer) = PLANTS[name], name.partition("-")
    path, runs = generated(int(items), resources), {checkout: [] for checkout in checkouts}
    if sizer:  # a limit that never binds, and that the backward sizer does not support
        relaxfix.write(relaxfix.read(path).replace(max_lot=1e9), path := path.with_stem(name))
    for seed in range(seeds):
        for checkout in checkouts:
            with peak_memory() as peaks:
                began = time.perf_counter()
                run = solve_command(path, strategy, limit, seed, checkout)
            bound, wall = run["lower_bound"] or np.nan, time.perf_counter() - began
            greatest = run["overtime"], run["seconds"], wall, peaks[-1]
            runs[checkout].append([run["objective"], bound, *greatest])
    for checkout, own in runs.items():
        figures = *np.mean(own, axis=0)[:2], *np.max(own, axis=0)[2:]
        yield [name, checkout.name, limit, *(f"{figure:,.0f}" for figure in figures)]


def moves(checkouts, seeds):
    """Under the backward sizer: the small plant's time is too short for the LP."""
    for (items, resources), checkout in product([(100, 6), (2000, 40)], checkouts):
        given = [generated(items, resources), max(items / 100, 1)]
        rates = [float(python(checkout, "-c", MOVES, *given, seed)) for seed in range(seeds)]
        yield [items, checkout.name, f"{np.mean(rates):,.0f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=[*TEST_SETS, *PLANTS, "moves"])
    parser.add_argument("--other", type=Path)
    parser.add_argument("--strategy", default="hybrid")
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    checkouts = [ROOT, *filter(None, [given.other])]
    for checkout, items in product(checkouts, (5, 50)):  # for the LP and the backward sizer
        as_installed(checkout, generated(items, 3))
    for rows, measure, header in (
        (TEST_SETS, on_a_test_set, ["mean gap (%)", "worst", "below the reference"]),
        (PLANTS, on_a_plant, ["cost", "bound", "overtime", "run (s)", "launch to exit (s)", "MB"]),
    ):
        if names := [name for name in given.rows if name in rows]:
            tables = (measure(name, given.strategy, checkouts, given.seeds) for name in names)
            columns = ["instances", "checkout", "limit (s)", *header]
            print_table(columns, chain.from_iterable(tables))
    if "moves" in given.rows:
        print_table(["items", "checkout", "moves a second"], moves(checkouts, given.seeds))
