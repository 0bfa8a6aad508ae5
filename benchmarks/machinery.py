"""Throughput, overheads and growth with size: python benchmarks/machinery.py"""

import tempfile
import time
from pathlib import Path

import numpy as np
from common import SAMPLE, print_table

import relaxfix
from relaxfix.experiments.analysis import Analysis
from relaxfix.experiments.execution import Record
from relaxfix.experiments.report import write_report
from relaxfix.experiments.store import Facts, Outline, Run
from relaxfix.lotsizing.formulations.extended import Extended
from relaxfix.mip.compiling import compile_model


def timed(function, *arguments):
    began = time.perf_counter()
    function(*arguments)
    return f"{time.perf_counter() - began:.2f}"


def throughput():
    rows = []
    for jobs in (1, 2):
        instances = [relaxfix.read(path) for path in SAMPLE[1::2]]
        relaxfix.solve(instances[0], "fix-optimize", time_limit=2, jobs=jobs)  # starts the workers
        annealed = [relaxfix.solve(i, "anneal", time_limit=1, jobs=jobs) for i in instances]
        moves = np.mean([run.statistics["moves"] / run.seconds for run in annealed])
        stages = {"stages": ["lot-for-lot", "fix-optimize"]}
        run = relaxfix.solve(instances[0], stages, time_limit=8, jobs=jobs)
        work = run.statistics
        busy = jobs * (run.seconds - run.history[1].seconds)
        python = 1 - work["solver_seconds"] / max(work["subproblem_seconds"], busy)
        rows.append([jobs, f"{moves:,.0f}", f"{work['subproblems']:.0f}", f"{python:.1%}"])
    print_table(["jobs", "moves a second", "subproblems in 8 s", "time outside HiGHS"], rows)


def growth(folder):
    rows = []
    for items in (50, 500, 5000):
        instance = relaxfix.generate(items=items, periods=52, resources=20)
        relaxfix.write(instance, folder / "x.xlsx")
        plan = relaxfix.solve(instance, "lot-for-lot").plan
        built = (
            timed(lambda i: compile_model(Extended().build(i)), instance) if items < 5000 else ""
        )
        rows.append(
            [
                items,
                timed(relaxfix.read, folder / "x.xlsx"),
                timed(relaxfix.check, instance, plan),
                built,
            ]
        )
    print_table(["items × 52 periods", "read a workbook (s)", "check (s)", "build (s)"], rows)


def large_report(folder):
    """Made-up runs: 500 instances × 5 strategies × 4 seeds, of 40 improvements each."""
    rng, runs = np.random.default_rng(0), []
    for i, s, seed in np.ndindex(500, 5, 4):
        costs = np.sort(100 + rng.exponential(5 + s, 40))[::-1]
        history = [(at / 4, cost, "stage") for at, cost in enumerate(costs.tolist())]
        runs.append(
            Run(f"i{i}", f"s{s}", seed, Record("feasible", 10, "", costs[-1], None, 0, history))
        )
    facts = {f"i{i}": Facts("", 10 + i % 5, 24, 3, rng.random()) for i in range(500)}
    outline = Outline(
        10, 1, facts, {n: (r.instance, r.strategy, r.seed) for n, r in enumerate(runs)}, None
    )
    print(
        "A report of 10,000 runs:",
        timed(lambda: write_report(folder, Analysis(outline, runs, []))),
        "s",
    )


if __name__ == "__main__":
    throughput()
    with tempfile.TemporaryDirectory() as scratch:
        growth(Path(scratch))
        large_report(Path(scratch))
