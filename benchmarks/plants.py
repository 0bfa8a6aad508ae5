"""The default strategy on plants with rules: python benchmarks/plants.py [PART ...]

Each run goes through the command line on two cores, and its plan through `verify_plan.py`.
With --other FOLDER, another checkout runs the part `plants` in turns with this one.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import product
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
    values,
)

import relaxfix

PLANTS = values("plants-reference.csv", "reference")
VERIFY = DATA.parent / "tools" / "verify_plan.py"
MEANS = "cost", "of which overtime", "lower bound", "seconds", "all processes (MB)"
THEN_PARTS = """
formulation: extended
stages: [{use: bound, share: 0.15}, {use: anneal, share: 0.7}, fix-optimize]
"""


def solved(path, limit, *flags, checkout=ROOT):
    """The plan file, and the most memory that all processes held at once, as `mb`."""
    with tempfile.TemporaryDirectory() as folder:
        plan, instance = Path(folder, "plan.json"), Path(folder, "instance.json")
        command = ["-m", "relaxfix", "solve", path.resolve(), "--quiet", "--out", plan]
        with peak_memory() as peaks, suppress(subprocess.CalledProcessError):
            python(checkout, *command, "--time-limit", limit, "--jobs", 2, *flags)
        if not plan.exists():
            return {"objective": np.inf, "status": "no plan"}
        if "tempelmeier" in str(path):  # the one format that the second opinion does not read
            relaxfix.write(relaxfix.read(path), path := instance)
        subprocess.run([sys.executable, VERIFY, path, plan], check=True, stdout=subprocess.DEVNULL)
        return json.loads(plan.read_text()) | {"mb": peaks[-1]}


def two_at_once(paths, limit):
    """The peer `mip`, which uses one core."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda path: solved(path, limit, "--strategy", "mip"), paths))


def gap(run, reference):
    return f"{100 * (run['objective'] / reference - 1):.2f}"


def small(_):
    rows = []
    for name in (name for name in PLANTS if name.startswith("plant-4")):
        path = DATA / "plants" / f"{name}.json"
        whole = (
            solved(path, 10, "--strategy", "mip", "--set", f"formulation={formulation}")
            for formulation in ("basic", "extended", "plant-location")
        )
        runs = [solved(path, 10), *whole]
        rows.append([name, *(f"{gap(run, PLANTS[name])} {run['status']}" for run in runs)])
    print_table(["gap (%)", "hybrid", "basic", "extended", "plant-location"], rows)


def plants(given):
    limits = {"plant-20-1": 10, "plant-20-2": 10, "plant-100-1": 30}
    checkouts = [ROOT, *filter(None, [given.other])]

    def rows():
        for name, limit in (limits | {"pharma-set4": 60, "pharma-set5": 60}).items():
            path, runs = DATA / "plants" / f"{name}.json", {each: [] for each in checkouts}
            for checkout in checkouts:
                as_installed(checkout, path)
            for seed, checkout in product(range(given.seeds), checkouts):
                runs[checkout].append(solved(path, limit, "--seed", seed, checkout=checkout))
            for checkout, own in runs.items():
                gaps = ", ".join(gap(run, PLANTS[name]) for run in own)
                first = max(run["history"][0]["seconds"] for run in own)
                yield [name, checkout.name, limit, gaps, first, max(run["seconds"] for run in own)]

    header = ["instance", "checkout", "limit (s)", "gap by seed (%)", "first plan (s)", "run (s)"]
    print_table(header, rows())


def sample(given):
    """As it is, with rules that never bind, and as a planner's tables would state it."""
    references = values(REFERENCE.name, "reference")
    variants = {
        "as it is": {},
        "idle rules": {"backlog_cost": 1e5, "min_lot": 1e-3, "safety_stock": 1e-3},
        "whole pieces, no overtime": {"lot_multiple": 1, "overtime_limit": 0},
    }
    gaps = {name: [] for name in variants}
    with tempfile.TemporaryDirectory() as folder:
        for seed, path, name in product(range(given.seeds), SAMPLE, variants):
            file = Path(folder, "variant.json")
            relaxfix.write(relaxfix.read(path).replace(**variants[name]), file)
            gaps[name].append(float(gap(solved(file, 10, "--seed", seed), references[path.name])))
            print(path.name, seed, name, gaps[name][-1], file=sys.stderr)
    rows = ([name, f"{np.mean(own):.2f}", max(own)] for name, own in gaps.items())
    print_table(["the sample at 10 s", "mean gap (%)", "worst (%)"], rows)


def buschkuehl(_):
    paths = sorted(path for path in (DATA / "tempelmeier-buschkuehl").iterdir() if path.is_dir())
    rows = []
    for path, peer in zip(paths, two_at_once(paths, 60)):
        run = solved(path, 10)
        costs = (f"{each['objective']:.2f} {each['status']}" for each in (run, peer))
        rows.append([path.name, *costs, gap(run, peer["objective"])])
    print_table(["instance", "hybrid, 10 s", "mip, 60 s", "difference (%)"], rows)


def means(runs):
    keys = "objective", "overtime_cost", "lower_bound", "seconds", "mb"
    return [f"{np.mean([run[key] or 0 for run in runs]):,.0f}" for key in keys]


def large(_):
    path = generated(1000, 30, ["all"])
    runs = {name: solved(path, 120, "--strategy", name) for name in ("lot-for-lot", "hybrid")}
    print_table(["strategy", *MEANS], ([name, *means([run])] for name, run in runs.items()))


def scaling(given):
    with tempfile.TemporaryDirectory() as folder:
        (then_parts := Path(folder, "then-parts.yaml")).write_text(THEN_PARTS)
        variants = {
            "as it is": [],
            "one job": ["--jobs", 1],
            "without focus": ["--set", "hybrid.focus=0"],
            "then parts": ["--strategy", then_parts],
        }
        for items, resources in (500, 20), (2000, 40):
            path, runs = generated(items, resources, ["all"]), {name: [] for name in variants}
            for seed, name in product(range(given.seeds), variants):
                runs[name].append(solved(path, 30, "--seed", seed, *variants[name]))
            print_table([f"{items} items", *MEANS], ([n, *means(own)] for n, own in runs.items()))


if __name__ == "__main__":
    every = small, plants, sample, buschkuehl, large, scaling
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--seeds", type=int, default=3, help="of `plants`, `sample` and `scaling`")
    parser.add_argument("--other", type=Path)
    given = parser.parse_args()
    for name in given.parts:
        parts[name](given)
