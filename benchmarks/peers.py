"""Our strategies beside plain HiGHS and plain SCIP, each run on one core of its own.

python benchmarks/peers.py            gap over time on the sample
python benchmarks/peers.py --large    generated instances, peers at 600 s
"""

import argparse
import json

import numpy as np
from common import REFERENCE, RESULTS, SAMPLE, gap, print_table

import relaxfix
from relaxfix.strategies import config

TIMES = (1, 10, 60)


def metered(name, stages=None, formulation="extended"):
    stages = stages or config.load(name).resolved["stages"]
    return {
        "name": name,
        "use": {"formulation": formulation, "stages": ["peer_stages:meter", *stages]},
    }


HIGHS = metered("HiGHS basic", ["mip"], "basic")
SCIP = metered("SCIP basic", ["peer_stages:scip"], "basic")
PEERS = [HIGHS, metered("HiGHS extended", ["mip"]), SCIP]


def study(folder, instances, strategies, limit, **options):
    """The stored runs of a study: by strategy, and then by instance and seed."""
    relaxfix.compare(instances, strategies, RESULTS / folder, time_limit=limit, **options)
    runs = {}
    for key, (instance, strategy, seed) in _json(RESULTS / folder / "study.json")["runs"].items():
        result = _json(RESULTS / folder / "runs" / f"{key}.json")["result"]
        if result["status"] == "failed":  # or a peer that is not installed would just look slow
            print(f"{strategy} failed on {instance}: {result['reason']}")
        runs.setdefault(strategy, {})[instance, seed] = result
    return runs


def cost_at(run, seconds):
    return min((cost for at, cost, _ in run["history"] if at <= seconds + 0.2), default=np.inf)


def on_the_sample(every, seeds, strategies):
    """Our strategies plan by their limit, so they get a run per limit. A peer's run is cut.

    The peers do not use the run's seed, so they run once.
    """
    instances = SAMPLE[every // 2 :: every]
    ours = [metered(name) for name in strategies]
    options = {"seeds": seeds, "reference": REFERENCE}
    longest = study("peers-60", instances, ours, TIMES[-1], **options)
    # Last, and in the same folder, so that its report draws every method.
    once = study("peers-60", instances, [*ours, *PEERS], TIMES[-1], reference=REFERENCE)
    longest |= {peer["name"]: once[peer["name"]] for peer in PEERS}
    by_limit = {t: longest | study(f"peers-{t}", instances, ours, t, **options) for t in TIMES[:-1]}
    rows = []
    for name, runs in longest.items():
        gaps = [
            np.median([gap(i, cost_at(run, t)) for (i, _), run in at.items()])
            for t in TIMES
            for at in [by_limit.get(t, longest)[name]]
        ]
        goals = {i: run["objective"] or np.inf for (i, _), run in longest[HIGHS["name"]].items()}
        reached = [
            min((at for at, cost, _ in run["history"] if cost <= goals[i]), default=np.inf)
            for (i, _), run in runs.items()
        ]
        memory = max(run["statistics"].get("process_mb", 0) for run in runs.values())
        gaps.append(max(gap(i, cost_at(run, TIMES[-1])) for (i, _), run in runs.items()))
        rows.append([name, *(f"{x:.2f}" for x in (*gaps, np.median(reached))), f"{memory:.0f}"])
    header = [*(f"median gap at {t} s (%)" for t in TIMES), "worst run (%)"]
    print_table(["method", *header, "seconds to HiGHS's 60 s cost", "largest process (MB)"], rows)


def on_large_instances():
    sizes = {"100": (100, 24, 6), "500": (500, 52, 20)}
    made = {k: relaxfix.generate(items=j, periods=t, resources=m) for k, (j, t, m) in sizes.items()}
    rows = []
    for folder, instances, strategies, limit, cores in (
        ("large-100", [made["100"]], [metered("hybrid")], 60, 2),
        ("large-500", [made["500"]], [metered("hybrid")], 120, 2),
        ("large-100-peers", [made["100"]], [HIGHS, SCIP], 600, 1),
        ("large-500-peers", [made["500"]], [HIGHS], 600, 1),
    ):
        for name, runs in study(folder, instances, strategies, limit, cores_per_run=cores).items():
            for (instance, _), run in runs.items():
                cost = "no plan" if run["objective"] is None else f"{run['objective']:,.0f}"
                memory = [
                    f"{run['statistics'].get(k, np.nan):.0f}" for k in ("process_mb", "total_mb")
                ]
                rows.append([instance, name, cores, f"{run['seconds']:.1f}", cost, *memory])
    header = ["instance", "method", "cores", "seconds", "cost", "largest process (MB)", "all (MB)"]
    print_table(header, sorted(rows))


def _json(path):
    return json.loads(path.read_text())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="take every N-th instance")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--strategies", nargs="+", default=["hybrid", "fix-optimize", "relax-fix"])
    parser.add_argument("--large", action="store_true")
    given = parser.parse_args()
    if given.large:
        on_large_instances()
    else:
        on_the_sample(given.every, given.seeds, given.strategies)
