"""What each part of a strategy adds: python benchmarks/ablation.py [GROUP]...

Every variant runs on one core.
"""

import argparse
from dataclasses import asdict

import numpy as np
from common import DATA, REFERENCE, RESULTS, print_table, values

import relaxfix
from relaxfix.stages import Hybrid

KNOWN = values(REFERENCE.name, "reference") | values("plants-reference.csv", "reference")
FULL = [
    *(DATA / "datab" / name for name in ("test0033", "test0058")),
    *(DATA / "stadtler" / f"Bplus_{name}" for name in ("G512142", "G522141", "K511131", "K521142")),
]
FORTY = [DATA / "stadtler" / f"D_{name}" for name in ("G012142", "G512232", "G041540")]
PLANTS = [DATA / "plants" / f"{name}.json" for name in ("plant-20-1", "plant-20-2", "pharma-set5")]
NEIGHBOURHOODS = {name: name for name in ("time-window", "item", "resource", "bom", "overtime")}
REHEATS = {f"the reheat from {reheat.hot}": asdict(reheat) for reheat in Hybrid.reheats}


def variants(strategy, key, parts):
    """The strategy with all these parts as the value of `key`, and without each of them."""
    chosen = {"all": [*parts.values()]}
    chosen |= {f"without {out}": [v for k, v in parts.items() if k != out] for out in parts}
    return [{"name": name, "use": strategy, "set": {key: kept}} for name, kept in chosen.items()]


def hybrid_with(*activities):
    name = " and ".join(activities)
    return {"name": name, "use": "hybrid", "set": {"hybrid.activities": list(activities)}}


MIP = "fix-optimize", "recombine"
HYBRIDS = [hybrid_with("splice", *more) for more in ((), MIP[:1], MIP[1:], MIP)]
FROM_SCRATCH = {"stages": ["lot-for-lot", "fix-optimize"]}
KEY = "fix-optimize.neighbourhoods"
THREE = {
    "name": "without bom and overtime",
    "use": FROM_SCRATCH,
    "set": {KEY: [*NEIGHBOURHOODS][:3]},
}
OVERTIME = [
    {"name": f"{start}, {name}", "use": use, "set": {KEY: [*THREE["set"][KEY], *more]}}
    for start, use in (("lot-for-lot", FROM_SCRATCH), ("relax-fix", "relax-fix-optimize"))
    for name, more in (("with overtime", ["overtime"]), ("without", []))
]
EVERY = variants(FROM_SCRATCH, KEY, NEIGHBOURHOODS)
GROUPS = {  # instances, seconds, variants
    "activities": (FULL, 10, HYBRIDS),
    "forty-activities": (FORTY, 10, HYBRIDS[:3]),
    "with-rules": (PLANTS, 10, HYBRIDS),
    "reheats": (FULL, 3, variants("anneal", "anneal.reheats", REHEATS)),
    "neighbourhoods": (FULL[::2], 10, variants("relax-fix-optimize", KEY, NEIGHBOURHOODS)),
    "from-scratch": (FULL, 5, [*EVERY, THREE]),
    "forty-items": (FORTY, 10, [EVERY[0], EVERY[4], THREE]),
    "overtime": (FORTY[:1], 10, OVERTIME),
}


def measure(group, seeds):
    instances, limit, strategies = GROUPS[group]
    folder = RESULTS / f"ablation-{group}"
    runs = relaxfix.compare(instances, strategies, folder, time_limit=limit, seeds=seeds)
    for name in (strategy["name"] for strategy in strategies):
        gaps = np.full((len(instances), seeds), np.nan)
        for run in (run for run in runs if run["strategy"] == name):
            n = [path.stem for path in instances].index(run["instance"])
            gaps[n, run["seed"]] = 100 * (run["objective"] / KNOWN[run["instance"]] - 1)
        error = np.sqrt(gaps.var(axis=1, ddof=1).mean() / gaps.size)
        each = " ".join(f"{gap:.2f}" for gap in gaps.mean(axis=1))
        yield [group, name, f"{gaps.mean():.2f} ± {error:.2f}", each]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=[*GROUPS])
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    for group in given.groups:
        header = ["group", "variant", "mean gap (%) ± standard error", "per instance"]
        print_table(header, [*measure(group, given.seeds)])
